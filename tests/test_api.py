import matplotlib
import nbformat
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from nbclient import NotebookClient

import phaseproof
from models import ROOT
from runs import WITHOUT_FIGURES, run_every_job, write_study

STUDY = """
model: {equations: {x: r*x*(1 - x) - h}, parameters: {r: 1, h: 0.16}}
scenarios: {low: {}, high: {parameters: {h: 0.3}}}
sweeps: {h: {over: {h: [0.1, 0.4]}}}
claims: {collapse: {sweep: h, bifurcation: fold, at: 0.25}}
"""


def test_every_table_is_the_one_that_a_run_writes(tmp_path):
    written = run_every_job(tmp_path, STUDY, (*WITHOUT_FIGURES, "analysis"))
    study = phaseproof.load(str(tmp_path / "study.yaml"))
    assert (study.name, study.variables, study.parameters) == ("study", ("x",), {"r": 1, "h": 0.16})
    assert study.table("equilibria").x.tolist() == [0.2, 0.8]  # the roots of x(1 - x) = 0.16
    assert set(study.tables) == {path.stem for path in (tmp_path / "results" / "study").glob("*.parquet")}
    for name in study.tables:
        pd.testing.assert_frame_equal(study.table(name), written(name))


def test_faults_are_named(tmp_path):
    with pytest.raises(phaseproof.StudyError, match="study.yaml:2: unknown name 'k'"):
        phaseproof.load(write_study(tmp_path, STUDY.replace("- h}", "- k}")))
    with pytest.raises(ValueError, match="Did you mean 'equilibria'"):
        phaseproof.load(write_study(tmp_path, STUDY)).table("equilibrium")


def test_a_study_from_text_or_a_dict_and_a_copy_with_other_values():
    model = {"equations": {"x": "r*x*(1 - x) - h"}, "parameters": {"r": np.float64(1), "h": 0.16}}
    for study in (phaseproof.loads(STUDY), phaseproof.from_dict({"model": model, "scenarios": {"low": {}}})):
        copy = study.with_parameters({"r": "2/2"}, h=0.09)
        assert copy.table("equilibria").x.tolist() == [0.1, 0.9]  # the roots of x(1 - x) = 0.09
        assert study.parameters["h"] == 0.16
    with pytest.raises(phaseproof.StudyError, match="unknown parameter 'H'"):
        study.with_parameters(H=1)
    with pytest.raises(phaseproof.StudyError, match="model.equations.x: unknown name 'r'"):
        phaseproof.from_dict({"model": model | {"parameters": {"h": 1}}})


def test_figures_and_the_display():
    study, settings = phaseproof.loads(STUDY + "title: <b>Fish"), dict(matplotlib.rcParams)
    assert set(study.figures) == {"portrait-low", "portrait-high", "series-low", "series-high", "diagram-h"}
    figure = study.figure("diagram")
    assert isinstance(figure, Figure) and figure.axes[0].get_xlim() == (0.1, 0.4)
    assert dict(matplotlib.rcParams) == settings
    with pytest.raises(ValueError, match="several figures 'portrait'. Choose from: portrait-low"):
        study.figure("portrait")
    assert "&lt;b&gt;Fish" in study._repr_html_() and "<mfrac>" in study._repr_html_()


@pytest.mark.slow
def test_the_example_notebook_runs(tmp_path):
    """Its Hopf point is at K = (e + h·m)/(a·h·(e - h·m)) = 26/7."""
    notebook = nbformat.read(ROOT / "docs" / "example.ipynb", as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())]
    assert sum("image/png" in each for each in outputs) == 3 and "<math" in outputs[0]["text/html"]
    assert any("3.714286" in each.get("text/plain", "") for each in outputs)
