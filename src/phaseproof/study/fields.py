"""This module defines the kinds of value that a study file holds, each with its reader and its JSON schema."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Any, TypeVar, cast

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, PlainValidator, model_validator

from phaseproof.language.constants import moved_outwards
from phaseproof.language.expressions import (
    KEYWORDS,
    NAME,
    Expression,
    parse_condition,
    parse_equation,
    parse_expression,
)
from phaseproof.language.numbers import (
    Printed,
    PrintedComplex,
    read_bound,
    read_number,
    read_printed,
    read_printed_complex,
)
from phaseproof.language.problems import Invalid, quoted, suggest

T = TypeVar("T")

# Names of studies, scenarios and sweeps become file names and Snakemake wildcards.
FILE_NAME = r"\w(?:[\w .,+=()-]{0,78}[\w+)])?"
_WORD_LIKENESS = 0.8  # difflib's ratio from which a word is suggested for a misspelt one


@dataclass(frozen=True)
class Interval:
    """An interval is closed, and an end that is None is infinite."""

    lower: Fraction | None
    upper: Fraction | None

    @property
    def floats(self) -> tuple[float, float]:
        return (
            float("-inf") if self.lower is None else float(self.lower),
            float("inf") if self.upper is None else float(self.upper),
        )

    def __contains__(self, value: Fraction) -> bool:
        return (self.lower is None or value >= self.lower) and (self.upper is None or value <= self.upper)


@dataclass(frozen=True)
class Range:
    lower: Fraction
    upper: Fraction

    @property
    def floats(self) -> tuple[float, float]:
        return self.lower.numerator / self.lower.denominator, self.upper.numerator / self.upper.denominator


class UnknownKey(Invalid):
    """A section has a key that it does not know. The reader, which knows all sections, finds the likely reason."""

    def __init__(self, key: str, value: object, known: Collection[str]) -> None:
        super().__init__(f"unknown key {quoted(key)}", suggest(key, known), (key,))
        self.key, self.value, self.known = key, value, known


class Section(BaseModel):
    """A mapping with fixed keys. A key left empty counts as absent."""

    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, content: object) -> object:
        if not isinstance(content, dict):
            return {} if content is None else content
        for key, value in content.items():
            if key not in cls.model_fields:
                raise UnknownKey(key, value, cls.model_fields)
        return {key: value for key, value in content.items() if value is not None}


def text_of(value: object) -> str:
    if value is None:
        raise Invalid("a value is missing", "Write one after the colon.")
    if not isinstance(value, str):
        raise Invalid(
            "expected a single value, not a list or mapping", "Remove the brackets, or check the indentation."
        )
    return value


def scalar(read: Callable[[str], object], schema: Any = str | float) -> PlainValidator:
    return PlainValidator(lambda value: read(text_of(value)), json_schema_input_type=schema)


def word(*choices: str, hint: str = "", **synonyms: str) -> PlainValidator:
    def read(text: str) -> str:
        spoken = text.lower()
        found = synonyms.get(re.sub(r"[ -]", "_", spoken), spoken)
        for choice in choices:
            if re.sub(r"[ _-]", "", choice) == re.sub(r"[ _-]", "", found):
                return choice
        # A loose guess, such as "stable" for "saddle", could reverse a claim.
        raise Invalid(f"unknown word {quoted(text)}", suggest(text, choices, hint, likeness=_WORD_LIKENESS))

    return scalar(read, str)


def _symbol(text: str) -> str:
    if not re.fullmatch(NAME, text) or text in KEYWORDS:
        raise Invalid(
            f"{quoted(text)} cannot name a variable, parameter or definition",
            f"Use letters, digits and _, starting with a letter, and none of: {', '.join(KEYWORDS)}.",
        )
    return text


def _complete(content: object) -> object:
    """Refuse entries such as `K=2` and `K:2`, which YAML reads as keys with no value."""
    for key, value in content.items() if isinstance(content, dict) else ():
        if value is None and not re.fullmatch(NAME, key):
            mend = "Write NAME: VALUE, with a space after the colon, and decimals with a point."
            raise Invalid(f"{quoted(key)} is not a name with a value", mend, (key,))
    return content


def file_name(text: str) -> str:
    if not re.fullmatch(FILE_NAME, text):
        raise Invalid(
            f"{quoted(text)} cannot be part of a file name",
            "Use up to 80 letters, digits, spaces and _ . , + = ( ) -, with a letter or digit at each end.",
        )
    return text


def _positive(text: str) -> Fraction:
    value = read_number(text)
    if value <= 0:
        raise Invalid(f"{text} is not positive", "Give a number above zero.")
    return value


def _count(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,18}|[0-9]{1,9}[eE][0-9]", text):
        raise Invalid(f"{quoted(text)} is not a count", "Give a whole number, such as 3.")
    return int(Fraction(text))


def _interval(value: object) -> Interval:
    if not isinstance(value, list) or len(value) != 2:
        raise Invalid("a range needs two ends", "Write it like [0, 5].")
    first, last = map(text_of, value)
    lower, upper = read_bound(first), read_bound(last)
    reversed_infinity = (lower is None and first[0] != "-") or (upper is None and last[0] == "-")
    if reversed_infinity or (lower is not None and upper is not None and lower >= upper):
        raise Invalid(f"the range [{first}, {last}] is empty", "Put the smaller end first.")
    return Interval(moved_outwards(lower, -1), moved_outwards(upper, 1))


def _range(value: object) -> Range:
    interval = _interval(value)
    if interval.lower is None or interval.upper is None:
        raise Invalid("this range must be finite", "Replace inf with a number.")
    return Range(interval.lower, interval.upper)


def _printed_range(value: object) -> tuple[Printed, ...]:
    _range(value)
    return tuple(read_printed(end) for end in cast(list[str], value))


def _listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


def _spectrum(value: object) -> tuple[PrintedComplex, ...]:
    items = value if isinstance(value, list) else [value]
    return tuple(number for item in items for number in read_printed_complex(text_of(item)))


_Numbers = list[str | float]
Symbol = Annotated[str, AfterValidator(_symbol)]
FileName = Annotated[str, AfterValidator(file_name)]
Text = Annotated[str, scalar(str)]
Exact = Annotated[Fraction, scalar(read_number)]
Positive = Annotated[Fraction, scalar(_positive)]
Count = Annotated[int, scalar(_count, int)]
Formula = Annotated[Expression, scalar(parse_expression)]
Equation = Annotated[Expression, scalar(parse_equation)]
Condition = Annotated[Expression, scalar(parse_condition, str)]
Published = Annotated[Printed, scalar(read_printed)]
Spectrum = Annotated[tuple[PrintedComplex, ...], PlainValidator(_spectrum, json_schema_input_type=_Numbers)]
Domain = Annotated[Interval, PlainValidator(_interval, json_schema_input_type=_Numbers)]
Finite = Annotated[Range, PlainValidator(_range, json_schema_input_type=_Numbers)]
Values = Annotated[dict[Symbol, Exact], BeforeValidator(_complete)]
Vector = Annotated[tuple[T, ...], BeforeValidator(_listed)]
PublishedRange = Annotated[tuple[Printed, ...], PlainValidator(_printed_range, json_schema_input_type=_Numbers)]
