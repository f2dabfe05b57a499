"""What each kind of edit reruns, through the real workflow."""

import shutil
from xml.etree import ElementTree

import pandas as pd
import pytest

from models import ROOT
from phaseproof.pipeline.plan import Plan
from phaseproof.reading.reader import read_studies
from phaseproof.store.stamps import hold
from runs import REPORTED, jobs_run, phaseproof, thorough, write_study

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("reruns")]

STUDY = """\
model:
  equations: {x: r*x*(1 - x/k)}
  parameters: {r: 1, k: 2}
scenarios:
  low: {parameters: {r: 3, k: 4}, duration: 10}
  high: {parameters: {k: 9}}
sweeps:
  growth: {over: {r: [-1, 1]}}
claims:
  capacity: {scenario: low, equilibrium: [4], stability: stable}
"""
AFTER_CLAIMS = {"compare", "report", "summary"}
AFTER_TABLES = {"gather"} | AFTER_CLAIMS


def run(folder, *flags, **environment):
    return jobs_run(phaseproof("run", "study.yaml", "--out", "out", *flags, cwd=folder, **environment))


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    write_study(folder, STUDY)
    assert "equilibria low" in run(folder)
    return folder


@pytest.fixture
def folder(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "copy")


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


EDITS = [
    ("scenarios:", "# a comment\n\nscenarios:", set()),
    (
        "{r: 3, k: 4}",
        "{r: 4, k: 3}",
        {"equilibria low", "trajectories low", "attractors low", "portrait low"} | AFTER_TABLES,
    ),
    ("duration: 10", "duration: 20", {"trajectories low", "attractors low", "portrait low"} | AFTER_TABLES),
    ("[-1, 1]", "[-1, 2]", {"sweep growth", "cycle_branches growth", "diagram growth"} | AFTER_TABLES),
    ("stability: stable", "stability: unstable", AFTER_CLAIMS),
    ("equilibrium: [4]", "equilibrium: [4.5]", {"portrait low"} | AFTER_CLAIMS),
    ("duration: 10", "duration: 10, grid: 50", {"attractors low", "portrait low"} | AFTER_TABLES),
    ("model:", "title: New\nmodel:", {"report", "summary"}),
]


@pytest.mark.parametrize(("old", "new", "expected"), EDITS)
def test_an_edit_changes_the_digests_of_what_depends_on_it_and_no_more(tmp_path, old, new, expected):
    def digests():
        plan = Plan(read_studies([path]), tmp_path)
        return {(job, plan.digest(job)) for step in REPORTED for job in plan.jobs(step)}

    path = write_study(tmp_path, STUDY)
    before = digests()
    edit(path, old, new)
    assert {f"{job.step} {job.name}".strip() for job, _ in digests() - before} == expected


@pytest.mark.parametrize(("old", "new", "expected"), [EDITS[0], *thorough(*EDITS[1:])])
def test_an_edit_reruns_what_depends_on_it_and_no_more(folder, old, new, expected):
    edit(folder / "study.yaml", old, new)
    assert run(folder) == expected


@pytest.mark.parametrize(
    ("module", "addition", "expected"),
    [
        ("equilibria/exact.py", "# a comment", set()),
        ("report/figures/series.py", "EDITED = 1", {"portrait low", "portrait high", "report", "summary"}),
        *thorough(
            ("report/templates/style.css", "p {}", {"report", "summary"}),
            ("audit/digits.py", "EDITED = 1", AFTER_CLAIMS),
            (
                "steps/sweep.py",
                "EDITED = 1",
                {"sweep growth", "cycle_branches growth", "diagram growth"} | AFTER_TABLES,
            ),
        ),
    ],
)
def test_a_code_change_reruns_the_stages_that_use_it(folder, module, addition, expected):
    for part in ("src", "workflow", "config", "profiles"):
        shutil.copytree(ROOT / part, folder / "checkout" / part)
    with (folder / "checkout/src/phaseproof" / module).open("a") as file:
        file.write(f"\n{addition}\n")
    assert run(folder, "--dry-run", PYTHONPATH=str(folder / "checkout/src")) == expected


@pytest.mark.parametrize("replacement", ["", *thorough(["  tall: {parameters: {k: 9}}\n"])], ids=["removed", "renamed"])
def test_an_old_scenario_leaves_nothing_behind(folder, replacement):
    own = folder / "out/study/figures/portrait-mine.svg"
    own.write_text("<svg/>")
    edit(folder / "study.yaml", "  high: {parameters: {k: 9}}\n", replacement)
    assert "equilibria low" not in run(folder)
    assert set(pd.read_parquet(folder / "out/study/equilibria.parquet").scenario) == {
        "low",
        "tall" if replacement else "low",
    }
    assert "<h3>high" not in (folder / "out/study/report.html").read_text(encoding="utf-8")
    assert [path for path in (folder / "out/study").rglob("*high*") if path.suffix != ".log"] == []
    assert own.exists()


@pytest.mark.thorough
def test_no_stale_table_survives_the_loss_of_snakemakes_records(folder):
    shutil.rmtree(folder / "out/.snakemake")
    edit(folder / "study.yaml", "{k: 9}", "{k: 7}")
    assert run(folder) == {"equilibria high", "trajectories high", "attractors high", "portrait high"} | AFTER_TABLES
    assert list(pd.read_parquet(folder / "out/study/equilibria.parquet").query("scenario == 'high'").x) == [0, 7]


@pytest.mark.thorough
def test_a_deleted_output_is_made_again(folder):
    (folder / "out/study/figures/diagram-growth.pdf").unlink()
    assert run(folder) == {"diagram growth", "report", "summary"}


@pytest.mark.thorough
def test_a_second_run_into_a_busy_folder_is_refused(folder):
    assert hold(folder / "out")
    edit(folder / "study.yaml", "{k: 9}", "{k: 7}")
    before = {path: path.stat().st_mtime_ns for path in (folder / "out/study").rglob("*")}
    process = phaseproof("run", "study.yaml", "--out", "out", cwd=folder)
    assert process.returncode == 1 and "Another run" in process.stderr
    assert {path: path.stat().st_mtime_ns for path in before} == before


@pytest.mark.thorough
def test_the_check_fails_on_a_verdict_that_is_not_expected(folder):
    def check(*flags):
        process = phaseproof("check", "study.yaml", "--out", "out", *flags, cwd=folder)
        failures = ElementTree.parse(folder / "out/check.xml").iterfind(".//testcase[failure]")
        return process.returncode, process.stdout, [case.get("name") for case in failures]

    assert check("--cores", "1")[::2] == (0, [])
    edit(folder / "study.yaml", "stability: stable", "stability: unstable")
    for status, printed, failures in (check(), check()):  # the second time there is nothing to compute
        assert (status, failures) == (1, ["capacity: stability"]) and "capacity: stability is contradicted" in printed
    assert not run(folder)
    edit(folder / "study.yaml", "stability: unstable", "stability: unstable, expect: {stability: contradicted}")
    assert check()[::2] == (0, [])
