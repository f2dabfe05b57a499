"""These records hold what each step is told of its study.

A job is handed one of these records and nothing else, and the same record is hashed into its digest. So no edit can
change a result without changing the digest.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

from phaseproof.study.fields import Range
from phaseproof.study.overlay import Caption, caption_of
from phaseproof.study.schema import Batch, Setting
from phaseproof.study.study import Model, Study

if TYPE_CHECKING:
    from phaseproof.pipeline.plan import Job, Plan

State = tuple[Fraction, ...]


@dataclass(frozen=True)
class TrajectorySettings:
    model: Model
    starts: tuple[State, ...] | None
    duration: Fraction | None
    window: Mapping[str, Range]


@dataclass(frozen=True)
class BasinSettings:
    model: Model
    grid: tuple[int, ...]
    parts: list[range]  # of a large grid
    claimed: tuple[State, ...] = ()  # the starts that claims name


@dataclass(frozen=True)
class SweepSettings:
    model: Model
    over: Mapping[str, Range]


@dataclass(frozen=True)
class GridSettings(SweepSettings):
    """These are the settings of a sweep over two parameters."""

    grid: tuple[int, ...]
    logarithmic: tuple[str, ...]
    strips: list[range]  # of a large grid


@dataclass(frozen=True)
class BatchSettings:
    model: Model
    varied: list[str]
    left_out: list[str]  # sentences on what a table has besides its parameter sets


@dataclass(frozen=True)
class BatchPartSettings:
    model: Model
    varied: list[str]
    sampling: Batch  # only the keys that choose the sets
    rows: Path | None  # a table's part, within the results folder; it is named after its content


@dataclass(frozen=True)
class AnalysisSettings:
    model: Model  # with every parameter at 1, since their values have no say
    signed: tuple[str, ...]


@dataclass(frozen=True)
class ReportSettings:
    study: Study
    files: list[str]  # all that the study's jobs keep, within the results folder


def nothing(plan: "Plan", job: "Job") -> None:
    return None


def scenario_model(plan: "Plan", job: "Job") -> Model:
    study = plan.studies[job.study]
    return study.model(study.scenarios[job.name])


def unreduced_model(plan: "Plan", job: "Job") -> Model:
    """Return a scenario's model in the study's own class, even at values that make it a simpler one."""
    return replace(scenario_model(plan, job), model_class=plan.studies[job.study].model_class)


def pattern_settings(plan: "Plan", job: "Job") -> TrajectorySettings:
    return replace(trajectory_settings(plan, job), model=unreduced_model(plan, job), window={})


def trajectory_settings(plan: "Plan", job: "Job") -> TrajectorySettings:
    scenario = plan.studies[job.study].scenarios[job.name]
    return TrajectorySettings(scenario_model(plan, job), scenario.starts, scenario.duration, scenario.window)


def basin_settings(plan: "Plan", job: "Job") -> BasinSettings:
    study = plan.studies[job.study]
    scenario = study.scenarios[job.name]
    return BasinSettings(study.model(scenario), study.grid_of(scenario), study.parts_of(scenario))


def attractor_settings(plan: "Plan", job: "Job") -> BasinSettings:
    return replace(basin_settings(plan, job), claimed=tuple(plan.studies[job.study].starts_claimed(job.name)))


def sweep_settings(plan: "Plan", job: "Job") -> SweepSettings:
    study = plan.studies[job.study]
    return SweepSettings(study.model(sweep := study.file.sweeps[job.name]), sweep.over)


def grid_settings(plan: "Plan", job: "Job") -> GridSettings:
    study = plan.studies[job.study]
    sweep = study.file.sweeps[job.name]
    return GridSettings(study.model(sweep), sweep.over, study.grid_of(sweep), sweep.logarithmic, study.parts_of(sweep))


def batch_settings(plan: "Plan", job: "Job") -> BatchSettings:
    study = plan.studies[job.study]
    batch = study.file.batches[job.name]
    if not batch.table:
        return BatchSettings(study.model(batch), list(batch.over), [])
    table = plan.staged(job.study, job.name)
    return BatchSettings(study.model(batch), table.parameters, table.left_out)


def batch_part_settings(plan: "Plan", job: "Job") -> BatchPartSettings:
    whole, batch = batch_settings(plan, job), plan.studies[job.study].file.batches[job.name]
    sampling = {key: getattr(batch, key) for key in ("over", "grid", "samples", "seed", "logarithmic", "chunk")}
    rows = plan.staged_file(job, plan.staged(job.study, job.name).parts[int(job.part)]) if batch.table else None
    return BatchPartSettings(whole.model, whole.varied, Batch.model_construct(**sampling), rows)


def scenario_caption(plan: "Plan", job: "Job") -> Caption:
    return caption_of(study := plan.studies[job.study], job.name, study.scenarios[job.name])


def sweep_caption(plan: "Plan", job: "Job") -> Caption:
    return caption_of(study := plan.studies[job.study], job.name, study.file.sweeps[job.name])


def batch_caption(plan: "Plan", job: "Job") -> Caption:
    return caption_of(study := plan.studies[job.study], job.name, study.file.batches[job.name])


def analysis_settings(plan: "Plan", job: "Job") -> AnalysisSettings:
    study = plan.studies[job.study]
    return AnalysisSettings(study.model().valueless, study.signed_parameters)


def scenario_variants(plan: "Plan", job: "Job") -> dict[str, Model]:
    """Return the equations that the scenarios use, by variant. The model's own have an empty name."""
    study = plan.studies[job.study]
    return {
        each.variant or "": study.model(Setting(variant=each.variant)).valueless for each in study.scenarios.values()
    }


def _placeless(study: Study) -> Study:
    """Return the study without its folder, so that moving the file reruns nothing."""
    return replace(study, path=Path(study.path.name))


def audited_study(plan: "Plan", job: "Job") -> Study:
    """Return the study without the text that only the report shows."""
    study = _placeless(plan.studies[job.study])
    model = study.file.model.model_copy(update={"labels": {}})
    blanks: dict[str, object] = {"title": "", "note": "", "source": None, "model": model}
    return replace(study, file=study.file.model_copy(update=blanks))


def report_settings(plan: "Plan", job: "Job") -> ReportSettings:
    return ReportSettings(_placeless(plan.studies[job.study]), plan.files_of(job.study))


def all_studies(plan: "Plan", job: "Job") -> list[Study]:
    return [_placeless(study) for study in plan.studies.values()]
