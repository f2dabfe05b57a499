"""Find the equilibria within the domain of any system, by interval arithmetic."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np
import sympy
from flint import arb, ctx, fmpq

from phaseproof.equilibria.enclosed import Enclosed, classified, linear_tape
from phaseproof.equilibria.records import Equilibrium, EquilibriumSet, Singularity
from phaseproof.equilibria.singularities import NOTES
from phaseproof.intervals.search import FARTHEST, NEAREST
from phaseproof.intervals.zeros import PRECISION, Point, Zeros, coincide, distinct, isolate, newton
from phaseproof.model.conservation import conserved_totals
from phaseproof.model.constraints import Stratum, strata
from phaseproof.model.jumps import jumps_of
from phaseproof.model.scales import natural_sizes
from phaseproof.model.system import Piece, System
from phaseproof.model.zeros import BESIDE_ZERO, is_finite
from phaseproof.vocabulary import Completeness, EquilibriumKind, SingularityKind
from phaseproof.wording import listing, number, point

BUDGET = 15_000  # boxes on one face, times the square of its dimension
OUTSIDE_NOT_SOUGHT = " Outside the domain, none was sought."
_CONTINUUM_BUDGET = 1500  # boxes, where the equilibria cannot be isolated
_SHORT_OF = 1e-9  # relative: the complete region ends this far before a point that is not confirmed
_NUDGE = 1e-12  # how far off Newton's method starts in the test for a continuum, relative to each coordinate
_NEWTON_STEPS = 12  # in that test
_SAME_POINT = 1e-15  # relative: a nearer limit is the equilibrium itself
_STILL_NEAR = 1e-9  # relative: a farther limit is no neighbour on a continuum
_VANISHING_RATE = 1e-10  # absolute: a smaller rate beside a face counts as tending to zero


def isolated_equilibria(system: System, reason: str = "") -> EquilibriumSet:
    """Return the equilibria in the domain, by an interval search of each piece, face by face.

    A face is a set on which certain variables are zero. `reason` says why they were not solved for exactly.
    """
    with ctx.workprec(PRECISION):
        search = _Search(system)
        faces = [stratum for piece in system.pieces for stratum in strata(system, piece)]
        for stratum in (each for each in faces if each.invariant):
            search.examine(stratum)
        # The search of the inside has covered the other faces, unless it set aside a sliver along them.
        for stratum in (each for each in faces if search.near_zero and each.defined and not each.invariant):
            search.examine(stratum)
        singular = {*(found for each in faces if not each.defined for found in _undefined(each)), *_sliding(system)}
        return search.equilibrium_set(reason, tuple(sorted(singular, key=lambda each: each.state)))


class _Search:
    """A search collects the equilibria of the faces examined so far, and the doubts about their completeness.

    `reach` bounds the size of the coordinates up to which the list is complete.
    """

    def __init__(self, system: System) -> None:
        self.system = system
        self.found: list[Enclosed] = []
        self.multiple: list[Point] = []
        self.reach, self.near_zero = np.inf, False

    def examine(self, stratum: Stratum) -> None:
        """Add the equilibria of one face that lie in its piece and the domain, and are not yet known."""
        zeros = _zeros(stratum, [stratum.rates[index] for index in stratum.absent])
        self.reach, self.near_zero = min(self.reach, zeros.reach), self.near_zero or zeros.near_zero
        self.multiple = distinct([*self.multiple, *(_placed(stratum, own) for own in zeros.multiple)])
        for own in zeros.points:
            each = Enclosed(self.system, stratum.piece, _placed(stratum, own))
            if not each.at_rest(stratum.piece) and all(x.is_finite() for x in each.rates(stratum.piece)):
                each = replace(each, point=_placed(stratum, own, snap=False))  # it is not zero, but only tiny
            if not (each.in_domain and each.in_piece) or any(coincide(each.point, e.point) for e in self.found):
                continue
            if each.at_rest(stratum.piece):
                self.found.append(each)
            elif all(each.state[index] for index in stratum.present):  # on a smaller face it is a singularity
                self.reach = min(self.reach, max(map(abs, each.state)) * (1 - _SHORT_OF))

    def equilibrium_set(self, reason: str, singularities: tuple[Singularity, ...]) -> EquilibriumSet:
        """Return the classified equilibria, with the box within which no other can lie."""
        on_a_set = [each for each in self.found if each.singular and _is_on_a_set(each)]
        equilibria = [classified(each) for each in self.found if each not in on_a_set]
        # One point stands for all sets, since nothing here tells whether two points lie on the same one.
        equilibria += [_representative(each) for each in sorted(on_a_set, key=_typical)[:1]]
        whole = (self.reach == np.inf and not self.near_zero) or (self.reach >= FARTHEST and _is_moderate(self.system))
        proved = whole and not (self.multiple or on_a_set)
        region = tuple(tuple(np.clip(side.floats, -self.reach, self.reach).tolist()) for side in self.system.domain)
        return EquilibriumSet(
            tuple(sorted(equilibria, key=lambda each: each.state[::-1])),
            singularities,
            Completeness.PROVED if proved else Completeness.SEARCHED,
            f"{reason} {self._note(bool(on_a_set))}".strip(),
            region if self.reach > 0 and not on_a_set else None,
        )

    def _note(self, sets: bool) -> str:
        if sets or self.reach <= 0:
            return "The domain was searched by interval arithmetic, which could not rule out further equilibria."
        sides = [np.clip(side.floats, -self.reach, self.reach) for side in self.system.domain]
        region = listing([_between(name, *side) for name, side in zip(self.system.model.variables, sides, strict=True)])
        note = f"Interval arithmetic shows that there is no other equilibrium with {region}"
        doubts = [f"with a variable between 0 and {number(NEAREST)}"] * self.near_zero
        doubts += [f"within rounding error of {point(map(float, each), 6)}" for each in self.multiple[:3]]
        doubts += ["within rounding error of others"] * (len(self.multiple) > 3)
        note += f", except perhaps {' or '.join(doubts)}." if doubts else "."
        if self.reach < FARTHEST:
            note += " Beyond that the search was not finished, and may have missed some."
        return note + OUTSIDE_NOT_SOUGHT * bool(np.isfinite([s.floats for s in self.system.domain]).any())


def _is_moderate(system: System) -> bool:
    """Return whether nothing in a model suggests a root beyond the search's limits: no logarithm, and no vast scale."""
    slow = any(rate.has(sympy.log) for piece in system.pieces for rate in piece.rates)
    return not slow and bool((np.abs(np.log(natural_sizes(system))) < np.log(FARTHEST) / 2).all())


