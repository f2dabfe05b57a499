"""A large two-parameter diagram is computed in strips, each seeded by the equilibria of a coarse grid."""

from collections.abc import Mapping, Sequence

import numpy as np

from phaseproof.bifurcation.continuation.faces import face_on
from phaseproof.bifurcation.two_parameters.regimes import Indices, Regimes
from phaseproof.model.evaluation import Array
from phaseproof.model.system import System
from phaseproof.study.fields import Range

_COARSE = 300


def axes_of(over: Mapping[str, Range], logarithmic: Sequence[str], grid: Sequence[int]) -> list[Array]:
    return [
        (np.geomspace if name in logarithmic else np.linspace)(*extent.floats, count)
        for (name, extent), count in zip(over.items(), grid, strict=True)
    ]


def coarse(axis: Array) -> Indices:
    """Return the indices of an axis that belong to the coarse grid: at most `_COARSE`, with both ends."""
    return np.unique(np.linspace(0, len(axis) - 1, _COARSE).round().astype(np.int64))


def seeds_of(regimes: Regimes) -> dict[str, Array]:
    """Return each face's equilibria, keyed by its piece's index and absent variables, and the floors as "floors"."""
    seeds = {"floors": regimes.floors}
    for face, sheets in regimes.sheets.items():
        piece = next(index for index, each in enumerate(regimes.system.pieces) if each is face.piece)
        absent = sorted(set(range(regimes.system.size)) - set(face.kept))
        seeds["-".join(map(str, (piece, *absent)))] = sheets.points()
    return seeds


def strip_counts(system: System, axes: Sequence[Array], rows: range, seeds: Mapping[str, Array]) -> Indices:
    """Return the numbers of feasible and of stable equilibria for some rows, with shape (2, rows, columns).

    A row is a value of the first parameter. The strip is widened to the next coarse values, and then cut back.
    """
    known = coarse(axes[0])
    first, last = known[known <= max(rows.start - 1, 0)].max(), known[known >= min(rows.stop, known[-1])].min()
    regimes = Regimes(system, [axes[0][first : last + 1], axes[1]], seeds["floors"])
    for key in (each for each in seeds if each != "floors"):
        (piece, *absent), points = map(int, key.split("-")), seeds[key]
        inside = (axes[0][first] <= points[:, -2]) & (points[:, -2] <= axes[0][last])
        regimes.add_on(face_on(system, piece, frozenset(absent)), points[inside])
    return regimes.counts(system.model.criterion.screen(system))[:, rows.start - first : rows.stop - first]
