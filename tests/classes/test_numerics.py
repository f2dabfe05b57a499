"""Each class's own numbers, against closed forms and the reference's values, and in the limits where it is a flow."""

import math

import mpmath
import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import lambertw

from models import ROOT
from phaseproof import loads
from phaseproof.classes.caputo.scheme import PredictorCorrector, exponentials
from phaseproof.classes.delays.integrator import MethodOfSteps
from phaseproof.classes.diffusion.patterns import evolved
from phaseproof.equilibria.finding import find_equilibria
from phaseproof.model.system import build_system
from phaseproof.reading.reader import study_from

FREE = "domain: {x: [-inf, inf]}"
STUDIES = ROOT / "tests/classes/studies"


def system_of(model):
    """The model is not reduced, so that its class's own code runs even where it is a flow."""
    return build_system(study_from(ROOT / "a.yaml", f"model: {{{model}}}").model())


def table(name, study):
    return loads((STUDIES / f"{study}.yaml").read_text(encoding="utf-8")).table(name)


@pytest.mark.parametrize("order", [0.1, 0.5, 0.9, 0.999, 1])
def test_the_exponentials_add_up_to_the_kernel(order):
    (rates, weights), times = exponentials(order, 1e-6, 100), np.geomspace(1e-6, 100, 50)
    assert np.exp(-np.outer(times, rates)) @ weights == pytest.approx(
        times ** (order - 1) / math.gamma(order), rel=1e-7
    )


@pytest.mark.parametrize(
    ("order", "time", "value"), [(0.5, 1, 0.4275835762), (0.8, 1, 0.3869485786), (0.8, 5, 0.08782743029)]
)
def test_fractional_decay_is_mittag_lefflers(order, time, value):
    study = loads(
        f"model: {{order: {order}, equations: {{x: -x}}, parameters: {{}}}}\nscenarios: "
        f"{{s: {{starts: [[1]], duration: {time}}}}}"
    )
    last = study.table("trajectories").iloc[-1]
    assert last.x == pytest.approx(value, abs=1e-6) and "Halving the step" in last.note


def test_the_fractional_scheme_is_of_second_order():
    scheme = PredictorCorrector(system_of("order: 0.5, equations: {x: -x}, parameters: {}"), np.ones(1), 0.5)
    exact = float(mpmath.e * mpmath.erfc(1))
    errors = [abs(scheme.with_stride(np.ones((1, 1)), 1, 4, stride)[0, -1, 0] - exact) for stride in (8, 32)]
    assert errors[0] / errors[1] > 4**1.8


def test_a_delayed_decay_is_a_polynomial_on_each_step():
    study = loads(
        f"model: {{equations: {{x: -x(t - 1)}}, parameters: {{}}, {FREE}}}\nscenarios: "
        f"{{s: {{starts: [[1]], duration: 10}}}}"
    )
    path = study.table("trajectories")
    exact = sum((-1) ** k * np.maximum(path.time - k + 1, 0) ** k / math.factorial(k) for k in range(12))
    assert path.x.to_numpy() == pytest.approx(exact.to_numpy(), abs=1e-9) and path.x.iloc[-1] == pytest.approx(
        0.02024112654
    )


