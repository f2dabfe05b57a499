"""This module seeks unstable cycles of three or more variables, which no start ends on.

One often lies on the border between two basins, where bisection leads to it (J. Skufca, J. Yorke and B. Eckhardt,
2006). Others are the close returns of an aperiodic attractor, the cycle that a stable one has doubled from, or
one within an invariant plane that cuts through the domain.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, islice

import numpy as np

from phaseproof.flow.basins.limit_sets import LimitSet, least_period, limit_set_of
from phaseproof.flow.basins.mapper import UNRESOLVED, AttractorMapper, Labels
from phaseproof.flow.cycles.refinement import LimitCycle, closing_after, describe
from phaseproof.flow.integration.flow import FINE, FOREVER, Flow, Solution
from phaseproof.model.evaluation import Array
from phaseproof.vocabulary import AttractorKind, Stability

_MOST_BORDERS, _PAIRS_PER_BORDER, _STARTS_PER_PLANE = 3, 2, 64
_BISECTIONS, _PARTS, _ROUNDS = 6, 16, 7  # each cuts into so many parts, whose ends get so many of the mapper's rounds
_TRACKED_STEPS, _APART = 3000, 0.02  # the two sides of a border are followed until they are so far apart, in weights
_ORIGINS, _RETURNS, _CLOSE = 12, 6, 0.3  # points of a solution, their returns, and the gap within which one is tried
_TRIES_PER_SOLUTION, _MOST_FOUND = 5, 6
_SHORTEST = 20  # steps of a solution that could hold a turn


def saddle_cycles(mapper: AttractorMapper, starts: Array, labels: Labels) -> list[LimitCycle]:
    """Return the unstable cycles that were found and that the mapper lacks, by ascending period."""
    found: list[LimitCycle] = []
    sets = [each.limit_set for each in mapper.aperiodic_sets.values()]
    known = list(mapper.cycles)
    sets[:0] = [*_edges(mapper, starts, labels), *_within_planes(mapper, starts)]
    guesses = [guess for each in sets for guess in _close_returns(each)]
    guesses += [guess for each in known for guess in _halves(each)]
    listed = [each for each, label in mapper.cycles.items() if label is None or mapper.attractors[label].attracting]
    for flow, start, period in guesses:
        with suppress(np.linalg.LinAlgError):
            orbit = closing_after(flow, start, period)
            cycle = (orbit := orbit and least_period(orbit)) and describe(orbit)
            if cycle and cycle.cycle.stability == Stability.UNSTABLE and not any(map(cycle.is_same, (*listed, *found))):
                found.append(cycle)
    return sorted(found, key=lambda each: each.cycle.period)[:_MOST_FOUND]


def _edges(mapper: AttractorMapper, starts: Array, labels: Labels) -> Iterator[LimitSet]:
    """Yield stretches of solutions that stay on the border between two basins."""
    ends = [label for label in np.unique(labels).tolist() if label != UNRESOLVED and label not in mapper.leaky]
    inside = {label: starts[labels == label] for label in ends}
    for label, each in enumerate(mapper.attractors):  # its basin may be too small for the grid
        if (
            each.attracting
            and each.kind == AttractorKind.EQUILIBRIUM
            and each.state
            and all(np.array(each.state)[mapper.flow.logs])
        ):
            inside[label] = np.array([each.state])
    for first, second in islice(combinations(inside, 2), _MOST_BORDERS):
        for index in range(_PAIRS_PER_BORDER):
            near = inside[first][index * len(inside[first]) // _PAIRS_PER_BORDER]
            far = inside[second][index * len(inside[second]) // _PAIRS_PER_BORDER]
            if (edge := _edge(mapper, np.array([near, far]), first)) is not None:
                yield edge


def _within_planes(mapper: AttractorMapper, starts: Array) -> Iterator[LimitSet]:
    """Yield limit sets and borders of basins in each invariant plane on which an unsigned variable is zero."""
    for axis, side in enumerate(mapper.flow.system.domain):
        if mapper.flow.logs[axis] and side.floats[0] < 0 < side.floats[1]:
            own = starts[:: len(starts) // _STARTS_PER_PLANE + 1] * (np.arange(starts.shape[1]) != axis)
            labels = mapper.settle(own, _ROUNDS)
            yield from _edges(mapper, own, labels)
            for start in own[np.unique(labels, return_index=True)[1]]:
                flow = mapper.flow.through(start)
                if limit_set := limit_set_of(flow, flow.points(start[None])[0]):
                    yield limit_set


def _edge(mapper: AttractorMapper, pair: Array, label: int) -> LimitSet | None:
    for _ in range(_BISECTIONS):
        line = np.linspace(pair[0], pair[1], _PARTS + 1)
        last = int(np.argmin(np.r_[True, mapper.settle(line[1:-1], _ROUNDS) == label, False])) - 1
        pair = line[last : last + 2]
    flow = replace(mapper.flow.through(pair[0]), tolerance=FINE, far=mapper.flow.far)
    one, other = flow.advance(flow.points(pair), FOREVER, _TRACKED_STEPS, solutions=True).solutions
    beside = np.column_stack([np.interp(one.times, other.times, each) for each in other.points.T])
    together = int(
        np.argmin(np.r_[(np.abs(one.points - beside) < _APART * flow.weights(one.points)).all(axis=1), False])
    )
    edge = LimitSet(flow, Solution(one.times[:together] - one.times[0], one.points[:together]))
    return edge if together > _SHORTEST and edge.moving else None


def _close_returns(limit_set: LimitSet) -> Iterator[tuple[Flow, Array, float]]:
    """Yield the closest returns of a solution, at most one for each number of turns, with their times."""
    times, points, best = limit_set.solution.times, limit_set.solution.points, dict[int, tuple[float, int, float]]()
    for origin in np.linspace(0, len(times) - _SHORTEST, _ORIGINS, endpoint=False).astype(int).tolist():
        rest = LimitSet(limit_set.flow, Solution(times[origin:] - times[origin], points[origin:]))
        for turns, (time, gap) in enumerate(islice(zip(*rest.returns, strict=True), _RETURNS)):
            best[turns] = min(best.get(turns, (_CLOSE, 0, 0.0)), (gap, origin, time))
    close = [(origin, time) for _, (gap, origin, time) in sorted(best.items()) if time]
    yield from ((limit_set.flow, points[origin], time) for origin, time in close[:_TRIES_PER_SOLUTION])


def _halves(found: LimitCycle) -> Iterator[tuple[Flow, Array, float]]:
    """Yield a guess for each part of a cycle that nearly closes, as the halves of a doubled cycle do."""
    orbit = found.orbit
    times, gaps = LimitSet(orbit.flow, orbit.solution).returns if orbit.flow.present.sum() > 2 else ((), ())
    early = [time for time, gap in zip(times, gaps, strict=True) if gap < _CLOSE and time < 0.75 * orbit.period]
    yield from ((orbit.flow, orbit.nodes[0], time) for time in early[:_TRIES_PER_SOLUTION])
