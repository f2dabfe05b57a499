"""This module gives the coordinates for integrating one trajectory: logarithms where a variable keeps its sign."""

import math
from collections.abc import Sequence
from functools import cache

import mpmath
import numpy as np
from sympy import Expr

from phaseproof.flow.integration.equations import kinematics_of
from phaseproof.model.evaluation import Array, function_of
from phaseproof.model.system import System

_LARGEST_LOG = 1e3  # a logarithm is capped here, already beyond the range of a double


class Undefined(ArithmeticError):
    """The equations have no real value at a point."""


@cache
def _switches(system: System) -> list[list[Expr]]:
    """Return each switch's value, and its gradient in the chart's coordinates."""
    slope = kinematics_of(system).slope
    return [[switch, *(slope(switch, index) for index in range(system.size))] for switch in system.switches]


class Chart:
    """A point z has z = log|x| for a logarithmic variable x, and z = x for the others."""

    def __init__(self, system: System, start: Sequence[float]) -> None:
        self.system = system
        kinematics = kinematics_of(system)
        logs, velocities, switches = kinematics.logs, kinematics.velocities, _switches(system)
        self.logs = np.array(logs)
        self.delicate = np.array(kinematics.delicate)  # these need relative accuracy too
        self.signs = np.where(self.logs, np.sign(start), 1.0)  # a variable that starts at zero stays there
        self.origin = np.where(self.logs, np.log(np.abs(start) + (self.signs == 0) + ~self.logs), start)
        self.lower, self.upper = system.edges
        self._axes = list(zip(logs, self.signs.tolist(), self.lower.tolist(), self.upper.tolist(), strict=True))
        moving = [[v if sign else v * 0 for v, sign in zip(each, self.signs, strict=True)] for each in velocities]
        self._expressions = moving + switches
        self._functions = [function_of(system.states, each, "math") for each in self._expressions]

    def states(self, points: Array) -> Array:
        """Return the states of points, whose coordinates lie along the last axis. They may be outside the domain."""
        with np.errstate(over="ignore", invalid="ignore"):
            return np.where(self.logs, self.signs * np.exp(points), points)

    def velocity(self, piece: int, point: Array) -> list[float]:
        return self._evaluate(piece, point)

    def switch(self, switch: int, point: Array) -> list[float]:
        """Return a switching function's value at a point, followed by its gradient."""
        return self._evaluate(len(self.system.pieces) + switch, point)

    def _evaluate(self, index: int, point: Array) -> list[float]:
        """Evaluate formulas at the nearest point of the domain, so that rounding never hands sqrt a negative number."""
        values = point.tolist()
        try:
            state = [
                min(max(sign * math.exp(z) if log else z, low), high)
                for z, (log, sign, low, high) in zip(values, self._axes, strict=True)
            ]
            result = self._functions[index](*state)
            if math.isfinite(sum(result)):
                return result
        except (ArithmeticError, ValueError, TypeError):
            pass
        return self._evaluate_without_underflow(index, values)

    def _evaluate_without_underflow(self, index: int, values: list[float]) -> list[float]:
        """Evaluate formulas in mpmath, where x/(x + y) has a value even if both are 1e-400."""
        state = [
            min(
                max(sign * mpmath.exp(min(z, _LARGEST_LOG)) if log else mpmath.mpf(z), mpmath.mpf(low)),
                mpmath.mpf(high),
            )
            for z, (log, sign, low, high) in zip(values, self._axes, strict=True)
        ]
        try:
            result = [float(x) for x in function_of(self.system.states, self._expressions[index], "mpmath")(*state)]
        except (ArithmeticError, ValueError, TypeError):
            raise Undefined from None
        if not math.isfinite(sum(result)):
            raise Undefined
        return result
