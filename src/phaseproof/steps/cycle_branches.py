"""Follow the branches of cycles of a one-parameter sweep, and find their special points."""

from phaseproof.bifurcation.rows import diagram_from, point_row
from phaseproof.flow.rows import cycle_row
from phaseproof.model.system import build_system
from phaseproof.pipeline.settings import SweepSettings
from phaseproof.steps.task import Task, may_give_up
from phaseproof.tables import Row, by_name
from phaseproof.vocabulary import Completeness, Outcome


@may_give_up
def run(task: Task[SweepSettings]) -> None:
    model, swept = task.settings.model, tuple(task.settings.over)
    for failure in task.results.rows("coverage", completeness=Completeness.FAILED):
        task.give_up(f"The equilibria are needed first. {failure['note']}")
        task.write("bifurcations", [])  # that table has the sweep's own row already
        return
    equilibria = diagram_from(task.results, task.name, model.variables, swept)
    diagram = model.model_class.cycle_diagram(build_system(model, task.settings.over), equilibria)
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
