"""Make a two-parameter diagram: its regimes, its bifurcation curves and their points of codimension two."""

from dataclasses import replace

from phaseproof.bifurcation.rows import curve_row, point_row, regime_rows
from phaseproof.bifurcation.two_parameters.diagram import two_parameter_diagram
from phaseproof.bifurcation.two_parameters.strips import axes_of, coarse, seeds_of
from phaseproof.model.system import build_system
from phaseproof.pipeline.settings import GridSettings
from phaseproof.steps.task import Task, may_give_up
from phaseproof.store.arrays import write_arrays
from phaseproof.tables import Row
from phaseproof.vocabulary import Completeness


@may_give_up
def run(task: Task[GridSettings]) -> None:
    sweep, model, swept = task.settings, task.settings.model, tuple(task.settings.over)
    axes, strips = axes_of(sweep.over, sweep.logarithmic, sweep.grid), sweep.strips
    system = build_system(model, sweep.over)
    found = two_parameter_diagram(system, [axis[coarse(axis)] for axis in axes] if strips else axes)
    if screen := model.criterion.screen(system):
        found = replace(found, counts=found.regimes.counts(screen))
    curves, points, note = model.criterion.restated_plane(system, found)
    common: Row = {"sweep": task.name, "completeness": Completeness.SEARCHED, "note": "", **model.floats}
    note += " That was done on a coarser grid, whose equilibria were carried to the full one." * bool(strips)
    rows = [] if strips else [common | regime_rows(swept, axes, found.counts)]
    task.write("regimes", rows, task.coverage(Completeness.SEARCHED, note))
    write_arrays(task.outputs["seeds"], task.stamp, seeds_of(found.regimes) if strips else {})
    names = (*model.variables, *swept)
    task.write("curves", [common | curve_row(curve, index, names) for index, curve in enumerate(curves)])
    task.write("bifurcations", [common | point_row(point, model.variables, swept) for point in points])
