"""Find a scenario's cycles and attractors, their basins over its window, and where its own starts end."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from phaseproof.equilibria.records import EquilibriumSet
from phaseproof.equilibria.rows import equilibrium_set_from
from phaseproof.flow.basins.grid import Basins, find_basins
from phaseproof.flow.basins.mapper import Proved
from phaseproof.flow.framing import natural_window, scale_of
from phaseproof.flow.integration.flow import Flow, Solution, flow_of
from phaseproof.flow.portraits.separatrices import drawn, separatrices
from phaseproof.flow.rows import attractor_row, cycle_row
from phaseproof.model.evaluation import Array
from phaseproof.model.system import build_system
from phaseproof.pipeline.settings import BasinSettings
from phaseproof.steps.task import Task, may_give_up
from phaseproof.store.arrays import read_arrays
from phaseproof.store.results import points_of
from phaseproof.study.study import Model
from phaseproof.tables import Row, by_name
from phaseproof.theory.global_dynamics.attractor import global_attractor
from phaseproof.vocabulary import Completeness, Unsolvable

_STEPS_DRAWN = 2000  # of an aperiodic attractor
_HOW = {
    1: "With one variable there is no cycle.",
    2: "Cycles were sought on return maps around every equilibrium that is no saddle. They are not proved complete.",
    3: (
        "Stable cycles were sought from where starts end, and unstable ones between basins and within "
        "attractors. They are not proved complete."
    ),
}
_APERIODIC_COARSENING = 3  # an aperiodic orbit is sampled as if the window were this many times as wide


def surroundings(task: Task[BasinSettings]) -> tuple[Flow, EquilibriumSet, Array]:
    """Return the scenario's flow, its equilibria and its window."""
    equilibrium_set = equilibrium_set_from(task.results, task.name, task.settings.model)
    if equilibrium_set.completeness == Completeness.FAILED:
        raise Unsolvable(f"The equilibria are needed first. {equilibrium_set.note}")
    window = points_of(task.results.columns("windows"), ("lower", "upper"))
    system = build_system(task.settings.model)
    window = window if len(window) else natural_window(system, equilibrium_set)  # the trajectories may have failed
    return (
        flow_of(system, scale_of(system, equilibrium_set, window), threads=task.threads),
        equilibrium_set,
        window,
    )


def proof_for(model: Model, equilibrium_set: EquilibriumSet) -> Proved:
    return cache(lambda: (global_attractor(model, equilibrium_set) or (None,))[0])


@may_give_up
def run(task: Task[BasinSettings]) -> None:
    model, key, variables = task.settings.model, {"scenario": task.name}, task.settings.model.variables
    flow, equilibrium_set, window = surroundings(task)
    parts = [read_arrays(path) for path in task.inputs("labels").values()]
    own = points_of(task.results.columns("trajectories", time=0.0), variables).tolist()
    claimed = [tuple(map(float, start)) for start in task.settings.claimed]
    singles = np.array(list(dict.fromkeys([*map(tuple, own), *claimed]))).reshape(-1, len(variables))
    doubted = [index for index, start in enumerate(singles.tolist()) if tuple(start) in claimed]
    basins = find_basins(
        flow, equilibrium_set, window, task.settings.grid, singles, parts, doubted, proof_for(model, equilibrium_set)
    )

    common: Row = key | {"completeness": basins.completeness}
    how = _HOW[min(len(variables), 3)]
    if basins.completeness == Completeness.PROVED and len(variables) == 2:
        how = "There is no cycle, since no equilibrium lies where one could enclose it."
    task.write(
        "cycles",
        [
            common | model.floats | cycle_row(found.cycle, variables) | {"cycle": index, "attractor": label, "note": ""}
            for index, (found, label) in enumerate(basins.cycles.items())
        ],
        task.coverage(basins.completeness, " ".join([how, *basins.cautions])),
    )
    task.write(
        "attractors",
        [
            common | attractor_row(each, variables) | {"attractor": index, "share": share}
            for index, (each, share) in enumerate(zip(basins.attractors, basins.shares.tolist(), strict=True))
        ],
    )
    task.write("basins", [key | by_name(variables, basins.starts.T) | {"attractor": basins.labels}])
    task.write(
        "fates",
        [
            key | by_name(variables, start) | {"attractor": label, "kind": end.kind, "ends_at": end.state}
            | {"period": end.period, "note": end.note}
            for start, (end, label) in zip(singles.tolist(), basins.fates, strict=True)
        ],
    )  # fmt: skip
    task.write("orbits", [key | {"curve": index} | row for index, row in enumerate(_orbits(basins, window))])
    task.write(
        "separatrices",
        [
            key | by_name(variables, line.points.T) | {"curve": index, "kind": line.kind}
            for index, line in enumerate(separatrices(flow, equilibrium_set, window))
        ],
    )


def _orbits(basins: Basins, window: Array) -> Iterator[Row]:
    paths = [
        (found.orbit.flow, found.orbit.solution, {"cycle": index, "attractor": label})
        for index, (found, label) in enumerate(basins.cycles.items())
    ]
    for label, limit_set in basins.limit_sets.items():
        part = Solution(limit_set.solution.times[:_STEPS_DRAWN], limit_set.solution.points[:_STEPS_DRAWN])
        paths.append((limit_set.flow, part, {"attractor": label}))
    for flow, solution, names in paths:
        line = drawn(flow, solution, np.ptp(window, axis=1) * (1 if "cycle" in names else _APERIODIC_COARSENING))
        yield names | {"time": line.times} | by_name(flow.system.model.variables, flow.states(line.points).T)
