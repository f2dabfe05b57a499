"""This module gives the equilibria of many parameter sets the stability of their model's class."""

from dataclasses import replace

import numpy as np

from phaseproof.batch.records import KINDS, STABILITIES, Classified, Flags
from phaseproof.model.evaluation import Array
from phaseproof.model.screens import CRITICAL, Screen
from phaseproof.vocabulary import EquilibriumKind, Stability

_KINDS = np.array([KINDS.index(EquilibriumKind(each)) for each in ("node", "focus", "saddle", "saddle-focus")])


def restated(screen: Screen, found: Classified, values: Array, doubtful: Flags) -> Classified:
    """Return the equilibria as the screen classifies them, and mark the sets in which a margin is too near zero.

    `values` has shape (parameters, sets). An equilibrium with no eigenvalues stays as it is.
    """
    own = np.flatnonzero(np.isfinite(found.real).all(axis=0) & ~doubtful[found.sets])
    points = np.vstack([found.states, values[:, found.sets]]).T[own]
    eigenvalues, margins = screen.spectra(points, (found.real + 1j * found.imaginary).T[own])
    doubtful[found.sets[own[~(np.abs(margins) > CRITICAL).all(axis=1)]]] = True
    stable, (saddle, spirals) = (margins < 0).all(axis=1), screen.shapes(eigenvalues, margins)
    eigenvalues = np.sort(eigenvalues, axis=1).T
    changes = {
        "real": eigenvalues.real,
        "imaginary": eigenvalues.imag,
        "stability": np.where(stable, STABILITIES.index(Stability.STABLE), STABILITIES.index(Stability.UNSTABLE)),
        "kind": _KINDS[2 * saddle + spirals],
        "attracting": stable,
    }
    result = replace(found, **{name: getattr(found, name).copy() for name in changes})
    for name, change in changes.items():
        getattr(result, name)[..., own] = change
    return result
