"""Work out a claim for all parameter values in each smooth piece of the model that it is about."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice

from sympy import Expr, Function, S, Symbol

from phaseproof.language.expressions import names_within
from phaseproof.matrices import Matrix
from phaseproof.model.translation import radicands_of
from phaseproof.study.claims import GeneralClaim
from phaseproof.study.model_class import Analysis
from phaseproof.theory.blocks import Site
from phaseproof.theory.general import POSITIVE, Conditions, General, as_number, is_defined, named_entries, real_where
from phaseproof.vocabulary import Unsolvable


@dataclass(frozen=True)
class Situation:
    """A situation holds one piece's expressions at the claim's point, and at its threshold if it has one."""

    point: tuple[Expr, ...]
    rates: tuple[Expr, ...]
    matrix: Matrix
    stated: tuple[Expr, ...]  # the quantity's formulas
    hypotheses: Conditions  # of the piece and the claim
    implicit: Conditions  # that the point is real, and lies strictly inside the domain
    radicands: tuple[Expr, ...]  # none is negative where the stated formula, or for `feasible_if` the point, is real
    put: Callable[[Expr], Expr]  # takes an expression to the point, and to the threshold

    def site(self, general: General, known: Conditions = ()) -> Site:
        return Site(general, self.matrix, self.put, known)

    @property
    def conditions(self) -> Conditions:
        return [*self.hypotheses, *self.implicit]


def situations(general: General, claim: GeneralClaim, quantity: str, opaque: bool = False) -> Iterator[Situation]:
    """Yield the claim's situation in each piece where its hypotheses are not proved impossible.

    If `opaque`, the Jacobian's nonzero entries are left as unknowns, which keeps a general criterion small.
    """
    size, indices = general.size, range(general.size)
    groups = [claim.formulas_of(key) for key in ("given", "equilibrium", quantity)]
    definitions = general.model.definitions | claim.definitions
    used = names_within([each for group in groups for each in group], definitions)
    entries = {name: Symbol(name) for name in used - {*definitions, *general.symbols, "pi"}}
    if entries or claim.jacobian or quantity in ("eigenvalues", "characteristic"):
        general.model.model_class.require(Analysis.JACOBIAN)
    for case in general.cases([as_number(each) for group in groups for each in group], claim.definitions, entries):
        rates, values = case.values[:size], iter(case.values[size:])
        given, place, stated = (tuple(islice(values, len(group))) for group in groups)
        if 0 in given or (quantity.endswith("_if") and 0 in stated):
            continue
        matrix = general.jacobian(rates)
        if opaque:
            matrix = tuple(
                tuple(Function("entry")(i, j) if matrix[i][j] != 0 else S.Zero for j in indices) for i in indices
            )
        meanings = {Symbol(name): each for name, each in named_entries(matrix, entries).items()}
        stages = [meanings, dict(zip(general.states, place, strict=False))]
        if quantity == "formula" and (solved := claim.threshold or (claim.nullcline and claim.coordinate)):
            stages.append({general.symbols[solved]: _through(general, stated[0], stages)})

        def at(*expressions: Expr, stages: list[dict[Expr, Expr]] = stages) -> tuple[Expr, ...]:
            return tuple(_through(general, each, stages) for each in expressions)

        point, conditions = at(*general.states), list(zip(at(*case.signs), case.signs.values(), strict=True))
        if not is_defined(*point, *(each for each, _ in conditions)):
            raise Unsolvable("A formula is undefined at this point.")
        if quantity not in ("equilibrium", "feasible_if") and place and general.on_a_switch(point):
            raise Unsolvable("The point lies on a switch of the model, where there may be no Jacobian.")
        # A closed form is an equilibrium or not, and has its eigenvalues, wherever it lies.
        threshold = claim.threshold if quantity == "formula" else None
        implicit = general.within_domain(point) if quantity.endswith("stable_if") or threshold or not place else []
        implicit += [(at(stated[0])[0], POSITIVE)] if threshold and threshold not in general.signed else []
        implicit += real_where(*point) if quantity != "feasible_if" else []
        if not general.impossible([*conditions, *implicit]):
            formulas = [] if quantity.endswith("stable_if") else groups[1 if quantity == "feasible_if" else 2]
            known = general.model.definitions | claim.definitions, entries | general.symbols, case.signs
            needed, granted = (
                radicands_of(list(each), *known) for each in (formulas, general.model.equations.values())
            )
            radicands = at(*(each for each in needed if each not in granted or quantity == "feasible_if"))
            rows = tuple(at(*row) for row in matrix)
            yield Situation(
                point,
                at(*rates),
                rows,
                at(*stated),
                conditions,
                implicit,
                radicands,
                partial(_through, general, stages=stages),
            )


def _through(general: General, expression: Expr, stages: list[dict[Expr, Expr]]) -> Expr:
    for stage in stages:
        expression = general.substituted(expression, stage)
    return expression
