"""This module classifies the ω-limit set of a solution that does not come to rest, as periodic or aperiodic."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from phaseproof.flow.cycles.refinement import closing_after
from phaseproof.flow.cycles.shooting import Orbit
from phaseproof.flow.integration.flow import FINE, FOREVER, Flow, PoincareSection, Solution
from phaseproof.flow.records import Attractor
from phaseproof.flow.traps import ABSENT, near_face
from phaseproof.kernel.stepping import Stop
from phaseproof.model.evaluation import Array
from phaseproof.vocabulary import AttractorKind

LIMIT_SET_STEPS = 12_000
_RETURNS = 64  # the most crossings of a section that are compared
_NUDGE = 0.02  # of an aperiodic set's extent: about as near as its sampled points come to its true edge
_LANES, _LEGS, _LEG_STEPS = 32, 400, 160  # of the run that measures a Lyapunov exponent

_LEAST_EXTENT = 0.01  # of any coordinate, as a share of the largest
_TINY = 1e-300  # keeps an extent positive
_MOVING = 1e-5  # in units of the flow's weights: a solution of smaller extent is at rest
_CLOSE_RETURN = 0.05  # as a share of the extent: with no closer return, no cycle is sought
_NEAR_CLOSEST = 2  # the first return within this factor of the closest is taken for the period
_CLOSE_ENOUGH = 1e-4  # or the first within this share of the extent
_SAME_POINT = 1e-6  # as a share of the extent: a refined orbit that returns this near has closed
_EARLY_RETURN = 0.75  # if it does so within this share of its period, it goes round more than once
_NUDGED_AT_RANDOM = 128  # about the most points that are nudged in random directions
_NUDGED_PER_TARGET = 16  # points that are nudged towards each other attractor
_TRANSIENT_PART = 10  # the first of so many parts of the run is discarded
_LATE_PART = 4  # the last of so many parts must still show growth
_CHAOTIC_GROWTH = 20  # e-folds by which the tangents must grow on average, for chaos
_LATE_GROWTH = 0.02  # the share of that mean which every lane must gain in the last part
_CHAOTIC_DRIFT = 0.2  # the most that its range may change between the run's halves, as a share of the extent
_QUASIPERIODIC_GROWTH = (
    1.5  # e-folds by which the tangents' peaks may differ between the halves, for quasi-periodic motion
)
_QUASIPERIODIC_DRIFT = 0.01  # as `_CHAOTIC_DRIFT`, for quasi-periodic motion
_OPEN_RETURNS = 3  # so many first returns must miss the starting point
_OPEN_GAP = 0.01  # by this share of the extent
_CONTRACTION = 10  # e-folds by which volumes must shrink along every lane
_NEIGHBOUR_QUANTILE = 0.99  # of the distances from late points to the nearest early one; the reach is twice it


@dataclass(frozen=True, eq=False)
class LimitSet:
    """An ω-limit set is approximated by a long stretch of one solution, after its transient."""

    flow: Flow  # without the species that have died out
    solution: Solution

    @cached_property
    def extent(self) -> Array:
        """Return each coordinate's range, but not less than a small share of the largest."""
        units = self.flow.weights(self.solution.points).max(axis=0)
        spans = np.ptp(self.solution.points, axis=0) / units
        return units * np.maximum(spans, _LEAST_EXTENT * spans.max() + _TINY)

    @property
    def moving(self) -> bool:
        return bool((self.extent > _MOVING * self.flow.weights(self.solution.points).max(axis=0)).any())

    @cached_property
    def returns(self) -> tuple[Array, Array]:
        """Return when the solution recrosses the Poincaré section through its first point, and how far from that.

        The distances are in the maximum norm, in units of `extent`.
        """
        flow, points, times = self.flow, self.solution.points, self.solution.times
        normal = flow.velocities(points[:1])[0] * flow.present / self.extent**2
        section = PoincareSection(normal, float((points[0] * normal).sum()))
        heights = section.height(points)
        steps = 1 + np.flatnonzero((heights[1:-1] < 0) & (heights[2:] >= 0))[:_RETURNS]
        run = flow.locate(points[steps], np.diff(times)[steps], section)
        gaps = np.abs((run.points - points[0]) / self.extent)[:, flow.present].max(axis=1)
        return times[steps] + run.times, gaps


