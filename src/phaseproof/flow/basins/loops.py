"""This module recognises a loop of saddles that attracts, such as that of R. May and W. Leonard (1975).

Such a loop lies in the faces on which some species are absent. A solution visits its saddles in turn, and stays longer
each time, while the absent species fall lower. That is followed in logarithms, far below the range of a double.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from phaseproof.flow.integration.flow import FOREVER, Flow
from phaseproof.flow.records import Attractor
from phaseproof.model.evaluation import Array
from phaseproof.vocabulary import AttractorKind
from phaseproof.wording import listing, point

_STEPS = 4000
_AT_A_SADDLE = 1e-3  # in units of the scale
_LAPS = 3  # the last ones, each of which must take longer than that before
_SLOWING = 1.01  # by this factor
_STEADY_SLOWING = (
    0.7  # the least ratio of one lap's gain in time to the gain before; towards a cycle, the gains die away
)
_DEEP = 50  # e-folds below the scale, which some species must reach


@dataclass(frozen=True)
class SaddleLoop:
    saddles: tuple[tuple[float, ...], ...]  # in the order of the visits
    attractor: Attractor

    def holds(self, flow: Flow, points: Array) -> np.ndarray:
        """Return which points linger at one of the loop's saddles, with some species very low."""
        gaps = np.abs(flow.states(points)[:, None] - self.saddles) / flow.scale
        near = gaps.max(axis=2).min(axis=1) < _AT_A_SADDLE
        return near & (_depths(flow, points) > _DEEP) & flow.present.all()


def _depths(flow: Flow, points: Array) -> Array:
    return np.asarray(np.where(flow.logs & flow.present, np.log(flow.scale) - points, 0).max(axis=1))


def saddle_loop(flow: Flow, start: Array, saddles: Sequence[tuple[float, ...]]) -> SaddleLoop | None:
    """Return the loop of saddles that a solution approaches, or None if it does not."""
    if len(saddles) < 2 or not flow.present.all() or not flow.logs.any():
        return None
    # A solution that is far along takes too long over a lap, so it is set back to where the laps were short.
    start = np.where(flow.logs, np.maximum(start, np.log(flow.scale) - _DEEP / 2), start)
    (solution,) = replace(flow, stiff=True).advance(start[None], FOREVER, _STEPS, solutions=True).solutions
    states = flow.states(solution.points)
    near = (np.abs(states[:, None] - saddles) < _AT_A_SADDLE * flow.scale).all(axis=2)
    steps, which = np.nonzero(near)
    visits = [(key, solution.times[steps[next(run)]]) for key, run in groupby(range(len(steps)), which.__getitem__)]
    order = [key for key, _ in visits]
    length = next(
        (n for n in range(2, len(order) // (_LAPS + 1) + 1) if order[-n:] * (_LAPS + 1) == order[-n * (_LAPS + 1) :]), 0
    )
    if not length or _depths(flow, solution.points).max() < _DEEP:
        return None
    laps = np.diff([time for _, time in visits[::-length][_LAPS::-1]])
    gains = np.diff(laps)
    if not ((laps[1:] > _SLOWING * laps[:-1]).all() and (gains[1:] > _STEADY_SLOWING * gains[:-1]).all()):
        return None
    first = order[-length:].index(min(order[-length:]))
    own = tuple(saddles[index] for index in np.roll(order[-length:], -first))
    last = np.vstack([states[solution.times >= visits[-length - 1][1]], own])
    note = f"It passes {listing([point(each, 4) for each in own])} in turn, and lingers longer each time."
    lows, highs = (tuple(each.tolist()) for each in (last.min(axis=0), last.max(axis=0)))
    return SaddleLoop(own, Attractor(AttractorKind.HETEROCLINIC, True, None, lows, highs, note=note))
