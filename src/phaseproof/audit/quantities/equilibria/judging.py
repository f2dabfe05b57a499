"""Judge claims about the equilibria of one scenario."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from phaseproof.audit.digits import best_fitting, fits, match_vector, nearest, pair_eigenvalues
from phaseproof.audit.quantities.equilibria.second_opinion import (
    Enclosure,
    excludes,
    is_exactly_at_rest,
    reached_from,
    unlisted,
)
from phaseproof.audit.rulings import Ruling, as_published, undecided
from phaseproof.balls.equilibria import DOUBLE
from phaseproof.balls.evaluation import LocalField
from phaseproof.balls.scalars import approximate, around
from phaseproof.equilibria.records import Equilibrium, EquilibriumSet
from phaseproof.language.numbers import Printed
from phaseproof.study.claims import Claim
from phaseproof.study.model_class import Analysis
from phaseproof.study.study import Model
from phaseproof.vocabulary import Completeness, EquilibriumKind, Grounds, Stability, Verdict
from phaseproof.wording import eigenvalues, eigenvalues_are, listing, number, point

COUNTS = ("equilibria", "stable_equilibria")

_PROPERTIES = ("eigenvalues", "characteristic", "stability", "kind", "feasible")
# Looser words that are fair to use for a computed kind.
_ALSO_CALLED = {
    EquilibriumKind.SADDLE_FOCUS: (EquilibriumKind.SADDLE, EquilibriumKind.FOCUS),
    EquilibriumKind.SADDLE_NODE: (EquilibriumKind.DEGENERATE,),
    EquilibriumKind.CONTINUUM: (EquilibriumKind.DEGENERATE,),
}
_CANCELLED = 1e-14  # relative to the sum of the sizes of a coefficient's terms


def judge_equilibria(
    claim: Claim, quantity: str, model: Model, equilibrium_set: EquilibriumSet, close: Fraction
) -> Ruling:
    """Return the ruling on a count of equilibria, or on a printed equilibrium or one of its properties."""
    if quantity in COUNTS:
        return _count(getattr(claim, quantity), model, equilibrium_set, stable=quantity == "stable_equilibria")
    if claim.interior:
        return _of_the_interior(claim, quantity, model, equilibrium_set, close)
    found = equilibrium_meant(claim, equilibrium_set.equilibria, close)
    located = match_vector(claim.equilibrium, found.state, close) if found else None
    moved = located is None or located.verdict == Verdict.CONTRADICTED
    listed = located is not None and located.verdict == Verdict.REPRODUCED
    if not listed and (ruling := _not_listed(claim, quantity, model, equilibrium_set, close, moved)):
        return ruling
    if found is None or located is None:
        absent = "There is no isolated equilibrium."
        return (
            Ruling(Verdict.CONTRADICTED, "none", absent, Grounds.PROOF)
            if quantity == "equilibrium"
            else undecided(absent)
        )
    enclosure = Enclosure(model, found)
    if quantity == "equilibrium":
        ruling = Ruling.on_digits(located, point(found.state), "This is the nearest equilibrium." * moved)
    else:
        ruling = _property(claim, quantity, found, close, enclosure)
        ruling = ruling.adding(f"Judged at the nearest equilibrium, {point(found.state, 6)}." * moved)
    return _grounded(ruling, quantity, equilibrium_set, enclosure)


def is_interior(model: Model, state: Sequence[float]) -> bool:
    """Return whether a state has no variable at zero, on an edge of the domain, or outside it."""
    margins = LocalField(model, [around(x, DOUBLE) for x in state]).margins()
    return all(state) and all(margin > 0 for margin in margins)


def _of_the_interior(
    claim: Claim, quantity: str, model: Model, equilibrium_set: EquilibriumSet, close: Fraction
) -> Ruling:
    """Judge a property of the interior equilibrium. Of several, the one that suits the claim best is meant."""
    inside = [each for each in equilibrium_set.feasible if is_interior(model, each.state)]
    complete = equilibrium_set.completeness == Completeness.PROVED and not _has_a_continuum(equilibrium_set)
    if not (found := equilibrium_meant(claim, inside, close)):
        if not complete:
            return undecided(f"No isolated interior equilibrium was found. {equilibrium_set.note}")
        holds = quantity == "feasible" and not claim.feasible
        return Ruling.on_truth(holds, "none", "There is no interior equilibrium.").resting_on(Grounds.PROOF)
    enclosure, which = (
        Enclosure(model, found),
        f", the one of {len(inside)} that suits the claim best" * (len(inside) > 1),
    )
    ruling = _property(claim, quantity, found, close, enclosure).adding(f"Judged at {point(found.state, 6)}{which}.")
    if ruling.discrepant and not complete and quantity != "feasible":
        return undecided(f"{ruling.explanation} But another interior equilibrium may have been missed.")
    return _grounded(ruling, quantity, equilibrium_set, enclosure)


def _grounded(ruling: Ruling, quantity: str, equilibrium_set: EquilibriumSet, enclosure: Enclosure) -> Ruling:
    """Return the ruling with its grounds, which are a proof if the list is proved or ball arithmetic confirms it."""
    found, about_stability = enclosure.listed, quantity in ("stability", "kind")
    if about_stability and found.stability == Stability.NONHYPERBOLIC and found.attracting is not None:
        return ruling.resting_on(Grounds.EVIDENCE, "Its nonlinear terms are evaluated numerically, in high precision.")
    if about_stability and not (model := enclosure.field.model).is_a_flow:
        exact = found.stability == Stability.NONHYPERBOLIC and model.criterion.is_exactly_critical(enclosure.field)
        if not (enclosure.has_certain_stability or exact):
            return ruling.resting_on(Grounds.EVIDENCE, "This is computed to many digits, but not proved.")
    if quantity == "eigenvalues" and not enclosure.has_a_matrix:
        return ruling.resting_on(
            Grounds.EVIDENCE, "These roots are refined numerically, and only the unstable ones are counted."
        )
    if (equilibrium_set.completeness == Completeness.PROVED and equilibrium_set.covers(found.state)) or (
        enclosure.has_certain_stability if about_stability else enclosure.exists
    ):
        return ruling.resting_on(Grounds.PROOF)
    if (
        about_stability
        and found.kind != EquilibriumKind.BORDER
        and not found.spectrum.inertia[1]
        and enclosure.characteristic
    ):
        return undecided(
            f"Ball arithmetic cannot confirm the signs of the eigenvalues' real parts. {equilibrium_set.note}"
        )
    return ruling.resting_on(Grounds.EVIDENCE, "The point is known to 50 digits or more, but not proved.")


def _not_listed(
    claim: Claim, quantity: str, model: Model, equilibrium_set: EquilibriumSet, close: Fraction, moved: bool
) -> Ruling | None:
    """Judge a point whose digits are no listed equilibrium's, unless the nearest of these is to stand for it."""
    printed = claim.equilibrium or ()
    values = [each.value for each in printed]
    if quantity == "equilibrium" and is_exactly_at_rest(model, values):
        on_a_set = " It is one of a whole set of equilibria." * _has_a_continuum(equilibrium_set)
        if on_a_set or not equilibrium_set.covers(list(map(float, values))):
            return Ruling(Verdict.REPRODUCED, as_published(claim, quantity), f"Exact.{on_a_set}", Grounds.PROOF)
    if not moved:
        return None
    other = reached_from(model, values) if quantity == "equilibrium" else None
    if (
        other
        and not equilibrium_set.covers(other)
        and (match := match_vector(printed, other, close)).verdict != Verdict.CONTRADICTED
    ):
        return Ruling.on_digits(match, point(other), "It lies beyond the list.").resting_on(Grounds.PROOF)
    if not (reason := _out_of_reach(printed, equilibrium_set, close)):
        return None
    singular = any(fits(printed, each.state, close) for each in equilibrium_set.singularities)
    if quantity == "equilibrium" and not singular and excludes(model, printed, close):
        return Ruling(
            Verdict.CONTRADICTED, "", "A rate has no zero anywhere close to the printed point.", Grounds.PROOF
        )
    return undecided(reason)


