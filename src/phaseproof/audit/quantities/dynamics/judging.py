"""Judge claims about one scenario's attractors and cycles, and about where a start ends.

What was found exists. That nothing else does is seldom proved, so a claim of more is `undecided`.
"""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from phaseproof.audit.digits import INTEGRATED, ROUNDED, Accuracy, Match, match_number, match_vector
from phaseproof.audit.dynamics import Dynamics
from phaseproof.audit.quantities.dynamics.drifting import if_settled, surely_distinct
from phaseproof.audit.quantities.dynamics.exact_fates import limit_along_a_line
from phaseproof.audit.quantities.dynamics.exact_orbits import exact_end
from phaseproof.audit.quantities.equilibria.judging import is_interior
from phaseproof.audit.quantities.equilibria.second_opinion import is_exactly_at_rest
from phaseproof.audit.rulings import Ruling, undecided
from phaseproof.flow.records import Attractor
from phaseproof.language.numbers import Printed
from phaseproof.model.evaluation import Array
from phaseproof.study.claims import CHAOS, INTERIOR, Claim
from phaseproof.vocabulary import AttractorKind, ClassKind, Grounds, SingularityKind, Stability, Verdict
from phaseproof.wording import DIGITS, attractor_words, listing, number, percentage, point

_MUCH_UNRESOLVED = 0.01
_NO_PROOF = "The search is no proof that there is no other."
_STAGES = "Those that overlap may be stages of one slow approach."
_FINITE_RUN = "A simulation cannot rule out that this is a transient which outlasts it."
_WITH_ONE_ATTRACTOR = {
    "attractors": (1, "1"), "bistable": (False, "no"), "chaotic": (False, "no"), "cycles": (0, "0"),
    "stable_cycles": (0, "0"), "cycle": (None, "none"), "period": (None, "none"),
}  # fmt: skip
_SIMULATED = (AttractorKind.APERIODIC, AttractorKind.HETEROCLINIC)  # only a finite run shows these
_STILL = 1e-9  # a smaller range, relative to the largest value, may be only the error of a constant
_WELL_KNOWN = 200  # a Lyapunov exponent that is so many times its error is shown with a second digit


def judge_fate(claim: Claim, quantity: str, dynamics: Dynamics, close: Fraction) -> Ruling:
    """Return the ruling on a claim about a scenario's attractors or cycles, or about the limit of one start."""
    ruling = _by_search(claim, quantity, dynamics, close)
    # An attractor has a remark where the search itself had to lean on the proof.
    leant = any(each.attracting and each.state and each.note for each, _ in dynamics.attractors)
    wanted = ruling.verdict == Verdict.UNDECIDED or (leant and ruling.grounds != Grounds.PROOF)
    return (_by_global_stability(claim, quantity, dynamics, close) if wanted else None) or ruling


def _by_global_stability(claim: Claim, quantity: str, dynamics: Dynamics, close: Fraction) -> Ruling | None:
    """Return the ruling that follows if one equilibrium attracts every start inside the domain, or else None."""
    system = dynamics.system
    on_an_edge = any(x in (side.lower, side.upper) for x, side in zip(claim.start or (), system.domain, strict=False))
    of_a_start = claim.start and quantity in ("ends_at", "ends_on", "period")
    any_cycle = quantity in ("cycles", "period") or (quantity == "cycle" and claim.cycle != Stability.STABLE)
    if (on_an_edge if of_a_start else any_cycle and system.size > 2) or not dynamics.global_attractor:
        return None  # an edge could hold a cycle of its own
    state, proof = dynamics.global_attractor
    if of_a_start:
        ruling = _against_an_end(claim, quantity, Attractor(AttractorKind.EQUILIBRIUM, True, state), close, dynamics)
    else:
        found, words = _WITH_ONE_ATTRACTOR[quantity]
        ruling = Ruling.on_truth(getattr(claim, quantity) == found, words)
    reason = f"{point(state, 6)} is proved to attract every start inside the domain."
    return replace(ruling.resting_on(Grounds.PROOF, reason), proof=proof if ruling.verdict != Verdict.UNDECIDED else ())


