"""This module writes the result tables that a study's page offers as CSV downloads."""

import csv
import io
import re

import pyarrow as pa

OFFERED = (
    "claims", "causes", "omissions", "analysis", "equilibria", "cycles", "attractors", "fates", "bifurcations",
    "branches", "cycle_branches", "curves", "regions",
    "batch_regimes", "batch_drivers", "batch_correlations", "reproduction",
    "critical_orders", "critical_delays", "unstable_bands",
    "sensitivities", "proofs", "counterexamples",
)  # fmt: skip
_PLAIN_NUMBER = re.compile(r"[+-]?[0-9.]+(e[+-]?[0-9]+)?")


def _cell(value: object) -> object:
    """Return a value for a CSV cell. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    text = " ".join(map(repr, value)) if isinstance(value, list) else value
    risky = (
        isinstance(text, str) and text.lstrip().startswith(("=", "+", "-", "@")) and not _PLAIN_NUMBER.fullmatch(text)
    )
    return f"'{text}" if risky else text


def as_csv(table: pa.Table) -> bytes:
    """Return a table as CSV, with the byte-order mark by which Excel recognises UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(table.column_names)
    writer.writerows(zip(*(map(_cell, column.to_pylist()) for column in table.columns), strict=True))
    return text.getvalue().encode("utf-8-sig")
