"""What a run prints when it ends."""

from collections import Counter

from phaseproof.pipeline.plan import Job, Plan
from phaseproof.vocabulary import Verdict


def closing_lines(plan: Plan) -> list[str]:
    from phaseproof.store.parquet import read_table  # not at the top, where it would slow every job and dry run

    lines = []
    for name, study in plan.studies.items():
        counts = Counter(read_table(plan.outputs(Job("compare", name))["claims"], ["verdict"])["verdict"].to_pylist())
        tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict]) or "no claims"
        coverage = read_table(plan.outputs(Job("gather", name))["coverage"])["completeness"].to_pylist()
        failed = "; some computations failed, and the report says which" if "failed" in coverage else ""
        lines.append(f"{name}{' (reconstruction)' * study.file.reconstruction}: {tally}{failed}")
    return [*lines, f"Report: {plan.outputs(Job('summary'))['page'].resolve()}"]
