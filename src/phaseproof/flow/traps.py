"""This module builds trapping regions, from which a solution can only go to one attractor.

An equilibrium gets an ellipsoid, and a cycle gets a ball on a Poincaré section. Both are tested at sampled points, not
proved. A start has settled once its solution is in one.
"""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.linalg import solve_continuous_lyapunov

from phaseproof.flow.cycles.shooting import Orbit
from phaseproof.flow.integration.flow import COARSE, FOREVER, Flow, PoincareSection
from phaseproof.kernel.stepping import Stop
from phaseproof.matrices import entries, jacobian
from phaseproof.model.evaluation import Array, on_arrays
from phaseproof.model.system import System

ABSENT = 1e-10  # in units of the scale: a population this low is as good as on the face without it
_RADII, _PER_SHELL = np.geomspace(1e-9, 1, 110), 120  # of the shells that are sampled round an equilibrium

_SAFETY = 0.8  # the share of the largest radius that passed which an ellipsoid keeps
_FARTHEST = 1e100  # offsets are clipped to this, so that their squares do not overflow
_RIM_POINTS = 30  # random directions in which a ball on a section is tested, besides the axes
_LEAST_PROJECTION = 0.1  # of a unit direction onto the section, for it to be used
_E_FOLDS = 4  # of the linearised contraction, for which points on the rim are followed
_LEAST_TURNS = 4  # for which they are followed
_MOST_TURNS = 300  # for which they are followed, however weak the contraction
_FIRST_RADIUS = 1e-5  # in the orbit's units: so near, the linearisation decides
_LAST_RADIUS = 0.03  # a ball stops growing beyond this share of the orbit's amplitude
_WIDENING = 3  # the factor between one radius and the next
_PARTS_PER_STEP = 4  # into which an orbit's steps are cut when its crossings of a section are counted


@cache
def jacobian_of(system: System) -> Callable[[Array], Array]:
    """Return a function from points of shape (lanes, symbols) to Jacobians of shape (lanes, variables, variables)."""
    pieces = (entries(jacobian(piece.rates, system.states)) for piece in system.pieces)
    evaluate = on_arrays(system.symbols, [system.joined(each) for each in zip(*pieces, strict=True)])
    return lambda points: evaluate(points.T).T.reshape(-1, system.size, system.size)


def _directions(count: int, size: int) -> Array:
    scattered = np.vstack([np.eye(size), -np.eye(size), np.random.default_rng(0).normal(size=(count, size))])
    return scattered / np.linalg.norm(scattered, axis=1, keepdims=True)


@dataclass(frozen=True)
class Ellipsoid:
    """An ellipsoid holds the states x with |(x - centre)·shape| < 1."""

    centre: Array
    shape: Array

    def holds(self, states: Array) -> np.ndarray:
        return np.linalg.norm(np.clip(states - self.centre, -_FARTHEST, _FARTHEST) @ self.shape, axis=1) < 1


def ellipsoid_around(flow: Flow, state: tuple[float, ...], others: Sequence[tuple[float, ...]]) -> Ellipsoid | None:
    """Return a trapping ellipsoid round a stable equilibrium, or None if none is found.

    It is a level set of the linearisation's quadratic Lyapunov function, within which the flow contracts at sampled
    points. This is Krasovskii's condition. That the function merely decreases would be no safe test by sampling: beside
    a slow direction, it fails only within a sliver. The ellipsoid keeps well clear of `others`, the other points of
    rest.
    """
    system, centre = flow.system, np.array(state)
    units, (lower, upper) = (
        np.where(centre != 0, np.abs(centre), flow.scale),
        system.edges,
    )

    def scaled(states: Array) -> Array:
        return jacobian_of(system)(_with_values(flow, states)) * units / units[:, None]

    try:
        with warnings.catch_warnings(action="ignore"):  # of a nearly singular equation; the form is tested anyway
            form = solve_continuous_lyapunov(scaled(centre[None])[0].T, -np.eye(len(centre)))
        form = (form + form.T) / 2 / np.abs(form).max()
        root = np.linalg.cholesky(form)
    except (np.linalg.LinAlgError, ValueError):
        return None
    sphere = _directions(len(_RADII) * _PER_SHELL, len(centre))[-len(_RADII) * _PER_SHELL :].reshape(
        len(_RADII), -1, len(centre)
    )
    axes = np.broadcast_to(_directions(0, len(centre)), (len(_RADII), 2 * len(centre), len(centre)))
    shells = centre + _RADII[:, None, None] * (np.hstack([axes, sphere]) @ np.linalg.inv(root)) * units
    states = np.clip(
        shells, np.where(centre == lower, lower, -np.inf), np.where(centre == upper, upper, np.inf)
    ).reshape(-1, len(centre))
    with np.errstate(all="ignore"):
        rates = form @ scaled(states)
    sound = ((lower <= states) & (states <= upper)).all(axis=1) & np.isfinite(rates).all(axis=(1, 2))
    sound[sound] = np.linalg.eigvalsh(rates[sound] + rates[sound].transpose(0, 2, 1)).max(axis=1) < 0
    switches = on_arrays(system.symbols, [system.switches[switch] for *_, switch in flow.kinematics.jumps])
    sides = np.sign(switches(_with_values(flow, states).T))
    sound &= (sides == sides[:, :1]).all(axis=0)
    # Every shell within the ellipsoid must pass: the flow may contract at the centre and far out, but not between.
    passed = int(np.argmin([*sound.reshape(len(_RADII), -1).all(axis=1), False]))
    radius = min(
        [_RADII[passed - 1], *(np.linalg.norm((np.subtract(each, centre) / units) @ root) / 2 for each in others)]
    )
    return Ellipsoid(centre, root / units[:, None] / (_SAFETY * radius)) if passed else None


