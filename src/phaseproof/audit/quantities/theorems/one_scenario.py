"""Judge a theorem at the values of one scenario."""

from dataclasses import replace

from phaseproof.audit.digits import fits
from phaseproof.audit.evidence import Evidence
from phaseproof.audit.quantities.equilibria.judging import equilibrium_meant, is_interior
from phaseproof.audit.quantities.formulas.verdicts import attempt
from phaseproof.audit.quantities.theorems.all_values import CONCLUSIONS, THEOREM_WORK
from phaseproof.audit.refutation.search import Refutation
from phaseproof.audit.refutation.witnesses import Instance
from phaseproof.audit.rulings import Ruling, undecided
from phaseproof.balls.scalars import approximate
from phaseproof.equilibria.records import Equilibrium
from phaseproof.study.claims import Claim, GeneralClaim
from phaseproof.theory.global_dynamics.attractor import stands_alone
from phaseproof.theory.global_dynamics.steps import Proof, remark
from phaseproof.theory.global_dynamics.theorems import Conclusion, Theorem, prove_at_values
from phaseproof.vocabulary import Completeness, EquilibriumKind, Grounds, Unsolvable, Verdict
from phaseproof.wording import point


def judge_at_values(evidence: Evidence, claim: Claim | GeneralClaim, quantity: str) -> Ruling:
    """Return the ruling from a counterexample among the scenario's equilibria and solutions, or else from a proof."""
    study, name = evidence.study, str(evidence.study.scenario_of(claim))
    model, stated = study.model_of(claim, name), bool(getattr(claim, quantity))
    theorem = Theorem(
        CONCLUSIONS[quantity],
        model,
        hypotheses=claim.formulas_of("given"),
        definitions=claim.definitions or {},
        point=claim.formulas_of("equilibrium") or None,
        interior=claim.interior,
        variables=claim.extinct if quantity == "extinct" else (),
    )
    if isinstance(claim, Claim) and claim.point:
        theorem = replace(theorem, state=_state_meant(evidence, claim, name))
    if quantity != "globally_stable" and not theorem.hypotheses:
        theorem = replace(theorem, point=None, interior=False, state=None)
    variant = study.reading_of(claim).variant or study.scenarios[name].variant
    search = Refutation(study, theorem, variant, evidence)
    instance = search.at_scenario(name, further_starts=True)
    if search.found:
        return search.ruling(Verdict.CONTRADICTED if stated else Verdict.REPRODUCED, "no")
    if not instance.points:
        return _without_a_point(instance, stated)
    proof, why_not = attempt(lambda: _proof(instance), None, THEOREM_WORK)
    if not proof:
        return undecided(f"It could not be proved, and no start was found that refutes it. {why_not}".strip())
    ruling = Ruling.on_truth(stated, "yes", f"It is proved at the values of scenario {name}.")
    return replace(ruling, grounds=Grounds.PROOF, proof=proof)


def _state_meant(evidence: Evidence, claim: Claim, scenario: str) -> tuple[float, ...]:
    found = equilibrium_meant(claim, evidence.equilibrium_set(scenario).equilibria, evidence.close)
    if not (found and fits(claim.point or (), found.state, evidence.close)):
        nearest = f" The nearest is {point(found.state, 6)}." if found else ""
        raise Unsolvable(f"The printed point is no isolated equilibrium.{nearest}")
    return found.state


def _without_a_point(instance: Instance, stated: bool) -> Ruling:
    """Judge a claim whose point does not lie in the domain, or whose assumptions fail."""
    theorem, listed = instance.theorem, instance.listed
    if theorem.conclusion == Conclusion.GLOBAL_STABILITY and not theorem.hypotheses:
        reason = ""
        if theorem.interior:
            none = not any(all(each.state) or each.kind == EquilibriumKind.CONTINUUM for each in listed.feasible)
            reason = "There is no interior equilibrium." * (none and _is_complete(instance))
        elif outside := Instance(replace(theorem, conclusion=Conclusion.FEASIBILITY), listed).points:
            reason = f"The point {point(map(approximate, outside[0].state), 6)} lies outside the domain."
        if reason:
            return Ruling.on_truth(not stated, "no", reason).resting_on(Grounds.PROOF)
    return undecided("At the scenario's values there is no such equilibrium, or `given` fails.")


def _is_complete(instance: Instance) -> bool:
    listed = instance.listed
    return listed.completeness == Completeness.PROVED and not listed.singularities


def _proof(instance: Instance) -> Proof | None:
    """Return a proof. Persistence and extinction also follow if the only stable equilibrium is globally so."""
    if instance.theorem.conclusion == Conclusion.GLOBAL_STABILITY:
        own = instance.listed_at(instance.points[0])
        return _global_stability(instance, own) if own else None
    if proof := prove_at_values(instance.theorem):
        return proof
    for own in [each for each in instance.listed.feasible if each.attracting][:1]:
        state = dict(zip(instance.model.variables, own.state, strict=True))
        dying = instance.theorem.variables
        suits = not any(state[name] for name in dying) if dying else is_interior(instance.model, own.state)
        if suits and (proof := _global_stability(instance, own)):
            return [remark(f"It is enough that {point(own.state, 6)} is globally stable."), *proof]
    return None


def _global_stability(instance: Instance, own: Equilibrium) -> Proof | None:
    theorem = replace(instance.theorem, conclusion=Conclusion.GLOBAL_STABILITY)
    return prove_at_values(theorem, own.state, stands_alone(instance.listed, own))
