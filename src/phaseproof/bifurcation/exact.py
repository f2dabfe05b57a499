"""The complete equilibrium diagram of a piecewise-rational system in one parameter, by elimination."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np
from flint import fmpq

from phaseproof.algebra.elimination import Cell, Parameter, eliminate
from phaseproof.algebra.isolation import midpoint, roots_between
from phaseproof.algebra.points import Point
from phaseproof.algebra.polynomials import Polynomial, as_univariate
from phaseproof.algebra.solutions import real_points, sample_points, touches
from phaseproof.bifurcation.critical_values import critical_factors
from phaseproof.bifurcation.limits import meetings, special_point_at
from phaseproof.bifurcation.records import Branch, Diagram, Sample, SpecialPoint
from phaseproof.bifurcation.sampling import sample_values
from phaseproof.bifurcation.sheets import CRITICAL_BITS, Curve, End, Segment, Sheet, shrinks
from phaseproof.equilibria.borders import has_jumps
from phaseproof.equilibria.census import exactness
from phaseproof.equilibria.location import in_domain, in_piece, state_of
from phaseproof.model.rational import RationalPiece, RationalSystem
from phaseproof.vocabulary import BifurcationKind, Completeness, Stability

LONE_POINT_DEGREE = 6


def exact_diagram(rational: RationalSystem) -> Diagram:
    """Raises `TooLarge`."""
    sweep = _Sweep(rational)
    segments = [segment for curve in sweep.curves for segment in sweep.segments(curve)]
    ends = [
        end
        for segment in segments
        for side, value in ((1, segment.lower), (-1, segment.upper))
        if sweep.lower <= value <= sweep.upper
        for end in segment.ends(side)
        if not sweep.on_a_surface(end.sheet.middle)
    ]
    events = [(group, special_point_at(group)) for group in meetings(ends)]
    points = list(sweep.lone_points(ends))
    explained = {(point.kind, point.values) for point in points}  # by a curve of equilibria that they lie on
    points += [point for _, point in events if point and (point.kind, point.values) not in explained]
    completeness, note = exactness(rational)
    if sweep.surfaces:
        completeness = Completeness.SEARCHED
        note += " A whole set of equilibria persists over a range of the parameter. It is not followed."
    if has_jumps(rational):
        note += " The rates jump at a switch. Pseudo-equilibria on the switch are not followed."
    branches = tuple(sweep.branches(ends, events))
    return Diagram(branches, tuple(sorted(points, key=lambda p: (p.values, p.state))), completeness, note.strip())


class _Sweep:
    def __init__(self, rational: RationalSystem) -> None:
        self.rational, self.parameter = rational, rational.size
        (self.extent,) = rational.system.free.values()
        self.lower, self.upper = (fmpq(e.numerator, e.denominator) for e in (self.extent.lower, self.extent.upper))
        self.scale = fmpq(2) ** int(np.frexp(float(max(abs(self.lower), abs(self.upper))))[1])
        self.roots: dict[str, list[fmpq]] = {}
        self.curves: list[Curve] = []
        self.surfaces: list[Cell] = []
        self.fixed: list[tuple[RationalPiece, Cell]] = []  # cells that exist at single values only
        parameter = Parameter(self.parameter, self.worth_solving_at)
        for piece in rational.pieces:
            for cell in eliminate(piece.equations, piece.nonzero, range(rational.size + 1), parameter):
                if cell.free == (self.parameter,):
                    self.curves.append(Curve(rational, piece, cell, self.scale))
                elif self.parameter not in cell.free:
                    self.fixed.append((piece, cell))
                elif self.samples(piece, cell):
                    self.surfaces.append(cell)

    def roots_of(self, factor: Polynomial) -> list[fmpq]:
        """In range, or just beyond. Equal roots come out equal, since they share their factor."""
        key = str(factor)
        if key not in self.roots:
            univariate = as_univariate(factor, self.parameter)
            reach = self.lower - self.scale / 64, self.upper + self.scale / 64
            self.roots[key] = [
                root.left if root.left == root.right else midpoint(root.ball(CRITICAL_BITS))
                for root in roots_between(univariate, *reach)
            ]
        return self.roots[key]

    def worth_solving_at(self, factor: Polynomial) -> bool:
        """Solutions at single values are on branches, which are found anyway, or else stand alone.

        A lone one needs a coincidence, such as a term that cancels, and that happens at simple values.
        """
        return factor.total_degree() <= LONE_POINT_DEGREE and bool(self.roots_of(factor))

    def segments(self, curve: Curve) -> Iterator[Segment]:
        """With one more beyond each end of the range, so that a special point on an end is seen whole."""
        roots = {
            r for factor in critical_factors(self.rational, curve.piece, curve.cell) for r in self.roots_of(factor)
        }
        below = max((r for r in roots if r < self.lower), default=self.lower - self.scale / 64)
        above = min((r for r in roots if r > self.upper), default=self.upper + self.scale / 64)
        return curve.segments(sorted({r for r in roots if below < r < above} | {below, self.lower, self.upper, above}))

    def samples(self, piece: RationalPiece, cell: Cell) -> list[Point]:
        """Points of a cell within its piece and the range."""
        rational, parameter = self.rational, self.rational.ring.gen(self.parameter)
        limits = [parameter - self.lower, self.upper - parameter]
        if cell.free:
            points = sample_points(cell, rational.ring, [*rational.borders(piece), *limits])
        else:
            points = real_points(cell, rational.ring) if self.roots_of(cell.chain[0].polynomial) else []
        return [p for p in points if all(p.sign(limit) >= 0 for limit in limits) and in_piece(rational, piece, p)]

    def on_a_surface(self, point: Point) -> bool:
        return any(touches(point, cell, range(self.parameter + 1)) for cell in self.surfaces)

    def lone_points(self, ends: list[End]) -> Iterator[SpecialPoint]:
        """Equilibria that exist at one parameter value only: whole curves of them, and single points."""
        taken = set()
        for piece, cell in sorted(self.fixed, key=lambda each: -len(each[1].free)):
            for point in sorted(self.samples(piece, cell), key=lambda p: not in_domain(self.rational, p)):
                value, state = float(point.coordinate(self.parameter, 80)), state_of(self.rational, point)
                if value in taken or self.on_a_surface(point) or (not cell.free and _reached(value, state, ends)):
                    continue
                taken |= {value} if cell.free else set()
                note = f"{'A whole set of equilibria' if cell.free else 'An equilibrium'} exists at this value only."
                feasible = in_domain(self.rational, point)
                yield SpecialPoint(BifurcationKind.DEGENERATE, (value,), state, feasible, note=note)

    def branches(self, ends: list[End], events: list[tuple[list[End], SpecialPoint | None]]) -> Iterator[Branch]:
        """Sheets in range, joined wherever nothing changes between them."""
        happening = {end: point for group, point in events if point for end in group}
        following: dict[Sheet, Sheet] = {}
        for group, point in events:
            if point is None and len({end.sheet.equilibrium.feasible for end in group}) == 1:
                left, right = sorted(group, key=lambda end: end.side)
                following[left.sheet] = right.sheet
        limits = {(end.sheet, end.side): end for end in ends}
        inside = [sheet for sheet, side in limits if side > 0 and (sheet, -1) in limits]
        interior = cache(self.interior)
        continued = {following.get(sheet) for sheet in inside}
        for first in (sheet for sheet in inside if sheet not in continued):
            samples, sheet = _at(limits[first, 1], happening), first
            while sheet in inside:
                whole = sheet.equilibrium
                samples += [
                    Sample(v, states[sheet.rank], whole.stability, whole.feasible)
                    for v, states in interior(sheet.segment)
                ]
                samples += _at(limits[sheet, -1], happening)
                sheet = following.get(sheet)  # type: ignore[assignment]
            yield tuple(samples)

    def interior(self, segment: Segment) -> list[tuple[float, list[tuple[float, ...]]]]:
        values = sample_values(self.extent, float(segment.lower), float(segment.upper))
        return [
            (value, [state_of(self.rational, point) for point in segment.points_at(fmpq(*value.as_integer_ratio()))])
            for value in values
        ]


def _at(end: End, happening: dict[End, SpecialPoint]) -> list[Sample]:
    if end.limit is None:
        return []
    sample = Sample(float(end.value), tuple(map(float, end.limit)), end.sheet.equilibrium.stability, end.feasible)
    if end in happening and happening[end].kind != BifurcationKind.BORDER:
        near, nearer = (max(value.real for value in spectrum.eigenvalues) for spectrum in end.spectra)
        growing = nearer > 0 and not shrinks(near, nearer)
        sample = replace(sample, stability=Stability.UNSTABLE if growing else Stability.NONHYPERBOLIC)
    return [sample]


def _reached(value: float, state: tuple[float, ...], ends: list[End]) -> bool:
    return any(
        np.allclose([value, *state], [float(x) for x in (end.value, *end.limit)], rtol=1e-12, atol=0)
        for end in ends
        if end.limit is not None
    )
