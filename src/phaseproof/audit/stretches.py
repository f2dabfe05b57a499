"""Judge claims that something holds over a whole interval of a sweep's parameter.

The branches say where in the interval the claim holds. As a second opinion, it is also judged at single values, as
in a scenario. That sees what no branch shows: sets of equilibria, sliding states and aperiodic attractors.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import pairwise, takewhile

import numpy as np

from phaseproof.audit.digits import OF_CYCLES, ROUNDED, Accuracy, Match, fits, match_number, match_vector, worst
from phaseproof.audit.evidence import Evidence, SweptValue
from phaseproof.audit.quantities.equilibria.judging import COUNTS
from phaseproof.audit.quantity import Method
from phaseproof.audit.rulings import Ruling, overturned, seconded, undecided
from phaseproof.bifurcation.records import Diagram
from phaseproof.bifurcation.sampling import off_centre, spread
from phaseproof.language.numbers import Printed
from phaseproof.language.unparsing import exact_text
from phaseproof.model.jumps import jumps_of
from phaseproof.model.system import build_system
from phaseproof.study.claims import Claim
from phaseproof.study.fields import Range
from phaseproof.study.model_class import Analysis
from phaseproof.study.schema import Sweep
from phaseproof.vocabulary import Completeness, Grounds, Stability, Unsolvable, Verdict
from phaseproof.wording import listing, number

_FEW_VALUES, _MANY_VALUES = 3, 9  # at which a claim is judged, where the branches show all and where they may not
_ON_A_CUT = 1e-8  # relative: at a bifurcation itself, solutions settle too slowly to be judged
_NEAR_AN_END = 0.04  # of the interval's width
_SIMPLE_DENOMINATOR = 10**6
_BUT_FOR_SINGLE_VALUES = "Single values at which an eigenvalue touches the imaginary axis are left aside."
_ROUNDING_PARTS = 50  # rounding may move an inner value by one part in so many of its run


@dataclass(frozen=True)
class _Run:
    """A run is a parameter interval on which the branches give the quantity one value."""

    lower: float
    upper: float
    value: str

    def inner_value(self) -> Fraction:
        """Return a short decimal well inside the run."""
        aim, slack = off_centre(self.lower, self.upper), (self.upper - self.lower) / _ROUNDING_PARTS
        return next(
            (f for digits in range(3, 17) if abs((f := Fraction(f"{aim:.{digits}g}")) - aim) <= slack), Fraction(aim)
        )


@dataclass(frozen=True)
class _Stretch:
    """A stretch is the parameter interval of a claim, divided into runs."""

    runs: list[_Run]
    stated: str
    parameter: str
    ends: tuple[Match | None, ...] = ()  # how each printed end fits a special point, if it does

    @property
    def meant(self) -> list[_Run]:
        """Return the runs, except those that are only there because an end was rounded."""
        plain = self.runs[0].lower, self.runs[-1].upper
        lower, upper = (end.pairs[0][1] if end else own for end, own in zip(self.ends, plain, strict=True))
        return [run for run in self.runs if run.upper > lower and run.lower < upper] or self.runs

    @property
    def wrong(self) -> list[_Run]:
        return [run for run in self.meant if run.value != self.stated]

    @property
    def computed(self) -> str:
        return ", ".join(run.value for run in self.runs)

    @property
    def failings(self) -> str:
        return listing([f"{run.value} for {self.between(run.lower, run.upper)}" for run in self.wrong])

    def between(self, lower: float, upper: float) -> str:
        digits = next((d for d in range(6, 16) if number(lower, d) != number(upper, d)), 16)
        return f"{number(lower, digits)} < {self.parameter} < {number(upper, digits)}"

    def values(self, count: int) -> Iterator[Fraction]:
        """Yield a value in each wrong run, and then some in the others."""
        yield from (run.inner_value() for run in self.wrong[:count])
        for run in (each for each in self.meant[:count] if each not in self.wrong):
            cuts = spread(Range(Fraction(run.lower), Fraction(run.upper)), 1 + -(-count // len(self.meant)))
            yield from (
                _Run(*pair, run.value).inner_value() for pair in list(pairwise(cuts))[:: 1 + len(cuts) // (count + 2)]
            )

    def holds(self, value: Fraction | float) -> bool:
        """Return whether a value lies strictly inside the interval, as its ends are meant."""
        plain = self.meant[0].lower, self.meant[-1].upper
        lower, upper = (end.pairs[0][1] if end else own for end, own in zip(self.ends, plain, strict=True))
        return max(lower, plain[0]) < float(value) < min(upper, plain[1])

    def cut_at(self, cuts: set[float]) -> list[float]:
        return [self.meant[0].lower, *sorted(filter(self.holds, cuts)), self.meant[-1].upper]

    def failure_at(self, value: Fraction, check: Ruling) -> Ruling:
        there = f"It fails at {self.parameter} = {exact_text(value)}. {check.explanation}"
        grounds = Grounds.EVIDENCE if check.grounds == Grounds.EVIDENCE else Grounds.COUNTEREXAMPLE
        if any(run.lower < value < run.upper for run in self.wrong):
            return Ruling(Verdict.CONTRADICTED, self.computed, f"The branches give {self.failings}. {there}", grounds)
        return Ruling(Verdict.CONTRADICTED, check.computed, there, grounds)

    def reproduced(self) -> Ruling:
        meant = self.meant
        if meant == self.runs or all(run.value == self.stated for run in self.runs):
            return Ruling(Verdict.REPRODUCED, self.stated, "It holds over the whole stretch.")
        held, cut = (
            self.between(meant[0].lower, meant[-1].upper),
            (meant[0] != self.runs[0], meant[-1] != self.runs[-1]),
        )
        match = worst(end for end, used in zip(self.ends, cut, strict=True) if end and used)
        if match.verdict == Verdict.CLOSE:
            return Ruling(Verdict.CLOSE, self.stated, f"It holds for {held}. {match.explanation}", pairs=match.pairs)
        return Ruling(Verdict.REPRODUCED, self.stated, f"It holds for {held}, which the printed ends fit.")


def judge_stretch(evidence: Evidence, claim: Claim, quantity: str, method: Method) -> Ruling:
    """Return the ruling on a quantity that is stated for a whole interval of a sweep's parameter.

    The branches divide the interval into runs of one value. The claim is then judged afresh at single values: in the
    runs, at the study's own scenarios, and at special points that are known exactly.
    """
    sweep, diagram = evidence.study.file.sweeps[str(claim.sweep)], evidence.diagram(claim.sweep)
    system, globally = build_system(evidence.study.model(sweep), sweep.over), "attractors" in method.tables
    along = partial(_value_along, claim, quantity, diagram, evidence.close)
    cuts, value = counted_along(evidence, str(claim.sweep), quantity) if globally else (_cuts(diagram), along)
    if unfollowed := globally and not system.model.supports(Analysis.CYCLE_BRANCHES):  # so only single values can tell
        cuts, value = _cuts(diagram), lambda left, right: str(getattr(claim, quantity))
    stretch = _Stretch(
        list(_runs([float(end.value) for end in claim.between or ()], cuts, value, OF_CYCLES if globally else ROUNDED)),
        "present" if quantity == "equilibrium" else str(getattr(claim, quantity)),
        next(iter(sweep.over)),
        tuple(_end_meant(end, cuts, evidence.close) for end in claim.between or ()),
    )
    hidden = [
        each for each in diagram.branches if each.typical.feasible and each.typical.stability == Stability.NONHYPERBOLIC
    ]
    complete = diagram.completeness == Completeness.PROVED and not (
        jumps_of(system) or unfollowed or (globally and hidden)
    )
    values = [*stretch.values(_FEW_VALUES if complete or (globally and system.size > 1) else _MANY_VALUES)]
    values += [_Run(*pair, "").inner_value() for pair in pairwise(stretch.cut_at(_cuts(diagram))) if not complete][
        :_MANY_VALUES
    ]
    places = (evidence.study.place_in(sweep, each) for each in evidence.study.scenarios.values())
    values += [place[0] for place in places if place and (globally or not complete) and stretch.holds(place[0])]
    if globally and _has_singular_points(evidence, str(claim.sweep), values[0]):  # no branch shows when they attract
        lower, upper = stretch.meant[0].lower, stretch.meant[-1].upper
        margin = _NEAR_AN_END * (upper - lower)
        values += [_Run(*pair, "").inner_value() for pair in ((lower, lower + margin), (upper - margin, upper))]
    checks = {each: _judged_at(evidence, claim, quantity, method, each) for each in dict.fromkeys(values)}
    for at, check in checks.items():
        if check.verdict == Verdict.CONTRADICTED:
            trusted = complete and not (globally or stretch.wrong)
            return overturned(stretch.failure_at(at, check).explanation) if trusted else stretch.failure_at(at, check)
    if stretch.wrong:
        return _unconfirmed(stretch, quantity, system.size, next(iter(checks.values())))
    for at in _special_values(stretch, diagram) if system.size == 1 or not globally else ():
        if (check := _judged_at(evidence, claim, quantity, method, at)).verdict == Verdict.CONTRADICTED:
            return stretch.failure_at(at, check).adding(
                "This is a special point, and on either side of it the claim holds."
            )
    for at, check in checks.items():
        if check.verdict == Verdict.UNDECIDED and not (
            globally and np.isclose(float(at), list(cuts), _ON_A_CUT, 0).any()
        ):
            there = f"{stretch.parameter} = {exact_text(at)}"
            return undecided(f"The branches agree, but at {there} it is not decided. {check.explanation}")
    close = (replace(each, computed=stretch.stated) for each in checks.values() if each.verdict == Verdict.CLOSE)
    ruling = next(close, stretch.reproduced())
    if (
        complete
        and not (globally and (system.size > 1 or not system.model.is_a_flow))
        and all(c.grounds == Grounds.PROOF for c in checks.values())
    ):
        return ruling.resting_on(Grounds.PROOF, _BUT_FOR_SINGLE_VALUES * (quantity != "equilibrium"))
    return ruling.resting_on(
        Grounds.EVIDENCE, f"It was also judged at {len(checks)} values, but could fail between them."
    )


def _has_singular_points(evidence: Evidence, sweep: str, value: Fraction) -> bool:
    with suppress(Unsolvable):
        return bool(evidence.solved_at(SweptValue(sweep, value))[1].singularities)
    return False


def _special_values(stretch: _Stretch, diagram: Diagram) -> list[Fraction]:
    """Return the values of the special points in the interval that are simple fractions, and so known exactly."""
    values = [
        point.values[0] for point in diagram.points if point.feasible and diagram.completeness == Completeness.PROVED
    ]
    simple = {Fraction(value).limit_denominator(_SIMPLE_DENOMINATOR): value for value in values}
    return [each for each, value in simple.items() if float(each) == value and stretch.holds(each)][:_MANY_VALUES]


def _unconfirmed(stretch: _Stretch, quantity: str, size: int, check: Ruling) -> Ruling:
    """Judge a claim that the branches deny, where no single value does."""
    if quantity == "cycles" and size > 2 and any(int(run.value) > int(stretch.stated) for run in stretch.wrong):
        caveat = "Unstable cycles are known only from these branches, so no second search could confirm them."
        return Ruling(Verdict.CONTRADICTED, stretch.computed, f"Found: {stretch.failings}. {caveat}", Grounds.EVIDENCE)
    return undecided(f"The branches give {stretch.failings}, which is not conclusive. {check.explanation}")


def _judged_at(evidence: Evidence, claim: Claim, quantity: str, method: Method, value: Fraction) -> Ruling:
    """Judge the claim at one value, with its second opinion, as if that value were a scenario."""
    there = claim.model_copy(update={"sweep": None, "between": None, "scenario": SweptValue(str(claim.sweep), value)})
    try:
        listed = evidence.equilibria_for(there)[1].equilibria
        if (
            claim.point
            and quantity == "stability"
            and not any(fits(claim.point, e.state, evidence.close) for e in listed)
        ):
            return undecided("The printed point is no equilibrium there.")
        return seconded(method, evidence, there, quantity)
    except Unsolvable as reason:
        return undecided(str(reason))


def counted_along(evidence: Evidence, sweep: str, quantity: str) -> tuple[set[float], Callable[[float, float], str]]:
    """Return where the number of attractors or cycles on the branches may change, and that number between."""
    branches = evidence.cycles(sweep).branches
    wanted = [each for each in branches if quantity == "cycles" or each.typical.stability == Stability.STABLE]
    spans = [(each.cycles[0].values[0], each.cycles[-1].values[0]) for each in wanted]
    if quantity == "attractors":
        resting = evidence.diagram(sweep).branches
        spans += [(b.lower, b.upper) for b in resting if b.typical.feasible and b.typical.stability == Stability.STABLE]

    def count(left: float, right: float) -> str:
        return str(sum(lower < (left + right) / 2 < upper for lower, upper in spans))

    return {end for span in spans for end in span}, count


def where_it_holds(claim: Claim, quantity: str, sweep: Sweep, diagram: Diagram) -> str:
    """Return a sentence for a count that is wrong in a scenario which lies within a sweep."""
    ((parameter, extent),) = sweep.over.items()
    runs = list(_runs(extent.floats, _cuts(diagram), partial(_value_along, claim, quantity, diagram, Fraction(0))))
    stretch = _Stretch(runs, str(getattr(claim, quantity)), parameter)
    right = [stretch.between(run.lower, run.upper) for run in runs if run.value == stretch.stated]
    trusted = right and diagram.completeness == Completeness.PROVED
    return f"Within the sweep, the printed count holds for {listing(right)}." if trusted else ""


def _cuts(diagram: Diagram) -> set[float]:
    return {end for branch in diagram.branches for end in (branch.lower, branch.upper)}


def _end_meant(printed: Printed, cuts: set[float], close: Fraction) -> Match | None:
    """Return the best match of a printed end with the end of a branch, or None if none fits.

    The end of a claim's interval is often a special point, rounded or truncated.
    """
    matches = [match_number(printed, cut, close) for cut in cuts if fits([printed], [cut], close)]
    return min(matches, key=lambda each: (each.verdict.severity, abs(each.pairs[0][1] - printed.value)), default=None)


def _runs(
    ends: Sequence[float], cuts: set[float], value_along: Callable[[float, float], str], accuracy: Accuracy = ROUNDED
) -> Iterator[_Run]:
    """Yield the maximal runs of one value between the ends, given the cuts at which the value may change."""
    (lower, upper), run = ends, None
    for left, right in pairwise(sorted({lower, upper, *(cut for cut in cuts if lower < cut < upper)})):
        size = max(abs(left), abs(right), accuracy.relative**0.25 * (upper - lower))
        if right - left > accuracy.relative * min(upper - lower, size):  # a narrower gap is the error of its ends
            value = value_along(left, right)
            if run and run.value != value:
                yield run
            run = _Run(run.lower if run and run.value == value else left, right, value)
    yield from [run] if run else []


def _value_along(claim: Claim, quantity: str, diagram: Diagram, close: Fraction, left: float, right: float) -> str:
    """Return, as text, the value that the branches of equilibria give the quantity between two cuts."""
    branches = [branch for branch in diagram.branches if branch.lower < (left + right) / 2 < branch.upper]
    if quantity in COUNTS:
        feasible = [branch.typical.stability for branch in branches if branch.typical.feasible]
        if quantity == "stable_equilibria" and Stability.NONHYPERBOLIC in feasible:
            return Stability.NONHYPERBOLIC
        return str(len(feasible) if quantity == "equilibria" else feasible.count(Stability.STABLE))
    if claim.interior:
        inside = [each.typical.stability for each in branches if each.typical.feasible and all(each.typical.state)]
        return claim.stability if claim.stability in inside else min(inside, default="absent")
    matches = []
    for branch in branches:
        samples = [sample for sample in branch.samples if left <= sample.value <= right] or branch.samples
        found = (match_vector(claim.equilibrium or (), sample.state, close) for sample in samples)
        fitting = list(takewhile(lambda match: match.verdict != Verdict.CONTRADICTED, found))
        if len(fitting) == len(samples):
            matches.append((worst(fitting).rank, branch.typical.stability))
    return "absent" if not matches else "present" if quantity == "equilibrium" else min(matches)[1]
