"""Compare computed numbers with printed ones, by the digits that were printed."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import permutations

from phaseproof.study.numbers import Printed, PrintedComplex
from phaseproof.vocabulary import Verdict

_TRUSTED = Fraction(1, 10**12)  # computed values are good to this, so later printed digits are not judged


@dataclass(frozen=True)
class Match:
    verdict: Verdict
    ways: frozenset[str] = frozenset()  # how the reproduced components were: exact, rounded or truncated
    error: float = 0.0  # the largest relative error among the others
    pairs: tuple[tuple[Printed, float], ...] = ()  # each printed number, with the one that it was compared with

    @property
    def rank(self) -> tuple[int, float]:
        return self.verdict.severity, self.error

    @property
    def explanation(self) -> str:
        if self.verdict != Verdict.REPRODUCED:
            return f"The printed value is off by {_percentage(self.error)}."
        ways = self.ways - {"exact"}
        if len(ways) == 2:
            return "The printed digits are the computed ones, some rounded and some truncated."
        return f"The printed digits are the computed ones, {min(ways)}." if ways else "Exact."


def _percentage(error: float) -> str:
    return f"{100 * error:.2g} %" if error < 0.995 else "100 % or more"


def match_number(printed: Printed, computed: float, close: Fraction) -> Match:
    return replace(_compared(printed, computed, close), pairs=((printed, computed),))


def _compared(printed: Printed, computed: float, close: Fraction) -> Match:
    if not math.isfinite(computed):
        return Match(Verdict.CONTRADICTED, error=math.inf)
    value = Fraction(f"{computed:.14e}")  # so that 0.3, which is 0.29999... in binary, does not truncate to 0.29
    gap = abs(value - printed.value)
    if gap <= _TRUSTED * abs(value):
        return Match(Verdict.REPRODUCED, frozenset({"exact"}))
    if 2 * gap <= printed.unit:
        return Match(Verdict.REPRODUCED, frozenset({"rounded"}))
    if value * printed.value >= 0 and 0 < abs(value) - abs(printed.value) < printed.unit:
        return Match(Verdict.REPRODUCED, frozenset({"truncated"}))
    verdict = Verdict.CLOSE if gap <= close * abs(value) else Verdict.CONTRADICTED
    return Match(verdict, error=float(gap / (abs(value) or gap)))


def worst(matches: Iterable[Match]) -> Match:
    found = list(matches)
    ways = frozenset().union(*(match.ways for match in found))
    verdict, pairs = max(found, key=lambda match: match.rank).verdict, sum((match.pairs for match in found), ())
    return Match(verdict, ways, max(match.error for match in found), pairs)


def match_vector(printed: Sequence[Printed], computed: Sequence[float], close: Fraction) -> Match:
    return worst(match_number(each, value, close) for each, value in zip(printed, computed, strict=True))


def fits(printed: Sequence[Printed], computed: Sequence[float], close: Fraction) -> bool:
    return match_vector(printed, computed, close).verdict != Verdict.CONTRADICTED


def pair_eigenvalues(
    printed: Sequence[PrintedComplex], computed: Sequence[complex], close: Fraction
) -> tuple[Match, tuple[complex, ...]]:
    """In whichever order fits best. Fewer may be printed than there are."""
    table = [[match_vector((p.real, p.imaginary), (c.real, c.imag), close) for c in computed] for p in printed]

    def matches(order: tuple[int, ...]) -> list[Match]:
        return [row[index] for row, index in zip(table, order, strict=True)]

    def gap(match: Match) -> float:
        return math.hypot(*(float(each.value) - value for each, value in match.pairs))

    best = min(
        permutations(range(len(computed)), len(printed)),
        key=lambda order: (
            sorted((m.verdict.severity for m in matches(order)), reverse=True),
            sum(map(gap, matches(order))),
        ),
    )
    return worst(matches(best)), tuple(computed[index] for index in best)


def distance(printed: Sequence[Printed], computed: Sequence[float], scales: Sequence[float]) -> float:
    return math.hypot(*((float(p.value) - c) / (s or 1) for p, c, s in zip(printed, computed, scales, strict=True)))


def nearest(printed: Sequence[Printed], points: Sequence[Sequence[float]], close: Fraction) -> int:
    """The index of a point that the digits fit, or else of the nearest, with each axis scaled to the points."""
    scales = [max(abs(float(p.value)), *(abs(point[axis]) for point in points)) for axis, p in enumerate(printed)]

    def key(index: int) -> tuple[int, float]:
        return match_vector(printed, points[index], close).verdict.severity, distance(printed, points[index], scales)

    return min(range(len(points)), key=key)
