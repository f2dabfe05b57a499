"""Every example works, and its scenarios do what their names say."""

import pandas as pd
import pytest

from models import ROOT
from runs import WITHOUT_FIGURES, run_every_job

EXAMPLES = sorted(ROOT.glob("config/examples/*.yaml"))
NAMED = {"cycling": {"cycle"}, "cycle": {"cycle"}, "rich": {"cycle"}, "chaos": {"aperiodic"}}


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_examples_equilibria_are_proved(tmp_path, path):
    run_every_job(tmp_path, path.read_text(encoding="utf-8"), ["equilibria"])
    tables = [pd.read_parquet(each) for each in tmp_path.glob("results/study/scenarios/*/equilibria.parquet")]
    assert tables and all(set(each.completeness) == {"proved"} for each in tables)


@pytest.mark.slow
@pytest.mark.parametrize(
    "path", [pytest.param(p, id=p.stem, marks=[pytest.mark.thorough] * (p.stem != "ivlev")) for p in EXAMPLES]
)
def test_an_example(tmp_path, path):
    table = run_every_job(tmp_path, path.read_text(encoding="utf-8"), WITHOUT_FIGURES)
    assert "failed" not in set(table("coverage").completeness) and "stopped" not in set(table("cycle_branches").status)
    false_on_purpose = ["globally_stable_if"] * (path.stem == "backward-bifurcation")
    assert list(table("claims").query("verdict != 'reproduced'").quantity) == false_on_purpose
    for scenario, found in table("attractors").groupby("scenario"):
        found = found.query(
            "kind != 'left-domain' or @path.stem != 'discrete-prey'"
        )  # many predators eat more than all
        assert found.attracting.all() and NAMED.get(scenario, set()) <= set(found.kind)
        assert scenario != "bistable" or len(found) == 2
