"""Judge each published statement, explain the discrepancies, and list what the paper leaves out."""

import json
from contextlib import suppress
from pathlib import Path

from phaseproof.audit.evidence import Evidence
from phaseproof.audit.judge import audit
from phaseproof.audit.omissions import omissions
from phaseproof.faults import contained
from phaseproof.pipeline.code import code_digest
from phaseproof.recall import Entries, recalling
from phaseproof.steps.task import Task
from phaseproof.store.stamps import write_text
from phaseproof.study.study import Study


def run(task: Task[Study]) -> None:
    evidence = Evidence(task.settings, task.results)
    path, code = task.outputs["claims"].with_name(".recalled.json"), code_digest(__name__)
    with recalling(_earlier(path, code)) as kept:
        found = audit(evidence)
    write_text(path, json.dumps({code: kept}))
    task.write("claims", found.claim_rows())
    task.write("causes", found.cause_rows())
    exhibits = [(key, each.exhibit) for key, each in found.keyed() if each.exhibit]
    task.write("proofs", [key | vars(line) for key, each in found.keyed() for line in each.proof])
    task.write("counterexamples", [key | {"scenario": each.scenario} for key, each in exhibits])
    task.write("counterexample_series", [key | row for key, each in exhibits for row in each.series])
    task.write(
        "omissions",
        contained(
            lambda: list(omissions(evidence)), lambda why: [{"description": f"This list could not be made. {why}"}]
        ),
    )


def _earlier(path: Path, code: str) -> Entries:
    """Return what the last run of this very code left to be recalled. The file is no result, and may be absent."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        return dict(json.loads(path.read_bytes())[code])
    return {}
