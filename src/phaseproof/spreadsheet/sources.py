"""A CSV, TSV, Parquet or spreadsheet file as a header and blocks of cells."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq
from numpy.typing import NDArray
from python_calamine import CalamineSheet, CalamineWorkbook

from phaseproof.spreadsheet.header import SEARCHED_ROWS, Wanted
from phaseproof.study.decoding import encoding_of
from phaseproof.study.problems import Invalid, suggest
from phaseproof.wording import counted

_BLOCK_ROWS, _BLOCK_BYTES = 65_536, 1 << 22
_SEPARATORS = (";", "\t", ",", "|", " ")  # with a single column the first wins, and leaves decimal commas whole


@dataclass(frozen=True)
class Block:
    rows: NDArray[np.int64]  # as a spreadsheet numbers them
    columns: Sequence[pa.Array]


@dataclass(frozen=True)
class Source:
    header: Sequence[str]
    row: int  # of the header
    blocks: Iterator[Block]
    semicolons: bool = False  # which go with decimal commas


def fault_at(row: int | None, cause: str, mend: str) -> Invalid:
    return Invalid(cause, mend, () if row is None else (row,))


def open_source(path: Path, wanted: Wanted, sheet: str) -> Source:
    """By its content, whatever its suffix. Raises `Invalid`, with the row as its key."""
    with path.open("rb") as file:
        head = file.read(1 << 20)
    if head.startswith(b"PAR1"):
        file = pq.ParquetFile(path, buffer_size=_BLOCK_BYTES, pre_buffer=False)
        batches = file.iter_batches(_BLOCK_ROWS, use_threads=False)
        return Source(file.schema_arrow.names, 0, _numbered((each.columns for each in batches), 1, []))
    if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _workbook(path, wanted, sheet)
    return _delimited(path, head, wanted)


def _no_header(wanted: Wanted) -> Invalid:
    mend = f"Put a row of names above the numbers, from: {', '.join(wanted.parameters)}."
    return Invalid("no row names a parameter of the model", mend)


def _numbered(blocks: Iterator[Sequence[pa.Array]], first: int, skipped: list[int]) -> Iterator[Block]:
    """`skipped` has the rows that the reader has left out so far."""
    for columns in blocks:
        rows = np.arange(first, first + len(columns[0]) + len(skipped))
        rows = rows[~np.isin(rows, skipped)][: len(columns[0])]
        first = int(rows.max(initial=first - 1)) + 1
        yield Block(rows, columns)


def _workbook(path: Path, wanted: Wanted, chosen: str) -> Source:
    with path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    if chosen and chosen not in book.sheet_names:
        raise Invalid(f"there is no sheet '{chosen}'", suggest(chosen, book.sheet_names))
    sheets: dict[str, tuple[CalamineSheet, list[str], int]] = {}
    for name in [chosen] if chosen else book.sheet_names:
        sheet = book.get_sheet_by_name(name)
        top = [[str(cell) for cell in row] for row in islice(sheet.iter_rows(), SEARCHED_ROWS)] if sheet.height else []
        count, index = wanted.header_among(top)
        sheets |= {name: (sheet, top[index], index)} if count else {}
    if len(sheets) > 1:
        raise Invalid("several sheets name parameters", f"Give the batch's 'sheet', one of: {', '.join(sheets)}.")
    if not sheets:
        raise _no_header(wanted)
    ((sheet, header, index),) = sheets.values()
    rows = islice(sheet.iter_rows(), index + 1, None)
    parts = iter(lambda: list(islice(rows, _BLOCK_ROWS)), [])
    blocks = ([_cells(column) for column in zip(*part, strict=True)] for part in parts)
    return Source(header, index + 1, _numbered(blocks, index + 2, []))


def _cells(column: Sequence[object]) -> pa.Array:
    """A number among texts gets an exponent and no point, so that it says nothing of how those mark decimals."""
    if all(type(cell) in (float, int) for cell in column):
        return pa.array(column, pa.float64())
    numbers = (re.fullmatch(r"(-?\d)\.(\d+)e(.*)", f"{cell:.16e}") if type(cell) is float else None for cell in column)
    texts = (f"{n[1]}{n[2]}e{int(n[3]) - 16}" if n else str(cell) for n, cell in zip(numbers, column, strict=True))
    return pa.array(texts, pa.string())


def _delimited(path: Path, head: bytes, wanted: Wanted) -> Source:
    encoding = encoding_of(head)
    lines = list(
        islice(io.StringIO(head.decode(encoding, "replace").replace("\0", ""), newline=None), SEARCHED_ROWS + 5)
    )
    readings = {
        each: [next(csv.reader([line[:100_000]], delimiter=each), []) for line in lines] for each in _SEPARATORS
    }
    separator = max(_SEPARATORS, key=lambda each: wanted.header_among(readings[each])[0])
    count, index = wanted.header_among(rows := readings[separator])
    if not count:
        raise _no_header(wanted)
    header, filled = list(rows[index]), [row for row in rows[index + 1 :] if "".join(row).strip()]
    while not header[-1].strip():
        header.pop()
    # Rows may end in separators that the header lacks. A further value is a fault, such as a decimal comma.
    width = len(filled[0]) if filled and not "".join(filled[0][len(header) :]).strip() else len(rows[index])
    header += [""] * (width - len(header))
    if not filled and len(lines) < SEARCHED_ROWS:
        return Source(header, index + 1, iter(()))
    blocks = _delimited_blocks(path, encoding, separator, index + 1, len(header))
    return Source(header, index + 1, blocks, separator == ";" and len(header) > 1)


def _delimited_blocks(path: Path, encoding: str, separator: str, above: int, width: int) -> Iterator[Block]:
    skipped: list[int] = []
    uneven: list[Invalid] = []

    def irregular(row: pyarrow.csv.InvalidRow) -> str:
        if row.text.strip(f'{separator} \t"\x1a') and not row.text.startswith("#"):
            mend = "Give one for each column. Between commas, decimals need a point."
            cause = f"row {row.number} has {counted(row.actual_columns, 'cell')}, not {width}"
            uneven.append(fault_at(row.number, cause, mend))
        skipped.append(row.number)
        return "skip"

    names = [str(index) for index in range(width)]
    reader = pyarrow.csv.open_csv(
        path,
        pyarrow.csv.ReadOptions(
            use_threads=False, block_size=_BLOCK_BYTES, skip_rows=above, column_names=names,
            encoding=encoding.removesuffix("-sig"),
        ),
        pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False, invalid_row_handler=irregular),
        pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
    )  # fmt: skip
    for block in _numbered((each.columns for each in reader), above + 1, skipped):
        if uneven:
            break
        yield block
    if uneven:
        raise uneven[0]
