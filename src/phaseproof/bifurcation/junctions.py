"""Name what happens where the ends of sheets meet, from how many arrive on each side and their spectra."""

from collections import Counter
from collections.abc import Sequence

from phaseproof.bifurcation.hopf import hopf_point
from phaseproof.bifurcation.records import SpecialPoint
from phaseproof.bifurcation.sheets import OFFSETS, End, shrinks
from phaseproof.equilibria.normal_forms import Site
from phaseproof.vocabulary import BifurcationKind, Criticality

_BY_HALF_BRANCHES = {
    (0, 2): BifurcationKind.FOLD,
    (2, 2): BifurcationKind.TRANSCRITICAL,
    (1, 3): BifurcationKind.PITCHFORK,
}


def junctions(ends: Sequence[End]) -> list[list[End]]:
    """Group the ends that have the same limit."""
    groups: list[list[End]] = []
    for end in ends:
        if end.limit is not None:
            group = next((group for group in groups if group[0].meets(end)), None)
            if group is None:
                groups.append([end])
            else:
                group.append(end)
    return groups


def special_point(ends: list[End]) -> SpecialPoint | None:
    """None where one branch passes through unchanged."""
    first = ends[0]
    assert first.limit is not None

    def point(kind: BifurcationKind, criticality: Criticality | None = None, note: str = "") -> SpecialPoint:
        state = tuple(map(float, first.limit or ()))
        return SpecialPoint(kind, (float(first.value),), state, first.feasible, criticality, note=note)

    fewer, more = sorted(([end for end in ends if end.side == side] for side in (-1, 1)), key=len)
    counts = (len(fewer), len(more))
    before, after = (end.sheet.equilibrium.spectrum.inertia for end in (first, ends[-1]))
    pieces = {end.sheet.curve.piece for end in ends}
    if len(pieces) > 1 or (counts != (1, 1) and any(map(_reaches_a_switch, ends))):
        how = {(1, 1): "An equilibrium crosses a switch", (0, 1): "An equilibrium ends on a switch"}
        change = ", and its stability changes." if counts == (1, 1) and before != after else "."
        return point(BifurcationKind.BORDER, note=how.get(counts, "Equilibria meet on a switch") + change)
    if counts == (1, 1):
        if before == after:
            return None
        if abs(before[2] - after[2]) == 2 and not _zero_eigenvalues(first) and (frequency := _frequency(first)):
            curve = first.sheet.curve
            site = Site(curve.rational.system, curve.piece.piece, (*first.limit, first.value))
            return hopf_point(site, frequency, first.feasible)
        return point(BifurcationKind.DEGENERATE, note="Eigenvalues cross the imaginary axis in no generic way.")
    kind, zeros = _BY_HALF_BRANCHES.get(counts), _zero_eigenvalues(first)
    if kind is None or zeros != 1 or (kind == BifurcationKind.TRANSCRITICAL and _tangent(*more)):
        note = f"{len(ends)} half-branches meet, with {zeros} zero eigenvalue(s)."
        return point(BifurcationKind.DEGENERATE, note=note)
    if kind == BifurcationKind.PITCHFORK:
        stable = sum(_critical_eigenvalue(end) < 0 for end in more) == 2
        return point(kind, Criticality.SUPERCRITICAL if stable else Criticality.SUBCRITICAL)
    return point(kind, _direction(ends) if kind == BifurcationKind.TRANSCRITICAL else None)


def _reaches_a_switch(end: End) -> bool:
    curve = end.sheet.curve
    switches = [curve.rational.switches[switch] for switch in curve.piece.piece.signs]
    return any(end.sheet.middle.sign(switch) and end.vanishes(switch) for switch in switches)


def _zero_eigenvalues(end: End) -> int:
    near, nearer = (sorted(map(abs, spectrum.eigenvalues)) for spectrum in end.spectra)
    return sum(map(shrinks, near, nearer))


def _critical_eigenvalue(end: End) -> float:
    return min(end.spectra[1].eigenvalues, key=abs).real


def _frequency(end: End) -> float | None:
    """Of the complex pair whose real part tends to zero, if there is one."""
    near, nearer = (
        min((v for v in spectrum.eigenvalues if v.imag > 0 and v.real), key=lambda v: abs(v.real), default=None)
        for spectrum in end.spectra
    )
    return nearer.imag if near and nearer and shrinks(near.real, nearer.real) else None


def _tangent(first: End, second: End) -> bool:
    """Branches that cross at an angle close in no faster than the parameter does."""
    near, nearer = first.distances(second)
    return shrinks(near / OFFSETS[0], nearer / OFFSETS[1])


def _direction(ends: list[End]) -> Criticality | None:
    """On the domain's edge: forward if the branch that enters the domain takes over the stable direction."""
    feasible = [end for end in ends if end.sheet.equilibrium.feasible]
    if len(feasible) != 3:
        return None
    side = Counter(end.side for end in feasible).most_common(1)[0][0]
    invader = max(
        (end for end in feasible if end.side == side),
        key=lambda end: sum(end.sheet.middle.sign(edge) for edge in end.sheet.curve.rational.edges),
    )
    return Criticality.FORWARD if _critical_eigenvalue(invader) < 0 else Criticality.BACKWARD
