"""A `Study` is a validated study file, and each of its scenarios, sweeps and batches selects a `Model`."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from graphlib import TopologicalSorter
from pathlib import Path

from phaseproof.language.expressions import Call, Expression, names_in, names_within, walk
from phaseproof.study.claims import Claim, GeneralClaim
from phaseproof.study.fields import Interval
from phaseproof.study.model_class import ModelClass, StabilityCriterion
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
        return self.model_class.criterion(self)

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
        """Return the model under a setting's variant and parameters, or the plain model if no setting is given."""
        section, setting = self.file.model, setting or Setting()
        variant = section.variants[setting.variant] if setting.variant else Variant()
        definitions = section.definitions | variant.definitions | (eliminated := section.eliminated)
        equations = {
            name: rate for name, rate in (section.equations | variant.equations).items() if name not in eliminated
        }
        uses = {name: [n for n in names_in(body) if n in definitions] for name, body in definitions.items()}
        return Model(
            equations=self.model_class.stationary(equations),
            model_class=self.model_class,
            definitions={name: definitions[name] for name in TopologicalSorter(uses).static_order()},
            parameters=section.parameters | setting.parameters,
            domain=tuple(section.domain.get(name, NON_NEGATIVE) for name in equations),
            eliminated=tuple(name for name in eliminated if section.domain.get(name, NON_NEGATIVE).lower == 0),
            infected=tuple(name for name in section.equations if name in section.infected),
            # The study's own split is that of its own equations.
            new_infections={} if variant.equations.keys() & set(section.infected) else section.new_infections,
        )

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
        grid = (usual,) if setting.grid is None else setting.grid
        return grid * size if len(grid) == 1 else grid

    def parts_of(self, setting: Scenario | Sweep) -> list[range]:
        """Return a large grid's parts: stretches of its starts, or of its first parameter. A small one has none."""
        grid = self.grid_of(setting)
        length = grid[0] if isinstance(setting, Sweep) else math.prod(grid)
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
        return tuple(values.values()) if inside and swept.with_values(values) == own else None
