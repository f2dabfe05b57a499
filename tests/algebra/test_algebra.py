import dataclasses
import math
import random

import pytest
from flint import fmpq, fmpq_poly

from phaseproof.algebra.elimination import eliminate
from phaseproof.algebra.fibres import Fibres
from phaseproof.algebra.isolation import all_real_roots, midpoint, roots_between
from phaseproof.algebra.polynomials import ring_of
from phaseproof.algebra.resultants import resultant
from phaseproof.algebra.solutions import real_solutions


def test_roots_of_a_chebyshev_polynomial():
    """T₁₆ is irreducible, and its roots are cos((2k + 1)π/32)."""
    x, chebyshev = fmpq_poly([0, 1]), fmpq_poly([0, 1])
    for _ in range(4):
        chebyshev = (2 * x**2 - 1)(chebyshev)
    expected = sorted(math.cos((2 * k + 1) * math.pi / 32) for k in range(16))
    assert [float(root.ball(60)) for root in all_real_roots(chebyshev)] == pytest.approx(expected, rel=1e-14)
    assert len(roots_between(chebyshev, fmpq(0), fmpq(1, 2))) == sum(0 < root < 0.5 for root in expected)


def test_roots_that_agree_to_sixty_digits_are_separated():
    low, high = (midpoint(r.ball(300)) for r in all_real_roots(fmpq_poly([-1, 1]) ** 2 - fmpq(2, 10**120)))
    assert float((high - low) * 10**60) == pytest.approx(2 * math.sqrt(2), rel=1e-14)


@pytest.mark.parametrize("seed", range(5))
def test_the_interpolated_resultant_is_flints(seed):
    draw, ring = random.Random(seed), ring_of(2)
    x, p, _ = ring.gens()
    left, right = (
        sum(fmpq(draw.randint(-9, 9), 7) * x**i * p**j for i in range(degree) for j in range(3)) + p * x**degree
        for degree in (4, 6)
    )
    ours, theirs = resultant(left, right, 0), left.resultant(right, 0)
    assert ours / ours.leading_coefficient() == theirs / theirs.leading_coefficient()


@pytest.mark.parametrize("seed", range(12))
def test_a_system_built_from_its_roots_gives_them_back(seed):
    """A grid of roots, some double, seen through a shear and with its equations mixed."""
    draw, ring = random.Random(seed), ring_of(3)
    x, y, z, _ = ring.gens()
    grids = [[draw.randint(-3, 3) for _ in range(2)] for _ in range(3)]
    a, b = draw.randint(-2, 2), draw.randint(-2, 2)
    f, g, h = (math.prod(u - root for root in grid) for u, grid in zip((x, y + a * x, z + b * y), grids, strict=True))
    points, continua = real_solutions([f + x * g, g + 2 * h, h + (f + x * g) * y], [], range(3))
    expected = {(u, v - a * u, w - b * (v - a * u)) for u in grids[0] for v in grids[1] for w in grids[2]}
    assert sorted(tuple(point.coordinate(axis) for axis in range(3)) for point in points) == sorted(expected)
    assert not continua


def fibres_of_a_cubic(constant):
    x, y, p = ring_of(2).gens()
    (cell,) = eliminate([x**3 - p * x - constant, y - x**2], [], range(2))
    return Fibres(dataclasses.replace(cell, free=(2,)))


@pytest.mark.parametrize(("p", "roots"), [(7, [-2, -1, 3]), (1, [2])])
def test_a_curve_is_sampled_at_its_real_points(p, roots):
    """x³ - 7x - 6 = (x + 2)(x + 1)(x - 3), and x³ - x - 6 = (x - 2)(x² + 2x + 3)."""
    points = fibres_of_a_cubic(6).at(p, len(roots))
    assert sorted((point[0], point[1]) for point in points) == [(x, x**2) for x in roots]


def test_a_sample_in_doubt_is_not_given():
    assert fibres_of_a_cubic(6).at(7, 1) is None  # there are three
    assert [fibres_of_a_cubic(2).at(3, count) for count in (1, 2, 3)] == [None] * 3  # x³ - 3x - 2 = (x + 1)²(x - 2)
