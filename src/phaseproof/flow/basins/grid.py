"""This module computes basins of attraction on a grid over a window, and the ends of some single starts."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from phaseproof.equilibria.records import EquilibriumSet
from phaseproof.flow.basins.fates import fates_of
from phaseproof.flow.basins.limit_sets import LimitSet
from phaseproof.flow.basins.mapper import LEFT_DOMAIN, UNBOUNDED, UNRESOLVED, AttractorMapper, Labels, Proved
from phaseproof.flow.basins.saddle_cycles import saddle_cycles
from phaseproof.flow.basins.singular_points import judge_singularities
from phaseproof.flow.cycles.planar import centres
from phaseproof.flow.cycles.refinement import LimitCycle
from phaseproof.flow.framing import (
    drawn_within_totals,
    evenly_scattered,
    natural_window,
    scattered_starts,
    starts_beside,
)
from phaseproof.flow.integration.flow import Flow
from phaseproof.flow.records import Attractor
from phaseproof.model.evaluation import Array
from phaseproof.study.study import PART_SIZE
from phaseproof.vocabulary import Completeness

_SAMPLE, _LEFT = 256, -1
_WINDOW_TO_NATURAL = 4  # the ratio of sampled starts in the window to those round the equilibria
Part = dict[str, Any]


@dataclass(frozen=True)
class Basins:
    """This record holds a flow's attractors and cycles, and the attractor that each start of a grid reaches."""

    attractors: list[Attractor]  # by descending share
    starts: Array
    labels: Labels  # for each start, an index into `attractors`
    cycles: dict[LimitCycle, int | None]  # with each stable one's index into `attractors`
    limit_sets: dict[int, LimitSet]  # of the aperiodic attractors
    fates: list[tuple[Attractor, int | None]]  # of the single starts
    completeness: Completeness  # of the lists of cycles and attractors
    cautions: list[str]

    @property
    def shares(self) -> Array:
        return np.bincount(self.labels, minlength=len(self.attractors)) / len(self.labels)


def grid_over(window: Array, shape: Sequence[int], rows: range | None = None) -> Array:
    """Return the middles of a grid's cells, so that none is on an axis, with shape (starts, variables).

    `rows` selects a stretch of the flattened grid. With several variables, a lone count gives so many scattered starts.
    """
    if len(shape) < len(window):
        return window[:, 0] + np.ptp(window, axis=1) * evenly_scattered(shape[0], len(window))
    places = np.unravel_index(np.arange(rows.start, rows.stop) if rows else np.arange(np.prod(shape)), shape)
    return window[:, 0] + np.ptp(window, axis=1) * (np.column_stack(places) + 0.5) / shape


