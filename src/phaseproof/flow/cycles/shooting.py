"""This module computes periodic orbits by multiple shooting: each short segment must end where the next begins."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg.lapack import dgesv

from phaseproof.flow.integration.flow import Flow, Solution
from phaseproof.kernel.stepping import Stop
from phaseproof.model.evaluation import Array
from phaseproof.model.system import System

STEPS_PER_SEGMENT = 14
MAX_SEGMENTS = 72
MAX_ATTEMPTS = 1500  # per segment
_GAP = 1e-10  # between segments, in units of the flow's weights
_DIFFERENCE = 1e-4  # the relative step of central differences

_LEAST_SEGMENTS = 5  # into which an orbit is cut
_UNEVEN = 2.5  # a segment with this many times its due of steps calls for a new mesh
_SPARSE = 0.7  # so does a mean number of steps below this share of `STEPS_PER_SEGMENT`
_LOW_POPULATION = 4  # a population whose peak is more e-folds than this below its scale may change by more
_PARAMETER_FLOOR = 1e-3  # the share of its range that is added to a parameter's size, which may be zero
_COORDINATE_SHARE = 1e-2  # of a coordinate's own size, added to the unit of its gap
_JUMP_FACTOR = 300  # by which `_GAP` is widened where the rates jump
_STALLED_GAP = 30  # a gap within this many times the limit is accepted once it stops shrinking
_STALLED_RATIO = 4  # it has stopped if an iteration divides it by less than this
_CORRECTOR_ITERATIONS = 9  # of Newton's method with a free parameter
_FIXED_ITERATIONS = 25  # and with a fixed one
_CORRECTOR_CONVERGED = 1e-8  # the last correction with a free parameter, in weighted unknowns
_FIXED_CONVERGED = 1e-11  # and with a fixed one
_LONGEST_CORRECTION = 0.5  # in weighted unknowns: a longer one is damped to this
_SHRUNK = 0.3  # an orbit that shrinks to this share of the guess's amplitude is given up
_TINY = 1e-300  # guards against division by zero


@dataclass(frozen=True)
class Segments:
    """This record holds the end of each segment of an orbit, and its derivatives by the node and the parameters."""

    ends: Array  # (segments, variables)
    velocities: Array  # at the ends
    jacobians: Array  # (segments, variables, variables + parameters)
    spread: float | None  # the integral of the divergence, where the rates do not jump
    attempts: Array
    stiff: bool = False


@dataclass(frozen=True, eq=False)
class Orbit:
    """An orbit is discretised for multiple shooting, as the node at which each segment starts and its duration.

    Its unknowns are the nodes' present coordinates, the durations' logarithms, then the free parameters.
    """

    flow: Flow
    nodes: Array  # (segments, variables)
    durations: Array

    @classmethod
    def along(cls, flow: Flow, solution: Solution) -> "Orbit":
        """Return an orbit cut from a solution that nearly closes, in either direction of time.

        Its segments hold about equal numbers of the solution's steps.
        """
        order = np.argsort(solution.times)
        count = int(np.clip(len(order) // STEPS_PER_SEGMENT, _LEAST_SEGMENTS, MAX_SEGMENTS))
        chosen = order[np.unique(np.linspace(0, len(order) - 1, count + 1).round().astype(int))]
        return cls(flow, solution.points[chosen[:-1]] * flow.present, np.diff(solution.times[chosen]))

    @property
    def period(self) -> float:
        return float(self.durations.sum())

    @cached_property
    def solution(self) -> Solution:
        """Return the solution over one period, at steps short enough for the variational equations too.

        Beside a saddle the orbit alone would need hardly any. Where the rates jump, only the orbit is integrated.
        """
        tangents = self.flow.weights(self.nodes) / np.arange(1, 1 + self.nodes.shape[1])
        points = self.nodes if self.flow.kinematics.jumps else np.c_[self.nodes, tangents, np.zeros(len(tangents))]
        parts = self.flow.advance(points, self.durations, MAX_ATTEMPTS, solutions=True).solutions
        starts = np.cumsum(self.durations) - self.durations
        times = [start + part.times[:-1] for start, part in zip(starts, parts, strict=True)]
        points = np.vstack([*(part.points[:-1] for part in parts), self.nodes[:1]])
        return Solution(np.append(np.concatenate(times), self.period), points * self.flow.present)

    @cached_property
    def segments(self) -> Segments | None:
        """Return the segments' ends and Jacobians, or None if one cannot be integrated."""
        return _by_differences(self) if self.flow.kinematics.jumps else _by_tangents(self)

    @cached_property
    def units(self) -> Array:
        """Return the unit of each coordinate at each node, with shape (segments, variables).

        A plain variable's is the same all along, even where it passes zero, unless it needs relative accuracy.
        """
        weights = self.flow.weights(self.nodes)
        return np.where(self.flow.kinematics.delicate, weights, weights.max(axis=0))

    @cached_property
    def amplitude(self) -> float:
        """Return the largest range of any coordinate over the nodes, in that coordinate's units."""
        return float((np.ptp(self.nodes, axis=0) / self.units.max(axis=0)).max())

    def weights(self, parameter_step: ArrayLike | None) -> Array:
        """Return a large change in each unknown: less for a small orbit, and more where a population is very low."""
        flow, top = self.flow, self.nodes.max(axis=0)
        depth = (top - self.nodes) / 2 + np.maximum(np.log(flow.scale) - top - _LOW_POPULATION, 0) * min(
            self.amplitude, 1
        ) / 2
        nodes = min(self.amplitude, 1) * self.units + flow.logs * depth
        return np.concatenate(
            [
                nodes[:, flow.present].ravel(),
                np.ones(len(nodes)),
                [] if parameter_step is None else np.ravel(parameter_step),
            ]
        )

    def moved(self, change: Array) -> "Orbit":
        """Return the orbit with a change added to its unknowns. The parameters stay if that has none for them."""
        count, present = len(self.nodes), self.flow.present
        places = count * int(present.sum())
        nodes, rest = self.nodes.copy(), change[places + count :]
        nodes[:, present] += change[:places].reshape(count, -1)
        flow = self.flow.at(*(self.flow.values + rest)) if len(rest) else self.flow
        return Orbit(flow, nodes, self.durations * np.exp(change[places : places + count]))

    def remeshed(self) -> "Orbit":
        """Return the orbit cut anew from the same first node, or itself if its segments are of about equal work."""
        assert self.segments is not None
        attempts = self.segments.attempts
        even = attempts.max() < _UNEVEN * max(STEPS_PER_SEGMENT, attempts.sum() / MAX_SEGMENTS)
        if even and (len(attempts) <= _LEAST_SEGMENTS or attempts.mean() > _SPARSE * STEPS_PER_SEGMENT):
            return self
        own = (
            replace(self, flow=replace(self.flow, stiff=True)) if self.segments.stiff and not self.flow.stiff else self
        )
        return Orbit.along(own.flow, own.solution)


