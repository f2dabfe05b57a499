"""A fixed point is stable if every multiplier lies within the unit circle.

The map λ = (1 + w)/(1 - w) takes the left half-plane to the disc. So Jury's conditions are Routh and Hurwitz's on the
transformed characteristic polynomial, and they are the second method.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from flint import arb, arb_mat, fmpq, fmpz_poly

from phaseproof.algebra.polynomials import Polynomial, product
from phaseproof.balls.evaluation import LocalField
from phaseproof.balls.jets import Jet, add
from phaseproof.balls.scalars import ZERO, NoValue, Unsure, is_nonzero
from phaseproof.balls.spectra import Characteristic
from phaseproof.bifurcation.exact.boundaries import Vanishes, on_the_axis
from phaseproof.bifurcation.records import SpecialPoint
from phaseproof.classes.restating.criterion import Restating
from phaseproof.classes.restating.normal_forms import with_criticality
from phaseproof.classes.restating.records import Candidates, Linearisation, exact_candidates
from phaseproof.equilibria.enclosed import eigenvalue_balls
from phaseproof.matrices import Rows, characteristic, hurwitz_conditions
from phaseproof.model.evaluation import Array
from phaseproof.model.rational import NotRational
from phaseproof.model.screens import CRITICAL, NEGLIGIBLE, Crossing, Screen
from phaseproof.model.system import System
from phaseproof.study.study import Model
from phaseproof.theory.blocks import Block, Critical, Site, Tests, imaginary_pair
from phaseproof.vocabulary import BifurcationKind, EquilibriumKind, Stability
from phaseproof.wording import number

_NEARLY_ONE = 1e-4  # a modulus so near to 1 cannot be read from the printed multipliers
_REAL = 1e-6  # in radians: a multiplier that is nearer to the real axis may be a double one that rounding has split


def cayley(polynomial: Sequence[Any]) -> list[Any]:
    """Return (1 - w)ⁿ·p((1 + w)/(1 - w)), highest power first. Its first coefficient is ±p(-1), and its last p(1)."""
    size = len(polynomial) - 1
    weights = [fmpz_poly([1, 1]) ** (size - k) * fmpz_poly([1, -1]) ** k for k in range(size + 1)]
    return [
        sum(c * int(each[power]) for c, each in zip(polynomial, weights, strict=True)) for power in range(size, -1, -1)
    ]


def _transformed(field: LocalField) -> Characteristic:
    return Characteristic(field.linear, cayley(Characteristic(field.linear).coefficients))


def crossings_of(multipliers: np.ndarray) -> list[Crossing]:
    """Return a flip for a multiplier at -1, and a Neimark-Sacker point for each complex pair on the unit circle."""
    angles = np.angle(multipliers[np.abs(np.abs(multipliers) - 1) < CRITICAL])
    pairs = [Crossing(BifurcationKind.TORUS, each) for each in angles.tolist() if _REAL < each < math.pi - _REAL]
    return pairs + [Crossing(BifurcationKind.PERIOD_DOUBLING)] * bool((np.abs(angles) >= math.pi - _REAL).any())


def with_direction(field: LocalField, found: SpecialPoint, period: int = 1) -> SpecialPoint:
    """Return a flip or a Neimark-Sacker point of the map's iterate, with its criticality."""
    multiplier, size = cmath.exp(1j * (found.frequency or math.pi)), len(field.state)
    if found.frequency and min(abs(multiplier**k - 1) for k in (3, 4)) < CRITICAL:
        return replace(found, note="It is at a strong resonance, so criticality is not decided.")

    def taylor(direction: Sequence[Any], order: int) -> list[Any]:
        state: list[Any] = [
            Jet((arb(x), v, *[ZERO] * (order - 1))) for x, v in zip(field.state, direction, strict=True)
        ]
        for _ in range(period):
            state = list(map(add, state, field.rates_at(state)))
        return [each.terms[order] for each in state]

    matrix = np.array(
        [[float(arb(x)) for x in taylor(list(map(fmpq, axis)), 1)] for axis in np.eye(size, dtype=int).tolist()]
    ).T
    return with_criticality(found, taylor, lambda k: multiplier**k * np.eye(size) - matrix, multiplier * np.eye(size))


