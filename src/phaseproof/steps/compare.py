"""Judge each published statement."""

from phaseproof.audit.judge import judge_claims
from phaseproof.steps.task import Task


def run(task: Task) -> None:
    task.write("claims", judge_claims(task.study, task.results))
