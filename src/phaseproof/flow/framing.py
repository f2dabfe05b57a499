"""This module chooses initial states, a duration and a window for the scenarios that leave them out.

A window or box has shape (variables, 2), and holds each variable's lower and upper end.
"""

import math
from collections.abc import Sequence

import numpy as np
import sympy

from phaseproof.equilibria.records import Equilibrium, EquilibriumSet, Singularity
from phaseproof.flow.integration.trajectories import Trajectory
from phaseproof.model.evaluation import Array, on_arrays
from phaseproof.model.scales import natural_sizes
from phaseproof.model.system import System
from phaseproof.study.fields import Range
from phaseproof.vocabulary import Completeness, EquilibriumKind, Outcome

# For each variable, the range that the study gives, if any.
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
_TYPICAL_QUANTILE = 0.8  # of a variable's nonzero magnitudes, taken as its scale
_MOST_HALVINGS = 8
_MOST_TURNS = 40  # of the slowest oscillation in a default duration; more would blur together
_MANY, _FAR_OUT = 20, 100  # points of rest, and their distance in units of the model's own sizes
_LEEWAY = 30  # the factor by which a typical size may differ from the model's own

_LEAST_TURNS = 8  # of the slowest oscillation in a default duration
_SLOW_TIMES = 10  # a default duration, in time constants of the slowest mode
_MOST_FAST_TIMES = 2000  # its limit where nothing attracts, in time constants of the fastest mode
_NATURAL_MARGIN = 0.4  # round the points of rest, as a share of their range
_WINDOW_MARGIN = 0.1  # round the trajectories, as a share of their range
_RUNAWAY = 10  # in widths of the box round the landmarks: how far out a growing trajectory is left out
_BESIDE_STABLE = 0.2  # a start's offset, as a share of the distance to the next equilibrium
_BESIDE_UNSTABLE = 0.01  # a start's typical offset, relative to the equilibrium's coordinates
_STARTS_PER_UNSTABLE = 4  # random starts near each equilibrium that does not attract
_STARTS_PER_SINGULARITY = 16  # random starts near each singular point
_NEAREST_DECADE = -8  # their least offset, as a power of ten of the scale
_FARTHEST_DECADE = -2  # and their greatest
_SETTLED = 0.002  # a distance too small to see, as a share of the trajectory's range
_SETTLED_FLOOR = 1e-9  # added to it for a variable that hardly moves, relative to its size
_TIME_TO_SPARE = 1.2  # the factor by which the duration exceeds the settling time
_ROUND_DOWN = 0.999  # a round time may fall short of the time asked for by this factor
_LAST_PART = 10  # a trajectory is still growing if it peaks in the last of so many parts of its samples


def box_around(system: System, points: Array, chosen: Chosen, margin: float) -> Array:
    """Return a box within the domain that holds the points, which have shape (points, variables).

    Each side is widened at both ends by the share `margin` of its length. A side given in `chosen` is used instead.
    """
    box = []
    for index, (side, given) in enumerate(zip(system.domain, chosen, strict=True)):
        floor, ceiling = side.floats
        values = [*points[:, index], *(end for end in (floor, ceiling) if math.isfinite(end))] or [0.0]
        inside = [*points[:, index], floor] if math.isfinite(floor) and len(points) else values
        low, high = min(inside), max(inside)
        room = margin * (high - low) if high > low else abs(high) or natural_sizes(system)[index]
        low, high = given.floats if given else (low - room, high + room)
        box.append((max(low, floor), min(high, ceiling)))
    return np.array(box)


def landmarks_of(system: System, equilibrium_set: EquilibriumSet) -> Array:
    """Return the points of rest that say how large the variables are, with shape (points, variables).

    In a list that is not complete, those far beyond the model's own sizes say nothing: sin(x) has zeros everywhere, and
    the point that stands for a whole set may lie anywhere on it.
    """
    states = np.reshape(
        [each.state for each in equilibrium_set.feasible] + [each.state for each in equilibrium_set.singularities],
        (-1, system.size),
    )
    usual = (np.abs(states) < _FAR_OUT * natural_sizes(system)).all(axis=1)
    endless = len(states) > _MANY or any(each.kind == EquilibriumKind.CONTINUUM for each in equilibrium_set.feasible)
    return states[usual] if endless and equilibrium_set.completeness != Completeness.PROVED else states


