"""One study's page, with its figures inside it."""

from collections.abc import Mapping

from phaseproof.report.overview import overview_of
from phaseproof.report.rendering import data_address, render
from phaseproof.store.results import Results
from phaseproof.study.study import Study


def study_page(study: Study, results: Results, figures: Mapping[tuple[str, str], bytes], stamp: str) -> str:
    """`figures` holds SVG files, by kind and by scenario or sweep."""
    return render(
        "study.html",
        study=study,
        overview=overview_of(study, results),
        results=results,
        figures={key: data_address(content, "image/svg+xml") for key, content in figures.items()},
        stamp=stamp,
    )
