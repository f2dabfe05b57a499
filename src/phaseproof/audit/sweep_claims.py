"""Claims about a sweep: its special points, and what holds over a stretch of it."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from phaseproof.audit.digits import match_number, match_vector, nearest
from phaseproof.audit.rulings import Ruling, undecided
from phaseproof.bifurcation.records import Branch, Diagram, Sample, SpecialPoint
from phaseproof.study.claims import Claim
from phaseproof.study.numbers import Printed
from phaseproof.study.schema import Sweep
from phaseproof.vocabulary import BifurcationKind, Completeness, Stability, Verdict
from phaseproof.wording import listing, number, point

# Papers use the two pairs of words alike for a transcritical point or a pitchfork.
_SAME = {"forward": "supercritical", "backward": "subcritical"}


def judge_sweep(claim: Claim, quantity: str, sweep: Sweep, diagram: Diagram, close: Fraction) -> Ruling:
    if diagram.completeness == Completeness.FAILED:
        return undecided(f"The sweep could not be computed. {diagram.note}")
    if claim.between:
        return _along(claim, quantity, next(iter(sweep.over)), diagram, close)
    found = special_point_meant(claim, diagram, close)
    fits = found and (not claim.at or match_vector(claim.at, found.values, close).verdict != Verdict.CONTRADICTED)
    ranges = zip(claim.at or (), sweep.over.values(), strict=False)
    if not fits and any(not extent.lower <= value.value <= extent.upper for value, extent in ranges):
        return undecided("The published value lies outside the sweep's range.")
    if found is None:
        absent = f"No {BifurcationKind(str(claim.bifurcation)).in_words} point was found in the sweep's range."
        proved = diagram.completeness == Completeness.PROVED
        return (
            Ruling(Verdict.CONTRADICTED, "none", absent) if proved and quantity == "bifurcation" else undecided(absent)
        )
    where = f"At {listing([f'{name} = {number(v)}' for name, v in zip(sweep.over, found.values, strict=True)])}"
    where += "." if found.feasible else ", outside the domain."
    if quantity == "bifurcation":
        other = "" if found.kind == claim.bifurcation else f"The printed value fits a {found.kind.in_words} point. "
        return Ruling.on_truth(not other, found.kind, f"{other}{where} {found.note}".strip())
    if quantity in ("at", "state"):
        values = found.values if quantity == "at" else found.state
        return Ruling.on_digits(match_vector(getattr(claim, quantity), values, close), point(values, 10))
    if quantity == "criticality":
        return _criticality(str(claim.criticality), found, where)
    return _coefficient(claim, quantity, found, close)


def special_point_meant(claim: Claim, diagram: Diagram, close: Fraction) -> SpecialPoint | None:
    """One that the printed value fits, of the stated kind if possible. Else the nearest of that kind."""

    def fits(each: SpecialPoint) -> bool:
        return bool(claim.at) and match_vector(claim.at or (), each.values, close).verdict != Verdict.CONTRADICTED

    alike = [each for each in diagram.points if each.kind == claim.bifurcation]
    pool = list(filter(fits, alike)) or list(filter(fits, diagram.points)) or alike
    if claim.state and pool:
        return pool[
            nearest((*(claim.at or ()), *claim.state), [p.values * bool(claim.at) + p.state for p in pool], close)
        ]
    pool = [each for each in pool if each.feasible] or pool
    pool.sort(key=lambda each: each.criticality != claim.criticality)
    if claim.at and pool:
        return pool[nearest(claim.at, [each.values for each in pool], close)]
    return pool[0] if pool else None


def _criticality(stated: str, found: SpecialPoint, where: str) -> Ruling:
    if found.criticality is None:
        return undecided(found.note or f"This {found.kind.in_words} point has no criticality.")
    reasons = {
        "forward": "The branch that enters the domain exists where the one on the edge has lost stability.",
        "backward": "The branch that enters the domain is unstable, and exists before the one on the edge gives way.",
    }
    reason = reasons.get(found.criticality, "")
    if found.lyapunov:
        reason = f"The first Lyapunov coefficient is {number(found.lyapunov, 6)}."
    holds = _SAME.get(stated, stated) == _SAME.get(found.criticality, found.criticality)
    return Ruling.on_truth(holds, found.criticality, f"{where} {reason}".strip())


def _coefficient(claim: Claim, quantity: str, found: SpecialPoint, close: Fraction) -> Ruling:
    options = {"": found.frequency}
    if quantity == "lyapunov":
        options = {
            "MatCont's convention, Re c₁": found.lyapunov,
            "Kuznetsov's convention, Re c₁/ω": found.lyapunov_kuznetsov,
        }
    values = {name: value for name, value in options.items() if value is not None}
    if not values:
        return undecided(f"The point found is a {found.kind} point, not a Hopf point.")
    matches = {name: match_number(getattr(claim, quantity), value, close) for name, value in values.items()}
    best = min(matches, key=lambda name: matches[name].rank)
    remark = f"This is in {best}." if best else ""
    return Ruling.on_digits(matches[best], number(values[best]), remark)


def _cuts(diagram: Diagram) -> set[float]:
    return {end.value for branch in diagram.branches for end in (branch[0], branch[-1])}


def _end_meant(printed: Printed, diagram: Diagram, close: Fraction) -> float:
    """The end of a stretch is often a special point, rounded or truncated."""
    fitting = [cut for cut in _cuts(diagram) if match_number(printed, cut, close).verdict != Verdict.CONTRADICTED]
    return min(fitting, key=lambda cut: abs(cut - printed.value), default=float(printed.value))


def _stretches(lower: float, upper: float, diagram: Diagram) -> Iterator[tuple[float, float, list[Branch]]]:
    """Each part on which nothing changes, with the branches that span it."""
    for left, right in pairwise(sorted({lower, upper, *(cut for cut in _cuts(diagram) if lower < cut < upper)})):
        if right - left > 1e-9 * max(abs(left), abs(right)):
            yield left, right, [b for b in diagram.branches if b[0].value < (left + right) / 2 < b[-1].value]


def _typical(branch: Branch) -> Sample:
    return branch[len(branch) // 2]


def _along(claim: Claim, quantity: str, parameter: str, diagram: Diagram, close: Fraction) -> Ruling:
    stated = "present" if quantity == "equilibrium" else str(getattr(claim, quantity))
    runs: list[tuple[float, float, str]] = []
    first, last = claim.between or ()
    for left, right, branches in _stretches(float(first.value), float(last.value), diagram):
        value = _value_along(claim, quantity, branches, left, right, close)
        runs.append((runs.pop()[0] if runs and runs[-1][2] == value else left, right, value))
    wrong = [run for run in runs if run[2] != stated]
    if not wrong:
        return Ruling(Verdict.REPRODUCED, stated, "It holds over the whole stretch.")
    lower, upper = (_end_meant(end, diagram, close) for end in (first, last))
    if len(wrong) < len(runs) and lower < upper and all(b <= lower or a >= upper for a, b, _ in wrong):
        stretch = f"{number(max(lower, runs[0][0]), 6)} < {parameter} < {number(min(upper, runs[-1][1]), 6)}"
        return Ruling(
            Verdict.REPRODUCED, stated, f"It holds for {stretch}. The printed ends fit these, but are not exact."
        )
    reason = listing([f"{value} for {number(a, 6)} < {parameter} < {number(b, 6)}" for a, b, value in wrong])
    sure = diagram.completeness == Completeness.PROVED and any(run[2] != Stability.NONHYPERBOLIC for run in wrong)
    return Ruling.on_truth(False if sure else None, ", ".join(run[2] for run in runs), f"Computed: {reason}.")


def _value_along(
    claim: Claim, quantity: str, branches: list[Branch], left: float, right: float, close: Fraction
) -> str:
    if quantity in ("equilibria", "stable_equilibria"):
        feasible = [_typical(branch).stability for branch in branches if _typical(branch).feasible]
        if quantity == "stable_equilibria" and Stability.NONHYPERBOLIC in feasible:
            return Stability.NONHYPERBOLIC
        return str(len(feasible) if quantity == "equilibria" else feasible.count(Stability.STABLE))
    for branch in branches:
        samples = [sample for sample in branch if left <= sample.value <= right] or branch
        if all(match_vector(claim.equilibrium or (), s.state, close).verdict != Verdict.CONTRADICTED for s in samples):
            return "present" if quantity == "equilibrium" else _typical(branch).stability
    return "absent"
