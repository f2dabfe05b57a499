"""This module writes the lines that a run prints when it ends."""

import json
import shutil
from collections.abc import Sequence

from phaseproof.pipeline.catalogue import STEPS, Scope
from phaseproof.pipeline.plan import Job, Plan
from phaseproof.wording import printable

_LITTLE_ROOM = 100e6  # bytes; a job that fails removes what it wrote, so some room comes back


def closing_lines(plan: Plan, checking: bool, logs: Sequence[str] = ()) -> list[str]:
    files, lines = plan.outputs(Job("summary")), []
    summary = json.loads(files["console"].read_bytes())
    for name in plan.studies:
        lines += summary["studies"][name]
        for job in (job for step in STEPS if STEPS[step].scope != Scope.RUN for job in plan.jobs(step, name)):
            if plan.fault_mark(job).exists():
                lines.append(f"  A fault of the program, which the next run tries again. See {plan.log(job)}")
    lines += [f"Log: {log}" for log in logs]
    lines.append(f"Report: {files['page'].resolve()}")
    if checking:
        lines += [*summary["check"], f"JUnit XML: {files['junit'].resolve()}"]
    return list(map(printable, lines))


def unfinished_lines(plan: Plan, logs: Sequence[str] = ()) -> list[str]:
    """Return the lines that say how far each study got in a run that failed or was stopped."""
    lines = []
    for name in plan.studies:
        jobs = (job for step in STEPS if STEPS[step].scope != Scope.RUN for job in plan.jobs(step, name))
        if job := next((each for each in jobs if not plan.is_done(each)), None):
            step = " ".join([job.step, *job.words[2:]])
            lines.append(f"{name}: not finished, from '{step}' on. Its logs are in {plan.folder / name / 'logs'}")
        else:
            lines.append(f"{name}: finished. Its page is {plan.outputs(Job('report', name))['page']}")
    if shutil.disk_usage(plan.folder).free < _LITTLE_ROOM:
        lines.append(f"The disk that holds {plan.folder} is full, or nearly so.")
    lines += [f"Log: {log}" for log in logs]
    return [*lines, "The entry page is not up to date. Mend the cause, and run the same command again."]
