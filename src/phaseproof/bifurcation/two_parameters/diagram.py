"""This module assembles a two-parameter diagram: its regimes, bifurcation curves and points of codimension two.

Complete one-parameter diagrams along the edges and some inner lines seed both. Then each checks the other: every
region is compared with a full solution at one of its points, and a border with no curve on it gets another line.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product

import numpy as np
from scipy import ndimage

from phaseproof.bifurcation.diagram import stationary_diagram
from phaseproof.bifurcation.records import BifurcationCurve, SpecialPoint
from phaseproof.bifurcation.sampling import floors_for
from phaseproof.bifurcation.two_parameters.curves import Tracer
from phaseproof.bifurcation.two_parameters.loci import Locus, locus_through
from phaseproof.bifurcation.two_parameters.regimes import UNDEFINED, Indices, Regimes
from phaseproof.bifurcation.two_parameters.regions import on_curves
from phaseproof.equilibria.finding import Solver
from phaseproof.model.evaluation import Array
from phaseproof.model.system import System
from phaseproof.progress import report_progress
from phaseproof.vocabulary import BifurcationKind, EquilibriumKind, Stability, Unsolvable
from phaseproof.wording import number
from phaseproof.wording import point as written

_INNER_LINES = (0.2713, 0.6180)  # as shares of the grid; neither is likely to be special
MAX_FURTHER_LINES, MAX_CHECKS = 8, 100
_LATTICE = 7  # so many points along each parameter are solved in full in any case
_ROUNDING_DIVISOR = 100  # a line may be moved by the least grid step over this, to a value of few digits
_SEED_SPACING = 3  # one in so many samples of a branch seeds the regimes
_SAME_POINT = 1e-6  # in weighted coordinates
_SAME_DEGENERATE_STATE = 0.1  # the same for two degenerate points with one note, in the state
_SAME_DEGENERATE_VALUES = 1e-4  # and in the parameters
_NONHYPERBOLIC = 1e-7  # a real part, relative to the largest eigenvalue
_CURVE_REACH = 2  # in grid steps: a curve explains the borders this near to it


@dataclass(frozen=True)
class TwoParameterDiagram:
    """A two-parameter diagram holds the counts of equilibria on a grid, and the curves at which they change."""

    counts: Indices  # (2, *grid): feasible equilibria, and stable ones
    curves: tuple[BifurcationCurve, ...]
    points: tuple[SpecialPoint, ...]
    note: str
    regimes: Regimes


@dataclass(frozen=True)
class _Line:
    """A line is a one-parameter diagram across the plane, with both parameters' values on each of its points."""

    across: int  # the parameter that varies
    equilibria: list[tuple[float, ...]]
    points: list[SpecialPoint]


def two_parameter_diagram(system: System, axes: Sequence[Array]) -> TwoParameterDiagram:
    """Return the diagram of a system with two free parameters, on the grid that `axes` span.

    Bifurcation curves are followed by pseudo-arclength continuation from the special points of one-parameter diagrams,
    and equilibria are counted by natural-parameter continuation over the grid. `Unsolvable` is raised if all the first
    one-parameter diagrams fail. The stationary equations are taken as a flow's.
    """
    survey = _Survey(system, axes)
    counts = survey.checked_counts()
    for across, value in list(survey.unexplained(counts))[:MAX_FURTHER_LINES]:
        if line := survey.line(across, value):
            survey.take([line])
    counts = survey.checked_counts()
    if next(survey.unexplained(counts), None):
        survey.cautions.append(
            "Some borders between regimes have no curve. There an equilibrium may leave the domain, go to infinity "
            "or meet a 0/0 point, or else a curve was missed."
        )
    note = (
        f"Curves were followed from the special points of {survey.lines} one-parameter sweeps, along the edges and "
        "across the range. The counts were checked by "
        f"solving in full at {len(survey.checked)} grid points. A closed curve that meets none of these lines, and "
        "encloses none of these points, could be missed, with the equilibria inside it."
    )
    points = tuple(sorted(survey.points, key=lambda point: point.values))
    return TwoParameterDiagram(
        counts, tuple(survey.curves), points, " ".join([note, *dict.fromkeys(survey.cautions)]), survey.regimes
    )


