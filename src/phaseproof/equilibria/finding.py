"""Find all the equilibria of a system, and say whether the list is proved complete."""

import math
from contextlib import suppress
from dataclasses import replace

from phaseproof.algebra.polynomials import TooLarge
from phaseproof.equilibria.exact import exact_equilibria
from phaseproof.equilibria.numerical import OUTSIDE_NOT_SOUGHT, isolated_equilibria
from phaseproof.equilibria.records import EquilibriumSet
from phaseproof.equilibria.scalar_signs import with_signs
from phaseproof.equilibria.singularities import singularities
from phaseproof.language.constants import Irrational
from phaseproof.model.conservation import conservation_advice
from phaseproof.model.rational import CONSTANT_DIGITS, NotRational, RationalSystem, rational_form
from phaseproof.model.system import System
from phaseproof.vocabulary import Completeness, EquilibriumKind, Unsolvable

_ROUNDED = f"Solved exactly, but with irrational constants cut to {CONSTANT_DIGITS} digits."


def find_equilibria(system: System) -> EquilibriumSet:
    """Return the equilibria, by exact elimination if possible, and else by interval arithmetic in the domain.

    If there is a continuum or the list is not proved complete, the note names any linear conservation law. Raises
    `Unsolvable`.
    """
    equilibrium_set = system.model.criterion.restated_equilibria(system, stationary_points(system))
    endless = any(each.kind == EquilibriumKind.CONTINUUM for each in equilibrium_set.equilibria)
    if endless or equilibrium_set.completeness != Completeness.PROVED:
        return replace(equilibrium_set, note=f"{equilibrium_set.note} {conservation_advice(system)}".strip())
    return equilibrium_set


def stationary_points(system: System) -> EquilibriumSet:
    """Return the equilibria with the stability of a flow.

    A list that rests on rounded constants is proved within the domain if interval arithmetic finds the same.
    """
    rounded = Solver()(system)
    plain = all(each.spectrum.exists and not each.spectrum.inertia[1] for each in rounded.feasible)
    edges = any(isinstance(end, Irrational) for side in system.domain for end in (side.lower, side.upper))
    if rounded.note != _ROUNDED or rounded.singularities or edges or not plain:
        return rounded
    with suppress(Unsolvable):
        found = with_signs(system, isolated_equilibria(system, _ROUNDED))
        same = [[(each.state, each.kind, each.stability) for each in own.feasible] for own in (rounded, found)]
        if found.completeness == Completeness.PROVED and same[0] == same[1] and not found.singularities:
            note = found.note.removesuffix(OUTSIDE_NOT_SOUGHT)
            return replace(found, equilibria=rounded.equilibria, note=note)
    return rounded


class Solver:
    """A solver finds the equilibria of one model at many parameter values, with the stability of a flow.

    Elimination takes seconds to give up, so once it has outgrown its budget it is not tried again.
    """

    def __init__(self) -> None:
        self.too_large = False

    def __call__(self, system: System) -> EquilibriumSet:
        try:
            if self.too_large:
                raise TooLarge
            return with_signs(system, solved_equilibria(rational_form(system)))
        except (NotRational, TooLarge) as obstacle:
            self.too_large = isinstance(obstacle, TooLarge)
            return with_signs(system, isolated_equilibria(system, why_not_exact(obstacle)))


def solved_equilibria(rational: RationalSystem) -> EquilibriumSet:
    """Return all real equilibria of a rational system, the feasible ones first, with its singular points."""
    found = sorted(exact_equilibria(rational), key=lambda each: (not each.feasible, each.state[::-1]))
    completeness, note = exactness(rational)
    everywhere = ((-math.inf, math.inf),) * rational.size
    note = note or "These are all the real equilibria."
    return EquilibriumSet(tuple(found), tuple(singularities(rational)), completeness, note, everywhere)


def exactness(rational: RationalSystem) -> tuple[Completeness, str]:
    """Return the completeness of an exact solution, with a note if irrational constants were rounded for it."""
    if rational.rounded:
        return Completeness.SEARCHED, _ROUNDED
    return Completeness.PROVED, ""


def why_not_exact(obstacle: NotRational | TooLarge) -> str:
    return (
        "The model is not rational." if isinstance(obstacle, NotRational) else "Exact elimination outgrew its budget."
    )
