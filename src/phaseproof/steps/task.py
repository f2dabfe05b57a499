"""What a step sees of the run: its study, its inputs and its outputs."""

import traceback
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pyarrow as pa

from phaseproof.pipeline.catalogue import STEPS, Scope
from phaseproof.pipeline.plan import Job, Plan
from phaseproof.store.arrays import write_arrays
from phaseproof.store.parquet import build_table, read_coverage, read_table, schema_of, writing
from phaseproof.store.results import Results
from phaseproof.store.stamps import stamp_of
from phaseproof.study.schema import Scenario, Sweep
from phaseproof.study.study import Study
from phaseproof.tables import Names, Row
from phaseproof.vocabulary import Completeness, Unsolvable


class Refused(Exception):
    """A job fails, for a reason that needs no traceback."""


@dataclass(frozen=True)
class Task:
    plan: Plan
    job: Job
    threads: int = 1

    @property
    def study(self) -> Study:
        return self.plan.studies[self.job.study]

    @property
    def name(self) -> str:
        return self.job.name

    @property
    def scenario(self) -> Scenario:
        return self.study.scenarios[self.name]

    @property
    def sweep(self) -> Sweep:
        return self.study.file.sweeps[self.name]

    @property
    def names(self) -> Names:
        return Names(self.study.variables, tuple(self.study.file.model.parameters))

    @property
    def stamp(self) -> str:
        return self.plan.digest(self.job)

    @property
    def outputs(self) -> dict[str, Path]:
        return self.plan.outputs(self.job)

    def inputs(self, key: str, study: str = "") -> dict[Job, Path]:
        """The files of this kind that earlier jobs made, refused if they are out of date."""
        jobs = [job for job in self.plan.upstream(self.job) if study in ("", job.study)]
        found = {job: outputs[key] for job in jobs if key in (outputs := self.plan.outputs(job))}
        for job, path in found.items():
            if stamp_of(path) != self.plan.digest(job):
                raise Refused(f"{path} was made from other settings. Run the workflow again.")
        return found

    def results_of(self, study: str) -> Results:
        def read(table: str) -> pa.Table:
            paths = self.inputs(table, study).values()
            if table == "coverage" and not paths:  # until it is gathered, it is in the other tables' metadata
                return build_table(table, self.names, self.coverage_so_far())
            return pa.concat_tables(map(read_table, paths))

        return Results(read)

    def coverage_so_far(self) -> list[Row]:
        paths = (path for job in self.plan.upstream(self.job) for path in self.plan.outputs(job).values())
        return [row for path in paths if path.suffix == ".parquet" for row in read_coverage(path)]

    @cached_property
    def results(self) -> Results:
        return self.results_of(self.job.study)

    def write(self, table: str, blocks: Iterable[Row], coverage: Sequence[Row] = ()) -> None:
        content = build_table(table, self.names, blocks)
        with writing(self.outputs[table], content.schema, self.stamp, coverage) as write:
            write(content)

    def coverage(
        self, completeness: Completeness, note: str, region: Sequence[tuple[float, float]] | None = None
    ) -> list[Row]:
        lower, upper = zip(*region, strict=True) if region else (None, None)
        about = {"step": self.job.step, "name": self.name}
        return [about | {"completeness": completeness, "note": note, "lower": lower, "upper": upper}]

    def give_up(self, reason: str) -> None:
        """Write every table of the job empty, but for a row that says why in those that have room for it."""
        step = STEPS[self.job.step]
        key = {"sweep" if step.scope == Scope.MAP else step.scope.value: self.name}
        for name in step.arrays:
            write_arrays(self.outputs[name], self.stamp, {})
        failure = {"completeness": Completeness.FAILED, "status": Completeness.FAILED, "note": reason}
        for index, table in enumerate(each for each in self.outputs if each not in step.arrays):
            present = schema_of(table, self.names).names
            row = key | {column: value for column, value in failure.items() if column in present}
            rows = [row] if {"completeness", "status"} & row.keys() else []
            self.write(table, rows, () if index else self.coverage(Completeness.FAILED, reason))


def may_give_up(compute: Callable[[Task], None]) -> Callable[[Task], None]:
    """If a step gives up or breaks down, its tables say so, and the rest of the study goes on."""

    def run(task: Task) -> None:
        try:
            compute(task)
        except Unsolvable as reason:
            task.give_up(str(reason))
        except (ArithmeticError, ValueError) as fault:
            traceback.print_exc()
            task.give_up(f"The computation broke down ({fault}). The job's log has more.")

    return run
