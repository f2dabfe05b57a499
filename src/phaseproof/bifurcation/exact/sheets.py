"""A sheet is an arc of equilibria between two critical parameter values. This module finds its limits at both.

A limit is read from two exact solutions, at distances such as 2⁻¹⁰⁰ and 2⁻²⁰⁰ from the critical value. Any
algebraic quantity behaves there like a power of that distance, so comparing its two values tells
whether it tends to zero, to infinity or to neither, whatever the model's units.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, cmp_to_key
from itertools import pairwise

from flint import fmpq

from phaseproof.algebra.elimination import Cell
from phaseproof.algebra.fibres import Fibres
from phaseproof.algebra.isolation import midpoint
from phaseproof.algebra.points import Point
from phaseproof.algebra.polynomials import Polynomial, TooLarge
from phaseproof.algebra.solutions import real_points, simple_between
from phaseproof.equilibria.borders import Linearisation, linearise
from phaseproof.equilibria.location import in_piece, state_of
from phaseproof.equilibria.records import Equilibrium, Spectrum
from phaseproof.equilibria.spectrum import spectrum_at
from phaseproof.model.rational import RationalPiece, RationalSystem

DEPTHS = (100, 400)  # the second is for contacts of high order, and critical values extremely close together
_GUARD_BITS = 80  # coordinates are known so many bits more finely than the smaller offset
_SHRINKAGE = 1024  # a quantity that falls by this factor between the two offsets tends to zero
_ORDER_SLACK = 4  # the last bits of a coordinate, which are ignored in ordering points
_DISTANCE_SLACK = 8  # and in measuring distances
_SHORTEST_SEGMENT = 2**20  # in units of the larger offset
_CLEAR_RATIO = 2**24  # a coordinate's two values must differ by this factor, or agree to one part in this


class TooShallow(ArithmeticError):
    """The two solutions are not yet near enough to the limit to show it."""


@dataclass(frozen=True)
class Offsets:
    """The offsets are the two distances from a critical value: scale/2^depth, and scale/2^(2·depth)."""

    scale: fmpq
    depth: int

    @property
    def both(self) -> tuple[fmpq, fmpq]:
        return self.scale / 2**self.depth, self.scale / 2 ** (2 * self.depth)

    @property
    def bits(self) -> int:
        return 2 * self.depth + _GUARD_BITS


def shrinks(near: fmpq | float, nearer: fmpq | float) -> bool:
    """Return whether a quantity tends to zero, from its values at the larger and the smaller offset."""
    return bool(abs(nearer) * _SHRINKAGE <= abs(near))


@dataclass(frozen=True, eq=False)
class Curve:
    """A curve is a cell whose one free variable is the parameter."""

    rational: RationalSystem
    piece: RationalPiece
    cell: Cell
    offsets: Offsets

    def points_at(self, value: fmpq, bits: int = 64) -> list[Point]:
        """Return the real points at a parameter value.

        Their order is lexicographic, and stays the same between two critical values.
        """

        def compare(first: Point, second: Point) -> int:
            for link in self.cell.chain:
                a, b = (point.coordinate(link.variable, bits) for point in (first, second))
                if abs(a - b) * 2 ** (bits - _ORDER_SLACK) > abs(a):
                    return -1 if a < b else 1
            return 0

        return sorted(real_points(self.cell, self.rational.ring, {self.rational.size: value}), key=cmp_to_key(compare))

    def segments(self, values: Sequence[fmpq]) -> Iterator["Segment"]:
        for lower, upper in pairwise(values):
            if upper - lower < self.offsets.both[0] * _SHORTEST_SEGMENT:
                raise TooShallow
            yield Segment(self, lower, upper)


@dataclass(frozen=True, eq=False)
class Segment:
    """A segment is the part of a curve between two parameter values that have no critical value between them."""

    curve: Curve
    lower: fmpq
    upper: fmpq

    @cached_property
    def middle(self) -> list[Point]:
        return self.curve.points_at(simple_between(self.lower, self.upper))

    def points_at(self, value: fmpq, bits: int = 64) -> list[Point]:
        points = self.curve.points_at(value, bits)
        if len(points) != len(self.middle):
            raise TooLarge
        return points

    def states_at(self, values: Sequence[float]) -> Iterator[list[tuple[float, ...]]]:
        """Yield the states at each value in the order of `points_at`, by ball arithmetic or failing that exactly."""
        rational, fibres = self.curve.rational, Fibres(self.curve.cell)
        for value in values:
            if points := fibres.at(value, len(self.middle)):
                yield [tuple(point[variable] for variable in range(rational.size)) for point in points]
            else:
                yield [state_of(rational, point) for point in self.points_at(fmpq(*value.as_integer_ratio()))]

    @cached_property
    def sheets(self) -> list["Sheet"]:
        """Return the segment's sheets that lie in their own piece."""
        rational, piece = self.curve.rational, self.curve.piece
        return [Sheet(self, rank) for rank, point in enumerate(self.middle) if in_piece(rational, piece, point)]

    def ends(self, side: int) -> list["End"]:
        """Return the sheets' ends at `lower` if `side` is +1, and those at `upper` if it is -1."""
        if not self.sheets:
            return []
        value, offsets = self.lower if side > 0 else self.upper, self.curve.offsets
        near, nearer = (self.points_at(value + side * offset, offsets.bits) for offset in offsets.both)
        return [End(sheet, value, side, (near[sheet.rank], nearer[sheet.rank])) for sheet in self.sheets]


