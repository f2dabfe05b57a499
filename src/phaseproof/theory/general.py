"""Represent a model with all its parameters symbolic, and prove inequalities about it."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import combinations, product

import sympy
from sympy import Expr, Symbol

from phaseproof.algebra.elimination import Cell, Parameter, eliminate
from phaseproof.algebra.polynomials import Polynomial, TooLarge, distinct, irreducible_factors
from phaseproof.language.expressions import Call, Expression, Name, Number, is_condition
from phaseproof.matrices import (
    Matrix,
    characteristic,
    determinant,
    diagonal_blocks,
    hurwitz_conditions,
    jacobian,
    shifted,
    submatrix,
)
from phaseproof.model.translation import Case, Signs, constant_of, split_into_cases
from phaseproof.study.references import entry_names
from phaseproof.study.study import Model
from phaseproof.theory.forms import Algebra
from phaseproof.theory.signs import Facts, proves
from phaseproof.theory.writing import Writer

_MOST_ROOTS = 3  # into which one root is split, since each is a further variable
MAX_ALTERNATIVES = 64
_SHORT = 16  # terms
Conditions = Sequence[tuple[Expr, Signs]]
POSITIVE, ZERO = frozenset({1}), frozenset({0})


def is_defined(*expressions: Expr) -> bool:
    """Return whether the expressions are free of infinities, NaN, the imaginary unit and powers of zero."""
    broken = (sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.I)
    return not any(each.has(*broken) or any(p.base == 0 for p in each.atoms(sympy.Pow)) for each in expressions)


def real_where(*expressions: Expr) -> list[tuple[Expr, Signs]]:
    """Return the conditions that the base of each power whose exponent may be fractional is positive."""
    bases = {
        p.base for each in expressions for p in each.atoms(sympy.Pow) if not p.exp.is_Integer and not p.base.is_number
    }
    return [(base, POSITIVE) for base in sorted(bases, key=sympy.default_sort_key)]


def as_number(formula: Expression) -> Expression:
    """Return a condition as a formula worth 1 or 0, so that cases split on it too, and any other formula unchanged."""
    return Call("if", (formula, Number(Fraction(1)), Number(Fraction(0)))) if is_condition(formula) else formula


def named_entries(matrix: Matrix, wanted: Collection[str]) -> dict[str, Expr]:
    """Return what those of `J11`, `J12`, ..., `trace` and `det` that are wanted stand for in a claim."""
    names = {name: matrix[row][column] for name, (row, column) in entry_names(len(matrix)).items()}
    names["trace"] = sympy.Add(*(row[index] for index, row in enumerate(matrix)))
    names |= {"det": determinant(matrix)} if "det" in wanted else {}
    return {name: each for name, each in names.items() if name in wanted}


class General:
    """A general model has symbolic parameters, which are taken to be positive unless they are named in `signed`."""

    def __init__(
        self,
        model: Model,
        signed: Collection[str],
        assumed: Conditions = (),
        fixed: Mapping[str, Fraction] | None = None,
        thorough: bool = False,
    ) -> None:
        self.model, self.signed, self.size = model, signed, len(model.variables)
        self.states = tuple(Symbol(f"x{index}") for index in range(self.size))
        self.parameters = tuple(Symbol(f"p{index}") for index in range(len(model.parameters)))
        self.symbols = dict(zip((*model.variables, *model.parameters), self.states + self.parameters, strict=True))
        self.fixed = {name: constant_of(value) for name, value in (fixed or {}).items()}  # not left open
        self.assumed = assumed  # of the parameters, besides their signs
        self.thorough = thorough  # whether a sign in a few variables is also sought by subdivision
        self.algebra = Algebra(list(self.symbols.values()), self._split)
        self.write = Writer({symbol: name for name, symbol in self.symbols.items()}, self.states)

    def cases(
        self,
        formulas: Sequence[Expression] = (),
        definitions: Mapping[str, Expression] | None = None,
        names: Mapping[str, Expr] | None = None,
    ) -> list[Case]:
        """Return the smooth pieces of the model, split further by the conditions in `formulas`.

        The values of each are the rates, and then those of the formulas, which may use the further definitions and
        names.
        """
        known = {**self.model.definitions, **(definitions or {})}
        return split_into_cases(
            list(self.model.equations.values()), known, {**(names or {}), **self.fixed, **self.symbols}, formulas
        )

    def ways_to_hold(self, condition: Expression, definitions: Mapping[str, Expression]) -> list[Conditions]:
        """Return a condition as disjoint alternatives, each a list of sign conditions that must all hold."""
        cases = split_into_cases([], {**self.model.definitions, **definitions}, self.symbols, [as_number(condition)])
        return [list(case.signs.items()) for case in cases if case.values[0] == 1]

    def substituted(self, expression: Expr, values: Mapping[Expr, Expr]) -> Expr:
        """Return the expression with the values put in, taking zero to a positive power for zero."""
        result = expression.xreplace(values)
        return result.xreplace(
            {p: sympy.S.Zero for p in result.atoms(sympy.Pow) if p.base == 0 and self.is_positive(p.exp)}
        )

    def jacobian(self, rates: Sequence[Expr]) -> Matrix:
        """Return the Jacobian that a paper means: for a map, that of the next values."""
        return shifted(jacobian(rates, self.states), self.model.model_class.shift)

    def blocks(self, matrix: Matrix) -> list[Matrix]:
        """Return the diagonal blocks of the block-triangular form, whose eigenvalues are the matrix's."""
        return [submatrix(matrix, block) for block in diagonal_blocks(matrix, self.algebra.is_zero)]

    def stability_tests(self, matrix: Matrix, known: Conditions = ()) -> list[Expr]:
        """Return expressions that are all positive where a flow's Jacobian is stable, block by block.

        A block with no negative entry off its diagonal, as an infection has where it is rare, needs only the
        leading minors of its negative. Those are far shorter than Hurwitz's.
        """
        tests = []
        for block in self.blocks(matrix):
            links = (x for i, row in enumerate(block) for j, x in enumerate(row) if i != j)
            if len(block) > 2 and all(self.never_negative(known, x) for x in links):
                tests += [(-1) ** k * determinant(submatrix(block, range(k))) for k in range(1, len(block) + 1)]
            else:
                tests += hurwitz_conditions(characteristic(block))
        return tests

    def on_a_switch(self, point: Sequence[Expr]) -> bool:
        """Return whether the point lies on a switch for all parameter values."""
        at = dict(zip(self.states, point, strict=True))
        levels = (self.substituted(switch, at) for case in self.cases() for switch in case.signs)
        return any(is_defined(level) and self.algebra.is_zero(level) for level in levels)

    def jumps(self) -> list[Expr]:
        """Return the switches on the state across which the rates could not be shown to be continuous."""
        found = []
        for first, second in combinations(self.cases(), 2):
            apart = [switch for switch, signs in first.signs.items() if not signs & second.signs.get(switch, signs)]
            if len(apart) == 1 and apart[0].has(*self.states):
                gaps = [
                    self.algebra.quotient(a - b).numerator for a, b in zip(first.values, second.values, strict=True)
                ]
                level = self.algebra.quotient(apart[0]).numerator
                found += apart * any(not (gap % level).is_zero() for gap in gaps)
        return list(dict.fromkeys(found))

    @cached_property
    def eliminated(self) -> tuple[Expr, ...]:
        """The variables that conserved totals have removed, in terms of the others."""
        names = [Name(each) for each in self.model.eliminated]
        return split_into_cases([], self.model.definitions, {**self.fixed, **self.symbols}, names)[0].values

    def within_domain(self, point: Sequence[Expr]) -> list[tuple[Expr, Signs]]:
        """Return the conditions that a point is strictly inside the domain, but for edges that it always lies on."""
        gaps = [
            sign * (x - constant_of(bound))
            for x, side in zip(point, self.model.domain, strict=True)
            for sign, bound in ((1, side.lower), (-1, side.upper))
            if bound is not None
        ]
        gaps += [each.xreplace(dict(zip(self.states, point, strict=True))) for each in self.eliminated]
        return [(gap, POSITIVE) for gap in gaps if not self.algebra.is_zero(gap)]

    @cached_property
    def _assumptions(self) -> dict[Symbol, Symbol]:
        sides = zip(self.states, self.model.domain, strict=True)
        known = {x for x, side in sides if side.lower is not None and side.lower >= 0}
        known |= {self.symbols[name] for name in self.model.parameters if name not in self.signed}
        return {symbol: sympy.Dummy(positive=symbol in known or None, real=True) for symbol in self.symbols.values()}

    @property
    def positive_parameters(self) -> list[Symbol]:
        return [each for each in self.parameters if self.is_positive(each)]

    def is_positive(self, expression: Expr) -> bool:
        """Return whether an expression is positive by its form alone."""
        return bool(expression.xreplace(self._assumptions).is_positive)

    def _split(self, part: Expr) -> Expr:
        """Return a logarithm or a power with the positive factors of its argument taken apart, as in log a + log b."""
        if not (part.func == sympy.log or (part.is_Pow and not part.exp.is_Integer)) or part.args[0].is_Atom:
            return part
        argument = self.algebra.tidy(part.args[0])
        factors = [each.as_base_exp() for each in sympy.Mul.make_args(argument)]
        if not all(self.is_positive(base) for base, _ in factors):
            return part
        if part.is_Pow:
            whole = [base ** (power * part.exp) for base, power in factors if (power * part.exp).is_Integer]
            rest = [(base, power) for base, power in factors if not (power * part.exp).is_Integer]
            if len(rest) > _MOST_ROOTS:
                return sympy.Mul(*whole, sympy.Mul(*(base**power for base, power in rest)) ** part.exp)
            return sympy.Mul(*whole, *(base ** (power * part.exp) for base, power in rest))
        return sympy.Add(*(power * sympy.expand_log(sympy.log(base)) for base, power in factors))

    def plain_facts(self) -> Facts:
        """Return the facts that say which of the ring's variables are positive.

        Call it after reading the expressions concerned, so that their functions are among those variables.
        """
        return Facts(frozenset(index for index, each in enumerate(self.algebra.meanings) if self.is_positive(each)))

    def signed_polynomial(self, expression: Expr) -> tuple[Polynomial, list[Polynomial]]:
        """Return a polynomial with the expression's sign, and those that are positive wherever it is defined."""
        quotient = self.algebra.quotient(expression)
        if side := self.plain_facts().plain_sign(quotient.denominator):
            return quotient.numerator * side, []
        return quotient.signed, [quotient.denominator**2]

    def alternatives(self, conditions: Conditions) -> Iterator[Facts]:
        """Yield the facts for each choice of signs that the conditions allow, so that `>=` splits in two."""
        read = [
            (self.signed_polynomial(expression), sorted(signs)) for expression, signs in (*self.assumed, *conditions)
        ]
        if sum(len(signs) > 1 for _, signs in read) > MAX_ALTERNATIVES.bit_length():
            raise TooLarge
        plain, defined = self.plain_facts(), [each for (_, more), _ in read for each in more]
        for choice in product(*(signs for _, signs in read)):
            signed = [(polynomial, sign) for ((polynomial, _), _), sign in zip(read, choice, strict=True)]
            positive = distinct([*(p * sign for p, sign in signed if sign), *defined])
            kept = tuple(each for each in (*positive, *self._above_one()) if plain.plain_sign(each) <= 0)
            facts = replace(plain, positive=kept, zero=tuple(p for p, sign in signed if not sign))
            for variable, relation in self.algebra.relations:  # a root of something positive is positive
                if facts.sign(self.algebra.quotient(self.algebra.meanings[variable].base).signed) > 0:
                    facts = Facts(facts.variables | {variable}, facts.positive, (*facts.zero, relation))
            yield facts

    def _above_one(self) -> Iterator[Polynomial]:
        """Yield e - 1 for each exponential e of a positive constant, such as the inverse of a chance of survival."""
        for index, each in enumerate(self.algebra.meanings):
            base, power = each.as_base_exp()
            if base == sympy.E and not each.has(*self.states) and self.is_positive(power):
                yield self.algebra.ring.gen(index) - 1

    def implies(self, conditions: Conditions, target: Expr, strict: bool = True) -> bool:
        """Return whether it could be proved that, under the conditions, the target is positive where defined."""
        polynomial, defined = self.signed_polynomial(target)
        return all(
            self._proves(replace(facts, positive=(*facts.positive, *defined)), polynomial, strict)
            for facts in self.alternatives(conditions)
        )

    def _proves(self, facts: Facts, target: Polynomial, strict: bool) -> bool:
        """Return whether the facts prove the target positive, or not negative, taking square roots apart.

        For a square root s, U + V·s has the sign of U and V if they agree, and else that of the term with the larger
        square.
        """
        if proves(facts, target, strict, self.thorough):
            return True
        if (surd := self.algebra.surd(target)) is None:
            return False
        if self._proves(facts, surd.rest, strict):
            return self._proves(facts, surd.factor, False) or self._proves(facts, surd.norm, strict)
        return self._proves(facts, surd.factor, strict) and self._proves(facts, -surd.norm, strict)

    def never_negative(self, conditions: Conditions, target: Expr) -> bool:
        """Return whether it could be proved that, under the conditions, the target is not negative."""
        return self.algebra.is_zero(target) or self.implies(conditions, target, strict=False)

    def is_finite(self, conditions: Conditions, target: Expr) -> bool:
        """Return whether it could be proved that the target has no pole where the conditions hold, edges included."""
        logarithms = [each.args[0] for each in target.atoms(sympy.log)]
        divisors = map(self.algebra.expanded, irreducible_factors(self.algebra.quotient(target).denominator))
        return all(
            self.implies(conditions, each) or self.implies(conditions, -each) for each in (*logarithms, *divisors)
        )

    def is_rational(self, *expressions: Expr) -> bool:
        """Return whether no function or root in the expressions depends on the state."""
        quotients = map(self.algebra.quotient, expressions)
        used = self.algebra.variables_in(*(part for each in quotients for part in (each.numerator, each.denominator)))
        return all(index < self.size or not self.algebra.meanings[index].has(*self.states) for index in used)

    def impossible(self, conditions: Conditions) -> bool:
        """Return whether it could be proved that the conditions cannot all hold.

        Only the short ones are tried, since most sets of conditions are possible and the attempt is then wasted.
        """
        short = [each for each in conditions if len(self.algebra.quotient(each[0]).numerator) <= _SHORT]
        return self.implies(short, sympy.S.NegativeOne)

    def equilibrium_cells(
        self,
        rates: Sequence[Expr],
        present: Sequence[int],
        last: int | None = None,
        strict: bool = False,
        assumed: list[Polynomial] | None = None,
    ) -> list[Cell]:
        """Return the triangular cells on which the rates vanish and no present variable does.

        They hold for generic parameter values. The variable `last` is solved for first, so that the others are given in
        terms of it. Cells that plainly have no point in the domain are left out. Unless `strict`, a variable may vanish
        where zero is no edge.
        """
        algebra, quotients = self.algebra, [self.algebra.quotient(rate) for rate in rates]
        used = algebra.variables_in(*(part for each in quotients for part in (each.numerator, each.denominator)))
        moving = [
            i
            for i, meaning in enumerate(algebra.meanings)
            if meaning.has(*self.states) and (i < self.size or i in used)
        ]
        unknowns = [index for index in moving if index in present or index >= self.size]
        edges = [algebra.ring.gen(index) for index in present if strict or self.model.domain[index].lower == 0]
        cells = eliminate(
            [each.numerator for each in quotients]
            + [r for index, r in algebra.relations if strict and index in moving],
            distinct([*edges, *(each.denominator for each in quotients)]),
            unknowns,
            None if last is None else Parameter(last, lambda _: True),
            assumed,
        )
        plain = self.plain_facts()
        return [cell for cell in cells if not any(map(plain.plain_sign, cell.equations))]
