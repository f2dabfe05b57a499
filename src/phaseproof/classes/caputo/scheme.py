"""This module integrates Caputo equations by the predictor-corrector of K. Diethelm, N. Ford and A. Freed (2002).

The solution is its start plus the rates' convolution with t^(q-1)/Γ(q). The last step's part is integrated exactly for
linear rates. Before that, the kernel is a sum of exponentials, each of which carries its own history in one number
(S. Jiang, J. Zhang, Q. Zhang and Z. Zhang, 2017). So the cost grows about linearly with the steps. The first steps are
graded towards t = 0, where the solution is not smooth.
"""

import math
from functools import cache, partial

import numpy as np
from scipy.special import exprel

from phaseproof.classes.simulating.integrator import Integrator
from phaseproof.classes.simulating.routines import Frame, Routine, confined, packed
from phaseproof.flow.framing import evenly_scattered
from phaseproof.flow.integration.trajectories import Trajectory
from phaseproof.kernel.lanes import INTEGER
from phaseproof.model.evaluation import Array, on_arrays
from phaseproof.model.screens import slopes_of
from phaseproof.model.system import System
from phaseproof.vocabulary import Unsolvable
from phaseproof.wording import number

_SPACING = 0.5  # of the exponentials' rates, in their logarithm: the trapezoidal rule's error is then below 1e-7
_SLOWEST, _FASTEST = 1e-4, 25  # those rates, times the duration and times a step
_HALVINGS = 16  # of the step towards t = 0
_STABLE_STEP = 0.3  # h^q times the Jacobian's largest eigenvalue
_TYPICAL = 16  # states at which that is taken too, since a start may lie where all is slow
_SAMPLES, _WANTED, _MOST_STEPS = 1000, 1e-6, 2.1e6  # of a trajectory; its error in units of the scale; and its budget
_USELESS = 0.05  # an error above which no trajectory is shown
_HEAD = 4  # numbers of the table before those of the exponentials
_SMALL = 1e-3  # below this, a weight comes from its series


def _write(system: System, frame: Frame) -> None:
    """Write the steps. The memory has the start, the rates, the rates before, the history's sum, and each
    exponential's.
    """
    code, size = frame.code, system.size
    start, rates, earlier, history = (code.cells(code.offset(frame.memory, INTEGER(k), size), size) for k in range(4))
    state, guess, sums = (code.cells(code.scratch(size), size) for _ in range(3))
    _, _, _, weight, order = code.record(frame.table, INTEGER(0), _HEAD + 1)
    with code.repeat(code.count(frame.table, 0)) as sample:
        with code.repeat(code.count(frame.table, 1)):
            now = [each.get() for each in rates]
            known = [x.get() + h.get() + weight * order * f for x, h, f in zip(start, history, now, strict=True)]
            for cell, f, before in zip(guess, now, earlier, strict=True):
                cell.set(f * 2 - before.get())
            with code.repeat(INTEGER(2)):  # predict and evaluate, then correct and evaluate
                for cell, base, last in zip(state, known, guess, strict=True):
                    cell.set(base + weight * last.get())
                values = {
                    x: confined(cell.get(), side)
                    for x, cell, side in zip(system.states, state, system.domain, strict=True)
                }
                for cell, rate in zip(guess, frame.evaluated(system.rates, values), strict=True):
                    cell.set(rate)
            new = [each.get() for each in guess]
            for cell in sums:
                cell.set(0)
            with code.repeat(code.count(frame.table, 2)) as mode:
                decay, old_share, new_share, share = code.record(frame.table, code.builder.add(mode, INTEGER(2)), _HEAD)
                own = code.cells(code.offset(frame.memory, code.builder.add(mode, INTEGER(4)), size), size)
                for cell, total, f, g in zip(own, sums, now, new, strict=True):
                    cell.set(value := decay * cell.get() + old_share * f + new_share * g)
                    total.set(total.get() + share * value)
            for axis in range(size):
                earlier[axis].set(now[axis])
                rates[axis].set(new[axis])
                history[axis].set(sums[axis].get())
        frame.write(sample, [each.get() for each in state])


@cache
def _routine(system: System) -> Routine:
    return Routine(partial(_write, system))


def exponentials(order: float, shortest: float, longest: float) -> tuple[Array, Array]:
    """Return rates and weights whose sum is t^(q-1)/Γ(q) between two times. The first stands for all slower ones."""
    rates = np.exp(np.arange(math.log(_SLOWEST / longest), math.log(_FASTEST / shortest), _SPACING))
    weights = _SPACING * math.sin(math.pi * (1 - order)) / math.pi * rates ** (1 - order)
    total = rates[0] ** (1 - order) * np.sinc(1 - order) / exprel(_SPACING * (1 - order))
    moment = weights[0] * rates[0] / math.expm1(_SPACING * (2 - order))
    return np.r_[moment / total, rates], np.r_[total, weights]


