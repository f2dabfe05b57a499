"""Define how claims for all parameter values are judged, weighed and explained."""

from collections.abc import Sequence
from functools import partial

from phaseproof.audit.evidence import Evidence
from phaseproof.audit.quantities.formulas.causes import formula_causes
from phaseproof.audit.quantities.formulas.judging import judge_general
from phaseproof.audit.quantities.formulas.question import Question
from phaseproof.audit.quantities.theorems.conditions import AS_THEOREMS, judge_condition
from phaseproof.audit.quantity import Causes, Method
from phaseproof.audit.rulings import Ruling
from phaseproof.study.claims import GeneralClaim
from phaseproof.vocabulary import Consequence


def _judge(evidence: Evidence, claim: GeneralClaim, quantity: str) -> Ruling:
    as_a_formula = partial(judge_general, evidence.study, claim, quantity)
    if quantity in AS_THEOREMS and evidence.study.model().is_a_flow:
        return judge_condition(evidence, Question(evidence.study, claim, quantity), as_a_formula)
    return as_a_formula()


def _consequence(claim: GeneralClaim, quantity: str, ruling: Ruling) -> tuple[Consequence, str]:
    theorem = quantity.endswith("_if") or not claim.formulas_of(quantity)
    return Consequence.CONCLUSION if theorem else Consequence.FORMULA, ""


def _causes(evidence: Evidence, claim: GeneralClaim, wrong: Sequence[str]) -> Causes:
    return (([quantity], cause) for quantity in wrong for cause in formula_causes(evidence.study, claim, quantity))


METHOD = Method(
    tables=(),
    judge=_judge,
    second_opinion=lambda *_: "",  # the judge's prover and its search for counterexamples are each other's
    consequence=_consequence,
    causes=_causes,
)
