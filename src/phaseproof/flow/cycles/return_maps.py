"""This module samples a planar flow's return map along a ray from an equilibrium. Its fixed points are the cycles."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from phaseproof.flow.integration.flow import FOREVER, Flow, PoincareSection, Solution
from phaseproof.kernel.stepping import Stop
from phaseproof.model.evaluation import Array

NEAREST = 1e-5  # to the equilibrium, relative to its size
MAX_ATTEMPTS = 25_000  # for one turn
_ROUNDS = 4  # of cutting up each interval where something happens
_MOST_CUT = 12  # intervals in one round

_WITHIN_BOUNDS = 0.999  # the share of the way to the flow's bounds that a ray covers
_LONGEST_LOG = 600  # the greatest length of a ray along a logarithmic axis
_TANGENCY_SAMPLES = 1500  # at which the direction of crossing is compared
_FIRST_ATTEMPTS = 100  # at a step, doubled each time that a start has not yet returned
_AT_REST = 1e-6  # a smaller change over one run counts as none, relative to the scale or the weights
_NOISE_WITH_JUMPS = 1e4  # the error of one turn where the rates jump, in tolerances
_NOISE = 100  # the same where they do not
_LEAST_SHIFT = 1e-7  # as a share of the distance: a shift must exceed the noise by this to have a sign
_CLEAR_OF_CENTRE = 0.05  # only starts beyond this distance tell whether the return map is the identity
_NEUTRAL_STARTS = 5  # more than so many in a row must stay put
_NEUTRAL_SPAN = 2  # and the ratio of their last distance to their first must exceed this
_DRIFTING_STARTS = 4  # that are compared for a growing drift
_DIP = 0.98  # a local minimum of the relative shift counts if below this share of its larger neighbour
_BESIDE_IMAGE = 1e-7  # the relative offset of the starts on both sides of an image
_GEOMETRIC_NODES = 48  # of the first scan, over the whole ray
_NEAR_PART = 5  # the length of the ray's first part, which is also scanned evenly
_NEAR_NODES = 33  # over that part, with both ends
_WIDE_PART = 4  # in units of the scale: how far a plain axis is scanned evenly
_WIDE_NODES = 49  # over that length, with both ends
_PARTS = 8  # into which an interval is cut


@dataclass(frozen=True, eq=False)
class Ray:
    """A ray leaves an equilibrium parallel to one axis, and serves as a Poincaré section.

    Time runs forwards (+1) or backwards (-1). Backwards, unstable cycles attract. Distances are in units of `unit`.
    """

    flow: Flow
    centre: Array
    axis: int
    side: int
    time: int

    @cached_property
    def unit(self) -> float:
        return 1.0 if self.flow.logs[self.axis] else float(self.flow.weights(self.centre)[self.axis])

    @cached_property
    def reach(self) -> float:
        end = self.flow.bounds[(self.side + 1) // 2, self.axis]
        return _WITHIN_BOUNDS * min(
            abs(end - self.centre[self.axis]) / self.unit, _LONGEST_LOG if self.flow.logs[self.axis] else np.inf
        )

    def points(self, distances: Array) -> Array:
        return self.centre + np.outer(distances * self.side * self.unit, np.eye(2)[self.axis])

    def sense(self, distances: Array) -> Array:
        """Return the direction, +1 or -1, in which solutions cross the ray at each distance, or 0 at a tangency."""
        return np.sign(self.flow.velocities(self.points(distances))[:, 1 - self.axis]) * self.time

    def section(self, senses: Array) -> PoincareSection:
        return PoincareSection(np.multiply.outer(senses, np.eye(2)[1 - self.axis]), senses * self.centre[1 - self.axis])

    @cached_property
    def tangencies(self) -> Array:
        """Return 0 and the sampled distances at which the flow changes its direction of crossing.

        Between two of these the flow crosses one way only, so a cycle crosses at most once.
        """
        distances = np.geomspace(NEAREST, self.reach, _TANGENCY_SAMPLES)
        return np.append(0, distances[1:][np.diff(self.sense(distances)) != 0])

    def returns(self, distances: Array) -> tuple[Array, Array]:
        """Return the distance and the time at which each start next crosses the ray between the same two tangencies.

        The distance is NaN for a start that does not return.
        """
        flow, points, senses = self.flow, self.points(distances), self.sense(distances)
        images, times = np.full(len(points), np.nan), np.zeros(len(points))
        active, attempts, spent = np.flatnonzero(np.abs(senses) == 1), _FIRST_ATTEMPTS, 0
        while len(active) and spent < MAX_ATTEMPTS:
            section = self.section(senses[active])
            run = flow.advance(points[active], self.time * FOREVER, attempts, section=section)
            crossed, places, when = flow.crossings(run, section)
            reached = (places[:, self.axis] - self.centre[self.axis]) * self.side / self.unit
            stretches = (np.searchsorted(self.tangencies, each) for each in (reached, distances[active[crossed]]))
            home = np.equal(*stretches)
            done = active[crossed][home]
            images[done], arrival = reached[home], times[done] + when[home]
            going = (run.stops == Stop.BUDGET) & ~self._resting(points[active], run.points, run.velocities)
            going[crossed] = ~home
            points[active], times[active] = run.points, times[active] + run.times
            times[done], active = arrival, active[going]
            spent, attempts = spent + attempts, 2 * attempts
        return images, times

    def _resting(self, before: Array, after: Array, velocities: Array) -> np.ndarray:
        """Return which lanes have come to rest. One with a very low population that is recovering has not."""
        old, new = self.flow.states(before), self.flow.states(after)
        still = np.abs(new - old) < _AT_REST * self.flow.scale
        fading = self.flow.logs & (velocities * self.time < 0)
        return (still & (fading | (np.abs(after - before) < _AT_REST * self.flow.weights(after)))).all(axis=1)

    def turn(self, distance: float, time: float) -> Solution:
        """Return the solution from one distance on the ray over the given time."""
        return self.flow.advance(self.points(np.array([distance])), time, 2 * MAX_ATTEMPTS, solutions=True).solutions[0]


@dataclass(frozen=True)
class ReturnMap:
    """This record holds the return map of a ray, as its displacement and return time at sampled distances."""

    ray: Ray
    distances: Array  # ascending
    shifts: Array  # from each start to its return
    times: Array

    @cached_property
    def signs(self) -> Array:
        """Return each shift's sign: zero where it could be the integrator's error, and NaN where there is no return."""
        noise = (
            self.ray.flow.tolerance
            * (_NOISE_WITH_JUMPS if self.ray.flow.kinematics.jumps else _NOISE)
            * (1 + self.distances)
        )
        return np.sign(self.shifts) * (np.abs(self.shifts) > noise + _LEAST_SHIFT * self.distances)

    def brackets(self) -> Iterator[tuple[int, int]]:
        """Yield pairs of indices that bracket an attracting fixed point, or a jump, of the return map.

        The first start moves outwards, and the second, which is the next that moves at all, moves inwards.
        """
        moving = np.flatnonzero(self.signs != 0)
        for index in np.flatnonzero((self.signs[moving[:-1]] > 0) & (self.signs[moving[1:]] < 0)):
            yield int(moving[index]), int(moving[index + 1])

    def touches(self) -> Iterator[int]:
        """Yield the indices of starts that stay put between others that move one way, as at or near a double cycle."""
        moving = np.flatnonzero(self.signs != 0)
        for index in np.flatnonzero((np.diff(moving) > 1) & (self.signs[moving[:-1]] == self.signs[moving[1:]])):
            yield int(moving[index] + moving[index + 1]) // 2

    @property
    def neutral(self) -> bool:
        """Return whether the return map is the identity on a long stretch, with no drift beyond it.

        The return map of a smooth model is analytic, so if it is the identity on a stretch, it is so as far as it goes.
        """
        if len(self.ray.flow.system.pieces) == 1 and self._drifts:
            return False
        still = (self.signs == 0) & (self.distances > _CLEAR_OF_CENTRE) & (not self.ray.flow.kinematics.jumps)
        runs = np.split(self.distances[still], np.flatnonzero(np.diff(np.flatnonzero(still)) > 1) + 1)
        return any(len(run) > _NEUTRAL_STARTS and run[-1] > _NEUTRAL_SPAN * run[0] for run in runs)

    @property
    def _drifts(self) -> bool:
        """Return whether the starts next beyond those that stay put move, ever faster and all one way."""
        beyond = np.flatnonzero((self.signs != 0) & (self.distances > _CLEAR_OF_CENTRE))[:_DRIFTING_STARTS]
        shares = self.shifts[beyond] / self.distances[beyond] * self.signs[beyond[:1]]
        return len(beyond) == _DRIFTING_STARTS and bool((np.diff(shares) > 0).all())

    def further(self) -> Array:
        """Return the distances to sample next.

        They lie within changes of sign, at the edges of where starts return, and in dips that may hide a pair of
        cycles.
        """
        signs, sizes = self.signs, np.abs(self.shifts) / self.distances
        changing = ((signs[:-1] > 0) & (signs[1:] < 0)) | (np.isnan(signs[:-1]) != np.isnan(signs[1:]))
        dips = (sizes[1:-1] < _DIP * np.maximum(sizes[:-2], sizes[2:])) & (
            np.abs(signs[:-2] + signs[1:-1] + signs[2:]) == 3
        )
        dips &= sizes[1:-1] < np.minimum(sizes[:-2], sizes[2:])
        for index in self.touches():
            changing[max(index - 1, 0) : index + 2] = True
        cut = np.flatnonzero(changing | np.append(dips, False) | np.append(False, dips))[:_MOST_CUT]
        inner = self.distances[cut, None] + np.diff(self.distances)[cut, None] * np.arange(1, _PARTS) / _PARTS
        # Beside a saddle's loop, starts outside a cycle return only within a sliver. Images from inside get there.
        edges = cut[signs[cut] > 0], cut[signs[cut + 1] < 0] + 1
        images = (self.distances + self.shifts)[np.concatenate(edges)]
        near = np.outer(images, [1 - _BESIDE_IMAGE, 1, 1 + _BESIDE_IMAGE]).ravel()
        return np.setdiff1d([*inner.ravel(), *near[(near > NEAREST) & (near < self.ray.reach)]], self.distances)


def scan(ray: Ray) -> ReturnMap:
    """Return the return map of a ray, sampled on a grid that is refined wherever a fixed point may lie."""
    distances = np.array(
        [
            *np.geomspace(NEAREST, ray.reach, _GEOMETRIC_NODES),
            *np.linspace(0, min(ray.reach, _NEAR_PART), _NEAR_NODES)[1:-1],
        ]
    )
    if not ray.flow.logs[ray.axis]:  # the unit is then the equilibrium's size, which may be far below the scale
        wide = np.linspace(0, min(ray.reach, _WIDE_PART * ray.flow.scale[ray.axis] / ray.unit), _WIDE_NODES)[1:-1]
        distances = np.append(distances, wide[wide > _NEAR_PART])
    known = np.zeros((3, 0))
    for _ in range(1 + _ROUNDS):
        images, times = ray.returns(distances)
        known = np.hstack([known, [distances, images - distances, times]])
        found = ReturnMap(ray, *known[:, np.argsort(known[0])])
        if found.neutral or not len(distances := found.further()):
            break
    return found