def _has_a_continuum(equilibrium_set: EquilibriumSet) -> bool:
    return any(each.kind == EquilibriumKind.CONTINUUM for each in equilibrium_set.equilibria)


def equilibrium_meant(claim: Claim, equilibria: Sequence[Equilibrium], close: Fraction) -> Equilibrium | None:
    """Return, of those that reproduce the printed digits, the one that suits the claim best.

    A misplaced point is taken for the nearest with the same signs, if there is one: the same species are absent.
    """
    printed = claim.point or ()
    isolated = [each for each in equilibria if each.kind != EquilibriumKind.CONTINUUM]
    if claim.interior:
        pool = [each for each in isolated if each.feasible and all(each.state)]
        return next(iter(_best_suited(claim, pool, close)), None)
    signs = [np.sign(float(each.value)) for each in printed]
    pool = _best_suited(claim, best_fitting(isolated, lambda each: match_vector(printed, each.state, close)), close)
    pool = pool or [each for each in isolated if np.array_equal(np.sign(each.state), signs)] or isolated
    return pool[nearest(printed, [each.state for each in pool], close)] if pool else None


def _best_suited(claim: Claim, pool: list[Equilibrium], close: Fraction) -> list[Equilibrium]:
    stated = [quantity for quantity in claim.quantities if quantity in _PROPERTIES] * (len(pool) > 1)
    if any(len(each.spectrum.eigenvalues) != len(each.state) for each in pool):  # characteristic roots
        stated = [quantity for quantity in stated if quantity in ("stability", "feasible")]
    faults = [sum(_property(claim, quantity, each, close).verdict.severity for quantity in stated) for each in pool]
    return [each for each, fault in zip(pool, faults, strict=True) if fault == min(faults)]


