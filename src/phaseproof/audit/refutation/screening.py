"""Name the parameter sets at which a theorem seems to fail, from their equilibria and from short simulations."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from phaseproof.audit.refutation.draws import rounded
from phaseproof.audit.refutation.families import Family
from phaseproof.batch.records import Flags, Indices
from phaseproof.flow.integration.flow import COARSE, FOREVER, Flow
from phaseproof.kernel.stepping import Stop
from phaseproof.model.evaluation import Array
from phaseproof.study.references import built_in_names
from phaseproof.theory.global_dynamics.theorems import Conclusion

_SAME = 1e-6  # relative, between the coordinates of one equilibrium found twice
_CLEAR = 1e-9  # a smaller real part, beside the Jacobian's largest entry, may be rounding
_START_SPREADS = (0.3, 1, 2.5)  # in decades; each set has a start with each
_TRANSIENT_STEPS, _SNAPSHOTS, _STEPS_BETWEEN = 1200, 24, 13
_SWING = 0.05  # the least range of an oscillation, in the units of `Flow.weights`
_SUSTAINED = 0.8  # of its range in the first half of the snapshots, kept in the second
_DECAY_TIMES = 3
_GONE, _ESCAPED = 1e-12, 1e12  # in units of the scale


@dataclass(frozen=True)
class Suspect:
    """A suspect is one parameter set, with any starts to follow, or states where a function has the wrong sign."""

    values: Array
    states: tuple[Array, ...] = ()


def may_meet(family: Family, values: Array) -> Flags:
    """Return which sets meet those hypotheses that can be tested before any equilibrium is solved for."""
    theorem, model = family.theorem, family.model
    if not theorem.point:
        unknown = {*model.variables, *theorem.stars, *built_in_names(family.size)} - {
            *model.parameters,
            *model.definitions,
        }
        return family.meets(theorem.hypotheses_on(unknown)[1], values)
    point = family.closed_form(values)
    conditions = theorem.hypotheses_on(model.variables if theorem.function else ())[1]
    exists = (family.margins(point, values) >= 0) | (theorem.conclusion == Conclusion.FEASIBILITY)
    return exists & family.meets(conditions, values, point, point)


class Block:
    """A block holds some sets with their equilibria, and the theorem's own point in each."""

    def __init__(self, family: Family, values: Array) -> None:
        self.family, self.theorem, self.values = family, family.theorem, values

    @cached_property
    def equilibria(self) -> tuple[Indices, Array]:
        return self.family.equilibria(self.values)

    @cached_property
    def point(self) -> Array:
        """Return the point in each set, or NaN where there is none that meets the hypotheses."""
        family, theorem = self.family, self.theorem
        if theorem.point:
            return family.closed_form(self.values)
        found = np.full((family.size, self.values.shape[1]), np.nan)
        if theorem.interior:
            sets, states = self.equilibria
            conditions = theorem.hypotheses_on(family.model.variables if theorem.function else ())[1]
            inside = (family.margins(states, self.values[:, sets]) > 0) & states.all(axis=0)
            inside &= family.meets(conditions, self.values[:, sets], states, states)
            found[:, sets[inside]] = states[:, inside]
        return found

    @cached_property
    def applies(self) -> Flags:
        return np.asarray(np.isfinite(self.point).all(axis=0) | (not self.theorem.interior))

    @cached_property
    def scales(self) -> Array:
        """Return each variable's typical size in each set: its largest at an equilibrium, or else the model's own."""
        found, (sets, states) = np.zeros((self.values.shape[1], self.family.size)), self.equilibria
        np.maximum.at(found, sets, np.abs(states).T)
        return np.where(found.T > 0, found.T, self.family.scale)

    def _growth(self, states: Array, values: Array, among: Flags | bool = True) -> Array:
        """Return the sign of the largest margin of the Jacobian's block on some variables, or 0 if that is unclear."""
        matrices, eye = self.family.linearised(states, values)[1], np.eye(self.family.size)
        chosen = np.broadcast_to(among, states.shape).T
        matrices = np.where(chosen[:, :, None] & chosen[:, None, :], matrices, 0)
        finite = np.isfinite(matrices).all(axis=(1, 2))
        sizes = np.abs(matrices[finite]).max(axis=(1, 2))
        blocks, signs = (
            matrices[finite] - eye * ~chosen[finite, :, None] * sizes[:, None, None],
            np.zeros(len(matrices)),
        )
        margins = np.linalg.eigvals(blocks).real.max(axis=1)
        signs[finite] = np.sign(margins) * (np.abs(margins) > _CLEAR * sizes)
        return signs

    def by_equilibria(self) -> Iterator[Suspect]:
        """Yield the sets in which the point has the wrong stability, or solutions end where they should not."""
        conclusion, family, point = self.theorem.conclusion, self.family, self.point
        wrong = np.zeros(self.values.shape[1], bool)
        if conclusion == Conclusion.FEASIBILITY:
            wrong = family.margins(point, self.values) < 0
        elif conclusion in (Conclusion.STABILITY, Conclusion.INSTABILITY, Conclusion.GLOBAL_STABILITY):
            wrong = self._growth(point, self.values) == (-1 if conclusion == Conclusion.INSTABILITY else 1)
        if conclusion in (Conclusion.GLOBAL_STABILITY, Conclusion.PERSISTENCE, Conclusion.EXTINCTION):
            sets, states = self.equilibria
            absent = (states == 0) & (family.lower == 0)
            if conclusion == Conclusion.GLOBAL_STABILITY:
                unwanted = ~np.isclose(states, point[:, sets], rtol=_SAME, atol=0).all(axis=0)
            else:
                unwanted = (
                    absent.any(axis=0) if conclusion == Conclusion.PERSISTENCE else states[self._dying].any(axis=0)
                )
            sets, states, absent = sets[unwanted], states[:, unwanted], absent[:, unwanted]
            wrong[sets[~absent.any(axis=0) | (self._growth(states, self.values[:, sets], absent) < 0)]] = True
        return (Suspect(self.values[:, index]) for index in np.flatnonzero(wrong & self.applies))

    @property
    def _dying(self) -> Flags:
        return np.isin(self.family.model.variables, self.theorem.variables)

    def by_simulation(self, count: int) -> Iterator[Suspect]:
        """Simulate so many sets, and yield those in which a start oscillates, escapes or loses a species."""
        family, conclusion, chosen = self.family, self.theorem.conclusion, np.flatnonzero(self.applies)
        sets = np.repeat(chosen[:: -(-len(chosen) // count) or 1], len(_START_SPREADS))
        starts = rounded(family.states_near(self.scales[:, sets], np.resize(_START_SPREADS, len(sets))))
        inside = family.margins(starts, self.values[:, sets]) > 0
        sets, starts = sets[inside], starts[:, inside]
        for signs in np.unique(np.sign(starts) if (family.lower < 0).any() else np.ones((family.size, 1)), axis=1).T:
            own = (signs == np.sign(starts).T).all(axis=1) | (family.lower >= 0).all()
            oscillates, escaped, gone = self._fates(sets[own], starts[:, own].T, signs)
            wrong = {
                Conclusion.GLOBAL_STABILITY: oscillates
                | escaped
                | (gone & (self.point[:, sets[own]].T != 0)).any(axis=1),
                Conclusion.PERSISTENCE: gone.any(axis=1),
                Conclusion.EXTINCTION: (oscillates | escaped) & ~gone[:, self._dying].all(axis=1),
                Conclusion.BOUNDEDNESS: escaped,
            }[conclusion]
            for index in dict.fromkeys(sets[own][wrong].tolist()):
                yield Suspect(self.values[:, index], tuple(starts[:, own].T[wrong & (sets[own] == index)]))

    def _fates(self, sets: Indices, starts: Array, signs: Array) -> tuple[Flags, Flags, Flags]:
        """Return which solutions keep oscillating, which escape, and which variables of each stay near zero."""
        scales = self.scales[:, sets].T
        flow = Flow(self.family.system, scales, signs, tuple(self.values[:, sets]), COARSE, _ESCAPED)
        runs = [flow.advance(flow.points(starts), FOREVER, _TRANSIENT_STEPS)]
        for _ in range(_SNAPSHOTS):
            runs.append(flow.advance(runs[-1].points, FOREVER, _STEPS_BETWEEN))
        points = np.array([each.points for each in runs[1:]])
        sizes, early, recent = np.abs(flow.states(points)) / scales, *np.split(points / flow.weights(points[-1]), 2)
        turns = (np.diff(np.sign(np.diff(points, axis=0)), axis=0) != 0).sum(axis=0)
        swings = (turns > 1) & (np.ptp(recent, axis=0) > np.maximum(_SWING, _SUSTAINED * np.ptp(early, axis=0)))
        gone = (sizes.max(axis=0) < _GONE) | ((runs[0].stops == Stop.BOUNDS)[:, None] & (flow.states(points[-1]) < 0))
        grew = (sizes[-1] > np.sqrt(_ESCAPED) * np.maximum(np.abs(starts) / scales, 1)).any(axis=1)
        blew_up = (runs[0].stops == Stop.COLLAPSE) & (sizes[-1] > np.abs(starts) / scales).any(axis=1)
        # A weak focus swings and dips for a long time too. What counts has outlasted the slowest decay.
        late = sum(each.times for each in runs) * self._slowest_decay[sets] > _DECAY_TIMES
        ended = np.isin(runs[-1].stops, (Stop.BOUNDS, Stop.COLLAPSE))
        return (swings & ~gone).any(axis=1) & late, grew | blew_up, gone & (late | ended)[:, None]

    @cached_property
    def _slowest_decay(self) -> Array:
        """Return the least rate at which a stable equilibrium of each set attracts, or infinity if it has none."""
        (sets, states), found = self.equilibria, np.full(self.values.shape[1], np.inf)
        matrices = np.nan_to_num(self.family.linearised(states, self.values[:, sets])[1])
        rates = -np.linalg.eigvals(matrices).real.max(axis=1)
        np.minimum.at(found, sets[rates > 0], rates[rates > 0])
        return found
