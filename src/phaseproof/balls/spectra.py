"""Decide what a Jacobian's eigenvalues certainly do, from its characteristic polynomial and Hurwitz's minors."""

from functools import cached_property

from flint import acb_mat, arb_mat, fmpq, fmpq_mat

from phaseproof.balls.scalars import ONE, ZERO, Scalar, is_nonzero
from phaseproof.vocabulary import Stability

Rows = list[list[Scalar]]
# Of 512 bits, a root of multiplicity six keeps a sixth. A part below this share of its eigenvalue is rounding.
_ROUNDING = 1e-22


def _matrix(rows: Rows) -> fmpq_mat | arb_mat:
    return fmpq_mat(rows) if all(isinstance(x, fmpq) for row in rows for x in row) else arb_mat(rows)


class Characteristic:
    """This is the characteristic polynomial of a square matrix, with exact or enclosed coefficients."""

    def __init__(self, rows: Rows, coefficients: list[Scalar] | None = None) -> None:
        """Take the matrix's own polynomial, unless another of its degree is given to be tested in its place."""
        self.rows, self.size = rows, len(rows)
        self.coefficients: list[Scalar] = coefficients or _matrix(rows).charpoly().coeffs()[::-1]  # highest power first

    def hurwitz(self, order: int) -> Scalar:
        """Return the leading principal minor of this order of the Hurwitz matrix, or 1 for an order below 1."""
        padded, indices = dict(enumerate(self.coefficients)), range(order)
        return (
            _matrix([[padded.get(2 * j - i + 1, ZERO) for j in indices] for i in indices]).det() if order > 0 else ONE
        )

    @property
    def stability(self) -> Stability | None:
        """Return what the Routh-Hurwitz conditions prove of a flow with this matrix."""
        tests = [*map(self.hurwitz, range(1, self.size)), *self.coefficients]
        if any(test < 0 for test in tests):
            return Stability.UNSTABLE
        return Stability.STABLE if all(test > 0 for test in tests) else None

    @property
    def may_be_singular(self) -> bool:
        return not is_nonzero(self.coefficients[-1])

    @property
    def may_have_opposite_pair(self) -> bool:
        """Return whether two eigenvalues may add up to zero, by Orlando's formula."""
        return not is_nonzero(self.hurwitz(self.size - 1))

    @property
    def may_have_imaginary_pair(self) -> bool:
        """Return whether two eigenvalues may form an imaginary pair.

        Where just one pair ±λ adds up to zero, -λ² is aₙ·Hₙ₋₃/Hₙ₋₂, with H for Hurwitz's minors. That is negative at a
        neutral saddle.
        """
        square = self.coefficients[-1] * self.hurwitz(self.size - 3) * self.hurwitz(self.size - 2)
        return self.may_have_opposite_pair and not square < 0

    @cached_property
    def eigenvalues(self) -> list[complex]:
        """Return the eigenvalues of the matrix's midpoint, as doubles, in ascending order."""
        found = [complex(value) for value in acb_mat(arb_mat(self.rows).mid()).eig(algorithm="approx")]
        zeros = next(count for count, each in enumerate(reversed(self.coefficients)) if is_nonzero(each))
        found = [0j] * zeros + sorted(found, key=abs)[zeros:]
        parts = ([part * (abs(part) > _ROUNDING * abs(value)) for part in (value.real, value.imag)] for value in found)
        return sorted((complex(*each) for each in parts), key=lambda value: (value.real, value.imag))
