"""This module refines the boxes that a search leaves to zeros of 200 digits, proved where that is possible."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np
from flint import arb, arb_mat, ctx

from phaseproof.intervals.arithmetic import Intervals, has_zero, least_size, outward
from phaseproof.intervals.search import FARTHEST, NEAREST, Krawczyk, Problem, search
from phaseproof.intervals.tape import Tape

PRECISION = 1536  # bits
_WANTED, _ENOUGH = 720, 100  # correct bits: of a simple zero, and of one that Newton's method nears slowly
_STEPS = 300
_NARROW = 1e-3  # rounding blurs a triple root over 1e-5 of its size, and a fourfold one over 1e-4
_MOST_CLUSTERS, _GUESSES = 200, 60
_BOXES_BEYOND, _UTMOST = 200, 1e304  # the budget and the reach of a look beyond the search's usual limits
_GUESS_STEPS = 30  # of Newton's method, from a box that the search did not finish
_GUESS_SPREAD = 4  # such a start is within 1 plus this multiple of the box's distance from zero
_NEAR_WIDTHS = 4  # a zero belongs to a cluster if it is within so many of its widths of the start
_NEAR_SHARE = 1e-9  # plus this share of the start's size
_DAMPING_BITS = 100  # the damping of the normal equations is so many bits above the rounding
_GUARD_BITS = 20  # Newton's method goes on this far beyond `_WANTED`
_INFLATION = 1000  # the radius of the balls to be verified, relative to the last Newton step

Point = tuple[arb, ...]


@dataclass(frozen=True)
class Zeros:
    """These zeros are all that have no coordinate above `reach` in size, but for what the other fields say."""

    points: list[Point]
    reach: float
    near_zero: bool  # there may be more with a coordinate below `NEAREST`
    multiple: list[Point]  # there may be more within rounding error of these


def isolate(problem: Problem, box: Intervals, budget: int) -> Zeros:
    """Return the zeros within a box of shape (2, unknowns), and how far the list is proved to be complete.

    Branch and prune examines about `budget` boxes at most. Each cluster of remaining boxes is then refined by Newton's
    method in ball arithmetic, and the Krawczyk operator tests whether its zero is unique.
    """
    left = search(problem, box[:, :, None], budget)
    points: list[Point] = []
    multiple: list[Point] = []
    near_zero, open_boxes = left.near_zero, [left.unfinished]
    with ctx.workprec(PRECISION), np.errstate(all="ignore"):
        for count, cluster in enumerate(_clusters(left.small)):
            if count == _MOST_CLUSTERS:
                open_boxes.append(cluster)
                break
            found, alone = _zeros_in(problem, cluster)
            points += found
            if not alone and (np.abs(cluster) <= NEAREST).all(axis=(0, 2)).any():
                near_zero = True
            elif not alone:
                lower, upper = hull = _hull(cluster)
                if found and (upper - lower <= _NARROW * np.where(has_zero(hull), 1, least_size(hull))).all():
                    multiple += found
                else:
                    open_boxes.append(cluster)
        points += _guessed(problem, left.unfinished)
        if left.far or near_zero:  # a short look beyond the limits proves nothing, but may find a zero there
            beyond = islice(_clusters(search(problem, box[:, :, None], _BOXES_BEYOND, _UTMOST).small), _MOST_CLUSTERS)
            outer = (
                each
                for each in beyond
                if (least_size(each) > 0).all() and ((least_size(each) > FARTHEST) | (np.abs(each) < NEAREST)).any()
            )
            points += [point for found, alone in map(partial(_zeros_in, problem), outer) if alone for point in found]
    distances = least_size(np.concatenate(open_boxes, axis=2)).max(axis=0)
    return Zeros(distinct(points), distances.min(initial=FARTHEST if left.far else np.inf), near_zero, multiple)


def distinct(points: Sequence[Point]) -> list[Point]:
    kept: list[Point] = []
    for point in points:
        if not any(coincide(point, other) for other in kept):
            kept.append(point)
    return kept


def coincide(first: Point, second: Point) -> bool:
    return all(a.overlaps(b) for a, b in zip(first, second, strict=True))


def _clusters(boxes: Intervals) -> Iterator[Intervals]:
    """Yield groups of boxes that nearly touch, those nearest the origin first."""
    boxes = boxes[:, :, np.argsort(least_size(boxes).max(axis=0), kind="stable")]
    while boxes.size:
        member = np.arange(boxes.shape[2]) == 0
        while True:
            lower, upper = _hull(boxes[:, :, member])
            near = ((boxes[0] <= 2 * upper - lower) & (boxes[1] >= 2 * lower - upper)).all(axis=0) | member
            if near.sum() == member.sum():
                break
            member = near
        yield boxes[:, :, member]
        boxes = boxes[:, :, ~member]


def _hull(boxes: Intervals) -> Intervals:
    return np.array([boxes[0].min(axis=1), boxes[1].max(axis=1)])[:, :, None]


def _zeros_in(problem: Problem, cluster: Intervals) -> tuple[list[Point], bool]:
    """Return the zeros that Newton's method finds in or beside a cluster, and whether there is provably no other."""
    lower, upper = _hull(cluster)[:, :, 0]
    found: list[Point] = []
    for start in ((lower + upper) / 2, lower, upper):
        point, simple = newton(problem.linear, start.tolist(), (np.abs(start) + upper - lower).tolist())
        if point is None:
            continue
        place = np.array([float(x) for x in point])
        if simple:
            ends = outward(np.array([place, place]) * [0 not in x for x in point])
            if Krawczyk(problem, _hull(np.dstack([cluster, ends]))).one_to_one[0]:
                return [point], True
        if (np.abs(place - start) <= _NEAR_WIDTHS * (upper - lower) + _NEAR_SHARE * np.abs(start) + NEAREST).all():
            found.append(point)
    return distinct(found), False


