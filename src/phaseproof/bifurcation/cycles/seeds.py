"""This module starts branches of cycles: at Hopf points, at period doublings, and at cycles found on their own."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from phaseproof.bifurcation.cycles.endings import SMALLEST
from phaseproof.bifurcation.cycles.steps import ContinuationPoint, parameter_scale
from phaseproof.bifurcation.records import SpecialPoint
from phaseproof.equilibria.records import Equilibrium, EquilibriumSet, Spectrum
from phaseproof.flow.basins.mapper import AttractorMapper
from phaseproof.flow.cycles.planar import planar_cycles
from phaseproof.flow.cycles.refinement import LimitCycle
from phaseproof.flow.cycles.shooting import Orbit, linear_system
from phaseproof.flow.framing import box_around, scattered_starts
from phaseproof.flow.integration.flow import Flow
from phaseproof.flow.records import Cycle
from phaseproof.flow.traps import jacobian_of
from phaseproof.model.evaluation import Array, on_arrays
from phaseproof.vocabulary import Completeness, Stability

_NODES, _NEWTON_STEPS = 6, 8
_STARTS, _ROUNDS = 48, 7
_HOPF_AMPLITUDES = (0.5, 0.02)  # in units of `SMALLEST`, tried in turn
_ZERO_WEIGHT_DIVISOR = 10  # a coordinate that is zero at a Hopf point has its scale over this added to its weight
_DOUBLING_PUSH = 0.02  # the first weighted displacement from a cycle that is traversed twice
_PUSH_DIVISOR = 4  # each further attempt divides it by this
_DOUBLING_ATTEMPTS = 5  # before the doubled branch is given up
_NEAR_DOUBLING = 0.2  # a newly doubled cycle has a multiplier whose logarithm is smaller than this
_BOX_MARGIN = 0.4  # of the box round the equilibria, in which orbits are started


def _eigensystem(flow: Flow, hopf: SpecialPoint) -> tuple[np.ndarray, np.ndarray, int]:
    values, vectors = np.linalg.eig(jacobian_of(flow.system)(np.array([hopf.state + hopf.values]))[0])
    return values, vectors, int(np.argmin(np.abs(values - 1j * (hopf.frequency or 0))))


def cycle_at_hopf(flow: Flow, hopf: SpecialPoint) -> Cycle:
    """Return the cycle of zero amplitude at a Hopf point, with its period and multipliers from the eigenvalues."""
    values, _, index = _eigensystem(flow, hopf)
    period, others = 2 * np.pi / values[index].imag, np.delete(values, index)
    others = np.delete(others, np.argmin(np.abs(others - values[index].conjugate())))
    logs = [0j, *(value.real * period + 1j * np.angle(np.exp(1j * value.imag * period)) for value in others)]
    stability = Stability.UNSTABLE if (others.real > 0).any() else Stability.NONHYPERBOLIC
    ordered = tuple(sorted(map(complex, logs), key=lambda log: (-log.real, log.imag)))
    return Cycle(float(period), stability, ordered, hopf.state, hopf.state, hopf.values)


def leaving_hopf(flow: Flow, hopf: SpecialPoint) -> ContinuationPoint | None:
    """Return the first point of the branch of cycles from a Hopf point, or None if Newton's method fails.

    The prediction is a small ellipse in the plane of the critical eigenvector.
    """
    flow = flow.through(hopf.state).at(hopf.values[0])
    values, vectors, index = _eigensystem(flow, hopf)
    centre = flow.points(hopf.state)
    mode = vectors[:, index] / np.where(flow.logs & flow.present, hopf.state, 1) * flow.present
    ring = np.outer(np.exp(2j * np.pi * np.arange(_NODES) / _NODES), mode).real
    ring /= np.abs(ring / (flow.weights(centre) + (centre == 0) * ~flow.logs * flow.scale / _ZERO_WEIGHT_DIVISOR)).max()
    durations = np.full(_NODES, 2 * np.pi / values[index].imag / _NODES)
    heading = np.concatenate([ring[:, flow.present].ravel(), np.zeros(_NODES + 1)])
    tries = (
        ContinuationPoint.near(Orbit(flow, centre + SMALLEST * share * ring, durations), heading)
        for share in _HOPF_AMPLITUDES
    )
    return next(filter(None, tries), None)


def leaving_doubling(orbit: Orbit) -> ContinuationPoint | None:
    """Return the first point of the branch of doubled cycles from a period doubling, or None if none is found.

    The prediction goes twice round the orbit, displaced along the null vector of the shooting equations: one way on the
    first lap, and the other way on the second.
    """
    twice = Orbit(orbit.flow, np.vstack([orbit.nodes] * 2), np.tile(orbit.durations, 2))
    weights = twice.weights(None)
    heading = np.append(np.linalg.svd(linear_system(twice, weights)[1])[2][-1] * weights, 0)
    heading /= np.abs(heading[:-1] / weights).max()
    tries = (
        ContinuationPoint.near(twice.moved(_DOUBLING_PUSH / _PUSH_DIVISOR**attempt * heading), heading)
        for attempt in range(_DOUBLING_ATTEMPTS)
    )
    return next(
        (
            continuation_point
            for continuation_point in tries
            if continuation_point and np.abs(continuation_point.logs).min() < _NEAR_DOUBLING
        ),
        None,
    )


def both_ways(orbit: Orbit) -> Iterator[ContinuationPoint | None]:
    """Yield the points that leave a cycle towards lower and then higher parameter values, or None for a failure."""
    along = np.zeros(len(orbit.weights(parameter_scale(orbit))))
    along[-1] = 1
    return (ContinuationPoint.near(orbit, side * along) for side in (-1, 1))


def cycles_at(flow: Flow, equilibrium_set: EquilibriumSet) -> tuple[list[LimitCycle], list[str]]:
    """Return the cycles that are found at one parameter value without continuation, and any cautions.

    In the plane they come from return maps. In more dimensions they are the attracting cycles that orbits from
    scattered initial states reach.
    """
    if flow.system.size == 2:
        planar = planar_cycles(flow, equilibrium_set, traps=False)
        return planar.cycles, planar.cautions
    states = np.array([each.state for each in equilibrium_set.feasible]).reshape(-1, flow.system.size)
    box = box_around(flow.system, states, [None] * flow.system.size, _BOX_MARGIN)
    mapper = AttractorMapper(replace(flow, threads=1), equilibrium_set, chaos=False)
    mapper.settle(scattered_starts(flow.system, box, equilibrium_set.feasible, _STARTS), _ROUNDS)
    return list(mapper.cycles), mapper.cautions


def equilibria_on(flow: Flow, branches: Sequence[Array]) -> EquilibriumSet:
    """Return the equilibria at a flow's value, by Newton's method from a sweep's feasible branches.

    Each branch has shape (points, variables + 1). This costs far less than a new search by intervals.
    """
    system, (value,), found = flow.system, flow.values, []
    rates, slopes = on_arrays(system.symbols, system.rates), jacobian_of(system)
    for branch in (each for each in branches if each[0, -1] < value < each[-1, -1]):
        point = np.array([np.interp(value, branch[:, -1], each) for each in branch.T])
        with suppress(np.linalg.LinAlgError):
            for _ in range(_NEWTON_STEPS):
                point[:-1] -= np.linalg.solve(slopes(point[None])[0], rates(point)) * (point[:-1] != 0)
            spectrum = Spectrum.of(np.linalg.eigvals(slopes(point[None])[0]).astype(complex).tolist())
            found.append(Equilibrium.linear(tuple(point[:-1].tolist()), system.in_domain(point.tolist()), spectrum))
    return EquilibriumSet(tuple(found), (), Completeness.SEARCHED)
