"""This module follows a map's periodic orbits through a sweep, with their folds, flips and Neimark-Sacker points.

Branches begin at each flip, and at the stable orbits of the orbit diagram. They are followed by pseudo-arclength
continuation of all the orbit's points.
"""

from collections import deque
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import numpy as np

from phaseproof.balls.evaluation import LocalField
from phaseproof.balls.scalars import NoValue, Unsure, exact, precisely
from phaseproof.bifurcation.continuation.arclength import Path, Problem, trace
from phaseproof.bifurcation.continuation.crossings import crossings, point_at, turns
from phaseproof.bifurcation.records import CycleBranch, CycleDiagram, Diagram, SpecialPoint
from phaseproof.classes.discrete.criterion import crossings_of, with_direction
from phaseproof.classes.discrete.orbit_diagram import orbit_diagram
from phaseproof.classes.discrete.periodic import least_period, period_of, periodic_of
from phaseproof.model.evaluation import Array
from phaseproof.model.system import System
from phaseproof.progress import report_progress
from phaseproof.vocabulary import BifurcationKind, Completeness, Stability
from phaseproof.wording import number

_LONGEST, _LONGEST_SEEN, _MOST_BRANCHES = 16, 8, 14  # periods from a flip, and from the orbit diagram
_REPEATS = 1e-6  # in units of the scale
_FIRST_GAP, _LEAST_GAP = 4e-4, 1e-4  # between the halves of a doubled orbit: at its birth, and where it is left
_FAR, _WILD = 1e6, 1e4  # in units of the scale; and a multiplier beyond which an orbit is of no more interest
_MULTIPLIER_MOVE = 0.5  # in one step, for one near the unit circle
_SAME_POSITION = 1e-4  # of a step
_NOTE = (
    "Periodic orbits were followed from every flip, up to period 16, and from the stable "
    "ones up to period 8 in the orbit "
    "diagram. Closed invariant curves are not followed, nor is an orbit once a multiplier passes 10,000."
)


def periodic_branches(system: System, diagram: Diagram) -> CycleDiagram:
    seen = orbit_diagram(system, diagram)
    search = _Search(system, seen.scale)
    search.flips += [
        (np.array([each.state]), each.values[0])
        for each in diagram.points
        if each.feasible and each.kind == BifurcationKind.PERIOD_DOUBLING
    ]
    periods = [period_of(each, seen.scale, _REPEATS, _LONGEST_SEEN) for each in seen.samples]
    seeds = deque(sorted((period, row) for row, period in enumerate(periods) if period > 1))
    with precisely():
        while (search.flips or seeds) and len(search.paths) < _MOST_BRANCHES:
            report_progress(f"{len(search.paths)} branches of periodic orbits followed")
            if search.flips and (not seeds or 2 * len(search.flips[0][0]) <= max(seeds[0][0], _LONGEST)):
                search.double(*search.flips.popleft())
            else:
                period, row = seeds.popleft()
                search.follow_orbit(seen.samples[row, -period:], seen.values[row])
    more = " More branches were left." * (len(search.paths) == _MOST_BRANCHES)
    points = tuple(sorted(search.points, key=lambda each: each.values))
    return CycleDiagram(tuple(search.branches), points, Completeness.SEARCHED, _NOTE + more)


