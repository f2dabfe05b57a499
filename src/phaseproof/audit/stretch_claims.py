"""Claims that something holds over a whole stretch of a sweep."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import pairwise

from phaseproof.audit.digits import fits
from phaseproof.audit.equilibrium_claims import COUNTS, judge_equilibria
from phaseproof.audit.rulings import Ruling, undecided
from phaseproof.bifurcation.records import CycleDiagram, Diagram
from phaseproof.bifurcation.sampling import off_centre
from phaseproof.equilibria.census import find_equilibria
from phaseproof.model.system import build_system
from phaseproof.study.claims import Claim
from phaseproof.study.numbers import Printed
from phaseproof.study.schema import Sweep
from phaseproof.study.study import Model
from phaseproof.vocabulary import Completeness, Stability, Unsolvable, Verdict
from phaseproof.wording import listing, number


@dataclass(frozen=True)
class _Run:
    lower: float
    upper: float
    value: str


@dataclass(frozen=True)
class _Stretch:
    runs: list[_Run]
    stated: str
    parameter: str
    ends: tuple[float, ...]  # as meant

    @property
    def wrong(self) -> list[_Run]:
        return [run for run in self.runs if run.value != self.stated]

    @property
    def computed(self) -> str:
        return ", ".join(run.value for run in self.runs)

    @property
    def failings(self) -> str:
        return listing([f"{run.value} for {self.between(run.lower, run.upper)}" for run in self.wrong])

    def between(self, lower: float, upper: float) -> str:
        return f"{number(lower, 6)} < {self.parameter} < {number(upper, 6)}"

    def is_beyond(self, run: _Run) -> bool:
        """Whether it is only there because an end was rounded."""
        lower, upper = self.ends
        return lower < upper and (run.upper <= lower or run.lower >= upper)

    def reproduced(self, proved: bool) -> Ruling | None:
        caveat = "" if proved else " The sweep is not proved complete."
        if not self.wrong:
            return Ruling(Verdict.REPRODUCED, self.stated, f"It holds over the whole stretch.{caveat}")
        if len(self.wrong) < len(self.runs) and all(map(self.is_beyond, self.wrong)):
            held = self.between(max(self.ends[0], self.runs[0].lower), min(self.ends[1], self.runs[-1].upper))
            return Ruling(Verdict.REPRODUCED, self.stated, f"It holds for {held}, which the printed ends fit.{caveat}")
        return None


def _stretch(
    claim: Claim, stated: str, parameter: str, cuts: set[float], value: Callable[[float, float], str], close: Fraction
) -> _Stretch:
    ends = tuple(_end_meant(end, cuts, close) for end in claim.between or ())
    return _Stretch(
        list(_runs([float(end.value) for end in claim.between or ()], cuts, value)), stated, parameter, ends
    )


def judge_stretch(
    claim: Claim, quantity: str, model: Model, parameter: str, diagram: Diagram, close: Fraction
) -> Ruling:
    """The branches say where the claim seems to fail. It is contradicted only if solving there confirms that."""
    stated = "present" if quantity == "equilibrium" else str(getattr(claim, quantity))
    value = partial(_value_along, claim, quantity, diagram, close)
    stretch = _stretch(claim, stated, parameter, _cuts(diagram), value, close)
    if ruling := stretch.reproduced(diagram.completeness == Completeness.PROVED):
        return ruling
    checks = [_solved_within(run, claim, quantity, model, parameter, close) for run in stretch.wrong]
    if any(check.verdict == Verdict.CONTRADICTED for check in checks):
        return Ruling(Verdict.CONTRADICTED, stretch.computed, f"Computed: {stretch.failings}.")
    doubt = f"The branches give {stretch.failings}, which is not conclusive. {checks[0].explanation}"
    return Ruling(Verdict.UNDECIDED, stretch.computed, doubt)


def judge_global_stretch(
    claim: Claim, quantity: str, parameter: str, diagram: Diagram, cycles: CycleDiagram, close: Fraction
) -> Ruling:
    """A count of attractors or cycles. The branches show some that exist, and cannot show that no more do."""
    spans = [(b.cycles[0].values[0], b.cycles[-1].values[0], b.typical.stability) for b in cycles.branches]
    spans = [span for span in spans if quantity == "cycles" or span[2] == Stability.STABLE]
    if quantity == "attractors":
        stable = [b for b in diagram.branches if b.typical.feasible and b.typical.stability == Stability.STABLE]
        spans += [(branch.lower, branch.upper, Stability.STABLE) for branch in stable]

    def count(left: float, right: float) -> str:
        return str(sum(lower < (left + right) / 2 < upper for lower, upper, _ in spans))

    stated = getattr(claim, quantity)
    stretch = _stretch(claim, str(stated), parameter, {end for span in spans for end in span[:2]}, count, close)
    proved = cycles.completeness == diagram.completeness == Completeness.PROVED
    if ruling := stretch.reproduced(proved):
        return ruling
    # An attractor need not be on a stable branch: it may be non-hyperbolic, or lie on a switch.
    if (proved and quantity != "attractors") or any(
        int(run.value) > stated and not stretch.is_beyond(run) for run in stretch.wrong
    ):
        return Ruling(Verdict.CONTRADICTED, stretch.computed, f"Found: {stretch.failings}.")
    doubt = f"Found: {stretch.failings}. The search is no proof that there is no other."
    return Ruling(Verdict.UNDECIDED, stretch.computed, doubt)


def where_it_holds(claim: Claim, quantity: str, sweep: Sweep, diagram: Diagram) -> str:
    """For a count that is wrong in a scenario which lies within a sweep."""
    ((parameter, extent),) = sweep.over.items()
    runs = list(_runs(extent.floats, _cuts(diagram), partial(_value_along, claim, quantity, diagram, Fraction(0))))
    stretch = _Stretch(runs, str(getattr(claim, quantity)), parameter, extent.floats)
    right = [stretch.between(run.lower, run.upper) for run in runs if run not in stretch.wrong]
    return f"Within the sweep, the printed count holds for {listing(right)}." if right and diagram.branches else ""


def _solved_within(run: _Run, claim: Claim, quantity: str, model: Model, parameter: str, close: Fraction) -> Ruling:
    there = model.with_values({parameter: Fraction(off_centre(run.lower, run.upper))})
    try:
        return judge_equilibria(claim, quantity, there, find_equilibria(build_system(there)), close)
    except Unsolvable as reason:
        return undecided(str(reason))


def _cuts(diagram: Diagram) -> set[float]:
    return {end for branch in diagram.branches for end in (branch.lower, branch.upper)}


def _end_meant(printed: Printed, cuts: set[float], close: Fraction) -> float:
    """The end of a stretch is often a special point, rounded or truncated."""
    fitting = [cut for cut in cuts if fits([printed], [cut], close)]
    return min(fitting, key=lambda cut: abs(cut - printed.value), default=float(printed.value))


def _runs(ends: Sequence[float], cuts: set[float], value_along: Callable[[float, float], str]) -> Iterator[_Run]:
    (lower, upper), run = ends, None
    for left, right in pairwise(sorted({lower, upper, *(cut for cut in cuts if lower < cut < upper)})):
        if right - left > 1e-12 * (upper - lower):
            value = value_along(left, right)
            if run and run.value != value:
                yield run
            run = _Run(run.lower if run and run.value == value else left, right, value)
    yield from [run] if run else []


def _value_along(claim: Claim, quantity: str, diagram: Diagram, close: Fraction, left: float, right: float) -> str:
    branches = [branch for branch in diagram.branches if branch.lower < (left + right) / 2 < branch.upper]
    if quantity in COUNTS:
        feasible = [branch.typical.stability for branch in branches if branch.typical.feasible]
        if quantity == "stable_equilibria" and Stability.NONHYPERBOLIC in feasible:
            return Stability.NONHYPERBOLIC
        return str(len(feasible) if quantity == "equilibria" else feasible.count(Stability.STABLE))
    for branch in branches:
        samples = [sample for sample in branch.samples if left <= sample.value <= right] or branch.samples
        if all(fits(claim.equilibrium or (), sample.state, close) for sample in samples):
            return "present" if quantity == "equilibrium" else branch.typical.stability
    return "absent"
