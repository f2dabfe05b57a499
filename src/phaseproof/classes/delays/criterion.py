"""With delays, an equilibrium is stable if no characteristic root has Re λ ≥ 0.

Collocation lists the rightmost roots. The argument principle counts those in the right half-plane, in ball arithmetic,
so that none is missed.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from phaseproof.balls.equilibria import enclosed
from phaseproof.balls.evaluation import LocalField
from phaseproof.balls.scalars import NoValue, Unsure
from phaseproof.bifurcation.records import SpecialPoint
from phaseproof.classes.delays import lags_of
from phaseproof.classes.delays.blocks import delay_blocks
from phaseproof.classes.delays.critical_lags import critical_lags
from phaseproof.classes.delays.linear import LinearDelays
from phaseproof.classes.delays.roots import QuasiPolynomial, rightmost_roots
from phaseproof.classes.delays.unrolling import unrolled
from phaseproof.classes.restating.criterion import Restating
from phaseproof.classes.restating.normal_forms import with_criticality
from phaseproof.classes.restating.records import Candidates, Linearisation
from phaseproof.language.expressions import Name, names_within
from phaseproof.matrices import pencil_determinant
from phaseproof.model.evaluation import Array, on_arrays
from phaseproof.model.screens import CRITICAL, NEGLIGIBLE, Crossing, Screen, slopes_of
from phaseproof.model.system import System, build_system
from phaseproof.theory.blocks import Block, Site
from phaseproof.vocabulary import BifurcationKind, EquilibriumKind, Stability

_STABLE_ROOTS = 4  # that are listed and watched besides the unstable ones, or as many as there are variables
_FINER = (1, 3)  # the factors on the number of nodes, until the roots that were counted are all found
_MOST_LAGS = 1000  # of one frequency


def _leading(roots: np.ndarray, size: int) -> np.ndarray:
    """Return the roots that are not plainly stable and a few more, without parting a pair."""
    count = min(int((roots.real > -CRITICAL * np.abs(roots)).sum()) + max(_STABLE_ROOTS, size), len(roots))
    return roots[roots.real >= roots[count - 1].real] if count else roots


class CharacteristicRoots(Restating):
    noun = "rightmost root"

    def linearised(self, field: LocalField) -> Linearisation:
        linear = LinearDelays(field)
        for finer in _FINER:
            if not len(roots := _leading(linear.roots(finer), len(field.state))):
                continue
            found = Linearisation.of((each, each.real) for each in map(linear.refined, roots.tolist()))
            if linear.unstable_count in (None, found.count):
                break
        else:
            if not linear.unstable_count or not len(roots) or not found.count:
                raise Unsure
            found = replace(found, count=linear.unstable_count)
        spectrum, count = found.spectrum, found.count
        spirals = bool(spectrum.eigenvalues[-1].imag)
        kinds = (
            (EquilibriumKind.SADDLE, EquilibriumKind.SADDLE_FOCUS)
            if count
            else (EquilibriumKind.NODE, EquilibriumKind.FOCUS)
        )
        note = (
            ""
            if linear.unstable_count is None
            else f"The right half-plane has {count or 'no'} root{'s' * (count > 1)}."
        )
        return replace(found, kind=None if spectrum.inertia[1] else kinds[spirals], note=note)

    def certain_stability(self, field: LocalField) -> Stability | None:
        count = LinearDelays(field).unstable_count
        return None if count is None else Stability.UNSTABLE if count else Stability.STABLE

    def may_be_critical(self, field: LocalField) -> bool:
        return LinearDelays(field).unstable_count is None

    def screen(self, system: System) -> Screen:
        return _RootScreen(system)

    def candidates(self, system: System) -> Candidates | None:
        """Return the critical lags, if the only lag is swept and nothing else depends on it."""
        model, ((swept, extent),) = system.model, system.free.items()
        if lags_of(model) != [Name(swept)] or swept in names_within(model.equations.values(), model.definitions):
            return None

        def lags(state: Sequence[float]) -> list[float] | None:
            with suppress(NoValue, Unsure):
                found = critical_lags(LinearDelays(enclosed(LocalField(model, ()), state)))[1]
                return [lag for each in found for lag in each.up_to(extent.floats[1], _MOST_LAGS)]
            return None

        return lags

    def described(self, field: LocalField, found: SpecialPoint) -> SpecialPoint:
        linear, frequency = LinearDelays(field), found.frequency or 0
        (matrices, lags, _), own = linear.floats, linear.unrolled
        every, identity = np.r_[0, lags], np.eye(own.size)
        delays = np.r_[np.zeros(own.size), [lags[lag] for _, lag in own.delayed]]
        return with_criticality(
            found,
            lambda direction, order: linear.field.taylor(direction, order)[: own.size],
            lambda k: 1j * k * frequency * identity - np.tensordot(np.exp(-1j * k * frequency * every), matrices, 1),
            identity + np.tensordot(every * np.exp(-1j * frequency * every), matrices, 1),
            lambda k, vector: vector[own.sources] * np.exp(-1j * k * frequency * delays),
        )

    def blocks(self, site: Site) -> list[Block]:
        return delay_blocks(site)


class _RootScreen(Screen):
    def __init__(self, system: System) -> None:
        self.unrolled = unrolled(system.model)
        super().__init__(system, self.unrolled.lags)

    @cached_property
    def _entries(self) -> Callable[[Array], Array]:
        wider = build_system(self.unrolled.model, self.system.free)
        return on_arrays(wider.symbols, slopes_of(wider, self.system.size))

    def linear(self, points: Array) -> tuple[Array, Array, QuasiPolynomial]:
        """Return the matrices, the lags and the characteristic function. The points are along each last axis."""
        size, lags = self.system.size, self.constants(points).T
        entries = np.nan_to_num(
            self._entries(np.vstack([points.T[self.unrolled.sources], points.T[size:]])), posinf=0, neginf=0
        )
        matrices = np.array(
            self.unrolled.matrices(list(entries.reshape(size, len(self.unrolled.sources), -1)), np.zeros(len(points)))
        )
        return matrices, lags, QuasiPolynomial.of(pencil_determinant(list(matrices)), lags)

    def roots(self, points: Array) -> tuple[list[np.ndarray], QuasiPolynomial]:
        """Return each point's rightmost roots, and the characteristic function of them all."""
        matrices, lags, function = self.linear(points)
        each = (QuasiPolynomial(function.lags[:, k], function.coefficients[..., k]) for k in range(len(points)))
        return [rightmost_roots(matrices[..., k], lags[:, k], own) for k, own in enumerate(each)], function

    def spectra(self, points: Array, stationary: np.ndarray) -> tuple[np.ndarray, Array]:
        """Return as many of the rightmost roots as there are variables. Where the winding disagrees, they are NaN."""
        size, found = self.system.size, np.full((len(points), self.system.size), np.nan, dtype=complex)
        valid = np.flatnonzero((self.constants(points) >= 0).all(axis=1))
        if len(valid):
            every, function = self.roots(points[valid])
            for row, roots, count in zip(valid, every, function.unstable_counts(), strict=True):
                found[row] = roots[:size] if len(roots) >= size and (roots.real > 0).sum() == count else np.nan
        return found, found.real / np.maximum(np.abs(found), np.finfo(float).tiny)

    def shapes(self, eigenvalues: np.ndarray, margins: Array) -> tuple[np.ndarray, np.ndarray]:
        return margins[:, 0] > 0, eigenvalues[:, 0].imag != 0

    def stable(self, points: Array, stationary: np.ndarray) -> np.ndarray:
        """Count by winding. That is spared where the sign of the determinant already shows a positive root."""
        found = np.prod(-stationary, axis=1).real > 0
        found &= np.abs(stationary).min(axis=1) > NEGLIGIBLE * np.abs(stationary).max(axis=1)
        if found.any():
            found[found] = self.linear(points[found])[2].unstable_counts() == 0
        return found

    def tests(self, point: Array) -> Array:
        (roots,), function = self.roots(point[None])
        watched = np.append(roots.real / function.bound, [-np.inf] * _STABLE_ROOTS)
        return np.tanh(watched[: int((roots.real > 0).sum()) + _STABLE_ROOTS])

    def crossings(self, point: Array) -> list[Crossing]:
        (roots,), function = self.roots(point[None])
        critical = (np.abs(roots.real) < CRITICAL * roots.imag) & (roots.imag > CRITICAL * function.bound)
        return [Crossing(BifurcationKind.HOPF, each) for each in roots.imag[critical].tolist()]