def limit_set_of(flow: Flow, point: Array) -> LimitSet | None:
    """Return a long stretch of the solution from a point, after discarding as many steps as a transient.

    The result is None if the solution stops or comes to rest, or if fewer than two variables remain present.
    """
    first = flow.advance(point[None], FOREVER, LIMIT_SET_STEPS)
    flow = replace(flow, stiff=True) if first.stiff else flow
    run = flow.advance(first.points, FOREVER, LIMIT_SET_STEPS, solutions=True)
    (solution,) = run.solutions
    if first.stops[0] != Stop.BUDGET or run.stops[0] != Stop.BUDGET:
        return None
    gone = flow.logs & (np.abs(flow.states(solution.points)).max(axis=0) < ABSENT * flow.scale)
    face = replace(flow, signs=flow.signs * ~gone)
    limit_set = LimitSet(face, Solution(solution.times, solution.points * face.present))
    return limit_set if face.present.sum() > 1 and limit_set.moving else None


def periodic_orbit(limit_set: LimitSet) -> Orbit | None:
    """Return the periodic orbit of least period that a limit set lies near, or None if none is found.

    Multiple shooting starts from the first return that is very close, or about as close as any.
    """
    times, gaps = limit_set.returns
    if not len(gaps) or gaps.min() > _CLOSE_RETURN:
        return None
    fine = replace(limit_set.flow, tolerance=FINE)
    orbit = closing_after(
        fine, limit_set.solution.points[0], times[np.argmax(gaps <= max(_NEAR_CLOSEST * gaps.min(), _CLOSE_ENOUGH))]
    )
    return orbit and least_period(orbit)


def least_period(orbit: Orbit) -> Orbit | None:
    """Return a periodic orbit as one turn, if it goes round more than once."""
    times, gaps = LimitSet(orbit.flow, orbit.solution).returns
    laps = times[(gaps < _SAME_POINT) & (times < _EARLY_RETURN * orbit.period)]
    return closing_after(orbit.flow, orbit.nodes[0], laps[0]) if len(laps) else orbit


