"""This module writes the comments for a referee: the discrepancies as a short Markdown file."""

import re

from phaseproof.report.discrepancies import scenario_words
from phaseproof.report.findings import GRAVE_OMISSIONS
from phaseproof.report.overview import Overview
from phaseproof.report.rendering import render_markdown
from phaseproof.store.results import Results

_ON_CAUSES = re.compile(r" ?(Likely cause: |No cause was found|The search for a cause ).*")  # it has a line of its own


def comments_file(overview: Overview, results: Results, stamp: str) -> str:
    missed = [row for row in results.rows("omissions") if row["kind"] in GRAVE_OMISSIONS]
    return render_markdown(
        "comments.md",
        overview=overview,
        study=overview.study,
        causes={(row["claim"], row["quantity"]): row["explanation"] for row in results.rows("causes", rank=1)},
        reasons={each.number: _ON_CAUSES.sub("", each.row["explanation"]) for each in overview.discrepancies},
        missed=[(scenario_words(overview.study, row["scenario"]), row["description"]) for row in missed],
        stamp=stamp,
    )
