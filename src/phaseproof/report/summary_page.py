"""This module renders the entry page, which has a card for each study of a run."""

from collections.abc import Sequence

from phaseproof.report.overview import Overview
from phaseproof.report.pictures import Figures, picture_of
from phaseproof.report.rendering import render


def summary_page(studies: Sequence[tuple[Overview, Figures]], stamp: str) -> str:
    cards = [(overview, picture_of(figures, overview.leading)) for overview, figures in studies]
    return render("summary.html", cards=cards, stamp=stamp)
