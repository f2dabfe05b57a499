"""Every step: what it ranges over, what it needs, what it writes, and which settings it uses."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum

from phaseproof.study.overlay import published_in_scenario, published_in_sweep
from phaseproof.study.schema import Setting
from phaseproof.study.study import Study


class Scope(Enum):
    SCENARIO = "scenario"
    SWEEP = "sweep"
    MAP = "map"  # a sweep over two parameters
    BATCH = "batch"
    STUDY = "study"
    RUN = "run"

    def names(self, study: Study) -> list[str]:
        if self == Scope.SCENARIO:
            return list(study.scenarios)
        if self in (Scope.SWEEP, Scope.MAP):
            return [name for name, sweep in study.file.sweeps.items() if sweep.is_map == (self == Scope.MAP)]
        return list(study.file.batches) if self == Scope.BATCH else [""]


_FOLDERS = {
    Scope.SCENARIO: "{study}/scenarios/{name}/",
    Scope.SWEEP: "{study}/sweeps/{name}/",
    Scope.MAP: "{study}/sweeps/{name}/",
    Scope.BATCH: "{study}/batches/{name}/",
    Scope.STUDY: "{study}/",
}


@dataclass(frozen=True)
class Step:
    scope: Scope
    needs: tuple[str, ...]
    settings: Callable[[Study, str], object]  # all of the study that the step may read; its repr is hashed
    tables: tuple[str, ...] = ()  # "prefix.table" where two steps put the same table in one folder
    files: Mapping[str, str] = field(default_factory=dict)
    arrays: tuple[str, ...] = ()  # for later jobs alone
    in_parts: bool = False  # whether it has a job for each part of a batch or of a large grid

    @property
    def outputs(self) -> dict[str, str]:
        """Path patterns within the results folder, by table or file."""
        folder = _FOLDERS.get(self.scope, "") + "parts/{part}." * self.in_parts
        tables = {stem.split(".")[-1]: f"{folder}{stem}.parquet" for stem in self.tables}
        return tables | {name: f"{folder}{name}.npz" for name in self.arrays} | dict(self.files)


def _figures(*kinds: str) -> dict[str, str]:
    return {f"{kind}_{form}": f"{{study}}/figures/{kind}-{{name}}.{form}" for kind in kinds for form in ("svg", "pdf")}


def _scenario_model(study: Study, name: str) -> object:
    return study.model(study.scenarios[name])


def _framing(study: Study, name: str) -> object:
    scenario = study.scenarios[name]
    return scenario.starts, scenario.duration, scenario.window


def _sweep_model(study: Study, name: str) -> object:
    return study.model(study.file.sweeps[name]), study.file.sweeps[name].over


def _map_model(study: Study, name: str) -> object:
    return _sweep_model(study, name), study.grid_of(study.file.sweeps[name]), study.file.sweeps[name].logarithmic


def _batch_model(study: Study, name: str) -> object:
    """A table's rows enter each part's digest by their content."""
    batch = study.file.batches[name]
    return study.model(batch), batch.over, batch.grid, batch.samples, batch.seed, batch.logarithmic, batch.chunk


def _sweep_lettering(study: Study, name: str) -> object:
    return _lettering(study, study.file.sweeps[name]), published_in_sweep(study, name)


def _open_model(study: Study, _: str) -> object:
    """Without the parameters' values."""
    model = study.model()
    return model.equations, model.definitions, list(model.parameters), model.domain, study.signed_parameters


def _claims(study: Study, _: str) -> object:
    """The search for causes may try any variant."""
    model = study.file.model
    return study.file.claims, study.file.settings, model.parameters, model.variants, study.varied_parameters


def _lettering(study: Study, setting: Setting) -> object:
    return study.file.model.labels, study.file.reconstruction, setting.parameters, setting.variant


COMPUTING = {
    "equilibria": Step(Scope.SCENARIO, (), _scenario_model, ("equilibria", "singularities")),
    "trajectories": Step(Scope.SCENARIO, ("equilibria",), _framing, ("trajectories", "windows", "field", "lines")),
    "basin_part": Step(
        Scope.SCENARIO,
        ("equilibria", "trajectories"),
        lambda study, name: study.grid_of(study.scenarios[name]),
        arrays=("labels",),
        in_parts=True,
    ),
    "attractors": Step(
        Scope.SCENARIO,
        ("equilibria", "trajectories", "basin_part"),
        lambda study, name: (study.grid_of(study.scenarios[name]), study.starts_claimed(name)),
        ("cycles", "attractors", "basins", "fates", "orbits", "separatrices"),
    ),
    "sweep": Step(Scope.SWEEP, (), _sweep_model, ("branches", "bifurcations")),
    "cycle_branches": Step(Scope.SWEEP, ("sweep",), lambda study, _: None, ("cycle_branches", "cycle.bifurcations")),
    "regime_map": Step(Scope.MAP, (), _map_model, ("regimes", "curves", "map.bifurcations"), arrays=("seeds",)),
    "map_strip": Step(Scope.MAP, ("regime_map",), lambda study, _: None, ("regimes",), in_parts=True),
    "batch_part": Step(Scope.BATCH, (), _batch_model, ("batches", "batch_sets"), in_parts=True),
    "batch": Step(Scope.BATCH, ("batch_part",), lambda study, _: None, ("batch_regimes", "batch_drivers")),
}
GATHERED = (
    *dict.fromkeys(table for step in COMPUTING.values() for table in step.outputs if table not in step.arrays),
    "coverage",
)

DRAWING = {
    "portrait": Step(
        Scope.SCENARIO,
        ("equilibria", "trajectories", "attractors"),
        lambda study, name: (_lettering(study, study.scenarios[name]), published_in_scenario(study, name)),
        files=_figures("portrait", "series"),
    ),
    "diagram": Step(Scope.SWEEP, ("sweep", "cycle_branches"), _sweep_lettering, files=_figures("diagram")),
    "map_figure": Step(Scope.MAP, ("regime_map", "map_strip"), _sweep_lettering, files=_figures("map")),
    "batch_figure": Step(
        Scope.BATCH,
        ("batch",),
        lambda study, name: _lettering(study, study.file.batches[name]),
        files=_figures("batch"),
    ),
}

STEPS = {
    **COMPUTING,
    **DRAWING,
    "gather": Step(Scope.STUDY, tuple(COMPUTING), lambda study, _: None, GATHERED),
    "analysis": Step(Scope.STUDY, (), _open_model, ("analysis",)),
    "compare": Step(Scope.STUDY, ("gather",), _claims, ("claims", "causes", "omissions")),
    "report": Step(
        Scope.STUDY,
        ("gather", "analysis", "compare", *DRAWING),
        lambda study, _: study.file,
        files={"page": "{study}/report.html", "latex": "{study}/analysis.tex"},
    ),
    "summary": Step(
        Scope.RUN,
        ("gather", "compare", "report"),
        lambda study, _: None,
        files={"page": "report.html", "junit": "check.xml"},
    ),
    "check": Step(Scope.RUN, ("compare", "summary"), lambda study, _: None),
}
