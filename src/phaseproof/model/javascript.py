"""This module writes a system's rates as JavaScript, for the live phase plane.

A system's symbols are x0, x1, ... and p0, p1, ..., so the code has no text from a study.
"""

import sympy
from sympy import Expr
from sympy.printing.jscode import JavascriptCodePrinter

from phaseproof.model.logarithms import per_capita
from phaseproof.model.system import System

_FUNCTIONS = {"expm1": "Math.expm1", "log1p": "Math.log1p"}


def as_javascript(system: System) -> str:
    """Return an array with two functions of the state and the parameters for each variable.

    The first is its rate. The second is its rate per capita, in the form that stays accurate near zero.
    """
    pairs = (
        (system.rates[index], system.joined([per_capita(piece.rates[index], state) for piece in system.pieces]))
        for index, state in enumerate(system.states)
    )
    return "[" + ",\n".join(f"[{_function(system, rate)},\n{_function(system, own)}]" for rate, own in pairs) + "]"


def _function(system: System, formula: Expr) -> str:
    places = {each: sympy.Symbol(f"{each.name[0]}[{each.name[1:]}]") for each in system.symbols}
    printer = JavascriptCodePrinter({"user_functions": _FUNCTIONS, "strict": True})
    with sympy.evaluate(False):
        placed = formula.xreplace(places)
    return f"(x, p) => {' '.join(printer.doprint(placed).split())}"