class PredictorCorrector(Integrator):
    caveat = (
        "Solutions approach their ends only as a power of the time, so a fate is read from that approach. Unstable "
        "oscillations are not sought."
    )
    cycle_note = (
        "At a fractional order no solution is exactly periodic. This is the oscillation that a long run came to."
    )
    arrived, periodic, alike = 0.1, 1e-2, 0.15

    def __init__(self, system: System, scale: Array, order: float) -> None:
        super().__init__(system, scale)
        self.order, self.shrinking = order, 2 ** (-order / 2)
        self._slopes = on_arrays(system.states, slopes_of(system))

    def _pace(self, starts: Array) -> float:
        """Return the fastest rate at these starts and at states of the model's own size, which limits the step."""
        states = np.vstack([starts, self.scale * evenly_scattered(_TYPICAL, len(self.scale))])
        matrices = np.nan_to_num(self._slopes(np.clip(states, self.lower, self.upper).T).T, posinf=0, neginf=0)
        size = self.system.size
        rates = np.abs(np.linalg.eigvals(matrices.reshape(-1, size, size))).max(axis=1)
        return float(max(rates[:-_TYPICAL].max(initial=0), np.median(rates[-_TYPICAL:])))

    def solve(self, starts: Array, duration: float, samples: int, level: int, work: float) -> Array | None:
        pace = self._pace(starts)
        steps = math.log(duration) + math.log(pace / _STABLE_STEP) / self.order if pace else 0
        if steps + level * math.log(2) > math.log(work):
            return None
        return self.with_stride(starts, duration, samples, math.ceil(math.exp(steps) / samples) << level)

    def with_stride(self, starts: Array, duration: float, samples: int, stride: int) -> Array:
        """Return the samples, with so many steps between two of them. Those before the first are graded."""
        size, order, step = self.system.size, self.order, duration / samples / stride
        rates, weights = exponentials(order, step / 2**_HALVINGS, duration)
        first = on_arrays(self.system.states, self.system.rates)(starts.T).T
        memory, parts = packed(np.hstack([starts, first, first]), (1 + len(rates)) * size), []
        stages = [(1, step / 2**k) for k in (_HALVINGS, *range(_HALVINGS, 0, -1))] + [(samples - 1, step)]
        for count, length in stages:
            z = rates[rates * length < _FASTEST] * length
            old = np.where(z < _SMALL, 0.5 - z / 3 + z**2 / 8, (exprel(-z) - np.exp(-z)) / np.maximum(z, _SMALL))
            shares = weights[: len(z)] * np.exp(-z)
            head = [count, stride, len(z), length**order / math.gamma(order + 2), order, 0, 0, 0]
            own = memory[:, 4 * size :].reshape(len(memory), len(rates), size, -1)[:, : len(z)]
            with np.errstate(all="ignore"):
                memory[:, 3 * size : 4 * size] = np.einsum("m,bmvl->bvl", shares, own)
            table = np.r_[head, np.c_[np.exp(-z), length * old, length * (exprel(-z) - old), shares].ravel()]
            parts.append(_routine(self.system)(memory, table, count, size)[: len(starts)])
        states = np.concatenate([starts[:, None], *parts[-2:]], axis=1)
        undefined = ~np.isfinite(first.sum(axis=1))
        states[:, 1:] = np.where(np.isnan(states[:, 1:]) & ~undefined[:, None, None], np.inf, states[:, 1:])
        return states

    def trajectories(self, starts: Array, duration: float) -> list[Trajectory]:
        """Return the solutions, with the step halved until that changes them little. Each note gives its change."""
        last, notes = None, []
        for level in range(1, 64):
            if (
                states := self.solve(starts, duration, _SAMPLES, level, _MOST_STEPS)
            ) is None or _SAMPLES << level > _MOST_STEPS:
                break
            if last is not None:
                errors = self._changes(last, states)
                notes = [f"Halving the step changed it by {number(each, 1)} of its size." for each in errors]
                if errors.max() < _WANTED:
                    return self.as_trajectories(states, duration, notes)
            last = states
        if last is None or not notes:
            raise Unsolvable(
                "At this order and duration, the fastest process would need too many steps. Shorten the `duration`."
            )
        warning = " So its later part is only typical, as in chaos, or else wrong."
        return self.as_trajectories(
            last, duration, [note + warning * bool(each > _USELESS) for note, each in zip(notes, errors, strict=True)]
        )

    def _changes(self, rough: Array, fine: Array) -> Array:
        """Return how far each solution differs between two steps, as far as both are sound."""
        found = []
        for one, other, (count, _), (own, _) in zip(
            rough, fine, self.breakdowns(rough), self.breakdowns(fine), strict=True
        ):
            shared = min(count, own) - (own < len(other))  # the last sample before a blow-up is never accurate
            gaps = np.abs(one - other)[:shared] / np.maximum(self.scale, np.abs(other[:shared]))
            found.append(max(gaps.max(initial=0), float(abs(count - own) > 1)))
        return np.array(found)
