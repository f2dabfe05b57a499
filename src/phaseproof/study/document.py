"""A YAML file as plain lists, dicts and text, with the line of every key.

Every scalar stays text. YAML's own typing would read `0.120` as 0.12, `010` as 8 and `no` as false.
So this builds the tree itself, from the parser's events, which also lets it stop early in a hostile file.
"""

import codecs
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from phaseproof.study.problems import KeyPath, Problem, StudyError

MAX_BYTES = 200_000
MAX_DEPTH = 20
MAX_VALUES = 100_000  # counted with aliases expanded
_SPACES = str.maketrans("\u00a0\u2009\u202f", "   ")  # no-break and thin ones, as pasted from a PDF


@dataclass(frozen=True)
class Document:
    content: object
    lines: dict[KeyPath, int]

    def line_of(self, keys: KeyPath) -> int:
        """The line of a key, or of its nearest ancestor where the key is absent."""
        while keys and keys not in self.lines:
            keys = keys[:-1]
        return self.lines.get(keys, 1)


def read_document(path: Path) -> Document:
    text = _read_text(path)
    reader = _Reader(path, yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)))
    try:
        return Document(reader.only_document(), reader.lines)
    except yaml.MarkedYAMLError as error:
        raise StudyError(path, [_syntax_problem(error, text)]) from None
    except yaml.reader.ReaderError as error:
        line = text.encode().count(b"\n", 0, error.position) + 1
        raise StudyError(path, [Problem(line, "the text has a control character", "Save it as plain text.")]) from None


def _read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
        if len(data) <= MAX_BYTES:
            wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
            return data.decode("utf-16" if wide else "utf-8-sig").translate(_SPACES)
        problem = Problem(None, f"the file is larger than {MAX_BYTES} bytes", "Split the study.")
    except OSError as error:
        problem = Problem(None, f"cannot read the file: {error.strerror}", "Check the path.")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        problem = Problem(line, "the text is not UTF-8", "Save the file as UTF-8.")
    raise StudyError(path, [problem])


def _syntax_problem(error: yaml.MarkedYAMLError, text: str) -> Problem:
    mark = error.problem_mark or error.context_mark
    mend = "Check the indentation and the brackets, and put quotes round text that has ': ' in it."
    line = "".join(text.split("\n")[mark.line : mark.line + 1]) if mark else ""
    if line.startswith("```"):
        mend = "Remove the lines of backticks, which are Markdown."
    elif "\t" in line:
        mend = "Indent with spaces, not tabs."
    elif error.context_mark and "flow" in str(error.context):
        mark = error.context_mark
        mend = "Close the bracket that opens here, and put quotes round text with commas or colons."
    return Problem(mark.line + 1 if mark else None, f"this is not valid YAML: {error.problem or error.context}", mend)


class _Reader:
    def __init__(self, path: Path, events: Iterator[Any]) -> None:
        self.path, self.events = path, events
        self.lines: dict[KeyPath, int] = {}
        self.values = 0
        self.anchors: dict[str, tuple[object, int]] = {}  # each with how many values it holds

    def only_document(self) -> object:
        next(self.events)
        if isinstance(start := next(self.events), yaml.StreamEndEvent):
            raise self.fault(start, "the file is empty", "Start from 'phaseproof init NAME'.")
        content = self.value(next(self.events), ())
        next(self.events)
        if not isinstance(after := next(self.events), yaml.StreamEndEvent):
            raise self.fault(after, "a second YAML document begins", "Remove '---', or keep one study to a file.")
        return content

    def value(self, event: Any, keys: KeyPath) -> object:
        before, content = self.values, None
        self.values += 1
        self.lines.setdefault(keys, event.start_mark.line + 1)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.fault(event, f"the alias *{event.anchor} is not defined", "Define it first, or remove '*'.")
            content, size = self.anchors[str(event.anchor)]
            self.values += size
        if len(keys) > MAX_DEPTH:
            raise self.fault(event, f"the file nests more than {MAX_DEPTH} deep", "Remove the extra brackets.")
        if self.values > MAX_VALUES:
            raise self.fault(event, f"the file expands to more than {MAX_VALUES} values", "Use fewer aliases.")
        if isinstance(event, yaml.AliasEvent):
            return content
        if event.tag:
            raise self.fault(event, f"the YAML tag {event.tag} has no meaning here", "Remove it.")
        found = self.content(event, keys)
        if event.anchor:
            self.anchors[event.anchor] = found, self.values - before
        return found

    def content(self, event: Any, keys: KeyPath) -> object:
        if isinstance(event, yaml.MappingStartEvent):
            return self.mapping(keys)
        if isinstance(event, yaml.SequenceStartEvent):
            return [self.value(item, (*keys, index)) for index, item in enumerate(self.members())]
        return None if event.value in ("", "~", "null") and not event.style else event.value.strip()

    def members(self) -> Iterator[Any]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield event

    def mapping(self, keys: KeyPath) -> dict[str, object]:
        merged: dict[str, object] = {}
        own: dict[str, object] = {}
        for key in self.members():
            if not isinstance(key, yaml.ScalarEvent):
                raise self.fault(key, "a key is not plain text", "Write NAME: VALUE.")
            if key.value in own:
                cause = f"duplicate key '{key.value}', first given on line {self.lines[*keys, key.value]}"
                raise self.fault(key, cause, "Rename or remove one of them.")
            self.lines[*keys, key.value] = key.start_mark.line + 1  # type: ignore[union-attr]
            content = self.value(next(self.events), (*keys, key.value))
            parts: list[Any] = content if isinstance(content, list) else [content]
            if key.value == "<<" and all(isinstance(part, dict) for part in parts):
                for part in parts:
                    merged = part | merged
            else:
                own[key.value] = content
        return merged | own

    def fault(self, event: Any, cause: str, mend: str) -> StudyError:
        return StudyError(self.path, [Problem(event.start_mark.line + 1, cause, mend)])
