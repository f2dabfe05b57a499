"""This module decomposes the equilibria of a piecewise-rational system with one free parameter into cells."""

from collections.abc import Iterator

import numpy as np
from flint import fmpq

from phaseproof.algebra.elimination import Cell, Parameter, eliminate
from phaseproof.algebra.isolation import Root, midpoint, roots_between
from phaseproof.algebra.points import Point
from phaseproof.algebra.polynomials import Polynomial, as_univariate
from phaseproof.algebra.solutions import strata
from phaseproof.bifurcation.exact.boundaries import Boundary
from phaseproof.bifurcation.exact.critical_values import boundary_factors, critical_factors
from phaseproof.bifurcation.exact.sheets import Curve, Offsets, Segment
from phaseproof.equilibria.exact import EquilibriumManifold
from phaseproof.equilibria.location import in_piece
from phaseproof.model.rational import RationalPiece, RationalSystem

LONE_POINT_DEGREE = 6
_OVERHANG_DIVISOR = 64  # critical values are sought beyond the range, by the parameter's scale over this
_VALUE_BITS = 80  # more than a double holds
_GUARD_BITS = 30  # a critical value is known so many bits more finely than the smaller offset from it


class Cells:
    """The cells of a triangular decomposition are sorted into curves, surfaces, and sets at single parameter values."""

    def __init__(self, rational: RationalSystem) -> None:
        self.rational, self.parameter = rational, rational.size
        (self.extent,) = rational.system.free.values()
        self.lower, self.upper = (fmpq(e.numerator, e.denominator) for e in (self.extent.lower, self.extent.upper))
        self.scale = fmpq(2) ** int(np.frexp(float(max(abs(self.lower), abs(self.upper))))[1])
        self.reach = self.lower - self.scale / _OVERHANG_DIVISOR, self.upper + self.scale / _OVERHANG_DIVISOR
        self._roots: dict[str, list[Root]] = {}
        self.curves: list[tuple[RationalPiece, Cell, list[Root]]] = []  # each with its critical values
        self.surfaces: list[EquilibriumManifold] = []  # sets of equilibria that persist over a range
        self.fixed: list[EquilibriumManifold] = []  # sets and points that exist at single values only
        parameter = Parameter(self.parameter, self._worth_solving_at)
        for piece in rational.pieces:
            for cell in eliminate(piece.equations, piece.nonzero, range(rational.size + 1), parameter):
                if cell.free == (self.parameter,):
                    factors = critical_factors(rational, piece, cell)
                    self.curves.append((piece, cell, [root for factor in factors for root in self._roots_of(factor)]))
                else:
                    (self.surfaces if self.parameter in cell.free else self.fixed).extend(self._sets(piece, cell))

    def _roots_of(self, factor: Polynomial) -> list[Root]:
        """Return the roots of an irreducible factor in or just beyond the range.

        They are cached by factor, so that equal roots come out equal.
        """
        if (key := str(factor)) not in self._roots:
            self._roots[key] = roots_between(as_univariate(factor, self.parameter), *self.reach)
        return self._roots[key]

    def _worth_solving_at(self, factor: Polynomial) -> bool:
        """Return whether to solve at a factor's roots, which must be of low degree and in or just beyond the range.

        Solutions at single values are on branches, which are found anyway, or else stand alone. A lone one needs a
        coincidence, such as a term that cancels, and that happens at simple values.
        """
        return factor.total_degree() <= LONE_POINT_DEGREE and bool(self._roots_of(factor))

    def _sets(self, piece: RationalPiece, cell: Cell) -> Iterator[EquilibriumManifold]:
        """Yield the parts of a cell that lie within its piece and the range."""
        rational, parameter = self.rational, self.rational.ring.gen(self.parameter)
        limits = [parameter - self.lower, self.upper - parameter]
        for part, points in strata(cell, rational.ring, [*rational.borders(piece), *limits]):
            inside = [p for p in points if all(p.sign(limit) >= 0 for limit in limits) and in_piece(rational, piece, p)]
            if inside:
                yield EquilibriumManifold(rational, piece, part, inside)

    def values_on(self, boundary: Boundary) -> list[float]:
        """Return the parameter's values, in or just beyond the range, at which a curve may meet a boundary."""
        factors = (factor for piece, cell, _ in self.curves for factor in boundary_factors(piece, cell, boundary))
        return sorted({float(root.ball(_VALUE_BITS)) for factor in factors for root in self._roots_of(factor)})

    def on_a_surface(self, point: Point) -> bool:
        return any(surface.accounts_for(point) for surface in self.surfaces if surface.cell.free)

    def segments(self, depth: int) -> Iterator[Segment]:
        """Yield each curve's segments between consecutive critical values and ends of the range.

        There is one more beyond each end of the range, so that a special point on an end is seen whole.
        """
        offsets = Offsets(self.scale, depth)
        for piece, cell, critical in self.curves:
            roots = {r.left if r.left == r.right else midpoint(r.ball(2 * depth + _GUARD_BITS)) for r in critical}
            below = max((root for root in roots if root < self.lower), default=self.reach[0])
            above = min((root for root in roots if root > self.upper), default=self.reach[1])
            values = {root for root in roots if below < root < above} | {below, self.lower, self.upper, above}
            yield from Curve(self.rational, piece, cell, offsets).segments(sorted(values))
