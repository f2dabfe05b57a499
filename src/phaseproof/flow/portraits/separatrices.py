"""This module traces the stable and unstable manifolds of a planar flow's saddles."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from phaseproof.equilibria.records import EquilibriumSet
from phaseproof.flow.integration.flow import COARSE, FOREVER, Flow, Solution
from phaseproof.flow.portraits.nullclines import Line
from phaseproof.flow.traps import jacobian_of
from phaseproof.model.evaluation import Array
from phaseproof.vocabulary import EquilibriumKind, LineKind

_STEPS = 30_000
_LONGEST = 5  # in widths of the window: one that winds onto a cycle would otherwise blot it out

_OFFSET = 1e-5  # of the first point from the saddle, in widths of the window
_OFFSET_SHARE = 1e-3  # its limit, as a share of the distance to the next equilibrium
_NEGLIGIBLE = 1e-13  # an eigenvector's component below this share of the largest counts as zero
_FAR = 3  # in units of the scale: where a separatrix is cut off
_PARTS_PER_STEP = 6  # into which each step is cut before the points are thinned
_SPACING = 0.003  # between the points that are kept, in widths of the window
_SMALL_CURVE = 10  # a curve this many times smaller than the window, or more, gets a finer spacing
_LEAST_SIZE = 1e-9  # keeps the spacing positive for a solution that does not move
_DEEP = 30  # logarithms beyond about this size are compressed when lengths are measured


def separatrices(flow: Flow, equilibrium_set: EquilibriumSet, window: Array) -> Iterator[Line]:
    """Yield the branches of each saddle's stable and unstable manifolds, except those along an axis.

    Each is integrated from a point just off the saddle along an eigenvector, backwards in time for a stable manifold.
    """
    if flow.system.size != 2:
        return
    widths, states = np.ptp(window, axis=1), np.array([each.state for each in equilibrium_set.feasible])
    for saddle in (np.array(each.state) for each in equilibrium_set.feasible if each.kind == EquilibriumKind.SADDLE):
        gaps = np.abs((states - saddle) / widths).max(axis=1)
        offset = min(_OFFSET, _OFFSET_SHARE * gaps[gaps > 0].min(initial=1))
        values, vectors = np.linalg.eig(jacobian_of(flow.system)(saddle[None])[0])
        for index, side in product((0, 1), (1, -1)):
            direction = vectors[:, index].real / widths
            direction = np.where(np.abs(direction) < _NEGLIGIBLE * np.abs(direction).max(), 0, direction)
            start = saddle + side * offset * widths * direction / np.abs(direction).max()
            own = replace(flow.through(start), tolerance=COARSE, far=_FAR)
            if flow.system.in_domain(start.tolist()) and own.present.all():
                time = np.sign(values[index].real)
                (solution,) = own.advance(own.points(start[None]), time * FOREVER, _STEPS, solutions=True).solutions
                kind = LineKind.UNSTABLE_MANIFOLD if time > 0 else LineKind.STABLE_MANIFOLD
                yield Line(kind, np.vstack([saddle, own.states(drawn(own, solution, widths, _LONGEST).points)]))


def drawn(flow: Flow, solution: Solution, widths: Array, longest: float = np.inf) -> Solution:
    """Return the solution resampled with just enough points for a smooth line on linear or logarithmic axes.

    It is cut off at the arc length `longest`, in units of `widths`.
    """
    chords = np.cumsum(np.hypot.reduce(np.diff(flow.states(solution.points), axis=0) / widths, axis=1))
    steps = np.searchsorted(chords, longest) + 2  # the arc is no shorter than its chords
    dense = flow.between(Solution(solution.times[:steps], solution.points[:steps]), _PARTS_PER_STEP)
    linear = np.hypot.reduce(np.diff(flow.states(dense.points), axis=0) / widths, axis=1)
    logs = np.abs(np.diff(np.arcsinh(dense.points / _DEEP) * flow.logs * flow.present, axis=0)).max(axis=1)
    size = min(1, np.ptp(flow.states(dense.points) / widths, axis=0).max() * _SMALL_CURVE + _LEAST_SIZE)
    ticks = np.floor(np.cumsum(np.append(0, linear + logs / 2)) / (_SPACING * size))
    kept = np.append(True, np.diff(ticks) > 0)
    kept[-1] = True
    kept &= np.cumsum(np.append(0, linear)) <= longest
    return Solution(dense.times[kept], dense.points[kept])
