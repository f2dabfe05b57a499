"""This module reads one symbol, with its accent and its subscript, as a name that a study can use."""

import re

from phaseproof.language.typography import GREEK
from phaseproof.latex.mathematics import TEXTS
from phaseproof.latex.tokens import Cursor, Tokens, Unclear, text_of

VARIANT_LETTERS = {f"var{name}": name for name in ("epsilon", "theta", "phi", "rho", "sigma", "pi", "kappa")}
_LETTERS = {rf"\{name}": name for name in (*GREEK.values(), *VARIANT_LETTERS, "ell")}
UPRIGHT = (*TEXTS, r"\mathrm", r"\mathit", r"\mathsf", r"\operatorname")
_RAISED_WORDS = tuple(f"^{{{word}" for word in (r"\max}", r"\min}", r"\text"))  # these are labels, and no powers
_ACCENTS = {
    r"\bar": "bar", r"\overline": "bar", r"\hat": "hat", r"\widehat": "hat", r"\tilde": "tilde", r"\widetilde": "tilde",
    r"\mathcal": "cal", r"\mathscr": "cal", r"\mathbf": "bold", r"\boldsymbol": "bold", r"\bm": "bold",
}  # fmt: skip


def begins_name(text: str) -> bool:
    return text.isalpha() or text in _LETTERS or text in _ACCENTS or text in UPRIGHT


def take_name(cursor: Cursor) -> str:
    r"""Take a symbol such as `\beta_{1}`, `\bar x` or `K^*`, and return it as `beta_1`, `x_bar` or `K_star`."""
    token, marks = cursor.take(), []
    if token.text in _ACCENTS or token.text in UPRIGHT:
        inner = cursor.argument()
        word = text_of(inner).strip()
        name = word if re.fullmatch(r"[^\W\d]\w*", word) else whole_name(inner)
        if not name:
            raise Unclear(token.line, f"{token.text}{{{word[:40]}}} is not a name", "Write a letter in its place.")
        marks += [_ACCENTS[token.text]] if token.text in _ACCENTS else []
    else:
        name = _LETTERS.get(token.text, token.text)
    while cursor.peek() == "_" or cursor.ahead(4).startswith(("^*", "^{*}", *_RAISED_WORDS)):
        if cursor.take().text == "^" and cursor.ahead(3).startswith(("*", "{*}")):
            cursor.argument()
            marks.append("star")
        else:
            name += "_" + _subscript(cursor)
    return "_".join([name, *marks])


def _subscript(cursor: Cursor) -> str:
    check_one_digit(cursor, "_")
    tokens = cursor.argument()
    tokens += cursor.argument() if text_of(tokens) in UPRIGHT else []
    words = [each.text.lstrip("\\").replace(",", "_") for each in tokens if each.text not in (*UPRIGHT, *"{} ")]
    if not re.fullmatch(r"\w+", subscript := "".join(words)):
        raise Unclear(cursor.line, f"the subscript {text_of(tokens)[:40]} is no part of a name", "Rename the symbol.")
    return subscript


def check_one_digit(cursor: Cursor, sign: str) -> None:
    """Refuse `x^12` and `k_12`, of which LaTeX raises or lowers only the first digit."""
    if cursor.peek().isdecimal() and cursor.peek(1).isdecimal():
        first, second = cursor.peek(), cursor.peek(1)
        mend = f"Write {sign}{{{first}{second}}}, or {sign}{{{first}}} \\cdot {second}."
        raise Unclear(cursor.line, f"in {sign}{first}{second}, LaTeX takes only the first digit", mend)


def whole_name(tokens: Tokens) -> str:
    """Return the name that the tokens are, or an empty text if they are more or less than one symbol."""
    cursor = Cursor(tokens)
    try:
        if cursor.peek() == "{":
            cursor.push(cursor.argument())
        name = take_name(cursor) if begins_name(cursor.peek()) else ""
    except Unclear:
        return ""
    return "" if cursor else name
