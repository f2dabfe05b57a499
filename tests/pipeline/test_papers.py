"""The real workflow, on the five papers."""

import re
import zipfile

import pandas as pd
import pyarrow.parquet as pq
import pytest

from models import PAPERS, bundled
from phaseproof import __version__
from reference import BIFURCATIONS, EQUILIBRIA, FURTHER_POINTS, agrees
from runs import jobs_run, snakemake

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("papers")]

# The public contract: columns may be added, but these never go.
COLUMNS = {
    "equilibria": "scenario x y feasible eigenvalues_re eigenvalues_im stability kind completeness beta",
    "trajectories": "scenario start time x y status",
    "branches": "sweep branch beta x y stability feasible",
    "bifurcations": "sweep kind beta x y feasible completeness criticality frequency "
    "lyapunov_matcont lyapunov_kuznetsov",
    "cycles": "scenario period stability log_multipliers x_min x_max y_min y_max",
    "attractors": "scenario attractor kind share",
    "basins": "scenario attractor x y",
    "cycle_branches": "sweep branch beta period stability log_multipliers x_min x_max",
    "curves": "sweep curve kind beta alpha",
    "regimes": "sweep equilibria stable_equilibria beta alpha",
    "claims": "claim quantity where published computed verdict explanation",
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("papers")
    process = snakemake("check", "--directory", folder)
    assert process.returncode == 0, process.stderr
    return folder / "results", process


def table(run, study, name):
    return pd.read_parquet(run[0] / study / f"{name}.parquet")


def test_the_run_ends_with_the_counts_and_the_path(run):
    *counts, _, path, check, _ = [line for line in run[1].stdout.splitlines() if not line.startswith(" ")]
    assert check.startswith("Check passed") and len((run[1].stdout + run[1].stderr).splitlines()) < 40
    assert "a cycle of period 25.3969, which attracts 99 %" in run[1].stdout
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
        rows = table(run, study, "bifurcations").query("feasible and sweep == @sweep and period.isna()")
        (parameter,) = bundled(study).file.sweeps[sweep].over
        assert list(rows.kind) == [kind for kind, *_ in expected]
        assert all(map(agrees, rows[parameter], [value for _, value, *_ in expected]))
    last = table(run, "meladelvia2026", "trajectories").query("scenario == 'alpha-3' and start == 0").iloc[-1]
    assert last.time == 100 and agrees(last.N, "1.83376e-18")


def test_three_attractors_where_the_paper_reports_two(run):
    found = table(run, "meladelvia2026", "attractors").query("scenario == 'alpha-3'")
    assert list(found.kind) == ["cycle", "equilibrium", "equilibrium"] and found.share.iloc[0] > 0.98
    assert agrees(found.period.iloc[0], "25.396909") and found.share.sum() == pytest.approx(1)
    assert len(table(run, "meladelvia2026", "basins").query("scenario == 'alpha-3'")) == 200 * 200


def test_two_nested_cycles(run):
    inner, outer = table(run, "chen2025", "cycles").itertuples()
    assert (inner.stability, outer.stability) == ("unstable", "stable")
    assert agrees(inner.period, "41.2505012") and agrees(outer.period, "92.5268011")


def test_a_slow_decay_is_no_cycle(run):
    assert table(run, "fitri2024", "cycles").empty
    assert set(table(run, "fitri2024", "attractors").kind) == {"equilibrium"}


def test_a_narrow_window_of_cycles(run):
    branch = table(run, "umaroh2023", "cycle_branches")
    assert set(branch.stability[:-1]) == {"unstable"} and set(branch.status) == {"complete"}
    assert branch.eta.min() == pytest.approx(0.4714663705, abs=1e-8) and agrees(branch.eta.max(), "0.4719832796")


@pytest.mark.parametrize(("study", "sweep", "expected"), FURTHER_POINTS)
def test_points_of_cycles_and_of_codimension_two(run, study, sweep, expected):
    rows, swept = (
        table(run, study, "bifurcations").query("sweep == @sweep"),
        list(bundled(study).file.sweeps[sweep].over),
    )
    rows = rows if len(swept) == 2 else rows.query("period.notna()")
    assert list(rows.kind) == [kind for kind, *_ in expected]
    for values, (_, *reference) in zip(rows[swept].to_numpy(), expected, strict=True):
        assert values == pytest.approx(reference, abs=2e-9)


def test_the_map_agrees_with_the_reference_along_its_line(run):
    """Near b = 3.6, the counts change at the fold, the first Hopf point and the transcritical point."""
    regimes = table(run, "meladelvia2026", "regimes")
    assert len(regimes) == 300 * 300
    line = regimes[regimes.b == regimes.b[(regimes.b - 3.6).abs().idxmin()]]
    for lower, upper, counts in ((0, 0.047, [2, 1]), (0.049, 0.45, [4, 1]), (0.47, 3, [4, 2]), (3.1, 70, [3, 1])):
        assert (line[line.alpha.between(lower, upper)][["equilibria", "stable_equilibria"]] == counts).all(axis=None)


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
                "m12 formula",
                "m22 formula",
                "J22-at-E1 formula",
                "E3 stable_if",
                "carrying-capacity equilibrium",
                "m21-at-E3 formula",  # its second term lacks a factor m(p + αy)
                "m22-at-E3 formula",  # it lacks -μ, as m22 does
                "characteristic characteristic",  # the trace has the wrong sign
            },
        ),
        (
            "meladelvia2026",
            {
                "E3-3 equilibrium",
                "count-3 equilibria",
                "bistable-3 attractors",
                "coexistence-5 attractors",
            },
        ),
        (
            "umaroh2023",
            {
                "bistable-abstract stable_equilibria",
                "unique-interior equilibria",
                "y-star formula",
                "theorem-3 stable_if",
                "characteristic characteristic",
            },
        ),
        (
            "yusrianto2019",
            {
                "case-2 equilibrium",
                "case-2 characteristic",
                "case-2 eigenvalues",
                "equation-6 equilibrium",
                "case-2-just-local globally_stable",
                "a21 formula",
                "a22 formula",
                "polynomial polynomial",
            },
        ),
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
    order = re.findall(r'<[a-z]+ [^>]*data-verdict="(.*?)"', page)
    assert order[: len(errors)] == ["contradicted"] * len(errors) and len(order) == len(claims)
    comments = (run[0] / study / "comments.md").read_text(encoding="utf-8")
    points = dict(re.findall(r"^\*\*(\d+)\. (.*)", comments.replace("\\", ""), re.MULTILINE))
    assert list(map(int, points)) == [*range(1, 1 + claims.verdict.isin(["contradicted", "close"]).sum())]
    assert all(any(line.startswith(row.where or row.claim) for line in points.values()) for row in wrong.itertuples())