def _with_values(flow: Flow, states: Array) -> Array:
    return np.hstack([states, np.tile(flow.values, (len(states), 1))])


def near_face(face: Flow, flow: Flow, points: Array) -> np.ndarray:
    """Return which points of `flow` lie in the orthant of `face`, and all but lack the species that it lacks."""
    low = np.abs(flow.states(points)) < ABSENT * flow.scale
    return np.asarray(np.where(face.present, face.signs == flow.signs, low).all(axis=1))


@dataclass(frozen=True, eq=False)
class SectionTrap:
    """A ball on a Poincaré section traps the solutions that pass through it.

    A solution near the attractor crosses the section's plane at most `crossings` times a turn.
    """

    face: Flow
    section: PoincareSection
    centre: Array
    units: Array
    radius: float
    crossings: int
    exact: bool = False  # whether only solutions on the face itself count, since it repels the others

    def passed(self, flow: Flow, points: Array, attempts: int) -> np.ndarray:
        """Return whether each point's solution passes through the ball in its next turn."""
        through, active = np.zeros(len(points), dtype=bool), np.flatnonzero(near_face(self.face, flow, points))
        active = active[:0] if self.exact and (flow.signs != self.face.signs).any() else active
        points = points[active]
        for _ in range(self.crossings):
            run = flow.advance(points, FOREVER, attempts, section=self.section)
            crossed, places, _ = flow.crossings(run, self.section)
            distances = np.linalg.norm(((places - self.centre) / self.units)[:, self.face.present], axis=1)
            through[active[crossed]] = (distances < self.radius) & near_face(self.face, flow, places)
            going = (run.stops == Stop.SECTION) & ~through[active]
            points, active = run.points[going], active[going]
        return through


def trap_across(orbit: Orbit, contraction: float) -> SectionTrap:
    """Return a trapping ball on a section normal to a stable periodic orbit.

    `contraction` is the logarithm of the largest non-trivial Floquet multiplier's modulus. The ball is widened for as
    long as sampled points on the wider rim come into the present ball after some turns.
    """
    flow, centre, units = replace(orbit.flow, tolerance=COARSE), orbit.nodes[0], orbit.units[0]
    along = flow.velocities(centre[None])[0] * flow.present / units
    along /= np.linalg.norm(along)
    section = PoincareSection(along / units, float(centre @ (along / units)))
    heights = section.height(flow.between(orbit.solution, _PARTS_PER_STEP).points)
    crossings = 1 + max(1, int(((heights[:-1] < 0) & (heights[1:] >= 0)).sum()))
    rim = _directions(_RIM_POINTS, len(centre)) * flow.present
    rim -= np.outer(rim @ along, along)
    rim = rim[np.linalg.norm(rim, axis=1) > _LEAST_PROJECTION]
    rim *= units / np.linalg.norm(rim, axis=1, keepdims=True)
    steps, turns = 2 * len(orbit.solution.times), int(np.clip(_E_FOLDS / abs(contraction), _LEAST_TURNS, _MOST_TURNS))
    trap = SectionTrap(flow, section, centre, units, _FIRST_RADIUS, crossings)
    while trap.radius < _LAST_RADIUS * min(orbit.amplitude, 1):
        later = flow.advance(centre + _WIDENING * trap.radius * rim, (turns - 0.5) * orbit.period, turns * steps).points
        if not trap.passed(flow, later, steps).all():
            break
        trap = replace(trap, radius=_WIDENING * trap.radius)
    return trap
