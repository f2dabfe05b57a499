"""Branches of cycles in one parameter."""

import numpy as np
import pytest

from models import EVERYWHERE, flow, rings
from phaseproof.bifurcation.cycles import curves
from phaseproof.bifurcation.cycles.diagram import cycle_diagram
from phaseproof.bifurcation.diagram import equilibrium_diagram
from reference import agrees


def diagram(*arguments, **parameters):
    own = flow(*arguments, **parameters)
    found = cycle_diagram(own, equilibrium_diagram(own.system).points)
    for branch in found.branches:
        assert (np.diff([cycle.values[0] for cycle in branch.cycles]) > -1e-9).all()
    return found


def points(found):
    return [(point.kind, pytest.approx(point.values[0], abs=1e-7)) for point in found.points]


def arcs(found):
    return sorted((b.typical.stability, *(round(b.cycles[i].values[0], 6) for i in (0, -1))) for b in found.branches)


def test_the_normal_forms_branch():
    """Its radius is √μ, its period 2π and its log multiplier -4πμ."""
    found = diagram(rings("mu - R"), [1, 1], EVERYWHERE, mu=(-1, 1))
    assert arcs(found) == [("stable", 0, 1)] and not found.points
    for cycle in found.branches[0].cycles:
        (value,) = cycle.values
        computed = [cycle.highs[0] ** 2, cycle.period, cycle.log_multipliers[0].real]
        assert computed == pytest.approx([value, 2 * np.pi, -4 * np.pi * value], abs=1e-7)


@pytest.mark.slow
def test_an_isola_that_no_hopf_point_leads_to():
    found = diagram(rings("0.25 - mu^2 - (R - 1)^2"), [1, 1], EVERYWHERE, mu=(-1, 1))
    assert points(found) == [("cycle_fold", -0.5), ("cycle_fold", 0.5)]
    assert arcs(found) == [("stable", -0.5, 0.5), ("unstable", -0.5, 0.5)]


@pytest.mark.slow
def test_a_loop_through_two_saddles():
    """Each level set of y²/2 + x²/2 - x⁴/4 = μ is a cycle, until it holds the saddles (±1, 0) at μ = 1/4."""
    equations = {"x": "y", "y": "-x + x^3 + y*(mu - y^2/2 - x^2/2 + x^4/4)"}
    assert points(diagram(equations, [1, 1], EVERYWHERE, mu=(-0.1, 0.5))) == [("heteroclinic", 0.25)]


@pytest.mark.slow
def test_a_fold_of_equilibria_on_the_cycle():
    """On the unit ring θ' = μ - cos θ, so the period is 2π/√(μ² - 1)."""
    equations = {"x": "x*(1 - x^2 - y^2) - y*(mu - x)", "y": "y*(1 - x^2 - y^2) + x*(mu - x)"}
    found = diagram(equations, [1, 1], EVERYWHERE, mu=(0.5, 2))
    assert points(found) == [("homoclinic", 1)]
    middle = found.branches[0].typical
    assert middle.period == pytest.approx(2 * np.pi / np.sqrt(middle.values[0] ** 2 - 1), rel=1e-7)


@pytest.mark.thorough
def test_a_canard_explosion_is_no_loop():
    found = diagram({"x": "20*(y - x^3/3 + x)", "y": "a - x"}, [2, 1], EVERYWHERE, a=(0.8, 1.1))
    assert arcs(found) == [("stable", 0.8, 1)] and not found.points and not found.branches[0].stopped


@pytest.mark.slow
def test_period_doubling():
    """The value is from MatCont's manual."""
    found = diagram({"x": "y", "y": "z", "z": "-a*z - y - x + x^2"}, [1, 1, 1], EVERYWHERE, a=(0.6, 1.2))
    ((kind, value),) = [(point.kind, point.values[0]) for point in found.points]
    assert kind == "period_doubling" and agrees(value, "0.630302")
    assert arcs(found) == [("stable", 0.6, 0.630302), ("stable", 0.630302, 1), ("unstable", 0.6, 0.630302)]


