"""A batch's figure shows the share of each regime along each parameter, with the most influential parameter first."""

from itertools import groupby

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from phaseproof.report.figures.diagram import spans_decades
from phaseproof.report.figures.scene import title_of
from phaseproof.report.figures.style import GREY, TINTS, axis_label, finish, literal, new_figure, say, set_range
from phaseproof.store.results import Results
from phaseproof.study.overlay import Caption
from phaseproof.tables import Row
from phaseproof.wording import percentage

_MOST_PANELS = 9
_SKEW_RATIO = 4  # a logarithmic axis needs the bins' median edge to be this many times below the last


def draw_drivers(caption: Caption, results: Results) -> Figure:
    groups = [list(rows) for _, rows in groupby(results.rows("batch_drivers"), lambda row: row["parameter"])]
    groups = [rows for rows in groups if rows[0]["lower"] < rows[-1]["upper"]][:_MOST_PANELS]
    columns = 2 if len(groups) == 4 else min(max(len(groups), 1), 3)
    figure, panels = new_figure(max(-(-len(groups) // columns), 1), columns, (2.7, 2.2), sharey=True)
    regimes = [row for row in results.rows("batch_regimes") if row["sets"]]
    for axes, rows in zip(panels, groups, strict=False):
        _panel(axes, rows, regimes)
        axes.set_xlabel(axis_label(caption, rows[0]["parameter"]))
    for axes in panels[::columns]:
        axes.set_ylabel("Share of the sets")
    for axes in panels[max(len(groups), 1) :]:
        axes.remove()
    if not groups:
        say(panels[0], "No parameter varies." if regimes else "The batch could not be computed.")
    return finish(figure, caption, title_of(caption, "Batch"))


def _panel(axes: Axes, rows: list[Row], regimes: list[Row]) -> None:
    lowers, rank = sorted({row["lower"] for row in rows}), {row["regime"]: i for i, row in enumerate(regimes)}
    counts = np.zeros((min(len(regimes), len(TINTS) + 1), len(lowers)))
    for row in rows:
        counts[min(rank[row["regime"]], len(TINTS)), lowers.index(row["lower"])] += row["sets"]
    edges = np.array([*lowers, rows[-1]["upper"]])
    log = spans_decades(edges[0], edges[-1]) and np.median(edges) < edges[-1] / _SKEW_RATIO
    if edges[-1] == edges[-2]:  # a few distinct values, each with a bin of its own, which is drawn around it
        places = np.log(lowers) if log else np.array(lowers)
        places = np.r_[2 * places[0] - places[1], places, 2 * places[-1] - places[-2]]
        edges = (np.exp if log else np.asarray)((places[1:] + places[:-1]) / 2)
    tops = np.vstack([np.zeros(len(lowers)), counts.cumsum(axis=0) / counts.sum(axis=0)])
    for index, (bottom, top) in enumerate(zip(tops, tops[1:], strict=False)):
        own = index < len(TINTS)
        label = f"{literal(regimes[index]['regime'])}: {percentage(regimes[index]['share'])}" if own else "others"
        colour = TINTS[index] if own else GREY
        axes.stairs(
            top, edges, baseline=bottom, fill=True, label=label, facecolor=colour, edgecolor=GREY, linewidth=0.4
        )
    set_range(axes, "x", (edges[0], edges[-1]), bool(log))
    axes.set(ylim=(0, 1), title=f"Influence {100 * rows[0]['influence']:.0f} %")
