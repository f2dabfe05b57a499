"""This module follows solutions that circle almost periodically, by extrapolating their drift over many turns.

That is projective integration of the Poincaré map (C. Gear and I. Kevrekidis, 2003). It settles a weak focus, or a
cycle near a doubling or a fold, whose approach would take millions of turns.
"""

from dataclasses import dataclass, replace

import numpy as np

from phaseproof.flow.integration.flow import FINE, FOREVER, Flow, PoincareSection
from phaseproof.kernel.stepping import Stop
from phaseproof.model.evaluation import Array

_CROSSINGS, _STEPS = 6, 3000  # of the section, among which a return is sought; and steps to each
_RETURNED = 0.1  # of the orbit's size: a crossing this near to the start completes a turn
_NOISE = 300 * FINE  # the error of two turns, in units of the weights, for an orbit of size 1 or less
_SLOW = 0.03  # of the orbit's size: a faster drift needs no help
_STEADY = 0.1  # the relative change between two drifts, below which the fast modes have died out
_PREDICTED = 0.6  # the relative change in the drift over one leap, above which that is taken back
_FIRST_LEAP, _LONGEST_LEAP, _SHORTEST_LEAP = 0.1, 0.3, 1e-8  # relative to the orbit's size
_MOST_UNSTEADY, _ROUNDS = 12, 500  # double turns in a row without a steady drift; and in all
TINY_ORBIT = 1e-3  # the size at which a shrinking orbit is left to the linearisation
_ASIDE = 1e-2  # of the orbit's size: how far a neighbour is started


@dataclass(frozen=True)
class Turns:
    """This record holds where each lane returned, after how long, and its orbit's size in units of the weights."""

    points: Array
    periods: Array  # NaN for a lane that did not return
    sizes: Array


def section_across(flow: Flow, points: Array) -> PoincareSection:
    normal = flow.velocities(points) * flow.present / flow.weights(points) ** 2
    return PoincareSection(normal, (normal * points).sum(axis=1))


def turned(flow: Flow, points: Array, section: PoincareSection) -> Turns:
    """Return each lane's first return to its own section near its start. The start must lie on that section."""
    count, units = len(points), flow.weights(points) / np.where(flow.present, 1, np.nan)
    found, level = Turns(points.copy(), np.full(count, np.nan), np.zeros(count)), np.asarray(section.level)
    # A start that rounding put just behind the section would cross it at once.
    run = flow.advance(points, FOREVER, 2)
    active, places, times = np.arange(count), run.points, run.times
    for _ in range(_CROSSINGS):
        back = PoincareSection(-section.normal[active], -level[active])
        run = flow.advance(places, FOREVER, _STEPS, section=back)
        across = np.nanmax(np.abs(run.points - points[active]) / units[active], axis=1)
        found.sizes[active] = np.maximum(found.sizes[active], across)
        going = run.stops == Stop.SECTION
        active, times = active[going], (times + run.times)[going]
        own = PoincareSection(section.normal[active], level[active])
        run = flow.advance(run.points[going], FOREVER, _STEPS, section=own)
        crossed, there, when = flow.crossings(run, own)
        lanes = active[crossed]
        near = np.nanmax(np.abs(there - points[lanes]) / units[lanes], axis=1) < _RETURNED * found.sizes[lanes]
        found.points[lanes[near]], found.periods[lanes[near]] = there[near], (times[crossed] + when)[near]
        active, places, times = lanes[~near], run.points[crossed][~near], (times + run.times)[crossed][~near]
        if not len(active):
            break
    return replace(found, points=found.points * flow.present)


def _size(flow: Flow, changes: Array, points: Array) -> Array:
    return np.asarray(np.abs(changes * flow.present / flow.weights(points)).max(axis=1))


@dataclass(frozen=True)
class Drifted:
    points: Array
    closed: np.ndarray  # whether the lane's orbit closes, to within the integrator's error
    shrunk: np.ndarray  # whether it has shrunk to `TINY_ORBIT`, and is still shrinking
    leapt: np.ndarray


