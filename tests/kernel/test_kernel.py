"""The compiled integrator, against exact solutions and SciPy."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp

from models import EVERYWHERE, flow
from phaseproof.flow.integration.flow import FOREVER, PoincareSection, flow_of
from phaseproof.kernel import machine
from phaseproof.kernel.stepping import Stop
from phaseproof.model.system import build_system
from phaseproof.reading.reader import study_from

STARTS = np.array(np.meshgrid(np.linspace(0.05, 6, 5), np.linspace(0.05, 8, 5))).reshape(2, -1).T


def test_the_method_has_order_eight():
    """With no error control, n equal steps. The solution of x' = -y·r², y' = x·r² from (1, 0) is (cos t, sin t)."""
    circle = replace(flow({"x": "-y*(x^2 + y^2)", "y": "x*(x^2 + y^2)"}, [1, 1], EVERYWHERE), tolerance=1.0)
    errors = []
    for steps in (16, 32):
        point = np.array([[1.0, 0.0]])
        for _ in range(steps):
            run = replace(circle, scale=np.array([1e6, 1e6])).advance(point, 4 / steps, 5)
            assert run.attempts[0] == 1
            point = run.points
        errors.append(np.abs(point[0] - [np.cos(4), np.sin(4)]).max())
    assert np.log2(errors[0] / errors[1]) == pytest.approx(8, abs=0.5)


@pytest.mark.parametrize("tolerance", [1e-8, 1e-10, 1e-12])
def test_an_ensemble_agrees_with_scipy(tolerance):
    def velocity(_, point):
        prey, predator = np.exp(point)
        attack = (0.5 + 0.5 * predator) * 3 / (3.6 + prey**2)
        return [9.03 * (1 - prey / 5) - attack * predator, 0.3 * attack * prey - 0.08]

    own = replace(flow("meladelvia2026", [6, 8], alpha=3), tolerance=tolerance)
    run = own.advance(own.points(STARTS[::4]), 30.0, 10**5)
    expected = [solve_ivp(velocity, (0, 30), np.log(x), "LSODA", rtol=1e-13, atol=1e-13).y[:, -1] for x in STARTS[::4]]
    assert np.abs(run.points - expected).max() < 300 * tolerance + 1e-8


@pytest.mark.parametrize(
    ("formula", "function"),
    [
        ("exp(40*x)", lambda x: np.exp(40 * x)),
        ("exp(-300*x)", lambda x: np.exp(-300 * x)),
        ("1 + x^(3/2) + x^-3 + x^0.37 + 2^x", lambda x: 1 + x**1.5 + x**-3 + x**0.37 + 2**x),
        ("log(x) + sin(x) + cosh(x)", lambda x: np.log(x) + np.sin(x) + np.cosh(x)),
        ("tanh(x) + atan(x)", lambda x: np.tanh(x) + np.arctan(x)),
        ("1 + min(x, 1) + abs(x - 0.5)", lambda x: 1 + np.minimum(x, 1) + np.abs(x - 0.5)),
    ],
)  # fmt: skip
def test_formulas_are_evaluated_to_rounding(formula, function):
    states = np.linspace(0.01, 2, 37)
    own = flow({"y": formula, "x": "1"}, [1, 1], EVERYWHERE)
    assert own.velocities(np.c_[states, states])[:, 0] == pytest.approx(function(states), rel=1e-13, abs=0)


def test_a_saturating_response_stays_accurate_at_tiny_densities():
    """Per capita, 1 - exp(-2x) tends to 2."""
    own = flow({"x": "1 - exp(-2*x)"}, [1])
    assert own.velocities(np.array([[-300.0], [-20.0]]))[:, 0] == pytest.approx([2, 2 - 2 * np.exp(-20)], rel=1e-14)


def test_the_tangent_and_the_divergence_follow_the_flow():
    """For x' = -a·x² and y' = 1 - y: x(t) = x₀/(1 + a·x₀·t), in the coordinate log x."""
    own = flow({"x": "-a*x^2", "y": "1 - y"}, [1, 1], a=(1, 3)).at(2)
    points = np.array([[0.0, 0.5, 1, 0, 0], [0.0, 0.5, 0, 0, 0]])
    run = own.advance(points, 3.0, 1000, shifts=np.array([[0.0], [1.0]]))
    assert run.points[:, 2] == pytest.approx([1 / 7, -3 / 7], rel=1e-9)
    assert run.points[:, 4] == pytest.approx(-np.log(7) - 3, rel=1e-9)


def test_results_do_not_depend_on_threads_or_neighbours():
    own = flow("meladelvia2026", [6, 8], alpha=3)
    points = own.points(np.tile(STARTS, (100, 1)))
    alone, together = own.advance(points[7:8], 5.0, 1000), replace(own, threads=3).advance(points, 5.0, 1000)
    assert (together.points[7::25] == alone.points).all()


def test_each_ending_is_named():
    """From x₀, x' = x² - 1 blows up if x₀ > 1, and leaves the domain at t = atanh(x₀) if x₀ < 1."""
    own = flow({"x": "x^2 - 1"}, [1])
    section = PoincareSection(np.array([[0.0], [0.0], [-1.0], [0.0]]), np.array([0, 0, -0.25, 0]))
    run = own.advance(np.array([[2.0], [0.5], [0.5], [0.5]]), [FOREVER, FOREVER, FOREVER, 0.1], 5000, section=section)
    assert list(run.stops) == [Stop.BOUNDS, Stop.BOUNDS, Stop.SECTION, Stop.TIME]
    assert own.crossings(run, section)[2] == pytest.approx([np.arctanh(0.5) - np.arctanh(0.25)], rel=1e-10)
    assert own.advance(np.array([[2.0]]), FOREVER, 3).stops[0] == Stop.BUDGET


