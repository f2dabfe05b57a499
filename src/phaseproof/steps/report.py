"""Write a study's page and its LaTeX, and clear away what scenarios and sweeps that no longer exist left behind."""

from phaseproof.pipeline.catalogue import DRAWING, STEPS
from phaseproof.report.study_page import latex_file, study_page
from phaseproof.steps.task import Task
from phaseproof.store.stamps import stamp_of, write_text


def run(task: Task) -> None:
    keys = dict.fromkeys(key for step in DRAWING.values() for key in step.files if key.endswith("_svg"))
    figures = {
        (key.removesuffix("_svg"), job.name): path.read_bytes()
        for key in keys
        for job, path in task.inputs(key).items()
    }
    write_text(task.outputs["page"], study_page(task.study, task.results, figures, task.stamp))
    write_text(task.outputs["latex"], latex_file(task.study, task.results, task.stamp))
    _prune(task)


def _prune(task: Task) -> None:
    """Only files with our stamp go, so nothing of the user's is lost."""
    plan, folder = task.plan, task.outputs["page"].parent
    current = {path for step in STEPS for job in plan.jobs(step, task.job.study) for path in plan.outputs(job).values()}
    for pattern in ("figures/*", "scenarios/*/*.parquet", "sweeps/*/*.parquet"):
        for path in folder.glob(pattern):
            if path not in current and _named_by_us(path.parent.name, path.name) and stamp_of(path):
                path.unlink()
                if not any(path.parent.iterdir()):
                    path.parent.rmdir()


def _named_by_us(parent: str, name: str) -> bool:
    kinds = tuple(key.split("_")[0] + "-" for step in DRAWING.values() for key in step.files)
    return parent != "figures" or name.startswith(kinds)
