"""This module adds cycles to a two-parameter diagram: their bifurcation curves, and each region's attractors.

Branches of cycles are followed along lines that cross each Hopf curve, also beside its points of codimension two. Their
special points seed the curves. Then each region is probed at several points. Where two probes differ, a curve is
missing, and the branches through their cycles are followed too.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product

import numpy as np
from scipy import ndimage

from phaseproof.bifurcation.cycles.diagram import special_cycles
from phaseproof.bifurcation.cycles.steps import parameter_scales
from phaseproof.bifurcation.records import BifurcationCurve, SpecialPoint
from phaseproof.bifurcation.two_parameters.cycle_curves import LOOPS, TESTS, curve_through
from phaseproof.bifurcation.two_parameters.regimes import Indices
from phaseproof.bifurcation.two_parameters.regions import Probe, RegionCounts, components, positions, probed
from phaseproof.equilibria.finding import Solver
from phaseproof.flow.cycles.shooting import Orbit
from phaseproof.flow.integration.flow import Flow, flow_of
from phaseproof.flow.traps import jacobian_of
from phaseproof.model.evaluation import Array
from phaseproof.progress import report_progress
from phaseproof.vocabulary import BifurcationKind, Unsolvable
from phaseproof.wording import point as written

_MOST_CURVES, _MOST_LINES, _MOST_PROBES = 10, 12, 40
_BESIDE_AN_END = 0.06  # of the grid: how far from a point of codimension two a line crosses the Hopf curve
_SAME_CURVE, _SAME_PERIOD = 0.02, 0.1  # in weighted parameters; and relatively
_ARRIVED = 0.03  # of the grid: a curve of small cycles that ends so near to a point of codimension two ends on it
_SMALL_CYCLE = 0.5  # such a cycle's amplitude
_SHRUNK = 0.05  # or else its distance from that point, relative to the largest along the curve
_LATTICE, _CLEAR, _LEAST_AREA = 3, 3, 12  # probes along each axis; and in grid steps, their room and a region's size
_ENDS_ON = {
    BifurcationKind.CYCLE_FOLD: (BifurcationKind.GENERALIZED_HOPF,),
    BifurcationKind.HOMOCLINIC: (BifurcationKind.BOGDANOV_TAKENS,),
    BifurcationKind.TORUS: (BifurcationKind.ZERO_HOPF, BifurcationKind.DOUBLE_HOPF),
}
Cell = tuple[int, ...]


@dataclass(frozen=True)
class CycleRegions:
    curves: list[BifurcationCurve]
    labels: Indices  # for each point of the grid, an index into `probes`, or -1
    probes: list[Probe]  # one for each kind of region, by descending area
    note: str


def cycle_regions(
    flow: Flow,
    axes: Sequence[Array],
    counts: Indices,
    curves: Sequence[BifurcationCurve],
    points: Sequence[SpecialPoint],
) -> CycleRegions:
    """Return the curves of cycles and the regions, given the diagram of equilibria on the grid that `axes` span."""
    survey = _Survey(flow, axes, points)
    for curve in (each for each in curves if each.kind == BifurcationKind.HOPF and each.criticality):
        for whole, across in survey.crossings(curve):
            survey.from_hopf(whole, across)
    for _ in range(2):
        known = len(survey.curves)
        for differing in survey.disagreements(parts := components(axes, counts, [*curves, *survey.curves])):
            survey.from_probe(differing)
        if len(survey.curves) == known:
            break
    if list(survey.disagreements(parts := components(axes, counts, [*curves, *survey.curves]))):
        survey.cautions.append("Some borders between regions have no curve, and are drawn midway between the probes.")
    labels, probes = survey.regions(parts, counts[0] >= 0)
    note = (
        f"Curves of cycles were followed from the special points of {survey.lines} lines, "
        "and attractors were sought at "
        f"{len(survey.probes)} points. A region that is thinner than the grid, or lies between those, could be missed."
    )
    return CycleRegions(survey.curves, labels, probes, " ".join([note, *dict.fromkeys(survey.cautions)]))


class _Survey:
    def __init__(self, flow: Flow, axes: Sequence[Array], points: Sequence[SpecialPoint]) -> None:
        self.flow, self.axes, self.points, self.names = flow, axes, points, list(flow.system.free)
        self.curves: list[BifurcationCurve] = []
        self.periods: list[Array] = []  # along each curve
        self.probes: dict[Cell, Probe | None] = {}
        self.cautions: list[str] = []
        self.lines, self.solve, self.followed = 0, Solver(), set[Probe]()

    def shares(self, values: Array) -> Array:
        return np.asarray(positions(self.axes, np.reshape(values, (-1, 2))) / [len(axis) - 1 for axis in self.axes])

    def crossings(self, curve: BifurcationCurve) -> Iterator[tuple[Array, int]]:
        """Yield points of a Hopf curve, each with the parameter that crosses it the more steeply."""
        places = self.shares(curve.points[:, -2:])
        along = np.append(0, np.cumsum(np.linalg.norm(np.diff(places, axis=0), axis=1)))
        wanted = [along[-1] / 2]
        for end, distance in ((0, _BESIDE_AN_END), (-1, along[-1] - _BESIDE_AN_END)):
            special = any(np.allclose(each.values, curve.points[end, -2:]) for each in self.points)
            wanted += [distance] * bool(special and along[-1] > 4 * _BESIDE_AN_END)
        for index in dict.fromkeys(1 + int(np.argmin(np.abs(along[1:-1] - each))) for each in wanted):
            yield curve.points[index], int(np.argmin(np.abs(places[index + 1] - places[index - 1])))

    def line(self, values: Sequence[float], across: int) -> Flow | None:
        """Return the flow with only one parameter free, or None if no more lines are afforded."""
        if self.lines == _MOST_LINES or len(self.curves) == _MOST_CURVES:
            self.cautions.append("The search for curves of cycles was cut short.")
            return None
        self.lines += 1
        report_progress(f"{len(self.curves)} curves of cycles so far")
        system = self.flow.system.at({self.names[1 - across]: Fraction(f"{values[1 - across]:.13g}")})
        own = flow_of(system, self.flow.scale, (values[across],))
        return own if np.array_equal(own.logs, self.flow.logs) else None

    def from_hopf(self, whole: Array, across: int) -> None:
        state, values = tuple(whole[:-2].tolist()), whole[-2:].tolist()
        if line := self.line(values, across):
            pairs = [each for each in np.linalg.eigvals(jacobian_of(self.flow.system)(whole[None])[0]) if each.imag > 0]
            frequency = min(pairs, key=lambda each: abs(each.real) / each.imag).imag if pairs else None
            hopf = SpecialPoint(BifurcationKind.HOPF, line.values, state, True, frequency=frequency)
            self.take(special_cycles(line, [hopf] * bool(pairs), []), values, across)

    def from_probe(self, probe: Probe) -> None:
        for across in (0, 1) if probe not in self.followed else ():
            if line := self.line(probe.flow.values, across):
                orbits = [_moved_to(line, each.orbit, line.values) for each in probe.cycles]
                self.take(
                    special_cycles(line, [], [each for each in orbits if each.segments]), probe.flow.values, across
                )
        self.followed.add(probe)

    def take(self, found: Iterator[tuple[SpecialPoint, Orbit]], values: Sequence[float], across: int) -> None:
        for point, orbit in found:
            both = [orbit.flow.values[0] if index == across else value for index, value in enumerate(values)]
            seed = _moved_to(self.flow, orbit, both)
            if (
                point.kind in (*TESTS, *LOOPS)
                and len(self.curves) < _MOST_CURVES
                and not self.is_known(point.kind, seed)
            ):
                self.follow(point, seed)

    def is_known(self, kind: BifurcationKind, seed: Orbit) -> bool:
        for curve, periods in zip(self.curves, self.periods, strict=True):
            places = (curve.points[:, -2:] - seed.flow.values) / parameter_scales(seed.flow)
            chords = np.diff(places, axis=0)
            shares = np.clip(-(places[:-1] * chords).sum(axis=1) / ((chords**2).sum(axis=1) + 1e-300), 0, 1)
            near = np.linalg.norm(places[:-1] + shares[:, None] * chords, axis=1) < _SAME_CURVE
            alike = kind in LOOPS or np.abs(np.log(periods[:-1] / seed.period)) < _SAME_PERIOD
            if curve.kind == kind and (near & alike).any():
                return True
        return False

    def follow(self, seed: SpecialPoint, orbit: Orbit) -> None:
        kind = seed.kind
        if not (orbits := curve_through(kind, orbit)):
            self.cautions.append(f"No {kind.in_words} curve could be followed from {written(orbit.flow.values, 6)}.")
            return
        rows, periods, notes = [_point_of(kind, each) for each in orbits], [each.period for each in orbits], []
        for end, place in ((-1, len(rows)), (0, 0)) if orbits[0] is not orbits[-1] else ():
            own = self.shares(np.array(orbits[end].flow.values))[0]
            goals = [
                each
                for each in self.points
                if each.kind in _ENDS_ON.get(kind, ())
                and (orbits[end].amplitude < _SMALL_CYCLE or _has_shrunk_to(each.state, rows[end], rows))
            ]
            if goal := next(
                (each for each in goals if np.abs(self.shares(np.array(each.values)) - own).max() < _ARRIVED), None
            ):
                rows.insert(place, [*goal.state, *goal.values])
                periods.insert(place, orbits[end].period)
            elif np.minimum(own, 1 - own).min() > 1e-6:
                notes.append(f"It could not be followed past {written(orbits[end].flow.values, 6)}.")
        self.curves.append(BifurcationCurve(kind, np.array(rows), None, " ".join(notes)))
        self.periods.append(np.array(periods))
        self.cautions += [f"A {kind.in_words} curve stops early. {' '.join(notes)}"] * bool(notes)

    def probe(self, cell: Cell) -> Probe | None:
        if cell not in self.probes and len(self.probes) < _MOST_PROBES:
            report_progress(f"attractors sought at {len(self.probes)} points")
            values = [float(f"{axis[index]:.6g}") for axis, index in zip(self.axes, cell, strict=True)]
            try:
                listed = self.solve(
                    self.flow.system.at(dict(zip(self.names, map(Fraction, map(repr, values)), strict=True)))
                )
                self.probes[cell] = probed(self.flow.at(*values), listed)
            except Unsolvable:
                self.probes[cell] = None
        found = self.probes.get(cell)
        if found and found.unsettled:
            self.cautions.append(f"At {written(found.flow.values, 6)} most starts did not settle.")
        return found

    def probes_within(self, parts: Indices) -> Iterator[tuple[int, dict[Cell, Probe]]]:
        """Yield each part of the grid with its probes: its point furthest from the border, then those of a lattice."""
        areas, shares = np.bincount(parts.ravel()), (np.arange(_LATTICE) + 0.45) / _LATTICE
        lattice = list(product(*((shares * len(axis)).astype(int).tolist() for axis in self.axes)))
        least = min(_LEAST_AREA, parts.size // 100)
        for part in (each for each in np.argsort(-areas).tolist() if each and areas[each] > least):
            depths = ndimage.distance_transform_edt(np.pad(parts == part, 1))[1:-1, 1:-1]
            earlier = [cell for cell in self.probes if depths[cell] > depths.max() / 2]
            heart = earlier or [tuple(map(int, np.unravel_index(np.argmax(depths), depths.shape)))]
            cells = [*heart, *(cell for cell in (*self.probes, *lattice) if depths[cell] >= _CLEAR)]
            yield part, {cell: found for cell in cells if (found := self.probe(cell))}

    def disagreements(self, parts: Indices) -> Iterator[Probe]:
        """Yield the probe with most cycles, from each part whose probes differ."""
        for _, own in list(self.probes_within(parts)):
            if len({each.counts for each in own.values()}) > 1:
                yield max(own.values(), key=lambda each: len(each.cycles))

    def regions(self, parts: Indices, defined: np.ndarray) -> tuple[Indices, list[Probe]]:
        """Return each grid point's kind of region, which is that of its part's nearest probe, and a probe of each."""
        labels, kinds = np.full(parts.shape, -1), dict[RegionCounts, Probe]()
        for part, own in self.probes_within(parts):
            if own:
                kinds |= {each.counts: each for each in reversed(own.values()) if each.counts not in kinds}
                numbers = [list(kinds).index(each.counts) for each in own.values()]
                cells = np.argwhere(parts == part)
                nearest = np.linalg.norm(cells[:, None] - np.array(list(own)), axis=2).argmin(axis=1)
                labels[parts == part] = np.array(numbers)[nearest]
        if kinds:  # a curve's own points go to the nearest region
            nearest = ndimage.distance_transform_edt(labels < 0, return_distances=False, return_indices=True)
            labels = np.where((parts == 0) & defined, labels[tuple(nearest)], labels)
        return labels, list(kinds.values())


def _moved_to(flow: Flow, orbit: Orbit, values: Sequence[float]) -> Orbit:
    """Return an orbit as one of another flow of the same model, in which other parameters are free."""
    return Orbit(
        replace(flow, signs=orbit.flow.signs, stiff=orbit.flow.stiff).at(*values), orbit.nodes, orbit.durations
    )


def _point_of(kind: BifurcationKind, orbit: Orbit) -> list[float]:
    """Return a state of the orbit and then the parameters. For a loop it is the slowest state, beside a saddle."""
    flow = orbit.flow
    speeds = np.abs(flow.velocities(orbit.nodes) * np.where(flow.logs, flow.states(orbit.nodes), 1) / flow.scale).max(
        axis=1
    )
    ranges = np.array([each.floats for each in flow.system.free.values()])
    return [*flow.states(orbit.nodes[np.argmin(speeds) if kind in LOOPS else 0]), *np.clip(flow.values, *ranges.T)]


def _has_shrunk_to(state: Sequence[float], end: Sequence[float], rows: Sequence[Sequence[float]]) -> bool:
    gaps = np.abs(np.array([end, *rows])[:, : len(state)] - state)
    return bool((gaps[0] <= _SHRUNK * gaps.max(axis=0)).all())
