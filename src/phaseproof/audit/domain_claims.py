"""Claims that solutions stay in the domain, or stay bounded."""

from phaseproof.audit.hearing import OPEN, Hearing
from phaseproof.audit.rulings import Ruling, undecided
from phaseproof.theory.bounds import bounding_total, edges
from phaseproof.theory.general import POSITIVE, is_defined
from phaseproof.wording import number, point


def judge_domain(hearing: Hearing) -> Ruling:
    general, given = hearing.general, hearing.claim.formulas_of("given")
    ways = general.ways_to_hold(given[0], hearing.claim.definitions) if given else [[]]
    if len(ways) != 1 or any(each.has(*general.states) for each, _ in ways[0]):
        return undecided("What is given must be one set of inequalities in the parameters alone.")
    general.assumed = ways[0]
    holds, reason = _invariance(hearing) if hearing.quantity == "invariant" else _boundedness(hearing)
    if holds is None:
        return undecided(reason)
    return Ruling.on_truth(holds == getattr(hearing.claim, hearing.quantity), "yes" if holds else "no", reason)


def _invariance(hearing: Hearing) -> tuple[bool | None, str]:
    general = hearing.general
    doubtful = [edge for edge in edges(general) if not edge.proved]
    if not doubtful:
        return True, f"On no edge of the domain does the flow point outwards, {hearing.scope}."
    for (witness,), edge in ((group, edge) for group in hearing.witnesses.anywhere() for edge in doubtful):
        outwards = [*general.assumed, *edge.conditions, (-edge.inward * edge.rate, POSITIVE)]
        if is_defined(edge.rate) and witness.meets(outwards):
            *place, rate = witness.evaluate([*edge.point, edge.rate]) or []
            slope = f"d{general.model.variables[edge.axis]}/dt is {number(rate, 6)}"
            return False, witness.cited(f"at {point(place, 7)}, {slope}")
    return None, OPEN


def _boundedness(hearing: Hearing) -> tuple[bool | None, str]:
    general = hearing.general
    if all(edge.proved for edge in edges(general)) and (total := bounding_total(general)):
        weighted = general.write.sum([w * x for w, x in zip(total.weights, general.states, strict=True)])
        return True, f"The total {weighted} falls whenever it is large, {hearing.scope}."
    return None, "No weighted total was found that proves it."
