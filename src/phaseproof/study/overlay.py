"""This module collects what a figure takes from its study: its lettering, its ranges and the published points."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from phaseproof.study.claims import Claim
from phaseproof.study.fields import Range
from phaseproof.study.schema import Scenario, Setting, Sweep
from phaseproof.study.study import Study
from phaseproof.vocabulary import ClassKind


@dataclass(frozen=True)
class PublishedPoint:
    values: tuple[float, ...]  # of the swept parameters
    state: tuple[float, ...] | None


@dataclass(frozen=True)
class Caption:
    """A caption holds all that the figures of one scenario, sweep or batch show besides its tables."""

    name: str
    variables: tuple[str, ...]
    labels: Mapping[str, str]
    reconstruction: bool
    parameters: Mapping[str, Fraction]  # those that it overrides
    variant: str | None
    over: Mapping[str, Range]  # of a sweep
    logarithmic: tuple[str, ...]
    published: list[PublishedPoint]
    kind: ClassKind = ClassKind.FLOW  # the study's own
    measure: float = 0  # a scenario's order, longest lag or length


def caption_of(study: Study, name: str, setting: Setting) -> Caption:
    file = study.file
    common = name, study.variables, file.model.labels, file.reconstruction, setting.parameters, setting.variant
    kind = study.model_class.kind
    if isinstance(setting, Sweep):
        return Caption(*common, setting.over, setting.logarithmic, published_in_sweep(study, name), kind)
    states = published_in_scenario(study, name) if isinstance(setting, Scenario) else []
    model = study.model(setting)
    measures = [
        model.value_of(each) for keys, each in study.model_class.formulas(model).items() if keys[0] != "diffusion"
    ]
    return Caption(*common, {}, (), [PublishedPoint((), state) for state in states], kind, max(measures, default=0))


def published_mark(index: int) -> str:
    """Return how the names of a published point's markers begin, in an SVG file. The panel's number follows."""
    return f"published-{index}-"


def published_by(claim: Claim, quantity: str = "equilibrium") -> PublishedPoint | None:
    """Return the point that a claim prints: a special point, an equilibrium, or for `ends_at` the end of a start."""
    printed = claim.state if claim.sweep else claim.ends_at if quantity == "ends_at" else claim.point
    state = tuple(float(number.value) for number in printed) if isinstance(printed, tuple) else None
    values = tuple(float(number.value) for number in claim.at or ())
    return PublishedPoint(values, state) if (values if claim.sweep else state) else None


def published_in_scenario(study: Study, name: str) -> list[tuple[float, ...]]:
    claims = [claim for claim in study.numerical_claims.values() if study.scenario_of(claim) == name]
    points = [published_by(claim, quantity) for claim in claims for quantity in ("equilibrium", "ends_at")]
    return sorted({point.state for point in points if point and point.state})


def published_in_sweep(study: Study, name: str) -> list[PublishedPoint]:
    """Return the published equilibria of the scenarios within a sweep, and its published special points."""
    found, sweep = [], study.file.sweeps[name]
    for scenario_name, scenario in study.scenarios.items():
        if not sweep.has_two_parameters and (values := study.place_in(sweep, scenario)) is not None:
            states = published_in_scenario(study, scenario_name)
            found += [PublishedPoint(tuple(map(float, values)), state) for state in states]
    for claim in study.numerical_claims.values():
        if claim.sweep == name and (point := published_by(claim)):
            found.append(point)
    return list(dict.fromkeys(found))
