"""Draw a sweep's orbit diagram."""

from phaseproof.report.figures.orbits import draw_orbits
from phaseproof.steps.saving import Drawings, save_figures
from phaseproof.steps.task import Task
from phaseproof.study.overlay import Caption


def drawings(task: Task[Caption]) -> Drawings:
    return {"orbits": lambda: draw_orbits(task.settings, task.results)}


def run(task: Task[Caption]) -> None:
    save_figures(task, drawings(task))
