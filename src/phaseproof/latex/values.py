"""This module finds the values that a paper gives its parameters, in its text and in its tables."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from phaseproof.language.expressions import Call, names_in
from phaseproof.language.unparsing import as_typed
from phaseproof.latex.formulas import Context, formula_of
from phaseproof.latex.mathematics import Passage, passages_of, split_at, statements_of, without_layout
from phaseproof.latex.names import UPRIGHT, whole_name
from phaseproof.latex.tokens import Cursor, Token, Tokens, Unclear, text_of, tokens_of

_TABLES = ("tabular", "tabularx", "tabulary", "longtable", "tabu")
_RULES = (r"\hline", r"\toprule", r"\midrule", r"\bottomrule", r"\endhead", r"\endfirsthead", r"\textbf", r"\centering")
_NUMERIC = (*"0123456789.+-/(){}^,", r"\times", r"\cdot", r"\frac")
_NO_VALUES = re.compile(r"ref|source|citation|^no\b|^s\.? ?n|year|range|min|max|index|indices|unit", re.IGNORECASE)


@dataclass(frozen=True)
class Value:
    name: str
    text: str  # as a study writes it; or as printed, if it is not `usable`
    line: int
    usable: bool = True


def values_in(tokens: Tokens, passages: list[Passage]) -> list[Value]:
    found = [value for index in range(len(passages)) for value in _stated(passages, index)]
    cursor = Cursor(tokens)
    while cursor:
        if (opening := cursor.take().text) in (rf"\begin{{{name}}}" for name in _TABLES):
            found += _tabled(cursor.until(opening, opening.replace("begin", "end", 1)))
    return found


def _stated(passages: list[Passage], index: int) -> Iterator[Value]:
    """Yield the values of statements such as `a = b = 0.5`. The number may stand in the text after the formula."""
    passage, tokens = passages[index], list(passages[index].tokens)
    after = text_of(passage.after)
    if tokens and not passage.displayed:
        if (tail := re.match(r" ?=? ?-?[0-9][0-9.,]*(?:[eE][-+]?[0-9]+)?(?:\\%|--?[0-9])?", after)) and "=" in tokens[
            -1
        ].text + tail[0]:
            tokens += [Token(each.text, tokens[-1].line) for each in tokens_of(tail[0])]
        elif after.strip() == "=" and passages[index + 1 :]:
            tokens += [Token("=", tokens[-1].line), *passages[index + 1].tokens]
    names: list[str] = []
    for statement in statements_of(tokens):
        *left, right = split_at(statement, "=")
        names = list(map(whole_name, left)) if left else names  # a bare number goes on with a list of values
        if all(names) and right and right[0].text in (*_NUMERIC, r"\frac") and (left or _number(right)):
            yield from (_value(name, right) for name in names if _number(right) or not _has_letters(right))
        elif not left:
            names = []


def _has_letters(tokens: Tokens) -> bool:
    return any(whole_name([token]) for token in tokens)


def _value(name: str, tokens: Tokens, prose: bool = False) -> Value:
    number = _number(tokens, prose)
    return Value(name, number or text_of(tokens)[:30], tokens[0].line, bool(number))


def _number(tokens: Tokens, prose: bool = False) -> str:
    """Return the one number that the tokens begin with, if only a unit or a citation follows. Else return nothing."""
    if plain := re.match(r"-?[0-9]*\.?[0-9]+[eE][-+]?[0-9]+", text_of(tokens)):
        length, text = len(plain[0]), plain[0]
    else:
        length = next((i for i, each in enumerate(tokens) if not _continues(tokens, i)), len(tokens))
        while length and tokens[length - 1].text in "(/{.,":
            length -= 1
        try:
            formula = formula_of(tokens[:length], Context())
        except Unclear:
            return ""
        if names_in(formula) or (isinstance(formula, Call) and formula.function == "+"):  # a range, perhaps
            return ""
        text = re.sub(r"^(-?[0-9.]+)\*10\^\(?(-?[0-9]+)\)?$", r"\1e\2", as_typed(formula))
    rest = [token.text for token in tokens[length:] if token.text not in "(/{"]
    harmless = not rest or rest[0] in (*UPRIGHT, r"\cite", r"\citep", r"\footnote", r"\si", ".")
    return (
        text if harmless or (prose and rest[0].isalpha() and not "".join(rest).startswith(("to", "or", "and"))) else ""
    )


def _continues(tokens: Tokens, index: int) -> bool:
    remark = index and tokens[index].text == "(" and tokens[index - 1].text.isdecimal()
    return tokens[index].text in _NUMERIC and not remark


def _tabled(tokens: Tokens) -> Iterator[Value]:
    """Yield a table's values. Its symbols may head the rows or the columns."""
    cursor = Cursor(tokens)
    cursor.option()
    while cursor.peek() == "{":
        cursor.argument()
    rows = [_cells(row) for row in _apart(cursor.rest(), "\\\\")]
    titles, heads = [text_of(cell).strip(" {}") for cell in rows[0]], list[str]()
    for row in rows:
        numbers = {
            i: cell
            for i, each in enumerate(row)
            if (cell := _bare(each))
            and cell[0].text in (*"0123456789.-", r"\frac")
            and re.search("[0-9]", text_of(cell))
        }
        names = [whole_name(_bare(cell)) * (not index or "$" in text_of(cell)) for index, cell in enumerate(row)]
        names = names if any(names) else list(map(_name_within, row))
        if not numbers:
            heads = names if sum(map(bool, names)) > 1 else heads
        elif not any(names):
            yield from (_value(heads[i], cell, True) for i, cell in numbers.items() if i < len(heads) and heads[i])
        else:
            titled = {i: titles[i] if i < len(titles) else "" for i in numbers}
            chosen = [i for i in numbers if not _NO_VALUES.search(titled[i])]
            chosen = [i for i in chosen if "value" in titled[i].lower()] or chosen
            for index in chosen:
                if name := next((each for each in names[index::-1] if each), ""):
                    yield _value(name, numbers[index], True)


def _apart(tokens: Tokens, mark: str) -> list[list[Token]]:
    parts = [list[Token]()]
    for token in tokens:
        parts.append([]) if token.text == mark else parts[-1].append(token)
    return parts


def _cells(row: Tokens) -> list[list[Token]]:
    cursor, kept = Cursor(row), []
    cursor.option()
    while cursor:
        if cursor.accept(r"\cline", r"\cmidrule", r"\rowcolor"):
            cursor.argument()
        elif (token := cursor.take()).text not in _RULES:
            kept.append(Token("$", token.line) if token.text in (r"\(", r"\)") else token)
    return _apart(kept, "&")


def _bare(cell: Tokens) -> list[Token]:
    try:
        return without_layout([token for token in cell if token.text != "$"])
    except Unclear:
        return []


def _name_within(cell: Tokens) -> str:
    """Return the symbol in a cell such as `Growth rate ($r$)`, if it has just one."""
    try:
        names = [name for each in passages_of(cell) if (name := whole_name(_bare(each.tokens)))]
    except Unclear:
        return ""
    return names[0] if len(names) == 1 else ""
