"""Decide the stability of an equilibrium of one variable from the rate's signs, where no derivative decides it."""

from contextlib import suppress
from dataclasses import replace

from flint import fmpq

from phaseproof.balls.evaluation import LocalField
from phaseproof.balls.extremes import rebounds_from
from phaseproof.balls.scalars import NoValue, Unsure, exact, precisely, sign
from phaseproof.equilibria.records import Equilibrium, EquilibriumSet
from phaseproof.model.scales import natural_sizes
from phaseproof.model.system import System
from phaseproof.vocabulary import Completeness

_GAPS = (fmpq(1, 10**8), fmpq(1, 10**12))  # of the distance to the next equilibrium, or else of the variable's size


def with_signs(system: System, listed: EquilibriumSet) -> EquilibriumSet:
    """Return the list with its open equilibria decided, if it is complete. Between two, the rate keeps its sign."""
    if system.size > 1 or listed.completeness != Completeness.PROVED:
        return listed
    found = [_decided(system, listed, e) if e.feasible and e.attracting is None else e for e in listed.equilibria]
    return replace(listed, equilibria=tuple(found))


def _decided(system: System, listed: EquilibriumSet, own: Equilibrium) -> Equilibrium:
    (x,), (side,) = own.state, system.domain
    reach = min([abs(x) or float(natural_sizes(system)[0]), *(abs(y - x) for (y,) in listed.landmarks if y != x)])
    ways = [way for way, end in zip((-1, 1), side.floats, strict=True) if x != end]
    if rebounds_from(system.model, own.state):
        return replace(own, attracting=False, note="Just beside it, the rate points away from it.")
    with precisely(), suppress(NoValue, Unsure):
        outwards = [
            {way * sign(LocalField(system.model, [exact(x) + way * gap * exact(reach)]).rates[0]) for gap in _GAPS}
            for way in ways
        ]
        if {1} in outwards or all(each == {-1} for each in outwards):
            attracting = {1} not in outwards
            note = "Just beside it, the rate points " + ("towards it." if attracting else "away from it.")
            return replace(own, attracting=attracting, note=note)
    return own
