"""Studies made to mislead a checker. Each says why its claims are true or false, and expects the right verdicts."""

from pathlib import Path

import pytest

from phaseproof.pipeline.gate import checks_of
from phaseproof.reading.reader import read_study
from runs import WITHOUT_FIGURES, run_steps

CASES = sorted(Path(__file__).with_name("cases").glob("*.yaml"))
SLOW = {
    "chaotic-transient", "cycle-that-has-doubled", "neutral-saddle", "root-fits-sometimes", "root-of-the-wrong-sign",
    "slow-spiral", "start-on-a-saddle", "stretch-with-a-sliding-state", "torus", "weak-attractor-in-a-stretch",
}  # fmt: skip


@pytest.mark.parametrize(
    "path", [pytest.param(path, id=path.stem, marks=[pytest.mark.slow] * (path.stem in SLOW)) for path in CASES]
)
def test_every_verdict_is_the_right_one(tmp_path, path):
    claims = run_steps(tmp_path, path.read_text(encoding="utf-8"), WITHOUT_FIGURES)("claims")
    checks = list(checks_of(read_study(path), claims.to_dict("records")))
    assert checks and [(each.name, each.row["explanation"]) for each in checks if each.surprise] == []
    assert (claims.grounds.isna() == (claims.verdict == "undecided")).all()
    assert not claims.query("verdict == 'undecided'").computed.isin(["yes", "no"]).any()
