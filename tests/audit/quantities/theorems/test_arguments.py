"""What comes with a theorem's verdict: its proof or its counterexample, and honesty where there is neither."""

import math
import re

import pytest
import yaml

from phaseproof.audit.quantities.theorems import all_values
from phaseproof.audit.refutation import search
from phaseproof.language.problems import StudyError
from phaseproof.reading.reader import read_study
from phaseproof.theory.global_dynamics.steps import remark
from runs import WITHOUT_FIGURES, run_steps, verdicts, write_study

PREY = """\
model:
  equations: {x: r*x*(1 - x) - x*y, y: x*y - m*y}
  parameters: {r: 1, m: 0.5}
scenarios: {own: {grid: 3}}
"""
CYCLING = """\
model:
  equations: {x: x*(1 - x/K) - x*y/(1 + x), y: x*y/(1 + x) - y/2}
  parameters: {K: 2}
scenarios: {own: {grid: 3}}
"""


@pytest.mark.slow
def test_a_pasted_counterexample_shows_the_failure(tmp_path):
    claim = "claims: {all: {equilibrium: interior, globally_stable_if: K > 1}}\n"
    (line,) = run_steps(tmp_path, CYCLING + claim, WITHOUT_FIGURES)("counterexamples").scenario
    capacity = yaml.safe_load(line)["counterexample"]["parameters"]["K"]
    assert capacity > 3 and capacity == float(f"{capacity:.2g}")  # the Hopf point is at K = 1 + 2x*, with x* = 1
    (tmp_path / "pasted").mkdir()
    pasted = run_steps(tmp_path / "pasted", CYCLING.replace("own: {grid: 3}", line), WITHOUT_FIGURES)
    assert list(pasted("equilibria").query("x > 0 and y > 0").stability) == ["unstable"]


@pytest.mark.slow
def test_the_page_and_the_latex_show_proofs_and_counterexamples(tmp_path):
    claims = "claims: {good: {equilibrium: interior, globally_stable_if: m < 1}, bad: {persistent_if: always}}\n"
    table = run_steps(tmp_path, PREY + claims)
    page, latex = ((tmp_path / "results/study" / name).read_text() for name in ("report.html", "analysis.tex"))
    function, derivative = table("proofs").query("formula != ''").formula
    values = {"x": 2, "y": 3, "r": 1.5, "m": 0.25, "x_star": 0.25, "y_star": 1.125, "log": math.log}
    at = lambda text, **moved: eval(text.replace("^", "**"), values | moved)  # noqa: E731
    rates, step = (1.5 * 2 * (1 - 2) - 2 * 3, 2 * 3 - 0.25 * 3), 1e-6
    ahead, behind = (at(function, x=2 + side * rates[0], y=3 + side * rates[1]) for side in (step, -step))
    assert (ahead - behind) / (2 * step) == pytest.approx(at(derivative), rel=1e-6)
    section = re.search(r'<section id="theorems">.*?</section>', page, re.DOTALL)[0]
    assert "LaSalle" in section and "counterexample: {parameters: {m:" in section
    assert 'alt="The solutions of the counterexample' in page
    assert r"\subsection*{Proof of good}" in latex and r"{x}^{*}" in latex
    assert "it is globally stable" in " ".join(table("analysis").query("topic == 'global_stability'").note)


@pytest.mark.slow
def test_without_a_proof_a_true_theorem_is_undecided_and_says_what_was_tried(tmp_path, monkeypatch):
    monkeypatch.setattr(all_values, "prove", lambda theorem: None)
    monkeypatch.setattr(all_values, "THOROUGH", search.Effort(5000, 100, 2))
    table = verdicts(tmp_path, PREY, [("persistent_if: m < 1", "undecided")])
    assert re.search(r"no counterexample was found at [\d,]{5} sets of values, \d+ of them", table.explanation[0])


@pytest.mark.slow
def test_a_false_proof_does_not_stand(tmp_path, monkeypatch):
    monkeypatch.setattr(all_values, "prove", lambda theorem: [remark("Trust me.")])
    claims = [("persistent_if: m < 1.01", "contradicted"), ("persistent_if: m < 1 and m > 2", "undecided")]
    verdicts(tmp_path, PREY, claims)


@pytest.mark.slow
def test_an_escape_is_a_counterexample_and_an_omission(tmp_path):
    """On the diagonal, x' = x(1 - x + x²/10) blows up beyond its larger root, 8.87."""
    model = "model: {equations: {x: x*(1 - x + a*y^2), y: y*(1 - y + a*x^2)}, parameters: {a: 0.1}}\n"
    text = model + "scenarios: {own: {grid: 12}}\nclaims: {yes: {bounded: true}, no: {bounded: false}}\n"
    table = run_steps(tmp_path, text, WITHOUT_FIGURES)
    assert list(table("claims").verdict) == ["contradicted", "reproduced"]
    assert set(table("claims").grounds) == {"counterexample"} and "unbounded" in set(table("omissions").kind)


