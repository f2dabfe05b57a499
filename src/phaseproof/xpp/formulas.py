"""This module translates XPPAUT's formulas into our expressions, with the file's own functions written out.

Its precedence is not the usual one. Comparisons bind as tightly as ^, and all of these from the left. & binds as *
does, and | as + does. A comparison is the number 1 or 0. `not` is no function, but binds as a minus sign does.
"""

import re
from collections.abc import Mapping
from fractions import Fraction

from phaseproof.language.expressions import (
    COMPARISONS,
    DECIMAL,
    LAG,
    MANY_ARGUMENTS,
    MAX_NESTING,
    ONE_ARGUMENT,
    Call,
    Expression,
    Name,
    Number,
    decimal_value,
    is_condition,
    names_in,
)
from phaseproof.language.limits import MAX_LEVELS, MAX_TERMS
from phaseproof.language.problems import Invalid, quoted, suggest
from phaseproof.xpp.statements import WORD, Formula, Statements, unsupported

_TOKEN = re.compile(rf"{DECIMAL}|{WORD}|\*\*|[<>=!]=|\S")
_RELATIONS = (*COMPARISONS, "==", "!=")
_LEVELS = (("+", "-", "|"), ("*", "/", "&"), ("^", "**", *_RELATIONS))
_ZERO, _ONE = Number(Fraction(0)), Number(Fraction(1))
_REFUSED = {
    **dict.fromkeys(("ran", "normal", "poisson"), "noise"),
    **dict.fromkeys(("shift", "ishift", "del_shft", "sum"), "arrays"),
}
_LACKING = ("mod", "flr", "ceil", "atan2", "erf", "erfc", "besselj", "bessely", "besseli", "lgamma")
_LEVELS_FACTOR = 2  # times MAX_LEVELS is how deep a formula may nest with its functions written out
_USES_FACTOR = 5  # times MAX_TERMS is how many uses of names a file may expand to


class Translator:
    """A translator parses formulas, and notes the names used and where XPPAUT's reading may not be the author's."""

    def __init__(self, statements: Statements, names: Mapping[str, str]) -> None:
        self.statements, self.names = statements, names
        self.used: list[str] = []
        self.cautions: dict[str, None] = {}
        self.delayed: dict[str, None] = {}
        self.calling: list[str] = []
        self.depth = 0

    def __call__(self, formula: Formula, arguments: Mapping[str, "_Term"] | None = None) -> "_Term":
        with self.statements.at(formula.line):
            return _Parser(self, formula, arguments or {}).whole()


class _Term:
    """A term is an expression with its size, since arguments are shared, and writing them out could take for ever."""

    def __init__(self, expression: Expression, *parts: "_Term") -> None:
        self.expression = expression
        self.size: int = 1 + sum(part.size for part in parts)
        self.levels: int = 1 + max((part.levels for part in parts), default=0)
        if self.size > MAX_TERMS or self.levels > _LEVELS_FACTOR * MAX_LEVELS:
            raise Invalid("with its functions written out, this formula is too large", "Simplify the model.")

    @property
    def number(self) -> "_Term":
        return _call("if", self, _Term(_ONE), _Term(_ZERO)) if is_condition(self.expression) else self

    @property
    def truth(self) -> "_Term":
        return self if is_condition(self.expression) else _applied("!=", self, _Term(_ZERO))


def _call(function: str, *parts: _Term) -> _Term:
    first = parts[0].expression
    if function in ("+", "*") and isinstance(first, Call) and first.function == function:
        term = _Term(Call(function, (*first.arguments, parts[1].expression)), *parts)
        term.levels = max(parts[0].levels, parts[1].levels + 1)
        return term
    return _Term(Call(function, tuple(part.expression for part in parts)), *parts)


def _applied(operator: str, left: _Term, right: _Term) -> _Term:
    if operator in ("&", "|"):
        return _call("and" if operator == "&" else "or", left.truth, right.truth)
    left, right = left.number, right.number
    if operator in ("==", "!="):
        joint, *sides = ("and", "<=", ">=") if operator == "==" else ("or", "<", ">")
        return _call(joint, *(_call(side, left, right) for side in sides))
    if operator in ("-", "/"):
        return _call("+" if operator == "-" else "*", left, _call(operator, right))
    return _call(operator.replace("**", "^"), left, right)


