"""Find the special points among which a claim's own is to be sought."""

from dataclasses import replace

from phaseproof.audit.evidence import Evidence
from phaseproof.audit.quantities.special_points.judging import special_point_meant
from phaseproof.bifurcation.records import Diagram
from phaseproof.study.claims import Claim
from phaseproof.vocabulary import BifurcationKind, ClassKind

_OF_PERIODIC_ORBITS = {BifurcationKind.FOLD: BifurcationKind.CYCLE_FOLD}
_OF_FIXED_POINTS_TOO = (BifurcationKind.PERIOD_DOUBLING, BifurcationKind.TORUS)


def posed(evidence: Evidence, claim: Claim) -> tuple[Claim, Diagram]:
    """Return the claim in our own words, and the special points among which its own is to be found.

    A map's flips, folds and Neimark-Sacker points happen to fixed points and to periodic orbits alike. The nearest
    decides which are meant.
    """
    sweep, kind = evidence.study.file.sweeps[str(claim.sweep)], BifurcationKind(str(claim.bifurcation))
    if sweep.has_two_parameters:
        return claim, evidence.diagram(claim.sweep)
    fixed, found = evidence.diagram(claim.sweep), evidence.cycles(claim.sweep)
    periodic = Diagram((), found.points, found.completeness, found.note)
    if evidence.study.model_class.kind != ClassKind.MAP:
        return claim, periodic if kind.of_cycles else fixed
    kind = BifurcationKind.TORUS if kind == BifurcationKind.HOPF else kind
    claim, alike = claim.model_copy(update={"bifurcation": kind}), _OF_PERIODIC_ORBITS.get(kind, kind)
    renamed = [replace(each, kind=kind) for each in periodic.points if each.kind == alike]
    meant = special_point_meant(claim, replace(fixed, points=(*fixed.points, *renamed)), evidence.close)
    if meant in renamed or (kind.of_cycles and kind not in _OF_FIXED_POINTS_TOO):
        return claim.model_copy(update={"bifurcation": alike}), periodic
    return claim, fixed
