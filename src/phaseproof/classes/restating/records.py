"""These records hold what a class finds at one equilibrium, and where along a sweep that may change."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

from flint import acb, arb

from phaseproof.algebra.polynomials import TooLarge
from phaseproof.bifurcation.exact.boundaries import Boundary
from phaseproof.bifurcation.exact.cells import Cells
from phaseproof.equilibria.enclosed import rounded
from phaseproof.equilibria.records import Spectrum
from phaseproof.model.rational import NotRational, rational_form
from phaseproof.model.system import System
from phaseproof.vocabulary import EquilibriumKind, Stability

Candidates = Callable[[Sequence[float]], Sequence[float] | None]  # of the branch that has this state, if they are known


@dataclass(frozen=True)
class Linearisation:
    spectrum: Spectrum
    stability: Stability
    count: int  # a number that changes wherever a mode crosses, such as that of the unstable ones
    clause: str = ""  # to follow the eigenvalues in a sentence
    note: str = ""
    kind: EquilibriumKind | None = None  # if the spectrum's own is not the one

    @classmethod
    def of(cls, modes: Iterable[tuple[acb, arb]], clause: str = "") -> Self:
        """Return the linearisation that has these eigenvalues, each with its margin."""
        pairs = [(complex(rounded(value.real), rounded(value.imag)), rounded(margin)) for value, margin in modes]
        values, margins = zip(*sorted(pairs, key=lambda pair: (pair[0].real, pair[0].imag)), strict=True)
        spectrum = Spectrum(values, margins)
        return cls(spectrum, spectrum.stability, spectrum.inertia[2], clause)


def exact_candidates(system: System, boundary: Boundary) -> Candidates | None:
    """Return the values at which a rational system's branches may meet a boundary, or None if elimination fails."""
    with suppress(NotRational, TooLarge):
        values = Cells(rational_form(system)).values_on(boundary)
        return lambda state: values
    return None
