"""Every expected value here is a closed form, worked out from the equations beside it."""

import math
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

from models import EVERYWHERE, system
from phaseproof.equilibria.finding import find_equilibria
from phaseproof.study.fields import Interval
from phaseproof.study.study import NON_NEGATIVE


def equilibrium_set(equations, domain=NON_NEGATIVE, **parameters):
    return find_equilibria(system(equations, domain, **parameters))


def at(found, *state):
    (match,) = [each for each in found.equilibria if each.state == pytest.approx(state, rel=1e-14, abs=0)]
    return match


@pytest.mark.parametrize(
    ("equations", "stability", "kind", "attracting"),
    [
        ({"x": "-x", "y": "-2*y"}, "stable", "node", True),
        ({"x": "-x + y", "y": "-y"}, "stable", "node", True),
        ({"x": "x - y", "y": "x + y"}, "unstable", "focus", False),
        ({"x": "y", "y": "x"}, "unstable", "saddle", False),
        ({"x": "-x - y", "y": "x - y", "z": "z"}, "unstable", "saddle-focus", False),
        ({"x": "-y", "y": "2*x"}, "nonhyperbolic", "center", None),
        ({"x": "-y + 1e-40*x", "y": "x"}, "unstable", "focus", False),
        ({"x": "-y - x^3", "y": "x"}, "nonhyperbolic", "center", True),
        ({"x": "-y + x^3", "y": "x"}, "nonhyperbolic", "center", False),
        ({"x": "x^2", "y": "-y"}, "nonhyperbolic", "saddle-node", False),
        ({"x": "-x^3", "y": "-y"}, "nonhyperbolic", "degenerate", True),
        ({"x": "x*y - x^3/2", "y": "x^2 - y"}, "nonhyperbolic", "degenerate", False),  # y = x² turns the sign
        ({"x": "y", "y": "x^2"}, "nonhyperbolic", "degenerate", None),
        ({"a": "-b", "b": "a", "c": "-d", "d": "c"}, "nonhyperbolic", "center", None),
        ({"x": "-x - abs(x)/2"}, "stable", "border", True),
        ({"x": "-x + 2*abs(x)"}, "unstable", "border", False),
        ({"x": "-x + x*abs(x)/2"}, "stable", "node", True),
        ({"x": "-sign(x)"}, "nonhyperbolic", "border", True),
    ],
)
def test_classification_at_the_origin(equations, stability, kind, attracting):
    origin = at(equilibrium_set(equations, EVERYWHERE), *[0] * len(equations))
    assert (origin.stability, origin.kind, origin.attracting) == (stability, kind, attracting)


def test_a_centre_at_an_irrational_point_is_exact():
    centre = at(equilibrium_set({"x": "y", "y": "2 - x^2"}, EVERYWHERE), math.sqrt(2), 0)
    assert [value.real for value in centre.spectrum.eigenvalues] == [0, 0]
    assert centre.spectrum.eigenvalues[1].imag == pytest.approx(8**0.25, rel=1e-15)


def test_a_double_root_is_one_equilibrium_and_a_near_miss_is_two_or_none():
    counts = [
        len(equilibrium_set({"x": "x*(1 - x) - h"}, h=h).equilibria)
        for h in ("0.25", f"0.24{'9' * 40}", f"0.25{'0' * 40}1")
    ]
    assert counts == [1, 2, 0]


def test_a_double_root_on_the_edge_can_attract_the_domain():
    assert at(equilibrium_set({"x": "-x^2"}), 0).attracting is True


def test_the_domain_decides_feasibility():
    found = equilibrium_set({"p": "p*(1 - p)*(p - 1/3)*(p - 2)"}, Interval(Fraction(0), Fraction(1)))
    assert [at(found, p).feasible for p in (0, 1 / 3, 1, 2)] == [True, True, True, False]


def test_a_zero_over_zero_is_a_singularity_and_no_equilibrium():
    found = equilibrium_set({"x": "x*(1 - x) - 2*x*y/(x + y)", "y": "y*(x/(x + y) - 0.6)"})
    assert [each.state for each in found.equilibria] == [(1, 0), (0.2, 2 / 15)]
    assert [(each.state, each.kind) for each in found.singularities] == [((0, 0), "undefined")]


def test_opposing_flows_make_a_pseudo_equilibrium():
    found = equilibrium_set({"x": "x*(1 - x) - (x/2 if x > 0.7 else 0)"})
    assert [each.state for each in found.equilibria] == [(0,)]
    assert [(each.state, each.kind) for each in found.singularities] == [((0.7,), "sliding")]


def test_a_curve_of_equilibria_is_one_row():
    origin, circle = equilibrium_set({"x": "(x^2 + y^2 - 1)*x", "y": "(x^2 + y^2 - 1)*y"}, EVERYWHERE).equilibria
    assert (origin.state, origin.kind, circle.kind) == ((0, 0), "node", "continuum")
    assert math.hypot(*circle.state) == pytest.approx(1)


def test_a_curve_with_one_real_point_is_an_isolated_equilibrium():
    (only,) = equilibrium_set({"x": "x^2 + y^2", "y": "x^2 + y^2"}, EVERYWHERE).equilibria
    assert (only.state, only.kind) == ((0, 0), "degenerate")


