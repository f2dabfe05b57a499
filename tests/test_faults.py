"""A bug is told apart from a computation that gives up, and a budget counts work."""

import threading
import time

import pytest

from phaseproof import budget
from phaseproof.audit.causes import ranking
from phaseproof.audit.quantities.formulas import verdicts
from phaseproof.budget import OutOfWork, limited, spend
from phaseproof.faults import STRICT, Disagreement
from phaseproof.pipeline.closing import closing_lines
from phaseproof.pipeline.plan import Plan
from phaseproof.reading.reader import read_studies
from phaseproof.steps.execution import execute
from phaseproof.vocabulary import Unsolvable
from runs import REPORTED, WITHOUT_FIGURES, run_every_job, write_study

STUDY = """
model: {equations: {x: a - x}, parameters: {a: 1}}
claims: {count: {attractors: 1, equilibria: 1}, entry: {jacobian: [x, x], formula: 1}, rest: {equilibrium: [a]}}
"""
BUGS = {
    "phaseproof.classes.ode.asymptotics.find_basins": "attractors",
    "phaseproof.audit.quantities.formulas.method.judge_general": "compare",
    "phaseproof.theory.derivation.bounding_total": "analysis",
    "phaseproof.steps.portrait.draw_series": "portrait",
}


def bug(*_):
    raise ValueError("a planted bug")


@pytest.mark.slow
@pytest.mark.parametrize("function", BUGS)
def test_a_bug_is_named_in_the_report_and_tried_again(tmp_path, monkeypatch, function):
    plan = Plan(read_studies([write_study(tmp_path, STUDY)]), tmp_path)
    jobs = [job for step in REPORTED for job in plan.jobs(step)]
    with monkeypatch.context() as patch:
        patch.delenv(STRICT)
        patch.setattr(function, bug)
        for job in jobs:
            execute(plan, job, logged=True)
    (faulty,) = [job for job in jobs if plan.stale(job)]
    assert faulty.step == BUGS[function] and str(plan.log(faulty)) in "".join(closing_lines(plan, False))
    page = (tmp_path / "study/report.html").read_text(encoding="utf-8")
    assert "fault of the program" in page and f"logs/{plan.log(faulty).name}" in page and "reproduced" in page
    execute(plan, faulty)
    assert not plan.stale(faulty)


def test_in_the_tests_a_bug_is_raised(tmp_path, monkeypatch):
    monkeypatch.setattr("phaseproof.classes.ode.asymptotics.find_basins", bug)
    with pytest.raises(ValueError, match="planted"):
        run_every_job(tmp_path, STUDY, WITHOUT_FIGURES)


def test_a_computation_that_gives_up_is_a_result(tmp_path, monkeypatch):
    def give_up(*_):
        raise Unsolvable("It is too hard.")

    monkeypatch.setattr("phaseproof.classes.ode.asymptotics.find_basins", give_up)
    assert run_every_job(tmp_path, STUDY, WITHOUT_FIGURES)("attractors").note.item() == "It is too hard."
    plan = Plan(read_studies([tmp_path / "study.yaml"]), tmp_path / "results")
    assert not any(map(plan.stale, plan.jobs("attractors")))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "wrong", "claim"),
    [
        ("phaseproof.theory.forms.Algebra.vanishes", lambda *_: True, "entry"),
        ("phaseproof.equilibria.finding.exact_equilibria", lambda *_: [], "count"),
    ],
)
def test_a_second_opinion_catches_a_wrong_producer(tmp_path, monkeypatch, function, wrong, claim):
    monkeypatch.setattr(function, wrong)
    with pytest.raises(Disagreement):
        run_every_job(tmp_path, STUDY, WITHOUT_FIGURES)
    monkeypatch.delenv(STRICT)
    row = run_every_job(tmp_path, STUDY, WITHOUT_FIGURES)("claims").query("claim == @claim").iloc[0]
    assert row.verdict == "undecided" and "second, independent computation disagrees" in row.explanation


def test_a_budget_that_runs_out_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(verdicts, "PROOF_WORK", 1)
    monkeypatch.setattr(ranking, "WORK", 1)
    claims = run_every_job(tmp_path, STUDY, WITHOUT_FIGURES)("claims").set_index("claim")
    assert claims.verdict["rest"] == "undecided" and "budget of work" in claims.explanation["rest"]
    assert claims.verdict["entry"] == "contradicted" and "was not finished" in claims.explanation["entry"]


def test_a_budget_counts_work_in_any_thread_and_charges_those_round_it():
    def work():
        with limited(10) as outer, limited(100):
            spend(7)
            with pytest.raises(OutOfWork):
                spend(7)
        left.append(outer.left)

    left = []
    (thread := threading.Thread(target=work)).start()
    thread.join()
    assert left == [-4]


def test_the_clock_is_a_backstop_and_says_so(monkeypatch):
    monkeypatch.setattr(budget, "BACKSTOP_SECONDS", 0.01)
    with pytest.raises(Unsolvable, match="stopped by the clock"), limited(1):
        time.sleep(600)
