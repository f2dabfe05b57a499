"""Draw a scenario's phase portrait and time series."""

from functools import cache

from phaseproof.report.figures.portrait import draw_portrait
from phaseproof.report.figures.scene import read_scene
from phaseproof.report.figures.series import draw_series
from phaseproof.steps.saving import Drawings, save_figures
from phaseproof.steps.task import Task
from phaseproof.study.overlay import Caption


def drawings(task: Task[Caption]) -> Drawings:
    scene = cache(lambda: read_scene(task.settings, task.results))
    return {"portrait": lambda: draw_portrait(scene()), "series": lambda: draw_series(scene())}


def run(task: Task[Caption]) -> None:
    save_figures(task, drawings(task))
