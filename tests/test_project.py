"""Files that must stay in step with the code."""

import ast
import math
import re
import tomllib

import pytest
import yaml

from models import ROOT
from phaseproof.pipeline.catalogue import STEPS
from phaseproof.reading.schema import FormulaClaim, NumericalClaim
from phaseproof.study import schema
from phaseproof.tables import SCHEMAS, Names, columns
from runs import WITHOUT_FIGURES, run_steps

CONDA_NAMES = {"matplotlib-base": "matplotlib"}


def test_the_conda_environment_lists_the_same_packages():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    *conda, through = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    renamed = {re.sub(r"^[\w.-]+", lambda name: CONDA_NAMES.get(name[0], name[0]), each) for each in conda}
    assert renamed | set(through["pip"]) == {*project["dependencies"], f"python{project['requires-python']}", "pip"}


def test_every_step_has_a_rule():
    text = "".join(path.read_text() for path in ROOT.glob("workflow/rules/*.smk"))
    assert set(re.findall(r"^rule (\w+):", text, re.MULTILINE)) == set(STEPS)


def test_the_code_digest_can_follow_every_import():
    """It reads only `from phaseproof.MODULE import NAME`, where NAME is not itself a module."""
    for path in ROOT.glob("src/**/*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                assert not any(alias.name.startswith("phaseproof") for alias in node.names), path
            elif isinstance(node, ast.ImportFrom):
                folder = ROOT.joinpath("src", *str(node.module).split("."))
                assert not node.level and not any((folder / f"{a.name}.py").exists() for a in node.names), path


def test_every_key_and_column_is_documented():
    sections = [
        schema.StudyFile,
        schema.Source,
        schema.ModelSection,
        schema.Scenario,
        schema.Sweep,
        schema.Batch,
        schema.Settings,
        NumericalClaim,
        FormulaClaim,
    ]
    manual = (ROOT / "config/README.md").read_text(encoding="utf-8")
    assert [key for section in sections for key in section.model_fields if f"`{key}`" not in manual] == []
    manual = (ROOT / "docs/results.md").read_text(encoding="utf-8")
    assert [name for table in SCHEMAS for name, _ in columns(table, Names((), ())) if f"`{name}`" not in manual] == []


@pytest.mark.slow
def test_the_readme_example_holds(tmp_path):
    """The Hopf point of this model is at K = (e + h·m)/(a·h·(e - h·m)) = 26/7."""
    example = re.search(r"```yaml\n(.*?)```", (ROOT / "README.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    table = run_steps(tmp_path, example, WITHOUT_FIGURES)
    assert table("bifurcations").query("kind == 'hopf'").K.item() == pytest.approx(26 / 7, rel=1e-15)
    assert set(table("claims").verdict) == {"reproduced"}


@pytest.mark.thorough
@pytest.mark.parametrize("page", ["fractional", "delays", "diffusion", "discrete"])
def test_the_example_of_a_class_holds(tmp_path, page):
    example = re.search(r"```yaml\n(.*?)```", (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    assert set(run_steps(tmp_path, example, WITHOUT_FIGURES)("claims").verdict) == {"reproduced"}


@pytest.mark.slow
def test_the_python_example_holds(monkeypatch):
    """The prey of that model rests where 1 - exp(-a·x) = m/e."""
    monkeypatch.chdir(ROOT)
    names = {}
    exec(re.search(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(encoding="utf-8"), re.DOTALL)[1], names)
    assert names["stable"].x.tolist() == pytest.approx([math.log(8 / 3) / 2])
    assert names["points"].kind.tolist() == ["transcritical", "hopf"]


@pytest.mark.slow
def test_the_walk_through_holds(tmp_path):
    text = (ROOT / "docs/checking-a-paper.md").read_text(encoding="utf-8")
    table = run_steps(tmp_path, "".join(re.findall(r"```yaml\n(.*?)```", text, re.DOTALL)), WITHOUT_FIGURES)
    assert table("claims").query("verdict != 'reproduced'").claim.tolist() == ["J12"]
