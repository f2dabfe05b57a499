"""These records describe the cycles and attractors of a flow."""

from dataclasses import dataclass

from phaseproof.vocabulary import AttractorKind, Stability

STILL_DRIFTING = "Its period was still drifting when the run ended."
_SIGNIFICANT = 5  # standard errors by which a Lyapunov exponent must be positive to show chaos


@dataclass(frozen=True)
class Cycle:
    """A periodic orbit is reported by its period, its Floquet multipliers and each variable's range."""

    period: float
    stability: Stability
    log_multipliers: tuple[complex, ...]  # the non-trivial ones, by descending modulus
    lows: tuple[float, ...]
    highs: tuple[float, ...]
    values: tuple[float, ...] = ()  # of the swept parameter


@dataclass(frozen=True)
class Attractor:
    """This record describes an attractor, or another way for a solution to end, such as leaving the domain."""

    kind: AttractorKind
    attracting: bool | None = None  # whether it draws in all of the domain near it; None if not known
    state: tuple[float, ...] | None = None  # of an equilibrium
    lows: tuple[float, ...] | None = None
    highs: tuple[float, ...] | None = None
    period: float | None = None
    exponent: float | None = None  # the largest Lyapunov exponent
    exponent_error: float | None = None
    note: str = ""

    @property
    def is_chaotic(self) -> bool:
        """Return whether the largest Lyapunov exponent is significantly positive."""
        return (self.exponent or 0) > _SIGNIFICANT * (self.exponent_error or 0)
