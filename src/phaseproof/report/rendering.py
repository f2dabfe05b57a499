"""This module renders the HTML, LaTeX and Markdown templates. All that they print is escaped, unless built here."""

import re
from base64 import b64encode
from fractions import Fraction
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from phaseproof import __version__
from phaseproof.language.expressions import Expression, Name, parse_expression
from phaseproof.language.numbers import Printed
from phaseproof.language.unparsing import ALWAYS, exact_text
from phaseproof.report.analysis import parsed
from phaseproof.report.breaking import broken_into_lines
from phaseproof.report.equations import class_sentence, equation_sides
from phaseproof.report.typeset import latex, latex_text, mathml
from phaseproof.study.claims import GeneralClaim, Statement
from phaseproof.tables import Row
from phaseproof.vocabulary import BifurcationKind, Verdict
from phaseproof.wording import counted, eigenvalues, number, percentage, printable


def data_address(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{b64encode(content).decode()}"


def _math(formula: Expression | str) -> Markup:
    expression = parse_expression(formula) if isinstance(formula, str) else formula
    return Markup(f'<math displaystyle="true">{mathml(expression)}</math>')


def _number(value: float | Fraction | None, digits: int = 10) -> str:
    text = "" if value is None else exact_text(value) if isinstance(value, Fraction) else number(value, digits)
    return text.replace("-", "−")


def _eigenvalues(row: Row, digits: int = 8) -> str:
    return eigenvalues(list(map(complex, row["eigenvalues_re"], row["eigenvalues_im"])), digits).replace("-", "−")


def _one(stated: Printed | Expression) -> Markup | str:
    return stated.text if isinstance(stated, Printed) else "always" if stated == ALWAYS else _math(stated)


def _formulas(row: Row, column: str, claim: Statement) -> Markup | str:
    """Return a cell of the table of verdicts, typeset if it holds formulas."""
    text = row[column]
    by_name = isinstance(stated := getattr(claim, row["quantity"]), dict)
    if by_name and column == "published" and claim.formulas_of(row["quantity"]):
        lines = (Markup("{}: {}").format(_math(Name(key)), _one(each)) for key, each in stated.items())
        return Markup('<div class="wide">{}</div>').format(Markup("<br>").join(lines))
    general = isinstance(claim, GeneralClaim) and not by_name and claim.formulas_of(row["quantity"])
    if not general:
        return re.sub(r"(?<![a-df-z])-(?=[0-9.])", "−", text)
    if text in ("always", "never", "") or (column == "computed" and row["verdict"] != Verdict.CONTRADICTED):
        return text
    found = [
        parsed(each, row["quantity"].endswith("_if"))
        for each in ([text] if text.startswith("max(") else text.split(", "))
    ]
    formulas = general if column == "published" else [each for each in found if each]
    broken = [broken_into_lines(each) or [each] * (column == "published") for each in formulas]
    if (len(formulas) < len(found) or not all(broken)) and column == "computed":
        return "It is too long to set here, and is in the table claims."
    return Markup('<div class="wide">{}</div>').format(
        Markup(",&ensp;").join(Markup("<br>").join(map(_math, lines)) for lines in broken)
    )


def _environment(**options: Any) -> Environment:
    loader = FileSystemLoader(Path(__file__).with_name("templates"))
    environment = Environment(loader=loader, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True, **options)
    environment.filters["kind"] = lambda kind, study: BifurcationKind(kind).called(study.model_class.kind)
    environment.globals["class_sentence"] = class_sentence
    environment.globals["version"] = __version__
    return environment


def render(template: str, **context: Any) -> str:
    environment = _environment(autoescape=True)
    environment.filters |= {
        "math": _math,
        "mathml": lambda formula: Markup(mathml(formula)),
        "symbol": lambda name: _math(Name(name)),
        "letter": lambda name: Markup(mathml.name(name)),
        "number": _number,
        "eigenvalues": _eigenvalues,
        "percentage": percentage,
        "formulas": _formulas,
        "sides": lambda equations, study: [
            tuple(map(Markup, each)) for each in equation_sides(study.model_class, equations, mathml)
        ],
    }
    verdicts = sorted(Verdict, key=lambda verdict: -verdict.severity)
    return environment.get_template(template).render(verdicts=verdicts, **context)


class _Set(str):
    """This type marks LaTeX or Markdown that was built here, and so needs no escaping."""


def _latex_numbers(text: str) -> _Set:
    text = re.sub(r"e(-?\d+)", r" \\times 10^{\1}", text.replace("−", "-"))
    return _Set(text.replace("±", r"\pm").replace(", ", r",\ ").replace("inf", r"\infty"))


def _latex_number(value: float, digits: int = 6) -> _Set:
    return _latex_numbers(_number(value, digits))


def render_latex(template: str, **context: Any) -> str:
    environment = _environment(
        variable_start_string="<<",
        variable_end_string=">>",
        block_start_string="<%",
        block_end_string="%>",
        comment_start_string="<#",
        comment_end_string="#>",
        keep_trailing_newline=True,
        finalize=lambda value: value if isinstance(value, _Set) else latex_text(str(value)),
    )
    environment.filters |= {
        "set": _Set,
        "sides": lambda equations, study: [
            tuple(map(_Set, each)) for each in equation_sides(study.model_class, equations, latex)
        ],
        "math": lambda formula: _Set(latex(formula)),
        "symbol": lambda name: _Set(latex.name(name)),
        "number": _latex_number,
        "eigenvalues": lambda row: _latex_numbers(_eigenvalues(row, 5)),
    }
    return environment.get_template(template).render(**context)


def _markdown_text(value: object) -> str:
    """Escape text so that Markdown shows it as it is, on one line. A lone < or > between spaces needs no escape."""
    text = " ".join(printable(str(value)).split())
    return value if isinstance(value, _Set) else re.sub(r"[\\`*_\[\]#|~$&]|<(?! )|^[-+>]", r"\\\g<0>", text)


def _markdown_code(text: str) -> _Set:
    return _Set(f"`{' '.join(printable(text).replace('`', ' ').split())}`")


def render_markdown(template: str, **context: Any) -> str:
    environment = _environment(keep_trailing_newline=True, finalize=_markdown_text)
    environment.filters |= {"code": _markdown_code, "counted": counted}
    return environment.get_template(template).render(**context)
