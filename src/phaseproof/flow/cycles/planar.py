"""This module finds the cycles of a planar flow as fixed points of return maps.

By index theory, each cycle encloses a point of rest that is no saddle, and so crosses every ray from that point.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np

from phaseproof.equilibria.records import EquilibriumSet
from phaseproof.flow.cycles.refinement import LimitCycle, closing_after, describe
from phaseproof.flow.cycles.return_maps import NEAREST, Ray, ReturnMap, scan
from phaseproof.flow.integration.flow import Flow, Solution
from phaseproof.flow.traps import SectionTrap
from phaseproof.model.evaluation import Array
from phaseproof.vocabulary import EquilibriumKind, Stability
from phaseproof.wording import point

_SCAN_TOLERANCE = 1e-10  # the error allowed per step of a return map
_SCAN_FAR = 1e6  # in units of the scale: where a ray and its solutions are cut off
_SHORTEST_RAY = 10  # that is scanned, in units of `NEAREST`
_PERIOD_MISMATCH = 0.5  # the most that a refined period may differ from the return time, relatively
_CLEAR_OF_CENTRE = 1e-2  # beyond this distance, a fixed point that cannot be refined earns a caution
_FIXED_POINT = 1e-6  # the shift, relative to the distance, below which a start counts as one
_TRAP_SHARES = (1, 0.7, 0.4, 0.1, 0)  # of the starts that move towards the target, tried in turn for a trap
_PARTS_PER_STEP = 4  # into which a solution's steps are cut for its winding numbers

State = tuple[float, ...]


@dataclass
class PlanarCycles:
    """This record collects the cycles of a planar flow, their trapping regions, and cautions about the search."""

    cycles: list[LimitCycle] = field(default_factory=list)
    traps: dict[LimitCycle | State, SectionTrap] = field(default_factory=dict)  # for stable cycles and foci
    cautions: list[str] = field(default_factory=list)

    def offer(self, target: LimitCycle | State, trap: SectionTrap | None) -> None:
        """Keep a trapping region if it is the widest so far for its target."""
        if trap and (target not in self.traps or trap.radius > self.traps[target].radius):
            self.traps[target] = trap


def centres(flow: Flow, equilibrium_set: EquilibriumSet) -> list[State]:
    """Return the interior points of rest that a cycle could enclose: singular points, and equilibria but saddles.

    Where there is none, there is no cycle.
    """
    states = [each.state for each in equilibrium_set.feasible if each.kind != EquilibriumKind.SADDLE]
    ends = [side.floats for side in flow.system.domain]
    return [
        state
        for state in states + [each.state for each in equilibrium_set.singularities]
        if flow.through(state).present.all() and all(x not in pair for x, pair in zip(state, ends, strict=True))
    ]


def planar_cycles(flow: Flow, equilibrium_set: EquilibriumSet, traps: bool = True) -> PlanarCycles:
    """Return the cycles of a planar flow by ascending amplitude, with trapping regions if `traps` is set.

    The return map is sampled along four rays from each point that a cycle could enclose, in both directions of time.
    Each fixed point is refined by multiple shooting. A cycle crosses all four, so without traps two are taken.
    """
    found = PlanarCycles()
    rests = np.array(
        [each.state for each in equilibrium_set.feasible] + [each.state for each in equilibrium_set.singularities]
    )
    stable = [each.state for each in equilibrium_set.feasible if each.attracting]
    for state in centres(flow, equilibrium_set):
        own = replace(flow.through(state), tolerance=_SCAN_TOLERANCE, far=_SCAN_FAR)
        for axis, side, time in product((0, 1), (1, -1) if traps else (1,), (1, -1)):
            ray = Ray(own, own.points(state), axis, side, time)
            if ray.reach < _SHORTEST_RAY * NEAREST:
                continue
            scanned = scan(ray)
            if scanned.neutral:
                found.cautions.append(
                    f"Solutions around {point(state, 6)} return to within the integrator's error. They may be a whole "
                    "family of closed orbits, or spiral too slowly to tell."
                )
                break
            for index in scanned.touches() if not found.cautions else ():
                place = point(own.states(ray.points(scanned.distances[[index]]))[0], 4)
                found.cautions.append(f"A double cycle seems to pass through {place}. It is not listed.")
            for inner, outer, cycle in _cycles(scanned, found):
                if traps and time > 0 and cycle.cycle.stability == Stability.STABLE:
                    found.offer(cycle, _trap(scanned, inner, outer, cycle.orbit.solution, rests))
            first = next(iter(np.flatnonzero(scanned.signs != 0).tolist()), None)
            if traps and time > 0 and state in stable and first is not None and scanned.signs[first] < 0:
                found.offer(state, _trap(scanned, None, first, ray.turn(scanned.distances[0], scanned.times[0]), rests))
    found.cycles.sort(key=lambda each: each.orbit.amplitude)
    return found


def _cycles(scanned: ReturnMap, found: PlanarCycles) -> Iterator[tuple[int, int, LimitCycle]]:
    """Yield each bracket of the return map that holds a cycle, with that cycle, and add new ones to `found`.

    A change of sign may also be a jump, across a saddle's separatrix.
    """
    ray = scanned.ray
    for inner, outer in scanned.brackets():
        best = inner + int(np.argmin(np.abs(scanned.shifts[inner : outer + 1])))
        (start,) = ray.points(scanned.distances[[best]])
        orbit = closing_after(ray.flow, start, scanned.times[best])
        if orbit is None or abs(orbit.period / abs(scanned.times[best]) - 1) > _PERIOD_MISMATCH:
            if (
                scanned.distances[best] > _CLEAR_OF_CENTRE
                and abs(scanned.shifts[best]) < _FIXED_POINT * scanned.distances[best]
            ):
                place = point(ray.flow.states(start), 4)
                found.cautions.append(f"A cycle seems to pass through {place}, but it could not be refined.")
            continue
        cycle = describe(orbit)
        known = next((each for each in found.cycles if each.is_same(cycle)), None)
        found.cycles += [] if known else [cycle]
        yield inner, outer, known or cycle


def _trap(scanned: ReturnMap, inner: int | None, outer: int, target: Solution, rests: Array) -> SectionTrap | None:
    """Return the stretch of the ray whose starts move towards a cycle, or towards the focus if `inner` is None.

    No point of rest lies between their turns and the target, so by the Poincaré-Bendixson theorem they can end nowhere
    else. The result is None if there is no such stretch.
    """
    ray, enclosed = scanned.ray, _enclosed(scanned.ray.flow, target, rests)

    def farthest(run: Sequence[int], sign: int) -> float | None:
        steady = np.append(scanned.signs[run] * sign > 0, False)
        for share in _TRAP_SHARES:
            index = run[int(share * (np.argmin(steady) - 1))]
            if _enclosed(ray.flow, ray.turn(scanned.distances[index], scanned.times[index]), rests) == enclosed:
                return float(scanned.distances[index])
        return None

    low = 0.0 if inner is None else farthest(list(range(inner, -1, -1)), 1)
    high = farthest(list(range(outer, len(scanned.signs))), -1)
    if low is None or high is None:
        return None
    section = ray.section(ray.sense(scanned.distances[[outer]])[0])
    middle = ray.points(np.array([(low + high) / 2]))[0]
    units = np.where(np.arange(2) == ray.axis, ray.unit, np.inf)  # off the ray, a crossing has only rounding error
    return SectionTrap(ray.flow, section, middle, units, (high - low) / 2, 2)


def _enclosed(flow: Flow, solution: Solution, rests: Array) -> list[bool]:
    """Return whether a solution, closed by a straight line, has a non-zero winding number about each point."""
    path = flow.states(flow.between(solution, _PARTS_PER_STEP).points) / flow.scale
    offsets = (path[:, None] - rests / flow.scale) @ np.array([1, 1j])
    with np.errstate(all="ignore"):
        turns = np.angle(np.roll(offsets, -1, axis=0) / offsets).sum(axis=0) / (2 * np.pi)
    inside = (np.where(flow.logs, np.sign(rests), 1) == flow.signs).all(axis=1)
    return ((np.abs(turns) > 0.5) & inside).tolist()
