"""This module compiles an integrator for stiff equations: the linearly implicit Euler method, with extrapolation.

The method is that of section IV.9 of E. Hairer and G. Wanner, Solving Ordinary Differential Equations II, at a fixed
order of 7. Its order does not depend on an exact Jacobian, so differences serve. It calls the model's functions by
their addresses, and so is compiled once for all models of a size.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from llvmlite import ir

from phaseproof.kernel.lanes import DOUBLE, INTEGER, Cell, Code, Lanes
from phaseproof.kernel.machine import load_shared
from phaseproof.kernel.stepping import Block, Layout, squared, stepping

_SUBSTEPS = (2, 3, 4, 6, 8, 12, 16)  # R. Bulirsch's sequence, whose weights magnify rounding little
_LARGEST_SURPRISE = 0.02  # the difference between those two substeps, relative to a large change
_DIFFERENCE = 1e-8  # the relative step for the Jacobian: the root of a double's precision


def _weights(counts: Sequence[int]) -> list[float]:
    """Return Lagrange's weights for extrapolating to a step of zero."""
    return [math.prod(own / (own - other) for other in counts if other != own) for own in counts]


def implicit_stepper(layout: Layout) -> Any:
    """Return the compiled function, which takes the same arguments as the explicit one."""
    return load_shared(_source, "advance", layout)


def _source(layout: Layout) -> str:
    code = Code(module := ir.Module(), "advance", 4)
    method = _Extrapolation(code, layout)
    with stepping(code, layout) as block:
        method.attempt(block)
    return str(module)


