"""This module evaluates the equilibrium equations of one piece, on a face where some variables stay zero.

Continuing within a face, and with growth rates per capita, makes a species' invasion a regular point of both
branches. The unknowns are the other variables, then the free parameters.
"""

from collections.abc import Callable, Sequence
from functools import cache, cached_property

import numpy as np
import sympy

from phaseproof.equilibria.records import Spectrum
from phaseproof.matrices import jacobian, with_jacobian
from phaseproof.model.evaluation import Array, Function, on_arrays, on_floats
from phaseproof.model.logarithms import divided
from phaseproof.model.system import Piece, System
from phaseproof.model.zeros import BESIDE_ZERO, absent_from, at_zero

_NEGLIGIBLE = 1e-11  # a part of an eigenvalue, relative to the largest


class Face:
    """A face holds a piece's equations with the `absent` variables set to zero, per capita where that is possible."""

    def __init__(self, system: System, piece: Piece, absent: frozenset[int]) -> None:
        self.system, self.piece = system, piece
        self.kept = [index for index in range(len(system.symbols)) if index not in absent]
        self.zeros = {system.states[index]: sympy.S.Zero for index in absent}
        self.unknowns = [system.symbols[index] for index in self.kept]
        self.equations = []
        for index in self.kept[: system.size - len(absent)]:
            rate = at_zero(system, piece.rates[index], absent)
            per_capita = divided(rate, system.states[index])
            self.equations.append(rate if per_capita is None else per_capita)
        self._terms = with_jacobian(self.equations, self.unknowns)
        self._linear = on_floats(self.unknowns, self._terms)

    def linearise(self, point: Array) -> tuple[Array, Array]:
        """Return the residual, of shape (equations,), and its Jacobian, of shape (equations, unknowns)."""
        values, count = np.array(self._linear(*point.tolist()), dtype=float), len(self.equations)
        return values[:count], values[count:].reshape(count, len(point))

    @cached_property
    def _on_arrays(self) -> list[Callable[[Array], Array]]:
        return [on_arrays(self.unknowns, self._terms), on_arrays(self.system.symbols, self.entries)]

    def linearise_all(self, points: Array) -> tuple[Array, Array]:
        """Return the stacked residuals and Jacobians at points of shape (points, unknowns), which may be complex."""
        values, count = self._on_arrays[0](points.T).T, len(self.equations)
        return values[:, :count], values[:, count:].reshape(len(points), count, points.shape[1])

    def jacobians(self, points: Array) -> Array:
        """Return the whole system's Jacobians, with shape (points, variables, variables)."""
        return self._on_arrays[1](self.whole(points).T).T.reshape(len(points), self.system.size, self.system.size)

    def whole(self, point: Array) -> Array:
        """Return the point with the absent variables' zeros put in.

        The last axis has all variables, then the parameters.
        """
        values = np.zeros((*point.shape[:-1], len(self.system.symbols)), point.dtype)
        values[..., self.kept] = point
        return values

    @cached_property
    def entries(self) -> list[sympy.Expr]:
        """Return the symbolic entries of the whole system's Jacobian, row by row."""
        return [
            sympy.powsimp(slope, combine="exp")
            for row in jacobian(self.piece.rates, self.system.states)
            for slope in row
        ]

    @cached_property
    def _jacobian(self) -> Function:
        return on_floats(self.system.symbols, self.entries)

    def _jacobian_at(self, point: Array) -> Array | None:
        try:
            entries = np.array(self._jacobian(*self.whole(point).tolist()), dtype=float)
        except (ZeroDivisionError, ValueError, TypeError):
            return None
        return entries.reshape(self.system.size, -1)

    def differentiable(self, point: Array) -> bool:
        """Return whether the Jacobian can be evaluated at a point. That of sqrt(x) cannot, at zero."""
        return self._jacobian_at(point) is not None

    def eigenvalues(self, point: Array) -> np.ndarray:
        """Return the whole system's eigenvalues, transverse ones included, or zeros if the Jacobian is undefined."""
        matrix = self._jacobian_at(point)
        return np.zeros(self.system.size) if matrix is None else np.linalg.eigvals(matrix)

    def spectrum(self, point: Array) -> Spectrum:
        """Return the spectrum at a point, with negligible real and imaginary parts set to zero."""
        values = self.eigenvalues(point)
        parts = np.array([values.real, values.imag])
        parts[np.abs(parts) < _NEGLIGIBLE * np.abs(values).max()] = 0
        return Spectrum.of([complex(*each) for each in parts.T])

    @cached_property
    def _denominators(self) -> Function:
        powers = {power for rate in self.piece.rates for power in rate.atoms(sympy.Pow) if power.exp.is_negative}
        bases = sorted({power.base.xreplace(self.zeros) for power in powers}, key=sympy.default_sort_key)
        return on_floats(self.unknowns, [e for b in bases for e in with_jacobian([b], self.unknowns)])

    def denominators(self, point: Array) -> Array:
        """Return the value and then the gradient of each denominator, with shape (denominators, 1 + unknowns)."""
        return np.array(self._denominators(*point.tolist()), dtype=float).reshape(-1, 1 + len(point))

    @cached_property
    def _margins(self) -> Function:
        sides = [self.system.switches[switch] * sum(signs) for switch, signs in self.piece.signs.items()]
        return on_floats(self.system.symbols, sides)

    def margins(self, point: Array) -> list[float]:
        """Return the piece's switching functions, signed so that none is negative within the piece."""
        return _beside_zero(self._margins, self.whole(point).tolist())


def _beside_zero(function: Function, point: Sequence[float]) -> list[float]:
    """Evaluate a function, moving zero coordinates slightly if it fails: x/y has only a limit where y is zero."""
    try:
        return function(*map(float, point))
    except (ZeroDivisionError, ValueError):
        return function(*(float(x) or BESIDE_ZERO for x in point))


face_on = cache(lambda system, piece, absent: Face(system, system.pieces[piece], absent))


def face_through(system: System, point: Sequence[float]) -> Face:
    """Return the face that holds an equilibrium, which is given as all variables and then the parameters."""

    def sign_of(switch: int) -> int:
        return int(np.sign(_beside_zero(on_floats(system.symbols, [system.switches[switch]]), point)[0]))

    index = next(index for index, piece in enumerate(system.pieces) if piece.holds(sign_of))
    return face_on(system, index, absent_from(system, system.pieces[index], tuple(point[: system.size])))
