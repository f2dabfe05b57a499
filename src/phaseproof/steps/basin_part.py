"""Find where the starts of one part of a large grid end."""

from phaseproof.classes.ode.asymptotics import part_of
from phaseproof.pipeline.settings import BasinSettings
from phaseproof.steps.attractors import survey_of
from phaseproof.steps.task import Task, may_give_up
from phaseproof.store.arrays import write_arrays


@may_give_up
def run(task: Task[BasinSettings]) -> None:
    found = part_of(survey_of(task), task.settings.parts[int(task.job.part)])
    write_arrays(task.outputs["labels"], task.stamp, found)
