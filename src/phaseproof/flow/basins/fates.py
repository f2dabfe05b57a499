"""This module finds where single starts end, and checks that against nearby starts and the other integrator."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from phaseproof.balls.extremes import falls_far_out
from phaseproof.equilibria.records import EquilibriumSet
from phaseproof.faults import disagreement
from phaseproof.flow.basins.drift import drifted, section_across, turned
from phaseproof.flow.basins.mapper import LEFT_DOMAIN, UNBOUNDED, UNRESOLVED, AttractorMapper
from phaseproof.flow.integration.flow import COARSE, FAR, FINE, FOREVER, Flow
from phaseproof.flow.integration.trajectories import HUGE, Trajectory
from phaseproof.flow.records import Attractor
from phaseproof.flow.traps import jacobian_of
from phaseproof.model.evaluation import Array
from phaseproof.vocabulary import AttractorKind, Outcome, Stability
from phaseproof.wording import attractor_words, point

NEARBY = 1e-6  # relative: a hundred times the error allowed in one step
_SECOND_STEPS = 20_000  # of the other integrator; the first goes on from wherever these end
_DECAY_TIMES = 30  # it goes on for so many of a stable equilibrium's own, so that the trap is checked too
_STEPS_TO_REST = 200_000
_STILL_FALLING = 1e-3  # the change in a logarithm, at its last pace, over as long again
_PASSING_STEPS = 3000  # in which a start is watched for passing a saddle
_NEARER = 4  # how many times nearer to a saddle than its neighbours a solution must come, to seem bound for it

_CLOSE_PASS = 0.1  # relative to a saddle's coordinates: the neighbours too must come this near
_APPROACH = 10  # the factor by which a trapped solution's distance from its equilibrium must shrink
_GROWN = 1e3  # a variable that has grown by this factor takes part in an escape
_HUGE_MARGIN = 10  # a solution within this factor of `HUGE` counts as stopped there
_UNDERFLOWING = 1e-100  # in units of the scale: a lower population is not trusted as a start
_ZERO_SLACK = 10  # in tolerances times the scale: a smaller plain variable counts as zero


def fates_of(
    mapper: AttractorMapper, equilibrium_set: EquilibriumSet, starts: Array, doubted: Collection[int]
) -> list[tuple[Attractor, int | None]]:
    """Return each start's end and its label. Those with an index in `doubted` are examined, and may be unresolved."""
    labels, times = mapper.settle_with_times(starts)
    found: list[tuple[Attractor, int | None]] = []
    for index, (start, label, time) in enumerate(zip(starts, labels.tolist(), times.tolist(), strict=True)):
        # Only rounding tells a start on a saddle's stable manifold from one beside it, unless it is on an edge.
        on_edge = (start[:, None] == [[0, *side.floats] for side in mapper.flow.system.domain]).any()
        label = UNRESOLVED if mapper.attractors[label].attracting is False and not on_edge else label
        if (
            label not in (UNRESOLVED, mapper.everywhere)
            and index in doubted
            and (doubt := _doubt(mapper, equilibrium_set, start, label, time))
        ):
            found.append((Attractor(AttractorKind.UNRESOLVED, note=doubt), None))
        else:
            end = mapper.attractors[label]
            found.append(((_on_its_orbit if label == mapper.family else _placed)(mapper.flow, end, start), label))
    return found


def _doubt(mapper: AttractorMapper, equilibrium_set: EquilibriumSet, start: Array, label: int, time: float) -> str:
    """Return a reason to doubt that a start ends on the attractor with this label, or "" if there is none.

    The tests are whether nearby starts end elsewhere, whether it lies on a saddle's stable manifold, and whether the
    other integrator disagrees.
    """

    def words(other: int) -> str:
        end = mapper.attractors[other]
        return attractor_words(end.kind, end.state, end.period, 6)

    nearby = _neighbours(mapper.flow, start)
    if others := set(mapper.settle(nearby).tolist()) - {label, UNRESOLVED}:
        return (
            f"The start lies on or beside the border of a basin, so rounding could decide its fate. It was followed to "
            f"{words(label)}, but a start within {NEARBY:.0e} of its size goes to {words(min(others))}."
        ).replace("e-0", "e-")
    if saddle := _saddle_approached(mapper.flow, equilibrium_set, start, nearby, mapper.attractors[label]):
        return (
            f"The start lies on or beside the stable manifold of {point(saddle, 6)}, so rounding could decide its fate."
        )
    stable = [
        each
        for each in equilibrium_set.feasible
        if each.state == mapper.attractors[label].state and each.stability == Stability.STABLE
    ]
    decay = -max(value.real for value in stable[0].spectrum.eigenvalues) if stable else 0
    flow, duration = mapper.flow, time + (_DECAY_TIMES / decay if decay > 0 else 0)
    if not duration > 0:
        return ""
    path = flow.trajectory(start, duration, _SECOND_STEPS)
    if label == UNBOUNDED and _turns_round(flow, start):
        return "It grows beyond what can be followed, but at still larger values the rates turn negative."
    objection = f"One integrator reaches {words(label)}, and the other "
    if (second := _end_of(mapper, path)) not in (label, UNRESOLVED):
        objection += f"{words(second)}."
    elif decay > 0 and path.outcome == Outcome.COMPLETE and _keeps_away(path, stable[0].state, time, flow.scale):
        objection += f"is still at {point(path.states[-1], 4)} long after."
    else:
        return ""
    chaos = any(each.kind == AttractorKind.APERIODIC for each in mapper.attractors)
    return f"{objection} After a chaotic transient, they may." if chaos else disagreement(objection)