def test_a_solution_slides_along_a_jump():
    """y falls at rate 1 onto y = 0 and stays, where Filippov's mixture has x' = (3·1 + 1·2)/3."""
    own = flow({"x": "3 if y < 0 else 1", "y": "2 if y < 0 else -1"}, [1, 1], EVERYWHERE)
    run = own.advance(np.array([[0.0, 1.0]]), 4.0, 2000)
    assert run.points[0] == pytest.approx([1 + 3 * 5 / 3, 0], abs=1e-8)


def test_rounding_does_not_limit_the_steps_of_a_population_that_is_all_but_gone():
    """Here log x = -1e9·(1 - exp(-t)), whose own rounding exceeds the tolerance."""
    own = flow({"x": "-x*y", "y": "-y"}, [1, 1])
    run = own.advance(own.points([[1, 1e9]]), 5.0, 500)
    assert run.times[0] == 5 and run.points[0, 0] == pytest.approx(-1e9 * (1 - np.exp(-5)), rel=1e-10)


def test_the_cache_is_shared_by_parameter_values_and_survives_damage(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))

    def rate(value):
        machine.load.cache_clear()
        machine.load_shared.cache_clear()
        return flow({"x": "a - x^5"}, [1], a=value).velocities(np.array([[1.0]]))[0, 0]

    assert rate(3) == 2
    equations, stored = sorted(machine.cache_folder().iterdir(), key=lambda path: path.stat().st_size)
    with monkeypatch.context() as patch:
        patch.delattr(machine, "_compiled")
        assert rate(7) == 6
    for path in (equations, stored):
        path.write_bytes(path.read_bytes()[:500])
    assert rate(5) == 4
    monkeypatch.setenv("XDG_CACHE_HOME", str(stored))  # no folder can be made there
    assert rate(9) == 8


def test_each_processor_has_its_own_code_and_jobs_may_race(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr(machine, "_compiled", lambda source: repr(machine._processor()).encode() * 100_000)
    for processor in [("x86_64", "znver3", "+avx2"), ("x86_64", "znver3", "-avx2"), ("aarch64", "generic", "")] * 2:
        monkeypatch.setattr(machine, "_processor", lambda processor=processor: processor)
        with ThreadPoolExecutor(8) as pool:
            assert set(pool.map(machine._cached, ["one source"] * 16)) == {repr(processor).encode() * 100_000}
    assert len(list(machine.cache_folder().iterdir())) == 3


@pytest.mark.parametrize(
    ("equations", "domain", "start", "duration"),
    [
        # Robertson's reaction, the Oregonator and van der Pol's oscillator, as in Hairer and Wanner's section IV.10.
        ("a: -0.04*a + 1e4*b*c, b: 0.04*a - 1e4*b*c - 3e7*b^2, c: 3e7*b^2", "", [1, 0, 0], 1e5),
        ("a: 77.27*(b + a*(1 - 8.375e-6*a - b)), b: (c - (1 + a)*b)/77.27, c: 0.161*(a - c)", "", [1, 2, 3], 360),
        ("a: b, b: 1000*(1 - a^2)*b - a", "a: [-inf, inf], b: [-inf, inf]", [2, 0], 3000),
    ],
    ids=["Robertson", "Oregonator", "van der Pol"],
)
def test_stiff_equations_agree_with_radau(equations, domain, start, duration):
    text = f"model: {{equations: {{{equations}}}, domain: {{{domain}}}, parameters: {{}}}}"
    system = build_system(study_from(Path("stiff.yaml"), text).model())
    rates = sympy.lambdify([sympy.Symbol("t"), system.states], system.rates)
    wanted = solve_ivp(rates, (0, duration), start, "Radau", rtol=1e-9, atol=1e-13).y[:, -1]
    flow = replace(flow_of(system, np.abs(wanted)), tolerance=1e-10)
    run = flow.advance(flow.points([start]), duration, 5000)
    assert run.stiff and run.stops[0] == Stop.TIME
    assert flow.states(run.points[0]) == pytest.approx(wanted, rel=1e-6)
