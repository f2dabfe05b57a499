"""The template environment. Everything that a template prints is escaped unless it was built here."""

from base64 import b64encode
from fractions import Fraction
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from phaseproof import __version__
from phaseproof.report.typeset import exact_text, mathml
from phaseproof.study.expressions import Expression, Name, parse_expression
from phaseproof.tables import Row
from phaseproof.vocabulary import BifurcationKind, Verdict
from phaseproof.wording import eigenvalues, number, percentage


def data_address(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{b64encode(content).decode()}"


def _math(formula: Expression | str) -> Markup:
    expression = parse_expression(formula) if isinstance(formula, str) else formula
    return Markup(f'<math displaystyle="true">{mathml(expression)}</math>')


def _number(value: float | Fraction | None, digits: int = 10) -> str:
    text = "" if value is None else exact_text(value) if isinstance(value, Fraction) else number(value, digits)
    return text.replace("-", "−")


def _eigenvalues(row: Row) -> str:
    return eigenvalues(list(map(complex, row["eigenvalues_re"], row["eigenvalues_im"]))).replace("-", "−")


def render(template: str, **context: Any) -> str:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "math": _math,
        "symbol": lambda name: _math(Name(name)),
        "letter": lambda name: Markup(mathml.name(name)),
        "number": _number,
        "eigenvalues": _eigenvalues,
        "percentage": percentage,
        "kind": lambda kind: BifurcationKind(kind).in_words,
    }
    verdicts = sorted(Verdict, key=lambda verdict: -verdict.severity)
    return environment.get_template(template).render(version=__version__, verdicts=verdicts, **context)
