"""This module restates a diagram of equilibria with the stability of its model's class.

The stationary equations give the branches, with their folds and branch points. Each branch is then cut wherever a mode
of the class may cross: at values that algebra gives, or else at the zeros of the screen's tests. Ball arithmetic
classifies it between the cuts, and a cut at which something has changed is a special point.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from phaseproof.balls.equilibria import newton
from phaseproof.balls.evaluation import LocalField
from phaseproof.balls.scalars import NoValue, Unsure, exact
from phaseproof.bifurcation.junctions import NO_GENERIC_CROSSING
from phaseproof.bifurcation.records import Branch, Diagram, Sample, SpecialPoint
from phaseproof.bifurcation.sampling import floors_for, off_centre
from phaseproof.classes.restating.arcs import Arc
from phaseproof.classes.restating.records import Linearisation
from phaseproof.model.evaluation import Array
from phaseproof.model.screens import CRITICAL
from phaseproof.model.system import System
from phaseproof.progress import report_progress
from phaseproof.vocabulary import BifurcationKind, Completeness, Stability
from phaseproof.wording import number

if TYPE_CHECKING:
    from phaseproof.classes.restating.criterion import Restating

_SAME_VALUE = 1e-12  # relative to the value, or near zero to a thousandth of the range
_SAME_PLACE = 1e-7  # relative, for the ends of branches that continuation found
_MOST_CUTS = 150  # of one branch
_SOUGHT = (
    "Changes of stability were sought along each branch in the domain, in steps that shrink wherever a mode nears the "
    "edge. They are not proved complete."
)


def restated_diagram(criterion: "Restating", system: System, diagram: Diagram) -> Diagram:
    def is_of_the_flow(point: SpecialPoint) -> bool:
        return not criterion.keeps_hopf and (point.kind == BifurcationKind.HOPF or point.note == NO_GENERIC_CROSSING)

    states = np.reshape([each.state for branch in diagram.branches for each in branch.samples], (-1, system.size))
    sweep = _Sweep(criterion, system, floors_for(system, states))
    sweep.points = [each for each in diagram.points if not is_of_the_flow(each)]
    joined = sweep.joined(diagram.branches, list(filter(is_of_the_flow, diagram.points)))
    branches = [part for branch in joined if len(branch.samples) > 1 for part in sweep.restated(branch)]
    return Diagram(
        tuple(branches),
        tuple(sorted(sweep.points, key=lambda point: (point.values, point.state))),
        Completeness.SEARCHED if sweep.cautions else diagram.completeness,
        " ".join([diagram.note, *dict.fromkeys(sweep.cautions)]).strip(),
    )


class _Sweep:
    def __init__(self, criterion: "Restating", system: System, floors: Array) -> None:
        self.criterion, self.system, self.floors = criterion, system, floors
        ((self.name, self.extent),) = system.free.items()
        self.screen, self.candidates = criterion.screen(system), criterion.candidates(system)
        self.points: list[SpecialPoint] = []
        self.cautions: list[str] = []

    def is_at(self, point: SpecialPoint, place: Sequence[float] | Array) -> bool:
        own = np.array(point.state + point.values)
        return bool((np.abs(own - place) <= _SAME_PLACE * (np.abs(own) + self.floors)).all())

    def joined(self, branches: Sequence[Branch], dropped: Sequence[SpecialPoint]) -> list[Branch]:
        """Return the branches, with those joined that a point of the flow had parted."""
        found = list(branches)
        for point in dropped:
            before, after = (
                [each for each in found if self.is_at(point, (*each.samples[end].state, each.samples[end].value))]
                for end in (-1, 0)
            )
            if (
                len(before) == len(after) == 1
                and before != after
                and before[0].typical.feasible == after[0].typical.feasible
            ):
                found[found.index(before[0])] = Branch(
                    before[0].samples + after[0].samples[1:], before[0].lower, after[0].upper
                )
                found.remove(after[0])
        return found

    def field_at(self, point: Array) -> LocalField:
        model = self.system.model.with_values({self.name: Fraction(repr(float(point[-1])))})
        return LocalField(model, list(map(exact, point[:-1].tolist())))

    def linearised(self, point: Array, feasible: bool) -> Linearisation | None:
        field = newton(self.field_at(point))
        found = self.criterion.confirmed(field) if field else None
        if not found and feasible:
            self.cautions.append(f"Near {self.name} = {number(point[-1], 4)}, a branch's stability is not decided.")
        return found

    def cuts(self, arc: Arc, branch: Branch) -> list[float] | None:
        """Return the positions at which a mode may cross, or None for a branch that is not worth the search."""
        known = self.candidates and self.candidates(branch.typical.state)
        if known is None:
            if not branch.typical.feasible:
                return None
            found = arc.zeros(self.screen.tests)
            self.cautions += [_SOUGHT, *["That search ran out of its budget."] * arc.exhausted]
            values = [arc.at(each)[-1] for each in found]
        else:
            values = sorted(each for each in known if branch.lower < each < branch.upper)
        stops, width = [arc.points[0, -1]], float(self.extent.upper - self.extent.lower)
        for value in values:
            gap = _SAME_VALUE * (abs(value) + width / 1000)
            if stops[-1] + gap < value < arc.points[-1, -1] - gap:
                stops.append(value)
            elif branch.typical.feasible and not arc.points[0, -1] - gap <= value <= arc.points[-1, -1] + gap:
                self.cautions.append(
                    f"Near {self.name} = {number(value, 6)}, a branch runs off too far to be followed."
                )
        return list(map(arc.position_of, stops[1:]))

    def restated(self, branch: Branch) -> Iterator[Branch]:
        """Yield the parts of a branch on which nothing changes, and note the special points between them."""
        arc, feasible = Arc(self.system, branch, self.floors), branch.typical.feasible
        if (cuts := self.cuts(arc, branch)) is None:
            return
        if len(cuts) > _MOST_CUTS:
            self.cautions += [f"Only the first {_MOST_CUTS} crossings of a branch are listed."] * feasible
        stops = [0.0, *cuts[:_MOST_CUTS], float(arc.last)]
        between: list[Linearisation | None] = []
        for pair in pairwise(stops):
            report_progress(f"{len(between)} of {len(stops) - 1} stretches of a branch classified")
            between.append(self.linearised(arc.at(off_centre(*pair)), feasible))
        for end in (0, -1):
            self.note_crossings(arc.points[end], feasible)
        ends, classes = [0.0], between[:1]
        for stop, before, after in zip(stops[1:], between, between[1:], strict=False):
            if self.changes(arc.at(stop), feasible, before, after):
                ends, classes = [*ends, stop], [*classes, after]
        for (first, last), own in zip(pairwise([*ends, float(arc.last)]), classes, strict=True):
            stability = own.stability if own else Stability.NONHYPERBOLIC
            inner = sorted({*range(int(first) + 1, int(np.ceil(last))), (first + last) / 2})
            samples = [
                Sample(x[-1], tuple(x[:-1]), stability, feasible) for x in (arc.at(each).tolist() for each in inner)
            ]
            start = self.end_at(arc.at(first), stability, feasible if first else branch.samples[0].feasible)
            whole = last == arc.last
            finish = self.end_at(arc.at(last), stability, branch.samples[-1].feasible if whole else feasible)
            yield Branch(
                (start, *samples, finish),
                start.value if first else branch.lower,
                branch.upper if whole else finish.value,
            )

    def changes(self, point: Array, feasible: bool, before: Linearisation | None, after: Linearisation | None) -> bool:
        """Return whether something happens at a cut, and note its special points if so."""
        if before and after and (before.count, before.stability) == (after.count, after.stability):
            return False
        if self.note_crossings(point, feasible):
            return True
        if changed := (before and before.stability) != (after and after.stability):
            note = "The stability changes in no generic way."
            place = tuple(point.tolist())
            self.points.append(SpecialPoint(BifurcationKind.DEGENERATE, place[-1:], place[:-1], feasible, note=note))
        return changed

    def note_crossings(self, point: Array, feasible: bool) -> bool:
        place, crossings = tuple(point.tolist()), self.screen.crossings(point)
        alone = len(crossings) == 1 and not any(self.is_at(each, point) for each in self.points)
        for each in crossings:
            found = SpecialPoint(
                each.kind,
                place[-1:],
                place[:-1],
                feasible,
                None,
                each.frequency,
                note=each.note,
                wavenumber=each.wavenumber,
            )
            if alone:
                with suppress(NoValue, Unsure, np.linalg.LinAlgError):
                    found = self.criterion.described(self.field_at(point), found)
            twins = [own for own in self.points if own.kind == each.kind and self.is_at(own, point)]
            if not any(np.allclose(_mode(own), _mode(found), rtol=CRITICAL, atol=0) for own in twins):
                self.points.append(found)
        return bool(crossings)

    def end_at(self, point: Array, stability: Stability, feasible: bool) -> Sample:
        """Return the sample at an end of a branch, which at a special point is unstable only if a mode grows."""
        if any(self.is_at(each, point) and each.kind != BifurcationKind.BORDER for each in self.points):
            growing = stability == Stability.UNSTABLE and self.screen.grows(point)
            stability = Stability.UNSTABLE if growing else Stability.NONHYPERBOLIC
        return Sample(float(point[-1]), tuple(point[:-1].tolist()), stability, feasible)


def _mode(point: SpecialPoint) -> tuple[float, float]:
    return point.frequency or 0, point.wavenumber or 0
