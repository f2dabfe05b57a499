"""Try a claim at one sample, in exact or ball arithmetic, straight from the formulas as they were typed."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product

from phaseproof.audit.quantities.formulas.question import Question
from phaseproof.audit.quantities.formulas.samples import Sample
from phaseproof.balls.evaluation import Evaluation, LocalField, scalar_of
from phaseproof.balls.scalars import NoValue, Pole, Scalar, Unsure, approximate, exact, is_nonzero, sign
from phaseproof.balls.spectra import Characteristic
from phaseproof.language.expressions import Expression
from phaseproof.vocabulary import Stability
from phaseproof.wording import eigenvalues, eigenvalues_are, number

_NEAR = 10**20  # a pole is approached to one part in so many
_NEARER = 10**60  # and then to one part in so many
_UNBOUNDED = 1e6  # the growth between the two that shows the point to be infinite


class Place:
    """A place is the claim's point under a sample's values, at its threshold or on its nullcline if it has one.

    `state` is that of an interior equilibrium. Raises `NoValue` or `Unsure`.
    """

    def __init__(self, question: Question, sample: Sample, state: Sequence[Scalar] | None = None) -> None:
        self.question, self.sample, claim = question, sample, question.claim
        self.free = LocalField(question.model.with_values(sample.values), state or list(map(exact, sample.state)))
        self.field, self.closed_form = self.free, () if state else claim.point
        self._settle()
        if question.is_threshold:
            self.free = LocalField(self.free.model, self.free.state, {str(claim.threshold): self.stated[0]})
            self._settle()
        elif question.quantity == "formula" and claim.nullcline:
            self.move(question.axis(claim.coordinate), self.stated[0])

    def _settle(self) -> None:
        self.field = self.free
        if self.closed_form:
            self.field = self.free.at([self.value(each) for each in self.closed_form])

    def move(self, axis: int, value: Scalar) -> None:
        self.field = self.field.at([value if index == axis else x for index, x in enumerate(self.field.state)])

    @property
    def evaluation(self) -> Evaluation:
        return self.field.evaluation(self.question.claim.definitions, typical=True)

    def value(self, formula: Expression) -> Scalar:
        return self.evaluation(formula)

    @cached_property
    def stated(self) -> list[Scalar]:
        return list(map(self.evaluation, self.question.claim.formulas_of(self.question.quantity)))

    @property
    def characteristic(self) -> Characteristic:
        return Characteristic(self.field.linear)

    def holds(self, key: str) -> bool:
        """Return whether a condition of the claim holds. One that has no value does not."""
        with suppress(NoValue):
            return all(map(self.evaluation.holds, self.question.claim.formulas_of(key)))
        return False

    def is_moving(self) -> bool:
        with suppress(NoValue):
            return any(map(is_nonzero, self.field.rates))
        return False

    def is_inside(self, strictly: bool = True) -> bool:
        return all(sign(margin) >= strictly for margin in self.field.margins())


@dataclass(frozen=True)
class Trial:
    """A trial is the outcome at a place that meets the claim's hypotheses."""

    place: Place
    failure: str = ""
    excusable: bool = False  # the claim may be meant only for the values at which it makes sense
    excuses: bool = False  # it holds here in a way that shows there to be such values
    undefined: bool = False  # what fails is that a formula has no value


def trial_at(question: Question, sample: Sample, state: Sequence[Scalar] | None = None) -> Trial | None:
    """Return the claim's trial at a sample, or None where the hypotheses do not hold or the balls cannot tell."""
    with suppress(NoValue, Unsure):
        if question.quantity == "feasible_if":
            return _feasibility(question, sample)
        place = Place(question, sample, state)
        if place.holds("given") and not (question.needs_an_equilibrium and place.is_moving()):
            return _TRIALS.get(question.quantity, _formula)(place)
    return None


def _differs(place: Place, stated: Scalar, true: Scalar, name: str) -> Trial:
    if not is_nonzero(stated - true):
        return Trial(place, excuses=place.question.quantity == "equilibrium")
    first, second = approximate(stated), approximate(true)
    if first == second:
        return Trial(place, f"the printed formula is off by {number(approximate(stated - true), 2)} in {name}")
    digits = next((d for d in range(6, 17) if number(first, d) != number(second, d)), 17)
    return Trial(place, f"the printed formula gives {number(first, digits)}, but {name} is {number(second, digits)}")


def _vanishes(place: Place, values: Sequence[Scalar], names: Sequence[str]) -> Trial:
    for value, name in zip(values, names, strict=True):
        if is_nonzero(value):
            return Trial(place, f"{name} is {number(approximate(value), 6)}, not 0")
    return Trial(place, excuses=place.question.quantity == "equilibrium")


def _equilibrium(place: Place) -> Trial:
    try:
        return _vanishes(place, place.field.rates, [f"d{name}/dt" for name in place.field.model.variables])
    except Pole:
        raise
    except NoValue:
        return Trial(place, "the equations have no real value", excusable=True, undefined=True)


def _formula(place: Place) -> Trial | None:
    question, claim = place.question, place.question.claim
    if claim.threshold:
        return _threshold(place)
    if not claim.point and not place.is_inside():
        return None
    if claim.nullcline:
        return _vanishes(place, [place.field.rates[question.axis(claim.nullcline)]], [f"d{claim.nullcline}/dt"])
    if claim.jacobian:
        true, name = (
            place.field.linear[question.axis(claim.jacobian[0])][question.axis(claim.jacobian[1])],
            "the entry",
        )
    else:
        true, name = place.field.state[question.axis(claim.coordinate)], str(claim.coordinate)
    try:
        trial = _differs(place, place.stated[0], true, name)
    except Pole:
        raise
    except NoValue:
        failure = f"the printed formula has no real value, but {name} is {number(approximate(true), 6)}"
        return Trial(place, failure, excusable=question.picks_one, undefined=True)
    if trial.failure and question.picks_one:
        lower, upper = question.model.domain[question.axis(claim.coordinate)].floats
        return Trial(place, trial.failure, excusable=not lower < approximate(place.stated[0]) < upper)
    return trial


