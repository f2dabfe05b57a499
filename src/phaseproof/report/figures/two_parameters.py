"""A two-parameter diagram shades each region by its attractors, adds the curves, and gives each a small portrait."""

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
    GREY,
    INK,
    ORANGE,
    PINK,
    RED,
    SKY,
    TINTS,
    DisplayedFigure,
    axis_label,
    finish,
    padded,
    point_style,
    published_style,
    say,
    set_range,
    swatch,
    symbol,
)
from phaseproof.store.results import Columns, Results
from phaseproof.study.overlay import Caption
from phaseproof.tables import Row
from phaseproof.vocabulary import BifurcationKind, Completeness, Criticality
from phaseproof.wording import counted

_COLOURS = {
    BifurcationKind.FOLD: INK, BifurcationKind.TRANSCRITICAL: BLUE, BifurcationKind.PITCHFORK: PINK,
    BifurcationKind.HOPF: RED, BifurcationKind.TURING: GREEN, BifurcationKind.BORDER: GREY,
    BifurcationKind.CYCLE_FOLD: GREEN, BifurcationKind.PERIOD_DOUBLING: ORANGE, BifurcationKind.TORUS: SKY,
    BifurcationKind.HOMOCLINIC: "#7b3294", BifurcationKind.HETEROCLINIC: "#8c510a",
}  # fmt: skip
_PARTS: dict[str, dict[str, Any]] = {
    "trajectory": {"color": SKY, "linewidth": 0.6},
    "stable cycle": {"color": INK, "linewidth": 1.4},
    "unstable cycle": {"color": INK, "linewidth": 1, "linestyle": "--"},
    "other attractor": {"color": INK, "linewidth": 0.4},
    "stable equilibrium": {"color": INK, "marker": "o", "markersize": 4, "clip_on": False},
    "unstable equilibrium": {
        "color": INK,
        "marker": "o",
        "markersize": 4,
        "markerfacecolor": "white",
        "clip_on": False,
    },
}
_PER_ROW, _MOST_PORTRAITS, _PORTRAIT_HEIGHT = 5, 15, 1.35  # the last in inches


def draw_two_parameters(caption: Caption, results: Results) -> Figure:
    regions = [row for row in results.rows("regions") if row["region"]]
    rows = -(-len(regions[:_MOST_PORTRAITS]) // _PER_ROW) * (len(caption.variables) > 1)
    figure = DisplayedFigure(figsize=(7.4, 5.9 + rows * _PORTRAIT_HEIGHT), layout="constrained")
    grid = figure.add_gridspec(1 + rows, _PER_ROW, height_ratios=[4.6, *[_PORTRAIT_HEIGHT] * rows])
    axes = figure.add_subplot(grid[0, :])
    if failures := results.rows("coverage", step="regime_map", completeness=Completeness.FAILED):
        say(axes, f"The diagram could not be computed. {failures[0]['note']}")
    elif regions:
        colours = _shade_regions(axes, results.columns("region_grid"), regions)
        for index, row in enumerate(regions[: rows * _PER_ROW]):
            panel = figure.add_subplot(grid[1 + index // _PER_ROW, index % _PER_ROW], facecolor=colours[index])
            _portrait(panel, caption, row["region"], results.rows("region_portraits", region=row["region"]))
    else:
        _shade(axes, results.columns("regimes"), list(caption.over))
    for curve in results.groups("curves", "curve"):
        axes.plot(*(curve[parameter] for parameter in caption.over), **_curve_style(curve, caption))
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


def _curve_style(curve: Columns, caption: Caption) -> dict[str, Any]:
    kind, criticality = BifurcationKind(curve["kind"][0]), curve["criticality"][0]
    dashes = "--" if criticality == Criticality.SUBCRITICAL else "-"
    label = f"{criticality} {kind.in_words}" if criticality else kind.called(caption.kind)
    return {"color": _COLOURS[kind], "linestyle": dashes, "linewidth": 1.6, "label": label}


def _shade(axes: Axes, regimes: Columns, parameters: list[str]) -> None:
    """Shade the numbers of equilibria, where the attractors are not known."""
    shape = np.array([len(np.unique(regimes[parameter])) for parameter in parameters])
    counts = np.c_[
        regimes["equilibria"], regimes["stable_equilibria"], np.nan_to_num(regimes["turing-unstable"].astype(float))
    ]
    keys, labels = np.unique(np.nan_to_num(counts, nan=-1).astype(int) @ [1000**2, 1000, 1], return_inverse=True)
    colours = ["white" if key < 0 else tint for key, tint in zip(keys, cycle(TINTS))]
    for key, colour in zip(keys.tolist(), colours, strict=True):
        (total, stable), turing = divmod(key // 1000, 1000), key % 1000
        words = f"{counted(total, 'equilibrium')}, {stable} stable" + f", {turing} Turing-unstable" * bool(turing)
        swatch(axes, colour, "undefined" if key < 0 else words)
    _show(axes, colours, labels.reshape(shape))


def _show(axes: Axes, colours: list[str], labels: np.ndarray) -> None:
    """Show a grid as an image in the panel's own coordinates, which suits linear and logarithmic grids alike."""
    x, y = 0.5 / (np.array(labels.shape) - 1)
    placing: dict[str, Any] = {"extent": (-x, 1 + x, -y, 1 + y), "transform": axes.transAxes, "origin": "lower"}
    axes.imshow(
        np.array(list(map(to_rgb, colours)))[labels.T], aspect="auto", interpolation="none", zorder=0, **placing
    )


def _attractors(region: Row) -> str:
    nouns = {
        "stable_equilibria": "stable equilibrium",
        "stable_cycles": "stable cycle",
        "other_attractors": "other attractor",
    }
    return ", ".join(counted(region[key], noun) for key, noun in nouns.items() if region[key]) or "no attractor found"


def _shade_regions(axes: Axes, grid: Columns, regions: list[Row]) -> list[str]:
    """Shade and number the regions, and return their colours. Those with the same attractors share one."""
    tints = dict(zip(dict.fromkeys(map(_attractors, regions)), cycle(TINTS)))
    for words, colour in tints.items():
        swatch(axes, colour, words)
    colours = [tints[_attractors(row)] for row in regions]
    _show(
        axes, ["white", *colours], np.nan_to_num(grid["region"]).astype(int).reshape(len(np.unique(grid["first"])), -1)
    )
    for row in regions:
        circle = {"boxstyle": "circle,pad=0.15", "facecolor": "white", "linewidth": 0.5}
        x, y = row["values"]
        axes.text(x, y, str(row["region"]), ha="center", va="center", fontsize=8, bbox=circle, zorder=9)
    return colours


def _portrait(axes: Axes, caption: Caption, region: int, rows: list[Row]) -> None:
    """Draw a region's portrait in the first two variables, framed round its equilibria and attractors."""
    first, second = ([row for row in rows if row["variable"] == name] for name in caption.variables[:2])
    for across, up in zip(first, second, strict=True):
        axes.plot(across["values"], up["values"], **_PARTS.get(across["kind"], _PARTS["unstable cycle"]))
    for which, own in zip("xy", (first, second), strict=True):
        values = [x for row in own for x in row["values"][: 1 if row["kind"] == "trajectory" else None]]
        axes.set(**{f"{which}lim": padded(values, 0.08), f"{which}ticks": []})
    axes.set_title(str(region), fontsize=8.5, pad=2)
    if region == 1:
        axes.set_xlabel(symbol(caption.variables[0]), labelpad=1)
        axes.set_ylabel(symbol(caption.variables[1]), labelpad=1)
