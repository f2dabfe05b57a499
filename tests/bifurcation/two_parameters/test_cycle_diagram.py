"""Curves of cycles in two parameters, against closed forms."""

import numpy as np
import pytest

from runs import WITHOUT_FIGURES, run_steps

pytestmark = pytest.mark.slow
PLANE = "domain: {x: [-inf, inf], y: [-inf, inf]}"


def test_bautins_normal_form(tmp_path):
    """The radius obeys r' = r(a + b·r² - r⁴), so cycles fold where b² + 4a = 0 and b > 0."""
    model = "equations: {x: x*g - y, y: y*g + x}, definitions: {g: a + b*(x^2 + y^2) - (x^2 + y^2)^2}"
    text = (
        f"model: {{{model}, parameters: {{a: 0, b: 0}}, {PLANE}}}\nsweeps: "
        f"{{s: {{over: {{a: [-1, 0.5], b: [-1, 1.5]}}, grid: 60}}}}"
    )
    table = run_steps(tmp_path, text, WITHOUT_FIGURES)
    fold = table("curves").query("kind == 'cycle_fold'")
    assert (fold.b**2 + 4 * fold.a).to_numpy() == pytest.approx(0, abs=1e-6)
    assert (fold.b.min(), fold.b.max()) == pytest.approx((0, 1.5), abs=1e-6) and fold.curve.nunique() == 1
    counts = table("regions")[["stable_equilibria", "stable_cycles", "unstable_cycles"]].to_numpy().tolist()
    assert sorted(counts) == [[0, 1, 0], [1, 0, 0], [1, 1, 1]]
    grid = (
        table("region_grid")
        .merge(table("regions"), on="region")
        .query("abs(second**2 + 4*first) > 0.3 and abs(first) > 0.1")
    )
    assert (
        (grid.unstable_cycles == 1)
        == ((grid["first"] < 0) & (grid.second > 0) & (grid.second**2 + 4 * grid["first"] > 0))
    ).all()


def test_a_homoclinic_curve(tmp_path):
    """With H = y²/2 - x²/2 + x³/3, H' = -y²(H - c). So the loop H = 0 is invariant, and attracts, just where c = 0."""
    model = "equations: {x: y, y: x - x^2 - y*(y^2/2 - x^2/2 + x^3/3 - a + b^2/10)}, parameters: {a: 0, b: 0}"
    text = (
        f"model: {{{model}, domain: {{x: [-1, 2], y: [-2, 2]}}}}\nsweeps: "
        f"{{s: {{over: {{a: [-0.3, 0.2], b: [0, 1]}}, grid: 40}}}}"
    )
    loop = run_steps(tmp_path, text, WITHOUT_FIGURES)("curves").query("kind == 'homoclinic'")
    assert (loop.a - loop.b**2 / 10).to_numpy() == pytest.approx(0, abs=1e-6) and np.ptp(loop.b) == pytest.approx(1)


@pytest.mark.thorough
def test_a_zero_hopf_point(tmp_path):
    """The equilibria z = ±√a fold at a = 0, and have the eigenvalues -2z and b + z ± i."""
    rates = "x: (b + z)*x - y, y: (b + z)*y + x, z: a - z^2 + x^2 + y^2"
    domain = ", ".join(f"{name}: [-inf, inf]" for name in "xyz")
    text = (
        f"model: {{equations: {{{rates}}}, parameters: {{a: 0, b: 0}}, domain: {{{domain}}}}}\n"
        "sweeps: {s: {over: {a: [-0.4, 1], b: [-0.5, 0.7]}, grid: 12}}"
    )
    found = run_steps(tmp_path, text, WITHOUT_FIGURES)("bifurcations").query("kind == 'zero_hopf'")
    assert found[["a", "b"]].to_numpy().tolist() == [pytest.approx([0, 0], abs=1e-8)]


@pytest.mark.thorough
def test_a_torus_curve_from_a_double_hopf_point(tmp_path):
    """The first oscillator has r² = a. The second then grows at the rate b - a, so a torus is born where b = a > 0."""
    rates = "x: x*(a - r) - y, y: y*(a - r) + x, u: u*(b - r - s) - 1.37*v, v: v*(b - r - s) + 1.37*u"
    model = f"equations: {{{rates}}}, definitions: {{r: x^2 + y^2, s: u^2 + v^2}}, parameters: {{a: 0, b: 0}}"
    domain = ", ".join(f"{name}: [-inf, inf]" for name in "xyuv")
    text = (
        f"model: {{{model}, domain: {{{domain}}}}}\nsweeps: {{s: {{over: {{a: [-0.4, 1], b: [-0.5, 0.7]}}, grid: 12}}}}"
    )
    table = run_steps(tmp_path, text, WITHOUT_FIGURES)
    torus = table("curves").query("kind == 'torus'")
    assert len(torus) > 5 and (torus.a - torus.b).to_numpy() == pytest.approx(0, abs=1e-6)
    assert table("bifurcations").query("kind == 'double_hopf'")[["a", "b"]].to_numpy().tolist() == [
        pytest.approx([0, 0], abs=1e-8)
    ]
