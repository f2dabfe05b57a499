"""Draw a two-parameter diagram."""

from phaseproof.report.figures.two_parameters import draw_two_parameters
from phaseproof.steps.saving import Drawings, save_figures
from phaseproof.steps.task import Task
from phaseproof.study.overlay import Caption


def drawings(task: Task[Caption]) -> Drawings:
    return {"map": lambda: draw_two_parameters(task.settings, task.results)}


def run(task: Task[Caption]) -> None:
    save_figures(task, drawings(task))
