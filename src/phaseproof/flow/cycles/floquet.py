"""This module computes Floquet multipliers as logarithms, since they may differ by hundreds of decades."""

import math
from functools import lru_cache
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from phaseproof.flow.cycles.shooting import Orbit
from phaseproof.model.evaluation import Array

_LARGEST_COMPOUND = 200  # rows; up to ten variables, and for the two largest multipliers of twenty, none has more
_REMEMBERED = 8  # orbits; continuation tests one, and then describes it
_TURNS = 40  # of the orthogonal iteration, of which the later half is averaged
_REAL = 1e-12  # a multiplier counts as real if the sine of its argument is smaller
_TINY = 1e-300  # guards against division by zero and the logarithm of zero


@lru_cache(_REMEMBERED)
def log_multipliers(orbit: Orbit) -> NDArray[np.complex128]:
    """Return the complex logarithms of the non-trivial Floquet multipliers, with shape (variables - 1,).

    Those within the orbit's face come first, by descending modulus, and then one for each absent species.

    The product of the k largest is the largest eigenvalue of the k-th compound of the monodromy matrix, so no small one
    is lost beside a large one. The product of them all is the exponential of the divergence's integral.
    """
    segments, present = orbit.segments, orbit.flow.present
    assert segments is not None
    size = int(present.sum()) - 1
    orders = range(1, size + (segments.spread is None))
    blocks = _across_the_flow(orbit) if orders else np.zeros(0)
    exact = [order for order in orders if math.comb(size, min(order, size // 2)) <= _LARGEST_COMPOUND]
    products = [0j, *(_log_of_largest(_compound(blocks, order)) for order in exact)]
    products += _log_volumes(blocks)[len(exact) : len(orders)] if len(exact) < len(orders) else []
    within = np.diff(products if segments.spread is None else [*products, segments.spread])
    angles = np.angle(np.exp(1j * within.imag))
    angles = np.where(np.abs(np.sin(angles)) < _REAL, np.pi * (np.cos(angles) < 0), angles)
    return np.concatenate([within.real + 1j * angles, (segments.ends - orbit.nodes).sum(axis=0)[~present]])


def _across_the_flow(orbit: Orbit) -> Array:
    """Return each segment's Jacobian, from the plane normal to the flow at its start to that at its end."""
    segments, present = orbit.segments, orbit.flow.present
    assert segments is not None
    units = orbit.units[:, present]
    later = np.roll(units, -1, axis=0)
    jacobians = segments.jacobians[:, present][:, :, : len(present)][:, :, present] * units[:, None] / later[:, :, None]
    ends = np.linalg.qr((segments.velocities[:, present] / later)[:, :, None], mode="complete")[0][:, :, 1:]
    return ends.transpose(0, 2, 1) @ jacobians @ np.roll(ends, 1, axis=0)


def _compound(blocks: Array, order: int) -> Array:
    """Return the compound matrix of each block, whose entries are its minors of the given order."""
    sets = np.array(list(combinations(range(blocks.shape[1]), order)))
    return np.linalg.det(blocks[:, sets[:, None, :, None], sets[None, :, None, :]])


def _log_volumes(blocks: Array) -> list[complex]:
    """Return the logarithms of the moduli of those products, by orthogonal iteration round the orbit.

    This serves for the small multipliers of a large model. Their arguments are not found.
    """
    basis, logs = np.eye(blocks.shape[1]), []
    for block in [*blocks] * _TURNS:
        basis, triangle = np.linalg.qr(block @ basis)
        logs.append(np.log(np.abs(triangle.diagonal()) + _TINY))
    return list(np.sum(logs[len(logs) // 2 :], axis=0).cumsum() / (_TURNS // 2) + 0j)


def _log_of_largest(blocks: Array) -> complex:
    """Return the logarithm of the dominant eigenvalue of the blocks' product, which is rescaled against overflow."""
    product, log = np.eye(blocks.shape[1]), 0.0
    for block in blocks:
        product = block @ product
        size = np.abs(product).max() + _TINY
        product, log = product / size, log + np.log(size)
    return log + complex(np.log(complex(max(np.linalg.eigvals(product), key=abs)) + _TINY))
