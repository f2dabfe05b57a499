"""Linearise at an exactly known equilibrium, which may lie on a switching manifold of a piecewise system."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from phaseproof.algebra.points import Point
from phaseproof.algebra.polynomials import Polynomial
from phaseproof.equilibria.location import in_domain, state_of
from phaseproof.equilibria.normal_forms import PrecisePoint
from phaseproof.equilibria.records import Equilibrium, Spectrum
from phaseproof.equilibria.spectrum import spectrum_at
from phaseproof.matrices import entries, jacobian
from phaseproof.model.evaluation import on_arrays
from phaseproof.model.rational import RationalPiece, RationalSystem
from phaseproof.vocabulary import EquilibriumKind, Stability

_COORDINATE_BITS = 80  # more than a double holds
_TANGENT = 1e-12  # a smaller component of a unit eigenvector does not lead out of the domain
_PROBE = 1e-6  # the step along an eigenvector, relative to the largest coordinate


@dataclass(frozen=True)
class Linearisation:
    """A linearisation holds an equilibrium, classified by its eigenvalues, and the piece that they belong to."""

    equilibrium: Equilibrium
    piece: RationalPiece  # whose eigenvalues it has
    smooth: bool  # whether that piece alone governs the flow nearby, so that its nonlinear terms mean something


def linearise(rational: RationalSystem, piece: RationalPiece, point: Point) -> Linearisation:
    """Return the linearisation at an equilibrium that lies in `piece`.

    On a switch it is an ordinary one if the rates of all adjacent pieces vanish and their Jacobians agree. Otherwise
    the point is a boundary equilibrium, which `on_a_kink` classifies.
    """
    feasible = in_domain(rational, point)
    sides = _sides(rational, piece, point, feasible)
    at_rest = all(side is piece or _at_rest(side, point) for side in sides)
    chosen = sides[0] if at_rest and piece not in sides else piece
    spectrum = spectrum_at(point, chosen.rates)
    equilibrium = Equilibrium.linear(state_of(rational, point), feasible, spectrum)
    others = [side for side in sides if side is not chosen]
    if at_rest and all(_same_jacobian(chosen, other, point) for other in others):
        return Linearisation(equilibrium, chosen, smooth=not others)
    crossed = [rational.switches[switch] for switch in chosen.piece.signs if not point.sign(rational.switches[switch])]
    plain = at_rest and len(others) == len(crossed) == 1 and _continuous(chosen, others[0], crossed[0])
    spectra = [spectrum, spectrum_at(point, others[0].rates)] if plain else []
    place = [point.coordinate(variable, _COORDINATE_BITS) for variable in range(len(rational.system.symbols) * plain)]
    sites = [PrecisePoint(rational.system, side.piece, place) for side in (chosen, *others)]
    return Linearisation(on_a_kink(equilibrium, spectra, sites), chosen, smooth=False)


def on_a_kink(equilibrium: Equilibrium, spectra: Sequence[Spectrum], sides: Sequence[PrecisePoint]) -> Equilibrium:
    """Return the equilibrium, classified as one on a switch where there is no single Jacobian.

    `spectra` are those of the two sides if it lies on just one switch, across which the rates are continuous, and are
    otherwise empty. A real positive eigenvalue on either side makes it unstable, since the eigenvector or its opposite
    points into that side; on an edge of the domain it must also point into the domain. Two stable sides make a stable
    whole in the plane, but need not in more dimensions.
    """
    stability = Stability.NONHYPERBOLIC
    if any(value.real > 0 and not value.imag for each in spectra for value in each.eigenvalues):
        on_edge = any(x in side.floats for x, side in zip(equilibrium.state, sides[0].system.domain, strict=True))
        if not on_edge or any(map(_escapes, sides)):
            stability = Stability.UNSTABLE
    elif spectra and len(equilibrium.state) <= 2 and spectra[0].stability == spectra[1].stability:
        stability = spectra[0].stability
    attracting = {Stability.STABLE: True, Stability.UNSTABLE: False}.get(stability)
    note = "On a switch, where there is no one Jacobian. The eigenvalues are those of one side"
    note += ", and do not decide its stability." if attracting is None else "; the stability follows from both."
    return replace(equilibrium, kind=EquilibriumKind.BORDER, stability=stability, attracting=attracting, note=note)


def _escapes(site: PrecisePoint) -> bool:
    """Return whether an eigenvector of a real positive eigenvalue points into both its piece and the domain."""
    system, point = site.system, np.array([[float(x)] for x in site.point])
    formulas = [*site.piece.rates, *system.switches]
    slopes = on_arrays(system.symbols, entries(jacobian(formulas, system.states)))(point)
    matrix, normals = np.split(np.nan_to_num(slopes).reshape(-1, system.size), [system.size])
    levels, (values, vectors) = on_arrays(system.symbols, system.switches)(point)[:, 0], np.linalg.eig(matrix)
    state, (lower, upper) = point[: system.size, 0], system.edges
    for vector in (side * v.real for v in vectors.T[(values.real > 0) & (values.imag == 0)] for side in (1, -1)):
        leaves = ((state == lower) & (vector < -_TANGENT)) | ((state == upper) & (vector > _TANGENT))
        beside = levels + _PROBE * (np.abs(state).max() or 1) * (normals @ vector).round(12)
        if not leaves.any() and site.piece.borders_on(np.sign(beside).astype(int).tolist().__getitem__):
            return True
    return False


def _sides(rational: RationalSystem, piece: RationalPiece, point: Point, feasible: bool) -> list[RationalPiece]:
    """Return the pieces with an interior that adjoin a point. For a feasible point, only the domain counts."""
    if all(point.sign(rational.switches[switch]) for switch in piece.piece.signs):
        return [piece]
    return [
        other
        for other in rational.pieces
        if frozenset({0}) not in other.piece.signs.values()
        and other.piece.borders_on(lambda switch: point.sign(rational.switches[switch]))
        and not (feasible and _beyond_the_domain(rational, other))
    ] or [piece]


def _beyond_the_domain(rational: RationalSystem, piece: RationalPiece) -> bool:
    """Return whether a condition plainly leaves the piece no interior in the domain.

    An example is `x + y <= 0` where both are populations.
    """
    system = rational.system
    lowest = [*(side.lower for side in system.domain), *(extent.lower for extent in system.free.values())]
    for switch, signs in piece.piece.signs.items():
        shortfall = -sum(signs) * rational.switches[switch]  # positive outside the piece
        involved = [bound for bound, power in zip(lowest, shortfall.degrees(), strict=False) if power]
        if all(bound is not None and bound >= 0 for bound in involved) and min(shortfall.coeffs(), default=0) > 0:
            return True
        if any(shortfall == edge * abs(shortfall.leading_coefficient()) for edge in rational.edges):
            return True
    return False


def _at_rest(piece: RationalPiece, point: Point) -> bool:
    return all(point.sign(rate.denominator) and not point.sign(rate.numerator) for rate in piece.rates)


def _same_jacobian(first: RationalPiece, second: RationalPiece, point: Point) -> bool:
    """Return whether two pieces have exactly the same Jacobian at a point where the rates of both vanish."""
    return not any(
        point.sign(a.numerator.derivative(v) * b.denominator - b.numerator.derivative(v) * a.denominator)
        for a, b in zip(first.rates, second.rates, strict=True)
        for v in range(len(first.rates))
    )


def _continuous(first: RationalPiece, second: RationalPiece, switch: Polynomial) -> bool:
    """Return whether the switch's polynomial divides the difference of the pieces' rates, which then agree on it."""
    return all(((a + -b).numerator % switch).is_zero() for a, b in zip(first.rates, second.rates, strict=True))


def has_jumps(rational: RationalSystem) -> bool:
    """Return whether the rates may be discontinuous across a switch that depends on the state."""
    return any(
        not _continuous(first, second, rational.switches[switch])
        for first in rational.pieces
        for second in rational.pieces
        if (switch := first.piece.faces(second.piece)) is not None
        and any(rational.switches[switch].degrees()[: rational.size])
    )
