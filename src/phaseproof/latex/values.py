"""This module finds the values that a paper gives its parameters, in its text and in its tables."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from phaseproof.language.expressions import Call, names_in
from phaseproof.language.unparsing import as_typed
from phaseproof.latex.formulas import Context, formula_of
from phaseproof.latex.mathematics import Passage, passages_of, split_at, statements_of, without_layout
from phaseproof.latex.names import UPRIGHT, whole_name
from phaseproof.latex.tokens import Cursor, Token, Tokens, Unclear, text_of, tokens_of

_TABLES = ("tabular", "tabularx", "tabulary", "longtable", "tabu")
_RULES = (r"\hline", r"\toprule", r"\midrule", r"\bottomrule", r"\endhead", r"\endfirsthead", r"\textbf", r"\centering")
_NUMERIC = (*"0123456789.+-/(){}^,", r"\times", r"\cdot", r"\frac")
_NO_VALUES = re.compile(
    r"ref|source|citation|^no\b|^s\.? ?n|year|range|min|max|index|indices|unit|p\W*-value|prcc", re.I
)
_OF_VALUES = re.compile(r"value|baseline|default|estimate|\bset\b|case|fig|scenario|^\W*[0-9]*\W*$", re.I)
_SCALE = re.compile(r"10\^|\\%|percent|illion|thousand|hundred|per ?[0-9]|/ ?1[0,]|times", re.I)
_GOES_ON = re.compile(r" ?(?:--?|to\b|x\b|(?:,|and|or|, and|, or) ?(?:[0-9]|\\l?dots|$))")  # as a range or a list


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
    following = passages[index + 1].tokens if passages[index + 1 :] else []
    ahead = (
        after[len(tail[0]) :]
        if tokens and not passage.displayed and tail and "=" in passage.tokens[-1].text + tail[0]
        else after
    )
    ahead = ahead if ahead.strip() != "=" else text_of(passages[index + 1].after)
    listing = bool(_GOES_ON.match(ahead)) and (bool(ahead.strip(" ,andor")) or bool(_number(_bare(following))))
    scaled = _SCALE.search(" ".join((ahead.strip() or text_of(following)[:8]).split()[:2]))
    found: list[Value] = []
    names: list[str] = []
    for statement in statements_of(tokens):
        *left, right = split_at(statement, "=")
        names = list(map(whole_name, left)) if left else names  # a bare number goes on with a list of values
        if all(names) and right and (right[0].text in _NUMERIC or "dots" in right[0].text):
            found += [_value(name, right) for name in names if _number(right) or not _has_letters(right)]
        elif not left:
            names = []
    for each in found:
        yield (
            replace(each, text=f"{each.text} and more", usable=False)
            if (listing or scaled) and each.name in names
            else each
        )


def _has_letters(tokens: Tokens) -> bool:
    return any(whole_name([token]) for token in tokens if token.text not in "eE")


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
    unit = re.sub(r"\^\{?-?[0-9]\}?|\\cite.*", "", text_of(tokens[length:]))
    if (
        _SCALE.search(text_of(tokens[length:]))
        or re.search(r"[0-9]|overline|\\bar|dot", unit)
        or re.match(r"[0-9]+\\frac", text_of(tokens))
    ):
        return ""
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
    headed = not any(whole_name(_bare(cell)) and "$" in text_of(cell) for cell in rows[0]) and not any(
        map(_name_within, rows[0][:1])
    )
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
            titled = dict(enumerate([*(titles if row is not rows[0] and headed else []), *[""] * len(row)][: len(row)]))
            columns = [i for i, title in titled.items() if not _NO_VALUES.search(title)]
            chosen = [i for i in columns if "value" in titled[i].lower()] or columns
            for index in (i for i in chosen if i in numbers):
                if name := next((each for each in names[index::-1] if each), ""):
                    scales = [titled[index], *(text_of(cell) for i, cell in enumerate(row) if i not in numbers)]
                    value = _value(name, numbers[index], True)
                    sure = _OF_VALUES.search(titled[index]) and not any(map(_SCALE.search, scales))
                    yield value if sure else replace(value, usable=False)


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
        return [
            each for each in without_layout([token for token in cell if token.text != "$"]) if each.text != r"\quad"
        ]
    except Unclear:
        return []


def _name_within(cell: Tokens) -> str:
    """Return the symbol in a cell such as `Growth rate ($r$)`, if it has just one."""
    try:
        names = [name for each in passages_of(cell) if (name := whole_name(_bare(each.tokens)))]
    except Unclear:
        return ""
    return names[0] if len(names) == 1 else ""
