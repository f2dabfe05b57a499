"""An orbit diagram shows where a few starts end at each value of a parameter, with their largest Lyapunov exponents."""

from dataclasses import dataclass

import numpy as np

from phaseproof.bifurcation.records import Diagram
from phaseproof.bifurcation.sampling import spread
from phaseproof.classes.discrete.iteration import iterated
from phaseproof.flow.framing import evenly_scattered, typical_sizes
from phaseproof.model.evaluation import Array
from phaseproof.model.system import System

_VALUES, _TRANSIENT, _SAMPLES, _FOR_THE_EXPONENT = 800, 5000, 160, 5000
_BESIDE = 0.013  # relative: how far from an equilibrium a start lies
_SCATTERED = 4  # further starts
_SAME_RANGE = 0.02  # in units of the scale


@dataclass(frozen=True)
class OrbitDiagram:
    """It has a row for each value and each distinct ending there."""

    values: Array
    samples: Array  # (rows, samples, variables), of consecutive steps
    exponents: Array
    scale: Array


def orbit_diagram(system: System, diagram: Diagram) -> OrbitDiagram:
    """Return the diagram from a start beside each feasible fixed point, and from a few that are scattered."""
    ((_, extent),), size = system.free.items(), system.size
    values, branches = np.array(spread(extent, _VALUES)), [each for each in diagram.branches if each.typical.feasible]
    states = np.reshape([sample.state for each in branches for sample in each.samples], (-1, size))
    scale, (lower, upper) = np.array(typical_sizes(system, states)), system.edges
    starts = [np.c_[np.tile(scale * share, (len(values), 1)), values] for share in evenly_scattered(_SCATTERED, size)]
    for branch in sorted(branches, key=lambda each: not all(each.typical.state))[::-1]:
        along = np.array([(*each.state, each.value) for each in branch.samples])
        own = values[(along[0, -1] <= values) & (values <= along[-1, -1])]
        near = np.column_stack([np.interp(own, along[:, -1], each) for each in along.T[:-1]])
        starts.insert(
            0, np.c_[near + _BESIDE * np.sqrt(1 + np.arange(size)) * np.where(near != 0, np.abs(near), scale), own]
        )
    points = np.vstack(starts)
    points = points[((lower < points[:, :-1]) & (points[:, :-1] < upper)).all(axis=1) & system.within_totals(points.T)]
    if not len(points):
        return OrbitDiagram(np.zeros(0), np.zeros((0, _SAMPLES, size)), np.zeros(0), scale)
    settled = iterated(system, points, 1, _TRANSIENT)
    measured = iterated(system, settled.points, 1, _FOR_THE_EXPONENT, tangent=True)
    run = iterated(system, measured.points, _SAMPLES)
    kept: dict[float, list[int]] = {}
    ranges = np.hstack([run.samples.min(axis=1) / scale, run.samples.max(axis=1) / scale])
    for row in np.flatnonzero(settled.outcomes + measured.outcomes + run.outcomes == 0).tolist():
        others = kept.setdefault(points[row, -1], [])
        others += [row] * all(np.abs(ranges[row] - ranges[each]).max() > _SAME_RANGE for each in others)
    rows = [row for value in sorted(kept) for row in kept[value]]
    return OrbitDiagram(points[rows, -1], run.samples[rows], measured.exponents[rows], scale)
