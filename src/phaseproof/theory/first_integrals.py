"""Find what a flow conserves: Volterra's constant of motion, or a volume. Either can show that a point is a centre."""

from contextlib import suppress
from dataclasses import replace

import sympy
from flint import fmpq

from phaseproof.balls.evaluation import LocalField
from phaseproof.budget import limited
from phaseproof.equilibria.records import Equilibrium
from phaseproof.model.terms import terms_of
from phaseproof.study.study import Model
from phaseproof.theory.general import General
from phaseproof.vocabulary import EquilibriumKind, Unsolvable

_WORK = 2e6


def first_integral(equilibrium: LocalField) -> str:
    """Return a sum of w·(x - x*·log x) with positive weights that is constant along solutions, or an empty text.

    The equilibrium must be rational and positive. Such a sum is least there alone, so no other solution reaches it.
    """
    model = equilibrium.model
    if not all(isinstance(x, fmpq) and x > 0 for x in equilibrium.state):
        return ""
    general = General(replace(model, parameters={}), (), fixed=model.parameters)
    (case, *others), stars = general.cases(), [sympy.Rational(int(x.p), int(x.q)) for x in equilibrium.state]
    pairs = list(zip(general.states, stars, strict=True))
    changes = [(1 - star / x) * rate for (x, star), rate in zip(pairs, case.values, strict=True)]
    terms = [terms_of(each, general.states) for each in changes]
    rows = [[own.get(term, 0) for own in terms] for term in {term for own in terms for term in own}]
    weights = sum(sympy.Matrix(rows or [[0] * general.size]).nullspace(), sympy.zeros(general.size, 1))
    if others or not all(w.is_positive for w in weights) or any(side.floats[0] < 0 for side in model.domain):
        return ""
    assert general.algebra.is_zero(sympy.Add(*(w * each for w, each in zip(weights, changes, strict=True))))
    return general.write.combination((w, x - star * sympy.log(x)) for w, (x, star) in zip(weights, pairs, strict=True))


def invariant_density(model: Model) -> str | None:
    """Return a positive function B for which B·f has no divergence inside the domain, at the model's own values.

    The flow then preserves a volume, so nothing inside attracts or repels. In the plane it has a first integral, so no
    closed orbit is isolated, and an equilibrium with imaginary eigenvalues is a centre. B is sought by Darboux's
    method, as a product of powers of the positive variables and of the rates' positive factors.
    """
    with suppress(Unsolvable), limited(_WORK):
        general = General(replace(model, parameters={}), (), fixed=model.parameters)
        if len(cases := general.cases()) != 1 or cases[0].signs or not general.is_rational(*cases[0].values):
            return None
        rates, states, inside = cases[0].values, general.states, general.within_domain(general.states)
        if not all(general.is_finite(inside, rate) for rate in rates):
            return None
        parts = (part for rate in rates for part in sympy.together(rate).as_numer_denom())
        found = {factor for part in parts for factor, _ in sympy.factor_list(part, *states)[1]}
        positive = all(side.floats[0] >= 0 for side in model.domain)
        factors = [x for x, side in zip(states, model.domain, strict=True) if side.floats[0] >= 0]
        factors += sorted(
            (each for each in found - set(states) if positive and min(sympy.Poly(each, *states).coeffs()) > 0), key=str
        )
        powers = sympy.symbols(f"power:{len(factors)}")
        divergence = sum(
            rate.diff(x) + rate * sum(power * each.diff(x) / each for power, each in zip(powers, factors, strict=True))
            for rate, x in zip(rates, states, strict=True)
        )
        conditions = sympy.Poly(sympy.together(divergence).as_numer_denom()[0], *states).coeffs()
        for values in sympy.linsolve(conditions, powers) if factors else [()] * (not any(conditions)):
            chosen = (value.xreplace(dict.fromkeys(powers, sympy.S.Zero)) for value in values)
            return general.write(sympy.Mul(*(each**value for each, value in zip(factors, chosen, strict=True))))
    return None


def why_a_centre(model: Model, equilibrium: Equilibrium) -> str:
    """Return a sentence that proves an equilibrium with imaginary eigenvalues to be a true centre, or an empty text."""
    inside = all(side.floats[0] < x < side.floats[1] for side, x in zip(model.domain, equilibrium.state, strict=True))
    planar = inside and len(model.variables) == 2 and model.is_a_flow
    density = invariant_density(model) if planar and equilibrium.kind == EquilibriumKind.CENTER else None
    return (
        f"multiplied by {density} the field has no divergence, so all the orbits round it are closed" if density else ""
    )
