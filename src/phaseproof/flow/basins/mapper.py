"""This module assigns initial states to attractors, and discovers further attractors as it goes.

Starts are integrated in rounds of doubling length. One has settled when it enters a trapping region, escapes, leaves
the domain, or heads for the same place in several rounds running. A few of those that do not settle are examined for a
new cycle, aperiodic attractor or loop of saddles. Those that circle slowly are carried on by their drift.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from phaseproof.equilibria.records import EquilibriumSet
from phaseproof.flow.basins.drift import TINY_ORBIT, drifted, in_a_family
from phaseproof.flow.basins.escapes import BY_SAMPLE, NOTE, ON_ITS_WAY, all_escape, escaped, escaping
from phaseproof.flow.basins.limit_sets import AperiodicSet, LimitSet, aperiodic, limit_set_of, periodic_orbit
from phaseproof.flow.basins.loops import SaddleLoop, saddle_loop
from phaseproof.flow.basins.rest_points import RestPoints, leaks_beside, rest_points
from phaseproof.flow.cycles.planar import planar_cycles
from phaseproof.flow.cycles.refinement import LimitCycle, describe
from phaseproof.flow.integration.flow import COARSE, FAR, FOREVER, Flow, Run
from phaseproof.flow.records import Attractor
from phaseproof.flow.traps import Ellipsoid, SectionTrap, ellipsoid_around, trap_across
from phaseproof.kernel.stepping import Stop
from phaseproof.model.evaluation import Array
from phaseproof.model.rational import invariant_levels
from phaseproof.progress import report_progress
from phaseproof.study.model_class import Analysis
from phaseproof.vocabulary import AttractorKind, EquilibriumKind, Stability

FIRST_STEPS, ROUNDS = 32, 12  # each round has twice the steps of the one before
_ALWAYS_AFFORDED, _NEVER_AFFORDED = 10**7, 10**9  # steps in one round, over all its starts
_FIRST_LOOK = 4  # the round in which unsettled starts are first examined
_LOOKS_PER_ROUND, _LOOKS = 3, 24

_SLOW_ROUND, _FIRST_DRIFT = 5, 1  # in which a proof is sought and drift is followed; and the latter, once it has helped
_LONG_ROUND = 7  # in which a sample of the starts that are still growing is followed to the end
_MOST_DRIFTING = 50_000  # starts
_UNSETTLED = (
    "Not settled within the budget of steps. It may be very slow, or circle without converging, or approach a saddle."
)
_FAMILY = "Each start lies on a closed orbit, or tends to one, in a family of them. None of these attracts."
_EVERYWHERE = "It is proved to attract every start inside the domain, so the slowest were not followed to their end."
_WEAK = 1e-6  # the ratio of an eigenvalue's real to its imaginary part, below which a spiral may look closed
_TRANSIENT = "Starts just beside it end elsewhere, so it may be only a very long transient."
_ROUNDS_FOR_NUDGES = 9

Labels = NDArray[np.int64]
Proved = Callable[[], tuple[float, ...] | None]  # returns an equilibrium that is proved globally stable, if it can
UNRESOLVED, UNBOUNDED, LEFT_DOMAIN = range(3)

_STREAK = 3  # rounds running in which a start must head for one place to settle there
_MOST_CAUTIONS = 3  # that are kept from the search for planar cycles
_BEYOND_WALL = 1e-6  # in units of the scale: a solution this far past an invariant plane has crossed it
_CANDIDATES = 16  # unsettled solutions from which those to examine are taken
_STEPS_AHEAD = 4000  # for which they are first followed further
_STEPS_TO_SECTION = 4000  # allowed for each crossing, in testing whether one is already trapped
_NUDGE = 1e-7  # off a possibly invariant set, in units of the flow's weights
_CONTRACTING = 1e-6  # a cycle attracts within its face if its log multipliers there are below minus this


@dataclass
class _Unsettled:
    """This record holds the starts that have not settled, with one row for each."""

    indices: Labels
    starts: Array
    points: Array
    streaks: Array  # for how many rounds each has been on its way to one place, which is in `places`
    places: Labels
    times: Array

    def keep(self, kept: np.ndarray) -> None:
        self.indices, self.starts, self.points = self.indices[kept], self.starts[kept], self.points[kept]
        self.streaks, self.places, self.times = self.streaks[kept], self.places[kept], self.times[kept]


class AttractorMapper:
    """A mapper labels each initial state with the attractor that its solution reaches.

    A label is an index into `attractors`, which grows as starts reveal more. The first three stand for solutions that
    are unresolved, are unbounded, or leave the domain.
    """

    def __init__(
        self, flow: Flow, equilibrium_set: EquilibriumSet, chaos: bool = True, proved: Proved = lambda: None
    ) -> None:
        """Without `chaos`, only equilibria and cycles are sought. `proved` is asked if some starts are slow."""
        flow.system.model.model_class.require(Analysis.THEOREMS)
        self.flow, self.chaos = replace(flow, tolerance=COARSE, far=np.inf), chaos
        self.attractors = [
            Attractor(AttractorKind.UNRESOLVED, note=_UNSETTLED),
            Attractor(AttractorKind.UNBOUNDED, note=NOTE),
            Attractor(AttractorKind.LEFT_DOMAIN, note="The equations carry it out of the domain."),
        ]
        self.cycles: dict[LimitCycle, int | None] = {}  # with the label of each stable one
        self.cautions: list[str] = []
        self.reached: set[int] = set()  # by any start with no zero in it
        self.ellipsoids: dict[int, Ellipsoid] = {}
        self.traps: dict[int, SectionTrap] = {}
        self.aperiodic_sets: dict[int, AperiodicSet] = {}
        self.loops: dict[int, SaddleLoop] = {}
        self.equilibrium_set, self.proved, self.drifts = equilibrium_set, proved, False
        self.everywhere: int | None = None  # the label of the equilibrium that is proved to attract all inside
        self.family: int | None = None  # that of the closed orbits
        self.far: float | None = None  # the size beyond which growth is an escape, once a sample has been taken
        self.rounds_needed, self._looks, self.walls = 0, 0, invariant_levels(flow.system)
        labels = {self._add(each): each.state for each in rest_points(flow, equilibrium_set)}
        stable = [each.state for each in equilibrium_set.feasible if each.stability == Stability.STABLE]
        for label, state in labels.items():
            if (
                state
                and state in stable
                and self.attractors[label].attracting
                and (
                    ellipsoid := ellipsoid_around(
                        self.flow, state, [each for each in equilibrium_set.landmarks if each != state]
                    )
                )
            ):
                self.ellipsoids[label] = ellipsoid
        self.resting = RestPoints(labels, self.flow.scale)
        self.leaky = [label for label, state in labels.items() if state and leaks_beside(flow, state)]
        if flow.system.size == 2:
            planar = planar_cycles(flow, equilibrium_set)
            self.cautions = list(dict.fromkeys(planar.cautions))[:_MOST_CAUTIONS]
            for found in planar.cycles:
                self._add_cycle(found, planar.traps.get(found))
            self.traps |= {label: planar.traps[state] for label, state in labels.items() if state in planar.traps}

    def _add(self, attractor: Attractor) -> int:
        self.attractors.append(attractor)
        return len(self.attractors) - 1

    def _add_cycle(self, found: LimitCycle, trap: SectionTrap | None = None) -> None:
        cycle = found.cycle
        attracting = cycle.stability == Stability.STABLE
        self.cycles[found] = None
        if attracting or not found.orbit.flow.present.all():  # the second kind matters to starts on its face
            label = self._add(Attractor(AttractorKind.CYCLE, attracting, None, cycle.lows, cycle.highs, cycle.period))
            trap = trap or trap_across(found.orbit, found.logs[0].real)
            self.traps[label] = trap if attracting else replace(trap, exact=True)
            self.cycles[found] = label

    def settle(self, starts: Array, rounds: int = ROUNDS) -> Labels:
        """Return the label of each start, for starts of shape (starts, variables).

        A large ensemble goes on only for as many rounds as earlier starts needed, so give a sample first.
        """
        return self.settle_with_times(starts, rounds)[0]

    def settle_with_times(self, starts: Array, rounds: int = ROUNDS) -> tuple[Labels, Array]:
        """Return each start's label, and for how long it was followed."""
        labels, times = np.full(len(starts), UNRESOLVED), np.zeros(len(starts))
        patterns, groups = np.unique(np.where(self.flow.logs, np.sign(starts), 1), axis=0, return_inverse=True)
        for group, pattern in enumerate(patterns):
            flow, indices = self.flow.through(pattern), np.flatnonzero(groups == group)
            unsettled = _Unsettled(
                indices,
                starts[indices],
                flow.points(starts[indices]),
                np.zeros(len(indices)),
                np.zeros_like(indices),
                np.zeros(len(indices)),
            )
            for number in range(rounds):
                work = len(unsettled.indices) * FIRST_STEPS << number
                if not work or work > (_NEVER_AFFORDED if number <= self.rounds_needed else _ALWAYS_AFFORDED):
                    break
                report_progress(f"{len(starts) - len(unsettled.indices):,} of {len(starts):,} starts settled")
                self._round(replace(flow, stiff=self.flow.stiff), unsettled, number, labels, times)
        labels[np.isin(labels, self.leaky)] = UNRESOLVED  # it may have left the domain by less than the error
        self.reached |= set(labels[(starts != 0).all(axis=1)].tolist())
        return labels, times

    def _round(self, flow: Flow, unsettled: _Unsettled, number: int, labels: Labels, times: Array) -> None:
        """Integrate the unsettled starts for one round, and write the labels and times of those that settle."""

        def settle(label: int | Labels, done: np.ndarray) -> None:
            sound = ~self._crossed_a_wall(unsettled.starts[done], flow.states(unsettled.points[done]))
            labels[unsettled.indices[done]] = np.where(sound, np.broadcast_to(label, done.shape)[done], UNRESOLVED)
            times[unsettled.indices[done]] = unsettled.times[done]
            self.rounds_needed = max(self.rounds_needed, number * bool(done.any()))
            unsettled.keep(~done)

        if number == _SLOW_ROUND:
            self._ask_for_a_proof()
        if self.everywhere is not None:
            lower, upper = flow.system.edges
            settle(self.everywhere, ((lower < unsettled.starts) & (unsettled.starts < upper)).all(axis=1))
        steps = FIRST_STEPS << number
        run = flow.advance(unsettled.points, FOREVER, steps)
        places = self.resting.nearing(flow, unsettled.points, run)
        for label, aperiodic_set in self.aperiodic_sets.items() if number > _FIRST_LOOK else ():
            places[aperiodic_set.holds(flow, run.points)] = label
        for label, loop in self.loops.items():
            places[loop.holds(flow, run.points)] = label
        if number == _LONG_ROUND and self.chaos and self.far is None:
            self._sample_escapes(flow, run.points[escaping(flow, unsettled.starts, unsettled.points, run, ON_ITS_WAY)])
        places[escaping(flow, unsettled.starts, unsettled.points, run, self.far or FAR)] = UNBOUNDED
        ended = self._ended(flow, unsettled, run)
        unsettled.streaks = np.where(places == unsettled.places, unsettled.streaks + 1, 1) * (places != UNRESOLVED)
        unsettled.points, unsettled.places, unsettled.times = run.points, places, unsettled.times + run.times
        settle(np.where(ended < 0, places, ended), (ended >= 0) | (unsettled.streaks >= _STREAK))
        for label, ellipsoid in self.ellipsoids.items():
            settle(label, ellipsoid.holds(flow.states(unsettled.points)))
        for label, trap in self.traps.items() if number > 0 else ():
            settle(label, trap.passed(flow, unsettled.points, 2 * steps))
        slow = np.flatnonzero(unsettled.places == UNRESOLVED)
        due = number == _SLOW_ROUND or (self.drifts and number == _FIRST_DRIFT)
        if (
            due
            and self.chaos
            and flow.present.sum() > 1
            and 0 < len(slow) <= _MOST_DRIFTING
            and not flow.kinematics.jumps
        ):
            found = np.full(len(unsettled.points), UNRESOLVED)
            unsettled.points[slow], found[slow] = self._drift(flow, unsettled.points[slow])
            settle(found, found != UNRESOLVED)
        if number >= _FIRST_LOOK and flow.present.sum() > 1:
            self._look(replace(flow, far=FAR), unsettled.points[unsettled.places == UNRESOLVED])

    def _sample_escapes(self, flow: Flow, points: Array) -> None:
        if len(points):
            self.far = ON_ITS_WAY if all_escape(flow, points) else FAR
            self.attractors[UNBOUNDED] = Attractor(AttractorKind.UNBOUNDED, note=NOTE + BY_SAMPLE * (self.far < FAR))

    def _ask_for_a_proof(self) -> None:
        sure = [label for label, each in enumerate(self.attractors) if each.attracting]
        if len(sure) == 1 and (state := self.attractors[sure[0]].state) and not self.cycles and self.proved() == state:
            self.everywhere, self.attractors[sure[0]] = sure[0], replace(self.attractors[sure[0]], note=_EVERYWHERE)

    def _drift(self, flow: Flow, points: Array) -> tuple[Array, Labels]:
        """Carry slowly circling points on, and return them with the labels of those whose end that decides."""
        found, labels = drifted(flow, points), np.full(len(points), UNRESOLVED)
        states = flow.states(found.points)
        for label, each in enumerate(self.attractors):
            if each.attracting and each.state:
                own = np.array(each.state)
                units = np.where(flow.logs & (own != 0), np.abs(own), np.abs(own) + flow.floors)
                labels[found.shrunk & (np.abs(states - own) < 2 * TINY_ORBIT * units).all(axis=1)] = label
        if found.closed.any() and self._may_have_a_family:
            closed = np.flatnonzero(found.closed)
            if len(closed := closed[in_a_family(flow, found.points[closed])]):
                self.family = self.family or self._add(Attractor(AttractorKind.CYCLE, note=_FAMILY))
                labels[closed] = self.family
        self.drifts |= bool((labels != UNRESOLVED).any() or (found.closed & found.leapt).any())
        return found.points, labels

    @cached_property
    def _may_have_a_family(self) -> bool:
        """Return whether the equilibria allow that an orbit which seems closed is so, and is no very slow spiral."""
        listed = self.equilibrium_set.feasible
        kinds = (EquilibriumKind.CENTER, EquilibriumKind.CONTINUUM, EquilibriumKind.DEGENERATE)
        values = [value for each in listed for value in each.spectrum.eigenvalues]
        weak = any(0 < abs(value.real) < _WEAK * abs(value.imag) for value in values)
        weak |= any(
            each.kind == EquilibriumKind.CENTER and each.attracting is not None and each.stability != Stability.UNSTABLE
            for each in listed
        )
        return not weak and any(each.kind in kinds for each in listed)

    def _ended(self, flow: Flow, unsettled: _Unsettled, run: Run) -> Labels:
        """Return the label of each lane whose run has decided its end or cannot go on, and -1 for the others."""
        far, faded = escaped(flow, unsettled.starts, unsettled.points, run), self.resting.fading_into(flow, run)
        # Steps also collapse where a fast change follows a long wait. The next round's clock starts afresh.
        moved = (np.abs(run.points - unsettled.points) > COARSE * flow.weights(run.points)).any(axis=1)
        stuck = (run.stops == Stop.BOUNDS) | ((run.stops == Stop.COLLAPSE) & ~moved)
        trapped = [each.holds(flow.states(run.points)) for each in self.ellipsoids.values()]
        lower, upper = flow.bounds
        outwards = (((run.points < lower) & (run.velocities < 0)) | ((run.points > upper) & (run.velocities > 0))).any(
            1
        )
        return np.select(
            [far, outwards, *trapped, faded > 0, stuck],
            [UNBOUNDED, LEFT_DOMAIN, *self.ellipsoids, faded, UNRESOLVED],
            -1,
        )

    def doubt_transients(self) -> None:
        """Withdraw `attracting` from an aperiodic set that lies at the very edge of another attractor's basin.

        Just before a boundary crisis, chaos is a transient that may outlast any run. It then touches the other basin.
        """
        for label, aperiodic_set in list(self.aperiodic_sets.items()):
            targets = [
                each.lows for each in self.attractors if each.attracting and each.kind != AttractorKind.APERIODIC
            ]
            ends = set(self.settle(aperiodic_set.nudged(targets), _ROUNDS_FOR_NUDGES).tolist())
            if any(end == UNBOUNDED or self.attractors[end].attracting for end in ends - self.aperiodic_sets.keys()):
                found = self.attractors[label]
                self.attractors[label] = replace(found, attracting=None, note=f"{found.note} {_TRANSIENT}")

    def _crossed_a_wall(self, starts: Array, states: Array) -> np.ndarray:
        """Return which solutions have crossed an invariant plane, such as x = 1 where x' = 0 on it.

        No exact solution does, but one that comes very near can, by rounding.
        """
        crossed = np.zeros(len(starts), dtype=bool)
        for axis, level in self.walls:
            crossed |= (
                np.sign(starts[:, axis] - level) * (states[:, axis] - level) < -_BEYOND_WALL * self.flow.scale[axis]
            )
        return crossed

    def _look(self, flow: Flow, points: Array) -> None:
        """Examine a few solutions that have not settled, unless they turn out to be bound for a known attractor."""
        if not len(points) or self._looks >= _LOOKS:
            return
        spread = np.unique(np.linspace(0, len(points) - 1, _CANDIDATES).astype(int))
        ahead = flow.advance(points[spread], FOREVER, _STEPS_AHEAD)
        candidates = ahead.points[ahead.stops == Stop.BUDGET]
        for _ in range(_LOOKS_PER_ROUND):
            candidates = candidates[~self._known(flow, candidates)]
            if not len(candidates):
                return
            self._looks += 1
            # Nudged, since a solution that lies exactly in an invariant set may stay on a saddle within it.
            nudge = _NUDGE * np.sqrt(1 + np.arange(flow.system.size)) * flow.weights(candidates[0])
            if not self._loops(flow, candidates[0] + nudge):
                self._examine(limit_set_of(flow, candidates[0] + nudge))
            candidates = candidates[1:]

    def _loops(self, flow: Flow, point: Array) -> bool:
        """Return whether a solution approaches a loop of saddles, and add that if it is new."""
        saddles = [each.state for each in self.equilibrium_set.feasible if not each.attracting and not all(each.state)]
        loop = saddle_loop(flow, point, saddles) if self.chaos else None
        if loop and all(loop.saddles != each.saddles for each in self.loops.values()):
            self.loops[self._add(loop.attractor)] = loop
        return bool(loop)

    def _known(self, flow: Flow, points: Array) -> np.ndarray:
        """Return which points are in a known trapping region, about to enter one, or on a known aperiodic set."""
        tests = [each.holds(flow.states(points)) for each in self.ellipsoids.values()]
        tests += [each.holds(flow, points) for each in self.aperiodic_sets.values()]
        tests += [each.holds(flow, points) for each in self.loops.values()]
        tests += [each.passed(flow, points, _STEPS_TO_SECTION) for each in self.traps.values()]
        return np.any([np.zeros(len(points), dtype=bool), *tests], axis=0)

    def _examine(self, limit_set: LimitSet | None) -> None:
        """Add a limit set to the attractors, if it is a new stable cycle or a new aperiodic attractor."""
        if (
            limit_set is None
            or self._known(limit_set.flow, limit_set.solution.points[-1:])[0]
            or self._closes(limit_set)
        ):
            return
        if self.chaos and limit_set.flow.present.sum() > 2:
            aperiodic_set, ends = aperiodic(limit_set)
            if aperiodic_set and not self._known(limit_set.flow, ends).any():
                self.flow = replace(self.flow, stiff=limit_set.flow.stiff)
                self.aperiodic_sets[self._add(aperiodic_set.attractor)] = aperiodic_set

    def _closes(self, limit_set: LimitSet) -> bool:
        """Return whether a limit set refines to a cycle that is stable within its face, and add it if it is new."""
        with suppress(np.linalg.LinAlgError):
            orbit = periodic_orbit(limit_set)
            found = orbit and describe(orbit)
            if found and found.logs[: limit_set.flow.present.sum() - 1].real.max() < -_CONTRACTING:
                if not any(found.is_same(known) for known in self.cycles):
                    self._add_cycle(found)
                return True
        return False
