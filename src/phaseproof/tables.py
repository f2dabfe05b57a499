"""This module defines the columns of every result table. It imports quickly, since the study reader needs the names."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

TABLE_FORMAT = 1

Row = dict[str, Any]


class Own(Enum):
    """Each member stands for a group of columns that take their names from the study."""

    VARIABLES = auto()
    PARAMETERS = auto()
    RATES = auto()  # dVAR/dt
    RANGES = auto()  # VAR_min and VAR_max


@dataclass(frozen=True)
class Names:
    variables: Sequence[str]
    parameters: Sequence[str]


# A column is "name:type". The types are text, int, float, bool and floats (a list).
_EQUILIBRIUM = (
    Own.VARIABLES, "feasible:bool", "eigenvalues_re:floats", "eigenvalues_im:floats", "stability:text",
    "kind:text", "attracting:bool", "completeness:text", "note:text",
)  # fmt: skip
_CYCLE = (
    "period:float", "stability:text", "log_multipliers:floats", "multiplier_angles:floats", Own.RANGES,
    "completeness:text", "note:text",
)  # fmt: skip

SCHEMAS: dict[str, tuple[str | Own, ...]] = {
    "equilibria": ("scenario:text", *_EQUILIBRIUM, Own.PARAMETERS, "stability margins:floats"),
    "singularities": ("scenario:text", Own.VARIABLES, "kind:text", "note:text"),
    "trajectories": ("scenario:text", "start:int", "time:float", Own.VARIABLES, "status:text", "note:text"),
    "windows": ("scenario:text", "variable:text", "lower:float", "upper:float"),
    "field": ("scenario:text", Own.VARIABLES, Own.RATES),
    "lines": ("scenario:text", "curve:int", "kind:text", "note:text", Own.VARIABLES),
    "cycles": ("scenario:text", "cycle:int", *_CYCLE, "attractor:int", Own.PARAMETERS),
    "attractors": (
        "scenario:text", "attractor:int", "kind:text", "share:float", "attracting:bool", Own.VARIABLES, Own.RANGES,
        "period:float", "lyapunov_exponent:float", "lyapunov_error:float", "completeness:text", "note:text",
    ),
    "basins": ("scenario:text", Own.VARIABLES, "attractor:int"),
    "fates": (
        "scenario:text", Own.VARIABLES, "attractor:int", "kind:text", "ends_at:floats", "period:float", "note:text",
    ),
    "orbits": ("scenario:text", "curve:int", "cycle:int", "attractor:int", "time:float", Own.VARIABLES),
    "separatrices": ("scenario:text", "curve:int", "kind:text", Own.VARIABLES),
    "branches": (
        "sweep:text", "branch:int", Own.VARIABLES, "stability:text", "feasible:bool", "completeness:text",
        "note:text", "branch_from:float", "branch_to:float", Own.PARAMETERS,
    ),
    "bifurcations": (
        "sweep:text", "kind:text", Own.VARIABLES, "feasible:bool", "completeness:text", "criticality:text",
        "frequency:float", "lyapunov_matcont:float", "lyapunov_kuznetsov:float", "period:float", "note:text",
        Own.PARAMETERS, "wave number:float",
    ),
    "cycle_branches": ("sweep:text", "branch:int", *_CYCLE, "status:text", Own.PARAMETERS),
    "curves": (
        "sweep:text", "curve:int", "kind:text", "criticality:text", Own.VARIABLES, "completeness:text", "note:text",
        Own.PARAMETERS,
    ),
    "regimes": (
        "sweep:text", "equilibria:int", "stable_equilibria:int", "completeness:text", "note:text", Own.PARAMETERS,
        "turing-unstable:int",
    ),
    "regions": (
        "sweep:text", "region:int", "values:floats", "share:float", "equilibria:int", "stable_equilibria:int",
        "stable_cycles:int", "unstable_cycles:int", "other_attractors:int", "completeness:text", "note:text",
    ),
    "region_grid": ("sweep:text", "first:float", "second:float", "region:int"),
    "region_portraits": ("sweep:text", "region:int", "curve:int", "kind:text", "variable:text", "values:floats"),
    "batches": ("batch:text", "row:int", *_EQUILIBRIUM, Own.PARAMETERS),
    "batch_sets": (
        "batch:text", "row:int", "equilibria:int", "stable_equilibria:int", "regime:text", "completeness:text",
        "note:text", Own.PARAMETERS,
    ),
    "batch_regimes": ("batch:text", "regime:text", "sets:int", "share:float", "own:bool"),
    "batch_drivers": (
        "batch:text", "parameter:text", "influence:float", "lower:float", "upper:float", "regime:text", "sets:int",
    ),
    "batch_correlations": (
        "batch:text", "quantity:text", "parameter:text", "correlation:float", "p_value:float",
        "sets:int",
    ),
    "reproduction": (
        "scenario:text", "reproduction_number:float", "disease_free:floats", "new_infections:text", "parameter:text",
        "threshold:float", "direction:text", "completeness:text", "note:text",
    ),
    "sensitivities": ("scenario:text", "parameter:text", "index:float"),
    "epidemic_thresholds": ("sweep:text", "parameter:text", "value:float"),
    "critical_orders": ("scenario:text", "state:floats", "order:float", "note:text"),
    "critical_delays": (
        "scenario:text", "state:floats", "polynomial:floats", "frequency:float", "delay:float", "spacing:float",
        "direction:int", "note:text",
    ),
    "dispersion": ("scenario:text", "state:floats", "wavenumbers:floats", "growth_rates:floats"),
    "unstable_bands": (
        "scenario:text", "state:floats", "lower:float", "upper:float", "fastest:float", "growth_rate:float",
        "modes:floats",
    ),
    "patterns": ("scenario:text", "variable:text", "time:float", "length:float", "values:floats"),
    "orbit_diagrams": (
        "sweep:text", "value:float", "start:int", "lyapunov_exponent:float", "variable:text", "values:floats",
    ),
    "coverage": ("step:text", "name:text", "completeness:text", "note:text", "lower:floats", "upper:floats"),
    "claims": (
        "claim:text", "quantity:text", "where:text", "published:text", "computed:text", "verdict:text",
        "consequence:text", "explanation:text", "grounds:text",
    ),
    "causes": (
        "claim:text", "quantity:text", "rank:int", "kind:text", "scenario:text", "parameter:text", "value:float",
        "digits_explained:float", "digits_spent:float", "explanation:text",
    ),
    "proofs": ("claim:text", "quantity:text", "role:text", "subject:text", "formula:text", "note:text"),
    "counterexamples": ("claim:text", "quantity:text", "scenario:text"),
    "counterexample_series": (
        "claim:text", "quantity:text", "start:int", "variable:text", "equilibrium:float", "times:floats",
        "values:floats",
    ),
    "omissions": ("scenario:text", "sweep:text", "kind:text", "description:text"),
    "analysis": (
        "topic:text", "item:int", "role:text", "subject:text", "formula:text", "completeness:text", "note:text",
    ),
}  # fmt: skip


def by_name(names: Iterable[str], values: Iterable[Any]) -> Row:
    return dict(zip(names, values, strict=True))


def rate_column(variable: str) -> str:
    return f"d{variable}/dt"


def range_columns(variable: str) -> tuple[str, str]:
    return f"{variable}_min", f"{variable}_max"


def columns(table: str, names: Names) -> Iterator[tuple[str, str]]:
    """Yield the name and type of each column of a table."""
    own = {
        Own.VARIABLES: names.variables,
        Own.PARAMETERS: names.parameters,
        Own.RATES: [rate_column(variable) for variable in names.variables],
        Own.RANGES: [name for variable in names.variables for name in range_columns(variable)],
    }
    for entry in SCHEMAS[table]:
        if isinstance(entry, Own):
            yield from ((name, "float") for name in own[entry])
        else:
            name, _, kind = entry.partition(":")
            yield name, kind


# No variable or parameter may take one of these. A column added after a release must therefore have a
# name that is not a valid symbol, or it would break the studies that use that name.
RESERVED_NAMES = frozenset(
    name
    for table, schema in SCHEMAS.items()
    if any(isinstance(entry, Own) for entry in schema)
    for name, _ in columns(table, Names((), ()))
)