def _threshold(place: Place) -> Trial | None:
    """Try whether a mode may lie on the edge of stability at the stated threshold."""
    name, field = str(place.question.claim.threshold), place.field
    spectrum, criterion = Characteristic(field.jacobian), field.model.criterion
    if not place.is_inside(strictly=False) or (name not in place.question.signed and sign(place.stated[0]) <= 0):
        return None
    if spectrum.may_be_singular or criterion.may_be_critical(field):
        plain = field.model.with_values(place.sample.values).simplest()  # at order 1, an ODE's threshold holds too
        return Trial(place, excuses=not spectrum.may_be_singular and plain.model_class == field.model.model_class)
    failure = f"{name} would be {number(approximate(place.stated[0]), 6)}, where {criterion.in_words(field)}"
    return Trial(place, failure, excusable=spectrum.may_have_opposite_pair or not field.model.is_a_flow)


def _characteristic(place: Place) -> Trial | None:
    if not place.question.claim.point and not place.is_inside():
        return None
    pairs = zip(place.stated, place.characteristic.coefficients, strict=True)
    trials = [_differs(place, stated, place.stated[0] * true, "the coefficient") for stated, true in pairs]
    return next((each for each in trials if each.failure), trials[0]) if is_nonzero(place.stated[0]) else None


def _eigenvalues(place: Place) -> Trial | None:
    """Divide the characteristic polynomial by λ - root for each in turn, so that a repeated root must be multiple."""
    if not place.question.claim.point and not place.is_inside():
        return None
    spectrum = place.characteristic
    coefficients = list(spectrum.coefficients)
    for root in place.stated:
        for index in range(1, len(coefficients)):
            coefficients[index] += coefficients[index - 1] * root
        if is_nonzero(coefficients.pop()):
            printed = eigenvalues([complex(approximate(each)) for each in place.stated], 6)
            return Trial(place, f"the printed formulas give {printed}, but {eigenvalues_are(spectrum.eigenvalues)}")
    return Trial(place)


def _stability(place: Place) -> Trial | None:
    quantity = place.question.quantity
    if not (place.is_inside(strictly=False) and place.holds(quantity)):
        return None
    criterion, opposite = (
        place.field.model.criterion,
        Stability.UNSTABLE if quantity == "stable_if" else Stability.STABLE,
    )
    wrong = criterion.certain_stability(place.field) == opposite
    return Trial(place, f"the condition holds, but {criterion.in_words(place.field)}" if wrong else "")


def _feasibility(question: Question, sample: Sample) -> Trial | None:
    try:
        place = Place(question, sample)
    except NoValue as missing:
        place = Place(question, sample, list(map(exact, sample.state)))
        infinite = isinstance(missing, Pole)
        if not (place.holds("given") and place.holds("feasible_if")) or (infinite and not _runs_off(question, sample)):
            return None
        return Trial(
            place, f"the condition holds, but the point is {'infinite' if infinite else 'not real'}", undefined=True
        )
    if not (place.holds("given") and place.holds("feasible_if")) or place.is_moving():
        return None
    outside = any(margin < 0 for margin in place.field.margins())
    return Trial(place, "the condition holds, but the point lies outside the domain" * outside)


def _runs_off(question: Question, sample: Sample) -> bool:
    """Return whether the point grows without bound towards a sample. A division of zero by zero need not."""
    sizes = []
    for gap in (Fraction(1, _NEAR), Fraction(1, _NEARER)):
        values = {name: value * (1 + gap * index**2) for index, (name, value) in enumerate(sample.values.items(), 2)}
        sizes.append(max(abs(approximate(x)) for x in Place(question, Sample(values, sample.state)).field.state))
    return sizes[1] > _UNBOUNDED * sizes[0]


def _invariance(place: Place) -> Trial | None:
    """Try whether the flow points outwards on each face of the domain, or at a corner that it has with another."""
    inside, domain = place.field, place.field.model.domain
    faces = [
        (axis, inward, scalar_of(end))
        for axis, side in enumerate(domain)
        for inward, end in ((1, side.lower), (-1, side.upper))
        if end is not None
    ]
    if not place.is_inside():
        return None
    for (axis, inward, end), (other, _, corner) in sorted(
        product(faces, faces), key=lambda pair: pair[0][0] != pair[1][0]
    ):
        name, place.field = inside.model.variables[axis], inside
        place.move(other, corner)
        place.move(axis, end)
        with suppress(NoValue, Unsure):
            if inward * (rate := place.value(inside.model.equations[name])) < 0:
                return Trial(place, f"d{name}/dt is {number(approximate(rate), 6)}")
    return Trial(place)


_TRIALS: dict[str, Callable[[Place], Trial | None]] = {
    "equilibrium": _equilibrium,
    "polynomial": lambda place: _vanishes(place, place.stated, ["the polynomial"]),
    "characteristic": _characteristic,
    "eigenvalues": _eigenvalues,
    "stable_if": _stability,
    "unstable_if": _stability,
    "invariant": _invariance,
    "bounded": Trial,
}
