"""Equations with Caputo's fractional derivative from time 0, of one order for all of them."""

import cmath
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Self

from phaseproof.classes.ode import OrdinaryDifferentialEquations
from phaseproof.language.expressions import Expression
from phaseproof.language.problems import Invalid
from phaseproof.study.fields import Formula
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
from pydantic import BeforeValidator

_LARGEST_LOG_RATE = 200  # a small order would raise an eigenvalue beyond a double's range


def _one_order(value: object) -> object:
    if isinstance(value, list | dict):
        raise Invalid("unequal orders are not supported", "Give one order for all the equations, as in 'order: 0.9'.")
    return value


@dataclass(frozen=True)
class CaputoEquations(ModelClass):
    order: Expression

    name = "a model of fractional order"
    kind = ClassKind.CAPUTO
    keys = {"order": (Annotated[Formula, BeforeValidator(_one_order)], "The order of Caputo's derivative, in (0, 1].")}
    analyses = frozenset(
        {Analysis.JACOBIAN, Analysis.ATTRACTORS, Analysis.TOTALS, Analysis.REPRODUCTION, Analysis.BOUNDS}
    )
    steps = frozenset({"thresholds", "spectrum_figure"})
    starts = 576
    period_error = 3e-3

    @classmethod
    def of(cls, section: ModelSection) -> Self | None:
        return cls(section.order) if section.order else None

    def constants_by_key(self) -> dict[tuple[str, ...], Expression]:
        return {("order",): self.order}

    def faults(self, model: Model, values: Mapping[tuple[str, ...], float]) -> Iterator[Invalid]:
        if not 0 < (order := values["order",]) <= 1:
            yield Invalid(f"the order is {order:g}, outside (0, 1]", "Keep it above 0, and at most 1.", ("order",))

    def reduced(self, model: Model, free: Collection[str]) -> ModelClass:
        return OrdinaryDifferentialEquations() if model.constant(self.order, free) == 1 else self

    def criterion(self) -> StabilityCriterion:
        from phaseproof.classes.caputo.criterion import Sector

        return Sector(self.order)

    def exponents(self, model: Model, eigenvalues: Sequence[complex]) -> Sequence[complex]:
        """Return each eigenvalue's q-th root. One whose root is off the principal sheet decays without oscillating."""
        order, found = model.value_of(self.order), []
        for each in filter(None, eigenvalues):
            size = math.exp(max(min(math.log(abs(each)) / order, _LARGEST_LOG_RATE), -_LARGEST_LOG_RATE))
            angle = cmath.phase(each) / order
            found.append(cmath.rect(size, angle) if abs(angle) < math.pi else complex(-size))
        return found

    def frequencies(self, model: Model, frequency: float) -> dict[str, float]:
        order = model.value_of(self.order)
        return {
            "": frequency,
            "the convention of the eigenvalue's imaginary part": frequency**order * math.sin(order * math.pi / 2),
            "the convention of the eigenvalue's modulus": frequency**order,
        }

    def simulate(self, system: "System", starts: "Array", duration: float, scale: "Array") -> list["Trajectory"]:
        from phaseproof.classes.caputo.scheme import PredictorCorrector

        return PredictorCorrector(system, scale, system.model.value_of(self.order)).trajectories(starts, duration)

    def asymptotics(self, survey: "Survey") -> "Asymptotics":
        from phaseproof.classes.caputo.scheme import PredictorCorrector
        from phaseproof.classes.simulating.long_runs import simulated_asymptotics

        order = survey.system.model.value_of(self.order)
        return simulated_asymptotics(survey, PredictorCorrector(survey.system, survey.scale, order))

    def thresholds(self, model: Model, state: Sequence[float]) -> Iterator[tuple[str, Row]]:
        from phaseproof.classes.caputo.criterion import critical_order_row

        yield "critical_orders", critical_order_row(model, state)
