"""D. Matignon's criterion (1996): at order q, an equilibrium is stable if every eigenvalue has |arg λ| > qπ/2."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import sympy
from flint import acb, arb, arb_mat, fmpq, fmpz_poly

from phaseproof.algebra.polynomials import Polynomial, product, spare
from phaseproof.algebra.resultants import resultant
from phaseproof.balls.equilibria import enclosed
from phaseproof.balls.evaluation import LocalField
from phaseproof.balls.scalars import NoValue, Unsure, middle, precisely
from phaseproof.balls.spectra import Characteristic
from phaseproof.bifurcation.exact.boundaries import Vanishes
from phaseproof.bifurcation.records import SpecialPoint
from phaseproof.classes.restating.criterion import Restating
from phaseproof.classes.restating.records import Candidates, Linearisation, exact_candidates
from phaseproof.classes.restating.winding import zeros_within
from phaseproof.equilibria.enclosed import eigenvalue_balls, rounded
from phaseproof.language.expressions import Expression, Name, names_within
from phaseproof.matrices import Matrix, Rows, characteristic
from phaseproof.model.evaluation import Array
from phaseproof.model.rational import NotRational
from phaseproof.model.screens import CRITICAL, Crossing, Screen, relative
from phaseproof.model.system import System
from phaseproof.study.study import Model
from phaseproof.tables import Row
from phaseproof.theory.blocks import Block, Critical, Site, Tests
from phaseproof.theory.global_dynamics.steps import Line
from phaseproof.vocabulary import BifurcationKind, Stability
from phaseproof.wording import number

_BRACKET = 10**30  # the cosine of the sector's angle is put between two fractions with this denominator


def sector_margins(eigenvalues: np.ndarray, order: Any) -> Array:
    """Return the distances into the unstable sector. At order 1 they are the real parts."""
    return np.abs(eigenvalues) * np.sin(np.maximum(order * np.pi / 2 - np.abs(np.angle(eigenvalues)), -np.pi / 2))


def _margin(value: acb, angle: arb) -> arb:
    across, along = abs(value.imag), value.real
    if along * angle.cos() + across * angle.sin() < 0:  # the sector's nearest point is its tip
        return -abs(value)
    return along * angle.sin() - across * angle.cos()


def _critical_orders(model: Model, state: Sequence[float]) -> list[float]:
    """Return the order at which each eigenvalue is on the sector's edge. That of a zero one is NaN."""
    balls = eigenvalue_balls(arb_mat(enclosed(LocalField(model, ()), state).jacobian))
    values = [complex(rounded(each.real), abs(rounded(each.imag))) for each in balls]
    return [2 * math.atan2(each.imag, each.real) / math.pi if each else math.nan for each in values]


def critical_order_row(model: Model, state: Sequence[float]) -> Row:
    with precisely(), suppress(NoValue, Unsure):
        if (orders := _critical_orders(model, state)) and (0 in orders or not np.isnan(orders).any()):
            order = float(np.nanmin(orders))
            note = f"It is stable below the order {number(order, 7)}, and unstable above."
            return {
                "order": order,
                "note": "It is stable at every order."
                if order > 1
                else note
                if order
                else "It is unstable at every order.",
            }
    return {"note": "It has a zero eigenvalue, or none, so the order does not decide its stability."}


@dataclass(frozen=True)
class Sector(Restating):
    """The eigenvalues decide, and the argument principle on the characteristic polynomial checks them."""

    order: Expression

    def _angle(self, field: LocalField) -> arb:
        order = field.evaluation({})(self.order)
        if not order > 0 or order > 1:
            raise Unsure
        return arb.pi() * order / 2

    def linearised(self, field: LocalField) -> Linearisation:
        angle, values = self._angle(field), eigenvalue_balls(arb_mat(field.jacobian))
        clause = f", at the order {number(float(2 * angle / arb.pi()), 6)}"
        return Linearisation.of(((each, _margin(each, angle)) for each in values), clause)

    def _count(self, field: LocalField) -> int | None:
        return zeros_within([(fmpq(0), Characteristic(field.jacobian).coefficients[::-1])], self._angle(field))

    def certain_stability(self, field: LocalField) -> Stability | None:
        count = self._count(field)
        return None if count is None else Stability.UNSTABLE if count else Stability.STABLE

    def may_be_critical(self, field: LocalField) -> bool:
        return self._count(field) is None

    def margins(self, model: Model, eigenvalues: Any) -> Any:
        return sector_margins(eigenvalues, model.value_of(self.order))

    def screen(self, system: System) -> Screen:
        return _SectorScreen(system, [self.order])

    def candidates(self, system: System) -> Candidates | None:
        """Return the critical orders if just the order is swept, or else what elimination gives at a fixed order."""
        model, (swept,) = system.model, system.free
        if swept not in names_within([self.order], model.definitions):
            cosine = math.floor(middle(self._angle(LocalField(model, [LocalField.ANY] * system.size)).cos()) * _BRACKET)
            return exact_candidates(system, partial(_on_a_ray, [fmpq(cosine + side, _BRACKET) for side in (-1, 2)]))
        if self.order != Name(swept) or swept in names_within(model.equations.values(), model.definitions):
            return None

        def orders(state: Sequence[float]) -> list[float] | None:
            with suppress(NoValue, Unsure):
                return _critical_orders(model, state)
            return None

        return orders

    def described(self, field: LocalField, found: SpecialPoint) -> SpecialPoint:
        return replace(found, note="At a fractional order no cycle branches off, so it has no criticality.")

    def blocks(self, site: Site) -> list[Block]:
        return [_SectorBlock(site, each, self.order) for each in site.general.blocks(site.matrix)]


