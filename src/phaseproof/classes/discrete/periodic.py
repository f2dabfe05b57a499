"""This module refines a map's periodic orbits by Newton's method on all their points at once, and describes them."""

from functools import cache

import numpy as np

from phaseproof.flow.records import Cycle
from phaseproof.matrices import with_jacobian
from phaseproof.model.evaluation import Array, on_arrays
from phaseproof.model.newton import newton_steps
from phaseproof.model.system import System
from phaseproof.vocabulary import Stability

LONGEST = 64  # period that is refined
SAME = 1e-7  # in units of the scale
_STEPS, _CONVERGED = 30, 1e-11
_NEUTRAL = 1e-9  # the logarithm of a multiplier's modulus


class Periodic:
    """An orbit has shape (period, variables). `values` are those of the system's free parameters."""

    def __init__(self, system: System) -> None:
        self.system, self.size = system, system.size
        pieces = [
            with_jacobian([f + x for f, x in zip(each.rates, system.states, strict=True)], system.symbols)
            for each in system.pieces
        ]
        self._linear = on_arrays(system.symbols, [system.joined(each) for each in zip(*pieces, strict=True)])

    def linear(self, orbits: Array, values: Array) -> tuple[Array, Array]:
        """Return the images of states along the last axis, and their derivatives by the state and the parameters."""
        points = np.concatenate([orbits, np.broadcast_to(values, (*orbits.shape[:-1], len(values)))], axis=-1)
        found = np.moveaxis(self._linear(np.moveaxis(points, -1, 0)), 0, -1)
        return found[..., : self.size], found[..., self.size :].reshape(*orbits.shape, points.shape[-1])

    def closing(self, orbits: Array, values: Array) -> tuple[Array, Array]:
        """Return the gaps between each image and the next point, and their Jacobians, for many flattened orbits."""
        (count, length), size = orbits.shape, self.size
        images, slopes = self.linear(orbits.reshape(count, -1, size), values)
        matrices = np.einsum("cpij,pq->cpiqj", slopes[..., :size], np.eye(length // size)).reshape(
            count, length, length
        )
        matrices -= np.roll(np.eye(length), size, axis=1)
        gaps = images.reshape(count, length) - np.roll(orbits, -size, axis=1)
        return gaps, np.concatenate([matrices, slopes[..., size:].reshape(count, length, len(values))], axis=2)

    def refined(self, guesses: Array, scale: Array, values: Array) -> list[Array]:
        """Return the orbits in the domain that Newton's method reaches from guesses, each with its least period."""
        points, units = guesses.reshape(len(guesses), -1).copy(), np.tile(scale, guesses.shape[1])
        going, done = np.isfinite(points.sum(axis=1)), np.zeros(len(points), dtype=bool)
        for rows, changes in newton_steps(lambda each: self.closing(each, values), points, len(units), going, _STEPS):
            done[rows] = (np.abs(changes[:, :, 0]) < _CONVERGED * units).all(axis=1)
            going[rows] = ~done[rows]
        orbits = points[done].reshape(-1, *guesses.shape[1:])
        orbits[np.abs(orbits) < _CONVERGED**2 * scale] = 0
        inside = (each for each in orbits if all(self.system.in_domain([*x, *values]) for x in each.tolist()))
        return [each[: least_period(each, scale)] for each in inside]

    def multipliers(self, orbit: Array, values: Array, present: np.ndarray | slice = slice(None)) -> np.ndarray:
        """Return the orbit's multipliers, within the invariant face of the variables that are `present`."""
        product = np.eye(self.size)
        for each in self.linear(orbit, values)[1]:
            product = each[:, : self.size] @ product
        return np.linalg.eigvals(np.nan_to_num(product[present][:, present])).astype(complex)

    def described(self, orbit: Array, values: Array) -> Cycle:
        logs = sorted(
            np.log(self.multipliers(orbit, values) + np.finfo(float).tiny).tolist(), key=lambda each: -each.real
        )
        stability = (
            Stability.NONHYPERBOLIC
            if abs(logs[0].real) < _NEUTRAL
            else Stability.STABLE
            if logs[0].real < 0
            else Stability.UNSTABLE
        )
        lows, highs = (tuple(each.tolist()) for each in (orbit.min(axis=0), orbit.max(axis=0)))
        return Cycle(len(orbit), stability, tuple(logs), lows, highs, tuple(values.tolist()))


periodic_of = cache(Periodic)


def least_period(orbit: Array, scale: Array) -> int:
    return next(k for k in range(1, len(orbit) + 1) if (np.abs(np.roll(orbit, k, axis=0) - orbit) < SAME * scale).all())


def period_of(samples: Array, scale: Array, tolerance: float, longest: int = LONGEST) -> int:
    """Return the least period with which the last half of consecutive states repeats, or 0 if there is none."""
    gaps = np.abs((samples[-2 : -2 - longest : -1] - samples[-1]) / scale).max(axis=1)
    for period in (1 + np.flatnonzero(gaps < tolerance)).tolist():
        late = samples[len(samples) // 2 - period :]
        if (np.abs(late[period:] - late[:-period]) < tolerance * scale).all():
            return int(period)
    return 0


def is_same(first: Array, second: Array, scale: Array) -> bool:
    return len(first) == len(second) and bool((np.abs(first - second[0]) < 100 * SAME * scale).all(axis=1).any())
