"""This module holds what the compiled integrators share: the table of lanes, and the control of the step size.

Each lane has its own time and step size, and its result does not depend on the other lanes.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import accumulate
from typing import Any

from phaseproof.kernel.lanes import Cell, Code, Lanes, Mask, total

_SHORTEST_FIRST_STEP = 1e-100  # keeps the first step positive where the speed overflows
_LONGEST_FIRST_STEP = 1e100  # keeps it finite where the speed is zero
_SAFETY = 0.85  # the share that is taken of the step which would just meet the tolerance
_MOST_GROWTH = 5  # the greatest factor between one step and the next
_LEAST_GROWTH = 0.2  # the least such factor, also used where the error is NaN
_COLLAPSED = 1e-15  # a step below this share of the time can hardly change it
_SHORTEST_STEP = 1e-200  # the step counts as collapsed below this, even at time zero


class Stop(IntEnum):
    """A stop says why a lane ended. Only `BUDGET`, which also marks a lane that is still running, is positive."""

    BUDGET = 1
    TIME = 0
    SECTION = -1
    BOUNDS = -2
    COLLAPSE = -3
    STIFF = -4  # the explicit method hands it over


class Limit(IntEnum):
    """These are the places of the numbers that a compiled integrator is given beside its table."""

    BLOCKS = 0
    ATTEMPTS = 1  # at a step
    RECORDING = 2  # whether to record the solution
    PATIENCE = 3  # how many steps at the edge of its stability the explicit method takes, before it gives up
    VELOCITY = 4  # the address of the model's function, since the integrators are compiled without the model
    WEIGHTS = 5


@dataclass(frozen=True)
class Layout:
    """A layout names the rows of a table of shape (blocks, height, WIDTH). The first input is the tolerance."""

    size: int  # of the state, which the coordinates begin with
    coordinates: int
    inputs: int

    @cached_property
    def rows(self) -> dict[str, slice]:
        lengths = {
            "point": self.coordinates, "inputs": self.inputs, "duration": 1, "lower": self.size, "upper": self.size,
            "normal": self.size, "level": 1, "step": 1, "time": 1, "stop": 1, "attempts": 1, "stiffness": 1,
            "velocity": self.coordinates, "before": self.size, "last_step": 1,
        }  # fmt: skip
        return {
            name: slice(end - lengths[name], end)
            for name, end in zip(lengths, accumulate(lengths.values()), strict=True)
        }

    @property
    def height(self) -> int:
        return self.rows["last_step"].stop

    def cells(self, code: Code, address: Any) -> dict[str, list[Cell]]:
        cells = code.cells(address, self.height)
        return {name: cells[span] for name, span in self.rows.items()}


Function = Callable[[Sequence[Lanes]], list[Lanes]]


def squared(values: Sequence[Lanes], scales: Sequence[Lanes]) -> Lanes:
    parts = [value * scale for value, scale in zip(values, scales, strict=False)]
    return total([part * part for part in parts])


class Block:
    """A block writes the code that steps one block of lanes. `velocity` and `weights` call the model's functions."""

    def __init__(self, rows: dict[str, list[Cell]], velocity: Function, weights: Function) -> None:
        self.rows, self.velocity, self.weights = rows, velocity, weights
        self.time, self.stop, self.step = rows["time"][0], rows["stop"][0], rows["step"][0]

    def get(self, name: str) -> list[Lanes]:
        return [cell.get() for cell in self.rows[name]]

    def update(self, name: str, where: Mask, values: Sequence[Lanes]) -> None:
        for cell, value in zip(self.rows[name], values, strict=False):
            cell.update(where, value)

    def begin(self) -> None:
        """Write the code that sets the first velocity and step size.

        The row `step` comes in as the distance that the first step should move the state, in units of the error
        allowed.
        """
        point, (duration,) = self.get("point"), self.get("duration")
        slope, one = self.velocity(point), duration.code.lift(1)
        speed = squared(slope, [one / weight for weight in self.weights(point)][: len(self.rows["lower"])]).sqrt()
        step = (self.step.get() / speed).at_least(_SHORTEST_FIRST_STEP).at_most(_LONGEST_FIRST_STEP)
        self.step.set((duration < 0).choose(step * -1, step))
        for cell, value in zip(self.rows["velocity"], slope, strict=True):
            cell.set(value)
        self.stop.set((abs(duration) > 0).choose(Stop.BUDGET, Stop.TIME))

    def height(self, point: Sequence[Lanes]) -> Lanes:
        return total([a * z for a, z in zip(self.get("normal"), point, strict=False)]) - self.get("level")[0]

    def next_step(self) -> Lanes:
        """Return the length of the next trial step. It is zero in a lane that has stopped."""
        left = self.get("duration")[0] - self.time.get()
        return (self.stop.get() > 0).choose((abs(self.step.get()) < abs(left)).choose(self.step.get(), left), 0)

    def scales(self, point: Sequence[Lanes], trial: Sequence[Lanes]) -> list[Lanes]:
        """Return the reciprocal of the error that a step between two points may make in each coordinate."""
        one = self.time.code.lift(1)
        return [one / old.at_least(new) for old, new in zip(self.weights(point), self.weights(trial), strict=True)]

    def conclude(self, step: Lanes, trial: Sequence[Lanes], slope: Sequence[Lanes], error: Lanes) -> Mask:
        """Write the code that accepts or refuses a step, sizes the next, and tests for a stop. Return who accepts."""
        point, (duration,), running = self.get("point"), self.get("duration"), self.stop.get() > 0
        final, one = ~(abs(self.step.get()) < abs(duration - self.time.get())), step.code.lift(1)
        error = error + total([abs(value) for value in (*slope, *trial)]) * 0  # NaN if any is not finite
        accepted = running & (error < 1)
        factor = ((one * _SAFETY) / error.sqrt().sqrt().sqrt()).at_most(_MOST_GROWTH)
        self.step.update(running, step * (factor > _LEAST_GROWTH).choose(factor, _LEAST_GROWTH))
        self.update("attempts", running, [self.get("attempts")[0] + 1])

        self.update("before", accepted, point)
        self.update("last_step", accepted, [step])
        self.update("point", accepted, trial)
        self.update("velocity", accepted, slope)
        self.time.update(accepted, final.choose(duration, self.time.get() + step))
        self.stop.update(
            running & ~(abs(self.step.get()) > abs(self.time.get()) * _COLLAPSED + _SHORTEST_STEP), Stop.COLLAPSE
        )
        self.stop.update(accepted & final, Stop.TIME)
        for z, lower, upper in zip(trial, self.get("lower"), self.get("upper"), strict=False):
            self.stop.update(accepted & ((z < lower) | (z > upper)), Stop.BOUNDS)
        self.stop.update(accepted & (self.height(point) < 0) & ~(self.height(trial) < 0), Stop.SECTION)
        return accepted


