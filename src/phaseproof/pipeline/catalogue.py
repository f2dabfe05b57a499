"""The catalogue lists every step: what it ranges over, what it needs, what it writes, and which settings it uses."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import TYPE_CHECKING

from phaseproof.pipeline.settings import (
    all_studies,
    analysis_settings,
    attractor_settings,
    audited_study,
    basin_settings,
    batch_caption,
    batch_part_settings,
    batch_settings,
    grid_settings,
    nothing,
    pattern_settings,
    report_settings,
    scenario_caption,
    scenario_model,
    scenario_variants,
    sweep_caption,
    sweep_settings,
    trajectory_settings,
    unreduced_model,
)
from phaseproof.study.study import Study

if TYPE_CHECKING:
    from phaseproof.pipeline.plan import Job, Plan


class Scope(Enum):
    SCENARIO = "scenario"
    SWEEP = "sweep"
    TWO_PARAMETERS = "two_parameters"  # such a sweep
    BATCH = "batch"
    STUDY = "study"
    RUN = "run"

    def names(self, study: Study) -> list[str]:
        if self == Scope.SCENARIO:
            return list(study.scenarios)
        if self in (Scope.SWEEP, Scope.TWO_PARAMETERS):
            return [
                name
                for name, sweep in study.file.sweeps.items()
                if sweep.has_two_parameters == (self == Scope.TWO_PARAMETERS)
            ]
        return list(study.file.batches) if self == Scope.BATCH else [""]


_FOLDERS = {
    Scope.SCENARIO: "{study}/scenarios/{name}/",
    Scope.SWEEP: "{study}/sweeps/{name}/",
    Scope.TWO_PARAMETERS: "{study}/sweeps/{name}/",
    Scope.BATCH: "{study}/batches/{name}/",
    Scope.STUDY: "{study}/",
}


@dataclass(frozen=True)
class Step:
    scope: Scope
    needs: tuple[str, ...]
    settings: Callable[["Plan", "Job"], object]  # all that the step is told of the study; its repr is hashed
    tables: tuple[str, ...] = ()  # "prefix.table" where two steps put the same table in one folder
    files: Mapping[str, str] = field(default_factory=dict)
    arrays: tuple[str, ...] = ()  # for later jobs alone
    in_parts: bool = False  # whether it has a job for each part of a batch or of a large grid
    when: Callable[[Study], bool] = lambda study: True  # whether a study has the step at all

    @property
    def outputs(self) -> dict[str, str]:
        """Return the outputs' path patterns within the results folder, by table or file."""
        folder = _FOLDERS.get(self.scope, "") + "parts/{part}." * self.in_parts
        tables = {stem.split(".")[-1]: f"{folder}{stem}.parquet" for stem in self.tables}
        return tables | {name: f"{folder}{name}.npz" for name in self.arrays} | dict(self.files)

    def log(self, step: str) -> str:
        """Return the log's path pattern within the results folder, given the step's own name."""
        patterns = {Scope.RUN: f"{step}.log", Scope.STUDY: f"{{study}}/logs/{step}.log"}
        return patterns.get(self.scope, f"{{study}}/logs/{step}-{{name}}{'-{part}' * self.in_parts}.log")


def _figures(*kinds: str) -> dict[str, str]:
    return {f"{kind}_{form}": f"{{study}}/figures/{kind}-{{name}}.{form}" for kind in kinds for form in ("svg", "pdf")}


def _is_an_epidemic(study: Study) -> bool:
    return bool(study.file.model.infected)


def _has_outputs(study: Study) -> bool:
    """Return whether a batch could have anything to correlate with its parameters."""
    return _is_an_epidemic(study) or bool(study.model().constants)


def _offered(step: str) -> Callable[[Study], bool]:
    """Return the test for a step that only some classes of model have."""
    return lambda study: step in study.model_class.steps


