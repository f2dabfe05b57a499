"""The published points that a figure shows beside the computed ones."""

from dataclasses import dataclass

from phaseproof.study.study import Study


@dataclass(frozen=True)
class PublishedPoint:
    values: tuple[float, ...]  # of the swept parameters
    state: tuple[float, ...] | None


def published_in_scenario(study: Study, name: str) -> list[tuple[float, ...]]:
    points = [claim.equilibrium for claim in study.numerical_claims.values() if study.scenario_of(claim) == name]
    return sorted({tuple(float(number.value) for number in point) for point in points if point})


def published_in_sweep(study: Study, name: str) -> list[PublishedPoint]:
    """Equilibria of the scenarios that lie within the sweep, and the values given for its special points."""
    found, sweep = [], study.file.sweeps[name]
    for scenario_name, scenario in study.scenarios.items():
        if not sweep.is_map and (values := study.place_in(sweep, scenario)) is not None:
            states = published_in_scenario(study, scenario_name)
            found += [PublishedPoint(tuple(map(float, values)), state) for state in states]
    for claim in study.numerical_claims.values():
        if claim.sweep == name and claim.at:
            state = tuple(float(number.value) for number in claim.state) if claim.state else None
            found.append(PublishedPoint(tuple(float(number.value) for number in claim.at), state))
    return list(dict.fromkeys(found))