@dataclass(frozen=True, eq=False)
class Sheet:
    """A sheet is one arc of a segment. `rank` is its place in the order of the segment's real points."""

    segment: Segment
    rank: int

    @property
    def curve(self) -> Curve:
        return self.segment.curve

    @property
    def middle(self) -> Point:
        return self.segment.middle[self.rank]

    @cached_property
    def linear(self) -> Linearisation:
        """Return the linearisation at the middle, whose stability and feasibility are those of the whole sheet."""
        return linearise(self.curve.rational, self.curve.piece, self.middle)

    @property
    def equilibrium(self) -> Equilibrium:
        return self.linear.equilibrium


@dataclass(frozen=True, eq=False)
class End:
    """An end of a sheet is represented by the sheet's exact points at the two offsets from a critical value."""

    sheet: Sheet
    value: fmpq
    side: int
    points: tuple[Point, Point]  # near, and nearer

    @cached_property
    def states(self) -> list[tuple[fmpq, fmpq]]:
        """Return each coordinate at the two points, or raise `TooShallow` if they do not yet show its limit."""
        size, bits, (near, nearer) = self.sheet.curve.rational.size, self.sheet.curve.offsets.bits, self.points
        pairs = [(near.coordinate(v, bits), nearer.coordinate(v, bits)) for v in range(size)]
        if any(min(abs(a), abs(b), abs(a - b)) * _CLEAR_RATIO > max(abs(a), abs(b)) for a, b in pairs):
            raise TooShallow
        return pairs

    @cached_property
    def limit(self) -> tuple[fmpq, ...] | None:
        """Return the limiting state.

        It is None if the sheet runs off to infinity, or to where the equations are undefined.
        """
        unbounded = any(nearer and shrinks(nearer, near) for near, nearer in self.states)
        if unbounded or any(map(self.vanishes, self.sheet.curve.piece.nonzero)):
            return None
        return tuple(fmpq(0) if shrinks(near, nearer) else nearer for near, nearer in self.states)

    @cached_property
    def spectra(self) -> list[Spectrum]:
        return [spectrum_at(point, self.sheet.linear.piece.rates) for point in self.points]

    @property
    def feasible(self) -> bool:
        """Return whether the limit lies in the closed domain."""
        return all(self.points[1].sign(edge) >= 0 or self.vanishes(edge) for edge in self.sheet.curve.rational.edges)

    def vanishes(self, polynomial: Polynomial) -> bool:
        """Return whether a polynomial tends to zero at this end."""
        return shrinks(*(midpoint(point.value(polynomial, 8)) for point in self.points))

    def distances(self, other: "End") -> list[fmpq]:
        """Return the 1-norm distances to another end at the two offsets. What rounding could explain counts as zero."""
        pairs = [[(a[k], b[k]) for a, b in zip(self.states, other.states, strict=True)] for k in (0, 1)]
        resolution = 2 ** (self.sheet.curve.offsets.bits - _DISTANCE_SLACK)
        return [sum((abs(a - b) for a, b in each if abs(a - b) * resolution > abs(a)), fmpq(0)) for each in pairs]

    def meets(self, other: "End") -> bool:
        """Return whether two ends have the same limit at the same parameter value."""
        return self.value == other.value and shrinks(*self.distances(other))
