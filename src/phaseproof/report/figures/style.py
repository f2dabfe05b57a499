"""This module holds what the figures share: colours, markers, lettering and axes."""

import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from phaseproof.report.symbols import split_name
from phaseproof.study.overlay import Caption, published_mark
from phaseproof.vocabulary import BifurcationKind, Stability

# The palette of M. Okabe and K. Ito, which readers with any kind of colour vision can tell apart.
BLUE, ORANGE, GREEN, PINK, SKY, RED, YELLOW = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#D55E00",
    "#F0E442",
)
GREY, INK = "#9a9a9a", "#1a1a1a"
SERIES = (BLUE, ORANGE, GREEN, PINK, SKY, RED)
# P. Tol's pale and light colours, made for backgrounds under black lines, and as safe.
TINTS = ("#cfe3f5", "#f7f0bd", "#d5e8bd", "#fbd5d5", "#c4f0ea", "#ddd3ee", "#f5c9a8", "#a9c8e8", "#c9d68a", "#eab3c4")
PUBLISHED: dict[str, Any] = {
    "marker": "x", "color": RED, "markersize": 11, "markeredgewidth": 1.3, "linestyle": "none", "zorder": 7,
    "label": "published",
}  # fmt: skip

STYLE: Any = {
    "font.size": 9.5, "axes.titlesize": 9.5, "legend.fontsize": 8.5, "legend.frameon": False,
    "axes.spines.top": False, "axes.spines.right": False, "axes.formatter.use_mathtext": False,
    "axes.formatter.limits": (-4, 5), "axes.formatter.useoffset": False, "lines.linewidth": 1.3,
    "svg.hashsalt": "phaseproof", "savefig.dpi": 150, "path.simplify_threshold": 0.2,
}  # fmt: skip


_MARKS = {
    BifurcationKind.FOLD: ("s", YELLOW), BifurcationKind.TRANSCRITICAL: ("D", SKY),
    BifurcationKind.PITCHFORK: ("P", PINK), BifurcationKind.HOPF: ("o", ORANGE), BifurcationKind.BORDER: ("^", GREEN),
    BifurcationKind.CYCLE_FOLD: ("s", "white"), BifurcationKind.PERIOD_DOUBLING: ("v", "white"),
    BifurcationKind.TORUS: ("o", "white"), BifurcationKind.HOMOCLINIC: ("p", PINK),
    BifurcationKind.HETEROCLINIC: ("X", PINK), BifurcationKind.CUSP: ("^", YELLOW),
    BifurcationKind.ZERO_HOPF: ("v", ORANGE), BifurcationKind.DOUBLE_HOPF: ("o", PINK),
    BifurcationKind.TURING: ("h", GREEN), BifurcationKind.CYCLE_BRANCH_POINT: ("D", "white"),
    BifurcationKind.BOGDANOV_TAKENS: ("s", SKY), BifurcationKind.GENERALIZED_HOPF: ("D", ORANGE),
}  # fmt: skip
_MOST_IN_ONE_COLUMN, _WIDEST = 7, 8.4  # panels, and inches
_MOST_TICK_INTERVALS = 6  # on a logarithmic axis
_FEWEST_TICKS = 3  # with fewer powers of ten, a short logarithmic axis has ticks at 1, 2 and 5 times each
_SHORT_AXIS_RATIO = 1e3  # a logarithmic axis is short if its ends have a smaller ratio
_CONSTANT_SPREAD = 1e-9  # relative to the largest value; values that spread no more are padded as a single one


@contextmanager
def our_style() -> Iterator[None]:
    """Draw in our style within the block, whatever the user's own settings are, and restore those afterwards."""
    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(STYLE)
        yield


class DisplayedFigure(Figure):
    """A notebook shows this figure even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        self.savefig(content := io.BytesIO(), format="png", dpi=self.dpi)
        return content.getvalue()


def published_style(index: int, axes: Axes) -> dict[str, Any]:
    """Return the style of a published point's marker, with the name by which a page finds it in the SVG file."""
    return PUBLISHED | {"gid": f"{published_mark(index)}{axes.figure.axes.index(axes)}"}


def point_style(kind: BifurcationKind, caption: Caption | None = None) -> dict[str, Any]:
    marker, colour = _MARKS.get(kind, ("h", GREY))
    return {
        "marker": marker, "markerfacecolor": colour, "markeredgecolor": INK, "markeredgewidth": 0.7,
        "markersize": 6.5, "linestyle": "none", "zorder": 8, "label": kind.called(caption.kind if caption else None),
    }  # fmt: skip


