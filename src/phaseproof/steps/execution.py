"""Carry out one job of a plan, in this process."""

from importlib import import_module
from typing import Any

from phaseproof.faults import recording_faults
from phaseproof.pipeline.plan import Job, Plan
from phaseproof.steps.task import Made, Task
from phaseproof.store.stamps import write_text


def task_of(plan: Plan, job: Job, threads: int = 1) -> Task[Any]:
    def made(each: Job) -> Made:
        return Made(plan.digest(each), plan.outputs(each), plan.fault_mark(each))

    earlier = {each: made(each) for each in plan.upstream(job)}
    return Task(job, plan.settings(job), plan.names(job), made(job), earlier, plan.folder, threads)


def execute(plan: Plan, job: Job, threads: int = 1, logged: bool = False) -> None:
    """Run the job's step. If it meets a fault of the program, leave a mark by which the next run tries again."""
    task = task_of(plan, job, threads)
    mark, log = plan.fault_mark(job), str(plan.log(job).relative_to(plan.folder))
    mark.unlink(missing_ok=True)
    with recording_faults(log if logged else "", lambda: write_text(mark, log)):
        import_module(f"phaseproof.steps.{job.step}").run(task)
