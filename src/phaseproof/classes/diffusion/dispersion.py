"""The dispersion relation gives the growth rate of each wavenumber k: the largest real part for the matrix J - k²·D.

With K = k², a mode is critical only at a zero of one of two polynomials: the determinant, and the Hurwitz minor that
vanishes with a complex pair. Their positive roots are the ends of the unstable bands.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from flint import arb, fmpq, fmpq_poly
from scipy.optimize import minimize_scalar

from phaseproof.balls.equilibria import enclosed
from phaseproof.balls.evaluation import LocalField
from phaseproof.balls.scalars import ZERO, NoValue, Scalar, Unsure, exact, is_nonzero, middle, precisely
from phaseproof.balls.spectra import Characteristic
from phaseproof.language.expressions import Expression
from phaseproof.matrices import Rows, pencil_determinant, polynomial_determinant
from phaseproof.model.evaluation import Array
from phaseproof.study.study import Model
from phaseproof.tables import Row

_NEARLY_DOUBLE = 1e-20  # the coefficients are cut to about 100 digits, which may split a double root
_SAMPLES, _BEYOND = 300, 1.6  # of the curve, which goes so far beyond the last band
MOST_MODES = 2000  # that are listed of one band


def critical_polynomials(jacobian: Rows, diffusion: Rows) -> list[list[Any]]:
    """Return the two polynomials in K, the constant first. Both are positive where that mode is stable."""
    size, terms = len(jacobian), pencil_determinant([jacobian, [[-x for x in row] for row in diffusion]])
    by_power = [{k: x for (power, k), x in terms.items() if power == size - j} for j in range(size + 1)]
    padded, order = dict(enumerate(by_power)), range(size - 1)
    minor = polynomial_determinant([[padded.get(2 * j - i + 1, {}) for j in order] for i in order], 1)
    return [[each.get(k, 0) for k in range(max(each, default=0) + 1)] for each in (by_power[-1], minor)]


def real_roots(polynomial: fmpq_poly) -> list[tuple[arb, int]]:
    """Return the positive roots with their multiplicities, in ascending order. Two that all but coincide are one."""
    roots = polynomial.complex_roots() if polynomial.degree() > 0 else []
    found: list[tuple[arb, int]] = []
    for root, times in sorted(roots, key=lambda each: float(each[0].real)):
        if root.real > 0 and abs(root.imag) < _NEARLY_DOUBLE * root.real:
            same = found and abs(found[-1][0] - root.real) < _NEARLY_DOUBLE * root.real
            found.append((root.real, times + (found.pop()[1] if same else 0)))
    return found


def midpoints(coefficients: Sequence[Scalar]) -> fmpq_poly:
    return fmpq_poly([exact(middle(x)) if is_nonzero(x) else ZERO for x in coefficients])


@dataclass(frozen=True)
class Band:
    lower: float  # in k
    upper: float
    modes: range | None  # on an interval: those within it, whose wavenumbers are nπ/length


class Dispersion:
    """This is the relation at one equilibrium, in ball arithmetic. It raises `Unsure` at a negative coefficient."""

    def __init__(self, field: LocalField, constants: Sequence[Expression]) -> None:
        size, values = len(field.state), list(map(field.evaluation({}), constants))
        self.jacobian, self.diffusion = field.jacobian, [values[row * size :][:size] for row in range(size)]
        if any(self.diffusion[axis][axis] < 0 for axis in range(size)) or any(not x > 0 for x in values[size * size :]):
            raise Unsure
        self.spacing: arb | None = next((arb.pi() / length for length in values[size * size :]), None)
        self.polynomials = [[ZERO + x for x in each] for each in critical_polynomials(self.jacobian, self.diffusion)]

    def at(self, square: Scalar) -> Characteristic:
        pairs = zip(self.jacobian, self.diffusion, strict=True)
        return Characteristic([[a - square * d for a, d in zip(*rows, strict=True)] for rows in pairs])

    @cached_property
    def roots(self) -> list[tuple[arb, int]]:
        return sorted(
            (root for each in self.polynomials for root in real_roots(midpoints(each))), key=lambda each: float(each[0])
        )

    def growing(self, square: Scalar) -> int:
        return sum(each.real > 0 for each in self.at(square).eigenvalues)

    @cached_property
    def stretches(self) -> list[tuple[float, float, int]]:
        """Return the stretches of k between the roots, each with how many eigenvalues grow there."""
        ends = [arb(0), *(root.mid() for root, _ in self.roots)]
        inner = [*((a + b) / 2 for a, b in pairwise(ends)), 2 * ends[-1] if self.roots else arb(1)]
        wavenumbers = [*(float(each.sqrt()) for each in ends), math.inf]
        return [(a, b, self.growing(k.mid())) for (a, b), k in zip(pairwise(wavenumbers), inner, strict=True)]

    def modes_within(self, lower: float, upper: float) -> range | None:
        if self.spacing is None:
            return None
        first = math.floor(lower / float(self.spacing)) + 1
        return range(first, first + MOST_MODES if upper == math.inf else math.ceil(upper / float(self.spacing)))

    @cached_property
    def bands(self) -> list[Band]:
        ends: list[tuple[float, float]] = []
        for lower, upper, growing in self.stretches:
            if growing and lower < upper:
                ends.append((ends.pop()[0] if ends and ends[-1][1] == lower else lower, upper))
        return [Band(lower, upper, self.modes_within(lower, upper)) for lower, upper in ends]

    @property
    def count(self) -> int:
        """Return a number that changes wherever a band opens or, on an interval, a mode crosses."""
        if self.spacing is None:
            return sum(times for _, times in self.roots)
        return sum(growing * len(self.modes_within(lower, upper) or ()) for lower, upper, growing in self.stretches)

    @property
    def touches(self) -> bool:
        """Return whether the growth rate is zero at a wavenumber that exists, to all the digits known."""
        squares = [root for root, times in self.roots if times > 1 or self.spacing is not None]
        if self.spacing is not None:
            orders = [root.sqrt() / self.spacing for root in squares]
            squares = [x for x, n in zip(squares, orders, strict=True) if abs(n - round(float(n))) < _NEARLY_DOUBLE]
        spectra = (self.at(each.mid()).eigenvalues for each in squares)
        return any(abs(values[-1].real) <= _NEARLY_DOUBLE**0.5 * max(map(abs, values)) for values in spectra)

    @cached_property
    def floats(self) -> Array:
        return np.array([[[float(arb(x)) for x in row] for row in each] for each in (self.jacobian, self.diffusion)])

    def growth_rates(self, wavenumbers: Array) -> Array:
        return np.linalg.eigvals(self.floats[0] - np.multiply.outer(wavenumbers**2, self.floats[1])).real.max(axis=-1)

    @property
    def reach(self) -> float:
        """Return a wavenumber beyond which the curve shows nothing new."""
        rates, coefficients = (np.abs(np.linalg.eigvals(each)) for each in self.floats)
        spread = np.exp(np.log(coefficients[coefficients > 0]).mean()) if coefficients.any() else 1
        ends = [end for each in self.bands for end in (each.lower, each.upper) if 0 < end < math.inf]
        return _BEYOND * max(ends, default=math.sqrt((rates.max() or 1) / spread))

    def fastest(self, band: Band) -> tuple[float, float]:
        """Return the wavenumber in a band that grows fastest, with its rate."""
        samples = np.linspace(band.lower, min(band.upper, self.reach), _SAMPLES)
        best = int(self.growth_rates(samples).argmax())
        if 0 < best < _SAMPLES - 1:
            found = minimize_scalar(lambda k: -self.growth_rates(np.array(k)), tuple(samples[best - 1 : best + 2]))
            return float(found.x), -float(found.fun)
        return float(samples[best]), float(self.growth_rates(samples[best]))


def dispersion_rows(model: Model, constants: Sequence[Expression], state: Sequence[float]) -> Iterator[tuple[str, Row]]:
    rows: list[tuple[str, Row]] = []
    with precisely(), suppress(NoValue, Unsure):
        relation = Dispersion(enclosed(LocalField(model, ()), state), constants)
        wavenumbers = np.linspace(0, relation.reach, _SAMPLES)
        rows.append(
            (
                "dispersion",
                {"wavenumbers": wavenumbers.tolist(), "growth_rates": relation.growth_rates(wavenumbers).tolist()},
            )
        )
        for band in relation.bands:
            fastest, rate = relation.fastest(band)
            uniform = [0.0] * bool(relation.growing(fmpq(0)) and not band.lower)
            modes = None if band.modes is None else [*uniform, *map(float, band.modes[:MOST_MODES])]
            rows.append(
                (
                    "unstable_bands",
                    {"lower": band.lower, "upper": band.upper, "fastest": fastest, "growth_rate": rate, "modes": modes},
                )
            )
    yield from rows
