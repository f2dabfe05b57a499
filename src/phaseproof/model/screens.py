"""A screen is a criterion of stability in floating point, for the many points of a batch, a grid or a branch."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from phaseproof.language.expressions import Expression
from phaseproof.matrices import entries, jacobian
from phaseproof.model.evaluation import Array, on_arrays
from phaseproof.model.system import System
from phaseproof.vocabulary import BifurcationKind

CRITICAL = 1e-6  # a mode whose relative margin is smaller may be on the edge of stability
NEGLIGIBLE = 1e-12  # an eigenvalue that is smaller, relative to the largest, is taken for zero


@dataclass(frozen=True)
class Crossing:
    """A crossing is a mode that lies on the edge of stability."""

    kind: BifurcationKind
    frequency: float | None = None
    wavenumber: float | None = None
    note: str = ""


def slopes_of(system: System, rows: int | None = None) -> list[sympy.Expr]:
    """Return the entries of the Jacobian's first rows, each as one expression over all the pieces."""
    pieces = [entries(jacobian(each.rates[:rows], system.states)) for each in system.pieces]
    return [system.joined([sympy.powsimp(x, combine="exp") for x in each]) for each in zip(*pieces, strict=True)]


class Screen(ABC):
    """A point holds a state and then the system's free parameters. Many have the shape (points, symbols).

    `constants` are the formulas that the class adds to the equations.
    """

    def __init__(self, system: System, constants: Sequence[Expression] = ()) -> None:
        self.system, self._constants = system, on_arrays(system.symbols, system.translated(constants))

    def constants(self, points: Array) -> Array:
        """Return the values of the class's formulas, with shape (points, formulas)."""
        return self._constants(points.T).T

    @cached_property
    def _slopes(self) -> Callable[[Array], Array]:
        return on_arrays(self.system.symbols, slopes_of(self.system))

    def jacobians(self, points: Array) -> Array:
        """Return the Jacobians of the stationary equations. An entry that has no value is zero."""
        values = np.nan_to_num(self._slopes(points.T).T, posinf=0, neginf=0)
        return values.reshape(len(points), self.system.size, self.system.size)

    def eigenvalues(self, point: Array) -> np.ndarray:
        """Return the eigenvalues of the stationary equations at one point."""
        return np.linalg.eigvals(self.jacobians(point[None])[0]).astype(complex)

    @abstractmethod
    def spectra(self, points: Array, stationary: np.ndarray) -> tuple[np.ndarray, Array]:
        """Return the eigenvalues to list and the relative margins, given the stationary equations' eigenvalues.

        Each has a row for each point. The first margins are the eigenvalues' own. All are negative where it is stable.
        """

    def shapes(self, eigenvalues: np.ndarray, margins: Array) -> tuple[Any, Any]:
        """Return which points are saddles, and which spiral, given their spectra."""
        own = margins[:, : eigenvalues.shape[1]]
        return (own < 0).any(axis=1) & (own > 0).any(axis=1), (eigenvalues.imag != 0).any(axis=1)

    def stable(self, points: Array, stationary: np.ndarray) -> np.ndarray:
        return self.spectra(points, stationary)[1].max(axis=1) < -NEGLIGIBLE

    def tests(self, point: Array) -> Array:
        """Return functions of order one that are continuous along a branch, and change sign where a mode crosses.

        None is positive where it is stable. There may be more at one point than at another, of which the first count.
        """
        return np.sort(self.spectra(point[None], self.eigenvalues(point)[None])[1][0])[::-1]

    def grows(self, point: Array) -> bool:
        """Return whether some mode plainly grows, at a point where another is critical."""
        return bool(self.tests(point).max() > CRITICAL)

    @abstractmethod
    def crossings(self, point: Array) -> list[Crossing]:
        """Return the critical modes at a point, but for those that the stationary equations show."""


def relative(margins: Array, stationary: np.ndarray) -> Array:
    """Return margins over the sizes of their stationary eigenvalues. That of a negligible eigenvalue is zero."""
    sizes = np.abs(stationary)
    return np.divide(
        margins, sizes, np.zeros_like(margins), where=sizes > NEGLIGIBLE * sizes.max(axis=-1, keepdims=True)
    )
