"""This module follows a bifurcation of cycles through the plane of two parameters.

The cycles form a surface, on which multiple shooting moves. A fold, doubling or torus curve is where one of the Floquet
multipliers' test functions vanishes on that surface. A loop's curve is approximated by cycles whose period is so long
that a longer one no longer moves the parameters (compare E. Doedel and J.-P. Kernévez's orbits of fixed period).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from phaseproof.bifurcation.cycles.steps import bifurcation_tests, parameter_scales
from phaseproof.bifurcation.step_control import continuation
from phaseproof.flow.cycles.floquet import log_multipliers
from phaseproof.flow.cycles.shooting import Orbit, close, linear_system
from phaseproof.model.evaluation import Array
from phaseproof.vocabulary import BifurcationKind

TESTS = {BifurcationKind.CYCLE_FOLD: 0, BifurcationKind.PERIOD_DOUBLING: 1, BifurcationKind.TORUS: 2}
LOOPS = (BifurcationKind.HOMOCLINIC, BifurcationKind.HETEROCLINIC)
_FIRST_STEP, _SHORTEST_STEP, _LONGEST_STEP, _MOST_STEPS = 0.1, 2e-3, 0.6, 200  # in weighted unknowns
_DIFFERENCE = 1e-5  # the step along the surface for a test function's gradient
_SECANT_STEPS, _LOCATED = 7, 1e-7  # and the last correction across the curve
_STRAIGHT_ENOUGH = 0.85  # the cosine of the angle between consecutive tangents
SMALLEST = 0.02  # the amplitude at which a curve has arrived at a point of the equilibria
_STILL, _SHRINKING = 1e-3, 0.7  # so it has if a step moves by less of the ranges, and leaves less of the amplitude
_LEAST_ANGLE = 0.02  # in radians: a torus curve ends where its pair of multipliers becomes real
_EXACT, _EXACT_ENOUGH, _INEXACT = 1e-8, 1e-6, 1e-3  # the parameters' weighted change for each e-fold of a loop's period
_STRETCH = 0.25  # of a step: the change in the period's logarithm by which that is kept in bounds


@dataclass(frozen=True)
class CurvePoint:
    """A curve point is a cycle with two directions in the surface, each of length 1 in the weighted maximum norm."""

    orbit: Orbit
    along: Array
    across: Array
    slope: float  # of the test function, across the curve

    @property
    def weights(self) -> Array:
        return self.orbit.weights(parameter_scales(self.orbit.flow))

    @property
    def heading(self) -> Array:
        """Return the part of the tangent that no mesh changes: in the weighted parameters, and in the period."""
        return np.append(self.along[-2:] / self.weights[-2:], _period_growth(self.orbit, self.along))

    @property
    def inexactness(self) -> float:
        """Return how far a loop's curve would shift sideways, in weighted parameters, for each e-fold of the period."""
        plane = np.array([self.along[-2:], self.across[-2:]]) / self.weights[-2:]
        return float(abs(np.linalg.det(plane) / self.slope) / np.linalg.norm(plane[0]))


def _period_growth(orbit: Orbit, change: Array) -> float:
    return float(change[-2 - len(orbit.nodes) : -2] @ orbit.durations / orbit.period)


def _test(kind: BifurcationKind, orbit: Orbit) -> float:
    return float(bifurcation_tests(orbit)[TESTS[kind]]) if orbit.segments else np.nan


def _framed(kind: BifurcationKind, orbit: Orbit, plane: Array) -> CurvePoint | None:
    """Return the point with its directions, given any two that span the surface there."""
    weights = orbit.weights(parameter_scales(orbit.flow))
    basis = np.linalg.qr((plane / weights).T)[0].T * weights
    if kind in LOOPS:
        gradient = np.array([_period_growth(orbit, each) for each in basis])
    else:
        gradient = (
            np.array([_test(kind, orbit.moved(_DIFFERENCE * each)) - _test(kind, orbit) for each in basis])
            / _DIFFERENCE
        )
    if not np.linalg.norm(gradient) > 0:
        return None
    along, across = np.array([[gradient[1], -gradient[0]], gradient]) @ basis
    sizes = np.abs([along / weights, across / weights]).max(axis=1)
    return CurvePoint(orbit, along / sizes[0], across / sizes[1], float(gradient @ gradient / sizes[1]))


def _afresh(kind: BifurcationKind, orbit: Orbit) -> CurvePoint | None:
    """Return the point at an orbit that nearly closes, with the surface's directions from the shooting equations."""
    if orbit.segments is None:
        return None
    scales = parameter_scales(orbit.flow)
    weights = orbit.weights(scales)
    found = close(orbit, np.linalg.svd(linear_system(orbit, weights)[1])[2][-2:] * weights, scales)
    return _framed(kind, found.orbit, found.tangent) if found else None


