"""This module tests the wavenumbers of many equilibria in floating point."""

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval

from phaseproof.classes.diffusion.dispersion import critical_polynomials
from phaseproof.model.evaluation import Array
from phaseproof.model.screens import CRITICAL, NEGLIGIBLE, Crossing, Screen, relative
from phaseproof.vocabulary import BifurcationKind

_WATCHED_MODES = 60  # along a sweep on an interval; beyond them, only the first to grow is seen
_VANISHING = 1e-40  # stands for a leading coefficient of zero, relative to the largest
_ON_THE_AXIS = 1e-5  # relative to the largest eigenvalue


def _turning_points(polynomial: Array) -> Array:
    """Return positive values that include the polynomial's positive turning points. Each column is one point's."""
    slope = polyder(polynomial)
    if len(slope) < 2:
        return np.zeros((0, polynomial.shape[1]))
    lead = np.where(slope[-1] != 0, slope[-1], _VANISHING * np.abs(slope).max(axis=0) + np.finfo(float).tiny)
    companion = np.tile(np.eye(len(slope) - 1, k=-1), (slope.shape[1], 1, 1))
    companion[:, :, -1] = np.nan_to_num(-slope[:-1] / lead).T
    return np.abs(np.linalg.eigvals(companion).real.T)


def _heights(polynomial: Array, squares: Array) -> Array:
    """Return the polynomial's values over the sums of its terms' sizes."""
    with np.errstate(all="ignore"):
        return np.nan_to_num(polyval(squares, polynomial, False) / polyval(squares, np.abs(polynomial), False))


class ModeScreen(Screen):
    """The constants are the diffusion matrix row by row, and then the length if there is one."""

    def parts(self, points: Array) -> tuple[Array, Array, list[Array], Array | None]:
        """Return the Jacobians, the diffusion matrices, the two polynomials in k², and the spacing of the modes."""
        size, values, jacobians = self.system.size, self.constants(points), self.jacobians(points)
        diffusion = values[:, : size * size].reshape(-1, size, size)
        found = critical_polynomials(*(list(each.transpose(1, 2, 0)) for each in (jacobians, diffusion)))
        polynomials = [np.array([np.broadcast_to(x, len(points)) for x in each], dtype=float) for each in found]
        return jacobians, diffusion, polynomials, np.pi / values[:, -1] if values.shape[1] > size * size else None

    def _places(self, polynomial: Array, spacing: Array | None) -> Array:
        """Return the values of k² at which the polynomial may be least."""
        turning = _turning_points(polynomial)
        if spacing is None:
            return turning
        orders = np.vstack([np.ones_like(spacing), *(way(np.sqrt(turning) / spacing) for way in (np.floor, np.ceil))])
        return (np.maximum(orders, 1) * spacing) ** 2

    def _peak(self, polynomial: Array, spacing: Array | None) -> Array:
        """Return a number that is positive just where the polynomial is negative at some wavenumber other than zero."""
        last = np.take_along_axis(polynomial, len(polynomial) - 1 - (polynomial[::-1] != 0).argmax(axis=0)[None], 0)
        return -np.vstack([np.sign(last), _heights(polynomial, self._places(polynomial, spacing))]).min(axis=0)

    def spectra(self, points: Array, stationary: np.ndarray) -> tuple[np.ndarray, Array]:
        _, diffusion, polynomials, spacing = self.parts(points)
        margins = np.column_stack(
            [relative(stationary.real, stationary), *(self._peak(each, spacing) for each in polynomials)]
        )
        if spacing is not None and self.system.size > 2:  # within a band, two growing modes can make both positive
            hidden = np.max([self._peak(each, None) for each in polynomials], axis=0) > 0
            margins[hidden & (margins < 0).all(axis=1), -1] = 0
        invalid = (np.diagonal(diffusion, axis1=1, axis2=2) < 0).any(axis=1) | (spacing is not None and ~(spacing > 0))
        return stationary, np.where(np.reshape(invalid, (-1, 1)), np.nan, margins)

    def _watched(self, polynomial: Array, spacing: Array | None) -> Array:
        return np.zeros((0, 1)) if spacing is None else np.outer(np.arange(1, _WATCHED_MODES + 1), spacing) ** 2

    def tests(self, point: Array) -> Array:
        _, _, polynomials, spacing = self.parts(point[None])
        values = self.eigenvalues(point)
        found = [relative(values.real, values).max(keepdims=True), *(self._peak(each, spacing) for each in polynomials)]
        return np.concatenate([*found, *(-_heights(each, self._watched(each, spacing))[:, 0] for each in polynomials)])

    def grows(self, point: Array) -> bool:
        values, (_, _, polynomials, spacing) = self.eigenvalues(point), self.parts(point[None])
        dips = [-_heights(each, self._places(each, spacing)).min(initial=0) for each in polynomials]
        return bool(max(dips) > CRITICAL or values.real.max() > CRITICAL * np.abs(values).max())

    def crossings(self, point: Array) -> list[Crossing]:
        (jacobian,), (diffusion,), polynomials, spacing = self.parts(point[None])
        least, found = NEGLIGIBLE**0.5 * np.abs(np.linalg.eigvals(jacobian)).max() / (np.abs(diffusion).max() or 1), []
        for oscillates, each in enumerate(polynomials):
            squares = np.unique(np.vstack([self._places(each, spacing), self._watched(each, spacing)]))[:, None]
            for square in squares[(np.abs(_heights(each, squares)) < CRITICAL**1.5) & (squares > least)].tolist():
                values, wavenumber = np.linalg.eigvals(jacobian - square * diffusion), square**0.5
                note = "" if spacing is None else f"It is the mode {round(wavenumber / spacing[0])} that crosses."
                pairs = values.imag[(np.abs(values.real) < _ON_THE_AXIS * values.imag)].tolist()
                if not oscillates:
                    found.append(Crossing(BifurcationKind.TURING, None, wavenumber, note))
                elif pairs:
                    found.append(Crossing(BifurcationKind.HOPF, pairs[0], wavenumber, f"Waves set in. {note}".strip()))
        return found
