"""The parameter values at which anything can happen to the equilibria of one cell.

Between two of them the cell's real points neither meet, escape nor cross a border, and no eigenvalue
reaches the imaginary axis. They are only candidates: many belong to complex points, or to neutral saddles.
"""

from collections.abc import Iterator, Sequence

from phaseproof.algebra.elimination import Cell, Link, project, reduced
from phaseproof.algebra.polynomials import Polynomial, determinant, distinct, initial, irreducible_factors, variables_of
from phaseproof.equilibria.spectrum import pencil_polynomial
from phaseproof.model.rational import Quotient, RationalPiece, RationalSystem


def critical_factors(rational: RationalSystem, piece: RationalPiece, cell: Cell) -> list[Polynomial]:
    """Irreducible polynomials in the parameter."""
    watched = [*cell.nonzero, *rational.borders(piece), *_stability_tests(piece, cell)]
    shadows = [project(factor, cell.chain) for factor in _factors(watched, cell.chain)]
    for index, link in enumerate(cell.chain):
        shadows.append(project(initial(link.polynomial, link.variable), cell.chain[:index]))
        if link.degree > 1:
            shadows.append(project(link.polynomial.derivative(link.variable), cell.chain[: index + 1]))
    return distinct(factor for shadow in shadows for factor in irreducible_factors(shadow))


def _factors(polynomials: Sequence[Polynomial], chain: Sequence[Link]) -> list[Polynomial]:
    simple = (_substituted(polynomial, chain) for polynomial in polynomials)
    return distinct(factor for each in simple if not each.is_zero() for factor in irreducible_factors(each))


def _substituted(polynomial: Polynomial, chain: Sequence[Link]) -> Polynomial:
    """With the coordinates put in that are simply constants, as zeros are. That uncovers factors."""
    for link in chain:
        if link.degree == 1 and len(variables_of(link.polynomial)) == 1:
            polynomial %= link.polynomial
    return polynomial


def _stability_tests(piece: RationalPiece, cell: Cell) -> Iterator[Polynomial]:
    """The Jacobian's determinant, and Hurwitz's, which vanishes where two eigenvalues add up to zero."""
    rows, divisors = zip(*(_gradient(rate, cell, len(piece.rates)) for rate in piece.rates), strict=True)
    characteristic = pencil_polynomial(rows, divisors)
    for test in (characteristic[0], hurwitz_determinant(characteristic)):
        yield test
        if reduced(test, cell.chain).is_zero():  # no use along this cell, so watch what is left
            yield from characteristic


def _gradient(rate: Quotient, cell: Cell, size: int) -> tuple[list[Polynomial], Polynomial]:
    """A row of the Jacobian on the cell, as numerators and a divisor. Only the vanishing factor is differentiated."""
    factors = [] if rate.numerator.is_zero() else irreducible_factors(rate.numerator)
    vanishing = next((f for f in factors if reduced(f, cell.chain).is_zero()), None)
    if vanishing is None:
        entries = [rate.numerator.derivative(column) for column in range(size)]
    else:
        entries = [rate.numerator / vanishing * vanishing.derivative(column) for column in range(size)]
    return [_substituted(entry, cell.chain) for entry in entries], _substituted(rate.denominator, cell.chain)


def hurwitz_determinant(coefficients: Sequence[Polynomial]) -> Polynomial:
    """The last but one, for coefficients with the constant term first."""
    size, zero = len(coefficients) - 1, coefficients[0] * 0
    if size == 1:
        return zero + 1
    powers = [[size - 1 - 2 * column + row for column in range(size - 1)] for row in range(size - 1)]
    return determinant([[coefficients[k] if 0 <= k <= size else zero for k in row] for row in powers])
