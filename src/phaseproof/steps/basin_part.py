"""Find where the starts of one part of a large grid end."""

from phaseproof.flow.basins.grid import basin_part
from phaseproof.pipeline.settings import BasinSettings
from phaseproof.steps.attractors import proof_for, surroundings
from phaseproof.steps.task import Task, may_give_up
from phaseproof.store.arrays import write_arrays


@may_give_up
def run(task: Task[BasinSettings]) -> None:
    rows = task.settings.parts[int(task.job.part)]
    flow, listed, window = surroundings(task)
    found = basin_part(flow, listed, window, task.settings.grid, rows, proof_for(task.settings.model, listed))
    write_arrays(task.outputs["labels"], task.stamp, found)
