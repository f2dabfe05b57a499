"""This module finds the critical values of the parameter, at which the equilibria of one cell can change.

Between two of them the cell's real points neither meet, escape nor cross a border, and no eigenvalue
reaches the imaginary axis. They are only candidates: many belong to complex points, or to neutral saddles.
"""

from collections.abc import Iterator, Sequence

from phaseproof.algebra.elimination import Cell, Link, project, reduced
from phaseproof.algebra.polynomials import (
    Polynomial,
    distinct,
    initial,
    irreducible_factors,
    variables_of,
)
from phaseproof.bifurcation.exact.boundaries import Boundary, flow_boundary
from phaseproof.model.rational import Quotient, RationalPiece, RationalSystem


def critical_factors(rational: RationalSystem, piece: RationalPiece, cell: Cell) -> list[Polynomial]:
    """Return irreducible polynomials in the parameter whose roots include all the cell's critical values.

    They are the projections, by iterated resultants, of the non-zero conditions, the borders, the stability tests, and
    the initials and derivatives of the links.
    """
    watched = [*cell.nonzero, *rational.borders(piece), *_stability_tests(piece, cell)]
    if any(reduced(rational.switches[switch], cell.chain).is_zero() for switch in piece.piece.signs):
        watched += rational.switches  # the cell runs along a switch, so the other sides matter too
        for other in (other for other in rational.pieces if other is not piece):
            watched += [
                *other.nonzero,
                *(rate.numerator for rate in other.rates),
                *_stability_tests(other, cell),
            ]
    shadows = [project(factor, cell.chain) for factor in _factors(watched, cell.chain)]
    for index, link in enumerate(cell.chain):
        shadows.append(project(initial(link.polynomial, link.variable), cell.chain[:index]))
        if link.degree > 1:
            shadows.append(project(link.polynomial.derivative(link.variable), cell.chain[: index + 1]))
    return distinct(factor for shadow in shadows for factor in irreducible_factors(shadow))


def boundary_factors(piece: RationalPiece, cell: Cell, boundary: Boundary) -> list[Polynomial]:
    """Return irreducible polynomials in the parameter whose roots include those at which a cell meets a boundary."""
    shadows = [
        project(each, cell.chain) for each in _factors(list(_stability_tests(piece, cell, boundary)), cell.chain)
    ]
    return distinct(factor for shadow in shadows for factor in irreducible_factors(shadow))


def _factors(polynomials: Sequence[Polynomial], chain: Sequence[Link]) -> list[Polynomial]:
    simple = (_substituted(polynomial, chain) for polynomial in polynomials)
    return distinct(factor for each in simple if not each.is_zero() for factor in irreducible_factors(each))


def _substituted(polynomial: Polynomial, chain: Sequence[Link]) -> Polynomial:
    """Return the polynomial with the cell's constant coordinates, such as zeros, put in. That uncovers factors."""
    for link in chain:
        if link.degree == 1 and len(variables_of(link.polynomial)) == 1:
            polynomial %= link.polynomial
    return polynomial


def _stability_tests(piece: RationalPiece, cell: Cell, boundary: Boundary = flow_boundary) -> Iterator[Polynomial]:
    """Return polynomials whose zeros include the stability boundary, from the Jacobian's characteristic polynomial."""
    rows, divisors = zip(*(_gradient(rate, cell, len(piece.rates)) for rate in piece.rates), strict=True)
    return boundary(rows, divisors, lambda each: reduced(each, cell.chain).is_zero())


def _gradient(rate: Quotient, cell: Cell, size: int) -> tuple[list[Polynomial], Polynomial]:
    """Return a row of the Jacobian on the cell, as numerators and a divisor.

    Only the vanishing factor is differentiated, since the other terms of the product rule are zero on the cell.
    """
    factors = [] if rate.numerator.is_zero() else irreducible_factors(rate.numerator)
    vanishing = next((f for f in factors if reduced(f, cell.chain).is_zero()), None)
    if vanishing is None:
        entries = [rate.numerator.derivative(column) for column in range(size)]
    else:
        entries = [rate.numerator / vanishing * vanishing.derivative(column) for column in range(size)]
    return [_substituted(entry, cell.chain) for entry in entries], _substituted(rate.denominator, cell.chain)
