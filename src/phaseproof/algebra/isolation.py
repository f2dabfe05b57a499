"""The real roots of a polynomial within an interval, by Descartes' rule of signs and bisection.

FLINT finds all complex roots at once. For the polynomials of high degree that elimination leaves, few of
whose roots are real and in range, that is far slower.
"""

from collections.abc import Iterator
from itertools import pairwise

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly, fmpz_poly

from phaseproof.algebra.points import midpoint


def roots_between(irreducible: fmpq_poly, lower: fmpq, upper: fmpq, width: fmpq) -> list[fmpq]:
    """Each root of the closed interval, to within `width`. A rational root is exact."""
    if irreducible.degree() == 1:
        root = -irreducible[0] / irreducible[1]
        return [root] if lower <= root <= upper else []
    stretched = irreducible(fmpq_poly([lower, upper - lower])).numer()
    return [
        _narrowed(irreducible, lower + (upper - lower) * left, lower + (upper - lower) * right, width)
        for left, right in _isolated(stretched)
    ]


def _isolated(polynomial: fmpz_poly) -> Iterator[tuple[fmpq, fmpq]]:
    """Intervals within [0, 1] that hold one root each."""
    shift, degree = fmpz_poly([1, 1]), polynomial.degree()
    pending = [(polynomial, fmpq(0), fmpq(1))]
    while pending:
        polynomial, left, right = pending.pop()
        signs = [c > 0 for c in fmpz_poly(polynomial.coeffs()[::-1])(shift).coeffs() if c]
        changes = sum(a != b for a, b in pairwise(signs))
        if changes == 1:
            yield left, right
        elif changes:
            halved = fmpz_poly([c << (degree - power) for power, c in enumerate(polynomial.coeffs())])
            middle = (left + right) / 2
            pending += [(halved(shift), middle, right), (halved, left, middle)]


def _narrowed(polynomial: fmpq_poly, left: fmpq, right: fmpq, width: fmpq) -> fmpq:
    """Newton's method proposes the root, and an exact change of sign confirms it."""
    rising = polynomial(right) > 0
    bits = 2 * width.height_bits() + 8 * polynomial.degree()
    while right - left > width:
        for _ in range(16):
            middle = (left + right) / 2
            left, right = (left, middle) if (polynomial(middle) > 0) == rising else (middle, right)
        with ctx.workprec(bits):
            function, guess = arb_poly(polynomial.coeffs()), arb(left)
            slope = function.derivative()
            for _ in range(7):
                guess = (guess - function(guess).mid() / slope(guess).mid()).mid()
        root = (midpoint(guess) / width).round() * width if guess.is_finite() else left
        if left < root < right and (polynomial(root - width) > 0) != (polynomial(root + width) > 0):
            return root
    return left
