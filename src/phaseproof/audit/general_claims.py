"""Claims for all parameter values. Finding no counterexample is no proof, and gives `undecided`."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from phaseproof.audit.corrections import right_condition, right_formulas
from phaseproof.audit.identities import Identity
from phaseproof.audit.rulings import Ruling, undecided
from phaseproof.audit.situations import Situation, situations
from phaseproof.audit.witnesses import Witness, Witnesses
from phaseproof.study.general_claims import GeneralClaim
from phaseproof.study.study import Study
from phaseproof.study.unparsing import as_typed
from phaseproof.theory.bounds import bounding_total, edges
from phaseproof.theory.derivation import stability_tests
from phaseproof.theory.general import General, is_defined
from phaseproof.theory.linear import characteristic, hurwitz_conditions
from phaseproof.theory.patience import patiently
from phaseproof.vocabulary import Unsolvable, Verdict
from phaseproof.wording import eigenvalues, listing, number, point

Failure = Callable[[Situation, Witness], str | None]
_OPEN = "It could not be proved, and no counterexample was found."


def judge_general(study: Study, claim: GeneralClaim, quantity: str) -> Ruling:
    try:
        return patiently(Hearing(study, claim, quantity).ruling)
    except Unsolvable as reason:
        return undecided(str(reason))


class Hearing:
    """Of one quantity of one claim."""

    def __init__(self, study: Study, claim: GeneralClaim, quantity: str) -> None:
        self.claim, self.quantity = claim, quantity
        self.general = General(study.model(study.reading_of(claim)), study.signed_parameters)
        self.witnesses = Witnesses(study, self.general)
        signed = f", and any {listing(list(self.general.signed))}" if self.general.signed else ""
        self.scope = f"for all positive parameter values{signed}" + (
            f" with {as_typed(claim.given)}" if claim.given else ""
        )

    def ruling(self) -> Ruling:
        if self.quantity in ("invariant", "bounded"):
            holds, reason = self.invariance() if self.quantity == "invariant" else self.boundedness()
            stated = getattr(self.claim, self.quantity)
            return Ruling.on_truth(
                holds if holds is None else holds == stated, {None: "", True: "yes", False: "no"}[holds], reason
            )
        cases = list(situations(self.general, self.claim, self.quantity))
        if not cases:
            return undecided("Its conditions never hold within the domain.")
        if self.claim.point and self.quantity.endswith("_if") and not self.is_an_equilibrium():
            return undecided("The point was not shown to be an equilibrium.")
        return self.condition(cases) if self.quantity.endswith("_if") else self.identity(cases)

    def is_proved(self) -> bool:
        """As far as that is quick to see."""
        condition = self.quantity.endswith("_if")
        opaque = condition and self.claim.interior and self.general.size <= 3
        cases = list(situations(self.general, self.claim, self.quantity, opaque))
        if condition:
            return bool(cases) and (opaque or not self.claim.interior) and all(map(self.follows, cases))
        return Identity(self.general, self.claim, self.quantity).is_proved(cases)

    def is_an_equilibrium(self) -> bool:
        return Identity(self.general, self.claim, "equilibrium").is_proved(
            list(situations(self.general, self.claim, "equilibrium"))
        )

    def tests(self, cases: Sequence[Situation]) -> Iterator[list[Witness]]:
        if not self.claim.interior:
            return self.witnesses.anywhere()
        follows = self.claim.threshold and self.quantity == "formula"
        return self.witnesses.interior((str(self.claim.threshold), cases[0].stated[0]) if follows else None)

    def counterexample(self, cases: Sequence[Situation], failure: Failure, every: bool) -> tuple[Situation, str] | None:
        """With `every`, a formula fails only if it fits none of the interior equilibria."""
        for group in self.tests(cases):
            pairs = [(case, witness) for witness in group for case in cases if witness.meets(case.conditions)]
            failed = [(case, witness, text) for case, witness in pairs if (text := failure(case, witness))]
            if failed and (not every or len(failed) == len(pairs)):
                case, witness, text = failed[0]
                place = point(witness.evaluate(case.point) or witness.state, 7)
                noun = "the equilibrium " * self.claim.interior
                return case, f"Counterexample: with {witness.origin}, at {noun}{place}, {text}."
        return None

    def identity(self, cases: Sequence[Situation]) -> Ruling:
        identity = Identity(self.general, self.claim, self.quantity)
        proved = identity.is_proved(cases)
        # Hurwitz's determinant vanishes at a neutral saddle too, so a threshold is also tried on examples.
        if proved and not (identity.threshold and self.is_never_critical(identity, cases)):
            how = {"polynomial": "It vanishes at the interior equilibria", "equilibrium": "It is an equilibrium"}
            opening = (
                "An eigenvalue is on the imaginary axis there"
                if identity.threshold
                else how.get(self.quantity, "It agrees with the derivation")
            )
            return Ruling(Verdict.REPRODUCED, "the same", f"{opening}, {self.scope}.")
        found = self.counterexample(cases, identity.failure, every=True)
        if found is None:
            defined = all(is_defined(*sides[:2]) for case in cases for sides in identity.sides(case))
            return undecided(_OPEN if defined else "The equations or their derivatives are undefined there.")
        right = right_formulas(identity, found[0])
        piece = " The right formula shown is that of this piece of the model." * (len(cases) > 1 and bool(right))
        return Ruling(Verdict.CONTRADICTED, ", ".join(right), found[1] + piece)

    def is_never_critical(self, identity: Identity, cases: Sequence[Situation]) -> bool:
        if all(self.general.algebra.is_zero(characteristic(case.matrix)[-1]) for case in cases):
            return False
        tried = False
        for case, witness in (
            (c, w) for group in self.tests(cases) for w in group for c in cases if w.meets(c.conditions)
        ):
            if not identity.failure(case, witness):
                return False
            tried = True
        return tried

    def condition(self, cases: Sequence[Situation]) -> Ruling:
        if not all(is_defined(*row) for case in cases for row in case.matrix):
            return undecided("The equations have no derivative at this point.")
        proved = Ruling(Verdict.REPRODUCED, "it follows", f"The condition is sufficient, {self.scope}.")
        if self.is_proved():
            return proved
        found = self.counterexample(cases, self.violation, every=False)
        if found is None:  # at an interior equilibrium the full proof is dear, so it comes last
            return (
                proved if self.claim.interior and all(self.follows(case, True) for case in cases) else undecided(_OPEN)
            )
        plain = self.quantity == "stable_if" and len({case.matrix for case in cases}) == 1
        right = right_condition(self.general, found[0], bool(self.claim.point)) if plain else []
        return Ruling(Verdict.CONTRADICTED, "".join(right), found[1])

    def follows(self, case: Situation, at_rest: bool = False) -> bool:
        general = self.general
        if self.quantity == "feasible_if":
            return all(general.never_negative(case.conditions, gap) for gap, _ in general.within_domain(case.point))
        resting = [(rate, frozenset({0})) for rate in case.rates] if at_rest else []
        for conditions in (case.conditions, [*resting, *case.conditions])[: 1 + bool(resting)]:
            implied = partial(general.implies, conditions)
            for tests in (stability_tests(general, case.matrix), hurwitz_conditions(case.matrix)):
                if all(map(implied, tests)) if self.quantity == "stable_if" else any(implied(-test) for test in tests):
                    return True
        return False

    def violation(self, case: Situation, witness: Witness) -> str | None:
        if self.quantity == "feasible_if":
            signs = witness.signs([gap for gap, _ in self.general.within_domain(case.point)]) or ()
            return "the condition holds, but the point lies outside the domain" if -1 in signs else None
        values = witness.eigenvalues(case.matrix)
        if values is None:
            return None
        leading = max(value.real for value in values) * (1 if self.quantity == "stable_if" else -1)
        wrong = leading > 1e-9 * max(map(abs, values))
        return f"the condition holds, but the eigenvalues are {eigenvalues(values, 6)}" if wrong else None

    def invariance(self) -> tuple[bool | None, str]:
        doubtful = [edge for edge in edges(self.general) if not edge.proved]
        if not doubtful:
            return True, f"On no edge of the domain does the flow point outwards, {self.scope}."
        for (witness,), edge in ((group, edge) for group in self.witnesses.anywhere() for edge in doubtful):
            if witness.meets([*edge.conditions, (-edge.inward * edge.rate, frozenset({1}))]):
                *place, rate = witness.evaluate([*edge.point, edge.rate]) or []
                name = self.general.model.variables[edge.axis]
                return (
                    False,
                    f"Counterexample: with {witness.origin}, at {point(place, 7)}, d{name}/dt is {number(rate, 6)}.",
                )
        return None, _OPEN

    def boundedness(self) -> tuple[bool | None, str]:
        general = self.general
        if all(edge.proved for edge in edges(general)) and (total := bounding_total(general)):
            weighted = general.write.sum([w * x for w, x in zip(total.weights, general.states, strict=True)])
            return True, f"The total {weighted} falls whenever it is large, {self.scope}."
        return None, "No weighted total was found that proves it."
