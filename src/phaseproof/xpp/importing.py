"""Write an .ode file's model, values and parameter sets as the text of a study."""

import json
import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from pathlib import Path

from phaseproof.study.checks import MAX_VARIABLES
from phaseproof.study.decoding import read_text
from phaseproof.study.expressions import KEYWORDS, Expression
from phaseproof.study.problems import Invalid, Problem, StudyError
from phaseproof.study.reader import study_from
from phaseproof.study.schema import STUDY_FORMAT
from phaseproof.study.study import BASELINE
from phaseproof.study.unparsing import as_typed, exact_text
from phaseproof.tables import RESERVED_NAMES, range_columns
from phaseproof.xpp.formulas import Translator
from phaseproof.xpp.statements import Statements, assignments, read_statements, value_of


def imported(path: Path) -> tuple[str, list[str]]:
    """The study, which is known to be valid, and what its user should know. Raises `StudyError`."""
    found = read_statements(path, read_text(path))
    names = _names(found)
    translate = Translator(found, names)
    equations = {names[key]: translate(formula).expression for key, formula in found.equations.items()}
    definitions = _definitions(found, translate)
    with found.at(None):
        if not 1 <= len(equations) <= MAX_VARIABLES:
            raise Invalid(f"the model has {len(equations)} differential equations", f"Give 1 to {MAX_VARIABLES}.")
    cautions = [*translate.cautions]
    cautions += [
        f"'{found.spellings[key]}' is a reserved name, so it is now '{name}'."
        for key, name in names.items()
        if name != found.spellings[key]
    ]
    lines = [f"# {caution}" for caution in cautions]
    if found.ignored:
        lines.append(f"# Left out, as they do not affect the equations: line(s) {', '.join(map(str, found.ignored))}.")
    lines += [f"format: {STUDY_FORMAT}", f"title: {json.dumps(path.stem)}", "", "model:"]
    for section, formulas in (("equations", equations), ("definitions", definitions)):
        lines += [f"  {section}:"] * bool(formulas) + [f"    {n}: {_scalar(as_typed(f))}" for n, f in formulas.items()]
    lines += [f"  parameters:{'' if found.parameters else ' {}'}"]
    lines += [f"    {names[key]}: {exact_text(value)}" for key, value in found.parameters.items()]
    lines += ["  domain:  # XPPAUT sets no bounds. Remove the line of a variable that cannot be negative."]
    lines += [f"    {name}: [-inf, inf]" for name in equations]
    text = "\n".join([*lines, "", "scenarios:", *_scenarios(found, names), ""])
    try:
        study_from(path, text)
    except StudyError as error:  # its lines are those of a text that the user never sees
        raise StudyError(path, [Problem(None, each.cause, each.mend) for each in error.problems]) from None
    return text, cautions


def _names(found: Statements) -> dict[str, str]:
    columns = {column for each in found.equations.values() for column in range_columns(each.name)}
    names: dict[str, str] = {}
    for key, name in found.spellings.items():
        reserved = {*KEYWORDS, "null", *(() if key in found.fixed else (*RESERVED_NAMES, *columns))}
        while name in reserved or (name.lower() != key and name.lower() in found.spellings):
            name += "_"
        names |= {} if key in found.functions else {key: name}
    return names


def _definitions(found: Statements, translate: Translator) -> dict[str, Expression]:
    """Only those that the equations need. The others are for plots, and may use what a study cannot hold."""
    done: dict[str, Expression] = {}
    for key in translate.used:  # which grows meanwhile
        if key in found.fixed and key not in done:
            formula, before = found.fixed[key], len(translate.used)
            done[key] = translate(formula).expression
            for later in (found.fixed[k] for k in translate.used[before:] if k in found.fixed):
                if later.line > formula.line:
                    caution = (
                        f"Line {formula.line}: XPPAUT would take an old value of '{later.name}', which comes later."
                    )
                    translate.cautions[f"{caution} This study takes the present one."] = None
    return {translate.names[key]: done[key] for key in found.fixed if key in done}


def _scalar(text: str) -> str:
    return text if re.fullmatch(r"-?[\w(].*", text) else json.dumps(text)


def _scenarios(found: Statements, names: Mapping[str, str]) -> Iterator[str]:
    initial: dict[str, Fraction] = {}
    for key, (text, line) in found.initial.items():
        with found.at(line):
            if key not in found.equations:
                raise Invalid(f"'{key}' has an initial value, but no differential equation", "Remove the value.")
            initial[key] = value_of(text)
    for name, (text, line) in ({BASELINE: ("", 0)} | found.sets).items():
        with found.at(line):
            wanted = {*found.parameters, *found.equations, "total"}  # the rest is about plots and methods
            values = {k.lower(): value_of(value) for k, value in assignments(text) if k.lower() in wanted}
        changed = [f"{names[key]}: {exact_text(value)}" for key, value in values.items() if key in found.parameters]
        start = initial | {key: value for key, value in values.items() if key in found.equations}
        duration = abs(values.get("total") or found.duration or Fraction(0))
        keys = [f"parameters: {{{', '.join(changed)}}}"] * bool(changed)
        keys += [f"starts: [[{', '.join(exact_text(start.get(k, Fraction(0))) for k in found.equations)}]]"] * bool(
            start
        )
        keys += [f"duration: {exact_text(duration)}"] * bool(duration)
        yield from [f"  {name}:{'' if keys else ' {}'}", *(f"    {each}" for each in keys)]
