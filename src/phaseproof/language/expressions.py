"""This module parses the expression language, a whitelist grammar, into a small tree.

Python's own parser is of no use here: it refuses `lambda` as a name, and rounds `9.03` to binary.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from phaseproof.language.problems import Invalid, quoted, suggest

ONE_ARGUMENT = (
    "exp", "log", "ln", "log10", "sqrt", "sin", "cos", "tan", "asin", "acos", "atan",
    "sinh", "cosh", "tanh", "abs", "sign", "heaviside",
)  # fmt: skip
MANY_ARGUMENTS = ("min", "max")
COMPARISONS = ("<", "<=", ">", ">=")
KEYWORDS = ("if", "else", "and", "or", "not")
SPELLINGS = {"arcsin": "asin", "arccos": "acos", "arctan": "atan", "sgn": "sign"}
LAG = "lag"  # the function that stands for x(t - tau)

MAX_NESTING = 40
MAX_LENGTH = 20_000
MAX_DECIMAL_EXPONENT = 300

NAME = r"[^\W\d]\w*"
DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_TOKEN = re.compile(rf"({DECIMAL})|({NAME})|(\*\*|[<>=!]=|\S)")


@dataclass(frozen=True)
class Number:
    value: Fraction


@dataclass(frozen=True)
class Name:
    text: str


@dataclass(frozen=True)
class Call:
    """A call applies a function or an operator to its arguments.

    `+`, `*`, `and` and `or` take any number of arguments, `-` negates one, `/` inverts one, and `if`
    takes (condition, value, otherwise). `LAG` takes a variable and its lag.
    """

    function: str
    arguments: tuple["Expression", ...]


Expression = Number | Name | Call


def parse_expression(text: str) -> Expression:
    """Parse a quantity, such as `r*x*(1 - x/k)`."""
    parser = _Parser(text)
    return parser.quantity(parser.whole())


def parse_equation(text: str) -> Expression:
    """Parse a quantity of the model itself, in which a variable may be delayed, as in `x(t - tau)`."""
    parser = _Parser(text, lags=True)
    return parser.quantity(parser.whole())


def parse_condition(text: str) -> Expression:
    """Parse something that is true or false, such as `0 < x and x < k`, or the word `always`."""
    parser = _Parser("0 < 1" if text.strip().lower() == "always" else text)
    return parser.condition(parser.whole())


def walk(expression: Expression) -> Iterator[Expression]:
    yield expression
    if isinstance(expression, Call):
        for argument in expression.arguments:
            yield from walk(argument)


def substituted(expression: Expression, values: Mapping[str, Expression]) -> Expression:
    if isinstance(expression, Call):
        return Call(expression.function, tuple(substituted(each, values) for each in expression.arguments))
    return values.get(expression.text, expression) if isinstance(expression, Name) else expression


def lags_in(expression: Expression) -> list[Call]:
    return [node for node in walk(expression) if isinstance(node, Call) and node.function == LAG]


def with_lags(
    expression: Expression, instead: Callable[[Call], Expression] = lambda lag: lag.arguments[0]
) -> Expression:
    """Return the expression with each delayed variable replaced, by default by its present value."""
    if not isinstance(expression, Call):
        return expression
    if expression.function == LAG:
        return instead(expression)
    return Call(expression.function, tuple(with_lags(each, instead) for each in expression.arguments))


def delayed_by(name: str, moment: Expression, time: str) -> Call | None:
    """Return a variable at a moment such as `t - tau`, or None if that is not the time less a constant."""
    first, *terms = moment.arguments if isinstance(moment, Call) and moment.function == "+" else (moment,)
    if first != Name(time) or not terms or any(time in names_in(each) or lags_in(each) for each in terms):
        return None
    lags = tuple(map(_negated, terms))
    return Call(LAG, (Name(name), Call("+", lags) if lags[1:] else lags[0]))


def time_of(lag: Expression) -> Expression:
    """Return `t - lag`, as it was typed."""
    terms = lag.arguments if isinstance(lag, Call) and lag.function == "+" else (lag,)
    return Call("+", (Name("t"), *map(_negated, terms)))


def _negated(term: Expression) -> Expression:
    return term.arguments[0] if isinstance(term, Call) and term.function == "-" else Call("-", (term,))


def conjuncts(condition: Expression) -> list[Expression]:
    """Return the parts of a condition that `and` joins."""
    if isinstance(condition, Call) and condition.function == "and":
        return [part for each in condition.arguments for part in conjuncts(each)]
    return [condition]


def names_in(expression: Expression) -> list[str]:
    return list(dict.fromkeys(node.text for node in walk(expression) if isinstance(node, Name)))


def names_within(formulas: Iterable[Expression], definitions: Mapping[str, Expression]) -> set[str]:
    """Return the names that the formulas use, directly or through definitions."""
    pending, used = list(formulas), set[str]()
    while pending:
        fresh = set(names_in(pending.pop())) - used
        used |= fresh
        pending += [definitions[name] for name in fresh if name in definitions]
    return used


def decimal_value(text: str) -> Fraction:
    """Return the exact value of a decimal literal."""
    digits, _, exponent = text.lower().partition("e")
    too_long = max(len(digits), len(exponent)) > MAX_DECIMAL_EXPONENT
    if too_long or abs(int(exponent or 0)) > MAX_DECIMAL_EXPONENT:
        raise Invalid(
            f"the number {quoted(text)} is out of range",
            f"Keep to {MAX_DECIMAL_EXPONENT} digits, and exponents within ±{MAX_DECIMAL_EXPONENT}.",
        )
    return Fraction(text)


def is_condition(expression: Expression) -> bool:
    return isinstance(expression, Call) and expression.function in (*COMPARISONS, "and", "or", "not")


class _Parser:
    """The parser works by recursive descent, with one method per level of precedence, loosest first."""

    def __init__(self, text: str, lags: bool = False) -> None:
        if len(text) > MAX_LENGTH:
            raise Invalid(f"the expression is longer than {MAX_LENGTH} characters", "Split it into definitions.")
        self.text, self.lags = text, lags
        self.tokens = list(_TOKEN.finditer(text))
        self.position = 0
        self.depth = 0

    def whole(self) -> Expression:
        expression = self.choice()
        if self.next:
            raise self.unexpected()
        return expression

    def choice(self) -> Expression:
        value = self.joined("or")
        if not self.accept("if"):
            return value
        condition = self.condition(self.joined("or"))
        if not self.accept("else"):
            raise self.fault("'if' has no 'else'", "Write A if CONDITION else B.")
        self.descend()
        otherwise = self.choice()
        self.depth -= 1
        return Call("if", (condition, self.quantity(value), self.quantity(otherwise)))

    def joined(self, word: str) -> Expression:
        parts: list[Expression] = []
        while not parts or self.accept(word):
            parts.append(self.joined("and") if word == "or" else self.comparison())
        return parts[0] if len(parts) == 1 else Call(word, tuple(map(self.condition, parts)))

    def comparison(self) -> Expression:
        negated = self.accept("not")
        left = self.sum()
        links = []
        while operator := self.accept(*COMPARISONS):
            right = self.sum()
            links.append(Call(operator, (self.quantity(left), self.quantity(right))))
            left = right
        result = left if not links else links[0] if len(links) == 1 else Call("and", tuple(links))
        return Call("not", (self.condition(result),)) if negated else result

    def sum(self) -> Expression:
        terms = [self.product()]
        while operator := self.accept("+", "-"):
            term = self.quantity(self.product())
            terms.append(term if operator == "+" else Call("-", (term,)))
        return terms[0] if len(terms) == 1 else Call("+", tuple(map(self.quantity, terms)))

    def product(self) -> Expression:
        factors = [self.signed()]
        while operator := self.accept("*", "/"):
            factor = self.quantity(self.signed())
            factors.append(factor if operator == "*" else Call("/", (factor,)))
        return factors[0] if len(factors) == 1 else Call("*", tuple(map(self.quantity, factors)))

    def signed(self) -> Expression:
        self.descend()
        if sign := self.accept("+", "-"):
            value = self.quantity(self.signed())
            value = Call("-", (value,)) if sign == "-" else value
        else:
            value = self.atom()
            if self.accept("**", "^"):
                value = Call("^", (self.quantity(value), self.quantity(self.signed())))
        self.depth -= 1
        return value

    def atom(self) -> Expression:
        if self.accept("("):
            inner = self.choice()
            self.close()
            return inner
        if not self.next:
            raise self.fault("the expression ends too early", "Add the missing number or name.")
        number, name, _ = self.tokens[self.position].groups()
        if not number and (not name or name in KEYWORDS):
            raise self.unexpected()
        self.position += 1
        if number:
            return Number(decimal_value(number))
        return self.call(name) if self.accept("(") else Name(name)

    def call(self, function: str) -> Expression:
        known = ONE_ARGUMENT + MANY_ARGUMENTS
        function = SPELLINGS.get(function.lower(), function.lower() if function.lower() in known else function)
        if function not in known:
            rest = self.text[self.tokens[self.position - 1].start() :].replace(" ", "")
            if self.lags and re.match(r"\(t[-+]", rest):
                return self.delayed(function)
            if rest.startswith("(t)"):
                mend = f"For a variable, write {function}, without (t). Nothing else may depend on time."
                raise self.fault(f"'{function}(t)' is written as a function of time", mend)
            if re.match(r"\(t[-+]", rest):
                mend = (
                    "Only the model's equations and definitions may have lags. If t is a "
                    f"parameter, write {function}*(...)."
                )
                raise self.fault(f"'{function}' is taken at another time", mend)
            if re.match(r"\([^()]*,", rest) and len(function) < 3:
                mend = f"Write its formula under 'definitions', and use {function} without arguments."
                raise self.fault(f"unknown function '{function}'", mend)
            guess = suggest(function, known)
            guess = guess if len(function) > 2 else ""
            raise self.fault(f"unknown function '{function}'", f"To multiply, write {function}*(...). {guess}".strip())
        arguments = [self.quantity(self.choice())]
        while self.accept(","):
            arguments.append(self.quantity(self.choice()))
        self.close()
        if (len(arguments) == 1) != (function in ONE_ARGUMENT):
            wanted = "one argument" if function in ONE_ARGUMENT else "two or more arguments"
            raise self.fault(f"'{function}' got {len(arguments)} argument(s)", f"Give it {wanted}.")
        return Call(function, tuple(arguments))

    def delayed(self, name: str) -> Expression:
        time = self.sum()
        self.close()
        if (found := delayed_by(name, time, "t")) is None:
            raise self.fault(f"the lag of '{name}' is not constant", f"Write it like {name}(t - tau).")
        return found

    def quantity(self, expression: Expression) -> Expression:
        if is_condition(expression):
            raise self.fault("a comparison stands for a number", "Write 1 if CONDITION else 0.")
        return expression

    def condition(self, expression: Expression) -> Expression:
        if not is_condition(expression):
            raise self.fault("a number stands for a condition", "Compare with <, <=, > or >=.")
        return expression

    @property
    def next(self) -> str:
        return self.tokens[self.position].group() if self.position < len(self.tokens) else ""

    def accept(self, *options: str) -> str:
        token = self.next
        if token not in options:
            return ""
        self.position += 1
        return token

    def close(self) -> None:
        if not self.next:
            raise self.fault("a bracket is never closed", "Add the missing ')'.")
        if not self.accept(")"):
            raise self.unexpected()

    def descend(self) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise self.fault(f"nesting is deeper than {MAX_NESTING}", "Split it into definitions.")

    def unexpected(self) -> Invalid:
        token = self.tokens[self.position]
        text = token.group()
        if text not in KEYWORDS and (token.group(1) or token.group(2) or text == "("):
            before = self.tokens[self.position - 1].group()
            mend = f"An operator is missing. To multiply, write {before}*{text}."
        elif text == ")":
            mend = "Check that each ')' has its '(' and follows a number or name."
        elif text in ("=", "==", "!="):
            mend = "Give only the right-hand side, and compare with <, <=, > or >=."
        elif not text.isascii():
            mend = f"This is U+{ord(text[0]):04X}. Type it with + - * / ^ or a function, such as sqrt(x)."
        elif text in "[]{}":
            mend = "Use round brackets."
        else:
            mend = "Expressions have numbers, names, + - * / ^, round brackets and functions."
        return self.fault(f"unexpected {text!r} at character {token.start() + 1}", mend)

    def fault(self, cause: str, mend: str) -> Invalid:
        return Invalid(f"{cause} in {quoted(self.text)}", mend)
