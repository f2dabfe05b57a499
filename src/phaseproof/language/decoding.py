"""This module reads text files in the encodings in which editors commonly save them."""

import codecs
import re
from pathlib import Path

from phaseproof.language.problems import Problem, StudyError

MAX_BYTES = 200_000
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16", codecs.BOM_UTF8: "utf-8-sig",
}  # fmt: skip
# Spaces of other widths become plain ones. Marks of no width, a soft hyphen and DOS's end of file go.
_INVISIBLE = str.maketrans(
    dict.fromkeys(map(chr, [0xA0, *range(0x2000, 0x200B), 0x202F, 0x205F, 0x3000]), " ")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\u2061\ufeff\u00ad\x1a", "")
)
# A whole word in another alphabet, or a character in UTF-8.
_NOT_WESTERN = re.compile(
    rb"[\xc0-\xd6\xd8-\xf6\xf8-\xff]{4}|[\x80-\x9f\xa1-\xff]{6}"
    rb"|[\xc2\xc3\xce\xcf][\x80-\xbf]|\xe2[\x80-\x8b][\x80-\xbf]"
)


def encoding_of(data: bytes) -> str:
    """Return the encoding that the byte-order mark gives, or else guess it from the bytes.

    Text that is not Unicode is taken for Windows-1252, if it looks like that.
    """
    if marked := next((name for mark, name in _MARKS.items() if data.startswith(mark)), None):
        return marked
    if len(data) > 3 and data[:4].count(0) == 2:
        return "utf-16-le" if data[0] else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError:
        return "utf-8" if _NOT_WESTERN.search(data) else "cp1252"  # as UTF-8, it then fails where it should
    return "utf-8"


def with_plain_spaces(text: str) -> str:
    return text.translate(_INVISIBLE).replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path, most_bytes: int = MAX_BYTES) -> str:
    """Return a file's text with plain spaces and newlines. Raise `StudyError` if it is unreadable or too large."""
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
        if len(data) <= most_bytes:
            return with_plain_spaces(data.decode(encoding_of(data)))
        problem = Problem(None, f"the file is larger than {most_bytes:,} bytes", "Split it.")
    except OSError as error:
        problem = Problem(None, f"cannot read the file: {error.strerror}", "Check the path.")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        problem = Problem(line, "the text is not UTF-8, UTF-16 or Windows-1252", "Save the file as UTF-8.")
    raise StudyError(path, [problem])
