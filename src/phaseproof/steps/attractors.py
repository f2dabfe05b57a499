"""Find a scenario's cycles and attractors, their basins over its window, and where its own starts end."""

from dataclasses import replace

import numpy as np

from phaseproof.equilibria.rows import equilibrium_set_from
from phaseproof.flow.asymptotics import Survey
from phaseproof.flow.framing import natural_window
from phaseproof.flow.rows import attractor_row, cycle_row
from phaseproof.model.system import build_system
from phaseproof.pipeline.settings import BasinSettings
from phaseproof.steps.task import Task, may_give_up
from phaseproof.store.arrays import read_arrays
from phaseproof.store.results import points_of
from phaseproof.tables import Row, by_name
from phaseproof.vocabulary import Completeness, Unsolvable


def survey_of(task: Task[BasinSettings]) -> Survey:
    """Return the survey of the scenario's grid, with no single starts."""
    equilibrium_set = equilibrium_set_from(task.results, task.name, task.settings.model)
    if equilibrium_set.completeness == Completeness.FAILED:
        raise Unsolvable(f"The equilibria are needed first. {equilibrium_set.note}")
    window = points_of(task.results.columns("windows"), ("lower", "upper"))
    system = build_system(task.settings.model)
    window = window if len(window) else natural_window(system, equilibrium_set)  # the trajectories may have failed
    return Survey(system, equilibrium_set, window, task.settings.grid, np.zeros((0, system.size)), threads=task.threads)


@may_give_up
def run(task: Task[BasinSettings]) -> None:
    model, key, variables = task.settings.model, {"scenario": task.name}, task.settings.model.variables
    parts = [read_arrays(path) for path in task.inputs("labels").values()]
    own = points_of(task.results.columns("trajectories", time=0.0), variables).tolist()
    claimed = [tuple(map(float, start)) for start in task.settings.claimed]
    singles = np.array(list(dict.fromkeys([*map(tuple, own), *claimed]))).reshape(-1, len(variables))
    doubted = [index for index, start in enumerate(singles.tolist()) if tuple(start) in claimed]
    found = model.model_class.asymptotics(replace(survey_of(task), singles=singles, doubted=doubted, parts=parts))

    common: Row = key | {"completeness": found.completeness}
    task.write(
        "cycles",
        [
            common | model.floats | cycle_row(cycle, variables) | {"cycle": index, "attractor": label, "note": ""}
            for index, (cycle, label) in enumerate(found.cycles)
        ],
        task.coverage(found.completeness, found.note),
    )
    task.write(
        "attractors",
        [
            common | attractor_row(each, variables) | {"attractor": index, "share": share}
            for index, (each, share) in enumerate(zip(found.attractors, found.shares, strict=True))
        ],
    )
    task.write("basins", [key | by_name(variables, found.starts.T) | {"attractor": found.labels}])
    task.write(
        "fates",
        [
            key | by_name(variables, start) | {"attractor": label, "kind": end.kind, "ends_at": end.state}
            | {"period": end.period, "note": end.note}
            for start, (end, label) in zip(singles.tolist(), found.fates, strict=True)
        ],
    )  # fmt: skip
    task.write(
        "orbits",
        [
            key | by_name(variables, each.states.T) | {"curve": index, "time": each.times}
            | {"cycle": each.cycle, "attractor": each.attractor}
            for index, each in enumerate(found.orbits)
        ],
    )  # fmt: skip
    task.write(
        "separatrices",
        [
            key | by_name(variables, line.points.T) | {"curve": index, "kind": line.kind}
            for index, line in enumerate(found.separatrices)
        ],
    )
