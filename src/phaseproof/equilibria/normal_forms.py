"""Compute the normal form coefficients that decide stability where the eigenvalues do not.

The formulas are those of Y. Kuznetsov, Elements of Applied Bifurcation Theory, section 5.4. Derivatives are central
differences in high precision, which costs far less than symbolic third derivatives.
"""

import math
import operator
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import sympy
from mpmath import matrix, mp, mpf

from phaseproof.balls.equilibria import enclosed
from phaseproof.balls.evaluation import LocalField
from phaseproof.balls.focal_values import leading_lyapunov_coefficient
from phaseproof.balls.scalars import NoValue, Unsure, approximate, precisely
from phaseproof.equilibria.records import Equilibrium
from phaseproof.model.evaluation import function_of
from phaseproof.model.rational import on_its_skeleton
from phaseproof.model.system import Piece, System
from phaseproof.vocabulary import EquilibriumKind

STATE_BITS = 700  # how well a state must be known to tell a zero coefficient
_ORDINALS = ("first", "second", "third", "fourth")
_DIGITS = (100, 200)
_AGREEMENT = 1e-3  # the relative difference between two precisions beyond which a coefficient is noise


class LocalExpansion:
    """A local expansion gives the derivatives of one piece's rates at a point, at mpmath's current precision.

    `point` holds the states, and then the free parameters.
    """

    def __init__(self, system: System, piece: Piece, point: Sequence[Any]) -> None:
        values = [_high_precision(value) for value in point]
        self.state, self.parameters = matrix(values[: system.size]), values[system.size :]
        self.function = function_of(system.symbols, piece.rates, "mpmath")
        try:
            self.function(*values)
        except ZeroDivisionError:  # a factor that cancels, as in x²/x
            self.function = function_of(
                system.symbols, [on_its_skeleton(sympy.cancel, rate) for rate in piece.rates], "mpmath"
            )
        smallest = min((abs(x) for x in self.state if x), default=mpf(1))
        self.scales = [abs(x) or smallest for x in self.state]
        axes = mp.eye(system.size)
        self.jacobian = matrix([list(self.derivative(axes[:, column])) for column in range(system.size)]).T

    def derivative(self, *directions: matrix) -> matrix:
        """Return the multilinear form A(u), B(u, v) or C(u, v, w) of the directions, by central differences.

        Each direction, and the result, is a column of n entries.
        """
        lengths = [max(abs(x) / scale for x, scale in zip(each, self.scales, strict=True)) for each in directions]
        if not all(lengths):
            return matrix(len(self.state), 1)
        steps = [mpf(10) ** (-mp.dps // 5) / length for length in lengths]
        corners = [(1, list(self.state))]  # lists, since mpmath's matrices are three times slower
        for direction, step in zip(directions, steps, strict=True):
            shift = [x * step for x in direction]
            corners = [
                (sign * side, list(map(move, point, shift)))
                for sign, point in corners
                for side, move in ((1, operator.add), (-1, operator.sub))
            ]
        signs = [sign for sign, _ in corners]
        rates = zip(*(self.function(*point, *self.parameters) for _, point in corners), strict=True)
        volume = math.prod(2 * step for step in steps)
        return matrix([mp.fdot(signs, each) / volume for each in rates])

    def eigenvectors(self, near: complex) -> tuple[Any, matrix, matrix]:
        """Return the eigenvalue nearest to `near`, with its right and left eigenvectors q and p.

        The column q has |q| = 1, and the row p has p·q = 1.
        """
        if len(self.state) == 1:
            return self.jacobian[0], matrix([1]), matrix([1])
        values, left, right = mp.eig(self.jacobian, left=True, right=True)
        index = min(range(len(values)), key=lambda each: abs(values[each] - near))
        column = right[:, index] * mp.conj(max(right[:, index], key=abs))  # real, if the eigenvalue is
        column /= mp.norm(column)
        return values[index], column, left[index, :] / (left[index, :] * column)[0]


def _high_precision(value: Any) -> mpf:
    return mpf(int(value.numerator)) / int(value.denominator) if hasattr(value, "denominator") else mpf(value)


def first_lyapunov_coefficient(germ: LocalExpansion, frequency: float) -> Any:
    """Return Re c₁ for the eigenvalue nearest to i·frequency, by the projection method.

    The normalisation is |q| = 1 and ⟨p, q⟩ = 1, as MatCont prints it. Kuznetsov's l₁ is this over the frequency.
    """
    value, q, p = germ.eigenvectors(1j * frequency)
    conjugate, identity = q.conjugate(), mp.eye(len(q))
    shift = mp.lu_solve(germ.jacobian, germ.derivative(q, conjugate))
    overtone = mp.lu_solve(identity * (2j * mp.im(value)) - germ.jacobian, germ.derivative(q, q))
    terms = germ.derivative(q, q, conjugate) - germ.derivative(q, shift) * 2 + germ.derivative(conjugate, overtone)
    return mp.re((p * terms)[0]) / 2


def quadratic_coefficient(germ: LocalExpansion) -> Any:
    """Return a in u' = a·u² + b·u³, the flow on the centre manifold of a simple zero eigenvalue."""
    _, q, p = germ.eigenvectors(0)
    return (p * germ.derivative(q, q))[0] / 2


def cubic_coefficient(germ: LocalExpansion) -> Any:
    """Return b in u' = b·u³, the flow on the centre manifold of a simple zero eigenvalue if it has no u² term."""
    _, q, p = germ.eigenvectors(0)
    bend = mp.lu_solve(germ.jacobian + q * p, germ.derivative(q, q))
    return (p * (germ.derivative(q, q, q) - germ.derivative(q, bend) * 3))[0] / 6


@dataclass(frozen=True)
class PrecisePoint:
    """A precise point is a point of one piece at which normal form coefficients are computed.

    Either it is known to `STATE_BITS`, or it comes with a `nearby` point that lies within its error.
    """

    system: System
    piece: Piece
    point: Sequence[Any]
    nearby: Sequence[Any] | None = None

    def value(self, coefficient: Callable[[LocalExpansion], Any]) -> float:
        """Return the real part of a coefficient, computed at two precisions.

        If the two results disagree they are only noise, and the value is zero.
        """
        values = []
        for digits, point in zip(_DIGITS, (self.nearby or self.point, self.point), strict=True):
            with mp.workdps(digits):
                values.append(float(mp.re(coefficient(LocalExpansion(self.system, self.piece, point)))))
        rough, fine = values
        return fine if abs(rough - fine) <= _AGREEMENT * abs(fine) else 0.0


def refined(equilibrium: Equilibrium, site: PrecisePoint) -> Equilibrium:
    """Return a non-hyperbolic equilibrium with what its leading normal form coefficient says of its stability.

    That is the quadratic or cubic coefficient for a simple zero eigenvalue, and the first Lyapunov coefficient for one
    imaginary pair. Any other equilibrium is returned unchanged.
    """
    critical = [value for value in equilibrium.spectrum.eigenvalues if value.real == 0]
    growing = equilibrium.spectrum.inertia[2] > 0
    if critical == [0] and (quadratic := site.value(quadratic_coefficient)):
        attracting = not growing and equilibrium.feasible and _repels_outwards(equilibrium, site, quadratic)
        side = "only on the side outside the domain" if attracting else "on one side"
        note = f"A double root: along the zero eigenvalue's direction it repels {side}."
        return replace(equilibrium, kind=EquilibriumKind.SADDLE_NODE, attracting=attracting, note=note)
    if growing:
        return equilibrium
    if critical == [0]:
        name, value = "cubic coefficient on the centre manifold", site.value(cubic_coefficient)
    elif len(critical) == 2 and 0 not in critical:
        name = "first Lyapunov coefficient"
        value = site.value(lambda germ: first_lyapunov_coefficient(germ, critical[1].imag))
        if not value and (higher := _higher_coefficient(equilibrium, site.system, critical[1].imag)):
            name, value = higher
    else:
        return equilibrium
    if not value:
        return replace(equilibrium, note=f"The {name} is zero, so stability is not decided.")
    note = f"The {name} is {value:.6g}, so it {'attracts' if value < 0 else 'repels'} weakly."
    return replace(equilibrium, attracting=value < 0, note=note)


def _higher_coefficient(equilibrium: Equilibrium, system: System, frequency: float) -> tuple[str, float] | None:
    """Return the name and value of the first Lyapunov coefficient that does not vanish, if it is an early one."""
    with precisely(), suppress(NoValue, Unsure):
        field = enclosed(LocalField(system.model, ()), equilibrium.state)
        if not system.free and (found := leading_lyapunov_coefficient(field, frequency, len(_ORDINALS))):
            return f"{_ORDINALS[found[0] - 1]} Lyapunov coefficient, the first that is not zero,", approximate(found[1])
    return None


def _repels_outwards(equilibrium: Equilibrium, site: PrecisePoint, quadratic: float) -> bool:
    """Return whether a saddle-node lies on an edge of the domain, with its repelling side outside."""
    for index, (side, x) in enumerate(zip(site.system.domain, equilibrium.state, strict=True)):
        if x in side.floats:
            component = site.value(lambda germ, index=index: germ.eigenvectors(0)[1][index])  # type: ignore[misc]
            if component * quadratic * (-1 if x == side.floats[0] else 1) > 0:
                return True
    return False
