"""Where starts end."""

import numpy as np
import pytest

from models import EVERYWHERE, flow, rings
from phaseproof.equilibria.finding import find_equilibria
from phaseproof.flow.basins.grid import find_basins
from phaseproof.study.study import NON_NEGATIVE
from reference import agrees


def basins(source, window, count, domain=NON_NEGATIVE, singles=(), **parameters):
    window = np.array(window, dtype=float)
    own = flow(source, np.abs(window).max(axis=1), domain, **parameters)
    starts = np.array(singles, dtype=float).reshape(-1, len(window))
    return find_basins(own, find_equilibria(own.system), window, [count] * len(window), starts)


def shares(found):
    return [(each.kind, share) for each, share in zip(found.attractors, found.shares, strict=True)]


@pytest.mark.slow
@pytest.mark.parametrize(("alpha", "kinds", "count"), [(3, 3, 890), (5, 2, 892)])
def test_most_starts_end_on_the_cycle_that_the_paper_misses(alpha, kinds, count):
    """The counts are the reference's, on its own 30 × 30 grid."""
    grid = np.array(np.meshgrid(np.linspace(0.1, 6, 30), np.linspace(0.1, 10, 30))).reshape(2, -1).T
    found = basins("meladelvia2026", [[0, 6], [0, 10]], 20, singles=grid, alpha=alpha)
    assert [each.kind for each in found.attractors] == ["cycle", *["equilibrium"] * (kinds - 1)]
    assert sum(end.kind == "cycle" for end, _ in found.fates) == count


@pytest.mark.slow
def test_a_very_weak_focus_is_not_taken_for_a_cycle():
    found = basins("fitri2024", [[0, 0.4], [0, 5]], 30, beta=15.11)
    assert shares(found) == [("equilibrium", 1)] and not found.cycles


@pytest.mark.slow
def test_a_very_weak_focus_beyond_the_plane_stays_unresolved():
    found = basins(rings("-1e-9 - 1e-9*R") | {"z": "-z"}, [[0.5, 1]] * 3, 2, EVERYWHERE)
    assert shares(found) == [("unresolved", 1), ("equilibrium", 0)] and not found.cycles


def test_an_unstable_ring_divides_the_basins():
    found = basins(rings("-(R - 1)*(R - 4)/4"), [[-2, 2], [-2, 2]], 60, EVERYWHERE)
    inside = (found.starts**2).sum(axis=1) < 1
    assert [each.kind for each in found.attractors] == ["cycle", "equilibrium"]
    assert (found.labels == inside).all()


def test_a_start_on_a_saddles_separatrix_belongs_to_no_basin():
    """By symmetry, the diagonal divides the basins."""
    found = basins({"x": "x*(1 - x - 2*y)", "y": "y*(1 - y - 2*x)"}, [[0, 1], [0, 1]], 10, singles=[[0.2, 0.2]])
    winners = [found.attractors[label].state for label in found.labels]
    assert winners == [(1, 0) if x > y else (0, 1) if y > x else None for x, y in found.starts]
    assert found.fates[0][0].kind == "unresolved" and found.completeness == "proved"


def test_leaving_the_domain_and_blowing_up():
    """x' = (x - 1)(x - 2)(x - 4) falls through 0 below 1, and blows up above 4."""
    found = basins({"x": "(x - 1)*(x - 2)*(x - 4)"}, [[0, 6]], 60)
    assert dict(shares(found)) == pytest.approx({"equilibrium": 1 / 2, "unbounded": 1 / 3, "left-domain": 1 / 6})


@pytest.mark.slow
def test_a_start_without_predators_ends_at_the_prey_alone():
    found = basins("starter", [[0, 5], [0, 3]], 4, singles=[[1, 0], [0, 1], [1, 1]], K=5)
    assert [end.state or end.kind for end, _ in found.fates] == [(5, 0), (0, 0), "cycle"]


def test_an_epidemic_ends_at_its_final_size():
    """S∞ solves S + I - 0.3·log S = constant."""
    found = basins({"S": "-S*I", "I": "S*I - 0.3*I"}, [[0, 1], [0, 1]], 5, singles=[[0.9, 0.1]])
    final, infected = found.fates[0][0].state
    assert final - 0.3 * np.log(final) == pytest.approx(1 - 0.3 * np.log(0.9), rel=1e-9) and infected == 0
    assert shares(found) == [("equilibrium", 1)]


def test_a_ratio_dependent_model_can_die_out_at_its_undefined_origin():
    """With a capture rate of 3, both populations fall whenever y > x/2, and y/x then grows."""
    equations = {"x": "x*(1 - x) - 3*x*y/(x + y)", "y": "y*(x/(x + y) - 0.2)"}
    found = basins(equations, [[0, 1], [0.6, 1]], 5)
    assert [(each.state, each.attracting) for each in found.attractors] == [((0, 0), True)]


@pytest.mark.slow
def test_the_food_chains_cycle():
    """The period is the reference's."""
    (attractor,) = basins("hastings-powell", [[0, 1], [0, 0.5], [5, 13]], 3, b1=2.2).attractors
    assert attractor.kind == "cycle" and agrees(attractor.period, "57.7923028")


