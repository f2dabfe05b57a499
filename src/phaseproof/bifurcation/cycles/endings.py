"""This module recognises how a branch of cycles ends: at a Hopf point, in a loop, on an edge, or early."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from phaseproof.bifurcation.records import SpecialPoint
from phaseproof.equilibria.records import EquilibriumSet
from phaseproof.flow.cycles.refinement import LimitCycle
from phaseproof.flow.cycles.shooting import MAX_ATTEMPTS, Orbit
from phaseproof.flow.integration.flow import Flow
from phaseproof.flow.traps import ABSENT
from phaseproof.vocabulary import BifurcationKind, EquilibriumKind, Stability
from phaseproof.wording import listing, number, point

SMALLEST = 2e-3  # the amplitude at which a branch leaves a Hopf point, or counts as having reached one
_NEAR = 0.02  # of a cycle's range: how close to an equilibrium it must come, to be on the way to a loop
_SETTLED = 1e-8  # how little the parameter moves, relative to its size, while the period grows by a sixth
_SETTLED_SLACK = 30  # how much more it may move after a stall, or lie from a special point of the equilibria
_RECENT = 3  # the last cycles, from which the parameter's convergence is judged
_TINY = 1e-300  # keeps a logarithm finite
_POINT_DIVISOR = 10  # a cycle so many times below `SMALLEST` has shrunk to a point
_FADING = 100  # a species within this factor of `ABSENT` is vanishing from the cycle
_MERGING_DRIFT = 1e-6  # the relative change in the parameter below which it has then vanished
_NEUTRAL_RUN = 5  # so many neutral cycles in a row suggest a whole family
_UNBOUNDED = 1e6  # relative to the flow's scale
_AT_AN_EDGE = 1e-4  # relative to the flow's scale
_HOPF_PERIOD = 0.02  # the relative difference between a cycle's period and that of its Hopf point
_HOPF_DISTANCE = 10  # their distance in the state, in units of `SMALLEST`
_HOPF_PARAMETER = 0.01  # their distance in the parameter, relative to its range
_LEAST_SCALE = 1e-3  # added to the parameter's size when its drift is measured, in units of its range
_GREATEST_SCALE = 10  # the cap on that size, in the same units
_PASSING = 5  # in units of `_NEAR`: a cycle this close to a state passes it
_LEAST_REACH = 1e-9  # the floor of a cycle's range in a variable, relative to the flow's scale
_STILL_GROWING = 0.05  # a change in a cycle's maxima, relative to its range
_SHARE_OF_GROWTH = 0.01  # of the period's growth, which must be spent near the state
_ARRIVED = 1e-5  # of a cycle's range: this close to a state, it need not come closer
_NEIGHBOURHOOD = 0.05  # of a cycle's range: the width of the Gaussian that weights the time near a state
_SUBDIVISIONS = 8  # of each integration step, when distances are measured


@dataclass(frozen=True)
class Ending:
    """An ending says how a branch of cycles stops. It is `early` if the branch goes on beyond where it was followed."""

    note: str = ""
    early: bool = False
    point: SpecialPoint | None = None  # a Hopf point that it shrinks into, or a loop that it has found
    parent: Orbit | None = None  # the cycle whose period it doubles


@dataclass(frozen=True)
class Endings:
    """These tests decide from a branch's `history`, which is its cycles in the order found, whether and how it ends."""

    name: str  # of the parameter
    width: float  # of its range
    points: Sequence[SpecialPoint]  # of the equilibria
    equilibria_at: Callable[[float], EquilibriumSet]

    def where(self, found: LimitCycle) -> str:
        return f"{self.name} = {number(found.cycle.values[0], 7)}"

    def near(self, history: Sequence[LimitCycle]) -> str:
        """Say where a branch is bound, in only the digits that its last steps have left unchanged."""
        values = [each.cycle.values[0] for each in history[-_RECENT:]]
        if 3 * np.ptp(values) >= abs(values[-1]):
            return (
                f"{self.name} = {number(round(values[-1], -1 - int(np.floor(np.log10(3 * np.ptp(values) + _TINY)))))}"
            )
        digits = int(np.clip(np.log10(abs(values[-1]) / (3 * np.ptp(values) + _TINY)), 1, 6))
        return f"{self.name} = {number(values[-1], digits)}"

    def reached(self, history: Sequence[LimitCycle]) -> Ending | None:
        """Return the ending that the branch has reached, or None if it goes on.

        It may shrink to a point, lose a species, become a family of neutral cycles, grow without bound, or approach a
        homoclinic or heteroclinic loop.
        """
        last, flow = history[-1], history[-1].orbit.flow
        sizes = np.maximum(np.abs(last.cycle.lows), np.abs(last.cycle.highs)) / flow.scale
        if len(history) > 1 and last.orbit.amplitude < min(2 * SMALLEST, history[-2].orbit.amplitude):
            if hopf := self._hopf_within(last):
                return Ending(point=hopf)
            if last.orbit.amplitude < SMALLEST / _POINT_DIVISOR:
                return Ending(f"It shrinks to a point near {self.near(history)}.")
        if (fading := flow.present & flow.logs & (sizes < _FADING * ABSENT)).any() and self._drift(
            history[-_RECENT:]
        ) < _MERGING_DRIFT:
            lost = flow.system.model.variables[int(np.argmax(fading))]
            return Ending(f"It merges with a cycle without {lost} near {self.near(history)}.")
        if last.orbit.amplitude > 1 and all(
            each.cycle.stability == Stability.NONHYPERBOLIC for each in history[-_NEUTRAL_RUN:]
        ):
            return Ending(
                f"At {self.near(history)} its cycles are neutral to within rounding, and seem to be a whole family."
            )
        if sizes.max() > _UNBOUNDED:
            return self.stopped(history, "it had grown to a million times the size of the equilibria")
        return self._loop(history, _SETTLED)

    def stalled(self, history: Sequence[LimitCycle]) -> Ending:
        """Return the ending of a branch on which no step succeeds: the domain's edge, a loop, or else an early stop."""
        last, flow = history[-1], history[-1].orbit.flow
        lower, upper = flow.system.edges
        gaps = np.minimum(last.cycle.lows - lower, upper - last.cycle.highs) / flow.scale
        if ((gaps < _AT_AN_EDGE) & (gaps != 0) & ~flow.logs & ~np.array(flow.kinematics.delicate)).any():
            return Ending(f"It touches the domain's edge near {self.near(history)}.")
        stiff = last.orbit.segments is not None and last.orbit.segments.attempts.max() > MAX_ATTEMPTS / 2
        cause = "one turn takes too many steps" if stiff else "Newton's method no longer converges"
        return self._loop(history, _SETTLED_SLACK * _SETTLED) or self.stopped(history, cause)

    def stopped(self, history: Sequence[LimitCycle], cause: str) -> Ending:
        period = number(history[-1].cycle.period, 6)
        return Ending(f"Stopped early at {self.where(history[-1])}, with period {period}: {cause}.", early=True)

    def _hopf_within(self, last: LimitCycle) -> SpecialPoint | None:
        """Return the Hopf point that matches a small cycle in period, state and parameter, or None."""
        orbit = last.orbit
        near = [
            each
            for each in self.points
            if each.frequency
            and abs(each.frequency * orbit.period / (2 * np.pi) - 1) < _HOPF_PERIOD
            and np.array_equal(orbit.flow.through(each.state).signs, orbit.flow.signs)
            and np.abs((orbit.flow.points(each.state) - orbit.nodes) / orbit.units).max() < _HOPF_DISTANCE * SMALLEST
            and abs(each.values[0] - orbit.flow.values[0]) < _HOPF_PARAMETER * self.width
        ]
        return min(near, key=lambda each: abs(each.values[0] - orbit.flow.values[0]), default=None)

    def _drift(self, stretch: Sequence[LimitCycle], *more: float) -> float:
        """Return the spread of the parameter over some cycles and further values, relative to its size."""
        values = [*(each.cycle.values[0] for each in stretch), *more]
        return float(np.ptp(values)) / min(abs(values[0]) + _LEAST_SCALE * self.width, _GREATEST_SCALE * self.width)

    def _loop(self, history: Sequence[LimitCycle], settled: float) -> Ending | None:
        """Return the homoclinic or heteroclinic loop that the branch approaches, or None.

        At a loop the period grows without bound, while the parameter converges and the cycle closes in on equilibria.
        In a canard explosion the first two happen without the third.
        """
        last = history[-1]
        shorter = [index for index, each in enumerate(history) if each.cycle.period < last.cycle.period * 6 / 7]
        if not shorter:
            return None
        stretch, value = history[shorter[-1] :], last.cycle.values[0]
        for each in self.points:  # where equilibria are born on the cycle, it converges only like a power
            beside = not each.frequency and self._drift([last], *each.values) < _SETTLED_SLACK * settled
            if beside and _closing_in(stretch, each.state):
                note = f"It ends on the {each.kind.in_words} point of the equilibria."
                return self._ended(stretch, each.values, [each.state], note)
        if self._drift(stretch) > settled:
            return None
        equilibrium_set = self.equilibria_at(value)
        rests = [e.state for e in equilibrium_set.feasible if not e.attracting and e.kind != EquilibriumKind.CONTINUUM]
        states = [
            state for state in rests + [s.state for s in equilibrium_set.singularities] if _closing_in(stretch, state)
        ]
        passed = [
            state
            for state in equilibrium_set.landmarks
            if _visit(last.orbit, state, _reach(last))[0] < _PASSING * _NEAR
        ]
        if states and all(_can_pass(last.orbit.flow, state, passed) for state in states):
            # A loop that runs along a face enters it at one equilibrium, and leaves it at another.
            absent = [
                axis
                for state in states
                for axis in np.flatnonzero(last.orbit.flow.present & ~last.orbit.flow.through(state).present)
            ]
            states += [
                each
                for each in passed
                if each in rests and each not in states and any(not each[axis] for axis in absent)
            ]
            return self._ended(stretch, (value,), states, "")
        return None

    def _ended(
        self, stretch: Sequence[LimitCycle], values: tuple[float, ...], states: list[tuple[float, ...]], remark: str
    ) -> Ending:
        kind = BifurcationKind.HOMOCLINIC if len(states) == 1 else BifurcationKind.HETEROCLINIC
        note = f"A loop through {listing([point(state, 6) for state in states])}. {remark}".strip()
        note += (
            f" The {stretch[-1].cycle.stability} cycle was followed to period {number(stretch[-1].cycle.period, 4)}."
        )
        return Ending(point=SpecialPoint(kind, values, states[0], True, note=note, period=np.inf))


