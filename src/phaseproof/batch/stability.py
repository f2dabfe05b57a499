"""This module classifies many equilibria by their eigenvalues, computed in floating point with error bounds."""

from itertools import accumulate, combinations

import numpy as np
import sympy
from sympy import Expr

from phaseproof.batch.eigenvalues import enclosed_eigenvalues
from phaseproof.batch.records import (
    ACCURACY,
    KINDS,
    MARGIN,
    STABILITIES,
    Classified,
    Flags,
    Indices,
    Located,
    sure_signs,
)
from phaseproof.kernel.pointwise import Balls, with_errors
from phaseproof.kernel.roots import roots_of
from phaseproof.matrices import characteristic, diagonal_blocks, entries, jacobian, submatrix
from phaseproof.model.logarithms import divided
from phaseproof.model.system import System
from phaseproof.model.zeros import at_zero, is_finite, open_powers
from phaseproof.vocabulary import EquilibriumKind, Stability

_LARGEST_BY_POLYNOMIAL = 6  # rows of a block; the roots of a longer characteristic polynomial lose too many digits
PLAIN, NO_DERIVATIVE = range(2)  # the first notes of a solver's list


class Classifier:
    """A classifier finds a flow's stability at the equilibria of one piece that have the same variables absent.

    The Jacobian is split into the blocks of its triangular form. So an eigenvalue that repeats by the model's
    structure, as an epidemic's death rate does, is still a simple root of its own block.
    """

    def __init__(self, system: System, piece: int, absent: tuple[int, ...]) -> None:
        self.size, self.signs = system.size, system.pieces[piece].signs
        switches = [at_zero(system, system.switches[switch], absent) for switch in self.signs]
        self.switches = with_errors(system.symbols, [each if is_finite(each) else sympy.S.Zero for each in switches])
        matrix = _jacobian(system, piece, absent)
        powers = open_powers(system, (each for row in matrix for each in row), absent)
        self.exponents = with_errors(system.symbols, [power.exp for power in powers])  # x^(p - 1) is 0 if p > 1
        zeros = dict.fromkeys(powers, sympy.S.Zero)
        matrix = [[at_zero(system, each.xreplace(zeros), absent) for each in row] for row in matrix]
        self.regular = all(is_finite(each) for row in matrix for each in row)
        blocks = [submatrix(matrix, block) for block in diagonal_blocks(matrix) if self.regular]
        small = [block for block in blocks if len(block) <= _LARGEST_BY_POLYNOMIAL]
        self.polynomials = [with_errors(system.symbols, characteristic(block)[::-1]) for block in small]
        self.traceless = [len(block) == 2 and _vanishes(system, absent, block[0][0] + block[1][1]) for block in small]
        self.matrices = [with_errors(system.symbols, entries(block)) for block in blocks if block not in small]

    def __call__(self, found: Located, doubtful: Flags) -> Classified:
        """Return the equilibria that lie in the piece, with their eigenvalues, stability and kind.

        It marks in `doubtful` the sets where one may be on a switch, or is not plainly hyperbolic.
        """
        sets, points = found.sets, found.points
        if self.signs:
            signs = sure_signs(self.switches(points))
            inside = np.all(
                [np.isin(s, [0, *allowed]) for s, allowed in zip(signs, self.signs.values(), strict=True)], 0
            )
            doubtful[sets[inside & (signs == 0).any(axis=0)]] = True
            sets, points = sets[inside], points[:, :, inside]
        exponents = sure_signs(self.exponents(points))
        doubtful[sets[(exponents == 0).any(axis=0)]] = True
        if (smooth := (exponents > 0).all(axis=0) & self.regular).all() and self.regular:
            return self.linearised(sets, points, doubtful)
        parts = [self.linearised(sets[smooth], points[:, :, smooth], doubtful)] if self.regular else []
        return Classified.joined([*parts, _without_derivative(sets[~smooth], points[0, : self.size][:, ~smooth])])

    def linearised(self, sets: Indices, points: Balls, doubtful: Flags) -> Classified:
        """Return equilibria classified by the eigenvalues of the Jacobian's blocks.

        It marks in `doubtful` the sets where an eigenvalue is inaccurate or too near the boundary of stability.
        """
        states, count = points[0, : self.size], len(sets)
        spectra = [roots_of(each(points)) for each in self.polynomials]
        centred = np.zeros((self.size, count), dtype=bool)
        for first, spectrum, traceless in zip(
            accumulate(map(len, (each[0] for each in spectra)), initial=0), spectra, self.traceless, strict=False
        ):
            if traceless:  # so a complex pair is exactly imaginary, as in Lotka and Volterra's model
                centred[first : first + 2] = spectrum[1] != 0
                spectrum[0][spectrum[1] != 0] = 0
        spectra += [enclosed_eigenvalues(each(points)) for each in self.matrices]
        real, imaginary, radius = np.concatenate(spectra, axis=1)
        margins = real.copy()
        sure = ((np.abs(margins) > MARGIN * radius) | (centred & (margins == 0))) & (
            radius < ACCURACY * (np.abs(real) + np.abs(imaginary))
        )
        doubtful[sets[~sure.all(axis=0)]] = True
        _sort(real, imaginary, radius)
        stable, spirals = (margins < 0).all(axis=0), (imaginary != 0).any(axis=0)
        saddle = (margins < 0).any(axis=0) & (margins > 0).any(axis=0)
        kinds = np.array([KINDS.index(EquilibriumKind(each)) for each in ("node", "focus", "saddle", "saddle-focus")])
        stability = np.where(stable, STABILITIES.index(Stability.STABLE), STABILITIES.index(Stability.UNSTABLE))
        kind = kinds[2 * saddle + spirals]
        critical, attracting = (margins == 0).any(axis=0), stable.astype(float)
        kind[critical], neutral = KINDS.index(EquilibriumKind.CENTER), critical & (margins <= 0).all(axis=0)
        stability[neutral], attracting[neutral] = STABILITIES.index(Stability.NONHYPERBOLIC), np.nan
        return Classified(sets, states, real, imaginary, stability, kind, attracting, np.full(count, PLAIN))


