"""Claims about one scenario's attractors and cycles, and about where a start ends.

What was found exists. That nothing else does is seldom proved, so a claim of more is `undecided`.
"""

from dataclasses import dataclass
from fractions import Fraction

from phaseproof.audit.digits import match_number, match_vector
from phaseproof.audit.rulings import Ruling, undecided
from phaseproof.flow.records import Attractor, Cycle
from phaseproof.study.claims import Claim
from phaseproof.vocabulary import AttractorKind, Completeness, Stability, Verdict
from phaseproof.wording import attractor_words, listing, number, percentage, point

_MUCH_UNRESOLVED = 0.01


@dataclass(frozen=True)
class Outlook:
    """Where a scenario's solutions go."""

    size: int  # how many variables there are
    attractors: list[tuple[Attractor, float]]  # each with its share of the window
    cycles: list[Cycle]
    fates: dict[tuple[float, ...], Attractor]
    completeness: Completeness
    note: str

    @property
    def proved(self) -> bool:
        return self.completeness == Completeness.PROVED

    def share(self, kind: AttractorKind) -> float:
        return sum(share for each, share in self.attractors if each.kind == kind)


def judge_fate(claim: Claim, quantity: str, outlook: Outlook, close: Fraction) -> Ruling:
    if outlook.completeness == Completeness.FAILED:
        return undecided(f"Attractors and cycles could not be computed. {outlook.note}")
    if claim.start and quantity in ("ends_at", "ends_on", "period"):
        return _end(claim, quantity, outlook.fates[tuple(map(float, claim.start or ()))], close)
    if quantity in ("attractors", "bistable", "chaotic"):
        return _attractors(claim, quantity, outlook)
    return _cycles(claim, quantity, outlook, close)


def _words(each: Attractor) -> str:
    return attractor_words(each.kind, each.state, each.period, 6)


def _end(claim: Claim, quantity: str, end: Attractor, close: Fraction) -> Ruling:
    if end.kind == AttractorKind.UNRESOLVED:
        return undecided("The solution from this start had not settled when the budget of steps ran out.")
    if quantity == "ends_at" and end.state:
        return Ruling.on_digits(match_vector(claim.ends_at or (), end.state, close), point(end.state))
    if quantity == "period" and claim.period and end.period:
        return Ruling.on_digits(match_number(claim.period, end.period, close), number(end.period))
    return Ruling.on_truth(quantity == "ends_on" and claim.ends_on == end.kind, _words(end), end.note)


def _attractors(claim: Claim, quantity: str, outlook: Outlook) -> Ruling:
    sure = [(each, share) for each, share in outlook.attractors if each.attracting]
    unsure = [each for each, _ in outlook.attractors if each.kind == AttractorKind.EQUILIBRIUM and not each.attracting]
    found = listing([f"{_words(each)} ({percentage(share)})" for each, share in sure]) or "none"
    reason, unresolved = f"Found, with shares of the window: {found}.", outlook.share(AttractorKind.UNRESOLVED)
    if quantity == "chaotic":
        chaos = [each for each, _ in sure if (each.exponent or 0) > 5 * (each.exponent_error or 0)]
        reason += "".join(f" The largest Lyapunov exponent is {number(each.exponent or 0, 2)}." for each in chaos)
        least, most, count = (1, None, len(chaos)) if claim.chaotic else (0, 0, len(chaos))
        if outlook.size < 3:
            return Ruling.on_truth(not claim.chaotic, "no", "With fewer than three variables there is no chaos.")
    elif quantity == "bistable":
        least, most, count = (2, None, len(sure)) if claim.bistable else (0, 1, len(sure))
    else:
        least, most, count = claim.attractors or 0, claim.attractors, len(sure)
    computed = str(count) if quantity == "attractors" else "yes" if count >= 1 + (quantity == "bistable") else "no"
    if most is not None and count > most:
        return Ruling(Verdict.CONTRADICTED, computed, reason)
    if most is None and count >= least:
        return Ruling(Verdict.REPRODUCED, computed, reason)
    if unsure:
        doubt = f"Some starts also end on {listing([_words(each) for each in unsure])}, which may or may not count."
        return Ruling(Verdict.UNDECIDED, computed, f"{reason} {doubt}")
    if unresolved > _MUCH_UNRESOLVED and not outlook.proved:
        return Ruling(
            Verdict.UNDECIDED, computed, f"{reason} But {percentage(unresolved)} of the starts did not settle."
        )
    return _against_a_search(count >= least, computed, reason, outlook)


def _against_a_search(enough: bool, computed: str, reason: str, outlook: Outlook) -> Ruling:
    if outlook.proved:
        return Ruling.on_truth(enough, computed, f"{reason} There can be no other.")
    return Ruling.on_truth(enough or None, computed, f"{reason} The search is no proof that there is no other.")


def _cycles(claim: Claim, quantity: str, outlook: Outlook, close: Fraction) -> Ruling:
    found = listing([f"{each.stability}, of period {number(each.period, 6)}" for each in outlook.cycles]) or "none"
    reason = f"Cycles found: {found}."
    wanted = Stability.STABLE if quantity == "stable_cycles" else None if quantity == "cycles" else claim.cycle
    pool = [each for each in outlook.cycles if wanted in (None, each.stability)]
    if quantity in ("cycles", "stable_cycles"):
        if len(pool) > getattr(claim, quantity):
            return Ruling(Verdict.CONTRADICTED, str(len(pool)), reason)
        if (unresolved := outlook.share(AttractorKind.UNRESOLVED)) > _MUCH_UNRESOLVED and not outlook.proved:
            doubt = f"But {percentage(unresolved)} of the starts did not settle. {outlook.note}"
            return Ruling(Verdict.UNDECIDED, str(len(pool)), f"{reason} {doubt}")
        return _against_a_search(len(pool) == getattr(claim, quantity), str(len(pool)), reason, outlook)
    if not pool:
        return _against_a_search(False, "none", reason, outlook)
    if quantity == "cycle":
        return Ruling(Verdict.REPRODUCED, str(wanted), reason)
    assert claim.period is not None
    matches = {each.period: match_number(claim.period, each.period, close) for each in pool}
    period = min(matches, key=lambda each: matches[each].rank)
    ruling = Ruling.on_digits(matches[period], number(period))
    if ruling.verdict != Verdict.CONTRADICTED:
        return ruling
    doubt = "That is the nearest cycle found, but another could have been missed. A start would say which is meant."
    return Ruling(Verdict.UNDECIDED, ruling.computed, f"{ruling.explanation} {doubt}")
