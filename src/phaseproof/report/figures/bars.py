"""Bar charts show how a quantity depends on each parameter, with the parameter that matters most on top."""

from collections.abc import Mapping

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from phaseproof.report.figures.scene import title_of
from phaseproof.report.figures.style import BLUE, INK, ORANGE, axis_label, finish, new_figure, say, symbol
from phaseproof.store.results import Results
from phaseproof.study.overlay import Caption
from phaseproof.vocabulary import REPRODUCTION_NUMBER
from phaseproof.wording import number

_MOST_BARS, _MOST_PANELS = 30, 4
_BAR_HEIGHT = 0.26  # inches
_ROOM_FOR_LABELS = 1.25  # the axis reaches so far beyond the longest bar


def draw_sensitivities(caption: Caption, results: Results) -> Figure:
    indices = {row["parameter"]: row["index"] for row in results.rows("sensitivities")}
    figure, (axes,) = new_figure(1, 1, (6.2, _height(len(indices))))
    (row,) = results.rows("reproduction")
    if indices:
        _bars(axes, caption, indices, f"Sensitivity index of $R_0$ = {number(row['reproduction_number'], 5)}")
    else:
        axes.set_axis_off()
        say(axes, f"There are no sensitivity indices. {row['note']}")
    return finish(figure, caption, title_of(caption, "Scenario"))


def draw_correlations(caption: Caption, results: Results) -> Figure:
    groups: dict[str, dict[str, float]] = {}
    for row in results.rows("batch_correlations"):
        groups.setdefault(row["quantity"], {})[row["parameter"]] = row["correlation"]
    shown = list(groups.items())[:_MOST_PANELS]
    figure, panels = new_figure(len(shown) or 1, 1, (6.2, _height(max(map(len, groups.values()), default=0))))
    for axes, (quantity, values) in zip(panels, shown, strict=False):
        name = f"the {quantity}" if quantity == REPRODUCTION_NUMBER else symbol(quantity)
        _bars(axes, caption, values, f"Partial rank correlation with {name}")
    if not shown:
        panels[0].set_axis_off()
        say(panels[0], "No reproduction number or definition varies over enough of the sets.")
    return finish(figure, caption, title_of(caption, "Batch"))


def _height(count: int) -> float:
    return 0.5 + _BAR_HEIGHT * min(count, _MOST_BARS)


def _bars(axes: Axes, caption: Caption, values: Mapping[str, float], label: str) -> None:
    names = sorted(values, key=lambda name: -round(abs(values[name]), 9))[:_MOST_BARS]
    lengths = [values[name] for name in names]
    bars = axes.barh(range(len(names)), lengths, 0.7, color=[ORANGE if each > 0 else BLUE for each in lengths])
    axes.bar_label(bars, [number(each, 3).replace("-", "−") for each in lengths], padding=3, fontsize=8.5)
    axes.set_yticks(range(len(names)), [axis_label(caption, name) for name in names])
    reach = _ROOM_FOR_LABELS * max(1, *map(abs, lengths))
    axes.set(xlim=(-reach, reach), ylim=(len(names) - 0.4, -0.6), xlabel=label)
    axes.axvline(0, color=INK, linewidth=0.7)
