"""This module iterates a map in compiled code, with the growth of a tangent vector if that is wanted."""

from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from phaseproof.classes.simulating.routines import Frame, Routine, packed
from phaseproof.flow.integration.trajectories import HUGE, Trajectory
from phaseproof.kernel.lanes import INTEGER, Lanes, total, unpacked
from phaseproof.model.evaluation import Array
from phaseproof.model.screens import slopes_of
from phaseproof.model.system import System
from phaseproof.vocabulary import Outcome, Unsolvable

OUTCOMES = (Outcome.COMPLETE, Outcome.BLOW_UP, Outcome.LEFT_DOMAIN, Outcome.FAILED)
_LARGE = 1e30  # a solution that has no value after it has passed this has overflowed
_ROUNDING = 1e-12  # relative: by so much a variable that a total fixes may be negative
_KEPT = 1e-30  # of the tangent vector in each step, so that it survives a critical point
_FLUSHED = 1e100  # a product of growths beyond this, or its inverse, is added to the sum of logarithms
_MOST_STEPS = 1_000_000  # of a trajectory
_NOTES = {
    Outcome.BLOW_UP: "It grows without bound.",
    Outcome.LEFT_DOMAIN: (
        "The next value lies outside the domain. If such values have a meaning, widen the model's `domain`."
    ),
    Outcome.FAILED: "The map has no value at the last point.",
}


def _write(system: System, tangent: bool, frame: Frame) -> None:
    """Write the steps. The memory has the state, the free parameters, the outcome, the tangent and two sums."""
    code, size, count = frame.code, system.size, len(system.symbols)
    cells = code.cells(frame.memory, count + size + 3)
    point, outcome, vector, (growth, logs) = cells[:count], cells[count], cells[count + 1 : -2], cells[-2:]
    images = [system.joined([each.rates[k] + x for each in system.pieces]) for k, x in enumerate(system.states)]
    slopes = [x + int(k % (size + 1) == 0) for k, x in enumerate(slopes_of(system))] if tangent else []
    (due,) = code.cells(code.scratch(1), 1)
    with code.repeat(code.count(frame.table, 0)) as sample:
        with code.repeat(code.count(frame.table, 1)):
            old = [each.get() for each in point]
            values = frame.evaluated([*images, *slopes], dict(zip(system.symbols, old, strict=True)))
            left = frame.evaluated(
                system.remainders, dict(zip(system.symbols, values[:size] + old[size:], strict=True))
            )
            going = (ending := _ending(system, old[:size], values[:size], left, outcome.get())) < 1
            outcome.set(ending)
            for cell, value in zip(point, values[:size], strict=False):
                cell.update(going, value)
            if tangent:
                before = [each.get() for each in vector]
                rows = [values[size * (1 + row) :][:size] for row in range(size)]
                after = [
                    total([a * v for a, v in zip(row, before, strict=True)]) + own * _KEPT
                    for row, own in zip(rows, before, strict=True)
                ]
                length = total(list(map(abs, after)))
                for cell, value in zip(vector, after, strict=True):
                    cell.set(value / length)
                growth.update(going, growth.get() * length)
                due.set(((growth.get() > _FLUSHED) | (growth.get() < 1 / _FLUSHED)).choose(1, 0))
                with code.repeat(INTEGER(1), due):
                    logs.set(logs.get() + code.library("log", [growth.get()]))
                    growth.set(1)
        frame.write(sample, [(outcome.get() < 1).choose(each.get(), np.nan) for each in point[:size]])


def _ending(system: System, old: list[Lanes], new: list[Lanes], remainders: list[Lanes], earlier: Lanes) -> Lanes:
    """Return the index of each lane's outcome, which stays as it is once the lane has stopped."""
    found = earlier * 0
    for value, side in zip(new, system.domain, strict=True):
        for bound, relation in ((side.lower, "<"), (side.upper, ">")):
            found = found if bound is None else value.compare(relation, float(bound)).choose(2, found)
    size = total(list(map(abs, new)))
    for each in remainders:
        found = (each + size * _ROUNDING < 0).choose(2, found)
    overflow = (size > HUGE) | (total(list(map(abs, old))) > _LARGE)
    return (earlier > 0).choose(earlier, (size < HUGE).choose(found, (found > 0).choose(found, overflow.choose(1, 3))))


@cache
def _routine(system: System, tangent: bool) -> Routine:
    return Routine(partial(_write, system, tangent))


@dataclass(frozen=True)
class Iterated:
    """This record has a row for each start. A state is NaN once its solution has stopped."""

    samples: Array  # (starts, samples, variables)
    points: Array  # the last sound state, and then the free parameters
    outcomes: np.ndarray  # indices into `OUTCOMES`
    exponents: Array  # the largest Lyapunov exponent over the run, if the tangent was followed


def iterated(system: System, points: Array, samples: int, stride: int = 1, tangent: bool = False) -> Iterated:
    """Iterate from points that hold a state and then the free parameters, and keep a sample after each stride."""
    count, size = len(points), system.size
    vector = np.sqrt(2 + np.arange(size)) / np.sqrt(2 + np.arange(size)).sum()
    memory = packed(np.hstack([points, np.tile([0, *vector, 1, 0], (count, 1))]))
    found = _routine(system, tangent)(memory, np.array([samples, stride]), samples, size)[:count]
    rows = unpacked(memory, count)
    with np.errstate(all="ignore"):
        exponents = (rows[:, -1] + np.log(rows[:, -2])) / (samples * stride)
    return Iterated(found, rows[:, : points.shape[1]], rows[:, points.shape[1]].astype(int), exponents)


def trajectories(system: System, starts: Array, duration: float) -> list[Trajectory]:
    if duration > _MOST_STEPS:
        raise Unsolvable(f"At most {_MOST_STEPS:,} steps are stored. Shorten the `duration`.")
    run, found = iterated(system, starts, max(int(duration), 1)), []
    for start, states, index in zip(starts, run.samples, run.outcomes, strict=True):
        kept = np.vstack([start, states[np.isfinite(states).all(axis=1)]])
        found.append(
            Trajectory(np.arange(len(kept), dtype=float), kept, OUTCOMES[index], _NOTES.get(OUTCOMES[index], ""))
        )
    return found