@pytest.mark.slow
def test_boundedness_with_fear(tmp_path):
    """The total x + y/c falls when it is large, since the fear factor lies between 0 and 1."""
    model = "model:\n  equations: {x: r*x*(1 - x/K)/(1 + k*y) - d*x - a*x*y, y: c*a*x*y - m*y}\n"
    model += "  parameters: {r: 2, K: 3, k: 1, d: 0.5, a: 1, c: 0.5, m: 0.3}\nscenarios: {own: {grid: 3}}\n"
    verdicts(tmp_path, model, [("bounded: true", "reproduced"), ("bounded: false", "contradicted")])


@pytest.mark.slow
def test_a_cascade_is_split_off(tmp_path):
    """Without I and R this is a host and a vector, whose endemic state is globally stable (Tewa and others, 2009)."""
    model = """\
model:
  equations:
    S: L - b*S*V - u*S
    A: p*b*S*V - (k + u)*A
    I: (1 - p)*b*S*V + k*A - (g + u)*I
    R: g*I - u*R
    U: M - c*U*A - w*U
    V: c*U*A - w*V
  parameters: {L: 2, b: 0.5, u: 0.2, p: 0.6, k: 0.3, g: 0.4, M: 3, c: 0.4, w: 0.5}
scenarios: {own: {grid: 2, duration: 1}}
"""
    verdicts(tmp_path, model, [("equilibrium: interior, stable_if: always, given: p < 1", "reproduced")])


def test_interior_in_a_scenario(tmp_path):
    """The interior point (1/2, 1/2) has the polynomial λ² + λ/2 + 1/4, and none exists for m > 1."""
    model = PREY.replace("{own: {grid: 3}}", "{own: {grid: 3}, lean: {grid: 3, parameters: {m: 2}}}")
    claims = [
        ("scenario: own, equilibrium: interior, stability: stable, kind: node", "reproduced contradicted"),
        ("scenario: own, equilibrium: interior, eigenvalues: -0.25±0.433i", "reproduced"),
        ("scenario: own, start: [1, 1], ends_at: interior", "reproduced"),
        ("scenario: lean, start: [1, 1], ends_at: interior", "contradicted"),
        ("scenario: lean, equilibrium: interior, stability: stable, feasible: false", "contradicted reproduced"),
        ("sweep: m, between: [0.1, 0.9], equilibrium: interior, stability: stable", "reproduced"),
        ("sweep: m, between: [0.1, 1.5], equilibrium: interior, stability: stable", "contradicted"),
    ]
    verdicts(tmp_path, model + "sweeps: {m: {over: {m: [0.1, 2]}}}\n", claims)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "claims"),
    [
        (  # on the centre manifold x = 0, z' = -z², so the origin attracts within the quadrant
            "equations: {x: -a*x - x*z, z: x*z - z^2}, parameters: {a: 1}",
            [
                ("equilibrium: [0, 0], stability: unstable", "reproduced contradicted"),
                ("equilibrium: [0, 0], unstable_if: always", "reproduced contradicted"),
            ],
        ),
        (  # y' > 0 just above zero, and the eigenvalue at (a/b)³ is -b/3
            "equations: {y: a*y^(2/3) - b*y}, parameters: {a: 2, b: 0.5}",
            [
                ("equilibrium: [0], stability: unstable", "reproduced reproduced"),
                ("equilibrium: [(a/b)^3], stable_if: always", "reproduced reproduced"),
            ],
        ),
        (  # without its last terms this is a reversible centre, and they give r' = -r⁵/2
            "equations: {x: -y + x^2 - x*(x^2 + y^2)^2/2, y: x - y*(x^2 + y^2)^2/2}, parameters: {}, "
            "domain: {x: [-1, 1], y: [-1, 1]}",
            [
                ("equilibrium: [0, 0], stability: stable", "reproduced reproduced"),
                ("equilibrium: [0, 0], stability: unstable", "reproduced contradicted"),
            ],
        ),
    ],
    ids=["saddle-node", "no derivative", "second Lyapunov coefficient"],
)
def test_a_point_that_is_not_hyperbolic(tmp_path, model, claims):
    verdicts(tmp_path, f"model: {{{model}}}\nscenarios: {{own: {{grid: 2, duration: 1}}}}\n", claims)


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ("globally_stable_if: m < 1", "needs 'equilibrium'"),
        ("persistent_if: x > m", "depends on 'x'"),
        ("extinct: [z]", "unknown variable"),
        ("extinct_if: {}", "names no variable"),
        ("dulac_function: x_star", "unknown name"),
        ("reproduction_number: 2.5", "infected"),
        ("expression: r/m, sensitivity: {q: 1}", "unknown parameter"),
    ],
)
def test_a_theorem_that_cannot_be_read_is_refused(tmp_path, claim, words):
    with pytest.raises(StudyError, match=words):
        read_study(write_study(tmp_path, f"{PREY}claims: {{a: {{{claim}}}}}\n"))
