"""Every real equilibrium of a piecewise-rational system, by elimination."""

from collections.abc import Iterator
from dataclasses import replace

from phaseproof.algebra.elimination import Cell
from phaseproof.algebra.points import Point
from phaseproof.algebra.polynomials import variables_of
from phaseproof.algebra.solutions import Continuum, real_solutions, touches
from phaseproof.equilibria.borders import on_border
from phaseproof.equilibria.location import in_domain, in_piece, state_of
from phaseproof.equilibria.normal_forms import STATE_BITS, Site, refined
from phaseproof.equilibria.records import Equilibrium
from phaseproof.equilibria.spectrum import characteristic_polynomial, spectrum_at
from phaseproof.model.rational import RationalPiece, RationalSystem
from phaseproof.vocabulary import EquilibriumKind
from phaseproof.wording import listing, number


def exact_equilibria(rational: RationalSystem) -> Iterator[Equilibrium]:
    unknowns = range(rational.size)
    solved = {piece: _solve(rational, piece) for piece in rational.pieces}
    continua = [(piece, continuum) for piece, (_, found) in solved.items() for continuum in found]
    points = [(piece, point) for piece, (found, _) in solved.items() for point in found]
    for piece, point in points:
        if not any(_lies_on(rational, point, *each) for each in continua):
            yield _isolated(rational, piece, point)
    for piece, continuum in continua:
        freedom = len(continuum.cell.free)
        wider = [other.cell for own, other in continua if own is piece and len(other.cell.free) > freedom]
        if not any(touches(continuum.samples[0], cell, unknowns) for cell in wider):
            ends = [point for _, point in points if _lies_on(rational, point, piece, continuum)]
            yield _representative(rational, piece, continuum.samples + ends, continuum.cell)


def _solve(rational: RationalSystem, piece: RationalPiece) -> tuple[list[Point], list[Continuum]]:
    """The solutions that lie within their own piece, with the points where continua meet its borders."""
    unknowns, borders = range(rational.size), rational.borders(piece)
    points, continua = real_solutions(piece.equations, piece.nonzero, unknowns, borders)
    for continuum in list(continua):
        cell = continuum.cell
        for index, border in enumerate(borders):
            ends, _ = real_solutions([*cell.equations, border], [*cell.nonzero, *borders[:index]], unknowns)
            points += ends
    inside = [replace(c, samples=[p for p in c.samples if in_piece(rational, piece, p)]) for c in continua]
    return [p for p in points if in_piece(rational, piece, p)], [c for c in inside if c.samples]


def _lies_on(rational: RationalSystem, point: Point, piece: RationalPiece, continuum: Continuum) -> bool:
    near = piece.piece.borders_on(lambda switch: point.sign(rational.switches[switch]))
    return near and touches(point, continuum.cell, range(rational.size))


def linearised(rational: RationalSystem, piece: RationalPiece, point: Point) -> Equilibrium:
    spectrum = spectrum_at(point, characteristic_polynomial(piece.rates))
    return Equilibrium.linear(state_of(rational, point), in_domain(rational, point), spectrum)


def _isolated(rational: RationalSystem, piece: RationalPiece, point: Point) -> Equilibrium:
    equilibrium = linearised(rational, piece, point)
    if (kinked := on_border(rational, piece, point, equilibrium)) is not None:
        return kinked
    if not equilibrium.spectrum.inertia[1]:
        return equilibrium
    precise = [point.coordinate(variable, STATE_BITS) for variable in range(rational.size)]
    return refined(equilibrium, Site(rational.system, piece.piece, precise))


def _representative(rational: RationalSystem, piece: RationalPiece, points: list[Point], cell: Cell) -> Equilibrium:
    point = max(points, key=lambda each: in_domain(rational, each))
    shape = "curve" if len(cell.free) == 1 else f"{len(cell.free)}-dimensional set"
    constant = sorted(link.variable for link in cell.chain if variables_of(link.polynomial) == [link.variable])
    names, state = rational.system.model.variables, state_of(rational, point)
    where = listing([f"{names[index]} = {number(state[index])}" for index in constant])
    note = f"One point of a whole {shape} of equilibria{where and ' with '}{where}. "
    note += "The eigenvalues and stability are this point's alone."
    return replace(linearised(rational, piece, point), kind=EquilibriumKind.CONTINUUM, attracting=False, note=note)
