"""This module finds a map's attractors, their basins, and its unstable orbits of short period.

Starts are iterated in rounds. One has settled when it comes very near a point of a stable orbit, or is among the
sampled points of an aperiodic attractor at two checks in a row. A few that have not are followed for far longer, and
may show a new orbit, a closed invariant curve, or chaos.
"""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from phaseproof.classes.discrete.iteration import OUTCOMES, iterated
from phaseproof.classes.discrete.periodic import LONGEST, SAME, is_same, period_of, periodic_of
from phaseproof.classes.simulating.listing import first_attractors, listed, nudged, only_on_a_face, starts_of
from phaseproof.flow.asymptotics import Asymptotics, Survey
from phaseproof.flow.basins.mapper import LEFT_DOMAIN, UNBOUNDED, UNRESOLVED, Labels
from phaseproof.flow.framing import evenly_scattered
from phaseproof.flow.integration.flow import FAR
from phaseproof.flow.records import Attractor, Cycle
from phaseproof.kernel.lanes import WIDTH
from phaseproof.model.evaluation import Array
from phaseproof.progress import report_progress
from phaseproof.vocabulary import AttractorKind, Outcome, Stability

_FIRST_STEPS, _ROUNDS, _WORK = (
    64,
    15,
    6e8,
)  # each round has twice the steps of the one before, within this for all starts
_FIRST_LOOK, _MOST_LOOKS, _MOST_FAILURES = 3, 30, 5
_TRANSIENT, _SAMPLES = 200_000, 20_000  # steps of a closer look, and the states that it keeps
_LONGEST_SEEN, _REPEATS = 2048, 1e-9  # a period that is recognised, and how closely it must repeat
_SLOWLY_REPEATS = 1e-4  # the same for a guess that Newton's method then refines
_NEIGHBOURS, _ON_THE_SET = (
    1e-4,
    0.01,
)  # relative to the set's extent: where its neighbours start, and how near they must stay
_STEADY = 1e-3  # the relative change in the extent of a closed curve between the halves of the samples
_CONSERVATIVE = 20  # volumes that change by a smaller logarithm over all the samples are preserved
_LEAST_EXPONENT = 1e-4  # the error of a Lyapunov exponent is taken to be no smaller than a fifth of this
_SHORT_PERIODS, _GUESSES, _MOST_UNSTABLE = range(2, 7), 200, 8
_DRAWN = 4000
_ENDINGS = np.array(
    [
        {Outcome.COMPLETE: -1, Outcome.BLOW_UP: UNBOUNDED, Outcome.LEFT_DOMAIN: LEFT_DOMAIN}.get(each, UNRESOLVED)
        for each in OUTCOMES
    ]
)
_LANDED = "In floating point it comes to an orbit that does not attract, which rounding may have caused."
_NOTE = (
    "Attractors were sought from where starts end, and unstable orbits up to period 6 by Newton's method. They are not "
    "proved complete."
)


