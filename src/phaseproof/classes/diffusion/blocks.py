"""This module derives Turing's conditions with all parameters open."""

from collections.abc import Sequence
from functools import cached_property

import sympy

from phaseproof.classes.diffusion.dispersion import critical_polynomials
from phaseproof.language.expressions import Expression
from phaseproof.matrices import Matrix, diagonal_blocks, submatrix
from phaseproof.theory.blocks import Block, Critical, FlowBlock, Site, Tests
from phaseproof.theory.global_dynamics.steps import Line


def diffusion_blocks(site: Site, constants: Sequence[Expression]) -> list[Block]:
    size, values, is_zero = site.general.size, site.constants(constants), site.general.algebra.is_zero
    diffusion = [values[row * size :][:size] for row in range(size)]
    linked = [
        [int(not (is_zero(a) and is_zero(d))) for a, d in zip(*rows, strict=True)]
        for rows in zip(site.matrix, diffusion, strict=True)
    ]
    return [
        _TuringBlock(site, submatrix(site.matrix, each), submatrix(diffusion, each), len(values) == size * size)
        if each[1:]
        else FlowBlock(site, submatrix(site.matrix, each))
        for each in diagonal_blocks(linked)
    ]


class _TuringBlock(Block):
    """For two variables the determinant is D - h·k² + Δ·k⁴, and a band is open where h > 2·sqrt(ΔD)."""

    def __init__(self, site: Site, matrix: Matrix, diffusion: Matrix, on_the_line: bool) -> None:
        super().__init__(site, matrix)
        self.uniform, self.diffusion, self.on_the_line = FlowBlock(site, matrix), diffusion, on_the_line

    @cached_property
    def polynomials(self) -> list[list[sympy.Expr]]:
        return [list(map(sympy.sympify, each)) for each in critical_polynomials(self.matrix, self.diffusion)]

    @cached_property
    def opening(self) -> list[Tests]:
        """Return h and h² - 4ΔD for a block of two, and else nothing."""
        if len(self.matrix) > 2:
            return []
        constant, slope, bend = [*self.polynomials[0], sympy.S.Zero, sympy.S.Zero][:3]
        return [[-slope, slope**2 - 4 * bend * constant]]

    @cached_property
    def stable_if(self) -> list[Tests]:
        def nonzero(terms: Sequence[sympy.Expr]) -> Tests:
            return [each for each in terms if not self.general.algebra.is_zero(each)]

        uniform, (determinant, minor) = self.uniform.stable_if[0], self.polynomials
        found = [[*uniform, *nonzero([*determinant[1:], *minor[1:]])]]
        return found + [[*uniform, -excess] for _, excess in self.opening]

    @property
    def unstable_if(self) -> list[Tests]:
        return self.uniform.unstable_if + self.opening * self.on_the_line

    @property
    def critical_if(self) -> list[Critical]:
        return [*self.uniform.critical_if, *((excess, [slope]) for slope, excess in self.opening)]

    @property
    def remarks(self) -> list[Line]:
        lead = "A wavenumber k grows where a polynomial in k² is negative. By the power of k², its coefficients are"
        lines = [self.equation(f"B_{k}", self.text(each), lead) for k, each in enumerate(self.polynomials[0])]
        for slope, excess in self.opening * (len(self.polynomials[0]) == 3):
            lead = "A band of them is open where both of these are positive:"
            lines += [self.equation(name, self.text(each), lead) for name, each in (("h", slope), ("Delta", excess))]
            ratio = self.text(self.polynomials[0][0] / self.polynomials[0][2])
            lines.append(self.equation("k_0", f"({ratio})^(1/4)", "It opens at the wavenumber"))
        return lines
