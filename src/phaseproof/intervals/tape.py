"""Expressions are compiled to elementary operations, to be evaluated on intervals or balls, or to be inverted."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
import sympy
from flint import arb, ctx, fmpq
from sympy import Expr, Symbol

from phaseproof.intervals.arithmetic import (
    EPSILON,
    RISING,
    TINY,
    Flags,
    Intervals,
    absolute,
    add,
    factor_of,
    has_zero,
    is_empty,
    meet,
    multiply,
    outward,
    power,
    reciprocal,
    sine,
    subtract,
    with_size,
)
from phaseproof.vocabulary import Unsolvable

_REWRITTEN = {
    sympy.cos: lambda x: sympy.sin(x + sympy.pi / 2, evaluate=False),
    sympy.tan: lambda x: sympy.Mul(sympy.sin(x), 1 / sympy.cos(x), evaluate=False),
    sympy.cot: lambda x: sympy.Mul(sympy.cos(x), 1 / sympy.sin(x), evaluate=False),
    sympy.acos: lambda x: sympy.pi / 2 - sympy.asin(x),
    sympy.cosh: lambda x: sympy.sqrt(1 + sympy.sinh(x) ** 2),
    sympy.coth: lambda x: 1 / sympy.tanh(x),
}
_CONSTANT_DIGITS = 330
_DOUBTFUL_DIGITS = 5  # the last digits of an evaluated constant, which are not trusted


@dataclass(frozen=True)
class _Node:
    operation: str
    inputs: tuple[int, ...] = ()
    number: Any = None  # a constant, or an exponent, exactly
    enclosure: Any = None  # and in floating point


class Tape:
    """A tape is a straight-line program for several expressions, which share their common subexpressions.

    Nodes come in the order of the expressions, so that the first few can be evaluated without the rest.
    """

    def __init__(self, unknowns: Sequence[Symbol], expressions: Sequence[Expr]) -> None:
        self.size = len(unknowns)
        self._nodes = [_Node("unknown") for _ in unknowns]
        self._known: dict[Expr, int] = {symbol: index for index, symbol in enumerate(unknowns)}
        self._constants: dict[int, list[Any]] = {}  # as balls, by precision and then by node
        self._outputs = [self._index(each) for each in expressions]

    def _index(self, expression: Expr) -> int:
        if expression not in self._known:
            self._known[expression] = self._convert(expression)
        return self._known[expression]

    def _put(self, node: _Node) -> int:
        self._nodes.append(node)
        return len(self._nodes) - 1

    def _convert(self, expression: Expr) -> int:
        name, arguments = type(expression).__name__, expression.args
        if expression.is_number:
            value = expression if expression.is_Rational else expression.evalf(_CONSTANT_DIGITS)
            if not value.is_real:
                raise Unsolvable("The equations have a constant that is not real.")
            rounded = float(value) or int(sympy.sign(value)) * TINY / 2
            return self._put(_Node("constant", (), value, outward(np.full((2, 1), rounded), 2 * EPSILON)))
        if expression.is_Add or expression.is_Mul:
            operation = "add" if expression.is_Add else "multiply"
            return reduce(lambda *pair: self._put(_Node(operation, pair)), map(self._index, arguments))
        if expression.is_Pow:
            return self._power(*arguments)
        if expression.func in _REWRITTEN:
            return self._convert(_REWRITTEN[expression.func](*arguments))
        if name != "sin" and name not in RISING:
            raise Unsolvable(f"Interval arithmetic does not know the function {name}.")
        return self._put(_Node(name, (self._index(arguments[0]),)))

    def _power(self, base: Expr, exponent: Expr) -> int:
        if not exponent.is_number:
            return self._put(_Node("exp", (self._index(exponent * sympy.log(base)),)))
        if exponent < 0:
            return self._put(_Node("reciprocal", (self._index(base**-exponent),)))
        kind = "root" if not exponent.is_Integer else "odd" if exponent % 2 else "even"
        exact = exponent if exponent.is_Rational else exponent.evalf(_CONSTANT_DIGITS)
        return self._put(_Node(kind, (self._index(base),), exact, float(exact)))

    def _forward(self, boxes: Intervals, count: int) -> tuple[list[Intervals], Flags]:
        values = [boxes[:, index] for index in range(self.size)]
        rough = np.zeros(boxes.shape[2], dtype=bool)
        for node in self._nodes[self.size : max(self._outputs[:count], default=0) + 1]:
            given = [values[index] for index in node.inputs]
            values.append(_applied(node, *given) if given else np.broadcast_to(node.enclosure, (2, len(rough))))
            if node.operation == "reciprocal":
                rough |= has_zero(given[0])
            elif node.operation in ("root", "log"):
                rough |= given[0][0] < 0 if node.operation == "root" else given[0][0] <= 0
            elif node.operation == "asin":
                rough |= (np.abs(given[0]) > 1).any(axis=0)
        return values, rough

    def enclose(self, boxes: Intervals, count: int) -> tuple[Intervals, Flags]:
        """Return the natural interval extensions of the first `count` expressions, and where one may be undefined.

        `boxes` has shape (2, unknowns, boxes), the enclosures (2, count, boxes), and the flags (boxes,).
        """
        values, rough = self._forward(boxes, count)
        return np.stack([values[index] for index in self._outputs[:count]], axis=1), rough

    def contract(self, boxes: Intervals, targets: Sequence[Intervals]) -> tuple[Intervals, Flags]:
        """Return the boxes without what cannot bring the first expressions into `targets`, and which are not empty.

        Each operation is inverted in turn, last first: HC4, of F. Benhamou and others, Revising hull and box
        consistency (1999).
        """
        values, _ = self._forward(boxes, len(targets))
        for index, target in zip(self._outputs, targets, strict=False):
            values[index] = meet(values[index], target)
        empty = np.zeros(boxes.shape[2], dtype=bool)
        for index in reversed(range(len(values))):
            node = self._nodes[index]
            empty |= is_empty(values[index])
            for place, other in zip(node.inputs, node.inputs[::-1], strict=True):
                if self._nodes[place].operation != "constant":
                    allowed = _inverted(node, values[index], values[place], values[other])
                    values[place] = meet(values[place], allowed)
        return np.stack(values[: self.size], axis=1), ~empty

    def on_balls(self, point: Sequence[arb]) -> list[arb]:
        """Return all the expressions in ball arithmetic, at FLINT's current precision.

        Undefined ones are not finite.
        """
        if ctx.prec not in self._constants:
            self._constants[ctx.prec] = [each.operation == "constant" and _ball(each.number) for each in self._nodes]
        values = [*point, *self._constants[ctx.prec][self.size :]]
        for index, node in enumerate(self._nodes):
            if node.operation == "multiply":
                values[index] = values[node.inputs[0]] * values[node.inputs[1]]
            elif node.operation == "add":
                values[index] = values[node.inputs[0]] + values[node.inputs[1]]
            elif node.inputs:
                values[index] = _on_a_ball(node, values[node.inputs[0]])
        return [values[index] for index in self._outputs]


def _applied(node: _Node, a: Intervals, *others: Intervals) -> Intervals:
    if node.operation in RISING:
        return RISING[node.operation][0](a)
    if node.operation in ("odd", "even", "root"):
        base = a if node.operation == "odd" else absolute(a) if node.operation == "even" else np.maximum(a, 0)
        return power(base, node.enclosure)
    function: Any = {"add": add, "multiply": multiply, "reciprocal": reciprocal, "sin": sine}
    return function[node.operation](a, *others)


def _inverted(node: _Node, result: Intervals, own: Intervals, other: Intervals) -> Intervals:
    """Return an enclosure of one input of an operation, given its result and the other input."""
    if node.operation == "add":
        return subtract(result, other)
    if node.operation == "multiply":
        return factor_of(result, other)
    if node.operation == "reciprocal":
        return reciprocal(result)
    if node.operation == "sin":
        return own
    if node.operation in RISING:
        return RISING[node.operation][1](result)
    base = power(result, 1 / node.enclosure)
    return with_size(own, base) if node.operation == "even" else base


def _ball(number: Any) -> arb:
    if number.is_Rational:
        return arb(fmpq(number.p, number.q))
    return arb(number) * arb(1, arb(10) ** (_DOUBTFUL_DIGITS - _CONSTANT_DIGITS))


def _on_a_ball(node: _Node, ball: arb) -> arb:
    if node.operation in ("odd", "even"):  # by products, since FLINT's power of a ball round zero is not finite
        return reduce(arb.__mul__, [ball] * node.number.p) if 0 in ball else ball**node.number.p
    if node.operation == "root":
        if 0 in ball:  # only the part that is not negative counts
            return ball if ball.is_zero() else arb(0).union(ball.abs_upper() ** _ball(node.number))
        return ball ** _ball(node.number)
    return 1 / ball if node.operation == "reciprocal" else getattr(ball, node.operation)()
