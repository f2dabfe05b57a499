"""Claims about the equilibria of one scenario."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from phaseproof.audit.digits import fits, match_vector, nearest, pair_eigenvalues
from phaseproof.audit.rulings import Ruling, as_published, undecided
from phaseproof.equilibria.records import Census, Equilibrium
from phaseproof.study.claims import Claim
from phaseproof.study.numbers import Printed, constant_value
from phaseproof.study.problems import Invalid
from phaseproof.study.study import Model
from phaseproof.vocabulary import Completeness, EquilibriumKind, Stability, Verdict
from phaseproof.wording import eigenvalues, listing, number, point

COUNTS = ("equilibria", "stable_equilibria")

# Looser words that are fair to use for a computed kind.
_ALSO_CALLED = {
    EquilibriumKind.SADDLE_FOCUS: (EquilibriumKind.SADDLE, EquilibriumKind.FOCUS),
    EquilibriumKind.SADDLE_NODE: (EquilibriumKind.DEGENERATE,),
    EquilibriumKind.CONTINUUM: (EquilibriumKind.DEGENERATE,),
}


def judge_equilibria(claim: Claim, quantity: str, model: Model, census: Census, close: Fraction) -> Ruling:
    if census.completeness == Completeness.FAILED:
        return undecided(f"The equilibria could not be computed. {census.note}")
    if quantity in COUNTS:
        return _count(getattr(claim, quantity), census, stable=quantity == "stable_equilibria")
    assert claim.equilibrium is not None
    found = equilibrium_meant(claim, census.equilibria, close)
    located = match_vector(claim.equilibrium, found.state, close) if found else None
    moved = located is None or located.verdict == Verdict.CONTRADICTED
    if moved and quantity == "equilibrium" and _on_a_continuum(claim.equilibrium, model, census):
        return Ruling(
            Verdict.REPRODUCED, as_published(claim, quantity), "Exact. It is one of a whole set of equilibria."
        )
    if moved and (reason := _out_of_reach(claim.equilibrium, census, close)):
        return undecided(reason)
    if found is None or located is None:
        absent = "There is no isolated equilibrium."
        return Ruling(Verdict.CONTRADICTED, "none", absent) if quantity == "equilibrium" else undecided(absent)
    if quantity == "equilibrium":
        remark = "This is the nearest equilibrium." if moved else ""
        return Ruling.on_digits(located, point(found.state), remark)
    ruling = _property(claim, quantity, found, close)
    return ruling.adding(f"Judged at the nearest equilibrium, {point(found.state, 6)}." * moved)


def equilibrium_meant(claim: Claim, equilibria: Sequence[Equilibrium], close: Fraction) -> Equilibrium | None:
    """Of those that the printed digits fit, the one that suits the claim best.

    A misplaced point is taken for the nearest with the same signs, if there is one: the same species are absent.
    """
    printed = claim.equilibrium or ()
    isolated = [each for each in equilibria if each.kind != EquilibriumKind.CONTINUUM]
    signs = [np.sign(float(each.value)) for each in printed]
    pool = [each for each in isolated if fits(printed, each.state, close)]
    if len(pool) > 1:
        stated = [quantity for quantity in claim.quantities if quantity not in ("equilibrium", *COUNTS)]
        faults = [sum(_property(claim, quantity, each, close).verdict.severity for quantity in stated) for each in pool]
        pool = [each for each, fault in zip(pool, faults, strict=True) if fault == min(faults)]
    pool = pool or [each for each in isolated if np.array_equal(np.sign(each.state), signs)] or isolated
    return pool[nearest(printed, [each.state for each in pool], close)] if pool else None


def _on_a_continuum(printed: Sequence[Printed], model: Model, census: Census) -> bool:
    if all(each.kind != EquilibriumKind.CONTINUUM for each in census.equilibria):
        return False
    known = model.parameters | {name: each.value for name, each in zip(model.variables, printed, strict=True)}
    try:
        for name, formula in model.definitions.items():
            known |= {} if (value := constant_value(formula, known)) is None else {name: value}
        return all(constant_value(rate, known) == 0 for rate in model.equations.values())
    except Invalid:  # a division by zero
        return False


def _out_of_reach(printed: Sequence[Printed], census: Census, close: Fraction) -> str:
    """Why a point that matches no listed equilibrium may still be right."""
    for singularity in census.singularities:
        if fits(printed, singularity.state, close):
            return f"It matches the singular point {point(singularity.state)}. {singularity.note}"
    if any(each.kind == EquilibriumKind.CONTINUUM for each in census.equilibria):
        return "It is no isolated equilibrium, but may lie on the whole set of equilibria that this model has."
    if not census.covers([float(each.value) for each in printed]):
        return f"No equilibrium was found there, but the search may have missed it. {census.note}"
    return ""


def characteristic_coefficients(values: Sequence[complex]) -> list[float]:
    """Highest power first. What is left of an exact cancellation is zero."""
    coefficients, sizes = np.poly(values).real, np.poly(-np.abs(values))
    return np.where(np.abs(coefficients) < 1e-14 * sizes, 0.0, coefficients).tolist()


def _property(claim: Claim, quantity: str, found: Equilibrium, close: Fraction) -> Ruling:
    values = found.spectrum.eigenvalues
    if quantity == "feasible":
        where = f"It lies {'within' if found.feasible else 'outside'} the domain."
        return Ruling.on_truth(claim.feasible == found.feasible, "yes" if found.feasible else "no", where)
    if not found.spectrum.exists:
        return undecided(found.note)
    if quantity == "stability":
        return _stability(Stability(str(claim.stability)), found)
    if quantity == "kind":
        return _kind(EquilibriumKind(str(claim.kind)), found)
    if quantity == "eigenvalues":
        match, computed = pair_eigenvalues(claim.eigenvalues or (), values, close)[0], eigenvalues(values)
    else:
        assert claim.characteristic is not None
        coefficients = [float(claim.characteristic[0].value) * c for c in characteristic_coefficients(values)]
        match, computed = match_vector(claim.characteristic, coefficients, close), ", ".join(map(number, coefficients))
    if found.kind == EquilibriumKind.BORDER and match.verdict == Verdict.CONTRADICTED:
        return Ruling(Verdict.UNDECIDED, computed, found.note)
    return Ruling.on_digits(match, computed)


def _grounds(found: Equilibrium) -> str:
    values = found.spectrum.eigenvalues
    return f"The eigenvalue{'s are' if len(values) > 1 else ' is'} {eigenvalues(values, 6)}. {found.note}".strip()


def _stability(stated: Stability, found: Equilibrium) -> Ruling:
    holds: bool | None = stated == found.stability
    if stated == Stability.NONHYPERBOLIC:
        holds = holds or found.spectrum.inertia[1] > 0
    elif found.stability == Stability.NONHYPERBOLIC:
        holds = None if found.attracting is None else found.attracting == (stated == Stability.STABLE)
        if found.kind == EquilibriumKind.SADDLE_NODE and found.attracting and not holds:
            holds = None  # unstable in the whole space, though not within the domain
    return Ruling.on_truth(holds, found.stability, _grounds(found))


def _kind(stated: EquilibriumKind, found: Equilibrium) -> Ruling:
    holds: bool | None = stated == found.kind or stated in _ALSO_CALLED.get(found.kind, ())
    if found.kind == EquilibriumKind.CENTER and found.attracting is not None:
        holds = None if holds else stated == EquilibriumKind.FOCUS  # a weak focus
    elif not holds and (found.spectrum.inertia[1] or found.kind == EquilibriumKind.BORDER):
        holds = None
    return Ruling.on_truth(holds, found.kind, _grounds(found))


def _count(stated: int, census: Census, stable: bool) -> Ruling:
    if any(each.kind == EquilibriumKind.CONTINUUM for each in census.feasible):
        reason = "The model has a whole set of equilibria."
        return undecided(reason) if stable else Ruling(Verdict.CONTRADICTED, "infinitely many", reason)
    sure = [each for each in census.feasible if each.attracting or not stable]
    unsure = stable * sum(each.attracting is None for each in census.feasible)
    reason = f"Within the domain: {listing([point(each.state, 6) for each in sure]) or 'none'}."
    holds: bool | None = stated == len(sure)
    if len(sure) <= stated <= len(sure) + unsure + len(census.singularities) and (unsure or not holds):
        doubt = "the stability of another is not decided" if unsure else "there is also a singular point"
        holds, reason = None, f"{reason} But {doubt}."
    elif stated >= len(sure) and census.completeness != Completeness.PROVED:
        holds, reason = holds or None, f"{reason} The list is not proved complete. {census.note}"
    return Ruling.on_truth(holds, str(len(sure)), reason)