def drifted(flow: Flow, points: Array) -> Drifted:
    """Return where each lane's drift ends. A lane that does not drift slowly and steadily only goes on for some turns.

    Two turns are taken at a time, so that a multiplier near -1 gives a steady drift too. A leap is taken back and
    halved if the drift after it differs much, as it does beyond a cycle or near a pair of them.
    """
    flow, count = replace(flow, tolerance=FINE), len(points)
    points, before = points * flow.present, points * flow.present
    last, expected = np.full((2, *points.shape), np.nan)  # the previous drift, and that before the latest leap
    leaps, unsteady, earlier = np.full(count, _FIRST_LEAP), np.zeros(count), np.zeros(count)
    closed, shrunk, leapt = np.zeros((3, count), dtype=bool)
    lanes = np.arange(count)
    for _ in range(_ROUNDS):
        if not len(lanes):
            break
        section = section_across(flow, start := points[lanes])
        first = turned(flow, start, section)
        second = turned(flow, first.points, section)
        drift, sizes, returned = second.points - start, second.sizes, np.isfinite(first.periods + second.periods)
        pace, noise = _size(flow, drift, start), _NOISE * (1 + sizes)
        steady = returned & (_size(flow, drift - last[lanes], start) < _STEADY * pace + noise) & (pace < _SLOW * sizes)
        change = _size(flow, drift - expected[lanes], start) / (_size(flow, expected[lanes], start) + noise)
        wrong = change > _PREDICTED
        unsteady[lanes] = np.where(steady, 0, unsteady[lanes] + 1)
        lost = ~returned | (unsteady[lanes] > _MOST_UNSTEADY)
        undo = (steady & wrong) | (lost & np.isfinite(expected[lanes, 0]))
        closed[lanes] = returned & (pace < noise) & (sizes > TINY_ORBIT) & ~undo
        shrunk[lanes] = steady & ~undo & (sizes < np.minimum(TINY_ORBIT, earlier[lanes]))
        points[lanes], last[lanes] = np.where(returned[:, None], second.points, start), drift

        factors = np.clip(np.nan_to_num(_PREDICTED / 2 / (change + _SHORTEST_LEAP), nan=1), 0.1, 2)
        leaps[lanes] = np.minimum(leaps[lanes] * np.where(steady, factors, np.where(undo, 0.25, 1)), _LONGEST_LEAP)
        ended = closed[lanes] | shrunk[lanes] | (lost & ~undo) | (leaps[lanes] < _SHORTEST_LEAP)
        back, on = lanes[undo], lanes[leaping := steady & ~undo & ~ended]
        points[back], last[back], expected[back], unsteady[back] = before[back], expected[back], np.nan, 0
        before[on], expected[on], last[on], earlier[on], leapt[on] = (
            points[on],
            drift[leaping],
            np.nan,
            sizes[leaping],
            True,
        )
        points[on] += (
            drift[leaping] * (leaps[on] * np.minimum(sizes, 1 + sizes / 10)[leaping] / pace[leaping] / 2)[:, None]
        )
        lanes = lanes[~ended]
    pending = np.isfinite(expected[:, 0]) & ~closed & ~shrunk  # a leap that was never confirmed
    return Drifted(np.where(pending[:, None], before, points), closed, shrunk, leapt)


def in_a_family(flow: Flow, points: Array) -> np.ndarray:
    """Return which points of closed orbits have a neighbour whose orbit closes too, without coming back to theirs."""
    flow = replace(flow, tolerance=FINE)
    section = section_across(flow, points)
    sizes, along = turned(flow, points, section).sizes, section.normal * flow.weights(points)
    aside = np.sqrt(np.arange(2.0, 2 + points.shape[1])) * (-1) ** np.arange(points.shape[1]) * flow.present
    aside = aside - along * ((along @ aside) / (along**2).sum(axis=1))[:, None]
    reach = _ASIDE * np.minimum(sizes, 1)
    others = points + aside * flow.weights(points) * (reach / np.abs(aside).max(axis=1))[:, None]
    still = np.zeros(len(points), dtype=bool)
    for _ in range(_MOST_UNSTEADY):
        if not len(lanes := np.flatnonzero(~still)):
            break
        turn = turned(flow, others[lanes], PoincareSection(section.normal[lanes], np.asarray(section.level)[lanes]))
        pace = _size(flow, turn.points - others[lanes], turn.points)
        still[lanes], others[lanes] = np.isfinite(turn.periods) & (pace < _NOISE * (1 + sizes[lanes])), turn.points
    return still & (_size(flow, others - points, points) > _ASIDE * reach)
