"""This module finds a paper's mathematics, and cuts each piece into statements, without what is only layout."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from phaseproof.latex.tokens import Cursor, Token, Tokens, Unclear, text_of

_DISPLAYS = (
    "equation", "align", "alignat", "flalign", "eqnarray", "gather", "multline", "displaymath", "dmath", "IEEEeqnarray",
    "empheq", "numcases", "subnumcases", "aligned", "alignedat", "gathered", "split", "array", "cases", "dcases",
)  # fmt: skip
_WITH_ARGUMENT = ("alignat", "alignedat", "array", "IEEEeqnarray", "empheq", "numcases", "subnumcases")
_LOOKS = re.compile(
    r"[ ~]|\\(?:[ ,;:!]|(?:display|text|script)style|nonumber|notag|limits|[bB]igg?[lrm]?|middle|rm|it|small|par"
    r"|footnotesize|allowdisplaybreaks|displaybreak|(?:thin|en)space|(?:small|med|big)skip)"
)
_WIDE = re.compile(r"(?:~|\\[ ;:]) ?(?:~|\\[ ;:])")  # two gaps in a row part statements, as `\quad` does
_EQUATION_NUMBER = re.compile(r"\([0-9][0-9.]*[a-z]?\)")
_LOOKS_WITH_ARGUMENT = (
    r"\label",
    r"\tag",
    r"\hspace",
    r"\vspace",
    r"\phantom",
    r"\hphantom",
    r"\vphantom",
    r"\color",
    r"\noalign",
)
TEXTS = (r"\text", r"\mbox", r"\textrm", r"\textnormal", r"\textit", r"\hbox", r"\intertext")
COMPARISONS = {"<": "<", ">": ">", r"\leq": "<=", r"\geq": ">="}
_RELATIONS = ("=", *COMPARISONS, r"\neq", r"\ne", r"\in", r"\approx", r"\to")
_OPERATORS = ("+", "-", "=", r"\times", r"\cdot")
_OPENING, _CLOSING = ("(", "[", "{", r"\{"), (")", "]", "}", r"\}")
CASES, END_OF_CASES = r"\begin{cases}", r"\end{cases}"  # of a formula that is defined in pieces


@dataclass(frozen=True)
class Passage:
    """A passage is one piece of mathematics, with the text that follows it up to the next."""

    tokens: Tokens
    displayed: bool
    after: list[Token]


def passages_of(tokens: Tokens) -> list[Passage]:
    cursor, found = Cursor(tokens), [Passage([], False, [])]
    while cursor:
        token = cursor.take()
        if token.text == "$":
            displayed = bool(cursor.accept("$"))
            found.append(Passage(_up_to_dollar(cursor), displayed, []))
            if displayed:
                cursor.accept("$")
        elif token.text in (r"\(", r"\["):
            closing = token.text.replace("(", ")").replace("[", "]")
            found.append(Passage(cursor.until(token.text, closing), closing == r"\]", []))
        elif _environment(token.text, "begin") in _DISPLAYS:
            closing = token.text.replace("begin", "end", 1)
            found.append(Passage([token, *cursor.until(token.text, closing), Token(closing, cursor.line)], True, []))
        else:
            found[-1].after.append(token)
    return found


def _up_to_dollar(cursor: Cursor) -> list[Token]:
    """Take the tokens up to the closing dollar sign. One within braces belongs to some text inside the formula."""
    found, depth = [], 0
    while cursor and ((token := cursor.take()).text != "$" or depth > 0):
        depth += (token.text == "{") - (token.text == "}")
        found.append(token)
    return found


def _environment(text: str, end: str) -> str:
    return text.removeprefix(f"\\{end}{{")[:-1] if text.startswith(f"\\{end}{{") else ""


def labels_in(tokens: Tokens) -> list[str]:
    return [
        text_of(Cursor(tokens[i + 1 : i + 200]).argument()) for i, each in enumerate(tokens) if each.text == r"\label"
    ]


def without_layout(tokens: Tokens) -> list[Token]:
    """Return a formula's tokens without spaces, sizes, labels and the environments that only align it."""
    cursor, found, piecewise = Cursor(_without_over(tokens)), list[Token](), list[bool]()
    while cursor:
        token = cursor.take()
        if name := _environment(token.text, "begin"):
            if name in _WITH_ARGUMENT:
                cursor.option(), cursor.argument()
            braced = bool(found) and found[-1].text == r"\{" and bool(found.pop())
            while found and found[-1].text == r"\quad":
                found.pop()
            in_formula = bool(found) and found[-1].text in (*_OPERATORS, "(") and _has_left_side(found)
            piecewise.append((braced or name.endswith("cases")) and in_formula)
            found += [Token(CASES, token.line)] * piecewise[-1]
        elif _environment(token.text, "end"):
            found += [Token(END_OF_CASES, token.line)] * bool(piecewise and piecewise.pop())
            ahead = cursor.ahead(4).replace(" ", "")
            while ahead.startswith(r"\right\}") and cursor.take().text != r"\}":
                pass
        elif token.text in _LOOKS_WITH_ARGUMENT:
            cursor.accept("*"), cursor.argument()
            found += [Token(r"\quad", token.line)] * (token.text == r"\hspace")
        elif token.text in TEXTS:
            found += [token, Token("{", token.line), *cursor.argument(), Token("}", token.line)]
        elif token.text == "\\\\":
            found.append(token)
            if cursor.peek() == "[" and cursor.ahead(12).split("]")[0].endswith(("pt", "mm", "cm", "ex", "em", "jot")):
                cursor.option()
        elif token.text in (r"\left", r"\right"):
            cursor.accept(" "), cursor.accept(".")
        elif token.text == "&" or token.text in (r"\hfill", r"\eqno") or _WIDE.match(token.text + cursor.ahead(2)):
            found.append(token if any(piecewise) and token.text == "&" else Token(r"\quad", token.line))
        elif token.text == "{" and cursor.accept("}"):
            pass
        elif not _LOOKS.fullmatch(token.text) and not (token.text == ":" and _beside_equals(found, cursor)):
            found.append(token)
    return found


