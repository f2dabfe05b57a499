"""This module detects convergence to points where the linearisation does not decide, such as double roots and 0/0."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from phaseproof.balls.extremes import rebounds_from
from phaseproof.equilibria.records import EquilibriumSet
from phaseproof.flow.basins.sliding import sliding_attracts
from phaseproof.flow.integration.equations import SLIDING_LAYER
from phaseproof.flow.integration.flow import Flow, Run
from phaseproof.flow.records import Attractor
from phaseproof.kernel.stepping import Stop
from phaseproof.model.evaluation import Array, on_arrays
from phaseproof.vocabulary import AttractorKind, EquilibriumKind, SingularityKind, Stability

_BESIDE = 1e-6  # relative: near enough to be local, and far enough that a quadratic term outweighs rounding
_NEAR, _THERE = 1e-3, 1e-7  # in units of the scale

_EDGE_SAMPLES = 100  # random points beside a state, at which the flow is tested for leaving the domain
_OUTWARD_DIVISOR = 100  # an outward rate counts above `_BESIDE` over this, relative to the largest rate
_MOVED = 10  # in units of `_THERE`: a coordinate that changes by more during a run has moved
_SLIDING_LAYERS = 10  # where the rates jump, a lane within so many of a point is there
_APART = 10  # a lane must be this many times nearer to a point than the next point of rest is
_CLOSING = 0.85  # a run must shrink a lane's distance to this share, unless it is already there


def rest_points(flow: Flow, equilibrium_set: EquilibriumSet) -> Iterator[Attractor]:
    """Yield every place where a solution could come to rest. A continuum of equilibria is yielded with no state."""
    for each in equilibrium_set.feasible:
        if each.kind != EquilibriumKind.CONTINUUM:
            one_sided = each.stability == Stability.NONHYPERBOLIC and not each.attracting
            note = "It may attract from one side only." if one_sided else ""
            attracting = None if one_sided else each.attracting
            if attracting and leaks_beside(flow, each.state):
                attracting, note = None, "It is stable, but some solutions near it leave the domain."
            if each.stability == Stability.NONHYPERBOLIC and _rebounds(flow, each.state):
                attracting, note = False, ""
            yield Attractor(AttractorKind.EQUILIBRIUM, attracting, each.state, each.state, each.state, note=note)
    for point in equilibrium_set.singularities:
        attracting = sliding_attracts(flow, point.state) if point.kind == SingularityKind.SLIDING else None
        attracting = False if _rebounds(flow, point.state) else attracting
        yield Attractor(AttractorKind.EQUILIBRIUM, attracting, point.state, point.state, point.state, note=point.note)
    if any(each.kind == EquilibriumKind.CONTINUUM for each in equilibrium_set.feasible):
        yield Attractor(AttractorKind.EQUILIBRIUM, note="Solutions come to rest at different points of a whole set.")


def _rebounds(flow: Flow, state: tuple[float, ...]) -> bool:
    values = {name: Fraction(value) for name, value in zip(flow.system.free, flow.values, strict=True)}
    return rebounds_from(flow.system.model.with_values(values), state)


def leaks_beside(flow: Flow, state: tuple[float, ...]) -> bool:
    """Return whether, at sampled points of the domain's edge just beside a state, the flow points outwards."""
    system, (lower, upper) = flow.system, flow.system.edges
    shifts = (
        np.random.default_rng(0).normal(size=(_EDGE_SAMPLES, system.size))
        * _BESIDE
        * np.where(state, np.abs(state), flow.scale)
    )
    points = np.clip(state + shifts, lower, upper)
    rates = (
        on_arrays(system.symbols, system.rates)(np.c_[points, np.tile(flow.values, (len(points), 1))].T).T / flow.scale
    )
    outward = np.where(points == lower, -rates, np.where(points == upper, rates, 0))
    return bool((outward > _BESIDE / _OUTWARD_DIVISOR * np.abs(np.nan_to_num(rates)).max()).any())


class RestPoints:
    """This class tells which of the labelled points of rest a solution is converging to."""

    def __init__(self, states: Mapping[int, tuple[float, ...] | None], scale: Array) -> None:
        self.states = {label: np.array(state) for label, state in states.items() if state}
        self.continuum = next((label for label, state in states.items() if not state), None)
        self.scale = scale

    @np.errstate(over="ignore")  # a lane may be beyond 1e300 times the scale
    def nearing(self, flow: Flow, before: Array, run: Run) -> NDArray[np.int64]:
        """Return the label of the point of rest that each lane was closing in on during a run, or 0."""
        old, new = flow.states(before), flow.states(run.points)
        moved = np.abs(run.points - before) > _MOVED * _THERE * flow.weights(before)
        recovering = flow.present & moved & ((run.points > before) | (run.velocities > 0))
        recovering &= flow.logs | flow.kinematics.delicate
        growing = flow.present & flow.logs & (run.velocities > 0)  # however slowly, since logarithms keep the sign
        there = _SLIDING_LAYERS * SLIDING_LAYER * flow.tolerance if flow.kinematics.jumps else _THERE
        places = np.zeros(len(new), dtype=np.int64)
        if self.continuum is not None:
            still = (np.abs(new - old) < _THERE * self.scale).all(axis=1)
            places[still & ~recovering.any(axis=1)] = self.continuum
        for label, state in self.states.items():
            gaps = [np.abs((other - state) / self.scale).max() for other in self.states.values() if other is not state]
            was, now = (np.abs((each - state) / self.scale).max(axis=1) for each in (old, new))
            closing = (now < min([_NEAR, *(gap / _APART for gap in gaps)])) & ((now < _CLOSING * was) | (now < there))
            places[closing & ~(recovering | growing)[:, state == 0].any(axis=1)] = label
        return places

    def fading_into(self, flow: Flow, run: Run) -> NDArray[np.int64]:
        """Return the label of the 0/0 point in which each stopped lane's populations die out together, or 0.

        All that vanish there must be falling, and none may be gaining on a larger one, which could turn the tide.
        """
        places, states = np.zeros(len(run.points), dtype=np.int64), flow.states(run.points)
        for label, state in self.states.items():
            gone = flow.logs & flow.present & (state == 0)
            depths, speeds = (run.points - np.log(self.scale))[:, gone], run.velocities[:, gone]
            gaining = np.sign(depths[:, :, None] - depths[:, None]) * (speeds[:, None] - speeds[:, :, None])
            steady = (gaining <= -_NEAR * speeds[:, None]).all(axis=(1, 2)) & (speeds < 0).all(axis=1)
            near = (np.abs(states - state) < np.where(gone, _THERE**2, _NEAR) * self.scale).all(axis=1)
            places[(run.stops == Stop.COLLAPSE) & gone.any() & steady & near] = label
        return places
