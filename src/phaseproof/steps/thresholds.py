"""Find what each feasible equilibrium's linearisation says besides: critical orders or lags, or the unstable bands."""

from phaseproof.equilibria.rows import equilibrium_set_from
from phaseproof.steps.task import Task, may_give_up
from phaseproof.study.study import Model
from phaseproof.vocabulary import EquilibriumKind


@may_give_up
def run(task: Task[Model]) -> None:
    model = task.settings
    listed = [each for each in equilibrium_set_from(task.results, task.name, model).feasible if each.spectrum.exists]
    rows = [
        (table, {"scenario": task.name, "state": list(each.state)} | row)
        for each in listed
        if each.kind not in (EquilibriumKind.CONTINUUM, EquilibriumKind.BORDER)
        for table, row in model.model_class.thresholds(model, each.state)
    ]
    for table in task.outputs:
        task.write(table, [row for own, row in rows if own == table])
