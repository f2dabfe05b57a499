"""Numbers, read from their text: exact values, and printed ones that remember their last digit."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from phaseproof.study.expressions import (
    DECIMAL,
    Expression,
    Name,
    Number,
    decimal_value,
    parse_expression,
)
from phaseproof.study.limits import MAX_EXPONENT
from phaseproof.study.problems import Invalid, quoted

MAX_BITS = 20_000
_LARGEST = 10**300
_INFINITY = re.compile(r"([+-]?)(?:\.?inf|infinity|∞)", re.IGNORECASE)
_POWER_OF_TEN = re.compile(r"(?<![\w./^*])([0-9.]+) *\* *10 *(?:\^|\*\*) *(?:([+-]?[0-9]+)|\(([+-]?[0-9]+)\))")
_COMPLEX = re.compile(rf"(?:([+-]?{DECIMAL})(?=[+±-]))?([+±-]?)({DECIMAL})?\*?[iIj]")


@dataclass(frozen=True)
class Printed:
    """A published number. `unit` is the worth of its last digit, or zero where it is exact."""

    text: str
    value: Fraction
    unit: Fraction


@dataclass(frozen=True)
class PrintedComplex:
    text: str
    real: Printed
    imaginary: Printed


def constant_value(expression: Expression, known: Mapping[str, Fraction]) -> Fraction | None:
    """The rational value of an expression, or None if it has a function or an unknown name in it.

    On the way this refuses a division by zero, and powers that would exhaust exact arithmetic.
    """
    if isinstance(expression, Number):
        return expression.value
    if isinstance(expression, Name):
        return known.get(expression.text)
    function = expression.function
    if function == "if":
        return _chosen_value(expression.arguments, known)
    found = [constant_value(argument, known) for argument in expression.arguments]
    if function == "^" and found[1] is not None and abs(found[1]) > MAX_EXPONENT and found[0] != 10:
        raise Invalid("an exponent is too large", f"Keep exponents within ±{MAX_EXPONENT}.")
    values = [value for value in found if value is not None]
    if function == "*" and 0 in values:
        return Fraction(0)
    return _apply(function, values) if len(values) == len(found) else None


def _chosen_value(arguments: tuple[Expression, ...], known: Mapping[str, Fraction]) -> Fraction | None:
    """A branch that the parameters rule out may divide by zero: guarding that is what `if` is for."""
    condition, value, otherwise = arguments
    holds = constant_value(condition, known)
    if holds is not None:
        return constant_value(value if holds else otherwise, known)
    constant_value(value, known)
    constant_value(otherwise, known)
    return None


def _apply(function: str, values: list[Fraction]) -> Fraction | None:
    first, last = values[0], values[-1]
    if first == 0 and (function == "/" or (function == "^" and last < 0)):
        raise Invalid("division by zero", "Change the value that makes the denominator zero.")
    if function == "^" and last.denominator == 1:
        _check_size(_bits(first) * abs(last))
        return first**last.numerator
    if function == "*":
        _check_size(sum(map(_bits, values)))
        return math.prod(values, start=Fraction(1))
    if function == "+":
        return sum(values, Fraction(0))
    if function in ("-", "/"):
        return -first if function == "-" else 1 / first
    truth = {
        "<": first < last, "<=": first <= last, ">": first > last, ">=": first >= last,
        "and": all(values), "or": any(values), "not": not first,
    }  # fmt: skip
    return Fraction(truth[function]) if function in truth else None


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _check_size(bits: Fraction | int) -> None:
    if bits > MAX_BITS:
        raise Invalid("a number has too many digits", "Use smaller powers, or rescale the model.")


def read_number(text: str) -> Fraction:
    """`9.03`, `1e-3` or plain arithmetic such as `8/3`, exactly."""
    mend = "Give the number itself, like 0.5, 1e-3 or 8/3. A parameter that is a formula belongs under 'definitions'."
    if text.startswith("(") and text.count("(") > text.count(")") or re.fullmatch(r"\(.*,.*\)", text):
        mend = "Write a point in square brackets, like [0.6, 0.7]."
    try:
        expression = parse_expression(text)
    except Invalid as fault:
        if "out of range" in fault.cause:
            raise
        raise Invalid(f"{quoted(text)} is not a number", mend) from None
    value = constant_value(expression, {})
    if value is None:
        raise Invalid(f"{quoted(text)} is not a number", mend)
    if value and not Fraction(1, _LARGEST) <= abs(value) <= _LARGEST:
        raise Invalid(f"the number {quoted(text)} is out of range", "Keep within 1e-300 and 1e300.")
    return value


def read_bound(text: str) -> Fraction | None:
    """One end of a domain; None is infinity."""
    return None if _INFINITY.fullmatch(text) else read_number(text)


def read_printed(text: str) -> Printed:
    """A lone digit and a fraction are exact. Any other number is as precise as its last digit."""
    text = _POWER_OF_TEN.sub(r"\1e\2\3", text) if re.fullmatch(rf"[+-]?{_POWER_OF_TEN.pattern}", text) else text
    digits = text.lstrip("+-")
    if not re.fullmatch(rf"[+-]?{DECIMAL}", text) or len(digits) == 1:
        return Printed(text, read_number(text), Fraction(0))
    value = decimal_value(text)
    return Printed(text, value, Fraction(10) ** int(Decimal(text).as_tuple().exponent))


def read_printed_complex(text: str) -> list[PrintedComplex]:
    """A real or complex number. `a±bi` gives both members of the pair."""
    compact = re.sub(r"\+/?-", "±", _POWER_OF_TEN.sub(r"\1e\2\3", text).replace(" ", ""))
    match = _COMPLEX.fullmatch(compact)
    if not match:
        if re.search("[iIj±]", compact):
            raise Invalid(f"{quoted(text)} is not a number", "Write it like -0.8+1.5i or -0.8±1.5i.")
        return [PrintedComplex(text, read_printed(text), read_printed("0"))]
    real, sign, size = match.groups()
    return [
        PrintedComplex(
            f"{real or ''}{each}{size or ''}i", read_printed(real or "0"), read_printed(each + (size or "1"))
        )
        for each in (("+", "-") if sign == "±" else (sign,))
    ]
