"""Draw how a batch's regimes depend on each parameter."""

from phaseproof.report.figures.drivers import draw_drivers
from phaseproof.steps.saving import Drawings, save_figures
from phaseproof.steps.task import Task
from phaseproof.study.overlay import Caption


def drawings(task: Task[Caption]) -> Drawings:
    return {"batch": lambda: draw_drivers(task.settings, task.results)}


def run(task: Task[Caption]) -> None:
    save_figures(task, drawings(task))
