"""Concrete parameter values and states at which to test a formula. One that fails there is refuted."""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from mpmath import mp, mpf
from sympy import Expr, Rational

from phaseproof.equilibria.census import find_equilibria
from phaseproof.model.evaluation import function_of
from phaseproof.model.system import build_system
from phaseproof.study.study import Study
from phaseproof.theory.general import Conditions, General
from phaseproof.theory.linear import Matrix
from phaseproof.vocabulary import EquilibriumKind, Unsolvable
from phaseproof.wording import listing, number

Values = dict[str, Fraction]
SOLVED_SETS, PLAIN_SETS = 120, 1500  # how many parameter sets are tried, with and without solving for equilibria


@dataclass(frozen=True)
class Witness:
    general: General
    values: Values
    state: tuple[float, ...]
    origin: str

    def cited(self, failure: str) -> str:
        ours = " This assumes that the paper allows such values." * (" = " in self.origin)
        return f"Counterexample: with {self.origin}, {failure}.{ours}"

    def evaluate(self, expressions: Sequence[Expr], nudge: float = 0) -> list[float] | None:
        """At 60 digits, or at 40 if the state is nudged. None where one has no real value."""
        function = function_of(list(self.general.symbols.values()), expressions, "mpmath")
        with mp.workdps(40 if nudge else 60):
            state = [mpf(repr(x)) * (1 + mpf(nudge) * math.sqrt(2 + index)) for index, x in enumerate(self.state)]
            try:
                found = [
                    float(x)
                    for x in function(*state, *(mpf(v.numerator) / v.denominator for v in self.values.values()))
                ]
            except (ArithmeticError, TypeError, ValueError):
                return None
        return found if all(map(math.isfinite, found)) else None

    def signs(self, expressions: Sequence[Expr]) -> list[int] | None:
        """Zero where the value is within what rounding could do."""
        here, beside = self.evaluate(expressions), self.evaluate(expressions, 1e-13)
        if here is None or beside is None:
            return None
        return [int(np.sign(a)) * (abs(a) > 1e3 * abs(a - b)) for a, b in zip(here, beside, strict=True)]

    def meets(self, conditions: Conditions) -> bool:
        signs = self.signs([each for each, _ in conditions])
        return signs is not None and all(
            sign and sign in allowed for sign, (_, allowed) in zip(signs, conditions, strict=True)
        )

    def eigenvalues(self, matrix: Matrix) -> list[complex] | None:
        entries = self.evaluate([entry for row in matrix for entry in row])
        return (
            None
            if entries is None
            else np.sort_complex(np.linalg.eigvals(np.reshape(entries, (len(matrix), -1)))).tolist()
        )


class Witnesses:
    """The study's own parameter sets come first, and then ever larger changes to them, always the same."""

    def __init__(self, study: Study, general: General) -> None:
        self.study, self.general = study, general

    def parameter_sets(self, count: int) -> Iterator[tuple[Values, str]]:
        base, generator = self.general.model.parameters, random.Random(0)
        yield from (
            [(base, "the model's own values")]
            if all(v > 0 or n in self.general.signed for n, v in base.items())
            else []
        )
        for name, scenario in self.study.scenarios.items():
            if (values := self.study.model(scenario).parameters) != base and all(
                v or n in self.general.signed for n, v in values.items()
            ):
                yield values, f"the values of scenario {name}"
        for index in range(count if base else 0):
            chosen = generator.sample(list(base), min(len(base), (1, 2, len(base))[3 * index // count]))
            changed = {name: self._moved(name, generator) for name in base if name in chosen or not base[name]}
            named = listing([f"{name} = {number(float(value))}" for name, value in changed.items()])
            yield base | changed, named + " (other values as in the model)" * (len(changed) < len(base))

    def _moved(self, name: str, generator: random.Random) -> Fraction:
        size = float(abs(self.general.model.parameters[name]) or 1) * 10 ** generator.gauss(0, 1)
        return Fraction(f"{size:.2g}") * (generator.choice((1, -1)) if name in self.general.signed else 1)

    def anywhere(self) -> Iterator[list[Witness]]:
        """Round states of the domain. Each list is one test, which fails only if it fails at all its members."""
        generator, domain = random.Random(1), [side.floats for side in self.general.model.domain]
        first = [tuple(float(2 + axis) for axis in range(len(domain))), (0.5,) * len(domain)]
        for index, (values, origin) in enumerate(self.parameter_sets(PLAIN_SETS)):
            scattered = tuple(_inside(10 ** generator.gauss(0, 1.2), *ends, generator) for ends in domain)
            for state in [*(first if not index else []), scattered]:
                yield [Witness(self.general, values, state, origin)]

    def interior(self, threshold: tuple[str, Expr] | None = None) -> Iterator[list[Witness]]:
        """For each parameter set, all the equilibria strictly inside the domain. One parameter may follow a formula."""
        general = self.general
        for values, origin in self.parameter_sets(SOLVED_SETS):
            if threshold:
                exact = threshold[1].xreplace({general.symbols[name]: Rational(v) for name, v in values.items()})
                if not exact.is_Rational:
                    continue
                values = values | {threshold[0]: Fraction(exact.p, exact.q)}
            if states := self._equilibria(values):
                yield [Witness(general, values, state, origin) for state in states]

    def _equilibria(self, values: Values) -> list[tuple[float, ...]]:
        model = self.general.model.with_values(values)
        try:
            found = [
                each.state
                for each in find_equilibria(build_system(model)).feasible
                if each.kind != EquilibriumKind.CONTINUUM
            ]
        except Unsolvable:
            return []
        return [
            state
            for state in found
            if all(x not in (0, *side.floats) for x, side in zip(state, model.domain, strict=True))
        ]


def _inside(size: float, lower: float, upper: float, generator: random.Random) -> float:
    if math.isfinite(lower) and math.isfinite(upper):
        return float(f"{generator.uniform(lower, upper):.3g}")
    start, side = (
        (lower, 1) if math.isfinite(lower) else (upper, -1) if math.isfinite(upper) else (0, generator.choice((1, -1)))
    )
    return start + side * float(f"{size:.2g}")
