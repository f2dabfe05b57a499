"""This module finds the curves, in the plane of two parameters, on which a class's own modes end an equilibrium's
stability.

They are the contours of the number of stable equilibria. On each edge of the grid that one crosses, the equilibrium is
continued along the edge, and Brent's method locates the crossing.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby

import contourpy
import numpy as np
from scipy.optimize import brentq

from phaseproof.bifurcation.records import BifurcationCurve
from phaseproof.bifurcation.two_parameters.diagram import TwoParameterDiagram
from phaseproof.bifurcation.two_parameters.regimes import Regimes, Sheets
from phaseproof.model.evaluation import Array
from phaseproof.model.newton import newton_steps
from phaseproof.model.screens import Screen
from phaseproof.vocabulary import BifurcationKind

_MOST_POINTS = 120  # that are located on one contour
_NEWTON_STEPS, _CONVERGED = 8, 1e-12
_LOCATED = 1e-10  # of a step of the grid


def restated_plane(screen: Screen, diagram: TwoParameterDiagram) -> Iterator[BifurcationCurve]:
    stable = diagram.counts[1]
    for level in range(stable.max()):
        above = stable > level
        for contour in contourpy.contour_generator(z=above.T.astype(float)).lines(0.5):
            vertices = np.asarray(contour)[
                np.unique(np.linspace(0, len(contour) - 1, _MOST_POINTS).round().astype(int))
            ]
            edges = [
                sorted((tuple(way(each).astype(int)) for way in (np.floor, np.ceil)), key=above.__getitem__)
                for each in vertices
            ]
            located = [_crossing(screen, diagram.regimes, inner, outer) for outer, inner in edges]
            for kind, group in groupby(located, lambda each: each[0] if each else None):
                if kind and len(points := [each[1] for each in group if each]) > 1:
                    yield BifurcationCurve(kind, np.array(points))


def _crossing(
    screen: Screen, regimes: Regimes, inner: tuple[int, ...], outer: tuple[int, ...]
) -> tuple[BifurcationKind, Array] | None:
    """Return the kind and the place of the crossing between two neighbouring points of the grid, if there is one."""
    ends = np.array([[axis[index] for axis, index in zip(regimes.axes, each, strict=True)] for each in (inner, outer)])
    for sheets in regimes.sheets.values():
        cell = np.ravel_multi_index(inner, sheets.shape)
        for root in sheets.roots[cell, : sheets.counts[cell]]:

            def leading(share: float, sheets: Sheets = sheets, root: Array = root) -> float:
                return float(screen.tests(_continued(sheets, root, ends, share)).max())

            with suppress(ArithmeticError, ValueError, np.linalg.LinAlgError):
                if screen.system.in_domain(_continued(sheets, root, ends, 0).tolist()) and leading(0) < 0 < leading(1):
                    point = _continued(sheets, root, ends, brentq(leading, 0, 1, xtol=_LOCATED))
                    for each in screen.crossings(point):
                        return each.kind, point
    return None


def _continued(sheets: Sheets, root: Array, ends: Array, share: float) -> Array:
    points, going = np.r_[root, ends[0] + share * (ends[1] - ends[0])][None], np.array([True])
    for _, changes in newton_steps(sheets.face.linearise_all, points, len(root), going, _NEWTON_STEPS):
        if (np.abs(changes[:, :, 0]) <= _CONVERGED * (np.abs(root) + sheets.floors)).all():
            return sheets.face.whole(points[0])
    if len(root):
        raise ArithmeticError
    return sheets.face.whole(points[0])
