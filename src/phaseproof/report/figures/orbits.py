"""An orbit diagram shows where a map's starts end along a sweep, above their largest Lyapunov exponent."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from phaseproof.report.figures.diagram import spans_decades
from phaseproof.report.figures.scene import title_of
from phaseproof.report.figures.style import (
    BLUE,
    GREY,
    INK,
    axis_label,
    finish,
    label_bottoms,
    padded,
    point_style,
    say,
    set_range,
    stacked_panels,
)
from phaseproof.report.stable_ends import at_stable_ends
from phaseproof.store.results import Results
from phaseproof.study.overlay import Caption
from phaseproof.vocabulary import BifurcationKind

_DOTS: dict[str, Any] = {"linestyle": "none", "marker": ".", "markeredgewidth": 0, "rasterized": True}
_APART, _FEW = 2e-4, 16  # of the range, for two dots to be drawn apart; and the most at one value that are drawn bolder
_DEEPEST = (
    3  # percentile of the exponents that the axis reaches down to, since at a superstable orbit they have no floor
)


def draw_orbits(caption: Caption, results: Results) -> Figure:
    ((parameter, extent),) = caption.over.items()
    figure, panels = stacked_panels(len(caption.variables) + 1, (7.2, 2.4 if len(caption.variables) < 3 else 1.8))
    for axes, name in zip(panels, caption.variables, strict=False):
        own = results.columns("orbit_diagrams", variable=name)
        if len(own["value"]):
            samples = np.stack(own["values"].tolist())
            places, ordered = np.repeat(own["value"], samples.shape[1]).reshape(samples.shape), np.sort(samples)
            fresh = np.diff(ordered, prepend=-np.inf) > _APART * np.ptp(samples)
            few = fresh.sum(axis=1, keepdims=True) <= _FEW
            for chosen, size in ((fresh & few, 2.5), (fresh & ~few, 1.1)):
                axes.plot(places[chosen], ordered[chosen], color=INK, markersize=size, **_DOTS)
        for row in at_stable_ends(results, caption.name, parameter):
            style = point_style(BifurcationKind(row["kind"]), caption)
            style["markersize"] = 5
            axes.plot(row[parameter], row[name], **style)
        axes.set_ylabel(axis_label(caption, name))
    exponents = own["lyapunov_exponent"]
    panels[-1].axhline(0, color=GREY, linewidth=0.8)
    panels[-1].plot(own["value"], exponents, color=BLUE, markersize=2.5, **_DOTS)
    if (finite := exponents[np.isfinite(exponents)]).size:
        panels[-1].set_ylim(padded([0, finite.max(), np.percentile(finite, _DEEPEST)]))
    else:
        say(panels[0], "No start that was tried stays bounded and in the domain.")
    panels[-1].set_ylabel("Lyapunov exponent")
    set_range(panels[-1], "x", extent.floats, spans_decades(*extent.floats))
    label_bottoms(panels, axis_label(caption, parameter))
    figure.align_ylabels()
    return finish(figure, caption, title_of(caption, "Sweep"))