class _Parser:
    def __init__(self, translator: Translator, formula: Formula, arguments: Mapping[str, _Term]) -> None:
        self.translator, self.formula, self.arguments = translator, formula, arguments
        self.tokens = [*_TOKEN.findall(formula.text.lower()), ""]
        self.position = 0

    def whole(self) -> _Term:
        term = self.bracketed()
        self.expect("")
        return term.number

    def bracketed(self) -> _Term:
        self.translator.depth += 1
        if self.translator.depth > MAX_NESTING:
            raise self.fault(f"nesting is deeper than {MAX_NESTING}", "Name some parts as fixed quantities.")
        operators: list[str] = []
        term = self.level(0, operators)
        self.translator.depth -= 1
        compares, powers = set(operators) & set(_RELATIONS), sum(each == "^^" for each in operators)
        if powers or (compares and set(operators) - {*_RELATIONS, "&", "|"}):
            self.caution("a^b^c as (a^b)^c" if powers else "a + b > c as a + (b > c)")
        return term

    def caution(self, how: str) -> None:
        self.translator.cautions[f"Line {self.formula.line}: XPPAUT reads {how}, and so does this study."] = None

    def level(self, level: int, operators: list[str]) -> _Term:
        if level == len(_LEVELS):
            return self.atom()
        denied = level == 1 and self.accept("not")
        negated = level == 1 and self.signs()
        earlier = len(operators)
        term, before = self.level(level + 1, operators), ""
        if denied and operators[earlier:]:
            self.caution("not(a) > b as not(a > b)")
        term = _call("-", term.number) if negated else term
        term = _call("not", term.truth) if denied else term
        operators += ["-"] * negated
        while operator := self.accept(*_LEVELS[level]):
            operators += [operator, *["^^"] * ({operator, before} <= {"^", "**"})]
            negated = level > 0 and self.signs()
            other = self.level(level + 1, operators)
            term, before = _applied(operator, term, _call("-", other.number) if negated else other), operator
        return term

    def signs(self) -> bool:
        negated = False
        while sign := self.accept("+", "-"):
            negated ^= sign == "-"
        return negated

    def atom(self) -> _Term:
        token = self.tokens[self.position]
        if token == "(":
            return self.arguments_of("a bracket", 1)[0]
        if token == "not":  # XPPAUT would apply the operator before it too early, to the wrong operands
            cause = f"XPPAUT miscomputes 'not' after {self.tokens[self.position - 1]!r}"
            raise self.fault(cause, "Put it in brackets, as in a*(not(b)).")
        if not re.fullmatch(f"{DECIMAL}|{WORD}", token):
            raise self.fault(f"unexpected {token!r}" if token else "the formula ends too early", "Check the formula.")
        self.position += 1
        if re.fullmatch(DECIMAL, token):
            return _Term(Number(decimal_value(token)))
        return self.call(token) if self.tokens[self.position] == "(" else self.named(token)

    def named(self, name: str) -> _Term:
        if name in self.arguments:
            return self.arguments[name]
        if name == "t":
            raise unsupported("explicit time", "t")
        if name != "pi" and name not in self.translator.names:
            raise self.fault(f"unknown name '{name}'", suggest(name, self.translator.names, "Declare it with 'par'."))
        self.translator.used.append(name)
        return _Term(Name(self.translator.names.get(name, name)))

    def call(self, name: str) -> _Term:
        translator, builtin = self.translator, name.replace("heav", "heaviside")
        if function := translator.statements.functions.get(name):
            given = self.arguments_of(name, len(function.arguments))
            if name in translator.calling or len(translator.used) > _USES_FACTOR * MAX_TERMS:
                cause = "calls itself" if name in translator.calling else "is called too often"
                raise self.fault(f"the function '{name}' {cause}", "Simplify the model.")
            translator.calling.append(name)
            translator.used.append(name)
            term = translator(function, {a: v.number for a, v in zip(function.arguments, given, strict=True)})
            translator.calling.pop()
            return term
        if name in _REFUSED:
            raise unsupported(_REFUSED[name], name)
        if name == "delay":
            variable, lag = self.arguments_of(name, 2)
            keys = [
                key for key in translator.statements.equations if Name(translator.names[key]) == variable.expression
            ]
            if not keys:
                raise self.fault("only a variable can be delayed", "Write it like delay(x, tau).")
            if set(names_in(lag.expression)) & {translator.names[key] for key in translator.statements.equations}:
                raise unsupported("a lag that depends on the variables")
            translator.delayed[keys[0]] = None
            return _call(LAG, variable, lag.number)
        if name == "if":
            (condition,), (value,), (otherwise,) = (self.arguments_of(name, 1, after) for after in ("", "then", "else"))
            return _call("if", condition.truth, value.number, otherwise.number)
        if builtin in (*ONE_ARGUMENT, *MANY_ARGUMENTS):
            return _call(builtin, *(each.number for each in self.arguments_of(name, 1 + (name in MANY_ARGUMENTS))))
        if name in _LACKING:
            raise Invalid(f"phaseproof has no function '{name}'", "Write it with others, if that is possible.")
        raise self.fault(f"unknown function '{name}'", f"Define it, or to multiply, write {name}*(...).")

    def arguments_of(self, what: str, count: int, after: str = "") -> list[_Term]:
        if after:
            self.expect(after)
        self.expect("(")
        found = [self.bracketed()]
        while self.accept(","):
            found.append(self.bracketed())
        self.expect(")")
        if len(found) != count:
            raise self.fault(f"{what} got {len(found)} argument(s)", f"Give it {count}.")
        return found

    def accept(self, *options: str) -> str:
        token = self.tokens[self.position]
        self.position += token in options
        return token if token in options else ""

    def expect(self, wanted: str) -> None:
        if (token := self.tokens[self.position]) != wanted:
            cause = f"unexpected {token!r}" if token else "the formula ends too early"
            raise self.fault(cause, f"Expected {repr(wanted) if wanted else 'an operator'} here.")
        self.position += bool(wanted)

    def fault(self, cause: str, mend: str) -> Invalid:
        return Invalid(f"{cause} in {quoted(self.formula.text.strip())}", mend)
