"""This module finds the branches of cycles in one parameter, and their special points, by search and not by proof."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import pairwise

import numpy as np

from phaseproof.bifurcation.cycles.curves import CycleCurve, arcs_of, continue_from, critical
from phaseproof.bifurcation.cycles.endings import Endings
from phaseproof.bifurcation.cycles.seeds import (
    both_ways,
    cycle_at_hopf,
    cycles_at,
    equilibria_on,
    leaving_doubling,
    leaving_hopf,
)
from phaseproof.bifurcation.cycles.steps import ContinuationPoint, parameter_scale
from phaseproof.bifurcation.records import CycleDiagram, SpecialPoint
from phaseproof.bifurcation.sampling import off_centre, spread
from phaseproof.equilibria.finding import Solver
from phaseproof.equilibria.records import EquilibriumSet
from phaseproof.flow.cycles.refinement import LimitCycle, describe
from phaseproof.flow.cycles.shooting import Orbit
from phaseproof.flow.integration.flow import Flow
from phaseproof.flow.records import Cycle
from phaseproof.model.evaluation import Array
from phaseproof.progress import report_progress
from phaseproof.vocabulary import BifurcationKind, Completeness, Unsolvable
from phaseproof.wording import number

MAX_CURVES, MAX_PROBES = 6, 48  # besides the curves from Hopf points
MAX_DOUBLINGS = 2
_FIRST_PROBES = 13
_LEAST_GAP = 1e-6  # relative to the range: a narrower gap between special points gets no probe
_SAME_DOUBLING_VALUE = 0.1  # in units of `parameter_scale`: a branch that ended this near to a doubling is its branch
_SAME_DOUBLING_PERIOD = 0.02  # provided that the periods agree to this share
_SAME_POINT = 1e-7  # relative, in the parameter and the period


def cycle_diagram(flow: Flow, points: Sequence[SpecialPoint], branches: Sequence[Array] = ()) -> CycleDiagram:
    """Return the branches of cycles of a flow with one free parameter, given the special points of its equilibria.

    Cycles are followed by pseudo-arclength continuation with multiple shooting. Branches start at Hopf points, at
    period doublings, and at the cycles that are found at sampled values of the parameter. The equilibria there come
    from `branches`, if those are given.
    """
    if flow.system.size == 1:
        return CycleDiagram((), (), Completeness.PROVED, "With one variable there is no cycle.")
    search = _Search(flow, [point for point in points if point.feasible], branches)
    search.from_hopf_points()
    search.probe([off_centre(a, b) for a, b in pairwise(spread(search.extent, _FIRST_PROBES))])
    while search.follow_seeds() and (values := list(search.further_probes())[: MAX_PROBES - len(search.probed)]):
        search.probe(values)
    note = (
        f"Branches were followed from every Hopf point. {'Cycles' if flow.system.size == 2 else 'Attracting cycles'} "
        f"were also sought at {len(search.probed)} values of {search.name}, and a branch that lies wholly between "
        "two of these could be missed."
    )
    found = tuple(sorted(search.found, key=lambda point: point.values))
    return CycleDiagram(
        tuple(arc for curve in search.followed for arc in arcs_of(*curve)),
        found,
        Completeness.SEARCHED,
        " ".join([note, *search.cautions]),
    )


def special_cycles(
    flow: Flow, hopf_points: Sequence[SpecialPoint], cycles: Sequence[Orbit]
) -> Iterator[tuple[SpecialPoint, Orbit]]:
    """Yield the special points on the branches from some Hopf points and through some cycles, each with its orbit.

    For a loop, that is the last cycle before it. No other branch is sought, except the doubled ones.
    """
    search = _Search(flow, hopf_points)
    search.from_hopf_points()
    search.seeds += [_Seed(describe(each)) for each in cycles]
    search.follow_seeds()
    for half_branch in search.half_branches:
        yield from ((point, found.orbit) for found, point in half_branch.events.items())
        if half_branch.ending.point and half_branch.ending.point.period:
            yield half_branch.ending.point, half_branch.cycles[-1].orbit


@dataclass(frozen=True)
class _Seed:
    """A seed is a cycle from which a branch may still have to be followed."""

    found: LimitCycle
    doubling: SpecialPoint | None = None  # if the cycle's double is what is to be followed
    doublings: int = 0  # how many lie between it and a cycle found otherwise

    @property
    def period(self) -> float:
        return self.found.cycle.period * (2 if self.doubling else 1)


class _Search:
    """A search holds the branches that have been followed so far, and the seeds that are waiting."""

    def __init__(self, flow: Flow, points: Sequence[SpecialPoint], branches: Sequence[Array] = ()) -> None:
        self.branches = branches
        ((self.name, self.extent),) = flow.system.free.items()
        self.flow, self.points, self.equilibria_at = flow, points, cache(self._equilibria_at)
        self.endings = Endings(self.name, float(self.extent.upper - self.extent.lower), points, self.equilibria_at)
        self.seeds: list[_Seed] = []
        self.half_branches: list[CycleCurve] = []
        self.followed: list[tuple[Sequence[CycleCurve], Cycle | None]] = []  # as `arcs_of` takes them
        self.found: list[SpecialPoint] = []
        self.probed: list[float] = []
        self.cautions: dict[str, None] = {}
        self.curves, self.solve, self.probe_cautioned = 0, Solver(), False

    def caution(self, text: str) -> None:
        self.cautions[text] = None

    def _equilibria_at(self, value: float) -> EquilibriumSet:
        try:
            return self.solve(self.flow.system.at({self.name: Fraction(f"{value:.15g}")}))
        except Unsolvable as reason:
            self.caution(f"At some values the equilibria were not found. {reason}")
            return EquilibriumSet((), (), Completeness.FAILED)

    def from_hopf_points(self) -> None:
        for hopf in self.points:
            if hopf.kind == BifurcationKind.HOPF and all(
                half_branch.ending.point != hopf for half_branch in self.half_branches
            ):
                self.leave(leaving_hopf(self.flow, hopf), hopf, cycle_at_hopf(self.flow, hopf), 0)

    def probe(self, values: Sequence[float]) -> None:
        self.probed += values
        for value in values:
            report_progress(f"{len(self.followed)} branches so far, seeking more at {self.name} = {number(value, 4)}")
            flow = self.flow.at(value)
            cycles, cautions = cycles_at(
                flow, equilibria_on(flow, self.branches) if self.branches else self.equilibria_at(value)
            )
            self.seeds += map(_Seed, cycles)
            if cautions and not self.probe_cautioned:
                self.probe_cautioned = True
                self.caution(f"At {self.name} = {number(value, 6)}, and perhaps elsewhere: {cautions[0]}")

    def further_probes(self) -> Iterator[float]:
        """Yield a value between each two neighbouring special points that have no probe between them."""
        values = [p.values[0] for p in (*self.points, *self.found) if p.kind != BifurcationKind.PERIOD_DOUBLING]
        for left, right in pairwise(sorted({*self.extent.floats, *values})):
            if right - left > _LEAST_GAP * self.endings.width and not any(
                left < value < right for value in self.probed
            ):
                yield off_centre(left, right)

    def follow_seeds(self) -> bool:
        """Follow the branch of each new seed, and return False if the budget of curves ran out.

        The shortest periods come first, since chaos holds countless cycles.
        """
        while self.seeds:
            self.seeds.remove(seed := min(self.seeds, key=lambda each: each.period))
            if self.is_known(seed):
                continue
            if seed.doublings > MAX_DOUBLINGS:
                self.caution(f"A cascade of period doublings is followed through its first {MAX_DOUBLINGS} only.")
                continue
            if self.curves == MAX_CURVES:
                self.caution(f"Further branches, with periods from {number(seed.period, 4)} up, were not followed.")
                return False
            self.curves += 1
            if seed.doubling:
                self.leave(leaving_doubling(seed.found.orbit), seed.doubling, _twice(seed.found.cycle), seed.doublings)
            else:
                self.both_ways(seed.found.orbit)
        return True

    def is_known(self, seed: _Seed) -> bool:
        """Return whether the branch that a seed would start has been followed already."""
        if not seed.doubling:
            return any(half_branch.passes(seed.found) for half_branch in self.half_branches)
        value, parameter_step = seed.found.cycle.values[0], parameter_scale(seed.found.orbit)
        arrived = (half_branch.cycles[-1].cycle for half_branch in self.half_branches if half_branch.ending.parent)
        return any(
            abs(c.values[0] - value) < _SAME_DOUBLING_VALUE * parameter_step
            and abs(c.period / seed.period - 1) < _SAME_DOUBLING_PERIOD
            for c in arrived
        )

    def leave(
        self, continuation_point: ContinuationPoint | None, point: SpecialPoint, first: Cycle, doublings: int
    ) -> None:
        if continuation_point is None:
            where = f"{self.name} = {number(point.values[0], 7)}"
            self.caution(f"No branch could be started at the {point.kind.in_words} point at {where}.")
        elif self.extent.lower <= continuation_point.value <= self.extent.upper:
            self.record([continue_from(continuation_point, self.endings, self.half_branches)], first, doublings)

    def both_ways(self, orbit: Orbit) -> None:
        orbit = replace(orbit, flow=replace(self.flow, signs=orbit.flow.signs, values=orbit.flow.values))
        half_branches: list[CycleCurve] = []
        for continuation_point in both_ways(orbit):
            if continuation_point is None:
                self.caution(f"A cycle at {self.name} = {number(orbit.flow.values[0], 7)} could not be followed.")
                return
            if not any(half_branch.closed for half_branch in half_branches):
                half_branches.append(continue_from(continuation_point, self.endings, self.half_branches))
        self.record(half_branches, None, 0)

    def record(self, half_branches: Sequence[CycleCurve], first: Cycle | None, doublings: int) -> None:
        self.half_branches += half_branches
        self.followed.append((half_branches, first))
        for half_branch in half_branches:
            loops = [half_branch.ending.point] if half_branch.ending.point and half_branch.ending.point.period else []
            for point in (*half_branch.events.values(), *loops):
                self.found += [] if any(_is_same(point, other) for other in self.found) else [point]
            self.seeds += [_Seed(describe(half_branch.ending.parent))] if half_branch.ending.parent else []
            self.seeds += [
                _Seed(found, point, doublings + 1)
                for found, point in half_branch.events.items()
                if point.kind == BifurcationKind.PERIOD_DOUBLING
            ]


def _twice(cycle: Cycle) -> Cycle:
    """Return a cycle at its period doubling as traversed twice, with its multipliers squared."""
    logs = tuple(complex(2 * log.real, np.angle(np.exp(2j * log.imag))) for log in cycle.log_multipliers)
    return replace(critical(cycle), period=2 * cycle.period, log_multipliers=logs)


def _is_same(point: SpecialPoint, other: SpecialPoint) -> bool:
    """Return whether two special points agree in kind, parameter and period, so that mirror images count as one."""
    numbers = [[*each.values, each.period or 0] for each in (point, other)]
    return point.kind == other.kind and bool(np.allclose(numbers[0], numbers[1], rtol=_SAME_POINT, atol=0))
