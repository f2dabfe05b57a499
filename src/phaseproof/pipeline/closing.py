"""This module writes the lines that a run prints when it ends."""

import shutil
from collections import Counter
from collections.abc import Sequence

from phaseproof.pipeline.catalogue import STEPS, Scope
from phaseproof.pipeline.gate import Check, checks_of
from phaseproof.pipeline.plan import Job, Plan
from phaseproof.vocabulary import EquilibriumKind, Verdict
from phaseproof.wording import printable, shortened

_LITTLE_ROOM = 100e6  # bytes; a job that fails removes what it wrote, so some room comes back


_MOST_FINDINGS, _WIDEST = 3, 116  # for each study; and characters of a line


def closing_lines(plan: Plan, checking: bool, logs: Sequence[str] = ()) -> list[str]:
    # These are not imported at the top, where they would slow every job and dry run.
    from phaseproof.report.discrepancies import discrepancies_of
    from phaseproof.report.findings import findings
    from phaseproof.store.parquet import read_table
    from phaseproof.store.results import Results

    lines, checked = [], list[Check]()
    for name, study in plan.studies.items():
        paths = plan.outputs(Job("gather", name)) | plan.outputs(Job("compare", name))
        results = Results(lambda table: read_table(paths[table]))  # noqa: B023
        counts = Counter(row["verdict"] for row in results.rows("claims"))
        checked += checks_of(study, results.rows("claims"))
        tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict]) or "no claims"
        coverage = results.table("coverage").to_pydict()
        failed = "; some computations failed, and the report says which" * ("failed" in coverage["completeness"])
        lines.append(f"{name}{' (reconstruction)' * study.file.reconstruction}: {tally}{failed}")
        worst = findings(study, results, discrepancies_of(study, results))[:_MOST_FINDINGS]
        lines += [f"  {shortened(each.text, _WIDEST)}" for each in worst]
        listed = results.rows("equilibria")
        endless = [("equilibria", row["scenario"]) for row in listed if row["kind"] == EquilibriumKind.CONTINUUM][:1]
        notes = dict(zip(zip(coverage["step"], coverage["name"], strict=True), coverage["note"], strict=True))
        lines += [f"  Scenario {key[1]} has a whole set of equilibria. {notes[key]}" for key in endless]
        for job in (job for step in STEPS if STEPS[step].scope != Scope.RUN for job in plan.jobs(step, name)):
            if plan.fault_mark(job).exists():
                lines.append(f"  A fault of the program, which the next run tries again. See {plan.log(job)}")
    files = plan.outputs(Job("summary"))
    lines += [f"Log: {log}" for log in logs]
    lines.append(f"Report: {files['page'].resolve()}")
    if checking:
        surprises = [f"  {each.study}, {each.name} is {each.surprise}" for each in checked if each.surprise]
        result = (
            f"failed: {len(surprises)} of {len(checked)} verdicts differ from"
            if surprises
            else f"passed: all {len(checked)} verdicts meet"
        )
        lines += [f"Check {result} what is expected.", *surprises, f"JUnit XML: {files['junit'].resolve()}"]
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
