"""What a sweep finds, by either route."""

from dataclasses import dataclass

from phaseproof.flow.records import Cycle
from phaseproof.model.evaluation import Array
from phaseproof.vocabulary import BifurcationKind, Completeness, Criticality, Stability


@dataclass(frozen=True)
class Sample:
    value: float
    state: tuple[float, ...]
    stability: Stability
    feasible: bool


@dataclass(frozen=True)
class Branch:
    """An arc of equilibria. Stability and feasibility change only at its ends."""

    samples: tuple[Sample, ...]  # in ascending order of the parameter
    lower: float  # where it begins, which lies beyond its samples if it runs off to infinity there
    upper: float

    @property
    def typical(self) -> Sample:
        return self.samples[len(self.samples) // 2]


@dataclass(frozen=True)
class SpecialPoint:
    kind: BifurcationKind
    values: tuple[float, ...]  # of the swept parameters
    state: tuple[float, ...]
    feasible: bool
    criticality: Criticality | None = None
    frequency: float | None = None
    lyapunov: float | None = None  # Re c₁, in MatCont's convention
    note: str = ""
    period: float | None = None  # of the cycle that it happens to

    @property
    def lyapunov_kuznetsov(self) -> float | None:
        return None if self.lyapunov is None or not self.frequency else self.lyapunov / self.frequency


@dataclass(frozen=True)
class CycleBranch:
    """An arc of cycles. Stability changes only at its ends."""

    cycles: tuple[Cycle, ...]  # in ascending order of the parameter
    stopped: bool  # whether it goes on beyond where it could be followed
    note: str

    @property
    def typical(self) -> Cycle:
        return self.cycles[len(self.cycles) // 2]


@dataclass(frozen=True)
class CycleDiagram:
    branches: tuple[CycleBranch, ...]
    points: tuple[SpecialPoint, ...]
    completeness: Completeness
    note: str = ""


@dataclass(frozen=True)
class BifurcationCurve:
    """An arc of special points in the plane of two parameters, all within the domain."""

    kind: BifurcationKind
    points: Array  # (points, variables + 2)
    criticality: Criticality | None = None
    note: str = ""


@dataclass(frozen=True)
class Diagram:
    branches: tuple[Branch, ...]
    points: tuple[SpecialPoint, ...]
    completeness: Completeness
    note: str = ""
