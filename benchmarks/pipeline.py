"""Time the workflow on the five papers, in a scratch folder, and measure its largest job."""

import json
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from phaseproof.pipeline.catalogue import STEPS
from phaseproof.pipeline.plan import RUN_VARIABLE, Plan
from phaseproof.study.reader import read_studies

ROOT = Path(__file__).parents[1]
REPEATS = 3


def timed(folder: Path) -> float:
    studies = ",".join(path.name for path in sorted(folder.glob("*.yaml")))
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "--cores=2",
        f"--directory={folder}",
        "--config",
        f"studies=[{studies}]",
    ]
    environment = os.environ | {"XDG_CACHE_HOME": str(folder / "cache")}  # so a cold run compiles its kernels too
    start = time.perf_counter()
    subprocess.run(command, cwd=ROOT, check=True, capture_output=True, env=environment)
    return time.perf_counter() - start


def largest_job(folder: Path) -> tuple[float, str]:
    """Each job again, in a process of its own as on a cluster. Peak resident memory in MB."""
    paths = sorted(folder.glob("*.yaml"))
    plan = Plan(read_studies(paths), folder / "results")
    environment = os.environ | {RUN_VARIABLE: json.dumps([str(path) for path in (plan.folder, *paths)])}
    peaks = []
    for job in (job for step in STEPS for job in plan.jobs(step)):
        words = [word for word in (job.step, job.study, job.name) if word]
        process = subprocess.Popen(
            [sys.executable, "-m", "phaseproof.steps", plan.digest(job), *words], env=environment
        )
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise SystemExit(f"{words} failed")
        peaks.append((usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), " ".join(words)))
    return max(peaks)


def main() -> None:
    times: dict[str, list[float]] = {"Five papers from cold": [], "Nothing to do": [], "One scenario edited": []}
    cold, idle, edited = times.values()
    with tempfile.TemporaryDirectory() as scratch:
        for repeat in range(REPEATS):
            folder = Path(shutil.copytree(ROOT / "config" / "studies", Path(scratch) / str(repeat)))
            cold.append(timed(folder))
            idle.append(timed(folder))
            study = folder / "fitri2024.yaml"
            study.write_text(study.read_text().replace("{beta: 1.2}", "{beta: 1.25}"))
            edited.append(timed(folder))
        megabytes, job = largest_job(folder)
    print(f"{platform.platform()}, Python {platform.python_version()}, median of {REPEATS}")
    for (name, seconds), target in zip(times.items(), (180, 3, 20), strict=True):
        spread = f"{min(seconds):.1f} to {max(seconds):.1f}"
        print(f"{name:24}{statistics.median(seconds):6.1f} s ({spread}); target {target} s")
    print(f"{'Largest job':24}{megabytes:6.0f} MB ({job}); target 1000 MB")


if __name__ == "__main__":
    main()