def map_asymptotics(survey: Survey) -> Asymptotics:
    search, starts = _Search(survey), starts_of(survey)
    search.settle(starts[:: len(starts) // 256 + 1])  # so that the whole grid meets known attractors
    labels, own = search.settle(starts), search.fates(survey.singles)
    doubted, others = list(survey.doubted), own.copy()
    others[doubted] = search.fates(nudged(survey)[doubted])
    return listed(
        search.attractors, starts, labels, (own, others), search.orbits, search.unstable_orbits(survey.window), _NOTE
    )


class _Search:
    def __init__(self, survey: Survey) -> None:
        self.system, self.scale, self.attractors = survey.system, survey.scale, first_attractors(survey)
        self.periodic, self.orbits = periodic_of(survey.system), dict[int, tuple[Array, Array, Cycle | None]]()
        # By label: the attractor's points, their units, and how near to one a settled solution is.
        self.traps = {
            k: (KDTree([each.state / self.scale]), self.scale, SAME)
            for k, each in enumerate(self.attractors)
            if each.state
        }
        self.fixed_points = [each.state for each in survey.equilibrium_set.feasible]
        self.looks = self.failures = 0

    def known(self, points: Array) -> Labels:
        labels = np.full(len(points), -1)
        for label, (tree, units, reach) in self.traps.items():
            labels[(labels < 0) & (tree.query(points / units, distance_upper_bound=reach)[0] <= reach)] = label
        return labels

    def settle(self, starts: Array) -> Labels:
        labels, rows = np.full(len(starts), UNRESOLVED), np.arange(len(starts))
        points, before = starts, np.full(len(starts), -1)
        for number in range(_ROUNDS):
            if not len(rows) or len(rows) * _FIRST_STEPS << number > _WORK:
                break
            report_progress(f"{len(starts) - len(rows):,} of {len(starts):,} starts settled")
            run = iterated(self.system, points, 1, (_FIRST_STEPS << number) + 1)
            ends, sizes = (
                _ENDINGS[run.outcomes],
                [np.abs(each / self.scale).max(axis=1) for each in (points, run.points)],
            )
            ends[(ends < 0) & (sizes[0] > FAR) & (sizes[1] > sizes[0])] = UNBOUNDED
            found = self.known(np.where(ends[:, None] < 0, run.points, 0))
            left = np.flatnonzero((ends < 0) & (found < 0))
            if number >= _FIRST_LOOK and len(left) and self.looks < _MOST_LOOKS and self.failures < _MOST_FAILURES:
                self.look(run.points[left[len(left) // 2]])
            ends = np.where((ends < 0) & (found == before), found, ends)
            labels[rows[ends >= 0]] = ends[ends >= 0]
            rows, points, before = rows[ends < 0], run.points[ends < 0], found[ends < 0]
        return labels

    def fates(self, starts: Array) -> Labels:
        """Return the labels of single starts, which may lie on a face, or land exactly on an orbit that repels."""
        labels = self.settle(starts)
        for row, start in enumerate(starts):
            if self.attractors[labels[row]].kind in (AttractorKind.UNRESOLVED, AttractorKind.APERIODIC):
                run = iterated(self.system, iterated(self.system, start[None], 1, _TRANSIENT).points, 4 * LONGEST)
                if not run.outcomes[0] and (period := period_of(run.samples[0], self.scale, _REPEATS)):
                    labels[row] = self.within_a_face(run.samples[0, -period:], start == 0)
        return labels

    def within_a_face(self, orbit: Array, absent: np.ndarray) -> int:
        """Return the label of an orbit that attracts the starts with the same zeros. Only rounding leads to another."""
        none, absent = np.zeros(0), absent & (orbit == 0).all(axis=0)
        if not absent.any() or not (np.abs(self.periodic.multipliers(orbit, none, ~absent)) < 1).all():
            return self.label_of(Attractor(AttractorKind.UNRESOLVED, note=_LANDED))
        if len(orbit) > 1:
            return self.label_of(only_on_a_face(Attractor(AttractorKind.CYCLE, period=len(orbit))))
        near = (each for each in self.fixed_points if (np.abs(each - orbit[0]) < 100 * SAME * self.scale).all())
        state = next(near, None)
        return self.label_of(only_on_a_face(Attractor(AttractorKind.EQUILIBRIUM, state=state))) if state else UNRESOLVED

    def label_of(self, ending: Attractor) -> int:
        self.attractors += [ending] * (ending not in self.attractors)
        return self.attractors.index(ending)

    def look(self, point: Array) -> None:
        """Follow one solution for long, and add the attractor that it shows, if that is a new one."""
        first = iterated(self.system, point[None], 1, _TRANSIENT)
        run = iterated(self.system, first.points, _SAMPLES)
        if first.outcomes[0] or run.outcomes[0] or self.known(run.points)[0] >= 0:
            return
        self.looks += 1
        self.failures += not (self.closes(run.samples[0]) or self.aperiodic(run.samples[0]))

    def add(self, attractor: Attractor, states: Array, units: Array, reach: float, cycle: Cycle | None = None) -> None:
        drawn = np.vstack([states, states[:1]]) if cycle else states[:_DRAWN]
        self.orbits[len(self.attractors)] = np.arange(len(drawn), dtype=float), drawn, cycle
        self.traps[len(self.attractors)] = KDTree(states / units), units, reach
        self.attractors.append(attractor)

    def closes(self, samples: Array) -> bool:
        """Return whether the samples approach a periodic orbit, and add that if it is stable and new."""
        none, period = np.zeros(0), period_of(samples, self.scale, _SLOWLY_REPEATS)
        orbits = self.periodic.refined(samples[None, -period:], self.scale, none) if period else []
        if exact := period_of(samples, self.scale, _REPEATS, _LONGEST_SEEN):
            orbits += [samples[-exact:]]
        for orbit in orbits:
            if (cycle := self.periodic.described(orbit, none)).stability == Stability.STABLE:
                if len(orbit) > 1 and self.known(orbit[:1])[0] < 0:
                    found = Attractor(AttractorKind.CYCLE, True, None, cycle.lows, cycle.highs, cycle.period)
                    self.add(found, orbit, self.scale, SAME, cycle)
                return True
        return False

    def aperiodic(self, samples: Array) -> bool:
        """Add the samples as an attractor, if they are chaos or a closed curve, and neighbours stay among them."""
        extent, half = np.ptp(samples, axis=0), len(samples) // 2
        units = np.maximum(extent, _ON_THE_SET * self.scale * (extent / self.scale).max())
        if not (extent > 1e3 * SAME * self.scale).any() or period_of(
            samples, self.scale, _SLOWLY_REPEATS, _LONGEST_SEEN
        ):
            return False
        offsets = _NEIGHBOURS * units * (2 * evenly_scattered(WIDTH, len(units)) - 1)
        lower, upper = self.system.edges
        inward = samples[:WIDTH] + np.where(
            (samples[:WIDTH] + offsets > lower) & (samples[:WIDTH] + offsets < upper), offsets, -offsets
        )
        run = iterated(
            self.system, iterated(self.system, inward, 1, _SAMPLES).points, 64, _TRANSIENT // 64, tangent=True
        )
        ends = run.samples.reshape(-1, len(units))
        if (
            run.outcomes.any()
            or (KDTree(samples / units).query(ends / units)[0] > _ON_THE_SET).mean() > _ON_THE_SET * 5
        ):
            return False
        with np.errstate(divide="ignore"):
            volumes = np.log(np.abs(np.linalg.det(self.periodic.linear(samples, np.zeros(0))[1]))).sum()
        exponent = float(run.exponents.mean())
        error = max(float(run.exponents.std(ddof=1)) / WIDTH**0.5, _LEAST_EXPONENT / 5)
        steady = (np.abs(np.ptp(samples[:half], axis=0) - np.ptp(samples[half:], axis=0)) < _STEADY * units).all()
        lows, highs = (tuple(each.tolist()) for each in (samples.min(axis=0), samples.max(axis=0)))
        found = Attractor(AttractorKind.APERIODIC, True, None, lows, highs, None, exponent, error)
        curve = steady and len(units) > 1 and abs(exponent) < _LEAST_EXPONENT
        if abs(volumes) < _CONSERVATIVE or not (found.is_chaotic or curve):
            return False
        if (self.known(ends) >= 0).mean() < 0.5:  # or it is a known one, whose samples missed this part
            note = "" if found.is_chaotic else "Neighbours do not part, as on a closed invariant curve."
            self.add(replace(found, note=note), np.vstack([samples, ends]), units, _ON_THE_SET)
        return True

    def unstable_orbits(self, window: Array) -> list[tuple[Array, Array, Cycle]]:
        """Return the shortest unstable orbits that Newton's method finds, from the window and from stable orbits."""
        starts, found = window[:, 0] + np.ptp(window, axis=1) * evenly_scattered(_GUESSES, len(window)), list[Array]()
        paths = iterated(self.system, starts, max(_SHORT_PERIODS)).samples
        guesses = [paths[:, :period] for period in _SHORT_PERIODS]
        for _, states, cycle in self.orbits.values():
            period = len(states) - 1 if cycle else 0
            guesses += [
                states[:-1].reshape(-1, k, len(window)).mean(axis=0)[None]
                for k in range(2, min(period, LONGEST))
                if not period % k
            ]
        for orbit in (each for own in guesses for each in self.periodic.refined(own, self.scale, np.zeros(0))):
            found += [orbit] * (len(orbit) > 1 and not any(is_same(orbit, each, self.scale) for each in found))
        cycles = [(each, self.periodic.described(each, np.zeros(0))) for each in sorted(found, key=len)]
        unstable = [(orbit, cycle) for orbit, cycle in cycles if cycle.stability == Stability.UNSTABLE][:_MOST_UNSTABLE]
        return [(np.arange(len(orbit) + 1.0), np.vstack([orbit, orbit[:1]]), cycle) for orbit, cycle in unstable]
