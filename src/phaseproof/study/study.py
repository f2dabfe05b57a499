"""A `Study` is a validated study file, and each of its scenarios, sweeps and batches selects a `Model`."""

import math
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from graphlib import TopologicalSorter
from pathlib import Path

from phaseproof.language.expressions import Call, Expression, lags_in, names_in, names_within, walk, with_lags
from phaseproof.language.limits import size_of, sizes_of
from phaseproof.language.numbers import constant_value
from phaseproof.language.problems import Invalid
from phaseproof.study.claims import Claim, GeneralClaim
from phaseproof.study.fields import Interval
from phaseproof.study.model_class import Analysis, ModelClass, StabilityCriterion
from phaseproof.study.schema import Batch, Scenario, Setting, StudyFile, Sweep, Variant

BASELINE = "baseline"
NON_NEGATIVE = Interval(Fraction(0), None)
PART_SIZE, MAX_PARTS = 250_000, 20_000  # a larger grid is split into jobs; and the most jobs of one batch
_BASIN_GRIDS, _DIAGRAM_GRID = {1: 1000, 2: 200, 3: 16, 4: 8, 5: 5, 6: 4}, 300
SCATTERED_STARTS = 1024  # with more variables than those, even the coarsest grid is too large


@dataclass(frozen=True)
class Model:
    """A model is a set of equations with parameter values. It is all that the numerics may know of a study."""

    equations: dict[str, Expression]  # each is zero at an equilibrium
    definitions: dict[str, Expression]  # each uses only those before it
    parameters: dict[str, Fraction]
    domain: tuple[Interval, ...]
    model_class: ModelClass
    infected: tuple[str, ...] = ()
    new_infections: dict[str, Expression] = field(default_factory=dict)
    eliminated: tuple[str, ...] = ()  # the variables that conserved totals turn into definitions; none is negative
    lagged: dict[str, Expression] = field(default_factory=dict)  # the equations and definitions with lags, as typed

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(self.equations)

    @property
    def floats(self) -> dict[str, float]:
        return {name: float(value) for name, value in self.parameters.items()}

    @property
    def constants(self) -> list[str]:
        """Return the definitions that depend on parameters, and on no variable."""
        used = {name: names_within([body], self.definitions) for name, body in self.definitions.items()}
        return [name for name, own in used.items() if own & set(self.parameters) and not own & set(self.equations)]

    @property
    def exponents(self) -> list[Expression]:
        """Return the exponent of each power in the equations and the definitions."""
        nodes = (node for each in (*self.equations.values(), *self.definitions.values()) for node in walk(each))
        return [node.arguments[1] for node in nodes if isinstance(node, Call) and node.function == "^"]

    @property
    def criterion(self) -> StabilityCriterion:
        return self.model_class.criterion()

    @property
    def is_a_flow(self) -> bool:
        """Return whether solutions follow the stationary equations, so that the theorems on flows apply."""
        return self.supports(Analysis.THEOREMS)

    def supports(self, analysis: Analysis) -> bool:
        return analysis in self.model_class.analyses

    def simplest(self, free: Collection[str] = ()) -> "Model":
        """Return the model in the simplest class that it has at its values, whatever those of the free ones."""
        return replace(self, model_class=self.model_class.reduced(self, free))

    def constant(self, formula: Expression, free: Collection[str] = ()) -> Fraction | None:
        """Return a formula's value if that is rational, and depends on no free parameter."""
        known = {name: value for name, value in self.parameters.items() if name not in free}
        with suppress(Invalid):
            for name, body in self.definitions.items():
                known |= {} if (value := constant_value(body, known)) is None else {name: value}
            return constant_value(formula, known)
        return None

    def value_of(self, formula: Expression) -> float:
        """Return a constant formula's value in floating point, or NaN if it has none."""
        value = size_of(formula, sizes_of(self.floats, self.definitions)).value
        return math.nan if value is None else value

    @property
    def valueless(self) -> "Model":
        """Return the model with every parameter at 1, for work in which their values have no say."""
        return self.with_values(dict.fromkeys(self.parameters, Fraction(1)))

    def with_values(self, values: Mapping[str, Fraction]) -> "Model":
        return replace(self, parameters=self.parameters | dict(values))


