"""List what was found in the scenarios and sweeps that a paper speaks of, but that none of its claims mentions."""

from collections.abc import Iterator

import numpy as np
from sympy import Symbol

from phaseproof.audit.digits import fits
from phaseproof.audit.evidence import Evidence
from phaseproof.audit.quantities.equilibria.judging import equilibrium_meant
from phaseproof.audit.quantities.special_points.judging import special_point_meant
from phaseproof.audit.quantities.special_points.posing import posed
from phaseproof.bifurcation.records import SpecialPoint
from phaseproof.equilibria.records import Equilibrium
from phaseproof.flow.records import Attractor
from phaseproof.model.translation import constant_of, split_into_cases
from phaseproof.study.claims import CHAOS, INTERIOR, Claim, GeneralClaim
from phaseproof.study.study import Model
from phaseproof.tables import Row
from phaseproof.vocabulary import AttractorKind, EquilibriumKind
from phaseproof.wording import attractor_words, listing, number, percentage, point


def omissions(evidence: Evidence) -> Iterator[Row]:
    """Yield a row for each attractor, feasible equilibrium and feasible special point that no claim mentions."""
    study, claims = evidence.study, list(evidence.study.numerical_claims.values())
    if study.file.reconstruction:  # its values are not the paper's
        return
    for name, scenario in study.scenarios.items():
        own = [claim for claim in claims if study.scenario_of(claim) == name]
        if not scenario.variant and study.file.claims:  # an escape matters even where the paper gives only formulas
            rows = _in_scenario(evidence, name, own)
            yield from ({"scenario": name} | row for row in rows if own or row["kind"] == AttractorKind.UNBOUNDED)
    for name, sweep in study.file.sweeps.items():
        if own := [claim for claim in claims if claim.sweep == name]:
            found = [
                *evidence.diagram(name).points,
                *(() if sweep.has_two_parameters else evidence.cycles(name).points),
            ]
            for each in sorted(found, key=lambda each: each.values):
                if each.feasible and not any(_names_point(evidence, claim, each) for claim in own):
                    where = listing([f"{key} = {number(v, 7)}" for key, v in zip(sweep.over, each.values, strict=True)])
                    words = " ".join(filter(None, (each.criticality, each.kind.called(study.model_class.kind))))
                    yield {"sweep": name, "kind": "bifurcation", "description": f"A {words} point at {where}."}


def _in_scenario(evidence: Evidence, name: str, claims: list[Claim]) -> Iterator[Row]:
    study, equilibrium_set = evidence.study, evidence.equilibrium_set(name)
    for each, share in evidence.attractors(name):
        if each.attracting and each.kind != AttractorKind.EQUILIBRIUM and not any(_names(c, each) for c in claims):
            words = attractor_words(each.kind, each.state, each.period, 6).capitalize()
            yield {"kind": "attractor", "description": f"{words}, which attracts {percentage(share)} of the window."}
        elif each.kind == AttractorKind.UNBOUNDED and share and not any(c.ends_on == each.kind for c in claims):
            yield {
                "kind": "unbounded",
                "description": f"Solutions from {percentage(share)} of the window are unbounded.",
            }
    # A claim along a sweep, or for all parameter values, names its equilibrium in every scenario.
    stretches = [claim for claim in study.numerical_claims.values() if claim.between and claim.equilibrium]
    named = [
        equilibrium_meant(claim, equilibrium_set.equilibria, evidence.close) for claim in claims if claim.equilibrium
    ]
    stable = [each for each in equilibrium_set.feasible if each.attracting]
    named += stable * any((claim.stable_equilibria or claim.attractors or 0) >= len(stable) for claim in claims)
    named += equilibrium_set.feasible * any(
        (claim.equilibria or 0) >= len(equilibrium_set.feasible) for claim in claims
    )
    printed = [claim.point for claim in stretches] + [claim.ends_at for claim in claims if claim.ends_at != INTERIOR]
    if any(each.interior for each in study.file.claims.values()) or any(each.ends_at == INTERIOR for each in claims):
        named += (inside := [each for each in equilibrium_set.feasible if all(each.state)]) * (len(inside) == 1)
    closed = list(_closed_forms(evidence, study.model(study.scenarios[name])))
    for found in equilibrium_set.feasible:
        if found in named or found.kind == EquilibriumKind.CONTINUUM:
            continue
        if not any(p and fits(p, found.state, evidence.close) for p in printed) and not any(
            np.allclose(p, found.state, atol=0) for p in closed
        ):
            yield {"kind": "equilibrium", "description": f"{_described(found)} at {point(found.state, 6)}."}


def _described(found: Equilibrium) -> str:
    plain = found.kind in (EquilibriumKind.NODE, EquilibriumKind.FOCUS)
    words = (
        f"{found.stability} {found.kind}"
        if plain
        else f"{found.kind} equilibrium".replace("saddle equilibrium", "saddle")
    )
    return f"{'An' if words[0] in 'aeiou' else 'A'} {words}"


def _closed_forms(evidence: Evidence, model: Model) -> Iterator[list[float]]:
    """Yield the points that the study's claims give in closed form, at this model's parameter values."""
    values = {name: Symbol(f"x{index}") for index, name in enumerate(model.variables)}
    values |= {name: constant_of(value) for name, value in model.parameters.items()}
    for claim in evidence.study.file.claims.values():
        if isinstance(claim, GeneralClaim) and claim.point:
            for case in split_into_cases([], model.definitions | claim.definitions, values, claim.point):
                yield from [[float(value) for value in case.values]] if all(x.is_number for x in case.values) else []


def _names(claim: Claim, attractor: Attractor) -> bool:
    if attractor.kind == AttractorKind.APERIODIC:
        return bool(claim.chaotic) or claim.ends_on in (attractor.kind, CHAOS)
    if attractor.kind == AttractorKind.HETEROCLINIC:
        return claim.ends_on == attractor.kind
    return (
        bool(claim.cycles or claim.stable_cycles or claim.period)
        or claim.cycle == "stable"
        or claim.ends_on == attractor.kind
    )


def _names_point(evidence: Evidence, claim: Claim, found: SpecialPoint) -> bool:
    """Return whether a claim mentions a special point, which it may do as the end of its parameter interval."""
    if claim.between:
        return any(fits([end], found.values, evidence.close) for end in claim.between)
    if not claim.at and not claim.state:
        return posed(evidence, claim)[0].bifurcation == found.kind
    return special_point_meant(*posed(evidence, claim), evidence.close) == found
