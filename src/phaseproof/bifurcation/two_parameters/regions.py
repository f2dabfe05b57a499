"""This module cuts the plane of two parameters into regions, and finds the attractors and a portrait at one point."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from phaseproof.bifurcation.records import BifurcationCurve
from phaseproof.bifurcation.two_parameters.regimes import Indices
from phaseproof.equilibria.records import EquilibriumSet
from phaseproof.flow.basins.mapper import UNRESOLVED, AttractorMapper
from phaseproof.flow.cycles.planar import planar_cycles
from phaseproof.flow.cycles.refinement import LimitCycle
from phaseproof.flow.framing import default_starts, natural_window, scattered_starts
from phaseproof.flow.integration.flow import COARSE, FOREVER, Flow
from phaseproof.model.evaluation import Array
from phaseproof.vocabulary import Stability

_STARTS, _ROUNDS = 32, 7  # in three or more variables
_PATH_STEPS, _PARTS, _MOST_POINTS = 70, 4, 500  # of a drawn solution; into which each step is cut; and that are kept
_APERIODIC_STEPS = 500


@dataclass(frozen=True)
class RegionCounts:
    """These counts tell one region from another."""

    equilibria: int
    stable_equilibria: int
    stable_cycles: int
    unstable_cycles: int
    other_attractors: int  # aperiodic ones and loops of saddles


@dataclass(frozen=True, eq=False)
class Probe:
    """A probe holds what was found at one pair of values."""

    flow: Flow
    equilibrium_set: EquilibriumSet
    cycles: list[LimitCycle]
    others: list[Array]  # the states along each other attractor
    unsettled: bool

    @property
    def counts(self) -> RegionCounts:
        listed, stabilities = self.equilibrium_set.feasible, [each.cycle.stability for each in self.cycles]
        stable = stabilities.count(Stability.STABLE)
        return RegionCounts(
            len(listed),
            sum(bool(each.attracting) for each in listed),
            stable,
            len(stabilities) - stable,
            len(self.others),
        )

    def portrait(self) -> Iterator[tuple[str, Array]]:
        """Yield the parts of a small phase portrait, each with its kind and its states."""
        flow = replace(self.flow, tolerance=COARSE)
        starts = default_starts(natural_window(flow.system, self.equilibrium_set), ())
        for start in starts:
            own = flow.through(start)
            (solution,) = own.advance(own.points(start[None]), FOREVER, _PATH_STEPS, solutions=True).solutions
            yield "trajectory", own.states(own.between(solution, _PARTS).points)
        for found in self.cycles:
            points = found.orbit.flow.between(found.orbit.solution, _PARTS).points
            kept = np.unique(np.linspace(0, len(points) - 1, _MOST_POINTS).astype(int))
            yield f"{found.cycle.stability} cycle", found.orbit.flow.states(points[kept])
        yield from (("other attractor", each) for each in self.others)
        for each in self.equilibrium_set.feasible:
            yield f"{'stable' if each.attracting else 'unstable'} equilibrium", np.array([each.state])


def probed(flow: Flow, listed: EquilibriumSet) -> Probe:
    """Return the cycles and attractors at a flow's values. Beyond the plane, only stable cycles are sought."""
    if flow.system.size <= 2:
        return Probe(
            flow, listed, planar_cycles(flow, listed, traps=False).cycles if flow.system.size == 2 else [], [], False
        )
    mapper = AttractorMapper(flow, listed)
    labels = mapper.settle(
        scattered_starts(flow.system, natural_window(flow.system, listed), listed.feasible, _STARTS), _ROUNDS
    )
    sets = [each.limit_set for each in mapper.aperiodic_sets.values()]
    others = [each.flow.states(each.solution.points[:_APERIODIC_STEPS]) for each in sets]
    others += [np.array([*each.saddles, each.saddles[0]]) for each in mapper.loops.values()]
    cycles = [each for each in mapper.cycles if each.cycle.stability == Stability.STABLE]
    return Probe(flow, listed, cycles, others, not sets and bool((labels == UNRESOLVED).mean() > 0.5))


def positions(axes: Sequence[Array], values: Array) -> Array:
    """Return the fractional grid indices of parameter values. Both have shape (points, 2)."""
    return np.column_stack(
        [np.interp(each, axis, np.arange(len(axis))) for each, axis in zip(values.T, axes, strict=True)]
    )


def on_curves(axes: Sequence[Array], curves: Sequence[BifurcationCurve]) -> np.ndarray:
    """Return which points of the grid the curves pass through."""
    passed = np.zeros(tuple(map(len, axes)), dtype=bool)
    for curve in curves:
        places = positions(axes, curve.points[:, -2:])
        along = np.append(0, np.cumsum(np.abs(np.diff(places, axis=0)).max(axis=1)))
        dense = [np.interp(np.arange(0, along[-1] + 0.5, 0.5), along, each).round().astype(int) for each in places.T]
        passed[tuple(dense)] = True
    return passed


def components(axes: Sequence[Array], counts: Indices, curves: Sequence[BifurcationCurve]) -> Indices:
    """Number the connected parts of the grid that no curve crosses and that have one count of equilibria.

    The curves themselves, and where the equations are undefined, get 0.
    """
    keys = np.where(on_curves(axes, curves) | (counts[0] < 0), -1, counts[0] * 1000 + counts[1])
    found = np.zeros(keys.shape, dtype=np.int64)
    for key in np.unique(keys[keys >= 0]):
        labels = ndimage.label(keys == key)[0]
        found += np.where(labels, labels + found.max(), 0)
    return found
