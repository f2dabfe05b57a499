"""Whether the rates are discontinuous across a switch, judged numerically."""

from functools import cache
from itertools import permutations

import numpy as np

from phaseproof.model.evaluation import on_arrays
from phaseproof.model.system import Piece, System


@cache
def jumps_of(system: System) -> list[tuple[int, int, int]]:
    """The indices of the piece below, the piece above and the switch, wherever the rates jump."""
    return [
        (low, high, switch)
        for (low, below), (high, above) in permutations(enumerate(system.pieces), 2)
        if (switch := below.faces(above)) is not None and _jumps(system, below, above, switch)
    ]


def _jumps(system: System, below: Piece, above: Piece, switch: int) -> bool:
    """Whether the rates differ on a switch, at points of it that Newton's method finds from scattered starts."""
    level, generator = system.switches[switch], np.random.default_rng(0)
    states = np.exp(generator.normal(0, 3, (system.size, 200)))
    points = np.vstack([states, *(generator.uniform(*extent.floats, 200) for extent in system.free.values())])
    linear = on_arrays(system.symbols, [level, *map(level.diff, system.states)])
    with np.errstate(all="ignore"):
        for _ in range(60):
            values = linear(points)
            change = values[1:] * values[0] / (values[1:] ** 2).sum(axis=0)
            points[: system.size] -= change
        settled = np.abs(change).max(axis=0) <= 1e-13 * np.abs(points[: system.size]).max(axis=0)
        one, other = (on_arrays(system.symbols, piece.rates)(points[:, settled]) for piece in (below, above))
        sizes = np.maximum(np.abs(one), np.abs(other)).max(axis=0, initial=0)
        return bool((np.abs(one - other) > 1e-7 * sizes + 1e-12).any())
