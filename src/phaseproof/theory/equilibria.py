"""Solve for equilibria with symbolic parameters.

A coordinate is given in closed form where its equation is linear, and otherwise as the root of a polynomial.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy
from sympy import Expr, Symbol

from phaseproof.algebra.elimination import Cell
from phaseproof.algebra.polynomials import Polynomial, coefficients
from phaseproof.theory.general import General, is_defined


@dataclass(frozen=True)
class Root:
    """A root is an unknown with no rational closed form, given by the polynomial that it solves."""

    unknown: Expr
    coefficients: tuple[Expr, ...]  # constant term first

    @property
    def terms(self) -> list[Expr]:
        """Return the nonzero terms of the polynomial, highest power first."""
        return [c * self.unknown**power for power, c in enumerate(self.coefficients) if c != 0][::-1]


@dataclass(frozen=True)
class SymbolicEquilibrium:
    """A symbolic equilibrium gives each coordinate in terms of the parameters and of any roots."""

    point: tuple[Expr, ...]  # a coordinate that is its own variable is a root, or else free
    roots: tuple[Root, ...]
    isolated: bool


def symbolic_equilibria(
    general: General,
    rates: Sequence[Expr],
    absent: Sequence[int],
    last: int | None = None,
    assumed: list[Polynomial] | None = None,
) -> Iterator[SymbolicEquilibrium]:
    """Yield the equilibria on the face where the absent variables are zero, by elimination.

    The other coordinates are given in terms of the variable `last`, if one is named.
    """
    zeros = {general.states[index]: sympy.S.Zero for index in absent}
    on_face = [general.substituted(rate, zeros) for rate in rates]
    present = [index for index in range(general.size) if index not in absent]
    if is_defined(*on_face):
        for cell in general.equilibrium_cells(on_face, present, last, assumed=assumed):
            yield _solved(general, cell, zeros)


def _solved(general: General, cell: Cell, known: dict[Symbol, Expr]) -> SymbolicEquilibrium:
    """Return the equilibrium that a cell's triangular system defines, by substituting each linear solution in turn."""
    algebra, known, roots = general.algebra, dict(known), []
    for link in cell.chain:
        polynomial = _essential(general, algebra.expanded(link.polynomial).xreplace(known), link.variable)
        parts = coefficients(polynomial, link.variable)
        unknown = algebra.meanings[link.variable]
        # With a function of the unknown among the coefficients, a linear equation is no solution yet.
        if len(parts) == 2 and unknown.is_Symbol and not any(algebra.expanded(each).has(unknown) for each in parts):
            known[unknown] = algebra.factored(-parts[0], parts[1])
        else:
            roots.append(
                Root(unknown, tuple(algebra.factored(each) if not each.is_zero() else sympy.S.Zero for each in parts))
            )
    rational = all(meaning.is_Symbol or not meaning.has(*general.states) for meaning in algebra.meanings)
    return SymbolicEquilibrium(
        tuple(known.get(x, x) for x in general.states), tuple(roots), not (cell.free and rational)
    )


def _essential(general: General, expression: Expr, variable: int) -> Polynomial:
    """Return the numerator's primitive part in one variable, with a positive leading coefficient if that is plain."""
    polynomial = general.algebra.quotient(expression).numerator
    parts = coefficients(polynomial, variable)
    if len(parts) == 1:  # the unknown was a function of a variable that has been put in, so all of it matters
        return polynomial
    content = parts[-1]
    for each in parts:
        content = content.gcd(each)
    return polynomial / content * (general.plain_facts().plain_sign(parts[-1] / content) or 1)