def _out_of_reach(printed: Sequence[Printed], equilibrium_set: EquilibriumSet, close: Fraction) -> str:
    """Return why a point that matches no listed equilibrium may still be right, or an empty text."""
    for singularity in equilibrium_set.singularities:
        if fits(printed, singularity.state, close):
            return f"It matches the singular point {point(singularity.state)}. {singularity.note}"
    if _has_a_continuum(equilibrium_set):
        return "It is no isolated equilibrium, but may lie on the whole set of equilibria that this model has."
    if not equilibrium_set.covers([float(each.value) for each in printed]):
        return f"No equilibrium was found there, but the search may have missed it. {equilibrium_set.note}"
    return ""


def characteristic_coefficients(values: Sequence[complex]) -> list[float]:
    """Return the coefficients of the monic polynomial with these roots, highest power first.

    One that is only the rounding error of a cancellation is zero.
    """
    coefficients, sizes = np.poly(values).real, np.poly(-np.abs(values))
    return np.where(np.abs(coefficients) < _CANCELLED * sizes, 0.0, coefficients).tolist()


def _property(
    claim: Claim, quantity: str, found: Equilibrium, close: Fraction, enclosure: Enclosure | None = None
) -> Ruling:
    values = found.spectrum.eigenvalues
    if quantity == "feasible":
        where = f"It lies {'within' if found.feasible else 'outside'} the domain."
        return Ruling.on_truth(claim.feasible == found.feasible, "yes" if found.feasible else "no", where)
    if not found.spectrum.exists and (quantity != "stability" or found.attracting is None):
        return undecided(found.note)
    if enclosure and not enclosure.has_a_matrix and quantity != "stability":
        return _among_the_roots(claim, quantity, found, close, enclosure)
    if quantity == "stability":
        return _stability(Stability(str(claim.stability)), found)
    if quantity == "kind":
        return _kind(EquilibriumKind(str(claim.kind)), found)
    if quantity == "eigenvalues":
        match, computed = pair_eigenvalues(claim.eigenvalues or (), values, close)[0], eigenvalues(values)
    else:
        assert claim.characteristic is not None
        precise = enclosure.characteristic if enclosure and enclosure.exists else None  # no cancellation spoils these
        monic = map(approximate, precise.coefficients) if precise else characteristic_coefficients(values)
        coefficients = [float(claim.characteristic[0].value) * each for each in monic]
        match, computed = match_vector(claim.characteristic, coefficients, close), ", ".join(map(number, coefficients))
    if found.kind == EquilibriumKind.BORDER and match.verdict == Verdict.CONTRADICTED:
        return Ruling(Verdict.UNDECIDED, computed, found.note)
    return Ruling.on_digits(match, computed)


def _among_the_roots(claim: Claim, quantity: str, found: Equilibrium, close: Fraction, enclosure: Enclosure) -> Ruling:
    """Judge what a paper says of the linearisation of a model with delays, which has no one matrix."""
    if quantity != "eigenvalues":
        return undecided(str(enclosure.field.model.model_class.lacks(Analysis.JACOBIAN)))
    values, printed = found.spectrum.eigenvalues, claim.eigenvalues or ()
    if (
        len(printed) <= len(values)
        and (match := pair_eigenvalues(printed, values, close)[0]).verdict != Verdict.CONTRADICTED
    ):
        return Ruling.on_digits(match, eigenvalues(values))
    without = enclosure.characteristic.eigenvalues if enclosure.characteristic else []
    if len(printed) <= len(without) and pair_eigenvalues(printed, without, close)[0].verdict != Verdict.CONTRADICTED:
        return undecided(
            "These are the eigenvalues with no lag, which may be meant. The rightmost "
            f"roots are {eigenvalues(values, 6)}."
        )
    within = [each for each in printed if each.real.value - each.real.unit > values[0].real]
    if (
        0 < len(within) <= len(values)
        and (match := pair_eigenvalues(within, values, close)[0]).verdict == Verdict.CONTRADICTED
    ):
        return Ruling.on_digits(match, eigenvalues(values))
    return undecided(f"It may lie to the left of the roots that are listed, {eigenvalues(values, 6)}.")


