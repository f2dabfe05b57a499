"""This module turns the analysis for all parameter values into paragraphs, for the page and the LaTeX file alike."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from phaseproof.language.expressions import Expression, Name, parse_condition, parse_expression
from phaseproof.language.problems import Invalid
from phaseproof.report.breaking import broken_into_lines
from phaseproof.store.results import Results
from phaseproof.study.references import entry_name
from phaseproof.study.study import Study
from phaseproof.tables import Row
from phaseproof.vocabulary import Role, Topic
from phaseproof.wording import listing

LONGEST = 1500  # characters of a formula that is still worth setting

_TITLES = {
    Topic.JACOBIAN: "Jacobian", Topic.BOUNDARY: "Boundary equilibria", Topic.INTERIOR: "Interior equilibria",
    Topic.INVARIANCE: "Positivity", Topic.BOUNDEDNESS: "Boundedness",
    Topic.REPRODUCTION: "Reproduction number", Topic.GLOBAL_STABILITY: "Global stability",
}  # fmt: skip
_LEADS = {
    Role.WHERE: "Where",
    Role.ENTRY: "Each entry is the derivative of its row's equation by its column's variable:",
    Role.COORDINATE: "An equilibrium is",
    Role.POLYNOMIAL: "where",
    Role.ROOT: "The two roots are",
    Role.CONTINUUM: "These points form a whole set of equilibria.",
    Role.FEASIBLE_IF: "It is feasible if",
    Role.EIGENVALUE: "It has the eigenvalue(s)",
    Role.COEFFICIENT: "It has eigenvalues whose characteristic polynomial has, after the leading 1, the coefficients",
    Role.STABLE_IF: "Where it is feasible, it is stable if",
    Role.ALWAYS_STABLE: "It is stable wherever it is feasible.",
    Role.ALWAYS_UNSTABLE: "It is always unstable.",
    Role.NEVER_HYPERBOLIC: "The eigenvalues alone never show it to be stable.",
    Role.NOT_SMOOTH: "The equations switch there, or have no derivative, so its eigenvalues are not derived.",
    Role.EDGE_RATE: "On the edges of the domain,",
    Role.INVARIANT: "The flow points outwards on no edge, so solutions stay in the domain.",
    Role.TOTAL: "Take the weighted total",
    Role.BOUND: "Throughout the domain,",
    Role.BOUNDED: "The right side is negative wherever the total is large, so every solution is bounded.",
}
_NOT_PROVED = {
    Topic.INVARIANCE: "It could not be proved that solutions stay in the domain.",
    Topic.BOUNDEDNESS: "No weighted total was found that proves solutions bounded. They may still be.",
    Topic.GLOBAL_STABILITY: "No equilibrium could be proved globally stable. One may still be.",
}


@dataclass(frozen=True)
class Display:
    """A display is one formula, `left relation right` or a condition alone. `rate` stands for a time derivative."""

    right: Expression | None  # None if it is too long to set
    left: Expression | None = None
    relation: str = "="
    rate: str | None = None
    at: tuple[str, Expression] | None = None

    @property
    def lines(self) -> list[Expression]:
        return broken_into_lines(self.right) if self.right else []


@dataclass(frozen=True)
class Paragraph:
    text: str
    displays: list[Display]
    opens: bool  # whether it begins an item
    closes: bool = True  # whether its last formula ends a sentence


def assumptions(study: Study) -> str:
    signed = f", except {listing(list(study.signed_parameters))}" if study.signed_parameters else ""
    return f"All parameters are left open here, and taken to be positive{signed}. Special values may add equilibria."


def analysis_sections(study: Study, results: Results) -> Iterator[tuple[str, list[Paragraph]]]:
    for topic, title in _TITLES.items():
        items = groupby(results.rows("analysis", topic=topic), lambda row: row["item"])
        paragraphs = [each for _, rows in items for each in paragraphs_of(study, list(rows))]
        if paragraphs or topic in (Topic.BOUNDARY, Topic.INTERIOR):
            yield title, paragraphs or [Paragraph("There is none.", [], True)]


def paragraphs_of(study: Study, rows: list[Row]) -> Iterator[Paragraph]:
    """Yield the paragraphs of one item or proof. Lines in a row that have the same lead share it."""
    groups = [list(group) for _, group in groupby(rows, lambda row: (row["role"], row["note"]))]
    leads = [*map(_lead, groups), "."]
    if any(row["role"] == Role.POLYNOMIAL for row in rows):  # the conditions are on the other coordinates
        rooted = "It is feasible if that root lies in the domain, and"
        leads = [rooted if lead == _LEADS[Role.FEASIBLE_IF] else lead for lead in leads]
    for index, lines in enumerate(groups):
        displays = [each for row in lines if (each := _display(study, row))]
        yield Paragraph(leads[index], displays, not index, not leads[index + 1][:1].islower())


def _lead(rows: list[Row]) -> str:
    row = rows[0]
    if row["role"] == Role.NOT_PROVED:
        return row["note"] or _NOT_PROVED[row["topic"]]
    return row["note"] or _LEADS.get(row["role"], "").replace("(s)", "s" * (len(rows) > 1))


def parsed(text: str, condition: bool = False) -> Expression | None:
    try:
        return (parse_condition if condition else parse_expression)(text) if len(text) <= LONGEST else None
    except Invalid:
        return None


def _display(study: Study, row: Row) -> Display | None:
    role, subject, text = row["role"], row["subject"], row["formula"]
    if not text or (role == Role.COORDINATE and text == subject):
        return None
    if role in (Role.WHERE, Role.FEASIBLE_IF, Role.STABLE_IF, Role.CONDITION):
        return Display(parsed(text, condition=True))
    right, total = parsed(text), _fresh(study, "W")
    if role == Role.EDGE_RATE:
        name, _, bound = subject.partition(" ")
        return Display(right, rate=name, at=(name, parse_expression(bound)))
    if role in (Role.BOUND, Role.RATE, Role.RATE_BOUND):
        return Display(right, relation="=" if role == Role.RATE else "<=", rate=subject or total)
    if role == Role.POLYNOMIAL:
        return Display(right, parse_expression("0"))
    if role == Role.ENTRY:
        equation, by = map(study.variables.index, subject.split())
        return Display(right, Name(entry_name(equation, by, len(study.variables))))
    names = {
        Role.EIGENVALUE: _fresh(study, "lambda"),
        Role.COEFFICIENT: _fresh(study, f"A{subject}"),
        Role.TOTAL: total,
    }
    return Display(right, Name(names[role]) if role in names else parse_expression(subject))


def _fresh(study: Study, name: str) -> str:
    """Return the name, with a suffix if the model already has a variable or parameter of that name."""
    taken = {*study.variables, *study.file.model.parameters}
    return next(
        each for each in (name, *(f"{name}_{letter}" for letter in "eabcdfg"), f"{name}_new") if each not in taken
    )
