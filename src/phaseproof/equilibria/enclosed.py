"""Classify an equilibrium that is enclosed in small balls. A quantity whose ball contains zero counts as zero."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
import sympy
from flint import acb, acb_mat, arb, arb_mat, fmpq

from phaseproof.algebra.isolation import midpoint
from phaseproof.equilibria.borders import on_a_kink
from phaseproof.equilibria.normal_forms import PrecisePoint, refined
from phaseproof.equilibria.records import Equilibrium, Spectrum
from phaseproof.intervals.tape import Tape
from phaseproof.intervals.zeros import Point
from phaseproof.matrices import with_jacobian
from phaseproof.model.jumps import jumps_of
from phaseproof.model.system import Piece, System
from phaseproof.model.zeros import BESIDE_ZERO
from phaseproof.vocabulary import EquilibriumKind, Stability

NO_EIGENVALUES = "The rates have no derivative here, so there are no eigenvalues, and stability is not decided."
_DIRECTIONS = 200  # one more than the number of neighbours that are sampled
_NEIGHBOUR_STEP = 1e-25  # relative to each coordinate
_LEAST_ERROR_BITS = 700  # the Jacobian's entries are taken to be known to no more bits than this
_ERROR_MARGIN = 100  # the safety factor on the estimated error of a multiple eigenvalue
_SMALLEST_DOUBLE = 5e-324  # keeps the sign of a part that underflows


@cache
def linear_tape(states: tuple[sympy.Symbol, ...], rates: tuple[sympy.Expr, ...]) -> Tape:
    """Return the tape that evaluates the n rates, and then the n² entries of their Jacobian row by row."""
    return Tape(states, with_jacobian(rates, states))


@dataclass(frozen=True, eq=False)
class Enclosed:
    """An enclosed point is a vector of balls in one piece. Use it at the FLINT working precision of the search."""

    system: System
    piece: Piece
    point: Point

    @property
    def state(self) -> tuple[float, ...]:
        return tuple(map(float, self.point))

    @property
    def in_domain(self) -> bool:
        return bool(self.system.within_totals(np.array(self.state))) and not any(
            end is not None and sign * (x - fmpq(*end.as_integer_ratio())) < 0
            for x, side in zip(self.point, self.system.domain, strict=True)
            for sign, end in ((1, side.lower), (-1, side.upper))
        )

    @cached_property
    def signs(self) -> list[int]:
        """Return the sign of each switching function at the point.

        One that has no value where a variable is zero, such as x/y, takes its sign from just beside zero.
        """
        tape, beside = (
            Tape(self.system.states, self.system.switches),
            [x + BESIDE_ZERO * x.is_zero() for x in self.point],
        )
        values = (
            x if x.is_finite() else y for x, y in zip(tape.on_balls(self.point), tape.on_balls(beside), strict=True)
        )
        return [(x > 0) - (x < 0) for x in values]

    @property
    def in_piece(self) -> bool:
        return self.piece.holds(self.signs.__getitem__)

    def rates(self, piece: Piece) -> list[arb]:
        return linear_tape(self.system.states, piece.rates).on_balls(self.point)[: self.system.size]

    def at_rest(self, piece: Piece) -> bool:
        return all(x.is_finite() and 0 in x for x in self.rates(piece))

    def jacobian(self, piece: Piece) -> arb_mat | None:
        """Return an enclosure of a piece's Jacobian at the point, or None if an entry is not finite."""
        size = self.system.size
        entries = linear_tape(self.system.states, piece.rates).on_balls(self.point)[size:]
        return arb_mat(size, size, entries) if all(x.is_finite() for x in entries) else None

    @property
    def singular(self) -> bool:
        """Return whether the Jacobian does not exist, or may have a zero determinant."""
        jacobian = self.jacobian(self.piece)
        return jacobian is None or 0 in jacobian.det()

    @property
    def sides(self) -> list[Piece]:
        """Return the pieces that adjoin the point within the domain, as far as sampling nearby points shows."""
        if all(self.signs[switch] for switch in self.piece.signs):
            return [self.piece]
        nearby = [replace(self, point=each) for each in self._neighbours()]
        signs = [each.signs for each in nearby if each.in_domain]
        roomy = [piece for piece in self.system.pieces if frozenset({0}) not in piece.signs.values()]
        inside = [p for p in roomy if any(p.holds(s.__getitem__) and all(s[k] for k in p.signs) for s in signs)]
        return inside or [self.piece]

    def _neighbours(self) -> list[Point]:
        """Return nearby points in fixed, scattered directions, which turn inwards on an edge of the domain."""
        steps = [
            [arb(arb(97 * turn + 13 * axis**2).sin() ** 9).mid() for axis in range(len(self.point))]
            for turn in range(1, _DIRECTIONS)
        ]
        inwards = [
            (x == side.floats[0]) - (x == side.floats[1])
            for x, side in zip(self.state, self.system.domain, strict=True)
        ]
        return [
            tuple(
                x + (way * abs(s) if way else s) * _NEIGHBOUR_STEP * (abs(float(x)) or 1)
                for x, s, way in zip(self.point, step, inwards, strict=True)
            )
            for step in steps
        ]


