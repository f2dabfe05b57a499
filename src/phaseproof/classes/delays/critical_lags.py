"""With one lag, this module finds every value of it at which a pair of roots lies on the imaginary axis.

The characteristic function is a polynomial P(λ, z) in z = exp(-λτ). At λ = iω, its conjugate P(-λ, 1/z) vanishes too.
Eliminating z leaves a polynomial in ω², which for P = p + q·z is |p(iω)|² - |q(iω)|² (K. Cooke and P. van den
Driessche, 1986). Each positive root gives the lags (θ + 2πk)/ω.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from flint import fmpq_poly

from phaseproof.algebra.polynomials import as_univariate, degree, ring_of
from phaseproof.balls.equilibria import enclosed
from phaseproof.balls.evaluation import LocalField
from phaseproof.balls.scalars import NoValue, Unsure, exact, is_nonzero, middle, precisely
from phaseproof.classes.delays import lags_of
from phaseproof.classes.delays.linear import LinearDelays
from phaseproof.language.expressions import names_within
from phaseproof.study.study import Model
from phaseproof.tables import Row

_NEARLY_REAL = 1e-20  # the coefficients are cut to about 100 digits, which may split a double root
_ON_THE_CIRCLE = 1e-6
_WHOLE_TURN = 1e-13  # in radians: an angle this near to 2π is zero


@dataclass(frozen=True)
class CriticalLags:
    """A pair ±iω lies on the axis at the first lag, and again after each further 2π/ω."""

    frequency: float
    first: float
    direction: int  # 1 if it crosses to the right as the lag grows, -1 if to the left, and 0 if it only touches

    def up_to(self, largest: float, most: int) -> list[float]:
        spacing = 2 * math.pi / self.frequency
        return [self.first + k * spacing for k in range(min(int((largest - self.first) // spacing) + 1, most))]


def critical_lags(linear: LinearDelays) -> tuple[list[float], list[CriticalLags]]:
    """Return the monic polynomial in ω², highest power first, and the lags of each of its positive roots."""
    ring, terms = ring_of(1), {key: exact(middle(x)) for key, x in linear.determinant.items() if is_nonzero(x)}
    top = max(power for _, power in terms)
    if not top:
        return [], []
    function = ring.from_dict(terms)
    mirrored = ring.from_dict({(k, top - power): (-1) ** k * x for (k, power), x in terms.items()})
    common = function.gcd(mirrored)  # it has the roots that stay on the axis, or opposite each other, at every lag
    if degree(common, 1):
        raise Unsure
    even = as_univariate((function / common).resultant(mirrored / common, 1), 0).coeffs()[::2]
    squares = fmpq_poly([(-1) ** k * x for k, x in enumerate(even)])
    roots = [complex(root) for root, _ in squares.complex_roots()]
    found = []
    for frequency in {math.sqrt(each.real) for each in roots if abs(each.imag) < _NEARLY_REAL * each.real}:
        parts = np.zeros((2, top + 1), dtype=complex)  # of P and of its derivative by λ, by the power of z
        for (k, power), x in terms.items():
            parts[:, power] += float(x) * (1j * frequency) ** k * np.array([1, k / (1j * frequency)])
        for z in np.roots(parts[0, ::-1]):
            if abs(abs(z) - 1) < _ON_THE_CIRCLE:
                powers = z ** np.arange(top + 1)
                pace = parts[1] @ powers / (1j * frequency * (parts[0] * np.arange(top + 1)) @ powers)
                angle = (_WHOLE_TURN - np.angle(z)) % (2 * math.pi) - _WHOLE_TURN
                direction = int(np.sign(pace.real)) * int(abs(pace.real) > _ON_THE_CIRCLE**2 * abs(pace))
                found.append(CriticalLags(frequency, max(float(angle), 0) / frequency, direction))
    coefficients = [float(each / squares.leading_coefficient()) for each in squares.coeffs()[::-1]]
    return coefficients, sorted(found, key=lambda each: each.first)


def critical_lag_rows(model: Model, state: Sequence[float]) -> Iterator[Row]:
    lags = lags_of(model)
    shared = names_within(lags, model.definitions) & names_within(model.equations.values(), model.definitions)
    if len(lags) != 1 or shared:
        why = "There is more than one lag" if lags[1:] else "The coefficients depend on the lag"
        yield from [{"note": f"{why}, so only a sweep finds the critical ones."}] * bool(lags)
        return
    rows: list[Row] = [{"note": "The critical lags could not be derived."}]
    with precisely(), suppress(NoValue, Unsure):
        squares, found = critical_lags(LinearDelays(enclosed(LocalField(model, ()), state)))
        rows = [
            {"frequency": each.frequency, "delay": each.first, "spacing": 2 * math.pi / each.frequency}
            | {"direction": each.direction, "polynomial": squares, "note": ""}
            for each in found
        ] or [{"polynomial": squares, "note": "No root crosses the axis, so its stability is the same at every lag."}]
    yield from rows
