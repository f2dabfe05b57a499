"""This module parses a LaTeX formula into an expression. What could be read in two ways is refused."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from phaseproof.language.expressions import (
    MANY_ARGUMENTS,
    MAX_NESTING,
    ONE_ARGUMENT,
    SPELLINGS,
    Call,
    Expression,
    Name,
    Number,
    decimal_value,
    delayed_by,
    names_in,
)
from phaseproof.language.problems import Invalid
from phaseproof.language.typography import with_points
from phaseproof.language.unparsing import as_typed
from phaseproof.latex.mathematics import CASES, COMPARISONS, END_OF_CASES, TEXTS, split_at, without_layout
from phaseproof.latex.names import UPRIGHT, begins_name, check_one_digit, take_name
from phaseproof.latex.tokens import Cursor, Token, Tokens, Unclear, text_of

_BRACKETS = {"(": ")", "[": "]", r"\{": r"\}", "{": "}"}
_TIMES = (r"\cdot", r"\times", "*")
_FUNCTIONS = {name: name for name in (*ONE_ARGUMENT, *MANY_ARGUMENTS)} | SPELLINGS
_OUT_OF_SCOPE = {
    **dict.fromkeys((r"\partial", r"\nabla"), "derivatives in space"),
    **dict.fromkeys((r"\int", r"\iint"), "integrals"),
    **dict.fromkeys((r"\sum", r"\prod", r"\dots", r"\cdots", r"\ldots"), "sums over an index"),
    **dict.fromkeys((r"\dot", r"\ddot"), "derivatives on the right side"),
}
_BARE_FUNCTION = re.compile("ln|log|exp|sin|cos|tanh?|max|min")
ONE = Number(Fraction(1))
_BY_HAND = "Import the equations without it. Constant diffusion can then be added under 'diffusion'."


class UndefinedFunction(Unclear):
    """A name before a bracket has no formula and no value."""


@dataclass
class Context:
    """A context holds what is known of a system's names, and collects how they are used."""

    variables: Collection[str] = ()
    time: str = ""
    valued: Collection[str] = ()  # the names that the paper gives a value
    defined: Collection[str] = ()  # those that it gives a formula
    # For a name that the paper defines with arguments, what returns its value at given ones.
    functions: Mapping[str, Callable[[list[Expression]], Expression]] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)  # where each name first stands
    uses: Counter[str] = field(default_factory=Counter)
    raised: list[tuple[int, str, str]] = field(default_factory=list)  # each parameter with a letter or 0 above it
    exponentials: list[int] = field(default_factory=list)  # the lines of each power of an italic e


def formula_of(tokens: Tokens, context: Context, line: int = 0, depth: int = 0) -> Expression:
    parser = _Parser(Cursor(tokens, line), context, depth)
    if depth > MAX_NESTING:
        raise Unclear(parser.cursor.line, f"nesting is deeper than {MAX_NESTING}", "Name some of its parts.")
    found = parser.sum()
    if parser.cursor:
        raise parser.unexpected()
    return found


def product_of(*factors: Expression) -> Expression:
    flat = [part for each in factors for part in (each.arguments if _is(each, "*") else (each,))]  # type: ignore[union-attr]
    flat = flat[:1] + [each for each in flat[1:] if each != ONE]
    flat = flat[1:] if flat[0] == ONE and flat[1:] and not _is(flat[1], "/") else flat
    return flat[0] if len(flat) == 1 else Call("*", tuple(flat))


def _is(expression: Expression, function: str) -> bool:
    return isinstance(expression, Call) and expression.function == function


