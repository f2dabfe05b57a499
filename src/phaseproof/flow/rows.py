"""This module converts cycles and attractors to the rows of their tables, and back."""

import math
from collections.abc import Sequence

from phaseproof.flow.records import Attractor, Cycle
from phaseproof.tables import Row, by_name, range_columns
from phaseproof.vocabulary import AttractorKind, Stability


def _range_row(each: Cycle | Attractor, variables: Sequence[str]) -> Row:
    if each.lows is None or each.highs is None:
        return {}
    ends = zip(variables, each.lows, each.highs, strict=True)
    return {name: value for variable, *pair in ends for name, value in zip(range_columns(variable), pair, strict=True)}


def _ranges_from(row: Row, variables: Sequence[str]) -> tuple[tuple[float, ...], tuple[float, ...]]:
    lows, highs = zip(*([row[name] for name in range_columns(variable)] for variable in variables), strict=True)
    return lows, highs


def cycle_row(cycle: Cycle, variables: Sequence[str]) -> Row:
    return _range_row(cycle, variables) | {
        "period": cycle.period,
        "stability": cycle.stability,
        "log_multipliers": [log.real for log in cycle.log_multipliers],
        "multiplier_angles": [log.imag for log in cycle.log_multipliers],
    }


def cycle_from(row: Row, variables: Sequence[str], swept: Sequence[str] = ()) -> Cycle:
    lows, highs = _ranges_from(row, variables)
    logs = tuple(map(complex, row["log_multipliers"], row["multiplier_angles"]))
    return Cycle(row["period"], Stability(row["stability"]), logs, lows, highs, tuple(row[name] for name in swept))


def attractor_row(attractor: Attractor, variables: Sequence[str]) -> Row:
    return {
        **(by_name(variables, attractor.state) if attractor.state else {}),
        **_range_row(attractor, variables),
        "kind": attractor.kind,
        "attracting": attractor.attracting,
        "period": attractor.period,
        "lyapunov_exponent": attractor.exponent,
        "lyapunov_error": attractor.exponent_error,
        "note": attractor.note,
    }


def attractor_from(row: Row, variables: Sequence[str]) -> Attractor:
    state = tuple(math.nan if row[name] is None else row[name] for name in variables)
    lows, highs = (None if None in each else each for each in _ranges_from(row, variables))
    return Attractor(
        AttractorKind(row["kind"]),
        row["attracting"],
        None if math.isnan(state[0]) else state,
        lows,
        highs,
        period=row["period"],
        exponent=row["lyapunov_exponent"],
        exponent_error=row["lyapunov_error"],
        note=row["note"],
    )
