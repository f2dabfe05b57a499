"""Define how theorems are judged and weighed."""

from phaseproof.audit.evidence import Evidence
from phaseproof.audit.quantities.formulas.question import Question
from phaseproof.audit.quantities.theorems import AT_VALUES
from phaseproof.audit.quantities.theorems.all_values import judge_theorems
from phaseproof.audit.quantities.theorems.locally import refuted_locally
from phaseproof.audit.quantities.theorems.one_scenario import judge_at_values
from phaseproof.audit.quantity import Method
from phaseproof.audit.rulings import Ruling
from phaseproof.study.claims import Claim, GeneralClaim
from phaseproof.study.model_class import Analysis
from phaseproof.vocabulary import Consequence


def _judge(evidence: Evidence, claim: Claim | GeneralClaim, quantity: str) -> Ruling:
    own = evidence.study.model_class
    if Analysis.THEOREMS not in own.analyses and (ruling := refuted_locally(evidence, claim, quantity)):
        return ruling
    own.require(Analysis.THEOREMS)
    if quantity in AT_VALUES:
        return judge_at_values(evidence, claim, quantity)
    assert isinstance(claim, GeneralClaim)
    return judge_theorems(evidence, Question(evidence.study, claim, quantity))


METHOD = Method(
    tables=(),
    judge=_judge,
    second_opinion=lambda *_: "",  # the prover and the search for counterexamples are each other's
    consequence=lambda claim, quantity, ruling: (
        Consequence.FORMULA if quantity.endswith("function") else Consequence.CONCLUSION,
        "",
    ),
)
