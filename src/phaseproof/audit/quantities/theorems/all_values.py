"""Judge a theorem for all the parameter values that meet its hypotheses: try to refute it, and then to prove it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import astuple, replace
from fractions import Fraction
from itertools import islice

from phaseproof.audit.evidence import Evidence
from phaseproof.audit.quantities.formulas.edges import exactly_on_edges
from phaseproof.audit.quantities.formulas.question import Question
from phaseproof.audit.quantities.formulas.verdicts import attempt, neither_way, never_applies
from phaseproof.audit.refutation.search import SECOND_OPINION, THOROUGH, Refutation
from phaseproof.audit.rulings import Ruling, overturned
from phaseproof.budget import OutOfWork, limited
from phaseproof.language.expressions import Call, walk
from phaseproof.language.unparsing import ALWAYS
from phaseproof.recall import recalled
from phaseproof.theory.global_dynamics.steps import Line, Proof, remark
from phaseproof.theory.global_dynamics.theorems import Conclusion, Theorem, prove
from phaseproof.vocabulary import Grounds, Role, Verdict

THEOREM_WORK = 2  # times that for a formula
_EDGE_SETS, _WORK_FOR_EDGES = 4, 2e6
CONCLUSIONS = {
    "globally_stable": Conclusion.GLOBAL_STABILITY, "persistent": Conclusion.PERSISTENCE,
    "extinct": Conclusion.EXTINCTION, "bounded": Conclusion.BOUNDEDNESS,
    "lyapunov_function": Conclusion.LYAPUNOV_FUNCTION, "dulac_function": Conclusion.DULAC_FUNCTION,
    "stable": Conclusion.STABILITY, "unstable": Conclusion.INSTABILITY, "feasible": Conclusion.FEASIBILITY,
}  # fmt: skip


def theorems_of(question: Question) -> list[Theorem]:
    """Return what a claim states: one theorem, or one for each condition under which some variables die out."""
    claim, quantity = question.claim, question.quantity
    given, stated = claim.formulas_of("given"), claim.formulas_of(quantity)
    theorem = Theorem(
        CONCLUSIONS[quantity.removesuffix("_if")],
        question.model,
        question.signed,
        given,
        claim.definitions,
        claim.point,
        claim.interior,
    )
    if quantity.endswith("function"):
        return [replace(theorem, function=stated[0])]
    if quantity == "bounded":
        return [replace(theorem, point=None, interior=False)]
    dying = claim.extinct_if.items() if quantity == "extinct_if" else ()
    return [
        replace(
            theorem,
            hypotheses=(*given, *[each] * (each != ALWAYS)),
            variables=tuple(x for x, own in dying if own == each),
        )
        for each in dict.fromkeys(stated)
    ]


def refutation_of(evidence: Evidence | None, question: Question, theorem: Theorem) -> Refutation:
    """Return the search after its first round, which is also the second opinion on a proof."""
    search = Refutation(question.study, theorem, question.study.reading_of(question.claim).variant, evidence)
    return search.at_own_values().among_drawn_sets(SECOND_OPINION).at_sets(_edge_sets(question, theorem))


def _edge_sets(question: Question, theorem: Theorem) -> Iterator[dict[str, Fraction]]:
    """Yield a few sets exactly on the edges that the hypotheses include, as `R0 <= 1` does."""
    nodes = (node for each in theorem.hypotheses for node in walk(each))
    found: list[dict[str, Fraction]] = []
    if any(isinstance(node, Call) and node.function in ("<=", ">=", "not") for node in nodes):
        with suppress(OutOfWork), limited(_WORK_FOR_EDGES):
            found += islice(exactly_on_edges(question), _EDGE_SETS)
    yield from found


def judge_theorems(evidence: Evidence, question: Question) -> Ruling:
    """Return the worst of the rulings on the claim's theorems. If all are proved, it has all their proofs."""
    theorems = theorems_of(question)
    rulings = [judge_theorem(evidence, question, each) for each in theorems]
    worst = max(rulings, key=lambda each: each.verdict.severity)
    if len(theorems) == 1:
        return worst
    names = [" and ".join(each.variables) for each in theorems]
    if worst.verdict != Verdict.REPRODUCED:
        return worst.adding(f"This is about the condition for {names[rulings.index(worst)]}.")
    pairs = zip(names, rulings, strict=True)
    return replace(worst, proof=[line for name, each in pairs for line in (remark(f"For {name}:"), *each.proof)])


def judge_theorem(
    evidence: Evidence | None, question: Question, theorem: Theorem, provable: Theorem | None = None
) -> Ruling:
    """Return the ruling on one theorem. `provable` is a stronger one, whose proof would prove it."""
    search = refutation_of(evidence, question, theorem)
    if search.found:
        return search.ruling()
    proof, why_not = _attempted(provable or theorem)
    proof = [remark("It is even globally stable."), *proof] if proof and provable else proof
    if proof and search.tried:
        return _proved(question, proof, search)
    if search.among_drawn_sets(THOROUGH).found:
        return overturned(search.sentence) if proof else search.ruling()
    if not search.tried:
        return never_applies(" and the point is an equilibrium in the domain" * theorem.has_a_point)
    return _proved(question, proof, search) if proof else neither_way(search.extent, why_not)


def _attempted(theorem: Theorem) -> tuple[Proof | None, str]:
    def work() -> tuple[list[tuple[str, ...]] | None, str]:
        proof, why_not = attempt(lambda: prove(theorem), None, THEOREM_WORK)
        return None if proof is None else list(map(astuple, proof)), why_not

    lines, why_not = recalled(replace(theorem, model=theorem.model.valueless), work)
    return None if lines is None else [Line(Role(role), *rest) for role, *rest in lines], why_not


def _proved(question: Question, proof: Proof, search: Refutation) -> Ruling:
    theorem = search.theorem
    wherever = " wherever the point exists in the domain" * theorem.has_a_point
    checked = f"As a check, no counterexample was found at {search.extent}."
    lead = "It is such a function" if theorem.function else "The condition is sufficient"
    explanation = f"{'It holds' if question.quantity == 'bounded' else lead}{wherever}, {question.scope}. {checked}"
    explanation += " Whether the point is stable is a further claim." * (
        theorem.conclusion == Conclusion.LYAPUNOV_FUNCTION
    )
    return Ruling(
        Verdict.REPRODUCED, "it holds" if theorem.function else "it follows", explanation, Grounds.PROOF, proof=proof
    )
