"""Draw the sensitivity indices of a scenario's reproduction number."""

from phaseproof.report.figures.bars import draw_sensitivities
from phaseproof.steps.saving import Drawings, save_figures
from phaseproof.steps.task import Task
from phaseproof.study.overlay import Caption


def drawings(task: Task[Caption]) -> Drawings:
    return {"sensitivity": lambda: draw_sensitivities(task.settings, task.results)}


def run(task: Task[Caption]) -> None:
    save_figures(task, drawings(task))
