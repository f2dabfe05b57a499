"""Judge a formula or a condition. Proofs and counterexamples each need a second opinion."""

from functools import partial

from phaseproof.audit.quantities.formulas.conditions import follows_at_rest, plainly_follows, right_condition
from phaseproof.audit.quantities.formulas.corrections import right_formulas
from phaseproof.audit.quantities.formulas.domain import judge_domain
from phaseproof.audit.quantities.formulas.identities import Proof, never_feasible, prove_identity
from phaseproof.audit.quantities.formulas.question import Question
from phaseproof.audit.quantities.formulas.recheck import Unconfirmed, case_that_fails
from phaseproof.audit.quantities.formulas.search import Search
from phaseproof.audit.quantities.formulas.trials import Trial
from phaseproof.audit.quantities.formulas.verdicts import attempt, unproved
from phaseproof.audit.rulings import Ruling, overturned, undecided
from phaseproof.balls.scalars import precisely
from phaseproof.language.expressions import parse_expression
from phaseproof.recall import recalled
from phaseproof.study.claims import GeneralClaim
from phaseproof.study.model_class import Analysis
from phaseproof.study.study import Study
from phaseproof.vocabulary import Grounds, Verdict
from phaseproof.wording import listing

_HOLDS = {"polynomial": "It vanishes at the interior equilibria", "equilibrium": "It is an equilibrium"}


def judge_general(study: Study, claim: GeneralClaim, quantity: str) -> Ruling:
    """Return the ruling on one quantity of a claim for all parameter values."""
    question = Question(study, claim, quantity)
    if quantity in ("invariant", "bounded"):
        question.model.model_class.require(Analysis.BOUNDS)
    if claim.jacobian or quantity in ("eigenvalues", "characteristic"):
        question.model.model_class.require(Analysis.JACOBIAN)
    with precisely():
        if quantity in ("invariant", "bounded"):
            return judge_domain(question)
        return _ruling(question)


def quick_proof(question: Question) -> Proof:
    """Return how much of the claim algebra proves, without the dear proof for interior equilibria."""
    if question.needs_an_equilibrium and not all(
        question.general.algebra.is_zero(rate) for case in question.cases for rate in case.rates
    ):
        return Proof.NONE
    if question.quantity.endswith("_if"):
        return Proof.ALL if plainly_follows(question) else Proof.NONE
    return prove_identity(question)


def _quickly(question: Question) -> tuple[Proof, str]:
    work = partial(attempt, lambda: quick_proof(question), Proof.NONE)
    return recalled(("quick proof", question.algebraic), work, lambda found: (Proof(found[0]), found[1]))


def is_proved(question: Question) -> bool:
    """Return whether a quick proof and its second opinion both hold."""
    with precisely():
        if not (proof := _quickly(question)[0]):
            return False
        search = Search(question, lenient=proof == Proof.SOME).first_round()
        return bool(search.held) and not search.counterexample


def _ruling(question: Question) -> Ruling:
    """Return the ruling that the proof and the search for a counterexample give together."""
    proof, why_not = _quickly(question)
    search = Search(question, lenient=proof == Proof.SOME).first_round()
    if not search.failed and (proof < Proof.ALL or not search.held or search.counterexample):
        search.second_round()
    if trial := search.counterexample:
        if proof == Proof.ALL and not trial.undefined:
            return overturned(search.sentence(trial))
        if (
            proof == Proof.SOME
            and question.is_coordinate
            and not (search.held or attempt(lambda: never_feasible(question), False)[0])
        ):
            reason = "It solves the equations, but gives an equilibrium in the domain at none of the values tried."
            return undecided(f"{reason} {search.sentence(trial)}")
        return _refuted(question, search, trial)
    if not proof and search.held and question.claim.interior and question.quantity.endswith("_if"):
        proved, why_not = recalled(
            ("at rest", question.algebraic), lambda: attempt(lambda: follows_at_rest(question), False)
        )
        proof = Proof.ALL if proved else Proof.NONE
    if proof and search.held:
        return _proved(question, proof, search)
    if search.excusable:
        return undecided(f"It holds for some parameter values, and not for others. {search.sentence(search.excusable)}")
    return undecided(why_not) if why_not and not search.tried else unproved(search, why_not)


def _proved(question: Question, proof: Proof, search: Search) -> Ruling:
    if question.quantity.endswith("_if"):
        return Ruling(
            Verdict.REPRODUCED,
            "it follows",
            f"The condition is sufficient{_where(question)}, {question.scope}.",
            Grounds.PROOF,
        )
    edge = f"An eigenvalue lies on the {'imaginary axis' if question.model.is_a_flow else 'edge of stability'} there"
    usual = edge if question.is_threshold else "It agrees with the derivation"
    shown = f"{_HOLDS.get(question.quantity, usual)}, {question.scope}."
    if proof == Proof.SOME:
        shown = f"Wherever it is real, it holds for one of the equilibria, {question.scope}."
        shown += " That one is not always in the domain." * bool(search.excusable)
    return Ruling(Verdict.REPRODUCED, "the same", shown, Grounds.PROOF)


def _where(question: Question) -> str:
    """Return the words for what a proof of stability takes for granted."""
    if question.quantity == "feasible_if":
        return ""
    granted = (
        [f"exists{', but for its zeros,' * any(0 in case.point for case in question.cases)} strictly inside the domain"]
        * any(case.implicit for case in question.cases)
        * bool(question.claim.point)
    )
    granted += ["is off the model's switches"] * (len(question.general.cases()) > 1)
    return f" wherever the point {listing(granted)}" if granted else ""


def _refuted(question: Question, search: Search, trial: Trial) -> Ruling:
    """Return the ruling on a counterexample, after checking it by the derivation, with any right formula."""
    sentence = search.sentence(trial)
    try:
        case, why_not = attempt(lambda: case_that_fails(question, trial), None)
    except Unconfirmed:
        return undecided(f"A counterexample was found, but the derivation has no value there to confirm it. {sentence}")
    if case is None:
        if not (why_not or trial.undefined):
            return overturned(sentence)
        return Ruling(Verdict.CONTRADICTED, "", sentence, Grounds.COUNTEREXAMPLE)
    if question.quantity.endswith("_if"):
        right = [attempt(lambda: right_condition(question, case), "")[0]]
    else:
        right = attempt(lambda: right_formulas(question, case), list[str]())[0]
        sentence += " The right formula shown is that of this piece of the model." * (
            len(question.cases) > 1 and bool(right)
        )
    if question.is_threshold:
        right = [each for each in right if is_proved(question.but(formula=parse_expression(each)))]
    return Ruling(
        Verdict.CONTRADICTED, ", ".join(right), sentence, Grounds.COUNTEREXAMPLE, values=trial.place.sample.values
    )
