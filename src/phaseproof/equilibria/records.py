"""These records hold what is known of equilibria, by whichever method they were found."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from phaseproof.vocabulary import Completeness, EquilibriumKind, SingularityKind, Stability


@dataclass(frozen=True)
class Spectrum:
    """A spectrum lists eigenvalues by ascending real part. A part is 0.0 only where it is known to be zero."""

    eigenvalues: tuple[complex, ...]
    margins: tuple[float, ...]  # how far each lies outside the stable region; for a flow, its real part

    @classmethod
    def of(cls, eigenvalues: Iterable[complex]) -> "Spectrum":
        """Return the spectrum of a flow."""
        values = sorted(eigenvalues, key=lambda value: (value.real, value.imag))
        return cls(tuple(values), tuple(value.real for value in values))

    @classmethod
    def undefined(cls, size: int) -> "Spectrum":
        """Return the spectrum of a point where the rates have no derivative."""
        return cls((complex(math.nan, math.nan),) * size, (math.nan,) * size)

    @property
    def exists(self) -> bool:
        return not math.isnan(self.eigenvalues[0].real)

    @property
    def inertia(self) -> tuple[int, int, int]:
        """Return the numbers of stable, critical and unstable eigenvalues, by the signs of their margins."""
        return sum(x < 0 for x in self.margins), self.margins.count(0), sum(x > 0 for x in self.margins)

    @property
    def stability(self) -> Stability:
        _, neutral, growing = self.inertia
        return Stability.UNSTABLE if growing else Stability.NONHYPERBOLIC if neutral else Stability.STABLE

    @property
    def kind(self) -> EquilibriumKind:
        decaying, neutral, growing = self.inertia
        spirals = any(value.imag for value in self.eigenvalues)
        if neutral:
            return EquilibriumKind.DEGENERATE if 0 in self.eigenvalues else EquilibriumKind.CENTER
        if decaying and growing:
            return EquilibriumKind.SADDLE_FOCUS if spirals else EquilibriumKind.SADDLE
        return EquilibriumKind.FOCUS if spirals else EquilibriumKind.NODE


@dataclass(frozen=True)
class Equilibrium:
    """An equilibrium is a state with its eigenvalues and classification. It is feasible if it lies in the domain."""

    state: tuple[float, ...]
    feasible: bool
    spectrum: Spectrum
    stability: Stability
    kind: EquilibriumKind
    attracting: bool | None  # whether it is asymptotically stable within the domain; None if not known
    note: str = ""

    @classmethod
    def linear(cls, state: tuple[float, ...], feasible: bool, spectrum: Spectrum) -> "Equilibrium":
        """Return the equilibrium as its eigenvalues alone classify it."""
        attracting = {Stability.STABLE: True, Stability.UNSTABLE: False}.get(spectrum.stability)
        return cls(state, feasible, spectrum, spectrum.stability, spectrum.kind, attracting)


@dataclass(frozen=True)
class Singularity:
    """A singularity is a point of the domain where solutions may come to rest although the rates are not zero."""

    state: tuple[float, ...]
    kind: SingularityKind
    note: str


@dataclass(frozen=True)
class EquilibriumSet:
    """An equilibrium set lists a system's equilibria and singularities, and says how complete the list is."""

    equilibria: tuple[Equilibrium, ...]
    singularities: tuple[Singularity, ...]
    completeness: Completeness
    note: str = ""
    region: tuple[tuple[float, float], ...] | None = None  # a box within which the list is complete

    def covers(self, point: Sequence[float]) -> bool:
        """Return whether the point lies in the region where no equilibrium could have been missed."""
        if self.region is None:
            return False
        return all(lower <= x <= upper for (lower, upper), x in zip(self.region, point, strict=True))

    @property
    def landmarks(self) -> list[tuple[float, ...]]:
        """Return the isolated states in the domain at which a solution could come to rest."""
        return [
            *(each.state for each in self.feasible if each.kind != EquilibriumKind.CONTINUUM),
            *(each.state for each in self.singularities),
        ]

    @property
    def feasible(self) -> list[Equilibrium]:
        return [equilibrium for equilibrium in self.equilibria if equilibrium.feasible]
