"""What a run prints, on a terminal and elsewhere."""

import os
import pty
from contextlib import suppress

import pytest

from phaseproof.console.tally import RunningJob
from runs import phaseproof, started, write_study

WRONG = "model: {equations: {x: 1 - x}, parameters: {}}\nclaims: {point: {equilibrium: [2], where: '[red]Table 1'}}"


@pytest.mark.slow
def test_a_terminal_gets_a_live_display_and_a_failed_check_is_no_crash(tmp_path, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    write_study(tmp_path, WRONG)
    reading, terminal = pty.openpty()
    process, shown = started("check", "study.yaml", cwd=tmp_path, output=terminal), b""
    os.close(terminal)
    with suppress(OSError):
        while chunk := os.read(reading, 4096):
            shown += chunk
    os.close(reading)
    text = shown.decode()
    assert process.wait() == 1 and "jobs done" in text and "equilibria study baseline" in text
    assert "Check failed: 1 of 1" in text and "[red]Table 1" in text
    assert "Error" not in text and "rule " not in text and "Exiting" not in text

    assert "rule report:" in phaseproof("run", "study.yaml", "-p", "--forcerun", "report", cwd=tmp_path).stderr


def test_a_running_job_shows_its_heartbeats_detail(tmp_path):
    (log := tmp_path / "log").write_text("batch s b: 15 s: 1 of 9 parts\nbatch s b: 30 s: 4 of 9 parts\n")
    assert str(RunningJob("batch s b", log)) == "batch s b: 0 s: 4 of 9 parts"
