"""An expression's value is computed in ball arithmetic, and computed again by SymPy as the second opinion."""

import math
from collections.abc import Sequence
from contextlib import suppress

from phaseproof.audit.causes.weighing import SEARCH, Cause, wrong_digits
from phaseproof.audit.digits import match_number
from phaseproof.audit.evidence import Evidence
from phaseproof.audit.quantities.equilibria.judging import equilibrium_meant
from phaseproof.audit.quantity import Causes, Method
from phaseproof.audit.rulings import Ruling, by_distance, undecided
from phaseproof.balls.equilibria import enclosed
from phaseproof.balls.evaluation import LocalField
from phaseproof.balls.scalars import NoValue, Scalar, Unsure, approximate, has_digits, is_nonzero, middle
from phaseproof.language.expressions import names_within
from phaseproof.model.translation import constant_of
from phaseproof.study.claims import Claim, GeneralClaim
from phaseproof.theory.general import General, named_entries
from phaseproof.vocabulary import CauseKind, EquilibriumKind, Grounds, Unsolvable, Verdict
from phaseproof.wording import number, point

_AGREEMENT = 1e-10  # between the two computations
_DIGITS = 30  # of SymPy's evaluation


def _places(evidence: Evidence, claim: Claim | GeneralClaim, scenario: str) -> list[LocalField]:
    """Return the field at each point that the claim could mean. Raises `NoValue` or `Unsure`."""
    model, listed = evidence.study.model_of(claim, scenario), evidence.equilibrium_set(scenario)
    anywhere = LocalField(model, [LocalField.ANY] * len(model.variables))
    if claim.equilibrium is None:
        return [anywhere]
    if isinstance(claim, Claim) and claim.point:
        return [
            enclosed(anywhere, each.state)
            for each in [equilibrium_meant(claim, listed.equilibria, evidence.close)]
            if each
        ]
    if claim.point:
        return [anywhere.at(list(map(anywhere.evaluation(claim.definitions), claim.point)))]
    inside = [each.state for each in listed.feasible if all(each.state) and each.kind != EquilibriumKind.CONTINUUM]
    return [enclosed(anywhere, state) for state in inside] * (
        model == evidence.study.model(evidence.study.scenarios[scenario])
    )


def _best(evidence: Evidence, claim: Claim | GeneralClaim, scenario: str) -> tuple[LocalField, Scalar]:
    """Return the point whose value fits the printed one best, with that value. Raises `Unsolvable`."""
    found = []
    with suppress(NoValue, Unsure):
        for field in _places(evidence, claim, scenario):
            evaluation = field.evaluation(claim.definitions or {})
            if (not claim.given or evaluation.holds(claim.given)) and has_digits(value := evaluation(claim.expression)):
                found.append((field, value))
    if not found:
        raise Unsolvable(
            "At the scenario's values there is no such point, the expression has no value, or `given` fails."
        )
    return min(found, key=lambda each: match_number(claim.value, approximate(each[1]), evidence.close).rank)


def _judge(evidence: Evidence, claim: Claim | GeneralClaim, quantity: str) -> Ruling:
    field, value = _best(evidence, claim, str(evidence.study.scenario_of(claim)))
    where = f"It is taken at {point(map(approximate, field.state), 6)}." if claim.equilibrium else ""
    ruling = Ruling.on_digits(
        match_number(claim.value, approximate(value), evidence.close), number(approximate(value)), where
    )
    if (
        ruling.discrepant
        and claim.equilibrium
        and not evidence.equilibrium_set(evidence.study.scenario_of(claim)).region
    ):
        return undecided(f"{ruling.explanation} But the equilibrium that is meant may have been missed.")
    return ruling.resting_on(Grounds.PROOF)


def _second_opinion(evidence: Evidence, claim: Claim | GeneralClaim, quantity: str) -> str:
    field, value = _best(evidence, claim, str(evidence.study.scenario_of(claim)))
    general = General(field.model, ())
    numbers = [*map(middle, field.state), *field.model.parameters.values()]
    at = dict(zip(general.symbols.values(), map(constant_of, numbers), strict=True))
    for rates in general.cases():
        definitions = field.model.definitions | (claim.definitions or {})
        wanted = names_within([claim.expression], definitions) - definitions.keys()
        for case in general.cases(
            [claim.expression], claim.definitions, named_entries(general.jacobian(rates.values), wanted)
        ):
            other = complex(case.values[-1].evalf(_DIGITS, subs=at))
            if (
                not is_nonzero(value)
                or math.isnan(other.real)
                or abs(other - approximate(value)) <= _AGREEMENT * abs(other)
            ):
                return ""
    return f"SymPy does not find the value {number(approximate(value))} in any piece of the model."


def _causes(evidence: Evidence, claim: Claim | GeneralClaim, wrong: Sequence[str]) -> Causes:
    """Yield each other scenario at which the printed value is right."""
    scenarios = evidence.study.scenarios
    true = approximate(_best(evidence, claim, str(evidence.study.scenario_of(claim)))[1])
    weight = float(wrong_digits([claim.value], [true]).sum()), SEARCH + math.log10(len(scenarios))
    for name in scenarios:
        with suppress(Unsolvable):
            if (
                match_number(claim.value, approximate(_best(evidence, claim, name)[1]), evidence.close).verdict
                == Verdict.REPRODUCED
            ):
                yield (
                    ["value"],
                    Cause(CauseKind.SCENARIO, f"It is the value in scenario {name}.", *weight, scenario=name),
                )


METHOD = Method(
    ("equilibria",), _judge, _second_opinion, lambda claim, quantity, ruling: (by_distance(ruling), ""), _causes
)
