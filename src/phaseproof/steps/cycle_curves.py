"""Add cycles to a two-parameter diagram: their bifurcation curves, and the attractors of each region."""

import numpy as np

from phaseproof.bifurcation.rows import curve_from, curve_row, points_from
from phaseproof.bifurcation.two_parameters.cycle_diagram import cycle_regions
from phaseproof.bifurcation.two_parameters.regimes import UNDEFINED
from phaseproof.bifurcation.two_parameters.strips import axes_of, coarse
from phaseproof.flow.framing import typical_sizes
from phaseproof.flow.integration.flow import flow_of
from phaseproof.model.system import build_system
from phaseproof.pipeline.settings import GridSettings
from phaseproof.steps.task import Task, may_give_up
from phaseproof.study.model_class import Analysis
from phaseproof.tables import Row
from phaseproof.vocabulary import Completeness


@may_give_up
def run(task: Task[GridSettings]) -> None:
    sweep, model, swept, key = task.settings, task.settings.model, tuple(task.settings.over), {"sweep": task.name}
    model.model_class.require(Analysis.CYCLE_CURVES)
    for failure in task.results.rows("coverage", completeness=Completeness.FAILED):
        task.give_up(f"The equilibria are needed first. {failure['note']}")
        task.write("curves", [])  # that table has the sweep's own row already
        return
    whole, names = axes_of(sweep.over, sweep.logarithmic, sweep.grid), (*model.variables, *swept)
    axes, regimes = [axis[coarse(axis)] for axis in whole], task.results.table("regimes")
    counts = np.array([regimes[name].fill_null(UNDEFINED) for name in ("equilibria", "stable_equilibria")])
    counts = counts.reshape(2, *sweep.grid)[:, coarse(whole[0])][:, :, coarse(whole[1])]
    curves = [curve_from(each, names) for each in task.results.groups("curves", "curve")]
    system, states = (
        build_system(model, sweep.over),
        np.vstack([np.zeros(len(names)), *(each.points for each in curves)]),
    )
    points = points_from(task.results.rows("bifurcations"), model.variables, swept)
    found = cycle_regions(flow_of(system, typical_sizes(system, states[:, :-2])), axes, counts, curves, points)

    common: Row = key | {"completeness": Completeness.SEARCHED}
    rows = [
        common | model.floats | curve_row(each, index, names) for index, each in enumerate(found.curves, len(curves))
    ]
    task.write("curves", rows, task.coverage(Completeness.SEARCHED, found.note))
    task.write(
        "regions",
        [
            common | vars(each.counts) | {"region": index, "values": list(each.flow.values), "note": ""}
            | {"share": float((found.labels == index - 1).mean())}
            for index, each in enumerate(found.probes, 1)
        ],
    )  # fmt: skip
    first, second = (each.ravel() for each in np.meshgrid(*axes, indexing="ij"))
    task.write(
        "region_grid",
        [key | {"first": first, "second": second, "region": np.ma.masked_equal(found.labels.ravel() + 1, 0)}],
    )
    task.write(
        "region_portraits",
        [
            key | {"region": index, "curve": curve, "kind": kind, "variable": name, "values": values.tolist()}
            for index, each in enumerate(found.probes, 1)
            for curve, (kind, states) in enumerate(each.portrait())
            for name, values in zip(model.variables, states.T, strict=True)
        ],
    )
