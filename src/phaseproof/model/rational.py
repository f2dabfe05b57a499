"""Write a system as quotients of polynomials with rational coefficients, for exact algebra."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, reduce

import sympy
from flint import fmpq
from sympy import Expr, Symbol

from phaseproof.algebra.polynomials import (
    Polynomial,
    Ring,
    TooLarge,
    distinct,
    irreducible_factors,
    product,
    ring_of,
    variables_of,
)
from phaseproof.algebra.solutions import real_roots
from phaseproof.budget import spend
from phaseproof.language.constants import DIGITS, Irrational
from phaseproof.model.system import Piece, System
from phaseproof.vocabulary import Unsolvable

CONSTANT_DIGITS = DIGITS
MAX_DEGREE = 400
_LARGEST_LOG = 5000  # of an irrational constant: as a fraction, exp(-1e9) would take gigabytes
_ROOT_BITS = 64  # more than a double holds


class NotRational(Unsolvable):
    """An expression is no quotient of polynomials."""

    def __str__(self) -> str:
        return "A formula divides by zero, or has no real value."


@dataclass(frozen=True)
class Quotient:
    """A quotient is a rational function, held as two polynomials in lowest terms."""

    numerator: Polynomial
    denominator: Polynomial

    @classmethod
    def of(cls, numerator: Polynomial, denominator: Polynomial) -> "Quotient":
        """Return the quotient in lowest terms. Raises `NotRational` for a zero denominator, or `TooLarge`."""
        if denominator.is_zero():
            raise NotRational
        if max(numerator.total_degree(), denominator.total_degree()) > MAX_DEGREE:
            raise TooLarge
        spend(10 + (len(numerator) + len(denominator)) * (2 if len(denominator) > 1 else 0.1))
        common = numerator.gcd(denominator)
        return cls(numerator / common, denominator / common)

    def __add__(self, other: "Quotient") -> "Quotient":
        top = product(self.numerator, other.denominator) + product(other.numerator, self.denominator)
        return Quotient.of(top, product(self.denominator, other.denominator))

    def __mul__(self, other: "Quotient") -> "Quotient":
        return Quotient.of(product(self.numerator, other.numerator), product(self.denominator, other.denominator))

    def __neg__(self) -> "Quotient":
        return Quotient(-self.numerator, self.denominator)

    @property
    def signed(self) -> Polynomial:
        """Return numerator times denominator, a polynomial that has the quotient's sign."""
        return self.numerator * self.denominator


class QuotientReader:
    """A reader converts SymPy expressions in given symbols to quotients.

    An irrational constant is rounded to `CONSTANT_DIGITS` digits, and `rounded` tells whether one was met.
    """

    def __init__(self, symbols: Sequence[Symbol]) -> None:
        self.ring = ring_of(len(symbols))
        self.one = self.ring.constant(1)
        self.known = {symbol: Quotient(self.ring.gen(index), self.one) for index, symbol in enumerate(symbols)}
        self.rounded = False

    def __call__(self, expression: Expr) -> Quotient:
        if expression not in self.known:
            self.known[expression] = self._convert(expression)
        return self.known[expression]

    def is_exact(self, *expressions: Expr) -> bool:
        """Return whether rational expressions have only rational constants."""
        return all(map(self, expressions)) and not self.rounded

    def _convert(self, expression: Expr) -> Quotient:
        if expression.is_Rational:
            return Quotient(self.one * fmpq(expression.p, expression.q), self.one)
        if expression.is_Add or expression.is_Mul:
            return reduce(Quotient.__add__ if expression.is_Add else Quotient.__mul__, map(self, expression.args))
        if expression.is_Pow and expression.exp.is_Integer and expression.exp != 0:
            if abs(expression.exp) > MAX_DEGREE:
                raise TooLarge
            base = self(expression.base)
            base = base if expression.exp > 0 else Quotient.of(base.denominator, base.numerator)
            return reduce(Quotient.__mul__, [base] * abs(int(expression.exp)))
        if expression.is_number and expression.is_real:
            self.rounded, value = True, expression.evalf(CONSTANT_DIGITS)
            if value != 0 and abs(sympy.log(abs(value))) > _LARGEST_LOG:
                raise TooLarge
            return self(sympy.Rational(value))
        raise NotRational


