"""A `Restating` criterion classifies each equilibrium afresh, in ball arithmetic, and by two methods."""

from abc import abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from phaseproof.balls.equilibria import enclosed
from phaseproof.balls.evaluation import LocalField
from phaseproof.balls.scalars import NoValue, Unsure, precisely
from phaseproof.bifurcation.records import BifurcationCurve, Diagram, SpecialPoint
from phaseproof.bifurcation.two_parameters.diagram import TwoParameterDiagram
from phaseproof.classes.restating.planes import restated_plane
from phaseproof.classes.restating.records import Candidates, Linearisation
from phaseproof.classes.restating.sweeps import restated_diagram
from phaseproof.equilibria.records import Equilibrium, EquilibriumSet, Spectrum
from phaseproof.model.screens import Screen
from phaseproof.model.system import System
from phaseproof.study.model_class import StabilityCriterion
from phaseproof.study.study import Model
from phaseproof.vocabulary import BifurcationKind, EquilibriumKind, Stability, Unsolvable
from phaseproof.wording import eigenvalues_are

_OWN_KINDS = (EquilibriumKind.SADDLE_NODE, EquilibriumKind.CONTINUUM)  # the stationary equations alone decide these
_ON_THE_EDGE = "A mode lies on the edge of stability, to 15 digits or more, and nonlinear terms are not examined."
_UNSURE = "Ball arithmetic could not confirm the linearisation, so stability is not decided."


class Restating(StabilityCriterion):
    """A subclass gives the linearisation in balls, and its screen. `certain_stability` is its second method."""

    noun = "eigenvalue"
    keeps_hopf = False  # whether the stationary equations' Hopf points are its own too

    @abstractmethod
    def linearised(self, field: LocalField) -> Linearisation: ...

    @abstractmethod
    def screen(self, system: System) -> Screen: ...

    def candidates(self, system: System) -> Candidates | None:
        """Return what gives all the values in a sweep at which a mode may cross, or None if they must be sought."""
        return None

    def described(self, field: LocalField, found: SpecialPoint) -> SpecialPoint:
        """Return a point at which just one mode is critical, with what its nonlinear terms say."""
        return found

    def in_words(self, field: LocalField) -> str:
        found = self.linearised(field)
        return eigenvalues_are(found.spectrum.eigenvalues, self.noun) + found.clause

    def listed_stability(self, field: LocalField) -> Stability:
        found = self.confirmed(field)
        return found.stability if found else Stability.NONHYPERBOLIC

    def confirmed(self, field: LocalField) -> Linearisation | None:
        """Return the linearisation, unless the second method denies it, or fails to prove it stable."""
        with suppress(NoValue, Unsure):
            found, certain = self.linearised(field), self.certain_stability(field)
            if certain == found.stability or (certain is None and found.stability != Stability.STABLE):
                return found
        return None

    def restated_equilibria(self, system: System, found: EquilibriumSet) -> EquilibriumSet:
        model = system.model
        values = {keys: model.value_of(each) for keys, each in model.model_class.formulas(model).items()}
        for fault in model.model_class.faults(model, values):
            raise Unsolvable(f"{fault.cause[0].upper()}{fault.cause[1:]}.")
        with precisely():
            return replace(found, equilibria=tuple(self._restated(model, each) for each in found.equilibria))

    def _restated(self, model: Model, listed: Equilibrium) -> Equilibrium:
        if not listed.spectrum.exists or listed.kind == EquilibriumKind.BORDER:
            reason = (
                f"The equations have no single derivative here, so for {model.model_class.name} "
                "stability is not decided."
            )
            return _undecided(listed, reason)
        if not (found := self.confirmed(enclosed(LocalField(model, ()), listed.state))):
            return _undecided(listed, _UNSURE)
        note = found.note or _ON_THE_EDGE * (found.stability == Stability.NONHYPERBOLIC)
        attracting = {Stability.STABLE: True, Stability.UNSTABLE: False}.get(found.stability)
        if listed.kind == EquilibriumKind.CONTINUUM:
            note, attracting = listed.note, False
        kind = listed.kind if listed.kind in _OWN_KINDS else found.kind or found.spectrum.kind
        return Equilibrium(listed.state, listed.feasible, found.spectrum, found.stability, kind, attracting, note)

    def restated_diagram(self, system: System, found: Diagram) -> Diagram:
        with precisely():
            return restated_diagram(self, system, found)

    def restated_plane(
        self, system: System, found: TwoParameterDiagram
    ) -> tuple[Sequence[BifurcationCurve], Sequence[SpecialPoint], str]:
        curves = [each for each in found.curves if self.keeps_hopf or each.kind != BifurcationKind.HOPF]
        points = [each for each in found.points if self.keeps_hopf or each.kind == BifurcationKind.CUSP]
        note = (
            " The curves on which a stable equilibrium loses its stability in another way "
            "were located between the grid's"
            " points. Their own points of codimension two are not sought."
        )
        return [*curves, *restated_plane(self.screen(system), found)], points, found.note + note


def _undecided(listed: Equilibrium, reason: str) -> Equilibrium:
    own = listed.kind in (*_OWN_KINDS, EquilibriumKind.BORDER)
    kind, spectrum = listed.kind if own else EquilibriumKind.DEGENERATE, Spectrum.undefined(len(listed.state))
    return Equilibrium(listed.state, listed.feasible, spectrum, Stability.NONHYPERBOLIC, kind, None, reason)
