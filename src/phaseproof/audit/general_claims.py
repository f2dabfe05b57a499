"""Claims for all parameter values. Finding no counterexample is no proof, and gives `undecided`."""

from collections.abc import Sequence

from phaseproof.audit.conditions import judge_condition, plainly_follows
from phaseproof.audit.corrections import right_formulas
from phaseproof.audit.domain_claims import judge_domain
from phaseproof.audit.hearing import OPEN, Hearing
from phaseproof.audit.identities import Identity, Proof
from phaseproof.audit.rulings import Ruling, undecided
from phaseproof.audit.situations import Situation
from phaseproof.study.expressions import parse_expression
from phaseproof.study.general_claims import GeneralClaim
from phaseproof.study.study import Study
from phaseproof.theory.general import is_defined
from phaseproof.theory.patience import patiently
from phaseproof.vocabulary import Unsolvable, Verdict

_HOLDS = {"polynomial": "It vanishes at the interior equilibria", "equilibrium": "It is an equilibrium"}


def judge_general(study: Study, claim: GeneralClaim, quantity: str) -> Ruling:
    try:
        return patiently(lambda: _ruling(Hearing(study, claim, quantity)))
    except Unsolvable as reason:
        return undecided(str(reason))


def is_proved(hearing: Hearing) -> bool:
    """As far as that is quick to see."""
    if hearing.quantity.endswith("_if"):
        return plainly_follows(hearing)
    return _confirmation(hearing, hearing.cases()) is not None


def _ruling(hearing: Hearing) -> Ruling:
    if hearing.quantity in ("invariant", "bounded"):
        return judge_domain(hearing)
    if not (cases := hearing.cases()):
        return undecided("Its conditions never hold within the domain, or a formula has no real value.")
    if not hearing.quantity.endswith("_if"):
        return _identity(hearing, cases)
    if hearing.claim.point and not is_proved(hearing.but("equilibrium")):
        return undecided("The point was not shown to be an equilibrium.")
    return judge_condition(hearing, cases)


def _confirmation(hearing: Hearing, cases: Sequence[Situation]) -> str | None:
    """What was shown, if the formula holds. A partial proof needs examples to say that it is about the right thing."""
    identity = Identity(hearing.general, hearing.claim, hearing.quantity)
    proof = identity.proof(cases)
    if proof == Proof.WHOLE:
        usual = "An eigenvalue is zero there" if identity.threshold else "It agrees with the derivation"
        return f"{_HOLDS.get(hearing.quantity, usual)}, {hearing.scope}."
    if proof == Proof.NONE:
        return None
    fits = (any(identity.failure(*pair) is None for pair in pairs) for pairs in hearing.trials(cases))
    if not identity.threshold:
        return f"It holds for one of the interior equilibria, {hearing.scope}." if any(fits) else None
    if next(fits, False) and all(fits):
        return f"Two eigenvalues add up to zero there, {hearing.scope}. In every example tried they are imaginary."
    return None


def _identity(hearing: Hearing, cases: Sequence[Situation]) -> Ruling:
    identity = Identity(hearing.general, hearing.claim, hearing.quantity)
    if not all(is_defined(*sides[:2]) for case in cases for sides in identity.sides(case)):
        return undecided("The equations or their derivatives are undefined there.")
    if shown := _confirmation(hearing, cases):
        return Ruling(Verdict.REPRODUCED, "the same", shown)
    found = hearing.counterexample(cases, identity.failure, every=True)
    if found is None:
        return undecided(OPEN)
    right = right_formulas(identity, found[0])
    if identity.threshold:
        fitting = (identity.failure(*pair) is None for pairs in hearing.trials(cases) for pair in pairs)
        if identity.proof(cases) == Proof.PARTIAL and any(fitting):
            return undecided(
                f"It is a threshold for some parameter values, and a neutral saddle for others. {found[1]}"
            )
        right = [each for each in right if is_proved(hearing.but(formula=parse_expression(each)))]
    piece = " The right formula shown is that of this piece of the model." * (len(cases) > 1 and bool(right))
    return Ruling(Verdict.CONTRADICTED, ", ".join(right), found[1] + piece)
