"""This module is the one interface for integrating a system. The method depends on what is asked for.

`Flow.trajectory` gives one solution densely, by SciPy's stiff solvers. `Flow.advance` moves many points at once, in the
compiled kernel, which turns to an implicit method wherever it meets stiffness. The two share no stepping code, so each
is the other's second opinion.

Points are in the coordinates of `Chart`, with shape (lanes, variables). A `Flow` lives in one orthant, so that the
signs of its logarithmic variables are fixed. A sign of 0 marks a species that is absent: its coordinate then only adds
up its growth rate per capita.
"""

from concurrent.futures import ThreadPoolExecutor
from copy import copy
from ctypes import c_void_p, cast
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from phaseproof.flow.integration.equations import Kinematics, kinematics_of
from phaseproof.flow.integration.trajectories import Trajectory, integrate
from phaseproof.kernel.events import event_locator
from phaseproof.kernel.implicit import implicit_stepper
from phaseproof.kernel.lanes import WIDTH, unpacked
from phaseproof.kernel.stepper import Stepper
from phaseproof.kernel.stepping import Stop
from phaseproof.model.evaluation import Array
from phaseproof.model.system import System

FINE, COARSE = 1e-12, 1e-8  # the error allowed per step: for cycles, and for where starts end
FAR = 1e9  # in units of the scale: a solution that gets there may be unbounded
FOREVER = 1e200
_TINY = 1e-130  # in units of the scale: the floor of a plain variable that needs relative accuracy
_BLOCKS_PER_TASK = 64

_FLOOR = 0.01  # in units of the scale: below this, any other plain variable's error is absolute
_LARGEST_LOG = 700  # the exponential of this is still a double
_DOMAIN_SLACK = 1e4  # how far a lane may stray outside the domain, in tolerances times the scale
_ATTEMPTS_WITHIN_STEP = 200  # for integrating again over part of one step
_LOCATING_SLACK = 10  # in tolerances: the least share of its change to which a test's zero is located
_PATIENCE = 150  # steps at the edge of stability, after which the explicit method hands a lane over
_LOCATING_PATIENCE = 3  # the same, over part of one step
_HORIZON = 1e10  # in those steps: how far the implicit method goes when no end is set, as rounding would then tell


@cache
def _stepper(system: System, linearised: bool) -> tuple[Stepper, Array]:
    stepper = Stepper(kinematics_of(system).equations(linearised))
    return stepper, np.array([*stepper.constants, 0.0])


@dataclass(frozen=True)
class PoincareSection:
    """A section is the plane normal·z = level, crossed towards the normal. Both may have a row for each lane."""

    normal: Array
    level: Array | float

    def height(self, points: Array) -> Array:
        return (points * self.normal).sum(axis=-1) - self.level


@dataclass(frozen=True)
class Solution:
    """A solution holds times and points of shape (times, variables), usually at the integrator's own steps."""

    times: Array
    points: Array


@dataclass(frozen=True)
class Run:
    """A run records where each lane ended, and why. Each array has one row for each lane."""

    points: Array
    velocities: Array
    times: Array
    stops: Array  # each a `Stop`
    attempts: Array
    before: Array  # the last point but one
    last_steps: Array
    solutions: list[Solution]
    stiff: bool = False  # whether a lane was handed to the implicit method


