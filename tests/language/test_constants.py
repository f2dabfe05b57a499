"""Constants such as pi, wherever a study has a number. Expected values are closed forms, or Python's own `math`."""

import copy
import math
import pickle
from fractions import Fraction
from pathlib import Path

import pytest

from phaseproof.equilibria.finding import find_equilibria
from phaseproof.language.constants import Irrational
from phaseproof.language.numbers import read_number, read_printed_complex
from phaseproof.language.problems import Invalid, StudyError
from phaseproof.model.system import build_system
from phaseproof.reading.reader import study_from
from phaseproof.study.claims import Claim, GeneralClaim
from runs import run_steps

ROOT2, ROOT3 = math.sqrt(2), math.sqrt(3)


def study_of(text):
    return study_from(Path("study.yaml"), text)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-2*pi", -math.tau), ("sqrt(2)", ROOT2), ("exp(-1)", 1 / math.e), ("2^0.5", ROOT2), ("ln(2)", math.log(2)),
        ("log10(2)", math.log10(2)), ("max(3, pi)", math.pi), ("pi if pi > 3 else 0", math.pi), ("acos(-1)", math.pi),
        ("exp(-600)", math.exp(-600)), ("exp(600)", math.exp(600)), ("(-pi)^2", math.pi**2),
    ],
)  # fmt: skip
def test_an_irrational_number_keeps_its_formula(text, value):
    number = read_number(text)
    assert isinstance(number, Irrational) and float(number) == pytest.approx(value, rel=1e-15, abs=0)
    assert -math.inf < number < 1e301 and number != 0.5
    assert repr(copy.deepcopy(number)) == repr(pickle.loads(pickle.dumps(number))) == repr(number)


@pytest.mark.parametrize(
    ("text", "value"),
    [("sqrt(4)", 2), ("cos(pi/3)", "1/2"), ("sqrt(sin(pi))", 0), ("sqrt(2)^2/3", "2/3"), ("abs(-0.1)", "1/10")],
)
def test_a_rational_number_is_exact_however_it_is_written(text, value):
    assert repr(read_number(text)) == repr(Fraction(value))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("sqrt(-1)", "no real value"), ("log(0)", "no real value"), ("tan(pi/2)", "no real value|out of range"),
        ("1/sin(pi)", "no real value"), ("exp(exp(100))", "out of range"), ("k*pi", "not a number"), ("e", r"exp\(1\)"),
    ],
)  # fmt: skip
def test_what_is_no_number_is_refused(text, words):
    with pytest.raises(Invalid, match=words):
        read_number(text)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("-pi", [-math.pi]), ("sin(1)", [math.sin(1)]), ("±sqrt(2)i", [ROOT2 * 1j, -ROOT2 * 1j]),
        ("-1/2 + sqrt(3)/2*i", [-0.5 + ROOT3 / 2 * 1j]), ("-1/2 - i*sqrt(3)/2", [-0.5 - ROOT3 / 2 * 1j]),
        ("1 - sqrt(4-1)*i/2", [1 - ROOT3 / 2 * 1j]), ("-1±sqrt(2)", [-1 + ROOT2, -1 - ROOT2]), ("pi*i", [math.pi * 1j]),
    ],
)  # fmt: skip
def test_eigenvalues_may_have_constants(text, values):
    found = [complex(each.real.value, each.imaginary.value) for each in read_printed_complex(text)]
    assert found == pytest.approx(values, rel=1e-15)


