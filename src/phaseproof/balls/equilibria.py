"""Refine equilibria by Newton's method in high precision, and prove that they exist by Krawczyk's test."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from flint import arb, arb_mat

from phaseproof.balls.evaluation import LocalField
from phaseproof.balls.scalars import NoValue, Scalar, Unsure, around, exact

DOUBLE = 4e-16  # the relative error of a number that was rounded to a double
_CONVERGED = 2.0**-400  # the last relative step of Newton's method
_RADIUS = 2.0**-330  # of the ball in which the equilibrium is then proved to lie
_WIDER = 3  # the factor by which a box exceeds the step of Newton's method for a whole ball of parameters
_SIMPLE_DENOMINATOR = 10**6
_NEWTON_STEPS = 12  # for a start that is already close


def newton(field: LocalField, steps: int = _NEWTON_STEPS) -> LocalField | None:
    """Return the field at a simple equilibrium, enclosed in tiny balls, or None if the method does not reach one.

    A variable that starts at zero, and whose rate is zero there, stays exactly zero.
    """
    with suppress(NoValue, Unsure, ZeroDivisionError):
        moving = [axis for axis, x in enumerate(field.state) if not (x == 0 and field.rates[axis] == 0)]
        for _ in range(steps if moving else 0):
            change = _block(field, moving).mid().solve(arb_mat([[field.rates[axis]] for axis in moving]).mid())
            moved = {axis: (field.state[axis] - change[row, 0]).mid() for row, axis in enumerate(moving)}
            field = field.at([moved.get(axis, x) for axis, x in enumerate(field.state)])
            if all(abs(change[row, 0].mid()) <= _CONVERGED * abs(moved[axis]) for row, axis in enumerate(moving)):
                return _krawczyk(field, moving)
        return None if moving else field
    return None


def _block(field: LocalField, axes: Sequence[int]) -> arb_mat:
    return arb_mat([[field.jacobian[row][column] for column in axes] for row in axes])


def _krawczyk(centre: LocalField, moving: Sequence[int], sizes: Sequence[arb] = ()) -> LocalField | None:
    """Return the field on a box round the centre if Krawczyk's test proves a zero in it, and else None.

    Only the `moving` variables vary, and the rates of the others must be exactly zero on the box. It is tiny, unless
    the `sizes` of its sides are given.
    """
    sizes = sizes or [abs(centre.state[axis]) * _RADIUS for axis in moving]
    radii = {axis: arb(0, size.upper()) for axis, size in zip(moving, sizes, strict=True)}
    box = centre.at([x + radii[axis] if axis in radii else x for axis, x in enumerate(centre.state)])
    inverse, size = _block(centre, moving).mid().inv().mid(), len(moving)
    identity = arb_mat([[int(row == column) for column in range(size)] for row in range(size)])
    image = (identity - inverse * _block(box, moving)) * arb_mat([[radii[axis]] for axis in moving])
    image -= inverse * arb_mat([[centre.rates[axis]] for axis in moving])
    inside = all(radii[axis].contains_interior(image[row, 0]) for row, axis in enumerate(moving))
    return box if inside and all(rate == 0 for axis, rate in enumerate(box.rates) if axis not in radii) else None


def along_a_ball(field: LocalField) -> LocalField | None:
    """Return the field on a box that holds one equilibrium for each value of parameters that are balls, or None.

    The field's state must be near that equilibrium.
    """
    with suppress(NoValue, Unsure, ZeroDivisionError):
        field = field.at([x if x == 0 else arb(x).mid() for x in field.state])
        if not (moving := [axis for axis, x in enumerate(field.state) if not (x == 0 and field.rates[axis] == 0)]):
            return field
        change = _block(field, moving).mid().solve(arb_mat([[field.rates[axis]] for axis in moving]))
        shares = [abs(change[row, 0] / field.state[axis]) for row, axis in enumerate(moving)]
        share = _WIDER * max(each.upper() for each in shares) + _RADIUS
        return _krawczyk(field, moving, [abs(field.state[axis]) * share for axis in moving])
    return None


def enclosed(field: LocalField, state: Sequence[float]) -> LocalField:
    """Return the field at the equilibrium that these doubles stand for, as narrowly as it can be enclosed.

    That is exactly if its coordinates are simple fractions, by Newton's method if it is a simple root, and else to
    the doubles' own accuracy. Whether the rates can vanish there is for the caller to ask.
    """
    rough = field.at([around(x, DOUBLE) for x in state])
    for guess in ([Fraction(x).limit_denominator(_SIMPLE_DENOMINATOR) for x in state], map(Fraction, map(repr, state))):
        simple = field.at(list(map(exact, guess)))
        with suppress(NoValue, Unsure):
            if _within(simple.state, rough.state) and all(rate == 0 for rate in simple.rates):
                return simple
    refined = newton(field.at(list(map(exact, state))))
    return refined if refined and _within(refined.state, rough.state) else rough


def _within(inner: Sequence[Scalar], outer: Sequence[Scalar]) -> bool:
    return all(arb(a).overlaps(arb(b)) for a, b in zip(inner, outer, strict=True))
