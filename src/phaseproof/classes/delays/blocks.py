"""This module derives a delay equation's characteristic function and its conditions, with all parameters open."""

from collections.abc import Sequence
from functools import cached_property

import sympy
from sympy import Expr

from phaseproof.classes.delays.unrolling import unrolled
from phaseproof.matrices import Matrix, diagonal_blocks, jacobian, pencil_determinant, submatrix
from phaseproof.theory.blocks import Block, Critical, FlowBlock, Site, Tests
from phaseproof.theory.general import General
from phaseproof.theory.global_dynamics.steps import Line
from phaseproof.vocabulary import Role, Unsolvable


def delay_blocks(site: Site) -> list[Block]:
    general, own = site.general, unrolled(site.general.model)
    wider = General(own.model, general.signed)
    if len(cases := wider.cases()) != 1:
        raise Unsolvable("With delays, formulas are derived only for equations that have no switch.")
    at_rest = {x: general.states[source] for x, source in zip(wider.states, own.sources, strict=True)}
    rows = [[site.put(x.xreplace(at_rest)) for x in row] for row in jacobian(cases[0].values[: own.size], wider.states)]
    matrices, lags, is_zero = own.matrices(rows, sympy.S.Zero), site.constants(own.lags), general.algebra.is_zero
    matrices = [[[sympy.S.Zero if is_zero(x) else x for x in row] for row in each] for each in matrices]
    linked = [[int(any(each[i][j] != 0 for each in matrices)) for j in range(own.size)] for i in range(own.size)]
    blocks: list[Block] = []
    for indices in diagonal_blocks(linked):
        present, *delayed = (submatrix(each, indices) for each in matrices)
        used = [
            (lag, each) for lag, each in zip(lags, delayed, strict=True) if any(x != 0 for row in each for x in row)
        ]
        blocks.append(_DelayBlock(site, present, used) if used else FlowBlock(site, present))
    return blocks


class _DelayBlock(Block):
    """Its matrix is the one that it has with no lag. The conditions for one equation are those of N. Hayes (1950)."""

    def __init__(self, site: Site, present: Matrix, delayed: Sequence[tuple[Expr, Matrix]]) -> None:
        self.lags, matrices = [lag for lag, _ in delayed], [present, *(each for _, each in delayed)]
        super().__init__(site, tuple(tuple(map(sum, zip(*rows, strict=True))) for rows in zip(*matrices, strict=True)))
        terms = {key: sympy.sympify(x) for key, x in pencil_determinant(matrices).items()}
        self.terms = {key: x for key, x in terms.items() if not self.general.algebra.is_zero(x)}
        self.simple = len(self.lags) == 1 and all(power < 2 for _, power in self.terms)  # it is p(λ) + q(λ)·exp(-λτ)
        self.scalar = self.simple and len(present) == 1
        self.own, self.late = present[0][0], delayed[0][1][0][0]  # of a scalar block

    def part(self, power: int) -> list[Expr]:
        return [self.terms.get((k, power), sympy.S.Zero) for k in range(len(self.matrix) + 1)]

    @cached_property
    def squares(self) -> list[Expr]:
        """Return the coefficients of |p(iω)|² - |q(iω)|² in ω², the constant first, and without the leading 1."""
        size = len(self.matrix)
        return [
            sum(
                sign * (-1) ** (j + k) * each[j] * each[2 * k - j]
                for sign, each in ((1, self.part(0)), (-1, self.part(1)))
                for j in range(max(0, 2 * k - size), min(2 * k, size) + 1)
            )
            for k in range(size)
        ]

    @cached_property
    def room(self) -> Tests:
        """Return, for a scalar block, conditions for an oscillation, and then how far the lag is below the critical."""
        if self.own == 0:
            return [-self.late, sympy.pi / 2 + self.lags[0] * self.late]
        frequency = sympy.sqrt(self.general.algebra.tidy(-self.squares[0]))
        return [
            -self.late,
            -self.squares[0],
            sympy.acos(self.general.algebra.tidy(-self.own / self.late)) - self.lags[0] * frequency,
        ]

    @cached_property
    def stable_if(self) -> list[Tests]:
        if not self.simple:
            return []
        without, is_zero = self.general.stability_tests(self.matrix, self.site.known), self.general.algebra.is_zero
        at_every_lag = [*without, self.squares[0], *(each for each in self.squares[1:] if not is_zero(each))]
        if not self.scalar:
            return [at_every_lag]
        short = [-self.own, -self.late, sympy.pi / 2 + self.lags[0] * self.late]
        weak = [-self.own - self.late, -self.own + self.late]  # that is `at_every_lag`, in factors
        return [self.room] if self.own == 0 else [at_every_lag, weak, self.room, short]

    @property
    def unstable_if(self) -> list[Tests]:
        return [[-self.polynomial[-1]], *([[*self.room[:-1], -self.room[-1]]] if self.scalar else [])]

    @property
    def critical_if(self) -> list[Critical]:
        return [(self.polynomial[-1], []), *([(self.room[-1], self.room[:-1])] if self.scalar else [])]

    @property
    def lines(self) -> list[Line]:
        if not self.simple:
            return [
                Line(Role.REMARK, note="Its characteristic function has several exponentials, and is not written out.")
            ]
        lead = "It has the roots of p(λ) + q(λ) exp(-λτ). With p monic, the coefficients by the power of λ are"
        terms = sorted(key for key in self.terms if key != (len(self.matrix), 0))
        return [self.equation(f"{'pq'[power]}_{k}", self.text(self.terms[k, power]), lead) for k, power in terms]

    @property
    def remarks(self) -> list[Line]:
        if not self.simple or (self.scalar and self.own == 0):
            return []
        lead = (
            "A pair ±iω can cross only at a positive root of a monic polynomial in ω². By "
            "its power, the coefficients are"
        )
        lines = [self.equation(f"B_{k}", self.text(each), lead) for k, each in enumerate(self.squares)]
        if self.scalar:
            text = f"acos({self.text(-self.own / self.late)})/sqrt({self.text(-self.squares[0])})"
            lines.append(
                self.equation("tau_0", text, "If there is such a root and q is positive, it is stable below the lag")
            )
        return lines