def cycle_style(stability: str, width: float, colour: str = GREEN) -> dict[str, Any]:
    dashes = {Stability.STABLE: "-", Stability.UNSTABLE: (0, (3, 1.5))}.get(Stability(stability), "-.")
    width *= 1 if stability == Stability.STABLE else 0.7
    return {"color": colour, "linestyle": dashes, "linewidth": width, "zorder": 6, "label": f"{stability} cycle"}


def swatch(axes: Axes, colour: str, label: str) -> None:
    """Add a coloured entry to the legend, without drawing anything in the panel."""
    axes.add_artist(Rectangle((0, 0), 0, 0, facecolor=colour, edgecolor=GREY, linewidth=0.4, label=label, clip_on=True))


def literal(text: str) -> str:
    """Escape text from a study, so that Matplotlib does not read it as mathematics."""
    return text.replace("$", r"\$")


def symbol(name: str) -> str:
    base, subscript = (part.replace("_", r"\_") for part in split_name(name))
    return f"${base}_{{{subscript}}}$" if subscript else f"${base}$"


def axis_label(caption: Caption, name: str) -> str:
    words = caption.labels.get(name)
    return f"{literal(words)}, {symbol(name)}" if words else symbol(name)


def new_figure(rows: int, columns: int, panel: tuple[float, float], **sharing: Any) -> tuple[Figure, list[Axes]]:
    """Return a figure and its panels in reading order, with room for a title above and a legend below."""
    figure = DisplayedFigure(figsize=(max(columns * panel[0], 6.2), rows * panel[1] + 1.0), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **sharing).flat)


def stacked_panels(count: int, panel: tuple[float, float], columns: int = 0) -> tuple[Figure, list[Axes]]:
    """Return so many panels that share their horizontal axis: in one column, or if they are many, in two or three."""
    columns = columns or (1 if count <= _MOST_IN_ONE_COLUMN else 2 if count <= 2 * _MOST_IN_ONE_COLUMN else 3)
    width = panel[0] if columns == 1 else min(panel[0], _WIDEST / columns)
    figure, panels = new_figure(-(-count // columns), columns, (width, panel[1]), sharex=True)
    for axes in panels[count:]:
        axes.remove()
    return figure, panels[:count]


def label_bottoms(panels: list[Axes], label: str) -> None:
    """Label the horizontal axis of the lowest panel in each column."""
    columns = len({round(axes.get_position().x0, 6) for axes in panels})
    for axes in panels[-columns:]:
        axes.set_xlabel(label)
        axes.tick_params(labelbottom=True)


def finish(figure: Figure, caption: Caption, title: str) -> Figure:
    """Add the title, and one legend for all panels."""
    figure.suptitle(title + (" (reconstruction)" if caption.reconstruction else ""), fontsize=10.5)
    entries = {
        label: handle for axes in figure.axes for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if entries:
        widest = max(map(len, entries))
        columns = max(1, min(len(entries), int(figure.get_figwidth() / (0.55 + 0.062 * widest))))
        figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=columns, columnspacing=1.4)
    return figure


def say(axes: Axes, text: str) -> None:
    axes.text(0.5, 0.5, literal(text), transform=axes.transAxes, ha="center", va="center", wrap=True, color=RED)


def powers_of_ten(axis: Any, lower: float, upper: float) -> None:
    """Set the ticks of a logarithmic axis. Matplotlib's own take longer to typeset than the rest of a figure."""
    first, last = int(np.ceil(np.log10(lower))), int(np.floor(np.log10(upper)))
    stride = next((s for s in (1, 2, 5, 10, 20, 50) if (last - first) / s <= _MOST_TICK_INTERVALS), 100)
    powers = [power for power in range(first, last + 1) if power % stride == 0]
    raised = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
    ticks = {10.0**p: f"{10.0**p:g}" if -2 <= p <= 3 else "10" + str(p).translate(raised) for p in powers}
    if len(ticks) < _FEWEST_TICKS and upper < _SHORT_AXIS_RATIO * lower:
        near = [step * 10.0**power for power in range(first - 1, last + 1) for step in (1, 2, 5)]
        ticks = {value: f"{value:g}" for value in near if lower <= value <= upper}
    axis.set_ticks(list(ticks), list(ticks.values()))
    axis.set_ticks([], minor=True)


def set_range(axes: Axes, which: str, limits: Sequence[float], log: bool = False) -> None:
    axes.set(**{f"{which}scale": "log" if log else "linear", f"{which}lim": tuple(limits)})
    if log:
        powers_of_ten(getattr(axes, f"{which}axis"), *limits)


def padded(values: Iterable[float], share: float = 0.05) -> tuple[float, float]:
    finite = [value for value in values if np.isfinite(value)] or [0.0]
    low, high = min(finite), max(finite)
    room = share * (high - low) if high - low > _CONSTANT_SPREAD * abs(high) else abs(high) / 2 or 1.0
    return low - room, high + room