class UnitDisc(Restating):
    noun = "multiplier"

    def linearised(self, field: LocalField) -> Linearisation:
        found = Linearisation.of((each, abs(each) - 1) for each in eigenvalue_balls(arb_mat(field.linear)))
        critical = [
            each for each, margin in zip(found.spectrum.eigenvalues, found.spectrum.margins, strict=True) if not margin
        ]
        if 0 < abs(outermost := max(found.spectrum.margins)) < _NEARLY_ONE:
            modulus = f"1 {'+' if outermost > 0 else '-'} {number(abs(outermost), 2)}"
            found = replace(found, note=f"The largest modulus is {modulus}.")
        real = any(not each.imag for each in critical)
        return replace(
            found, kind=(EquilibriumKind.DEGENERATE if real else EquilibriumKind.CENTER) if critical else None
        )

    def certain_stability(self, field: LocalField) -> Stability | None:
        polynomial = _transformed(field)
        return (
            Stability.UNSTABLE
            if polynomial.coefficients[0] < 0
            else polynomial.stability
            if polynomial.coefficients[0] > 0
            else None
        )

    def may_be_critical(self, field: LocalField) -> bool:
        polynomial = _transformed(field)
        if not is_nonzero(lead := polynomial.coefficients[0]):
            return True
        return (
            polynomial.size > 1
            and Characteristic(field.linear, [x / lead for x in polynomial.coefficients]).may_have_imaginary_pair
        )

    def is_exactly_critical(self, field: LocalField) -> bool:
        with suppress(NoValue, Unsure):
            return all(isinstance(x, fmpq) for row in field.linear for x in row)
        return False

    def margins(self, model: Model, eigenvalues: Any) -> Any:
        return np.abs(eigenvalues) - 1

    def screen(self, system: System) -> Screen:
        return _DiscScreen(system)

    def candidates(self, system: System) -> Candidates | None:
        return exact_candidates(system, _on_the_circle)

    def described(self, field: LocalField, found: SpecialPoint) -> SpecialPoint:
        return with_direction(field, found)

    def blocks(self, site: Site) -> list[Block]:
        return list(map(partial(_DiscBlock, site), site.general.blocks(site.matrix)))


def _on_the_circle(rows: Rows, divisors: Sequence[Polynomial], vanishes: Vanishes) -> Iterator[Polynomial]:
    matrix = [[x + divisors[i] * int(i == j) for j, x in enumerate(row)] for i, row in enumerate(rows)]
    polynomial = cayley(characteristic(matrix, divisors, product))
    if vanishes(polynomial[0]):
        raise NotRational
    yield polynomial[0]
    yield from on_the_axis(polynomial, vanishes)


class _DiscScreen(Screen):
    def spectra(self, points: Array, stationary: np.ndarray) -> tuple[np.ndarray, Array]:
        margins = (np.abs(stationary + 1) - 1) / np.maximum(np.abs(stationary), NEGLIGIBLE)
        return stationary + 1, margins * (np.abs(stationary) > NEGLIGIBLE)

    def grows(self, point: Array) -> bool:
        return bool(np.abs(self.eigenvalues(point) + 1).max() > 1 + CRITICAL)

    def crossings(self, point: Array) -> list[Crossing]:
        values = self.eigenvalues(point)  # a small step's multipliers are all near the circle, but not all critical
        return crossings_of(1 + values[np.abs(self.spectra(point, values)[1]) < CRITICAL])


class _DiscBlock(Block):
    """Its conditions are Jury's. For two multipliers they are 1 + T + D > 0, 1 - D > 0 and 1 - T + D > 0."""

    exact = True

    @cached_property
    def transformed(self) -> list[Any]:
        return cayley(self.polynomial)

    @cached_property
    def stable_if(self) -> list[Tests]:
        return [[self.transformed[0], *hurwitz_conditions(self.transformed)]]

    @property
    def critical_if(self) -> list[Critical]:
        return [(self.transformed[-1], []), (self.transformed[0], []), *imaginary_pair(self.transformed)]
