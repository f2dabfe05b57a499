"""Split the equations of the infected compartments into new infections and the rest, in the ways that papers do."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import combinations

import numpy as np
import sympy
from sympy import Expr

from phaseproof.language.expressions import Expression, parse_expression
from phaseproof.language.unparsing import as_typed
from phaseproof.model.terms import terms_of
from phaseproof.model.translation import Case
from phaseproof.study.model_class import Analysis
from phaseproof.study.study import Model
from phaseproof.theory.general import General, is_defined
from phaseproof.vocabulary import Unsolvable
from phaseproof.wording import listing

_MOST_OPTIONAL = 3  # inflows that are tried both as new infections and not
_MOST_GENERATIONS = 3  # of a cycle of transmission, such as host, vector, host
# A term's sign is read where every share is small, and every compartment is far from full.
_SMALL_PARAMETER, _SMALL_STATE = sympy.Rational(1, 11), sympy.Rational(1, 1009)


@dataclass(frozen=True)
class Convention:
    """A convention defines a reproduction number: a power of the spectral radius under one split."""

    new_infections: dict[str, Expression]
    power: int = 1
    words: str = ""  # how it differs from the usual one

    @property
    def split(self) -> str:
        return listing([f"{as_typed(term)} in {name}" for name, term in self.new_infections.items()])


@dataclass(frozen=True)
class _Inflow:
    row: int
    term: Expr
    new: bool  # whether it usually counts as new infections; if not, some papers still count it


def piece_without_disease(general: General) -> Case:
    """Return the smooth piece of the model that holds where infections are rare. Raises `Unsolvable`."""
    zeros = {general.symbols[name]: sympy.S.Zero for name in general.model.infected}

    def may_hold(case: Case) -> bool:
        limits = [(general.substituted(each, zeros), signs | {0}) for each, signs in case.signs.items()]
        known = [*case.signs.items(), *(each for each in limits if is_defined(each[0]))]
        return not (known and general.impossible(known))

    pieces = [case for case in general.cases() if may_hold(case)]
    if len(pieces) != 1:
        raise Unsolvable("Which piece of the model holds where infections are rare depends on the values.")
    return pieces[0]


def conventions(model: Model) -> list[Convention]:
    """Return the study's own split or else the usual one, and after it the other conventions of the literature.

    Those take a power for a cycle of hosts, count shedding or infected births as new, or count only one compartment's
    new infections. Progression from one stage to the next is never new.
    """
    model.model_class.require(Analysis.REPRODUCTION)
    general = General(model, ())
    if model.new_infections:
        own = Convention(model.new_infections)
        return [own, *_powers(own, _pattern(general, model.new_infections))]
    inflows = list(_inflows(general))
    usual = [each for each in inflows if each.new] or inflows
    if not usual:
        raise Unsolvable(
            "No term of the infected compartments looks like new infections. Give them under `new_infections`."
        )
    optional = [each for each in inflows if each not in usual][:_MOST_OPTIONAL]
    found = [Convention(_written(general, usual))]
    for extra in (each for size in range(1, len(optional) + 1) for each in combinations(optional, size)):
        also = Convention(_written(general, extra)).split
        found.append(Convention(_written(general, [*usual, *extra]), words=f"{also} counts as new infections too"))
    patterns = [_pattern(general, each.new_infections) for each in found]
    powers = [each for own, pattern in zip(found, patterns, strict=True) for each in _powers(own, pattern)]
    for name, term in found[0].new_infections.items() if len(found[0].new_infections) > 1 else ():
        if _lies_on_every_cycle(patterns[0], model.infected.index(name)):
            found.append(Convention({name: term}, words=f"only the infections of {name} count as new"))
    return [found[0], *powers, *found[1:]]


def _lies_on_every_cycle(pattern: np.ndarray, index: int) -> bool:
    """Return whether no infection can keep itself going without one compartment, as a second strain could."""
    others = np.delete(np.delete(pattern, index, axis=0), index, axis=1)
    return not reduce(np.matmul, [others] * len(pattern)).any()


def _written(general: General, inflows: Sequence[_Inflow]) -> dict[str, Expression]:
    return {
        general.model.variables[row]: parse_expression(general.write.sum([e.term for e in inflows if e.row == row]))
        for row in sorted({each.row for each in inflows})
    }


def _slopes(general: General, term: Expr) -> dict[int, Expr]:
    """Return a term's nonzero derivatives by the infected compartments, where all of those are empty."""
    zeros = {general.symbols[name]: sympy.S.Zero for name in general.model.infected}
    found = {general.states.index(x): general.substituted(term.diff(x), zeros) for x in zeros}
    if not is_defined(*found.values()):
        raise Unsolvable("The equations have no derivative where the infected compartments are empty.")
    return {axis: each for axis, each in found.items() if each != 0}


