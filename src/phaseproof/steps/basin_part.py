"""Find where the starts of one part of a large grid end."""

from phaseproof.flow.basins import basin_part
from phaseproof.steps.attractors import surroundings
from phaseproof.steps.task import Task, may_give_up
from phaseproof.store.arrays import write_arrays


@may_give_up
def run(task: Task) -> None:
    rows = task.study.parts_of(task.scenario)[int(task.job.part)]
    found = basin_part(*surroundings(task), task.study.grid_of(task.scenario), rows)
    write_arrays(task.outputs["labels"], task.stamp, found)
