"""This module decides whether a solution grows without bound.

Sizes are measured against the model's own, never against the window.
"""

from dataclasses import replace

import numpy as np

from phaseproof.flow.integration.flow import FAR, FOREVER, Flow, Run
from phaseproof.kernel.stepping import Stop
from phaseproof.model.evaluation import Array, on_arrays

NOTE = (
    f"It blows up in finite time, or passes {FAR:.0e} times the size of its start and of every equilibrium and goes "
    "on growing."
).replace("e+0", "e")
ON_ITS_WAY = 300  # in units of the scale
BY_SAMPLE = f" Some were followed only past {ON_ITS_WAY} times that size, since all in a sample of those went on."
_REPRESENTATIVES, _LONG_RUN = 16, 5_000_000  # lanes, and steps
_FURTHER = np.array([1, 1.5, 3, *np.geomspace(10, 1e40, 14)])  # the factors at which a rate must still soar
_SOARING = 1.1  # the least factor by which the rate per capita must rise from each of those to the next
_EXPLOSIVE = 1e6  # the least product of the present rate per capita and the time that the run took


def _log_size(flow: Flow, points: Array) -> Array:
    """Return the logarithm of the largest variable, in units of the scale. It is right beyond 1e308 too."""
    with np.errstate(divide="ignore"):
        sizes = np.where(flow.logs, points, np.log(np.abs(points))) - np.log(flow.scale)
    return np.where(flow.present, sizes, -np.inf).max(axis=1)


def escaping(flow: Flow, starts: Array, before: Array, run: Run, far: float = FAR) -> np.ndarray:
    """Return which lanes are far out, and grew during the run."""
    now, first = _log_size(flow, run.points), _log_size(flow, flow.points(starts))
    return (now > np.log(far) + np.maximum(first, 0)) & (now > _log_size(flow, before))


def all_escape(flow: Flow, points: Array) -> bool:
    """Return whether some points that are well on their way all pass `FAR`, however many steps that takes.

    An escape that oscillates ever faster takes too many for a whole grid, so these few stand for the others.
    """
    run = replace(flow, far=FAR).advance(points[:: 1 + len(points) // _REPRESENTATIVES], FOREVER, _LONG_RUN)
    return bool((_log_size(flow, run.points) >= np.log(FAR)).all())


def escaped(flow: Flow, starts: Array, before: Array, run: Run) -> np.ndarray:
    """Return which lanes cannot be followed further because they are on their way to infinity."""
    collapsed = run.stops == Stop.COLLAPSE
    gone = escaping(flow, starts, before, run) & collapsed
    if collapsed.any():
        gone[collapsed] |= _exploding(flow, flow.states(run.points[collapsed]), run.times[collapsed])
    return gone


@np.errstate(over="ignore")
def _exploding(flow: Flow, states: Array, times: Array) -> np.ndarray:
    """Return, where the steps have shrunk to nothing, whether a variable's rate goes on soaring, as exp(x) does.

    Such a solution reaches infinity while x is still about 40. At a pole, or before a distant equilibrium, the rate
    beyond is less, or reversed.
    """
    system, soaring = flow.system, np.zeros(len(states), dtype=bool)
    values = np.tile(flow.values, (len(states), 1))
    for axis in range(system.size):
        further = (states * np.where(np.arange(system.size) == axis, factor, 1) for factor in _FURTHER)
        rates = [on_arrays(system.symbols, system.rates)(np.c_[each, values].T)[axis] for each in further]
        with np.errstate(all="ignore"):
            growth = np.array(rates) / (_FURTHER[:, None] * states[:, axis])  # per capita
            faster = (growth[1:] > _SOARING * growth[:-1]) | (growth[1:] == np.inf)
            soaring |= (growth[0] * times > _EXPLOSIVE) & faster.all(axis=0)
    return soaring
