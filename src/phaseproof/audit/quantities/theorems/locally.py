"""Refute a theorem about all solutions by the stability of equilibria, which needs no flow and so suits any class."""

from contextlib import suppress

import numpy as np

from phaseproof.audit.digits import fits
from phaseproof.audit.evidence import Evidence
from phaseproof.audit.quantities.equilibria.judging import is_interior
from phaseproof.audit.quantities.equilibria.second_opinion import Enclosure
from phaseproof.audit.quantities.formulas.judging import judge_general
from phaseproof.audit.quantities.theorems import AT_VALUES
from phaseproof.audit.rulings import Ruling
from phaseproof.balls.evaluation import Evaluation, LocalField
from phaseproof.balls.scalars import NoValue, Unsure, approximate
from phaseproof.equilibria.records import EquilibriumSet
from phaseproof.study.claims import Claim, GeneralClaim
from phaseproof.study.study import Model
from phaseproof.vocabulary import Completeness, Grounds, Stability, Verdict
from phaseproof.wording import point

_SAME = 1e-12  # relative, between a closed form and a listed equilibrium


def refuted_locally(evidence: Evidence, claim: Claim | GeneralClaim, quantity: str) -> Ruling | None:
    """Return a ruling if the claimed equilibrium is not stable, or another stable one stands in the way."""
    if isinstance(claim, GeneralClaim) and quantity == "globally_stable_if":
        local = claim.model_copy(update={"stable_if": claim.globally_stable_if})
        ruling = judge_general(evidence.study, local, "stable_if")
        denial = Ruling(
            Verdict.CONTRADICTED, "", f"It is not even locally stable. {ruling.explanation}", ruling.grounds
        )
        return denial if ruling.verdict == Verdict.CONTRADICTED else None
    plain = quantity in AT_VALUES and not (claim.formulas_of("given") or getattr(claim, "variant", None))
    if not plain or not (reason := _obstacle(evidence, claim, quantity)):
        return None
    return Ruling.on_truth(not getattr(claim, quantity), "no", reason).resting_on(Grounds.COUNTEREXAMPLE)


def _obstacle(evidence: Evidence, claim: Claim | GeneralClaim, quantity: str) -> str:
    scenario = str(evidence.study.scenario_of(claim))
    model, listed = evidence.study.model_of(claim, scenario), evidence.equilibrium_set(scenario)
    certain = {
        each.state: each.stability
        for each in listed.feasible
        if (own := Enclosure(model, each)).has_certain_stability and own.stability == each.stability
    }
    stable = [state for state, each in certain.items() if each == Stability.STABLE]
    if quantity == "persistent":
        rivals = [state for state in stable if not all(state)]
    elif quantity == "extinct":
        rivals = [state for state in stable if any(state[model.variables.index(name)] for name in claim.extinct)]
    elif not (meant := _meant(evidence, claim, model, listed)):
        return ""
    elif certain.get(meant) == Stability.UNSTABLE:
        return f"{point(meant, 6)} is not even locally stable."
    else:
        rivals = [state for state in stable if state != meant]
    return f"{point(rivals[0], 6)} is stable, so the starts near it end there." if rivals else ""


def _meant(
    evidence: Evidence, claim: Claim | GeneralClaim, model: Model, listed: EquilibriumSet
) -> tuple[float, ...] | None:
    """Return the feasible equilibrium that a claim is about, if no other could be meant."""
    states: list[tuple[float, ...]] = [each.state for each in listed.feasible]
    if claim.interior:
        found = [each for each in states if is_interior(model, each)] * (listed.completeness == Completeness.PROVED)
    elif isinstance(claim, Claim):
        found = [each for each in states if fits(claim.point or (), each, evidence.close)]
    else:
        found = []
        with suppress(NoValue, Unsure):
            evaluation = Evaluation(model.definitions | claim.definitions, LocalField(model, ()).parameters)
            stated = [approximate(evaluation(each)) for each in claim.formulas_of("equilibrium")]
            found = [each for each in states if np.allclose(each, stated, _SAME, 0)]
    return found[0] if len(found) == 1 else None
