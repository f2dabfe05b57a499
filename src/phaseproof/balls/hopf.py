"""Enclose the first Lyapunov coefficient, using the rates' Taylor series along complex directions."""

from collections.abc import Callable
from typing import Any

from flint import acb, acb_mat

from phaseproof.balls.evaluation import LocalField
from phaseproof.balls.scalars import Scalar, Unsure

Series = Callable[[Any, int], Any]  # the Taylor coefficient of some order, along a direction


def critical_mode(field: LocalField, frequency: float) -> tuple[acb, acb_mat, acb_mat]:
    """Return the eigenvalue nearest to i·frequency, with its right and left eigenvectors: a column and a row."""
    try:
        values, left, right = acb_mat(field.jacobian).eig(left=True, right=True)
    except ValueError:  # FLINT could not tell the eigenvalues apart
        raise Unsure from None
    index = min(range(len(values)), key=lambda each: abs(complex(values[each]) - 1j * frequency))
    return values[index], acb_mat([[row[index]] for row in right.tolist()]), acb_mat([left.tolist()[index]])


def bilinear(along: Series, u: Any, v: Any) -> Any:
    """Return the second derivative B(u, v), by polarisation."""
    return (along(u + v, 2) - along(u - v, 2)) / 2


def trilinear(along: Series, u: Any, v: Any) -> Any:
    """Return the third derivative C(u, u, v), by polarisation."""
    return along(u + v, 3) - along(u - v, 3) - 2 * along(v, 3)


def first_lyapunov_coefficient(field: LocalField, frequency: float) -> Scalar:
    """Return Re c₁ with |q| = 1 and ⟨p, q⟩ = 1, for the eigenvalue nearest to i·frequency.

    The formula is that of Y. Kuznetsov, Elements of Applied Bifurcation Theory, section 5.4. Its multilinear forms
    are recovered from the series by polarisation.
    """
    matrix, size = acb_mat(field.jacobian), len(field.state)

    def along(direction: acb_mat, order: int) -> acb_mat:
        return acb_mat([[each] for each in field.taylor(direction.entries(), order)])

    value, q, p = critical_mode(field, frequency)
    try:
        conjugate, identity = q.conjugate(), acb_mat(size, size) ** 0
        shift = matrix.solve(bilinear(along, q, conjugate))
        overtone = (identity * acb(0, 2 * value.imag) - matrix).solve(bilinear(along, q, q))
    except ZeroDivisionError:  # FLINT could not tell an eigenvalue from zero
        raise Unsure from None
    terms = trilinear(along, q, conjugate) - 2 * bilinear(along, q, shift) + bilinear(along, conjugate, overtone)
    return ((p * terms)[0, 0] / (p * q)[0, 0] / (conjugate.transpose() * q)[0, 0]).real / 2