class _Parser:
    def __init__(self, cursor: Cursor, context: Context, depth: int) -> None:
        self.cursor, self.context, self.depth = cursor, context, depth

    def inner(self, tokens: Tokens) -> Expression:
        return formula_of(tokens, self.context, self.cursor.line, self.depth + 1)

    def unclear(self, cause: str, mend: str) -> Unclear:
        return Unclear(self.cursor.line, cause, mend)

    def unexpected(self) -> Unclear:
        text = self.cursor.take().text
        if text in _OUT_OF_SCOPE:
            return self.unclear(
                f"{_OUT_OF_SCOPE[text]} are not supported, as in {text}", "Write the model without them."
            )
        return self.unclear(
            f"{text} has no meaning here", "Write the formula without it, or define it by \\newcommand."
        )

    def sum(self) -> Expression:
        terms: list[Expression] = []
        while (sign := self.cursor.accept("+", "-")) or not terms:
            terms.append(Call("-", (self.product(),)) if sign == "-" else self.product())
        return terms[0] if len(terms) == 1 else Call("+", tuple(terms))

    def begins_factor(self) -> bool:
        text = self.cursor.peek()
        starts = (*_BRACKETS, "|", r"\frac", r"\sqrt", r"\underbrace", r"\overbrace", CASES)
        return text.isdecimal() or text in starts or begins_name(text) or text[1:] in _FUNCTIONS

    def product(self) -> Expression:
        factors = [self.power()]
        while (operator := self.cursor.accept("/", *_TIMES)) or self.begins_factor():
            negated = operator and self.cursor.accept("-")
            factor = Call("-", (self.power(),)) if negated else self.power()
            if operator == "/" and self.begins_factor():
                raise self.unclear(
                    "it is not clear how far the denominator after / reaches", "Write \\frac, or add brackets."
                )
            factors.append(Call("/", (factor,)) if operator == "/" else factor)
        return product_of(*factors)

    def power(self) -> Expression:
        base = self.atom()
        if self.cursor.peek() != "^":
            return base
        power = self.exponent()
        if isinstance(base, Name) and (isinstance(power, Name) or power == Number(Fraction(0))):
            self.context.raised.append((self.cursor.line, base.text, as_typed(power)))
        return Call("^", (base, power))

    def exponent(self) -> Expression:
        self.cursor.take()
        check_one_digit(self.cursor, "^")
        tokens = self.cursor.argument()
        if text_of(tokens) == r"\frac":
            self.cursor.push(tokens)
            return self.atom()
        if len(tokens) == 3 and tokens[0].text + tokens[2].text == "()":
            raise self.unclear(
                f"^{{{text_of(tokens)}}} may be a power or a label", "Drop the brackets, or use a subscript."
            )
        return self.inner(tokens)

    def atom(self) -> Expression:
        cursor, text = self.cursor, self.cursor.peek()
        if text.isdecimal() or (text == "." and cursor.peek(1).isdecimal()):
            return self.number()
        if text in _BRACKETS:
            return self.inner(self.bracketed())
        if cursor.accept("|"):
            return Call("abs", (self.inner(cursor.until("|", "|")),))
        if cursor.accept(r"\frac"):
            above, below = self.inner(cursor.argument()), self.inner(cursor.argument())
            return product_of(above, Call("/", (below,)))
        if cursor.accept(r"\sqrt"):
            degree, radicand = cursor.option(), self.inner(cursor.argument())
            root = degree and product_of(ONE, Call("/", (self.inner(degree),)))
            return Call("^", (radicand, root)) if root else Call("sqrt", (radicand,))
        if cursor.accept(r"\underbrace", r"\overbrace"):
            braced = self.inner(cursor.argument())
            if cursor.accept("_", "^") and text_of(cursor.argument()) in TEXTS:
                cursor.argument()
            return braced
        if cursor.accept(CASES):
            return self.pieces(cursor.until(CASES, END_OF_CASES))
        if text[1:] in _FUNCTIONS:
            return self.function(cursor.take().text[1:])
        if begins_name(text):
            return self.named()
        raise self.unexpected()

    def bracketed(self) -> list[Token]:
        opening = self.cursor.take().text
        return self.cursor.until(opening, _BRACKETS[opening])

    def number(self) -> Expression:
        cursor, digits = self.cursor, ""
        while cursor.peek().isdecimal() or cursor.peek() == "." or cursor.ahead(3) == "{,}":
            digits += text_of(cursor.argument())
        try:
            return Number(decimal_value(with_points(digits)))
        except Invalid as fault:
            raise self.unclear(fault.cause, fault.mend) from None
        except ValueError:
            raise self.unclear(f"{digits} is not a number", "Write a product with \\cdot.") from None

    def function(self, name: str) -> Expression:
        cursor, name = self.cursor, _FUNCTIONS[name]
        base = self.inner(cursor.argument()) if name == "log" and cursor.accept("_") else None
        power = self.exponent() if cursor.peek() == "^" else None
        if _is(power or ONE, "-"):
            raise self.unclear(
                f"a negative power of \\{name} may be its inverse", "Write the inverse's name, or a fraction."
            )
        if cursor.peek() in _BRACKETS:
            arguments = list(map(self.inner, split_at(self.bracketed(), ",")))
        else:
            arguments = [self.power()]
            if self.begins_factor() or cursor.peek() == "/":
                raise self.unclear(f"it is not clear how far the argument of \\{name} reaches", "Put it in brackets.")
        if (len(arguments) == 1) != (name in ONE_ARGUMENT):
            raise self.unclear(f"\\{name} has {len(arguments)} argument(s)", "Correct that.")
        value: Expression = Call(name, tuple(arguments))
        value = product_of(value, Call("/", (Call("log", (base,)),))) if base else value
        return Call("^", (value, power)) if power else value

    def take_name(self) -> str:
        """Take a name. Italic letters in a row are a product, unless they spell one of the system's variables."""
        ahead = self.cursor.ahead(max(map(len, self.context.variables), default=0))
        spelled = [name for name in self.context.variables if name.isalpha() and name[1:] and ahead.startswith(name)]
        if not spelled:
            return take_name(self.cursor)
        name = max(spelled, key=len)
        if all(letter in self.context.variables for letter in name):
            raise self.unclear(
                f"{name} may be a variable or a product of others", "Give that variable a name of one letter."
            )
        return "".join(self.cursor.take().text for _ in name)

    def named(self) -> Expression:
        cursor, context, upright = self.cursor, self.context, self.cursor.peek() in UPRIGHT
        if not upright and (word := _BARE_FUNCTION.match(cursor.ahead(4))):
            raise self.unclear(
                f"{word[0]} may be a function or a product of letters", f"Write \\{word[0]}, or add \\cdot."
            )
        name = self.take_name()
        context.uses[name] += 1
        if upright and name in _FUNCTIONS:
            return self.function(name)
        if name == "e" and name not in context.variables and cursor.peek() == "^":
            power = self.exponent()
            if upright or not (isinstance(power, Number) and name in context.valued):
                context.exponentials += [cursor.line] * (not upright)
                return Call("exp", (power,))
            context.lines.setdefault(name, cursor.line)
            return Call("^", (Name(name), power))
        if cursor.accept("'"):
            if name in (*context.variables, *context.functions):
                raise self.unclear(f"derivatives on the right side are not supported, as in {name}'", "Substitute it.")
            name += "_prime"
        if name == "Delta" and cursor.peek() in (*context.variables, "{") and name not in context.valued:
            mend = f"{_BY_HAND} For a product, write \\Delta \\cdot."
            raise self.unclear("\\Delta before a variable may be a derivative in space, or a parameter", mend)
        if name == context.time:
            raise self.unclear(
                f"the equations depend on the time {name}, which is not supported", "Make them autonomous."
            )
        power = self.exponent() if cursor.peek() == "^" and name in (*context.variables, *context.defined) else None  # type: ignore[assignment]
        value = self.applied(name) if cursor.peek() == "(" else Name(name)
        if value == Name(name):
            context.lines.setdefault(name, cursor.line)
        return Call("^", (value, power)) if power else value

    def applied(self, name: str) -> Expression:
        """Read a name before a bracket. If the two are a product, the bracket is left for the next factor."""
        cursor, context = self.cursor, self.context
        opening, inside = Token("(", cursor.line), self.bracketed()
        arguments = split_at(inside, ",")
        timeless = Context(context.variables, "", context.valued, [*context.defined], context.functions)
        if any(context.time in _bare_names(each) for each in arguments):
            if len(arguments) == 1 and formula_of(inside, timeless) == Name(context.time):
                if name in (*context.variables, *context.defined):
                    return Name(name)
                cause = f"{name}({context.time}) depends on time, and has no equation"
                raise self.unclear(
                    cause, f"Explicit time and controls are not supported. If it is constant, write {name}."
                )
            if name in context.variables:
                if not arguments[1:] and (found := delayed_by(name, formula_of(inside, timeless), context.time)):
                    context.lines |= {
                        each: line for each, line in timeless.lines.items() if each != context.time
                    } | context.lines
                    return found
                what = "lags that are not constant" if len(arguments) == 1 else "variables that depend on place or age"
                raise self.unclear(f"{what} are not imported, as in {name}({text_of(inside)})", _BY_HAND)
        if name in context.variables and re.fullmatch(r"[0-9.]+[a-z]?|t_\{?0\}?", text_of(inside)):
            cause = f"{name}({text_of(inside)}) may be an initial value, the equation's number or a product"
            raise self.unclear(cause, r"Part it from the equation by \quad, or write \cdot.")
        if name in context.functions and name not in context.variables:
            return context.functions[name](list(map(self.inner, arguments)))
        if name not in (*context.variables, *context.valued, *context.defined) or arguments[1:]:
            first = self.inner(arguments[0])
            if arguments[1:] or (not _is(first, "+") and set(names_in(first)) & set(context.variables)):
                cause = f"{name}({text_of(inside)[:40]}) may be a function that has no formula here, or a product"
                raise UndefinedFunction(
                    cursor.line, cause, f"Define {name}(...) after the system, or write {name} \\cdot (...)."
                )
        cursor.push([opening, *inside, Token(")", cursor.line)])
        return Name(name)

    def pieces(self, tokens: Tokens) -> Expression:
        """Read the rows of a formula in pieces. The last row applies wherever no earlier one does."""
        rows = [split_at(row, "&") for row in split_at(tokens, "\\\\") if row]
        values = [self.inner(_without_words(row[0])) for row in rows]
        found = values[-1]
        for row, value in zip(rows[-2::-1], values[-2::-1], strict=True):
            found = Call("if", (self.condition(_without_words([x for cell in row[1:] for x in cell])), value, found))
        return found

    def condition(self, tokens: Tokens) -> Expression:
        sides = list(map(self.inner, split_at(tokens, *COMPARISONS)))
        signs = [COMPARISONS[each.text] for each in tokens if each.text in COMPARISONS]
        if not signs or len(signs) != len(sides) - 1:
            raise self.unclear("a piece has no plain condition", "Write one such as x < K after the &.")
        links = [Call(sign, pair) for sign, pair in zip(signs, zip(sides, sides[1:], strict=False), strict=True)]
        return links[0] if len(links) == 1 else Call("and", tuple(links))


