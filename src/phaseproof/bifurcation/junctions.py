"""Name what happens where half-branches meet, from how many arrive on each side and their spectra."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from phaseproof.bifurcation.records import SpecialPoint
from phaseproof.equilibria.normal_forms import PrecisePoint, first_lyapunov_coefficient
from phaseproof.model.system import Piece
from phaseproof.vocabulary import BifurcationKind, Criticality

NO_GENERIC_CROSSING = "Eigenvalues cross the imaginary axis in no generic way."
_THROUGH_ZERO = "Eigenvalues cross the imaginary axis in no generic way, and one of them is zero."
_BY_HALF_BRANCHES = {
    (0, 2): BifurcationKind.FOLD,
    (2, 2): BifurcationKind.TRANSCRITICAL,
    (1, 3): BifurcationKind.PITCHFORK,
}


@dataclass(frozen=True)
class HalfBranch:
    """A half-branch is a branch of equilibria just beside a junction, on one side of it."""

    side: int  # -1 at lower values of the parameter, +1 at higher
    piece: Piece
    inertia: tuple[int, int, int]
    critical: float  # the margin of its smallest eigenvalue
    feasible: bool
    clear_edges: int  # how many of the domain's edges it is strictly inside of


@dataclass(frozen=True)
class Junction:
    """A junction is a point at which half-branches end, with what is needed to classify it."""

    site: PrecisePoint
    feasible: bool
    halves: Sequence[HalfBranch]
    on_switch: bool
    zero_eigenvalues: int
    frequency: float | None  # of a purely imaginary pair
    tangent: bool = False  # whether two branches touch, and do not cross at an angle
    kinked: bool = False  # whether a branch runs along a switch whose sides have different Jacobians
    smooth: bool = True  # whether none runs along a switch at all

    def point(self, kind: BifurcationKind, criticality: Criticality | None = None, note: str = "") -> SpecialPoint:
        values, size = tuple(map(float, self.site.point)), self.site.system.size
        return SpecialPoint(kind, values[size:], values[:size], self.feasible, criticality, note=note)


def special_point(junction: Junction) -> SpecialPoint:
    """Return the classified special point, for a junction at which something is known to change.

    Away from switches, the numbers of half-branches on the two sides decide: (0, 2) is a fold, (2, 2) a transcritical
    point and (1, 3) a pitchfork, each with one zero eigenvalue. With (1, 1), the eigenvalues that cross decide.
    Anything else is degenerate.
    """
    halves, zeros = junction.halves, junction.zero_eigenvalues
    fewer, more = sorted(([half for half in halves if half.side == side] for side in (-1, 1)), key=len)
    counts = (len(fewer), len(more))
    before, after = halves[0].inertia, halves[-1].inertia
    if any(half.piece is not halves[0].piece for half in halves) or (counts != (1, 1) and junction.on_switch):
        how = {(1, 1): "An equilibrium crosses a switch", (0, 1): "An equilibrium ends on a switch"}
        change = ", and its stability changes." if counts == (1, 1) and before != after else "."
        return junction.point(BifurcationKind.BORDER, note=how.get(counts, "Equilibria meet on a switch") + change)
    if junction.kinked:
        return junction.point(BifurcationKind.BORDER, note="An equilibrium that lies on a switch changes its type.")
    if counts == (1, 1):
        if zeros or abs(before[2] - after[2]) != 2 or not junction.frequency:
            return junction.point(BifurcationKind.DEGENERATE, note=_THROUGH_ZERO if zeros else NO_GENERIC_CROSSING)
        return _hopf(junction, junction.frequency)
    kind = _BY_HALF_BRANCHES.get(counts)
    if kind is None or zeros != 1 or (kind == BifurcationKind.TRANSCRITICAL and junction.tangent):
        note = f"{len(halves)} half-branches meet, with {zeros} zero eigenvalue(s)."
        return junction.point(BifurcationKind.DEGENERATE, note=note)
    if kind == BifurcationKind.PITCHFORK:
        stable = sum(half.critical < 0 for half in more) == 2
        return junction.point(kind, Criticality.SUPERCRITICAL if stable else Criticality.SUBCRITICAL)
    return junction.point(kind, _direction(halves) if kind == BifurcationKind.TRANSCRITICAL else None)


def _hopf(junction: Junction, frequency: float) -> SpecialPoint:
    """Return the Hopf point, with its first Lyapunov coefficient unless it lies on a switch.

    Criticality is the coefficient's sign alone, whichever way the eigenvalues cross.
    """
    if not junction.smooth:
        note = "It lies on a switch, where there is no Lyapunov coefficient, so criticality is not decided."
        return replace(junction.point(BifurcationKind.HOPF, note=note), frequency=frequency)
    coefficient = junction.site.value(lambda germ: first_lyapunov_coefficient(germ, frequency))
    criticality = Criticality.SUPERCRITICAL if coefficient < 0 else Criticality.SUBCRITICAL if coefficient else None
    note = "" if coefficient else "The first Lyapunov coefficient is zero, so criticality is not decided."
    return replace(junction.point(BifurcationKind.HOPF, criticality, note), frequency=frequency, lyapunov=coefficient)


def _direction(halves: Sequence[HalfBranch]) -> Criticality | None:
    """Return whether a transcritical point on the domain's edge is forward or backward, and None elsewhere.

    It is forward if the branch that enters the domain takes over the stable direction.
    """
    feasible = [half for half in halves if half.feasible]
    if len(feasible) != 3:
        return None
    side = Counter(half.side for half in feasible).most_common(1)[0][0]
    invader = max((half for half in feasible if half.side == side), key=lambda half: half.clear_edges)
    return Criticality.FORWARD if invader.critical < 0 else Criticality.BACKWARD
