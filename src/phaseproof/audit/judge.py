"""Give every stated quantity of every claim its verdict."""

from collections.abc import Iterator

from phaseproof.audit.equilibrium_claims import judge_equilibria
from phaseproof.audit.evidence import Evidence
from phaseproof.audit.fate_claims import judge_fate
from phaseproof.audit.rulings import Ruling, as_published, undecided
from phaseproof.audit.stretch_claims import judge_global_stretch, judge_stretch
from phaseproof.audit.sweep_claims import judge_special_point
from phaseproof.bifurcation.records import Diagram
from phaseproof.store.results import Results
from phaseproof.study.claims import ABOUT_FATES, Claim
from phaseproof.study.study import Study
from phaseproof.tables import Row
from phaseproof.vocabulary import BifurcationKind, Completeness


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
    study, close = evidence.study, evidence.close
    if not claim.sweep:
        name = str(study.scenario_of(claim))
        if quantity in ABOUT_FATES:
            return judge_fate(claim, quantity, evidence.outlook(name), close)
        return judge_equilibria(claim, quantity, study.model(study.scenarios[name]), evidence.census(name), close)
    sweep, diagram = study.file.sweeps[claim.sweep], evidence.diagram(claim.sweep)
    if diagram.completeness == Completeness.FAILED:
        return undecided(f"The sweep could not be computed. {diagram.note}")
    if quantity in ABOUT_FATES:
        return judge_global_stretch(
            claim, quantity, next(iter(sweep.over)), diagram, evidence.cycles(claim.sweep), close
        )
    if claim.between:
        return judge_stretch(claim, quantity, study.model(sweep), next(iter(sweep.over)), diagram, close)
    if BifurcationKind(str(claim.bifurcation)).of_cycles:
        cycles = evidence.cycles(claim.sweep)
        diagram = Diagram((), cycles.points, cycles.completeness, cycles.note)
    return judge_special_point(claim, quantity, sweep, diagram, close)
