"""This module takes pseudo-arclength steps along a branch of cycles, whose mesh changes as it goes."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from phaseproof.bifurcation.step_control import continuation
from phaseproof.flow.cycles.floquet import log_multipliers
from phaseproof.flow.cycles.shooting import ClosedOrbit, Orbit, close
from phaseproof.flow.integration.flow import Flow
from phaseproof.model.evaluation import Array

LONGEST_STEP, SHORTEST_STEP = 0.35, 1e-5  # the most that any weighted unknown changes
_STRAIGHT_ENOUGH = 0.9  # the cosine of the angle between consecutive tangents
_STEPS_PER_LONGEST = 3  # the first step is the longest divided by this
_SCALES_PER_RANGE = 14  # a large change in the parameter is at most its range divided by this
_LARGEST_LOG = 300  # of a multiplier's modulus, so that the product of two does not overflow
_TEST_CHANGE = 0.4  # the most that a test function may change in a step
_ALWAYS_GRADUAL = 3e-3  # unless the step is shorter than this


def parameter_scales(flow: Flow) -> list[float]:
    """Return a large change in each parameter: a share of its range, or of its value where the range spans decades."""
    pairs = zip((extent.floats for extent in flow.system.free.values()), flow.values, strict=True)
    return [
        min((upper - lower) / _SCALES_PER_RANGE, abs(x) / 2 if lower > 0 else np.inf) for (lower, upper), x in pairs
    ]


def parameter_scale(orbit: Orbit) -> float:
    (scale,) = parameter_scales(orbit.flow)
    return scale


def bifurcation_tests(orbit: Orbit) -> Array:
    """Return the test functions for bifurcations of the cycle, from its Floquet multipliers.

    They change sign, in order, where a multiplier passes 1, where one passes -1, where a pair's product passes 1,
    and where each absent species can first invade.
    """
    within, across = np.split(log_multipliers(orbit), [orbit.flow.present.sum() - 1])
    multipliers = np.exp(np.clip(within.real, -_LARGEST_LOG, _LARGEST_LOG) + 1j * within.imag)
    pairs = np.array([first * second for first, second in combinations(multipliers, 2)])
    gaps = [
        (values - critical) / (1 + np.abs(values))
        for values, critical in ((multipliers, 1), (multipliers, -1), (pairs, 1))
    ]
    return np.array([*(each.prod().real for each in gaps), *np.tanh(across.real / 2)])


@dataclass(frozen=True, eq=False)
class ContinuationPoint:
    """A continuation point is a cycle of the branch, with the branch's tangent there.

    The tangent has entries for the shooting nodes, then for the segments' durations, and last for the parameter.
    """

    orbit: Orbit
    tangent: Array

    @classmethod
    def near(cls, guess: Orbit, heading: Array) -> "ContinuationPoint | None":
        """Return the point that Newton's method reaches from a guess, across `heading`, or None if it fails."""
        found = close(guess, heading, parameter_scale(guess))
        return cls.of(found) if found else None

    @classmethod
    def of(cls, found: ClosedOrbit) -> "ContinuationPoint":
        """Return the point for a closed orbit, with its tangent scaled to 1 in the weighted maximum norm."""
        return cls(
            found.orbit, found.tangent / np.abs(found.tangent / found.orbit.weights(parameter_scale(found.orbit))).max()
        )

    @property
    def value(self) -> float:
        return self.orbit.flow.values[0]

    @cached_property
    def logs(self) -> np.ndarray:
        return log_multipliers(self.orbit)

    @cached_property
    def tests(self) -> Array:
        return bifurcation_tests(self.orbit)

    def ahead(self, length: float) -> "ContinuationPoint | None":
        """Return the point one predictor-corrector step of this length ahead, or None if the corrector fails."""
        return ContinuationPoint.near(self.orbit.moved(length * self.tangent), self.tangent)

    def at_value(self, value: float) -> "ContinuationPoint | None":
        """Return the branch's point at a given nearby parameter value, or None if the corrector fails."""
        guess = self.orbit.moved(self.tangent * (value - self.value) / self.tangent[-1])
        along = np.sign(self.tangent[-1]) * (np.arange(len(self.tangent)) == len(self.tangent) - 1)
        found = ContinuationPoint.near(guess, along)
        if found is None:
            return None
        return ContinuationPoint(
            Orbit(found.orbit.flow.at(value), found.orbit.nodes, found.orbit.durations), found.tangent
        )

    def remeshed(self) -> "ContinuationPoint":
        """Return the point on an adapted mesh, or this one if the mesh stays or the corrector fails.

        The tangent is carried over by what no mesh changes: the parameter, the period and the first node's displacement
        across the flow.
        """
        old, new = self.orbit, self.orbit.remeshed()
        if new is old:
            return self
        size, weights = old.flow.present.sum(), old.weights(parameter_scale(old))
        along = old.flow.velocities(old.nodes[:1])[0, old.flow.present] / weights[:size]
        first = self.tangent[:size] / weights[:size]
        first -= along * (first @ along) / (along @ along)
        growth = self.tangent[-1 - len(old.nodes) : -1] @ old.durations / old.period
        heading = np.zeros(len(new.nodes) * (size + 1) + 1)
        heading[:size], heading[-1] = first * weights[:size], self.tangent[-1]
        heading[-1 - len(new.nodes) : -1] = growth * new.durations / new.period
        return ContinuationPoint.near(new, heading) or self

    def follows(self, last: "ContinuationPoint", length: float) -> bool:
        """Return whether the tangent and the test functions changed little in the step from `last`.

        That guards against jumping to another branch, and against stepping over a bifurcation.
        """
        weights = last.orbit.weights(parameter_scale(last.orbit))
        before, after = last.tangent / weights, self.tangent / weights
        straight = before @ after > _STRAIGHT_ENOUGH * np.linalg.norm(before) * np.linalg.norm(after)
        return bool(straight and (length < _ALWAYS_GRADUAL or np.abs(self.tests - last.tests).max() < _TEST_CHANGE))


@dataclass(frozen=True)
class ContinuationStep:
    first: ContinuationPoint
    last: ContinuationPoint
    length: float


def continuation_steps(first: ContinuationPoint) -> Iterator[ContinuationStep]:
    """Yield the steps of a branch, until one reaches an end of the range or none can be made."""
    return continuation(first, _attempt, LONGEST_STEP / _STEPS_PER_LONGEST, SHORTEST_STEP, LONGEST_STEP)


def _attempt(last: ContinuationPoint, length: float) -> tuple[ContinuationStep, ContinuationPoint | None] | None:
    """Return a step and the point to go on from, or None to refuse it. A step that would leave the range ends on it."""
    (extent,), aim = last.orbit.flow.system.free.values(), last.value + length * last.tangent[-1]
    end = float(np.clip(aim, *extent.floats))
    found = last.ahead(length) if end == aim else None if end == last.value else last.at_value(end)
    if found is None or not found.follows(last, length) or not extent.floats[0] <= found.value <= extent.floats[1]:
        return None
    if end != aim:
        return ContinuationStep(last, found, (end - last.value) / last.tangent[-1]), None
    return ContinuationStep(last, found, length), found.remeshed()
