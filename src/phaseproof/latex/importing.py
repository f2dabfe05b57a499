"""This module writes a paper's system as a study, with the values that the paper leaves no doubt about."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from phaseproof.language.decoding import read_text
from phaseproof.language.expressions import Name, substituted
from phaseproof.language.problems import Problem, StudyError, suggest
from phaseproof.language.unparsing import as_typed
from phaseproof.latex.macros import expanded
from phaseproof.latex.mathematics import passages_of
from phaseproof.latex.models import ModelReader
from phaseproof.latex.names import VARIANT_LETTERS
from phaseproof.latex.systems import System, systems_of
from phaseproof.latex.tokens import Cursor, Tokens, Unclear, text_of, tokens_of
from phaseproof.latex.values import Value, values_in
from phaseproof.wording import listing, printable

_MOST_BYTES = 2_000_000
_MOST_LISTED = 6


def imported_paper(path: Path, label: str | None = None) -> tuple[str, list[str]]:
    """Return the study as YAML, and a sentence on each thing to look at. Raise `StudyError` if a formula is unclear."""
    try:
        tokens = expanded(tokens_of(read_text(path, _MOST_BYTES)))
        passages = passages_of(tokens)
        systems, values = list(systems_of(passages)), values_in(tokens, passages)
        system = _chosen(path, systems, label)
        reader = ModelReader(system, passages, {each.name for each in values})
        reader.read()
        faults, title = reader.faults, _title(tokens)
    except Unclear as fault:
        faults = [fault]
    if faults:
        raise StudyError(path, [Problem(each.line, printable(each.cause), each.mend) for each in faults])
    used = [*reader.equations, *reader.definitions, *reader.parameters]
    short = {name: re.sub(r"^var[a-z]+", lambda stem: VARIANT_LETTERS.get(stem[0], stem[0]), name) for name in used}
    names = {
        name: name if each in used else each for name, each in short.items()
    }  # ε is epsilon, unless ϵ is there too
    lines = ["format: 1", *[f"title: {json.dumps(title)}"] * bool(title), "model:"]
    for section, formulas in (("equations", reader.equations), ("definitions", reader.definitions)):
        lines += [f"  {section}:" + f"  # from line {system.line}" * (section == "equations")] * bool(formulas)
        renamed = {name: Name(each) for name, each in names.items()}
        lines += [f"    {names[name]}: {as_typed(substituted(each, renamed))}" for name, each in formulas.items()]
    lines.append("  parameters:" + " {}" * (not reader.parameters))
    remarks = list(_on_other_systems(system, systems, reader.parameters, label))
    for name in reader.parameters:
        own = [each for each in values if each.name == name]
        if formula := reader.formula_elsewhere(name, passages):
            own.append(Value(name, f"the formula {text_of(formula)[:40]}", formula[0].line, usable=False))
        value, remark = _value(name, own)
        lines.append(f"    {names[name]}: {value}  # {printable(remark)}")
        remarks += [
            f"line {reader.context.lines.get(name, system.line)}: {names[name]} is left to {printable(remark)}."
        ] * (not value)
    return "\n".join(lines) + "\n", remarks


def _chosen(path: Path, systems: list[System], label: str | None) -> System:
    """Return the system with that label. With none, return the first of several equations, or else the first of one."""
    if not systems:
        mend = r"It needs displayed equations that begin like \frac{dx}{dt} =, \dot x = or x' =. No \input is followed."
        raise StudyError(path, [Problem(None, "no system of differential equations was found", mend)])
    if label is None:
        return next((each for each in systems if each.size > 1), systems[0])
    if found := next((each for each in systems if label in each.labels), None):
        return found
    labels = [printable(name) for each in systems for name in each.labels]
    mend = suggest(label, labels) if labels else r"No system has one. Add a \label, or leave out --label."
    raise StudyError(path, [Problem(None, f"no system has the label {label!r}", mend)])


def _on_other_systems(system: System, systems: list[System], parameters: list[str], label: str | None) -> Iterator[str]:
    others = [each for each in systems if each is not system]
    if named := [f"{printable(each.labels[0])} (line {each.line})" for each in others if each.labels and not label]:
        yield f"line {system.line}: this system was taken. --label can choose {', '.join(named[:_MOST_LISTED])}."
    for equation in (each for other in others for each in other.equations if each.variable in parameters):
        yield f"line {equation.line}: {equation.variable} has an equation here, but is a parameter of the system taken."


def _value(name: str, values: list[Value]) -> tuple[str, str]:
    """Return a parameter's value, or an empty text if the paper has none or several, and a remark on it."""
    distinct = list({each.text: each for each in reversed(values)}.values())
    if len(distinct) == 1 and distinct[0].usable:
        return distinct[0].text, f"line {distinct[0].line}"
    if not distinct:
        return "", "fill in: no value was found" + "; if it is the constant, remove this line" * (name == "pi")
    found = [f"{each.text} (line {each.line})" for each in sorted(distinct, key=lambda each: (each.line, each.text))]
    return "", f"fill in: the paper has {listing([*found[:_MOST_LISTED], *['more'] * bool(found[_MOST_LISTED:])])}"


def _title(tokens: Tokens) -> str:
    for index in (i for i, token in enumerate(tokens) if token.text == r"\title"):
        cursor = Cursor(tokens[index + 1 :])
        cursor.option()
        inner, words = Cursor(cursor.argument()), []
        while inner:
            if inner.accept(r"\thanks", r"\footnote", r"\tnoteref", r"\label"):
                inner.argument()
            else:
                words.append(inner.take())
        text = re.sub(r"\\[a-z]*(?:bf|it|emph|rm|large)[a-z]*|[{}$]", "", text_of(words), flags=re.IGNORECASE)
        return " ".join(re.sub(r"\\\\|~", " ", text).replace("--", "-").replace("\\", "").split())
    return ""