@dataclass(frozen=True, eq=False)
class Flow:
    """A flow integrates a system within one orthant, or one of its faces, at fixed parameter values.

    For `advance` alone, each lane may have its own: `scale` then has a row for each lane, and each value is an array.
    """

    system: System
    scale: Array  # each variable's typical size
    signs: Array
    values: tuple[Any, ...] = ()  # of the free parameters
    tolerance: float = FINE
    far: float = FAR
    threads: int = 1
    stiff: bool | None = None  # if True, the implicit method takes over at once; if False, never

    @cached_property
    def kinematics(self) -> Kinematics:
        return kinematics_of(self.system)

    @cached_property
    def logs(self) -> np.ndarray:
        return np.array(self.kinematics.logs)

    @property
    def present(self) -> np.ndarray:
        return self.signs != 0

    def through(self, state: ArrayLike) -> "Flow":
        """Return the flow in the orthant, or on the face, that holds a state."""
        return replace(self, signs=np.where(self.logs, np.sign(state), 1.0))

    def at(self, *values: float) -> "Flow":
        """Return the flow at other values of its free parameters."""
        moved = copy(self)  # with what is cached, none of which depends on the values
        object.__setattr__(moved, "values", tuple(map(float, values)))
        return moved

    def points(self, states: ArrayLike) -> Array:
        """Return the coordinates of states: log|x| for a logarithmic variable, or 0 if it is absent, and else x."""
        with np.errstate(divide="ignore"):
            return np.where(self.logs, np.where(self.present, np.log(np.abs(states)), 0), states)

    def states(self, points: Array) -> Array:
        return np.where(self.logs, self.signs * np.exp(np.minimum(points, _LARGEST_LOG)), points)

    @cached_property
    def floors(self) -> Array:
        return self.scale * np.where(self.kinematics.delicate, _TINY, _FLOOR)

    def weights(self, points: Array) -> Array:
        """Return the size of a large change in each coordinate, against which errors and distances are measured."""
        return np.where(self.logs, 1.0, np.abs(points) + self.floors)

    @cached_property
    def bounds(self) -> Array:
        """Return the coordinates at which a lane stops, with shape (2, variables).

        They lie a little outside the domain, or far beyond the scale.
        """
        lower, upper = self.system.edges
        slack = _DOMAIN_SLACK * self.tolerance * self.scale
        ends = np.clip([lower - slack, upper + slack], -self.far * self.scale, self.far * self.scale)
        with np.errstate(divide="ignore", invalid="ignore"):
            logs = np.log(np.maximum(np.sort(ends * self.signs, axis=0), 0))
        unlimited = np.reshape([-np.inf, np.inf], (2, *[1] * self.scale.ndim))
        return np.where(self.logs, np.where(self.present, logs, unlimited), ends)

    def trajectory(self, start: ArrayLike, duration: float, steps: int | None = None) -> Trajectory:
        """Return the solution from a state, with its switches located and its ending named."""
        return integrate(self.system, np.asarray(start).tolist(), duration, self.scale.tolist(), steps)

    def advance(
        self,
        points: Array,
        duration: ArrayLike,
        attempts: int,
        *,
        section: PoincareSection | None = None,
        shifts: Array | None = None,
        solutions: bool = False,
        within_a_step: bool = False,
    ) -> Run:
        """Integrate each point for its duration, which may be negative, by the Dormand-Prince method of order 8.

        A lane stops early once it has crossed the section, left the bounds or tried `attempts` steps, or if its step
        size collapses. Points of shape (lanes, 2·variables + 1) also carry a tangent vector and the integral of the
        divergence, and `shifts` then has the tangent's components in the parameters. With `solutions`, every step is
        recorded. A lane that proves stiff goes on by the linearly implicit method, with as many attempts again. It does
        so sooner if the duration is `within_a_step` of an earlier run.
        """
        size = self.system.size
        patience = -1 if self.stiff else _LOCATING_PATIENCE if within_a_step else _PATIENCE
        stepper, lanes = self._lanes(points, duration)
        rows = stepper.layout.rows
        if shifts is not None:
            lanes[:, rows["inputs"].stop - shifts.shape[1] : rows["inputs"].stop] = shifts
        if section:
            lanes[:, rows["normal"]], lanes[:, rows["level"].start] = section.normal, section.level
        lanes, records = self._stepped(stepper, stepper.function, lanes, attempts, patience, solutions)
        stop, stiff = rows["stop"].start, np.flatnonzero(lanes[:, rows["stop"].start] == Stop.STIFF)
        if len(stiff):
            own = lanes[stiff]
            ends, times, steps = (own[:, rows[name].start].copy() for name in ("duration", "time", "step"))
            endless, own[:, rows["step"]] = np.abs(ends) >= FOREVER, self._first_step
            own[endless, rows["duration"].start] = (times + _HORIZON * steps)[endless]
            own, further = self._stepped(stepper, implicit_stepper(stepper.layout), own, attempts, 0, solutions)
            own[endless & (own[:, stop] == Stop.TIME), stop] = Stop.BUDGET
            lanes[stiff] = own
            for lane, record in zip(stiff, further, strict=False):
                records[lane] = np.vstack([records[lane], record])
        paths = [_solution(start[:size], record) for start, record in zip(points, records, strict=False)]
        return _run(stepper, lanes, paths, len(stiff) > 0)

    @cached_property
    def _first_step(self) -> float:
        """Return how far the first step should move the state, in units of the error allowed."""
        return float(2 * self.tolerance ** (1 / 8 - 1))

    @cached_property
    def _templates(self) -> dict[Stepper, Array]:
        return {}

    def _lanes(self, points: Array, duration: ArrayLike) -> tuple[Stepper, Array]:
        """Return the stepper for such points, and its table with a row for each lane."""
        stepper = _stepper(self.system, points.shape[1] > self.system.size)[0]
        rows = stepper.layout.rows
        if stepper not in self._templates:
            template = self._templates[stepper] = np.zeros((*self.scale.shape[:-1], stepper.layout.height))
            for place, value in enumerate([self.tolerance, *self.signs, *self.floors.T], rows["inputs"].start):
                template[..., place] = value
            template[..., rows["lower"]], template[..., rows["upper"]] = self.bounds
            template[..., rows["step"]] = self._first_step
        lanes = np.empty((len(points), stepper.layout.height))
        lanes[:] = self._templates[stepper]
        lanes[:, rows["point"]], lanes[:, rows["duration"].start] = points, duration
        for place, value in enumerate(self.values, rows["inputs"].start + 1 + 2 * self.system.size):
            lanes[:, place] = value
        return stepper, lanes

    def _limits(self, stepper: Stepper, blocks: int, attempts: int, patience: float, recording: bool) -> list[float]:
        never = self.stiff is False or self.kinematics.jumps  # across a jump, differences give no Jacobian
        return [blocks, attempts, recording, np.inf if never else patience, *stepper.addresses]

    def _stepped(
        self, stepper: Stepper, function: Any, lanes: Array, attempts: int, patience: float, recording: bool
    ) -> tuple[Array, list[Array]]:
        """Return the lanes after a compiled integrator has run, and the time and state after each one's attempts."""
        packed, constants = _packed(lanes), _stepper(self.system, stepper.layout.coordinates > self.system.size)[1]
        record = np.empty((len(packed), attempts * recording, 1 + self.system.size, WIDTH))

        def work(first: int, length: int = _BLOCKS_PER_TASK) -> None:
            limits = np.array(
                self._limits(stepper, min(length, len(packed) - first), attempts, patience, recording), float
            )
            function(packed[first:].ctypes.data, constants.ctypes.data, limits.ctypes.data, record[first:].ctypes.data)

        if self.threads > 1 and len(packed) > _BLOCKS_PER_TASK:
            with ThreadPoolExecutor(self.threads) as pool:
                list(pool.map(work, range(0, len(packed), _BLOCKS_PER_TASK)))
        else:
            work(0, len(packed))
        done, place = unpacked(packed, len(lanes)), stepper.layout.rows["attempts"].start
        tries = (done[:, place] - lanes[:, place]).astype(int).tolist() if recording else []
        return done, [record[lane // WIDTH, :count, :, lane % WIDTH] for lane, count in enumerate(tries)]

    def velocities(self, points: Array) -> Array:
        return self.advance(points, 0.0, 0).velocities

    def locate(
        self, points: Array, spans: Array, section: PoincareSection, share: float = 0, of_velocity: bool = False
    ) -> Run:
        """Return the run from each point to a section, which it crosses within that point's time span.

        With `of_velocity` it is the velocity that crosses, as at a variable's extreme. The search stops once the height
        is within `share` of its change over the span, or within the integrator's error.
        """
        (stepper, lanes), size = self._lanes(points, spans), self.system.size
        tests, constants = np.zeros((len(points), 2 * size + 1)), _stepper(self.system, False)[1]
        tests[:, size * of_velocity : size * (1 + of_velocity)], tests[:, -1] = section.normal, section.level

        def located(integrator: Any, chosen: Any) -> Array:
            packed, own = _packed(lanes[chosen]), _packed(tests[chosen])
            limits = self._limits(stepper, len(packed), _ATTEMPTS_WITHIN_STEP, _LOCATING_PATIENCE, False)
            further = [cast(integrator, c_void_p).value, max(share, _LOCATING_SLACK * self.tolerance)]
            arrays = packed, constants, np.array(limits + further, float), own
            event_locator(stepper.layout)(*(each.ctypes.data for each in arrays))
            return unpacked(packed, len(lanes[chosen]))

        found = located(stepper.function, slice(None))
        if (stiff := found[:, stepper.layout.rows["stop"].start] == Stop.STIFF).any():
            found[stiff] = located(implicit_stepper(stepper.layout), stiff)
        return _run(stepper, found, [], bool(stiff.any()))

    def crossings(self, run: Run, section: PoincareSection) -> tuple[np.ndarray, Array, Array]:
        """Return which lanes of a run stopped at the section, and the points and times at which those crossed it."""
        crossed = run.stops == Stop.SECTION
        normal = np.broadcast_to(section.normal, run.before.shape)[crossed]
        own = PoincareSection(normal, np.broadcast_to(section.level, len(crossed))[crossed])
        exact = self.locate(run.before[crossed], run.last_steps[crossed], own)
        return crossed, exact.points, (run.times - run.last_steps)[crossed] + exact.times

    def between(self, solution: Solution, parts: int) -> Solution:
        """Return the same solution with each step cut into equal parts, by integrating to the times between."""
        offsets = np.diff(solution.times)[:, None] * np.arange(parts) / parts
        inner = self.advance(
            np.repeat(solution.points[:-1], parts, axis=0), offsets.ravel(), _ATTEMPTS_WITHIN_STEP, within_a_step=True
        ).points
        times = (solution.times[:-1, None] + offsets).ravel()
        return Solution(np.append(times, solution.times[-1]), np.vstack([inner, solution.points[-1:]]))


def _packed(lanes: Array) -> Array:
    """Return rows of shape (lanes, height) in the kernel's blocks, of shape (blocks, height, WIDTH)."""
    table = np.zeros((len(lanes) + -len(lanes) % WIDTH, lanes.shape[1]))
    table[: len(lanes)] = lanes
    return np.ascontiguousarray(table.reshape(-1, WIDTH, lanes.shape[1]).transpose(0, 2, 1))


def _run(stepper: Stepper, lanes: Array, paths: list[Solution], stiff: bool) -> Run:
    rows = stepper.layout.rows
    times, stops, tries, last = (lanes[:, rows[name].start] for name in ("time", "stop", "attempts", "last_step"))
    return Run(
        lanes[:, rows["point"]],
        lanes[:, rows["velocity"]],
        times,
        stops,
        tries,
        lanes[:, rows["before"]],
        last,
        paths,
        stiff,
    )


def _solution(start: Array, record: Array) -> Solution:
    times, points = np.append(0.0, record[:, 0]), np.vstack([start, record[:, 1:]])
    moved = np.append(True, times[1:] != times[:-1])
    return Solution(times[moved], points[moved])


def flow_of(system: System, scale: ArrayLike, values: tuple[float, ...] = (), threads: int = 1) -> Flow:
    """Return a system's flow in the positive orthant. `scale` is each variable's typical size."""
    return Flow(system, np.asarray(scale, dtype=float), np.ones(system.size), values, threads=threads)
