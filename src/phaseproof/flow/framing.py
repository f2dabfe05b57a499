"""Starts, a duration and a window, for the scenarios that leave them out."""

import math
from collections.abc import Sequence

import numpy as np

from phaseproof.equilibria.records import Equilibrium
from phaseproof.flow.trajectories import Trajectory
from phaseproof.model.evaluation import Array, on_arrays
from phaseproof.model.system import System
from phaseproof.study.fields import Range
from phaseproof.vocabulary import Outcome

# A box has shape (variables, 2): each variable's lower and upper end.
Chosen = Sequence[Range | None]

# Where the starts lie, as fractions of the box. None is on a diagonal, which is often invariant.
_SPREAD = np.array(
    [
        [0.85, 0.12, 0.33, 0.61, 0.27, 0.74],
        [0.18, 0.82, 0.64, 0.23, 0.71, 0.38],
        [0.78, 0.7, 0.88, 0.42, 0.14, 0.56],
        [0.11, 0.22, 0.16, 0.81, 0.52, 0.19],
    ]
)
_MOST_TURNS = 40


def box_around(system: System, points: Array, chosen: Chosen, margin: float) -> Array:
    """A box within the domain that holds the points, of shape (points, variables). Chosen sides stand."""
    sizes = np.abs(points).max(axis=0, initial=0)
    box = []
    for index, (side, given) in enumerate(zip(system.domain, chosen, strict=True)):
        floor, ceiling = side.floats
        values = [*points[:, index], *(end for end in (floor, ceiling) if math.isfinite(end))] or [0.0]
        inside = [*points[:, index], floor] if math.isfinite(floor) and len(points) else values
        low, high = min(inside), max(inside)
        room = margin * (high - low) if high > low else abs(high) or sizes.max() or 1.0
        low, high = given.floats if given else (low - room, high + room)
        box.append((max(low, floor), min(high, ceiling)))
    return np.array(box)


def default_starts(box: Array) -> Array:
    fractions = _SPREAD[:, : len(box)] if len(box) > 1 else np.array([[0.04], [0.3], [0.55], [0.95]])
    starts = box[:, 0] + fractions * (box[:, 1] - box[:, 0])
    digits = 2 - np.floor(np.log10(box[:, 1] - box[:, 0])).astype(int)
    return np.array([[round(x, d) for x, d in zip(start, digits.tolist(), strict=True)] for start in starts.tolist()])


def default_duration(system: System, equilibria: Sequence[Equilibrium], box: Array) -> float:
    """Long enough for the slowest mode to show, but not so long that oscillations blur together."""
    values = [value for equilibrium in equilibria for value in equilibrium.spectrum.eigenvalues]
    rates = [abs(value.real) for value in values if value.real] or [abs(value) for value in values if value]
    if not rates:
        speeds = np.abs(on_arrays(system.states, system.rates)(default_starts(box).T)).T / (box[:, 1] - box[:, 0])
        rates = [float(np.median(speeds[speeds > 0]))] if (speeds > 0).any() else [1.0]
    duration = 10 / min(rates)
    if frequencies := [abs(value.imag) for value in values if value.imag]:
        turn = 2 * math.pi / min(frequencies)
        duration = min(max(duration, 8 * turn), _MOST_TURNS * turn)
    else:
        duration = min(duration, 2000 / max(rates))
    power = 10.0 ** math.floor(math.log10(duration))
    return min(step for step in (1, 2, 3, 5, 10) if step * power >= duration * 0.999) * power


def window_for(system: System, landmarks: Array, trajectories: Sequence[Trajectory], chosen: Chosen) -> Array:
    """The equilibria and the starts, and as much of the trajectories as does not dwarf them."""
    inner = box_around(system, landmarks, chosen, 0.0)
    reach = 10 * (inner[:, 1] - inner[:, 0])
    paths = [each.states for each in trajectories if each.outcome != Outcome.BLOW_UP]
    near = [np.clip(path, inner[:, 0] - reach, inner[:, 1] + reach) for path in paths]
    return box_around(system, np.concatenate([landmarks, *near]), chosen, 0.1)
