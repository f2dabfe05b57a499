"""This module counts the zeros of a quasi-polynomial within a sector, by the argument principle in ball arithmetic."""

import math
from collections.abc import Sequence

from flint import acb, acb_poly, arb, arb_poly

from phaseproof.balls.scalars import Scalar
from phaseproof.budget import spend

Term = tuple[Scalar, Sequence[Scalar]]  # p(λ)·exp(-σλ), as σ and p's coefficients, the constant first
_MOST_STEPS, _WORK_PER_TERM = 6000, 15
_SHORTEST = arb(2) ** -130  # step, relative to the distance from the origin


def zeros_within(terms: Sequence[Term], angle: arb) -> int | None:
    """Return how many zeros have |arg λ| < angle, or None if one may lie on the sector's edge, or they are too many.

    The first term is a monic polynomial with no lag, the others have lower degrees, and the angle is at most π/2. A
    step along the edge is so short that the function cannot go round the origin in it. The last is where λⁿ outweighs
    the rest.
    """
    degree, way = len(terms[0][1]) - 1, acb(0, angle).exp()
    parts = [(arb(lag), acb_poly(list(each))) for lag, each in terms]
    sizes = [(arb(lag), arb_poly([abs(arb(x)).upper() for x in each])) for lag, each in terms]
    slope = sum((each.derivative() + each * lag for lag, each in sizes), arb_poly())
    rest = sum((each for _, each in sizes[1:]), arb_poly(sizes[0][1].coeffs()[:-1]))

    def value_at(radius: arb) -> acb:
        spend(_WORK_PER_TERM * len(parts))
        return sum((each(way * radius) * (-lag * way * radius).exp() for lag, each in parts), acb(0))

    radius, step, turned = arb(0), arb(1), 0.0
    value = value_at(radius)
    for _ in range(_MOST_STEPS):
        if not (size := abs(value).lower()) > 0:
            return None
        if 2 * rest(radius) < radius**degree:
            turned -= float((value / (way * radius) ** degree).arg())
            return round((degree * float(angle) - turned) / math.pi)
        step *= 2
        while not step * slope(radius + step) < size:
            step /= 2
        if step < _SHORTEST * radius:
            return None
        radius, before = (radius + step).mid(), value
        turned += float(((value := value_at(radius)) / before).mid().arg())
    return None