@cache
def _parameter_floors(system: System) -> Array:
    return np.array([_PARAMETER_FLOOR * float(each.upper - each.lower) for each in system.free.values()])


def _parameter_units(flow: Flow) -> Array:
    return np.asarray(np.abs(flow.values) + _parameter_floors(flow.system))


def _by_tangents(orbit: Orbit) -> Segments | None:
    """Return the segments with Jacobians from the variational equations, or None if one cannot be integrated."""
    flow, (count, size) = orbit.flow, orbit.nodes.shape
    width = size + len(flow.values)
    units, points = np.empty((count, width)), np.zeros((count, width, 2 * size + 1))
    units[:, :size], units[:, size:] = flow.weights(orbit.nodes), _parameter_units(flow)
    tangents = (units[:, None, :] * np.eye(width)).reshape(-1, width)
    points[:, :, :size] = orbit.nodes[:, None]
    points = points.reshape(count * width, -1)
    points[:, size:-1] = tangents[:, :size]
    run = flow.advance(points, np.repeat(orbit.durations, width), MAX_ATTEMPTS, shifts=tangents[:, size:])
    if (run.stops != Stop.TIME).any():
        return None
    jacobians = run.points[:, size:-1].reshape(count, width, size).transpose(0, 2, 1) / units[:, None, :]
    ends, spread = run.points[::width, :size], float(run.points[::width, -1].sum())
    return Segments(ends, run.velocities[::width, :size], jacobians, spread, run.attempts[::width], run.stiff)


def _by_differences(orbit: Orbit) -> Segments | None:
    """Return the segments with Jacobians by central differences, or None if one cannot be integrated.

    The variational equations know nothing of what a jump in the rates does to neighbouring solutions.
    """
    flow, nodes = orbit.flow, orbit.nodes
    steps = _DIFFERENCE * min(orbit.amplitude, 1) * flow.weights(nodes)
    pairs = [
        (steps[:, [index]], [(flow, nodes + side * steps * axis) for side in (1, -1)])
        for index, axis in enumerate(np.eye(len(flow.signs)))
    ]
    for value, step in zip(flow.values, _DIFFERENCE * _parameter_units(flow), strict=True):
        pairs.append((step, [(flow.at(value + s * step), nodes) for s in (1, -1)]))
    middle = flow.advance(nodes, orbit.durations, MAX_ATTEMPTS)
    runs = [[own.advance(points, orbit.durations, MAX_ATTEMPTS) for own, points in pair] for _, pair in pairs]
    if any((run.stops != Stop.TIME).any() for pair in [*runs, [middle]] for run in pair):
        return None
    columns = [(up.points - down.points) / (2 * step) for (step, _), (up, down) in zip(pairs, runs, strict=True)]
    return Segments(middle.points, middle.velocities, np.stack(columns, axis=2), None, middle.attempts)


