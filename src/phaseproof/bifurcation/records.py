"""These records hold the results of a sweep, whether it was made by elimination or by continuation."""

from dataclasses import dataclass

from phaseproof.flow.records import Cycle
from phaseproof.model.evaluation import Array
from phaseproof.vocabulary import BifurcationKind, Completeness, Criticality, Stability


@dataclass(frozen=True)
class Sample:
    """A sample is one equilibrium of a branch, at one value of the parameter."""

    value: float
    state: tuple[float, ...]
    stability: Stability
    feasible: bool


@dataclass(frozen=True)
class Branch:
    """A branch is an arc of equilibria whose stability and feasibility change only at its ends."""

    samples: tuple[Sample, ...]  # in ascending order of the parameter
    lower: float  # where it begins, which lies beyond its samples if it runs off to infinity there
    upper: float

    @property
    def typical(self) -> Sample:
        return self.samples[len(self.samples) // 2]


@dataclass(frozen=True)
class SpecialPoint:
    """A special point is a bifurcation of an equilibrium or a cycle, with its kind and its place."""

    kind: BifurcationKind
    values: tuple[float, ...]  # of the swept parameters
    state: tuple[float, ...]
    feasible: bool
    criticality: Criticality | None = None
    frequency: float | None = None
    lyapunov: float | None = None  # Re c₁, in MatCont's convention
    note: str = ""
    period: float | None = None  # of the cycle that it happens to
    wavenumber: float | None = None  # of the spatial mode that it happens to

    @property
    def lyapunov_kuznetsov(self) -> float | None:
        """Return the first Lyapunov coefficient in Kuznetsov's convention, Re c₁/ω, or None if there is none."""
        return None if self.lyapunov is None or not self.frequency else self.lyapunov / self.frequency


@dataclass(frozen=True)
class CycleBranch:
    """A cycle branch is an arc of cycles whose stability changes only at its ends."""

    cycles: tuple[Cycle, ...]  # in ascending order of the parameter
    stopped: bool  # whether it goes on beyond where it could be followed
    note: str

    @property
    def typical(self) -> Cycle:
        return self.cycles[len(self.cycles) // 2]


@dataclass(frozen=True)
class CycleDiagram:
    """A cycle diagram holds the branches of cycles in one parameter, and their special points."""

    branches: tuple[CycleBranch, ...]
    points: tuple[SpecialPoint, ...]
    completeness: Completeness
    note: str = ""


@dataclass(frozen=True)
class BifurcationCurve:
    """A bifurcation curve is an arc of special points in the plane of two parameters, all within the domain."""

    kind: BifurcationKind
    points: Array  # (points, variables + 2)
    criticality: Criticality | None = None
    note: str = ""


@dataclass(frozen=True)
class Diagram:
    """A diagram holds the branches of equilibria in one parameter, and their special points."""

    branches: tuple[Branch, ...]
    points: tuple[SpecialPoint, ...]
    completeness: Completeness
    note: str = ""
