"""This module linearises a model with delays at one equilibrium, in ball arithmetic."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from flint import acb, acb_poly, arb

from phaseproof.balls.evaluation import LocalField
from phaseproof.balls.scalars import ZERO, Scalar, Unsure
from phaseproof.classes.delays.roots import QuasiPolynomial, rightmost_roots
from phaseproof.classes.delays.unrolling import unrolled
from phaseproof.classes.restating.winding import Term, zeros_within
from phaseproof.matrices import pencil_determinant

_REFINEMENTS = 4  # steps of Schröder's method, each of which doubles the digits
_LEAST_ERROR = arb(2) ** -150  # of a refined root, relative to the bound on all of them


class LinearDelays:
    """This holds x' = A·x + Σ Bₖ·x(t - τₖ). It raises `Unsure` if a lag is negative."""

    def __init__(self, field: LocalField) -> None:
        self.unrolled = own = unrolled(field.model)
        self.field = LocalField(own.model, [field.state[axis] for axis in own.sources], field.parameters)
        self.lags: list[Scalar] = list(map(field.evaluation({}), own.lags))
        if any(lag < 0 for lag in self.lags):
            raise Unsure
        self.matrices = own.matrices(self.field.jacobian, ZERO)
        self.determinant = {key: ZERO + x for key, x in pencil_determinant(self.matrices).items()}

    @cached_property
    def terms(self) -> list[Term]:
        size = self.unrolled.size
        return [
            (
                sum((lag * times for lag, times in zip(self.lags, powers, strict=True)), ZERO),
                [self.determinant.get((k, *powers), ZERO) for k in range(size + (not any(powers)))],
            )
            for powers in sorted({key[1:] for key in self.determinant})
        ]

    @cached_property
    def unstable_count(self) -> int | None:
        """Return the proved number of roots in the right half-plane, or None if one may lie on the imaginary axis."""
        return zeros_within(self.terms, arb.pi() / 2)

    @cached_property
    def floats(self) -> tuple[np.ndarray, np.ndarray, QuasiPolynomial]:
        """Return the matrices, the lags and the characteristic function in floating point."""
        matrices = np.array([[[float(arb(x)) for x in row] for row in each] for each in self.matrices])
        lags = np.array([float(arb(each)) for each in self.lags])
        terms = {key: np.array(float(arb(each))) for key, each in self.determinant.items()}
        if not all(np.isfinite(each).all() for each in (matrices, lags, *terms.values())):
            raise Unsure
        return matrices, lags, QuasiPolynomial.of(terms, lags)

    def roots(self, finer: int = 1) -> np.ndarray:
        return rightmost_roots(*self.floats, finer)

    def refined(self, root: complex) -> acb:
        """Return a ball round a root, whose radius estimates its error."""
        value, step = acb(root), acb(0)
        for _ in range(_REFINEMENTS):
            height, slope, bend = self._derivatives(value)
            if not (step := height * slope / (slope**2 - height * bend)).is_finite():
                step = acb(abs(height / bend).upper().sqrt() if 0 not in bend else 0)  # it is multiple, to all digits
                break
            value = (value - step).mid()
        radius = arb(0, (abs(step) + _LEAST_ERROR * float(self.floats[2].bound)).upper())
        return value + acb(radius, radius)

    def _derivatives(self, value: acb) -> Iterator[acb]:
        parts = [(arb(lag), acb_poly(list(each))) for lag, each in self.terms]
        for _ in range(3):
            yield sum((each(value) * (-lag * value).exp() for lag, each in parts), acb(0))
            parts = [(lag, each.derivative() - each * lag) for lag, each in parts]