def _bare_names(tokens: Tokens) -> set[str]:
    """Return the names that stand in a formula outside all its round brackets."""
    cursor, found = Cursor(tokens), set[str]()
    while cursor:
        if begins_name(cursor.peek()):
            found.add(take_name(cursor))
        elif cursor.take().text == "(":
            cursor.until("(", ")")
    return found


def _without_words(tokens: Tokens) -> list[Token]:
    """Return a cell of a formula in pieces without its punctuation, and without a word such as "if"."""
    cursor, found = Cursor(tokens), list[Token]()
    while cursor:
        if not (cursor.peek() in TEXTS and not (found and found[-1].text == "_")):
            found.append(cursor.take())
            continue
        cursor.take()
        prose, *inside = split_at(cursor.argument(), "$")
        if (
            text_of(prose).strip(" ,.").lower() not in ("", "if", "for", "when", "otherwise", "else")
            or text_of(inside[-1] if inside else ()).strip(" ,.")
            or inside[2:]
        ):
            raise Unclear(cursor.line, f"the words '{text_of(prose)[:40]}' cannot be read", "Give one plain condition.")
        found += without_layout(inside[0]) if inside else []
    found = [each for each in found if each.text not in (r"\quad", r"\qquad")]
    while found and found[-1].text in ",.;":
        found.pop()
    return found
