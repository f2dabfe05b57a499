"""Derive the Jacobian, equilibria, stability, invariance and boundedness as lines of text and formulas."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import sympy
from sympy import Expr

from phaseproof.model.faces import possible_faces
from phaseproof.model.translation import Case
from phaseproof.study.model_class import Analysis
from phaseproof.theory.blocks import Site
from phaseproof.theory.bounds import bounding_total, edges
from phaseproof.theory.equilibria import Root, SymbolicEquilibrium, symbolic_equilibria
from phaseproof.theory.general import ZERO, Conditions, General, is_defined
from phaseproof.theory.global_dynamics.assumptions import Assumptions, with_stars, within_budget
from phaseproof.theory.global_dynamics.boundedness import boundedness
from phaseproof.theory.global_dynamics.fields import Field
from phaseproof.theory.global_dynamics.steps import Line
from phaseproof.theory.inequalities import inequality
from phaseproof.vocabulary import Role, Topic
from phaseproof.wording import listing

_LONGEST_ROOT = 130  # characters: beyond that, the quadratic itself says more
_SECOND_CHOICE_PENALTY = 1.5  # the factor on the length of formulas in terms of the second variable
_WORK_FOR_STABILITY = 3e6  # of one equilibrium, so that its place is still given
_SHORT_ENOUGH = 80  # operations: with fewer, no other variable is tried


Item = list[Line]


def parts_of(general: General) -> Iterator[tuple[Topic, str, Callable[[General], list[Item]]]]:
    """Yield the topic, the title and the deriving function of each part of the analysis.

    Each part is derived apart from the others, so that one that outgrows its budget costs no other.
    """
    cases, edge = general.cases(), [index for index, side in enumerate(general.model.domain) if side.lower == 0]
    yield Topic.JACOBIAN, "The Jacobian", lambda own: [_jacobian(own, case) for case in cases]
    faces = {
        each
        for case in cases
        for each in possible_faces(case.values, general.states, edge, general.positive_parameters)
    }
    for absent in sorted(faces | {()}, key=lambda each: (len(each), each), reverse=True):
        without = listing([general.model.variables[index] for index in absent])
        about = f"The equilibria without {without}" if absent else "The interior equilibria"
        yield Topic.BOUNDARY if absent else Topic.INTERIOR, about, partial(_equilibria, cases=cases, absent=absent)
    yield Topic.INVARIANCE, "Invariance", lambda own: [_invariance(own)]
    yield Topic.BOUNDEDNESS, "Boundedness", lambda own: [_boundedness(own)]


def _jacobian(general: General, case: Case) -> Item:
    names = general.model.variables
    lines = [Line(Role.WHERE, "", inequality(general, *each)) for each in case.signs.items()]
    general.model.model_class.require(Analysis.JACOBIAN)
    for name, rate, state in zip(names, case.values, general.states, strict=True):
        rate += general.model.model_class.shift * state
        lines += [
            Line(Role.ENTRY, f"{name} {by}", derivative(general, rate, x))
            for by, x in zip(names, general.states, strict=True)
        ]
    return lines


def derivative(general: General, rate: Expr, state: Expr) -> str:
    """Return a rate's partial derivative as text, simplified term by term or as a whole, whichever is shorter."""
    terms = [general.algebra.tidy(slope) for term in sympy.Add.make_args(rate) if (slope := term.diff(state)) != 0]
    return general.write(min(sympy.Add(*terms), general.algebra.tidy(rate.diff(state)), key=sympy.count_ops))


def _equilibria(general: General, cases: Sequence[Case], absent: Sequence[int]) -> list[Item]:
    """Return an item for each equilibrium without the absent variables that is not proved to be infeasible."""
    items = []
    for case in cases:
        for rest in _shortest(general, case, absent):
            at = dict(zip(general.states, rest.point, strict=True))
            conditions = [
                *general.within_domain(rest.point),
                *((general.substituted(s, at), each) for s, each in case.signs.items()),
            ]
            solved = [(sympy.Add(*root.terms), ZERO) for root in rest.roots if absent]
            if is_defined(*(each for each, _ in conditions)) and not general.impossible([*conditions, *solved]):
                items.append(_place(general, rest, conditions))
                put = partial(general.substituted, values=at)
                matrix = tuple(tuple(map(put, row)) for row in general.jacobian(case.values))
                if general.on_a_switch(rest.point) or not is_defined(*(entry for row in matrix for entry in row)):
                    items[-1].append(Line(Role.NOT_SMOOTH))
                elif absent or not rest.roots:
                    found = within_budget(
                        partial(_stability, Site(general, matrix, put), conditions), _WORK_FOR_STABILITY
                    )
                    items[-1] += found or [
                        Line(Role.NOT_PROVED, note="Its conditions for stability are too long to derive.")
                    ]
    return items


