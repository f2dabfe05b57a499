"""A bifurcation diagram shows a branch of cycles by each variable's minimum and maximum, and by the period."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from phaseproof.report.figures.style import INK, cycle_style, padded, point_style, set_range
from phaseproof.store.results import Columns
from phaseproof.study.overlay import Caption
from phaseproof.tables import Row
from phaseproof.vocabulary import BifurcationKind, Outcome

_STOPPED: dict[str, Any] = {
    "marker": "$?$",
    "markersize": 8,
    "color": INK,
    "linestyle": "none",
    "label": "stopped early",
}
_SAME_PARAMETER = 1e-5  # relative tolerance within which a point of infinite period is at a branch's end
_LOG_RATIO = 12  # periods that differ by a larger factor get a logarithmic axis


def draw_cycle_column(
    axes: Axes, branches: list[Columns], points: list[Row], parameter: str, column: str, caption: Caption | None = None
) -> None:
    """Plot one column of `cycle_branches` against the parameter, and mark the special points that end its arcs."""
    for branch in branches:
        axes.plot(branch[parameter], branch[column], **cycle_style(branch["stability"][len(branch[column]) // 2], 1.4))
        for end in (0, -1):
            value, period = branch[parameter][end], branch["period"][end]
            near = [row for row in points if _is_at(row, parameter, value, period, branch)]
            for row in near:
                style = point_style(BifurcationKind(row["kind"]), caption)
                style["markersize"] = 4 if len(points) > 8 else 6
                axes.plot(value, branch[column][end], **style)
        if branch["status"][0] == Outcome.STOPPED:
            end = _loose_end(branch)
            axes.plot(branch[parameter][end], branch[column][end], **_STOPPED)


def _is_at(row: Row, parameter: str, value: float, period: float, branch: Columns) -> bool:
    if np.isinf(row["period"]):
        return bool(period == branch["period"].max() and np.isclose(row[parameter], value, rtol=_SAME_PARAMETER))
    return bool(row[parameter] == value and np.isclose(row["period"], period))


def _loose_end(branch: Columns) -> int:
    """Return the index of the end that is at no special point, or else of the end with the longer period."""
    return max((0, -1), key=lambda end: (branch["stability"][end] != "nonhyperbolic", branch["period"][end]))


def draw_periods(axes: Axes, branches: list[Columns], points: list[Row], parameter: str) -> None:
    draw_cycle_column(axes, branches, points, parameter, "period")
    periods = np.concatenate([branch["period"] for branch in branches])
    log = periods.max() > _LOG_RATIO * periods.min()
    set_range(axes, "y", (periods.min() / 1.4, periods.max() * 1.4) if log else padded(periods, 0.08), log)
    axes.set_ylabel("Period")
