"""Find the row that names the parameters, below any title."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from phaseproof.study.problems import Invalid, quoted, suggest
from phaseproof.study.typography import other_spelling, plain

SEARCHED_ROWS = 50
# Columns that label a row. Any other that is no parameter is refused, since it may be a misspelt one.
_LABEL = re.compile(
    r"|#|id|no\.?|nr\.?|row|index|name|label|notes?|comments?|run|set|sample|unnamed: \d+|__index_level_\d+__"
)


@dataclass(frozen=True)
class Wanted:
    parameters: Collection[str]
    ignored: Collection[str] = ()

    def parameter(self, cell: str) -> str | None:
        text = plain(cell).strip()
        alike = [
            name for name in self.parameters if name.casefold() in (text.casefold(), other_spelling(text).casefold())
        ]
        exact = next((name for name in (text, other_spelling(text)) if name in self.parameters), None)
        return None if cell.strip() in self.ignored else exact or (alike[0] if len(alike) == 1 else None)

    def header_among(self, rows: Sequence[Sequence[str]]) -> tuple[int, int]:
        """How many parameters the best row names, and its index. Of equals it is the last, as a title comes first."""
        counts = [sum(self._named(cell) for cell in row) for row in rows[:SEARCHED_ROWS]]
        return max(((count, index) for index, count in enumerate(counts)), default=(0, 0))

    def _named(self, cell: str) -> bool:
        try:
            return len(cell) < 200 and self.parameter(cell) is not None
        except Invalid:
            return False

    def columns(self, header: Sequence[str]) -> dict[str, int]:
        """Each parameter's column. Raises `Invalid`."""
        found: dict[str, int] = {}
        for index, cell in enumerate(header):
            if (name := self.parameter(cell)) in found:
                raise Invalid(f"two columns are for '{name}'", "Remove one.")
            if name:
                found[name] = index
            elif not _LABEL.fullmatch(cell.strip().lower()) and cell.strip() not in self.ignored:
                mend = f"{suggest(cell.strip(), self.parameters)} To leave it out, list it under the batch's 'ignore'."
                raise Invalid(f"the column {quoted(cell)} is no parameter of the model", mend)
        return found