def _corrected(kind: BifurcationKind, last: CurvePoint, guess: Orbit, fixed: Array) -> CurvePoint | None:
    """Return the curve's point near a guess, by the secant method across it. No correction moves towards `fixed`."""
    headings, scales = np.array([fixed, last.across]), parameter_scales(guess.flow)
    slope, before = last.slope, None
    for _ in range(_SECANT_STEPS):
        if (found := close(guess, headings, scales)) is None:
            return None
        value = 0.0 if kind in LOOPS else _test(kind, found.orbit)
        slope = slope if before is None or value == before[0] else (value - before[0]) / before[1]
        if abs(shift := -value / slope) < _LOCATED:
            return _framed(kind, found.orbit, found.tangent)
        if not abs(shift) < _LONGEST_STEP:
            return None
        # The second tangent keeps the first heading's coordinate, and is scaled to move as `across` does.
        way = found.tangent[1] * float(((last.across / last.weights) ** 2).sum())
        guess, before = found.orbit.moved(shift * way), (value, shift)
    return None


def _facing(point: CurvePoint, agreement: float) -> CurvePoint:
    return point if agreement >= 0 else CurvePoint(point.orbit, -point.along, point.across, point.slope)


def _attempt(kind: BifurcationKind, last: CurvePoint, length: float) -> tuple[CurvePoint, CurvePoint | None] | None:
    """Return a step's end and the point to go on from, or None to refuse it. It may end on the ranges' edge."""
    values, ranges = (
        np.array(last.orbit.flow.values),
        np.array([e.floats for e in last.orbit.flow.system.free.values()]),
    )
    with np.errstate(all="ignore"):
        room = np.nan_to_num(
            np.abs((np.where(last.along[-2:] > 0, ranges[:, 1], ranges[:, 0]) - values) / last.along[-2:]), nan=np.inf
        )
    ends, fixed = room.min() < length, last.along
    change = min(room.min(), length) * last.along
    if ends:
        fixed = last.weights * (np.arange(len(fixed)) == len(fixed) - 2 + np.argmin(room))
    elif kind in LOOPS:
        way = int(last.inexactness > _EXACT_ENOUGH) - int(last.inexactness < _EXACT)
        change += way * _STRETCH * length * last.across / max(last.slope, _STRETCH)
    if (found := _corrected(kind, last, last.orbit.moved(change), fixed)) is None:
        return None
    before, after = last.along / last.weights, found.along / last.weights
    cosine = float(before @ after / np.linalg.norm(before) / np.linalg.norm(after))
    outside = (
        np.abs(np.clip(found.orbit.flow.values, *ranges.T) - found.orbit.flow.values) > _LOCATED * last.weights[-2:]
    )
    if abs(cosine) < _STRAIGHT_ENOUGH or outside.any() or not _is_genuine(kind, found):
        return None
    found = _facing(found, cosine)
    still = (np.abs(found.orbit.flow.values - values) < _STILL * np.ptp(ranges, axis=1)).all()
    shrunk = found.orbit.amplitude < (
        _SHRINKING * last.orbit.amplitude if still else min(SMALLEST, last.orbit.amplitude)
    )
    if ends or shrunk:
        return found, None
    if (even := found.orbit.remeshed()) is not found.orbit and (moved := _afresh(kind, even)):
        return found, _facing(moved, float(moved.heading @ found.heading))
    return found, found


def _is_genuine(kind: BifurcationKind, point: CurvePoint) -> bool:
    if kind == BifurcationKind.TORUS:  # beyond a strong resonance, the test is met by two real multipliers
        logs = log_multipliers(point.orbit)
        return bool(_LEAST_ANGLE < abs(logs[np.argmin(np.abs(logs.real))].imag) < np.pi - _LEAST_ANGLE)
    return kind not in LOOPS or point.inexactness < _INEXACT


def _half_curve(kind: BifurcationKind, first: CurvePoint) -> Iterator[Orbit]:
    steps = continuation(
        first, lambda last, length: _attempt(kind, last, length), _FIRST_STEP, _SHORTEST_STEP, _LONGEST_STEP
    )
    far, start = False, np.append(first.orbit.flow.values / first.weights[-2:], np.log(first.orbit.period))
    for each in islice(steps, _MOST_STEPS):
        gap = np.abs(np.append(each.orbit.flow.values / first.weights[-2:], np.log(each.orbit.period)) - start).max()
        if far and gap < _LONGEST_STEP / 2 and each.heading @ first.heading > 0:  # it has come round
            yield first.orbit
            return
        far |= bool(gap > 2 * _LONGEST_STEP)
        yield each.orbit


def curve_through(kind: BifurcationKind, seed: Orbit) -> list[Orbit]:
    """Return the orbits along the curve through a bifurcation, from one end to the other. It is empty if that fails.

    The seed's flow has two free parameters. A closed curve begins and ends with the same orbit.
    """
    with np.errstate(all="ignore"):
        rough = _afresh(kind, seed)
        if (first := rough and _corrected(kind, rough, rough.orbit, rough.along)) is None:
            return []
        forward = list(_half_curve(kind, first))
        backward = [] if forward[-1:] == [first.orbit] else list(_half_curve(kind, _facing(first, -1)))
    return [*backward[::-1], first.orbit, *forward] if forward or backward else []
