"""Sufficient conditions for an equilibrium to be stable, unstable or feasible."""

from collections.abc import Sequence
from functools import partial

from phaseproof.audit.hearing import OPEN, Hearing
from phaseproof.audit.rulings import Ruling, undecided
from phaseproof.audit.situations import Situation
from phaseproof.audit.witnesses import Witness
from phaseproof.theory.derivation import inequality, stability_tests
from phaseproof.theory.general import ZERO, is_defined, real_where
from phaseproof.theory.linear import hurwitz_conditions
from phaseproof.vocabulary import Verdict
from phaseproof.wording import eigenvalues


def judge_condition(hearing: Hearing, cases: Sequence[Situation]) -> Ruling:
    if hearing.quantity != "feasible_if" and not all(is_defined(*row) for case in cases for row in case.matrix):
        return undecided("The equations have no derivative at this point.")
    proved = Ruling(Verdict.REPRODUCED, "it follows", f"The condition is sufficient, {hearing.scope}.")
    if plainly_follows(hearing):
        return proved
    if found := hearing.counterexample(cases, partial(_violation, hearing), every=False):
        plain = hearing.quantity == "stable_if" and len({case.matrix for case in cases}) == 1
        return Ruling(Verdict.CONTRADICTED, _stable_if(hearing, found[0]) if plain else "", found[1])
    # At an interior equilibrium the full proof is dear, so it comes last.
    in_full = (_follows(hearing, case) or _follows(hearing, case, at_rest=True) for case in cases)
    return proved if hearing.claim.interior and all(in_full) else undecided(OPEN)


def plainly_follows(hearing: Hearing) -> bool:
    """At an interior equilibrium: whatever the Jacobian's entries are."""
    if hearing.claim.interior and hearing.general.size > 3:
        return False
    cases = hearing.cases(opaque=hearing.claim.interior)
    return bool(cases) and all(_follows(hearing, case) for case in cases)


def _follows(hearing: Hearing, case: Situation, at_rest: bool = False) -> bool:
    general, conditions = hearing.general, [*((rate, ZERO) for rate in case.rates if at_rest), *case.conditions]
    if hearing.quantity == "feasible_if":
        needed = [*real_where(*case.point), *general.within_domain(case.point)]
        return all(general.never_negative(conditions, gap) for gap, _ in needed)
    implied, stable = partial(general.implies, conditions), hearing.quantity == "stable_if"
    return any(
        all(map(implied, tests)) if stable else any(implied(-test) for test in tests)
        for tests in (stability_tests(general, case.matrix), hurwitz_conditions(case.matrix))
    )


def _violation(hearing: Hearing, case: Situation, witness: Witness) -> str | None:
    if hearing.quantity == "feasible_if":
        if any(witness.signs([base]) == [-1] for base, _ in real_where(*case.point)):
            return "the condition holds, but the point is not real"
        signs = witness.signs([gap for gap, _ in hearing.general.within_domain(case.point)]) or ()
        return "the condition holds, but the point lies outside the domain" if -1 in signs else None
    values = witness.eigenvalues(case.matrix)
    if values is None:
        return None
    leading = max(value.real for value in values) * (1 if hearing.quantity == "stable_if" else -1)
    wrong = leading > 1e-9 * max(map(abs, values))
    return f"the condition holds, but the eigenvalues are {eigenvalues(values, 6)}" if wrong else None


def _stable_if(hearing: Hearing, case: Situation) -> str:
    """The right condition."""
    general = hearing.general
    if not hearing.claim.point:
        return "trace < 0 and det > 0" if general.size == 2 else ""
    tests = [test for test in stability_tests(general, case.matrix) if not general.implies([], test)]
    if any(general.never_negative([], -test) for test in tests):
        return "never"
    return " and ".join(dict.fromkeys(inequality(general, test) for test in tests))
