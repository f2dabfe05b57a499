"""Give every stated quantity of every claim its verdict."""

from collections.abc import Iterator

from phaseproof.audit.equilibrium_claims import judge_equilibria
from phaseproof.audit.evidence import Evidence
from phaseproof.audit.rulings import Ruling, as_published
from phaseproof.audit.sweep_claims import judge_sweep
from phaseproof.store.results import Results
from phaseproof.study.claims import Claim
from phaseproof.study.study import Study
from phaseproof.tables import Row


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
        return judge_sweep(
            claim, quantity, study.file.sweeps[claim.sweep], evidence.diagram(claim.sweep), evidence.close
        )
    name = str(study.scenario_of(claim))
    return judge_equilibria(claim, quantity, study.model(study.scenarios[name]), evidence.census(name), evidence.close)
