"""This module finds the rightmost roots of det(λ - A - Σ Bₖ·exp(-λτₖ)) in floating point.

They are the eigenvalues of the generator, collocated at Chebyshev points (D. Breda, S. Maset and R. Vermiglio, 2005).
Each is then refined on the characteristic function itself, and is dropped if that moves it far.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from phaseproof.model.evaluation import Array

_FEWEST_NODES, _NODES_PER_RADIAN, _MOST_UNKNOWNS = 14, 1.1, 500
_BAND = np.geomspace(1e-7, 1, 100)  # frequencies, relative to the bound on the roots
_DOMINANCE = 3  # where the undelayed term is so many times the others, no root is near the axis
_STEPS, _MOVED, _RESIDUAL = 3, 1e-3, 1e-9  # of Schröder's method; relative to a root; and relative to the terms
_REAL = 1e-9  # the relative imaginary part below which a root is real
_EVEN_FREQUENCIES, _CHUNK = 200, 2000  # of a count by winding, and the points that are counted at once


@cache
def _collocation(nodes: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the matrices from values at Chebyshev points, 1 first, to a series and to the derivative's values."""
    points = np.cos(np.linspace(0, np.pi, nodes + 1))
    series = np.linalg.inv(chebyshev.chebvander(points, nodes))
    return series, chebyshev.chebvander(points, nodes - 1) @ chebyshev.chebder(series)


@dataclass(frozen=True)
class QuasiPolynomial:
    """This is Σ pₘ(λ)·exp(-σₘλ), for one point or along a last axis for many. The first is monic, with σ = 0."""

    lags: Array  # (terms, ...)
    coefficients: Array  # (terms, degree + 1, ...), the constant first

    @classmethod
    def of(cls, terms: Mapping[tuple[int, ...], Array], lags: Array) -> "QuasiPolynomial":
        """Return the function from the coefficients of a pencil's determinant, and lags of shape (lags, ...)."""
        powers = sorted({key[1:] for key in terms})
        coefficients = np.zeros((len(powers), 1 + max(key[0] for key in terms), *lags.shape[1:]))
        for key, value in terms.items():
            coefficients[powers.index(key[1:]), key[0]] = value
        return cls(np.reshape(powers, (len(powers), len(lags))) @ lags, coefficients)

    @cached_property
    def bound(self) -> Array:
        """Return a bound on the size of the roots in the right half-plane, by M. Fujiwara's rule."""
        sizes = np.abs(self.coefficients).sum(axis=0)[-2::-1]
        return 2 * np.max([each ** (1 / k) for k, each in enumerate(sizes, 1)], axis=0) + np.finfo(float).tiny

    def parts(self, values: np.ndarray, order: int = 0) -> np.ndarray:
        """Return each term's derivative of some order, at values of shape (values, ...)."""
        found = []
        for lag, own in zip(self.lags, self.coefficients, strict=True):
            for _ in range(order):
                own = np.append(polynomial.polyder(own), 0) - lag * own
            found.append(polynomial.polyval(values, own, tensor=False) * np.exp(-lag * values))
        return np.array(found)

    @cached_property
    def band(self) -> Array:
        """Return the frequency beyond which the delayed terms are too small to bring a root near the axis."""
        frequencies = np.multiply.outer(_BAND, self.bound)
        sizes = np.abs(self.parts(1j * frequencies))
        return np.where(sizes[0] < _DOMINANCE * sizes[1:].sum(axis=0), frequencies, 0).max(axis=0) * _BAND[1] / _BAND[0]

    def unstable_counts(self) -> Array:
        """Return, for many points, how many roots are unstable, by the winding at sampled frequencies."""
        found = []
        for first in range(0, self.lags.shape[1], _CHUNK):
            own = QuasiPolynomial(self.lags[:, first : first + _CHUNK], self.coefficients[..., first : first + _CHUNK])
            even = np.multiply.outer(np.linspace(0, 1, _EVEN_FREQUENCIES), own.band)
            frequencies = np.sort(
                np.vstack([even, np.multiply.outer(_BAND * self.coefficients.shape[1], own.bound)]), axis=0
            )
            values = own.parts(1j * frequencies).sum(axis=0)
            turned = np.angle(values[1:] * values[:-1].conj()).sum(axis=0)
            found.append(np.round((self.coefficients.shape[1] - 1) / 2 - turned / np.pi))
        return np.concatenate([np.zeros(0), *found])


def rightmost_roots(matrices: Array, lags: Array, function: QuasiPolynomial, finer: int = 1) -> np.ndarray:
    """Return the roots that collocation resolves, by descending real part. A is the first of the matrices."""
    longest, size = float(lags.max(initial=0)), matrices.shape[1]
    if not longest or not function.coefficients[1:].any():
        roots = np.linalg.eigvals(matrices[0] if longest else matrices.sum(axis=0)).astype(complex)
        return roots[np.argsort(-roots.real, kind="stable")]
    delayed = np.flatnonzero(matrices[1:].any(axis=(0, 1)))  # only these variables need a history
    nodes = min(
        finer * int(_FEWEST_NODES + _NODES_PER_RADIAN * function.band * longest), _MOST_UNKNOWNS // len(delayed)
    )
    series, derivative = _collocation(nodes)
    weights = chebyshev.chebvander(1 - 2 * lags / longest, nodes) @ series
    top = np.einsum("kn,kij->inj", weights, matrices[1:, :, delayed]).reshape(size, -1)
    whole = np.vstack([top, np.kron(2 / longest * derivative[1:], np.eye(len(delayed)))])
    present = whole[:, : len(delayed)] @ np.eye(size)[delayed]
    present[:size] += matrices[0]
    first = np.linalg.eigvals(np.hstack([present, whole[:, len(delayed) :]])).astype(complex)
    roots = first = first[first.imag >= 0]
    with np.errstate(all="ignore"):
        for _ in range(_STEPS):  # unlike Newton's, this method is as quick at a multiple root
            value, slope, bend = (function.parts(roots, order).sum(axis=0) for order in range(3))
            steps = np.nan_to_num(value * slope / (slope**2 - value * bend))
            better = np.abs(function.parts(roots - steps).sum(axis=0)) <= np.abs(value)
            roots = roots - steps * better
        sizes = (
            polynomial.polyval(np.abs(roots), np.abs(function.coefficients.T))
            * np.exp(-np.outer(function.lags, roots.real))
        ).sum(axis=0)
        slack = _RESIDUAL * function.bound
        kept = np.abs(function.parts(roots).sum(axis=0)) <= _RESIDUAL * sizes + slack * np.abs(slope) * _RESIDUAL
    kept &= np.abs(roots - first) <= _MOVED * np.abs(roots) + slack
    roots = np.concatenate([roots[kept], roots[kept & (first.imag > 0)].conj()])
    roots.imag[np.abs(roots.imag) < _REAL * np.abs(roots)] = 0
    return roots[np.argsort(-roots.real, kind="stable")]
