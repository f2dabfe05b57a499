"""This module writes the few plain sentences with which a study's page opens: its answer, and its findings."""

from collections.abc import Iterator
from dataclasses import dataclass

from phaseproof.report.account import account_of
from phaseproof.report.discrepancies import Discrepancy, scenario_words
from phaseproof.store.results import Results
from phaseproof.study.study import Study
from phaseproof.vocabulary import Consequence, Verdict
from phaseproof.wording import counted, percentage

_MOST_NAMED = 4
GRAVE_OMISSIONS = ("attractor", "unbounded")


@dataclass(frozen=True)
class Finding:
    text: str
    grave: bool = False  # whether it touches a conclusion
    discrepancy: Discrepancy | None = None


def answer(statements: int, discrepancies: list[Discrepancy]) -> str:
    """Return one sentence on whether the statements hold."""
    wrong = [each.row for each in discrepancies if each.row["verdict"] == Verdict.CONTRADICTED]
    if count := sum(row["consequence"] == Consequence.CONCLUSION for row in wrong):
        return f"{counted(count, 'conclusion')} {'does' if count == 1 else 'do'} not hold as stated."
    if wrong:
        return f"No conclusion is contradicted, but {len(wrong)} of the values and formulas {_are(len(wrong))}."
    if count := sum(each.row["verdict"] == Verdict.UNDECIDED for each in discrepancies):
        return f"Nothing is contradicted, but {counted(count, 'statement')} {_are(count)} undecided."
    return f"Every statement that was checked holds{', or nearly' * bool(discrepancies)}." if statements else ""


def _are(count: int) -> str:
    return "is" if count == 1 else "are"


def findings(study: Study, results: Results, discrepancies: list[Discrepancy]) -> list[Finding]:
    """Return what touches a conclusion and then the rest in sum, or, if there are no claims, what the model does."""
    own = _of_claims(study, results, discrepancies) if study.file.claims else map(Finding, account_of(study, results))
    return [*own, *map(Finding, _of_batches(results))]


def _of_claims(study: Study, results: Results, discrepancies: list[Discrepancy]) -> Iterator[Finding]:
    missed = [row for row in results.rows("omissions") if row["kind"] in GRAVE_OMISSIONS]
    for row in missed[:1]:
        where = f" {scenario_words(study, row['scenario'])}".rstrip()
        description = row["description"][0].lower() + row["description"][1:]
        yield Finding(f"No statement mentions this{where}: {description}", grave=True)
    wrong = {each: [x for x in discrepancies if x.row["consequence"] == each] for each in Consequence}
    for each in wrong[Consequence.CONCLUSION][:_MOST_NAMED]:
        yield Finding(f"{each.place}. {each.statement}", True, each)
    if rest := wrong[Consequence.CONCLUSION][_MOST_NAMED:]:
        yield Finding(f"{counted(len(rest), 'further conclusion')} {_are(len(rest))} contradicted ({_places(rest)}).")
    if own := wrong[Consequence.FORMULA]:
        does = "does" if len(own) == 1 else "do"
        yield Finding(f"{counted(len(own), 'formula')} {does} not hold as printed ({_places(own)}).")
    if own := wrong[Consequence.DIGITS]:
        explained = {(row["claim"], row["quantity"]) for row in results.rows("causes")}
        count = sum((each.row["claim"], each.row["quantity"]) in explained for each in own)
        causes = f" We found a likely cause for {count if count < len(own) else 'each' if count > 1 else 'it'}."
        values = counted(len(own), "value") + (" differs" if len(own) == 1 else " differ")
        yield Finding(f"{values} from what we compute ({_places(own)}).{causes * bool(count)}")
    if own := [each for each in discrepancies if each.row["verdict"] == Verdict.UNDECIDED]:
        yield Finding(f"We could not decide {counted(len(own), 'statement')} ({_places(own)}).")


def _places(discrepancies: list[Discrepancy]) -> str:
    places = list(dict.fromkeys(each.place for each in discrepancies))
    return "; ".join(places[:_MOST_NAMED]) + "; and elsewhere" * (len(places) > _MOST_NAMED)


def _of_batches(results: Results) -> Iterator[str]:
    for row in results.rows("batch_regimes", own=True)[:_MOST_NAMED]:
        share = percentage(row["share"]) if row["sets"] else "none"
        regime = f"the regime of the study's own values ({row['regime']})"
        yield f"In batch {row['batch']}, {share} of the sets keep {regime}."
