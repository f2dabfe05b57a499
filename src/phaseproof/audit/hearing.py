"""One quantity of one claim for all parameter values, and the examples on which it can be tried."""

from collections.abc import Callable, Iterator, Sequence

from phaseproof.audit.situations import Situation, situations
from phaseproof.audit.witnesses import Witness, Witnesses
from phaseproof.study.general_claims import GeneralClaim
from phaseproof.study.study import Study
from phaseproof.study.unparsing import as_typed
from phaseproof.theory.general import General
from phaseproof.wording import listing, point

Failure = Callable[[Situation, Witness], str | None]
OPEN = "It could not be proved, and no counterexample was found."


class Hearing:
    def __init__(self, study: Study, claim: GeneralClaim, quantity: str) -> None:
        self.study, self.claim, self.quantity = study, claim, quantity
        self.general = General(study.model(study.reading_of(claim)), study.signed_parameters)
        self.witnesses = Witnesses(study, self.general)
        signed = f", and any {listing(list(self.general.signed))}" if self.general.signed else ""
        given = f" with {as_typed(claim.given)}" if claim.given else ""
        self.scope = f"for all positive parameter values{signed}{given}"

    def but(self, quantity: str = "", **changes: object) -> "Hearing":
        return Hearing(self.study, self.claim.model_copy(update=changes), quantity or self.quantity)

    def cases(self, opaque: bool = False) -> list[Situation]:
        return list(situations(self.general, self.claim, self.quantity, opaque))

    def trials(self, cases: Sequence[Situation]) -> Iterator[list[tuple[Situation, Witness]]]:
        """For each parameter set, the places that meet the claim's conditions."""
        follows = self.claim.threshold and self.quantity == "formula"
        threshold = (str(self.claim.threshold), cases[0].stated[0]) if follows else None
        for group in self.witnesses.interior(threshold) if self.claim.interior else self.witnesses.anywhere():
            if pairs := [(case, witness) for witness in group for case in cases if witness.meets(case.conditions)]:
                yield pairs

    def counterexample(self, cases: Sequence[Situation], failure: Failure, every: bool) -> tuple[Situation, str] | None:
        """With `every`, a formula fails only if it fits none of the interior equilibria."""
        for pairs in self.trials(cases):
            failed = [(case, witness, text) for case, witness in pairs if (text := failure(case, witness))]
            if failed and (not every or len(failed) == len(pairs)):
                case, witness, text = failed[0]
                place = witness.evaluate(case.point)
                at = f" at {'the equilibrium ' * self.claim.interior}{point(place, 7)}," if place else ""
                return case, witness.cited(f"{at} {text}".strip())
        return None
