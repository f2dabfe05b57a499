"""Write the entry page, the JUnit file and the closing lines, across all the studies."""

import json

from phaseproof.pipeline.gate import check_lines, checks_of, junit_xml
from phaseproof.report.console import console_lines
from phaseproof.report.overview import overview_of
from phaseproof.report.summary_page import summary_page
from phaseproof.steps.task import Task
from phaseproof.store.stamps import write_text
from phaseproof.study.study import Study


def run(task: Task[list[Study]]) -> None:
    studies = [(study, task.results_of(study.name)) for study in task.settings]
    cards = [(overview_of(study, results), task.figures_of(study.name)) for study, results in studies]
    write_text(task.outputs["page"], summary_page(cards, task.stamp))
    found = {study.name: list(checks_of(study, results.rows("claims"))) for study, results in studies}
    write_text(task.outputs["junit"], junit_xml(found, task.stamp))
    lines = {each.study.name: console_lines(each, own) for (each, _), (_, own) in zip(cards, studies, strict=True)}
    check = check_lines([each for own in found.values() for each in own])
    write_text(task.outputs["console"], json.dumps({"settings": task.stamp, "studies": lines, "check": check}))
