"""Translate parsed formulas to SymPy, with one case for each combination of outcomes of their conditions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import sympy
from sympy import Expr
from sympy.core.evalf import PrecisionExhausted

from phaseproof.language.constants import Irrational
from phaseproof.language.expressions import Call, Expression, Name, Number
from phaseproof.language.limits import MAX_DEGREE
from phaseproof.vocabulary import Unsolvable

MAX_CASES = 64

Signs = frozenset[int]
ANY_SIGN = frozenset({-1, 0, 1})
_TRUE_FOR = {"<": frozenset({-1}), "<=": frozenset({-1, 0}), ">": frozenset({1}), ">=": frozenset({0, 1})}
_SMOOTH = {
    "+": sympy.Add, "*": sympy.Mul, "-": lambda x: -x, "/": lambda x: 1 / x,
    "exp": sympy.exp, "log": sympy.log, "ln": sympy.log, "log10": lambda x: sympy.log(x) / sympy.log(10),
    "sqrt": sympy.sqrt, "sin": sympy.sin, "cos": sympy.cos, "tan": sympy.tan,
    "asin": sympy.asin, "acos": sympy.acos, "atan": sympy.atan,
    "sinh": sympy.sinh, "cosh": sympy.cosh, "tanh": sympy.tanh,
}  # fmt: skip
_LARGEST_IN_EXPONENT = 1000  # with a larger number in its exponent, a constant's power is written with exp
_HIGHEST_EXACT_ROOT = 1000  # an exponent with a larger denominator becomes a float
_EXPONENT_DIGITS = 330  # of that float: enough for `as_fraction` to recover the fraction
_LARGEST_DENOMINATOR = 10**150  # of a fraction that is so recovered
_CANCELLING_DIGITS = 1000  # a constant that cancels to so many digits is taken for zero


@dataclass(frozen=True)
class Case:
    """A case holds the formulas' values where each switching function has one of the signs given for it."""

    values: tuple[Expr, ...]
    signs: Mapping[Expr, Signs]


def split_into_cases(
    formulas: Sequence[Expression],
    definitions: Mapping[str, Expression],
    values: Mapping[str, Expr],
    further: Sequence[Expression] = (),
) -> list[Case]:
    """Return disjoint cases, each with the values of the formulas and then of the further ones.

    A case in which a formula has no real value, such as 1/0, is left out. SymPy takes sqrt(x)² for x, which has a value
    for negative x too. Where it so loses a root or a logarithm of the formulas, their cases keep that condition.
    """
    cases: list[Case] = []
    pending: list[dict[Expr, Signs]] = [{}]
    while pending:
        if len(cases) + len(pending) > MAX_CASES:
            raise Unsolvable(f"The conditions split the model into more than {MAX_CASES} pieces.")
        signs = pending.pop(0)
        translator = _Translator(definitions, dict(values), signs)
        try:
            own = [_defined(translator.value(formula)) for formula in formulas]
            if all(translator.compare(each, ">=") for each in lost_radicands(translator.radicands, own)):
                cases.append(Case((*own, *(_defined(translator.value(formula)) for formula in further)), signs))
        except _Open as question:
            pending += [signs | {question.switch: part} for part in question.parts]
        except _Undefined:
            continue
    return cases


def in_one_piece(
    formulas: Sequence[Expression], definitions: Mapping[str, Expression], values: Mapping[str, Expr]
) -> tuple[Expr, ...]:
    """Return the values of formulas that have no open condition, or else raise `Unsolvable`."""
    cases = split_into_cases([], definitions, values, formulas)
    if len(cases) != 1:
        raise Unsolvable("An order, a lag or a diffusion coefficient has no single formula over the whole range.")
    return cases[0].values


def constant_of(value: Fraction) -> Expr:
    """Return a study's number exactly, also where it was given as `pi` or the like."""
    return _Translator({}, {}, {}).value(value.expression) if isinstance(value, Irrational) else sympy.Rational(value)


def radicands_of(
    formulas: Sequence[Expression],
    definitions: Mapping[str, Expression],
    values: Mapping[str, Expr],
    signs: Mapping[Expr, Signs],
) -> list[Expr]:
    """Return what must not be negative for the formulas, as typed, to be real in the case with these signs."""
    translator = _Translator(definitions, dict(values), signs)
    for formula in formulas:
        translator.value(formula)
    return list(dict.fromkeys(translator.radicands))


def _radicand(function: str, first: Expr, *rest: Expr) -> list[Expr]:
    """Return what must not be negative for this one function to be real at its arguments."""
    if function in ("sqrt", "log", "ln", "log10") or (function == "^" and not rest[0].is_Integer):
        return [] if first.is_number else [first.as_content_primitive()[1]]
    return [1 - first**2] if function in ("asin", "acos") and not first.is_number else []


