"""These Pydantic models define the sections of a study file, with their keys, types and defaults."""

import math
import re
from fractions import Fraction
from typing import TYPE_CHECKING, Annotated, Any
from urllib.parse import unquote

from pydantic import Field, field_validator, model_validator

from phaseproof.language.expressions import Expression
from phaseproof.language.problems import Invalid
from phaseproof.study.claims import Claim, GeneralClaim
from phaseproof.study.fields import (
    Count,
    Domain,
    Equation,
    Exact,
    FileName,
    Finite,
    Formula,
    Positive,
    Section,
    Symbol,
    Text,
    Values,
    Vector,
    scalar,
    word,
)
from phaseproof.study.totals import Total, eliminated_by, read_total

STUDY_FORMAT = 1


_DOI_LABEL = r"(?:(?:info:|urn:)?doi(?!\.)[\s:/]*)?"
# The path of a resolver's address, or of a publisher's that has the DOI last.
_DOI_IN_PATH = re.compile(r"(?:.*/doi/(?:[a-z]+/)?|/+(?:doi:)?)(10\.[0-9.]+/.+?)/?", re.IGNORECASE)


def _doi_and_address(text: str) -> tuple[str, str]:
    """Return the bare DOI, however it was pasted, or else the address that shows none. The other result is empty."""
    text = re.sub(rf"^{_DOI_LABEL}", "", text, flags=re.IGNORECASE)
    text = text[1:-1] if text.startswith("<") and text.endswith(">") else text
    if not re.match(r"https?://|(?:www\.|dx\.)?doi\.org/", text, re.IGNORECASE):
        return text, ""
    rest = re.sub(r"^(?:https?://)?[^/]*", "", text, flags=re.IGNORECASE)
    if re.match(r"/(?:https?://|(?:dx\.)?doi\.org/)", rest):  # the resolver, twice
        return _doi_and_address(rest[1:])
    found = _DOI_IN_PATH.fullmatch(unquote(re.split("[?#]", rest)[0]))
    return (found[1], "") if found and found[1].isprintable() else ("", text)


class Source(Section):
    """The paper that the study checks."""

    authors: Text = ""
    year: Text = ""
    title: Text = ""
    journal: Text = ""
    doi: Text = ""
    url: Text = ""

    @model_validator(mode="before")
    @classmethod
    def _bare_doi(cls, content: object) -> object:
        if not isinstance(content, dict) or not isinstance(content.get("doi"), str):
            return content
        doi, address = _doi_and_address(content["doi"])
        url = content.get("url")
        if address and address != url and isinstance(url, str | None):
            url = f"{address} {url or ''}".strip()
        return content | {"doi": doi, "url": url}


class Variant(Section):
    """Another reading of the model."""

    note: Text = ""
    equations: dict[Symbol, Equation] = {}
    definitions: dict[Symbol, Equation] = {}


class ModelSection(Section):
    equations: dict[Symbol, Equation]
    """Each variable's time derivative, in order. In discrete time, its next value."""
    parameters: Values
    definitions: dict[Symbol, Equation] = {}
    """Named parts of the equations."""
    labels: dict[str, Text] = {}
    """Words for variables and parameters, used on axes."""
    domain: dict[str, Domain] = {}
    """The feasible region; [0, inf] where not given."""
    variants: dict[str, Variant] = {}
    conserved: Vector[Annotated[Total, scalar(read_total, str)]] = ()
    """Totals that the equations keep fixed, such as `S + I + R = N`. Each makes one variable follow from the others."""
    infected: Vector[Text] = ()
    """The infected compartments. They give the disease-free equilibrium and the reproduction number."""
    new_infections: dict[Symbol, Formula] = {}
    """The part of each infected compartment's equation that counts as new infections."""

    if TYPE_CHECKING:

        def __getattr__(self, key: str) -> Any: ...  # the classes of model add keys

    @property
    def eliminated(self) -> dict[str, Expression]:
        """Return the variables that follow from the conserved totals, each with its formula."""
        return eliminated_by(self.conserved, list(self.equations), self.infected)


class Setting(Section):
    """What scenarios, sweeps and batches share: a choice of equations and parameter values."""

    note: Text = ""
    parameters: Values = {}
    variant: Text | None = None


class Scenario(Setting):
    starts: tuple[Vector[Exact], ...] | None = None
    duration: Positive | None = None
    window: dict[str, Finite] = {}
    grid: Vector[Count] | None = None
    """How many starts the basins have along each variable."""


class Sweep(Setting):
    over: dict[str, Finite]
    """One parameter and its range, or two."""
    grid: Vector[Count] | None = None
    """With two parameters: how many values the diagram has of each."""
    logarithmic: Vector[Text] = ()
    """With two parameters: those whose values are spaced in equal ratios."""

    @property
    def has_two_parameters(self) -> bool:
        return len(self.over) == 2


class Batch(Setting):
    """Many parameter sets: those of a table, of a grid, or of a Latin hypercube."""

    table: Text | None = None
    """A file with one set in each row. The path is relative to the study."""
    sheet: Text = ""
    ignore: Vector[Text] = ()
    """Columns of the table to leave out."""
    decimal: Annotated[str, word("point", "comma")] | None = None
    over: dict[str, Finite] = {}
    """Parameters and their ranges."""
    grid: Vector[Count] | None = None
    samples: Count | None = None
    """How many sets the Latin hypercube has."""
    seed: Count = 0
    logarithmic: Vector[Text] = ()
    chunk: Count = 250_000
    """How many sets one job solves."""

    @property
    def shape(self) -> tuple[int, ...]:
        """Return the number of sets along each axis, or the number of samples. A lone number stands for every axis."""
        return (
            (self.samples or 0,) if not self.grid else self.grid * len(self.over) if len(self.grid) == 1 else self.grid
        )

    @property
    def size(self) -> int:
        return math.prod(self.shape)


class Settings(Section):
    close: Positive = Field(default_factory=lambda: Fraction(1, 1000))
    """The relative error up to which a value that is not reproduced is still close."""


class StudyFile(Section):
    """A phaseproof study."""

    format: Count = STUDY_FORMAT
    title: Text = ""
    note: Text = ""
    """Shown at the head of the report."""
    reconstruction: bool = False
    """True where the model or its parameters are not the paper's own. Every page and figure then says so."""
    source: Source | None = None
    model: ModelSection
    scenarios: dict[FileName, Scenario] = {}
    sweeps: dict[FileName, Sweep] = {}
    batches: dict[FileName, Batch] = {}
    claims: dict[str, Claim | GeneralClaim] = {}
    settings: Settings = Field(default_factory=Settings)

    @field_validator("format")
    @classmethod
    def _known_format(cls, version: int) -> int:
        if version != STUDY_FORMAT:
            raise Invalid(
                f"this phaseproof reads format {STUDY_FORMAT}, not {version}",
                f"Upgrade phaseproof, or write 'format: {STUDY_FORMAT}'.",
            )
        return version
