"""Maps of two parameters, against closed forms."""

import numpy as np
import pytest

from models import EVERYWHERE, rings, system
from phaseproof.bifurcation.regimes import UNDEFINED
from phaseproof.bifurcation.survey import parameter_map
from phaseproof.study.study import NON_NEGATIVE


def survey(source, domain=NON_NEGATIVE, count=41, **parameters):
    own = system(source, domain, **parameters)
    axes = [np.linspace(*extent.floats, count) for extent in own.free.values()]
    return parameter_map(own, axes), *np.meshgrid(*axes, indexing="ij")


def points(found):
    return [(point.kind, pytest.approx(point.values, abs=1e-9)) for point in found.points]


def along(found, kind):
    return np.vstack([curve.points[:, -2:] for curve in found.curves if curve.kind == kind]).T


def test_the_cusp():
    found, a, b = survey({"x": "a - 0.13 + b*x - x^3"}, EVERYWHERE, a=(-1, 1), b=(-1, 1))
    assert points(found) == [("cusp", (0.13, 0))]
    three = 27 * (a - 0.13) ** 2 < 4 * b**3
    assert (found.counts == [1 + 2 * three, 1 + three]).all()
    a, b = along(found, "fold")
    assert 27 * (a - 0.13) ** 2 == pytest.approx(4 * b**3, abs=1e-10)


def test_bogdanov_takens():
    """The Hopf curve is a = 0 for b < 0. Its other half is one of neutral saddles."""
    found, *_ = survey({"x": "y", "y": "a + b*x + x^2 - x*y"}, EVERYWHERE, a=(-1, 1), b=(-1, 1))
    assert points(found) == [("bogdanov_takens", (0, 0))]
    a, b = along(found, "hopf")
    assert np.abs(a).max() < 1e-10 and (b.min(), b.max()) == pytest.approx((-1, 0), abs=1e-9)


def test_generalized_hopf():
    found, *_ = survey(rings("a + (b - 0.3)*R - R^2"), EVERYWHERE, a=(-1, 1), b=(-1, 1))
    assert points(found) == [("generalized_hopf", (0, 0.3))]
    sides = {curve.criticality: curve.points[:, -1].mean() > 0.3 for curve in found.curves}
    assert sides == {"subcritical": True, "supercritical": False}


def test_a_tiny_curve_across_a_corner():
    found, *_ = survey(rings("a + b - 0.001 - R"), EVERYWHERE, a=(0, 1), b=(0, 1))
    (curve,) = found.curves
    assert np.sort(curve.points[[0, -1], -2]) == pytest.approx([0, 0.001], abs=1e-12)


def test_a_small_closed_curve_is_found_from_the_grid():
    found, *_ = survey(rings("0.001 - (a - 0.7)^2 - (b - 0.8)^2 - R"), EVERYWHERE, a=(-1, 1), b=(-1, 1))
    a, b = along(found, "hopf")
    assert (a - 0.7) ** 2 + (b - 0.8) ** 2 == pytest.approx(0.001, abs=1e-12)
    assert np.ptp(a) == pytest.approx(2 * 0.001**0.5, rel=0.01)


def test_branches_that_cross_within_the_domain():
    found, *_ = survey({"x": "(x - a)*(x - b^2)", "y": "x - y"}, EVERYWHERE, a=(-1, 1.1), b=(-1, 1))
    (curve,) = found.curves
    assert curve.kind == "transcritical" and curve.points[:, -2] == pytest.approx(curve.points[:, -1] ** 2, abs=1e-10)


def test_rosenzweig_macarthur():
    """The predator invades at K = x* = m/(e - m/2), and cycles begin at K = 2 + 2x*."""
    found, capacity, mortality = survey("starter", K=(0.11, 9), m=(0.05, 0.9))
    prey = mortality / (0.5 - mortality / 2)
    assert (found.counts == [2 + (capacity > prey), capacity < 2 + 2 * prey]).all()
    for kind, slope, offset in (("transcritical", 1, 0), ("hopf", 2, 2)):
        capacity, mortality = along(found, kind)
        assert capacity == pytest.approx(offset + slope * mortality / (0.5 - mortality / 2), rel=1e-9)


def test_an_edge_on_which_the_equations_are_undefined():
    found, capacity, _ = survey({"x": "x*(1 - x/K) - h*x"}, K=(0, 2), h=(0.1, 0.5))
    assert (found.counts[0] == np.where(capacity == 0, UNDEFINED, 2)).all() and "failed" in found.note
