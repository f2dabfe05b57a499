"""Prove that a formula holds for all parameter values: everywhere, at a closed form, or at interior equilibria."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import IntEnum

import sympy
from sympy import Expr

from phaseproof.algebra.elimination import Cell, reduced
from phaseproof.algebra.polynomials import Polynomial, degree
from phaseproof.audit.quantities.formulas.question import Question
from phaseproof.audit.quantities.formulas.situations import Situation
from phaseproof.matrices import characteristic
from phaseproof.model.translation import constant_of, lost_radicands
from phaseproof.theory.equilibria import symbolic_equilibria
from phaseproof.theory.general import ZERO, Conditions, General, is_defined


class Proof(IntEnum):
    """This says how much was proved: nothing, the claim at some equilibrium, or the whole claim."""

    NONE = 0
    SOME = 1  # wherever the formula is real, it holds at some equilibrium, which may lie outside the domain
    ALL = 2


def gaps_of(question: Question, case: Situation) -> list[Expr]:
    """Return the expressions that are all zero where the claim holds. It is not a threshold or a condition."""
    claim, quantity, stated = question.claim, question.quantity, case.stated
    if quantity in ("equilibrium", "polynomial"):
        return list(case.rates if quantity == "equilibrium" else stated)
    if quantity == "characteristic":
        return [a - stated[0] * b for a, b in zip(stated, characteristic(case.matrix), strict=True)]
    if quantity == "eigenvalues":
        return list(_remainders(characteristic(case.matrix), stated))
    if claim.jacobian:
        return [stated[0] - case.matrix[question.axis(claim.jacobian[0])][question.axis(claim.jacobian[1])]]
    if claim.nullcline:
        return [case.rates[question.axis(claim.nullcline)]]
    return [stated[0] - case.point[question.axis(claim.coordinate)]]


def prove_identity(question: Question) -> Proof:
    """Return the weakest proof over the pieces of the model. It may be vacuous, so a trial must meet its hypotheses."""
    prove = _threshold if question.is_threshold else _identity
    return min((prove(question, case) for case in question.cases), default=Proof.NONE)


def _identity(question: Question, case: Situation) -> Proof:
    general, gaps = question.general, gaps_of(question, case)
    empty = question.quantity in ("polynomial", "characteristic") and general.algebra.is_zero(case.stated[0])
    if empty or not is_defined(*gaps):
        return Proof.NONE
    proof = _vanishing(question, case, gaps)
    if proof < Proof.ALL and question.picks_one and _gives_a_root(question, case):
        return Proof.SOME
    if proof == Proof.ALL and (question.claim.jacobian or question.is_coordinate) and not _is_real(question, case):
        return Proof.SOME if question.picks_one else Proof.NONE
    # Any other formula is meant only where it is real, but not where SymPy has simplified a root or a logarithm away.
    lost = lost_radicands(
        [each.as_content_primitive()[1] for each in case.radicands if not each.is_number], case.stated
    )
    if question.quantity in ("eigenvalues", "characteristic", "polynomial") and not _is_real(
        question, replace(case, radicands=tuple(lost))
    ):
        return Proof.NONE
    return proof


def _is_real(question: Question, case: Situation) -> bool:
    """Return whether the stated formula provably has a value wherever the claim applies."""
    general = question.general
    known = [*case.conditions, *((rate, ZERO) for rate in case.rates if question.claim.interior)]
    return all(general.never_negative(known, each) for each in case.radicands)


def _vanishing(question: Question, case: Situation, gaps: Sequence[Expr]) -> Proof:
    """Return how far the gaps are proved zero: identically, or on all or some cells of interior equilibria."""
    general = question.general
    if all(map(general.algebra.is_zero, gaps)):
        return Proof.ALL
    if not question.claim.interior:
        return Proof.NONE
    cells = general.equilibrium_cells(case.rates, range(general.size), strict=True)
    others = [cell for cell in cells if not all(_vanishes(general, case, gap, cell) for gap in gaps)]
    if all(general.impossible(_on(general, case, cell)) for cell in others):
        return Proof.ALL
    # With a function of the state in the rates, a cell may hold only solutions of the function's other branches.
    some = question.picks_one and len(others) < len(cells) and general.is_rational(*case.rates)
    return Proof.SOME if some else Proof.NONE


def _on(general: General, case: Situation, cell: Cell) -> Conditions:
    return [*case.conditions, *((general.algebra.expanded(each), ZERO) for each in cell.equations)]


def _vanishes(general: General, case: Situation, gap: Expr, cell: Cell) -> bool:
    """Return whether the gap is proved zero on a cell, by reduction modulo the cell's triangular system.

    With a square root s in it, the gap is U + V·s. That is zero where U² = V²s², if U and V never share a sign.
    """
    algebra, quotient = general.algebra, general.algebra.quotient(gap)

    def is_zero(polynomial: Polynomial) -> bool:
        return algebra.vanishes(reduced(polynomial, cell.chain))

    if is_zero(quotient.denominator):
        return False
    if is_zero(quotient.numerator):
        return True
    surd = algebra.surd(quotient.numerator)
    if surd is None or is_zero(surd.factor) or not is_zero(surd.norm):
        return False
    product = -algebra.expanded(surd.rest) * algebra.expanded(surd.factor)
    return general.never_negative(_on(general, case, cell), product) or _at_every_rest(general, case, [], product)


def _gives_a_root(question: Question, case: Situation) -> bool:
    """Return whether the formula solves its variable's own equation in a triangular system that is otherwise linear.

    The formula may use only variables that the system fixes earlier, so it picks a root whatever sign a surd takes.
    """
    general, axis = question.general, question.axis(question.claim.coordinate)
    algebra, state = general.algebra, general.states[axis]
    if not general.is_rational(*case.rates) or case.stated[0].has(state):
        return False
    used = {index for index, each in enumerate(general.states) if case.stated[0].has(each)}
    for last in sorted(used) or [axis]:
        for cell in general.equilibrium_cells(case.rates, range(general.size), last, strict=True):
            order = [link.variable for link in cell.chain]
            if axis not in order or not used <= set(order[: order.index(axis)]):
                continue
            earlier, (own, *later) = cell.chain[: order.index(axis)], cell.chain[order.index(axis) :]
            residual = algebra.quotient(algebra.expanded(own.polynomial).xreplace({state: case.stated[0]}))
            rest = algebra.without_powers_of_roots(residual.numerator)
            if all(degree(link.polynomial, link.variable) == 1 for link in later) and reduced(rest, earlier).is_zero():
                return True
    return False


def never_feasible(question: Question) -> bool:
    """Return whether the value that a formula gives a coordinate provably lies outside the domain."""
    general, side = question.general, question.model.domain[question.axis(question.claim.coordinate)]
    return all(
        any(
            general.never_negative(case.conditions, outward * (case.stated[0] - constant_of(end)))
            for outward, end in ((-1, side.lower), (1, side.upper))
            if end is not None
        )
        for case in question.cases
    )


def _threshold(question: Question, case: Situation) -> Proof:
    """Return how far it is proved that, at the stated threshold, a mode of one block lies on the edge of stability."""
    general, best = question.general, Proof.NONE
    if not is_defined(*(entry for row in case.matrix for entry in row)):
        return best
    for block in question.model.criterion.blocks(case.site(general)):
        for zero, positives in block.critical_if if best < Proof.ALL else ():
            if (
                best < Proof.ALL
                and (proof := _vanishing(question, case, [zero]))
                and all(
                    general.implies(case.conditions, each)
                    or (question.claim.interior and _at_every_rest(general, case, [zero], each, True))
                    for each in positives
                )
            ):
                best = max(best, proof)
    return best


def _at_every_rest(
    general: General, case: Situation, zeros: Sequence[Expr], target: Expr, strict: bool = False
) -> bool:
    """Return whether the target is positive, or at least not negative, with each equilibrium's closed form put in."""
    for rest in symbolic_equilibria(general, case.rates, ()):
        at = dict(zip(general.states, rest.point, strict=True))
        known = [*case.conditions, *((each, ZERO) for each in (*zeros, *(sympy.Add(*r.terms) for r in rest.roots)))]
        known, there = (
            [(general.substituted(each, at), signs) for each, signs in known],
            general.substituted(target, at),
        )
        if not is_defined(there, *(each for each, _ in known)):
            return False
        if not (general.implies if strict else general.never_negative)(known, there):
            return False
    return True


def _remainders(coefficients: Sequence[Expr], roots: Sequence[Expr]) -> Iterator[Expr]:
    """Yield what is left on dividing a polynomial by λ - root, for each root in turn."""
    for root in roots:
        quotient = [coefficients[0]]
        for coefficient in coefficients[1:]:
            quotient.append(quotient[-1] * root + coefficient)
        *coefficients, remainder = quotient
        yield remainder
