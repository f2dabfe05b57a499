"""Write a study's page, its LaTeX and its comments for a referee, and clear away the files of former jobs."""

import json
import re

from phaseproof.pipeline.catalogue import DRAWING
from phaseproof.pipeline.settings import ReportSettings
from phaseproof.report.comments import comments_file
from phaseproof.report.overview import overview_of
from phaseproof.report.study_page import latex_file, study_page
from phaseproof.steps.task import Task
from phaseproof.store.stamps import stamp_of, write_text

_PARTS = ("scenarios", "sweeps", "batches")


def run(task: Task[ReportSettings]) -> None:
    study, (script,) = task.settings.study, task.inputs("fields").values()
    overview, fields = overview_of(study, task.results, task.faults), json.loads(script.read_bytes())["fields"]
    write_text(
        task.outputs["page"], study_page(overview, task.results, task.figures_of(study.name), fields, task.stamp)
    )
    write_text(task.outputs["comments"], comments_file(overview, task.results, task.stamp))
    write_text(task.outputs["latex"], latex_file(study, task.results, task.stamp))
    _prune(task)


def _prune(task: Task[ReportSettings]) -> None:
    """Delete the files of jobs that no longer exist. Only stamped or staged files go, so none of the user's is lost."""
    folder, current = task.outputs["page"].parent, {task.folder / name for name in task.settings.files}
    for path in [*folder.glob("figures/*"), *(p for part in _PARTS for p in (folder / part).rglob("[!.]*"))]:
        staging = path.parent.name == "rows" and re.fullmatch(r"[0-9a-f]{32}(\.json)?", path.name)
        if path not in current and (staging or (_named_by_us(path.parent.name, path.name) and stamp_of(path))):
            path.unlink()
            path.with_name(f".{path.name}.fault").unlink(missing_ok=True)
            for parent in path.parents[:2]:
                if parent != folder and not any(parent.iterdir()):
                    parent.rmdir()


def _named_by_us(parent: str, name: str) -> bool:
    kinds = tuple(key.split("_")[0] + "-" for step in DRAWING.values() for key in step.files)
    return name.startswith(kinds) if parent == "figures" else name.endswith((".parquet", ".npz"))