@cache
def _places(count: int, size: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return each segment's successor, and the places of its node and of its duration among the unknowns."""
    return np.roll(np.arange(count), -1), np.arange(count * size).reshape(count, size), count * size + np.arange(count)


def linear_system(orbit: Orbit, weights: Array) -> tuple[Array, Array]:
    """Return the residuals of multiple shooting, and their Jacobian by the weighted unknowns.

    The residuals are the gaps between segments, then one phase condition per node against sliding along the orbit.

    Each condition asks for the least change in the weighted unknowns. So nodes stay put where the flow is fast, and
    durations keep their proportions where it is slow, as beside a saddle.
    """
    segments, present = orbit.segments, orbit.flow.present
    assert segments is not None
    count, size = len(orbit.nodes), int(present.sum())
    later, place, clock = _places(count, size)
    velocities, jacobians = segments.velocities[:, present], segments.jacobians[:, present]
    matrix = np.zeros((count * (size + 1), len(weights)))
    matrix[place[:, :, None], place[:, None, :]] = jacobians[:, :, : len(present)][:, :, present]
    matrix[place, place[later]] = -1
    matrix[place, clock[:, None]] = velocities * orbit.durations[:, None]
    if len(weights) > len(matrix):
        matrix[: count * size, len(matrix) :] = jacobians[:, :, len(present) :].reshape(count * size, -1)
    units = (orbit.flow.weights(orbit.nodes) + _COORDINATE_SHARE * np.abs(orbit.nodes))[later][:, present].ravel()
    matrix[: count * size] *= weights / units[:, None]
    matrix[clock[:, None], place[later]] = velocities / weights[place[later]]
    matrix[clock, clock], matrix[clock, clock[later]] = 1 / orbit.durations, -1 / orbit.durations[later]
    matrix[clock] /= np.abs(matrix[clock]).max(axis=1, keepdims=True)
    gaps = (segments.ends - orbit.nodes[later])[:, present].ravel() / units
    return np.append(gaps, np.zeros(count)), matrix


@dataclass(frozen=True)
class ClosedOrbit:
    """This record holds an orbit on which Newton's method has converged."""

    orbit: Orbit
    tangent: Array  # of its branch, in the unknowns themselves, on the side of the heading; or one for each heading
    error: float  # the correction that Newton's method would make next, in weighted unknowns


def close(guess: Orbit, heading: Array | None = None, parameter_step: ArrayLike | None = None) -> ClosedOrbit | None:
    """Return the periodic orbit near a guess by damped Newton's method, or None if that does not converge.

    The parameter is fixed, unless `heading` and `parameter_step` are given. Corrections then stay in the plane normal
    to the heading, as in pseudo-arclength continuation. `parameter_step` is the size of a large change in the
    parameter. With two free parameters, there are two headings and two steps.
    """
    orbit, weights, last, free = guess, guess.weights(parameter_step), np.inf, parameter_step is not None
    limit = _GAP * (_JUMP_FACTOR if guess.flow.kinematics.jumps else 1)
    for iteration in range(_CORRECTOR_ITERATIONS if free else _FIXED_ITERATIONS):
        if orbit.segments is None or not orbit.amplitude > _SHRUNK * guess.amplitude:  # it may sink into an equilibrium
            return None
        gaps, matrix = linear_system(orbit, weights)
        right = np.eye(len(weights), len(weights) - len(gaps) + 1, 1 - len(gaps))
        right[:, 0] = np.append(-gaps, np.zeros(len(weights) - len(gaps)))
        bordered = matrix if heading is None else np.vstack([matrix, heading / weights])
        *_, solved, singular = dgesv(bordered, right)
        change, tangent = solved[:, 0] + (np.nan if singular else 0), solved[:, 1:].T
        gap, size = float(np.abs(gaps).max()), float(np.abs(change).max())
        if (gap < limit and size < (_CORRECTOR_CONVERGED if free else _FIXED_CONVERGED)) or (
            gap < _STALLED_GAP * limit and gap > last / _STALLED_RATIO
        ):
            return ClosedOrbit(orbit, (tangent[0] if len(tangent) == 1 else tangent) * weights, size)
        if not np.isfinite(size) or (free and (size > 1 or (iteration > 1 and gap > last))):
            return None
        orbit, last = orbit.moved(change * weights * min(1, _LONGEST_CORRECTION / (size + _TINY))), gap
    return None
