"""This module computes an equilibrium diagram by continuation, from the equilibria at many parameter values."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import numpy as np

from phaseproof.bifurcation.continuation.arcs import SAME_PLACE, Arc, Follower
from phaseproof.bifurcation.continuation.faces import Face, face_through
from phaseproof.bifurcation.continuation.folds import turning_values
from phaseproof.bifurcation.junctions import HalfBranch, Junction, special_point
from phaseproof.bifurcation.records import Branch, Diagram, Sample, SpecialPoint
from phaseproof.bifurcation.sampling import floors_for, off_centre, spread
from phaseproof.equilibria.finding import Solver
from phaseproof.equilibria.normal_forms import PrecisePoint
from phaseproof.model.evaluation import Array
from phaseproof.model.system import System
from phaseproof.progress import report_progress
from phaseproof.study.fields import Range
from phaseproof.vocabulary import BifurcationKind, Completeness, EquilibriumKind, Stability
from phaseproof.wording import number

_FIRST_PROBES = 13
_ROUNDS = 4
_END_PROBE = 0.0137  # the outermost probes lie this share of a grid step inside the range
_RANGE_SLACK = 1e-12  # relative to the range: a special point no further outside it is kept
_LEAST_GAP = 1e-9  # relative to the range: a narrower gap gets no probe
_AT_AN_END = 1e-9  # in floors: a stall this near to an end of the range gets no caution
_CLEAR_OF_ZERO = 0.01  # in floors: an end at a pole gets a caution only if every unknown is larger
_PROBE_OFFSET = 1e-4  # in floors: the distance of the probes beside a degenerate or border point
_JUNCTION_REACH = 10  # in units of `SAME_PLACE`: ends of arcs this near form one junction
_ON_AN_EDGE = 1e-9  # in floors: a coordinate this near to an edge of the domain is put on it
_ON_THE_AXIS = 1e-4  # an eigenvalue's margin, relative to the least one a little way along the arc
_EIGENVALUE_NOISE = 1e-9  # relative to the largest eigenvalue
_NUDGE = 1e-8  # the share of the way to an inner point at which a junction's nearby point lies
_ON_A_SWITCH = 1e-4  # a switching function, relative to its value a little way along the arc
_CLEAR_OF_AN_END = 1e-2  # the weighted distance that counts as a little way along
_GROWING = 1e-7  # an unstable margin, relative to the largest eigenvalue at the arc's middle

End = tuple[Arc, int]  # 0 for the arc's first point, -1 for its last


def numerical_diagram(system: System, reason: str) -> Diagram:
    """Return the diagram of equilibria by pseudo-arclength continuation. `reason` says why it is not exact.

    Branches start from the equilibria at probes, which are parameter values spread over the range and between the folds
    that interval arithmetic finds. New probes go between the special points found so far, and beside them, until they
    show no new branch or `_ROUNDS` rounds are done.
    """
    ((name, extent),) = system.free.items()
    search = _Search(system, name, extent)
    values = spread(extent, _FIRST_PROBES)
    probes = [off_centre(a, b) for a, b in pairwise(values)] + [
        values[0] + (values[1] - values[0]) * _END_PROBE,
        values[-1] - (values[-1] - values[-2]) * _END_PROBE,
    ]
    lower, upper = extent.floats
    folds, all_folds = turning_values(system)
    probes += _between({lower, upper, *(value for value in folds if lower < value < upper)}, probes)
    for _ in range(_ROUNDS):
        if not search.probe(probes):
            break
        probes = list(search.further_probes())
    slack = _RANGE_SLACK * (upper - lower)
    events = [(ends, point) for ends, point in search.events() if lower - slack <= point.values[0] <= upper + slack]
    if not search.everywhere:  # outside the domain, the other branch of a crossing is then unknown
        events = [each for each in events if each[1].feasible or each[1].kind != BifurcationKind.DEGENERATE]
    marked = {end: point for ends, point in events for end in ends}
    note = f"{reason} So branches were continued from every {'feasible ' * (not search.everywhere)}equilibrium"
    note += f" at {len(search.probed)} values of {name}."
    note += (
        " Interval arithmetic showed where branches fold or meet a switch or an edge, and these values lie between."
        if all_folds
        else " An isola between two of these could be missed."
    )
    note += "".join(dict.fromkeys(search.cautions))
    return Diagram(
        tuple(_branch(arc, marked, extent) for arc in search.arcs if lower < arc.middle[-1] < upper),
        tuple(sorted((point for _, point in events), key=lambda point: (point.values, point.state))),
        Completeness.SEARCHED,
        note,
    )


def _between(stops: set[float], probed: list[float]) -> list[float]:
    """Return a value between each two neighbouring stops that have no probe between them."""
    gaps = [
        (left, right)
        for left, right in pairwise(sorted(stops))
        if right - left > _LEAST_GAP * (max(stops) - min(stops))
    ]
    return [off_centre(left, right) for left, right in gaps if not any(left < value < right for value in probed)]


class _Search:
    """A search holds the arcs that have been found so far, and the parameter values that have been probed."""

    def __init__(self, system: System, name: str, extent: Range) -> None:
        self.system, self.name, self.extent = system, name, extent
        self.followers: dict[Face, Follower] = {}
        self.floors = np.zeros(0)
        self.arcs: list[Arc] = []
        self.probed: list[float] = []
        self.cautions: list[str] = []
        self.solve, self.everywhere = Solver(), True  # whether equilibria outside the domain are known too

    def probe(self, values: list[float]) -> bool:
        """Continue every equilibrium at these parameter values, and return whether a new branch was found."""
        seeds, known = [], len(self.arcs)
        for value in values:
            report_progress(f"equilibria found at {len(self.probed)} values of {self.name}")
            self.probed.append(value)
            equilibrium_set = self.solve(self.system.at({self.name: Fraction(repr(value))}))
            self.everywhere &= equilibrium_set.region == ((-np.inf, np.inf),) * self.system.size
            if equilibrium_set.completeness != Completeness.PROVED:
                self.cautions.append(" At some of the values, the list of equilibria is not proved complete.")
            for each in equilibrium_set.equilibria:
                if each.kind == EquilibriumKind.CONTINUUM:
                    self.cautions.append(" A whole set of equilibria exists, and is not followed.")
                elif each.kind == EquilibriumKind.BORDER:
                    self.cautions.append(" A branch runs along a switch, and is not followed.")
                else:
                    seeds.append(np.array([*each.state, value]))
        if seeds and not len(self.floors):
            self.floors = floors_for(self.system, np.array(seeds)[:, :-1])
        for seed in seeds:
            follower = self._follower(seed)
            found = follower.follow(seed)
            self.arcs += found
            for stall in map(follower.face.whole, follower.paths[-1].stalls if found else ()):
                inside = np.abs(stall[-1] - np.array(self.extent.floats)).min() > _AT_AN_END * self.floors[-1]
                if inside and self.system.in_domain(stall.tolist()):
                    self.cautions.append(f" A branch could not be followed past {self.name} = {number(stall[-1], 6)}.")
            for end in (follower.face.whole(each) for each in follower.ends_at_poles() if found):
                if (
                    self.system.in_domain(end.tolist())
                    and (np.abs(end / self.floors)[follower.face.kept] > _CLEAR_OF_ZERO).all()
                ):
                    where = f"{self.name} = {number(end[-1], 3)}"
                    self.cautions.append(f" Near {where}, a branch has a gap or an end where a denominator vanishes.")
        return len(self.arcs) > known

    def _follower(self, seed: Array) -> Follower:
        face = face_through(self.system, seed.tolist())
        if face not in self.followers:
            self.followers[face] = Follower(face, self.floors)
        return self.followers[face]

    def further_probes(self) -> Iterator[float]:
        """Yield values between the special points, and on both sides of each degenerate or border point.

        A branch point whose second branch is still unknown shows as degenerate.
        """
        lower, upper = self.extent.floats
        points = [point for _, point in self.events()]
        yield from _between({lower, upper, *(p.values[0] for p in points if lower < p.values[0] < upper)}, self.probed)
        for point in points:
            if point.kind in (BifurcationKind.DEGENERATE, BifurcationKind.BORDER):
                beside = (point.values[0] + side * _PROBE_OFFSET * float(self.floors[-1]) for side in (-1, 1))
                yield from (value for value in beside if value not in self.probed and lower <= value <= upper)

    def events(self) -> Iterator[tuple[list[End], SpecialPoint]]:
        """Yield each group of coinciding ends of arcs at which something changes, with its special point."""
        groups: list[list[End]] = []
        for arc in self.arcs:
            for index in (0, -1):
                point = arc.points[index]
                if not arc.open_ends[index]:
                    reach = _JUNCTION_REACH * SAME_PLACE * (np.abs(point) + self.floors)
                    near = (g for g in groups if (np.abs(g[0][0].points[g[0][1]] - point) <= reach).all())
                    group = next(near, None)
                    if group is None:
                        groups.append([(arc, index)])
                    else:
                        group.append((arc, index))
        for group in groups:
            alike = len({(id(arc.face.piece), arc.spectrum.inertia) for arc, _ in group}) == 1
            if not alike or sorted(index for _, index in group) != [-1, 0]:
                yield group, special_point(self._junction(group))

    def _junction(self, ends: list[End]) -> Junction:
        """Return the junction of these ends, judging what vanishes there against a point a little way along an arc."""
        arc, index = min(ends, key=lambda end: len(end[0].face.kept))  # a face's zeros are exact
        point = arc.points[index].copy()
        for axis, side in enumerate(self.system.domain):
            point[axis] = next(
                (e for e in side.floats if abs(point[axis] - e) < _ON_AN_EDGE * self.floors[axis]), point[axis]
            )
        own = point[arc.face.kept]
        values, inner = arc.face.eigenvalues(own), self._beside(arc, index)
        # An eigenvalue counts as on the axis if it is far nearer to it than any is a little way along.
        along = map(abs, filter(None, arc.face.spectrum(inner[arc.face.kept]).margins))
        least = _ON_THE_AXIS * min(along, default=0) + _EIGENVALUE_NOISE * np.abs(values).max()
        pair = values.imag[(np.abs(values.real) < least) & (values.imag > least)].tolist()
        before = arc.face.margins(inner[arc.face.kept])
        return Junction(
            PrecisePoint(
                self.system, arc.face.piece, point.tolist(), nearby=(point + _NUDGE * (inner - point)).tolist()
            ),
            self.system.in_domain(point.tolist()),
            [self._half_branch(*end) for end in ends],
            on_switch=any(
                abs(now) < _ON_A_SWITCH * was for now, was in zip(arc.face.margins(own), before, strict=True)
            ),
            zero_eigenvalues=int((np.abs(values) < least).sum()),
            frequency=pair[0] if pair else None,
        )

    def _beside(self, arc: Arc, index: int) -> Array:
        """Return a point of the arc near one end, but clear of the error in that end."""
        points = arc.points[:: 1 if index == 0 else -1][: len(arc.points) // 2 + 1]
        far = np.abs((points - points[0]) / (np.abs(points[0]) + self.floors)).max(axis=1) > _CLEAR_OF_AN_END
        return points[np.argmax(far) if far.any() else -1]

    def _half_branch(self, arc: Arc, index: int) -> HalfBranch:
        values = arc.face.eigenvalues(self._beside(arc, index)[arc.face.kept])
        clear = sum(
            int(x > side.floats[0]) + int(x < side.floats[1])
            for x, side in zip(arc.middle, self.system.domain, strict=False)
        )
        critical = float(values.real[np.abs(values).argmin()])
        return HalfBranch(1 if index == 0 else -1, arc.face.piece, arc.spectrum.inertia, critical, arc.feasible, clear)


def _branch(arc: Arc, marked: dict[End, SpecialPoint], extent: Range) -> Branch:
    """Return an arc as a branch, whose end samples are its special points where it has any."""
    samples = [
        Sample(point[-1], tuple(point[:-1]), arc.spectrum.stability, arc.feasible) for point in arc.points.tolist()
    ]
    for index in (0, -1):
        if point := marked.get((arc, index)):
            values, usual = (arc.face.eigenvalues(each[arc.face.kept]) for each in (arc.points[index], arc.middle))
            growing = values.real.max() > _GROWING * np.abs(usual).max()
            stability = Stability.UNSTABLE if growing else Stability.NONHYPERBOLIC
            stability = arc.spectrum.stability if point.kind == BifurcationKind.BORDER else stability
            samples[index] = Sample(point.values[0], point.state, stability, point.feasible)
    lower, upper = extent.floats
    samples = [replace(sample, value=min(max(sample.value, lower), upper)) for sample in samples]
    return Branch(tuple(samples), samples[0].value, samples[-1].value)
