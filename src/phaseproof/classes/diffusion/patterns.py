"""This module simulates a reaction-diffusion model on an interval with no flux, by the method of lines.

The curvature is a central difference of order 6 on cells, reflected at the ends. LSODA integrates the result, with a
banded Jacobian.
"""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.fft import dct, idct
from scipy.integrate import ODEintWarning, odeint
from scipy.ndimage import correlate1d

from phaseproof.balls.equilibria import enclosed
from phaseproof.balls.evaluation import LocalField
from phaseproof.balls.scalars import NoValue, Unsure, precisely
from phaseproof.classes.diffusion import ReactionDiffusion
from phaseproof.classes.diffusion.dispersion import Dispersion
from phaseproof.equilibria.records import Equilibrium
from phaseproof.model.evaluation import Array, on_arrays
from phaseproof.model.system import System
from phaseproof.vocabulary import Stability, Unsolvable
from phaseproof.wording import number, point

_STENCIL = np.array([2, -27, 270, -490, 270, -27, 2]) / 180
_WAVES, _CELLS_PER_WAVE, _CELLS = 8, 24, (96, 768)  # of the whole line; of the shortest wave; and the fewest and most
_DISTURBANCE = 0.01  # relative
_TIMES, _E_FOLDS, _MOST_STEPS = 200, 25, 1000  # that are stored; of the default duration; and between two times
_TOLERANCE = 1e-7
_RESOLVED = 1e-4  # the share of the pattern in the upper half of its cosine series


@dataclass(frozen=True)
class Pattern:
    times: Array
    length: float
    states: Array  # (times, cells, variables)
    note: str


def evolved(
    system: System, diffusion: Array, length: float, first: Array, times: Array, tolerance: float = _TOLERANCE
) -> Array:
    """Return the states at some times, from `first` of shape (cells, variables). They stop where the solver does."""
    rates, (cells, size) = on_arrays(system.states, system.rates), first.shape
    spread, (lower, upper) = diffusion.T * (cells / length) ** 2, system.edges

    def velocity(flat: Array, _: float) -> Array:
        states = flat.reshape(cells, size)
        reaction = rates(np.minimum(np.maximum(states, lower), upper).T).T
        return np.ravel(reaction + correlate1d(states, _STENCIL, axis=0, mode="reflect") @ spread)

    band, floors = size * (len(_STENCIL) // 2 + 1) - 1, np.tile(np.abs(first).max(axis=0) + np.finfo(float).tiny, cells)
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", ODEintWarning)
        states, account = odeint(
            velocity,
            first.ravel(),
            times,
            rtol=tolerance,
            atol=tolerance * floors,
            ml=band,
            mu=band,
            mxstep=_MOST_STEPS,
            full_output=True,
        )
    sound = np.r_[True, account["tcur"] >= times[1:], False] & np.r_[np.isfinite(states).all(axis=1), False]
    return np.asarray(states[: int(sound.argmin())]).reshape(-1, cells, size)


def pattern_of(
    system: System,
    equilibria: Sequence[Equilibrium],
    start: Sequence[float] | None,
    duration: float | None,
    scale: Array,
) -> Pattern:
    """Return the solution from a disturbed uniform state: a start, or else the equilibrium of most interest."""
    model, own = system.model, system.model.model_class
    assert isinstance(own, ReactionDiffusion)
    values = np.array(list(map(model.value_of, own.constants(model))))
    diffusion, given = values[: system.size**2].reshape(system.size, -1), values[system.size**2 :]
    if np.linalg.eigvals(diffusion).real.min() < -_TOLERANCE * np.abs(diffusion).max():
        raise Unsolvable(
            "The diffusion matrix has a negative eigenvalue, so the equations are ill-posed, and cannot be simulated."
        )
    chosen, wavenumber, shortest, rate = _most_changed(system, own, equilibria)
    length = float(given[0]) if len(given) else _WAVES * 2 * np.pi / wavenumber
    cells = int(np.clip(_CELLS_PER_WAVE * length * shortest / (2 * np.pi), *_CELLS))
    uniform, times = (
        np.array(start or chosen.state),
        np.linspace(0, duration or float(f"{_E_FOLDS / rate:.1g}"), _TIMES + 1),
    )
    series = np.random.default_rng(0).normal(size=(cells // 6, system.size))
    lower, upper = system.edges
    while True:
        noise = idct(series, axis=0, n=cells)
        first = uniform + _DISTURBANCE * np.where(uniform != 0, np.abs(uniform), scale) * noise / np.abs(noise).max()
        states = evolved(system, diffusion, length, np.clip(first, lower, upper), times)
        weights = np.abs(dct(states, axis=1)).max(axis=0)
        if (
            rough := (weights[cells // 2 :].max(axis=0) / (weights.max(axis=0) + np.finfo(float).tiny)).max()
        ) < _RESOLVED or 2 * cells > _CELLS[1]:
            break
        cells *= 2
    note = (
        f"It starts from {point(uniform.tolist(), 6)}, disturbed by 1 %, on {cells} cells of an "
        f"interval of length {number(length, 4)}."
    )
    note += " The pattern is finer than the cells resolve." * bool(rough >= _RESOLVED)
    note += f" It could not be followed past t = {number(times[len(states) - 1], 4)}." * (len(states) < len(times))
    note += " It leaves the domain." * bool(
        ((states < lower - _DISTURBANCE * scale) | (states > upper + _DISTURBANCE * scale)).any()
    )
    return Pattern(times[: len(states)], length, states, note)


def _most_changed(
    system: System, own: ReactionDiffusion, equilibria: Sequence[Equilibrium]
) -> tuple[Equilibrium, float, float, float]:
    """Return an equilibrium, its leading and its greatest wavenumber, and its rate of growth or decay."""

    def interest(each: Equilibrium) -> tuple[bool, int]:
        return each.stability == Stability.UNSTABLE != each.spectrum.stability, np.count_nonzero(each.state)  # type: ignore[return-value]

    for each in sorted((each for each in equilibria if each.spectrum.exists), key=interest, reverse=True):
        with precisely(), suppress(NoValue, Unsure):
            relation = Dispersion(enclosed(LocalField(system.model, ()), each.state), own.constants(system.model))
            peaks = [relation.fastest(band) for band in relation.bands]
            pace = max(map(abs, each.spectrum.eigenvalues)) or 1
            wavenumber, rate = max(peaks, key=lambda peak: peak[1], default=(0, -max(each.spectrum.margins)))
            return each, wavenumber or relation.reach / 2, relation.reach, max(abs(rate), pace / 100)
    raise Unsolvable("There is no equilibrium with a dispersion relation, from which to choose the cells.")
