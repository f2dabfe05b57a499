"""The mathematics asks what kind of model it has through two interfaces, `ModelClass` and `StabilityCriterion`.

A class of model says what is stationary, when that is stable, how to simulate, and which further analyses apply. The
classes themselves are in `phaseproof.classes`, and reach the numerics only inside a `Model`.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import TYPE_CHECKING, Any, ClassVar, Self

from phaseproof.language.expressions import Expression
from phaseproof.vocabulary import BifurcationKind, Stability, Unsolvable

if TYPE_CHECKING:
    from phaseproof.algebra.points import Point
    from phaseproof.algebra.polynomials import Polynomial
    from phaseproof.balls.spectra import Characteristic
    from phaseproof.flow.integration.trajectories import Trajectory
    from phaseproof.matrices import Matrix
    from phaseproof.model.system import System
    from phaseproof.study.schema import ModelSection
    from phaseproof.study.study import Model


class Analysis(Enum):
    """These analyses rest on theorems about flows, and so are done only for a class that says they apply."""

    NONLINEAR_TERMS = "stability from nonlinear terms or across a switch"
    ATTRACTORS = "the search for cycles, attractors and basins"
    TWO_PARAMETERS = "a two-parameter diagram"
    PHASE_PLANE = "the live phase plane"
    THEOREMS = "a proof about thresholds or about all solutions"


class StabilityCriterion(ABC):
    """A criterion decides whether an equilibrium is stable, in each kind of arithmetic.

    The eigenvalues are those of the Jacobian of the stationary equations.

    A polynomial is given by its coefficients, highest power first.
    """

    @abstractmethod
    def margins(self, eigenvalues: Any) -> Any:
        """Return how far each of an array of eigenvalues lies outside the stable region. Within, that is negative."""

    @abstractmethod
    def exact_eigenvalues(self, point: "Point", characteristic: Sequence["Polynomial"]) -> list[complex]:
        """Return the eigenvalues at an algebraic point, so rounded that a margin is 0.0 only if it is exactly zero."""

    @abstractmethod
    def boundary(
        self, characteristic: Sequence["Polynomial"], vanishes: Callable[["Polynomial"], bool]
    ) -> Iterator["Polynomial"]:
        """Yield polynomials, one of which is zero wherever a margin changes sign along a branch.

        `vanishes` tells whether a polynomial is zero along the whole branch, and so of no use.
        """

    @abstractmethod
    def conditions(self, matrix: "Matrix") -> list[Any]:
        """Return expressions that are all positive where it is stable. Where one is negative, it is unstable."""

    @abstractmethod
    def certain_stability(self, characteristic: "Characteristic") -> Stability | None:
        """Return what ball arithmetic proves, as the second opinion on the other methods."""

    @abstractmethod
    def may_be_critical(self, characteristic: "Characteristic") -> bool:
        """Return whether ball arithmetic allows an eigenvalue other than zero to lie on the region's edge."""

    @abstractmethod
    def crossing(self, count: int, frequency: float | None) -> BifurcationKind:
        """Return the name of the point at which so many eigenvalues, none of them zero, cross the region's edge."""


@dataclass(frozen=True)
class ModelClass(ABC):
    """A subclass is one class of model. Its fields hold what a study says of it, so they enter every job's digest."""

    name: ClassVar[str]  # as in "a model with delays"
    keys: ClassVar[Mapping[str, Any]] = {}  # that it adds to the section `model`, each with its type
    analyses: ClassVar[frozenset[Analysis]] = frozenset()

    @classmethod
    @abstractmethod
    def of(cls, section: "ModelSection") -> Self | None:
        """Return the class as a study's model has it, or None if the model is not of this class."""

    def stationary(self, equations: dict[str, Expression]) -> dict[str, Expression]:
        """Return, for the equations as typed, those that vanish at an equilibrium and that are linearised there."""
        return equations

    @abstractmethod
    def criterion(self, model: "Model") -> StabilityCriterion: ...

    @abstractmethod
    def simulate(
        self, system: "System", start: Sequence[float], duration: float, scale: Sequence[float]
    ) -> "Trajectory":
        """Return the solution from one start. `scale` is each variable's typical size."""

    def require(self, analysis: Analysis) -> None:
        """Give up, with the reason, on an analysis that does not apply."""
        if analysis not in self.analyses:
            raise Unsolvable(f"For {self.name}, {analysis.value} is not available.")
