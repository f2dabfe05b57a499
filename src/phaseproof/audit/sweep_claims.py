"""Claims about a sweep's special points."""

from fractions import Fraction

from phaseproof.audit.digits import fits, match_number, match_vector, nearest
from phaseproof.audit.rulings import Ruling, undecided
from phaseproof.bifurcation.records import Diagram, SpecialPoint
from phaseproof.study.claims import Claim
from phaseproof.study.schema import Sweep
from phaseproof.vocabulary import BifurcationKind, Completeness, Verdict
from phaseproof.wording import listing, number, point

# Papers use the two pairs of words alike for a transcritical point or a pitchfork.
_SAME = {"forward": "supercritical", "backward": "subcritical"}
_UNCLASSIFIED = (BifurcationKind.BORDER, BifurcationKind.DEGENERATE)


def judge_special_point(claim: Claim, quantity: str, sweep: Sweep, diagram: Diagram, close: Fraction) -> Ruling:
    found = special_point_meant(claim, diagram, close)
    located = found is not None and claim.at is not None and fits(claim.at, found.values, close)
    ranges = zip(claim.at or (), sweep.over.values(), strict=False)
    if not located and any(not extent.lower <= value.value <= extent.upper for value, extent in ranges):
        return undecided("The published value lies outside the sweep's range.")
    if found is None:
        absent = f"No {BifurcationKind(str(claim.bifurcation)).in_words} point was found in the sweep's range."
        ruling = Ruling(Verdict.CONTRADICTED, "none", absent) if quantity == "bifurcation" else undecided(absent)
    else:
        ruling = _at_point(claim, quantity, sweep, found, close)
    if ruling.verdict == Verdict.CONTRADICTED and not located and diagram.completeness != Completeness.PROVED:
        doubt = "But the sweep is not proved complete, and may have missed the point that is meant."
        return Ruling(Verdict.UNDECIDED, ruling.computed, f"{ruling.explanation} {doubt}")
    return ruling


def _at_point(claim: Claim, quantity: str, sweep: Sweep, found: SpecialPoint, close: Fraction) -> Ruling:
    where = f"At {listing([f'{name} = {number(v)}' for name, v in zip(sweep.over, found.values, strict=True)])}"
    where += "." if found.feasible else ", outside the domain."
    if quantity == "bifurcation":
        if found.kind == claim.bifurcation:
            return Ruling(Verdict.REPRODUCED, found.kind, f"{where} {found.note}".strip())
        reason = f"The point found is a {found.kind.in_words} point. {where} {found.note}".strip()
        return Ruling.on_truth(None if found.kind in _UNCLASSIFIED else False, found.kind, reason)
    if quantity in ("at", "state"):
        values = found.values if quantity == "at" else found.state
        return Ruling.on_digits(match_vector(getattr(claim, quantity), values, close), point(values, 10))
    if quantity == "criticality":
        return _criticality(str(claim.criticality), found, where)
    return _coefficient(claim, quantity, found, close)


def special_point_meant(claim: Claim, diagram: Diagram, close: Fraction) -> SpecialPoint | None:
    """One that the printed value fits, of the stated kind if possible. Else the nearest of that kind."""
    fitting = [each for each in diagram.points if claim.at and fits(claim.at, each.values, close)]
    alike = [each for each in diagram.points if each.kind == claim.bifurcation]
    unnamed = [each for each in diagram.points if each.kind in _UNCLASSIFIED and not claim.at]
    pool = [each for each in fitting if each in alike] or fitting or alike or unnamed
    if claim.state and pool:
        places = [each.values * bool(claim.at) + each.state for each in pool]
        return pool[nearest((*(claim.at or ()), *claim.state), places, close)]
    pool = [each for each in pool if each.feasible] or pool
    if fitting or not claim.at:  # any of these may be meant, so take the kindest reading
        pool = [each for each in pool if each.criticality == claim.criticality] or pool
    if claim.at and pool:
        return pool[nearest(claim.at, [each.values for each in pool], close)]
    return pool[0] if pool else None


def _criticality(stated: str, found: SpecialPoint, where: str) -> Ruling:
    if found.criticality is None:
        return undecided(found.note or f"This {found.kind.in_words} point has no criticality.")
    reasons = {
        "forward": "The branch that enters the domain exists where the one on the edge has lost stability.",
        "backward": "The branch in the domain is unstable, and exists where the one on the edge is still stable.",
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
        return undecided(found.note or f"The point found is a {found.kind.in_words} point, not a Hopf point.")
    matches = {name: match_number(getattr(claim, quantity), value, close) for name, value in values.items()}
    best = min(matches, key=lambda name: matches[name].rank)
    remark = f"This is in {best}." if best else ""
    return Ruling.on_digits(matches[best], number(values[best]), remark)
