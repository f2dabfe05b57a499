"""This module compiles a set of equations, and an adaptive Runge-Kutta loop that calls them by their addresses.

The method is Dormand and Prince's of order 8, with the error estimate in section II.10 of E. Hairer, S. Nørsett and G.
Wanner, Solving Ordinary Differential Equations I. It detects stiffness as in section IV.2 of their second volume.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from llvmlite import ir
from scipy.integrate import DOP853
from sympy import Expr, Symbol

from phaseproof.kernel.formulas import Formulas
from phaseproof.kernel.lanes import Cell, Code, Lanes, total
from phaseproof.kernel.machine import load, load_shared
from phaseproof.kernel.stepping import Block, Layout, Limit, Stop, squared, stepping

_THIRD_ORDER_WEIGHT = 0.01  # of the squared third-order estimate, in the method's combined error
_TINY = 1e-300  # guards against division by zero
_LEAST_SHRINKING = 1e-8  # the least factor that is applied to the squared fifth-order estimate
_NEAR_THE_EDGE = 3.5  # the step times the largest eigenvalue; the method is stable up to 6.1
_FORGETTING = 0.9  # the factor on the count of such steps, at each step that is not one


@dataclass(frozen=True)
class Equations:
    """This record holds a system of ODEs in the form that `Stepper` compiles.

    The first `size` coordinates are the state, to which bounds and sections apply.
    """

    size: int
    coordinates: tuple[Symbol, ...]
    inputs: tuple[Symbol, ...]  # fixed for each lane
    definitions: tuple[tuple[Symbol, Expr], ...]
    velocities: tuple[Expr, ...]
    weights: tuple[Expr, ...]  # the error allowed in one step, given the coordinates and inputs
    smooth: bool


class Stepper:
    """A stepper compiles `function`, which integrates the lanes of a table in place, as `stepping` describes."""

    def __init__(self, equations: Equations) -> None:
        self.equations = equations
        self.layout = Layout(equations.size, len(equations.coordinates), len(equations.inputs))
        module = ir.Module()
        self.constants: list[float] = []
        formulas = {"velocity": equations.velocities, "weights": equations.weights}
        for name, expressions in formulas.items():
            self._write_formulas(module, name, expressions)
        engine = load(str(module), "velocity", 4).engine
        self.addresses = [engine.get_function_address(name) for name in formulas]
        self.function = load_shared(_source, "advance", self.layout, equations.smooth)
        self._engine = engine  # which owns the code

    def _write_formulas(self, module: Any, name: str, expressions: Sequence[Expr]) -> None:
        equations, code = self.equations, Code(module, name, 4)
        point, inputs, constants, results = code.function.args
        cells = code.cells(point, len(equations.coordinates)) + code.cells(inputs, len(equations.inputs))
        symbols = dict(zip(equations.coordinates + equations.inputs, map(Cell.get, cells), strict=True))
        formulas = Formulas(code, symbols, constants)
        formulas.constants = self.constants
        for symbol, expression in equations.definitions:
            formulas.known[symbol] = formulas(expression)
        for cell, expression in zip(code.cells(results, len(expressions)), expressions, strict=True):
            cell.set(formulas(expression))
        code.builder.ret_void()


def _source(layout: Layout, smooth: bool) -> str:
    code = Code(module := ir.Module(), "advance", 4)
    patience = code.spread(code.scalar(code.function.args[2], Limit.PATIENCE))
    with stepping(code, layout) as block:
        _attempt(block, layout.size, smooth, patience)
    return str(module)


def _combined(coefficients: Sequence[float], slopes: list[list[Lanes]]) -> list[Lanes]:
    used = [(float(c), slope) for c, slope in zip(coefficients, slopes, strict=False) if c]
    return [total([slope[index] * c for c, slope in used]) for index in range(len(slopes[0]))]


def _attempt(block: Block, size: int, smooth: bool, patience: Lanes) -> None:
    """Write the code for one trial step: its stages, its error estimate, and the test for stiffness."""
    point, slopes, step = block.get("point"), [block.get("velocity")], block.next_step()
    trial = point
    for coefficients in (*DOP853.A[1:], DOP853.B):
        last, trial = (
            trial,
            [z + change * step for z, change in zip(point, _combined(coefficients, slopes), strict=True)],
        )
        slopes.append(block.velocity(trial))

    scales = block.scales(point, trial)
    fifth, third = (squared(_combined(each, slopes), scales) for each in (DOP853.E5, DOP853.E3))
    # The third-order estimate shrinks the other to what an eighth-order error would be. That does not hold at a kink,
    # nor where a step is so long that the estimates overflow.
    shrinking = (fifth / (fifth + third * _THIRD_ORDER_WEIGHT + _TINY)).at_least(_LEAST_SHRINKING)
    error = abs(step) * (fifth * shrinking if smooth else fifth).sqrt()
    accepted = block.conclude(step, trial, slopes[-1], error)

    # The last two stages are at the same time, so their differences estimate the largest eigenvalue.
    rise, run = (
        squared([a - b for a, b in zip(*pair, strict=True)], scales[:size])
        for pair in ((slopes[-1], slopes[-2]), (trial, last))
    )
    (count,), limited = block.get("stiffness"), step * step * rise > run * _NEAR_THE_EDGE**2
    block.update("stiffness", accepted, [limited.choose(count + 1, count * _FORGETTING)])
    block.stop.update((block.stop.get() > 0) & (count > patience), Stop.STIFF)
