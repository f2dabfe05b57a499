"""The real workflow, on the five papers."""

import re

import pandas as pd
import pyarrow.parquet as pq
import pytest

from models import PAPERS, bundled
from phaseproof import __version__
from reference import BIFURCATIONS, EQUILIBRIA, agrees
from runs import jobs_run, snakemake

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("papers")]

# The public contract: columns may be added, but these never go.
COLUMNS = {
    "equilibria": "scenario x y feasible eigenvalues_re eigenvalues_im stability kind completeness beta",
    "trajectories": "scenario start time x y status",
    "branches": "sweep branch beta x y stability feasible",
    "bifurcations": "sweep kind beta x y feasible completeness criticality frequency "
    "lyapunov_matcont lyapunov_kuznetsov",
    "claims": "claim quantity where published computed verdict explanation",
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("papers")
    process = snakemake("--directory", folder)
    assert process.returncode == 0, process.stderr
    return folder / "results", process


def table(run, study, name):
    return pd.read_parquet(run[0] / study / f"{name}.parquet")


def test_the_run_ends_with_the_counts_and_the_path(run):
    *counts, path = run[1].stdout.splitlines()[-6:]
    assert path == f"Report: {run[0].resolve() / 'report.html'}"
    for study, line in zip(sorted(PAPERS), counts, strict=True):
        assert line.startswith(study)
        assert all(
            f"{n} {verdict}" in line for verdict, n in table(run, study, "claims").verdict.value_counts().items()
        )


def test_a_second_run_does_nothing_but_say_where_the_report_is(run):
    again = snakemake("--directory", run[0].parent)
    assert not jobs_run(again) and "Report: " in again.stdout


@pytest.mark.parametrize("name", COLUMNS)
def test_tables_keep_their_columns_and_metadata(run, name):
    schema = pq.read_schema(run[0] / "fitri2024" / f"{name}.parquet")
    assert set(COLUMNS[name].split()) <= set(schema.names)
    assert (schema.metadata[b"phaseproof.format"], schema.metadata[b"phaseproof.version"]) == (
        b"1",
        __version__.encode(),
    )


def test_the_tables_hold_the_reference_values(run):
    for study, scenario, expected in EQUILIBRIA:
        rows = table(run, study, "equilibria").query("feasible and scenario == @scenario")
        states = rows[list(bundled(study).variables)].to_numpy()
        assert len(states) == len(expected) + 1, scenario
        assert all(any(all(map(agrees, found, state)) for found in states) for state in expected)
    for study, sweep, expected in BIFURCATIONS:
        rows = table(run, study, "bifurcations").query("feasible and sweep == @sweep")
        (parameter,) = bundled(study).file.sweeps[sweep].over
        assert list(rows.kind) == [kind for kind, *_ in expected]
        assert all(map(agrees, rows[parameter], [value for _, value, *_ in expected]))
    last = table(run, "meladelvia2026", "trajectories").query("scenario == 'alpha-3' and start == 0").iloc[-1]
    assert last.time == 100 and agrees(last.N, "1.83376e-18")


@pytest.mark.parametrize(
    ("study", "errors"),  # found apart from this project, with the values in `reference`
    [
        (
            "fitri2024",
            {
                "E3-2.05 eigenvalues",
                "E3-15.11 eigenvalues",
                "bistable-2.03 stable_equilibria",
                "branch-point criticality",
            },
        ),
        ("meladelvia2026", {"E3-3 equilibrium", "count-3 equilibria"}),
        ("umaroh2023", {"bistable-abstract stable_equilibria", "unique-interior equilibria"}),
        ("yusrianto2019", {"case-2 equilibrium", "case-2 characteristic", "case-2 eigenvalues"}),
        ("chen2025", set()),
    ],
)
def test_the_known_errors_are_found_and_nothing_else_is_flagged(run, study, errors):
    claims, stated = table(run, study, "claims"), bundled(study).file.claims
    wrong = claims.query("verdict == 'contradicted'")
    assert set(wrong.claim + " " + wrong.quantity) == errors
    assert list(claims.verdict) == [
        stated[row.claim].expect.get(row.quantity, "reproduced") for row in claims.itertuples()
    ]
    page = (run[0] / study / "report.html").read_text(encoding="utf-8")
    order = re.findall('<tr data-verdict="(.*?)"', page)
    assert order[: len(errors)] == ["contradicted"] * len(errors) and len(order) == len(claims)
    assert all(row.computed in (run[0] / "report.html").read_text(encoding="utf-8") for row in wrong.itertuples())


@pytest.mark.parametrize("name", PAPERS)
def test_pages_open_offline_and_hold_every_figure(run, name):
    study, page = bundled(name), (run[0] / name / "report.html").read_text(encoding="utf-8")
    assert all(source.startswith("data:") for source in re.findall(r'(?:src|<link[^>]* href)="([^"]*)', page))
    assert page.count("<img ") == 2 * len(study.scenarios) + len(study.file.sweeps)
    assert all((run[0] / name / link).exists() for link in re.findall(r'<a [^>]*href="(?!https|#)([^"]*)', page))


def test_the_reconstruction_is_labelled_wherever_it_appears(run):
    files = [run[0] / "report.html", run[0] / "chen2025/report.html", *(run[0] / "chen2025/figures").glob("*.svg")]
    assert len(files) == 5
    assert all("reconstruction" in path.read_text(encoding="utf-8") for path in files)
    assert "chen2025 (reconstruction)" in run[1].stdout
