"""Claims that something holds over a whole stretch of a sweep."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from phaseproof.audit.digits import fits
from phaseproof.audit.equilibrium_claims import COUNTS, judge_equilibria
from phaseproof.audit.rulings import Ruling, undecided
from phaseproof.bifurcation.records import Branch, Diagram
from phaseproof.bifurcation.sampling import off_centre
from phaseproof.equilibria.census import find_equilibria
from phaseproof.model.system import build_system
from phaseproof.study.claims import Claim
from phaseproof.study.numbers import Printed
from phaseproof.study.study import Model
from phaseproof.vocabulary import Completeness, Stability, Unsolvable, Verdict
from phaseproof.wording import listing, number


@dataclass(frozen=True)
class _Run:
    lower: float
    upper: float
    value: str


def judge_stretch(
    claim: Claim, quantity: str, model: Model, parameter: str, diagram: Diagram, close: Fraction
) -> Ruling:
    """The branches say where the claim seems to fail. It is contradicted only if solving there confirms that."""
    stated = "present" if quantity == "equilibrium" else str(getattr(claim, quantity))
    runs = list(_runs(claim, quantity, diagram, close))
    lower, upper = (_end_meant(end, diagram, close) for end in claim.between or ())
    wrong = [run for run in runs if run.value != stated]
    caveat = "" if diagram.completeness == Completeness.PROVED else " The sweep is not proved complete."
    if not wrong:
        return Ruling(Verdict.REPRODUCED, stated, f"It holds over the whole stretch.{caveat}")
    if len(wrong) < len(runs) and lower < upper and all(run.upper <= lower or run.lower >= upper for run in wrong):
        held = f"{number(max(lower, runs[0].lower), 6)} < {parameter} < {number(min(upper, runs[-1].upper), 6)}"
        return Ruling(Verdict.REPRODUCED, stated, f"It holds for {held}, which the printed ends fit.{caveat}")
    computed = ", ".join(run.value for run in runs)
    reason = listing(
        [f"{run.value} for {number(run.lower, 6)} < {parameter} < {number(run.upper, 6)}" for run in wrong]
    )
    checks = [_solved_within(run, claim, quantity, model, parameter, close) for run in wrong]
    if any(check.verdict == Verdict.CONTRADICTED for check in checks):
        return Ruling(Verdict.CONTRADICTED, computed, f"Computed: {reason}.")
    return Ruling(
        Verdict.UNDECIDED, computed, f"The branches give {reason}, which is not conclusive. {checks[0].explanation}"
    )


def _solved_within(run: _Run, claim: Claim, quantity: str, model: Model, parameter: str, close: Fraction) -> Ruling:
    there = model.with_values({parameter: Fraction(off_centre(run.lower, run.upper))})
    try:
        return judge_equilibria(claim, quantity, there, find_equilibria(build_system(there)), close)
    except Unsolvable as reason:
        return undecided(str(reason))


def _cuts(diagram: Diagram) -> set[float]:
    return {end for branch in diagram.branches for end in (branch.lower, branch.upper)}


def _end_meant(printed: Printed, diagram: Diagram, close: Fraction) -> float:
    """The end of a stretch is often a special point, rounded or truncated."""
    fitting = [cut for cut in _cuts(diagram) if fits([printed], [cut], close)]
    return min(fitting, key=lambda cut: abs(cut - printed.value), default=float(printed.value))


def _runs(claim: Claim, quantity: str, diagram: Diagram, close: Fraction) -> Iterator[_Run]:
    lower, upper = (float(end.value) for end in claim.between or ())
    run = None
    for left, right in pairwise(sorted({lower, upper, *(cut for cut in _cuts(diagram) if lower < cut < upper)})):
        if right - left > 1e-12 * (upper - lower):
            branches = [branch for branch in diagram.branches if branch.lower < (left + right) / 2 < branch.upper]
            value = _value_along(claim, quantity, branches, left, right, close)
            if run and run.value != value:
                yield run
            run = _Run(run.lower if run and run.value == value else left, right, value)
    yield from [run] if run else []


def _value_along(
    claim: Claim, quantity: str, branches: list[Branch], left: float, right: float, close: Fraction
) -> str:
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
