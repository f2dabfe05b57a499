"""Count the equilibria on one strip of a large map."""

from phaseproof.bifurcation.rows import regime_rows
from phaseproof.bifurcation.strips import axes_of, strip_counts
from phaseproof.model.system import build_system
from phaseproof.steps.task import Task, may_give_up
from phaseproof.store.arrays import read_arrays


@may_give_up
def run(task: Task) -> None:
    (path,), model = task.inputs("seeds").values(), task.study.model(task.sweep)
    if not (seeds := read_arrays(path)):  # the survey failed, and has said so
        task.write("regimes", [])
        return
    axes, rows = (
        axes_of(task.sweep, task.study.grid_of(task.sweep)),
        task.study.parts_of(task.sweep)[int(task.job.part)],
    )
    counts = strip_counts(build_system(model, task.sweep.over), axes, rows, seeds)
    own = regime_rows(tuple(task.sweep.over), [axes[0][rows], axes[1]], counts)
    task.write("regimes", [{"sweep": task.name} | model.floats | own])
