"""A routine is compiled code that advances many solutions of one model, a block of lanes at a time."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from llvmlite import ir
from sympy import Expr

from phaseproof.kernel.formulas import Formulas
from phaseproof.kernel.lanes import WIDTH, Code, Lanes
from phaseproof.kernel.machine import load
from phaseproof.model.evaluation import Array
from phaseproof.study.fields import Interval


@dataclass(frozen=True)
class Frame:
    """A frame is what a routine's code sees: one block's memory and output, and a table that all blocks share."""

    code: Code
    formulas: Formulas
    memory: Any
    table: Any
    output: Any

    def evaluated(self, expressions: Sequence[Expr], values: Mapping[Expr, Lanes]) -> list[Lanes]:
        self.formulas.known = dict(values)
        return list(map(self.formulas, expressions))

    def write(self, sample: Any, values: Sequence[Lanes]) -> None:
        for cell, value in zip(
            self.code.cells(self.code.offset(self.output, sample, len(values)), len(values)), values, strict=True
        ):
            cell.set(value)


class Routine:
    def __init__(self, body: Callable[[Frame], None]) -> None:
        code = Code(module := ir.Module(), "routine", 4)
        constants, *addresses = code.function.args
        body(frame := Frame(code, Formulas(code, {}, constants), *addresses))
        code.builder.ret_void()
        self._function, self._constants = load(str(module), "routine", 4), np.array([*frame.formulas.constants, 0.0])

    def __call__(self, memory: Array, table: Array, samples: int, size: int) -> Array:
        """Run each block of a memory of shape (blocks, cells, lanes). Return shape (blocks × lanes, samples, size)."""
        output, table = np.empty((len(memory), samples, size, WIDTH)), np.ascontiguousarray(table, dtype=float)
        constants, shared, first, results = (each.ctypes.data for each in (self._constants, table, memory, output))
        for block in range(len(memory)):
            self._function(constants, first + block * memory.strides[0], shared, results + block * output.strides[0])
        return output.transpose(0, 3, 1, 2).reshape(len(memory) * WIDTH, samples, size)


def packed(rows: Array, further: int = 0) -> Array:
    """Return rows of shape (starts, cells) as a routine's memory, with so many further cells of zeros."""
    blocks = np.pad(rows, ((0, -len(rows) % WIDTH), (0, 0)), "edge").reshape(-1, WIDTH, rows.shape[1])
    memory = np.zeros((len(blocks), rows.shape[1] + further, WIDTH))
    memory[:, : rows.shape[1]] = blocks.transpose(0, 2, 1)
    return memory


def confined(value: Lanes, side: Interval) -> Lanes:
    """Return the nearest value in the domain, so that rounding never hands sqrt a negative number."""
    value = value if side.lower is None else value.at_least(float(side.lower))
    return value if side.upper is None else value.at_most(float(side.upper))