def test_a_delayed_population_stays_positive_far_below_any_tolerance():
    """From the history 1/2, Wright's equation peaks near exp(r - 1), and then falls by about exp(-exp(r - 1))."""
    (path,) = MethodOfSteps(system_of("equations: {x: 5*x*(1 - x(t - 1))}, parameters: {}"), np.ones(1)).trajectories(
        np.array([[0.5]]), 40
    )
    assert 0 < path.states.min() < 1e-15 and path.states[len(path.states) // 2 :].max() > 40


@pytest.mark.parametrize("lag", [0.2, 1, 30])
def test_no_unstable_root_is_missed(lag):
    """The roots of λ = -1.8·exp(-λτ) are the branches of Lambert's function."""
    (found,) = find_equilibria(system_of(f"equations: {{x: -1.8*x(t - {lag})}}, parameters: {{}}")).equilibria
    exact = np.sort_complex([lambertw(-1.8 * lag, k) / lag for k in range(-40, 40)])
    listed = np.array(found.spectrum.eigenvalues)
    assert np.abs(listed[:, None] - exact[-len(listed) - 1 :]).min(axis=1) == pytest.approx(0, abs=1e-11)
    assert (listed.real > 0).sum() == (exact.real > 0).sum() < len(listed)


def test_the_polynomial_in_omega_and_the_critical_lags():
    rows, squares = table("critical_delays", "stability-switches"), [1, 0.04 - 2, 1 - 0.19901**2]
    frequencies = np.sqrt(np.sort(np.roots(squares))[::-1])
    assert rows.polynomial[0] == pytest.approx(squares) and rows.frequency.to_numpy() == pytest.approx(frequencies)
    assert rows.delay.to_numpy() == pytest.approx(np.arccos((frequencies**2 - 1) / 0.19901) / frequencies)
    assert rows.direction.tolist() == [1, -1]


@pytest.mark.slow
def test_crossings_are_found_where_the_coefficients_depend_on_the_lag():
    text = (STUDIES / "maturation.yaml").read_text(encoding="utf-8").replace("p: 100", "p: 20").split("claims:")[0]
    found = loads(text).table("bifurcations").query("kind == 'hopf' and x > 0")
    lags = np.linspace(0, (math.log(20) - 2) / 0.4, 200_001)[1:-1]
    x = math.log(20) - 0.4 * lags
    gaps = lags * np.sqrt(x**2 - 2 * x) - np.arccos(1 / (1 - x))
    assert not (gaps > 0).any() and found.empty  # at this fecundity there is none
    found = loads(text.replace("p: 20", "p: 34")).table("bifurcations").query("kind == 'hopf' and x > 0")
    lags = np.linspace(0, (math.log(34) - 2) / 0.4, 200_001)[1:-1]
    x = math.log(34) - 0.4 * lags
    exact = lags[np.flatnonzero(np.diff(lags * np.sqrt(x**2 - 2 * x) > np.arccos(1 / (1 - x))))]
    assert len(exact) == 2 and found.tau.to_numpy() == pytest.approx(exact, abs=1e-4)


@pytest.mark.parametrize(("cubic", "criticality"), [(-1, "subcritical"), (1, "supercritical")])
def test_the_direction_of_a_delayed_hopf_point(cubic, criticality):
    """For x' = -a·u + c·u³, harmonic balance gives an amplitude with a - 3cA²/4 = π/2. So c > 0 needs a > π/2."""
    model = f"equations: {{x: -a*x(t - 1) + {cubic}*x(t - 1)^3}}, parameters: {{a: 1}}, domain: {{x: [-0.5, 0.5]}}"
    (found,) = loads(f"model: {{{model}}}\nsweeps: {{s: {{over: {{a: [1, 2]}}}}}}").table("bifurcations").itertuples()
    assert (found.a, found.criticality) == (pytest.approx(math.pi / 2), criticality)


@pytest.mark.parametrize(("cubic", "criticality"), [(1, "supercritical"), (-1, "subcritical")])
def test_the_directions_of_a_flip_and_of_a_neimark_sacker_point(cubic, criticality):
    """These are the normal forms, in which the radius is multiplied by a - c·r²."""
    sweep, box = "sweeps: {s: {over: {a: [0.5, 1.2]}}}", "[-0.3, 0.3]"
    flip = f"equations: {{x: -x*(a - {cubic}*x^2)}}, domain: {{x: {box}}}"
    turn = (
        f"equations: {{x: g*(0.6*x - 0.8*y), y: g*(0.8*x + 0.6*y)}}, definitions: "
        f"{{g: a - {cubic}*(x^2 + y^2)}}, domain: {{x: {box}, y: {box}}}"
    )
    for model, kind in ((flip, "period_doubling"), (turn, "torus")):
        found = (
            loads(f"model: {{time: discrete, {model}, parameters: {{a: 1}}}}\n{sweep}")
            .table("bifurcations")
            .query("x == 0")
        )
        assert found[["kind", "a", "criticality"]].to_numpy().tolist() == [[kind, 1, criticality]]


def test_the_critical_order_of_chens_model():
    model = "equations: {x: 35*(y - x), y: -7*x - x*z + 28*y, z: x*y - 3*z}, domain: {x: [-inf, inf], y: [-inf, inf]}"
    orders = loads(f"model: {{order: 0.9, {model}, parameters: {{}}}}").table("critical_orders").order
    assert sorted(orders) == pytest.approx([0, 0.8243631582, 0.8243631582], abs=1e-10)


def test_the_unstable_band_and_the_modes_of_an_interval():
    """The band's ends are the roots of 12·K² - 8.6·K + 1."""
    bands = table("unstable_bands", "short-interval")
    assert bands[["lower", "upper"]].to_numpy()[0] ** 2 == pytest.approx(np.sort(np.roots([12, -8.6, 1])), rel=1e-13)
    assert list(map(list, bands.modes)) == [[1], []]


def test_a_mode_of_a_linear_model_grows_at_its_rate():
    system = system_of(f"equations: {{x: 0.3*x}}, parameters: {{}}, {FREE}")
    first = np.cos(3 * np.pi * (np.arange(96) + 0.5) / 96)[:, None]
    last = evolved(system, np.array([[0.5]]), 10, first, np.array([0, 4.0]), 1e-10)[-1]
    assert last == pytest.approx(first * math.exp(4 * (0.3 - 0.5 * (0.3 * math.pi) ** 2)), abs=1e-7)


def test_the_lyapunov_exponent_of_the_logistic_map():
    """It is log|2 - r| at the fixed point, and log 2 at r = 4."""
    rows = table("orbit_diagrams", "logistic-map")
    steady = rows.query("2.1 < value < 2.9")
    assert steady.lyapunov_exponent.to_numpy() == pytest.approx(np.log(steady.value - 2).to_numpy(), abs=1e-9)
    assert rows.query("value == 4").lyapunov_exponent.iloc[0] == pytest.approx(math.log(2), abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("study", "stable"),
    [
        ("fractional-focus", lambda row: row.a < 1 / np.tan(row.q * np.pi / 2)),
        ("mackey-glass", lambda row: row.tau < 0.4708196289),
        ("brusselator", lambda row: row.b < (1 + 4.5 / np.sqrt(row.d2)) ** 2),
        ("logistic-map", lambda row: row.r < 3),
    ],
)
def test_a_batch_has_its_classs_stability(study, stable):
    sets = table("batch_sets", study)
    assert (sets.stable_equilibria == stable(sets)).all() and 0 < stable(sets).mean() < 1


@pytest.mark.slow
def test_the_turing_region_and_its_curve():
    text = (STUDIES / "brusselator.yaml").read_text(encoding="utf-8").split("scenarios:")[0]
    study = loads(text + "sweeps: {s: {over: {b: [1.1, 25], d2: [1.3, 20]}, grid: 25}}")
    grid, curve = study.table("regimes"), study.table("curves").query("kind == 'turing'")
    assert (grid["turing-unstable"] == ((grid.b > (1 + 4.5 / grid.d2**0.5) ** 2) & (grid.b < 21.25))).all()
    assert len(curve) > 20 and curve.b.to_numpy() == pytest.approx(
        ((1 + 4.5 / curve.d2**0.5) ** 2).to_numpy(), rel=1e-9
    )


PREY = "x: x*(1 - x/K) - x*y/(1 + x), y: y*({x}/(1 + {x}) - 0.5)"
LIMITS = {
    "order 1": f"order: 1, equations: {{{PREY.format(x='x')}}}",
    "no lag": f"equations: {{{PREY.format(x='x(t - 0)')}}}",
    "equal diffusion": f"diffusion: {{x: 2, y: 2}}, equations: {{{PREY.format(x='x')}}}",
}


@pytest.mark.parametrize("limit", LIMITS)
@pytest.mark.parametrize("capacity", [0.5, 2, 4])
def test_in_its_limit_a_class_agrees_with_the_flow(limit, capacity):
    values = f"parameters: {{K: {capacity}}}"
    own, flow = (system_of(f"{each}, {values}") for each in (LIMITS[limit], f"equations: {{{PREY.format(x='x')}}}"))
    for found, plain in zip(*(find_equilibria(each).equilibria for each in (own, flow)), strict=True):
        assert found.stability == plain.stability and found.spectrum.eigenvalues == pytest.approx(
            plain.spectrum.eigenvalues
        )
    (path,) = own.model.model_class.simulate(own, np.array([[2.0, 1.0]]), 10, np.ones(2))
    rates = lambda _, z: [z[0] * (1 - z[0] / capacity - z[1] / (1 + z[0])), z[1] * (z[0] / (1 + z[0]) - 0.5)]  # noqa: E731
    assert path.states[-1] == pytest.approx(
        solve_ivp(rates, (0, 10), [2, 1], rtol=1e-11, atol=1e-12).y[:, -1], abs=2e-6
    )
