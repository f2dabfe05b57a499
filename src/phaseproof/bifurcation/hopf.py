"""The record of a Hopf point."""

from phaseproof.bifurcation.records import SpecialPoint
from phaseproof.equilibria.normal_forms import Site, first_lyapunov_coefficient
from phaseproof.vocabulary import BifurcationKind, Criticality


def hopf_point(site: Site, frequency: float, feasible: bool) -> SpecialPoint:
    """Criticality is the coefficient's sign alone, whichever way the eigenvalues cross."""
    coefficient = site.value(lambda germ: first_lyapunov_coefficient(germ, frequency))
    criticality = Criticality.SUPERCRITICAL if coefficient < 0 else Criticality.SUBCRITICAL if coefficient else None
    note = "" if coefficient else "The first Lyapunov coefficient is zero, so criticality is not decided."
    point, size = tuple(map(float, site.point)), site.system.size
    return SpecialPoint(
        BifurcationKind.HOPF, point[size:], point[:size], feasible, criticality, frequency, coefficient, note
    )