def _turns_round(flow: Flow, start: Array) -> bool:
    own = replace(flow.through(start), far=FAR**2)
    end = own.states(own.advance(own.points(start[None]), FOREVER, _STEPS_TO_REST).points[0])
    return falls_far_out(flow.system.model, end.tolist(), (np.abs(end) > _GROWN * np.abs(start)).tolist())


def _neighbours(flow: Flow, start: Array) -> Array:
    """Return starts on both sides along each axis. A coordinate at zero or on an edge stays there."""
    lower, upper = flow.system.edges
    steps = np.diag(NEARBY * start)[(start != 0) & (start != lower) & (start != upper)]
    return np.clip(start + np.vstack([steps, -steps]), lower, upper)


def _saddle_approached(
    flow: Flow, equilibrium_set: EquilibriumSet, start: Array, nearby: Array, end: Attractor
) -> tuple[float, ...] | None:
    """Return a saddle that the solution comes far nearer to than its neighbours do, and then leaves.

    Both sides of its stable manifold may lead to one attractor, so the neighbours' ends would not show it.
    """
    saddles = [
        each.state
        for each in equilibrium_set.feasible
        if each.state != end.state and _repels_within_its_face(flow, each.state)
    ]
    if not saddles or not len(nearby):
        return None
    own = replace(flow.through(start), tolerance=FINE)
    solutions = own.advance(own.points(np.vstack([start, nearby])), FOREVER, _PASSING_STEPS, solutions=True).solutions
    for saddle in saddles:
        units = np.where(np.array(saddle) != 0, np.abs(saddle), flow.scale)
        least = np.array([np.abs((own.states(each.points) - saddle) / units).max(axis=1).min() for each in solutions])
        pairs = least[1:].reshape(2, -1).min(axis=0)
        if _NEARER * least[0] < pairs.max() < _CLOSE_PASS and end.kind != AttractorKind.APERIODIC:
            return saddle
    return None


def _repels_within_its_face(flow: Flow, state: tuple[float, ...]) -> bool:
    """Return whether the Jacobian, restricted to the species present, has an eigenvalue with positive real part.

    An absent species is followed in logarithms, so rounding does not decide whether it invades.
    """
    present, matrix = flow.through(state).present, jacobian_of(flow.system)(np.array([state]))[0]
    block = matrix[np.ix_(present, present)]
    return bool(np.isfinite(block).all() and (np.linalg.eigvals(block).real > 0).any())


def _keeps_away(path: Trajectory, state: tuple[float, ...], trapped: float, scale: Array) -> bool:
    """Return whether a solution has hardly come nearer to a stable equilibrium since it was taken for trapped."""
    gaps = np.abs((path.states[path.times >= trapped] - state) / scale).max(axis=1)
    return bool(gaps[-1] > max(gaps.max() / _APPROACH, NEARBY))


def _end_of(mapper: AttractorMapper, path: Trajectory) -> int:
    """Return where a solution that LSODA has followed is bound."""
    flow, start = mapper.flow, path.states[0]
    if np.abs(path.states).max() > HUGE / _HUGE_MARGIN:  # LSODA stops there, though the solution may yet come back
        return UNRESOLVED
    if path.outcome in (Outcome.BLOW_UP, Outcome.LEFT_DOMAIN):
        return UNBOUNDED if path.outcome == Outcome.BLOW_UP else LEFT_DOMAIN
    # A population that has underflowed would be taken for an absent one, so go on from the last state before that.
    whole = ((np.abs(path.states) > _UNDERFLOWING * flow.scale) | (start == 0) | ~flow.logs).all(axis=1)
    return int(mapper.settle(path.states[whole][-1:])[0]) if whole.any() else UNRESOLVED


def _on_its_orbit(flow: Flow, end: Attractor, start: Array) -> Attractor:
    """Return the end with the period of the one closed orbit, of a family, that the solution lies on or tends to."""
    own = replace(flow.through(start), tolerance=FINE)
    points = own.points(start[None])
    if not (found := drifted(own, points)).closed[0] or found.leapt[0]:
        found = drifted(own, own.advance(points, FOREVER, _PASSING_STEPS).points)
    (period,) = turned(own, found.points, section_across(own, found.points)).periods.tolist()
    if not found.closed[0] or found.leapt[0] or period != period:
        return Attractor(
            AttractorKind.UNRESOLVED, note="It approaches a family of closed orbits too slowly to tell which."
        )
    return replace(end, period=period)


def _placed(flow: Flow, end: Attractor, start: Array) -> Attractor:
    """Return the end with the point that is reached, if the solution comes to rest on a whole set of equilibria."""
    if end.kind != AttractorKind.EQUILIBRIUM or end.state:
        return end
    own = replace(flow.through(start), tolerance=FINE, far=np.inf, stiff=False)
    own = replace(own, scale=np.where(start != 0, np.minimum(np.abs(start), own.scale), own.scale))
    run = own.advance(own.points(start[None]), FOREVER, _STEPS_TO_REST)
    state, drift = own.states(run.points[0]), run.velocities[0] * run.times[0] / own.weights(run.points[0])
    # In logarithms, a population that is still falling tends to zero, and one that has stopped is kept however small.
    gone = np.where(own.logs, drift < -_STILL_FALLING, np.abs(state) < _ZERO_SLACK * FINE * own.scale)
    if not (gone | ~own.present | (np.abs(drift) < COARSE)).all():
        return Attractor(AttractorKind.UNRESOLVED, note="It approaches a set of equilibria too slowly to tell where.")
    return replace(end, state=tuple(np.where(gone, 0, state).tolist()))
