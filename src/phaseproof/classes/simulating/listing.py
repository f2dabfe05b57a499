"""This module turns the labels of simulated starts into the list of a scenario's attractors."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from phaseproof.flow.asymptotics import Asymptotics, StoredOrbit, Survey
from phaseproof.flow.basins.grid import grid_over
from phaseproof.flow.basins.mapper import Labels
from phaseproof.flow.framing import drawn_within_totals
from phaseproof.flow.records import Attractor, Cycle
from phaseproof.model.evaluation import Array
from phaseproof.vocabulary import AttractorKind, Completeness

NUDGE = 1e-6  # relative: how far from a claim's start its second opinion begins
_DOUBT = "A nearby start, or a more accurate run, ends elsewhere."


def only_on_a_face(found: Attractor) -> Attractor:
    """Return an ending as one that attracts only the starts in which the same variables are absent."""
    return replace(found, attracting=False, note=f"{found.note} It was reached with some variables at zero.".strip())


def first_attractors(survey: Survey) -> list[Attractor]:
    """Return the three endings that are no attractors, and then the equilibria that attract."""
    return [
        Attractor(AttractorKind.UNRESOLVED, note="Not settled within the budget of steps."),
        Attractor(AttractorKind.UNBOUNDED, note="It blew up, or passed 1e9 times its typical size."),
        Attractor(AttractorKind.LEFT_DOMAIN, note="The equations carry it out of the domain."),
        *(
            Attractor(AttractorKind.EQUILIBRIUM, True, each.state)
            for each in survey.equilibrium_set.feasible
            if each.attracting
        ),
    ]


def starts_of(survey: Survey) -> Array:
    """Return the starts of the grid that keep within any conserved totals."""
    starts = grid_over(survey.window, survey.shape)
    inside = survey.system.within_totals(starts.T)
    return (
        starts[inside]
        if len(survey.shape) == len(survey.window) and inside.any()
        else drawn_within_totals(survey.system, starts)
    )


def nudged(survey: Survey) -> Array:
    """Return a start beside each single one, with the same zeros."""
    lower, upper = survey.system.edges
    return np.clip(survey.singles * (1 + NUDGE * np.sqrt(1 + np.arange(survey.system.size))), lower, upper)


def listed(
    attractors: Sequence[Attractor],
    starts: Array,
    labels: Labels,
    ends: tuple[Labels, Labels],
    orbits: Mapping[int, tuple[Array, Array, Cycle | None]],
    unstable: Sequence[tuple[Array, Array, Cycle]],
    note: str,
) -> Asymptotics:
    """Return the record. `ends` has each single start's label twice over, and `orbits` are by their labels."""
    counts = np.bincount(labels, minlength=len(attractors))
    shown = sorted(
        (k for k in range(len(attractors)) if counts[k] or attractors[k].attracting), key=lambda k: -counts[k]
    )
    places = np.array([shown.index(k) if k in shown else -1 for k in range(len(attractors))])
    cycles: list[tuple[Cycle, int | None]] = []
    stored = []
    for label, (times, states, cycle) in [
        *((int(places[k]), each) for k, each in orbits.items() if k in shown),
        *((None, each) for each in unstable),
    ]:
        stored.append(StoredOrbit(times, states, len(cycles) if cycle else None, label))
        cycles += [(cycle, label)] if cycle else []
    fates = [
        (attractors[own], int(places[own]) if own in shown else None)
        if own == other
        else (Attractor(AttractorKind.UNRESOLVED, note=_DOUBT), None)
        for own, other in zip(*ends, strict=True)
    ]
    return Asymptotics(
        [attractors[k] for k in shown], starts, places[labels], cycles, stored, fates, Completeness.SEARCHED, note
    )
