"""Pose one quantity of a claim for all parameter values as a question to prove or refute."""

from collections.abc import Iterator
from functools import cached_property

from phaseproof.audit.quantities.formulas.situations import Situation, situations
from phaseproof.language.expressions import COMPARISONS, Call, Expression, Name, conjuncts, names_within, walk
from phaseproof.language.numbers import constant_value
from phaseproof.language.unparsing import as_typed
from phaseproof.study.claims import GeneralClaim
from phaseproof.study.study import Model, Study
from phaseproof.theory.general import General
from phaseproof.wording import listing


class Question:
    """A question is one quantity of one claim, with the model and the assumptions that it is about."""

    def __init__(self, study: Study, claim: GeneralClaim, quantity: str) -> None:
        self.model = study.model(study.reading_of(claim))
        if claim.given and (claim.lyapunov_function or claim.dulac_function) and not quantity.endswith("function"):
            claim = claim.model_copy(update={"given": _without_the_region(claim.given, claim, self.model)})
        self.study, self.claim, self.quantity = study, claim, quantity
        negative = {*study.signed_parameters, *(_let_be_negative(claim.given) if claim.given else ())}
        self.signed = tuple(name for name in self.model.parameters if name in negative)
        self.general = General(self.model, self.signed)

    @property
    def scope(self) -> str:
        signed = f", and any {listing(self.signed)}" if self.signed else ""
        given = f" with {as_typed(self.claim.given)}" if self.claim.given else ""
        return f"for all positive parameter values{signed}{given}"

    @property
    def algebraic(self) -> tuple[object, ...]:
        """Return all that algebra with open parameters knows of the question."""
        return self.model.valueless, self.signed, self.claim, self.quantity

    @property
    def is_threshold(self) -> bool:
        return self.quantity == "formula" and bool(self.claim.threshold)

    @property
    def is_coordinate(self) -> bool:
        return self.quantity == "formula" and bool(self.claim.coordinate) and not self.claim.nullcline

    @property
    def picks_one(self) -> bool:
        """Return whether the claim is about some interior equilibrium. Others on the interior are about them all."""
        return self.claim.interior and (self.is_threshold or self.is_coordinate)

    @property
    def needs_an_equilibrium(self) -> bool:
        """Return whether the claim is about a closed form, and means nothing unless that is an equilibrium."""
        return bool(self.claim.point) and (self.is_threshold or self.quantity.endswith("_if"))

    def axis(self, name: str | None) -> int:
        return self.model.variables.index(name or "")

    def but(self, quantity: str = "", **changes: object) -> "Question":
        return Question(self.study, self.claim.model_copy(update=changes), quantity or self.quantity)

    @cached_property
    def cases(self) -> list[Situation]:
        return list(situations(self.general, self.claim, self.quantity))


def _without_the_region(given: Expression, claim: GeneralClaim, model: Model) -> Expression | None:
    """Return what is assumed of the parameters. The rest is the region in which the claim's function is meant."""
    definitions = model.definitions | claim.definitions
    kept = [
        each
        for each in conjuncts(given)
        if names_within([each], definitions) <= {*model.parameters, *definitions, "pi"}
    ]
    return Call("and", tuple(kept)) if kept[1:] else next(iter(kept), None)


def _let_be_negative(given: Expression) -> Iterator[str]:
    """Yield the names that a condition itself allows not to be positive, as `q < 0`, `q > -1` and `q >= 0` do."""
    for node in walk(given):
        if isinstance(node, Call) and node.function in COMPARISONS:
            lesser, greater = node.arguments[:: 1 if "<" in node.function else -1]
            upper, lower = constant_value(greater, {}), constant_value(lesser, {})
            if isinstance(lesser, Name) and upper is not None and upper <= 0:
                yield lesser.text
            if isinstance(greater, Name) and lower is not None and (lower < 0 or (lower == 0 and "=" in node.function)):
                yield greater.text
