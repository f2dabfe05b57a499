"""Difference equations, each of which gives its variable's next value. Their equilibria are fixed points."""

import cmath
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Self

from phaseproof.language.expressions import Call, Expression, Name
from phaseproof.study.fields import word
from phaseproof.study.model_class import Analysis, ModelClass, StabilityCriterion
from phaseproof.study.schema import ModelSection
from phaseproof.study.study import Model
from phaseproof.vocabulary import ClassKind

if TYPE_CHECKING:
    from phaseproof.bifurcation.records import CycleDiagram, Diagram
    from phaseproof.flow.asymptotics import Asymptotics, Survey
    from phaseproof.flow.integration.trajectories import Trajectory
    from phaseproof.model.evaluation import Array
    from phaseproof.model.system import System

_LEAST_MODULUS = 1e-3  # a smaller multiplier says nothing more about the time that a solution takes


@dataclass(frozen=True)
class DifferenceEquations(ModelClass):
    name = "a model in discrete time"
    kind = ClassKind.MAP
    keys = {
        "time": (Annotated[str, word("continuous", "discrete")], "If `discrete`, each equation gives the next value.")
    }
    analyses = frozenset({Analysis.JACOBIAN, Analysis.ATTRACTORS, Analysis.CYCLE_BRANCHES, Analysis.TOTALS})
    steps = frozenset({"spectrum_figure", "orbit_diagram", "orbit_figure"})
    shift = 1

    @classmethod
    def of(cls, section: ModelSection) -> Self | None:
        return cls() if section.time == "discrete" else None

    def stationary(self, equations: dict[str, Expression]) -> dict[str, Expression]:
        return {name: Call("+", (each, Call("-", (Name(name),)))) for name, each in equations.items()}

    def criterion(self) -> StabilityCriterion:
        from phaseproof.classes.discrete.criterion import UnitDisc

        return UnitDisc()

    def exponents(self, model: Model, eigenvalues: Sequence[complex]) -> Sequence[complex]:
        """Return the multipliers' logarithms, and one slow rate, so that a few dozen steps are always shown."""
        return [*(cmath.log(each) for each in eigenvalues if abs(each) > _LEAST_MODULUS), complex(-0.2)]

    def simulate(self, system: "System", starts: "Array", duration: float, scale: "Array") -> list["Trajectory"]:
        from phaseproof.classes.discrete.iteration import trajectories

        return trajectories(system, starts, duration)

    def asymptotics(self, survey: "Survey") -> "Asymptotics":
        from phaseproof.classes.discrete.attractors import map_asymptotics

        return map_asymptotics(survey)

    def cycle_diagram(self, system: "System", diagram: "Diagram") -> "CycleDiagram":
        from phaseproof.classes.discrete.branches import periodic_branches

        return periodic_branches(system, diagram)
