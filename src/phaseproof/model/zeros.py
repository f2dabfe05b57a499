"""What becomes of the equations where some variables are zero."""

from collections.abc import Iterable
from itertools import product

import sympy
from sympy import Expr

from phaseproof.model.system import Piece, System


def at_zero(system: System, expression: Expr, absent: Iterable[int]) -> Expr:
    """With those variables at zero. Zero to a swept power is zero, if that power is positive at the range's ends."""
    corners = list(product(*((extent.lower, extent.upper) for extent in system.free.values())))

    def vanishes(power: Expr) -> bool:
        values = (power.exp.subs(zip(system.parameters, corner, strict=True)) for corner in corners)
        return power.base == 0 and all(value.is_positive for value in values)

    restricted = expression.xreplace({system.states[index]: sympy.S.Zero for index in absent})
    return restricted.xreplace({power: sympy.S.Zero for power in restricted.atoms(sympy.Pow) if vanishes(power)})


def is_finite(value: Expr) -> bool:
    zero_to_a_power = any(power.base == 0 for power in value.atoms(sympy.Pow))
    return not zero_to_a_power and not value.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo, sympy.AccumBounds, sympy.I)


def absent_from(system: System, piece: Piece, state: tuple[float, ...]) -> frozenset[int]:
    """The most of a state's zero variables that stay zero together."""
    absent = {index for index, value in enumerate(state) if value == 0}
    while (staying := {index for index in absent if at_zero(system, piece.rates[index], absent) == 0}) != absent:
        absent = staying
    return frozenset(absent)
