"""This module counts the equilibria, and the stable ones, at each point of a grid of two parameters.

Each real equilibrium that is known at one grid point is carried to the neighbouring ones by Newton's method,
until no new one appears. Those outside the domain are carried too, since they may enter it elsewhere.
"""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from phaseproof.bifurcation.continuation.faces import Face, face_through
from phaseproof.model.evaluation import Array, on_arrays
from phaseproof.model.newton import newton_steps
from phaseproof.model.screens import Screen
from phaseproof.model.system import System
from phaseproof.model.zeros import absent_from
from phaseproof.vocabulary import ClassKind

Indices = NDArray[np.int64]
UNDEFINED = -1
_SAME, _ZERO, _FAR = 1e-6, 1e-9, 1e9  # in units of a variable's size
_CHUNK, _ITERATIONS = 50_000, 40
_CONVERGED, _QUICK = 1e-10, 14  # the last relative step of Newton's method, and the steps that a simple root may take
_DOUBLE_STEP_DIVISOR = 5  # a root is double if Newton's step is so many times below `_SAME`,
_FAST_DECREASE = 4  # yet not shorter than the one before by this factor
_SLOWEST_RATE = 0.6  # after `_QUICK` steps, the steps must stay below the powers of this
_DOUBLE_ZERO = 10  # in units of `_SAME`: a smaller coordinate of a double root is zero
_PREDICTION_DIVISOR = 20  # a known root matches a prediction to within the predicted move over this
_MOST_SLACK = 0.003  # but at most this, in units of a variable's size
_STABLE = 1e-13  # how negative every real part must be, relative to the largest eigenvalue


