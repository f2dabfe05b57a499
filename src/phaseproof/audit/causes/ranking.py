"""Collect the possible causes of one claim's discrepancies, and rank them."""

from collections.abc import Mapping
from dataclasses import replace

from phaseproof.audit.causes.slips import slips
from phaseproof.audit.causes.weighing import Cause
from phaseproof.audit.evidence import Evidence
from phaseproof.audit.registry import stated_by
from phaseproof.audit.rulings import Ruling
from phaseproof.balls.scalars import precisely
from phaseproof.budget import limited, spend
from phaseproof.faults import contained
from phaseproof.study.claims import Claim, GeneralClaim
from phaseproof.vocabulary import CauseKind

MOST_OFFERED, WORK = 4, 1e7
_OUTDONE = 3  # digits: a cause a thousand times less likely than another is not worth a mention
Causes = dict[str, list[Cause]]  # by quantity


def causes_of(evidence: Evidence, claim: Claim | GeneralClaim, wrong: Mapping[str, Ruling]) -> tuple[Causes, str]:
    """Return the causes of each wrong number or formula, and what to say where there is none.

    A word or a count has too few digits to tell a cause from chance.
    """
    # A formula fits none by chance, so its causes are not weighed.
    formulas = [q for q in wrong if isinstance(claim, GeneralClaim) and not wrong[q].pairs]
    found = {q: list(slips(ruling.pairs)) for q, ruling in wrong.items() if ruling.pairs or q in formulas}
    methods = {each.name: each.method() for each in stated_by(claim) if each.name in found}

    def search() -> str:
        with limited(WORK), precisely():
            for method in dict.fromkeys(methods.values()):
                for quantities, cause in method.causes(evidence, claim, [q for q in found if methods[q] is method]):
                    for quantity in quantities:
                        found[quantity].append(cause)
            spend(0)  # the last attempt may have used up the budget without raising
        return "No cause was found by the automatic search."

    remark = contained(search, lambda reason: f"The search for a cause was not finished. {reason}")
    kept = {q: causes if q in formulas else _ranked(causes) for q, causes in found.items()}
    # A theorem or a condition is no misprint, so that nothing is said of it unless a cause turned up.
    printed = {q for q in kept if wrong[q].pairs or (claim.formulas_of(q) and not q.endswith(("_if", "_function")))}
    return {q: causes for q, causes in kept.items() if causes or q in printed}, remark


def _ranked(causes: list[Cause]) -> list[Cause]:
    """Return the best cause for each parameter and of each other kind, by descending margin.

    Once another scenario, variant or piece explains the value, lesser causes are dropped.
    """
    best: dict[str, Cause] = {}
    for cause in sorted(causes, key=lambda cause: -round(cause.margin, 6)):
        known = any(each.kind in (CauseKind.SCENARIO, CauseKind.VARIANT, CauseKind.PIECE) for each in best.values())
        outdone = any(each.margin > cause.margin + _OUTDONE for each in best.values())
        if cause.margin > 0 and not outdone and not known:
            best.setdefault(cause.parameter or cause.kind, cause)
    return list(best.values())[:MOST_OFFERED]


def with_swaps(scenarios: Mapping[str, str | None], causes: Mapping[str, Causes]) -> dict[str, Causes]:
    """Return the causes, with a remark where two claims each have the other's values. Both mappings are by claim."""

    def home(name: str, quantity: str) -> str | None:
        return next((cause.scenario for cause in causes[name].get(quantity, ())), None)

    def noted(name: str, quantity: str, found: list[Cause]) -> list[Cause]:
        for other in causes if home(name, quantity) else ():
            if (home(name, quantity), home(other, quantity)) == (scenarios[other], scenarios[name]):
                return [replace(found[0], text=f"{found[0].text} It appears to be swapped with {other}."), *found[1:]]
        return found

    return {name: {q: noted(name, q, found) for q, found in own.items()} for name, own in causes.items()}
