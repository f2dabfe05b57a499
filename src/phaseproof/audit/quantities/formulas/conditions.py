"""Prove that a condition is sufficient for an equilibrium to be stable, unstable or feasible."""

from collections.abc import Iterator
from functools import partial

from phaseproof.audit.quantities.formulas.question import Question
from phaseproof.audit.quantities.formulas.situations import Situation, situations
from phaseproof.matrices import characteristic, hurwitz_conditions
from phaseproof.theory.general import ZERO, Conditions, General, is_defined
from phaseproof.theory.inequalities import inequality

_MOST_VARIABLES = 3  # for the quick proof at an interior equilibrium


def plainly_follows(question: Question) -> bool:
    """Try the quick proof. At an interior equilibrium, that takes the Jacobian's entries as unknowns."""
    if not question.claim.interior:
        cases = question.cases
    elif question.general.size <= _MOST_VARIABLES:
        cases = list(situations(question.general, question.claim, question.quantity, opaque=True))
    else:
        return False
    return bool(cases) and all(_follows(question, case) for case in cases)


def follows_at_rest(question: Question) -> bool:
    """Try the dear proof for an interior equilibrium: with the true entries, and then with the rates at zero too."""
    return all(_follows(question, case) or _follows(question, case, at_rest=True) for case in question.cases)


def _follows(question: Question, case: Situation, at_rest: bool = False) -> bool:
    """Return whether the conclusion is proved in one piece. With `at_rest`, the rates are assumed to be zero."""
    general, conditions = question.general, [*((rate, ZERO) for rate in case.rates if at_rest), *case.conditions]
    if question.quantity == "feasible_if":
        needed = [*case.radicands, *(gap for gap, _ in general.within_domain(case.point))]
        finite = all(general.is_finite(conditions, x) for x in case.point)
        return finite and all(general.never_negative(conditions, gap) for gap in needed)
    if _may_lie_on_a_jump(general, case):
        return False
    return all(_has_stability(question, case, each) for each in (conditions, *_edges(general, case)))


def _may_lie_on_a_jump(general: General, case: Situation) -> bool:
    """Return whether the point can be on a switch where the rates jump. One side's Jacobian decides nothing there."""
    at = dict(zip(general.states, case.point, strict=True))
    levels = (general.substituted(switch, at) for switch in general.jumps())
    return any(not is_defined(level) or not general.impossible([*case.conditions, (level, ZERO)]) for level in levels)


def _has_stability(question: Question, case: Situation, conditions: Conditions) -> bool:
    """Return whether the conditions imply the stated stability, by the criterion on the blocks or on the whole."""
    general, stable = question.general, question.quantity == "stable_if"
    implied, blocks = (
        partial(general.implies, conditions),
        question.model.criterion.blocks(case.site(general, conditions)),
    )
    if stable and all(any(all(map(implied, tests)) for tests in each.stable_if) for each in blocks):
        return True
    if not stable and any(all(map(implied, tests)) for each in blocks for tests in each.unstable_if):
        return True
    whole = hurwitz_conditions(characteristic(case.matrix)) if question.model.is_a_flow else []
    return bool(whole) and (all(map(implied, whole)) if stable else any(implied(-test) for test in whole))


def _edges(general: General, case: Situation) -> Iterator[Conditions]:
    """Yield each edge that the claim includes, as `4*H <= r*K` does, and on which the point leaves or stops being real.

    A closed form is otherwise taken strictly inside the domain, which would drop that edge.
    """
    for index, (level, signs) in enumerate(case.hypotheses):
        edge = [*case.hypotheses[:index], (level, ZERO), *case.hypotheses[index + 1 :]]
        if 0 in signs and case.implicit and general.impossible([*edge, *case.implicit]):
            yield [*edge, *((each, allowed | ZERO) for each, allowed in case.implicit)]


def right_condition(question: Question, case: Situation) -> str:
    """Return the condition under which the point is stable, or nothing if it has no short form."""
    general = question.general
    if question.quantity != "stable_if" or len({each.matrix for each in question.cases}) > 1:
        return ""
    if not question.claim.point:
        return "trace < 0 and det > 0" if general.size == 2 and general.model.is_a_flow else ""
    blocks = general.model.criterion.blocks(case.site(general))
    if not all(each.exact for each in blocks):
        return ""
    tests = [test for each in blocks for test in each.stable_if[0] if not general.implies([], test)]
    if any(general.never_negative([], -test) for test in tests):
        return "never"
    return " and ".join(dict.fromkeys(inequality(general, test) for test in tests))
