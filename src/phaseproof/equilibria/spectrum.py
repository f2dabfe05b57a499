"""Compute the eigenvalues at an algebraic point, with zero real and imaginary parts recognised exactly."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from flint import acb, acb_poly, arb, ctx

from phaseproof.algebra.number_field import Dense
from phaseproof.algebra.points import Point, precisions
from phaseproof.algebra.polynomials import Polynomial, product
from phaseproof.equilibria.records import Spectrum
from phaseproof.matrices import characteristic
from phaseproof.model.rational import Quotient

_BITS_TRIED_WITH_BALLS = (128, 512, 2048)
_CHEAP_FIELD = 4  # in a number field of no higher degree, a multiple root is found sooner exactly than with more bits
_ACCURATE_BITS = 56  # a few more than a double holds


def characteristic_polynomial(rates: Sequence[Quotient]) -> list[Polynomial]:
    """Return the coefficients of the characteristic polynomial, highest power first, up to a common factor.

    They are valid at any equilibrium: where the numerator N of a rate N/D vanishes, the rate's gradient is that of N,
    over D.
    """
    rows = [[rate.numerator.derivative(column) for column in range(len(rates))] for rate in rates]
    return characteristic(rows, [rate.denominator for rate in rates], product)


def spectrum_at(point: Point, rates: Sequence[Quotient]) -> Spectrum:
    """Return the spectrum of the Jacobian of rational rates at an equilibrium that is known exactly."""
    return Spectrum.of(eigenvalues_at(point, characteristic_polynomial(rates)))


def eigenvalues_at(point: Point, polynomial: Sequence[Polynomial]) -> list[complex]:
    """Return the roots of a polynomial at a point, by FLINT's certified root finder, with zero parts exactly zero."""
    zeros = next(power for power, coefficient in enumerate(reversed(polynomial)) if point.sign(coefficient))
    rest = polynomial[::-1][zeros:]
    tries = _BITS_TRIED_WITH_BALLS[: 1 if point.conjugates.modulus.degree() <= _CHEAP_FIELD else None]
    found = _roots(lambda bits: [point.value(c, bits) for c in rest], tries, symmetric=False)
    if found is None:
        found = [root for factor, symmetric in _factors(point, rest) for root in _exact_roots(point, factor, symmetric)]
    return [0j] * zeros + found


def _factors(point: Point, polynomial: Sequence[Polynomial]) -> Iterator[tuple[Dense, bool]]:
    """Yield squarefree factors over the point's number field, each with whether its roots come in pairs ±λ.

    Only such a factor can have imaginary roots.
    """
    field, values = point.conjugates.number_field, point.conjugates.elements
    for layer in field.squarefree_layers([field.evaluate(coefficient, values) for coefficient in polynomial]):
        paired = field.gcd(layer, [-c if power % 2 else c for power, c in enumerate(layer)])
        yield paired, True
        yield field.divide(layer, paired)[0], False


def _exact_roots(point: Point, polynomial: Dense, symmetric: bool) -> list[complex]:
    """Return the roots of a squarefree polynomial over the point's number field, at rising precision."""

    def enclosed(bits: int) -> list[arb]:
        root = point.root.ball(bits)
        return [acb_poly(element.coeffs())(root).real for element in polynomial]

    return _roots(enclosed, precisions(), symmetric) or []


def _roots(
    coefficients_at: Callable[[int], list[arb]], tries: Iterator[int] | Sequence[int], symmetric: bool
) -> list[complex] | None:
    """Return the roots at the first precision in `tries` that resolves them all, or None if none does.

    `symmetric` says that they come in pairs ±λ.
    """
    for bits in tries:
        with ctx.workprec(2 * bits):
            polynomial = acb_poly(coefficients_at(bits))
            if polynomial.degree() < 1:
                return []
            balls = _isolated_roots(polynomial, bits)
            roots = [_recognised(ball, balls, symmetric) for ball in balls]
        if roots and None not in roots:
            return [root for root in roots if root is not None]
    return None


def _isolated_roots(polynomial: acb_poly, bits: int) -> list[acb]:
    """Return a ball round each root, or an empty list if the bits are too few or a root is multiple.

    FLINT's iteration also stalls on about one simple quadratic in 150, such as (λ + 16)(λ + 17). Moving the roots
    relative to its fixed starting values cures that.
    """
    for factor in (acb(1), acb(7, 1) / 5, acb(5, -3) / 8):
        with suppress(ValueError):
            moved = polynomial(acb_poly([0, factor]))
            return [root * factor for root in moved.roots(tol=arb(2) ** (-2 * bits // 3), maxprec=2 * bits)]
    return []


def _recognised(root: acb, roots: list[acb], symmetric: bool) -> complex | None:
    """Return a root as a double with its zero parts exact, or None if its ball is too wide.

    The reflection of a root in the real axis is a root, and so is that in the imaginary axis if `symmetric`. If the
    reflection overlaps only the root's own ball, the root lies on that axis.
    """

    def is_own_image(image: acb) -> bool:
        return [other is root for other in roots if other.overlaps(image)] == [True]

    real = arb(0) if symmetric and is_own_image(-root.conjugate()) else root.real
    imaginary = arb(0) if is_own_image(root.conjugate()) else root.imag
    if all(part.is_zero() or part.rel_accuracy_bits() >= _ACCURATE_BITS for part in (real, imaginary)):
        return complex(float(real), float(imaginary))
    return None
