"""A block is an independent part of a linearisation, with the conditions for its stability as formulas."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from sympy import Expr

from phaseproof.language.expressions import Expression
from phaseproof.matrices import Matrix, characteristic, hurwitz_minor
from phaseproof.model.translation import in_one_piece
from phaseproof.theory.general import Conditions, General
from phaseproof.theory.global_dynamics.steps import Line
from phaseproof.vocabulary import Role

Tests = list[Expr]  # that are all positive
Critical = tuple[Expr, Tests]  # the first is zero, and the others are positive


@dataclass(frozen=True)
class Site:
    """A site is an equilibrium in closed form, with its Jacobian as a paper means it and what is known there."""

    general: General
    matrix: Matrix
    put: Callable[[Expr], Expr]  # takes an expression in the model's symbols to the site
    known: Conditions = ()

    def constants(self, formulas: Sequence[Expression]) -> list[Expr]:
        """Return the values here of the formulas that a class adds to the equations."""
        general = self.general
        return list(map(self.put, in_one_piece(formulas, general.model.definitions, general.fixed | general.symbols)))


class Block(ABC):
    """A subclass gives sufficient conditions. Of the alternatives for stability, the first is the one to print."""

    exact = False  # whether that first one is necessary too

    def __init__(self, site: Site, matrix: Matrix) -> None:
        self.site, self.general, self.matrix = site, site.general, matrix

    @cached_property
    def polynomial(self) -> list[Expr]:
        return characteristic(self.matrix)

    @property
    @abstractmethod
    def stable_if(self) -> list[Tests]: ...

    @property
    def unstable_if(self) -> list[Tests]:
        return [[-test] for test in self.stable_if[0]] * self.exact

    @property
    @abstractmethod
    def critical_if(self) -> list[Critical]: ...

    @property
    def lines(self) -> list[Line]:
        """Return the lines that give the block's spectrum."""
        general = self.general
        if len(self.matrix) == 1:
            return [Line(Role.EIGENVALUE, "", general.write(general.algebra.termwise(self.matrix[0][0])))]
        return [Line(Role.COEFFICIENT, str(k), self.text(each)) for k, each in enumerate(self.polynomial[1:], 1)]

    @property
    def remarks(self) -> list[Line]:
        """Return the lines that follow the conditions for stability, such as a critical lag."""
        return []

    def text(self, expression: Expr) -> str:
        return self.general.write(self.general.algebra.tidy(expression))

    def equation(self, name: str, text: str, lead: str) -> Line:
        """Return a line that gives a quantity, under a name that the study does not use."""
        taken = {*self.general.symbols, *self.general.model.definitions}
        return Line(
            Role.EQUATION,
            next(each for k in range(len(taken) + 1) if (each := name + "_c" * k) not in taken),
            text,
            lead,
        )


def imaginary_pair(polynomial: Sequence[Expr]) -> list[Critical]:
    """Return the condition that two roots ±λ have a negative square, if there are two."""
    size = len(polynomial) - 1
    if size < 2:
        return []
    square = (
        polynomial[2] * polynomial[0]
        if size < 4
        else polynomial[-1] * hurwitz_minor(polynomial, size - 3) * hurwitz_minor(polynomial, size - 2)
    )
    return [(hurwitz_minor(polynomial, size - 1), [square])]


class FlowBlock(Block):
    """Its conditions are those of Routh and Hurwitz."""

    exact = True

    @cached_property
    def stable_if(self) -> list[Tests]:
        return [self.general.stability_tests(self.matrix, self.site.known)]

    @property
    def critical_if(self) -> list[Critical]:
        return [(self.polynomial[-1], []), *imaginary_pair(self.polynomial)]
