"""Write a figure in both its formats."""

import io
from collections.abc import Callable
from functools import cache

from matplotlib.figure import Figure

from phaseproof.faults import contained
from phaseproof.report.figures.style import new_figure, our_style, say
from phaseproof.steps.task import Task
from phaseproof.store.stamps import replacing
from phaseproof.study.overlay import Caption

Drawings = dict[str, Callable[[], Figure]]  # by kind


def save_figures(task: Task[Caption], drawings: Drawings) -> None:
    for kind, draw in drawings.items():
        _save_figure(task, kind, draw)


def _save_figure(task: Task[Caption], kind: str, draw: Callable[[], Figure]) -> None:
    """Save a figure with no date in it, so that the same settings give the same bytes.

    If it cannot be drawn, a figure that says why takes its place, and the report is still written.
    """
    metadata = {"svg": {"Identifier": task.stamp, "Date": None}, "pdf": {"Keywords": task.stamp, "CreationDate": None}}

    def save(figure: Figure) -> None:
        for form, fields in metadata.items():
            with replacing(task.outputs[f"{kind}_{form}"]) as partial:
                figure.savefig(partial, format=form, metadata=fields)
            figure.set_layout_engine(None)  # laid out once is enough

    with our_style():
        contained(lambda: save(draw()), lambda reason: save(_apology(reason)))


@cache
def rehearse() -> None:
    """Draw a figure and throw it away, so that forks of this process have found the fonts and can parse formulas."""
    with our_style():
        figure, (axes,) = new_figure(1, 1, (2, 2))
        axes.set_xlabel("Time, $t_1$")
        figure.savefig(io.BytesIO(), format="svg")


def _apology(reason: str) -> Figure:
    figure, (axes,) = new_figure(1, 1, (6.2, 1.5))
    axes.set_axis_off()
    say(axes, f"The figure could not be drawn. {reason}")
    return figure
