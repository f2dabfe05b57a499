"""Split a polynomial system into triangular ones.

This is elimination by pseudo-division with case splitting (D. Wang, An elimination method for polynomial
systems, J. Symbolic Computation 16, 1993). Every step either factors an equation, or asks whether a
leading coefficient is zero and follows both answers. So no solution is lost, none is invented, and
none is in two cells.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from phaseproof.algebra.polynomials import (
    Polynomial,
    TooLarge,
    coefficient_bits,
    coefficients,
    degree,
    distinct,
    initial,
    irreducible_factors,
    pseudo_remainder,
    spare,
    variables_of,
)
from phaseproof.algebra.resultants import resultant

MAX_STEPS = 20_000
_CHEAP = 2000  # terms: carrying a non-zero condition down a link only prunes, so it is skipped where it is dear
_MOST_BITS = 200_000  # of a link's coefficients: with more, each later division takes seconds, however few the terms
_LOW_DEGREE, _FEW_BITS = 24, 600  # and only within these, since a short polynomial can be dear to factor too
_FACTORING_DIVISOR = 10  # a remainder is factored only if it is so many times shorter still


@dataclass(frozen=True)
class Link:
    """A link is one equation of a triangular set. It fixes one variable, given the earlier and the free ones."""

    variable: int
    polynomial: Polynomial

    @property
    def degree(self) -> int:
        return degree(self.polynomial, self.variable)


@dataclass(frozen=True)
class Cell:
    """A cell is the set of points where every link vanishes and nothing in `nonzero` does.

    At each of them every link has a simple root, so the cell is a manifold with `free` as coordinates.
    """

    chain: tuple[Link, ...]
    nonzero: tuple[Polynomial, ...]
    free: tuple[int, ...]

    @property
    def equations(self) -> list[Polynomial]:
        return [link.polynomial for link in self.chain]


@dataclass(frozen=True)
class Parameter:
    """A parameter is an unknown that is eliminated after all others.

    `wanted` is asked about each irreducible polynomial that would confine it to single values. Solutions with values
    that are not wanted are left out, and with them most of the work.
    """

    variable: int
    wanted: Callable[[Polynomial], bool]


def eliminate(
    equations: Sequence[Polynomial],
    nonzero: Sequence[Polynomial],
    unknowns: Sequence[int],
    parameter: Parameter | None = None,
    assumed: list[Polynomial] | None = None,
) -> list[Cell]:
    """Return disjoint cells whose union is the set of complex solutions, by triangular decomposition.

    A solution makes all `equations` vanish, and nothing in `nonzero`. Variables other than `unknowns` are generic:
    solutions that exist only for special values of them are left out. `assumed` gains polynomials in those variables,
    one of which vanishes at any such values. `TooLarge` is raised if a budget of size or of steps is exceeded.
    """
    cells: list[Cell] = []
    barred = _factors(nonzero)
    pending = (
        []
        if any(p.is_zero() for p in nonzero)
        else [_Case(frozenset(unknowns), [], list(equations), barred, (), barred)]
    )
    for _ in range(MAX_STEPS):
        if not pending:
            return cells
        case = pending.pop()
        if case.unfactored:
            pending += case.split_by_factors(parameter, assumed)
        elif case.equations:
            pending += case.eliminate_one(parameter.variable if parameter else None, assumed)
        else:
            bound = {link.variable for link in case.chain}
            free = tuple(variable for variable in unknowns if variable not in bound)
            cells.append(Cell(case.chain, tuple(distinct(case.conditions)), free))
    raise TooLarge


def reduced(polynomial: Polynomial, chain: Sequence[Link]) -> Polynomial:
    """Return the pseudo-remainder by the chain, which has the same zeros on it and lower degrees than its links."""
    for link in reversed(chain):
        polynomial = pseudo_remainder(polynomial, link.polynomial, link.variable)
    return polynomial


def project(polynomial: Polynomial, chain: Sequence[Link]) -> Polynomial:
    """Return a non-zero polynomial in the free variables that vanishes wherever this one does on the chain.

    The chain's variables are eliminated by iterated resultants. Sheets of the chain on which the polynomial vanishes
    throughout are left out.
    """
    ring = polynomial.context()
    for shift in (0, 1):
        result = polynomial - shift * ring.gen(spare(ring))
        for link in reversed(chain):
            if degree(result, link.variable) > 0:
                result = resultant(link.polynomial, result, link.variable)
        if not result.is_zero():
            return next(c for c in coefficients(result, spare(ring)) if not c.is_zero())
    return ring.constant(1)


def _factors(polynomials: Iterable[Polynomial]) -> list[Polynomial]:
    return distinct(factor for polynomial in polynomials for factor in irreducible_factors(polynomial))


@dataclass(frozen=True)
class _Case:
    """A case is one node of the decomposition: the equations still to be solved, and what is assumed so far."""

    unknowns: frozenset[int]
    equations: list[Polynomial]  # irreducible
    unfactored: list[Polynomial]
    barred: list[Polynomial]  # irreducible and known not to vanish, so that they can be divided out
    chain: tuple[Link, ...]
    conditions: list[Polynomial]  # what the cell must state as non-zero; `barred` follows from these

    def assuming(
        self, equations: list[Polynomial], zero: list[Polynomial], nonzero: Sequence[Polynomial] = ()
    ) -> "_Case":
        new = [factor for factor in _factors(nonzero) if factor not in self.barred]
        return _Case(self.unknowns, equations, zero, self.barred + new, self.chain, self.conditions + new)

    def used(self, polynomial: Polynomial) -> list[int]:
        return [variable for variable in variables_of(polynomial) if variable in self.unknowns]

    def split_by_factors(self, parameter: Parameter | None, assumed: list[Polynomial] | None) -> Iterator["_Case"]:
        """Yield a disjoint case for each admissible irreducible factor of the shortest unfactored equation."""
        first, *rest = sorted(self.unfactored, key=len)
        if first.is_zero():
            yield self.assuming(self.equations, rest)
            return
        factors = sorted((f for f in irreducible_factors(first) if f not in self.barred), key=len)
        if assumed is not None:
            assumed += [factor for factor in irreducible_factors(first) if not self.used(factor)]
        factors = [factor for factor in factors if self.used(factor)]
        if any(factor in self.equations for factor in factors):
            yield self.assuming(self.equations, rest)
            return
        if parameter:
            factors = [f for f in factors if variables_of(f) != [parameter.variable] or parameter.wanted(f)]
        for index, factor in enumerate(factors):
            yield self.assuming([*self.equations, factor], rest, factors[:index])

    def eliminate_one(self, last: int | None, assumed: list[Polynomial] | None) -> Iterator["_Case"]:
        """Yield the cases that follow from one elimination step, with `last` as the variable to be kept longest.

        The step splits on whether the pivot's initial vanishes, or pseudo-divides the other equations by the pivot, or
        adds the pivot to the chain after splitting off its multiple roots.
        """
        if self._contradictory():
            for first, second in combinations(self.equations, 2):
                if assumed is not None and len(alone := self.used(first)) == 1 and alone == self.used(second):
                    assumed += irreducible_factors(resultant(first, second, alone[0]))
            return
        if last is not None and self._has_no_generic() and (shortcut := self._confined(last)):
            yield shortcut
            return
        pivot, variable = self._pivot(last)
        others = [equation for equation in self.equations if equation != pivot]
        sharing = [equation for equation in others if degree(equation, variable) > 0]
        apart = [equation for equation in others if degree(equation, variable) == 0]
        lead, power = initial(pivot, variable), degree(pivot, variable)
        if any(factor not in self.barred for factor in irreducible_factors(lead)):
            tail = pivot - lead * pivot.context().gen(variable) ** power
            yield self.assuming(others, [lead, tail])
            yield self.assuming(self.equations, [], [lead])
        elif sharing:
            remainders = [pseudo_remainder(equation, pivot, variable) for equation in sharing]
            yield self.assuming([*apart, pivot], remainders)
        elif power == 1 or len(self.used(pivot)) == 1:
            yield from self._linked(Link(variable, pivot), apart)
        else:
            slope = pivot.derivative(variable)
            yield self.assuming(self.equations, [slope])
            yield from self.assuming(self.equations, [], [slope])._linked(Link(variable, pivot), apart)

    def _has_no_generic(self) -> bool:
        return all(self.used(equation) == variables_of(equation) for equation in self.equations)

    def _confined(self, last: int) -> "_Case | None":
        """Return a case reduced by an equation in the parameter alone, or given one by a resultant, or else None."""
        alone = next((equation for equation in self.equations if variables_of(equation) == [last]), None)
        if alone is not None:
            high = [e for e in self.equations if e != alone and degree(e, last) >= degree(alone, last)]
            low = [equation for equation in self.equations if equation not in high]
            return self.assuming(low, [equation % alone for equation in high]) if high else None
        for first, second in combinations(sorted(self.equations, key=len), 2):
            shared = set(variables_of(first)) - {last}
            if len(shared) == 1 and shared == set(variables_of(second)) - {last}:
                return self.assuming(self.equations, [resultant(first, second, shared.pop())])
        return None

    def _contradictory(self) -> bool:
        """Return whether an equation is known not to vanish, or two are in one and the same single unknown.

        Two different irreducible polynomials in one variable share no root.
        """
        alone = [used[0] for used in map(self.used, self.equations) if len(used) == 1]
        return len(alone) > len(set(alone)) or any(equation in self.barred for equation in self.equations)

    def _pivot(self, last: int | None) -> tuple[Polynomial, int]:
        """Return the equation and variable that are cheapest to eliminate with: low degree, simple initial."""

        def cost(choice: tuple[Polynomial, int]) -> tuple[int, ...]:
            equation, variable = choice
            power = degree(equation, variable)
            highest = max(degree(other, variable) for other in self.equations)
            # A root of high degree is best substituted last, after the variables that depend on it.
            is_base = power > 1 and len(self.used(equation)) == 1
            size = len(equation) * (highest - power + 1)
            return variable == last, is_base, power, int(initial(equation, variable).total_degree()), size

        choices = [(equation, variable) for equation in self.equations for variable in self.used(equation)]
        variable = min(choices, key=cost)[1]
        same = [choice for choice in choices if choice[1] == variable]
        return min(same, key=lambda choice: (degree(*choice), cost(choice)))

    def _linked(self, link: Link, equations: list[Polynomial]) -> Iterator["_Case"]:
        """Yield the case with this link added to its chain, unless a non-zero condition reduces to zero by it."""
        if coefficient_bits(link.polynomial) > _MOST_BITS:
            raise TooLarge
        barred = [p for p in self.barred if degree(p, link.variable) == 0]
        for polynomial in self.barred:
            if degree(polynomial, link.variable) >= link.degree and len(polynomial) * len(link.polynomial) < _CHEAP:
                remainder = pseudo_remainder(polynomial, link.polynomial, link.variable)
                if remainder.is_zero():
                    return
                short = len(remainder) < _CHEAP / _FACTORING_DIVISOR and remainder.total_degree() <= _LOW_DEGREE
                barred += (
                    irreducible_factors(remainder)
                    if equations and short and coefficient_bits(remainder) < _FEW_BITS
                    else []
                )
        yield _Case(self.unknowns, equations, [], distinct(barred), (link, *self.chain), self.conditions)
