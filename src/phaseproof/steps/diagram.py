"""Draw a sweep's bifurcation diagram."""

from phaseproof.report.figures.diagram import draw_diagram
from phaseproof.steps.saving import Drawings, save_figures
from phaseproof.steps.task import Task
from phaseproof.study.overlay import Caption


def drawings(task: Task[Caption]) -> Drawings:
    return {"diagram": lambda: draw_diagram(task.settings, task.results)}


def run(task: Task[Caption]) -> None:
    save_figures(task, drawings(task))
