import pytest

from runs import WITHOUT_FIGURES, run_steps


def test_default_starts_reach_each_stable_equilibrium_and_the_window_holds_them(tmp_path):
    """Extinction's basin is the first thousandth of the range."""
    table = run_steps(tmp_path, "model: {equations: {x: x*(x - 1)*(1 - x/1000)}, parameters: {}}", WITHOUT_FIGURES)
    ends = table("trajectories").groupby("start").x.last()
    assert (ends.min(), ends.max()) == (pytest.approx(0, abs=0.01), pytest.approx(1000))
    assert table("windows").lower.item() == 0 and 1000 < table("windows").upper.item() < 2000


def test_the_default_duration_ends_soon_after_the_motion_does(tmp_path):
    """The slow saddle at the origin would suggest 10,000, while the decay rates at (1, 0) are about 1."""
    table = run_steps(
        tmp_path, "model: {equations: {x: (x + 0.001)*x*(1 - x), y: -y}, parameters: {}}", WITHOUT_FIGURES
    )
    assert 7 < table("trajectories").time.max() <= 50
