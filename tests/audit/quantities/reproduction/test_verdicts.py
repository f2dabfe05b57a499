"""Reproduction numbers and sensitivity indices, against the closed forms of the textbooks."""

import numpy as np
import pytest
from scipy import stats

from phaseproof.batch.correlations import partial_rank_correlations
from runs import WITHOUT_FIGURES, run_steps, verdicts

SEIR = """\
model:
  equations: {S: L - b*S*I - mu*S, E: b*S*I - (s + mu)*E, I: s*E - (g + mu)*I}
  definitions: {R0: b*L*s/(mu*(s + mu)*(g + mu)), stay: 1/(g + mu)}
  parameters: {L: 2, b: 0.1, mu: 0.2, s: 0.8, g: 0.3}
  infected: [E, I]
"""
ROSS = """\
model:
  equations: {x: a*m*y*(1 - x) - r*x, y: a*x*(1 - y) - u*y}
  parameters: {a: 0.3, m: 2, r: 0.05, u: 0.4}
  infected: [x, y]
"""
CHOLERA = """\
model:
  equations: {S: L - (b*I + c*W)*S - mu*S, I: (b*I + c*W)*S - g*I, W: k*I - d*W}
  parameters: {L: 1, mu: 0.5, b: 0.25, c: 0.5, g: 1, k: 3, d: 1}
  infected: [I, W]
"""
STRAINS = """\
model:
  equations: {S: L - (a*I + b*J)*S - mu*S, I: I*(a*S - m), J: J*(b*S - n)}
  parameters: {L: 1, mu: 0.5, a: 1, b: 0.6, m: 1, n: 1}
  infected: [I, J]
"""
ASYMPTOMATIC = """\
model:
  equations: {S: L - F*S - mu*S, E: F*S - k*E, A: (1 - p)*k*E - g*A, I: p*k*E - h*I, R: g*A + h*I - mu*R}
  definitions: {F: b*(I + q*A)/N, N: S + E + A + I + R}
  parameters: {L: 1, mu: 0.1, b: 1, q: 0.5, p: 0.6, k: 0.3, g: 0.4, h: 0.25}
  infected: [E, A, I]
"""
PREDATED = """\
model:
  equations: {S: r*S*(1 - S/K) - b*S*I - a*S*y, I: I*(b*S - c*y - d), y: y*(a*S - m)}
  parameters: {r: 1, K: 4, b: 1, a: 0.5, c: 1, d: 0.5, m: 1}
  infected: [I]
"""
NO_BIRTHS = "model: {equations: {S: -b*S*I/N, I: b*S*I/N - g*I}, parameters: {b: 0.3, g: 0.1, N: 500}, infected: [I]}\n"
RIGHT, WRONG = "reproduced", "contradicted"


def test_numbers_and_indices(tmp_path):
    """Here R0 = 0.1·10·0.8/0.5 = 1.6, and the endemic S is L/(mu·R0)."""
    claims = [
        ("reproduction_number: 1.60", RIGHT),
        ("reproduction_number: 2.00", WRONG),
        ("reproduction_number: 1.265", WRONG),  # its root, as if progression were a new infection
        ("sensitivity: {b: 1, g: -0.600, s: 0.200, mu: -1.60}", RIGHT),
        ("sensitivity: {b: 1, g: 0.600}", WRONG),
        ("expression: stay, sensitivity: {g: -0.6, b: 0}", RIGHT),
        ("equilibrium: interior, expression: S, sensitivity: {b: -1, L: 0, g: 0.600}", RIGHT),
    ]
    assert "That is for g." in verdicts(tmp_path, SEIR, claims).explanation[4]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "right", "wrong"),
    [
        (SEIR, ["R0"], ["b*L/(mu*(g + mu))", "sqrt(R0)", "R0*1.000001"]),
        (ROSS, ["sqrt(a^2*m/(r*u))", "a^2*m/(r*u)"], ["a*m/(r*u)"]),
        (CHOLERA, ["L*(b + c*k/d)/(mu*g)", "(b*L/(mu*g) + sqrt((b*L/(mu*g))^2 + 4*c*k*L/(mu*g*d)))/2"], ["b*L/(mu*g)"]),
        (STRAINS, ["max(a/m, b/n)*L/mu"], ["(a/m + b/n)*L/mu"]),
        (ASYMPTOMATIC, ["b*(p/h + q*(1 - p)/g)"], ["b*(p/h + q*p/g)"]),
        (PREDATED, ["b*K/d", "b*m/a/(d + c*r*(1 - m/(a*K))/a)"], ["b*m/(a*d)"]),
    ],
    ids=["SEIR", "host and vector", "shedding", "two strains", "a share", "a predator"],
)
def test_a_formula(tmp_path, model, right, wrong):
    verdicts(
        tmp_path,
        model,
        [(f'reproduction_number: "{each}"', RIGHT if each in right else WRONG) for each in (*right, *wrong)],
    )