def classified(found: Enclosed, refine: bool = True) -> Equilibrium:
    """Return the enclosed equilibrium with its eigenvalues, stability and kind.

    With `refine`, a non-hyperbolic one at which the rates are smooth is classified further by its normal form.
    """
    system, sides = found.system, found.sides
    at_rest = all(map(found.at_rest, sides))
    chosen = sides[0] if at_rest and found.piece not in sides else found.piece
    others = [side for side in sides if side is not chosen]
    jacobians = [each for piece in (chosen, *others * at_rest) if (each := found.jacobian(piece)) is not None]
    if len(jacobians) <= len(others) * at_rest:
        spectrum = Spectrum.undefined(system.size)
        return Equilibrium(
            found.state, True, spectrum, Stability.NONHYPERBOLIC, EquilibriumKind.DEGENERATE, None, NO_EIGENVALUES
        )
    spectra = [Spectrum.of(_eigenvalues(each)) for each in jacobians]
    equilibrium = Equilibrium.linear(found.state, True, spectra[0])
    if not at_rest or not all(each.overlaps(jacobians[0]) for each in jacobians):
        crossed = [switch for switch in chosen.signs if not found.signs[switch]]
        plain = at_rest and len(others) == len(crossed) == 1 and all(s != crossed[0] for *_, s in jumps_of(system))
        return on_a_kink(
            equilibrium, spectra if plain else [], [PrecisePoint(system, side, found.state) for side in sides]
        )
    if others or not refine or not spectra[0].inertia[1]:
        return equilibrium
    middle, edge = ([midpoint(x + shift * x.rad()) for x in found.point] for shift in (0, 1))
    equilibrium = refined(equilibrium, PrecisePoint(system, chosen, middle, edge))
    return replace(equilibrium, note=f"{equilibrium.note} The zero real part is numerical, not exact.".strip())


def eigenvalue_balls(jacobian: arb_mat) -> list[acb]:
    """Return the eigenvalues. If FLINT cannot enclose them, approximate ones are widened by an estimated error."""
    values = acb_mat(jacobian).eig(multiple=True, nonstop=True)
    if not all(value.is_finite() for value in values):  # a multiple eigenvalue moves by a root of the entries' error
        entries = jacobian.entries()
        size = max(abs(x).mid() for x in entries)
        error = size * (
            max(x.rad() for x in entries) / (size + int(size.is_zero())) + arb(2) ** -_LEAST_ERROR_BITS
        ).root(jacobian.nrows())
        blur = arb(0, _ERROR_MARGIN * error)
        values = [value + acb(blur, blur) for value in acb_mat(jacobian).eig(algorithm="approx")]
    return values


def rounded(value: arb) -> float:
    """Return a ball as a double that is zero just where the ball contains zero."""
    return 0.0 if 0 in value else float(value) or (_SMALLEST_DOUBLE if value > 0 else -_SMALLEST_DOUBLE)


def _eigenvalues(jacobian: arb_mat) -> list[complex]:
    return [complex(rounded(each.real), rounded(each.imag)) for each in eigenvalue_balls(jacobian)]
