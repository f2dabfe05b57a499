"""Compute a reproduction number at one set of values, with its sensitivities and the direction of its bifurcation.

All of it is done in ball arithmetic on the equations as they were typed, and so must be called `precisely`.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from flint import acb_mat, arb

from phaseproof.balls.equilibria import enclosed, newton
from phaseproof.balls.evaluation import LocalField
from phaseproof.balls.reproduction import spectral_radius
from phaseproof.balls.scalars import NoValue, Scalar, Unsure, approximate, is_nonzero
from phaseproof.equilibria.finding import stationary_points
from phaseproof.language.expressions import Number, names_within
from phaseproof.model.system import build_system
from phaseproof.study.study import Model
from phaseproof.theory.reproduction.splits import Convention
from phaseproof.vocabulary import Completeness, Criticality, EquilibriumKind, Stability, Unsolvable

_STEP = 2.0**-60  # relative, of a parameter in a difference quotient
_NOISE = 1e-15  # one-sided quotients that differ by more belong to a kink
_ZERO = 1e-22  # a smaller index, eigenvalue or coefficient, beside the others, is the error of its computation
_NEWTON_STEPS = 60
_FARTHEST_MOVE = 3  # of a parameter's natural logarithm, in one step towards the threshold
Locate = Callable[[LocalField], LocalField]


@dataclass(frozen=True)
class DiseaseFree:
    """These are the isolated disease-free equilibria: the stable ones first, and then the fullest."""

    fields: list[LocalField]
    stable: int  # how many are
    complete: bool


def disease_free_equilibria(model: Model) -> DiseaseFree:
    """Solve the equations that are left when the infected compartments are empty. Raises `Unsolvable`."""
    healthy = [axis for axis, name in enumerate(model.variables) if name not in model.infected]
    anywhere, states, complete = LocalField(model, ()), {(0.0,) * len(model.variables): True}, True
    if healthy:
        listed = stationary_points(
            build_system(
                replace(
                    model,
                    equations={name: rate for name, rate in model.equations.items() if name not in model.infected},
                    definitions=dict.fromkeys(model.infected, Number(Fraction(0))) | model.definitions,
                    domain=tuple(model.domain[axis] for axis in healthy),
                )
            )
        )
        if any(each.kind == EquilibriumKind.CONTINUUM for each in listed.feasible):
            raise Unsolvable(
                "The disease-free equilibria form a whole set, along which the reproduction number may vary. "
                "A claim can name one as its `equilibrium`."
            )
        complete, states = listed.completeness == Completeness.PROVED, {}
        for each in listed.feasible:
            own = dict(zip(healthy, each.state, strict=True))
            states[tuple(own.get(axis, 0.0) for axis in range(len(model.variables)))] = (
                each.stability == Stability.STABLE
            )
    ranked = sorted(states, key=lambda state: (not states[state], state.count(0), [-x for x in state]))
    fields = {state: field for state in ranked if is_at_rest(field := enclosed(anywhere, state))}
    if not fields:
        raise Unsolvable("There is no equilibrium at which the infected compartments are empty.")
    return DiseaseFree(list(fields.values()), sum(states[each] for each in fields), complete)


def is_at_rest(field: LocalField) -> bool:
    with suppress(NoValue, Unsure):
        return not any(map(is_nonzero, field.rates))
    return False


def reproduction_number(convention: Convention, field: LocalField) -> Scalar:
    return spectral_radius(field, convention.new_infections) ** convention.power


def followed(field: LocalField) -> LocalField:
    """Return the equilibrium nearby, after a parameter has changed. Raises `Unsure`."""
    with suppress(NoValue, Unsure):
        if all(rate == 0 for rate in field.rates):
            return field
    if not (found := newton(field.at([x if x == 0 else arb(x).mid() for x in field.state]), _NEWTON_STEPS)):
        raise Unsure
    return found


def scaled(field: LocalField, name: str, factor: Scalar, locate: Locate) -> LocalField:
    return locate(LocalField(field.model, field.state, field.parameters | {name: field.parameters[name] * factor}))


def sensitivity_index(
    value: Callable[[LocalField], Scalar], field: LocalField, name: str, locate: Locate = followed
) -> float:
    """Return (p/f)·∂f/∂p by central differences, with the point moving as the parameter does.

    The step is so small that the error is far below that of a double. Raises `NoValue` at a zero or a kink.
    """
    middle = arb(value(field))
    down, up = (value(scaled(field, name, 1 + arb(side * _STEP), locate)) for side in (-1, 1))
    if not is_nonzero(middle):
        raise NoValue
    left, right = (float(arb(each / middle / _STEP).mid()) for each in (middle - down, up - middle))
    if not abs(left - right) <= _NOISE * max(1, abs(left)) ** 2:
        raise NoValue
    index = float(arb((up - down) / middle / (2 * _STEP)).mid())
    return index if abs(index) > _ZERO else 0.0


@dataclass(frozen=True)
class Threshold:
    """A threshold is the value of one parameter at which the reproduction number is 1, with the bifurcation there."""

    parameter: str
    value: float
    direction: Criticality | None


def threshold_of(convention: Convention, field: LocalField, indices: dict[str, float]) -> Threshold | None:
    """Return the threshold in the parameter of the new infections that matters most, or else in any that has one."""
    own = names_within(convention.new_infections.values(), field.model.definitions)
    for name in sorted(indices, key=lambda each: (each not in own or indices[each] < 0, -round(abs(indices[each]), 9))):
        with suppress(NoValue, Unsure, Unsolvable):
            if indices[name] and (there := _at_threshold(convention, field, name, indices[name])):
                return Threshold(name, approximate(there.parameters[name]), _direction(there))
    return None


def _at_threshold(convention: Convention, field: LocalField, name: str, index: float) -> LocalField | None:
    """Solve for the threshold by the secant method, in the logarithms of the parameter and of the number."""
    slope, excess = arb(index), arb(reproduction_number(convention, field)).log().mid()
    for _ in range(_NEWTON_STEPS):
        if abs(excess) < _ZERO**2:
            return field if all(not margin < 0 for margin in field.margins()) else None
        step = min(max((-excess / slope).mid(), arb(-_FARTHEST_MOVE)), arb(_FARTHEST_MOVE))
        field = scaled(field, name, step.exp().mid(), followed)
        before, excess = excess, arb(reproduction_number(convention, field)).log().mid()
        if not is_nonzero(slope := ((excess - before) / step).mid()) or not slope.is_finite():
            break
    return None


def _direction(field: LocalField) -> Criticality | None:
    """Return the direction from the sign of the quadratic term on the centre manifold, or None if that has none.

    This is the coefficient a of C. Castillo-Chavez and B. Song, Mathematical Biosciences and Engineering 1 (2004).
    """
    values, left, right = acb_mat(field.jacobian).mid().eig(left=True, right=True, algorithm="approx")
    sizes = sorted((abs(complex(value)), index) for index, value in enumerate(values))
    if sizes[1:] and sizes[1][0] <= _ZERO * sizes[-1][0]:
        return None
    index, axes = sizes[0][1], range(len(values))
    infected = sum(right[field.model.variables.index(name), index] for name in field.model.infected)
    way = [(right[axis, index] / infected).real.mid() for axis in axes]
    weight = sum(left[index, axis] * way[axis] for axis in axes)
    terms = [float((left[index, axis] * bend / weight).real.mid()) for axis, bend in enumerate(field.taylor(way, 2))]
    if not abs(sum(terms)) > _NOISE * sum(map(abs, terms)):
        return None
    return Criticality.BACKWARD if sum(terms) > 0 else Criticality.FORWARD