def _between(name: str, lower: float, upper: float) -> str:
    if np.isinf(upper):
        return f"any {name}" if np.isinf(lower) else f"{name} ≥ {number(lower, 4)}"
    return f"{number(lower, 4)} ≤ " * bool(np.isfinite(lower)) + f"{name} ≤ {number(upper, 4)}"


def _zeros(stratum: Stratum, implied: list[sympy.Expr]) -> Zeros:
    """Return enclosures of the zeros of a face's equations. The `implied` expressions must vanish there too."""
    equations = stratum.equations
    if any(each.is_number and each != 0 for each in (*equations, *implied)):
        return Zeros([], np.inf, False, [])
    if not equations:
        return Zeros([()], np.inf, False, [])
    endless = 0 in equations or conserved_totals(stratum.system)  # so there are whole sets, or nothing
    budget = _CONTINUUM_BUDGET if endless else BUDGET * len(equations) ** 2
    return isolate(stratum.problem(equations, implied), stratum.box, budget)


def _placed(stratum: Stratum, own: Point, snap: bool = True) -> Point:
    """Return the whole state of a point on a face, with the absent variables at zero.

    With `snap`, a coordinate whose ball overlaps zero or an edge of the domain is put exactly there.
    """
    values = dict(zip(stratum.present, own, strict=True))
    placed = []
    for index, side in enumerate(stratum.system.domain):
        ends = [arb(fmpq(*end.as_integer_ratio())) for end in (Fraction(0), side.lower, side.upper) if end is not None]
        value = values.get(index, arb(0))
        placed.append(next((end for end in ends if snap and end.overlaps(value)), value))
    return tuple(placed)


