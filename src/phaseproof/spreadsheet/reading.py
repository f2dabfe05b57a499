"""The numbers of a table of parameter sets. Every cell is a finite number, or is named by its row and column."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from python_calamine import CalamineError

from phaseproof.spreadsheet.header import Wanted
from phaseproof.spreadsheet.sources import Block, Source, fault_at, open_source
from phaseproof.study.expressions import DECIMAL
from phaseproof.study.problems import Invalid, Problem, StudyError, quoted
from phaseproof.study.schema import Batch

Array = NDArray[np.float64]
_MARKS = {"point": ".", "comma": ","}
_TOTAL = r"^ *((grand |sub-?)?totals?|sum|summe|gesamt|jumlah|count|sd|std|stdev)[ :.]*$"
_PADDING = " \t\u00a0\u2009\u202f\u200b\ufeff'\x1a"


def read_sets(path: Path, batch: Batch, wanted: Wanted) -> Iterator[dict[str, Array]]:
    """In blocks, by parameter, without the empty rows. Raises `StudyError`, perhaps only at the end."""
    try:
        source = open_source(path, wanted, batch.sheet)
        try:
            columns = wanted.columns(source.header)
        except Invalid as fault:
            raise fault_at(source.row or None, fault.cause, fault.mend) from None
        if not columns:
            raise Invalid("no column names a parameter", f"Name them from: {', '.join(wanted.parameters)}.")
        yield from _Numbers(source, columns, _MARKS.get(batch.decimal or "")).blocks()
    except Invalid as fault:
        raise StudyError(path, [Problem(int(fault.keys[0]) if fault.keys else None, fault.cause, fault.mend)]) from None
    except (OSError, UnicodeError, pa.ArrowException, CalamineError) as error:
        cause = f"cannot read the table: {getattr(error, 'strerror', None) or str(error)[:200].rstrip('.')}"
        raise StudyError(path, [Problem(None, cause, "Check the path, or save it again as CSV in UTF-8.")]) from None


class _Numbers:
    def __init__(self, source: Source, columns: dict[str, int], mark: str | None) -> None:
        self.source, self.columns, self.mark = source, columns, mark
        self.first: dict[str, tuple[int, str, str]] = {}  # the first cell with each mark: its row, column and text
        self.plain: set[str] = set()  # the marks that have stood where they could not separate thousands

    def blocks(self) -> Iterator[dict[str, Array]]:
        count = 0
        for block in self.source.blocks:
            values = {name: self._column(block, name) for name in self.columns}
            self._refuse_strays(block)
            self._refuse_totals(block)
            missing = np.isnan(list(values.values()))
            for place in np.flatnonzero(missing.any(axis=0) & ~missing.all(axis=0))[:1]:
                name = list(values)[np.argmax(missing[:, place])]
                raise _bad(int(block.rows[place]), name, "is empty", "Fill it in, or remove the row.")
            count += int((filled := ~missing[0]).sum())
            yield {name: each[filled] for name, each in values.items()}
        if not count:
            raise Invalid("the table has no rows of numbers", "Add one row for each parameter set.")
        usual = "," if self.source.semicolons else "."
        for mark in self.first.keys() - self.plain - {usual, self.mark}:
            row, name, text = self.first[mark]
            mend = "Give the batch 'decimal: comma' or 'decimal: point', and write no separators of thousands."
            raise _bad(row, name, f"has {quoted(text)}, where '{mark}' may mark decimals or thousands", mend)

    def _refuse_strays(self, block: Block) -> None:
        """A decimal comma between commas pushes the row's last value into a column with no name."""
        header = self.source.header
        for index in range(max(i for i, name in enumerate(header) if name.strip()) + 1, len(header)):
            if (
                place := pc.index(
                    pc.match_substring_regex(block.columns[index].cast(pa.string()), "^ *[0-9]"), True
                ).as_py()
            ) >= 0:
                row = int(block.rows[place])
                raise fault_at(
                    row, f"row {row} has a value under no name", "Name its column, or write decimals with a point."
                )

    def _refuse_totals(self, block: Block) -> None:
        """A spreadsheet's last row often sums the others, and only its label tells it from a parameter set."""
        for labels in block.columns[: min(self.columns.values())]:
            if not (pa.types.is_string(labels.type) or pa.types.is_large_string(labels.type)):
                continue
            if (place := pc.index(pc.match_substring_regex(labels, _TOTAL, ignore_case=True), True).as_py()) >= 0:
                row, label = int(block.rows[place]), quoted(labels[place].as_py().strip())
                raise fault_at(row, f"row {row} is labelled {label}", "Remove it, or relabel it if it is a set.")

    def _column(self, block: Block, name: str) -> Array:
        """NaN for an empty cell."""
        cells = block.columns[self.columns[name]]
        if pa.types.is_integer(cells.type) or cells.type == pa.float64():
            values = cells.cast(pa.float64(), safe=False)
        else:  # also single precision, so that its 0.1 is 0.1
            cells = pc.utf8_trim(cells.cast(pa.string()), _PADDING)
            values = self._parsed(block, name, pc.if_else(pc.equal(cells, ""), None, cells))
        numbers = values.to_numpy(zero_copy_only=False)
        sizes, present = np.abs(numbers), values.is_valid().to_numpy(zero_copy_only=False)
        for place in np.flatnonzero(present & ~((sizes == 0) | ((sizes >= 1e-300) & (sizes <= 1e300))))[:1]:
            cause = f"has {quoted(str(cells[place].as_py()))}, which is out of range"
            raise _bad(int(block.rows[place]), name, cause, "Give a number within 1e-300 and 1e300.")
        return numbers

    def _parsed(self, block: Block, name: str, cells: pa.Array) -> pa.Array:
        text = pc.replace_substring(cells, ",", ".") if pc.any(pc.match_substring(cells, ",")).as_py() else cells
        try:
            values = text.cast(pa.float64())
        except pa.ArrowInvalid:
            text = pc.replace_substring_regex(text, "[−–]", "-")
            if (place := pc.index(pc.match_substring_regex(text, rf"^[+-]?{DECIMAL}$"), False).as_py()) >= 0:
                cell = cells[place].as_buffer().to_pybytes().decode(errors="replace")
                cause = f"has {quoted(cell)}, which is not a number"
                mend = "Write it like 0.5 or 1e-3, with no unit and no separators of thousands."
                raise _bad(int(block.rows[place]), name, cause, mend) from None
            values = text.cast(pa.float64())
        for mark in _MARKS.values():
            self._note(block, name, cells, mark)
        return values

    def _note(self, block: Block, name: str, cells: pa.Array, mark: str) -> None:
        """Refuse a table that marks decimals in both ways: its 1.000 or 1,000 could be a thousand."""
        if mark in self.plain or (place := pc.index(marked := pc.match_substring(cells, mark), True).as_py()) < 0:
            return
        self.first.setdefault(mark, (int(block.rows[place]), name, cells[place].as_py()))
        if not pc.all(
            pc.match_substring_regex(cells.filter(marked), rf"^[+-]?[1-9][0-9]?[0-9]?[{mark}][0-9]{{3}}$")
        ).as_py():
            self.plain.add(mark)
        if len(self.first) > 1 or mark != (self.mark or mark):
            row, name, text = max(self.first.values())
            mend = "Mark all decimals in one way, and write no separators of thousands."
            raise _bad(row, name, f"has {quoted(text)}, but decimals are marked otherwise in this table", mend)


def _bad(row: int, column: str, what: str, mend: str) -> Invalid:
    return fault_at(row, f"row {row}, column '{column}' {what}", mend)
