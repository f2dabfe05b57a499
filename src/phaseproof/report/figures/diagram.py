"""A one-parameter bifurcation diagram plots each variable against the swept parameter."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from phaseproof.report.figures.envelopes import draw_cycle_column, draw_periods
from phaseproof.report.figures.scene import title_of
from phaseproof.report.figures.style import (
    BLUE,
    GREEN,
    INK,
    ORANGE,
    RED,
    axis_label,
    finish,
    label_bottoms,
    new_figure,
    padded,
    point_style,
    powers_of_ten,
    published_style,
    say,
    set_range,
    stacked_panels,
)
from phaseproof.store.results import Columns, Results
from phaseproof.study.overlay import Caption
from phaseproof.tables import Row, range_columns
from phaseproof.vocabulary import BifurcationKind, ClassKind, Stability

_LINES = {Stability.STABLE: (BLUE, "-"), Stability.UNSTABLE: (INK, "--"), Stability.NONHYPERBOLIC: (ORANGE, "-.")}
_LOG_RATIO = 40  # a positive range whose ends have at least this ratio gets a logarithmic axis
_NARROW_SHARE = 0.03  # of the swept range; cycles that span less are also shown magnified
_BULK_FROM = 12  # the percentile at which the bulk of the branches' values begins
_BULK_TO = 88  # and that at which it ends
_OUTLIER_DISTANCE = 4  # from the middle of the bulk, in its widths; values beyond do not set the axis
_NEGATIVE_SHARE = 0.1  # of the axis's top; an axis that reaches further below zero stays linear
_SYMLOG_RATIO = 50  # a branch or marked point this many times below the top calls for a symmetric logarithmic axis
_SYMLOG_DEPTH = 1e-5  # of the axis's top; the logarithmic part reaches no lower than this decade


def spans_decades(lower: float, upper: float) -> bool:
    return lower > 0 and upper >= _LOG_RATIO * lower


def draw_diagram(caption: Caption, results: Results) -> Figure:
    """Draw a sweep's diagram, with a second, magnified column if all cycles lie in a narrow part of the range."""
    ((parameter, extent),) = caption.over.items()
    content = _Content(caption, parameter, results)
    zoom = _sliver([value for branch in content.cycles for value in branch[parameter]], *extent.floats)
    rows, columns = len(caption.variables) + content.has_periods, 1 + bool(zoom)
    size = (4.3 if zoom else 7.2, 2.3 if rows <= 3 else 1.8)
    figure, panels = new_figure(rows, columns, size, sharex="col") if zoom else stacked_panels(rows, size)
    content.draw(panels[::columns], extent.floats, magnified=False)
    if zoom:
        content.draw(panels[1::2], zoom, magnified=True)
        panels[1].set_title("Magnified")
    if not content.branches:
        failures = [f"The sweep could not be computed. {row['note']}" for row in results.rows("branches")]
        say(panels[0], failures[0] if failures else "There is no branch of isolated equilibria in this range.")
    figure.align_ylabels()
    return finish(figure, caption, title_of(caption, "Sweep"))


def _sliver(values: list[float], lower: float, upper: float) -> tuple[float, float] | None:
    scaled = np.log if spans_decades(lower, upper) else np.asarray
    if not values or not 0 < np.ptp(scaled(values)) < _NARROW_SHARE * np.ptp(scaled([lower, upper])):
        return None
    left, right = padded(values, 0.25)
    return max(left, lower), min(right, upper)


