"""Draw a sweep's bifurcation diagram."""

from phaseproof.report.diagram import draw_diagram
from phaseproof.steps.saving import save_figure
from phaseproof.steps.task import Task


def run(task: Task) -> None:
    save_figure(task, "diagram", lambda: draw_diagram(task.study, task.name, task.results))