class Sheets:
    """The sheets are the solutions of one face's equations over the grid.

    `roots` has shape (grid points, slots, unknown variables), and `counts` says how many slots are filled at each
    point.
    """

    def __init__(self, face: Face, axes: Sequence[Array], floors: Array) -> None:
        self.face, self.axes, self.floors = face, axes, floors[face.kept[:-2]]
        self.shape = (len(axes[0]), len(axes[1]))
        self.roots = np.full((np.prod(self.shape), 0, len(self.floors)), np.nan)  # by grid point, then by slot
        self.counts = np.zeros(len(self.roots), dtype=np.int64)
        self.double: set[tuple[int, int]] = set()  # the grid points and slots of roots that lie on a fold
        self._belongs = cache(self._belongs_here)

    def _values(self, cells: Indices) -> Array:
        return np.column_stack(
            [axis[i] for axis, i in zip(self.axes, np.unravel_index(cells, self.shape), strict=True)]
        )

    def points(self) -> Array:
        """Return every root followed by its parameter values, with shape (roots, unknown variables + 2)."""
        cells, slots = np.nonzero(np.arange(self.roots.shape[1]) < self.counts[:, None])
        return np.c_[self.roots[cells, slots], self._values(cells)]

    def spread(self, cells: Indices, guesses: Array) -> None:
        """Solve from guesses at some flat grid indices, and continue each new simple root to its neighbours."""
        while len(cells):
            cells, states, slopes, double = self._solved(cells, guesses)
            slots = self._added(cells, states)
            self.double |= set(zip(cells[double].tolist(), slots[double].tolist(), strict=True))
            new = (slots >= 0) & ~double
            cells, guesses = self._neighbours(cells[new], states[new], slopes[new])

    def _solved(self, cells: Indices, guesses: Array) -> tuple[Indices, Array, Array, np.ndarray]:
        """Apply Newton's method, and return the grid indices and roots of the guesses that converge on this face.

        With them come the roots' derivatives by the parameters, of shape (roots, unknown variables, 2), and whether
        each root is double, as slow convergence shows.
        """
        points, size, count = np.c_[guesses, self._values(cells)], len(self.floors), len(cells)
        states, slopes, last = points[:, :size], np.zeros((count, size, 2)), np.ones(count)
        going, done, double = np.full(count, True), np.full(count, size == 0), np.full(count, False)
        for count, (rows, changes) in enumerate(
            newton_steps(self.face.linearise_all, points, size, going, _ITERATIONS)
        ):
            sizes = (np.abs(changes[:, :, 0]) / (np.abs(states[rows]) + self.floors)).max(axis=1)
            slopes[rows], done[rows], last[rows], previous = changes[:, :, 1:], sizes < _CONVERGED, sizes, last[rows]
            going[rows] = ~done[rows] & (np.abs(states[rows]) < _FAR * self.floors).all(axis=1)
            if count > _QUICK:  # at a double root, each step only halves the error
                double[rows] = (sizes < _SAME / _DOUBLE_STEP_DIVISOR) & (sizes > previous / _FAST_DECREASE)
                going[rows] &= ~double[rows] & (sizes < _SLOWEST_RATE ** (count - _QUICK))
        double[~done] |= (self.face.linearise_all(points[~done])[0] == 0).all(axis=1)  # exactly on a singular root
        done |= double
        zeros = np.abs(states) < np.where(double, _DOUBLE_ZERO * _SAME, _ZERO)[:, None] * self.floors
        for index in np.flatnonzero(done & zeros.any(axis=1)):
            done[index] = self._belongs(tuple(zeros[index].tolist()))
        return cells[done], np.where(zeros, 0, states)[done], slopes[done], double[done]

    def _belongs_here(self, zeros: tuple[bool, ...]) -> bool:
        """Return whether a root with these zero coordinates belongs to this face, and not to a smaller one."""
        state = self.face.whole(np.array([*(not zero for zero in zeros), 0, 0], dtype=float))[:-2]
        return len(absent_from(self.face.system, self.face.piece, tuple(state))) == len(self.face.zeros)

    def _known(self, cells: Indices, states: Array, slack: Array | float = 0.0) -> np.ndarray:
        sizes = np.abs(states) + self.floors
        gaps = (np.abs(self.roots[cells] - states[:, None]) / sizes[:, None]).max(axis=2, initial=0)
        filled = np.arange(self.roots.shape[1]) < self.counts[cells, None]
        return (filled & (gaps <= np.reshape(_SAME + slack, (-1, 1)))).any(axis=1)

    def _added(self, cells: Indices, states: Array) -> Indices:
        """Store the new roots, and return the slot that each took, or -1 if it was known."""
        added, waiting = np.full(len(cells), -1), np.arange(len(cells))
        while len(waiting := waiting[~self._known(cells[waiting], states[waiting])]):
            first = waiting[np.unique(cells[waiting], return_index=True)[1]]
            if self.counts[cells[first]].max() == self.roots.shape[1]:
                self.roots = np.pad(self.roots, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
            self.roots[cells[first], self.counts[cells[first]]] = states[first]
            added[first] = self.counts[cells[first]]
            self.counts[cells[first]] += 1
        return added

    def _neighbours(self, cells: Indices, states: Array, slopes: Array) -> tuple[Indices, Array]:
        """Return the neighbouring grid indices with tangent predictions, except where a root that close is known."""
        places = np.array(np.unravel_index(cells, self.shape)).T[:, None] + [[1, 0], [-1, 0], [0, 1], [0, -1]]
        source, way = np.nonzero(((places >= 0) & (places < self.shape)).all(axis=2))
        targets = np.ravel_multi_index(tuple(places[source, way].T), self.shape)
        moves = np.einsum("kij,kj->ki", slopes[source], self._values(targets) - self._values(cells[source]))
        guesses = states[source] + moves
        slack = np.minimum(
            (np.abs(moves) / (np.abs(guesses) + self.floors)).max(axis=1, initial=0) / _PREDICTION_DIVISOR, _MOST_SLACK
        )
        wanted = np.flatnonzero(~self._known(targets, guesses, slack))
        wanted = wanted[np.lexsort((*guesses[wanted].T, targets[wanted]))]
        targets, guesses, slack = targets[wanted], guesses[wanted], slack[wanted]
        gaps = (np.abs(np.diff(guesses, axis=0)) / (np.abs(guesses[1:]) + self.floors)).max(axis=1, initial=0)
        first = np.full(len(targets), True)  # a root is usually predicted from two sides
        first[1:] = (np.diff(targets) != 0) | (gaps > _SAME + np.minimum(slack[1:], slack[:-1]))
        return targets[first], guesses[first]

    def feasible(self) -> Iterator[tuple[Indices, Array, np.ndarray]]:
        """Yield the equilibria in the domain, in chunks: their grid indices, their points, and which are simple."""
        face, system = self.face, self.face.system
        cells, slots = np.nonzero(np.arange(self.roots.shape[1]) < self.counts[:, None])
        simple = ~np.isin(
            slots * len(self.roots) + cells, [slot * len(self.roots) + cell for cell, slot in self.double]
        )
        lower, upper = system.edges
        for start in range(0, len(cells), _CHUNK):
            own = cells[start : start + _CHUNK]
            points = np.c_[self.roots[own, slots[start : start + _CHUNK]], self._values(own)]
            whole = face.whole(points)
            kept = ((lower <= whole[:, :-2]) & (whole[:, :-2] <= upper)).all(axis=1)
            kept &= np.isfinite(on_arrays(system.symbols, face.piece.rates)(whole.T)).all(axis=0)
            signs = np.sign(on_arrays(system.symbols, system.switches)(whole.T))
            for switch, allowed in face.piece.signs.items():
                kept &= np.isin(signs[switch], list(allowed))
            yield own[kept], points[kept], simple[start : start + _CHUNK][kept]

    def tally(self, totals: Indices, screen: Screen | None) -> None:
        """Add to the numbers of feasible and of stable equilibria, and of those that only a flow would have stable."""
        for cells, points, simple in self.feasible():
            values = np.linalg.eigvals(np.nan_to_num(self.face.jacobians(points), posinf=0, neginf=0))
            as_a_flow = simple & (values.real.max(axis=1) < -_STABLE * np.abs(values).max(axis=1))
            stable = simple & screen.stable(self.face.whole(points), values) if screen else as_a_flow
            for total, counted in zip(totals, (1, stable, as_a_flow & ~stable), strict=True):
                np.add.at(total, cells, counted)


class Regimes:
    """The regimes hold the equilibria of every face over the grid, from which the counts follow."""

    def __init__(self, system: System, axes: Sequence[Array], floors: Array) -> None:
        self.system, self.axes, self.floors = system, axes, floors
        self.sheets: dict[Face, Sheets] = {}

    def add(self, points: Sequence[Sequence[float]]) -> None:
        """Continue equilibria over the grid.

        Each lies anywhere in the ranges, as all variables and then the parameters.
        """
        by_face: dict[Face, list[Sequence[float]]] = {}
        for point in points:
            by_face.setdefault(face_through(self.system, point), []).append(point)
        for face, found in by_face.items():
            self.add_on(face, np.array(found)[:, face.kept])

    def add_on(self, face: Face, seeds: Array) -> None:
        if face not in self.sheets:
            self.sheets[face] = Sheets(face, self.axes, self.floors)
        cells = np.ravel_multi_index(tuple(self.nearest(seeds[:, -2:]).T), self.sheets[face].shape)
        self.sheets[face].spread(cells, seeds[:, :-2])

    def position(self, values: Array) -> Array:
        """Return the fractional grid indices of parameter values. Both have shape (points, 2)."""
        pairs = zip(values.T, self.axes, strict=True)
        return np.column_stack([np.interp(each, axis, np.arange(len(axis))) for each, axis in pairs])

    def nearest(self, values: Array) -> Indices:
        return self.position(values).round().astype(np.int64)

    def counts(self, screen: Screen | None = None) -> Indices:
        """Return the numbers of feasible and of stable equilibria, with shape (2, *grid).

        Stability is a flow's, unless a screen is given. With diffusion, a third count is of the Turing-unstable ones.
        Both are `UNDEFINED` where there is no equilibrium and the rates are not finite at either of two trial states.
        """
        grid = np.array(np.meshgrid(*self.axes, indexing="ij")).reshape(2, -1)
        totals = np.zeros((3, grid.shape[1]), dtype=np.int64)
        for sheets in self.sheets.values():
            sheets.tally(totals, screen)
        rates, lower = (
            on_arrays(self.system.symbols, self.system.rates),
            np.array([s.floats[0] for s in self.system.domain]),
        )
        states = np.where(np.isfinite(lower), lower, 0) + np.outer([0.37, 11.3], self.floors[:-2])
        defined = [
            np.isfinite(rates(np.vstack([np.tile(x[:, None], grid.shape[1]), grid]))).all(axis=0) for x in states
        ]
        totals[:, ~np.any(defined, axis=0) & (totals[0] == 0)] = UNDEFINED
        spatial = screen is not None and self.system.model.model_class.kind == ClassKind.DIFFUSION
        return totals[: 2 + spatial].reshape(-1, *map(len, self.axes))