class _Survey:
    """A survey holds the curves, points and regimes that have been found so far, and the checks on them."""

    def __init__(self, system: System, axes: Sequence[Array]) -> None:
        self.system, self.axes, self.names = system, axes, list(system.free)
        self.tracers: dict[Locus, Tracer] = {}
        self.curves: list[BifurcationCurve] = []
        self.points: list[SpecialPoint] = []
        self.cautions: list[str] = []
        self.unfollowed: set[BifurcationKind] = set()  # each kind gets one caution
        self.checked: dict[tuple[int, ...], tuple[int, int] | None] = {}
        self.lines, self.solve = 0, Solver()
        lines = [
            line for across in (0, 1) for value in self._first_values(1 - across) if (line := self.line(across, value))
        ]
        if not lines:
            raise Unsolvable(self.cautions[0])
        states = np.array([each[:-2] for line in lines for each in line.equilibria]).reshape(-1, system.size)
        self.floors = floors_for(system, states)
        self.regimes = Regimes(system, axes, self.floors)
        self.take(lines)

    def _first_values(self, index: int) -> list[Fraction]:
        extent, axis = self.system.free[self.names[index]], self.axes[index]
        inner = np.interp(_INNER_LINES, np.linspace(0, 1, len(axis)), axis)
        return [extent.lower, extent.upper, *(self._short(index, value) for value in inner)]

    def _short(self, index: int, value: float) -> Fraction:
        """Return a short decimal within a hundredth of a grid step of the value.

        Few digits keep exact algebra quick.
        """
        slack = np.diff(self.axes[index]).min() / _ROUNDING_DIVISOR
        return next(f for digits in range(3, 18) if abs((f := Fraction(f"{value:.{digits}g}")) - value) <= slack)

    def line(self, across: int, fixed: Fraction) -> _Line | None:
        """Return the one-parameter diagram in parameter `across` with the other at `fixed`, or None if it fails."""

        def both(value: float) -> tuple[float, ...]:
            return (value, float(fixed)) if across == 0 else (float(fixed), value)

        report_progress(f"{self.lines} sweeps across the diagram done")
        try:
            diagram = stationary_diagram(self.system.at({self.names[1 - across]: fixed}))
        except Unsolvable as reason:
            self.cautions.append(f"The sweep at {self.names[1 - across]} = {number(float(fixed))} failed. {reason}")
            return None
        self.lines += 1
        samples = [sample for branch in diagram.branches for sample in branch.samples[1:-1:_SEED_SPACING]]
        points = [replace(point, values=both(point.values[0])) for point in diagram.points if point.feasible]
        return _Line(across, [sample.state + both(sample.value) for sample in samples], points)

    def take(self, lines: Sequence[_Line]) -> None:
        self.regimes.add([each for line in lines for each in line.equilibria])
        for line in lines:
            for point in line.points:
                if point.kind != BifurcationKind.DEGENERATE:
                    self.follow(point, line.across)

    def follow(self, seed: SpecialPoint, across: int) -> None:
        """Continue the bifurcation curve through a special point unless it is known, and record what lies on it."""
        try:
            locus = locus_through(self.system, seed, across)
            whole = np.array(seed.state + seed.values)
            alike = (t for other, t in self.tracers.items() if replace(other, across=locus.across) == locus)
            if any(tracer.has_passed(whole) for tracer in alike):
                return
            curves, points = self.tracers.setdefault(locus, Tracer(locus, self.floors)).follow(whole)
        except (ArithmeticError, ValueError, StopIteration):
            if seed.kind not in self.unfollowed:
                place = f"the {seed.kind.in_words} point at {written(seed.values, 6)}"
                self.cautions.append(f"No curve could be followed from {place}, and perhaps from others.")
            self.unfollowed.add(seed.kind)
            return
        self.curves += curves
        self.cautions += [f"A {curve.kind.in_words} curve stops early. {curve.note}" for curve in curves if curve.note]
        for point in points:
            if not any(self._coincide(point, other) for other in self.points):
                self.points.append(point)
                if point.kind == BifurcationKind.BOGDANOV_TAKENS:  # a fold curve and a Hopf curve both pass here
                    other = BifurcationKind.HOPF if seed.kind == BifurcationKind.FOLD else BifurcationKind.FOLD
                    self.follow(replace(point, kind=other), across)

    def _coincide(self, point: SpecialPoint, other: SpecialPoint) -> bool:
        first, second = (np.array(each.state + each.values) for each in (point, other))
        # A curve may stall on both sides of a degenerate point, and the state there is known only to a square root.
        alike = point.kind == other.kind == BifurcationKind.DEGENERATE and point.note == other.note
        reach = (
            np.array([_SAME_DEGENERATE_STATE] * len(point.state) + [_SAME_DEGENERATE_VALUES] * 2)
            if alike
            else _SAME_POINT
        )
        return bool((np.abs(first - second) < reach * (np.abs(first) + self.floors)).all())

    def checked_counts(self) -> Indices:
        """Return the counts, of shape (2, *grid), checked by full solutions on a lattice and in each region.

        A full solution that disagrees adds its equilibria, which are then continued over the grid.
        """
        shares = (np.arange(_LATTICE) + 0.5) / _LATTICE
        lattice = list(product(*((shares * len(axis)).astype(int).tolist() for axis in self.axes)))
        while True:
            counts = self.regimes.counts()
            cells = [
                cell for cell in dict.fromkeys([*lattice, *_heart_of_each_region(counts)]) if cell not in self.checked
            ]
            fresh = [cell for cell in cells[: MAX_CHECKS - len(self.checked)] if self._check(cell, counts)]
            if not fresh:
                break
        for cell, exact in self.checked.items():
            if exact and tuple(counts[:, cell[0], cell[1]]) != exact:
                place = written([axis[index] for axis, index in zip(self.axes, cell, strict=True)], 6)
                self.cautions.append(f"At {place} the full solution gives other counts, so those near it are in doubt.")
                counts[:, cell[0], cell[1]] = exact
        return counts

    def _check(self, cell: tuple[int, ...], counts: Indices) -> bool:
        """Solve in full at a grid point, and return whether its counts differ.

        If they do, its equilibria are added to the regimes.
        """
        values = tuple(float(axis[index]) for axis, index in zip(self.axes, cell, strict=True))
        self.checked[cell] = None
        try:
            equilibrium_set = self.solve(
                self.system.at({n: Fraction(f"{v:.15g}") for n, v in zip(self.names, values, strict=True)})
            )
        except Unsolvable:
            return False
        isolated = [each for each in equilibrium_set.equilibria if each.kind != EquilibriumKind.CONTINUUM]
        if len(isolated) < len(equilibrium_set.equilibria):
            self.cautions.append("Somewhere there is a whole set of equilibria. It is not counted.")
            return False
        spectra = [np.array(each.spectrum.eigenvalues) for each in isolated]
        if any(np.abs(each.real).min() < _NONHYPERBOLIC * np.abs(each).max() for each in spectra):
            return False  # on a curve, where rounding decides the counts
        feasible = [each.stability for each in isolated if each.feasible]
        self.checked[cell] = len(feasible), feasible.count(Stability.STABLE)
        if self.checked[cell] == tuple(counts[:, cell[0], cell[1]]):
            return False
        self.regimes.add([each.state + values for each in isolated])
        return True

    def unexplained(self, counts: Indices) -> Iterator[tuple[int, Fraction]]:
        """Yield a line across each border between regimes that has no curve near it, the longest border first.

        A line is given as the index of the parameter that varies, and the value of the other.
        """
        near = on_curves(self.axes, self.curves)
        near = ndimage.binary_dilation(near | (counts[0] == UNDEFINED), np.ones((3, 3)), iterations=_CURVE_REACH)
        changes = [
            np.diff(counts, axis=axis, append=np.take(counts, [-1], axis)).any(axis=0) & ~near for axis in (1, 2)
        ]
        labels, total = ndimage.label(changes[0] | changes[1], np.ones((3, 3)))
        for label in sorted(range(1, total + 1), key=lambda each: -(labels == each).sum()):
            cells = [np.argwhere((labels == label) & change) for change in changes]
            across = int(len(cells[1]) > len(cells[0]))
            index = cells[across][len(cells[across]) // 2, 1 - across]
            yield across, self._short(1 - across, self.axes[1 - across][index])


def _heart_of_each_region(counts: Indices) -> list[tuple[int, ...]]:
    """Return each region's grid point furthest from its border, by a distance transform, the widest regions first."""
    keys, found = counts[0] * 1000 + counts[1], []
    for key in np.unique(keys[counts[0] != UNDEFINED]):
        labels, total = ndimage.label(keys == key, np.ones((3, 3)))
        depths = ndimage.distance_transform_edt(np.pad(keys == key, 1))[1:-1, 1:-1]
        found += [(depths[cell], cell) for cell in ndimage.maximum_position(depths, labels, range(1, total + 1))]
    return [tuple(map(int, cell)) for _, cell in sorted(found, reverse=True)]
