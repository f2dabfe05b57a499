"""A counterexample's picture shows the solutions from its starts, beside the equilibrium that they should tend to."""

import io
from itertools import groupby

import numpy as np

from phaseproof.report.figures.style import (
    INK,
    SERIES,
    label_bottoms,
    our_style,
    set_range,
    stacked_panels,
    symbol,
)
from phaseproof.tables import Row

_MOST_COLUMNS = 3
_LOG_RATIO = 1e4  # positive values that span more get a logarithmic axis
_LARGEST_DRAWN, _MOST_DECADES = 1e100, 30


def counterexample_picture(rows: list[Row]) -> bytes:
    """Return an SVG file with a panel for each variable. The rows are one counterexample's, of its series."""
    names = list(dict.fromkeys(row["variable"] for row in rows))
    groups = groupby(sorted(rows, key=lambda row: names.index(row["variable"])), lambda row: row["variable"])
    columns, content = 2 if len(names) == 4 else min(len(names), _MOST_COLUMNS), io.BytesIO()
    with our_style():
        figure, panels = stacked_panels(len(names), (2.7, 1.4), columns)
        for axes, (name, group) in zip(panels, groups, strict=False):
            own = list(group)
            heights = [np.clip(row["values"], -_LARGEST_DRAWN, _LARGEST_DRAWN) for row in own]
            for row, values in zip(own, heights, strict=True):
                axes.plot(row["times"], values, color=SERIES[row["start"]], linewidth=1.1)
            if own[0]["equilibrium"] is not None:
                axes.axhline(own[0]["equilibrium"], color=INK, linestyle="--", linewidth=0.8)
            low, high = min(map(np.min, heights)), max(map(np.max, heights))
            if 0 < _LOG_RATIO * low < high and own[0]["equilibrium"] != 0:
                set_range(
                    axes, "y", (max(low, high / 10**_MOST_DECADES) / 2, 2 * max(high, own[0]["equilibrium"] or 0)), True
                )
            axes.set_ylabel(symbol(name))
            axes.margins(x=0)
        label_bottoms(panels, "Time, $t$")
        figure.savefig(content, format="svg", metadata={"Date": None})
    return content.getvalue()