def _reach(found: LimitCycle) -> np.ndarray:
    return np.maximum(np.subtract(found.cycle.highs, found.cycle.lows), _LEAST_REACH * found.orbit.flow.scale)


def _can_pass(flow: Flow, state: tuple[float, ...], passed: Sequence[tuple[float, ...]]) -> bool:
    """Return whether a loop from inside the domain could pass through a state on an invariant face.

    It must reach the face at an equilibrium where the absent species declines, and leave it at one where that grows.
    """
    for axis in np.flatnonzero(flow.present & ~flow.through(state).present):
        on_face = {each: flow.through(each) for each in passed if not each[axis]}
        growth = np.array([own.velocities(own.points([each]))[0, axis] for each, own in on_face.items()])
        if (growth > 0).all() or (growth < 0).all():
            return False
    return True


def _closing_in(stretch: Sequence[LimitCycle], state: tuple[float, ...]) -> bool:
    """Return whether the cycles approach a state, and the time near it accounts for part of the period's growth."""
    first, last = stretch[0].orbit, stretch[-1].orbit
    reach = _reach(stretch[-1])
    if (np.abs(np.subtract(stretch[-1].cycle.highs, stretch[0].cycle.highs)) > _STILL_GROWING * reach).any():
        return False  # it is still growing, so the state only looks nearer
    (near, was), (nearer, now) = (_visit(orbit, state, reach) for orbit in (first, last))
    return (
        nearer < _NEAR
        and now - was > _SHARE_OF_GROWTH * (last.period - first.period)
        and (nearer < near or nearer < _ARRIVED)
    )


def _visit(orbit: Orbit, state: tuple[float, ...], reach: np.ndarray) -> tuple[float, float]:
    """Return an orbit's least distance from a state, in units of `reach`, and the time that it spends near it."""
    solution = orbit.flow.between(orbit.solution, _SUBDIVISIONS)
    distances = np.abs((orbit.flow.states(solution.points) - state) / reach).max(axis=1)
    return float(distances.min()), float(np.trapezoid(np.exp(-((distances / _NEIGHBOURHOOD) ** 2)), solution.times))
