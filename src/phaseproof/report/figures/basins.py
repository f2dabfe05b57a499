"""This module shades the basins of attraction in pale colours behind a phase portrait."""

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb

from phaseproof.report.figures.scene import Scene
from phaseproof.report.figures.style import TINTS, swatch, symbol
from phaseproof.tables import range_columns
from phaseproof.vocabulary import AttractorKind
from phaseproof.wording import attractor_words, number, percentage

_NO_ATTRACTOR = {
    AttractorKind.UNRESOLVED: "#d9d9d9",
    AttractorKind.UNBOUNDED: "#e6dccb",
    AttractorKind.LEFT_DOMAIN: "#f2e3e3",
}


def shade_basins(axes: Axes, scene: Scene, heights: tuple[float, float] | None = None) -> None:
    """Shade the basins of a model with one or two variables. With one, the shading fills the panel's height."""
    starts, attractors = scene.results.columns("basins"), scene.results.rows("attractors")
    if not len(starts["attractor"]):
        return
    tints = cycle(TINTS)
    colours = [_NO_ATTRACTOR.get(row["kind"]) or next(tints) for row in attractors]
    for row, colour in zip(attractors, colours, strict=True):
        state = None if row[scene.variables[0]] is None else [row[name] for name in scene.variables]
        words = attractor_words(row["kind"], state, row["period"], 3).replace("a cycle", "the cycle")
        name = words if row["kind"] in _NO_ATTRACTOR else f"basin of {words}"
        if row["attracting"] and state is None and [each["kind"] for each in attractors].count(row["kind"]) > 1:
            name += f", up to {symbol(scene.variables[0])} = {number(row[range_columns(scene.variables[0])[1]], 3)}"
        if row["share"]:
            swatch(axes, colour, f"{name}: {percentage(row['share'])}")
    steps = [
        np.diff(np.unique(starts[name])).min(initial=high - low)
        for name, (low, high) in zip(scene.variables, scene.window, strict=True)
    ]
    shape = [round((high - low) / step) for step, (low, high) in zip(steps, scene.window, strict=True)]
    image = np.ones((*[*shape, 1][1::-1], 3))  # what exceeds a conserved total has no start, and stays white
    cells = [
        ((starts[name] - low) / step).astype(int)
        for name, step, (low, _) in zip(scene.variables, steps, scene.window, strict=True)
    ]
    image[tuple([*cells, 0][1::-1])] = np.array([to_rgb(colour) for colour in colours])[starts["attractor"]]
    extent = (*scene.window[0], *(scene.window[1] if len(shape) == 2 else heights or axes.get_ylim()))
    axes.imshow(image, extent=extent, origin="lower", aspect="auto", interpolation="none", zorder=0)
