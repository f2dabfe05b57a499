"""This module locates and classifies the points at which a cycle's Floquet multipliers cross the unit circle."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from scipy.optimize import brentq

from phaseproof.bifurcation.cycles.endings import SMALLEST
from phaseproof.bifurcation.cycles.seeds import both_ways
from phaseproof.bifurcation.cycles.steps import ContinuationPoint, ContinuationStep, parameter_scale
from phaseproof.bifurcation.records import SpecialPoint
from phaseproof.flow.cycles.refinement import NEUTRAL
from phaseproof.flow.cycles.shooting import Orbit
from phaseproof.vocabulary import BifurcationKind

_FOLD, _DOUBLING, _TORUS = range(3)
_SECANT_OFFSET = 1e-4  # of the secant method's second point, in units of `parameter_scale`
_SECANT_STEPS = 8  # before the search for a doubling is given up
_SECANT_TOLERANCE = 1e-9  # relative to the parameter's value
_TINY_DIVISOR = 4  # a cycle so many times below `SMALLEST` is not tested
_SIGNIFICANT = 10  # in units of `NEUTRAL`: a test must exceed this on one side of a sign change
_KINK_NOISE = 100  # the factor on `NEUTRAL` for a piecewise model
_VANISHES = 1e-3  # the largest value of a test function that counts as a zero
_LENGTH_TOLERANCE = 1e-10  # in the arclength, for such a zero
_VERTICAL = 1e-7  # the parameter's weighted share of the tangent, below which its sign says nothing
_ON_THE_CIRCLE = 1e-3  # the logarithm of the modulus of a critical multiplier
_LEAST_ANGLE = 1e-3  # in radians: a multiplier with a smaller argument counts as real


class _Lost(Exception):
    pass


def points_in(step: ContinuationStep) -> Iterator[tuple[ContinuationPoint, SpecialPoint | None]]:
    """Yield the step's bifurcations in order, with a regular point between any two, and then the step's end."""
    events = sorted(_events(step), key=lambda event: event[0])
    for index, (length, continuation_point, point) in enumerate(events):
        if index and (between := step.first.ahead((events[index - 1][0] + length) / 2)):
            yield between, None
        yield continuation_point, point
    yield step.last, None


def doubling_near(orbit: Orbit) -> float | None:
    """Return the parameter's value at which a cycle close to its doubling has the multiplier -1, by secants."""
    last = next(both_ways(orbit))
    continuation_point = last and last.at_value(last.value + _SECANT_OFFSET * parameter_scale(orbit))
    for _ in range(_SECANT_STEPS):
        if last is None or continuation_point is None or continuation_point.tests[_DOUBLING] == last.tests[_DOUBLING]:
            break
        slope = (continuation_point.tests[_DOUBLING] - last.tests[_DOUBLING]) / (continuation_point.value - last.value)
        if abs(change := float(continuation_point.tests[_DOUBLING] / slope)) < _SECANT_TOLERANCE * abs(
            continuation_point.value
        ):
            return continuation_point.value - change
        last, continuation_point = (
            continuation_point,
            continuation_point.at_value(continuation_point.value - change)
            if abs(change) < parameter_scale(orbit)
            else None,
        )
    return None


def _events(step: ContinuationStep) -> Iterator[tuple[float, ContinuationPoint, SpecialPoint]]:
    """Yield the arclength, the cycle and the special point of each bifurcation within a step."""
    if step.last.orbit.amplitude < SMALLEST / _TINY_DIVISOR:  # rounding would hide its multipliers
        return
    before, after = step.first.tests, step.last.tests
    for test in np.flatnonzero(
        (before * after < 0) & (np.maximum(np.abs(before), np.abs(after)) > _SIGNIFICANT * NEUTRAL)
    ):
        noise = NEUTRAL * (1 if len(step.last.orbit.flow.system.pieces) == 1 else _KINK_NOISE)  # a kink costs accuracy
        if test == _FOLD and min(abs(before[test]), abs(after[test])) < noise:
            continue  # a family of neutral cycles ends here, and on its side only rounding gives the test a sign
        length, continuation_point = _zero(step, int(test))
        named = _named(step, continuation_point, int(test))
        if (
            named and abs(continuation_point.tests[test]) < _VANISHES
        ):  # or else the test only jumped, as it may beside a saddle
            orbit, (kind, note) = continuation_point.orbit, named
            state = tuple(orbit.flow.states(orbit.nodes[0]).tolist())
            yield (
                length,
                continuation_point,
                SpecialPoint(kind, orbit.flow.values, state, True, note=note, period=orbit.period),
            )


def _zero(step: ContinuationStep, test: int) -> tuple[float, ContinuationPoint]:
    """Return the arclength and the point at which a test function vanishes within a step, by Brent's method.

    The result is the best point that was reached, since Newton's method fails right at a branch point.
    """
    known = {0.0: step.first, step.length: step.last}

    def value(length: float) -> float:
        if length not in known:
            if (found := step.first.ahead(length)) is None:
                raise _Lost
            known[length] = found
        return float(known[length].tests[test])

    with suppress(_Lost):
        brentq(value, 0.0, step.length, xtol=_LENGTH_TOLERANCE, disp=False)
    return min(known.items(), key=lambda item: abs(item[1].tests[test]))


def _named(
    step: ContinuationStep, continuation_point: ContinuationPoint, test: int
) -> tuple[BifurcationKind, str] | None:
    """Return the kind of bifurcation and a note for the zero of a test function, or None at a neutral saddle cycle."""
    flow = continuation_point.orbit.flow
    if test == _FOLD:
        # In a canard explosion the parameter moves too little to show the turn.
        slopes = np.array([step.first.tangent[-1], step.last.tangent[-1]]) / parameter_scale(continuation_point.orbit)
        if slopes.prod() < 0 or np.abs(slopes).max() < _VERTICAL:
            return BifurcationKind.CYCLE_FOLD, ""
        return (
            BifurcationKind.CYCLE_BRANCH_POINT,
            "A cycle's multiplier passes 1 without a fold: branches of cycles cross.",
        )
    if test == _DOUBLING:
        return BifurcationKind.PERIOD_DOUBLING, ""
    if test == _TORUS:  # two real multipliers whose product is 1 change nothing
        angles = [
            log.imag
            for log in continuation_point.logs
            if abs(log.real) < _ON_THE_CIRCLE and _LEAST_ANGLE < log.imag < np.pi
        ]
        return (BifurcationKind.TORUS, f"The multipliers cross at the angle {angles[0]:.5g}.") if angles else None
    name = flow.system.model.variables[np.flatnonzero(~flow.present)[test - 3]]
    return BifurcationKind.CYCLE_BRANCH_POINT, f"Branches of cycles cross: on one side, {name} can invade this cycle."