def _shortest(general: General, case: Case, absent: Sequence[int]) -> list[SymbolicEquilibrium]:
    """Return the equilibria in terms of the first present variable, or of the second if that is much shorter."""
    found: list[tuple[float, list[SymbolicEquilibrium]]] = []
    for last in [index for index in range(general.size) if index not in absent][:2] or [0]:
        own = list(
            symbolic_equilibria(
                general, [*case.values, *(s for s, signs in case.signs.items() if signs == ZERO)], absent, last
            )
        )
        length = sum(
            sympy.count_ops([*rest.point, *(term for root in rest.roots for term in root.terms)]) for rest in own
        )
        found.append((length * (_SECOND_CHOICE_PENALTY if found else 1), own))
        if length < _SHORT_ENOUGH:
            break
    return min(found, key=lambda each: each[0])[1]


def polynomial_text(general: General, root: Root) -> str:
    return general.write.sum(root.terms)


def _place(general: General, rest: SymbolicEquilibrium, conditions: Conditions) -> Item:
    """Return the lines that give an equilibrium's coordinates, and the conditions for it to be feasible."""
    write, names = general.write, general.model.variables
    lines = [Line(Role.COORDINATE, name, write(x)) for name, x in zip(names, rest.point, strict=True)]
    for root in rest.roots:
        lines.append(Line(Role.POLYNOMIAL, write(root.unknown), polynomial_text(general, root)))
        if len(root.coefficients) == 3 and not any(each.has(root.unknown) for each in root.coefficients):
            c, b, a = root.coefficients
            radical = sympy.sqrt(general.algebra.tidy(b**2 - 4 * a * c))
            texts = [write((side * radical - b) / (2 * a)) for side in (1, -1)]
            lines += [Line(Role.ROOT, write(root.unknown), text) for text in texts if len(texts[0]) < _LONGEST_ROOT]
    lines += [] if rest.isolated else [Line(Role.CONTINUUM)]
    for index, (each, signs) in enumerate(conditions):
        implied = any(general.implies(conditions[:index], sign * each) for sign in signs if sign)
        if not implied and not general.algebra.is_zero(each):
            lines.append(Line(Role.FEASIBLE_IF, "", inequality(general, each, signs, conditions[:index])))
    return lines


def _stability(site: Site, conditions: Conditions) -> Item:
    """Return the lines that give a linearisation's spectrum block by block, and the conditions for its stability."""
    general, blocks = site.general, site.general.model.criterion.blocks(site)
    lines, implied = [line for block in blocks for line in block.lines], partial(general.implies, conditions)
    if any(all(map(implied, tests)) for block in blocks for tests in block.unstable_if):
        return [*lines, Line(Role.ALWAYS_UNSTABLE)]
    if any(general.algebra.is_zero(test) for block in blocks if block.exact for test in block.stable_if[0]):
        return [*lines, Line(Role.NEVER_HYPERBOLIC)]
    unsure = [block for block in blocks if not any(all(map(implied, tests)) for tests in block.stable_if)]
    remarks = [line for block in unsure for line in block.remarks]
    if not all(block.stable_if for block in unsure):
        return [*lines, *remarks, Line(Role.NOT_PROVED, note="No condition for its stability was derived.")]
    tests = [test for block in unsure for test in block.stable_if[0] if not implied(test)]
    if not all(block.exact for block in unsure) and any(general.never_negative(conditions, -test) for test in tests):
        return lines + remarks  # the sufficient condition never holds
    needed = dict.fromkeys(inequality(general, test, known=conditions) for test in tests)
    return lines + ([Line(Role.STABLE_IF, "", text) for text in needed] or [Line(Role.ALWAYS_STABLE)]) + remarks


def _invariance(general: General) -> Item:
    found, names, write = list(edges(general)), general.model.variables, general.write
    lines = [
        Line(
            Role.EDGE_RATE, f"{names[edge.axis]} {write(edge.point[edge.axis])}", write(general.algebra.tidy(edge.rate))
        )
        for edge in found
        if is_defined(edge.rate)
    ]
    return [*dict.fromkeys(lines), Line(Role.INVARIANT if all(edge.proved for edge in found) else Role.NOT_PROVED)]


def _boundedness(general: General) -> Item:
    total = bounding_total(general) if all(edge.proved for edge in edges(general)) else None
    if total is None:
        field = Field.of(Assumptions(with_stars(general.model, general.signed)))
        return (general.model.is_a_flow and field.keeps_inside() and boundedness(field)) or [Line(Role.NOT_PROVED)]
    weighted = general.write.sum([w * x for w, x in zip(total.weights, general.states, strict=True)])
    return [Line(Role.TOTAL, "", weighted), Line(Role.BOUND, "", general.write(total.bound)), Line(Role.BOUNDED)]
