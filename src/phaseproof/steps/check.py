"""Fail if a verdict is not the one that its study expects."""

from phaseproof.pipeline.gate import checks_of
from phaseproof.steps.task import Refused, Task


def run(task: Task) -> None:
    found = [
        each
        for name, study in task.plan.studies.items()
        for each in checks_of(study, task.results_of(name).rows("claims"))
    ]
    if count := sum(bool(each.surprise) for each in found):
        raise Refused(f"{count} of {len(found)} verdicts are not as expected. They are listed at the end of the run.")
