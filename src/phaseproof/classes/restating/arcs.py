"""An arc joins the samples of a branch into a smooth curve, along which the zeros of test functions are sought."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from phaseproof.bifurcation.continuation.arclength import Problem, Step
from phaseproof.bifurcation.continuation.faces import face_through
from phaseproof.bifurcation.records import Branch
from phaseproof.model.evaluation import Array
from phaseproof.model.screens import NEGLIGIBLE
from phaseproof.model.system import System

_CLEAR_OF_AN_END = 1e-4  # of a step: at the end itself, another test vanishes
_CURVED, _STRAIGHT = 0.25, 0.05  # a test's bend over an interval, relative to its least size, or to its change of sign
_SHORTEST = 1e-9  # of a step
_MOST_EVALUATIONS = 6000
_LOCATED = 1e-14  # of a step


class Arc:
    """A position is the index of a sample, plus a share of the way to the next. A point ends with the parameter."""

    def __init__(self, system: System, branch: Branch, floors: Array) -> None:
        self.points = np.array([(*each.state, each.value) for each in branch.samples])
        self.face = face = face_through(system, self.points[len(self.points) // 2].tolist())
        self.problem = Problem(face.linearise, lambda point: np.abs(point) + floors[face.kept], lambda _: True)
        self.last, self.exhausted = len(self.points) - 1, False

    def at(self, position: float) -> Array:
        """Return a point by Newton's method across the chord. Where that fails, as at a branch point, the chord's."""
        if position == (index := int(position)):
            return self.points[index]
        first, last = self.points[index : index + 2]
        chord = first + (position - index) * (last - first)
        if np.array_equal(first[:-1], last[:-1]):
            return chord
        with np.errstate(all="ignore"):
            step = Step(self.problem, first[self.face.kept], last[self.face.kept])
            found = step.corrected(2 * (position - index) - 1)
        return chord if found is None else self.face.whole(found)

    def position_of(self, value: float) -> float:
        """Return the position at which the parameter has a value strictly between those at the ends."""
        index = int(np.searchsorted(self.points[:, -1], value, "right")) - 1
        return float(brentq(lambda position: self.at(position)[-1] - value, index, index + 1, xtol=_LOCATED))

    def zeros(self, tests: Callable[[Array], Array]) -> list[float]:
        """Return the positions at which any of the tests changes sign.

        An interval is halved until each test is nearly straight on it, for its distance from zero. So a test that
        only just rises above zero, and falls again, is seen by its bend.
        """
        values = cache(lambda position: tests(self.at(position)))

        def within(left: float, right: float) -> Iterator[float]:
            middle = (left + right) / 2
            rows = [values(each) for each in (left, middle, right)]
            first, inner, last = table = np.array([row[: min(map(len, rows))] for row in rows])
            bend, crosses = np.abs(inner - (first + last) / 2), first * last < 0
            allowed = np.where(crosses, _STRAIGHT * np.abs(last - first), _CURVED * np.abs(table).min(axis=0))
            self.exhausted |= values.cache_info().currsize > _MOST_EVALUATIONS
            if (bend > allowed + NEGLIGIBLE).any() and right - left > _SHORTEST and not self.exhausted:
                yield from within(left, middle)
                yield from within(middle, right)
                return
            for index in np.flatnonzero(crosses & (np.abs(last - first) > NEGLIGIBLE)):
                yield float(
                    brentq(
                        lambda at, index=index: np.append(values(at), [-1] * index)[index], left, right, xtol=_LOCATED
                    )
                )

        # The stops avoid the samples, whose round values may be critical ones.
        stops = [_CLEAR_OF_AN_END, *(np.arange(self.last) + 0.4142).tolist(), self.last - _CLEAR_OF_AN_END]
        return sorted(zero for left, right in pairwise(stops) for zero in within(left, right))
