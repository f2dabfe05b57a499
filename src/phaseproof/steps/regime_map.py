"""Map a two-parameter sweep: its regimes, its bifurcation curves and their points of codimension two."""

import numpy as np

from phaseproof.bifurcation.regimes import UNDEFINED
from phaseproof.bifurcation.rows import point_row
from phaseproof.bifurcation.survey import parameter_map
from phaseproof.model.system import build_system
from phaseproof.steps.task import Task, may_give_up
from phaseproof.tables import Row, by_name
from phaseproof.vocabulary import Completeness


@may_give_up
def run(task: Task) -> None:
    sweep, model, swept = task.sweep, task.study.model(task.sweep), tuple(task.sweep.over)
    axes = [
        (np.geomspace if name in sweep.logarithmic else np.linspace)(*extent.floats, count)
        for (name, extent), count in zip(sweep.over.items(), task.study.grid_of(sweep), strict=True)
    ]
    found = parameter_map(build_system(model, sweep.over), axes)
    common: Row = {"sweep": task.name, "completeness": Completeness.SEARCHED, "note": "", **model.floats}
    grid = by_name(swept, (each.ravel() for each in np.meshgrid(*axes, indexing="ij")))
    counts = by_name(("equilibria", "stable_equilibria"), np.ma.masked_equal(found.counts.reshape(2, -1), UNDEFINED))
    task.write("regimes", [common | grid | counts], task.coverage(Completeness.SEARCHED, found.note))
    task.write(
        "curves",
        [
            common | by_name((*model.variables, *swept), curve.points.T)
            | {"curve": index, "kind": curve.kind, "criticality": curve.criticality, "note": curve.note}
            for index, curve in enumerate(found.curves)
        ],
    )  # fmt: skip
    task.write("bifurcations", [common | point_row(point, model.variables, swept) for point in found.points])