def _by_search(claim: Claim, quantity: str, dynamics: Dynamics, close: Fraction) -> Ruling:
    if claim.start and quantity in ("ends_at", "ends_on", "period"):
        return _end(claim, quantity, dynamics, close)
    if quantity == "chaotic":
        return _chaos(bool(claim.chaotic), dynamics)
    if quantity in ("attractors", "bistable"):
        return _attractors(claim, quantity, dynamics)
    return _cycles(claim, quantity, dynamics, close)


def _words(each: Attractor) -> str:
    return attractor_words(each.kind, each.state, each.period, 6)


def _end(claim: Claim, quantity: str, dynamics: Dynamics, close: Fraction) -> Ruling:
    end = dynamics.fates[tuple(map(float, claim.start or ()))]
    if proved := _proved_end(claim, dynamics, end):
        return _against_an_end(claim, quantity, proved, close, dynamics).resting_on(
            Grounds.PROOF, proved.note * (quantity == "ends_at" and dynamics.is_a_flow)
        )
    if end.kind == AttractorKind.UNRESOLVED or (end.kind == AttractorKind.APERIODIC and not end.attracting):
        return undecided(end.note)
    ruling = _against_an_end(claim, quantity, end, close, dynamics)
    if _is_a_curve(end, dynamics) and AttractorKind.CYCLE in (
        claim.ends_on,
        quantity == "period" and AttractorKind.CYCLE,
    ):
        return undecided("It ends on a closed invariant curve, which some authors call a cycle.")
    if end.kind == AttractorKind.HETEROCLINIC and claim.ends_on in (AttractorKind.CYCLE, AttractorKind.APERIODIC):
        return undecided(f"It ends on a loop of saddles, which some authors call so. {end.note}")
    if end.kind in (*_SIMULATED, AttractorKind.UNBOUNDED):
        return ruling.resting_on(Grounds.EVIDENCE, _FINITE_RUN)
    where = "" if all(claim.start or ()) else " with the same zeros"
    if not dynamics.is_a_flow:
        finer = "" if dynamics.kind == ClassKind.MAP else ", followed more accurately,"
        return ruling.resting_on(
            Grounds.EVIDENCE, f"This is a simulation. A nearby start{where}{finer} ends there too."
        )
    checked = f"Neither a second integrator nor a nearby start{where} leads elsewhere."
    if ruling.verdict == Verdict.CONTRADICTED:
        return ruling.resting_on(Grounds.COUNTEREXAMPLE, checked)
    return ruling.resting_on(Grounds.EVIDENCE, f"This is a simulation. {checked}")


def _is_a_curve(attractor: Attractor, dynamics: Dynamics) -> bool:
    return dynamics.kind == ClassKind.MAP and attractor.kind == AttractorKind.APERIODIC and not attractor.is_chaotic


def _period(stated: Printed, period: float, close: Fraction, dynamics: Dynamics) -> Match:
    return match_number(stated, period, close, Accuracy(dynamics.system.model.model_class.period_error))


def _digits(dynamics: Dynamics) -> int:
    return DIGITS if dynamics.is_a_flow else Accuracy(dynamics.system.model.model_class.period_error).digits + 1


def _proved_end(claim: Claim, dynamics: Dynamics, simulated: Attractor) -> Attractor | None:
    """Return the start's limit if it is at rest, keeps to a straight line or has an exact orbit, and else None."""
    start, equilibrium_set = claim.start or (), dynamics.equilibrium_set
    rough = [each.state for each in equilibrium_set.feasible if not each.spectrum.exists]  # a solution may leave these
    if is_exactly_at_rest(dynamics.system.model, start) and (state := tuple(map(float, start))) not in rough:
        return Attractor(AttractorKind.EQUILIBRIUM, None, state, note="The start is an equilibrium, so it stays there.")
    if dynamics.kind == ClassKind.MAP:
        return exact_end(dynamics.system.model, start)
    if (
        dynamics.is_a_flow
        and simulated.kind == AttractorKind.UNRESOLVED
        and (limit := limit_along_a_line(dynamics.system, start))
    ):
        listed = next(
            (each.state for each in equilibrium_set.feasible if point(each.state, 13) == point(limit, 13)), None
        )
        note = "The solution keeps to a straight line, which leads there."
        return Attractor(AttractorKind.EQUILIBRIUM, None, listed, note=note) if listed else None
    return None


