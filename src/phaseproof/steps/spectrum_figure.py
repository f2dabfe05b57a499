"""Draw a scenario's eigenvalues beside the edge of stability."""

from phaseproof.report.figures.spectra import draw_spectra
from phaseproof.steps.saving import Drawings, save_figures
from phaseproof.steps.task import Task
from phaseproof.study.overlay import Caption


def drawings(task: Task[Caption]) -> Drawings:
    return {"spectrum": lambda: draw_spectra(task.settings, task.results)}


def run(task: Task[Caption]) -> None:
    save_figures(task, drawings(task))
