"""These figures show a model with diffusion: its dispersion relation, and a solution in space and time."""

from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

from phaseproof.report.figures.scene import title_of
from phaseproof.report.figures.style import GREY, SERIES, axis_label, finish, new_figure, padded, say
from phaseproof.store.results import Results
from phaseproof.study.overlay import Caption
from phaseproof.vocabulary import Completeness
from phaseproof.wording import point

_MOST_MODES, _MOST_PANELS = 120, 6
_DEPTH = 4  # the axis reaches so many times as far below zero as the highest peak is above, if the curve does


def draw_dispersion(caption: Caption, results: Results) -> Figure:
    figure, (axes,) = new_figure(1, 1, (6.2, 3.2))
    rows = results.rows("dispersion")
    axes.axhline(0, color=GREY, linewidth=0.8)
    for row, colour in zip(rows, cycle(SERIES)):
        wavenumbers, rates = np.array(row["wavenumbers"]), np.array(row["growth_rates"])
        axes.plot(wavenumbers, rates, color=colour, label=f"at {point(row['state'], 4)}")
        axes.fill_between(wavenumbers, 0, np.maximum(rates, 0), color=colour, alpha=0.15, linewidth=0)
        if caption.measure and len(modes := np.arange(0, wavenumbers[-1], np.pi / caption.measure)) < _MOST_MODES:
            axes.plot(
                modes,
                np.interp(modes, wavenumbers, rates),
                "o",
                color=colour,
                markersize=3.5,
                label="the interval's modes",
            )
    if rows:
        peaks, lowest = [max(row["growth_rates"]) for row in rows], min(min(row["growth_rates"]) for row in rows)
        starts = [row["growth_rates"][0] for row in rows]
        axes.set_ylim(padded([0, *peaks, *starts, max(lowest, -_DEPTH * max(map(abs, peaks)))], 0.08))
    else:
        say(axes, "There is no feasible equilibrium with a linearisation.")
    axes.margins(x=0)
    axes.set(xlabel="Wavenumber, $k$", ylabel=r"Growth rate, Re $\lambda$")
    return finish(figure, caption, title_of(caption))


def draw_pattern(caption: Caption, results: Results) -> Figure:
    names = caption.variables[:_MOST_PANELS]
    columns = min(len(names), 2 + (len(names) > 4))
    figure, panels = new_figure(-(-len(names) // columns), columns, (3.6, 2.9), sharex=True, sharey=True)
    for axes in panels[len(names) :]:
        axes.remove()
    for failure in results.rows("coverage", step="patterns", completeness=Completeness.FAILED):
        say(panels[0], failure["note"])
    for axes, name in zip(panels, names, strict=False):
        if len(rows := results.rows("patterns", variable=name)) > 1:
            extent = (0, rows[0]["length"], 0, rows[-1]["time"])
            image = axes.imshow(
                [row["values"] for row in rows], extent=extent, origin="lower", aspect="auto", cmap="viridis"
            )
            figure.colorbar(image, ax=axes, label=axis_label(caption, name))
        axes.set_xlabel("Place")
    panels[0].set_ylabel("Time, $t$")
    return finish(figure, caption, title_of(caption))
