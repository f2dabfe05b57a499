"""A boundary of stability is a set of polynomials, one of which is zero wherever stability changes along a branch."""

from collections.abc import Callable, Iterator, Sequence
from math import comb

from phaseproof.algebra.polynomials import Polynomial, coefficients, product, spare
from phaseproof.algebra.resultants import resultant
from phaseproof.matrices import Rows, characteristic, hurwitz_minor

Vanishes = Callable[[Polynomial], bool]  # whether a polynomial is zero along the whole branch, and so of no use
# It is given the Jacobian as rows of numerators, and each row's divisor.
Boundary = Callable[[Rows, Sequence[Polynomial], Vanishes], Iterator[Polynomial]]


def flow_boundary(rows: Rows, divisors: Sequence[Polynomial], vanishes: Vanishes) -> Iterator[Polynomial]:
    return on_the_axis(characteristic(rows, divisors, product), vanishes)


def on_the_axis(polynomial: Sequence[Polynomial], vanishes: Vanishes) -> Iterator[Polynomial]:
    """Yield a polynomial's last coefficient, and the Hurwitz minor that vanishes where two roots add up to zero."""
    size = len(polynomial) - 1
    yield from (polynomial[-1], hurwitz := hurwitz_minor(polynomial, size - 1, product))
    if vanishes(polynomial[-1]):
        yield from reversed(polynomial)
    if size > 2 and vanishes(hurwitz):
        yield from _beside_a_neutral_pair(polynomial, vanishes)


def _beside_a_neutral_pair(characteristic: Sequence[Polynomial], vanishes: Vanishes) -> Iterator[Polynomial]:
    """Yield tests for a further pair that adds up to zero, and for pairs that collide and leave the imaginary axis."""
    ring = characteristic[0].context()
    shift, powers = ring.gen(spare(ring)), list(enumerate(reversed(characteristic)))
    shifted = [sum(comb(j, k) * c * shift ** (j - k) for j, c in powers[k:]) for k, _ in powers]
    for coefficient in coefficients(hurwitz_minor(shifted[::-1], len(powers) - 2, product), spare(ring)):
        yield coefficient
        if not vanishes(coefficient):
            break
    yield resultant(shifted[0], shifted[1], spare(ring))  # the polynomial and its derivative
