"""This module solves blocks of parameter sets for their equilibria.

Sets in doubt go to the solver of single scenarios, so that the counts agree with that solver's.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

import numpy as np

from phaseproof.algebra.polynomials import TooLarge
from phaseproof.batch.algebraic import Algebraic
from phaseproof.batch.enclosing import Enclosing
from phaseproof.batch.records import KINDS, STABILITIES, Classified, Indices, Located
from phaseproof.batch.restating import restated
from phaseproof.batch.stability import Classifier
from phaseproof.equilibria.enclosed import NO_EIGENVALUES
from phaseproof.equilibria.finding import Solver, exactness
from phaseproof.equilibria.records import Equilibrium, EquilibriumSet
from phaseproof.faults import contained
from phaseproof.kernel.pointwise import ROUNDING
from phaseproof.language.limits import sizes_of
from phaseproof.language.problems import Invalid
from phaseproof.model.conservation import conservation_advice
from phaseproof.model.evaluation import Array
from phaseproof.model.rational import NotRational, rational_form
from phaseproof.model.system import build_system
from phaseproof.progress import report_progress
from phaseproof.study.fields import Range
from phaseproof.study.study import Model
from phaseproof.vocabulary import Completeness, Unsolvable

BLOCK = 16_384  # sets whose arrays fit the processor's cache together


@dataclass(frozen=True)
class Solved:
    equilibria: Classified  # by ascending set
    singly: dict[int, EquilibriumSet]  # the sets that were solved one at a time


class BatchSolver:
    """A batch solver locates equilibria by elimination where it can, and otherwise by interval search.

    `values` has shape (names, sets), here and in `solve`. The constructor takes the parameters' ranges from it, and
    raises `Unsolvable` for a model that cannot be solved as it stands.
    """

    def __init__(self, model: Model, names: Sequence[str], values: Array) -> None:
        self.model, self.names, self.single = model, names, Solver()
        ends = (map(Fraction, (row.min(), row.max())) for row in values)
        self.system = system = build_system(model, {name: Range(*pair) for name, pair in zip(names, ends, strict=True)})
        if advice := conservation_advice(system):
            raise Unsolvable(advice)
        self.notes = {"": 0, NO_EIGENVALUES: 1}
        self.classifier = cache(lambda piece, absent: Classifier(system, piece, absent))
        self.screen = model.criterion.screen(system)
        self.locator: Algebraic | Enclosing
        try:
            rational = rational_form(system)
            self.locator, self.completeness = Algebraic(rational), exactness(rational)[0]
        except (NotRational, TooLarge):
            self.locator, self.completeness = Enclosing(system), Completeness.PROVED

    def solve(self, values: Array) -> Solved:
        """Return the classified feasible equilibria of a block. Sets left in doubt are solved one at a time."""
        doubtful = np.zeros(values.shape[1], dtype=bool)
        with np.errstate(all="ignore"):
            balls = np.array([values, np.abs(values) * ROUNDING])
            located = map(self._within_totals, self.locator.locate(balls, doubtful))
            parts = [self.classifier(each.piece, each.absent)(each, doubtful) for each in located]
            parts = [restated(self.screen, each, values, doubtful) for each in parts] if self.screen else parts
        singly: dict[int, EquilibriumSet] = {}
        for index in (hard := np.flatnonzero(doubtful).tolist()):
            report_progress(f"{len(singly):,} of this block's {len(hard):,} ill-conditioned sets", detail=True)
            singly[index] = self.singly(values[:, index])
        pairs = [(index, each) for index, equilibrium_set in singly.items() for each in equilibrium_set.feasible]
        found = Classified.joined([*parts, classified(pairs, len(self.model.variables), self.notes)])
        kept = np.flatnonzero(~doubtful[found.sets] | (np.arange(len(found.sets)) >= len(found.sets) - len(pairs)))
        order = np.argsort(found.sets[kept].astype(np.min_scalar_type(len(doubtful))), kind="stable")
        return Solved(found[kept[order]], singly)

    def _within_totals(self, found: Located) -> Located:
        if not self.system.remainders:
            return found
        kept = self.system.within_totals(found.points[0])
        return replace(found, sets=found.sets[kept], points=found.points[:, :, kept])

    def singly(self, values: Array) -> EquilibriumSet:
        """Return the equilibria of one set. Each value is taken as the decimal that it prints as, so 2.03 is exact."""
        exact = {name: Fraction(repr(value)) for name, value in zip(self.names, values.tolist(), strict=True)}
        return equilibrium_set_of(self.model.with_values(exact), self.single)


def equilibrium_set_of(model: Model, solver: Solver) -> EquilibriumSet:
    """Return a model's equilibria, or an empty set marked as failed, with the reason, if it cannot be solved."""

    def solved() -> EquilibriumSet:
        try:
            sizes_of(model.floats, model.definitions | {f"{name}'": rate for name, rate in model.equations.items()})
        except Invalid as reason:
            raise Unsolvable(str(reason)) from None
        system = build_system(model)
        return model.criterion.restated_equilibria(system, solver(system))

    return contained(solved, lambda reason: EquilibriumSet((), (), Completeness.FAILED, reason))


def classified(pairs: list[tuple[int, Equilibrium]], size: int, notes: dict[str, int]) -> Classified:
    """Return pairs of a set's index and an equilibrium as arrays. New notes are added to `notes`."""

    def indices(values: list[int]) -> Indices:
        return np.array(values, dtype=np.int64)

    found = [each for _, each in pairs]
    spectra = np.array([each.spectrum.eigenvalues[-size:] for each in found], dtype=complex).reshape(-1, size).T
    return Classified(
        indices([index for index, _ in pairs]),
        np.array([each.state for each in found]).reshape(-1, size).T,
        spectra.real,
        spectra.imag,
        indices([STABILITIES.index(each.stability) for each in found]),
        indices([KINDS.index(each.kind) for each in found]),
        np.array([each.attracting for each in found], dtype=float),
        indices([notes.setdefault(each.note, len(notes)) for each in found]),
    )
