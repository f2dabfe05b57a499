"""A ruling is the verdict on one stated quantity. This module makes and weighs rulings, and prints what was stated."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING

from phaseproof.audit.digits import Match
from phaseproof.audit.quantity import Method
from phaseproof.faults import disagreement
from phaseproof.language.numbers import Printed, PrintedComplex
from phaseproof.language.unparsing import as_typed
from phaseproof.study.claims import Claim, GeneralClaim
from phaseproof.theory.global_dynamics.steps import Line
from phaseproof.vocabulary import Consequence, Grounds, Verdict
from phaseproof.wording import bracketed

if TYPE_CHECKING:
    from phaseproof.audit.evidence import Evidence
    from phaseproof.audit.refutation.exhibits import Exhibit

_FAR_OFF = 0.05  # the relative error beyond which a wrong number is a wrong conclusion


@dataclass(frozen=True)
class Ruling:
    verdict: Verdict
    computed: str = ""
    explanation: str = ""
    grounds: Grounds | None = None
    pairs: tuple[tuple[Printed, float], ...] = ()  # if it rests on digits
    proof: Sequence[Line] = ()  # the lines that a referee can check
    exhibit: "Exhibit | None" = None
    values: Mapping[str, Fraction] | None = None  # of the parameters, in a counterexample to a formula
    overturned: bool = False
    same_sides: bool = False  # whether printed eigenvalues lie on the computed ones' sides of the edge of stability

    @property
    def discrepant(self) -> bool:
        return self.verdict in (Verdict.CONTRADICTED, Verdict.CLOSE)

    def adding(self, remark: str) -> "Ruling":
        return replace(self, explanation=f"{self.explanation} {remark}".strip())

    def resting_on(self, grounds: Grounds, caveat: str = "") -> "Ruling":
        """Give a decided verdict its grounds, and say what they could have missed."""
        return self if self.verdict == Verdict.UNDECIDED else replace(self.adding(caveat), grounds=grounds)

    @classmethod
    def on_digits(cls, match: Match, computed: str, remark: str = "") -> "Ruling":
        return cls(match.verdict, computed, f"{match.explanation} {remark}".strip(), pairs=match.pairs)

    @classmethod
    def on_truth(cls, holds: bool | None, computed: str, explanation: str = "") -> "Ruling":
        verdict = Verdict.UNDECIDED if holds is None else Verdict.REPRODUCED if holds else Verdict.CONTRADICTED
        return cls(verdict, computed, explanation)


def undecided(reason: str) -> Ruling:
    return Ruling(Verdict.UNDECIDED, "", reason)


def overturned(objection: str) -> Ruling:
    """Return the ruling for a verdict that its second opinion contradicts."""
    return replace(undecided(disagreement(objection)), overturned=True)


def seconded(method: Method, evidence: "Evidence", claim: Claim | GeneralClaim, quantity: str) -> Ruling:
    """Judge a quantity, and let the verdict stand only if it has grounds and its second opinion has no objection."""
    ruling = method.judge(evidence, claim, quantity)
    assert (ruling.grounds is None) == (ruling.verdict == Verdict.UNDECIDED), "a verdict must have grounds"
    objection = method.second_opinion(evidence, claim, quantity) if ruling.grounds else ""
    return overturned(objection) if objection else ruling


def by_signs(ruling: Ruling) -> Consequence:
    """Weigh a wrong word as a conclusion, and wrong numbers as one only if a sign differs."""
    signs = (
        (p.value > 0) - (p.value < 0) == (c > 0) - (c < 0) or (not p.value and abs(c) < p.unit) for p, c in ruling.pairs
    )
    return Consequence.DIGITS if ruling.pairs and all(signs) else Consequence.CONCLUSION


def by_distance(ruling: Ruling) -> Consequence:
    """Weigh numbers that are conclusions themselves, as a threshold is, by how far off they are."""
    near = (abs(p.value - c) <= _FAR_OFF * abs(c) + p.unit for p, c in ruling.pairs)
    return Consequence.DIGITS if ruling.pairs and all(near) else Consequence.CONCLUSION


def as_published(claim: Claim | GeneralClaim, quantity: str) -> str:
    value = getattr(claim, quantity)
    if isinstance(value, dict):
        return ", ".join(f"{key}: {x.text if isinstance(x, Printed) else as_typed(x)}" for key, x in value.items())
    if formulas := claim.formulas_of(quantity):
        return ", ".join(map(as_typed, formulas))
    if isinstance(value, tuple):
        texts = [each.text if isinstance(each, Printed | PrintedComplex) else str(each) for each in value]
        return ", ".join(texts) if quantity in ("eigenvalues", "characteristic") else bracketed(texts)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value.text if isinstance(value, Printed) else str(value)