def _is_on_a_set(found: Enclosed) -> bool:
    """Return whether an equilibrium appears to lie on a continuum of them.

    It does if Newton's method, started a little way off, stops at another singular equilibrium about as near.
    """
    sizes = np.abs(found.state) + (np.array(found.state) == 0) * (np.abs(found.state).max() or 1)
    for shift in np.vstack([np.eye(len(sizes)), -np.eye(len(sizes)), np.sqrt(1 + np.arange(len(sizes)))]) * _NUDGE:
        start = [x + float(step) for x, step in zip(found.point, shift * sizes, strict=True)]
        other, simple = newton(
            linear_tape(found.system.states, found.piece.rates), start, sizes.tolist(), steps=_NEWTON_STEPS
        )
        if other and not simple and replace(found, point=other).in_domain and replace(found, point=other).in_piece:
            gaps = np.array([abs(float(a - b)) for a, b in zip(other, found.point, strict=True)]) / sizes
            if _SAME_POINT < gaps.max() < _STILL_NEAR:
                return True
    return False


def _typical(found: Enclosed) -> tuple[int, float]:
    """Return a sort key that prefers points with many nonzero coordinates, and then those with sizes near 1."""
    sizes = np.abs([x for x in found.state if x])
    return -len(sizes), float(np.abs(np.log(sizes)).sum())


def _representative(found: Enclosed) -> Equilibrium:
    note = "One point of a whole set of equilibria. The eigenvalues and stability are this point's alone."
    return replace(classified(found, refine=False), kind=EquilibriumKind.CONTINUUM, attracting=False, note=note)


def _undefined(stratum: Stratum) -> Iterator[Singularity]:
    """Yield the points of a face at which the rates have no value, but near which they tend to zero."""
    system, piece = stratum.system, stratum.piece
    nearly = {system.states[index]: sympy.Float(BESIDE_ZERO) for index in stratum.absent}
    beside = replace(stratum, rates=tuple(rate.xreplace(nearly) for rate in piece.rates))
    for own in _zeros(beside, []).points if all(map(is_finite, beside.rates)) else ():
        values = dict(zip(stratum.present, own, strict=True))
        near = Enclosed(system, piece, tuple(values.get(i, arb(BESIDE_ZERO)) for i in range(system.size)))
        rates = near.rates(piece)
        if (
            near.in_domain
            and near.in_piece
            and all(abs(x) < _VANISHING_RATE for x in rates)
            and all(abs(x) > NEAREST for x in own)
        ):
            state = tuple(float(values.get(index, 0)) for index in range(system.size))
            yield Singularity(state, SingularityKind.UNDEFINED, NOTES[SingularityKind.UNDEFINED])


def _sliding(system: System) -> Iterator[Singularity]:
    """Yield the pseudo-equilibria, where a convex combination of the rates on the two sides of a jump is zero."""
    share = sympy.Symbol("share")
    for low, high, switch in jumps_of(system):
        below, above = system.pieces[low], system.pieces[high]
        mixture = [a + share * (b - a) for a, b in zip(below.rates, above.rates, strict=True)]
        others = {index: signs for index, signs in {**below.signs, **above.signs}.items() if index != switch}
        stratum = Stratum(system, Piece(tuple(mixture), others), (), tuple(mixture))
        problem = stratum.problem([*mixture, system.switches[switch]], extra=[share])
        for *own, part in isolate(problem, np.c_[stratum.box, [0, 1]], BUDGET).points:
            found = Enclosed(system, stratum.piece, _placed(stratum, tuple(own)))
            if 0 < part < 1 and found.in_domain and found.in_piece:
                yield Singularity(found.state, SingularityKind.SLIDING, NOTES[SingularityKind.SLIDING])
