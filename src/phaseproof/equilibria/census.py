"""Find all the equilibria of a system, and say how sure that is."""

import math

from phaseproof.algebra.polynomials import TooLarge
from phaseproof.equilibria.exact import exact_equilibria
from phaseproof.equilibria.records import Census
from phaseproof.equilibria.singularities import singularities
from phaseproof.model.rational import CONSTANT_DIGITS, NotRational, RationalSystem, rational_form
from phaseproof.model.system import System
from phaseproof.vocabulary import Completeness, Unsolvable


def find_equilibria(system: System) -> Census:
    """Raises `Unsolvable`."""
    try:
        rational = rational_form(system)
        found = sorted(exact_equilibria(rational), key=lambda each: (not each.feasible, each.state[::-1]))
        everywhere = ((-math.inf, math.inf),) * system.size
        return Census(tuple(found), tuple(singularities(rational)), *exactness(rational), everywhere)
    except (NotRational, TooLarge) as obstacle:
        raise Unsolvable(why_not_exact(obstacle)) from None


def exactness(rational: RationalSystem) -> tuple[Completeness, str]:
    if rational.rounded:
        return Completeness.SEARCHED, f"Solved exactly, but with irrational constants cut to {CONSTANT_DIGITS} digits."
    return Completeness.PROVED, ""


def why_not_exact(obstacle: NotRational | TooLarge) -> str:
    if isinstance(obstacle, NotRational):
        return "Only rational models can be solved, and this one has a function, a root or an exponent that varies."
    return "Exact elimination outgrew its budget."
