"""Follow the branches of cycles of a one-parameter sweep, and find their special points."""

from phaseproof.bifurcation.cycles.diagram import cycle_diagram
from phaseproof.bifurcation.rows import point_row, points_from
from phaseproof.flow.framing import typical_sizes
from phaseproof.flow.integration.flow import flow_of
from phaseproof.flow.rows import cycle_row
from phaseproof.model.system import build_system
from phaseproof.pipeline.settings import SweepSettings
from phaseproof.steps.task import Task, may_give_up
from phaseproof.store.results import points_of
from phaseproof.tables import Row, by_name
from phaseproof.vocabulary import Completeness, Outcome


@may_give_up
def run(task: Task[SweepSettings]) -> None:
    model, swept = task.settings.model, tuple(task.settings.over)
    for failure in task.results.rows("coverage", completeness=Completeness.FAILED):
        task.give_up(f"The equilibria are needed first. {failure['note']}")
        task.write("bifurcations", [])  # that table has the sweep's own row already
        return
    system = build_system(model, task.settings.over)
    flow = flow_of(
        system, typical_sizes(system, points_of(task.results.columns("branches", feasible=True), model.variables))
    )
    # In the plane the search needs the singular points too, and algebra that was exact is quick anyway.
    searched = task.results.groups("branches", "branch", feasible=True, completeness=Completeness.SEARCHED)
    branches = [points_of(each, (*model.variables, *swept)) for each in searched if system.size > 2]
    diagram = cycle_diagram(flow, points_from(task.results.rows("bifurcations"), model.variables, swept), branches)
    common: Row = {"sweep": task.name, "completeness": diagram.completeness, **model.floats}
    rows = [
        common
        | cycle_row(cycle, model.variables)
        | by_name(swept, cycle.values)
        | {"branch": index, "status": Outcome.STOPPED if branch.stopped else Outcome.COMPLETE, "note": branch.note}
        for index, branch in enumerate(diagram.branches)
        for cycle in branch.cycles
    ]
    task.write("cycle_branches", rows, task.coverage(diagram.completeness, diagram.note))
    task.write("bifurcations", [common | point_row(point, model.variables, swept) for point in diagram.points])
