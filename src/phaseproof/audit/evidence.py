"""Read the computed tables back as the records that claims are judged against."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import groupby

import numpy as np

from phaseproof.audit.dynamics import Dynamics, searched_dynamics
from phaseproof.bifurcation.records import CycleBranch, CycleDiagram, Diagram
from phaseproof.bifurcation.rows import diagram_from, points_from
from phaseproof.equilibria.finding import find_equilibria
from phaseproof.equilibria.records import EquilibriumSet
from phaseproof.equilibria.rows import equilibrium_set_from
from phaseproof.flow.asymptotics import StoredOrbit
from phaseproof.flow.records import Attractor
from phaseproof.flow.rows import attractor_from, cycle_from
from phaseproof.model.system import System, build_system
from phaseproof.store.results import Results, points_of
from phaseproof.study.claims import Claim, GeneralClaim
from phaseproof.study.model_class import Analysis
from phaseproof.study.study import Model, Study
from phaseproof.tables import Row
from phaseproof.vocabulary import AttractorKind, Completeness, Outcome


@dataclass(frozen=True)
class SweptValue:
    """A swept value is one value of a sweep's parameter. It stands for the scenario of a claim judged there."""

    sweep: str
    value: Fraction


class Evidence:
    """The evidence rebuilds each scenario's and sweep's records once, however many claims ask for them."""

    def __init__(self, study: Study, results: Results) -> None:
        self.study, self.results, self.variables = study, results, study.variables
        self.equilibrium_set = cache(
            lambda scenario: equilibrium_set_from(results, scenario, study.model(study.scenarios[scenario]))
        )
        self.dynamics, self.diagram, self.cycles = cache(self._dynamics), cache(self._diagram), cache(self._cycles)
        self.solved_at = cache(self._solved_at)
        self.dynamics_at = cache(lambda place: searched_dynamics(*self.solved_at(place)))

    @property
    def close(self) -> Fraction:
        return self.study.file.settings.close

    def equilibria_for(self, claim: Claim) -> tuple[Model, EquilibriumSet]:
        """Return the model and the equilibria that a claim is about."""
        if isinstance(claim.scenario, SweptValue):
            system, listed = self.solved_at(claim.scenario)
            return system.model, listed
        name = str(self.study.scenario_of(claim))
        return self.study.model(self.study.scenarios[name]), self.equilibrium_set(name)

    def dynamics_for(self, claim: Claim) -> Dynamics:
        self.equilibria_for(claim)[0].model_class.require(Analysis.ATTRACTORS)
        if isinstance(claim.scenario, SweptValue):
            return self.dynamics_at(claim.scenario)
        return self.dynamics(self.study.scenario_of(claim))

    def sweeps_through(self, claim: Claim) -> dict[str, float]:
        """Return the one-parameter sweeps within which a claim's scenario lies, each with the parameter's value."""
        scenario, sweeps = self.study.scenarios.get(str(self.study.scenario_of(claim))), self.study.file.sweeps.items()
        places = {name: self.study.place_in(each, scenario) for name, each in sweeps if scenario}
        return {name: float(place[0]) for name, place in places.items() if place and len(place) == 1}

    def failure(self, claim: Claim | GeneralClaim, tables: Sequence[str]) -> str:
        """Return why one of the tables that a claim needs could not be computed, or an empty text."""
        if isinstance(claim, Claim) and claim.sweep:
            found = self.diagram(claim.sweep)
            return f"The sweep could not be computed. {found.note}" * (found.completeness == Completeness.FAILED)
        for table in tables:
            for row in self.results.rows(
                table, scenario=str(self.study.scenario_of(claim)), completeness=Completeness.FAILED
            ):
                return f"The {table} could not be computed. {row['note']}"
        return ""

    def _coverage(self, step: str, name: str) -> tuple[Completeness, str]:
        (coverage,) = self.results.rows("coverage", step=step, name=name)
        return Completeness(coverage["completeness"] or Completeness.SEARCHED), coverage["note"]

    def _computed(self, table: str, **key: str) -> list[Row]:
        return [row for row in self.results.rows(table, **key) if row["completeness"] != Completeness.FAILED]

    def attractors(self, scenario: str) -> list[tuple[Attractor, float]]:
        """Return a scenario's attractors, each with its share of the window, in the order of their numbers."""
        rows = self._computed("attractors", scenario=scenario)
        return [(attractor_from(row, self.variables), row["share"]) for row in rows]

    def _solved_at(self, place: SweptValue) -> tuple[System, EquilibriumSet]:
        """Solve afresh at one value of a sweep's parameter. Raises `Unsolvable`."""
        setting = self.study.file.sweeps[place.sweep]
        system = build_system(
            self.study.model(setting).with_values(dict.fromkeys(setting.over, place.value)).simplest()
        )
        return system, find_equilibria(system)

    def _dynamics(self, scenario: str) -> Dynamics:
        variables, shares = self.variables, self.attractors(scenario)
        attractors, fates, orbits = [each for each, _ in shares], {}, []
        for row in self.results.rows("fates", scenario=scenario):
            kind, state = AttractorKind(row["kind"]), tuple(row["ends_at"] or ())
            end = (
                attractors[row["attractor"]]
                if kind == AttractorKind.APERIODIC and row["attractor"] is not None
                else Attractor(kind, None, state, period=row["period"], note=row["note"])
            )
            fates[tuple(row[name] for name in variables)] = end
        for each in self.results.groups("orbits", "curve", scenario=scenario):
            numbers = (None if np.isnan(each[name][0]) else int(each[name][0]) for name in ("cycle", "attractor"))
            orbits.append(StoredOrbit(each["time"], points_of(each, variables), *numbers))
        return Dynamics(
            build_system(self.study.model(self.study.scenarios[scenario])),
            self.equilibrium_set(scenario),
            shares,
            [cycle_from(row, variables) for row in self._computed("cycles", scenario=scenario)],
            orbits,
            fates,
            *self._coverage("attractors", scenario),
            points_of(self.results.columns("windows", scenario=scenario), ("lower", "upper"))
            if self.study.scenarios[scenario].window
            else None,
        )

    def _diagram(self, sweep: str) -> Diagram:
        return diagram_from(self.results, sweep, self.variables, tuple(self.study.file.sweeps[sweep].over))

    def _cycles(self, sweep: str) -> CycleDiagram:
        swept, branches = tuple(self.study.file.sweeps[sweep].over), []
        for _, group in groupby(self._computed("cycle_branches", sweep=sweep), lambda row: row["branch"]):
            rows = list(group)
            cycles = tuple(cycle_from(row, self.variables, swept) for row in rows)
            branches.append(CycleBranch(cycles, rows[0]["status"] == Outcome.STOPPED, rows[0]["note"]))
        points = points_from(
            [row for row in self.results.rows("bifurcations", sweep=sweep) if row["period"]], self.variables, swept
        )
        return CycleDiagram(tuple(branches), points, *self._coverage("cycle_branches", sweep))
