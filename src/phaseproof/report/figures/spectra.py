"""This figure shows each feasible equilibrium's eigenvalues, with the region of instability shaded."""

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from phaseproof.report.figures.scene import title_of
from phaseproof.report.figures.style import GREY, INK, SERIES, TINTS, finish, new_figure, padded, swatch
from phaseproof.store.results import Results
from phaseproof.study.overlay import Caption
from phaseproof.vocabulary import ClassKind
from phaseproof.wording import point

_MOST_EQUILIBRIA = 6
_UNSTABLE = TINTS[3]
_FAR = 10  # times the largest eigenvalue: how far the shading reaches


def draw_spectra(caption: Caption, results: Results) -> Figure:
    figure, (axes,) = new_figure(1, 1, (6.2, 3.6))
    rows, values = results.rows("equilibria", feasible=True)[-_MOST_EQUILIBRIA:], [0j]
    for row, colour, marker in zip(rows, cycle(SERIES), cycle("osD^vP")):
        values += (own := [each for each in map(complex, row["eigenvalues_re"], row["eigenvalues_im"]) if each == each])
        label = f"{point([row[name] for name in caption.variables], 4)}: {row['stability']}"
        axes.plot(
            np.real(own), np.imag(own), marker, color=colour, markeredgecolor=INK, markeredgewidth=0.5, label=label
        )
    values += [1 + 1j, -1 - 1j] * (caption.kind == ClassKind.MAP)
    reach = _FAR * (float(np.abs(values).max()) or 1)
    _shade(axes, caption, reach)
    height = float(np.abs(np.imag(values)).max()) or reach / _FAR / 2
    axes.set(xlim=padded([*np.real(values), reach / _FAR / 5], 0.1), ylim=padded([-height, height], 0.1))
    axes.set(xlabel=r"Re $\lambda$", ylabel=r"Im $\lambda$")
    if caption.kind == ClassKind.MAP:
        axes.set_aspect("equal")
    axes.axhline(0, color=GREY, linewidth=0.5, zorder=1)
    return finish(figure, caption, title_of(caption))


def _shade(axes: Axes, caption: Caption, reach: float) -> None:
    swatch(axes, _UNSTABLE, "unstable region")
    if caption.kind == ClassKind.MAP:
        edge, inside = np.exp(1j * np.linspace(0, 2 * np.pi, 200)), "white"
        axes.set_facecolor(_UNSTABLE)
    else:
        angle = np.pi / 2 * (caption.measure if caption.kind == ClassKind.CAPUTO else 1)
        edge, inside = np.r_[0, reach * np.exp(1j * np.linspace(-angle, angle, 20))], _UNSTABLE
    axes.fill(edge.real, edge.imag, facecolor=inside, edgecolor=GREY, linewidth=0.8, zorder=0)
