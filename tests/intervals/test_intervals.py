"""The oracle is FLINT's ball arithmetic, at single points."""

import numpy as np
import pytest
import sympy
from flint import arb, ctx

from phaseproof.intervals.tape import Tape

x, y = sympy.symbols("x y")
EXPRESSIONS = [
    x * y - x, x / y, (x - y) ** 2, x**3 / (1 + y**4), sympy.sqrt(x) * y, x ** sympy.Rational(-7, 10), x**y,
    1 - sympy.exp(-x * y), sympy.log(x) * y, sympy.tanh(x * y), sympy.sinh(x) - sympy.cosh(y), sympy.sin(x) * y,
    sympy.cos(x + y), sympy.tan(x), sympy.atan(x / y), sympy.asin(x) + sympy.acos(y), sympy.pi * x - sympy.exp(-400),
]  # fmt: skip


def samples(count=600):
    """Boxes with a point in each. Their ends include zero, infinity and extreme sizes."""
    generator = np.random.default_rng(0)
    exponents = generator.choice([0.5, 2, 30], (3, 2, count)) * generator.normal(size=(3, 2, count))
    values = generator.choice([-1, 0, 1, 1, 1], exponents.shape) * 10 ** np.clip(exponents, -100, 100)
    lower, point, upper = np.sort(values, axis=0)
    boxes = np.array([np.where(generator.random(lower.shape) < 0.1, -np.inf, lower), upper])
    boxes[1, generator.random(lower.shape) < 0.1] = np.inf
    return np.where(generator.random(lower.shape) < 0.25, point, boxes), point


@pytest.mark.parametrize("expression", EXPRESSIONS, ids=str)
def test_an_enclosure_holds_the_value_and_contraction_keeps_the_point(expression):
    tape, (boxes, points) = Tape([x, y], [expression]), samples()
    with ctx.workprec(2000), np.errstate(all="ignore"):
        exact = [tape.on_balls([arb(a), arb(b)])[0] for a, b in points.T.tolist()]
        defined = np.array([value.is_finite() for value in exact])
        lower, upper = tape.enclose(boxes, 1)[0][:, 0]
        assert defined.sum() > 50
        assert not any(exact[i] < lower[i] or exact[i] > upper[i] for i in np.flatnonzero(defined))
        values = np.clip([float(value) if value.is_finite() else 0 for value in exact], -1e140, 1e140)
        slack = np.where(np.abs(values) < 1e140, 1e-15 * np.abs(values) + 1e-150, np.inf)
        narrower, alive = tape.contract(boxes, [np.array([values - slack, values + slack])])
    assert (alive & ((narrower[0] <= points) & (points <= narrower[1])).all(axis=0))[defined].all()


@pytest.mark.parametrize("expression", EXPRESSIONS, ids=str)
def test_balls_agree_with_sympy(expression):
    (value,) = Tape([x, y], [expression]).on_balls([arb(0.25), arb(0.75)])
    assert float(value) == pytest.approx(float(expression.subs({x: 0.25, y: 0.75})), rel=1e-13)