@pytest.mark.slow
def test_a_torus_point():
    """W. Langford's system. Its ring lies at z = 0.7, and loses stability where the trace a - z² - r²/4 is zero."""
    equations = {
        "x": "(z - 0.7)*x - 3.5*y",
        "y": "3.5*x + (z - 0.7)*y",
        "z": "0.6 + a*z - z^3/3 - (x^2 + y^2)*(1 + z/4)",
    }
    expected = (0.49 * 4.7 + 0.6 - 0.343 / 3) / 4
    assert points(diagram(equations, [1, 1, 1], EVERYWHERE, a=(-0.8, 0.9))) == [("torus", expected)]


@pytest.mark.slow
def test_a_species_invades_a_cycle():
    """On the ring, z grows per capita at the mean rate μ - 1/2."""
    equations = rings("1 - R") | {"z": "z*(mu - x^2 - z)"}
    found = diagram(equations, [1, 1, 1], EVERYWHERE, mu=(0.1, 1))
    assert points(found) == [("cycle_branch_point", 0.5)] and not any(branch.stopped for branch in found.branches)


@pytest.mark.thorough
def test_the_food_chain():
    """The values are the reference's."""
    found = diagram("hastings-powell", [1, 0.3, 14], b1=(2, 2.6))
    for kind, text in (("period_doubling", "2.29088322"), ("cycle_fold", "2.55466131")):
        assert sum(point.kind == kind and agrees(point.values[0], text) for point in found.points) == 1


@pytest.mark.slow
def test_a_branch_that_stops_early_says_so(monkeypatch):
    monkeypatch.setattr(curves, "MAX_STEPS", 3)
    first = diagram(rings("mu - R"), [1, 1], EVERYWHERE, mu=(-1, 1)).branches[0]
    assert first.stopped and "Stopped early" in first.note


@pytest.mark.thorough
def test_a_family_of_neutral_cycles_ends_in_no_loop():
    found = diagram({"x": "x*(1 - y - m*x)", "y": "y*(x - 1)"}, [1, 1], m=(-0.5, 0.5))
    assert not found.points and "neutral" in found.branches[0].note


@pytest.mark.thorough
def test_a_cycle_that_changes_stability_without_turning_is_no_fold():
    """At m = 0, van der Pol's cycle crosses the family of the linear oscillator's orbits."""
    found = diagram({"x": "y", "y": "m*(1 - x^2)*y - x"}, [2, 2], EVERYWHERE, m=(-1, 1))
    assert {point.kind for point in found.points} == {"cycle_branch_point"}


@pytest.mark.slow
def test_a_canard_that_passes_two_saddles_is_no_loop():
    """No interior orbit can reach (0, 0). The Hopf points are the roots of α(1 - α) = ε(1 + α), for ε = 0.01."""
    equations = {"x": "x - x*y/(1 + a*x) - 0.01*x^2", "y": "x*y/(1 + a*x) - y"}
    found = diagram(equations, [100, 25], a=(0.9, 1.2))
    assert not found.points and not any(branch.stopped for branch in found.branches)
    spans = [(branch.cycles[0].values[0], branch.cycles[-1].values[0]) for branch in found.branches]
    assert sum(upper - lower for lower, upper in spans) == pytest.approx(0.9797937706 - 0.9)


@pytest.mark.slow
def test_the_end_of_a_linear_centre_is_no_fold():
    """At τ = 4 the middle piece has zero trace, so its orbits close."""
    equations = {"x": "-x + max(0, 1.5*x - 1.5*y + 1)", "y": "(-y + max(0, 2*x - y))/tau"}
    own = flow(equations, [1, 1], tau=(3, 5))
    found = cycle_diagram(own, equilibrium_diagram(own.system).points)
    assert [(point.kind, round(point.values[0], 4)) for point in found.points] == [("cycle_fold", 3.7963)]
    assert {branch.typical.stability for branch in found.branches} == {"nonhyperbolic", "unstable", "stable"}


@pytest.mark.thorough
def test_a_note_has_only_right_digits():
    """A doubled branch ends where its parent doubles, which is located independently of it."""
    found = diagram("hastings-powell", [1, 0.3, 14], b1=(2, 2.6))
    assert any("period doubling at b1 = 2.523571." in branch.note for branch in found.branches)
    assert sum(agrees(point.values[0], "2.5235710") for point in found.points) == 1
