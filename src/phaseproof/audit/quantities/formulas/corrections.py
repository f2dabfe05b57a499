"""Derive the right formula to show in place of one that was refuted."""

from dataclasses import replace
from functools import partial

import sympy
from sympy import Expr

from phaseproof.algebra.polynomials import Polynomial, coefficients, degree, irreducible_factors
from phaseproof.audit.quantities.formulas.question import Question
from phaseproof.audit.quantities.formulas.situations import Situation, situations
from phaseproof.language.expressions import names_in
from phaseproof.matrices import characteristic
from phaseproof.theory.derivation import derivative, polynomial_text
from phaseproof.theory.equilibria import symbolic_equilibria
from phaseproof.theory.general import General


def right_formulas(question: Question, case: Situation) -> list[str]:
    """Return the right formulas for the quantity in one piece, or an empty list if there is no closed form."""
    general, claim, quantity = question.general, question.claim, question.quantity
    write, algebra = general.write, general.algebra
    if quantity == "eigenvalues":
        blocks = general.blocks(case.matrix)
        return [write(algebra.termwise(each[0][0])) for each in blocks] if len(blocks) == general.size else []
    if quantity == "characteristic" and not claim.point:
        names = [f"J{k}{k}" for k in (1, 2)]
        return ["1", f"-({' + '.join(names)})", "J11*J22 - J12*J21"] if general.size == 2 else []
    if quantity == "characteristic":
        return [write(algebra.tidy(each)) for each in characteristic(case.matrix)]
    if claim.jacobian and quantity == "formula":
        (row, column), shift = map(question.axis, claim.jacobian), general.model.model_class.shift
        if not claim.point:
            return [derivative(general, case.rates[row] + shift * general.states[row], general.states[column])]
        return [write(algebra.termwise(case.matrix[row][column]))]
    if quantity == "formula" and (claim.nullcline or claim.threshold):
        return _solved_for(question)
    return _of_an_equilibrium(question, case)


def _unsubstituted(question: Question) -> list[Situation]:
    plain = question.claim.model_copy(update={"threshold": None, "nullcline": None})
    return list(situations(question.general, plain, "formula"))


def _solved_for(question: Question) -> list[str]:
    """Return the formulas for a nullcline, or the candidates for a threshold.

    Those of a threshold are the values at which a block may be critical.
    """
    general, claim, (case, *others) = question.general, question.claim, _unsubstituted(question)
    if others:
        return []
    if claim.nullcline:
        return _linear_roots(general, case.rates[question.axis(claim.nullcline)], str(claim.coordinate))
    for rest in symbolic_equilibria(general, case.rates, ()) if claim.interior else ():
        if not rest.roots:
            at = dict(zip(general.states, rest.point, strict=True))
            case = replace(case, matrix=tuple(tuple(entry.xreplace(at) for entry in row) for row in case.matrix))
            case = replace(case, put=partial(general.substituted, values=at))
    # These are only candidates, since Hurwitz's determinant vanishes at a neutral saddle too.
    tests = [zero for block in general.model.criterion.blocks(case.site(general)) for zero, _ in block.critical_if]
    if any(each.has(*general.states) for each in tests):
        return []
    return list(dict.fromkeys(root for each in tests for root in _linear_roots(general, each, str(claim.threshold))))


def _linear_roots(general: General, expression: Expr, name: str) -> list[str]:
    """Return the nonzero values of a symbol at which a factor of the expression that is linear in it vanishes."""
    algebra, index = general.algebra, list(general.symbols).index(name)
    top: Polynomial = algebra.quotient(expression).numerator
    if top.is_zero() or any(each.has(general.symbols[name]) and not each.is_Symbol for each in algebra.meanings):
        return []
    plain = general.plain_facts()
    linear = [
        coefficients(f, index) for f in irreducible_factors(top) if degree(f, index) == 1 and not plain.plain_sign(f)
    ]
    return [general.write(algebra.factored(-rest, slope)) for rest, slope in linear if not rest.is_zero()]


def _of_an_equilibrium(question: Question, case: Situation) -> list[str]:
    """Return an equilibrium's closed form, one of its coordinates, or the polynomial that it solves."""
    general, claim = question.general, question.claim
    if question.quantity == "equilibrium":
        absent = [index for index, x in enumerate(case.point) if x == 0]
        cases = general.cases()
        found = [
            rest for rest in symbolic_equilibria(general, cases[0].values[: general.size], absent) if not rest.roots
        ]
        return [general.write(x) for x in found[0].point] if len(found) == len(cases) == 1 else []
    if claim.point:
        return [general.write(case.point[question.axis(claim.coordinate)])] if question.quantity == "formula" else []
    used = {name for each in claim.formulas_of(question.quantity) for name in names_in(each)}
    last = next((index for index, name in enumerate(general.model.variables) if name in used), None)
    found = list(symbolic_equilibria(general, case.rates, (), last))
    if len(found) != 1:
        return []
    if question.quantity == "formula":
        value = found[0].point[question.axis(claim.coordinate)]
        return [] if value.is_Symbol and value in general.states else [general.write(value)]
    if last is not None and not found[0].roots:
        return [general.write(sympy.Add(general.states[last], -found[0].point[last], evaluate=False))]
    return [
        polynomial_text(general, root)
        for root in found[0].roots
        if last is not None and root.unknown == general.states[last]
    ]