COMPUTING = {
    "equilibria": Step(Scope.SCENARIO, (), scenario_model, ("equilibria", "singularities")),
    "trajectories": Step(
        Scope.SCENARIO, ("equilibria",), trajectory_settings, ("trajectories", "windows", "field", "lines")
    ),
    "basin_part": Step(
        Scope.SCENARIO,
        ("equilibria", "trajectories"),
        basin_settings,
        arrays=("labels",),
        in_parts=True,
    ),
    "attractors": Step(
        Scope.SCENARIO,
        ("equilibria", "trajectories", "basin_part"),
        attractor_settings,
        ("cycles", "attractors", "basins", "fates", "orbits", "separatrices"),
    ),
    "reproduction": Step(Scope.SCENARIO, (), scenario_model, ("reproduction", "sensitivities"), when=_is_an_epidemic),
    "thresholds": Step(
        Scope.SCENARIO,
        ("equilibria",),
        unreduced_model,
        ("critical_orders", "critical_delays", "dispersion", "unstable_bands"),
        when=_offered("thresholds"),
    ),
    "patterns": Step(Scope.SCENARIO, ("equilibria",), pattern_settings, ("patterns",), when=_offered("patterns")),
    "sweep": Step(Scope.SWEEP, (), sweep_settings, ("branches", "bifurcations", "epidemic_thresholds")),
    "cycle_branches": Step(Scope.SWEEP, ("sweep",), sweep_settings, ("cycle_branches", "cycle.bifurcations")),
    "orbit_diagram": Step(Scope.SWEEP, ("sweep",), sweep_settings, ("orbit_diagrams",), when=_offered("orbit_diagram")),
    "regime_map": Step(
        Scope.TWO_PARAMETERS, (), grid_settings, ("regimes", "curves", "map.bifurcations"), arrays=("seeds",)
    ),
    "map_strip": Step(Scope.TWO_PARAMETERS, ("regime_map",), grid_settings, ("regimes",), in_parts=True),
    "cycle_curves": Step(
        Scope.TWO_PARAMETERS,
        ("regime_map", "map_strip"),
        grid_settings,
        ("cycle.curves", "regions", "region_grid", "region_portraits"),
    ),
    "batch_part": Step(Scope.BATCH, (), batch_part_settings, ("batches", "batch_sets"), in_parts=True),
    "batch": Step(Scope.BATCH, ("batch_part",), batch_settings, ("batch_regimes", "batch_drivers")),
    "correlations": Step(Scope.BATCH, ("batch_part",), batch_settings, ("batch_correlations",), when=_has_outputs),
}
GATHERED = (
    *dict.fromkeys(table for step in COMPUTING.values() for table in step.outputs if table not in step.arrays),
    "coverage",
)

DRAWING = {
    "portrait": Step(
        Scope.SCENARIO,
        ("equilibria", "trajectories", "attractors"),
        scenario_caption,
        files=_figures("portrait", "series"),
    ),
    "sensitivity_figure": Step(
        Scope.SCENARIO, ("reproduction",), scenario_caption, files=_figures("sensitivity"), when=_is_an_epidemic
    ),
    "spectrum_figure": Step(
        Scope.SCENARIO, ("equilibria",), scenario_caption, files=_figures("spectrum"), when=_offered("spectrum_figure")
    ),
    "pattern_figure": Step(
        Scope.SCENARIO,
        ("thresholds", "patterns"),
        scenario_caption,
        files=_figures("dispersion", "pattern"),
        when=_offered("pattern_figure"),
    ),
    "orbit_figure": Step(
        Scope.SWEEP,
        ("sweep", "cycle_branches", "orbit_diagram"),
        sweep_caption,
        files=_figures("orbits"),
        when=_offered("orbit_figure"),
    ),
    "correlation_figure": Step(
        Scope.BATCH, ("correlations",), batch_caption, files=_figures("correlation"), when=_has_outputs
    ),
    "diagram": Step(Scope.SWEEP, ("sweep", "cycle_branches"), sweep_caption, files=_figures("diagram")),
    "map_figure": Step(
        Scope.TWO_PARAMETERS, ("regime_map", "map_strip", "cycle_curves"), sweep_caption, files=_figures("map")
    ),
    "batch_figure": Step(
        Scope.BATCH,
        ("batch",),
        batch_caption,
        files=_figures("batch"),
    ),
}

STEPS = {
    **COMPUTING,
    **DRAWING,
    "gather": Step(Scope.STUDY, tuple(COMPUTING), nothing, GATHERED),
    "analysis": Step(Scope.STUDY, (), analysis_settings, ("analysis",)),
    "vector_field": Step(Scope.STUDY, (), scenario_variants, files={"fields": "{study}/.vector-field.json"}),
    "compare": Step(
        Scope.STUDY,
        ("gather",),
        audited_study,
        ("claims", "causes", "omissions", "proofs", "counterexamples", "counterexample_series"),
    ),
    "report": Step(
        Scope.STUDY,
        ("gather", "analysis", "vector_field", "compare", *DRAWING),
        report_settings,
        files={"page": "{study}/report.html", "latex": "{study}/analysis.tex", "comments": "{study}/comments.md"},
    ),
    "summary": Step(
        Scope.RUN,
        ("gather", "compare", "report", *DRAWING),
        all_studies,
        files={"page": "report.html", "junit": "check.xml", "console": ".summary.json"},
    ),
    "check": Step(Scope.RUN, ("compare", "summary"), all_studies),
}
