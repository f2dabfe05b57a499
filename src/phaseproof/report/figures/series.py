"""The figure of a scenario's time series has a panel for each variable and a line for each start."""

from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

from phaseproof.report.figures.scene import Scene, ending_of
from phaseproof.report.figures.style import (
    SERIES,
    axis_label,
    finish,
    label_bottoms,
    padded,
    set_range,
    stacked_panels,
    symbol,
)
from phaseproof.vocabulary import ClassKind, Outcome
from phaseproof.wording import point

_MOST_LABELLED, _MOST_DOTS = 12, 150  # starts; and steps of a map that are joined by lines
_LOG_PANEL_BELOW = 1e-4  # of the window's top; a variable with a lower floor gets a second, logarithmic panel
_LARGEST_DRAWN = 1e100  # values are clipped to this magnitude before they are plotted


def draw_series(scene: Scene) -> Figure:
    views: list[tuple[int, float | None]] = []
    for index in range(len(scene.variables)):
        floor = scene.floor(index)
        views += (
            [(index, None), (index, floor)]
            if floor and floor < _LOG_PANEL_BELOW * scene.window[index, 1]
            else [(index, None)]
        )
    steps = scene.caption.kind == ClassKind.MAP
    figure, panels = stacked_panels(len(views), (7.2, 1.6 if len(views) > 1 else 2.8))
    for axes, (index, floor) in zip(panels, views, strict=True):
        name, (lower, upper) = scene.variables[index], scene.window[index]
        heights = []
        for number, (trajectory, colour) in enumerate(zip(scene.trajectories, cycle(SERIES))):
            label = f"from {point(scene.points(trajectory)[0], 4)}{ending_of(trajectory)}"
            values = np.clip(trajectory[name], -_LARGEST_DRAWN, _LARGEST_DRAWN)
            style = ("-", "--", ":")[number // len(SERIES) % 3]
            style = ".-" if steps and len(values) <= _MOST_DOTS else "." if steps else style
            shown = label if len(scene.trajectories) <= _MOST_LABELLED else None
            axes.plot(
                trajectory["time"],
                values,
                style,
                color=colour,
                linewidth=0.5 if steps else 1.1,
                markersize=2.5,
                label=shown,
            )
            if trajectory["status"][0] != Outcome.COMPLETE:
                axes.axvline(trajectory["time"][-1], color=colour, linestyle=":", linewidth=0.8)
            if trajectory["status"][0] == Outcome.BLOW_UP:
                values = np.clip(values, lower - 3 * (upper - lower), upper + 3 * (upper - lower))
            heights += [values.min(), values.max()]
        set_range(axes, "y", (floor, 3 * max(upper, *heights)) if floor else padded(heights), floor is not None)
        axes.set_ylabel(f"{symbol(name)}, log scale" if floor else axis_label(scene.caption, name), fontsize=8.5)
        axes.margins(x=0)
    label_bottoms(panels, "Step, $n$" if steps else "Time, $t$")
    figure.align_ylabels()
    return finish(figure, scene.caption, scene.title)
