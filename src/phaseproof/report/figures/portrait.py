"""A phase portrait is a line for one variable, a plane for two, and a set of planar projections for more."""

from itertools import combinations, cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from phaseproof.report.figures.basins import shade_basins
from phaseproof.report.figures.scene import Array, Scene, ending_of
from phaseproof.report.figures.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PINK,
    axis_label,
    cycle_style,
    finish,
    new_figure,
    padded,
    published_style,
    say,
    set_range,
    symbol,
)  # fmt: skip
from phaseproof.store.results import Columns
from phaseproof.tables import Row, rate_column
from phaseproof.vocabulary import ClassKind, EquilibriumKind, LineKind, Stability

_MARKERS = {
    EquilibriumKind.NODE: "o", EquilibriumKind.FOCUS: "D", EquilibriumKind.SADDLE: "s",
    EquilibriumKind.SADDLE_FOCUS: "p", EquilibriumKind.BORDER: "^",
}  # fmt: skip
_FILLS = {Stability.STABLE: INK, Stability.UNSTABLE: "white", Stability.NONHYPERBOLIC: GREY}
_ON_TOP: dict[str, Any] = {"linestyle": "none", "zorder": 8, "clip_on": False}
_APERIODIC: dict[str, Any] = {"color": "#555555", "linewidth": 0.3, "zorder": 3, "label": "aperiodic attractor"}
_SEPARATRICES: dict[str, dict[str, Any]] = {
    LineKind.STABLE_MANIFOLD: {"color": PINK, "linewidth": 1.3, "zorder": 3.5, "label": "separatrix into a saddle"},
    LineKind.UNSTABLE_MANIFOLD: {
        "color": PINK, "linewidth": 1.1, "linestyle": (0, (1, 1.2)), "zorder": 3.5,
        "label": "separatrix out of a saddle",
    },
}  # fmt: skip
_ALL_PAIRS_UP_TO = 4  # variables; with more, each is plotted only against the next
_LOG_AXES_BELOW = 1e-4  # of the window's top; a lower floor gives the projections logarithmic axes
_MOST_COBWEB_STEPS, _MOST_COBWEBS = 65, 3  # of one solution; and orbits that are drawn
_CLIP_DISTANCE = 100  # in widths of the panel; points further outside it are clipped
_SHORTEST_WITH_ARROW = 0.06  # in widths of the panel; a shorter path gets no arrowhead


