"""Ordinary differential equations, the class of every model that declares no other.

Reading a study must stay quick, so every class imports its mathematics only when that is asked for.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

from phaseproof.study.model_class import Analysis, ModelClass, StabilityCriterion
from phaseproof.study.schema import ModelSection

if TYPE_CHECKING:
    from phaseproof.bifurcation.records import CycleDiagram, Diagram
    from phaseproof.flow.asymptotics import Asymptotics, Survey
    from phaseproof.flow.integration.trajectories import Trajectory
    from phaseproof.model.evaluation import Array
    from phaseproof.model.system import System


@dataclass(frozen=True)
class OrdinaryDifferentialEquations(ModelClass):
    name = "ordinary differential equations"
    analyses = frozenset(Analysis)

    @classmethod
    def of(cls, section: ModelSection) -> Self:
        return cls()

    def criterion(self) -> StabilityCriterion:
        from phaseproof.classes.ode.criterion import LeftHalfPlane

        return LeftHalfPlane()

    def simulate(self, system: "System", starts: "Array", duration: float, scale: "Array") -> list["Trajectory"]:
        from phaseproof.flow.integration.flow import flow_of

        return [flow_of(system, scale).trajectory(start, duration) for start in starts]

    def asymptotics(self, survey: "Survey") -> "Asymptotics":
        from phaseproof.classes.ode.asymptotics import flow_asymptotics

        return flow_asymptotics(survey)

    def cycle_diagram(self, system: "System", diagram: "Diagram") -> "CycleDiagram":
        from phaseproof.classes.ode.asymptotics import flow_cycles

        return flow_cycles(system, diagram)
