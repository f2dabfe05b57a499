"""Integrate a scenario's starts, and sample the field and the nullclines over its window."""

from functools import partial

import numpy as np

from phaseproof.equilibria.rows import equilibrium_set_from
from phaseproof.flow.framing import (
    box_around,
    default_duration,
    default_starts,
    drawn_within_totals,
    landmarks_of,
    time_to_settle,
    window_for,
)
from phaseproof.flow.portraits.nullclines import field_samples, nullclines_and_switches
from phaseproof.model.system import build_system
from phaseproof.pipeline.settings import TrajectorySettings
from phaseproof.steps.task import Task, may_give_up
from phaseproof.study.model_class import Analysis
from phaseproof.tables import Row, by_name, rate_column

_BOX_MARGIN = 0.4  # room on each side of the box of default starts, relative to the extent of the points in it


@may_give_up
def run(task: Task[TrajectorySettings]) -> None:
    scenario, variables = task.settings, task.settings.model.variables
    system = build_system(scenario.model)
    listed = equilibrium_set_from(task.results, task.name, scenario.model)
    equilibria = listed.feasible
    given = np.array(scenario.starts or (), dtype=float).reshape(-1, system.size)
    landmarks = np.vstack([landmarks_of(system, listed), given])
    chosen = [scenario.window.get(name) for name in variables]
    box = box_around(system, landmarks, chosen, _BOX_MARGIN)
    starts = drawn_within_totals(system, default_starts(box, equilibria)) if scenario.starts is None else given
    duration, scale = float(scenario.duration or default_duration(system, equilibria, box)), np.abs(box).max(axis=1)
    simulate = partial(scenario.model.model_class.simulate, system, starts)
    trajectories = simulate(duration, scale) if len(starts) else []
    if not scenario.duration and (shorter := time_to_settle(trajectories, equilibria)) and shorter < duration:
        trajectories = simulate(shorter, scale)
    window = window_for(system, np.vstack([landmarks, starts]), trajectories, chosen)
    states, rates = field_samples(system, window)
    if system.size > 1 and not scenario.model.supports(Analysis.VECTOR_FIELD):
        states, rates = states[:0], rates[:0]

    key: Row = {"scenario": task.name}
    task.write(
        "trajectories",
        [
            key | by_name(variables, each.states.T) | {"start": index, "time": each.times}
            | {"status": each.outcome, "note": each.note}
            for index, each in enumerate(trajectories)
        ],
    )  # fmt: skip
    task.write(
        "windows", [key | {"variable": v, "lower": a, "upper": b} for v, (a, b) in zip(variables, window, strict=True)]
    )
    task.write("field", [key | by_name(variables, states.T) | by_name(map(rate_column, variables), rates.T)])
    task.write(
        "lines",
        [
            key | by_name(variables, line.points.T) | {"curve": index, "kind": line.kind, "note": line.note}
            for index, line in enumerate(nullclines_and_switches(system, window))
        ],
    )
