"""The causes of one claim's discrepancies, best first."""

import math
from collections.abc import Mapping
from dataclasses import replace

from phaseproof.audit.causes.equilibria import Found, other_points, other_readings
from phaseproof.audit.causes.formulas import formula_causes
from phaseproof.audit.causes.printout import ABOUT_AN_EQUILIBRIUM, Printout
from phaseproof.audit.causes.slips import slips
from phaseproof.audit.causes.special_points import Search
from phaseproof.audit.causes.weighing import Cause
from phaseproof.audit.equilibrium_claims import equilibrium_meant
from phaseproof.audit.evidence import Evidence
from phaseproof.audit.rulings import Ruling
from phaseproof.audit.sweep_claims import special_point_meant
from phaseproof.study.claims import Claim
from phaseproof.study.general_claims import GeneralClaim
from phaseproof.theory.patience import patiently
from phaseproof.vocabulary import CauseKind, Unsolvable

MOST_OFFERED, SECONDS = 4, 15
_OUTDONE = 3  # digits: a cause a thousand times less likely than another is not worth a mention
Causes = dict[str, list[Cause]]  # by quantity


def causes_of(evidence: Evidence, claim: Claim | GeneralClaim, wrong: Mapping[str, Ruling]) -> Causes:
    """For each wrong number or formula. A word or a count has too few digits to tell a cause from chance."""
    if isinstance(claim, GeneralClaim):
        own = {quantity: formula_causes(evidence.study, claim, quantity) for quantity in wrong}
        return {quantity: causes for quantity, causes in own.items() if causes or not quantity.endswith("_if")}
    found = {quantity: list(slips(ruling.pairs)) for quantity, ruling in wrong.items() if ruling.pairs}
    try:
        searched = patiently(lambda: list(_searches(evidence, claim, list(found))), SECONDS) if found else []
    except Unsolvable:
        searched = []
    for quantities, cause in searched:
        for quantity in quantities:
            found[quantity].append(cause)
    return {quantity: _ranked(causes) for quantity, causes in found.items()}


def _searches(evidence: Evidence, claim: Claim, wrong: list[str]) -> Found:
    if claim.sweep:
        if point := special_point_meant(claim, evidence.points_for(claim), evidence.close):
            yield from Search(evidence, claim, wrong, point).causes()
        return
    scenario = str(evidence.study.scenario_of(claim))
    if set(wrong) & set(ABOUT_AN_EQUILIBRIUM):
        meant = equilibrium_meant(claim, evidence.census(scenario).equilibria, evidence.close)
        assert meant is not None
        printout = Printout(claim, wrong, meant)
        # A slip in a coordinate, above all in its sign, can make another equilibrium the nearest.
        others = evidence.census(scenario).equilibria if "equilibrium" in wrong else ()
        for cause in (c for each in others for c in slips(list(zip(claim.equilibrium or (), each.state, strict=True)))):
            yield ["equilibrium"], replace(cause, spent=cause.spent + math.log10(len(others)))
        yield from other_points(evidence, scenario, printout)
        yield from other_readings(evidence.study, scenario, printout, meant)


def _ranked(causes: list[Cause]) -> list[Cause]:
    """The best for each parameter and of each other kind. Once the value is at home somewhere, the rest add nothing."""
    best: dict[str, Cause] = {}
    for cause in sorted(causes, key=lambda cause: -round(cause.margin, 6)):
        known = any(each.kind in (CauseKind.SCENARIO, CauseKind.VARIANT, CauseKind.PIECE) for each in best.values())
        outdone = any(each.margin > cause.margin + _OUTDONE for each in best.values())
        if cause.margin > 0 and not outdone and not known:
            best.setdefault(cause.parameter or cause.kind, cause)
    return list(best.values())[:MOST_OFFERED]


def with_swaps(scenarios: Mapping[str, str | None], causes: Mapping[str, Causes]) -> dict[str, Causes]:
    """Say so where two claims each have the other's values. Both mappings are by claim."""

    def home(name: str, quantity: str) -> str | None:
        return next((cause.scenario for cause in causes[name].get(quantity, ())), None)

    def noted(name: str, quantity: str, found: list[Cause]) -> list[Cause]:
        for other in causes if home(name, quantity) else ():
            if (home(name, quantity), home(other, quantity)) == (scenarios[other], scenarios[name]):
                return [replace(found[0], text=f"{found[0].text} It appears to be swapped with {other}."), *found[1:]]
        return found

    return {name: {q: noted(name, q, found) for q, found in own.items()} for name, own in causes.items()}
