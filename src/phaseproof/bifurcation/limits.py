"""The junctions at which the ends of sheets meet."""

from collections.abc import Sequence

from phaseproof.bifurcation.junctions import HalfBranch, Junction, special_point
from phaseproof.bifurcation.records import SpecialPoint
from phaseproof.bifurcation.sheets import OFFSETS, End, shrinks
from phaseproof.equilibria.normal_forms import Site


def meetings(ends: Sequence[End]) -> list[list[End]]:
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


def special_point_at(ends: list[End]) -> SpecialPoint | None:
    first, curve = ends[0], ends[0].sheet.curve
    alike = len({(end.sheet.curve.piece, end.sheet.equilibrium.spectrum.inertia) for end in ends}) == 1
    if alike and sorted(end.side for end in ends) == [-1, 1]:
        return None  # as at most critical values, so this spares their spectra
    near, nearer = (sorted(map(abs, spectrum.eigenvalues)) for spectrum in first.spectra)
    beside = [end for end in ends if end.side == first.side]
    return special_point(
        Junction(
            Site(curve.rational.system, curve.piece.piece, (*(first.limit or ()), first.value)),
            first.feasible,
            [_half_branch(end) for end in ends],
            on_switch=any(map(_reaches_a_switch, ends)),
            zero_eigenvalues=sum(map(shrinks, near, nearer)),
            frequency=_frequency(first),
            tangent=len(beside) == 2 and _tangent(*beside),
        )
    )


def _half_branch(end: End) -> HalfBranch:
    sheet = end.sheet
    return HalfBranch(
        end.side,
        sheet.curve.piece.piece,
        sheet.equilibrium.spectrum.inertia,
        min(end.spectra[1].eigenvalues, key=abs).real,
        sheet.equilibrium.feasible,
        sum(sheet.middle.sign(edge) > 0 for edge in sheet.curve.rational.edges),
    )


def _reaches_a_switch(end: End) -> bool:
    curve = end.sheet.curve
    switches = [curve.rational.switches[switch] for switch in curve.piece.piece.signs]
    return any(end.sheet.middle.sign(switch) and end.vanishes(switch) for switch in switches)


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
