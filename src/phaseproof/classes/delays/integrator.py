"""This module integrates delay equations by Dormand and Prince's method of order 5, with its dense output as history.

A constant history leaves a kink at t = 0, which returns, ever smoother, after each sum of lags. Steps end on those
times up to the method's order, and none is longer than the shortest lag (A. Bellen and M. Zennaro, 2003). The lanes of
a block share their steps. A variable that keeps its sign is integrated as its logarithm, so it stays positive.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
from scipy.integrate import RK45
from sympy import Expr

from phaseproof.classes.delays import lags_of
from phaseproof.classes.delays.unrolling import unrolled
from phaseproof.classes.simulating.integrator import Integrator
from phaseproof.classes.simulating.routines import Frame, Routine, confined, packed
from phaseproof.flow.integration.flow import FAR
from phaseproof.flow.integration.trajectories import Trajectory
from phaseproof.kernel.formulas import exp
from phaseproof.kernel.lanes import INTEGER, WIDTH, Cell, Lanes, total, unpacked
from phaseproof.model.evaluation import Array
from phaseproof.model.logarithms import logarithmic, per_capita, vanishing_together
from phaseproof.model.system import System, build_system
from phaseproof.vocabulary import Unsolvable

_TOLERANCES = (1e-7, 1e-9, 1e-11)  # the error allowed per step, at each level
_STAGES, _TERMS = 7, 5  # of a step, and of its polynomial
_KINKS, _MOST_KINKS = 5, 2000  # the most lags in a sum at which a step ends, and the most such times
_RECORDS = (2**10, 2**13, 2**16)  # of past steps that are kept, tried in turn; each is a power of two
_FLOOR, _DELICATE_FLOOR = 1e-2, 1e-100  # below which an error is absolute, in units of the scale
_SHORTEST, _HOPELESS = 1e-13, 1e6  # a step relative to the time; and the error at which a lane then stops
_LARGEST, _LARGEST_LOG = 1e100, 230.0
_SAMPLES, _MOST_SAMPLES, _PER_LAG, _MOST_STEPS = 1000, 20_000, 20, 4e6  # of a trajectory
_CLOCK = ("time", "step", "kink", "count", "budget", "alive", "overrun")
_HEAD = 8  # numbers in each row of the table: the settings, then the stages, and then the kinks


@dataclass(frozen=True, eq=False)
class _Equations:
    system: System  # unrolled
    velocities: tuple[Expr, ...]
    logs: tuple[bool, ...]
    delayed: Sequence[tuple[int, int]]
    lags: Sequence[float]


class _Steps:
    """This writes the routine. Its memory has the clock, a cursor for each lag, five vectors, the stages and the
    records.
    """

    def __init__(self, equations: _Equations, frame: Frame) -> None:
        self.equations, self.frame, self.code, self.size = equations, frame, frame.code, len(equations.logs)
        code, size, first = self.code, self.size, len(_CLOCK) + len(equations.lags)
        cells = code.cells(frame.memory, first + 3 * size)
        self.time, self.step, self.kink, self.count, self.budget, self.alive, self.overrun = cells[: len(_CLOCK)]
        self.cursors = cells[len(_CLOCK) : first]
        self.point, self.signs, self.floors = (cells[first + k * size :][:size] for k in range(3))
        self.stages = code.offset(frame.memory, INTEGER(first + 3 * size), 1)
        self.records = code.offset(self.stages, INTEGER(_STAGES), size)
        self.trial, (self.going, self.seeking, self.cursor) = (code.cells(code.scratch(k), k) for k in (size, 3))
        _, self.spacing, self.tolerance, self.longest, self.capacity = code.record(frame.table, INTEGER(0), 5)
        with code.repeat(code.count(frame.table, 0)) as sample:
            goal = self.spacing * (code.spread(code.builder.sitofp(sample, self.spacing.value.type.element)) + 1)
            self.go_on(goal)
            with code.repeat(INTEGER(2**62), self.going):
                self.attempt()
                self.go_on(goal)
            sound = (self.alive.get() > 0) & ~(self.time.get() < goal)
            states = self.states(self.history(self.count.get() - 1, goal, range(size)), range(size), inside=False)
            frame.write(sample, [sound.choose(each, np.nan) for each in states])

    def go_on(self, goal: Lanes) -> None:
        able = (self.budget.get() > 0) & (self.overrun.get() < 1) & (self.time.get() < goal)
        self.going.set(able.choose(self.alive.get(), 0))

    def slopes(self, stage: Any) -> list[Cell]:
        return self.code.cells(self.code.offset(self.stages, stage, self.size), self.size)

    def record(self, number: Lanes) -> list[Cell]:
        """Return a past step's start and end, and then each variable's polynomial."""
        place, length = self.code.builder.and_(number.index(), (self.capacity - 1).index()), 2 + _TERMS * self.size
        return self.code.cells(self.code.offset(self.records, place, length), length)

    def seek(self, cursor: Cell, time: Lanes) -> None:
        """Move a cursor on to the record that holds a time."""

        def test() -> None:
            self.seeking.set(
                ((self.record(cursor.get())[1].get() < time) & (cursor.get() + 1 < self.count.get())).choose(1, 0)
            )

        test()
        with self.code.repeat(self.capacity.index(), self.seeking):
            cursor.set(cursor.get() + 1)
            test()

    def history(self, number: Lanes, time: Lanes, axes: Sequence[int]) -> list[Lanes]:
        start, end, *terms = self.record(number)
        share, values = (time - start.get()) / (end.get() - start.get()), []
        for axis in axes:
            *lower, value = (each.get() for each in terms[_TERMS * axis :][:_TERMS])
            for each in reversed(lower):
                value = value * share + each
            values.append(value)
        return values

    def states(self, points: Sequence[Lanes], axes: Sequence[int], inside: bool = True) -> list[Lanes]:
        own = self.equations
        values = [self.signs[k].get() * exp(z) if own.logs[k] else z for z, k in zip(points, axes, strict=True)]
        return [confined(x, own.system.domain[k]) if inside else x for x, k in zip(values, axes, strict=True)]

    def velocities(self, time: Lanes) -> list[Lanes]:
        own, axes = self.equations, range(self.size)
        values = dict(zip(own.system.states, self.states([each.get() for each in self.trial], axes), strict=False))
        for index, cursor in enumerate(self.cursors):
            then = time - self.lag(index)
            self.cursor.set(cursor.get())
            self.seek(self.cursor, then)
            used = {own.system.states[self.size + k]: axis for k, (axis, lag) in enumerate(own.delayed) if lag == index}
            past = self.history(self.cursor.get(), then, list(used.values()))
            values |= zip(used, self.states(past, list(used.values())), strict=True)
        found = self.frame.evaluated(own.velocities, values)
        return [each * abs(self.signs[k].get()) for k, each in enumerate(found)]  # an absent species stays so

    def lag(self, index: int) -> Lanes:
        return self.code.spread(self.code.scalar(self.frame.table, _HEAD * (1 + _STAGES) + index))

    def attempt(self) -> None:
        """Write one attempt at a step. The first stage is the last of the step before, but for the first step."""
        code, time = self.code, self.time.get()
        for index, cursor in enumerate(self.cursors):
            self.seek(cursor, time - self.lag(index))
            self.overrun.update(self.count.get() - cursor.get() + 2 > self.capacity, 1)
        kinks = code.builder.gep(self.frame.table, [INTEGER(_HEAD * (1 + _STAGES) + len(self.cursors))])
        (kink,) = code.record(kinks, self.kink.get().index(), 1)
        least = (time + self.spacing) * _SHORTEST
        wanted = self.step.get().at_most(self.longest).at_least(least)
        lands = kink - time < wanted + least
        step, begun = lands.choose(kink - time, wanted), (self.count.get() > 1).choose(1, 0)
        with code.repeat((code.lift(_STAGES) - begun).index()) as counter:
            stage = code.builder.add(counter, begun.index())
            row = code.builder.gep(
                self.frame.table, [code.builder.mul(code.builder.add(stage, INTEGER(1)), INTEGER(_HEAD))]
            )
            for cell, z in zip(self.trial, self.point, strict=True):
                cell.set(z.get())
            with code.repeat(stage) as earlier:
                (weight,) = code.record(row, earlier, 1)
                for cell, slope in zip(self.trial, self.slopes(earlier), strict=True):
                    cell.set(cell.get() + step * weight * slope.get())
            velocities = self.velocities(time + step * code.spread(code.scalar(row, _STAGES)))
            for cell, each in zip(self.slopes(stage), velocities, strict=True):
                cell.set(each)
        slopes = [[each.get() for each in self.slopes(INTEGER(k))] for k in range(_STAGES)]
        error = self.error(step, slopes)
        cornered = step < least * 3
        self.alive.update(cornered & (error > _HOPELESS), 0)
        worst = (self.alive.get() > 0).choose(error, 0).greatest().at_least(1e-10)
        self.going.set(((worst < 1) | cornered).choose(1, 0))
        with code.repeat(INTEGER(1), self.going):
            self.accept(lands.choose(kink, time + step), step, slopes)
            self.kink.update(lands, self.kink.get() + 1)
        eighth = (code.lift(1) / worst).sqrt().sqrt().sqrt()  # the power 3/16 stands for 1/5, and needs no logarithm
        scaled = step * (eighth * eighth.sqrt() * 0.85).at_least(0.2).at_most(5)
        self.step.set((lands & (worst < 1)).choose(scaled.at_least(wanted), scaled))
        self.budget.set(self.budget.get() - 1)

    def error(self, step: Lanes, slopes: list[list[Lanes]]) -> Lanes:
        found = self.code.lift(0)
        for axis, log in enumerate(self.equations.logs):
            new = abs(self.trial[axis].get())
            size = self.code.lift(1) if log else new.at_least(abs(self.point[axis].get())) + self.floors[axis].get()
            own = abs(step * total([each[axis] * float(e) for each, e in zip(slopes, RK45.E, strict=True) if e])) / (
                size * self.tolerance
            )
            sound = (own < _HOPELESS) & (self.trial[axis].get() < _LARGEST_LOG if log else new < _LARGEST)
            found = found.at_least(sound.choose(own, 2 * _HOPELESS))
        return found

    def accept(self, end: Lanes, step: Lanes, slopes: list[list[Lanes]]) -> None:
        first, last, *terms = self.record(self.count.get())
        first.set(self.time.get())
        last.set(end)
        for axis, (z, trial, slope) in enumerate(zip(self.point, self.trial, self.slopes(INTEGER(0)), strict=True)):
            terms[_TERMS * axis].set(z.get())
            for power, column in enumerate(RK45.P.T, 1):
                terms[_TERMS * axis + power].set(
                    step * total([each[axis] * float(p) for each, p in zip(slopes, column, strict=True) if p])
                )
            z.update(self.alive.get() > 0, trial.get())
            slope.set(slopes[-1][axis])
        self.time.set(end)
        self.count.set(self.count.get() + 1)


@cache
def _compiled(system: System) -> tuple[_Equations, Routine]:
    model = system.model
    own = unrolled(model, tuple(each for each in lags_of(model) if not model.value_of(each)))
    wider = build_system(own.model)
    logs = logarithmic(wider)[: system.size]
    velocities = tuple(
        wider.joined([per_capita(each.rates[k], wider.states[k]) if log else each.rates[k] for each in wider.pieces])
        for k, log in enumerate(logs)
    )
    equations = _Equations(wider, velocities, logs, own.delayed, list(map(model.value_of, own.lags)))

    def write(frame: Frame) -> None:
        _Steps(equations, frame)

    return equations, Routine(write)


def _kinks(lags: Sequence[float]) -> list[float]:
    """Return the sums of up to five lags, in ascending order. Those that differ only by rounding are one."""
    times: list[float] = []
    for count in range(1, _KINKS + 1):
        times += map(sum, combinations_with_replacement(lags, count)) if len(times) * len(lags) < _MOST_KINKS else []
    found = np.unique(times)
    return [*found[np.diff(found, prepend=0) > 10 * _SHORTEST * found], np.inf]


class MethodOfSteps(Integrator):
    caveat = "Only constant histories were tried, and unstable cycles are not sought."
    shrinking, arrived, periodic = 0.7, 0.02, 1e-3

    def solve(self, starts: Array, duration: float, samples: int, level: int, work: float) -> Array | None:
        lags = _compiled(self.system)[0].lags
        if duration > work * min(lags, default=np.inf):
            return None
        stages = np.zeros((_STAGES, _HEAD))
        stages[:-1, : RK45.A.shape[1]], stages[-1, : len(RK45.B)], stages[:, _STAGES] = RK45.A, RK45.B, [*RK45.C, 1]
        rest, blocks = np.r_[stages.ravel(), lags, _kinks(lags)], []
        settings = [samples, duration / samples, _TOLERANCES[min(level, 2)], min(lags, default=duration)]
        for first in range(0, len(starts), WIDTH):
            tries = (
                self._block(starts[first : first + WIDTH], np.r_[settings, each, 0, 0, 0, rest], work)
                for each in _RECORDS
            )
            if (found := next((each for each in tries if each is not None), None)) is None or not len(found):
                return None
            blocks.append(found)
        return np.concatenate([starts[:, None], np.concatenate(blocks)], axis=1)

    def _block(self, starts: Array, table: Array, work: float) -> Array | None:
        """Return one block's samples. That is None if the records were too few, and empty if the budget ran out."""
        (equations, routine), size, count = _compiled(self.system), self.system.size, len(starts)
        logs, delicate = np.array(equations.logs), np.array(vanishing_together(self.system))
        signs = np.where(logs, np.sign(starts), 1)
        points = np.where(logs, np.log(np.abs(starts) + (starts == 0)), starts)
        floors = self.scale * np.where(delicate & (starts != 0), _DELICATE_FLOOR, _FLOOR)
        clock = np.tile([0, table[1] / 100, 0, 1, work, 1, 0, *np.zeros(len(equations.lags))], (count, 1))
        past = np.c_[np.tile([-1 - max(equations.lags, default=0), 0], (count, 1)), np.kron(points, np.eye(_TERMS)[0])]
        rows = np.hstack([clock, points, signs, floors, np.zeros((count, _STAGES * size)), past])
        memory = packed(rows, (int(table[4]) - 1) * past.shape[1])
        states = routine(memory, table, int(table[0]), size)[:count]
        *_, budget, _, overrun = memory[0, : len(_CLOCK), 0]
        if overrun or not budget:
            return None if overrun else states[:0]
        last = unpacked(memory[:, clock.shape[1] :][:, :size], count)
        far = (np.where(logs, last - np.log(self.scale), np.log(np.abs(last) / self.scale + 1)) > np.log(FAR)).any(
            axis=1
        )
        return np.where(np.isnan(states) & far[:, None, None], np.inf, states)

    def trajectories(self, starts: Array, duration: float) -> list[Trajectory]:
        turns = duration / max(_compiled(self.system)[0].lags, default=duration)
        samples = _SAMPLES * int(np.clip(np.ceil(_PER_LAG * turns / _SAMPLES), 2, _MOST_SAMPLES // _SAMPLES))
        if (states := self.solve(starts, duration, samples, len(_TOLERANCES), _MOST_STEPS)) is None:
            raise Unsolvable(
                "The integration needs too many steps: the model is stiff, or a lag is very "
                "short. Shorten the `duration`."
            )
        return self.as_trajectories(states, duration, [""] * len(starts))
