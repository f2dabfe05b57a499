"""Evaluate formulas, and a model's rates and their derivatives, at exact rationals or balls."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, reduce
from typing import Any

from flint import arb

from phaseproof.balls.jets import Jet, Value, add, constant_term, elementary, multiply, power
from phaseproof.balls.scalars import ONE, ZERO, Scalar, Unsure, exact, is_finite, sign
from phaseproof.balls.spectra import Characteristic, Rows
from phaseproof.budget import spend
from phaseproof.language.constants import Irrational
from phaseproof.language.expressions import Call, Expression, Name, Number, names_in
from phaseproof.study.model_class import Analysis
from phaseproof.study.references import entry_names
from phaseproof.study.study import Model

_TRUE_FOR = {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}
_WORK_PER_CALL = 10  # charged for each operation in a formula


class Evaluation:
    """An evaluation computes formulas at one set of values, which may be rationals, balls or jets.

    `otherwise` gives the value of a name that is neither given nor defined. If the values are only `typical` ones, a
    power of a negative number is not trusted to be real just because its exponent happens to be whole.
    """

    def __init__(
        self,
        definitions: Mapping[str, Expression],
        values: Mapping[str, Value],
        otherwise: Callable[[str], Value] = lambda name: arb.pi(),
        typical: bool = False,
    ) -> None:
        self.typical = typical
        self.definitions, self.values, self.otherwise = definitions, dict(values), otherwise

    def __call__(self, expression: Expression) -> Any:
        if isinstance(expression, Number):
            return exact(expression.value)
        if isinstance(expression, Name):
            if (name := expression.text) not in self.values:
                self.values[name] = self(self.definitions[name]) if name in self.definitions else self.otherwise(name)
            return self.values[name]
        spend(_WORK_PER_CALL)
        if expression.function == "if":
            condition, value, otherwise = expression.arguments
            return self(value if self.holds(condition) else otherwise)
        arguments = [self(argument) for argument in expression.arguments]
        if self.typical and expression.function == "^" and names_in(expression.arguments[1]) and arguments[0] < 0:
            raise Unsure
        return self._applied(expression.function, arguments)

    def _applied(self, function: str, arguments: list[Value]) -> Value:
        first = arguments[0]
        if function in ("+", "*"):
            return reduce(add if function == "+" else multiply, arguments)
        if function in ("/", "^"):
            return power(first, arguments[1] if function == "^" else -ONE)
        if function in ("min", "max"):
            wanted = -1 if function == "min" else 1
            return reduce(lambda best, other: other if _side(add(other, -best)) == wanted else best, arguments)
        if function == "-":
            return -first
        if function in ("abs", "sign", "heaviside"):
            side = _side(first)
            return {"abs": multiply(first, side * ONE), "sign": side * ONE, "heaviside": (side >= 0) * ONE}[function]
        return elementary(function, first)

    def holds(self, condition: Expression) -> bool:
        """Return whether a condition is true, or raise `Unsure` if the balls cannot tell."""
        assert isinstance(condition, Call)
        if condition.function in _TRUE_FOR:
            left, right = map(self, condition.arguments)
            return _side(add(left, -right)) in _TRUE_FOR[condition.function]
        truths = map(self.holds, condition.arguments)
        return any(truths) if condition.function == "or" else all(truths) == (condition.function == "and")


def scalar_of(value: Fraction) -> Scalar:
    """Return a study's number exactly, or as a ball if it was given as `pi` or the like."""
    return Evaluation({}, {})(value.expression) if isinstance(value, Irrational) else exact(value)


def _side(value: Value) -> int:
    """Return the sign. On a switch no derivative is taken, since the two sides may have different ones."""
    side = sign(constant_term(value))
    if not side and isinstance(value, Jet):
        raise Unsure
    return side


class LocalField:
    """A local field is a model's vector field at one state.

    Every property raises `NoValue` or `Unsure` where it has no answer.
    """

    ANY = ONE  # a coordinate for formulas that do not depend on the state

    def __init__(self, model: Model, state: Sequence[Scalar], overrides: Mapping[str, Scalar] | None = None) -> None:
        self.model, self.state = model, tuple(state)
        self.parameters = {name: scalar_of(value) for name, value in model.parameters.items()} | dict(overrides or {})

    def at(self, state: Sequence[Scalar]) -> "LocalField":
        return LocalField(self.model, state, self.parameters)

    def rates_at(self, state: Sequence[Value]) -> list[Any]:
        values = self.parameters | dict(zip(self.model.variables, state, strict=True))
        return list(map(Evaluation(self.model.definitions, values), self.model.equations.values()))

    @cached_property
    def rates(self) -> list[Scalar]:
        return self.rates_at(self.state)

    def taylor(self, direction: Sequence[Any], order: int) -> list[Any]:
        """Return each rate's Taylor coefficient of this order, along a real or complex direction."""
        padding = [ZERO] * (order - 1)
        rates = self.rates_at([Jet((x, v, *padding)) for x, v in zip(self.state, direction, strict=True)])
        found = [rate.terms[order] if isinstance(rate, Jet) else ZERO for rate in rates]
        if not all(map(is_finite, found)):
            raise Unsure
        return found

    @cached_property
    def jacobian(self) -> Rows:
        """Return the n rows of the Jacobian, by forward-mode automatic differentiation."""
        axes = range(len(self.state))
        columns = [self.taylor([ONE * (axis == column) for axis in axes], 1) for column in axes]
        return [list(row) for row in zip(*columns, strict=True)]

    @cached_property
    def linear(self) -> Rows:
        """Return the Jacobian that a paper means: for a map, that of the next values. Raises `Unavailable`."""
        self.model.model_class.require(Analysis.JACOBIAN)
        shift = self.model.model_class.shift
        return [[x + shift if i == j else x for j, x in enumerate(row)] for i, row in enumerate(self.jacobian)]

    def evaluation(self, definitions: Mapping[str, Expression], typical: bool = False) -> Evaluation:
        """Return the evaluation of a claim's formulas here. They may use `J11`, `trace`, `det` and `pi`."""
        values = self.parameters | dict(zip(self.model.variables, self.state, strict=True))
        return Evaluation({**self.model.definitions, **definitions}, values, self._built_in, typical)

    def _built_in(self, name: str) -> Scalar:
        if entry := entry_names(len(self.state)).get(name):
            return self.linear[entry[0]][entry[1]]
        if name in ("trace", "det"):
            coefficients = Characteristic(self.linear).coefficients
            return -coefficients[1] if name == "trace" else (-1) ** len(self.state) * coefficients[-1]
        return arb.pi()

    def margins(self) -> list[Scalar]:
        """Return how far the state lies within each finite end of the domain."""
        return [
            side * (x - scalar_of(end))
            for x, interval in zip(self.state, self.model.domain, strict=True)
            for side, end in ((1, interval.lower), (-1, interval.upper))
            if end is not None
        ] + [self.evaluation({})(Name(each)) for each in self.model.eliminated]
