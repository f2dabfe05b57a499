from fractions import Fraction

import pytest

from models import ROOT
from phaseproof.language.problems import StudyError
from phaseproof.reading.manual import generated_files
from phaseproof.reading.reader import read_studies, read_study
from runs import write_study

GOOD = """\
model:
  equations:
    x: r*x*(1 - x) - catch
    y: catch - mu*y
  definitions: {catch: x*y}
  parameters: {r: 1, mu: 0.120}
scenarios:
  low: {parameters: {mu: 0.1}, starts: [[1, 1]]}
  high: {parameters: {mu: 0.5}}
sweeps:
  death: {over: {mu: [0.1, 2]}}
claims:
  point: {scenario: low, equilibrium: [0.1, 0.9], stability: stable}
"""


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("- mu*y", "- mus*y", 4, ["unknown name 'mus'", "'mu'"]),
        ("r*x*(", "rx*(", 3, ["unknown name 'rx'", "r*x"]),
        ("(1 - x)", "(1 - x", 3, ["never closed"]),
        ("- mu*y", "- t*y", 4, ["depend on time"]),
        ("scenarios:", "senarios:", 7, ["unknown key", "'scenarios'"]),
        ("starts:", "start:", 8, ["unknown key", "'starts'"]),
        ("  high:", "  low:", 9, ["duplicate key 'low'", "line 8"]),
        ("r: 1,", "r: 1, r: 2,", 6, ["duplicate key 'r'"]),
        ("r: 1,", "r: one,", 6, ["not a number"]),
        ("r: 1,", "r: 1, time: 2,", 6, ["fixed column"]),
        ("r: 1,", "r: 1, x: 2,", 6, ["already declared"]),
        ("{catch: x*y}", "{catch: x*catch}", 5, ["depends on itself"]),
        ("{catch: x*y}", "{catch: x*y/(r - 1)}", 5, ["division by zero"]),
        ("{mu: 0.5}", "{nu: 0.5}", 9, ["unknown parameter 'nu'"]),
        ("[[1, 1]]", "[[1]]", 8, ["1 coordinate"]),
        ("[[1, 1]]", "[[1, -1]]", 8, ["outside the domain"]),
        ("  high:", "  ../up:", 9, ["file name"]),
        ("  high:", "  LOW:", 9, ["letter case"]),
        ("[0.1, 2]", "[2, 0.1]", 11, ["empty"]),
        ("scenario: low", "scenario: lo", 13, ["unknown scenario", "'low'"]),
        ("scenario: low, ", "", 13, ["names no scenario"]),
        ("stability: stable", "stability: stabel", 13, ["'stable'"]),
        ("equilibrium: [0.1, 0.9], ", "", 13, ["needs 'equilibrium'"]),
        ("r: 1,", "r: 1, x_max: 2,", 6, ["fixed column"]),
        ("{mu: 0.5}}", "{mu: 0.5}, grid: [9, 9, 9]}", 9, ["3 numbers"]),
        ("{mu: 0.5}}", "{mu: 0.5}, grid: 99999}", 9, ["at most"]),
        ("[0.1, 2]}", "[0.1, 2]}, grid: 9", 11, ["needs two parameters"]),
        ("[0.1, 2]}", "[0.1, 2], r: [0, 1]}, logarithmic: r", 11, ["not positive"]),
        ("stability: stable", "ends_on: cycle", 13, ["needs 'start'"]),
        ("stability: stable", "start: [1, 1]", 13, ["needs 'ends_at'"]),
        ("stability: stable", "start: [1, -1], ends_on: cycle", 13, ["outside the domain"]),
        ("claims:", "claims:\n  c: {sweep: death, bifurcation: cusp}", 13, ["two parameters"]),
        ("claims:", "claims:\n  c: {sweep: death, bifurcation: hopf, at: [1, 2]}", 13, ["2 value"]),
        ("claims:", "claims:\n  c: {jacobian: [x, z], formula: r}", 13, ["unknown variable 'z'"]),
        ("claims:", "claims:\n  c: {jacobian: [x, y], formula: q}", 13, ["unknown name 'q'"]),
        ("claims:", "claims:\n  c: {jacobian: [x, y], formula: r, scenario: mid}", 13, ["unknown scenario"]),
        ("claims:", "claims:\n  c: {jacobian: [x, y], formula: 9^9^9}", 13, ["exponent"]),
        ("claims:", "claims:\n  c: {formula: r}", 13, ["what the formula is for"]),
        ("claims:", "claims:\n  c: {equilibrium: [1, 0], stable_if: mu}", 13, ["Compare with"]),
        ("claims:", "claims:\n  c: {sweep: birth, bifurcation: hopf}", 13, ["unknown sweep"]),
        ("    y:", "\ty:", 4, ["tabs"]),
        ("{r: 1, mu: 0.120}", "{r: 1, mu: 0.120", 6, ["bracket"]),
        ("r: 1,", "r: !!python/name:os.system 1,", 6, ["tag"]),
        ("stability: stable", "stability: saddle", 13, ["kind: saddle"]),
        ("stability: stable", "kind: stable node", 13, ["kind: node"]),
        ("- mu*y", "- mu(t)*y", 4, ["depend on time"]),
        ("r: 1,", "r:1,", 6, ["space after the colon"]),
        ("r: 1,", "r: 1,5,", 6, ["with a point"]),
        ("{parameters: {mu: 0.5}}", "{mu: 0.5}", 9, ["under 'parameters'"]),
        ("[[1, 1]]", "[1, 1]", 8, ["[[x, y], ...]"]),
        ("[0.1, 0.9]", "(0.1, 0.9)", 13, ["square brackets"]),
        ("- mu*y", "- y", 11, ["no equation uses 'mu'"]),
        ("model:", "```yaml\nmodel:", 1, ["backticks"]),
        ("model:", "format: 2\nmodel:", 1, ["Upgrade"]),
    ],
)
def test_a_fault_gets_its_file_line_cause_and_mend(tmp_path, old, new, line, words):
    assert old in GOOD
    path = write_study(tmp_path, GOOD.replace(old, new, 1))
    with pytest.raises(StudyError) as caught:
        read_study(path)
    assert str(caught.value).startswith(f"{path}:{line}: ")
    assert all(word in str(caught.value) for word in words), caught.value


