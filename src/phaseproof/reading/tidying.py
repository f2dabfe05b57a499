"""Tidying gives a document the one spelling that the schema knows: lower-case keys, bare variables, plain formulas."""

import re
import unicodedata
from pathlib import Path

from phaseproof.language.expressions import NAME
from phaseproof.language.problems import Invalid, KeyPath, Problem, StudyError
from phaseproof.language.typography import other_spelling, plain, with_points
from phaseproof.reading.document import Document

_TITLED = ("scenarios", "sweeps", "batches", "claims", "variants")  # their keys are the user's own words
_BY_SYMBOL = (
    "equations",
    "definitions",
    "parameters",
    "labels",
    "domain",
    "window",
    "over",
    "new_infections",
    "diffusion",
    "extinct_if",
    "sensitivity",
)
_PROSE = ("title", "note", "where", "source", "labels", "scenario", "sweep", "variant", "table", "sheet", "ignore")
_DERIVATIVE = re.compile(
    rf"[d∂]\s*\(?({NAME})(?:\(t\))?\)?\s*/\s*[d∂][tT]|({NAME})(?:\(t\))?\s*'(?:\(t\))?|d\s*/\s*dt\s*\(?({NAME})\)?"
)
_NEXT_VALUE = re.compile(rf"({NAME})\s*\(\s*([tnk])\s*\+\s*1\s*\)")
_PRESENT = re.compile(rf"(?<![\w.])({NAME})\s*\(\s*([tnk])\s*\)")
_WORD = re.compile(rf"(?<![\w.]){NAME}")


def tidied(path: Path, document: Document) -> Document:
    """Return the document in the schema's spelling. Raise `StudyError` if it is ambiguous or repeats a key.

    A Greek letter and its name stand for each other, unless both are declared.
    """
    first = _Tidier(document, {})
    content = first.tidy(document.content)
    if first.commas and document.tight:  # where commas are decimal elsewhere, [0,5] is not plain
        cause = "this file has decimal commas, so it is not clear whether this list has one"
        first.problems.append(
            Problem(document.tight[0], cause, "Write decimals with a point, and a space after commas.")
        )
    if first.problems:
        raise StudyError(path, first.problems)
    model = content.get("model") if isinstance(content, dict) else None
    sections = [model.get(key) for key in _BY_SYMBOL[:3]] if isinstance(model, dict) else []
    declared = {name for section in sections if isinstance(section, dict) for name in section}
    twins = {twin: name for name in declared if (twin := other_spelling(name)) not in declared}
    second = _Tidier(Document(content, first.lines), ({} if "π" in declared else {"π": "pi"}) | twins)
    if sections and isinstance(sections[0], dict):
        second.variables, second.clocks = set(sections[0]), {"t", *first.clocks} - declared
    discrete = isinstance(model, dict) and str(model.get("time")).lower() == "discrete"
    for line in (first.derivatives if discrete else first.next_values)[:1]:
        cause = "this key is a derivative, but time is discrete" if discrete else "this key is a next value"
        mend = "Write the variable alone, and its next value." if discrete else "Add 'time: discrete' to the model."
        second.problems.append(Problem(line, cause, mend))
    content = second.tidy(content)
    if second.problems:
        raise StudyError(path, second.problems)
    return Document(content, second.lines)


class _Tidier:
    def __init__(self, document: Document, twins: dict[str, str]) -> None:
        self.document, self.twins = document, twins
        self.lines: dict[KeyPath, int] = {}
        self.problems: list[Problem] = []
        self.commas = False
        self.variables: set[str] = set()  # of which x(t) is the present value
        self.clocks: set[str] = set()  # the names that time has, as n has in x(n + 1)
        self.derivatives: list[int] = []  # the lines of keys such as dx/dt,
        self.next_values: list[int] = []  # and of keys such as x(t + 1)

    def tidy(
        self, content: object, old: KeyPath = (), new: KeyPath = (), role: str = "", prose: bool = False
    ) -> object:
        """Return the content tidied. `role` is the key that it stands under, if that is one of the schema's."""
        self.lines[new] = self.document.line_of(old)
        if isinstance(content, list):
            return [self.tidy(item, (*old, i), (*new, i), role, prose) for i, item in enumerate(content)]
        if isinstance(content, str):
            return content if prose else self.text(content, old)
        if not isinstance(content, dict):
            return content
        fixed, tidy = role not in (*_TITLED, *_BY_SYMBOL), dict[str, object]()
        for key, value in content.items():
            name = re.sub("[ -]", "_", key.lower()) if fixed and value is not None else key.lower() if fixed else key
            if role in _BY_SYMBOL:
                name = self.text(self.variable(key, old) if role == "equations" else key, (*old, key), numbers=False)
            if name in tidy:
                cause = f"'{key}' repeats the key on line {self.lines[*new, name]}"
                self.problems.append(Problem(self.document.line_of((*old, key)), cause, "Remove one of them."))
            words = prose or (fixed and name in _PROSE)
            inner = name if fixed else role * (role == "diffusion")
            tidy[name] = self.tidy(value, (*old, key), (*new, name), inner, words)
        return tidy

    def variable(self, key: str, keys: KeyPath) -> str:
        if step := _NEXT_VALUE.fullmatch(key):
            self.clocks.add(step[2])
            self.next_values.append(self.document.line_of((*keys, key)))
            return step[1]
        self.derivatives += [self.document.line_of((*keys, key))] * ("/" in key and _variable(key) != key)
        return _variable(key)

    def text(self, text: str, keys: KeyPath, numbers: bool = True) -> str:
        try:
            text = plain(text)
            pointed = with_points(text) if numbers else text
        except Invalid as fault:
            self.problems.append(Problem(self.document.line_of(keys), fault.cause, fault.mend))
            return text
        self.commas |= pointed != text
        spelled = _WORD.sub(lambda word: self.twins.get(word.group(), word.group()), pointed) if self.twins else pointed
        return _PRESENT.sub(
            lambda call: call[1] if call[1] in self.variables and call[2] in self.clocks else call[0], spelled
        )


def _variable(key: str) -> str:
    """Return the variable of a key such as dx/dt, x' or ẋ. Any other key is returned as it is."""
    if "\u0307" in (apart := unicodedata.normalize("NFD", key)):
        return apart.replace("\u0307", "", 1)
    derivative = _DERIVATIVE.fullmatch(unicodedata.normalize("NFKC", re.sub("[′’´]", "'", key)))
    return next(filter(None, derivative.groups())) if derivative else key
