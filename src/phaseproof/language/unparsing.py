"""This module writes a parsed expression as text again."""

from decimal import Decimal, localcontext
from fractions import Fraction

from phaseproof.language.constants import Irrational
from phaseproof.language.expressions import COMPARISONS, LAG, Call, Expression, Name, Number, time_of

ALWAYS = Call("<", (Number(Fraction(0)), Number(Fraction(1))))
_LEVELS = {"if": 0, "or": 1, "and": 2, "not": 3, **dict.fromkeys(COMPARISONS, 4), "+": 5, "-": 5, "*": 6, "^": 7}
_DECIMAL_DIGITS = 700  # a number whose decimal needs more significant digits is written as a fraction


def exact_text(value: Fraction) -> str:
    """Write a number as a decimal if that is exact, and otherwise as a fraction or as its formula."""
    if isinstance(value, Irrational):
        return as_typed(value.expression)
    with localcontext(prec=_DECIMAL_DIGITS):
        decimal = (Decimal(value.numerator) / value.denominator).normalize()
    if Fraction(decimal) != value:
        return str(value)
    return format(decimal, "f" if -7 < decimal.adjusted() < 12 else "e").replace("e+", "e")


def as_typed(expression: Expression, within: int = 0) -> str:
    if isinstance(expression, Name):
        return expression.text
    if isinstance(expression, Number):
        return exact_text(expression.value)
    function, arguments, level = expression.function, expression.arguments, _LEVELS.get(expression.function, 8)
    if expression == ALWAYS and not within:
        return "always"
    if function == LAG:
        text = f"{as_typed(arguments[0])}({as_typed(time_of(arguments[1]))})"
    elif function == "if":
        text = "{1} if {0} else {2}".format(*(as_typed(each, 1) for each in arguments))
    elif function in ("+", "*"):
        text = _chain(arguments, (" + ", " - ") if function == "+" else ("*", "/"), level)
    elif function in ("-", "not"):
        text = function.replace("not", "not ") + as_typed(arguments[0], level + 1)
    elif level == 8:
        text = f"{function}({', '.join(map(as_typed, arguments))})"
    else:
        text = (function if function == "^" else f" {function} ").join(as_typed(each, level + 1) for each in arguments)
    return text if level >= within else f"({text})"


def _chain(arguments: tuple[Expression, ...], links: tuple[str, str], level: int) -> str:
    """Write a sum or a product, whose later members may be negated or inverted."""
    text = as_typed(arguments[0], 5 if isinstance(arguments[0], Call) and arguments[0].function == "-" else level)
    for each in arguments[1:]:
        inverse = isinstance(each, Call) and each.function == links[1].strip()
        text += links[inverse] + as_typed(each.arguments[0] if isinstance(each, Call) and inverse else each, level + 1)
    return text