@dataclass(frozen=True, eq=False)
class AperiodicSet:
    """An aperiodic attractor is represented by points spread over it, in a k-d tree and in units of its extent."""

    limit_set: LimitSet
    tree: KDTree
    reach: float  # within which a further point of the attractor has a neighbour
    attractor: Attractor

    def holds(self, flow: Flow, points: Array) -> np.ndarray:
        """Return which points lie within `reach` of a sampled point of the attractor, and near its face."""
        face = self.limit_set.flow
        distances = self.tree.query(points * face.present / self.limit_set.extent, distance_upper_bound=self.reach)[0]
        return near_face(face, flow, points) & np.isfinite(distances)

    def nudged(self, targets: Sequence[tuple[float, ...] | None]) -> Array:
        """Return states just off the set: from its points nearest to each target towards that, and others at random."""
        flow, points, generator = self.limit_set.flow, self.tree.data, np.random.default_rng(0)
        chosen = [
            (
                points[:: 1 + len(points) // _NUDGED_AT_RANDOM],
                generator.normal(size=(len(points[:: 1 + len(points) // _NUDGED_AT_RANDOM]), points.shape[1])),
            )
        ]
        for target in (np.array(each) for each in targets if each):
            aim = (
                flow.points(np.where(flow.logs & (target == 0), ABSENT * flow.scale, target))
                * flow.present
                / self.limit_set.extent
            )
            nearest = points[self.tree.query(aim, k=_NUDGED_PER_TARGET)[1]]
            chosen.append((nearest, aim - nearest))
        bases, ways = map(np.vstack, zip(*chosen, strict=True))
        moved = bases + _NUDGE * ways * flow.present / np.linalg.norm(ways * flow.present, axis=1, keepdims=True)
        # A variable that keeps its sign on the set may come very near zero, and is not pushed across.
        kept = ~flow.logs & (points.min(axis=0) * points.max(axis=0) > 0)
        moved = np.where(kept & (2 * moved * bases < bases**2), bases / 2, moved)
        return np.clip(flow.states(moved * self.limit_set.extent), *flow.system.edges)


def _legs(limit_set: LimitSet, points: Array) -> tuple[list[Array], Array]:
    """Follow points with a tangent each, which is renormalised after each leg. Return the legs and the last points.

    A leg has a row for each lane: its point, its tangent's growth, the divergence's integral and its time. There are no
    legs if a lane cannot go on.
    """
    flow, size, legs = limit_set.flow, points.shape[1], []
    tangents = np.random.default_rng(0).normal(size=points.shape) * limit_set.extent * flow.present
    for _ in range(_LEGS):
        lengths = np.linalg.norm(tangents / limit_set.extent, axis=1, keepdims=True)
        run = flow.advance(np.c_[points, tangents / lengths, np.zeros(len(points))], FOREVER, _LEG_STEPS)
        points, tangents = run.points[:, :size] * flow.present, run.points[:, size:-1] * flow.present
        if (run.stops != Stop.BUDGET).any():
            return [], points
        growth = np.log(np.linalg.norm(tangents / limit_set.extent, axis=1))
        legs.append(np.c_[points, growth, run.points[:, -1], run.times])
    return legs, points


def aperiodic(limit_set: LimitSet) -> tuple[AperiodicSet | None, Array]:
    """Return the chaotic or quasi-periodic attractor that a limit set lies on, or None, and the last points reached.

    The largest Lyapunov exponent is estimated by following many points of the set, each with a tangent vector that is
    renormalised at intervals. Chaos needs sustained growth of the tangents, and quasi-periodic motion needs bounded
    tangents and no early return. Both need a steady range and contracting volumes.

    The last points, of shape (lanes, variables), let the caller check whether the chaos was a transient.
    """
    flow, size = limit_set.flow, limit_set.flow.system.size
    points = limit_set.solution.points[np.linspace(0, len(limit_set.solution.times) - 1, _LANES).astype(int)]
    legs, points = _legs(limit_set, points)
    if not legs:
        return None, points
    record = np.array(legs[_LEGS // _TRANSIENT_PART :])
    early, late = np.array_split(record[:, :, :size] / limit_set.extent, 2)
    growth, spread, time = record[:, :, size:].sum(axis=0).T
    exponents, drift = growth / time, np.abs(np.ptp(early, axis=(0, 1)) - np.ptp(late, axis=(0, 1))).max()
    lately = record[-_LEGS // _LATE_PART :, :, size].sum(axis=0)
    chaotic = growth.mean() > _CHAOTIC_GROWTH and lately.min() > _LATE_GROWTH * growth.mean() and drift < _CHAOTIC_DRIFT
    # Round a torus a tangent may swing widely, and shear stretches it, but only in proportion to the time.
    sooner, later = (each.max(axis=0) for each in np.array_split(record[:, :, size].cumsum(axis=0), 2))
    gaps = limit_set.returns[1][:_OPEN_RETURNS]
    winding = (
        abs((later - sooner).mean()) < _QUASIPERIODIC_GROWTH
        and drift < _QUASIPERIODIC_DRIFT
        and len(gaps) == _OPEN_RETURNS
        and gaps.min() > _OPEN_GAP
    )
    if spread.max() > -_CONTRACTION or not (chaotic or winding):  # without contraction nothing attracts
        return None, points
    early, late = early.reshape(-1, size), late.reshape(-1, size)
    reach = 2 * float(np.quantile(KDTree(early).query(late)[0], _NEIGHBOUR_QUANTILE))
    states = flow.states(np.vstack([record[:, :, :size].reshape(-1, size), limit_set.solution.points]))
    error = max(float(exponents.std(ddof=1) / np.sqrt(_LANES)), float(1 / time.mean()))
    nature = "Chaotic" if chaotic else "Quasi-periodic, or of very long period"
    attractor = Attractor(
        AttractorKind.APERIODIC,
        attracting=True,
        lows=tuple(states.min(axis=0).tolist()),
        highs=tuple(states.max(axis=0).tolist()),
        exponent=float(exponents.mean()),
        exponent_error=error,
        note=f"{nature}, as followed to t = {time.mean():.2g}.",
    )
    return AperiodicSet(limit_set, KDTree(np.vstack([early, late])), reach, attractor), points
