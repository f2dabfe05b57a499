"""Bifurcation diagrams: each variable against the swept parameter."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from phaseproof.report.envelopes import draw_cycle_column, draw_periods
from phaseproof.report.scene import title_of
from phaseproof.report.style import (
    BLUE,
    INK,
    ORANGE,
    PUBLISHED,
    RED,
    axis_label,
    finish,
    new_figure,
    padded,
    point_style,
    powers_of_ten,
    say,
    set_range,
)
from phaseproof.store.results import Columns, Results
from phaseproof.study.overlay import published_in_sweep
from phaseproof.study.study import Study
from phaseproof.tables import Row, range_columns
from phaseproof.vocabulary import BifurcationKind, Stability

_LINES = {Stability.STABLE: (BLUE, "-"), Stability.UNSTABLE: (INK, "--"), Stability.NONHYPERBOLIC: (ORANGE, "-.")}


def spans_decades(lower: float, upper: float) -> bool:
    return lower > 0 and upper >= 40 * lower


def draw_diagram(study: Study, name: str, results: Results) -> Figure:
    sweep = study.file.sweeps[name]
    ((parameter, extent),) = sweep.over.items()
    branches = results.groups("branches", "branch")
    cycles = results.groups("cycle_branches", "branch")
    points = [row for row in results.rows("bifurcations", feasible=True) if not row["period"]]
    cycle_points = [row for row in results.rows("bifurcations") if row["period"]]
    published = published_in_sweep(study, name)
    size = len(study.variables)
    figure, panels = new_figure(size + bool(cycles), 1, (7.2, 2.3 if size + bool(cycles) <= 3 else 1.8), sharex=True)
    for index, (axes, variable) in enumerate(zip(panels, study.variables, strict=False)):
        for branch in branches:
            axes.plot(branch[parameter], branch[variable], **_branch_style(branch))
        for row in points:
            axes.plot(row[parameter], row[variable], clip_on=False, **point_style(BifurcationKind(row["kind"])))
        marked = [row[variable] for row in points]
        for column in range_columns(variable):
            draw_cycle_column(axes, cycles, cycle_points, parameter, column)
        swings = [value for branch in cycles for column in range_columns(variable) for value in branch[column]]
        for each in published:
            if each.state is None:
                axes.axvline(each.values[0], color=RED, linestyle=":", linewidth=0.9, label="published value")
            elif extent.lower <= each.values[0] <= extent.upper:
                axes.plot(each.values[0], each.state[index], **PUBLISHED)
                marked.append(each.state[index])
        _set_heights(
            axes, [branch for branch in branches if _middle(branch)["feasible"]] or branches, variable, marked, swings
        )
        axes.set_ylabel(axis_label(study, variable))
    if cycles:
        draw_periods(panels[-1], cycles, cycle_points, parameter)
    set_range(panels[-1], "x", extent.floats, spans_decades(*extent.floats))
    panels[-1].set_xlabel(axis_label(study, parameter))
    if not branches:
        failures = [f"The sweep could not be computed. {row['note']}" for row in results.rows("branches")]
        say(panels[0], failures[0] if failures else "There is no branch of isolated equilibria in this range.")
    figure.align_ylabels()
    return finish(figure, study, title_of(study, f"Sweep {name}", sweep))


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
    """Fit the branches and the cycles' swings, but not the last stretch of one that runs off to infinity."""
    values = np.concatenate([[], *(branch[variable] for branch in branches)])
    if len(values):
        low, high = np.percentile(values, [12, 88])
        values = values[np.abs(values - (low + high) / 2) <= 4 * (high - low or abs(high) or np.inf)]
    lower, upper = padded([*values, *marked, *swings], 0.07)
    interior = [np.median(branch[variable]) for branch in branches] + marked
    least = min((value for value in interior if value > 0), default=upper)
    if lower > -0.1 * upper and least < upper / 50:
        threshold = 10 ** np.floor(np.log10(max(least, upper * 1e-5)))
        axes.set_yscale("symlog", linthresh=threshold, linscale=0.5)
        axes.set_ylim(-threshold / 3, 1.6 * upper)
        powers_of_ten(axes.yaxis, threshold, 1.6 * upper)
        axes.set_yticks([0, *axes.get_yticks()], ["0", *(label.get_text() for label in axes.get_yticklabels())])
    else:
        axes.set_ylim(lower, upper)
