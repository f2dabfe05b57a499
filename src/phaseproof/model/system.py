"""Represent a model as SymPy expressions, split into pieces that are each smooth."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
import sympy
from sympy import Expr, Symbol

from phaseproof.language.expressions import Expression, Name
from phaseproof.model.evaluation import Array, on_arrays
from phaseproof.model.translation import ANY_SIGN, Case, Signs, constant_of, in_one_piece, split_into_cases
from phaseproof.study.fields import Interval, Range
from phaseproof.study.study import Model
from phaseproof.vocabulary import Unsolvable

_ROUNDING = 1e-10  # relative to a state's size: a remainder that is less negative is zero


@dataclass(frozen=True)
class Piece:
    """A piece holds the rates that apply where each switch named in `signs` has one of the signs given for it."""

    rates: tuple[Expr, ...]
    signs: Mapping[int, Signs]

    def holds(self, sign_of: Callable[[int], int]) -> bool:
        """Return whether a point lies in the piece, given the sign there of each switch by its index."""
        return all(sign_of(switch) in allowed for switch, allowed in self.signs.items())

    def borders_on(self, sign_of: Callable[[int], int]) -> bool:
        """Return whether a point at which the switches have these signs may lie in the piece's closure."""
        return all(sign_of(switch) in allowed | {0} for switch, allowed in self.signs.items())

    def faces(self, other: "Piece") -> int | None:
        """Return the one switch that has this piece on its negative side and the other on its positive side.

        If the pieces are not separated in just this way, return None.
        """
        apart = [s for s, signs in self.signs.items() if not signs & other.signs.get(s, ANY_SIGN)]
        return apart[0] if len(apart) == 1 and -1 in self.signs[apart[0]] and 1 in other.signs[apart[0]] else None


@dataclass(frozen=True, eq=False)
class System:
    """A system is a piecewise-smooth vector field, whose pieces are bounded by the zeros of its `switches`.

    The symbols are x0, x1, ... and p0, p1, ..., so a study's own names never reach generated code.
    """

    model: Model
    free: Mapping[str, Range]  # the parameters left symbolic; all others are substituted exactly
    states: tuple[Symbol, ...]
    parameters: tuple[Symbol, ...]
    switches: tuple[Expr, ...]
    pieces: tuple[Piece, ...]

    @property
    def size(self) -> int:
        return len(self.states)

    @property
    def symbols(self) -> tuple[Symbol, ...]:
        return self.states + self.parameters

    @property
    def domain(self) -> tuple[Interval, ...]:
        return self.model.domain

    @property
    def edges(self) -> Array:
        """Return the domain's lower and upper ends in floating point, with shape (2, variables)."""
        return np.array([side.floats for side in self.domain]).T

    def translated(self, formulas: Sequence[Expression]) -> tuple[Expr, ...]:
        """Return further formulas of the model in the system's symbols. Raises `Unsolvable` if they have pieces."""
        return in_one_piece(formulas, self.model.definitions, _values(self.model, self.free, self.symbols))

    @cached_property
    def remainders(self) -> tuple[Expr, ...]:
        """Return the variables that conserved totals fix, in terms of the others. In the domain none is negative."""
        names = [Name(each) for each in self.model.eliminated]
        return split_into_cases([], self.model.definitions, _values(self.model, self.free, self.symbols), names)[
            0
        ].values

    def within_totals(self, points: Array) -> np.ndarray:
        """Return which points leave no remainder negative, but for rounding. They have shape (symbols, points)."""
        if not self.remainders:
            return np.ones(points.shape[1:], dtype=bool)
        slack = _ROUNDING * np.abs(points[: self.size]).sum(axis=0)
        return (on_arrays(self.symbols, self.remainders)(points) >= -slack).all(axis=0)

    def in_domain(self, state: Sequence[float]) -> bool:
        """Return whether a state lies in the domain. The totals count only if the free parameters follow it."""
        boxed = all(side.floats[0] <= x <= side.floats[1] for side, x in zip(self.domain, state, strict=False))
        return boxed and (len(state) != len(self.symbols) or bool(self.within_totals(np.array(state))))

    def joined(self, per_piece: Sequence[Expr]) -> Expr:
        """Return one expression that takes each piece's value on that piece."""
        if len(set(per_piece)) == 1:
            return per_piece[0]
        *first, (last, _) = zip(per_piece, self.pieces, strict=True)
        cases = [(value, self.condition(piece)) for value, piece in first]
        return sympy.Piecewise(*cases, (last, True), evaluate=False)

    def condition(self, piece: Piece) -> Expr:
        relations = {(-1,): sympy.Lt, (-1, 0): sympy.Le, (0,): sympy.Eq, (0, 1): sympy.Ge, (1,): sympy.Gt}
        return sympy.And(
            *(
                relations[tuple(sorted(signs))](self.switches[switch], 0, evaluate=False)
                for switch, signs in piece.signs.items()
            )
        )

    @property
    def rates(self) -> list[Expr]:
        return [self.joined([piece.rates[index] for piece in self.pieces]) for index in range(self.size)]

    def at(self, values: Mapping[str, Fraction]) -> "System":
        """Return the same system with some parameters fixed at these values."""
        free = {name: extent for name, extent in self.free.items() if name not in values}
        return build_system(self.model.with_values(values), free)


def _values(model: Model, free: Mapping[str, Range], symbols: Sequence[Symbol]) -> dict[str, Expr]:
    values = {name: constant_of(value) for name, value in model.parameters.items()}
    return values | dict(zip((*model.variables, *free), symbols, strict=True))


def build_system(model: Model, free: Mapping[str, Range] | None = None) -> System:
    """Return a model's system, with the `free` parameters symbolic and all others substituted exactly.

    Raises `Unsolvable` if the equations have no real value anywhere, or split into too many pieces.
    """
    free = free or {}
    states = tuple(Symbol(f"x{index}") for index in range(len(model.variables)))
    parameters = tuple(Symbol(f"p{index}") for index in range(len(free)))
    values = _values(model, free, states + parameters)
    cases: list[Case] = split_into_cases(list(model.equations.values()), model.definitions, values)
    if not cases:
        raise Unsolvable("The equations have no real value anywhere with these parameters.")
    switches = tuple(dict.fromkeys(switch for case in cases for switch in case.signs))
    pieces = tuple(
        Piece(case.values, {switches.index(switch): signs for switch, signs in case.signs.items()}) for case in cases
    )
    return System(model, free, states, parameters, switches, pieces)
