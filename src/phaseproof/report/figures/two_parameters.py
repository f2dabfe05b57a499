"""A two-parameter diagram shades the regions by their numbers of equilibria, and adds the bifurcation curves."""

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from phaseproof.report.figures.scene import title_of
from phaseproof.report.figures.style import (
    BLUE,
    GREEN,
    INK,
    PINK,
    RED,
    TINTS,
    axis_label,
    finish,
    new_figure,
    point_style,
    published_style,
    say,
    set_range,
    swatch,
)
from phaseproof.store.results import Columns, Results
from phaseproof.study.overlay import Caption
from phaseproof.vocabulary import BifurcationKind, Completeness, Criticality

_COLOURS = {
    BifurcationKind.FOLD: INK, BifurcationKind.TRANSCRITICAL: BLUE, BifurcationKind.PITCHFORK: PINK,
    BifurcationKind.HOPF: RED, BifurcationKind.BORDER: GREEN,
}  # fmt: skip


def draw_two_parameters(caption: Caption, results: Results) -> Figure:
    figure, (axes,) = new_figure(1, 1, (7.0, 4.9))
    if failures := results.rows("coverage", completeness=Completeness.FAILED):
        say(axes, f"The diagram could not be computed. {failures[0]['note']}")
    else:
        _shade(axes, results.columns("regimes"), list(caption.over))
    for curve in results.groups("curves", "curve"):
        axes.plot(*(curve[parameter] for parameter in caption.over), **_curve_style(curve))
    for row in results.rows("bifurcations"):
        axes.plot(
            *(row[parameter] for parameter in caption.over), clip_on=False, **point_style(BifurcationKind(row["kind"]))
        )
    for index, each in enumerate(caption.published):
        if all(extent.lower <= x <= extent.upper for x, extent in zip(each.values, caption.over.values(), strict=True)):
            axes.plot(*each.values, **published_style(index, axes))
    for which, (parameter, extent) in zip("xy", caption.over.items(), strict=True):
        set_range(axes, which, extent.floats, parameter in caption.logarithmic)
        axes.set(**{f"{which}label": axis_label(caption, parameter)})
    return finish(figure, caption, title_of(caption, "Sweep"))


def _curve_style(curve: Columns) -> dict[str, Any]:
    kind, criticality = BifurcationKind(curve["kind"][0]), curve["criticality"][0]
    dashes = "--" if criticality == Criticality.SUBCRITICAL else "-"
    label = f"{criticality} {kind.in_words}" if criticality else kind.in_words
    return {"color": _COLOURS[kind], "linestyle": dashes, "linewidth": 1.6, "label": label}


def _shade(axes: Axes, regimes: Columns, parameters: list[str]) -> None:
    """Shade the regimes as an image in the panel's own coordinates, which suits linear and logarithmic grids alike."""
    shape = np.array([len(np.unique(regimes[parameter])) for parameter in parameters])
    pairs = np.nan_to_num(np.c_[regimes["equilibria"], regimes["stable_equilibria"]], nan=-1).astype(int)
    keys, labels = np.unique(pairs @ [1000, 1], return_inverse=True)
    colours = ["white" if key < 0 else tint for key, tint in zip(keys, cycle(TINTS))]
    for key, colour in zip(keys.tolist(), colours, strict=True):
        total, stable = divmod(key, 1000)
        words = f"{total} equilibri{'um' if total == 1 else 'a'}, {stable} stable"
        swatch(axes, colour, "undefined" if key < 0 else words)
    image = np.array([to_rgb(colour) for colour in colours])[labels.reshape(shape).T]
    x, y = 0.5 / (shape - 1)
    placing: dict[str, Any] = {"extent": (-x, 1 + x, -y, 1 + y), "transform": axes.transAxes, "origin": "lower"}
    axes.imshow(image, aspect="auto", interpolation="none", zorder=0, **placing)
