"""The parameter values at which equilibria merge, by interval arithmetic. Every isola has two, however small it is."""

import sympy
from sympy import Expr

from phaseproof.intervals.search import FARTHEST
from phaseproof.intervals.zeros import isolate
from phaseproof.model.constraints import strata
from phaseproof.model.system import System

_BUDGET = 40_000  # boxes on one face
_MOST_VARIABLES = 4  # beyond that, the determinant's derivatives take too long to write down


def fold_values(system: System) -> tuple[list[float], bool]:
    """Those within the domain, and whether they are proved to be all. For a system with one free parameter."""
    values, complete = [], True
    for stratum in (each for piece in system.pieces for each in strata(system, piece) if each.invariant):
        equations = stratum.equations
        if len(equations) > _MOST_VARIABLES or 0 in equations:
            complete = False
        elif equations and all(each.free_symbols for each in equations):
            singular = _determinant([[each.diff(x) for x in stratum.unknowns[:-1]] for each in equations])
            zeros = isolate(stratum.problem([*equations, singular]), stratum.box, _BUDGET * (singular != 0))
            values += [float(each[-1]) for each in zeros.points]
            complete &= zeros.reach >= FARTHEST and not zeros.multiple
    return values, complete


def _determinant(rows: list[list[Expr]]) -> Expr:
    """SymPy's own would multiply everything out."""
    minors = ([row[:column] + row[column + 1 :] for row in rows[1:]] for column in range(len(rows)))
    terms = ((-1) ** column * rows[0][column] * _determinant(minor) for column, minor in enumerate(minors))
    return sympy.Add(*terms) if rows else sympy.S.One