@pytest.mark.parametrize(
    "text",
    ["", "just words", "[1, 2]", "a: \0", GOOD + "---\n" + GOOD, "a: " + "[" * 100_000, "a: &a [*a]"]
    + ["a0: &a0 [1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60))],
    ids=range(8),
)
def test_files_that_are_no_study_are_refused(tmp_path, text):
    with pytest.raises(StudyError, match="study.yaml"):
        read_study(write_study(tmp_path, text))


def test_yaml_does_not_reinterpret_names_or_numbers(tmp_path):
    study = read_study(write_study(tmp_path, "model: {equations: {y: on - n*y}, parameters: {on: 010, n: 1e-3}}"))
    assert study.model().parameters == {"on": 10, "n": Fraction(1, 1000)}
    assert list(study.scenarios) == ["baseline"]


def test_anchors_and_merges_work(tmp_path):
    text = GOOD.replace("low: {", "low: &low {").replace("high: {", "high: {<<: *low, ")
    high = read_study(write_study(tmp_path, text)).scenarios["high"]
    assert (high.parameters, high.starts) == ({"mu": Fraction(1, 2)}, ((1, 1),))


def test_two_studies_cannot_share_a_results_folder(tmp_path):
    (tmp_path / "other").mkdir()
    with pytest.raises(StudyError, match="overwrite"):
        read_studies([write_study(tmp_path, GOOD), write_study(tmp_path / "other", GOOD)])


def test_the_json_schema_and_the_manuals_tables_are_current():
    assert [path for path, text in generated_files(ROOT).items() if path.read_text(encoding="utf-8") != text] == []


@pytest.mark.parametrize(
    ("text", "said", "unsaid"),
    [
        ("model: {equations: {x: 1 - x}, parameters: {}, noise: 0.1}", "noise is not supported", "belongs under"),
        ("model: {equations: {x: 1 - x}, parameters: {}, colour: red}", "Choose from: equations", "indentation"),
        ("model: {equations: {x: 1 - x}, parameters: {}}\nstarts: [[1]]", "It goes in a scenario", "Did you mean"),
        ("model: {equations: {x: 1 - x}, parameters: {}, initial conditions: [1]}", "Did you mean 'starts'", "indent"),
        ("model: {equations: {x: 1 - x}, parameters: {}, solver: rk4}", "chosen for you", "indentation"),
        ("model: {equations: {x: 1 - r(t)*x}, parameters: {r: 1}}", "function of time", "To multiply"),
        ("model: {equations: {x: '1 - f(x, 2)'}, parameters: {}}", "under 'definitions'", "To multiply"),
    ],
)
def test_a_refusal_names_the_real_cause(tmp_path, text, said, unsaid):
    with pytest.raises(StudyError, match=said) as refusal:
        read_study(write_study(tmp_path, text))
    assert unsaid not in str(refusal.value)