@contextmanager
def stepping(code: Code, layout: Layout) -> Iterator[Block]:
    """Write an integrator's loops, round the code for one trial step that the caller writes.

    The function is `(table, constants, limits, solution)`, and integrates the lanes in place. The solution has shape
    (blocks, attempts, 1 + size, WIDTH), and gets the time and the state after each attempt.
    """
    table, constants, limits, solution = code.function.args
    count, size, builder = layout.coordinates, layout.size, code.builder
    velocity, weights = (code.function_at(limits, each) for each in (Limit.VELOCITY, Limit.WEIGHTS))
    argument, result = code.scratch(count), code.scratch(count)
    attempts, recording = code.count(limits, Limit.ATTEMPTS), code.spread(code.scalar(limits, Limit.RECORDING)) > 0
    with code.repeat(code.count(limits, Limit.BLOCKS)) as index:
        rows = layout.cells(code, code.offset(table, index, layout.height))
        inputs = builder.bitcast(rows["inputs"][0].address, table.type)

        def call(function: Any, point: Sequence[Lanes]) -> list[Lanes]:
            for cell, value in zip(code.cells(argument, count), point, strict=True):
                cell.set(value)
            builder.call(function, [argument, inputs, constants, result])
            return [cell.get() for cell in code.cells(result, count)]

        block = Block(rows, lambda z: call(velocity, z), lambda z: call(weights, z))
        block.begin()
        with code.repeat(attempts, while_any=block.stop) as attempt:
            yield block
            with builder.if_then(recording.any()):
                record = code.offset(solution, builder.add(builder.mul(index, attempts), attempt), 1 + size)
                for cell, source in zip(code.cells(record, 1 + size), [block.time, *rows["point"]], strict=False):
                    cell.set(source.get())
    builder.ret_void()
