"""Check a counterexample a second time, by evaluating SymPy's derivation of the claim there with mpmath."""

from collections.abc import Callable, Sequence
from typing import Any

from mpmath import matrix, mp, mpf
from sympy import Expr

from phaseproof.audit.quantities.formulas.identities import gaps_of
from phaseproof.audit.quantities.formulas.question import Question
from phaseproof.audit.quantities.formulas.situations import Situation
from phaseproof.audit.quantities.formulas.trials import Trial
from phaseproof.balls.scalars import middle
from phaseproof.model.evaluation import function_of
from phaseproof.theory.general import Conditions, is_defined
from phaseproof.vocabulary import Stability

_DIGITS = (70, 140)  # a value counts as zero unless it is the same at both
_NUDGE = mpf(10) ** -65  # moves the state in the rougher evaluation, so that an equilibrium's own error shows too
_ABOVE_NOISE = 1e3  # a nonzero value is so many times the difference between its two evaluations


class Recheck:
    """A recheck evaluates symbolic expressions at a trial's values, at two precisions to tell zero from noise."""

    def __init__(self, question: Question, trial: Trial) -> None:
        self.question, self.field, place = question, trial.place.field, trial.place
        state = place.free.state if question.claim.interior else place.sample.state
        self.numbers = [*(middle(x) if question.claim.interior else x for x in state), *place.sample.values.values()]

    def signs(self, expressions: Sequence[Expr], derived: Callable[[list[Any]], list[Any]] = list) -> list[int] | None:
        """Return the signs of the expressions, or of numbers derived from them. None if one has no real value."""
        if not is_defined(*expressions):
            return None
        function, both = function_of(list(self.question.general.symbols.values()), expressions, "mpmath"), []
        size = self.question.general.size * self.question.claim.interior
        for digits in _DIGITS:
            with mp.workdps(digits):
                values = [mpf(each.numerator) / each.denominator for each in self.numbers]
                nudge = _NUDGE * (digits == _DIGITS[0])
                values[:size] = [x * (1 + nudge * mp.sqrt(2 + axis)) for axis, x in enumerate(values[:size])]
                try:
                    both.append([mpf(x) for x in derived([mpf(each) for each in function(*values)])])
                except (ArithmeticError, TypeError, ValueError, RuntimeError):
                    return None
        if not all(map(mp.isfinite, (*both[0], *both[1]))):
            return None
        return [
            int(mp.sign(fine)) * (abs(fine) > _ABOVE_NOISE * abs(fine - rough))
            for rough, fine in zip(*both, strict=True)
        ]

    def may_meet(self, conditions: Conditions) -> bool:
        """Return whether no condition certainly fails at the trial's values."""
        signs = self.signs([each for each, _ in conditions]) or [0] * len(conditions)
        return all(not sign or sign in allowed for sign, (_, allowed) in zip(signs, conditions, strict=True))

    def fails_in(self, case: Situation) -> bool | None:
        """Return whether the claim fails here too, or None if the derivation has no value here."""
        question, size = self.question, self.question.general.size

        def margins(entries: list[Any]) -> list[Any]:
            rows = [entries[start : start + size] for start in range(0, size * size, size)]
            return sorted(each.real for each in (mp.eig(matrix(rows), right=False) if size > 1 else entries))

        if question.quantity == "feasible_if":
            signs = self.signs([gap for gap, _ in question.general.within_domain(case.point)])
            return None if signs is None else -1 in signs
        if question.quantity.endswith("_if") or question.is_threshold:
            if listed := question.model.criterion.listed_stability(self.field):  # which is by another method
                opposite = {"stable_if": Stability.UNSTABLE, "unstable_if": Stability.STABLE}
                return listed == opposite.get(question.quantity, listed) != Stability.NONHYPERBOLIC
            signs = self.signs([entry for row in case.matrix for entry in row], margins)
            wrong = {"stable_if": lambda: 1 in (signs or ()), "unstable_if": lambda: set(signs or ()) == {-1}}
            return None if signs is None else wrong.get(question.quantity, lambda: 0 not in (signs or ()))()
        signs = self.signs(gaps_of(question, case))
        return None if signs is None else any(signs)


class Unconfirmed(Exception):
    """The derivation has no value at a counterexample, so it can neither confirm nor deny it."""


def case_that_fails(question: Question, trial: Trial) -> Situation | None:
    """Return the piece of the model in which the derivation finds the same failure, or None if it finds none."""
    recheck = Recheck(question, trial)
    outcomes = [
        (case, trial.undefined or recheck.fails_in(case))
        for case in question.cases
        if recheck.may_meet(case.conditions)
    ]
    if not any(fails for _, fails in outcomes) and any(fails is None for _, fails in outcomes):
        raise Unconfirmed
    return next((case for case, fails in outcomes if fails), None)
