"""Starts that a plain simulation leaves unsettled: stiff, slow, closed, looping and escaping ones."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from runs import WITHOUT_FIGURES, run_steps, verdicts

FREE = "domain: {x: [-inf, inf], y: [-inf, inf], z: [-inf, inf]}"
JERK = f"model: {{equations: {{x: y, y: z, z: -a*z - y - x + x^2}}, parameters: {{a: 1}}, {FREE}}}\n"
NEAR_ZERO = "grid: 2, window: {x: [-0.3, 0.3], y: [-0.3, 0.3], z: [-0.3, 0.3]}"


def test_a_stiff_model_settles(tmp_path):
    table = run_steps(
        tmp_path,
        "model: {equations: {x: x*(1 - x), y: 1e7*(x - y)}, parameters: {}}\nscenarios: {s: {grid: 8}}",
        WITHOUT_FIGURES,
    )
    assert table("attractors")[["x", "y", "share"]].to_numpy().tolist() == [[1, 1, 1]]


@pytest.mark.slow
def test_lotka_and_volterras_orbits_close(tmp_path):
    """The period from (2, 1) is SciPy's. Small orbits have the period 2π."""
    crossing = solve_ivp(
        lambda t, u: [u[0] * (1 - u[1]), u[1] * (u[0] - 1)],
        (0, 8),
        [2, 1],
        events=lambda t, u: u[1] - 1,
        rtol=1e-11,
        atol=1e-12,
    )
    verdicts(
        tmp_path,
        "model: {equations: {x: a*x - x*y, y: x*y - y}, parameters: {a: 1}}\nscenarios: {s: {grid: 8}}\n",
        [
            ("start: [1.001, 1], ends_on: cycle, period: 6.283", "reproduced reproduced"),
            (f"start: [2, 1], period: {crossing.t_events[0][-1]:.6f}", "reproduced"),
            ("start: [2, 1], ends_at: [1, 1]", "contradicted"),
            ("equilibrium: [1, 1], stability: unstable, kind: focus", "reproduced contradicted contradicted"),
            ("equilibrium: [1, 1], stability: stable", "reproduced undecided"),
            ("cycles: 0, stable_cycles: 1", "reproduced contradicted"),
            ("equilibrium: [1, a], unstable_if: always", "reproduced contradicted"),
        ],
    )


def test_a_batch_of_centres_stays_on_the_fast_path(tmp_path):
    text = "model: {equations: {x: a*x - x*y, y: x*y - d*y}, parameters: {a: 1, d: 1}}\n"
    table = run_steps(tmp_path, text + "batches: {b: {over: {a: [1, 2], d: [1, 2]}, samples: 200}}", WITHOUT_FIGURES)
    inside = table("batches").query("x > 0")
    assert set(table("batch_sets").note) == {""} and set(inside.kind) == {"center"} and len(inside) == 200
    assert np.stack(inside.eigenvalues_im)[:, 1] == pytest.approx(np.sqrt(inside.a * inside.d))


@pytest.mark.slow
def test_a_weak_focus_and_the_cycles_at_a_doubling(tmp_path):
    """The Hopf point is at a = 1, and the doubling at 0.630302, as MatCont's manual says."""
    scenarios = (
        f"{name}: {{parameters: {{a: {a}}}, {NEAR_ZERO}}}"
        for name, a in {"weak": 1.00001, "near": 0.63032, "past": 0.6}.items()
    )
    table = run_steps(tmp_path, JERK + f"scenarios: {{{', '.join(scenarios)}}}", WITHOUT_FIGURES)
    assert table("attractors")[["kind", "share"]].to_numpy().tolist() == [
        ["equilibrium", 1],
        ["cycle", 1],
        ["cycle", 1],
    ]
    past = table("cycles").query("scenario == 'past'")
    assert past.stability.tolist() == ["stable", "unstable"] and past.period.iloc[0] / past.period.iloc[
        1
    ] == pytest.approx(2, 0.01)


@pytest.mark.slow
def test_may_and_leonards_loop(tmp_path):
    """With a + b > 2 and a < 1, the loop through the three single species attracts (May and Leonard, 1975)."""
    rates = "x: x*(1 - x - a*y - b*z), y: y*(1 - b*x - y - a*z), z: z*(1 - a*x - b*y - z)"
    model = (
        f"model: {{equations: {{{rates}}}, parameters: {{a: 0.8, b: 1.3}}}}\nscenarios: "
        f"{{s: {{grid: 2, window: {{x: [0, 1], y: [0, 0.9], z: [0, 0.7]}}}}}}\n"
    )
    claims = [
        ("start: [0.5, 0.3, 0.1], ends_on: heteroclinic", "reproduced"),
        ("start: [0.5, 0.3, 0.1], ends_at: [1, 0, 0]", "contradicted"),
    ]
    verdicts(tmp_path, model, [*claims, ("attractors: 1", "reproduced")])


@pytest.mark.slow
def test_an_unstable_cycle_between_two_basins(tmp_path):
    """The circle of radius 1, with period 2π, parts the origin's basin from that of the circle of radius 2."""
    grow = "(1 - x^2 - y^2)*(x^2 + y^2 - 4)/10"
    model = (
        "model: "
        f"{{equations: {{x: x*g - y, y: y*g + x, z: x - z}}, definitions: {{g: {grow}}}, parameters: {{}}, {FREE}}}\n"
    )
    cycles = run_steps(
        tmp_path, model + "scenarios: {s: {grid: 4, window: {x: [-3, 3], y: [-3, 3], z: [-1, 1]}}}", WITHOUT_FIGURES
    )("cycles")
    assert cycles.stability.tolist() == ["stable", "unstable"] and cycles.x_max.tolist() == pytest.approx([2, 1])


@pytest.mark.slow
def test_a_point_where_the_rates_are_undefined_is_counted(tmp_path):
    """With c > 1 + d, x/y falls everywhere near the origin, which then attracts (Kuang and Beretta, 1998)."""
    model = "model: {equations: {x: x*(1 - x) - c*x*y/(x + y), y: x*y/(x + y) - y/2}, parameters: {c: 3}}\n"
    verdicts(
        tmp_path,
        model + "scenarios: {s: {grid: 8}}\n",
        [("attractors: 1", "reproduced"), ("attractors: 0", "contradicted")],
    )