def _guessed(problem: Problem, boxes: Intervals) -> Iterator[Point]:
    """Yield the zeros that Newton's method alone finds from some of the boxes that the search did not finish."""
    chosen = np.unique(np.linspace(0, boxes.shape[2] - 1, _GUESSES).astype(int))
    for box in np.dstack([boxes[:, :, chosen], _hull(boxes)]).transpose(2, 0, 1) if boxes.size else ():
        start = np.clip(box, -1 - _GUESS_SPREAD * least_size(box), 1 + _GUESS_SPREAD * least_size(box)).mean(axis=0)
        if point := newton(problem.linear, start.tolist(), np.abs(start).tolist(), steps=_GUESS_STEPS)[0]:
            yield point


def newton(
    linear: Tape, start: Sequence[arb | float], sizes: Sequence[float], steps: int = _STEPS
) -> tuple[Point | None, bool]:
    """Return a zero near the start or None, and whether the interval Newton test proves it to be simple.

    `linear` has the values, then the Jacobian, and errors are relative to `sizes`. Each step is a slightly damped
    Gauss-Newton step, so it also nears a multiple zero, or the nearest of a whole set.
    """
    point, scales = [arb(x).mid() for x in start], [arb(size or NEAREST) for size in sizes]
    size, error = len(point), arb(1)
    for _ in range(steps):
        values, slopes = _linearised(linear, point)
        if not all(x.is_finite() for x in (*values.entries(), *slopes.entries())):
            return (tuple(point) if all(x.is_zero() for x in values.entries()) else None), False
        normal = (slopes.transpose() * slopes).mid()
        for index in range(size):
            normal[index, index] += (normal[index, index] + int(normal[index, index].is_zero())) * arb(2) ** (
                _DAMPING_BITS - PRECISION
            )
        changes = normal.solve(slopes.transpose() * values, algorithm="approx", nonstop=True).entries()
        point = [(x - change).mid() for x, change in zip(point, changes, strict=True)]
        error = max(abs(change / scale).mid() for change, scale in zip(changes, scales, strict=True))
        if not error > arb(2) ** -(_WANTED + _GUARD_BITS):
            break
    if not error < arb(2) ** -_ENOUGH:
        return None, False
    radius = max(error * _INFLATION, arb(2) ** -_WANTED).mid()
    balls = tuple(arb(x, radius * scale) for x, scale in zip(point, scales, strict=True))
    if _holds_one_zero(linear, balls):
        return balls, True
    residuals = linear.on_balls(balls)[:size]
    return (balls if all(0 in x for x in residuals) else None), False


def _linearised(linear: Tape, point: Sequence[arb]) -> tuple[arb_mat, arb_mat]:
    size, found = len(point), linear.on_balls(point)
    return arb_mat(size, 1, found[:size]), arb_mat(size, size, found[size:])


def _holds_one_zero(linear: Tape, balls: Point) -> bool:
    """Return whether the interval Newton test proves that the balls hold exactly one zero.

    The step from the middle, by any Jacobian within the balls, must stay within them.
    """
    values = _linearised(linear, [x.mid() for x in balls])[0]
    changes = _linearised(linear, balls)[1].solve(values, nonstop=True).entries()
    return all(abs(change) < x.rad() for change, x in zip(changes, balls, strict=True))