def _against_an_end(claim: Claim, quantity: str, end: Attractor, close: Fraction, dynamics: Dynamics) -> Ruling:
    if quantity == "ends_at" and end.state and claim.ends_at == INTERIOR:
        return Ruling.on_truth(is_interior(dynamics.system.model, end.state), point(end.state))
    if quantity == "ends_at" and end.state:
        listed = end.state in dynamics.equilibrium_set.landmarks or end.state == tuple(map(float, claim.start or ()))
        accuracy = ROUNDED if listed else INTEGRATED
        return Ruling.on_digits(
            match_vector(claim.ends_at or (), end.state, close, accuracy),
            point(end.state),
            end.note * (not dynamics.is_a_flow),
        )
    period = 1 if dynamics.kind == ClassKind.MAP and end.state else end.period
    if quantity == "period" and claim.period and period:
        match, digits = _period(claim.period, period, close, dynamics), _digits(dynamics)
        ruling = Ruling.on_digits(match, number(period, digits), "" if dynamics.is_a_flow else end.note)
        return if_settled(ruling, claim.period, period, end.note, dynamics)
    holds = quantity == "ends_on" and (end.is_chaotic if claim.ends_on == CHAOS else claim.ends_on == end.kind)
    return Ruling.on_truth(holds, _words(end), end.note)


def _found(dynamics: Dynamics) -> str:
    found = listing([f"{_words(each)} ({percentage(share)})" for each, share in dynamics.attractors if each.attracting])
    return f"Found, with shares of the window: {found or 'none'}."


def _unsettled(dynamics: Dynamics) -> str:
    """Return why more could be missing than a search usually leaves, or nothing."""
    if passing := [
        each for each, _ in dynamics.attractors if each.kind == AttractorKind.APERIODIC and not each.attracting
    ]:
        return f"Some starts stay on an aperiodic set. {passing[0].note}"
    if dynamics.proved or dynamics.unresolved <= _MUCH_UNRESOLVED:
        return ""
    return f"But {percentage(dynamics.unresolved)} of the starts did not settle."


def _chaos(stated: bool, dynamics: Dynamics) -> Ruling:
    if dynamics.is_a_flow and dynamics.system.size < 3:
        reason = "With fewer than three variables there is no chaos."
        return Ruling.on_truth(not stated, "no", reason).resting_on(Grounds.PROOF)
    if chaotic := [each for each, _ in dynamics.attractors if each.attracting and each.is_chaotic]:
        exponent, error = chaotic[0].exponent or 0, chaotic[0].exponent_error or 0
        digits = 2 if exponent > _WELL_KNOWN * error > 0 else 1
        reason = f"{_found(dynamics)} The largest Lyapunov exponent is about {number(exponent, digits)}."
        return Ruling.on_truth(stated, "yes", reason).resting_on(Grounds.EVIDENCE, _FINITE_RUN)
    if stated or _unsettled(dynamics):
        return undecided(f"{_found(dynamics)} {_unsettled(dynamics) or _NO_PROOF}")
    return Ruling(Verdict.REPRODUCED, "no", f"{_found(dynamics)} {_NO_PROOF}", Grounds.EVIDENCE)


def _is_singular(attractor: Attractor, dynamics: Dynamics) -> bool:
    return any(
        each.state == attractor.state and each.kind == SingularityKind.UNDEFINED
        for each in dynamics.equilibrium_set.singularities
    )