@pytest.mark.slow
def test_a_cycle_may_attract_without_one_species():
    """The top predator dies at the rate 1 and gains less than 0.1, so the ring of the other two is left."""
    equations = {"x": "x*(1 - x/5) - x*y/(1 + x/2)", "y": "y*(x/(2 + x) - 0.3) - y*z", "z": "z*(y/(10 + 10*y) - 1)"}
    found = basins(equations, [[0, 5], [0, 3], [0, 1]], 3)
    (planar,) = basins("starter", [[0, 5], [0, 3]], 3, K=5).attractors
    (attractor,) = found.attractors
    assert attractor.highs[2] == 0 and attractor.period == pytest.approx(planar.period, rel=1e-9)


def test_lorenz_is_chaotic():
    """D. Viswanath (1998) gives the exponent 0.9056."""
    lorenz = {"x": "10*(y - x)", "y": "x*(28 - z) - y", "z": "x*y - 8/3*z"}
    found = basins(lorenz, [[-20, 21], [-30, 31], [0, 50]], 4, EVERYWHERE)
    assert shares(found) == [("aperiodic", 1)]
    assert found.attractors[0].exponent == pytest.approx(0.9056, abs=0.005)


@pytest.mark.slow
def test_transient_chaos_is_no_attractor():
    """Below ρ = 24.06 every solution of Lorenz's equations comes to rest in the end."""
    lorenz = {"x": "10*(y - x)", "y": "x*(22.5 - z) - y", "z": "x*y - 8/3*z"}
    found = basins(lorenz, [[-20, 21], [-30, 31], [0, 50]], 4, EVERYWHERE)
    assert {each.kind for each in found.attractors} <= {"equilibrium", "unresolved"}


@pytest.mark.slow
def test_two_unrelated_rotations_are_aperiodic_but_not_chaotic():
    second = {"u": "u*(1 - u^2 - v^2) - 1.6180339887*v", "v": "v*(1 - u^2 - v^2) + 1.6180339887*u"}
    (attractor,) = basins(rings("1 - R") | second, [[0.1, 1]] * 4, 2, EVERYWHERE).attractors
    assert attractor.kind == "aperiodic" and abs(attractor.exponent) < 5 * attractor.exponent_error


@pytest.mark.slow
def test_a_saddle_cycle_is_not_chaos():
    equations = rings("1 - R") | {"z": "z*(1 - z)*(z - 0.5)"}
    found = basins(equations, [[0.1, 1], [0.1, 1], [0.1, 0.9]], 2, EVERYWHERE, singles=[[1, 1, 0.5]])
    assert [each.kind for each in found.attractors] == ["cycle", "cycle"]


@pytest.mark.slow
def test_no_start_passes_through_a_double_cycle():
    found = basins(rings("-(R - 1)^2"), [[-2, 2], [-2, 2]], 6, EVERYWHERE)
    kinds = [found.attractors[label].kind for label in found.labels]
    assert kinds == ["equilibrium" if x**2 + y**2 < 1 else "unresolved" for x, y in found.starts]
    assert "double cycle" in found.cautions[0]


@pytest.mark.slow
def test_a_triple_cycle_is_mentioned_and_not_multiplied():
    found = basins(rings("-(R - 1)^3"), [[-2, 2], [-2, 2]], 2, EVERYWHERE)
    assert not found.cycles and "A cycle seems to pass" in found.cautions[0]


@pytest.mark.slow
def test_rounding_carries_no_start_across_an_invariant_line():
    """Solutions in the unit square approach the loop of saddles along its sides."""
    equations = {"x": "x*(1 - x)*(y - 0.5 + 0.1*(x - 0.5))", "y": "y*(1 - y)*(0.5 - x)"}
    found = basins(equations, [[0, 1], [0, 1]], 8, singles=[[0.3, 0.3]])
    assert shares(found)[0] == ("unresolved", 1) and found.fates[0][0].kind == "unresolved"


def test_a_harvest_above_a_threshold_holds_the_stock_there():
    found = basins({"x": "x*(1 - x) - (0.8*x if x > 0.5 else 0)", "y": "y*(x - y)"}, [[0, 1], [0, 1]], 5)
    assert [each.state for each in found.attractors] == [(0.5, 0.5)]


@pytest.mark.slow
def test_a_jump_along_the_switch():
    assert shares(basins({"x": "y", "y": "y*(1 - y^2) - sign(x)"}, [[-2, 2]] * 2, 4, EVERYWHERE)) == [("cycle", 1)]


def test_a_trap_holds_no_other_basin():
    """The flow contracts at 5/6 and far from it, but 11/12 repels, and all starts beyond it go to 1."""
    found = basins({"x": "x*(5/6 - x)*(x - 11/12)*(x - 1)"}, [[0, 2]], 24)
    assert [(each.state, share) for each, share in zip(found.attractors, found.shares, strict=True)] == [
        ((1,), pytest.approx(13 / 24)),
        ((pytest.approx(5 / 6),), pytest.approx(11 / 24)),
    ]


def test_populations_that_vanish_together_are_not_revived_by_underflow():
    """Where x/y < 0.2, both x/y and y fall for ever."""
    equations = {"x": "x*(1 - x) - 1.6*x*y/(x + y)", "y": "x*y/(x + y) - 0.5*y"}
    found = basins(equations, [[0, 1], [0, 1]], 20)
    ends = np.array([found.attractors[label].state for label in found.labels])
    assert not ends[found.starts[:, 0] < 0.2 * found.starts[:, 1]].any() and ends.any()
