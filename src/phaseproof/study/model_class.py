"""The mathematics asks what kind of model it has through two interfaces, `ModelClass` and `StabilityCriterion`.

Every model has stationary equations, whose zeros are its equilibria. Those are found, followed and counted as if the
equations were a flow's. The model's criterion then restates each result with the stability that holds for its class.
The classes themselves are in `phaseproof.classes`, and reach the numerics only inside a `Model`.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import TYPE_CHECKING, Any, ClassVar, Self

from phaseproof.language.expressions import Expression
from phaseproof.language.problems import Invalid
from phaseproof.tables import Row
from phaseproof.vocabulary import ClassKind, Stability, Unavailable

if TYPE_CHECKING:
    from phaseproof.balls.evaluation import LocalField
    from phaseproof.bifurcation.records import BifurcationCurve, CycleDiagram, Diagram, SpecialPoint
    from phaseproof.bifurcation.two_parameters.diagram import TwoParameterDiagram
    from phaseproof.equilibria.records import EquilibriumSet
    from phaseproof.flow.asymptotics import Asymptotics, Survey
    from phaseproof.flow.integration.trajectories import Trajectory
    from phaseproof.model.evaluation import Array
    from phaseproof.model.screens import Screen
    from phaseproof.model.system import System
    from phaseproof.study.schema import ModelSection
    from phaseproof.study.study import Model
    from phaseproof.theory.blocks import Block, Site


class Analysis(Enum):
    """An analysis is done only for a class that says it applies. Each value is its name in a sentence."""

    JACOBIAN = "a statement about one Jacobian matrix"
    ATTRACTORS = "the search for attractors and basins"
    CYCLE_BRANCHES = "following cycles as a parameter changes"
    CYCLE_CURVES = "following cycles in two parameters"
    VECTOR_FIELD = "a vector field"
    PHASE_PLANE = "the live phase plane"
    TOTALS = "a conserved total"
    REPRODUCTION = "the reproduction number"
    BOUNDS = "a proof of positivity or boundedness"
    THEOREMS = "a proof about all solutions"


class StabilityCriterion(ABC):
    """A criterion decides whether an equilibrium is stable, in each kind of arithmetic.

    A field in ball arithmetic raises `NoValue` or `Unsure` where it has no answer.
    """

    @abstractmethod
    def certain_stability(self, field: "LocalField") -> Stability | None:
        """Return what ball arithmetic proves, as the second opinion on the listed eigenvalues."""

    @abstractmethod
    def may_be_critical(self, field: "LocalField") -> bool:
        """Return whether ball arithmetic allows a mode to be on the edge of stability, a fold's apart."""

    @abstractmethod
    def in_words(self, field: "LocalField") -> str:
        """Return a clause on what decides the stability, such as "the eigenvalue is -1"."""

    @abstractmethod
    def blocks(self, site: "Site") -> list["Block"]:
        """Return the independent parts of the linearisation at a point, with all parameters left open."""

    def margins(self, model: "Model", eigenvalues: Any) -> Any:
        """Return how far each of an array of eigenvalues lies outside the stable region. Within, that is negative."""
        return eigenvalues.real

    def listed_stability(self, field: "LocalField") -> Stability | None:
        """Return the stability that a table would list, or None if that is the stationary equations' own."""
        return None

    def is_exactly_critical(self, field: "LocalField") -> bool:
        """Return whether exact arithmetic, and not only many digits, puts a mode on the edge of stability."""
        return False

    def screen(self, system: "System") -> "Screen | None":
        """Return the criterion in floating point, or None if the stationary equations' eigenvalues decide."""
        return None

    def restated_equilibria(self, system: "System", found: "EquilibriumSet") -> "EquilibriumSet":
        return found

    def restated_diagram(self, system: "System", found: "Diagram") -> "Diagram":
        return found

    def restated_plane(
        self, system: "System", found: "TwoParameterDiagram"
    ) -> tuple[Sequence["BifurcationCurve"], Sequence["SpecialPoint"], str]:
        """Return a two-parameter diagram's curves, its points of codimension two, and its note."""
        return found.curves, found.points, found.note


@dataclass(frozen=True)
class ModelClass(ABC):
    """A subclass is one class of model. Its fields hold what a study says of it, so they enter every job's digest."""

    name: ClassVar[str]  # as in "a model with delays"
    kind: ClassVar[ClassKind] = ClassKind.FLOW  # which says how equations and solutions are shown
    keys: ClassVar[Mapping[str, Any]] = {}  # that it adds to the section `model`: each one's type and description
    analyses: ClassVar[frozenset[Analysis]] = frozenset()
    steps: ClassVar[frozenset[str]] = frozenset()  # those of the pipeline that not every class has
    shift: ClassVar[int] = 0  # its Jacobian exceeds that of its stationary equations by so many identity matrices
    starts: ClassVar[int | None] = None  # about how many a grid of basins has by default, if solutions are dear
    period_error: ClassVar[float] = 1e-8  # relative

    @classmethod
    @abstractmethod
    def of(cls, section: "ModelSection") -> Self | None:
        """Return the class as a study's model has it, or None if the model is not of this class."""

    def stationary(self, equations: dict[str, Expression]) -> dict[str, Expression]:
        """Return, for the equations as typed but without their lags, those that vanish at an equilibrium."""
        return equations

    def constants_by_key(self) -> dict[tuple[str, ...], Expression]:
        """Return what the class's own keys hold, such as the order, by the path of each in the section `model`."""
        return {}

    def formulas(self, model: "Model") -> dict[tuple[str, ...], Expression]:
        """Return all the constants that the class adds to the equations, by their keys in the section `model`."""
        return self.constants_by_key()

    def faults(self, model: "Model", values: Mapping[tuple[str, ...], float]) -> Iterator[Invalid]:
        """Yield what is wrong with the class's keys, given the values of its `formulas`."""
        return iter(())

    def reduced(self, model: "Model", free: Collection[str]) -> "ModelClass":
        """Return a simpler class if the model is of that whatever the free parameters are, as it is at order 1."""
        return self

    @abstractmethod
    def criterion(self) -> StabilityCriterion: ...

    def exponents(self, model: "Model", eigenvalues: Sequence[complex]) -> Sequence[complex]:
        """Return the rates and frequencies that eigenvalues stand for, from which a duration is chosen."""
        return eigenvalues

    def frequencies(self, model: "Model", frequency: float) -> dict[str, float]:
        """Return, by the name of each convention, what a paper may print for a special point's frequency."""
        return {"": frequency}

    @abstractmethod
    def simulate(self, system: "System", starts: "Array", duration: float, scale: "Array") -> list["Trajectory"]:
        """Return the solution from each start. `scale` is each variable's typical size."""

    def asymptotics(self, survey: "Survey") -> "Asymptotics":
        """Return where solutions end."""
        raise self.lacks(Analysis.ATTRACTORS)

    def cycle_diagram(self, system: "System", diagram: "Diagram") -> "CycleDiagram":
        """Return the branches of cycles in a sweep, given those of its equilibria."""
        raise self.lacks(Analysis.CYCLE_BRANCHES)

    def thresholds(self, model: "Model", state: Sequence[float]) -> Iterator[tuple[str, Row]]:
        """Yield what the linearisation at an equilibrium says besides its stability, as rows with their tables."""
        return iter(())

    def lacks(self, analysis: Analysis) -> Unavailable:
        return Unavailable(f"For {self.name}, {analysis.value} is not available.")

    def require(self, analysis: Analysis) -> None:
        """Give up, with the reason, on an analysis that does not apply."""
        if analysis not in self.analyses:
            raise self.lacks(analysis)
