"""This module cuts LaTeX into tokens that know their lines. No part of a paper is ever run."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from phaseproof.language.problems import Invalid
from phaseproof.language.typography import GREEK, plain

_SKIPPED = r"\\begin\{(verbatim|comment|lstlisting|tikzpicture)\}.*?\\end\{\1\}|\\iffalse\b.*?\\fi\b|\\verb(\W).*?\2"
_TOKEN = re.compile(
    rf"{_SKIPPED}|%[^\n]*(?:\n(?![ \t]*\n))?|\\(?:begin|end)\s*\{{\w+\*?\}}|\\[a-zA-Z]+|\\.|\s+|.", re.S
)
PARAGRAPH = r"\par"


@dataclass(frozen=True)
class Token:
    text: str  # a character, a command, or `\begin{NAME}` or `\end{NAME}` without a star
    line: int


Tokens = Sequence[Token]


class Unclear(Exception):
    """Something on a line cannot be read, or could be read in two ways."""

    def __init__(self, line: int, cause: str, mend: str) -> None:
        self.line, self.cause, self.mend = line, cause, mend


def tokens_of(text: str) -> list[Token]:
    """Return the tokens up to the document's end, without comments. Greek letters become their commands."""
    tokens, line = [], 1
    for match in _TOKEN.finditer(text):
        word = match[0]
        if word.isspace():
            tokens.append(Token(PARAGRAPH if word.count("\n") > 1 else " ", line))
        elif match[1] or match[2] or word.startswith(("%", r"\iffalse")):
            pass
        elif word.startswith("\\"):
            tokens.append(Token(re.sub(r"[\s*]", "", word) if word.endswith("}") else word.replace("\n", " "), line))
        else:
            tokens += [Token(rf"\{GREEK[each]}" if each in GREEK else each, line) for each in _ordinary(word)]
        if word == r"\end{document}":
            break
        line += word.count("\n")
    return tokens


def _ordinary(character: str) -> str:
    try:
        return plain(character)
    except Invalid:
        return character


def text_of(tokens: Iterable[Token]) -> str:
    return "".join(token.text for token in tokens)


class Cursor:
    """A cursor reads tokens from left to right. More can be put before those that are left."""

    def __init__(self, tokens: Tokens, line: int = 0) -> None:
        self._left, self.line = list(reversed(tokens)), tokens[0].line if tokens else line

    def __bool__(self) -> bool:
        return bool(self._left)

    def peek(self, ahead: int = 0) -> str:
        return self._left[-1 - ahead].text if ahead < len(self._left) else ""

    def ahead(self, count: int) -> str:
        return "".join(map(self.peek, range(count)))

    def take(self) -> Token:
        if not self._left:
            raise Unclear(
                self.line,
                "a formula, or a group in braces, ends before its last operand",
                "Complete it, or rename the symbol.",
            )
        self.line = self._left[-1].line
        return self._left.pop()

    def accept(self, *texts: str) -> str:
        return self.take().text if self.peek() in texts else ""

    def push(self, tokens: Tokens) -> None:
        self._left += reversed(tokens)

    def rest(self) -> list[Token]:
        return self._left[::-1]

    def until(self, opening: str, closing: str) -> list[Token]:
        """Take the tokens up to the one that closes what was just opened, and drop that one."""
        found, depth, line = list[Token](), 1, self.line
        while self:
            token = self.take()
            depth += -1 if token.text == closing else token.text == opening
            if not depth:
                return found
            found.append(token)
        raise Unclear(line, f"{opening} is never closed", f"Add the missing {closing}.")

    def argument(self) -> list[Token]:
        """Take a command's argument, which is a group in braces or else one token."""
        while self.accept(" "):
            pass
        return self.until("{", "}") if self.accept("{") else [self.take()]

    def option(self) -> list[Token] | None:
        return self.until("[", "]") if self.accept("[") else None