def natural_window(system: System, equilibrium_set: EquilibriumSet) -> Array:
    """Return a box round all the points of rest, which no choice in the study affects."""
    return box_around(system, landmarks_of(system, equilibrium_set), [None] * system.size, _NATURAL_MARGIN)


def scale_of(system: System, equilibrium_set: EquilibriumSet, window: Array) -> Array:
    """Return each variable's typical size: the window's, as far as the equilibria and the model's terms allow.

    So a window that is drawn very small or very large changes no threshold by more than a moderate factor.
    """
    reached, natural = (
        np.abs(landmarks_of(system, equilibrium_set)).max(axis=0, initial=0),
        natural_sizes(system),
    )
    least, most = np.maximum(reached, natural / _LEEWAY), _LEEWAY * np.maximum(reached, natural)
    return np.clip(np.abs(window).max(axis=1), least, most)


def typical_sizes(system: System, states: Array) -> list[float]:
    """Return each variable's scale in a sweep, from the states of its feasible equilibria."""
    pairs = zip(np.abs(states).T, natural_sizes(system), strict=True)
    return [
        float(np.quantile(each[each > 0], _TYPICAL_QUANTILE) if (each > 0).any() else natural)
        for each, natural in pairs
    ]


def evenly_scattered(count: int, size: int) -> Array:
    """Return points of the open unit cube, with shape (count, size): multiples of the roots of the primes, modulo 1."""
    return (np.arange(1.0, count + 1)[:, None] * np.sqrt([float(sympy.prime(k + 1)) for k in range(size)])) % 1


def default_starts(box: Array, equilibria: Sequence[Equilibrium]) -> Array:
    """Return starts spread over the box, with shape (starts, variables).

    Where several equilibria attract, each also gets a start close by.
    """
    widths = box[:, 1] - box[:, 0]
    spread = np.hstack([_SPREAD, _SPREAD[::-1], _SPREAD[:, ::-1], _SPREAD[::-1, ::-1]])
    fractions = spread[:, : len(box)] if len(box) > 1 else np.array([[0.04], [0.3], [0.55], [0.95]])
    starts = [_rounded(box[:, 0] + fraction * widths, widths) for fraction in fractions]
    stable = [np.array(each.state) for each in equilibria if each.attracting]
    for state in stable if len(stable) > 1 else ():
        gaps = [np.abs((each.state - state) / widths).max() for each in equilibria if tuple(state) != each.state]
        step = _BESIDE_STABLE * min(gaps) * widths * np.where(state < box.mean(axis=1), 1, -1)
        starts.append(_rounded(state + step, np.abs(step) * 10))
    return np.array([start for start in starts if ((box[:, 0] <= start) & (start <= box[:, 1])).all()])


def scattered_starts(system: System, box: Array, equilibria: Sequence[Equilibrium], count: int) -> Array:
    """Return random starts within the domain, with shape (starts, variables).

    `count` are uniform over the box. A few more lie near each unstable equilibrium, where an attractor may have a small
    basin.
    """
    generator, widths = np.random.default_rng(0), box[:, 1] - box[:, 0]
    starts = [box[:, 0] + widths * generator.uniform(size=(count, len(box)))]
    for state in (np.array(each.state) for each in equilibria if not each.attracting):
        starts.append(
            state
            + _BESIDE_UNSTABLE
            * np.where(state != 0, np.abs(state), widths)
            * generator.normal(size=(_STARTS_PER_UNSTABLE, len(box)))
        )
    lower, upper = system.edges
    points = np.vstack(starts)
    points = np.where(points < lower, 2 * lower - points, np.where(points > upper, 2 * upper - points, points))
    return points[((lower < points) & (points < upper)).all(axis=1) & _within_totals(system, points)]


def _within_totals(system: System, starts: Array) -> np.ndarray | bool:
    return bool(system.free) or system.within_totals(starts.T)


