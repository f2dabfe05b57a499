"""Try to prove that the domain is positively invariant, and that solutions in it stay bounded."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import sympy
from sympy import Expr

from phaseproof.algebra.polynomials import degree, initial
from phaseproof.model.translation import Case, constant_of
from phaseproof.study.model_class import Analysis
from phaseproof.theory.general import Conditions, General, is_defined


@dataclass(frozen=True)
class Edge:
    """An edge is one face of the domain within one piece of the model, with the rate normal to it."""

    axis: int
    point: tuple[Expr, ...]
    conditions: Conditions
    rate: Expr
    inward: int  # the sign of a rate that points into the domain
    proved: bool  # that the rate never points outwards


def edges(general: General) -> Iterator[Edge]:
    """Yield each face of the domain in each piece, with whether the flow is proved never to point out through it.

    In a piecewise model a corner may have a piece of its own, so a corner at which the proof fails is yielded too.
    """
    general.model.model_class.require(Analysis.BOUNDS)
    switched = [x for x in general.states if any(switch.has(x) for case in general.cases() for switch in case.signs)]
    ends = {
        x: [constant_of(end) for end in (side.lower, side.upper) if end is not None]
        for x, side in zip(general.states, general.model.domain, strict=True)
    }
    for axis, side in enumerate(general.model.domain):
        others = [x for x in switched if x != general.states[axis]]
        for inward, bound in ((1, side.lower), (-1, side.upper)):
            for corner in product(*([x, *ends[x]] for x in others)) if bound is not None else ():
                at = dict(zip(others, corner, strict=True)) | {general.states[axis]: constant_of(bound or Fraction(0))}
                whole = corner == tuple(others)
                yield from (
                    edge
                    for edge in _pieces_of(general, axis, inward, at)
                    if whole or (is_defined(edge.rate) and not edge.proved)
                )


def _pieces_of(general: General, axis: int, inward: int, at: dict[Expr, Expr]) -> Iterator[Edge]:
    """Yield the face or corner that `at` fixes, once for each piece that may meet it."""
    for case in general.cases():
        point, rate = tuple(x.xreplace(at) for x in general.states), _on_face(general, case.values[axis], at)
        signs = [(_on_face(general, switch, at), signs) for switch, signs in case.signs.items()]
        conditions = [*(each for each in signs if is_defined(each[0])), *general.within_domain(point)]
        if not general.impossible(conditions):
            conditions = [each for each in conditions if not general.algebra.is_zero(each[0])]
            proved = is_defined(rate) and general.never_negative(conditions, inward * rate)
            yield Edge(axis, point, conditions, rate, inward, proved)


def _on_face(general: General, expression: Expr, at: dict[Expr, Expr]) -> Expr:
    """Return the expression with these values put in, after cancelling common factors if it has no value without."""
    value = general.substituted(expression, at)
    return value if is_defined(value) else general.substituted(general.algebra.tidy(expression), at)


@dataclass(frozen=True)
class Total:
    """A total is a linear Lyapunov function W = Σ wᵢxᵢ, with an upper bound on its rate.

    The bound is a sum of functions of one variable, each of which falls at least linearly.
    """

    weights: tuple[Expr, ...]
    bound: Expr


def bounding_total(general: General) -> Total | None:
    """Return a weighted total of the variables that falls whenever it is large, or None if none is found.

    It proves boundedness where the domain is the non-negative orthant, and is positively invariant.
    """
    if any(side.lower != 0 for side in general.model.domain):
        return None
    cases = general.cases()
    for weights in _weights(general, cases[0].values):
        rates = [sympy.Add(*(w * rate for w, rate in zip(weights, case.values, strict=True))) for case in cases]
        for rate in rates:
            bound = _along_the_axes(general, rate)
            if bound is not None and all(
                _is_below(general, case, own, bound) for case, own in zip(cases, rates, strict=True)
            ):
                return Total(weights, bound)
    return None


def _is_below(general: General, case: Case, rate: Expr, bound: Expr) -> bool:
    return general.never_negative(list(case.signs.items()), bound - rate)


def _along_the_axes(general: General, rate: Expr) -> Expr | None:
    """Return the sum of functions of one variable that agrees with the rate on each axis.

    Return None unless each is proved to be a rational function that falls at least linearly.
    """
    algebra, parts = general.algebra, []
    for axis, state in enumerate(general.states):
        own = _on_face(general, rate, {other: sympy.S.Zero for other in general.states if other != state})
        if not is_defined(own) or not own.is_rational_function(state):
            return None
        quotient = algebra.quotient(own)
        top, bottom = quotient.numerator, quotient.denominator
        falls = degree(top, axis) > degree(bottom, axis) and general.implies(
            [], -algebra.expanded(initial(top, axis) * bottom)
        )
        at_zero = algebra.expanded(bottom.subs({axis: 0}))
        if not falls or not (general.implies([], at_zero) or general.implies([], -at_zero)):
            return None
        parts.append(algebra.tidy(own))
    return sympy.Add(*parts) - (general.size - 1) * parts[0].xreplace({general.states[0]: 0})


def _weights(general: General, rates: Sequence[Expr]) -> Iterator[tuple[Expr, ...]]:
    """Yield candidate weights, first those that cancel what one species loses against what another gains."""
    terms, weights = [_interactions(general, rate) for rate in rates], dict[int, Expr]()
    while len(weights) < general.size:
        links = (
            (new, general.algebra.tidy(-weights[old] * terms[old][shape] / terms[new][shape]))
            for old in weights
            for new in range(general.size)
            for shape in terms[new]
            if new not in weights and shape in terms[old]
        )
        unlinked = min(set(range(general.size)) - weights.keys()), sympy.S.One
        index, weight = next(
            ((new, w) for new, w in links if general.is_finite([], w) and general.implies([], w)), unlinked
        )
        weights[index] = weight
    yield tuple(weights[index] for index in range(general.size))
    yield (sympy.S.One,) * general.size
    if general.size == 2:
        yield from ((sympy.S.One, 1 / p) for p in general.parameters if rates[1].has(p) and general.implies([], p))


def _interactions(general: General, rate: Expr) -> dict[Expr, Expr]:
    """Return the coefficient of each term with several variables in it. Denominators are not multiplied out."""
    hidden = {p: sympy.Dummy() for p in rate.atoms(sympy.Pow) if p.exp.is_negative and p.has(*general.states)}
    shown, found = {dummy: power for power, dummy in hidden.items()}, dict[Expr, Expr]()
    for term in sympy.Add.make_args(sympy.expand_mul(rate.xreplace(hidden))):
        coefficient, shape = term.xreplace(shown).as_independent(*general.states, as_Add=False)
        if len(shape.free_symbols & set(general.states)) > 1:
            found[shape] = found.get(shape, 0) + coefficient
    return {shape: coefficient for shape, coefficient in found.items() if coefficient != 0}
