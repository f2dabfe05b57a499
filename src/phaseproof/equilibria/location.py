"""Where an algebraic point lies, decided exactly."""

from phaseproof.algebra.points import Point
from phaseproof.model.rational import RationalPiece, RationalSystem


def state_of(rational: RationalSystem, point: Point) -> tuple[float, ...]:
    return tuple(float(point.coordinate(variable, 80)) for variable in range(rational.size))


def in_domain(rational: RationalSystem, point: Point) -> bool:
    return all(point.sign(edge) >= 0 for edge in rational.edges)


def in_piece(rational: RationalSystem, piece: RationalPiece, point: Point) -> bool:
    return piece.piece.holds(lambda switch: point.sign(rational.switches[switch]))
