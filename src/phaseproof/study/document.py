"""A YAML file as plain lists, dicts and text, with the line of every key.

Every scalar stays text. YAML's own typing would read `0.120` as 0.12, `010` as 8 and `no` as false.
"""

from dataclasses import dataclass
from pathlib import Path

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode

from phaseproof.study.problems import KeyPath, Problem, StudyError

MAX_BYTES = 200_000
MAX_DEPTH = 20
MAX_VALUES = 100_000  # counted with aliases expanded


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
    try:
        root = YAML(typ="safe", pure=True).compose(text)
    except MarkedYAMLError as error:
        raise StudyError(path, [_syntax_problem(error)]) from None
    except (YAMLError, RecursionError, AssertionError) as error:
        cause = "nested too deeply" if isinstance(error, RecursionError) else str(error).split("\n")[0]
        problem = Problem(None, f"this is not valid YAML: {cause}", "Save the study as plain text.")
        raise StudyError(path, [problem]) from None
    if root is None:
        raise StudyError(path, [Problem(1, "the file is empty", "Start from 'phaseproof init NAME'.")])
    reader = _Reader(path)
    return Document(reader.value(root, ()), reader.lines)


def _read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
        if len(data) <= MAX_BYTES:
            return data.decode("utf-8-sig")
        problem = Problem(None, f"the file is larger than {MAX_BYTES} bytes", "Split the study.")
    except OSError as error:
        problem = Problem(None, f"cannot read the file: {error.strerror}", "Check the path.")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        problem = Problem(line, "the text is not UTF-8", "Save the file as UTF-8.")
    raise StudyError(path, [problem])


def _syntax_problem(error: MarkedYAMLError) -> Problem:
    mark = error.problem_mark or error.context_mark
    cause = str(error.problem or error.context)
    mend = "Check the indentation and the brackets, and put quotes round text that has ': ' in it."
    if "\\t" in cause:
        mend = "Indent with spaces, not tabs."
    elif error.context_mark and "flow" in str(error.context):
        mark = error.context_mark
        mend = "Close the bracket that opens here, and put quotes round text with commas or colons."
    return Problem(mark.line + 1 if mark else None, f"this is not valid YAML: {cause}", mend)


class _Reader:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.lines: dict[KeyPath, int] = {}
        self.values = 0

    def value(self, node: Node, keys: KeyPath) -> object:
        self.values += 1
        self.lines.setdefault(keys, node.start_mark.line + 1)
        if len(keys) > MAX_DEPTH or self.values > MAX_VALUES:
            raise self.fault(node, "the file nests too deeply or repeats too much", "Use fewer aliases.")
        if isinstance(node, MappingNode):
            return self.mapping(node, keys)
        if isinstance(node, SequenceNode):
            return [self.value(item, (*keys, index)) for index, item in enumerate(node.value)]
        return None if node.value in ("", "~", "null") and not node.style else node.value.strip()

    def mapping(self, node: MappingNode, keys: KeyPath) -> dict[str, object]:
        merged: dict[str, object] = {}
        own: dict[str, object] = {}
        for key, item in node.value:
            if not isinstance(key, ScalarNode):
                raise self.fault(key, "a key is not plain text", "Write NAME: VALUE.")
            if key.value in own:
                raise self.fault(
                    key,
                    f"duplicate key '{key.value}', first given on line {self.lines[*keys, key.value]}",
                    "Rename or remove one of them.",
                )
            self.lines[*keys, key.value] = key.start_mark.line + 1
            content = self.value(item, (*keys, key.value))
            parts = content if isinstance(content, list) else [content]
            if key.value == "<<" and all(isinstance(part, dict) for part in parts):
                for part in parts:
                    merged = part | merged
            else:
                own[key.value] = content
        return merged | own

    def fault(self, node: Node, cause: str, mend: str) -> StudyError:
        return StudyError(self.path, [Problem(node.start_mark.line + 1, cause, mend)])
