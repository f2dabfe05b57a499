"""Check listed equilibria in ball arithmetic, on the equations as they were typed."""

import random
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property

import numpy as np
from flint import arb

from phaseproof.audit.digits import fits
from phaseproof.balls.equilibria import enclosed, newton
from phaseproof.balls.evaluation import LocalField, scalar_of
from phaseproof.balls.scalars import NoValue, Pole, Unsure, approximate, exact, is_nonzero
from phaseproof.balls.spectra import Characteristic
from phaseproof.equilibria.records import Equilibrium, EquilibriumSet
from phaseproof.intervals.search import NEAREST
from phaseproof.language.numbers import Printed
from phaseproof.recall import recalled
from phaseproof.study.model_class import Analysis
from phaseproof.study.study import Model
from phaseproof.vocabulary import Completeness, EquilibriumKind, Stability
from phaseproof.wording import eigenvalues, point

_AGREEMENT = 1e-12  # of a coefficient with the one that the listed eigenvalues give, relative to its largest term
_CERTAIN_BITS = 200
_STARTS, _STEPS = 12, 40  # of Newton's method, in the search for an equilibrium that is not listed
_SAME_POINT = 1e-12  # relative to each coordinate
_START_MEAN = -0.3  # of a start's coordinate, in decades from the largest listed one
_START_SPREAD = 0.7  # its standard deviation, in decades


class Enclosure:
    """An enclosure holds one listed equilibrium, enclosed afresh in ball arithmetic."""

    def __init__(self, model: Model, listed: Equilibrium) -> None:
        self.listed, self.field = listed, enclosed(LocalField(model, ()), listed.state)
        self.characteristic: Characteristic | None = None
        if listed.spectrum.exists and listed.kind != EquilibriumKind.BORDER:
            with suppress(NoValue, Unsure):
                self.characteristic = Characteristic(self.field.linear if self.has_a_matrix else self.field.jacobian)

    @property
    def has_a_matrix(self) -> bool:
        """Return whether the listed eigenvalues are a matrix's. With delays they are only the rightmost of many."""
        return self.field.model.supports(Analysis.JACOBIAN)

    @property
    def exists(self) -> bool:
        """Return whether the equilibrium is proved to exist, exactly or by Krawczyk's test."""
        with suppress(NoValue, Unsure):
            narrow = all(arb(x).rel_accuracy_bits() > _CERTAIN_BITS for x in self.field.state)
            return narrow and not any(map(is_nonzero, self.field.rates))
        return False

    @property
    def has_certain_stability(self) -> bool:
        return self.exists and self.stability is not None

    @cached_property
    def stability(self) -> Stability | None:
        with suppress(NoValue, Unsure):
            return self.field.model.criterion.certain_stability(self.field) if self.characteristic else None
        return None

    @property
    def objection(self) -> str:
        """Return a sentence if the rates or the eigenvalues contradict what is listed, and else an empty text."""
        where, found, values = point(self.listed.state), self.characteristic, self.listed.spectrum.eigenvalues
        try:
            if any(map(is_nonzero, self.field.rates)):
                return f"The rates are not zero at {where}."
        except (Pole, Unsure):  # a factor that cancels, or a switch
            return ""
        except NoValue:
            return f"The equations have no real value at {where}."
        if found is None:
            return ""
        listed = self.listed.spectrum.stability if self.field.model.is_a_flow else self.listed.stability
        if self.stability not in (None, listed):
            return f"At {where} it is {self.stability}, and {self.field.model.criterion.in_words(self.field)}."
        if not self.has_a_matrix:
            return ""
        pairs = zip(found.coefficients, np.poly(values).real, np.poly(-np.abs(values)), strict=True)
        if any(is_nonzero(own - arb(other, _AGREEMENT * size)) for own, other, size in pairs if size < np.inf):
            return f"The eigenvalues at {where} are {eigenvalues(found.eigenvalues)}."
        return ""


def objection_to(
    model: Model, listed: EquilibriumSet, printed: Sequence[Printed], meant: Equilibrium | None, close: Fraction
) -> str:
    """Check the equilibrium that a printed point means, and seek a nearer one. With no point, check the list."""
    checked = ([meant] if meant else []) if printed else listed.feasible
    if objection := next(filter(None, (Enclosure(model, each).objection for each in checked)), ""):
        return objection
    if not printed:
        return unlisted(model, listed) if listed.completeness == Completeness.PROVED else ""
    if meant and fits(printed, meant.state, close):
        return ""
    other = reached_from(model, [each.value for each in printed])
    missed = other and listed.covers(other) and fits(printed, other, close)
    return f"There is an equilibrium at {point(other)}." if other and missed else ""


def reached_from(model: Model, start: Sequence[Fraction]) -> tuple[float, ...] | None:
    """Return the simple equilibrium that Newton's method reaches from a state, if it reaches one."""
    found = newton(LocalField(model, list(map(exact, start))), _STEPS)
    return tuple(map(approximate, found.state)) if found else None


def unlisted(model: Model, equilibrium_set: EquilibriumSet) -> str:
    """Look for an equilibrium that a complete list lacks, from seeded starts inside the domain and on its faces."""
    return recalled(("unlisted", model, equilibrium_set), lambda: _unlisted(model, equilibrium_set))


def _unlisted(model: Model, equilibrium_set: EquilibriumSet) -> str:
    if any(each.kind == EquilibriumKind.CONTINUUM for each in equilibrium_set.equilibria):
        return ""
    generator, sizes = (
        random.Random(0),
        np.abs(np.reshape(equilibrium_set.landmarks, (-1, len(model.domain)))).max(axis=0, initial=0),
    )
    for _ in range(_STARTS):
        signs = [generator.choice((0, 1, 1, 1 if side.floats[0] >= 0 else -1)) for side in model.domain]
        state = reached_from(
            model,
            [
                Fraction(s * (size or 1) * 10 ** generator.gauss(_START_MEAN, _START_SPREAD))
                for s, size in zip(signs, sizes, strict=True)
            ],
        )
        if state and equilibrium_set.covers(state) and all(not x or abs(x) > NEAREST for x in state):
            inside = all(side.floats[0] <= x <= side.floats[1] for x, side in zip(state, model.domain, strict=True))
            if inside and not any(
                np.allclose(state, each.state, rtol=_SAME_POINT, atol=0) for each in equilibrium_set.equilibria
            ):
                return f"There is a further equilibrium at {point(state)}."
    return ""


def excludes(model: Model, printed: Sequence[Printed], close: Fraction) -> bool:
    """Return whether some rate provably has no zero among all the states that the printed digits could be close to."""
    box = [
        arb(exact(p.value), exact(max(p.unit, 2 * close * abs(p.value)))) if p.value or p.unit else exact(0)
        for p in printed
    ]
    with suppress(NoValue, Unsure):
        return close < 0.5 and any(map(is_nonzero, LocalField(model, box).rates))
    return False


def is_exactly_at_rest(model: Model, state: Sequence[Fraction]) -> bool:
    with suppress(NoValue, Unsure):
        return all(rate == 0 for rate in LocalField(model, list(map(scalar_of, state))).rates)
    return False
