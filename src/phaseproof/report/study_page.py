"""This module renders a study's HTML page, with its figures and tables embedded, and its LaTeX file."""

import platform
from importlib.metadata import version

from phaseproof.report.account import outcome_of
from phaseproof.report.analysis import analysis_sections, assumptions
from phaseproof.report.downloads import OFFERED, as_csv
from phaseproof.report.explorer import Fields, explorer_of
from phaseproof.report.figures.counterexamples import counterexample_picture
from phaseproof.report.overview import Overview
from phaseproof.report.pictures import Figures, picture_of
from phaseproof.report.rendering import data_address, render, render_latex
from phaseproof.report.theorems import arguments_of
from phaseproof.store.results import Results
from phaseproof.study.study import Study
from phaseproof.vocabulary import Verdict

_LIBRARIES = ("snakemake", "python-flint", "sympy", "numpy", "scipy", "llvmlite")


def study_page(overview: Overview, results: Results, figures: Figures, fields: Fields, stamp: str) -> str:
    """Return a study's page as HTML."""
    study = overview.study
    wrong = [each for each in overview.discrepancies if each.row["verdict"] != Verdict.UNDECIDED]
    return render(
        "study.html",
        study=study,
        overview=overview,
        results=results,
        figures={key: picture_of(figures, key) for key in figures},
        leading=picture_of(figures, overview.leading, wrong),
        groups=[
            (key and picture_of(figures, key, wrong), [each for each in wrong if each.figure == key])
            for key in dict.fromkeys(each.figure for each in wrong)
        ],
        outcomes={name: outcome_of(study, results, name) for name in study.scenarios},
        explorer=explorer_of(study, results, fields, overview.leading[1]),
        sections=list(analysis_sections(study, results)),
        arguments=(arguments := arguments_of(study, results)),
        pictures=[
            each.series and data_address(counterexample_picture(each.series), "image/svg+xml") for each in arguments
        ],
        assumptions=assumptions(study),
        downloads={
            name: data_address(as_csv(table), "text/csv") for name in OFFERED if len(table := results.table(name))
        },
        versions={"Python": platform.python_version()} | {name: version(name) for name in _LIBRARIES},
        stamp=stamp,
    )


def latex_file(study: Study, results: Results, stamp: str) -> str:
    sections = list(analysis_sections(study, results))
    return render_latex(
        "analysis.tex",
        study=study,
        results=results,
        sections=sections,
        arguments=arguments_of(study, results),
        assumptions=assumptions(study),
        stamp=stamp,
    )
