"""Equations in which variables are delayed by constant lags. A start stands for a constant history."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

from phaseproof.classes.ode import OrdinaryDifferentialEquations
from phaseproof.language.expressions import Expression, lags_in
from phaseproof.language.problems import Invalid
from phaseproof.language.unparsing import as_typed
from phaseproof.study.model_class import Analysis, ModelClass, StabilityCriterion
from phaseproof.study.schema import ModelSection
from phaseproof.study.study import Model
from phaseproof.tables import Row
from phaseproof.vocabulary import ClassKind

if TYPE_CHECKING:
    from phaseproof.flow.asymptotics import Asymptotics, Survey
    from phaseproof.flow.integration.trajectories import Trajectory
    from phaseproof.model.evaluation import Array
    from phaseproof.model.system import System


def lags_of(model: Model) -> list[Expression]:
    return list(dict.fromkeys(lag.arguments[1] for each in model.lagged.values() for lag in lags_in(each)))


@dataclass(frozen=True)
class DelayEquations(ModelClass):
    name = "a model with delays"
    kind = ClassKind.DELAYS
    analyses = frozenset({Analysis.ATTRACTORS})
    steps = frozenset({"thresholds", "spectrum_figure"})
    starts = 576
    period_error = 1e-5

    @classmethod
    def of(cls, section: ModelSection) -> Self | None:
        readings = [section, *section.variants.values()]
        formulas = (each for reading in readings for each in (reading.equations | reading.definitions).values())  # type: ignore[attr-defined]
        return cls() if any(map(lags_in, formulas)) else None

    def formulas(self, model: Model) -> dict[tuple[str, ...], Expression]:
        """Return each lag, by the equation or definition that it stands in, and by its text."""
        return {
            ("equations" if name in model.variables else "definitions", name, as_typed(lag)): lag.arguments[1]
            for name, each in model.lagged.items()
            for lag in lags_in(each)
        }

    def faults(self, model: Model, values: Mapping[tuple[str, ...], float]) -> Iterator[Invalid]:
        for (*keys, text), lag in values.items():
            if lag < 0:
                mend = "A lag looks back in time, so make it zero or more. For a map, write 'time: discrete'."
                yield Invalid(f"the lag in {text} is {lag:g}, which is negative", mend, tuple(keys))

    def reduced(self, model: Model, free: Collection[str]) -> ModelClass:
        instant = all(model.constant(each, free) == 0 for each in lags_of(model))
        return OrdinaryDifferentialEquations() if instant else self

    def criterion(self) -> StabilityCriterion:
        from phaseproof.classes.delays.criterion import CharacteristicRoots

        return CharacteristicRoots()

    def exponents(self, model: Model, eigenvalues: Sequence[complex]) -> Sequence[complex]:
        """Return the roots, and an oscillation as slow as the longest lag would make."""
        longest = max(map(model.value_of, lags_of(model)), default=0)
        return [*eigenvalues, *([complex(0, math.pi / longest)] if longest else [])]

    def simulate(self, system: "System", starts: "Array", duration: float, scale: "Array") -> list["Trajectory"]:
        from phaseproof.classes.delays.integrator import MethodOfSteps

        return MethodOfSteps(system, scale).trajectories(starts, duration)

    def asymptotics(self, survey: "Survey") -> "Asymptotics":
        from phaseproof.classes.delays.integrator import MethodOfSteps
        from phaseproof.classes.simulating.long_runs import simulated_asymptotics

        return simulated_asymptotics(survey, MethodOfSteps(survey.system, survey.scale))

    def thresholds(self, model: Model, state: Sequence[float]) -> Iterator[tuple[str, Row]]:
        from phaseproof.classes.delays.critical_lags import critical_lag_rows

        return (("critical_delays", row) for row in critical_lag_rows(model, state))