@pytest.mark.parametrize(
    ("model", "states", "completeness"),
    [
        ("equations: {x: sin(x)}, parameters: {}, domain: {x: [-pi, π]}", [-math.pi, 0, math.pi], "proved"),
        ("equations: {x: 2 - x^2}, parameters: {}, domain: {x: [-sqrt(2), sqrt(2)]}", [-ROOT2, ROOT2], "searched"),
        ("equations: {x: a - x}, parameters: {a: 2*pi}, domain: {x: [0, 2*pi]}", [math.tau], "searched"),
        ("equations: {x: a - x}, parameters: {a: 2*pi}, domain: {x: [2*pi, 7]}", [math.tau], "searched"),
        ("equations: {x: a - x}, parameters: {a: sqrt(2)}", [ROOT2], "proved"),
        ("equations: {x: a - x}, parameters: {a: sqrt(4)}", [2], "proved"),
        ("equations: {x: (x - 1)^2 + a^2 - 2}, parameters: {a: sqrt(2)}", [1], "proved"),  # any cut gives two or none
    ],
)
def test_equilibria_on_an_irrational_end_are_feasible_and_a_cut_is_no_proof(model, states, completeness):
    equilibrium_set = find_equilibria(build_system(study_of(f"model: {{{model}}}").model()))
    assert [each.state[0] for each in equilibrium_set.equilibria if each.feasible] == pytest.approx(states, rel=1e-15)
    assert equilibrium_set.completeness == completeness


@pytest.mark.parametrize(
    "rest", ["domain: {x: [0, pi]}}", "}\nscenarios: {a: {duration: 2*pi}}", "}\nclaims: {a: {period: 2*π}}"]
)
def test_a_declared_pi_outranks_the_constant(rest):
    head = "model: {equations: {x: pi - x}, parameters: {pi: 3}, "
    with pytest.raises(StudyError, match="the model declares 'pi'"):
        study_of(head + rest)
    assert build_system(study_of(head + "}\nscenarios: {a: {duration: acos(-1)}}").model()).rates[0].subs("x0", 0) == 3


@pytest.mark.parametrize(
    ("claim", "kind"),
    [
        ("equilibrium: [pi]", GeneralClaim),
        ("scenario: baseline, equilibrium: [0], eigenvalues: [sqrt(2)]", GeneralClaim),
        ("equilibrium: [pi], stability: stable", Claim),
        ("equilibrium: [pi], feasible: true, eigenvalues: [-sqrt(2)]", Claim),
    ],
)
def test_a_constant_makes_a_formula_unless_the_claim_is_about_numbers(claim, kind):
    study = study_of(f"model: {{equations: {{x: sin(x)}}, parameters: {{}}}}\nclaims: {{a: {{{claim}}}}}")
    assert isinstance(study.file.claims["a"], kind)


@pytest.mark.slow
def test_constants_go_from_the_study_to_its_report(tmp_path):
    """The rate a^2 - 2 - x^2 has a fold at a = sqrt(2), which ends one sweep, and equilibria at ±sqrt(a^2 - 2)."""
    text = """\
model: {equations: {x: a^2 - 2 - x^2}, parameters: {a: 2}, domain: {x: [-pi, pi]}}
scenarios: {s: {parameters: {a: sqrt(5)}, starts: [[pi]], duration: 2*pi, window: {x: [-pi/2, pi]}, grid: 10}}
sweeps: {up: {over: {a: [1, sqrt(2)]}}, wide: {over: {a: [exp(-1), pi]}}}
batches: {b: {over: {a: [sqrt(3), pi]}, grid: 3}}
claims:
  point: {scenario: s, equilibrium: [sqrt(3)], eigenvalues: [-2*sqrt(3)], stability: stable}
  fold: {sweep: up, bifurcation: fold, at: sqrt(2)}
  two: {sweep: wide, between: [sqrt(2), pi], equilibria: 2}
  wrong: {sweep: wide, bifurcation: fold, at: sqrt(3)}
"""
    table = run_steps(tmp_path, text)
    assert table("claims").query("verdict != 'reproduced'").claim.tolist() == ["wrong"]
    assert table("trajectories").time.max() == math.tau and table("batch_sets").a.max() == math.pi
    assert "= sqrt(5)" in (tmp_path / "results/study/report.html").read_text(encoding="utf-8")