def lost_radicands(radicands: Sequence[Expr], values: Sequence[Expr]) -> list[Expr]:
    """Return the radicands that no longer stand under a root or in a logarithm of the values."""
    parts = {part for value in values for part in value.atoms(sympy.Pow, sympy.log, sympy.asin, sympy.acos)}
    kept = {each for part in parts for each in _radicand("^" if part.is_Pow else type(part).__name__, *part.args)}
    return [each for each in radicands if each not in kept]


class _Undefined(Exception):
    pass


class _Open(Exception):
    """This is raised at a condition that the signs assumed so far do not settle."""

    def __init__(self, switch: Expr, parts: tuple[Signs, Signs]) -> None:
        self.switch, self.parts = switch, parts


def _defined(value: Expr) -> Expr:
    if value.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo, sympy.I) or (value.is_number and not value.is_real):
        raise _Undefined
    return value


def _power(base: Expr, exponent: Expr) -> Expr:
    """Return the power, in a form that SymPy does not try to simplify at great cost.

    To simplify 24^0.7123456789 or 2^(x + 1e9), it would raise whole numbers to powers of ten digits.
    """
    if exponent.is_number and exponent.is_real and abs(exponent) > MAX_DEGREE:
        raise Unsolvable("In one piece of the model, an exponent is too large.")
    if (
        base.is_number
        and not exponent.is_number
        and any(abs(n) > _LARGEST_IN_EXPONENT for n in exponent.atoms(sympy.Rational))
    ):
        return sympy.exp(exponent * sympy.log(base))
    return base ** (
        sympy.Float(exponent, _EXPONENT_DIGITS)
        if exponent.is_Rational and exponent.q > _HIGHEST_EXACT_ROOT
        else exponent
    )


def as_fraction(number: Expr) -> Expr:
    """Return the fraction that an exponent was typed as, though `_power` may have made it a float."""
    return sympy.Rational(number).limit_denominator(_LARGEST_DENOMINATOR) if number.is_Float else number


def _sign_of_constant(value: Expr) -> int:
    try:
        return int(sympy.sign(value.evalf(5, maxn=_CANCELLING_DIGITS, strict=True)))
    except PrecisionExhausted:  # it cancels to a thousand digits, as log(8) - 3*log(2) does
        return 0


@dataclass
class _Translator:
    """A translator converts formulas under assumed signs of the switches, and collects the radicands that it meets."""

    definitions: Mapping[str, Expression]
    values: dict[str, Expr]
    signs: Mapping[Expr, Signs]
    radicands: list[Expr] = field(default_factory=list)

    def value(self, expression: Expression) -> Expr:
        if isinstance(expression, Number):
            return sympy.Rational(expression.value)
        if isinstance(expression, Name):
            return self.named(expression.text)
        function = expression.function
        if function == "if":
            condition, value, otherwise = expression.arguments
            return self.value(value if self.truth(condition) else otherwise)
        first, *rest = (self.value(argument) for argument in expression.arguments)
        self.radicands += _radicand(function, first, *rest)
        if function == "^":
            return _power(first, *rest)
        if function in _SMOOTH:
            result = _SMOOTH[function](first, *rest)
            return _defined(result) if function.isalnum() and first.is_number else result
        if function in ("min", "max"):
            for other in rest:
                first = first if self.compare(first - other, "<=" if function == "min" else ">=") else other
            return first
        if function == "sign":
            return sympy.Integer(self.compare(first, ">") - self.compare(first, "<"))
        positive = self.compare(first, ">=")
        return (first if positive else -first) if function == "abs" else sympy.Integer(int(positive))

    def named(self, name: str) -> Expr:
        if name not in self.values:
            self.values[name] = self.value(self.definitions[name]) if name in self.definitions else sympy.pi
        return self.values[name]

    def truth(self, condition: Expression) -> bool:
        assert isinstance(condition, Call)
        if condition.function in _TRUE_FOR:
            left, right = map(self.value, condition.arguments)
            return self.compare(left - right, condition.function)
        truths = map(self.truth, condition.arguments)
        return {"and": all, "or": any}[condition.function](truths) if condition.function != "not" else not all(truths)

    def compare(self, difference: Expr, relation: str) -> bool:
        """Return whether `difference relation 0` holds, or raise `_Open` if the assumed signs do not tell.

        Multiples of one expression count as one switch.
        """
        wanted = _TRUE_FOR[relation]
        if _defined(difference).is_number:
            return _sign_of_constant(difference) in wanted
        switch = difference.as_content_primitive()[1]
        if switch.could_extract_minus_sign():
            switch, wanted = -switch, frozenset(-sign for sign in wanted)
        possible = self.signs.get(switch, ANY_SIGN)
        if possible & wanted and possible - wanted:
            raise _Open(switch, (possible & wanted, possible - wanted))
        return possible <= wanted
