"""This module reads where solutions end from long simulations, for the classes whose state has a history.

Each start is followed for a time, and then for 4 and 16 times as long if need be. It is judged by its ranges in the
last eighth, quarter and half of that time. One that fits no known attractor is followed again, for longer and more
accurately, and may show a new cycle or an aperiodic attractor.
"""

from collections.abc import Sequence

import numpy as np
from scipy.interpolate import CubicSpline

from phaseproof.classes.simulating.integrator import Integrator
from phaseproof.classes.simulating.listing import first_attractors, listed, nudged, only_on_a_face, starts_of
from phaseproof.flow.asymptotics import Asymptotics, Survey
from phaseproof.flow.basins.mapper import LEFT_DOMAIN, UNBOUNDED, UNRESOLVED, Labels
from phaseproof.flow.framing import default_duration, evenly_scattered
from phaseproof.flow.integration.flow import FAR
from phaseproof.flow.records import STILL_DRIFTING, Attractor, Cycle
from phaseproof.kernel.lanes import WIDTH
from phaseproof.model.evaluation import Array
from phaseproof.progress import report_progress
from phaseproof.vocabulary import AttractorKind, Outcome, Stability

_FACTORS, _LOOK_FACTORS = (1, 4, 16), (4, 16, 64)  # on the default duration: for all starts, and for a closer look
_SAMPLES, _LOOK_SAMPLES, _MOST_SAMPLES = 512, 4096, 65_536  # for each default duration; and in all
_WORK, _BLOCK_WORK = 6e6, 3e6  # steps of a round over all its blocks, and of one block
_CHUNK = 4 * WIDTH
_MOST_LOOKS, _MOST_FAILURES, _MOST_ALONE = 10, 3, 12
_AT_REST = 1e-7  # in units of the scale
_SHARE_OF_THE_GAP = 0.3  # to the next equilibrium, within which a solution is at this one
_SAME_SET = 0.2  # how far the ends of two ranges of an aperiodic attractor may differ, relative to their lengths
_MOST_PEAKS = 16  # in one period
_PLAINLY_LONGER = 10  # a period counts only if no shorter one fits within so many times the tolerance
_BESIDE = 0.01  # relative: how far from an equilibrium the starts lie that test it within a face
_NEAR = 1e-10  # relative: how far apart the neighbours begin
_BEGUN, _APART = 1e-8, 1e-2  # in units of the range: the gaps between which their parting is timed
_DRAWN = 2000  # samples of an aperiodic attractor
_ENDINGS = {Outcome.BLOW_UP: UNBOUNDED, Outcome.LEFT_DOMAIN: LEFT_DOMAIN, Outcome.FAILED: UNRESOLVED}


def simulated_asymptotics(survey: Survey, integrator: Integrator) -> Asymptotics:
    search, starts = _Search(survey, integrator), starts_of(survey)
    inner = survey.singles.all(axis=1)
    own, doubted = np.full(len(survey.singles), UNRESOLVED), list(survey.doubted)
    own[inner], labels = search.fates(survey.singles[inner], 1), search.settle(starts, 0)
    for start in survey.singles[~inner]:
        search.admit_face(start == 0)
    own[~inner] = search.fates(survey.singles[~inner], 1)
    others = own.copy()
    others[doubted] = search.fates(nudged(survey)[doubted], 2)
    note = f"Attractors were sought by long simulations, and are not proved complete. {integrator.caveat}"
    return listed(search.attractors, starts, labels, (own, others), search.orbits, (), note)


def _ranges(states: Array) -> Array:
    """Return the least and greatest values in three doubling stretches, with shape (starts, 3, 2, variables)."""
    parts = [states[:, states.shape[1] >> k + 1 : states.shape[1] >> k] for k in (2, 1, 0)]
    return np.array([[each.min(axis=1), each.max(axis=1)] for each in parts]).transpose(2, 0, 1, 3)


