"""Define how claims about special points are judged, weighed and explained."""

from collections.abc import Sequence

from phaseproof.audit.evidence import Evidence
from phaseproof.audit.quantities.special_points.causes import Search
from phaseproof.audit.quantities.special_points.exclusion import why_not_there
from phaseproof.audit.quantities.special_points.judging import enclosure_of, judge_special_point, special_point_meant
from phaseproof.audit.quantities.special_points.posing import posed
from phaseproof.audit.quantity import Causes, Method
from phaseproof.audit.rulings import Ruling, by_distance, by_signs
from phaseproof.model.system import build_system
from phaseproof.study.claims import Claim
from phaseproof.vocabulary import BifurcationKind, ClassKind, Consequence, Grounds, Verdict


def _judge(evidence: Evidence, claim: Claim, quantity: str) -> Ruling:
    sweep, (claim, diagram) = evidence.study.file.sweeps[str(claim.sweep)], posed(evidence, claim)
    model = evidence.study.model(sweep)
    of_equilibria = diagram is evidence.diagram(claim.sweep) and not sweep.has_two_parameters
    inside = not claim.state or build_system(model).in_domain([float(each.value) for each in claim.state])

    def excluded() -> str:
        return (
            why_not_there(evidence, claim)
            if of_equilibria and inside and claim.bifurcation != BifurcationKind.BORDER
            else ""
        )

    ruling = judge_special_point(claim, quantity, sweep, model, diagram, evidence.close, excluded)
    elsewhere = quantity in ("bifurcation", "at") and ruling.verdict == Verdict.CONTRADICTED and not claim.state
    if model.model_class.kind == ClassKind.MAP and elsewhere and ruling.grounds == Grounds.PROOF:
        return ruling.resting_on(
            Grounds.EVIDENCE, "That is proved of the fixed points. Periodic orbits were only sought."
        )
    return ruling


def _second_opinion(evidence: Evidence, claim: Claim, quantity: str) -> str:
    sweep, (claim, diagram) = evidence.study.file.sweeps[str(claim.sweep)], posed(evidence, claim)
    found = special_point_meant(claim, diagram, evidence.close)
    return enclosure_of(found, sweep, evidence.study.model(sweep), diagram).objection if found else ""


def _consequence(claim: Claim, quantity: str, ruling: Ruling) -> tuple[Consequence, str]:
    found = by_distance(ruling) if quantity in ("at", "frequency", "wavenumber") else by_signs(ruling)
    if quantity != "lyapunov":
        return found, ""
    kept = found == Consequence.DIGITS
    return (
        found,
        "Its sign, and so the criticality, is not affected."
        if kept
        else "The printed values would imply another stability or kind.",
    )


def _causes(evidence: Evidence, claim: Claim, wrong: Sequence[str]) -> Causes:
    if point := special_point_meant(*posed(evidence, claim), evidence.close):
        yield from Search(evidence, claim, wrong, point).causes()


METHOD = Method(("bifurcations",), _judge, _second_opinion, _consequence, _causes)
