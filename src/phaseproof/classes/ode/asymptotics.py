"""This module finds a flow's cycles, attractors and basins, and the branches of its cycles."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from phaseproof.bifurcation.cycles.diagram import cycle_diagram
from phaseproof.bifurcation.records import CycleDiagram, Diagram
from phaseproof.flow.asymptotics import Asymptotics, StoredOrbit, Survey
from phaseproof.flow.basins.grid import Basins, Part, basin_part, find_basins
from phaseproof.flow.basins.mapper import Proved
from phaseproof.flow.framing import typical_sizes
from phaseproof.flow.integration.flow import Solution, flow_of
from phaseproof.flow.portraits.separatrices import drawn, separatrices
from phaseproof.model.evaluation import Array
from phaseproof.model.system import System
from phaseproof.theory.global_dynamics.attractor import global_attractor
from phaseproof.vocabulary import Completeness

_STEPS_DRAWN = 2000  # of an aperiodic attractor
_APERIODIC_COARSENING = 3  # an aperiodic orbit is sampled as if the window were this many times as wide
_HOW = {
    1: "With one variable there is no cycle.",
    2: "Cycles were sought on return maps around every equilibrium that is no saddle. They are not proved complete.",
    3: (
        "Stable cycles were sought from where starts end, and unstable ones between basins and within "
        "attractors. They are not proved complete."
    ),
}


def _proof_for(survey: Survey) -> Proved:
    if survey.brief:
        return lambda: None
    return cache(lambda: (global_attractor(survey.system.model, survey.equilibrium_set) or (None,))[0])


def part_of(survey: Survey, rows: range) -> Part:
    flow = flow_of(survey.system, survey.scale, threads=survey.threads)
    return basin_part(flow, survey.equilibrium_set, survey.window, survey.shape, rows, _proof_for(survey))


def flow_asymptotics(survey: Survey) -> Asymptotics:
    flow, listed = flow_of(survey.system, survey.scale, threads=survey.threads), survey.equilibrium_set
    parts = list(map(dict, survey.parts))
    basins = find_basins(
        flow, listed, survey.window, survey.shape, survey.singles, parts, survey.doubted, _proof_for(survey)
    )
    how = _HOW[min(survey.system.size, 3)]
    if basins.completeness == Completeness.PROVED and survey.system.size == 2:
        how = "There is no cycle, since no equilibrium lies where one could enclose it."
    return Asymptotics(
        basins.attractors,
        basins.starts,
        basins.labels,
        [(found.cycle, label) for found, label in basins.cycles.items()],
        list(_orbits(basins, survey.window)),
        basins.fates,
        basins.completeness,
        " ".join([how, *basins.cautions]),
        [] if survey.brief else list(separatrices(flow, listed, survey.window)),
    )


def _orbits(basins: Basins, window: Array) -> Iterator[StoredOrbit]:
    widths = np.ptp(window, axis=1)
    for index, (found, label) in enumerate(basins.cycles.items()):
        line = drawn(found.orbit.flow, found.orbit.solution, widths)
        yield StoredOrbit(line.times, found.orbit.flow.states(line.points), index, label)
    for label, each in basins.limit_sets.items():
        part = Solution(each.solution.times[:_STEPS_DRAWN], each.solution.points[:_STEPS_DRAWN])
        line = drawn(each.flow, part, widths * _APERIODIC_COARSENING)
        yield StoredOrbit(line.times, each.flow.states(line.points), None, label)


def flow_cycles(system: System, diagram: Diagram) -> CycleDiagram:
    branches = [
        np.array([(*each.state, each.value) for each in branch.samples if each.feasible]).reshape(-1, system.size + 1)
        for branch in diagram.branches
    ]
    states = np.vstack([np.zeros((0, system.size + 1)), *branches])[:, :-1]
    # In the plane the search needs the singular points too, and algebra that was exact is quick anyway.
    known = system.size > 2 and diagram.completeness == Completeness.SEARCHED
    flow = flow_of(system, typical_sizes(system, states))
    return cycle_diagram(flow, diagram.points, [each for each in branches if known and len(each)])