def _spectrum_words(found: Equilibrium) -> str:
    values = found.spectrum.eigenvalues
    if not found.spectrum.exists:
        return found.note
    words = eigenvalues_are(values, "eigenvalue" if len(values) == len(found.state) else "rightmost root")
    return f"{words[0].upper()}{words[1:]}. {found.note}".strip()


def _stability(stated: Stability, found: Equilibrium) -> Ruling:
    holds: bool | None = stated == found.stability
    if stated == Stability.NONHYPERBOLIC:
        holds = holds or found.spectrum.inertia[1] > 0
    elif found.stability == Stability.NONHYPERBOLIC:
        holds = None if found.attracting is None else found.attracting == (stated == Stability.STABLE)
    return Ruling.on_truth(holds, found.stability, _spectrum_words(found))


def _kind(stated: EquilibriumKind, found: Equilibrium) -> Ruling:
    holds: bool | None = stated == found.kind or stated in _ALSO_CALLED.get(found.kind, ())
    decaying, _, growing = found.spectrum.inertia
    spirals = any(value.imag for value in found.spectrum.eigenvalues)
    if (
        decaying
        and growing
        and found.kind != EquilibriumKind.BORDER
        and (stated == EquilibriumKind.SADDLE or (stated == EquilibriumKind.SADDLE_FOCUS and spirals))
    ):
        holds = True  # whatever else lies on the imaginary axis
    elif found.kind == EquilibriumKind.CENTER and found.attracting is not None and not growing:
        holds = None if holds else stated == EquilibriumKind.FOCUS  # a weak focus
    elif not holds and (found.spectrum.inertia[1] or found.kind == EquilibriumKind.BORDER):
        holds = None
    return Ruling.on_truth(holds, found.kind, _spectrum_words(found))


def _count(stated: int, model: Model, equilibrium_set: EquilibriumSet, stable: bool) -> Ruling:
    """Judge a stated number of feasible equilibria, or of stable ones."""
    enclosures, proved = (
        [Enclosure(model, each) for each in equilibrium_set.feasible],
        equilibrium_set.completeness == Completeness.PROVED,
    )
    if any(each.kind == EquilibriumKind.CONTINUUM for each in equilibrium_set.feasible):
        reason = "The model has a whole set of equilibria."
        if stable:
            return undecided(reason)
        ruling = Ruling(Verdict.CONTRADICTED, "infinitely many", reason)
        return (
            ruling.resting_on(Grounds.PROOF)
            if proved
            else ruling.resting_on(Grounds.EVIDENCE, "That is found numerically.")
        )
    objection = "" if proved else unlisted(model, equilibrium_set)
    sure = [each for each in enclosures if each.listed.attracting or not stable]
    unsure = stable * sum(each.attracting is None for each in equilibrium_set.feasible)
    reason = f"Within the domain: {listing([point(each.listed.state, 6) for each in sure]) or 'none'}."
    if len(sure) <= stated <= len(sure) + unsure + len(equilibrium_set.singularities) and (
        unsure or stated != len(sure)
    ):
        doubt = "the stability of another is not decided" if unsure else "there is also a singular point"
        return Ruling(Verdict.UNDECIDED, f"at least {len(sure)}", f"{reason} But {doubt}.")
    ruling = Ruling.on_truth(stated == len(sure), str(len(sure)), reason)
    if sum(each.has_certain_stability if stable else each.exists for each in sure) > stated and not proved:
        return ruling.resting_on(Grounds.COUNTEREXAMPLE)
    if proved and stable and any(each.stability == Stability.NONHYPERBOLIC for each in equilibrium_set.feasible):
        return ruling.resting_on(Grounds.EVIDENCE, "One is not hyperbolic, and its nonlinear terms are numerical.")
    if proved:
        whole = equilibrium_set.covers([side.floats[1] for side in model.domain])
        return ruling.resting_on(Grounds.PROOF, equilibrium_set.note * (not whole))
    doubt = f"The list is not proved complete. {objection or equilibrium_set.note}"
    if stated == len(sure) and not objection and len({point(each.listed.state, 12) for each in sure}) == stated:
        return ruling.resting_on(Grounds.EVIDENCE, doubt)
    return undecided(f"{reason} {doubt}")
