"""Time the whole workflow on two cores, in a scratch folder, and measure each rule's largest job."""

import json
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from functools import partial
from pathlib import Path

import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq
import yaml
from measuring import ROOT, afresh, paper, require, seconds

from batch import drawn
from phaseproof.pipeline.catalogue import STEPS
from phaseproof.pipeline.plan import RUN_VARIABLE, Plan
from phaseproof.reading.reader import read_studies
from phaseproof.steps.execution import execute

REPEATS = 3
NEW_MODEL = """\
model:
  equations:
    x: x*(1 - x/K) - {response}*y
    y: 0.6*{response}*y - 0.25*y - 0.01*y^2
  parameters: {{K: 3}}
sweeps: {{enrichment: {{over: {{K: [0.2, 8]}}}}}}
"""
RESPONSES = {"rational": "x/(1 + x + 0.05*x^2)", "not rational": "(1 - exp(-x))"}
LARGE_GRIDS = "scenarios: {fine: {grid: 700}}\nsweeps: {fine: {over: {beta: [0.5, 20], alpha: [0.01, 2]}, grid: 700}}\n"
# A child's peak memory starts at its parent's, so a small process stands between us and the job.
WATCHER = """\
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
"""


def environment(folder: Path) -> dict[str, str]:
    return os.environ | {"XDG_CACHE_HOME": str(folder / "cache")}  # so a cold run compiles its kernels too


def run(folder: Path) -> float:
    studies = ",".join(path.name for path in sorted(folder.glob("*.yaml")))
    words = [
        sys.executable,
        "-m",
        "snakemake",
        "--cores=2",
        f"--directory={folder}",
        "--config",
        f"studies=[{studies}]",
    ]
    return seconds(lambda: subprocess.run(words, cwd=ROOT, check=True, capture_output=True, env=environment(folder)))


def cold(folder: Path) -> float:
    for name in ("results", "cache", ".snakemake"):
        shutil.rmtree(folder / name, ignore_errors=True)
    return run(folder)


def jobs_alone(folder: Path) -> dict[str, tuple[float, float]]:
    """Each job again, in a process of its own as on a cluster. By rule: the most seconds, and the most MB resident."""
    paths, largest = sorted(folder.glob("*.yaml")), defaultdict(lambda: (0.0, 0.0))
    plan = Plan(read_studies(paths), folder / "results")
    variables = environment(folder) | {RUN_VARIABLE: json.dumps([str(path) for path in (plan.folder, *paths)])}
    shutil.rmtree(folder / "cache", ignore_errors=True)
    for job in (job for step in STEPS if step != "check" for job in plan.jobs(step)):
        words = [sys.executable, "-c", WATCHER, sys.executable, "-m", "phaseproof.steps", plan.digest(job), *job.words]
        time, memory = map(float, subprocess.check_output(words, env=variables).split())
        own = time, memory / (2**20 if sys.platform == "darwin" else 2**10)
        largest[job.step] = max(largest[job.step][0], own[0]), max(largest[job.step][1], own[1])
    return largest


def show(name: str, times: list[float]) -> None:
    print(
        f"{name:32}{statistics.median(times):6.1f} s ({min(times):.1f} to {max(times):.1f})",
        flush=True,
    )


def papers(folder: Path) -> None:
    times = []
    for _ in range(REPEATS):
        shutil.copytree(ROOT / "config" / "studies", folder, dirs_exist_ok=True)
        first, idle, study = cold(folder), run(folder), folder / "fitri2024.yaml"
        study.write_text(study.read_text().replace("{beta: 1.2}", "{beta: 1.25}"))
        times.append((first, idle, run(folder)))
    names = "Five papers from cold", "Nothing to do", "One scenario edited"
    for name, own in zip(names, zip(*times, strict=True), strict=True):
        show(name, list(own))


def new_models(folder: Path) -> None:
    for kind, response in RESPONSES.items():
        (folder / "new.yaml").write_text(NEW_MODEL.format(response=response))
        show(f"A new model, {kind}", [cold(folder) for _ in range(REPEATS)])


def other_classes(folder: Path) -> None:
    """Each class's example, with one scenario and one sweep."""
    for name in ("fractional-prey", "hutchinson", "schnakenberg", "discrete-prey"):
        study = yaml.safe_load((ROOT / "config" / "examples" / f"{name}.yaml").read_text(encoding="utf-8"))
        scenario, sweep = list(study["scenarios"].items())[1], next(iter(study["sweeps"].items()))
        content = {"model": study["model"], "scenarios": dict([scenario]), "sweeps": dict([sweep])}
        (folder / "new.yaml").write_text(yaml.safe_dump(content, sort_keys=False))
        show(f"A new model, {name}", [cold(folder) for _ in range(REPEATS)])


def four_variables(folder: Path) -> None:
    """Each study's two jobs for its sweep, on one core."""
    for name in ("lateral-inhibition", "hodgkin-huxley"):
        plan = Plan(read_studies([Path(__file__).with_name(f"{name}.yaml")]), folder / "results")
        jobs = [*plan.jobs("sweep"), *plan.jobs("cycle_branches")]
        for job in jobs:
            show(f"{name}, {job.step}", [afresh(partial(seconds, partial(execute, plan, job)))])


def write_fitri(folder: Path, rest: str) -> None:
    text = (ROOT / "config" / "studies" / "fitri2024.yaml").read_text()
    (folder / "study.yaml").write_text(text[: text.index("\nscenarios:") + 1] + rest)


def table_of(folder: Path, rows: int) -> float:
    model = paper("fitri2024").model()
    write_fitri(folder, "batches: {drawn: {table: sets.csv}}\n")
    pyarrow.csv.write_csv(pa.table(list(drawn(model, rows)), list(model.parameters)), folder / "sets.csv")
    times = [cold(folder) for _ in range(REPEATS)]
    counted = sum(pq.read_table(folder / "results/study/batch_regimes.parquet")["sets"].to_pylist())
    require(counted == rows, f"the regimes have {counted} sets")
    show(f"{rows:,} rows of CSV", times)
    print(f"{'  its results':32}{sum(p.stat().st_size for p in (folder / 'results').rglob('*')) / 1e6:6.0f} MB on disk")
    return statistics.median(times)


def main() -> None:
    print(f"{platform.platform()}, Python {platform.python_version()}, median of {REPEATS}")
    with tempfile.TemporaryDirectory() as scratch:
        folders = [Path(tempfile.mkdtemp(dir=scratch)) for _ in range(4)]
        papers(folders[0])
        new_models(folders[1])
        other_classes(Path(tempfile.mkdtemp(dir=scratch)))
        four_variables(Path(tempfile.mkdtemp(dir=scratch)))
        small, large = (table_of(folders[2], rows) for rows in (10**6, 10**7))
        print(f"Ten times the rows take {large / small:.1f} times as long")
        write_fitri(folders[3], LARGE_GRIDS)
        run(folders[3])
        largest = [jobs_alone(folder) for folder in folders]
    print("Each rule's largest job in all these, and with 700 × 700 basins and a two-parameter diagram")
    for step in (step for step in STEPS if any(step in each for each in largest)):
        time, memory = map(max, zip(*(each[step] for each in largest), strict=True))
        print(f"  {step:16}{time:6.1f} s of processor time{memory:6.0f} MB")


if __name__ == "__main__":
    main()