def _surveyed(
    flow: Flow, equilibrium_set: EquilibriumSet, window: Array, proved: Proved
) -> tuple[AttractorMapper, str]:
    """Return a mapper that has settled a fixed sample of starts, and a text that identifies its attractors.

    The text is the same in every job, unless another processor's rounding led to other attractors.
    """
    mapper = AttractorMapper(flow, equilibrium_set, proved=proved)
    system, around = flow.system, natural_window(flow.system, equilibrium_set)
    # Some starts lie round the equilibria, so that which attractors are found does not hang on the window.
    starts = (
        scattered_starts(system, window, equilibrium_set.feasible, _SAMPLE),
        scattered_starts(system, around, (), _SAMPLE // _WINDOW_TO_NATURAL),
    )
    mapper.settle(np.vstack([*starts, starts_beside(system, equilibrium_set.singularities, flow.scale)]))
    sizes = [(each.kind.value, each.state, f"{each.period or 0:.4g}") for each in mapper.attractors]
    return mapper, repr(sizes)


def basin_part(
    flow: Flow,
    equilibrium_set: EquilibriumSet,
    window: Array,
    shape: Sequence[int],
    rows: range,
    proved: Proved = lambda: None,
) -> Part:
    """Return the labels of one stretch of the grid, for `find_basins` to merge.

    A start that ends on an attractor which only this part has found is left to `find_basins`.
    """
    mapper, survey = _surveyed(flow, equilibrium_set, window, proved)
    shared, labels = len(mapper.attractors), mapper.settle(grid_over(window, shape, rows))
    return {"survey": survey, "first": rows.start, "labels": np.where(labels < shared, labels, _LEFT).astype(np.int16)}


def find_basins(
    flow: Flow,
    equilibrium_set: EquilibriumSet,
    window: Array,
    shape: Sequence[int],
    singles: Array,
    parts: Sequence[Part] = (),
    doubted: Collection[int] = (),
    proved: Proved = lambda: None,
) -> Basins:
    """Return the attractors of a flow and their basins, by integrating from each cell of a grid over the window.

    Labels are taken from those `parts` whose survey found the same attractors. `singles` are further starts, whose ends
    are reported one by one, and checked if their index is in `doubted`.
    """
    (mapper, survey), starts = _surveyed(flow, equilibrium_set, window, proved), grid_over(window, shape)
    ends, labels = fates_of(mapper, equilibrium_set, singles, doubted), np.full(len(starts), _LEFT)
    for part in (each for each in parts if each.get("survey") == survey):
        labels[part["first"] : part["first"] + len(part["labels"])] = part["labels"]
    if len(shape) == len(window) and (inside := flow.system.within_totals(starts.T)).any():
        starts, labels = starts[inside], labels[inside]
    elif flow.system.remainders:
        starts = drawn_within_totals(flow.system, starts)
    left = np.flatnonzero(labels == _LEFT)
    for first in range(0, len(left), PART_SIZE):
        labels[left[first : first + PART_SIZE]] = mapper.settle(starts[left[first : first + PART_SIZE]])
    mapper.doubt_transients()
    judge_singularities(mapper, labels)
    seen = set(mapper.reached)  # the search for unstable cycles reaches saddles, on purpose
    unstable, known = saddle_cycles(mapper, starts, labels) if flow.system.size > 2 else [], mapper.attractors
    # Only rounding tells a start on a saddle's stable manifold from one beside it.
    labels[np.array([each.attracting is False for each in known])[labels]] = UNRESOLVED
    counts = np.bincount(labels, minlength=len(known))
    # What some other start has reached is listed with no share, so that no count overlooks it.
    reached = {i for i in seen - {UNRESOLVED, UNBOUNDED, LEFT_DOMAIN} if known[i].attracting is None}
    reached |= {*mapper.aperiodic_sets, *(i for i in mapper.leaky if known[i].attracting is None)}
    listed = sorted(
        (i for i, each in enumerate(known) if each.attracting or counts[i] or i in reached),
        key=lambda i: -counts[i],
    )
    index = {label: place for place, label in enumerate(listed)}
    return Basins(
        [known[label] for label in listed],
        starts,
        np.array([index.get(label, -1) for label in range(len(known))])[labels],
        {
            found: index.get(-1 if label is None else label)
            for found, label in mapper.cycles.items()
            if label is None or known[label].attracting
        }
        | dict.fromkeys(unstable),
        {index[label]: aperiodic_set.limit_set for label, aperiodic_set in mapper.aperiodic_sets.items()},
        [
            (known[label] if label in mapper.aperiodic_sets else end, index.get(-1 if label is None else label))
            for end, label in ends
        ],
        Completeness.PROVED if _has_no_cycle(flow, equilibrium_set) else Completeness.SEARCHED,
        mapper.cautions,
    )


def _has_no_cycle(flow: Flow, equilibrium_set: EquilibriumSet) -> bool:
    """Return whether it is proved that the flow has no cycle, nor any other attractor but equilibria.

    That holds on a line. In the plane, any loop encloses a point of rest that is no saddle, so it holds if none exists.
    """
    sure = equilibrium_set.completeness == Completeness.PROVED and not flow.kinematics.jumps
    return sure and (flow.system.size == 1 or (flow.system.size == 2 and not centres(flow, equilibrium_set)))