def _attractors(claim: Claim, quantity: str, dynamics: Dynamics) -> Ruling:
    """Judge a count of attractors, or bistability, as bounds on the number that were found."""
    found, reason = [each for each, _ in dynamics.attractors if each.attracting], _found(dynamics)
    sure = surely_distinct(found, dynamics)
    least, most = (
        (claim.attractors or 0, claim.attractors)
        if quantity == "attractors"
        else (2, None)
        if claim.bistable
        else (0, 1)
    )
    computed = str(len(sure)) if quantity == "attractors" else "yes" if len(sure) > 1 else "no"
    if len(sure) >= (enough := least if most is None else most + 1):
        ruling = Ruling.on_truth(most is None, computed, reason)
        simulated = (
            *_SIMULATED,
            *([] if dynamics.is_a_flow or dynamics.kind == ClassKind.MAP else [AttractorKind.CYCLE]),
        )
        if sum(each.kind not in simulated and not _is_singular(each, dynamics) for each in sure) < enough:
            return ruling.resting_on(Grounds.EVIDENCE, _FINITE_RUN)
        if most is not None:
            return ruling.resting_on(Grounds.COUNTEREXAMPLE)
        if sum(each.stability == Stability.STABLE for each in dynamics.equilibrium_set.feasible) >= enough:
            return ruling.resting_on(Grounds.PROOF)
        return ruling.resting_on(Grounds.EVIDENCE, "Not all of them are equilibria, so this rests on simulation.")
    at_least = f"at least {len(sure)}" * (quantity == "attractors")
    if len(sure) < len(found):
        return Ruling(Verdict.UNDECIDED, at_least, f"{reason} {_STAGES}")
    unsure = [
        _words(each)
        for each, _ in dynamics.attractors
        if each.kind == AttractorKind.EQUILIBRIUM and not each.attracting
    ]
    open_points = [each.state for each in dynamics.equilibrium_set.feasible if each.attracting is None and not unsure]
    unsure += [
        point(x, 6) for x in open_points if not (is_interior(dynamics.system.model, x) and dynamics.conserved_volume)
    ]
    partial = [
        each for each, share in dynamics.attractors if share and not each.attracting and _is_singular(each, dynamics)
    ]
    if (
        partial
        and len(partial) == len(unsure)
        and len(sure) + len(partial) >= least > len(sure)
        and most in (None, len(sure) + len(partial))
    ):
        remark = (
            f"{listing(unsure)} is counted too: it attracts a whole region of starts, though not all that are near it."
        )
        if most is None or not _unsettled(dynamics):
            return Ruling(
                Verdict.REPRODUCED, "yes" if most is None else str(most), f"{reason} {remark}", Grounds.EVIDENCE
            )
    if unsure:
        return Ruling(
            Verdict.UNDECIDED,
            at_least,
            f"{reason} Solutions may also end on {listing(unsure)}, which may or may not count.",
        )
    if doubt := _unsettled(dynamics):
        return Ruling(Verdict.UNDECIDED, at_least, f"{reason} {doubt}")
    if dynamics.proved and not dynamics.equilibrium_set.singularities:
        return Ruling.on_truth(len(sure) >= least, computed, f"{reason} There can be no other.").resting_on(
            Grounds.PROOF
        )
    if len(sure) < least:
        return Ruling(Verdict.UNDECIDED, at_least, f"{reason} {_NO_PROOF}")
    return Ruling(Verdict.REPRODUCED, computed, f"{reason} {_NO_PROOF}", Grounds.EVIDENCE)


def _cycles(claim: Claim, quantity: str, dynamics: Dynamics, close: Fraction) -> Ruling:
    found = listing([f"{each.stability}, of period {number(each.period, 6)}" for each in dynamics.cycles]) or "none"
    reason, counting = f"Cycles found: {found}.", quantity in ("cycles", "stable_cycles")
    wanted = Stability.STABLE if quantity == "stable_cycles" else None if quantity == "cycles" else claim.cycle
    pool = [each for each in dynamics.cycles if wanted in (None, each.stability)]
    if quantity == "period" and any(
        each.kind == AttractorKind.CYCLE and not each.period for each, _ in dynamics.attractors
    ):
        return undecided("There is a whole family of closed orbits. A start would say which is meant.")
    if (
        not dynamics.cycles
        and (why := dynamics.why_no_cycle)
        and not (quantity == "period" and dynamics.conserved_volume)
    ):
        holds = counting and not getattr(claim, quantity)
        return Ruling.on_truth(holds, "0" if counting else "none", why).resting_on(Grounds.PROOF)
    if any(_is_a_curve(each, dynamics) for each, _ in dynamics.attractors) and (counting or not pool):
        return undecided(f"{reason} There is also a closed invariant curve, which some authors call a cycle.")
    if dynamics.kind == ClassKind.CAPUTO and dynamics.cycles:
        reason += (
            " At a fractional order no solution is exactly periodic, so these are the "
            "oscillations that long runs came to."
        )
        ends = [each for each, _ in dynamics.attractors]
        if counting and len(surely_distinct(ends, dynamics)) < len(ends):
            return undecided(f"{reason} {_STAGES}")
        if counting and len(pool) > getattr(claim, quantity):
            return undecided(f"{reason} The claim may mean either.")
    if counting:
        return _count_of_cycles(getattr(claim, quantity), len(pool), quantity == "cycles", reason, dynamics)
    if not pool:
        return undecided(f"{reason} {_NO_PROOF}")
    simulated = f"The cycle is computed, not proved{', and a second integrator agrees' * dynamics.is_a_flow}."
    if quantity == "cycle":
        return Ruling(Verdict.REPRODUCED, str(wanted), f"{reason} {simulated}", Grounds.EVIDENCE)
    assert claim.period is not None
    matches = {each.period: _period(claim.period, each.period, close, dynamics) for each in pool}
    period = min(matches, key=lambda each: matches[each].rank)
    ruling = Ruling.on_digits(matches[period], number(period, _digits(dynamics)))
    if ruling.verdict != Verdict.CONTRADICTED:
        note = "".join(each.note for each, _ in dynamics.attractors if each.period == period)
        return if_settled(ruling.resting_on(Grounds.EVIDENCE, simulated), claim.period, period, note, dynamics)
    doubt = "That is the nearest cycle found, but another could have been missed. A start would say which is meant."
    return replace(ruling.adding(doubt), verdict=Verdict.UNDECIDED, pairs=())