@pytest.mark.parametrize(
    ("study", "claim", "words"),  # as the reference explains them
    [
        ("fitri2024", "E3-2.05", ["beta = 15.11", "swapped"]),
        ("fitri2024", "E3-15.11", ["beta = 2.05", "swapped"]),
        ("fitri2024", "bistable-2.03", ["1.0091 < beta < 2.03"]),
        ("fitri2024", "E3", ["beta-1.2", "(0.273395, 0.8757491)"]),
        ("meladelvia2026", "E3-3", ["alpha ≈ 1.754"]),
        ("yusrianto2019", "case-2", ["y_c = 2.1", "outside that piece"]),
        ("yusrianto2019", "a21", ["variant misprint"]),
    ],
)
def test_each_discrepancy_is_explained(run, study, claim, words):
    rows = table(run, study, "claims").query("claim == @claim and verdict == 'contradicted'")
    assert len(rows) and all(word in text for word in words for text in rows.explanation)


def test_what_the_paper_misses_is_listed(run):
    missed = " ".join(table(run, "meladelvia2026", "omissions").description)
    assert all(text in missed for text in ("period 25.3969", "saddle at (4.9995, 0.0168133)", "homoclinic", "72.75966"))


def test_snakemakes_own_report(run, tmp_path):
    process = snakemake("--directory", run[0].parent, "--report", tmp_path / "report.zip")
    assert process.returncode == 0, process.stderr[-2000:]
    assert sum(name.endswith("map-alpha-b.svg") for name in zipfile.ZipFile(tmp_path / "report.zip").namelist()) == 1


@pytest.mark.parametrize("name", PAPERS)
def test_pages_open_offline_and_hold_every_figure(run, name):
    study, page = bundled(name), (run[0] / name / "report.html").read_text(encoding="utf-8")
    assert all(source.startswith("data:") for source in re.findall(r'(?:src|<link[^>]* href)="([^"]*)', page))
    pictured = pd.read_parquet(run[0] / name / "counterexample_series.parquet").groupby(["claim", "quantity"])
    shown = set(re.findall(r'href="figures/([^"]*)\.pdf"', page))
    assert shown == {path.stem for path in (run[0] / name / "figures").glob("*.svg")}
    assert len(shown) == 2 * len(study.scenarios) + len(study.file.sweeps) + len(study.file.batches)
    assert page.count('alt="The solutions of the counterexample') == len(pictured)
    assert all((run[0] / name / link).exists() for link in re.findall(r'<a [^>]*href="(?!https|#|data:)([^"]*)', page))


def test_the_reconstruction_is_labelled_wherever_it_appears(run):
    files = [run[0] / "report.html", run[0] / "chen2025/report.html", *(run[0] / "chen2025/figures").glob("*.svg")]
    assert len(files) == 7
    assert all("reconstruction" in path.read_text(encoding="utf-8").lower() for path in files)
    assert "chen2025 (reconstruction)" in run[1].stdout
