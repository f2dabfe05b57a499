"""This module typesets formulas as MathML, which browsers show without a script, and as LaTeX."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from html import escape

from phaseproof.language.expressions import COMPARISONS, LAG, Call, Expression, Name, Number, time_of
from phaseproof.language.unparsing import exact_text
from phaseproof.report.symbols import GREEK, split_name

_SUM, _PRODUCT, _POWER, _ATOM = range(4)


def _is(expression: Expression, *functions: str) -> bool:
    return isinstance(expression, Call) and expression.function in functions


def _arguments(expression: Expression) -> tuple[Expression, ...]:
    return expression.arguments if isinstance(expression, Call) else ()


class Typesetter(ABC):
    """A typesetter decides the layout of a formula. A subclass writes each element in its own markup."""

    @abstractmethod
    def element(self, kind: str, *parts: str) -> str: ...

    def __call__(self, expression: Expression, within: int = _SUM) -> str:
        text, level = self._set(expression)
        return text if level >= within else self.element("brackets", text)

    def factor(self, expression: Expression) -> str:
        return self(expression, _PRODUCT)

    def name(self, name: str) -> str:
        if (plain := name.removesuffix("_star")) not in (name, ""):
            inner = self.name(plain)
            return self.element("power", self.element("group", inner), self.element("operator", "*"))
        base, subscript = split_name(name)
        letter = self.element("name", base)
        lower = self.element("number" if subscript.isdigit() else "name", subscript)
        return self.element("subscript", letter, lower) if subscript else letter

    def _set(self, expression: Expression) -> tuple[str, int]:
        if isinstance(expression, Name):
            return self.name(expression.text), _ATOM
        if isinstance(expression, Number):
            digits, _, exponent = exact_text(expression.value).partition("e")
            if not exponent:
                return self.element("number", digits), _ATOM
            power = self.element("power", self.element("number", "10"), self.element("number", exponent))
            return self._row(self.element("number", digits), self.element("operator", "×"), power), _PRODUCT
        function, arguments = expression.function, expression.arguments
        if function == "+":
            return self._row(self(arguments[0]), *(part for term in arguments[1:] for part in self._signed(term))), _SUM
        if function == "-":
            return self._row(*self._signed(expression)), _SUM
        if function in ("*", "/"):
            return self._product(arguments if function == "*" else (expression,))
        if function == "^":
            return self.element("power", self(arguments[0], _ATOM), self(arguments[1])), _POWER
        if function == LAG:
            delayed = self._row(self(arguments[0]), self.element("brackets", self(time_of(arguments[1]))))
            return delayed, _ATOM
        if function == "if":
            return self._cases(expression), _SUM
        if function in (*COMPARISONS, "and", "or"):
            link = self.element("operator" if function in COMPARISONS else "word", function)
            inner = [self.element("brackets", self(a)) if _is(a, "and", "or") else self(a) for a in arguments]
            return self._row(*(part for each in inner for part in (link, each)), skip=1), _SUM
        if function in ("sqrt", "abs"):
            return self.element(function, self(arguments[0])), _ATOM
        comma = self.element("operator", ",")
        inside = self._row(*(part for each in arguments for part in (comma, self(each))), skip=1)
        return self._row(self.element("function", function), self.element("brackets", inside)), _POWER

    def _row(self, *parts: str, skip: int = 0) -> str:
        return self.element("row", *parts[skip:])

    def _signed(self, term: Expression) -> tuple[str, str]:
        """Return a term's sign and the rest of it apart.

        In a row of their own, the sign would be spaced as a prefix.
        """
        if _is(term, "-"):
            return self.element("operator", "−"), self(_arguments(term)[0], _PRODUCT)
        return self.element("operator", "+"), self(term, _PRODUCT)

    def _product(self, factors: Sequence[Expression]) -> tuple[str, int]:
        if _is(factors[0], "-"):
            rest, _ = self._product((*_arguments(factors[0]), *factors[1:]))
            return self._row(self.element("operator", "−"), rest), _SUM
        above = [factor for factor in factors if not _is(factor, "/")] or [Number(Fraction(1))]
        below = [_arguments(factor)[0] for factor in factors if _is(factor, "/")]
        if not below:
            return self._juxtaposed(above), _PRODUCT
        top, bottom = (self(each[0]) if len(each) == 1 else self._juxtaposed(each) for each in (above, below))
        return self.element("fraction", top, bottom), _PRODUCT

    def _juxtaposed(self, factors: Sequence[Expression]) -> str:
        parts, after_word = [], False
        for factor in factors:
            first = _arguments(factor)[0] if _is(factor, "^", "*") else factor
            word = isinstance(first, Name) and len(split_name(first.text.removesuffix("_star"))[0]) > 1
            dotted, after_word = isinstance(first, Number) or word or after_word, word
            parts += [self.element("operator", "·") if dotted else self.element("gap")]
            parts += [self(factor, _PRODUCT)]
        return self._row(*parts, skip=1)

    def _cases(self, expression: Expression) -> str:
        lines = []
        while _is(expression, "if"):
            condition, value, expression = _arguments(expression)
            lines.append(self.element("case", self(value), self._row(self.element("word", "if"), self(condition))))
        return self.element("cases", *lines, self.element("case", self(expression), self.element("word", "otherwise")))


class _MathML(Typesetter):
    _LEAVES = {
        "name": "<mi>{}</mi>", "number": "<mn>{}</mn>", "operator": "<mo>{}</mo>",
        "function": "<mi>{}</mi>",
        "upright": '<mi mathvariant="normal">{}</mi>', "word": "<mtext>&nbsp;{}&nbsp;</mtext>",
    }  # fmt: skip
    _FORMS = {
        "row": "<mrow>{}</mrow>", "group": "{}", "gap": '<mspace width="0.1em"/>', "subscript": "<msub>{}</msub>",
        "power": "<msup>{}</msup>", "fraction": "<mfrac>{}</mfrac>", "sqrt": "<msqrt>{}</msqrt>",
        "brackets": "<mrow><mo>(</mo>{}<mo>)</mo></mrow>", "abs": "<mrow><mo>|</mo>{}<mo>|</mo></mrow>",
        "cases": "<mrow><mo>{{</mo><mtable>{}</mtable></mrow>",
    }  # fmt: skip

    def element(self, kind: str, *parts: str) -> str:
        if kind in self._LEAVES:
            return self._LEAVES[kind].format(escape({"<=": "≤", ">=": "≥"}.get(parts[0], parts[0]).replace("-", "−")))
        if kind == "case":
            return "<mtr><mtd>{}</mtd><mtd>{}</mtd></mtr>".format(*parts)
        return self._FORMS[kind].format("".join(parts))


class _LaTeX(Typesetter):
    _OPERATORS = {"<=": r"\le", ">=": r"\ge", "−": "-", "×": r"\times", "·": r"\cdot", "∂": r"\partial"}
    _FORMS = {
        "number": "{}", "upright": "{}",
        "gap": "", "subscript": "{}_{{{}}}", "power": "{}^{{{}}}", "fraction": r"\frac{{{}}}{{{}}}",
        "sqrt": r"\sqrt{{{}}}", "brackets": r"\left({}\right)", "abs": r"\left|{}\right|",
        "function": r"\operatorname{{{}}}", "word": r"\text{{ {} }}", "group": "{{{}}}", "case": "{} & {}",
    }  # fmt: skip

    def element(self, kind: str, *parts: str) -> str:
        if kind == "name":
            letters = " ".join(_COMMANDS.get(x, x if x.isascii() else rf"\text{{{latex_text(x)}}}") for x in parts[0])
            return letters if len(parts[0]) < 2 else rf"\,\mathit{{{letters}}}\,"
        if kind == "operator":
            return self._OPERATORS.get(parts[0], parts[0])
        if kind == "cases":
            return r"\begin{cases} " + r" \\ ".join(parts) + r" \end{cases}"
        doubled = kind in ("subscript", "power") and parts[0].endswith((",", "^{*}"))
        parts = (f"{{{parts[0]}}}", *parts[1:]) if doubled else parts
        return " ".join(filter(None, parts)) if kind == "row" else self._FORMS[kind].format(*parts)


_LIKE_LATIN = dict(zip("ΑΒΕΖΗΙΚΜΝΡΤΧ", "ABEZHIKMNPTX", strict=True))  # LaTeX has no commands for these
_COMMANDS = {letter: rf"\{name}" for name, letter in GREEK.items()} | _LIKE_LATIN | {"_": r"\_"}
_SPECIAL = {
    **{letter: f"${command}$" for letter, command in _COMMANDS.items()},
    **{character: rf"\{character}" for character in "#$%&_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},
    "\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}", "<": "$<$", ">": "$>$", "|": "$|$", "−": "$-$",
    "±": r"$\pm$", "²": "$^2$", "–": "--", "—": "---", "’": "'",
}  # fmt: skip


def latex_text(text: str) -> str:
    """Escape text from a study for LaTeX. A character that plain LaTeX lacks is written as its code point."""

    def written(character: str) -> str:
        known = " " <= character <= "~" or ("À" <= character <= "ÿ" and character not in "ÐÞðþ")
        return _SPECIAL.get(character, character if known else f"(U+{ord(character):04X})")

    return "".join(map(written, " ".join(text.split())))


mathml, latex = _MathML(), _LaTeX()