def drawn_within_totals(system: System, starts: Array) -> Array:
    """Return the starts, with each that exceeds a conserved total halved until it does not."""
    for _ in range(_MOST_HALVINGS):
        starts = np.where(np.reshape(_within_totals(system, starts), (-1, 1)), starts, starts / 2)
    return starts


def starts_beside(system: System, singularities: Sequence[Singularity], scale: Array) -> Array:
    """Return starts near each singular point, in ratios of up to a million, since it may attract only a thin sector."""
    generator, (lower, upper) = np.random.default_rng(0), system.edges
    states = np.repeat(
        np.reshape([each.state for each in singularities], (-1, system.size)), _STARTS_PER_SINGULARITY, axis=0
    )
    return states + np.where(states == upper, -1, 1) * np.minimum(scale, upper - lower) * 10 ** generator.uniform(
        _NEAREST_DECADE, _FARTHEST_DECADE, states.shape
    )


def _rounded(point: Array, sizes: Array) -> Array:
    return np.array([round(x, 2 - math.floor(math.log10(size))) for x, size in zip(point.tolist(), sizes, strict=True)])


def default_duration(system: System, equilibria: Sequence[Equilibrium], box: Array) -> float:
    """Return a time long enough for the slowest mode to show, but not so long that oscillations blur together.

    The time scales come from the eigenvalues of the equilibria, or failing those from the speed of the flow in the box.
    """
    values = [value for each in equilibria if each.spectrum.exists for value in each.spectrum.eigenvalues]
    values = list(system.model.model_class.exponents(system.model, values))
    rates = [abs(value.real) for value in values if value.real] or [abs(value) for value in values if value]
    if not rates:
        speeds = np.abs(on_arrays(system.states, system.rates)(default_starts(box, ()).T)).T / (box[:, 1] - box[:, 0])
        rates = [float(np.median(speeds[speeds > 0]))] if (speeds > 0).any() else [1.0]
    duration = _SLOW_TIMES / min(rates)
    if frequencies := [abs(value.imag) for value in values if value.imag]:
        turn = 2 * math.pi / min(frequencies)
        duration = min(max(duration, _LEAST_TURNS * turn), _MOST_TURNS * turn)
    elif not any(equilibrium.attracting for equilibrium in equilibria):  # so there may be fast oscillations
        duration = min(duration, _MOST_FAST_TIMES / max(rates))
    return _round_time(duration)


def time_to_settle(trajectories: Sequence[Trajectory], equilibria: Sequence[Equilibrium]) -> float | None:
    """Return a round time by which every trajectory has visibly reached a stable equilibrium, or None if not all do."""
    times = []
    for each in trajectories:
        reach = _SETTLED * np.ptp(each.states, axis=0) + _SETTLED_FLOOR * np.abs(each.states).max(axis=0)
        if not any(e.attracting and (np.abs(each.states[-1] - e.state) <= reach).all() for e in equilibria):
            return None
        times += each.times[(np.abs(each.states - each.states[-1]) > reach).any(axis=1)][-1:].tolist()
    return _round_time(_TIME_TO_SPARE * max(times)) if any(times) else None


def _round_time(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return min(step for step in (1, 2, 3, 5, 10) if step * power >= least * _ROUND_DOWN) * power


def window_for(system: System, landmarks: Array, trajectories: Sequence[Trajectory], chosen: Chosen) -> Array:
    """Return a box that holds the landmarks and the trajectories, except those that blow up or run away."""
    inner = box_around(system, landmarks, chosen, 0.0)
    reach = _RUNAWAY * (inner[:, 1] - inner[:, 0])
    paths = [landmarks]
    for path in (each.states for each in trajectories if each.outcome != Outcome.BLOW_UP):
        escaping = np.abs(path[-len(path) // _LAST_PART :]).max(axis=0) >= np.abs(path).max(axis=0)
        if not (escaping & ((path < inner[:, 0] - reach) | (path > inner[:, 1] + reach))).any():
            paths.append(path)
    return box_around(system, np.concatenate(paths), chosen, _WINDOW_MARGIN)
