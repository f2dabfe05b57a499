"""This module finds the cubic coefficient that says whether a crossing is supercritical, for maps and for delays.

It is the projection formula of Y. Kuznetsov, Elements of Applied Bifurcation Theory, section 5.4, in the form that
O. Diekmann, S. van Gils, S. Verduyn Lunel and H.-O. Walther, Delay Equations, chapter X, give it for a lag.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from flint import acb

from phaseproof.balls.hopf import bilinear, trilinear
from phaseproof.bifurcation.records import SpecialPoint
from phaseproof.vocabulary import Criticality
from phaseproof.wording import number

_CANCELLED = 1e-7  # a real part that is smaller, relative to its terms, could be their error
_NUDGE = 1e-7  # relative: a coefficient must outweigh what this change of the eigenvector does to it


def with_criticality(
    found: SpecialPoint,
    taylor: Callable[[Sequence[Any], int], Sequence[Any]],
    matrix: Callable[[int], np.ndarray],
    slope: np.ndarray,
    lifted: Callable[[int, np.ndarray], np.ndarray] = lambda harmonic, vector: vector,
) -> SpecialPoint:
    """Return the point with its criticality, which is supercritical if the coefficient is negative.

    `matrix` is the characteristic matrix at a harmonic of the critical mode, and `slope` its derivative by the mode's
    exponent. `lifted` turns a vector at a harmonic into the direction that `taylor` takes.
    """

    def along(direction: np.ndarray, order: int) -> np.ndarray:
        return np.array(list(map(complex, map(acb, taylor(list(map(acb, direction.astype(complex).tolist())), order)))))

    left, _, right = np.linalg.svd(matrix(1))
    p, q = left[:, -1].conj(), right[-1].conj()
    q *= np.exp(-1j * np.angle(q[np.abs(q).argmax()]))  # real, if the mode is

    def terms_along(vector: np.ndarray) -> np.ndarray:
        mode = lifted(1, vector)
        shift = lifted(0, np.linalg.solve(matrix(0), bilinear(along, mode, mode.conj())))
        overtone = lifted(2, np.linalg.solve(matrix(2), bilinear(along, mode, mode)))
        parts = [
            trilinear(along, mode, mode.conj()),
            2 * bilinear(along, mode, shift),
            bilinear(along, mode.conj(), overtone),
        ]
        return np.array(parts) * p / (2 * p @ slope @ q)

    terms, nudged = terms_along(q), terms_along(q * (1 + _NUDGE * np.sqrt(np.arange(len(q)))))
    value = float(terms.sum().real)
    if not abs(value) > max(_CANCELLED * np.abs(terms).sum(), abs(nudged.sum().real - value)):
        return replace(found, note="Its cubic coefficient cannot be told from zero, so criticality is not decided.")
    note = f"Its cubic coefficient is {number(value, 6)}, for an eigenvector of length 1."
    return replace(found, criticality=Criticality.SUPERCRITICAL if value < 0 else Criticality.SUBCRITICAL, note=note)
