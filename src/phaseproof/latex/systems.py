"""This module finds a paper's systems of differential equations, by the left sides of their statements."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from phaseproof.latex.mathematics import Passage, labels_in, split_at, statements_of
from phaseproof.latex.names import UPRIGHT, whole_name
from phaseproof.latex.tokens import PARAGRAPH, Cursor, Token, Tokens, Unclear, text_of

_D = r"(?:d|\\partial)"
# Left sides, as text, of the equations that a study cannot hold.
_OTHER_CLASSES = {
    rf"\\ddot|''|{_D}\^\{{?[2-9]": "derivatives of higher order are not supported",
    rf"(?:D|{_D}|\\mathcal\{{D\}})(?:_.|_\{{.*?\}})?\^": (
        "fractional derivatives are not imported, but a study can have an 'order'"
    ),
    r"_\{[a-z]\+1\}|\([a-z]\+1\)": "difference equations are not imported, but a study can have 'time: discrete'",
    r"^d[A-Za-z](?:_.|_\{.*?\})?(?:\(t\))?$": "equations in differentials, as with noise, are not supported",
}
_IMPULSE = re.compile(r"^\\Delta.|\^\{?\+\}?\)$")
_A_CASE = re.compile(
    r"\b(?:at|if|when|whenever|for|unless|until|that|case|than|condition|threshold)[ ,:]*$", re.I
)  # and no definition
_BETWEEN_EQUATIONS = re.compile(r"(?:\\label\{.*?\}|\\par|\\noindent|and|[\s,.])*")


@dataclass(frozen=True)
class Equation:
    variable: str
    time: str
    factor: Tokens  # what stands before the derivative
    sides: list[list[Token]]  # on the right; several if it goes on as `= f(x, y)`
    line: int


@dataclass
class System:
    first: int  # the place of its first passage among the paper's
    last: int
    labels: list[str] = field(default_factory=list)
    equations: list[Equation] = field(default_factory=list)
    others: list[list[Token]] = field(default_factory=list)  # its further statements
    refusals: list[Unclear] = field(default_factory=list)

    @property
    def size(self) -> int:
        return len(self.equations) + len(self.refusals)

    @property
    def line(self) -> int:
        return min(each.line for each in (*self.equations, *self.refusals))  # type: ignore[attr-defined]


def systems_of(passages: list[Passage]) -> Iterator[System]:
    """Yield each system. Displays in a row are one, if only punctuation parts them and their variables differ."""
    current: System | None = None
    for index, passage in enumerate(passages):
        system = _system(index, passage) if passage.displayed else None
        if not system or not system.size:
            continue
        before = passages[index - 1].after
        known = {each.variable for each in current.equations} if current else set()
        adjacent = current and current.last == index - 1 and _BETWEEN_EQUATIONS.fullmatch(text_of(before))
        if current and adjacent and not known & {each.variable for each in system.equations}:
            current.last = index
            for name in ("labels", "equations", "others", "refusals"):
                getattr(current, name).extend(getattr(system, name))
            continue
        yield from filter(None, [current])
        if r"\begin{subequations}" in (texts := [token.text for token in before]):
            system.labels[:0] = labels_in(before[texts.index(r"\begin{subequations}") :])
        current = system
    yield from filter(None, [current])


def nearby(passages: list[Passage], system: System) -> Iterator[Passage]:
    """Yield the passages in the paragraph that follows a system, where papers say what its names stand for."""
    for index in range(system.last + 1, len(passages)):
        before = text_of(passages[index - 1].after)
        if index == system.last + 1:
            before = re.sub(r"^(?:\\par|\\end\{subequations\}|\s)*", "", before)
        if PARAGRAPH in re.findall(r"\\[a-z]+", before) or "section" in "".join(re.findall(r"\\[a-z]+", before)):
            return
        if not _A_CASE.search(before):
            yield passages[index]


def _system(index: int, passage: Passage) -> System:
    system = System(index, index, labels_in(passage.tokens))
    for statement in statements_of(passage.tokens):
        left, *sides = split_at(statement, "=")
        left, line = _with_plain_d(left), statement[0].line
        other = next((why for pattern, why in _OTHER_CLASSES.items() if re.search(pattern, text_of(left))), None)
        if sides and other:
            system.refusals.append(Unclear(line, other, "Import a system of ordinary equations of first order."))
        elif sides and (derivative := _derivative(left)):
            system.equations.append(Equation(*derivative, sides, line))
        else:
            system.others.append(statement)
    for statement in system.others if system.equations else ():
        if _IMPULSE.search(text_of(split_at(statement, "=")[0])):
            system.refusals.append(
                Unclear(statement[0].line, "impulses are not supported", "Use a model without them.")
            )
    return system


def _with_plain_d(tokens: Tokens) -> list[Token]:
    """Return the tokens with an upright d as a plain one, and a raised prime as an apostrophe."""
    found, cursor = list[Token](), Cursor(tokens)
    spellings = {f"{font}{{d}}": "d" for font in UPRIGHT} | {"{d}": "d", r"\mathrmd": "d"}
    spellings |= {r"^\prime": "'", r"^{\prime}": "'", "^{'}": "'"}
    while cursor:
        ahead = ((cursor.ahead(length), length) for length in (2, 3, 4))
        text, length = next(
            ((spellings[text], length) for text, length in ahead if text in spellings), (cursor.peek(), 1)
        )
        found.append(Token(text, [cursor.take() for _ in range(length)][0].line))
    return found


def _derivative(left: Tokens) -> tuple[str, str, Tokens] | None:
    """Return the variable, the time and any factor before it, if the left side is a first derivative."""
    texts = [token.text for token in left]
    for start in range(len(left)):
        cursor, time = Cursor(left[start + 1 :]), ""
        try:
            if texts[start] == r"\frac":
                above, below = cursor.argument(), cursor.argument()
                if not all(each and each[0].text in ("d", r"\partial") for each in (above, below)):
                    continue
                named, time = [*above[1:], *cursor.rest()], whole_name(below[1:])
            elif texts[start] == r"\dot":
                named = [*cursor.argument(), *cursor.rest()]
            elif texts[start] == "d" and texts[-3:-1] == ["/", "d"]:
                named, time = list(left[start + 1 : -3]), whole_name(left[-1:])
            elif texts[start : start + 3] == [r"\partial", "_", "t"]:
                named = list(left[start + 3 :])
            elif texts.count("'") == 1:
                named = [token for token in left[start:] if token.text != "'"]
            else:
                continue
        except Unclear:
            return None
        variable, argument = _variable(named, spelled=bool(time))
        if variable and (time or argument or "t") in ("t", "tau", "T", "s", "t_bar", "t_tilde", "t_hat", "t_star"):
            return variable, time or argument or "t", left[:start]
    return None


def _variable(tokens: Tokens, spelled: bool) -> tuple[str, str]:
    """Return a variable's name and that of its argument. If `spelled`, the name may have several italic letters."""
    texts, argument = [token.text for token in tokens], ""
    if texts[:1] == ["("] and texts[-1] == ")":
        return _variable(tokens[1:-1], spelled)
    if "(" in texts and texts[-1] == ")":
        tokens, inside = tokens[: texts.index("(")], tokens[texts.index("(") + 1 : -1]
        argument = whole_name(split_at(inside, ",")[-1]) or "?"
    return whole_name(tokens) or text_of(tokens) * (spelled and text_of(tokens).isalpha()), argument