@pytest.mark.parametrize(
    ("equations", "isolated", "sets"),
    [
        ({"x": "x + y", "y": "x + y"}, [(0, 0)], 0),
        ({"x": "max(0, x)*(1 - x)"}, [(0,), (1,)], 0),
        ({"x": "x", "y": "y + z", "z": "y + z"}, [(0, 0, 0)], 0),
        ({"x": "x + y", "y": "x + y", "z": "0"}, [], 1),
        ({"x": "abs(x) + abs(y)", "y": "abs(x) + abs(y)", "z": "0"}, [], 1),
    ],
)
def test_sets_that_only_touch_the_domain_or_their_piece(equations, isolated, sets):
    feasible = equilibrium_set(equations).feasible
    assert [each.state for each in feasible if each.kind != "continuum"] == isolated
    assert len(feasible) == len(isolated) + sets


@pytest.mark.parametrize(
    "equations",
    [
        {"x": "x - 2*max(0, x)"},
        {"x": "-x if x > 0 else x"},
        {"x": "-x + 3*min(x, 0)"},
        {"x": "-x + 3*min(x + y, 0)", "y": "-y"},
    ],
)
def test_stability_on_the_edge_comes_from_within_the_domain(equations):
    origin = at(equilibrium_set(equations), *[0] * len(equations))
    assert (origin.stability, origin.kind) == ("stable", "node")


def test_every_pair_of_small_whole_eigenvalues():
    for first, second in combinations(range(1, 25), 2):
        (origin,) = equilibrium_set({"x": f"-{second}*x", "y": f"-{first}*y"}).equilibria
        assert origin.spectrum.eigenvalues == (-second, -first)


def test_tiny_is_not_zero():
    assert at(equilibrium_set({"x": "1e-24*x^2 - x^3 + x^4"}, EVERYWHERE), 0).kind == "saddle-node"
    assert equilibrium_set({"x": "(1 if exp(-200) > 0 else 2) - x"}).equilibria[0].state == (1,)
    assert equilibrium_set({"x": "(1 if log(8) > 3*log(2) else 2) - x"}).equilibria[0].state == (2,)


def test_a_factor_that_cancels():
    assert at(equilibrium_set({"x": "(x^2 - x^3)/x - x", "y": "-y"}), 0, 0).attracting is True


def test_nested_square_roots():
    found = equilibrium_set({"x": "x^2 - 2", "y": "y^2 - 3", "z": "z^2 - x - y"}, EVERYWHERE)
    assert len(found.equilibria) == 4
    assert at(found, -(2**0.5), 3**0.5, math.sqrt(3**0.5 - 2**0.5)).kind == "saddle"


def test_four_competitors_have_one_equilibrium_per_subset():
    """The oracle solves each subset's linear system."""
    matrix = np.array([[1, 1.09, 1.52, 0], [0, 1, 0.44, 1.36], [2.33, 0, 1, 0.47], [1.21, 0.51, 0.35, 1]])
    names = ["E", "I", "N", "S"]
    rows = [" - ".join(f"{a}*{name}" for a, name in zip(row, names, strict=True)) for row in matrix]
    found = equilibrium_set({name: f"{name}*(1 - {row})" for name, row in zip(names, rows, strict=True)})
    assert len(found.equilibria) == 16
    for present in (list(each) for size in range(1, 5) for each in combinations(range(4), size)):
        state = np.zeros(4)
        state[present] = np.linalg.solve(matrix[np.ix_(present, present)], np.ones(len(present)))
        (match,) = [each for each in found.equilibria if np.allclose(each.state, state, rtol=1e-12, atol=0)]
        jacobian = np.diag(1 - matrix @ state) - state[:, None] * matrix
        assert np.poly(match.spectrum.eigenvalues) == pytest.approx(np.poly(jacobian), abs=1e-10)


@pytest.mark.parametrize("unit", ["1e-12", "1e12"])
def test_units_change_only_the_scale(unit):
    found = equilibrium_set({"x": "x*(1 - x/K) - x*y/K", "y": "y*(x/K - 0.25)"}, K=unit)
    assert at(found, 0.25 * float(unit), 0.75 * float(unit)).kind == "focus"


def test_an_irrational_constant_is_proved_by_interval_arithmetic_or_not_at_all():
    found = equilibrium_set({"x": "sqrt(2) - x"})
    assert at(found, math.sqrt(2)).stability == "stable"
    assert found.completeness == "proved" and "Interval arithmetic" in found.note
    assert equilibrium_set({"x": "x^2 - 2*sqrt(2)*x + 2"}).completeness == "searched"  # a cut splits the double root


def test_conjugate_lines_of_equilibria_are_listed_apart():
    found = find_equilibria(system({"x": "-(x^2 - 3*x + 1)", "y": "y*(x^2 - 3*x + 1)"})).feasible
    assert [each.state[0] for each in found] == pytest.approx([(3 - 5**0.5) / 2, (3 + 5**0.5) / 2])
    assert {each.kind for each in found} == {"continuum"}


@pytest.mark.parametrize("rate", ["x^0.5*x^1.5 - 1", "sqrt(x)^4 - 1", "exp(2*log(x)) - 1", "x^2 - 1 + 0*log(x)"])
def test_there_is_no_equilibrium_where_the_equations_as_typed_have_no_value(rate):
    assert [each.state for each in find_equilibria(system({"x": rate}, EVERYWHERE)).equilibria] == [(1,)]
