"""Define how claims about equilibria are judged, weighed and explained."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from phaseproof.audit.causes.slips import slips
from phaseproof.audit.digits import fits
from phaseproof.audit.evidence import Evidence
from phaseproof.audit.quantities.equilibria.causes import other_points, other_readings
from phaseproof.audit.quantities.equilibria.judging import COUNTS, equilibrium_meant, judge_equilibria
from phaseproof.audit.quantities.equilibria.printout import ABOUT_AN_EQUILIBRIUM, Printout
from phaseproof.audit.quantities.equilibria.second_opinion import objection_to
from phaseproof.audit.quantity import Causes, Method
from phaseproof.audit.rulings import Ruling, by_signs
from phaseproof.audit.stretches import judge_stretch, where_it_holds
from phaseproof.study.claims import Claim
from phaseproof.study.model_class import Analysis
from phaseproof.study.study import Model
from phaseproof.theory.first_integrals import why_a_centre
from phaseproof.vocabulary import ClassKind, Consequence, Grounds, Stability, Verdict

_IMAGINARY = 1e-12  # a smaller share of a root is only the rounding of its real part


def _judge(evidence: Evidence, claim: Claim, quantity: str) -> Ruling:
    if claim.between:
        return judge_stretch(evidence, claim, quantity, METHOD)
    model, listed = evidence.equilibria_for(claim)
    ruling = judge_equilibria(claim, quantity, model, listed, evidence.close)
    if quantity in ("stability", "kind") and ruling.verdict == Verdict.UNDECIDED:
        meant = equilibrium_meant(claim, listed.equilibria, evidence.close)
        if (
            meant
            and (not claim.point or fits(claim.point, meant.state, evidence.close))
            and (why := why_a_centre(model, meant))
        ):
            return _at_a_centre(claim, quantity, why)
    if quantity in ("eigenvalues", "characteristic") and ruling.pairs:
        ruling = replace(ruling, same_sides=_same_sides(model, quantity, ruling))
    if quantity in COUNTS and ruling.verdict == Verdict.CONTRADICTED:
        for name in evidence.sweeps_through(claim):
            sweep = evidence.study.file.sweeps[name]
            ruling = ruling.adding(where_it_holds(claim, quantity, sweep, evidence.diagram(name)))
    return ruling


def _at_a_centre(claim: Claim, quantity: str, why: str) -> Ruling:
    """Judge a stability or kind that the eigenvalues left open. A centre is stable only in Lyapunov's sense."""
    reason = f"It is a centre: {why}."
    if quantity == "stability" and claim.stability == Stability.STABLE:
        return Ruling(
            Verdict.UNDECIDED, "a centre", f"{reason} It is stable, but not asymptotically, and either may be meant."
        )
    return Ruling(Verdict.CONTRADICTED, "a centre", reason, Grounds.PROOF)


def _second_opinion(evidence: Evidence, claim: Claim, quantity: str) -> str:
    if claim.between:  # each value at which the interval is judged gets its own
        return ""
    model, listed = evidence.equilibria_for(claim)
    meant = None if quantity in COUNTS else equilibrium_meant(claim, listed.equilibria, evidence.close)
    return objection_to(model, listed, () if quantity in COUNTS else claim.point or (), meant, evidence.close)


def _same_sides(model: Model, quantity: str, ruling: Ruling) -> bool:
    """Return whether the printed eigenvalues would give the stability and the kind that the computed ones do."""
    if quantity == "eigenvalues" and model.model_class.kind not in (ClassKind.CAPUTO, ClassKind.MAP):
        return by_signs(ruling) == Consequence.DIGITS
    both = np.array([(float(printed.value), computed) for printed, computed in ruling.pairs]).T.copy()
    spectra = [np.roots(each) if quantity == "characteristic" else each.view(complex) for each in both]
    stated, true = (
        sorted(np.sign(margins := model.criterion.margins(model, each)) * (abs(margins) > _IMAGINARY * abs(each)))
        for each in spectra
    )
    return stated == true


def _consequence(claim: Claim, quantity: str, ruling: Ruling) -> tuple[Consequence, str]:
    if quantity not in ("eigenvalues", "characteristic"):
        return by_signs(ruling), ""
    if ruling.same_sides:
        return Consequence.DIGITS, "The stability is not affected."
    return Consequence.CONCLUSION, "The printed values would imply another stability or kind."


def _causes(evidence: Evidence, claim: Claim, wrong: Sequence[str]) -> Causes:
    if Analysis.JACOBIAN not in evidence.study.model_class.analyses:
        wrong = [each for each in wrong if each == "equilibrium"]
    if claim.between or claim.interior or not set(wrong) & set(ABOUT_AN_EQUILIBRIUM):
        return
    scenario = str(evidence.study.scenario_of(claim))
    listed = evidence.equilibrium_set(scenario).equilibria
    meant = equilibrium_meant(claim, listed, evidence.close)
    assert meant is not None
    printout = Printout(claim, list(wrong), meant)
    # A slip in a coordinate, above all in its sign, can make another equilibrium the nearest.
    for each in listed if "equilibrium" in wrong else ():
        for cause in slips(list(zip(claim.equilibrium, each.state, strict=True))):
            yield ["equilibrium"], replace(cause, spent=cause.spent + math.log10(len(listed)))
    yield from other_points(evidence, scenario, printout)
    yield from other_readings(evidence.study, scenario, printout, meant)


METHOD = Method(("equilibria",), _judge, _second_opinion, _consequence, _causes)