class _Search:
    def __init__(self, survey: Survey, integrator: Integrator) -> None:
        self.integrator, self.scale, self.attractors = integrator, survey.scale, first_attractors(survey)
        self.equilibria = np.reshape([each.state for each in survey.equilibrium_set.feasible], (-1, survey.system.size))
        self.duration = default_duration(survey.system, survey.equilibrium_set.feasible, survey.window)
        self.period_error = survey.system.model.model_class.period_error
        self.orbits: dict[int, tuple[Array, Array, Cycle | None]] = {}
        self.faces: dict[int, np.ndarray] = {}  # of the endings that are reached only with these variables at zero
        self.looks = self.failures = 0
        self.too_dear = False  # whether the last starts to be settled ran out of steps early

    def admit_face(self, absent: np.ndarray) -> None:
        """Add each equilibrium that attracts its neighbours with these variables at zero, though not all the others."""
        if any(np.array_equal(absent, each) for each in self.faces.values()):
            return
        for state in self.equilibria[(self.equilibria[:, absent] == 0).all(axis=1)]:
            if any(each.state == tuple(state) and each.attracting for each in self.attractors):
                continue
            sizes = np.where(state != 0, np.abs(state), self.scale) * ~absent
            offsets = _BESIDE * sizes * (2 * evenly_scattered(WIDTH, len(state)) - 1)
            beside = np.where(state + offsets < self.integrator.lower, state - offsets, state + offsets)
            self.faces[label := len(self.attractors)] = absent
            self.attractors.append(only_on_a_face(Attractor(AttractorKind.EQUILIBRIUM, state=tuple(state.tolist()))))
            run = self.run(beside, _FACTORS[1], 1)
            if run is None or (self.known(run[0]) != label).any():
                del self.faces[label], self.attractors[label]

    def settle(self, starts: Array, level: int) -> Labels:
        labels, pending = np.full(len(starts), UNRESOLVED), np.arange(len(starts))
        for factor in _FACTORS if len(starts) > WIDTH else (*_FACTORS, _LOOK_FACTORS[-1]):
            report_progress(f"{len(starts) - len(pending):,} of {len(starts):,} starts settled")
            if not len(pending) or (run := self.run(starts[pending], factor, level)) is None:
                self.too_dear = factor <= _FACTORS[1]
                break
            ranges, ends = run
            ends = np.where(ends < 0, self.known(ranges), ends)
            tried = np.zeros(len(ends), dtype=bool)
            while (
                factor > 1
                and self.looks < _MOST_LOOKS
                and self.failures < _MOST_FAILURES
                and (left := (ends < 0) & ~tried).any()
            ):
                chosen = np.flatnonzero(left)[left.sum() // 2]
                ends[chosen], tried[chosen] = self.look(starts[pending[chosen]]), True
                ends = np.where(ends < 0, self.known(ranges), ends)
                if factor < _FACTORS[-1] and (ends[chosen] < 0 or not self.orbits.get(ends[chosen])):
                    break  # the others may only be slow too
            labels[pending[ends >= 0]], pending = ends[ends >= 0], pending[ends < 0]
        return labels

    def fates(self, starts: Array, level: int) -> Labels:
        """Return the labels of single starts. Lanes share their steps, so those that are too dear together go alone."""
        labels = self.settle(starts, level)
        left = np.flatnonzero(labels == UNRESOLVED) if self.too_dear and len(starts) > 1 else np.zeros(0, dtype=int)
        for row in left[:_MOST_ALONE]:
            labels[row] = self.settle(starts[row : row + 1], level)[0]
        return labels

    def run(self, starts: Array, factor: int, level: int) -> tuple[Array, Labels] | None:
        """Return the ranges, and the label of each solution that breaks down or else -1. It is None if too dear."""
        work, ranges, ends = min(_WORK / -(-len(starts) // WIDTH), _BLOCK_WORK), [], []
        for first in range(0, len(starts), _CHUNK):
            own, samples = starts[first : first + _CHUNK], min(_SAMPLES * factor * 2**level, _MOST_SAMPLES)
            if (states := self.integrator.solve(own, self.duration * factor, samples, level, work)) is None:
                return None
            ranges.append(_ranges(states))
            ends.append(self.broken(own, states, self.duration * factor, level))
        return np.concatenate(ranges), np.concatenate(ends)

    def broken(self, starts: Array, states: Array, duration: float, level: int) -> Labels:
        """Return the labels of the solutions that break down, and do so with shorter steps too."""
        ends = self.endings(states)
        if len(rows := np.flatnonzero(ends >= 0)):
            counts = [count for count, _ in self.integrator.breakdowns(states[rows])]
            until = duration * min(2 * max(counts) / states.shape[1], 1)
            again = self.integrator.solve(starts[rows], until, _SAMPLES * 4, level + 2, _BLOCK_WORK)
            ends[rows] = (
                UNRESOLVED if again is None else np.where(self.endings(again) == ends[rows], ends[rows], UNRESOLVED)
            )
        return ends

    def endings(self, states: Array) -> Labels:
        ends = np.array([_ENDINGS.get(outcome, -1) for _, outcome in self.integrator.breakdowns(states)])
        sizes = np.abs(_ranges(states) / self.scale).max(axis=(2, 3))
        return np.where((ends < 0) & (sizes[:, -1] > FAR) & (sizes[:, -1] > 2 * sizes[:, -2]), UNBOUNDED, ends)

    @np.errstate(invalid="ignore")
    def known(self, ranges: Array) -> Labels:
        """Return the label of the known attractor that each solution's ranges fit, or -1."""
        labels, integrator = np.full(len(ranges), -1), self.integrator
        for label, each in enumerate(self.attractors):
            possible = (ranges[..., self.faces.get(label, [])] == 0).all(axis=(1, 2, 3))
            if each.state:
                gaps = np.abs((self.equilibria - each.state) / self.scale).max(axis=1)
                distances = np.abs((ranges - each.state) / self.scale).max(axis=(2, 3))
                near = distances[:, -1] < min(
                    integrator.arrived, _SHARE_OF_THE_GAP * gaps[gaps > 0].min(initial=np.inf)
                )
                closing = (distances[:, 1:] < integrator.shrinking * distances[:, :-1]).all(axis=1)
                labels[possible & near & (closing | (distances[:, -1] < _AT_REST))] = label
            elif each.lows and each.highs:
                slack = (integrator.alike if each.period else _SAME_SET) * self.widths(
                    np.array([each.lows, each.highs])
                )
                fits = (np.abs(ranges[:, 1:] - [each.lows, each.highs]) <= slack).all(axis=(1, 2, 3))
                labels[possible & fits & (labels < 0)] = label
        return labels

    def widths(self, extent: Array) -> Array:
        """Return each variable's range. One that hardly moves is measured by the others' swings."""
        shares = np.ptp(extent, axis=0) / self.scale
        return self.scale * np.maximum(shares, self.integrator.arrived * max(shares.max(), _AT_REST))

    def look(self, start: Array) -> int:
        """Follow one start and its neighbours closely, and return its label, which may be a new one, or else -1."""
        self.looks += 1
        beside = start * (1 + _NEAR * np.linspace(0, 1, WIDTH)[:, None] * np.sqrt(1 + np.arange(len(start))))
        beside, last = np.clip(beside, self.integrator.lower, self.integrator.upper), None
        for factor in _LOOK_FACTORS:
            duration, samples = self.duration * factor, min(_LOOK_SAMPLES * factor, _MOST_SAMPLES)
            if (states := self.integrator.solve(beside, duration, samples, 2, _BLOCK_WORK)) is None:
                break
            if (end := self.endings(states[:1])[0]) >= 0 or (end := self.known(_ranges(states[:1]))[0]) >= 0:
                return int(end)
            last = np.linspace(0, duration, samples + 1), states
            if (found := self.cycle(last[0], states[0])) is not None:
                return found
        found = self.aperiodic(*last) if last else None
        self.failures += found is None
        return -1 if found is None else found

    def steady(self, ranges: Array, tolerance: float) -> bool:
        """Return whether a solution's ranges have stopped changing, or change ever less. A slow decay changes more."""
        earlier, later = (np.abs(np.diff(ranges, axis=0)) / self.widths(ranges[-1])).max(axis=(1, 2))
        moving = (np.ptp(ranges[-1], axis=0) / self.scale).max() > _AT_REST / tolerance
        return bool(
            moving and later < tolerance and (later < self.integrator.shrinking * earlier or later < tolerance / 10)
        )

    def add(self, attractor: Attractor, times: Array, states: Array, cycle: Cycle | None = None) -> int:
        if (absent := (states == 0).all(axis=0)).any():  # the grid has no such start, and found no such attractor
            attractor, self.faces[len(self.attractors)] = only_on_a_face(attractor), absent
        self.attractors.append(attractor)
        self.orbits[len(self.attractors) - 1] = times - times[0], states, cycle
        return len(self.attractors) - 1

    def cycle(self, times: Array, states: Array) -> int | None:
        """Return the label of a new cycle, if the last half of a solution repeats itself."""
        tolerance, half = self.integrator.periodic, len(times) // 2
        spline = CubicSpline(times[half // 4 :], states[half // 4 :])
        ranges = _ranges(spline(np.linspace(0, times[-1], 4 * len(times)))[None])[0]
        if not self.steady(ranges, 2 * tolerance):
            return None
        axis, widths = int((np.ptp(ranges[-1], axis=0) / self.scale).argmax()), self.widths(ranges[-1])
        level = CubicSpline(times[half:], states[half:, axis] - ranges[-1, :, axis].mean())
        rises = [each for each in level.roots(extrapolate=False) if level(each, 1) > 0]
        for peaks in range(1, min(_MOST_PEAKS, len(rises) // 4) + 1):
            turns = (len(rises) - 1) // (2 * peaks)
            period, late = (rises[-1] - rises[-1 - turns * peaks]) / turns, times[times > rises[-1 - turns * peaks]]
            misfit = (np.abs(spline(late) - spline(late - period)) / widths).max()
            if misfit < tolerance:
                turn = np.linspace(rises[-1] - period, rises[-1], 300 * peaks)
                lows, highs = (
                    tuple(each.tolist()) for each in np.clip(ranges[-1], self.integrator.lower, self.integrator.upper)
                )
                note = f"{self.integrator.cycle_note} {STILL_DRIFTING * self.drifts(rises[::-peaks][::-1])}".strip()
                found = Attractor(AttractorKind.CYCLE, True, None, lows, highs, period, note=note)
                return self.add(
                    found, turn, np.clip(spline(turn), lows, highs), Cycle(period, Stability.STABLE, (), lows, highs)
                )
            if misfit < _PLAINLY_LONGER * tolerance:
                break
        return None

    def drifts(self, rises: Sequence[float]) -> bool:
        """Return whether the period, from these times a turn apart, has further to go than its stated error."""
        third, ratio = len(rises) // 3, self.integrator.shrinking**2  # of what is left when the time has doubled
        early, late = np.diff(rises[: third + 1]).mean(), np.diff(rises[-third - 1 :]).mean()
        doublings = np.log2(np.mean(rises[-third - 1 :]) / np.mean(rises[: third + 1]))
        return bool(abs(late / early - 1) / (ratio**-doublings - 1) > self.period_error)

    def aperiodic(self, times: Array, states: Array) -> int | None:
        """Return the label of a new chaotic attractor, if all the neighbours part company and then cover one range.

        The exponent is the mean rate at which they part, which is only rough.
        """
        ranges = _ranges(states)
        extent = np.array([ranges[:, -1, 0].min(axis=0), ranges[:, -1, 1].max(axis=0)])
        widths, half = self.widths(extent), len(times) // 2
        if not np.isfinite(ranges).all() or (np.abs(ranges[:, 1:] - extent) > _SAME_SET * widths).any():
            return None
        gaps = np.maximum.accumulate((np.abs(np.diff(states, axis=0)) / widths).max(axis=2), axis=1)
        late = (np.abs(np.diff(states[:, half:], axis=0)) / widths).max(axis=(1, 2))
        peaks = [each[1:-1][(each[1:-1] > each[:-2]) & (each[1:-1] > each[2:])] for each in states[0, half:].T]
        varied = max(
            len(np.unique(np.round(each / width / self.integrator.periodic)))
            for each, width in zip(peaks, widths, strict=True)
        )
        if not (late > _SAME_SET).all() or varied < 2 * _MOST_PEAKS:  # chaos that ends on a cycle leaves few peaks
            return None
        first, last = (times[(gaps > each).argmax(axis=1)] for each in (_BEGUN, _APART))
        exponent = float(np.log(_APART / _BEGUN) / max((last - first).mean(), times[1]))
        lows, highs = (tuple(each.tolist()) for each in extent)
        note = "Its exponent is only rough, from how fast 16 solutions that began together parted."
        found = Attractor(AttractorKind.APERIODIC, True, None, lows, highs, None, exponent, None, note)
        return self.add(found, times[-_DRAWN:], states[0, -_DRAWN:])
