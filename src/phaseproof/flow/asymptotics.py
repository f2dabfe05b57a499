"""These records say what is asked about the long run of a scenario, and what was found, for any class of model."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from phaseproof.equilibria.records import EquilibriumSet
from phaseproof.flow.framing import scale_of
from phaseproof.flow.portraits.nullclines import Line
from phaseproof.flow.records import Attractor, Cycle
from phaseproof.model.evaluation import Array
from phaseproof.model.system import System
from phaseproof.vocabulary import Completeness


@dataclass(frozen=True)
class Survey:
    """A survey asks where the starts of a grid over a window end, and where some single starts do."""

    system: System
    equilibrium_set: EquilibriumSet
    window: Array
    shape: Sequence[int]
    singles: Array
    doubted: Collection[int] = ()  # the single starts that claims name, which get a second opinion
    parts: Sequence[Mapping[str, Any]] = ()  # of a large grid, from other jobs
    threads: int = 1
    brief: bool = False  # whether it only checks a claim, and so needs no proof and no separatrices

    @cached_property
    def scale(self) -> Array:
        return scale_of(self.system, self.equilibrium_set, self.window)


@dataclass(frozen=True)
class StoredOrbit:
    """A stored orbit samples a cycle or an aperiodic attractor, with states of shape (times, variables)."""

    times: Array
    states: Array
    cycle: int | None
    attractor: int | None


@dataclass(frozen=True)
class Asymptotics:
    """A label is an index into `attractors`, which are in descending order of their shares."""

    attractors: Sequence[Attractor]
    starts: Array
    labels: NDArray[np.int64]
    cycles: Sequence[tuple[Cycle, int | None]]  # with each stable one's label
    orbits: Sequence[StoredOrbit]
    fates: Sequence[tuple[Attractor, int | None]]  # of the single starts
    completeness: Completeness
    note: str
    separatrices: Sequence[Line] = ()

    @property
    def shares(self) -> list[float]:
        return (np.bincount(self.labels, minlength=len(self.attractors)) / max(len(self.labels), 1)).tolist()
