"""Write a figure in both its formats."""

from collections.abc import Callable

import matplotlib
from matplotlib.figure import Figure

from phaseproof.report.style import STYLE
from phaseproof.steps.task import Task
from phaseproof.store.stamps import replacing


def save_figure(task: Task, kind: str, draw: Callable[[], Figure]) -> None:
    """With no date in it, so that the same settings give the same bytes."""
    metadata = {"svg": {"Identifier": task.stamp, "Date": None}, "pdf": {"Keywords": task.stamp, "CreationDate": None}}
    matplotlib.rcdefaults()  # not the user's own matplotlibrc
    with matplotlib.rc_context(STYLE):
        figure = draw()
        for form, fields in metadata.items():
            with replacing(task.outputs[f"{kind}_{form}"]) as partial:
                figure.savefig(partial, format=form, metadata=fields)
            figure.set_layout_engine(None)  # laid out once is enough
