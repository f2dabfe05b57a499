"""Ways for a test to run the product."""

import hashlib
import os
import re
import subprocess
import sys
from functools import cache
from pathlib import Path

import pandas as pd
import pytest

from models import ROOT
from on_demand import Jobs
from phaseproof.pipeline.catalogue import COMPUTING, STEPS
from phaseproof.pipeline.plan import Plan
from phaseproof.reading.reader import read_studies
from phaseproof.steps.execution import execute

REPORTED = tuple(step for step in STEPS if step != "check")
WITHOUT_FIGURES = (*COMPUTING, "gather", "compare")
IN_PARTS = """\
model: {equations: {x: x*(1 - x/k) - h}, parameters: {k: 1, h: 0.1}}
batches: {drawn: {over: {k: [0.5, 2], h: [0, 0.5]}, samples: 40000, chunk: 20000}}
"""


def slow(*cases):
    return [pytest.param(*case, marks=pytest.mark.slow) for case in cases]


def slow_except(quick, cases):
    """For a test of one argument. Only the cases in `quick` stay in the quick tier."""
    return [pytest.param(case, marks=() if case in quick else pytest.mark.slow) for case in cases]


def thorough(*cases):
    return [pytest.param(*case, marks=pytest.mark.thorough) for case in cases]


def write_study(folder, text, name="study"):
    path = folder / f"{name}.yaml"
    path.write_text(text, encoding="utf-8")
    return path


def run_steps(folder, text, steps=REPORTED):
    """In this process, without Snakemake. Returns a function that reads the study's tables.

    If any step makes a figure or a page, all are run at once. Otherwise a job is run only when a table is read that
    needs it, and `claims` needs only what the audit looks at.
    """
    if any(STEPS[step].files for step in steps):
        return run_every_job(folder, text, steps)
    jobs = Jobs(Plan(read_studies([write_study(folder, text)]), folder / "results"))
    return cache(lambda table: jobs.table(table).to_pandas())


def run_every_job(folder, text, steps=REPORTED):
    """As `run_steps`, but all jobs are run at once, and so all their files exist."""
    plan = Plan(read_studies([write_study(folder, text)]), folder / "results")
    for step in steps:
        for job in plan.jobs(step):
            execute(plan, job)
    return lambda table: pd.read_parquet(folder / "results" / "study" / f"{table}.parquet")


def command(*words, cwd, **environment):
    return subprocess.run(list(map(str, words)), cwd=cwd, env=os.environ | environment, capture_output=True, text=True)


def phaseproof(*words, cwd, **environment):
    return command(Path(sys.executable).with_name("phaseproof"), *words, cwd=cwd, **environment)


def started(*words, cwd, output=subprocess.DEVNULL):
    """In a process group of its own."""
    words = [Path(sys.executable).with_name("phaseproof"), *words]
    return subprocess.Popen(words, cwd=cwd, stdout=output, stderr=output, start_new_session=True)


def tables_in(folder):
    """A digest of every table's bytes."""
    found = {str(p.relative_to(folder)): hashlib.sha256(p.read_bytes()).hexdigest() for p in folder.rglob("*.parquet")}
    assert found
    return found


def snakemake(*words, cwd=ROOT):
    return command(sys.executable, "-m", "snakemake", *words, cwd=cwd)


def jobs_run(process):
    """As "step", "step name" or "step name part", from Snakemake's log."""
    assert process.returncode == 0, process.stderr
    logs = [Path(path).read_text(encoding="utf-8") for path in re.findall(r"^Log: (.*)", process.stdout, re.MULTILINE)]
    text = "".join(logs) or process.stdout + process.stderr  # a dry run indents the jobs of a group
    blocks = re.findall(r"^ *(?:local)?rule (\w+):\n((?: +\w+: .*\n)+)", text, re.MULTILINE)
    names = [(rule, re.search(r"wildcards: .*name=(.*)", body)) for rule, body in blocks]
    return {f"{rule} {name[1].replace(', part=', ' ')}" if name else rule for rule, name in names} - {
        "all",
        "default",
        "check",
    }


def verdicts(folder, model, claims):
    """Each claim comes with the verdicts that it must get, in the order of its quantities."""
    text = model + "claims:\n" + "".join(f"  c{index}: {{{claim}}}\n" for index, (claim, _) in enumerate(claims))
    table = run_steps(folder, text, WITHOUT_FIGURES)("claims")
    found = [(claim, " ".join(table[table.claim == f"c{index}"].verdict)) for index, (claim, _) in enumerate(claims)]
    assert found == claims, [each for each in found if each not in claims]
    return table
