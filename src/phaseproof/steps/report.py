"""Write a study's page and its LaTeX, and clear away the files of jobs that no longer exist."""

import re

from phaseproof.pipeline.catalogue import DRAWING, STEPS
from phaseproof.pipeline.staging import staging_folder
from phaseproof.report.study_page import latex_file, study_page
from phaseproof.steps.task import Task
from phaseproof.store.stamps import stamp_of, write_text

_PARTS = ("scenarios", "sweeps", "batches")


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
    tables = [name for name, batch in task.study.file.batches.items() if batch.table]
    for name, staged in ((each, plan.staged(task.job.study, each)) for each in tables):
        current |= {staging_folder(plan.folder, task.study, name) / each for each in (*staged.parts, staged.index)}
    for path in [*folder.glob("figures/*"), *(p for part in _PARTS for p in (folder / part).rglob("[!.]*"))]:
        staging = path.parent.name == "rows" and re.fullmatch(r"[0-9a-f]{32}(\.json)?", path.name)
        if path not in current and (staging or (_named_by_us(path.parent.name, path.name) and stamp_of(path))):
            path.unlink()
            for parent in path.parents[:2]:
                if parent != folder and not any(parent.iterdir()):
                    parent.rmdir()


def _named_by_us(parent: str, name: str) -> bool:
    kinds = tuple(key.split("_")[0] + "-" for step in DRAWING.values() for key in step.files)
    return name.startswith(kinds) if parent == "figures" else name.endswith((".parquet", ".npz"))
