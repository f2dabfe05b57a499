"""Describe where the solutions of one parameter set go, from a scenario's tables or from a small search."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from phaseproof.audit.quantities.dynamics.second_opinion import orbit_strays, stays_together, strays_from
from phaseproof.audit.quantities.equilibria.second_opinion import Enclosure
from phaseproof.equilibria.records import EquilibriumSet
from phaseproof.flow.asymptotics import StoredOrbit, Survey
from phaseproof.flow.framing import natural_window
from phaseproof.flow.records import Attractor, Cycle
from phaseproof.model.evaluation import Array
from phaseproof.model.system import System
from phaseproof.theory.dulac import dulac_multiplier
from phaseproof.theory.first_integrals import invariant_density
from phaseproof.theory.global_dynamics.attractor import global_attractor
from phaseproof.theory.global_dynamics.steps import Proof
from phaseproof.vocabulary import AttractorKind, ClassKind, Completeness

_FAR_OFF = 100  # the factor by which a window's side may differ from the natural one
_STARTS = 100  # of the grid in a small search


@dataclass(frozen=True)
class Dynamics:
    """The dynamics of one parameter set are its attractors and cycles, and the limit of each stated start."""

    system: System
    equilibrium_set: EquilibriumSet
    attractors: list[tuple[Attractor, float]]  # each with its share of the window
    cycles: list[Cycle]
    orbits: Sequence[StoredOrbit]
    fates: dict[tuple[float, ...], Attractor]
    completeness: Completeness
    note: str = ""
    window: Array | None = None  # if the study chose it

    @property
    def proved(self) -> bool:
        return self.completeness == Completeness.PROVED

    @property
    def is_a_flow(self) -> bool:
        return self.system.model.is_a_flow

    @property
    def kind(self) -> ClassKind:
        return self.system.model.model_class.kind

    @cached_property
    def unresolved(self) -> float:
        """Return the share of starts that did not settle.

        If the study's window is far off the model's own sizes, the share comes from a new search of the natural window.
        """
        if self.window is not None and len(self.window):
            ratios = np.ptp(self.window, axis=1) / np.ptp(natural_window(self.system, self.equilibrium_set), axis=1)
            if (np.abs(np.log(ratios)) > np.log(_FAR_OFF)).any():
                return searched_dynamics(self.system, self.equilibrium_set).unresolved
        return sum(share for each, share in self.attractors if each.kind == AttractorKind.UNRESOLVED)

    @cached_property
    def why_no_cycle(self) -> str:
        """Return a sentence that proves that there is no limit cycle, or an empty text."""
        if not self.is_a_flow:
            return ""
        if self.proved:
            return (
                "With one variable there is no cycle."
                if self.system.size == 1
                else "No equilibrium lies where a cycle could enclose it."
            )
        multiplier = dulac_multiplier(self.system.model) if self.system.size == 2 else None
        if multiplier:
            return f"There is none, by Dulac's criterion with the multiplier {multiplier}."
        return f"{self.conserved_volume} So no closed orbit is a limit cycle." * bool(
            self.system.size == 2 and self.conserved_volume
        )

    @cached_property
    def conserved_volume(self) -> str:
        """Return a sentence that proves that nothing inside the domain attracts, or an empty text."""
        nowhere = not any(each.attracting and all(each.lows or each.state or [0]) for each, _ in self.attractors)
        density = invariant_density(self.system.model) if nowhere and self.is_a_flow and not self.cycles else None
        return f"Multiplied by {density}, the field has no divergence." if density else ""

    @cached_property
    def global_attractor(self) -> tuple[tuple[float, ...], Proof] | None:
        alone = sum(bool(each.attracting) for each, _ in self.attractors) == 1 and not self.cycles
        return global_attractor(self.system.model, self.equilibrium_set) if alone and self.is_a_flow else None

    @cached_property
    def objection(self) -> str:
        """Return the first objection of the second opinion to an attractor or cycle, or an empty text."""
        found = [
            Enclosure(self.system.model, each).objection for each in self.equilibrium_set.feasible if each.attracting
        ]
        for orbit in self.orbits:
            aperiodic = self.attractors[orbit.attractor or 0][0] if orbit.cycle is None else None
            if self.kind == ClassKind.MAP:
                found.append(orbit_strays(self.system.model, orbit.states, bool(aperiodic and aperiodic.is_chaotic)))
            elif self.is_a_flow and aperiodic is None:
                found.append(strays_from(self.system, orbit.times, orbit.states))
            elif self.is_a_flow and aperiodic and aperiodic.is_chaotic:
                found.append(stays_together(self.system, aperiodic, orbit.states))
        return next(filter(None, found), "")


def searched_dynamics(system: System, equilibrium_set: EquilibriumSet) -> Dynamics:
    """Search for attractors and cycles as a scenario with a coarse grid would."""
    window = natural_window(system, equilibrium_set)
    shape = [round(_STARTS ** (1 / system.size))] * system.size if 2**system.size <= _STARTS else [_STARTS]
    survey = Survey(system, equilibrium_set, window, shape, np.zeros((0, system.size)), brief=True)
    found = system.model.model_class.asymptotics(survey)
    attractors, cycles = list(zip(found.attractors, found.shares, strict=True)), [each for each, _ in found.cycles]
    return Dynamics(system, equilibrium_set, attractors, cycles, found.orbits, {}, found.completeness)
