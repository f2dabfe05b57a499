"""A model with all its parameters left open."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

import sympy
from sympy import Expr, Symbol

from phaseproof.algebra.elimination import Cell, Parameter, eliminate
from phaseproof.algebra.polynomials import Polynomial, TooLarge, distinct
from phaseproof.model.translation import Case, Signs, split_into_cases
from phaseproof.study.expressions import Expression
from phaseproof.study.study import Model
from phaseproof.theory.forms import Algebra
from phaseproof.theory.signs import Facts, proves
from phaseproof.theory.writing import Writer

MAX_ALTERNATIVES = 64
_SHORT = 16  # terms
Conditions = Sequence[tuple[Expr, Signs]]
POSITIVE, ZERO = frozenset({1}), frozenset({0})


def is_defined(*expressions: Expr) -> bool:
    return not any(each.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.I) for each in expressions)


class General:
    """Parameters are taken to be positive, except those named in `signed`."""

    def __init__(self, model: Model, signed: Collection[str]) -> None:
        self.model, self.signed, self.size = model, signed, len(model.variables)
        self.states = tuple(Symbol(f"x{index}") for index in range(self.size))
        self.parameters = tuple(Symbol(f"p{index}") for index in range(len(model.parameters)))
        self.symbols = dict(zip((*model.variables, *model.parameters), self.states + self.parameters, strict=True))
        self.algebra = Algebra(list(self.symbols.values()))
        self.write = Writer({symbol: name for name, symbol in self.symbols.items()}, self.states)

    def cases(
        self,
        formulas: Sequence[Expression] = (),
        definitions: Mapping[str, Expression] | None = None,
        names: Mapping[str, Expr] | None = None,
    ) -> list[Case]:
        """Each has the rates, and then the values of further formulas, which may use further names."""
        known = {**self.model.definitions, **(definitions or {})}
        return split_into_cases([*self.model.equations.values(), *formulas], known, {**(names or {}), **self.symbols})

    def within_domain(self, point: Sequence[Expr]) -> list[tuple[Expr, Signs]]:
        """That each coordinate is strictly inside, unless it is on an edge for all parameter values."""
        gaps = [
            sign * (x - sympy.Rational(bound))
            for x, side in zip(point, self.model.domain, strict=True)
            for sign, bound in ((1, side.lower), (-1, side.upper))
            if bound is not None
        ]
        return [(gap, POSITIVE) for gap in gaps if not self.algebra.is_zero(gap)]

    def plain_facts(self) -> Facts:
        """Ask after reading the expressions concerned, so that their functions are known."""
        sides = zip(self.states, self.model.domain, strict=True)
        known = {x for x, side in sides if side.lower is not None and side.lower >= 0}
        known |= {self.symbols[name] for name in self.model.parameters if name not in self.signed}
        assumed = {symbol: sympy.Dummy(positive=symbol in known or None, real=True) for symbol in self.symbols.values()}
        return Facts(frozenset(i for i, each in enumerate(self.algebra.meanings) if each.xreplace(assumed).is_positive))

    def signed_polynomial(self, expression: Expr) -> tuple[Polynomial, list[Polynomial]]:
        """One with the expression's sign, and what is positive wherever the expression is defined."""
        quotient = self.algebra.quotient(expression)
        if side := self.plain_facts().plain_sign(quotient.denominator):
            return quotient.numerator * side, []
        return quotient.signed, [quotient.denominator**2]

    def alternatives(self, conditions: Conditions) -> Iterator[Facts]:
        """A condition that allows equality is two."""
        read = [(self.signed_polynomial(expression), sorted(signs)) for expression, signs in conditions]
        if sum(len(signs) > 1 for _, signs in read) > MAX_ALTERNATIVES.bit_length():
            raise TooLarge
        plain, defined = self.plain_facts(), [each for (_, more), _ in read for each in more]
        for choice in product(*(signs for _, signs in read)):
            signed = [(polynomial, sign) for ((polynomial, _), _), sign in zip(read, choice, strict=True)]
            positive = distinct([*(p * sign for p, sign in signed if sign), *defined])
            kept = tuple(each for each in positive if plain.plain_sign(each) <= 0)
            yield replace(plain, positive=kept, zero=tuple(p for p, sign in signed if not sign))

    def implies(self, conditions: Conditions, target: Expr) -> bool:
        """Whether it could be proved that the target is positive wherever the conditions hold."""
        polynomial, defined = self.signed_polynomial(target)
        return all(
            proves(replace(facts, positive=(*facts.positive, *defined)), polynomial)
            for facts in self.alternatives(conditions)
        )

    def never_negative(self, conditions: Conditions, target: Expr) -> bool:
        """For a continuous target, so that the edges of the conditions need no proof."""
        inner = [(each, signs - ZERO or signs) for each, signs in conditions]
        return self.algebra.is_zero(target) or self.implies(inner, target)

    def impossible(self, conditions: Conditions) -> bool:
        """Only the short conditions are tried, since most are possible and the attempt is then wasted."""
        short = [each for each in conditions if len(self.algebra.quotient(each[0]).numerator) <= _SHORT]
        return self.implies(short, sympy.S.NegativeOne)

    def resting_cells(self, rates: Sequence[Expr], present: Sequence[int], last: int | None = None) -> list[Cell]:
        """Where the rates vanish and no present variable does, for all but special parameter values.

        The variable `last` is solved for first, so that the others are given in terms of it. Cells that plainly
        have no point in the domain are left out.
        """
        algebra, quotients = self.algebra, [self.algebra.quotient(rate) for rate in rates]
        moving = [index for index, meaning in enumerate(algebra.meanings) if meaning.has(*self.states)]
        unknowns = [index for index in moving if index in present or index >= self.size]
        edges = [algebra.ring.gen(index) for index in present if self.model.domain[index].lower == 0]
        cells = eliminate(
            [each.numerator for each in quotients],
            distinct([*edges, *(each.denominator for each in quotients)]),
            unknowns,
            None if last is None else Parameter(last, lambda _: True),
        )
        plain = self.plain_facts()
        return [cell for cell in cells if not any(map(plain.plain_sign, cell.equations))]