def _on_a_ray(
    cosines: Sequence[fmpq], rows: Rows, divisors: Sequence[Polynomial], vanishes: Vanishes
) -> Iterator[Polynomial]:
    """Yield, for each ray, a polynomial that is zero where an eigenvalue lies on it.

    The parts of (r·exp(iθ))ᵏ are rᵏ times Chebyshev's polynomials in cos θ, and r is eliminated from them. The margins
    are monotone in θ, so an eigenvalue that crosses a ray between these two crosses them too.
    """
    polynomial = characteristic(rows, divisors, product)[::-1]
    ring = polynomial[0].context()
    radius = ring.gen(spare(ring))
    for cosine in cosines if len(rows) > 1 else ():
        sines = [fmpz_poly.chebyshev_u(k)(cosine) for k in range(len(rows))]
        across = sum(c * radius**k * sines[k] for k, c in enumerate(polynomial[1:]))
        along = polynomial[0] - sum(c * radius ** (k + 2) * sines[k] for k, c in enumerate(polynomial[2:]))
        if vanishes(test := resultant(across, along, spare(ring))):
            raise NotRational
        yield test


class _SectorScreen(Screen):
    def spectra(self, points: Array, stationary: np.ndarray) -> tuple[np.ndarray, Array]:
        return stationary, relative(sector_margins(stationary, self.constants(points)), stationary)

    def grows(self, point: Array) -> bool:
        values = self.eigenvalues(point)
        return bool(sector_margins(values, self.constants(point[None])[0, 0]).max() > CRITICAL * np.abs(values).max())

    def crossings(self, point: Array) -> list[Crossing]:
        values, order = self.eigenvalues(point), float(self.constants(point[None])[0, 0])
        critical = (np.abs(np.angle(values) - order * np.pi / 2) < CRITICAL) & (
            np.abs(values) > CRITICAL * np.abs(values).max()
        )
        return [Crossing(BifurcationKind.HOPF, abs(each) ** (1 / order)) for each in values[critical].tolist()]


class _SectorBlock(Block):
    """What is stable at order 1 is so at every order. For two eigenvalues, the edge is T = 2·sqrt(D)·cos(qπ/2)."""

    def __init__(self, site: Site, matrix: Matrix, order: Expression) -> None:
        super().__init__(site, matrix)
        self.order, self.exact = site.constants([order])[0], len(matrix) == 1

    @cached_property
    def excess(self) -> list[sympy.Expr]:
        """Return T² - 4·D·cos²(qπ/2) for a block of two, and else nothing."""
        cosine = sympy.cos(sympy.pi * self.order / 2)
        return [self.polynomial[1] ** 2 - 4 * self.polynomial[2] * cosine**2] if len(self.matrix) == 2 else []

    @cached_property
    def beyond(self) -> list[sympy.Expr]:
        """Return T - 2·sqrt(D)·cos(qπ/2) for a block of two, if the determinant is a square, and else nothing."""
        algebra = self.general.algebra
        factors = [each.as_base_exp() for each in sympy.Mul.make_args(algebra.tidy(self.polynomial[-1]))]
        root = sympy.Mul(*(base ** (power / 2) for base, power in factors))
        plain = self.excess and self.general.is_positive(root) and root.is_rational_function()
        return [-self.polynomial[1] - 2 * root * sympy.cos(sympy.pi * self.order / 2)] if plain else []

    @cached_property
    def stable_if(self) -> list[Tests]:
        classical = self.general.stability_tests(self.matrix, self.site.known)
        return [classical, *([-each] for each in (*self.excess, *self.beyond))]

    @property
    def unstable_if(self) -> list[Tests]:
        real = [[-self.polynomial[1], self.polynomial[1] ** 2 - 4 * self.polynomial[2]] for _ in self.excess]
        return [
            [-self.polynomial[-1]],
            *([-self.polynomial[1], each] for each in self.excess),
            *real,
            *([each] for each in self.beyond),
        ]

    @property
    def critical_if(self) -> list[Critical]:
        edges = [(each, [-self.polynomial[1]]) for each in self.excess]
        return [(self.polynomial[-1], []), *((each, []) for each in self.beyond), *edges]

    @property
    def remarks(self) -> list[Line]:
        if not self.excess:
            return []
        lead = (
            "That holds at every order. If the first coefficient is negative and the eigenvalues are "
            "complex, it is stable below the order"
        )
        text = f"2/pi*acos(({self.text(-self.polynomial[1])})/(2*sqrt({self.text(self.polynomial[2])})))"
        return [self.equation("q_0", text, lead)]
