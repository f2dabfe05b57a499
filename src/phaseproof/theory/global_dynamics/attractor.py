"""This module asks whether a scenario's one stable equilibrium provably attracts every start inside the domain."""

from contextlib import suppress

from phaseproof.budget import limited
from phaseproof.equilibria.records import Equilibrium, EquilibriumSet
from phaseproof.study.study import Model
from phaseproof.theory.global_dynamics.steps import Proof
from phaseproof.theory.global_dynamics.theorems import Conclusion, Theorem, prove_at_values
from phaseproof.vocabulary import Completeness, EquilibriumKind, Unsolvable

_WORK = 4e6


def stands_alone(listed: EquilibriumSet, own: Equilibrium) -> bool:
    """Return whether it is proved that no other equilibrium has all the variables present that this one has."""
    rivals = (
        each.kind == EquilibriumKind.CONTINUUM
        or (each != own and all(y or not x for x, y in zip(own.state, each.state, strict=True)))
        for each in listed.feasible
    )
    return listed.completeness == Completeness.PROVED and not listed.singularities and not any(rivals)


def global_attractor(model: Model, listed: EquilibriumSet) -> tuple[tuple[float, ...], Proof] | None:
    """Return the globally stable equilibrium with its proof, or None if there is none or no proof is found."""
    stable = [each for each in listed.feasible if each.attracting]
    with suppress(Unsolvable), limited(_WORK):
        theorem = Theorem(Conclusion.GLOBAL_STABILITY, model)
        if len(stable) == 1 and (proof := prove_at_values(theorem, stable[0].state, stands_alone(listed, stable[0]))):
            return stable[0].state, proof
    return None
