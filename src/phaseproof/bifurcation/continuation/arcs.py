"""Follow one curve of equilibria numerically, and cut it into arcs on which nothing changes."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from phaseproof.bifurcation.continuation.arclength import Path, Problem, trace
from phaseproof.bifurcation.continuation.crossings import crossings, point_at, turns
from phaseproof.bifurcation.continuation.faces import Face
from phaseproof.equilibria.records import Spectrum
from phaseproof.model.evaluation import Array

SAME_PLACE = 1e-6  # in weighted coordinates: events nearer than this are one
_POLE = 1e-4  # a branch this near to a zero of a denominator ends there; outside the domain, sooner
_FAR = 1e7  # in units of the floors: a branch this far out has gone to infinity
_OUTER_POLE_FACTOR = 30  # how much sooner a branch ends at a pole outside the domain
_WEIGHTS_PER_RANGE = 3  # the parameter's weight is at most its range divided by this
_OVERHANG = 0.01  # in floors: how far a branch is followed beyond the range
_DENOMINATOR_RATIO = 0.5  # a step must leave each denominator this share of its value
_EIGENVALUE_MOVE = 0.25  # a step may move an eigenvalue by this share of its own size
_SPECTRUM_MOVE = 0.005  # plus this share of the scale of the spectrum
_PACE_DIVISOR = 10  # that scale is at least the one at the seed divided by this
_NEIGHBOURING_STEPS = 2  # only events within so many steps of each other can be merged
_LEAST_POINTS = 5  # on an arc, its ends included


@dataclass(frozen=True, eq=False)
class Arc:
    """An arc is a stretch of a curve of equilibria on which nothing changes.

    `points` has shape (points, variables + 1). The parameter is the last column, and ascends.
    """

    face: Face
    points: Array
    open_ends: tuple[bool, bool]  # where the curve was lost, or went to infinity

    @property
    def middle(self) -> Array:
        return self.points[len(self.points) // 2]

    @cached_property
    def spectrum(self) -> Spectrum:
        return self.face.spectrum(self.middle[self.face.kept])

    @property
    def feasible(self) -> bool:
        return self.face.system.in_domain(self.middle.tolist())


class Follower:
    """A follower continues the curves of equilibria on one face, and remembers those that it has followed.

    `floors` says, for each variable and the parameter, below what size changes count absolutely.
    """

    def __init__(self, face: Face, floors: Array) -> None:
        self.face, self.floors = face, floors[face.kept]
        (extent,) = face.system.free.values()
        self.lower, self.upper = extent.floats
        self.width = self.upper - self.lower
        self.problem = Problem(face.linearise, self.weights, self.inside, self.gradual)
        self.paths: list[Path] = []
        self.neutral = 0  # how many real parts are zero at the latest seed, and so along its curve
        self.pace = 1.0  # the size of the eigenvalues at the latest seed

    def weights(self, point: Array) -> Array:
        weights = np.abs(point) + self.floors
        weights[-1] = min(weights[-1], self.width / _WEIGHTS_PER_RANGE)
        return weights

    def inside(self, point: Array) -> bool:
        """Return whether a point is in the range and the piece, bounded, and clear of poles.

        The range has a little overhang, so that a special point on one of its ends is seen whole.
        """
        in_range = self.lower - _OVERHANG * self.floors[-1] <= point[-1] <= self.upper + _OVERHANG * self.floors[-1]
        near = bool((np.abs(point[:-1]) < _FAR * self.floors[:-1]).all())
        return in_range and near and self.regular(point) and min(self.face.margins(point), default=0) >= 0

    def regular(self, point: Array) -> bool:
        """Return whether a point is clear of every denominator's zeros, by a first-order estimate of the distance."""
        poles = self.face.denominators(point)
        least = _POLE if self.face.system.in_domain(self.face.whole(point).tolist()) else _OUTER_POLE_FACTOR * _POLE
        return bool((np.abs(poles[:, 0]) > least * np.linalg.norm(poles[:, 1:] * self.weights(point), axis=1)).all())

    def ends_at_poles(self) -> list[Array]:
        """Return the ends of the latest path that lie at a zero of a denominator."""
        steps = self.paths[-1].steps
        return [end for end in ([steps[0].first, steps[-1].last] if steps else []) if not self.regular(end)]

    def gradual(self, before: Array, after: Array) -> bool:
        """Return whether a step moves no eigenvalue by much of its size, and goes at most halfway to a pole."""
        if (self.face.denominators(after)[:, 0] / self.face.denominators(before)[:, 0] < _DENOMINATOR_RATIO).any():
            return False
        old, new = self.face.eigenvalues(before), self.face.eigenvalues(after)
        moves = np.abs(old[:, None] - new).min(axis=1)
        return bool(
            (
                moves
                <= _EIGENVALUE_MOVE * np.abs(old) + _SPECTRUM_MOVE * max(np.abs(old).max(), self.pace / _PACE_DIVISOR)
            ).all()
        )

    def follow(self, seed: Array) -> list[Arc]:
        """Return the arcs of the curve through an equilibrium, or none if that curve was followed before."""
        point = seed[self.face.kept]
        if any(step.passes(point) for path in self.paths for step in path.steps):
            return []
        self.pace = float(np.abs(self.face.eigenvalues(point)).max()) or 1.0
        self.neutral = self.face.spectrum(point).inertia[1] * self.face.differentiable(point)
        self.paths.append(trace(self.problem, point))
        return list(self._arcs(self.paths[-1])) if self.paths[-1].steps else []

    def _tests(self, point: Array) -> Array:
        """Return the test functions whose sign changes cut a curve into arcs.

        They are the eigenvalues' sorted margins, the distances from the domain's edges and the range's ends, the
        switching functions, and an indicator of differentiability.
        """
        values, whole = self.face.eigenvalues(point), self.face.whole(point)
        sizes = self.face.whole(self.weights(point)) + (whole == 0)
        bounds = [*(side.floats for side in self.face.system.domain), (self.lower, self.upper)]
        gaps = [
            (x - end) / size
            for x, size, ends in zip(whole, sizes, bounds, strict=True)
            for end in ends
            if np.isfinite(end)
        ]
        parts = np.sort(sorted(values.real, key=abs)[self.neutral :])
        parts = parts / max(np.abs(values).max(), self.pace / _PACE_DIVISOR)
        return np.array([*parts, *gaps, *self.face.margins(point), self.face.differentiable(point) - 0.5])

    def _arcs(self, path: Path) -> Iterator[Arc]:
        """Yield the arcs between the path's turning points and the zeros of its test functions."""
        cuts: list[float] = []
        # Where several tests vanish together, the first to be listed gives the place: it is the best conditioned.
        events = sorted(crossings(path, self._tests), key=lambda crossing: -crossing.test)
        for position in [*turns(path, -1), *(crossing.position for crossing in events)]:
            point = point_at(path, position)
            if all(self.apart(point, point_at(path, cut)) for cut in cuts if abs(cut - position) < _NEIGHBOURING_STEPS):
                cuts.append(position)
        total = len(path.steps)
        stops = sorted(cuts) + [min(cuts) + total] if path.closed and cuts else [0, *sorted(cuts), total]
        for first, last in pairwise(stops):
            between = {
                *range(int(first) + 1, int(np.ceil(last))),
                *np.linspace(first, last, _LEAST_POINTS)[1:-1].tolist(),
            }
            points = np.array([point_at(path, p - total if p > total else p) for p in (first, *sorted(between), last)])
            middle = points[len(points) // 2]
            if last > first and min(self.face.margins(middle), default=0) >= 0:
                order = 1 if points[0, -1] <= points[-1, -1] else -1
                lost = (not path.closed and first == 0, not path.closed and last == total)
                yield Arc(self.face, np.array([self.face.whole(p) for p in points[::order]]), lost[::order])  # type: ignore[arg-type]

    def apart(self, first: Array, second: Array) -> bool:
        return bool(np.abs((first - second) / self.weights(first)).max() > SAME_PLACE)
