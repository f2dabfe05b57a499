"""Draw a scenario's dispersion relation, and its solution in space and time."""

from phaseproof.report.figures.patterns import draw_dispersion, draw_pattern
from phaseproof.steps.saving import Drawings, save_figures
from phaseproof.steps.task import Task
from phaseproof.study.overlay import Caption


def drawings(task: Task[Caption]) -> Drawings:
    return {
        "dispersion": lambda: draw_dispersion(task.settings, task.results),
        "pattern": lambda: draw_pattern(task.settings, task.results),
    }


def run(task: Task[Caption]) -> None:
    save_figures(task, drawings(task))