def draw_portrait(scene: Scene) -> Figure:
    size = len(scene.variables)
    if size == 1 and (
        scene.caption.kind == ClassKind.MAP or (scene.caption.kind == ClassKind.DELAYS and scene.caption.measure)
    ):
        figure, panels = new_figure(1, 1, (6.2, 4.4))
        _against_the_past(panels[0], scene)
    elif size == 1:
        figure, panels = new_figure(2 if scene.floor(0) else 1, 1, (6.2, 2.6))
        for axes, floor in zip(panels, (None, scene.floor(0)), strict=False):
            _phase_line(axes, scene, floor)
    else:
        pairs = (
            list(combinations(range(size), 2))
            if size <= _ALL_PAIRS_UP_TO
            else [(i, (i + 1) % size) for i in range(size)]
        )
        deep = any((scene.floor(i) or np.inf) < _LOG_AXES_BELOW * scene.window[i, 1] for i in range(size))
        views = [(pair, size > 2 and deep) for pair in pairs]
        views += [((0, 1), True)] if size == 2 and any(map(scene.floor, (0, 1))) else []
        columns = min(len(views), 3)
        figure, panels = new_figure(-(-len(views) // columns), columns, (4.6, 4.0) if size == 2 else (3.3, 3.0))
        for axes, (pair, log) in zip(panels, views, strict=False):
            _Plane(axes, scene, list(pair), log).draw()
        for axes in panels[len(views) :]:
            axes.remove()
    if scene.failure:
        say(panels[0], scene.failure)
    return finish(figure, scene.caption, scene.title)


def _equilibrium_style(row: Row) -> dict[str, Any]:
    plain = row["kind"] in (EquilibriumKind.NODE, EquilibriumKind.FOCUS)
    return _ON_TOP | {
        "marker": _MARKERS.get(row["kind"], "h"),
        "markersize": 7,
        "zorder": 9 if row["stability"] == Stability.STABLE else 8,
        "markerfacecolor": _FILLS[row["stability"]],
        "markeredgecolor": INK,
        "label": f"{row['stability']} {row['kind']}" if plain or row["kind"] == EquilibriumKind.BORDER else row["kind"],
    }


def _singularity_style(row: Row) -> dict[str, Any]:
    return _ON_TOP | {"marker": "*", "markersize": 10, "color": INK, "label": f"{row['kind']} point"}


def _phase_line(axes: Axes, scene: Scene, floor: float | None) -> None:
    """Draw the rate of a single variable against its value, with the equilibria on the axis.

    With a floor, the axis is logarithmic and the rate is per capita. Zero is then drawn at the floor.
    """
    (name,), field, (lower, upper) = scene.variables, scene.results.columns("field"), scene.window[0]
    states, rates = field[name], field[rate_column(name)]
    if floor:
        states, rates = states[states > 0], rates[states > 0] / states[states > 0]
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.plot(states, rates, color=BLUE)
    for place in (np.geomspace(floor, upper, 33) if floor else np.linspace(lower, upper, 33))[1::2]:
        if len(states) and np.isfinite(speed := np.interp(place, states, rates)) and speed:
            axes.plot(place, 0, marker=">" if speed > 0 else "<", color=GREY, markersize=5)
    marks = [(row[name], _equilibrium_style(row)) for row in scene.equilibria]
    marks += [(row[name], _singularity_style(row)) for row in scene.results.rows("singularities")]
    for state, style in marks + [(each[0], published_style(i, axes)) for i, each in enumerate(scene.published)]:
        if lower <= state <= upper:
            axes.plot(max(state, floor or state), 0, **style)
    even = np.interp(np.linspace(lower, upper, 200), states, rates) if len(states) else rates
    heights = np.percentile(even[np.isfinite(even)], [2, 98]).tolist() if np.isfinite(even).any() else []
    set_range(axes, "x", (floor or lower, upper), floor is not None)
    axes.set(ylim=padded([0, *heights], 0.12), xlabel=axis_label(scene.caption, name))
    if not floor:
        shade_basins(axes, scene)
    rate = f"$D^q${symbol(name)}" if scene.caption.kind == ClassKind.CAPUTO else f"d{symbol(name)}/d$t$"
    axes.set_ylabel(rate + (", per capita" if floor else ""))


def _against_the_past(axes: Axes, scene: Scene) -> None:
    """Draw a single variable against its earlier value: a map's cobweb, or a delay equation's solutions."""
    (name,), lag, (lower, upper) = scene.variables, scene.caption.measure, scene.view[0]
    axes.plot((lower, upper), (lower, upper), color=GREY, linewidth=0.8)
    cycles = scene.results.rows("cycles")
    thin: dict[str, Any] = {"color": BLUE, "linewidth": 0.5, "label": "trajectory"}
    paths = [(each, thin) for each in scene.trajectories]
    paths += [(each, _orbit_style(each, cycles)) for each in scene.orbits[:_MOST_COBWEBS]]
    for path, style in paths:
        times, values = path["time"], path[name]
        if scene.caption.kind == ClassKind.MAP:
            steps = np.repeat(values[:_MOST_COBWEB_STEPS], 2)
            axes.plot(steps[:-1], steps[1:], **style)
        else:
            period = times[-1] if "cycle" in path and not np.isnan(path["cycle"][0]) else None
            known = times >= (lag if style is _APERIODIC else 0)
            axes.plot(np.interp(times - lag, times, values, period=period)[known], values[known], **style)
    if scene.caption.kind == ClassKind.MAP:
        field = scene.results.columns("field")
        axes.plot(field[name], field[name] + field[rate_column(name)], color=ORANGE, linewidth=1.8, label="the map")
        shade_basins(axes, scene, (lower, upper))
    marks = [(row[name], _equilibrium_style(row)) for row in scene.equilibria]
    for state, style in marks + [(each[0], published_style(i, axes)) for i, each in enumerate(scene.published)]:
        if lower <= state <= upper:
            axes.plot(state, state, **style)
    moments = ("$(n)$", "$(n + 1)$") if scene.caption.kind == ClassKind.MAP else (f"$(t - {lag:.4g})$", "$(t)$")
    across, up = (axis_label(scene.caption, name) + each for each in moments)
    axes.set(xlim=(lower, upper), ylim=(lower, upper), xlabel=across, ylabel=up)


def _orbit_style(orbit: Columns, cycles: list[Row]) -> dict[str, Any]:
    return (
        _APERIODIC if np.isnan(orbit["cycle"][0]) else cycle_style(cycles[int(orbit["cycle"][0])]["stability"], 2, INK)
    )


def _as_dots(style: dict[str, Any]) -> dict[str, Any]:
    """Return a curve's style for the separate points of a map's orbit."""
    hollow = style.get("linestyle", "-") != "-"
    marks = {
        "linestyle": "none",
        "marker": "o",
        "markersize": 1 + 2 * style["linewidth"],
        "markeredgewidth": 0.8 * hollow,
    }
    return style | marks | {"markerfacecolor": "white" if hollow else style["color"], "rasterized": True}


class _Plane:
    """This class draws one planar panel. What lies below the lower end of a logarithmic axis is drawn at that end."""

    def __init__(self, axes: Axes, scene: Scene, pair: list[int], log: bool) -> None:
        self.axes, self.scene, self.pair, self.log = axes, scene, pair, log
        self.names = [scene.variables[index] for index in pair]
        floors = [scene.floor(index) if log else None for index in pair]
        self.floors = np.array([floor or -np.inf for floor in floors])
        self.limits = scene.view[pair].copy()
        for which, floor, limits, name in zip("xy", floors, self.limits, self.names, strict=True):
            limits[:] = (floor, limits[1] * (limits[1] / floor) ** 0.02) if floor else limits
            set_range(axes, which, limits, floor is not None)
            axes.set(**{f"{which}label": axis_label(scene.caption, name)})

    def draw(self) -> None:
        scene = self.scene
        if len(scene.variables) == 2 and not self.log:
            shade_basins(self.axes, scene)
            self.streamlines()
        for line in scene.results.groups("separatrices", "curve"):
            self.curve(scene.points(line), **_SEPARATRICES[line["kind"][0]])
        cycles = scene.results.rows("cycles")
        for orbit in scene.orbits:
            self.path(scene.points(orbit), _orbit_style(orbit, cycles))
        for line in scene.results.groups("lines", "curve"):
            self.curve(scene.points(line), **self.line_style(line["kind"][0], line["note"][0]))
        paths = [scene.points(trajectory) for trajectory in scene.trajectories]
        ink = sum(self.travelled(self.placed(points))[-1:].sum() for points in paths)
        width = float(np.clip(30 / (ink + 1), 0.25, 0.9))  # or many turns would merge into a blot
        for trajectory, points in zip(scene.trajectories, paths, strict=True):
            label = "uniform solution" if scene.caption.kind == ClassKind.DIFFUSION else "trajectory"
            self.path(points, {"color": BLUE, "linewidth": width, "zorder": 4, "label": label + ending_of(trajectory)})
            self.mark(points[0], **_ON_TOP, marker="o", markersize=3.5, color=BLUE, label="start")
            if scene.caption.kind != ClassKind.MAP:
                self.arrow(points)
        for row in scene.equilibria:
            self.mark(np.array([row[name] for name in scene.variables]), **_equilibrium_style(row))
        for row in scene.results.rows("singularities"):
            self.mark(np.array([row[name] for name in scene.variables]), **_singularity_style(row))
        for index, point in enumerate(scene.published):
            self.mark(point, **published_style(index, self.axes), clip_on=False)

    def line_style(self, kind: str, note: str) -> dict[str, Any]:
        if kind == LineKind.SWITCH:
            return {"color": INK, "linestyle": ":", "linewidth": 1, "label": "switch"}
        colour = dict(zip(self.scene.variables, cycle((ORANGE, GREEN))))[note]
        return {"color": colour, "linewidth": 1.5, "zorder": 3, "label": f"{symbol(note)} nullcline"}

    def streamlines(self) -> None:
        field = self.scene.results.columns("field")
        x, y = (np.unique(field[name]) for name in self.names)
        if len(x) > 1:
            u, v = (np.ma.masked_invalid(field[rate_column(n)].reshape(len(x), len(y)).T) for n in self.names)
            x, y = (np.linspace(axis[0], axis[-1], len(axis)) for axis in (x, y))  # even to the last bit
            self.axes.streamplot(x, y, u, v, density=0.75, color="#ababab", linewidth=0.55, arrowsize=0.7, zorder=2)

    def placed(self, points: Array) -> Array:
        reach = _CLIP_DISTANCE * (self.limits[:, 1] - self.limits[:, 0])  # a blow-up would overflow the renderer
        return np.clip(
            points[..., self.pair], np.maximum(self.floors, self.limits[:, 0] - reach), self.limits[:, 1] + reach
        )

    def visible(self, placed: Array) -> Any:
        return ((self.limits[:, 0] <= placed) & (placed <= self.limits[:, 1])).all(axis=-1)

    def curve(self, points: Array, **style: Any) -> None:
        self.axes.plot(*self.placed(points).T, **style)

    def path(self, points: Array, style: dict[str, Any]) -> None:
        self.curve(points, **_as_dots(style) if self.scene.caption.kind == ClassKind.MAP else style)

    def mark(self, point: Array, **style: Any) -> None:
        if self.visible(self.placed(point)):
            self.axes.plot(*self.placed(point), **style)

    def travelled(self, placed: Array) -> Array:
        """Return the distance along a path at each point after the first, in widths of the panel."""
        steps = np.diff(np.clip((self.axes.transScale + self.axes.transLimits).transform(placed), 0, 1), axis=0)
        return np.cumsum(np.hypot(*steps.T))

    def arrow(self, points: Array) -> None:
        """Draw an arrowhead a little way along the visible part of a path."""
        placed = self.placed(points)
        placed = placed[self.visible(placed)]
        travelled = self.travelled(placed)
        if len(travelled) and travelled[-1] > _SHORTEST_WITH_ARROW:
            index = int(np.searchsorted(travelled, min(0.15, travelled[-1] / 2)))
            head = {
                "arrowstyle": "-|>",
                "color": BLUE,
                "linewidth": 0,
                "shrinkA": 0,
                "shrinkB": 0,
                "mutation_scale": 11,
            }
            self.axes.annotate("", tuple(placed[index + 1]), tuple(placed[index]), arrowprops=head, zorder=5)