class _Search:
    """A point holds the orbit's states one after another, and then the parameter."""

    def __init__(self, system: System, scale: Array) -> None:
        self.system, self.scale, self.periodic = system, scale, periodic_of(system)
        ((self.name, extent),) = system.free.items()
        self.lower, self.upper = extent.floats
        self.edges = system.edges
        self.flips: deque[tuple[Array, float]] = deque()
        self.paths: list[Path] = []
        self.branches: list[CycleBranch] = []
        self.points: list[SpecialPoint] = []
        self.problem = Problem(self.linearise, self.weights, self.inside, self.gradual)

    def orbit(self, point: Array) -> Array:
        return point[:-1].reshape(-1, self.system.size)

    def linearise(self, point: Array) -> tuple[Array, Array]:
        gaps, slopes = self.periodic.closing(point[None, :-1], point[-1:])
        if not np.isfinite(slopes).all():
            raise ArithmeticError
        return gaps[0], slopes[0]

    def weights(self, point: Array) -> Array:
        period = len(self.orbit(point))
        return np.r_[np.sqrt(period) * (np.abs(self.orbit(point)) + self.scale).ravel(), self.upper - self.lower]

    def multipliers(self, point: Array) -> np.ndarray:
        return self.periodic.multipliers(self.orbit(point), point[-1:])

    def gaps(self, point: Array) -> list[Array]:
        """Return the orbit's differences from its own shifts. One is zero where it has a shorter period."""
        orbit = self.orbit(point) / self.scale
        return [(np.roll(orbit, k, axis=0) - orbit).ravel() for k in range(1, len(orbit)) if not len(orbit) % k]

    def room(self, point: Array) -> Array:
        """Return how far the point lies within the range and within the domain."""
        orbit, (lower, upper) = self.orbit(point), self.edges
        inside = np.minimum(np.minimum(orbit - lower, upper - orbit) / self.scale, 1).min(axis=0)
        along = np.array([point[-1] - self.lower, self.upper - point[-1]]) / (self.upper - self.lower)
        return np.r_[along, inside * (np.abs(orbit) > _REPEATS**2 * self.scale).any(axis=0)]

    def inside(self, point: Array) -> bool:
        distinct = min(np.abs(each).max() for each in self.gaps(point)) > _LEAST_GAP
        tame = np.abs(self.multipliers(point)).max() < _WILD and (np.abs(self.orbit(point)) < _FAR * self.scale).all()
        return bool(distinct and tame and self.room(point).min() >= 0)

    def gradual(self, before: Array, after: Array) -> bool:
        """Refuse a step through an orbit of shorter period, or one that moves a multiplier far."""
        old, new = (np.sort(np.abs(self.multipliers(each))) for each in (before, after))
        same = all(a @ b > a @ a / 4 for a, b in zip(self.gaps(before), self.gaps(after), strict=True))
        return same and bool((np.abs(new - old) < _MULTIPLIER_MOVE * (1 + 2 * np.minimum(old, new))).all())

    def double(self, orbit: Array, value: float) -> None:
        """Follow the orbit of twice the period that branches off at a flip."""
        if 2 * len(orbit) > _LONGEST:
            return
        birth = np.r_[orbit.ravel(), orbit.ravel(), value]
        way = np.r_[np.linalg.svd(self.linearise(birth)[1][:, :-1])[2][-1], 0]
        way *= _FIRST_GAP / np.abs(self.orbit(way) / self.scale).max()
        normal = way / self.weights(birth)
        if (seed := self.problem.correct(birth + way, normal / np.linalg.norm(normal))) is not None:
            self.follow(seed, birth)

    def follow_orbit(self, guess: Array, value: float) -> None:
        if not self.is_known(np.r_[guess.ravel(), value], rough=True):
            for orbit in self.periodic.refined(guess[None], self.scale, np.array([value])):
                if len(orbit) > 1:
                    self.follow(np.r_[orbit.ravel(), value])

    def is_known(self, point: Array, rough: bool = False) -> bool:
        """Return whether a branch has this orbit. Roughly, that is any stable one of its period at this value."""
        orbit = self.orbit(point)
        for cycles in (each.cycles for each in self.branches if each.typical.period == len(orbit)):
            values = [each.values[0] for each in cycles]
            if values[0] <= point[-1] <= values[-1]:
                ends = [
                    np.interp(point[-1], values, own) for own in np.array([each.lows + each.highs for each in cycles]).T
                ]
                gaps = np.abs(np.reshape(ends, (2, -1)) - [orbit.min(axis=0), orbit.max(axis=0)]) / self.scale
                if gaps.max() < (0.02 if rough else 1e-3):
                    return True
        return False

    def follow(self, seed: Array, birth: Array | None = None) -> None:
        if self.is_known(seed) or not self.inside(seed) or not (path := trace(self.problem, seed)).steps:
            return
        self.paths.append(path)
        period, folds = len(self.orbit(seed)), list(turns(path, -1))
        cuts: dict[float, SpecialPoint | None] = {each: self.special(point_at(path, each), True) for each in folds}
        for each in crossings(path, self.tests):
            if all(abs(each.position - cut) > _SAME_POSITION for cut in cuts):
                cuts[each.position] = self.special(point_at(path, each.position), False)
        for position, found in cuts.items():
            point = point_at(path, position)
            if found and self.room(point).min() >= -_REPEATS and not any(_is_same(found, each) for each in self.points):
                self.points.append(found)
                self.flips += [(self.orbit(point), point[-1])] * (found.kind == BifurcationKind.PERIOD_DOUBLING)
        for first, last in pairwise(sorted({0, len(path.steps), *cuts})):
            positions = sorted({*np.linspace(first, last, 7).tolist(), *range(int(first) + 1, int(np.ceil(last)))})
            points = [point_at(path, each) for each in positions]
            if (
                self.room(points[len(points) // 2]).min() >= 0
                and least_period(self.orbit(points[len(points) // 2]), self.scale) == period
            ):
                stalled = [each for each in path.stalls if any(np.allclose(each, points[end]) for end in (0, -1))]
                self.branches.append(self.branch(points, birth, stalled))

    def tests(self, point: Array) -> Array:
        """Return functions that change sign where a multiplier passes -1 or 1, or a pair the circle, or at an edge."""
        values = self.multipliers(point)
        pairs = np.outer(values, values)[np.triu_indices(len(values), 1)]
        products = [
            np.prod((each - shift) / (1 + np.abs(each))).real for each, shift in ((values, -1), (values, 1), (pairs, 1))
        ]
        return np.r_[products, self.room(point)]

    def special(self, point: Array, turning: bool) -> SpecialPoint | None:
        orbit, values = self.orbit(point), self.multipliers(point)
        if min(np.abs(each).max() for each in self.gaps(point)) < 2 * _FIRST_GAP:
            return None  # it is the flip at which the orbit is born
        found = SpecialPoint(
            BifurcationKind.CYCLE_FOLD,
            (float(point[-1]),),
            tuple(orbit[orbit[:, 0].argmax()].tolist()),
            True,
            period=len(orbit),
        )
        if turning:
            return found
        for each in crossings_of(values):
            found = replace(found, kind=each.kind, frequency=each.frequency)
            model = self.system.model.with_values({self.name: Fraction(found.values[0])})
            with suppress(NoValue, Unsure, np.linalg.LinAlgError):
                found = with_direction(LocalField(model, list(map(exact, found.state))), found, len(orbit))
            return found
        return replace(found, kind=BifurcationKind.CYCLE_BRANCH_POINT) if np.abs(values - 1).min() < _REPEATS else None

    def branch(self, points: list[Array], birth: Array | None, stalled: list[Array]) -> CycleBranch:
        stability = self.periodic.described(self.orbit(middle := points[len(points) // 2]), middle[-1:]).stability
        for end in (0, -1):
            if birth is not None and np.abs((points[end] - birth) / self.weights(birth)).max() < _LEAST_GAP:
                points[end] = birth
        cycles = [
            self.periodic.described(self.orbit(each), each[-1:]) for each in sorted(points, key=lambda each: each[-1])
        ]
        cycles = [
            each if each.stability == Stability.NONHYPERBOLIC else replace(each, stability=stability) for each in cycles
        ]
        note = "".join(f"It could not be followed past {self.name} = {number(each[-1], 6)}." for each in stalled[:1])
        return CycleBranch(tuple(cycles), bool(stalled), note)


def _is_same(first: SpecialPoint, second: SpecialPoint) -> bool:
    alike = (first.kind, first.period) == (second.kind, second.period)
    return alike and bool(np.allclose(first.values + first.state, second.values + second.state, rtol=_REPEATS, atol=0))
