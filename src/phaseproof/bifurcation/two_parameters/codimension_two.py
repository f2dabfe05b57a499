"""This module locates the points of codimension two on a bifurcation curve, as zeros of test functions."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

import numpy as np
from mpmath import mp
from scipy.optimize import brentq

from phaseproof.bifurcation.continuation.arclength import Path
from phaseproof.bifurcation.continuation.crossings import crossings, point_at, turns
from phaseproof.bifurcation.continuation.faces import absent_from
from phaseproof.bifurcation.records import SpecialPoint
from phaseproof.bifurcation.two_parameters.loci import Locus
from phaseproof.equilibria.normal_forms import LocalExpansion, PrecisePoint, first_lyapunov_coefficient
from phaseproof.model.evaluation import Array
from phaseproof.vocabulary import BifurcationKind, Criticality

_DOUBLE_ZERO, _OTHER_ZERO, _OTHER_PAIR = range(3)
_STILL = 1e-3  # a share of the motion; at a true cusp the interpolant gives a thousandth of this or less
_ONE_PLACE = 1e-4  # in weighted parameters
_STILLER = 1000  # the factor by which the parameters are slower than `_STILL` at a true cusp
_NEUTRAL_SADDLE = 1e-9  # ω² is negative beyond this, relative to the squared size of the Jacobian's diagonal
_ZERO = 1e-9  # in floors: a smaller coordinate is zero
_LEAST_TYPICAL = 1e-4  # the least scale of a planar system's test, relative to the largest eigenvalue
_TINY = 1e-300  # prevents division by zero
_IMAGINARY = 1e-6  # the real part of an imaginary eigenvalue, relative to its imaginary part
_CLEAR_OF_AN_EDGE = 1e-3  # in steps: a turn nearer to an edge is no cusp
_GROUP_SAMPLES = 41  # the points of a group of turns among which the most singular is sought
_SCAN_STEP = 0.1  # in steps: the spacing at which points beside a cusp are sought
_NEAR_A_CUSP = 3  # in units of `_ONE_PLACE`: how far the parameters have moved at the nearer of those points
_FAR_FROM_A_CUSP = 30  # and at the further
_SINGULAR = 0.03  # the least singular value, relative to that at the further point
_CUSP_EXPONENT = 2.6  # the parameters move as the state's square at a cusp, and above this power at a flatter one
_DIGITS = 45  # for the first Lyapunov coefficient
_NUDGE = 1e-11  # the relative displacement that shows whether that coefficient stands out from rounding
_SHORTEST_STRETCH = 0.01  # in steps: a shorter stretch is not searched for a generalized Hopf point
_END_MARGIN = 1e-3  # in steps: the coefficient is sampled this far inside a stretch, whose ends may be poles
_POSITION_TOLERANCE = 1e-12  # in steps, for a generalized Hopf point

Events = Iterator[tuple[float, SpecialPoint]]


class Degeneracies:
    """These tests find the cusp, Bogdanov-Takens, generalized Hopf and other degenerate points of one locus."""

    def __init__(self, locus: Locus, floors: Array) -> None:
        self.locus, self.floors, self.system = locus, floors, locus.face.system
        self.hopf = locus.kind == BifurcationKind.HOPF

    def _spectrum(self, point: Array) -> tuple[float, np.ndarray]:
        """Return a test function for a double zero eigenvalue, and the eigenvalues other than the critical ones.

        On a Hopf curve the test is ω². It comes from symmetric functions of the eigenvalues, which stay accurate at a
        double root.
        """
        own, others = self.locus.eigenvalues(point)
        if self.hopf:
            pair = list(min(combinations(range(len(own)), 2), key=lambda each: abs(own[list(each)].sum())))
            return float(own[pair].prod().real), np.append(np.delete(own, pair), others)
        reduced = np.poly(own).real[:-1]
        return float(reduced[-1]), np.append(np.roots(reduced), others)

    def genuine(self, point: Array) -> bool:
        """Return False at a neutral saddle, as on a Hopf curve beyond a Bogdanov-Takens point, and True elsewhere."""
        if not self.hopf:
            return True
        size = np.abs(self.locus.face.jacobians(point[None])[0].diagonal()).max()
        return bool(self._spectrum(point)[0] > -_NEUTRAL_SADDLE * size**2)

    def _tests(self, point: Array) -> Array:
        """Return the test functions for a double zero, a further zero eigenvalue and a further imaginary pair."""
        double, rest = self._spectrum(point)
        others = rest if self.hopf else self.locus.eigenvalues(point)[1]
        return np.array([double, others.prod().real, np.prod([a + b for a, b in combinations(rest, 2)]).real])

    def _point(self, kind: BifurcationKind, point: Array, note: str = "") -> SpecialPoint:
        whole = self.locus.whole(point)
        whole[np.abs(whole) < _ZERO * self.floors] = 0
        frequency = self.frequency(point) if self.hopf and kind != BifurcationKind.BOGDANOV_TAKENS else None
        state, values = tuple(whole[:-2].tolist()), tuple(whole[-2:].tolist())
        if kind not in (BifurcationKind.DEGENERATE, BifurcationKind.ZERO_HOPF) and self._on_a_smaller_face(state):
            kind, note = (
                BifurcationKind.DEGENERATE,
                f"It would be a {kind.in_words} point, but a variable vanishes here too.",
            )
        return SpecialPoint(kind, values, state, True, frequency=frequency, note=note)

    def _on_a_smaller_face(self, state: tuple[float, ...]) -> bool:
        return len(absent_from(self.system, self.locus.face.piece, state)) > len(self.locus.face.zeros)

    def frequency(self, point: Array) -> float:
        return float(np.sqrt(abs(self._spectrum(point)[0])))

    def along(self, path: Path, edges: Sequence[float]) -> dict[float, SpecialPoint]:
        """Return the points of codimension two, keyed by their position on the path.

        `edges` are the positions at which the path leaves the domain, its piece or the ranges.
        """
        if self.locus.kind == BifurcationKind.BORDER:
            return {}
        events = dict(self._eigenvalue_events(path))
        if self.locus.kind == BifurcationKind.FOLD:
            events |= dict(self._invasions(path, edges)) | dict(self._cusps(path, edges))
        if self.hopf:
            for first, last in pairwise(sorted({0, *edges, *events, len(path.steps)})):
                events |= dict(self._changes_of_criticality(path, first, last))
        return events

    def _eigenvalue_events(self, path: Path) -> Events:
        """Yield the Bogdanov-Takens points, and those with a further zero eigenvalue or imaginary pair."""
        sizes = np.abs([self._tests(step.last) for step in path.steps])
        pace = np.abs(np.concatenate(self.locus.eigenvalues(path.steps[0].last))).max()
        typical = (
            np.maximum(np.median(sizes, axis=0), _LEAST_TYPICAL * pace)
            if self.system.size == 2
            else np.median(sizes, axis=0)
        )
        for crossing in crossings(path, lambda point: np.arcsinh(self._tests(point) / (typical + _TINY))):
            point, name = point_at(path, crossing.position), self.locus.kind.in_words
            if crossing.test == _DOUBLE_ZERO and self.locus.kind in (BifurcationKind.FOLD, BifurcationKind.HOPF):
                yield crossing.position, self._point(BifurcationKind.BOGDANOV_TAKENS, point)
            elif crossing.test != _OTHER_PAIR:
                note = f"On a {name} curve, a further eigenvalue is zero."
                kind = BifurcationKind.ZERO_HOPF if self.hopf else BifurcationKind.DEGENERATE
                yield crossing.position, self._point(kind, point, note)
            elif any(abs(value.real) < _IMAGINARY * value.imag for value in self._spectrum(point)[1]):
                note = f"On a {name} curve, a further pair of eigenvalues is imaginary."
                kind = BifurcationKind.DOUBLE_HOPF if self.hopf else BifurcationKind.ZERO_HOPF
                yield crossing.position, self._point(kind, point, note)

    def _invasions(self, path: Path, edges: Sequence[float]) -> Events:
        """Yield the points at which a fold curve ends on a transcritical curve, because a variable vanishes."""
        note = "A fold curve ends on a transcritical curve, which changes here between forward and backward."
        for position in edges:
            found = self._point(BifurcationKind.DEGENERATE, point_at(path, position), note)
            if self._on_a_smaller_face(found.state):
                yield position, found

    def _cusps(self, path: Path, edges: Sequence[float]) -> Events:
        """Yield the cusps of a fold curve, and the degenerate points that resemble them.

        At either the curve moves in the state alone, so that both parameters turn back.
        """
        still = [
            position
            for position in sorted({*turns(path, -1), *turns(path, -2)})
            if _parameter_speed(path, position) < _STILL
            and all(abs(position - edge) > _CLEAR_OF_AN_EDGE for edge in edges)
        ]
        groups: list[list[float]] = []  # round a degenerate point, rounding makes the parameters turn many times
        for position in still:
            near = (
                groups
                and _parameters_moved(path, groups[-1][-1], (position + groups[-1][-1]) / 2, position) < _ONE_PLACE
            )
            groups[-1:] = [[*groups[-1], position]] if near else [*groups[-1:], [position]]
        for group in groups:
            middle = min(
                np.linspace(group[0], group[-1], _GROUP_SAMPLES).tolist(),
                key=lambda each: self._regularity(path, [each])[0],
            )
            if note := self._why_no_cusp(path, middle):
                yield middle, self._point(BifurcationKind.DEGENERATE, point_at(path, middle), note)
                continue
            for position in (each for each in group if _parameter_speed(path, each) < _STILL / _STILLER):
                yield position, self._point(BifurcationKind.CUSP, point_at(path, position))

    def _regularity(self, path: Path, positions: Sequence[float]) -> Array:
        """Return the least singular value of the equilibrium equations' Jacobian, parameters included, at each."""
        weights = path.steps[min(int(positions[0]), len(path.steps) - 1)].weights
        slopes = np.array([self.locus.face.linearise(point_at(path, each))[1] * weights for each in positions])
        rows = np.abs(slopes).max(axis=(0, 2)) if len(positions) > 1 else np.ones(slopes.shape[1])
        return np.linalg.svd(slopes / rows[:, None], compute_uv=False)[:, -1]

    def _why_no_cusp(self, path: Path, position: float) -> str:
        """Return why a turning point is no generic cusp, or an empty string if it is one.

        At a cusp the surface of equilibria is smooth, and the parameters move as the square of the state.
        """
        ahead = (
            np.arange(position, len(path.steps), _SCAN_STEP)
            if position < len(path.steps) / 2
            else np.arange(position, 0, -_SCAN_STEP)
        )
        beside = [
            next((each for each in ahead.tolist() if _parameters_moved(path, position, each) > gap), ahead[-1])
            for gap in (_NEAR_A_CUSP * _ONE_PLACE, _FAR_FROM_A_CUSP * _ONE_PLACE)
        ]
        here, _, there = self._regularity(path, [position, *beside])
        if here < _SINGULAR * there:
            return "A fold curve meets a curve on which branches cross, as where a pitchfork changes its criticality."
        near, far = (_parameters_moved(path, position, each) for each in beside)
        inner, outer = (np.abs((point_at(path, each) - point_at(path, position))[:-2]).max() for each in beside)
        flat = near > 0 and outer > inner > 0 and np.log(far / near) > _CUSP_EXPONENT * np.log(outer / inner)
        return "A cusp of higher order: the cubic term vanishes too." * bool(flat)

    def _lyapunov(self, point: Array) -> float:
        with mp.workdps(_DIGITS):
            germ = LocalExpansion(self.system, self.locus.face.piece, self.locus.whole(point).tolist())
            return float(first_lyapunov_coefficient(germ, self.frequency(point)))

    def criticality(self, point: Array) -> Criticality | None:
        """Return a Hopf point's criticality, by the sign of its first Lyapunov coefficient.

        The result is None on any other curve, and where the coefficient does not stand out from rounding.
        """
        if not self.hopf:
            return None
        whole = self.locus.whole(point)
        site = PrecisePoint(self.system, self.locus.face.piece, whole.tolist(), (whole * (1 + _NUDGE)).tolist())
        value = site.value(lambda germ: first_lyapunov_coefficient(germ, self.frequency(point)))
        return Criticality.SUPERCRITICAL if value < 0 else Criticality.SUBCRITICAL if value else None

    def _changes_of_criticality(self, path: Path, first: float, last: float) -> Events:
        """Yield the generalized Hopf points of a stretch, as zeros of the first Lyapunov coefficient by Brent's method.

        The coefficient has poles where a further eigenvalue is zero, but those are the stretch's ends.
        """
        middle = point_at(path, (first + last) / 2)
        if last - first < _SHORTEST_STRETCH or not self.genuine(middle) or not self.criticality(middle):
            return

        def coefficient(position: float) -> float:
            return self._lyapunov(point_at(path, position))

        places = [
            first + _END_MARGIN,
            *range(int(first + _END_MARGIN) + 1, int(np.ceil(last - _END_MARGIN))),
            last - _END_MARGIN,
        ]
        for (left, low), (right, high) in pairwise((place, coefficient(place)) for place in places):
            if low * high < 0:
                position = brentq(coefficient, left, right, xtol=_POSITION_TOLERANCE)
                yield position, self._point(BifurcationKind.GENERALIZED_HOPF, point_at(path, position))


def _parameter_speed(path: Path, position: float) -> float:
    """Return the share of the curve's weighted motion that is in the parameters."""
    index = min(int(position), len(path.steps) - 1)
    slope = np.abs(path.steps[index].slope(2 * (position - index) - 1)) / path.steps[index].weights
    return float(slope[-2:].max() / slope.max())


def _parameters_moved(path: Path, first: float, *others: float) -> float:
    """Return how far the weighted parameters get, at the other positions, from their values at the first."""
    weights = path.steps[min(int(first), len(path.steps) - 1)].weights[-2:]
    return max(float(np.abs((point_at(path, each) - point_at(path, first))[-2:] / weights).max()) for each in others)
