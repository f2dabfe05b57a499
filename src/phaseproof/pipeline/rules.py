"""`Rules` presents the plan in the terms that Snakemake's rules ask for: inputs, outputs, threads, groups and logs."""

import atexit
import json
import math
import os
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NoReturn

import yaml

from phaseproof.language.problems import StudyError, suggest
from phaseproof.pipeline.catalogue import STEPS
from phaseproof.pipeline.closing import closing_lines, unfinished_lines
from phaseproof.pipeline.plan import RUN_VARIABLE, Job, Plan
from phaseproof.pipeline.warm import start_server
from phaseproof.pipeline.wildcards import carry_commas
from phaseproof.reading.reader import read_studies
from phaseproof.store.stamps import hold, remove_partial_files, stamp_of
from phaseproof.study.study import PART_SIZE

Wildcards = Mapping[str, str]
_KEYS = ("studies", "results")
_STARTS_PER_THREAD = 50_000  # a job for basins gets one more thread for each so many starts


def _refuse(message: str, status: int = 2) -> NoReturn:
    print(message, file=sys.stderr)
    raise SystemExit(status)


def _printable(text: str) -> str:
    """With escapes for what the locale cannot write, as on the error stream."""
    encoding = sys.stdout.encoding or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)


class Rules:
    def __init__(self, workflow: Any, config: Mapping[str, Any], defaults: Path) -> None:
        """Read the studies. If one is invalid, end the process with status 2 before any job can start."""
        self.workflow, self._closing, self._checking, self._started = workflow, False, False, False
        self._requested: set[Job] = set()
        self._logs: list[str] = []  # Snakemake's own, once a job has started
        config = {**yaml.safe_load((defaults / "config.yaml").read_text()), **config}
        if unknown := [key for key in config if key not in _KEYS]:
            _refuse(f"Unknown setting '{unknown[0]}'. {suggest(unknown[0], _KEYS)}")
        given = config["studies"] or sorted(defaults.glob("studies/*.yaml"))
        paths = [Path(str(each)) for each in (given if isinstance(given, list) else [given])]
        try:
            self.plan = Plan(read_studies(paths), Path(str(config["results"]))).with_tables()
        except StudyError as error:
            _refuse(str(error))
        carry_commas()
        # Not params: Snakemake would rerun every job when a study is added, or the folder moves.
        os.environ["PHASEPROOF_PYTHON"] = sys.executable
        os.environ[RUN_VARIABLE] = json.dumps([str(self.plan.folder), *map(str, paths)])
        # If there is work to do, the libraries can be imported while Snakemake plans it.
        running = (
            workflow.is_main_process and workflow.execution_settings and workflow.local_exec and not workflow.dryrun
        )
        if running and not self.plan.is_done(Job("summary")):
            start_server()

    def start(self, logs: list[str]) -> None:
        """Lock the folder, remove partial files and, in a local run, start the fork server, before the first job."""
        if not hold(self.plan.folder):
            _refuse(
                f"Another run is writing to {self.plan.folder.resolve()}. Wait for it, or choose another folder.", 1
            )
        self._started, self._logs = True, logs
        if not self._closing:  # only some files were asked for, so there is no summary to print
            atexit.register(lambda: print(_printable("".join(f"Log: {log}\n" for log in logs)), end=""))
        remove_partial_files(self.plan.folder, self.plan.studies)
        if self.workflow.local_exec:
            start_server()

    def everything(self, _: Wildcards) -> list[str]:
        """Return the outputs of every job.

        The closing lines are printed at exit, since Snakemake skips `onsuccess` if nothing had to run.
        """
        if not self._closing:
            self._closing = True
            anchored = Plan(self.plan.studies, self.plan.folder.absolute())  # by then, --directory is undone
            atexit.register(self._close, anchored)
        return [path for step in STEPS for job in self.plan.jobs(step) for path in self.request(job)]

    def checked(self, wildcards: Wildcards) -> list[str]:
        self._checking = True
        return self.everything(wildcards)

    def _close(self, plan: Plan) -> None:
        summary = Job("summary")
        current = all(stamp_of(path) == self.plan.digest(summary) for path in plan.outputs(summary).values())
        if current and self.workflow.is_main_process and not self.workflow.dryrun and self.workflow.execution_settings:
            print(_printable("\n".join(closing_lines(plan, self._checking, self._logs))))
        elif self._started:
            print("\n".join(unfinished_lines(plan, self._logs)), file=sys.stderr)

    def inputs(self, step: str) -> Callable[[Wildcards], list[str]]:
        def files(wildcards: Wildcards) -> list[str]:
            return [
                path for job in self.plan.upstream(Job(step, **dict(wildcards.items()))) for path in self.request(job)
            ]

        return files

    def request(self, job: Job) -> list[str]:
        """Return a job's outputs, and force those that are stale, since Snakemake's own record may be gone."""
        if self.workflow.dag is not None and job not in self._requested:
            self._requested.add(job)
            self.workflow.dag.forcefiles.update(map(str, self.plan.stale(job)))
        return [str(path) for path in self.plan.outputs(job).values()]

    def outputs(self, step: str) -> dict[str, str]:
        return {key: self._within(pattern) for key, pattern in STEPS[step].outputs.items()}

    def job(self, step: str) -> Callable[[Wildcards], list[str]]:
        def arguments(wildcards: Wildcards) -> list[str]:
            job = Job(step, **dict(wildcards.items()))
            return [self.plan.digest(job), *job.words]

        return arguments

    def captioned(self, step: str, mark: Callable[..., str]) -> dict[str, str]:
        """Return a step's outputs, with figures and pages marked for `snakemake --report`."""

        def marked(key: str, path: str) -> str:
            if not path.endswith((".svg", ".html")):
                return path
            kind = key.removesuffix("_svg")
            labels = {"what": kind} | ({"of": "{name}"} if "{name}" in path else {})
            return mark(path, caption=f"../report/{kind}.rst", category="{study}", labels=labels)

        return {key: marked(key, path) for key, path in self.outputs(step).items()}

    def threads(self, wildcards: Wildcards) -> int:
        """Return the number of threads for a job that computes basins.

        A small grid gets one, since the ensemble is the lesser part of its job. A large one is split into many jobs.
        """
        study = self.plan.studies[wildcards["study"]]
        starts = math.prod(study.grid_of(study.scenarios[wildcards["name"]]))
        return 1 + starts // _STARTS_PER_THREAD if starts <= PART_SIZE else 1

    def group(self, step: str) -> Callable[[Wildcards], str]:
        """Return a function that names a job's group on a cluster.

        A study's small jobs form one group, except those that the parts of a large grid wait for.
        """

        def name(wildcards: Wildcards) -> str:
            job = Job(step, **dict(wildcards.items()))
            split = [each for each, own in STEPS.items() if own.in_parts and step in own.needs]
            awaited = any(self.plan.parts(each, job.study, job.name) for each in split)
            return f"{job.study}-{'grids' if awaited else 'rest'}"

        return name

    def log(self, step: str) -> str:
        return self._within(STEPS[step].log(step))

    def _within(self, pattern: str) -> str:
        return str(self.plan.folder / pattern)
