"""Simulate a model with diffusion in space and time, from a disturbed uniform state."""

import numpy as np

from phaseproof.classes.diffusion.patterns import pattern_of
from phaseproof.equilibria.rows import equilibrium_set_from
from phaseproof.flow.framing import natural_window, scale_of
from phaseproof.model.system import build_system
from phaseproof.pipeline.settings import TrajectorySettings
from phaseproof.steps.task import Task, may_give_up
from phaseproof.vocabulary import Completeness


@may_give_up
def run(task: Task[TrajectorySettings]) -> None:
    scenario, system = task.settings, build_system(task.settings.model)
    listed = equilibrium_set_from(task.results, task.name, scenario.model)
    start = list(map(float, scenario.starts[0])) if scenario.starts else None
    scale = scale_of(system, listed, natural_window(system, listed))
    found = pattern_of(system, listed.feasible, start, float(scenario.duration or 0), scale)
    rows = [
        {"scenario": task.name, "variable": name, "time": found.times, "length": found.length}
        | {"values": np.ascontiguousarray(found.states[:, :, axis])}
        for axis, name in enumerate(scenario.model.variables)
    ]
    task.write("patterns", rows, task.coverage(Completeness.SEARCHED, found.note))
