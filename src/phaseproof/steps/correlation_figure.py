"""Draw a batch's partial rank correlations."""

from phaseproof.report.figures.bars import draw_correlations
from phaseproof.steps.saving import Drawings, save_figures
from phaseproof.steps.task import Task
from phaseproof.study.overlay import Caption


def drawings(task: Task[Caption]) -> Drawings:
    return {"correlation": lambda: draw_correlations(task.settings, task.results)}


def run(task: Task[Caption]) -> None:
    save_figures(task, drawings(task))
