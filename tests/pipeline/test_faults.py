"""After any fault, the same command again gives the tables of a clean run."""

import os
import shutil
import signal
import subprocess
import time

import pytest

from runs import IN_PARTS, command, phaseproof, started, tables_in, write_study

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("faults")]

RUN = ("run", "study.yaml", "--out", "out")


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean")
    write_study(folder, IN_PARTS)
    assert phaseproof(*RUN, cwd=folder).returncode == 0
    return tables_in(folder / "out/study")


@pytest.fixture
def folder(tmp_path):
    write_study(tmp_path, IN_PARTS)
    return tmp_path


def recovers(folder, clean):
    process = phaseproof(*RUN, cwd=folder)
    assert process.returncode == 0, process.stderr
    assert tables_in(folder / "out/study") == clean
    assert list((folder / "out").rglob("*.partial")) == []


@pytest.mark.thorough
def test_a_run_that_is_killed_again_and_again(folder, clean):
    """Each time at the first sign of a later stage: a log, a file half written, or one just finished."""
    signs = [".snakemake", "study/logs/*", "study/batches/*/parts/.*.partial", "study/batches/*/parts/1.*"]
    for sign in [*signs, "study/figures/.*.partial", "study/.*.partial", "study/claims.parquet"]:
        process = started(*RUN, cwd=folder)
        while process.poll() is None and not any((folder / "out").glob(sign)):
            time.sleep(0.001)
        assert process.poll() is None, sign
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
    recovers(folder, clean)


@pytest.mark.thorough
def test_jobs_that_outlive_a_killed_snakemake_do_no_harm(folder, clean):
    process = started(*RUN, cwd=folder)
    while process.poll() is None and not any(folder.glob("out/study/logs/batch_part*")):
        time.sleep(0.01)
    assert command("pkill", "-KILL", "-P", process.pid, cwd=folder).returncode == 0
    assert process.wait() != 0
    recovers(folder, clean)


@pytest.mark.thorough
def test_a_full_disk(folder, clean):
    (out := folder / "out").mkdir()
    if not shutil.which("mount") or command("mount", "-t", "tmpfs", "-o", "size=12k", "x", out, cwd=folder).returncode:
        pytest.skip("mounting a small disk needs root on Linux")
    try:
        for size in ("300k", "1500k", "50m"):
            process = phaseproof(*RUN, cwd=folder)
            assert process.returncode != 0 and "disk" in process.stderr and "is full" in process.stderr, process.stderr
            subprocess.run(["mount", "-o", f"remount,size={size}", out], check=True)
        recovers(folder, clean)
    finally:
        subprocess.run(["umount", "--lazy", out], check=True)


def test_one_failing_study_leaves_the_others_whole(folder, clean):
    write_study(folder, "model: {equations: {x: 1 - x}, parameters: {}}", "broken")
    (folder / "out/broken/logs/trajectories-baseline.log").mkdir(parents=True)  # so that this job cannot start
    (folder / "out/broken/logs/trajectories-baseline.log/x").touch()
    process = phaseproof(*RUN, "broken.yaml", cwd=folder)
    assert process.returncode == 1
    assert "broken: not finished, from 'trajectories baseline' on" in process.stderr
    assert "The job 'trajectories broken baseline' failed" in process.stderr
    assert "study: finished" in process.stderr and tables_in(folder / "out/study") == clean


def test_two_runs_at_once(folder, clean):
    processes = [started(*RUN, cwd=folder) for _ in range(2)]
    assert sorted(process.wait() for process in processes) == [0, 1]
    assert tables_in(folder / "out/study") == clean
