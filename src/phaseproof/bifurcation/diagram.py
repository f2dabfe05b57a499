"""This module chooses the method for a one-parameter diagram of equilibria."""

from phaseproof.algebra.polynomials import TooLarge
from phaseproof.bifurcation.continuation.diagram import numerical_diagram
from phaseproof.bifurcation.exact.diagram import exact_diagram
from phaseproof.bifurcation.records import Diagram
from phaseproof.equilibria.finding import why_not_exact
from phaseproof.model.rational import NotRational, rational_form
from phaseproof.model.system import System


def equilibrium_diagram(system: System) -> Diagram:
    """Return the branches of equilibria and their special points, for a system with one free parameter."""
    return system.model.criterion.restated_diagram(system, stationary_diagram(system))


def stationary_diagram(system: System) -> Diagram:
    """Return the diagram of the stationary equations, taken as a flow's.

    Elimination is used if the system is rational and within the budget of size, and numerical continuation otherwise.
    `Unsolvable` is raised if the equilibria cannot be found.
    """
    try:
        return exact_diagram(rational_form(system))
    except (NotRational, TooLarge) as obstacle:
        reason = why_not_exact(obstacle)
    return numerical_diagram(system, reason)