def _count_of_cycles(stated: int, found: int, unstable_too: bool, reason: str, dynamics: Dynamics) -> Ruling:
    if found > stated:
        exact = dynamics.is_a_flow or dynamics.kind == ClassKind.MAP
        return Ruling(Verdict.CONTRADICTED, str(found), reason, Grounds.COUNTEREXAMPLE if exact else Grounds.EVIDENCE)
    doubt, caveat = _unsettled(dynamics) or unstable_too * _sign_of_a_missed_cycle(dynamics), _NO_PROOF
    if doubt or found < stated:
        return Ruling(Verdict.UNDECIDED, f"at least {found}", f"{reason} {doubt or caveat}")
    return Ruling(Verdict.REPRODUCED, str(found), f"{reason} {caveat}", Grounds.EVIDENCE)


def _sign_of_a_missed_cycle(dynamics: Dynamics) -> str:
    """Return why an unstable cycle may well have been missed, or nothing."""
    ends = [each for each, _ in dynamics.attractors if each.kind != AttractorKind.UNRESOLVED]
    unstable = [each for each in dynamics.cycles if each.stability != Stability.STABLE]
    if dynamics.is_a_flow and dynamics.system.size < 3:
        listed = dynamics.equilibrium_set
        parted = (
            unstable
            or listed.singularities
            or any(each.spectrum.inertia[2] < 2 and not each.attracting for each in listed.feasible)
        )
        lacking = sum(bool(each.attracting) for each in ends) > 1 and not parted and not dynamics.system.switches
        return "Something must part the basins, and was not found." * lacking
    if any(each.kind == AttractorKind.APERIODIC for each in ends):
        return "An aperiodic attractor may hold any number of unstable cycles."
    ends = [each for each in ends if dynamics.kind != ClassKind.MAP or each.kind != AttractorKind.LEFT_DOMAIN]
    if len(ends) > 1 or not any(each.attracting for each in ends):
        return "An unstable cycle often lies between basins, or repels every start, and is easily missed."
    if dynamics.kind == ClassKind.MAP:
        return ""
    looped = [
        dynamics.cycles[each.cycle]
        for each in dynamics.orbits
        if each.cycle is not None and _most_peaks(each.states) > 1
    ]
    if any(
        each.stability == Stability.STABLE and not any(other.period < each.period for other in unstable)
        for each in looped
    ):
        return "A cycle with several peaks may have doubled from an unstable one, which was not found."
    return ""


def _most_peaks(states: Array) -> int:
    """Return how often in one turn a variable rises through the middle of its range, at the most."""
    above = states > (states.min(axis=0) + states.max(axis=0)) / 2
    moving = np.ptp(states, axis=0) > _STILL * np.abs(states).max()
    return int((above & ~np.roll(above, 1, axis=0)).sum(axis=0)[moving].max(initial=0))