@dataclass(frozen=True)
class Study:
    path: Path
    file: StudyFile
    model_class: ModelClass

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(name for name in self.file.model.equations if name not in self.file.model.eliminated)

    @property
    def scenarios(self) -> dict[str, Scenario]:
        return self.file.scenarios or {BASELINE: Scenario()}

    def model(self, setting: Setting | None = None) -> Model:
        """Return the model under a setting's variant and parameters, or the plain model if no setting is given.

        That of a scenario or a sweep is in its simplest class.
        """
        section, setting = self.file.model, setting or Setting()
        variant = section.variants[setting.variant] if setting.variant else Variant()
        definitions = section.definitions | variant.definitions | (eliminated := section.eliminated)
        equations = {
            name: rate for name, rate in (section.equations | variant.equations).items() if name not in eliminated
        }
        uses = {name: [n for n in names_in(body) if n in definitions] for name, body in definitions.items()}
        model = Model(
            equations=self.model_class.stationary({name: with_lags(each) for name, each in equations.items()}),
            lagged={name: each for name, each in (definitions | equations).items() if lags_in(each)},
            model_class=self.model_class,
            definitions={name: with_lags(definitions[name]) for name in TopologicalSorter(uses).static_order()},
            parameters=section.parameters | setting.parameters,
            domain=tuple(section.domain.get(name, NON_NEGATIVE) for name in equations),
            eliminated=tuple(name for name in eliminated if section.domain.get(name, NON_NEGATIVE).lower == 0),
            infected=tuple(name for name in section.equations if name in section.infected),
            # The study's own split is that of its own equations.
            new_infections={} if variant.equations.keys() & set(section.infected) else section.new_infections,
        )
        fixed = isinstance(setting, Scenario | Sweep) and model.parameters.keys() == section.parameters.keys()
        return model.simplest(getattr(setting, "over", ())) if fixed else model

    @property
    def numerical_claims(self) -> dict[str, Claim]:
        return {name: claim for name, claim in self.file.claims.items() if isinstance(claim, Claim)}

    def reading_of(self, claim: Claim | GeneralClaim) -> Setting:
        """Return the setting that selects the equations which a claim is about."""
        own, scenario = (
            (claim.variant, claim.scenario) if isinstance(claim, GeneralClaim) else (None, self.scenario_of(claim))
        )
        return Setting(variant=own or (self.scenarios[scenario].variant if scenario else None))

    def scenario_of(self, claim: Claim | GeneralClaim) -> str | None:
        """Return the scenario that a claim is about, or None. A study's only scenario need not be named."""
        if isinstance(claim, Claim) and claim.sweep:
            return None
        return claim.scenario or (next(iter(self.scenarios)) if len(self.scenarios) == 1 else None)

    def model_of(self, claim: Claim | GeneralClaim, scenario: str) -> Model:
        """Return the model at a scenario's values, under the variant that the claim names or else the scenario's."""
        setting = self.scenarios[scenario]
        variant = (claim.variant if isinstance(claim, GeneralClaim) else None) or setting.variant
        return self.model(setting.model_copy(update={"variant": variant}))

    @property
    def varied_parameters(self) -> list[str]:
        """Return the parameters that the scenarios set, or else those that are swept."""
        varied = [name for each in self.scenarios.values() for name in each.parameters]
        return list(dict.fromkeys(varied or (name for each in self.file.sweeps.values() for name in each.over)))

    @property
    def signed_parameters(self) -> tuple[str, ...]:
        """Return the parameters that are negative somewhere in the study. Formulas take all others to be positive."""
        ranging: list[Sweep | Batch] = [*self.file.sweeps.values(), *self.file.batches.values()]
        values = [self.model(each).parameters for each in (None, *self.scenarios.values(), *ranging)]
        values += [{name: extent.lower for name, extent in each.over.items()} for each in ranging]
        return tuple(name for name in self.file.model.parameters if any(each.get(name, 0) < 0 for each in values))

    def grid_of(self, setting: Scenario | Sweep) -> tuple[int, ...]:
        """Return the grid of a scenario's basins or of a two-parameter diagram. One number stands for every axis.

        With many variables and no grid given, the result is a lone count of starts that are scattered over the window.
        """
        size = 2 if isinstance(setting, Sweep) else len(self.variables)
        if setting.grid is None and size not in _BASIN_GRIDS:
            return (SCATTERED_STARTS,)
        usual = _DIAGRAM_GRID if isinstance(setting, Sweep) else _BASIN_GRIDS[size]
        if self.model_class.starts and isinstance(setting, Scenario):
            usual = round(min(self.model_class.starts ** (1 / size), self.model_class.starts ** (2 / 3)))
        grid = (usual,) if setting.grid is None else setting.grid
        return grid * size if len(grid) == 1 else grid

    def parts_of(self, setting: Scenario | Sweep) -> list[range]:
        """Return a large grid's parts: stretches of its starts, or of its first parameter. A small one has none."""
        grid = self.grid_of(setting)
        length = grid[0] if isinstance(setting, Sweep) else math.prod(grid)
        if isinstance(setting, Scenario) and Analysis.THEOREMS not in self.model_class.analyses:
            return []
        count = min(-(-math.prod(grid) // PART_SIZE), length)
        return [range(length * i // count, length * (i + 1) // count) for i in range(count * (count > 1))]

    def starts_claimed(self, scenario: str) -> list[tuple[Fraction, ...]]:
        return sorted(
            {each.start for each in self.numerical_claims.values() if each.start and self.scenario_of(each) == scenario}
        )

    def place_in(self, sweep: Sweep, scenario: Scenario) -> tuple[Fraction, ...] | None:
        """Return the swept parameters' values in a scenario, or None if the scenario does not lie within the sweep."""
        own, swept = self.model(scenario), self.model(sweep)
        values = {name: own.parameters[name] for name in sweep.over}
        inside = all(extent.lower <= values[name] <= extent.upper for name, extent in sweep.over.items())
        return tuple(values.values()) if inside and swept.with_values(values).simplest() == own else None
