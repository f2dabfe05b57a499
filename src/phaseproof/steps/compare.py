"""Judge each published statement, explain the discrepancies, and list what the paper leaves out."""

from phaseproof.audit.evidence import Evidence
from phaseproof.audit.judge import audit
from phaseproof.audit.omissions import omissions
from phaseproof.steps.task import Task


def run(task: Task) -> None:
    evidence = Evidence(task.study, task.results)
    found = audit(evidence)
    task.write("claims", found.claim_rows())
    task.write("causes", found.cause_rows())
    task.write("omissions", omissions(evidence))
