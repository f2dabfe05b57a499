"""All the roots of many polynomials, by the iteration of L. Ehrlich and O. Aberth, each within a disc of its own."""

import cmath
import math
from dataclasses import dataclass
from functools import cache, reduce

import numpy as np
from numpy.typing import NDArray

from phaseproof.kernel.formulas import Formulas
from phaseproof.kernel.lanes import INTEGER, Lanes, total
from phaseproof.kernel.pointwise import ROUNDING, Balls, Pointwise

_ITERATIONS = 80


def roots_of(coefficients: Balls) -> NDArray[np.float64]:
    """Constant terms first. Shape (3, roots, polynomials): real parts, imaginary parts, and radii.

    A real root has an imaginary part of exactly zero. Where roots cannot be told apart, their radii are NaN.
    """
    _, length, count = coefficients.shape
    return _compiled(length - 1)(coefficients.reshape(2 * length, count)).reshape(3, length - 1, count)


@dataclass(frozen=True)
class _Complex:
    real: Lanes
    imag: Lanes

    def __add__(self, other: "_Complex") -> "_Complex":
        return _Complex(self.real + other.real, self.imag + other.imag)

    def __sub__(self, other: "_Complex") -> "_Complex":
        return _Complex(self.real - other.real, self.imag - other.imag)

    def __mul__(self, other: "_Complex") -> "_Complex":
        return _Complex(
            self.real * other.real - self.imag * other.imag, self.real * other.imag + self.imag * other.real
        )

    def norm(self) -> Lanes:
        return self.real * self.real + self.imag * self.imag

    def reciprocal(self) -> "_Complex":
        scale = self.real.code.lift(1) / self.norm()
        return _Complex(self.real * scale, self.imag * scale * -1)


def _horner(coefficients: list[Lanes], z: _Complex) -> tuple[_Complex, _Complex]:
    """The value and the slope."""
    zero = z.real.code.lift(0)
    value, slope = _Complex(coefficients[-1], zero), _Complex(zero, zero)
    for coefficient in coefficients[-2::-1]:
        slope, value = slope * z + value, value * z
        value = _Complex(value.real + coefficient, value.imag)
    return value, slope


def _guesses(coefficients: list[Lanes]) -> list[_Complex]:
    """The sizes are the slopes of Newton's polygon, roughly."""
    sizes = [abs(each) for each in coefficients]
    sizes[1:-1] = [each.at_least(sizes[0].at_most(sizes[-1]) * 1e-6) for each in sizes[1:-1]]
    for _ in range(len(sizes) - 2):
        sizes[1:-1] = [b.at_least((a * c).sqrt()) for a, b, c in zip(sizes, sizes[1:], sizes[2:], strict=False)]
    turns = [cmath.exp(1j * (0.4 + 2 * math.pi * 0.618 * index)) for index in range(len(sizes) - 1)]
    return [_Complex(a / b * t.real, a / b * t.imag) for a, b, t in zip(sizes, sizes[1:], turns, strict=False)]


def _iterated(coefficients: list[Lanes]) -> list[_Complex]:
    """A lane stops once it has converged, so that its result does not depend on the others."""
    code, guesses = coefficients[0].code, _guesses(coefficients)
    with code.builder.goto_entry_block():
        going, *cells = code.cells(code.scratch(1 + 2 * len(guesses)), 1 + 2 * len(guesses))
    for cell, part in zip(cells, (part for z in guesses for part in (z.real, z.imag)), strict=True):
        cell.set(part)
    going.set(1)

    def current() -> list[_Complex]:
        return [_Complex(real.get(), imag.get()) for real, imag in zip(cells[::2], cells[1::2], strict=True)]

    with code.repeat(INTEGER(_ITERATIONS), while_any=going):
        roots, active, moves = current(), going.get() > 0, []
        for index, z in enumerate(roots):
            value, slope = _horner(coefficients, z)
            repulsion = reduce(_Complex.__add__, ((z - other).reciprocal() for other in roots if other is not z))
            step = value * (slope - value * repulsion).reciprocal()
            cells[2 * index].update(active, (z - step).real)
            cells[2 * index + 1].update(active, (z - step).imag)
            moves.append(step.norm() / z.norm())
        going.set((active & (total(moves) > 1e-18)).choose(1, 0))
    return current()


@cache
def _compiled(degree: int) -> Pointwise:
    def body(_: Formulas, inputs: list[Lanes]) -> list[Lanes]:
        values, errors = inputs[: degree + 1], inputs[degree + 1 :]
        errors = [error + abs(value) * (4 * degree * ROUNDING) for value, error in zip(values, errors, strict=True)]
        leading = (abs(values[-1]) - errors[-1]).at_least(0)
        if degree == 1:
            root = values[0] / values[1] * -1
            return [root, root * 0, (errors[0] + abs(root) * errors[1]) / leading]
        roots, radii = _iterated(values), []
        gaps = [[(z - other).norm().sqrt() for other in roots] for z in roots]
        for index, z in enumerate(
            roots
        ):  # these discs hold all roots, and one that is apart holds one (B. Smith, 1970)
            size = z.norm().sqrt()
            residual = _horner(values, z)[0].norm().sqrt() + reduce(lambda a, b: a * size + b, errors[::-1])  # noqa: B023
            radii.append(residual * degree / math.prod(gaps[index][:index] + gaps[index][index + 1 :], start=leading))
        for index, own in enumerate(enclosing := list(radii)):
            for other in set(range(degree)) - {index}:
                radii[index] = (gaps[index][other] > (own + enclosing[other]) * 4).choose(radii[index], math.nan)
        imaginary = [(abs(z.imag) > radius).choose(z.imag, 0) for z, radius in zip(roots, radii, strict=True)]
        return [z.real for z in roots] + imaginary + radii

    return Pointwise(2 * degree + 2, body)
