"""What a sweep finds, by either route."""

from dataclasses import dataclass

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

    @property
    def lyapunov_kuznetsov(self) -> float | None:
        return None if self.lyapunov is None or not self.frequency else self.lyapunov / self.frequency


@dataclass(frozen=True)
class Diagram:
    branches: tuple[Branch, ...]
    points: tuple[SpecialPoint, ...]
    completeness: Completeness
    note: str = ""
