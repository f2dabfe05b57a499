"""Check the cycles and aperiodic attractors that compiled code found: by LSODA, or by a map's formulas as typed."""

import numpy as np

from phaseproof.flow.integration.flow import flow_of
from phaseproof.flow.records import Attractor
from phaseproof.model.arrays import ArrayEvaluation
from phaseproof.model.evaluation import Array
from phaseproof.model.logarithms import logarithmic
from phaseproof.model.scales import natural_sizes
from phaseproof.model.system import System
from phaseproof.study.study import Model
from phaseproof.vocabulary import Outcome
from phaseproof.wording import number, point

_ARCS = 12  # an orbit is followed in so many pieces, since an unstable one would throw a whole turn off
_AGREEMENT = 1e-3  # of each variable's range
_SMALLEST = 1e-100  # relative to its range: a population below this is not told apart from an absent one
_APART, _E_FOLDINGS = 1e-9, 12  # two solutions begin so near, and are followed for so many Lyapunov times
_STEPS = 30_000
_MAP_STEPS = 20_000  # within which close orbits of a chaotic map must part
_SEPARATED = 100  # the factor by which the gap between two solutions must grow


def strays_from(system: System, times: Array, states: Array) -> str:
    """Return an objection if an arc of a stored orbit, integrated again, ends elsewhere, and else an empty text.

    `states` has shape (times, variables).
    """
    sizes, ranges = np.abs(states).max(axis=0), np.ptp(states, axis=0)
    noise = (
        _APART * np.array(natural_sizes(system)) * ~np.array(logarithmic(system))
    )  # of a variable that stays at zero
    cuts = np.unique(np.linspace(0, len(times) - 1, _ARCS + 1).astype(int))
    for first, last in zip(cuts[:-1], cuts[1:], strict=True):
        start = states[first]
        if ((np.abs(start) < _SMALLEST * sizes) & (sizes > 0)).any() or times[last] <= times[first]:
            continue
        path = flow_of(system, np.where(sizes, sizes, 1)).trajectory(start, times[last] - times[first], _STEPS)
        gaps = np.abs(path.states[-1] - states[last])
        if path.outcome == Outcome.COMPLETE and (gaps > _AGREEMENT * ranges + _APART * sizes + noise).any():
            ends = f"{point(path.states[-1], 6)}, not {point(states[last], 6)}"
            return f"From {point(start, 6)} on the orbit, LSODA reaches {ends}."
    return ""


def stays_together(system: System, attractor: Attractor, states: Array) -> str:
    """Object to chaos if each of three pairs of close solutions on the attractor fails to move apart."""
    sizes, duration = np.abs(states).max(axis=0), _E_FOLDINGS / (attractor.exponent or 1)
    for start in states[:: len(states) // 3 + 1]:
        beside = start * (1 + _APART * np.sqrt(1 + np.arange(len(start))))
        paths = [flow_of(system, np.where(sizes, sizes, 1)).trajectory(x, duration, _STEPS) for x in (start, beside)]
        gaps = np.abs(paths[0].states[-1] - paths[1].states[-1])
        if any(each.outcome != Outcome.COMPLETE for each in paths) or (gaps > _SEPARATED * _APART * sizes).any():
            return ""
    return f"Under LSODA, close solutions stay close up to t = {number(duration, 2)}."


def orbit_strays(model: Model, states: Array, chaotic: bool) -> str:
    """Object if a map does not take each state of an orbit to the next, or if in chaos neighbours stay together."""

    def images(points: Array) -> Array:
        values = {name: np.float64(x) for name, x in model.floats.items()} | dict(
            zip(model.variables, points.T, strict=True)
        )
        return points + np.column_stack(list(map(ArrayEvaluation(model.definitions, values), model.equations.values())))

    slack = _APART * np.abs(states).max(axis=0)
    if len(wrong := np.flatnonzero((np.abs(images(states[:-1]) - states[1:]) > _SEPARATED * slack).any(axis=1))):
        return f"The map does not take {point(states[wrong[0]], 6)} to {point(states[wrong[0] + 1], 6)}."
    pairs = np.vstack([states[:_ARCS], states[:_ARCS] * (1 - _APART)])
    for _ in range(_MAP_STEPS * chaotic):
        if not (np.abs(np.subtract(*np.split(pairs := images(pairs), 2))) <= _SEPARATED**2 * slack).all():
            return ""
    return "With the formulas as typed, close orbits stay close." * chaotic
