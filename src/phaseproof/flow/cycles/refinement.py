"""This module refines a solution that nearly closes to a periodic orbit, and measures what is reported of it."""

from dataclasses import dataclass, replace

import numpy as np

from phaseproof.flow.cycles.floquet import log_multipliers
from phaseproof.flow.cycles.shooting import MAX_ATTEMPTS, MAX_SEGMENTS, Orbit, close
from phaseproof.flow.integration.flow import FINE, Flow, PoincareSection
from phaseproof.flow.records import Cycle
from phaseproof.model.evaluation import Array
from phaseproof.vocabulary import Stability

NEUTRAL = 1e-8  # a smaller log multiplier could be the integrator's error; more so where the rates jump

_JUMP_FACTOR = 1000  # by which `NEUTRAL` is widened there
_SAME_CYCLE = 1e-4  # the largest difference between signatures, relative to the amplitude if that is below 1
_LEAST_POINTS = 3  # a solution needs more than so many to be cut into segments
_ERROR_SHARE = 1e-3  # the most that Newton's next correction may be, relative to the smallest log multiplier
_ERROR_FLOOR = 1e-9  # a correction this small is accepted whatever the multipliers
_DEEP = 20  # logarithms beyond about this size are compressed in a signature
_EXTREME_SHARE = 1e-5  # of a velocity's change over one step, to which its zero is located


@dataclass(frozen=True, eq=False)
class LimitCycle:
    """A limit cycle pairs a refined periodic orbit with what is reported of it."""

    orbit: Orbit
    cycle: Cycle
    logs: np.ndarray  # as `log_multipliers` orders them
    signature: Array  # what tells cycles apart: the log period, each variable's extremes, and the parameters

    def is_same(self, other: "LimitCycle") -> bool:
        near = np.abs(self.signature - other.signature).max() < _SAME_CYCLE * min(self.orbit.amplitude, 1)
        return bool(near and np.array_equal(self.orbit.flow.signs, other.orbit.flow.signs))


def closing_after(flow: Flow, point: Array, time: float) -> Orbit | None:
    """Return the periodic orbit near a solution that nearly closes after this time, which may be negative.

    The method is multiple shooting. The result is None if that fails, and for a multiple cycle too: Newton's method
    stalls beside it, on an orbit that would seem stable or unstable.
    """
    flow = replace(flow, tolerance=FINE)
    run = flow.advance(point[None], time, MAX_SEGMENTS * MAX_ATTEMPTS, solutions=True)
    if run.stiff and not flow.stiff:
        return closing_after(replace(flow, stiff=True), point, time)
    (solution,) = run.solutions
    found = close(Orbit.along(flow, solution)) if len(solution.times) > _LEAST_POINTS else None
    if found and (even := found.orbit.remeshed()) is not found.orbit:
        found = close(even) or found
    if found is None or found.error > _ERROR_SHARE * np.abs(log_multipliers(found.orbit)).min() + _ERROR_FLOOR:
        return None
    return found.orbit


def describe(orbit: Orbit) -> LimitCycle:
    """Return an orbit with its Floquet multipliers, the stability that they give, and each variable's range."""
    flow, logs, ends = orbit.flow, log_multipliers(orbit), _extremes(orbit)
    largest, neutral = logs.real.max(), NEUTRAL * (_JUMP_FACTOR if flow.kinematics.jumps else 1)
    stability = (
        Stability.UNSTABLE if largest > neutral else Stability.STABLE if largest < -neutral else Stability.NONHYPERBOLIC
    )
    lows, highs = (tuple(each.tolist()) for each in np.sort(flow.states(ends), axis=0) + 0.0)
    ordered = tuple(sorted(logs.tolist(), key=lambda log: (-log.real, log.imag)))
    cycle = Cycle(orbit.period, stability, ordered, lows, highs, flow.values)
    sizes = np.where(flow.logs, np.arcsinh(ends / _DEEP) * _DEEP, np.arcsinh(ends / flow.floors))
    return LimitCycle(orbit, cycle, logs, np.array([np.log(orbit.period), *sizes.ravel()]))


def _extremes(orbit: Orbit) -> Array:
    """Return each coordinate's least and greatest value, with shape (2, variables), from the zeros of its velocity."""
    flow, solution = orbit.flow, orbit.solution
    velocities = flow.velocities(solution.points) * flow.present
    steps, axes = np.nonzero(velocities[:-1] * velocities[1:] < 0)
    still = PoincareSection(np.eye(flow.system.size)[axes], 0.0)
    turns = flow.locate(solution.points[steps], np.diff(solution.times)[steps], still, _EXTREME_SHARE, of_velocity=True)
    points = np.vstack([solution.points, turns.points * flow.present])
    return np.array([points.min(axis=0), points.max(axis=0)])