class _Content:
    def __init__(self, caption: Caption, parameter: str, results: Results) -> None:
        self.caption, self.parameter, self.published = caption, parameter, caption.published
        self.branches, self.cycles = results.groups("branches", "branch"), results.groups("cycle_branches", "branch")
        self.thresholds = [row["value"] for row in results.rows("epidemic_thresholds")]
        self.points = [row for row in results.rows("bifurcations", feasible=True) if not row["period"]]
        self.cycle_points = [row for row in results.rows("bifurcations") if row["period"]]
        self.has_periods = bool(self.cycles) and caption.kind != ClassKind.MAP  # a map's are in its orbit diagram

    def draw(self, panels: list[Axes], limits: tuple[float, float], magnified: bool) -> None:
        shown = [branch for branch in self.branches if _middle(branch)["feasible"]] or self.branches
        for axes, variable in zip(panels, self.caption.variables, strict=False):
            marked = self.draw_variable(axes, variable, limits)
            swings = [value for branch in self.cycles for column in range_columns(variable) for value in branch[column]]
            if magnified:
                axes.set_ylim(padded(swings, 0.15))
            else:
                _set_heights(axes, shown, variable, marked, swings)
            axes.set_ylabel(axis_label(self.caption, variable))
        if self.has_periods:
            draw_periods(panels[-1], self.cycles, self.cycle_points, self.parameter)
        set_range(panels[-1], "x", limits, spans_decades(*limits))
        label_bottoms(panels, axis_label(self.caption, self.parameter))
        if magnified:
            panels[-1].locator_params("x", nbins=4)

    def draw_variable(self, axes: Axes, variable: str, limits: tuple[float, float]) -> list[float]:
        """Draw one variable's panel, and return the heights of the equilibria that are marked in it."""
        parameter, marked = self.parameter, []
        for branch in self.branches:
            axes.plot(branch[parameter], branch[variable], **_branch_style(branch))
        for row in self.points:
            if limits[0] <= row[parameter] <= limits[1]:
                axes.plot(row[parameter], row[variable], **point_style(BifurcationKind(row["kind"]), self.caption))
                marked.append(row[variable])
        for column in range_columns(variable):
            draw_cycle_column(axes, self.cycles, self.cycle_points, parameter, column, self.caption)
        for value in self.thresholds:
            axes.axvline(value, color=GREEN, linestyle=(0, (5, 2, 1, 2)), linewidth=0.9, label="$R_0 = 1$")
        for index, each in enumerate(self.published):
            style = published_style(index, axes)
            if not limits[0] <= each.values[0] <= limits[1]:
                continue
            if each.state is None:
                axes.axvline(
                    each.values[0], color=RED, linestyle=":", linewidth=0.9, label="published value", gid=style["gid"]
                )
            else:
                marked.append(each.state[self.caption.variables.index(variable)])
                axes.plot(each.values[0], marked[-1], **style)
        return marked


def _middle(branch: Columns) -> Row:
    return {name: column[len(column) // 2] for name, column in branch.items()}


def _branch_style(branch: Columns) -> dict[str, Any]:
    middle = _middle(branch)
    colour, dashes = _LINES[middle["stability"]]
    if not middle["feasible"]:
        return {"color": "#c4c4c4", "linestyle": dashes, "linewidth": 0.9, "zorder": 1, "label": "outside the domain"}
    stable = middle["stability"] == Stability.STABLE
    return {"color": colour, "linestyle": dashes, "linewidth": 2 if stable else 1.1, "label": middle["stability"]}


def _set_heights(axes: Axes, branches: list[Columns], variable: str, marked: list[float], swings: list[float]) -> None:
    """Fit the vertical axis to the branches and the cycles' ranges, but not to a tail that runs off to infinity."""
    values = np.concatenate([[], *(branch[variable] for branch in branches)])
    if len(values):
        low, high = np.percentile(values, [_BULK_FROM, _BULK_TO])
        values = values[np.abs(values - (low + high) / 2) <= _OUTLIER_DISTANCE * (high - low or abs(high) or np.inf)]
    lower, upper = padded([*values, *marked, *swings], 0.07)
    interior = [np.median(branch[variable]) for branch in branches] + marked
    least = min((value for value in interior if value > 0), default=upper)
    if lower > -_NEGATIVE_SHARE * upper and least < upper / _SYMLOG_RATIO:
        threshold = 10 ** np.floor(np.log10(max(least, upper * _SYMLOG_DEPTH)))
        axes.set_yscale("symlog", linthresh=threshold, linscale=0.5)
        axes.set_ylim(-threshold / 3, 1.6 * upper)
        powers_of_ten(axes.yaxis, threshold, 1.6 * upper)
        axes.set_yticks([0, *axes.get_yticks()], ["0", *(label.get_text() for label in axes.get_yticklabels())])
    else:
        axes.set_ylim(lower, upper)