class _Extrapolation:
    def __init__(self, code: Code, layout: Layout) -> None:
        self.code, self.size, self.count = code, layout.size, layout.coordinates
        self.jacobian, self.factors = code.scratch(self.count**2), code.scratch(self.count**2)
        self.right, self.moved, self.best, self.error = (code.scratch(self.count) for _ in range(4))
        (self.sound,) = code.cells(code.scratch(1), 1)
        highest, lower = _weights(_SUBSTEPS), [0, *_weights(_SUBSTEPS[1:])]
        rows = [(count, a, a - b) for count, a, b in zip(_SUBSTEPS, highest, lower, strict=True)]
        self.levels = code.builder.alloca(DOUBLE, 3 * len(rows))
        for index, value in enumerate(value for row in rows for value in row):
            code.builder.store(DOUBLE(float(value)), code.builder.gep(self.levels, [INTEGER(index)]))

    @contextmanager
    def span(self, first: Any, last: Any = None) -> Iterator[Any]:
        """Write a loop from `first` up to `last`, or else up to the number of coordinates."""
        builder = self.code.builder
        with self.code.repeat(builder.sub(INTEGER(self.count) if last is None else last, first)) as counter:
            yield builder.add(first, counter)

    def entry(self, matrix: Any, row: Any, column: Any) -> Cell:
        builder = self.code.builder
        return self.code.cell(matrix, builder.add(builder.mul(row, INTEGER(self.count)), column))

    def vector(self, address: Any) -> list[Lanes]:
        return [cell.get() for cell in self.code.cells(address, self.count)]

    def store(self, address: Any, values: Sequence[Lanes | float]) -> None:
        for cell, value in zip(self.code.cells(address, self.count), values, strict=True):
            cell.set(value)

    def linearise(self, block: Block) -> None:
        point, share = block.get("point"), self.code.lift(_DIFFERENCE) / block.get("inputs")[0]
        self.store(self.right, [weight * share for weight in block.weights(point)])
        with self.span(INTEGER(0)) as column:
            self.store(self.moved, point)
            own = self.code.cell(self.moved, column)
            before, shift = own.get(), self.code.cell(self.right, column).get()
            own.set(before + shift.at_least(abs(before) * _DIFFERENCE**1.5))
            pairs = zip(block.velocity(self.vector(self.moved)), block.get("velocity"), strict=True)
            for row, (there, here) in enumerate(pairs):
                self.entry(self.jacobian, INTEGER(row), column).set((there - here) / (own.get() - before))

    def factorise(self, step: Lanes) -> None:
        """Write Gaussian elimination of I - step·J, with each pivot stored as its reciprocal.

        There is no pivoting, since a step whose solution is spoilt is refused. So is one at which the determinant is
        negative: it would damp a mode that grows.
        """
        code, one = self.code, INTEGER(1)
        with self.span(INTEGER(0)) as row:
            with self.span(INTEGER(0)) as column:
                self.entry(self.factors, row, column).set(self.entry(self.jacobian, row, column).get() * step * -1)
            self.entry(self.factors, row, row).set(self.entry(self.factors, row, row).get() + 1)
        with self.span(INTEGER(0)) as pivot:
            self.entry(self.factors, pivot, pivot).set(
                inverse := code.lift(1) / self.entry(self.factors, pivot, pivot).get()
            )
            with self.span(code.builder.add(pivot, one)) as row:
                self.entry(self.factors, row, pivot).set(factor := self.entry(self.factors, row, pivot).get() * inverse)
                with self.span(code.builder.add(pivot, one)) as column:
                    own = self.entry(self.factors, row, column)
                    own.set(own.get() - factor * self.entry(self.factors, pivot, column).get())
        signs = [(self.entry(self.factors, INTEGER(i), INTEGER(i)).get() < 0).choose(-1, 1) for i in range(self.size)]
        self.sound.update(math.prod(signs[1:], start=signs[0]) < 0, math.nan)

    def solve(self) -> None:
        """Write the substitutions that replace the right side by the solution."""
        code, builder = self.code, self.code.builder

        def eliminate(row: Any, first: Any, last: Any) -> Cell:
            own = code.cell(self.right, row)
            with self.span(first, last) as column:
                own.set(own.get() - self.entry(self.factors, row, column).get() * code.cell(self.right, column).get())
            return own

        with self.span(INTEGER(0)) as row:
            eliminate(row, INTEGER(0), row)
        with self.span(INTEGER(0)) as counter:
            row = builder.sub(INTEGER(self.count - 1), counter)
            own = eliminate(row, builder.add(row, INTEGER(1)), None)
            own.set(own.get() * self.entry(self.factors, row, row).get())

    def attempt(self, block: Block) -> None:
        """Write the code for one trial step. Only the change over it is extrapolated, which keeps rounding small."""
        code, builder, point, step = self.code, self.code.builder, block.get("point"), block.next_step()
        self.linearise(block)
        self.sound.set(1)
        for address in (self.best, self.error):
            self.store(address, [0.0] * self.count)
        with code.repeat(INTEGER(len(_SUBSTEPS))) as level:
            own = builder.gep(self.levels, [builder.mul(level, INTEGER(3))])
            substep = step / code.spread(code.scalar(own, 0))
            self.factorise(substep)
            self.store(self.moved, [0.0] * self.count)
            with code.repeat(code.count(own, 0)):
                slope = block.velocity([z + each for z, each in zip(point, self.vector(self.moved), strict=True)])
                self.store(self.right, [each * substep for each in slope])
                self.solve()
                self.store(
                    self.moved, [a + b for a, b in zip(self.vector(self.moved), self.vector(self.right), strict=True)]
                )
            for place, address in enumerate((self.best, self.error), 1):
                weight = code.spread(code.scalar(own, place))
                self.store(
                    address,
                    [a + b * weight for a, b in zip(self.vector(address), self.vector(self.moved), strict=True)],
                )
        trial = [z + change for z, change in zip(point, self.vector(self.best), strict=True)]
        error = squared(self.vector(self.error), block.scales(point, trial)).sqrt() * self.sound.get()
        # No substep looks at the step's end. So one more is taken from there, and it must resemble the last.
        slope, last = block.velocity(trial), self.vector(self.right)
        self.store(self.right, [each * step / _SUBSTEPS[-1] for each in slope])
        self.solve()
        surprise = squared(
            [a - b for a, b in zip(self.vector(self.right), last, strict=True)], block.scales(point, trial)
        ).sqrt()
        block.conclude(step, trial, slope, error + surprise * block.get("inputs")[0] / _LARGEST_SURPRISE)
