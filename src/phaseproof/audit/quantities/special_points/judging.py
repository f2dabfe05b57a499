"""Judge claims about a sweep's special points."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from phaseproof.audit.digits import (
    CONTINUED,
    OF_CYCLES,
    ROUNDED,
    SINGULAR,
    Accuracy,
    best_fitting,
    match_number,
    match_vector,
    nearest,
)
from phaseproof.audit.quantities.special_points.second_opinion import SpecialEnclosure
from phaseproof.audit.rulings import Ruling, undecided
from phaseproof.balls.scalars import is_nonzero
from phaseproof.bifurcation.records import Diagram, SpecialPoint
from phaseproof.language.numbers import Printed
from phaseproof.study.claims import Claim
from phaseproof.study.schema import Sweep
from phaseproof.study.study import Model
from phaseproof.vocabulary import BifurcationKind, Completeness, Grounds, Verdict
from phaseproof.wording import listing, number, point

# Papers use the two pairs of words alike for a transcritical point or a pitchfork.
_SAME = {"forward": "supercritical", "backward": "subcritical"}
_UNCLASSIFIED = (BifurcationKind.BORDER, BifurcationKind.CYCLE_BRANCH_POINT, BifurcationKind.DEGENERATE)
_BY_A_CUBIC_TERM = (BifurcationKind.HOPF, BifurcationKind.PERIOD_DOUBLING, BifurcationKind.TORUS)
_SHOWN_AS_ZERO = 1e-3  # relative to the size below which a value cannot be told from a printed zero


def judge_special_point(
    claim: Claim,
    quantity: str,
    sweep: Sweep,
    model: Model,
    diagram: Diagram,
    close: Fraction,
    excluded: Callable[[], str] = lambda: "",
) -> Ruling:
    """Return the ruling on one quantity of a claim about a special point.

    Unless the sweep is proved complete, a claim is contradicted only at a point that its printed place fits, or
    if that place is `excluded` for a reason.
    """
    found, proved = special_point_meant(claim, diagram, close), diagram.completeness == Completeness.PROVED
    accuracy = _accuracy(found, sweep, diagram)
    located = (
        found is not None
        and claim.at is not None
        and match_vector(claim.at, found.values, close, accuracy).verdict != Verdict.CONTRADICTED
    )
    ranges = zip(claim.at or (), sweep.over.values(), strict=False)
    if not located and any(not extent.lower <= value.value <= extent.upper for value, extent in ranges):
        return undecided("The published value lies outside the sweep's range.")
    certain = proved
    if found is None:
        absent = f"No {BifurcationKind(str(claim.bifurcation)).in_words} point was found in the domain."
        ruling = Ruling(Verdict.CONTRADICTED, "none", absent) if quantity == "bifurcation" else undecided(absent)
    else:
        if proved and found.lyapunov is not None and quantity in ("criticality", "lyapunov"):
            coefficient = enclosure_of(found, sweep, model, diagram).lyapunov
            certain = coefficient is not None and is_nonzero(coefficient)
        elif quantity == "criticality" and found.kind in _BY_A_CUBIC_TERM:
            certain = False
        ruling = _at_point(claim, quantity, sweep, found, close, accuracy)
        if quantity == "frequency" and found.frequency:
            there = model.with_values(dict(zip(sweep.over, map(Fraction, found.values), strict=True)))
            ruling = _best_of(claim.frequency, model.model_class.frequencies(there, found.frequency), close, accuracy)
    if quantity == "at" and not located and not proved and (reason := excluded()):
        denial = replace(ruling, verdict=Verdict.CONTRADICTED, computed=ruling.computed or "none")
        return denial.resting_on(Grounds.EVIDENCE, f"{reason} Elsewhere, the sweep is only searched.")
    if ruling.verdict == Verdict.CONTRADICTED and not located and not proved:
        doubt = "But the sweep is not proved complete, and may have missed the point that is meant."
        return Ruling(Verdict.UNDECIDED, ruling.computed * bool(found), f"{ruling.explanation} {doubt}")
    if certain:
        return ruling.resting_on(Grounds.PROOF)
    return ruling.resting_on(Grounds.EVIDENCE, "This is computed numerically, not proved.")


def enclosure_of(found: SpecialPoint, sweep: Sweep, model: Model, diagram: Diagram) -> SpecialEnclosure:
    states = [sample.state for branch in diagram.branches for sample in branch.samples] or [found.state]
    sizes = [*np.median(np.abs(states), axis=0), *(float(each.upper - each.lower) for each in sweep.over.values())]
    return SpecialEnclosure(model, list(sweep.over), found, _accuracy(found, sweep, diagram), sizes)


def _accuracy(found: SpecialPoint | None, sweep: Sweep, diagram: Diagram) -> Accuracy:
    """Return how well a special point is located, which depends on how it was found."""
    if diagram.completeness == Completeness.PROVED:
        return ROUNDED
    usual = (
        CONTINUED
        if found is None
        else SINGULAR
        if found.kind == BifurcationKind.DEGENERATE
        else OF_CYCLES
        if found.period
        else CONTINUED
    )
    return replace(
        usual, near_zero=usual.relative * min(float(each.upper - each.lower) for each in sweep.over.values())
    )


def _at_point(
    claim: Claim, quantity: str, sweep: Sweep, found: SpecialPoint, close: Fraction, accuracy: Accuracy
) -> Ruling:
    values = [value * (abs(value) > _SHOWN_AS_ZERO * accuracy.near_zero) for value in found.values]
    texts = [f"{name} = {number(v, min(accuracy.digits, 8))}" for name, v in zip(sweep.over, values, strict=True)]
    where = f"At {listing(texts)}"
    where += "." if found.feasible else ", outside the domain."
    if quantity == "bifurcation":
        if found.kind.answers_to(claim.bifurcation):
            return Ruling(Verdict.REPRODUCED, found.kind, f"{where} {found.note}".strip())
        reason = f"The point found is a {found.kind.in_words} point. {where} {found.note}".strip()
        return Ruling.on_truth(None if found.kind in _UNCLASSIFIED else False, found.kind, reason)
    if quantity == "at":
        return Ruling.on_digits(
            match_vector(claim.at or (), found.values, close, accuracy), point(values, accuracy.digits)
        )
    if quantity == "state":
        if found.period and found.period < math.inf:
            return undecided("It happens to a cycle, any of whose points could be meant.")
        own = replace(accuracy, near_zero=accuracy.relative * max(map(abs, found.state)) * bool(accuracy.near_zero))
        match = match_vector(claim.state or (), found.state, close, own)
        if match.verdict != Verdict.REPRODUCED and own.relative == SINGULAR.relative:
            return undecided("The state at a degenerate point is not located well enough to judge this.")
        return Ruling.on_digits(match, point(found.state, own.digits))
    if quantity == "criticality":
        return _criticality(str(claim.criticality), found, where)
    return _coefficient(claim, quantity, found, close, replace(accuracy, near_zero=0))


def special_point_meant(claim: Claim, diagram: Diagram, close: Fraction) -> SpecialPoint | None:
    """Return one that the printed value fits best, of the stated kind if possible, or else the nearest of that kind.

    A point outside the domain is taken only if the claim's own numbers lead to it.
    """
    fitting = best_fitting(
        diagram.points if claim.at else (), lambda each: match_vector(claim.at or (), each.values, close)
    )
    alike = [each for each in diagram.points if each.kind.answers_to(claim.bifurcation)]
    if not any(each in fitting for each in alike):  # within a unit of the last digit, another kind has no better claim
        fitting += [each for each in alike if claim.at and _within_a_unit(claim, each, close)]
    if not any(each in fitting for each in alike):
        alike = [each for each in alike if each.feasible or claim.state]
    unnamed = [each for each in diagram.points if each.kind in _UNCLASSIFIED and each.feasible and not claim.at]
    pool = [each for each in fitting if each in alike] or fitting or alike or unnamed
    if claim.state and pool:
        places = [each.values * bool(claim.at) + each.state for each in pool]
        return pool[nearest((*(claim.at or ()), *claim.state), places, close)]
    pool = [each for each in pool if each.feasible] or pool
    if fitting or not claim.at:  # any of these may be meant, so take the kindest reading
        pool = [each for each in pool if each.criticality == claim.criticality] or pool
    if claim.at and pool:
        best = pool[nearest(claim.at, [each.values for each in pool], close)]
        pool = [each for each in pool if each.values == best.values]  # several modes may cross together
    return min(pool, key=lambda each: _misfit(claim, each, close), default=None)


def _within_a_unit(claim: Claim, found: SpecialPoint, close: Fraction) -> bool:
    match = match_vector(claim.at, found.values, close)
    return match.verdict == Verdict.CLOSE and all(
        abs(printed.value - value) < printed.unit for printed, value in match.pairs
    )


def _misfit(claim: Claim, found: SpecialPoint, close: Fraction) -> int:
    stated = [quantity for quantity in ("frequency", "lyapunov", "wavenumber") if getattr(claim, quantity)]
    return sum(_coefficient(claim, quantity, found, close, ROUNDED).verdict.severity for quantity in stated)


def _criticality(stated: str, found: SpecialPoint, where: str) -> Ruling:
    if found.criticality is None:
        lacking = f"No criticality is computed for this {found.kind.in_words} point."
        return undecided(found.note if "criticality" in found.note else f"{lacking} {found.note}".strip())
    reasons = {
        "forward": "The branch that enters the domain exists where the one on the edge has lost stability.",
        "backward": "The branch in the domain is unstable, and exists where the one on the edge is still stable.",
    }
    reason = reasons.get(found.criticality, found.note)
    if found.lyapunov:
        reason = f"The first Lyapunov coefficient is {number(found.lyapunov, 6)}."
    holds = _SAME.get(stated, stated) == _SAME.get(found.criticality, found.criticality)
    return Ruling.on_truth(holds, found.criticality, f"{where} {reason}".strip())


def _coefficient(claim: Claim, quantity: str, found: SpecialPoint, close: Fraction, accuracy: Accuracy) -> Ruling:
    """Judge a point's frequency or wavenumber, or its first Lyapunov coefficient in the convention that fits best."""
    options = {"": found.wavenumber if quantity == "wavenumber" else found.frequency}
    if quantity == "lyapunov":
        options = {
            "MatCont's convention, Re c₁": found.lyapunov,
            "Kuznetsov's convention, Re c₁/ω": found.lyapunov_kuznetsov,
        }
    values = {name: value for name, value in options.items() if value is not None}
    if not values:
        lacking = "first Lyapunov coefficient in these conventions" if quantity == "lyapunov" else quantity
        return undecided(f"The {found.kind.in_words} point that was found has no {lacking}. {found.note}".strip())
    return _best_of(getattr(claim, quantity), values, close, accuracy)


def _best_of(stated: Printed, values: dict[str, float], close: Fraction, accuracy: Accuracy) -> Ruling:
    matches = {
        name: match_number(stated, value, close, replace(accuracy, near_zero=0)) for name, value in values.items()
    }
    best = min(matches, key=lambda name: matches[name].rank)
    return Ruling.on_digits(matches[best], number(values[best]), f"This is in {best}." if best else "")