def atoms_of(expression: Expr) -> Iterator[Expr]:
    """Yield the symbols, functions and roots of which an expression is a rational function."""
    if expression.is_Add or expression.is_Mul or (expression.is_Pow and expression.exp.is_Integer):
        for part in expression.args:
            yield from atoms_of(part)
    elif not expression.is_Rational:
        yield expression


def on_its_skeleton(rewrite: Callable[[Expr], Expr], expression: Expr) -> Expr:
    """Apply one of SymPy's polynomial routines with each function or root hidden behind a symbol.

    They would take exp(0.417·x) or x^0.417 for a 417th power, so their time would grow with the digits typed.
    """
    hidden = {atom: sympy.Dummy() for atom in atoms_of(expression) if not atom.is_Symbol}
    return rewrite(expression.xreplace(hidden)).xreplace({dummy: atom for atom, dummy in hidden.items()})


def as_expression(polynomial: Polynomial, symbols: Sequence[Expr]) -> Expr:
    terms = (
        sympy.Mul(sympy.Rational(int(c.p), int(c.q)), *(x ** int(k) for x, k in zip(symbols, powers, strict=False)))
        for powers, c in polynomial.terms()
    )
    return sympy.Add(*terms)


@dataclass(frozen=True, eq=False)
class RationalPiece:
    """A rational piece holds a piece's rates as quotients, with the polynomial conditions for its equilibria."""

    piece: Piece
    rates: tuple[Quotient, ...]
    equations: list[Polynomial]  # all vanish at the piece's equilibria
    nonzero: list[Polynomial]  # none does


@dataclass(frozen=True, eq=False)
class RationalSystem:
    """A rational system holds a system's pieces and switches over one polynomial ring.

    The ring's variables are the states, then the free parameters, then the spare one.
    """

    system: System
    ring: Ring
    switches: tuple[Polynomial, ...]  # each has its switch's sign
    pieces: tuple[RationalPiece, ...]
    rounded: bool

    @property
    def size(self) -> int:
        return self.system.size

    @cached_property
    def edges(self) -> list[Polynomial]:
        """Return a polynomial for each finite bound and each total. The domain is where none of these is negative."""
        return [
            sign * (self.ring.gen(index) - fmpq(bound.numerator, bound.denominator))
            for index, side in enumerate(self.system.domain)
            for sign, bound in ((1, side.lower), (-1, side.upper))
            if bound is not None
        ] + [QuotientReader(self.system.symbols)(each).signed for each in self.system.remainders]

    def borders(self, piece: RationalPiece) -> list[Polynomial]:
        """Return the polynomials whose zeros bound a piece: the domain's edges, and the piece's switches."""
        return self.edges + [self.switches[switch] for switch in piece.piece.signs]


def rational_form(system: System) -> RationalSystem:
    """Return the system as quotients of polynomials. Raises `NotRational` or `TooLarge`."""
    read = QuotientReader(system.symbols)
    switches = [read(switch) for switch in system.switches]
    pieces = []
    for piece in system.pieces:
        rates = tuple(map(read, piece.rates))
        on_switch = [switches[switch].numerator for switch, signs in piece.signs.items() if signs == {0}]
        poles = distinct(quotient.denominator for quotient in (*rates, *(switches[s] for s in piece.signs)))
        pieces.append(RationalPiece(piece, rates, [rate.numerator for rate in rates] + on_switch, poles))
    rounded = read.rounded or any(isinstance(end, Irrational) for s in system.domain for end in (s.lower, s.upper))
    return RationalSystem(system, read.ring, tuple(s.signed for s in switches), tuple(pieces), rounded)


@cache
def invariant_levels(system: System) -> list[tuple[int, float]]:
    """Return each variable's index and nonzero value c for which the hyperplane xᵢ = c is invariant.

    These are the real roots of those factors of its rate, common to all pieces, that hold no other symbol. The list is
    empty if the system is not rational, or is too large.
    """
    try:
        pieces = rational_form(system).pieces
        shared = [
            reduce(lambda a, b: a.gcd(b), (p.rates[axis].numerator for p in pieces)) for axis in range(system.size)
        ]
        factors = [
            (axis, f) for axis, each in enumerate(shared) if not each.is_zero() for f in irreducible_factors(each)
        ]
    except (NotRational, TooLarge):
        return []
    roots = [
        (axis, root) for axis, f in factors if variables_of(f) == [axis] for root in real_roots([f], axis, _ROOT_BITS)
    ]
    return [(axis, float(root)) for axis, root in roots if root]
