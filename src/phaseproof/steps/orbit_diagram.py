"""Iterate a map over a sweep's range, for its orbit diagram and its Lyapunov exponent."""

import numpy as np

from phaseproof.bifurcation.rows import diagram_from
from phaseproof.classes.discrete.orbit_diagram import orbit_diagram
from phaseproof.model.system import build_system
from phaseproof.pipeline.settings import SweepSettings
from phaseproof.steps.task import Task, may_give_up


@may_give_up
def run(task: Task[SweepSettings]) -> None:
    model, over = task.settings.model, task.settings.over
    found = orbit_diagram(
        build_system(model, over), diagram_from(task.results, task.name, model.variables, tuple(over))
    )
    numbers = np.arange(len(found.values)) - np.searchsorted(found.values, found.values)
    common = {"sweep": task.name, "value": found.values, "start": numbers, "lyapunov_exponent": found.exponents}
    task.write(
        "orbit_diagrams",
        [common | {"variable": name, "values": found.samples[:, :, axis]} for axis, name in enumerate(model.variables)],
    )