@pytest.mark.slow
def test_formulas_for_indices(tmp_path):
    claims = [
        ("sensitivity: {b: 1, g: -g/(g + mu), s: mu/(s + mu)}", RIGHT),
        ("sensitivity: {b: 1, g: -mu/(g + mu)}", WRONG),
        ("sensitivity: {s: 1, g: -g/(g + mu)}", WRONG),
    ]
    assert verdicts(tmp_path, SEIR, claims).computed[1] == "g: -g/(g + mu)"


def test_another_convention_is_named(tmp_path):
    claims = [
        ("reproduction_number: 3", RIGHT),
        ("reproduction_number: 9", RIGHT),
        ("sensitivity: {a: 2, m: 0.5}", WRONG),
    ]
    usual, square, _ = verdicts(tmp_path, ROSS, claims).explanation
    assert "convention" not in usual and "square" in square and "the usual one gives 3" in square


def test_a_whole_set_of_disease_free_states_needs_a_point(tmp_path):
    claims = [
        ("reproduction_number: 3", "undecided"),
        ("equilibrium: [N, 0], reproduction_number: b/g", f"{RIGHT} {RIGHT}"),
    ]
    assert "whole set" in verdicts(tmp_path, NO_BIRTHS, claims).explanation[0]


def test_a_split_that_breaks_the_assumptions_says_so(tmp_path):
    table = run_steps(tmp_path, CHOLERA.replace("b: 0.25", "b: 1") + "  new_infections: {I: c*W*S}\n", WITHOUT_FIGURES)
    (row,) = table("reproduction").itertuples()
    assert row.completeness == "failed" and "do not empty" in row.note


@pytest.mark.parametrize(("saturation", "direction"), [("0.0124", "forward"), ("0.0126", "backward")])
def test_the_direction_at_the_threshold(tmp_path, saturation, direction):
    """At R0 = 1 the rate of I per capita has the slope r·k - b²·L/mu² in I, which changes sign at k = 0.125."""
    model = "model:\n  equations: {S: L - b*S*I - mu*S, I: b*S*I - g*I - r*I/(1 + 10*k*I)}\n  infected: [I]\n"
    model += f"  parameters: {{L: 10, b: 0.004, mu: 0.1, g: 0.2, r: 0.8, k: {saturation}}}\n"
    table = run_steps(tmp_path, model + "sweeps: {b: {over: {b: [0.001, 0.02]}}}\n", WITHOUT_FIGURES)
    (row,) = table("reproduction").itertuples()
    assert (row.reproduction_number, row.parameter, row.threshold, row.direction) == (0.4, "b", 0.01, direction)
    assert list(table("epidemic_thresholds").value) == [0.01]


def partial_correlation(ranks, output, index):
    """By two regressions, as Marino and others define it."""
    others = np.column_stack([np.ones(len(output)), *np.delete(ranks, index, axis=0)])
    return stats.pearsonr(*(each - others @ np.linalg.lstsq(others, each)[0] for each in (ranks[index], output)))[0]


@pytest.mark.slow
def test_a_batch_correlates_its_reproduction_number_and_definitions(tmp_path):
    batch = "batches: {u: {over: {b: [0.01, 0.2], g: [0.1, 0.9], s: [0.1, 1]}, samples: 300, chunk: 200}}\n"
    table = run_steps(tmp_path, SEIR + "scenarios: {own: {grid: 2}}\n" + batch)
    sets, found = table("batch_sets"), table("batch_correlations").set_index(["quantity", "parameter"]).correlation
    ranks, number = stats.rankdata(sets[["b", "g", "s"]].T, axis=1), sets.eval("b*L*s/(mu*(s + mu)*(g + mu))")
    expected = [partial_correlation(ranks, stats.rankdata(number), index) for index in range(3)]
    assert list(found["reproduction number"]) == pytest.approx(expected) == list(found["R0"])
    assert found["stay"].to_dict() == {"g": pytest.approx(-1)}  # g leaves nothing for the others to explain
    page = (tmp_path / "results/study/report.html").read_text()
    assert "indices for own" in page and "correlations for u" in page and "The bifurcation there is forward" in page


def test_the_p_value_with_one_parameter_is_spearmans():
    values, noise = np.random.default_rng(1).normal(size=(2, 30))
    found = partial_rank_correlations(values[None], values + 3 * noise)
    assert np.ravel(found) == pytest.approx(list(stats.spearmanr(values, values + 3 * noise)))
