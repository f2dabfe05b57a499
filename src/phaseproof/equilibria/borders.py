"""The stability of an equilibrium that lies exactly on a switch."""

from dataclasses import replace

from phaseproof.algebra.points import Point
from phaseproof.algebra.polynomials import Polynomial
from phaseproof.equilibria.records import Equilibrium
from phaseproof.equilibria.spectrum import characteristic_polynomial, spectrum_at
from phaseproof.model.rational import RationalPiece, RationalSystem
from phaseproof.vocabulary import EquilibriumKind, Stability


def on_border(
    rational: RationalSystem, piece: RationalPiece, point: Point, equilibrium: Equilibrium
) -> Equilibrium | None:
    """The equilibrium as its neighbouring pieces make it, or None if it has none."""
    signs = {switch: point.sign(rational.switches[switch]) for switch in piece.piece.signs}
    if all(signs.values()):
        return None
    others = [
        other
        for other in rational.pieces
        if other is not piece
        and other.piece.borders_on(lambda switch: point.sign(rational.switches[switch]))
        and not (equilibrium.feasible and _beyond_the_domain(rational, other))
    ]
    if not others:
        return None
    at_rest = all(_at_rest(other, point) for other in others)
    if at_rest and all(_same_jacobian(piece, other, point) for other in others):
        return equilibrium
    stability = Stability.NONHYPERBOLIC
    crossed = [rational.switches[switch] for switch, sign in signs.items() if sign == 0]
    if at_rest and len(others) == 1 and _continuous(piece, others[0], crossed[0]):
        spectra = [equilibrium.spectrum, spectrum_at(point, characteristic_polynomial(others[0].rates))]
        # A growing eigenvector, or its opposite, points into its own side. Two stable sides make a
        # stable whole in the plane, but not beyond it (Carmona, Freire, Ponce and Torres, 2006).
        if any(value.real > 0 and not value.imag for each in spectra for value in each.eigenvalues):
            stability = Stability.UNSTABLE
        elif rational.size <= 2 and spectra[0].stability == spectra[1].stability:
            stability = spectra[0].stability
    return bordering(equilibrium, stability)


def bordering(equilibrium: Equilibrium, stability: Stability) -> Equilibrium:
    attracting = {Stability.STABLE: True, Stability.UNSTABLE: False}.get(stability)
    note = "On a switch, where there is no one Jacobian. The eigenvalues are those of the side that includes it"
    note += ", and do not decide its stability." if attracting is None else "; the stability follows from both sides."
    return replace(equilibrium, kind=EquilibriumKind.BORDER, stability=stability, attracting=attracting, note=note)


def _beyond_the_domain(rational: RationalSystem, piece: RationalPiece) -> bool:
    """As the side `x < 0` of `max(0, x)` is, where x is a population."""
    return any(
        (sign * rational.switches[switch] / abs(rational.switches[switch].leading_coefficient())) in rational.edges
        and signs == {-sign}
        for switch, signs in piece.piece.signs.items()
        for sign in (1, -1)
    )


def _at_rest(piece: RationalPiece, point: Point) -> bool:
    return all(point.sign(rate.denominator) and not point.sign(rate.numerator) for rate in piece.rates)


def _same_jacobian(first: RationalPiece, second: RationalPiece, point: Point) -> bool:
    return not any(
        point.sign(a.numerator.derivative(v) * b.denominator - b.numerator.derivative(v) * a.denominator)
        for a, b in zip(first.rates, second.rates, strict=True)
        for v in range(len(first.rates))
    )


def _continuous(first: RationalPiece, second: RationalPiece, switch: Polynomial) -> bool:
    return all(((a + -b).numerator % switch).is_zero() for a, b in zip(first.rates, second.rates, strict=True))


def has_jumps(rational: RationalSystem) -> bool:
    """Whether the rates may be discontinuous across a switch that depends on the state."""
    return any(
        not _continuous(first, second, rational.switches[switch])
        for first in rational.pieces
        for second in rational.pieces
        if (switch := first.piece.faces(second.piece)) is not None
        and any(rational.switches[switch].degrees()[: rational.size])
    )
