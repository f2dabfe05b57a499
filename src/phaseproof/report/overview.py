"""An `Overview` holds the verdicts, failures and findings that the entry page and a study's own page both show."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from phaseproof.report.discrepancies import Discrepancy, FigureKey, discrepancies_of
from phaseproof.report.findings import GRAVE_OMISSIONS, Finding, answer, findings
from phaseproof.store.results import Results
from phaseproof.study.study import Study
from phaseproof.tables import Row
from phaseproof.vocabulary import Completeness, Outcome, Stability, Verdict
from phaseproof.wording import point


@dataclass(frozen=True)
class Overview:
    study: Study
    claims: list[Row]
    discrepancies: list[Discrepancy]
    failures: list[str]
    findings: list[Finding]
    leading: FigureKey  # the figure that shows most

    @property
    def counts(self) -> Counter[str]:
        return Counter(row["verdict"] for row in self.claims)

    @property
    def answer(self) -> str:
        return answer(len(self.claims), self.discrepancies)


def overview_of(study: Study, results: Results, faults: Sequence[str] = ()) -> Overview:
    discrepancies = discrepancies_of(study, results)
    failures = [
        f"{row['name']}, {row['step'].replace('_', ' ')}: {row['note']}"
        for row in results.rows("coverage", completeness=Completeness.FAILED)
    ]
    for scenario in study.scenarios:
        for path in results.groups("trajectories", "start", scenario=scenario, status=Outcome.FAILED):
            start = point([path[name][0] for name in study.variables], 6)
            failures.append(f"{scenario}, trajectory from {start}: {path['note'][0]}")
    for sweep in study.file.sweeps:
        stopped = results.groups("cycle_branches", "branch", sweep=sweep, status=Outcome.STOPPED)
        failures += [f"{sweep}, a branch of cycles: {branch['note'][0]}" for branch in stopped]
    opening, leading = findings(study, results, discrepancies), _leading_figure(study, results, discrepancies)
    return Overview(study, results.rows("claims"), discrepancies, [*failures, *faults], opening, leading)


def _leading_figure(study: Study, results: Results, discrepancies: list[Discrepancy]) -> FigureKey:
    """Return the figure of an attractor that was missed, or of the gravest contradiction, or the richest portrait."""
    missed = [("portrait", row["scenario"]) for row in results.rows("omissions") if row["kind"] in GRAVE_OMISSIONS]
    wrong = [each.figure for each in discrepancies if each.figure and each.row["verdict"] == Verdict.CONTRADICTED]
    rows = [*results.rows("attractors", attracting=True), *results.rows("cycles", stability=Stability.STABLE)]
    richness = Counter(row["scenario"] for row in rows)
    turing = [("pattern", row["scenario"]) for row in results.rows("unstable_bands") if row["lower"]]
    return [*missed, *wrong, *turing, ("portrait", max(study.scenarios, key=richness.__getitem__))][0]
