"""Claims about attractors and cycles. The models have closed forms, given beside them."""

import pytest

from runs import verdicts

# r' = r(μ + R - R²) with R = r², and θ' = 1. For -1/4 < μ < 0 a stable and an unstable ring surround the stable origin.
RINGS = """
model:
  equations: {x: x*g - y, y: y*g + x}
  definitions: {g: mu + b*R - R^2, R: x^2 + y^2}
  parameters: {mu: -0.09, b: 1}
  domain: {x: [-inf, inf], y: [-inf, inf]}
scenarios:
  both: {window: {x: [-1, 1], y: [-1, 1]}, grid: 12}
"""


@pytest.mark.slow
def test_claims_about_a_scenario(tmp_path):
    claims = [
        ("attractors: 2, bistable: true, chaotic: false", "reproduced reproduced reproduced"),
        ("attractors: 1, bistable: false, chaotic: true", "contradicted contradicted contradicted"),
        ("attractors: 3, cycles: 3", "undecided undecided"),
        ("cycles: 2, stable_cycles: 1, cycle: unstable, period: 6.283", "reproduced reproduced reproduced reproduced"),
        ("cycles: 1, stable_cycles: 0, period: 6.5", "contradicted contradicted undecided"),
        ("start: [1, 1], period: 6.5", "contradicted"),
        ("start: [0.3, 0], ends_at: [0, 0], ends_on: equilibrium", "reproduced reproduced"),
        ("start: [0.32, 0], ends_at: [0, 0], ends_on: limit cycle", "contradicted reproduced"),
    ]
    verdicts(tmp_path, RINGS, claims)


@pytest.mark.slow
def test_claims_about_sweeps(tmp_path):
    sweeps = "sweeps: {mu: {over: {mu: [-1, 1]}}, both: {over: {mu: [-1, 1], b: [-1, 2]}, grid: 10}}\n"
    claims = [
        ("sweep: mu, bifurcation: fold of cycles, at: -0.25", "reproduced reproduced"),
        ("sweep: mu, bifurcation: homoclinic", "undecided"),
        ("sweep: mu, bifurcation: fold", "contradicted"),
        ("sweep: mu, between: [-0.25, 0], attractors: 2, cycles: 2", "reproduced reproduced"),
        ("sweep: mu, between: [-0.5, 0], attractors: 1", "contradicted"),
        ("sweep: mu, between: [-0.5, 0], stable_cycles: 1", "undecided"),
        ("sweep: both, bifurcation: bautin, at: [0, 0]", "reproduced reproduced"),
        ("sweep: both, bifurcation: cusp", "undecided"),
    ]
    verdicts(tmp_path, RINGS + sweeps, claims)


def test_where_no_cycle_can_exist_a_larger_count_is_contradicted(tmp_path):
    model = "model: {equations: {x: x*(1 - x - 2*y), y: y*(1 - y - 2*x)}, parameters: {}}\n"
    claims = [("attractors: 3, cycles: 1, cycle: stable", "contradicted contradicted contradicted")]
    verdicts(tmp_path, model, claims)


@pytest.mark.slow
def test_lotka_and_volterras_orbits_close_and_none_attracts(tmp_path):
    model = "model: {equations: {x: x*(1 - y), y: y*(x - 1)}, parameters: {}}\nscenarios: {s: {grid: 3}}\n"
    claims = [("attractors: 0, cycles: 0", "reproduced reproduced"), ("start: [1, 2], ends_on: cycle", "reproduced")]
    verdicts(tmp_path, model, claims)


def test_an_attractor_on_no_stable_branch_is_not_denied(tmp_path):
    model = "model: {equations: {x: -a*x^2}, parameters: {a: 1}}\nsweeps: {a: {over: {a: [1, 2]}}}\n"
    verdicts(
        tmp_path, model, [("attractors: 1", "reproduced"), ("sweep: a, between: [1, 2], attractors: 1", "undecided")]
    )