def _inflows(general: General) -> Iterator[_Inflow]:
    """Yield the terms that feed an infected compartment at first order, but for those that another one loses."""
    states, rates = general.states, piece_without_disease(general).values
    rows = [general.model.variables.index(name) for name in general.model.infected]
    small = dict.fromkeys(general.parameters, _SMALL_PARAMETER) | dict.fromkeys(states, _SMALL_STATE)
    small = {symbol: value / (1 + sympy.Rational(k, 97)) for k, (symbol, value) in enumerate(small.items())}

    def is_whole(factor: Expr) -> bool:  # as N - I is, but not b*S - d
        return not general.is_positive(-factor.as_independent(*states, as_Add=True)[0])

    terms = {
        row: [
            (shape, size * shape, slopes, sympy.Add(*slopes.values()).xreplace(small).is_positive)
            for top in sympy.Add.make_args(rates[row])
            for shape, size in terms_of(top, states, is_whole if rates[row].is_Add else lambda _: False).items()
            if (slopes := _slopes(general, size * shape))
        ]
        for row in rows
    }
    for row in rows:
        for shape, term, slopes, gain in terms[row]:
            losses = [(own, t) for other in slopes.keys() - {row} for own, t, _, up in terms[other] if not up]
            linear = not any(shape.diff(x).has(*states) for x in states)
            parameters = term.free_symbols - set(states)
            lost = any(
                (linear or own == shape) and (t.free_symbols & parameters or not parameters) for own, t in losses
            )
            if gain and not lost:
                yield _Inflow(row, term, new=not linear)


def _pattern(general: General, new_infections: dict[str, Expression]) -> np.ndarray:
    """Return which entries of the next-generation matrix are not zero by their form."""
    infected, piece = general.model.infected, piece_without_disease(general)
    axes = [general.model.variables.index(name) for name in infected]
    new = dict(zip(new_infections, terms_in(general, piece, list(new_infections.values())), strict=True))
    gains, moves = (
        np.array([[axis in _slopes(general, each) for axis in axes] for each in terms])
        for terms in (
            [new.get(name, sympy.S.Zero) for name in infected],
            [sympy.expand(piece.values[axis] - new.get(name, 0)) for axis, name in zip(axes, infected, strict=True)],
        )
    )
    return reduce(np.matmul, [moves | np.eye(len(axes), dtype=bool)] * len(axes), gains)


def terms_in(general: General, piece: Case, formulas: Sequence[Expression]) -> tuple[Expr, ...]:
    """Return the values of some formulas within a piece of the model. Raises `Unsolvable` if they split it."""
    found = [case for case in general.cases(formulas) if case.signs == piece.signs]
    if not found:
        raise Unsolvable("The new infections switch where the equations do not.")
    return found[0].values[general.size :]


def _powers(convention: Convention, pattern: np.ndarray) -> Iterator[Convention]:
    """Yield the convention that counts a whole cycle as one generation, if infection always takes several steps."""
    lengths = [k for k in range(1, len(pattern) + 1) if reduce(np.matmul, [pattern] * k).trace()]
    if 1 < (period := int(np.gcd.reduce([0, *lengths]))) <= _MOST_GENERATIONS:
        words = (
            f"it is the {'square' if period == 2 else 'cube'} of the spectral radius, for a whole cycle of transmission"
        )
        yield Convention(convention.new_infections, period, ", and ".join(filter(None, (convention.words, words))))
