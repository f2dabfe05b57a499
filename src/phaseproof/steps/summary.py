"""Write the entry page, across all the studies."""

from phaseproof.report.summary_page import summary_page
from phaseproof.steps.task import Task
from phaseproof.store.stamps import write_text


def run(task: Task) -> None:
    studies = [(study, task.results_of(name)) for name, study in task.plan.studies.items()]
    write_text(task.outputs["page"], summary_page(studies, task.stamp))
