"""A `Scene` gathers, from a scenario's tables, all that its phase portrait and its time series show."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from phaseproof.language.unparsing import exact_text
from phaseproof.report.figures.style import literal, symbol
from phaseproof.store.results import Columns, Results, points_of
from phaseproof.study.overlay import Caption
from phaseproof.tables import Row
from phaseproof.vocabulary import Outcome

Array = NDArray[np.float64]
_DEEPEST = 1e-200
_RECOVERY_RATIO = 30  # a trajectory comes back from a value if it later exceeds it by this factor
_NEAR_ZERO = 0.01  # of the window's top; a smaller positive value calls for a logarithmic axis
_NEAR_WINDOW = 2.5  # in widths of the window, from its middle
_MOST_CHANGES = 4  # that a title lists


@dataclass(frozen=True)
class Scene:
    caption: Caption
    results: Results
    window: Array  # (variables, 2)
    equilibria: list[Row]  # the feasible ones
    trajectories: list[Columns]
    orbits: list[Columns]  # cycles, and stretches of aperiodic attractors
    published: Array
    failure: str

    @property
    def variables(self) -> tuple[str, ...]:
        return self.caption.variables

    @property
    def title(self) -> str:
        return title_of(self.caption)

    def points(self, columns: Columns) -> Array:
        return points_of(columns, self.variables)

    @cached_property
    def view(self) -> Array:
        """Return the window, widened where an orbit goes beyond it, or a published point lies not far outside."""
        near = (np.abs(self.published - self.window.mean(axis=1)) < _NEAR_WINDOW * np.ptp(self.window, axis=1)).all(
            axis=1
        )
        points = np.vstack([self.window.T, *map(self.points, self.orbits), self.published[near]])
        ends = np.array([points.min(axis=0), points.max(axis=0)]).T
        return ends + 0.04 * np.ptp(ends, axis=1, keepdims=True) * np.sign(ends - self.window)

    def floor(self, index: int) -> float | None:
        """Return where a variable's logarithmic axis should begin, or None if a linear one shows all there is.

        A population that only decays needs none. One that comes back from near zero does, and so does an
        equilibrium or a cycle that is pressed against the axis.
        """
        name, (lower, upper) = self.variables[index], self.window[index]
        values = [row[name] for row in self.equilibria]
        values += [orbit[name].min() for orbit in self.orbits]
        for trajectory in self.trajectories:
            path = trajectory[name]
            values += path[np.maximum.accumulate(path[::-1])[::-1] > _RECOVERY_RATIO * path].tolist()
        least = min((value for value in values if value > 0), default=upper)
        return max(least / 3, _DEEPEST) if lower == 0 and least < _NEAR_ZERO * upper else None


def title_of(caption: Caption, kind: str = "") -> str:
    """Return a figure's title: the setting's name, and what the setting changes if that is short enough to list."""
    name = f"{kind} {caption.name}".strip()
    changed = [f"{symbol(key)} = {exact_text(value)}" for key, value in caption.parameters.items()]
    changed += [f"variant {literal(caption.variant)}"] if caption.variant else []
    return f"{name}: {', '.join(changed)}" if 0 < len(changed) <= _MOST_CHANGES else name


def ending_of(trajectory: Columns) -> str:
    return "" if trajectory["status"][0] == Outcome.COMPLETE else f" ({trajectory['status'][0]})"


def read_scene(caption: Caption, results: Results) -> Scene:
    size = len(caption.variables)
    window = points_of(results.columns("windows"), ("lower", "upper"))
    failures = [row["note"] for row in results.rows("equilibria", completeness="failed")]
    return Scene(
        caption,
        results,
        window if len(window) else np.tile([0.0, 1.0], (size, 1)),
        results.rows("equilibria", feasible=True),
        results.groups("trajectories", "start"),
        results.groups("orbits", "curve"),
        np.array([each.state for each in caption.published]).reshape(-1, size),
        f"Equilibria could not be computed. {failures[0]}" if failures else "",
    )