def _without_over(tokens: Tokens) -> list[Token]:
    r"""Return the tokens with each `{a \over b}` as `\frac{a}{b}`."""
    found, opened = list[Token](), list[int]()
    for token in tokens:
        if token.text == r"\over" and opened:
            found.insert(opened[-1], Token(r"\frac", token.line))
            opened[-1] += 1
            found += [Token("}", token.line), Token("{", token.line)]
            continue
        opened = [*opened, len(found)] if token.text == "{" else opened[:-1] if token.text == "}" else opened
        found.append(token)
    return found


def _has_left_side(tokens: Tokens) -> bool:
    """Return whether the last sign of equality has a name before it, and not the tag of a system, as in (S) = {."""
    before = text_of(tokens).rpartition("=")[0].rpartition("\\\\")[2]
    before = before.replace(r"\quad", "")
    return bool(before) and not before.startswith("(")


def _beside_equals(before: Tokens, cursor: Cursor) -> bool:
    return cursor.peek() == "=" or (bool(before) and before[-1].text == "=")


def split_at(tokens: Tokens, *marks: str) -> list[list[Token]]:
    """Return the parts between those marks that stand outside all brackets."""
    parts, depth = [list[Token]()], 0
    for token in tokens:
        depth += (token.text in (*_OPENING, CASES)) - (token.text in (*_CLOSING, END_OF_CASES))
        if token.text in marks and depth <= 0:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def statements_of(tokens: Tokens) -> list[list[Token]]:
    """Return the statements of a passage. A row that begins with an operator, or follows one, continues the last."""
    found: list[list[Token]] = []
    for row in split_at(without_layout(tokens), "\\\\", ",", ";", r"\quad", r"\qquad"):
        for part in _between_words(list(_without_breaks(row))):
            while part and part[-1].text == ".":
                part.pop()
            part = (
                []
                if _EQUATION_NUMBER.fullmatch(text_of(part)) and not (found and found[-1][-1].text in _OPERATORS)
                else part
            )
            related = len(split_at(part, *_RELATIONS)) > 1
            goes_on = part and found and (part[0].text == "=" or not related)
            if goes_on and (part[0].text in _OPERATORS or found[-1][-1].text in _OPERATORS):
                found[-1] += part[part[0].text == found[-1][-1].text :]  # some repeat the operator on the new row
            elif part:
                found.append(part)
    return found


def _without_breaks(row: Tokens) -> Iterator[Token]:
    """Drop the breaks and gaps within brackets, except those that part the pieces of a formula."""
    depth = 0
    for token in row:
        depth += (token.text == CASES) - (token.text == END_OF_CASES)
        if depth or token.text not in ("\\\\", r"\quad", r"\qquad"):
            yield token


def _between_words(row: Tokens) -> list[list[Token]]:
    """Split a row at its prose. One word in the midst of a formula is a name."""
    cursor, parts, depth = Cursor(row), [list[Token]()], 0
    while cursor:
        token = cursor.take()
        depth += (token.text in (*_OPENING, CASES)) - (token.text in (*_CLOSING, END_OF_CASES))
        if token.text in TEXTS and not depth and not (parts[-1] and parts[-1][-1].text in "_^"):
            inner = cursor.argument()
            if not (word := text_of(inner)).isalnum() or word in ("and", "where", "with", "for", "if"):
                parts.append([])
                continue
            parts[-1] += [token, Token("{", token.line), *inner, Token("}", token.line)]
        else:
            parts[-1].append(token)
    return parts


def check_is_statement(part: Tokens) -> None:
    if len(split_at(part, *_RELATIONS)) == 1:
        cause = f"it is not clear whether {text_of(part)[:40]} belongs to the equation before it"
        raise Unclear(part[0].line, cause, "Begin it with an operator, or remove it. Write decimals with a point.")
