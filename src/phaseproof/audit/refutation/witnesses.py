"""Confirm that a theorem fails at one parameter set: in ball arithmetic, or by two integrators."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from phaseproof.audit.quantities.equilibria.second_opinion import Enclosure
from phaseproof.audit.refutation.draws import rounded
from phaseproof.balls.equilibria import enclosed
from phaseproof.balls.evaluation import Evaluation, LocalField
from phaseproof.balls.scalars import NoValue, Unsure, approximate, exact, is_nonzero
from phaseproof.balls.spectra import Characteristic
from phaseproof.equilibria.finding import find_equilibria
from phaseproof.equilibria.records import Equilibrium, EquilibriumSet
from phaseproof.flow.basins.fates import fates_of
from phaseproof.flow.basins.mapper import AttractorMapper
from phaseproof.flow.framing import natural_window, scale_of
from phaseproof.flow.integration.flow import FAR, FOREVER, Flow, flow_of
from phaseproof.flow.records import Attractor
from phaseproof.language.expressions import names_within
from phaseproof.model.evaluation import Array
from phaseproof.model.system import build_system
from phaseproof.theory.first_integrals import first_integral, why_a_centre
from phaseproof.theory.global_dynamics.theorems import Conclusion, Theorem
from phaseproof.vocabulary import AttractorKind, Completeness, EquilibriumKind, Grounds, Outcome, Stability
from phaseproof.wording import attractor_words, eigenvalues, listing, number, point

_SAME = 1e-12  # relative, between the coordinates of a closed form and of a listed equilibrium
_BESIDE = 0.05  # a start's offset from an equilibrium, relative to its coordinates or to the scale
_STEPS = 20_000  # of the second integrator, on the way to infinity
_OVERFLOWING = 1e200  # a solution that was stopped beyond this may only be growing exponentially
_BEYOND_DOUBT = 1e30  # in units of the scale and of the start: how far that integrator must follow the solution


@dataclass(frozen=True)
class Witness:
    """A witness says how a theorem fails at one set of values, and gives starts that show it."""

    failure: str
    starts: tuple[Array, ...] = ()
    grounds: Grounds = Grounds.COUNTEREXAMPLE
    period: float | None = None


class Instance:
    """An instance is a theorem at one set of values, with the equilibria there. It is used `precisely`."""

    def __init__(self, theorem: Theorem, listed: EquilibriumSet) -> None:
        self.theorem, self.model, self.listed = theorem, theorem.model, listed
        self.system = build_system(self.model)

    @cached_property
    def flow(self) -> Flow:
        return flow_of(self.system, scale_of(self.system, self.listed, natural_window(self.system, self.listed)))

    @cached_property
    def enclosures(self) -> list[Enclosure]:
        """Return the feasible equilibria that are proved to exist, those that attract first."""
        found = (Enclosure(self.model, each) for each in sorted(self.listed.feasible, key=lambda e: not e.attracting))
        return [each for each in found if each.exists]

    def evaluation(self, state: LocalField, there: LocalField) -> Evaluation:
        """Return the evaluation of the theorem's formulas at a state, with `x_star` taken from the point `there`."""
        found = state.evaluation(self.theorem.definitions, typical=True)
        found.values |= {name: there.state[axis] for name, axis in self.theorem.stars.items()}
        found.otherwise = there.evaluation({}).otherwise
        return found

    @cached_property
    def points(self) -> list[LocalField]:
        """Return the theorem's point, or each that it could mean, where the hypotheses hold.

        A theorem with no point has one arbitrary state here, if its hypotheses hold.
        """
        theorem, found = self.theorem, []
        anywhere = LocalField(self.model, [LocalField.ANY] * self.system.size)
        candidates = [each.field for each in self.enclosures if is_inside(each.field) and all(each.listed.state)]
        for field in (
            candidates if theorem.interior else [enclosed(anywhere, theorem.state) if theorem.state else anywhere]
        ):
            with suppress(NoValue, Unsure):
                if theorem.point:
                    field = field.at(list(map(field.evaluation(theorem.definitions, typical=True), theorem.point)))
                outside = any(margin < 0 for margin in field.margins()) and theorem.conclusion != Conclusion.FEASIBILITY
                if theorem.has_a_point and (outside or any(map(is_nonzero, field.rates))):
                    continue
                conditions = theorem.hypotheses_on(self.model.variables if theorem.function else ())[1]
                found += [field] * all(map(self.evaluation(field, field).holds, conditions))
        return found

    def listed_at(self, field: LocalField) -> Equilibrium | None:
        """Return the isolated equilibrium of the list that lies at a point."""
        isolated = (each for each in self.listed.equilibria if each.kind != EquilibriumKind.CONTINUUM)
        return next((each for each in isolated if _is_at(field, each.state)), None)

    def by_equilibria(self) -> Witness | None:
        """Return a witness that rests on the equilibria alone."""
        for there in self.points:
            with suppress(NoValue, Unsure):
                if found := self._at_the_point(there):
                    return found
            if found := next(chain(self._resting_elsewhere(there), self._cycling(), self._accumulating()), None):
                return found
        return None

    def _cycling(self) -> Iterator[Witness]:
        """Yield a witness against persistence if all orbits in the plane are closed, as Lotka and Volterra's are."""
        inside = [each for each in self.listed.feasible if all(each.state)]
        planar = self.system.size == 2 and self.listed.completeness == Completeness.PROVED and len(inside) == 1
        applies = planar and self.theorem.conclusion == Conclusion.PERSISTENCE
        if applies and (constant := first_integral(Enclosure(self.model, inside[0]).field)):
            yield Witness(f"{constant} is constant along solutions, so their closed orbits come arbitrarily near zero")

    def _accumulating(self) -> Iterator[Witness]:
        """Yield a witness against boundedness if a variable only adds up a lasting flow, as a count of cases does."""
        model = self.model
        used = names_within(model.equations.values(), model.definitions)
        idle = [name for name in model.variables if name not in used]
        if (
            self.theorem.conclusion != Conclusion.BOUNDEDNESS
            or not 0 < len(idle) < self.system.size
            or model.eliminated
        ):
            return
        sides = dict(zip(model.variables, model.domain, strict=True))
        rates = {name: rate for name, rate in model.equations.items() if name not in idle}
        rest = replace(model, equations=rates, domain=tuple(sides[name] for name in rates))
        for each in (Enclosure(rest, found) for found in find_equilibria(build_system(rest)).feasible):
            with suppress(NoValue, Unsure):
                for name in (name for name in idle if each.exists and sides[name].upper is None):
                    if (rate := each.field.evaluation({})(model.equations[name])) > 0:
                        where = listing(
                            [f"{x} = {number(v, 6)}" for x, v in zip(rates, each.listed.state, strict=True)]
                        )
                        pace = number(approximate(rate), 6)
                        yield Witness(f"{where} can stay as they are, while {name} grows at the rate {pace}")

    def _at_the_point(self, there: LocalField) -> Witness | None:
        conclusion, state = self.theorem.conclusion, tuple(map(approximate, there.state))
        if conclusion == Conclusion.FEASIBILITY:
            outside = any(margin < 0 for margin in there.margins())
            return Witness(f"the point {point(state, 6)} lies outside the domain") if outside else None
        if conclusion not in (Conclusion.STABILITY, Conclusion.INSTABILITY, Conclusion.GLOBAL_STABILITY):
            return None
        wanted, own = conclusion != Conclusion.INSTABILITY, self.listed_at(there)
        word, starts = "unstable" if wanted else "stable", self.beside(state)
        if own and own.stability == Stability.NONHYPERBOLIC and own.attracting == (not wanted):
            note = own.note[0].lower() + own.note[1:].rstrip(".")
            return Witness(f"{point(state, 6)} is {word} within the domain ({note})", starts, Grounds.EVIDENCE)
        if own and conclusion == Conclusion.INSTABILITY and (why := why_a_centre(self.model, own)):
            return Witness(f"{point(state, 6)} is a centre: {why}", starts)
        spectrum = Characteristic(there.jacobian)
        if spectrum.stability == word:
            return Witness(
                f"{point(state, 6)} is {word}, with the eigenvalues {eigenvalues(spectrum.eigenvalues, 4)}", starts
            )
        if conclusion != Conclusion.GLOBAL_STABILITY:
            return None
        endless = any(each.kind == EquilibriumKind.CONTINUUM for each in self.listed.feasible)
        if endless and not own and self.listed.completeness == Completeness.PROVED:
            return Witness(
                f"{point(state, 6)} is one of a whole set of equilibria, and does not attract the others", starts
            )
        if is_inside(there) and (constant := first_integral(there)):
            return Witness(
                f"{constant} is constant along solutions, so none from elsewhere tends to {point(state, 6)}", starts
            )
        return None

    def _resting_elsewhere(self, there: LocalField) -> Iterator[Witness]:
        """Yield the equilibria at which the theorem lets no solution end, but to which one from inside tends."""
        for each in self.enclosures:
            state = each.listed.state
            if not self._forbids(state, there):
                continue
            rival = f"besides {point(map(approximate, there.state), 6)}, "
            rival *= self.theorem.interior and self.theorem.conclusion == Conclusion.GLOBAL_STABILITY
            if each.stability == Stability.STABLE:
                yield Witness(f"{rival}{point(state, 6)} is a stable equilibrium", self.beside(state))
            elif is_inside(each.field):
                failure = f"a solution that starts at the equilibrium {point(state, 6)} stays there"
                yield Witness(rival + failure, self.beside(state))
            elif names := self._cannot_invade(each.field):
                failure = f"{listing(names)} cannot invade the equilibrium {point(state, 6)}"
                yield Witness(f"{failure}. It is not stable, but some solution from inside the domain tends to it")
            elif each.listed.attracting:
                yield Witness(f"the equilibrium {point(state, 6)} attracts", self.beside(state), Grounds.EVIDENCE)

    def _forbids(self, state: Sequence[float], there: LocalField) -> bool:
        """Return whether the theorem says that no solution from inside the domain ends at a state."""
        theorem = self.theorem
        if theorem.conclusion == Conclusion.GLOBAL_STABILITY:
            return not _is_at(there, state)
        if theorem.conclusion == Conclusion.EXTINCTION:
            return any(state[self.model.variables.index(name)] for name in theorem.variables)
        return theorem.conclusion == Conclusion.PERSISTENCE and not all(state)

    def _cannot_invade(self, field: LocalField) -> list[str]:
        """Return the absent variables, if they all decay when rare. The stable manifold then enters the domain."""
        with suppress(NoValue, Unsure):
            axes, rows = range(self.system.size), field.jacobian
            absent = [k for k in axes if field.state[k] == 0 and self.model.domain[k].lower == 0]
            apart = all(rows[i][j] == 0 for i in absent for j in axes if j not in absent)
            cooperative = all(rows[i][j] >= 0 for i in absent for j in absent if i != j)
            edges = sum(not margin > 0 for margin in field.margins())
            if absent and apart and cooperative and edges == len(absent):
                block = Characteristic([[rows[i][j] for j in absent] for i in absent])
                if block.stability == Stability.STABLE:
                    return [self.model.variables[k] for k in absent]
        return []

    def beside(self, state: Sequence[float]) -> tuple[Array, ...]:
        """Return round starts inside the domain, on either side of a state."""
        centre, alternating = np.array(state), (-1) ** np.arange(len(state))
        near = [
            np.where(centre != 0, rounded(centre * (1 + _BESIDE * side), 3), rounded(_BESIDE**2 * self.flow.scale, 1))
            for side in (1, -1, alternating, -alternating)
        ]
        inside = {tuple(each): each for each in near if is_inside(LocalField(self.model, list(map(exact, each))))}
        return tuple(inside.values())[:2]

    def by_simulation(self, starts: Sequence[Array]) -> Witness | None:
        """Return a witness from the first start whose fate is against the theorem, if that fate stands its checks."""
        inside = [each for each in starts if is_inside(LocalField(self.model, list(map(exact, each))))]
        if not (inside and self.points):
            return None
        mapper = AttractorMapper(self.flow, self.listed, chaos=False)  # chaos comes with an equilibrium that refutes
        labels = mapper.settle(np.array(inside)).tolist()
        for label, start in dict(zip(labels[::-1], inside[::-1], strict=True)).items():
            on_a_set = (own := mapper.attractors[label]).kind == AttractorKind.EQUILIBRIUM and not own.state
            if on_a_set or self._is_against(own):
                ((end, _),) = fates_of(mapper, self.listed, start[None], [0])
                if (
                    self._is_against(end)
                    and not (on_a_set and self.theorem.has_a_point)
                    and (found := self._ending(start, end))
                ):
                    return found
        return None

    def _is_against(self, end: Attractor) -> bool:
        conclusion = self.theorem.conclusion
        if end.kind == AttractorKind.UNBOUNDED:
            return conclusion != Conclusion.PERSISTENCE
        if end.kind == AttractorKind.LEFT_DOMAIN:
            return conclusion == Conclusion.PERSISTENCE
        if end.kind == AttractorKind.EQUILIBRIUM:
            return end.state is not None and self._forbids(end.state, self.points[0])
        if not (end.attracting and end.lows and end.highs):
            return False
        reach = np.maximum(np.abs(end.lows), np.abs(end.highs)).tolist()
        return conclusion == Conclusion.GLOBAL_STABILITY or self._forbids(reach, self.points[0])

    def _ending(self, start: Array, end: Attractor) -> Witness | None:
        solution = f"the solution from {point(start, 6)}"
        if end.kind not in (AttractorKind.UNBOUNDED, AttractorKind.LEFT_DOMAIN):
            words = attractor_words(end.kind, end.state, end.period, 6)
            absent = [name for name, high in zip(self.model.variables, end.highs or (), strict=False) if not high]
            without = f" without {listing(absent)}" * (end.kind != AttractorKind.EQUILIBRIUM and bool(absent))
            return Witness(f"{solution} tends to {words}{without}", (start,), period=end.period)
        path = self.flow.trajectory(start, FOREVER, _STEPS)
        sizes = dict(
            zip(self.model.variables, path.states[-1] / np.maximum(self.flow.scale, np.abs(start)), strict=True)
        )
        if end.kind == AttractorKind.LEFT_DOMAIN:
            lost = [name for name, size in sizes.items() if abs(size) < 1 / FAR] * (path.outcome == Outcome.LEFT_DOMAIN)
            failure = f"along {solution}, {listing(lost)} reaches zero at t = {number(path.times[-1], 3)}"
            return Witness(failure, (start,)) if lost else None
        watched = max(abs(sizes[name]) for name in self.theorem.variables or sizes)
        sudden = path.outcome == Outcome.BLOW_UP and np.abs(path.states).max() < _OVERFLOWING
        if sudden and (watched > FAR or not self.theorem.variables):
            return Witness(f"{solution} blows up at t = {number(path.times[-1], 3)}", (start,))
        failure = f"{solution} passes 1e30 times its size, under two integrators, and goes on growing"
        return Witness(failure, (start,), Grounds.EVIDENCE) if watched > _BEYOND_DOUBT else None


def is_inside(field: LocalField) -> bool:
    return all(margin > 0 for margin in field.margins())


def _is_at(field: LocalField, state: Sequence[float]) -> bool:
    return bool(np.allclose(list(map(approximate, field.state)), state, rtol=_SAME, atol=0))
