"""With diffusion, a uniform equilibrium is stable if it is so at every wavenumber (A. Turing, 1952).

The unstable bands come from the roots of two polynomials. The second method bounds those polynomials from below, piece
by piece, in ball arithmetic.
"""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from flint import arb, arb_mat, arb_poly, fmpq

from phaseproof.algebra.polynomials import (
    Polynomial,
    TooLarge,
    coefficients,
    degree,
    irreducible_factors,
    product,
    spare,
)
from phaseproof.algebra.resultants import resultant
from phaseproof.balls.evaluation import LocalField
from phaseproof.balls.scalars import ZERO, Scalar, is_nonzero
from phaseproof.bifurcation.exact.boundaries import Vanishes
from phaseproof.budget import spend
from phaseproof.classes.diffusion import ReactionDiffusion
from phaseproof.classes.diffusion.blocks import diffusion_blocks
from phaseproof.classes.diffusion.dispersion import Dispersion, midpoints, real_roots
from phaseproof.classes.diffusion.screen import ModeScreen
from phaseproof.classes.restating.criterion import Restating
from phaseproof.classes.restating.records import Candidates, Linearisation, exact_candidates
from phaseproof.equilibria.enclosed import eigenvalue_balls
from phaseproof.matrices import Rows, characteristic, hurwitz_minor
from phaseproof.model.rational import NotRational, Quotient, QuotientReader
from phaseproof.model.screens import Screen
from phaseproof.model.system import System
from phaseproof.theory.blocks import Block, Site
from phaseproof.vocabulary import Stability
from phaseproof.wording import listing, number

_MOST_PIECES, _WORK_PER_PIECE = 1500, 100


@dataclass(frozen=True)
class EveryWavenumber(Restating):
    equations: ReactionDiffusion

    keeps_hopf = True

    def _relation(self, field: LocalField) -> Dispersion:
        return Dispersion(field, self.equations.constants(field.model))

    def linearised(self, field: LocalField) -> Linearisation:
        relation = self._relation(field)
        uniform = Linearisation.of((each, each.real) for each in eigenvalue_balls(arb_mat(field.jacobian)))
        found = replace(uniform, count=relation.count)
        if uniform.stability == Stability.UNSTABLE:
            return replace(found, note="It is unstable without diffusion too.")
        if bands := [each for each in relation.bands if each.modes is None or each.modes]:
            where = listing([_in_words(each.lower, each.upper, each.modes) for each in bands])
            note = f"Diffusion makes it unstable, for {where}. The eigenvalues and the kind are those without it."
            return replace(
                found, stability=Stability.UNSTABLE, clause=f" without diffusion, and it grows for {where}", note=note
            )
        stability = Stability.NONHYPERBOLIC if relation.touches else uniform.stability
        return replace(found, stability=stability, clause=", and no wavenumber grows")

    def certain_stability(self, field: LocalField) -> Stability | None:
        """Cut the range of K, or of the modes, until each piece is plainly stable, or one has an unstable end."""
        relation, sure = self._relation(field), True
        pending: deque[tuple[fmpq, fmpq | None]] = deque([(ZERO, None)])

        def square(place: fmpq) -> Scalar:
            return place if relation.spacing is None or not place else (place * relation.spacing) ** 2

        for _ in range(_MOST_PIECES):
            if not pending:
                return Stability.STABLE if sure else None
            spend(_WORK_PER_PIECE)
            lower, upper = pending.popleft()
            if (own := relation.at(square(lower)).stability) == Stability.UNSTABLE:
                return own
            sure &= own is not None
            width = None if upper is None else square(upper) - square(lower)
            if lower != upper and not all(_stays_positive(each, square(lower), width) for each in relation.polynomials):
                cut = 2 * lower + 1 if upper is None else (lower + upper) / 2
                cut = cut if relation.spacing is None else fmpq(cut.floor())
                pending += [(lower, cut), (cut + int(relation.spacing is not None), upper)]
        return None

    def may_be_critical(self, field: LocalField) -> bool:
        """Return whether a polynomial may touch zero, or vanish at a mode. On an interval, either may be meant."""
        relation = self._relation(field)
        for each in relation.polynomials:
            squares = [root for root, _ in real_roots(midpoints(each).derivative())]
            if relation.spacing is not None:
                orders = (round(float(root.sqrt() / relation.spacing)) for root, _ in real_roots(midpoints(each)))
                squares += [(order * relation.spacing) ** 2 for order in orders]
            if not all(is_nonzero(arb_poly(each)(square)) for square in squares):
                return True
        return relation.at(ZERO).may_have_imaginary_pair

    def screen(self, system: System) -> Screen:
        return ModeScreen(system, self.equations.constants(system.model))

    def candidates(self, system: System) -> Candidates | None:
        """Return what elimination gives on the whole line. An interval's modes have π in them."""
        with suppress(NotRational, TooLarge):
            read = QuotientReader(system.symbols)
            matrix = list(map(read, system.translated(self.equations.constants(system.model))))
            if not read.rounded and self.equations.length is None:
                return exact_candidates(system, partial(_a_band_opens, matrix))
        return None

    def blocks(self, site: Site) -> list[Block]:
        return diffusion_blocks(site, self.equations.constants(site.general.model))


def _in_words(lower: float, upper: float, modes: range | None) -> str:
    if modes is None:
        return f"{number(lower, 7)} < k < {number(upper, 7)}" if upper < math.inf else f"k > {number(lower, 7)}"
    if upper == math.inf:
        return f"the modes from {modes[0]} on"
    return f"the mode {modes[0]}" if len(modes) == 1 else f"the modes {modes[0]} to {modes[-1]}"


def _stays_positive(polynomial: Sequence[Scalar], lower: Scalar, width: Scalar | None) -> bool:
    """Return whether a polynomial is positive from a point on, for some width or for ever, by its Taylor series."""
    first, *rest = arb_poly(list(polynomial))(arb_poly([lower, 1])).coeffs() or [arb(0)]
    if width is None:
        return bool(first > 0) and all(each >= 0 for each in rest)
    return bool(first + sum(each.min(0) * arb(width) ** k for k, each in enumerate(rest, 1)) > 0)


def _a_band_opens(
    matrix: Sequence[Quotient], rows: Rows, divisors: Sequence[Polynomial], vanishes: Vanishes
) -> Iterator[Polynomial]:
    """Yield polynomials whose zeros include those at which the number of positive roots in K changes."""
    ring, size = divisors[0].context(), len(rows)
    unknown, common = spare(ring), math.prod((each.denominator for each in matrix), start=ring.constant(1))
    scaled = [ring.gen(unknown) * each.numerator * (common / each.denominator) for each in matrix]
    pencil = [[x - divisors[i] * scaled[i * size + j] for j, x in enumerate(row)] for i, row in enumerate(rows)]
    polynomial = characteristic(pencil, divisors, product)
    yield common
    for test in (polynomial[-1], hurwitz_minor(polynomial, size - 1, product)):
        for factor in () if test.is_zero() else irreducible_factors(test):
            if degree(factor, unknown):
                parts = [each for each in coefficients(factor, unknown) if not vanishes(each)]
                yield from (*parts[:1], *parts[-1:])
            if degree(factor, unknown) > 1:
                if vanishes(discriminant := resultant(factor, factor.derivative(unknown), unknown)):
                    raise NotRational
                yield discriminant
