"""The Python interface computes a study's tables and figures in this process."""

import os
import shutil
import tempfile
import weakref
from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from textwrap import dedent
from typing import TYPE_CHECKING

from phaseproof.language.decoding import with_plain_spaces
from phaseproof.language.problems import Invalid, Problem, StudyError, suggest
from phaseproof.pipeline.catalogue import DRAWING, GATHERED, STEPS, Scope
from phaseproof.pipeline.plan import Job, Plan
from phaseproof.reading.document import Document
from phaseproof.reading.objects import as_text, with_values
from phaseproof.reading.reader import read_studies, study_from, study_of
from phaseproof.study.fields import file_name
from phaseproof.study.study import Study as CheckedStudy

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_UNNAMED = "study"


class Study:
    """A study computes its tables on demand. `load` makes one, and later edits to the file do not affect it."""

    def __init__(self, path: Path) -> None:
        self._begin(*read_studies([path]).values())

    @classmethod
    def _of(cls, checked: CheckedStudy) -> "Study":
        (study := cls.__new__(cls))._begin(checked)
        return study

    def _begin(self, checked: CheckedStudy) -> None:
        self._study = checked
        folder = tempfile.mkdtemp(prefix="phaseproof-")
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        self._plan, self._done = Plan({self.name: self._study}, Path(folder)).with_tables(), set[Job]()

    def __repr__(self) -> str:
        return f"<phaseproof.Study {self.name!r} in {', '.join(self.variables)}>"

    def _repr_html_(self) -> str:
        from phaseproof.report.rendering import render

        return render("display.html", study=self._study, figures=self.figures)

    @property
    def name(self) -> str:
        return self._study.name

    @property
    def variables(self) -> tuple[str, ...]:
        return self._study.variables

    @property
    def parameters(self) -> dict[str, float]:
        """Return the model's own parameter values, before any scenario overrides them."""
        return self._study.model().floats

    @property
    def tables(self) -> tuple[str, ...]:
        """Return the names that `table` takes."""
        return tuple(table for step in STEPS.values() if step.scope == Scope.STUDY for table in step.tables)

    def table(self, name: str) -> "pd.DataFrame":
        """Return a table as a run would write it. Only the jobs that it needs are run, and each only once."""
        import pyarrow as pa

        from phaseproof.store.parquet import read_table, schema_of
        from phaseproof.tables import Names

        if name not in self.tables:
            raise ValueError(f"There is no table {name!r}. {suggest(name, self.tables)}")
        steps = [key for key, step in STEPS.items() if name in step.outputs]
        steps = steps[:-1] if name in GATHERED and len(steps) > 1 else steps  # gathering would need all the others
        jobs = [job for step in steps for job in self._plan.jobs(step)]
        for job in jobs:
            self._run(job)
        empty = schema_of(name, Names(self.variables, tuple(self.parameters))).empty_table()
        return pa.concat_tables([empty, *(read_table(self._plan.outputs(job)[name]) for job in jobs)]).to_pandas()

    @property
    def figures(self) -> tuple[str, ...]:
        """Return the names that `figure` takes, which are those of the files that a run writes."""
        return tuple(self._drawers)

    @property
    def _drawers(self) -> dict[str, Job]:
        jobs = [job for step in DRAWING for job in self._plan.jobs(step)]
        return {path.stem: job for job in jobs for path in self._plan.outputs(job).values()}

    def figure(self, name: str) -> "Figure":
        """Return a new Matplotlib figure, such as `portrait-baseline`. Its kind alone will do if it has only one."""
        from phaseproof.report.figures.style import our_style
        from phaseproof.steps.execution import task_of

        named = [each for each in self.figures if name in (each, each.partition("-")[0])]
        if len(named) != 1:
            cause = f"There are several figures {name!r}" if named else f"There is no figure {name!r}"
            raise ValueError(f"{cause}. {suggest('' if named else str(name), named or self.figures)}")
        job = self._drawers[named[0]]
        for earlier in self._plan.upstream(job):
            self._run(earlier)
        drawings = import_module(f"phaseproof.steps.{job.step}").drawings(task_of(self._plan, job))
        with our_style():
            figure = drawings[named[0].partition("-")[0]]()
            figure.draw_without_rendering()  # ticks take their style when they are first drawn
        return figure

    def with_parameters(self, values: Mapping[str, object] | None = None, /, **more: object) -> "Study":
        """Return a copy in which the model has these values. A scenario that sets one of them keeps its own."""
        return Study._of(with_values(self._study, {**({} if values is None else values), **more}))

    def _run(self, job: Job) -> None:
        from phaseproof.steps.execution import execute

        if job not in self._done:
            for earlier in self._plan.upstream(job):
                self._run(earlier)
            execute(self._plan, job)
            self._done.add(job)


def load(path: str | os.PathLike[str]) -> Study:
    """Read and check a study file. Raise `StudyError`, whose text gives each fault's line, cause and remedy."""
    return Study(Path(path))


def loads(text: str, name: str = _UNNAMED) -> Study:
    """Read and check a study from its YAML text. A batch's table is sought from the present folder."""
    if not isinstance(text, str):
        raise TypeError("loads takes a study's text. For a file use load, and for a dict from_dict.")
    path = _path_of(name)
    return Study._of(replace(study_from(path, with_plain_spaces(dedent(text))), path=path.absolute()))


def from_dict(content: Mapping[str, object], name: str = _UNNAMED) -> Study:
    """Read and check a study from dicts and lists. Give a published number as text, to keep its trailing zeros."""
    path = _path_of(name)
    return Study._of(replace(study_of(path, Document(as_text(content), {})), path=path.absolute()))


def _path_of(name: str) -> Path:
    try:
        return Path(f"{file_name(name)}.yaml")
    except Invalid as fault:
        raise StudyError(Path(_UNNAMED), [Problem(None, fault.cause, fault.mend)]) from None
