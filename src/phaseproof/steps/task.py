"""A `Task` is what a step sees of the run: its settings, its inputs and its outputs."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Generic, TypeVar

import pyarrow as pa

from phaseproof.faults import Refused, contained
from phaseproof.pipeline.catalogue import STEPS, Scope
from phaseproof.pipeline.plan import Job
from phaseproof.store.arrays import write_arrays
from phaseproof.store.parquet import build_table, read_coverage, read_table, schema_of, writing
from phaseproof.store.results import Results
from phaseproof.store.stamps import stamp_of
from phaseproof.tables import Names, Row
from phaseproof.vocabulary import Completeness, Unavailable

S = TypeVar("S")


@dataclass(frozen=True)
class Made:
    """This record holds one job's files, by table or key, and the stamp that they carry when they are current."""

    stamp: str
    paths: Mapping[str, Path]
    fault_mark: Path  # if it exists, it names the log of a fault of the program


@dataclass(frozen=True)
class Task(Generic[S]):
    """A task is a job with all that its digest covers. It gives no access to the rest of the study."""

    job: Job
    settings: S
    names: Names
    own: Made
    earlier: Mapping[Job, Made]
    folder: Path
    threads: int = 1

    @property
    def name(self) -> str:
        return self.job.name

    @property
    def stamp(self) -> str:
        return self.own.stamp

    @property
    def outputs(self) -> Mapping[str, Path]:
        return self.own.paths

    def inputs(self, key: str, study: str = "") -> dict[Job, Path]:
        """Return the files of this kind that earlier jobs made. One that is out of date is refused."""
        chosen = {job: made for job, made in self.earlier.items() if study in ("", job.study) and key in made.paths}
        for made in chosen.values():
            if stamp_of(made.paths[key]) != made.stamp:
                raise Refused(f"{made.paths[key]} was made from other settings. Run the workflow again.")
        return {job: made.paths[key] for job, made in chosen.items()}

    def figures_of(self, study: str) -> dict[tuple[str, str], Path]:
        """Return the SVG files that earlier jobs drew, by kind and by scenario, sweep or batch."""
        keys = dict.fromkeys(key for made in self.earlier.values() for key in made.paths if key.endswith("_svg"))
        return {
            (key.removesuffix("_svg"), job.name): path for key in keys for job, path in self.inputs(key, study).items()
        }

    @property
    def faults(self) -> list[str]:
        """Return a sentence for each earlier job that met a fault of the program."""
        return [
            f"The step {job.step} met a fault of the program. Its log is {made.fault_mark.read_text(encoding='utf-8')}."
            for job, made in self.earlier.items()
            if made.fault_mark.exists()
        ]

    def results_of(self, study: str) -> Results:
        def read(table: str) -> pa.Table:
            paths = self.inputs(table, study).values()
            if table == "coverage" and not paths:  # until it is gathered, it is in the other tables' metadata
                return build_table(table, self.names, self.coverage_so_far())
            return pa.concat_tables(map(read_table, paths))

        return Results(read)

    def coverage_so_far(self) -> list[Row]:
        paths = (path for made in self.earlier.values() for path in made.paths.values())
        return [row for path in paths if path.suffix == ".parquet" for row in read_coverage(path)]

    @cached_property
    def results(self) -> Results:
        return self.results_of(self.job.study)

    def write(self, table: str, blocks: Iterable[Row], coverage: Sequence[Row] = ()) -> None:
        content = build_table(table, self.names, blocks)
        with writing(self.outputs[table], content.schema, self.stamp, coverage) as write:
            write(content)

    def coverage(
        self, completeness: Completeness | None, note: str, region: Sequence[tuple[float, float]] | None = None
    ) -> list[Row]:
        lower, upper = zip(*region, strict=True) if region else (None, None)
        about = {"step": self.job.step, "name": self.name}
        return [about | {"completeness": completeness, "note": note, "lower": lower, "upper": upper}]

    def give_up(self, reason: str) -> None:
        """Write every table of the job empty, but for a row that says why in those that have room for it."""
        step = STEPS[self.job.step]
        key = {"sweep" if step.scope == Scope.TWO_PARAMETERS else step.scope.value: self.name}
        for name in step.arrays:
            write_arrays(self.outputs[name], self.stamp, {})
        failure = {"completeness": Completeness.FAILED, "status": Completeness.FAILED, "note": reason}
        for index, table in enumerate(each for each in self.outputs if each not in step.arrays):
            present = schema_of(table, self.names).names
            row = key | {column: value for column, value in failure.items() if column in present}
            rows = [row] if {"completeness", "status"} & row.keys() else []
            self.write(table, rows, () if index else self.coverage(Completeness.FAILED, reason))

    def leave_out(self, reason: str) -> None:
        """Write every table of the job empty, since its analysis does not apply. The coverage has the reason."""
        for index, table in enumerate(self.outputs):
            self.write(table, [], () if index else self.coverage(None, reason))


def may_give_up(compute: Callable[[Task[S]], None]) -> Callable[[Task[S]], None]:
    """Wrap a step so that, if it gives up or meets a fault, its tables say so and the rest of the study goes on."""

    def attempt(task: Task[S]) -> None:
        try:
            compute(task)
        except Unavailable as reason:
            task.leave_out(str(reason))

    return lambda task: contained(lambda: attempt(task), task.give_up)
