"""This module sums up a study in the few lines that a run prints when it ends."""

from phaseproof.report.overview import Overview
from phaseproof.store.results import Results
from phaseproof.vocabulary import Completeness, EquilibriumKind, Verdict
from phaseproof.wording import shortened

_MOST_FINDINGS, _WIDEST = 3, 116  # for each study; and characters of a line


def console_lines(overview: Overview, results: Results) -> list[str]:
    study, counts = overview.study, overview.counts
    tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict]) or "no claims"
    failed = "; some computations failed, and the report says which" * bool(
        results.rows("coverage", completeness=Completeness.FAILED)
    )
    lines = [f"{study.name}{' (reconstruction)' * study.file.reconstruction}: {tally}{failed}"]
    lines += [f"  {shortened(each.text, _WIDEST)}" for each in overview.findings[:_MOST_FINDINGS]]
    for row in results.rows("equilibria", kind=EquilibriumKind.CONTINUUM)[:1]:
        (coverage,) = results.rows("coverage", step="equilibria", name=row["scenario"])
        lines.append(f"  Scenario {row['scenario']} has a whole set of equilibria. {coverage['note']}")
    return lines
