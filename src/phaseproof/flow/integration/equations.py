"""This module writes a system's velocity and variational equations in logarithmic coordinates, for the kernel."""

from functools import cache

import sympy
from sympy import Expr, Symbol

from phaseproof.kernel.formulas import LEAST_EXPONENT
from phaseproof.kernel.stepper import Equations
from phaseproof.model.jumps import jumps_of
from phaseproof.model.logarithms import logarithmic, per_capita, vanishing_together
from phaseproof.model.system import Piece, System

SLIDING_LAYER = 1000  # its thickness, in errors allowed per step
LEAST_DIVISOR = 1e-140  # its square, which the linearisation has, is still a double
_DEEP = 1000  # beyond this a logarithm is allowed a relative error, or its own rounding would limit the step
_TANGENT_SLACK = 100  # how many times the state's error the tangent and the divergence's integral are allowed


class Kinematics:
    """This class holds a system's vector field, symbolically, in the coordinates in which it is integrated.

    A lane's inputs are the tolerance, each variable's sign and floor, and the free parameters. With the linearisation,
    the coordinates go on with a tangent vector and the integral of the divergence, and the inputs with the tangent's
    parameter components.
    """

    def __init__(self, system: System) -> None:
        self.system, self.logs = system, logarithmic(system)
        self.delicate = tuple(tiny and not log for tiny, log in zip(vanishing_together(system), self.logs, strict=True))
        self.point, self.signs, self.floors, self.tangent = (self._symbols(letter, system.size) for letter in "zsfv")
        self.tolerance = Symbol("tolerance")
        self.velocities = [
            [per_capita(f, x) if log else f for f, x, log in zip(piece.rates, system.states, self.logs, strict=True)]
            for piece in system.pieces
        ]
        self.jumps = jumps_of(system)

    @staticmethod
    def _symbols(letter: str, count: int) -> tuple[Symbol, ...]:
        return tuple(Symbol(f"{letter}{index}") for index in range(count))

    def _states(self) -> tuple[tuple[Symbol, Expr], ...]:
        """Return each variable with its expression in the coordinates. The sign 0 marks an absent species.

        The expressions are confined to the domain, so that rounding never hands sqrt a negative number.
        """
        states = []
        for z, sign, log, side in zip(self.point, self.signs, self.logs, self.system.domain, strict=True):
            state = sign * sympy.exp(z) + sympy.exp(LEAST_EXPONENT - 5) if log else z
            for bound, confine in ((side.lower, sympy.Max), (side.upper, sympy.Min)):
                if bound is not None and not (log and bound == 0):
                    state = confine(state, sympy.Rational(bound), evaluate=False)
            states.append(state)
        return tuple(zip(self.system.states, states, strict=True))

    def slope(self, expression: Expr, index: int) -> Expr:
        """Return the partial derivative of an expression with respect to one coordinate, which may be a logarithm.

        Each term is multiplied out, so that x cancels before 1/x² can overflow.
        """
        state = self.system.states[index]
        terms = sympy.Add.make_args(expression.diff(state))
        return sympy.Add(*(term * state if self.logs[index] else term for term in terms))

    def _weights(self) -> list[Expr]:
        """Return the error allowed per step in each coordinate: absolute in a logarithm, and else mainly relative."""
        sizes = zip((sympy.Abs(z, evaluate=False) for z in self.point), self.floors, self.logs, strict=True)
        return [
            self.tolerance * (sympy.Max(size / _DEEP, 1, evaluate=False) if log else size + floor)
            for size, floor, log in sizes
        ]

    def _with_sliding(self, velocities: list[Expr]) -> list[Expr]:
        """Return the velocities with Filippov's sliding field in a thin layer round each attracting switch."""
        system = self.system
        for low, high, switch in self.jumps:
            gradient = [self.slope(system.switches[switch], index) for index in range(system.size)]
            up, down = (sum(g * v for g, v in zip(gradient, self.velocities[k], strict=True)) for k in (low, high))
            if sympy.expand(up - down) == 0:  # the jump is along the switch, so nothing can slide
                continue
            reach = sum(sympy.Abs(g, evaluate=False) * w for g, w in zip(gradient, self._weights(), strict=True))
            others = {**system.pieces[low].signs, **system.pieces[high].signs}
            del others[switch]
            near = sympy.Abs(system.switches[switch], evaluate=False) < SLIDING_LAYER * reach
            sliding = sympy.And(near, sympy.Gt(up, 0), sympy.Lt(down, 0), system.condition(Piece((), others)))
            if sliding is not sympy.false:
                velocities = [
                    sympy.Piecewise((a + (b - a) * up / (up - down), sliding), (usual, True), evaluate=False)
                    for a, b, usual in zip(self.velocities[low], self.velocities[high], velocities, strict=True)
                ]
        return velocities

    def _guarded(self, velocities: list[Expr]) -> list[Expr]:
        """Leave the velocity undefined, which stops the lane, where a quotient such as x/(x + y) would underflow.

        Two populations below 1e-308 would both be held there, and their ratio would wrongly be 1.
        """
        system, zeros = (
            self.system,
            {x: sympy.S.Zero for x, log in zip(self.system.states, self.logs, strict=True) if log},
        )
        formulas = [*system.switches, *(rate for piece in system.pieces for rate in piece.rates)]
        divisors = {power.base for each in formulas for power in each.atoms(sympy.Pow) if power.exp.is_negative}
        vanishing = [each for each in divisors if each.has(*zeros) and each.xreplace(zeros) == 0] * (len(zeros) > 1)
        tests = [
            sympy.Abs(each, evaluate=False) > LEAST_DIVISOR for each in sorted(vanishing, key=sympy.default_sort_key)
        ]
        return (
            [sympy.Piecewise((velocities[0], sympy.And(*tests)), evaluate=False), *velocities[1:]]
            if tests
            else velocities
        )

    def equations(self, linearised: bool) -> Equations:
        """Return the equations for the kernel, with the variational equations if `linearised`, or else with sliding."""
        system, size = self.system, self.system.size
        shifts = self._symbols("q", len(system.parameters) * linearised)
        pieces = [own + self._linearisation(own, shifts) if linearised else own for own in self.velocities]
        velocities = [system.joined(each) for each in zip(*pieces, strict=True)]
        weights = self._weights()
        if linearised:
            sizes = (self.tolerance * sympy.Abs(v, evaluate=False) for v in self.tangent)
            weights += [_TANGENT_SLACK * (weight + more) for weight, more in zip(weights, sizes, strict=True)]
            weights.append(_TANGENT_SLACK * self.tolerance)
        return Equations(
            size,
            self.point + (*self.tangent, Symbol("spread")) * linearised,
            (self.tolerance, *self.signs, *self.floors, *system.parameters, *shifts),
            self._states(),
            tuple(self._guarded(velocities if linearised else self._with_sliding(velocities))),
            tuple(weights),
            smooth=len(system.pieces) == 1,
        )

    def _linearisation(self, velocities: list[Expr], shifts: tuple[Symbol, ...]) -> list[Expr]:
        """Return the rates of the tangent vector by the variational equations, followed by the divergence."""
        jacobian = [[self.slope(velocity, index) for index in range(len(velocities))] for velocity in velocities]
        changes = [
            sum(entry * v for entry, v in zip(row, self.tangent, strict=True))
            + sum(velocity.diff(p) * shift for p, shift in zip(self.system.parameters, shifts, strict=True))
            for row, velocity in zip(jacobian, velocities, strict=True)
        ]
        return [*changes, sum(row[index] for index, row in enumerate(jacobian))]


kinematics_of = cache(Kinematics)