def _vanishes(system: System, absent: tuple[int, ...], trace: Expr) -> bool:
    """Return whether a block's trace is zero at every equilibrium, because the flow on the face preserves area.

    That holds where the divergence of the rates, each divided by the variables that divide their own, is zero as
    written. Nonlinear terms then decide nothing either.
    """
    planar = system.size - len(absent) == 2 and len(system.pieces) == 1
    return planar and bool(sympy.expand(trace) == 0)


def _without_derivative(sets: Indices, states: np.ndarray) -> Classified:
    codes = STABILITIES.index(Stability.NONHYPERBOLIC), KINDS.index(EquilibriumKind.DEGENERATE), NO_DERIVATIVE
    (stability, kind, note), nothing = (np.full(len(sets), code) for code in codes), np.full(states.shape, np.nan)
    return Classified(sets, states, nothing, nothing, stability, kind, nothing[0], note)


def _sort(real: np.ndarray, imaginary: np.ndarray, radius: np.ndarray) -> None:
    """Sort eigenvalues of shape (variables, equilibria) in place by real part, and make each conjugate pair exact.

    There are too few rows for NumPy's sort to pay.
    """
    for low, high in combinations(range(len(real)), 2):
        gap = np.abs(real[low] - real[high]) + np.abs(imaginary[low] + imaginary[high])
        pair = (imaginary[low] != 0) & (gap <= 2 * (radius[low] + radius[high]))
        real[high], imaginary[high] = (
            np.where(pair, real[low], real[high]),
            np.where(pair, -imaginary[low], imaginary[high]),
        )
    for low, high in combinations(range(len(real)), 2):
        swap = (real[low] > real[high]) | ((real[low] == real[high]) & (imaginary[low] > imaginary[high]))
        for part in (real, imaginary):
            part[low], part[high] = np.where(swap, part[high], part[low]), np.where(swap, part[low], part[high])


def _jacobian(system: System, piece: int, absent: tuple[int, ...]) -> list[list[Expr]]:
    """Return the symbolic Jacobian of one piece, in a form that is valid only at an equilibrium.

    The rate x·g of a variable that is present has the gradient x·∇g there, with no cancelling.
    """
    rows = []
    for index, (rate, state) in enumerate(zip(system.pieces[piece].rates, system.states, strict=True)):
        per_capita = None if index in absent else divided(rate, state)
        factor, (slopes,) = 1 if per_capita is None else state, jacobian([per_capita or rate], system.states)
        rows.append([sympy.powsimp(factor * slope, combine="exp") for slope in slopes])
    return rows
