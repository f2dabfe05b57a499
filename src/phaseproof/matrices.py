"""These routines work on matrices whose entries are formulas: SymPy expressions, or FLINT's polynomials.

Nothing here divides or multiplies out, so one routine serves both kinds of entry.
"""

import operator
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from phaseproof.budget import spend

Matrix = tuple[tuple[Any, ...], ...]
Rows = Sequence[Sequence[Any]]
Product = Callable[[Any, Any], Any]


def jacobian(expressions: Sequence[Any], unknowns: Sequence[Any]) -> Matrix:
    """Return the derivatives of SymPy expressions, with a row for each expression."""
    return tuple(tuple(each.diff(x) for x in unknowns) for each in expressions)


def entries(matrix: Rows) -> list[Any]:
    return [entry for row in matrix for entry in row]


def with_jacobian(expressions: Sequence[Any], unknowns: Sequence[Any]) -> list[Any]:
    """Return the expressions, followed by their Jacobian row by row, as Newton's method needs them."""
    return [*expressions, *entries(jacobian(expressions, unknowns))]


def submatrix(matrix: Rows, indices: Sequence[int]) -> Matrix:
    return tuple(tuple(matrix[row][column] for column in indices) for row in indices)


def diagonal_blocks(matrix: Rows, is_zero: Callable[[Any], bool] = lambda entry: entry == 0) -> list[tuple[int, ...]]:
    """Return the indices of each diagonal block of the block-triangular form. Their eigenvalues are the matrix's.

    The blocks are the strongly connected components of the graph of the entries that are not zero.
    """
    linked = np.array([[not is_zero(entry) for entry in row] for row in matrix])
    labels = connected_components(linked, connection="strong")[1]
    return [tuple(np.flatnonzero(labels == label).tolist()) for label in dict.fromkeys(labels)]


def polynomial_determinant(
    matrix: Sequence[Sequence[dict[int, Any]]], one: Any, multiply: Product = operator.mul
) -> dict[int, Any]:
    """Return the determinant of a matrix of polynomials in λ, each given as its coefficients by power.

    This is Laplace's expansion with each minor computed once. A minor is dropped as soon as it has left out a column
    that no later row can fill, so a sparse matrix has few.
    """
    filled = [sum(1 << column for column, entry in enumerate(row) if entry) for row in matrix]
    whole, minors = (1 << len(matrix)) - 1, {0: {0: one}}  # by the set of their columns
    for index, row in enumerate(matrix):
        later, wider = reduce(operator.or_, filled[index + 1 :], 0), dict[int, dict[int, Any]]()
        for columns, minor in minors.items():
            for column, entry in enumerate(row):
                if entry and not columns >> column & 1 and (key := columns | 1 << column) | later == whole:
                    spend(len(minor))
                    sign, total = (-1) ** (columns >> column).bit_count(), wider.setdefault(key, {})
                    for power, factor in entry.items():
                        for own, coefficient in minor.items():
                            total[own + power] = total.get(own + power, 0) + multiply(coefficient, sign * factor)
        minors = wider
    return minors.get(whole, {})


def determinant(matrix: Rows, multiply: Product = operator.mul) -> Any:
    """Return the determinant of a matrix that is not empty."""
    zero, polynomials = matrix[0][0] - matrix[0][0], [[{0: x} if x != 0 else {} for x in row] for row in matrix]
    return polynomial_determinant(polynomials, zero + 1, multiply).get(0, zero)


def characteristic(matrix: Rows, divisors: Sequence[Any] = (), multiply: Product = operator.mul) -> list[Any]:
    """Return the coefficients of det(λ·D - matrix), highest power first. D is diagonal, with the divisors or ones."""
    zero, pencil = matrix[0][0] - matrix[0][0], [[{0: -x} if x != 0 else {} for x in row] for row in matrix]
    for index, row in enumerate(pencil):
        row[index][1] = divisors[index] if divisors else zero + 1
    found = polynomial_determinant(pencil, zero + 1, multiply)
    return [found.get(power, zero) for power in range(len(matrix), -1, -1)]


def pencil_determinant(matrices: Sequence[Rows]) -> dict[tuple[int, ...], Any]:
    """Return det(λ - M₀ - z₁·M₁ - z₂·M₂ - ...) by the powers of λ, z₁, z₂, ... An entry may be an array of values."""
    size = len(matrices[0])
    keys = [0, *((size + 1) ** index for index in range(1, len(matrices)))]  # the powers are a key's digits

    def entry(row: int, column: int) -> dict[int, Any]:
        terms = {key: -each[row][column] for key, each in zip(keys, matrices, strict=True)}
        return {key: x for key, x in terms.items() if not np.all(x == 0)} | ({1: 1} if row == column else {})

    found = polynomial_determinant([[entry(row, column) for column in range(size)] for row in range(size)], 1)
    return {tuple(key // (size + 1) ** k % (size + 1) for k in range(len(matrices))): x for key, x in found.items()}


def shifted(matrix: Rows, shift: Any) -> Matrix:
    """Return the matrix plus a multiple of the identity."""
    return tuple(tuple(x + shift if i == j and shift else x for j, x in enumerate(row)) for i, row in enumerate(matrix))


def hurwitz_conditions(polynomial: Sequence[Any]) -> list[Any]:
    """Return expressions that are all positive where every root has a negative real part.

    Where one is negative, a root has a positive one. The leading coefficient comes first, and must be positive.
    """
    return [*(hurwitz_minor(polynomial, order) for order in range(1, len(polynomial) - 1)), polynomial[-1]]


def hurwitz_minor(coefficients: Sequence[Any], order: int, multiply: Product = operator.mul) -> Any:
    """Return a leading minor of the Hurwitz matrix of a polynomial, whose highest power comes first.

    By Orlando's formula, the last minor but one vanishes where two roots add up to zero.
    """
    zero, padded = coefficients[0] - coefficients[0], dict(enumerate(coefficients))
    rows = [[padded.get(2 * j - i + 1, zero) for j in range(order)] for i in range(order)]
    return determinant(rows, multiply) if rows else zero + 1
