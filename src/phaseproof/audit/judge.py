"""Give every stated quantity of every claim its verdict."""

from collections.abc import Iterator

from phaseproof.audit.equilibrium_claims import judge_equilibria
from phaseproof.audit.evidence import Evidence
from phaseproof.audit.rulings import Ruling, as_published, undecided
from phaseproof.audit.stretch_claims import judge_stretch
from phaseproof.audit.sweep_claims import judge_special_point
from phaseproof.store.results import Results
from phaseproof.study.claims import Claim
from phaseproof.study.study import Study
from phaseproof.tables import Row
from phaseproof.vocabulary import Completeness


def judge_claims(study: Study, results: Results) -> Iterator[Row]:
    """Rows of the `claims` table."""
    evidence = Evidence(study, results)
    for name, claim in study.file.claims.items():
        for quantity in claim.quantities:
            ruling = _rule(evidence, claim, quantity)
            yield {
                "claim": name,
                "quantity": quantity,
                "where": claim.where,
                "published": as_published(claim, quantity),
                "computed": ruling.computed,
                "verdict": ruling.verdict,
                "explanation": ruling.explanation,
            }


def _rule(evidence: Evidence, claim: Claim, quantity: str) -> Ruling:
    study = evidence.study
    if claim.sweep:
        sweep, diagram = study.file.sweeps[claim.sweep], evidence.diagram(claim.sweep)
        if diagram.completeness == Completeness.FAILED:
            return undecided(f"The sweep could not be computed. {diagram.note}")
        if claim.between:
            return judge_stretch(claim, quantity, study.model(sweep), next(iter(sweep.over)), diagram, evidence.close)
        return judge_special_point(claim, quantity, sweep, diagram, evidence.close)
    name = str(study.scenario_of(claim))
    return judge_equilibria(claim, quantity, study.model(study.scenarios[name]), evidence.census(name), evidence.close)
