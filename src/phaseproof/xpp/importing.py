"""Write an .ode file's model, values and parameter sets as the text of a study."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

from phaseproof.language.decoding import read_text
from phaseproof.language.expressions import KEYWORDS, Call, Expression
from phaseproof.language.problems import Invalid, Problem, StudyError
from phaseproof.language.unparsing import as_typed, exact_text
from phaseproof.reading.checks import MAX_VARIABLES
from phaseproof.reading.reader import study_from
from phaseproof.study.schema import STUDY_FORMAT
from phaseproof.study.study import BASELINE
from phaseproof.tables import RESERVED_NAMES, range_columns
from phaseproof.wording import listing
from phaseproof.xpp.formulas import Translator
from phaseproof.xpp.options import Options
from phaseproof.xpp.statements import Statements, assignments, read_statements, unsupported, value_of

_BACKWARD = "backward"  # the variant with time reversed


@dataclass(frozen=True)
class _Run:
    """A run becomes a scenario. It has the file's own values, or those of a set."""

    parameters: dict[str, Fraction]
    start: dict[str, Fraction]
    options: Options


def imported(path: Path) -> tuple[str, list[str]]:
    """Return the text of a valid study, and cautions for its user. Raise `StudyError` if the file cannot become one."""
    found = read_statements(path, read_text(path))
    names = _names(found)
    translate = Translator(found, names)
    equations = {names[key]: translate(formula).expression for key, formula in found.equations.items()}
    definitions, frozen = _definitions(found, translate)
    runs = _runs(found)
    with found.at(None):
        if not 1 <= len(equations) <= MAX_VARIABLES:
            raise Invalid(f"the model has {len(equations)} differential equations", f"Give 1 to {MAX_VARIABLES}.")
    cautions = [*found.cautions, *translate.cautions]
    cautions += [
        f"A ! parameter uses the initial value of '{names[key]}', which is now the parameter '{name}'. "
        "If you change the start, change that too."
        for key, name in frozen.items()
    ]
    if backward := any(run.options.backward for run in runs.values()):
        cautions.append(f"A negative dt runs time backwards, so the variant '{_BACKWARD}' negates the equations.")
    if pastless := [names[key] for key in translate.delayed if key not in found.histories]:
        cautions.append(
            f"XPPAUT takes the past of {listing(pastless)} to be zero, as there is no line like {pastless[0]}(0)=1. "
            "This study holds it at the start's value."
        )
    if found.options.folded:
        cautions.append("XPPAUT wraps the variables of 'fold' round a circle. This study does not: give them a domain.")
    cautions += [
        f"'{found.spellings[key]}' is a reserved name, so it is now '{name}'."
        for key, name in names.items()
        if name != found.spellings[key]
    ]
    lines = [f"# {caution}" for caution in cautions]
    if found.ignored:
        lines.append(f"# Left out, as they do not affect the equations: line(s) {', '.join(map(str, found.ignored))}.")
    title = json.dumps("".join(filter(str.isprintable, path.stem)), ensure_ascii=False)
    lines += [
        f"format: {STUDY_FORMAT}",
        f"title: {title}",
        "",
        "model:",
        *["  time: discrete"] * found.options.discrete,
    ]
    for section, formulas in (("equations", equations), ("definitions", definitions)):
        lines += [f"  {section}:"] * bool(formulas) + [f"    {n}: {_scalar(as_typed(f))}" for n, f in formulas.items()]
    initial = _initial(found)
    parameters = {names[key]: value for key, value in found.parameters.items()}
    parameters |= {name: initial.get(key, Fraction(0)) for key, name in frozen.items()}
    lines += [f"  parameters:{'' if parameters else ' {}'}"]
    lines += [f"    {name}: {exact_text(value)}" for name, value in parameters.items()]
    lines += ["  domain:  # XPPAUT sets no bounds. Remove the line of a variable that cannot be negative."]
    lines += [f"    {name}: [-inf, inf]" for name in equations]
    if backward:
        lines += ["  variants:", f"    {_BACKWARD}:", "      note: Time runs backwards.", "      equations:"]
        lines += [f"        {n}: {_scalar(as_typed(Call('-', (f,))))}" for n, f in equations.items()]
    text = "\n".join([*lines, "", "scenarios:", *_scenarios(found, runs, names, frozen), ""])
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


def _definitions(found: Statements, translate: Translator) -> tuple[dict[str, Expression], dict[str, str]]:
    """Return the definitions that the equations need. The others are for plots, and may use what a study cannot hold.

    A `!` parameter sees the variables' initial values. The second result names a parameter for each that is used.
    """
    initial: dict[str, str] = {}
    for key in found.equations:
        name = f"{translate.names[key]}_0"
        while name in (*translate.names.values(), *initial.values()):
            name += "_"
        initial[key] = name
    at_start = Translator(found, {**translate.names, **initial})
    at_start.used, at_start.cautions = translate.used, translate.cautions
    done: dict[str, Expression] = {}
    frozen: set[str] = set()
    for key in translate.used:  # which grows meanwhile
        if key in found.fixed and key not in done:
            formula, before = found.fixed[key], len(translate.used)
            done[key] = (at_start if formula.derived else translate)(formula).expression
            frozen.update(translate.used[before:] if formula.derived else ())
            for other in (found.fixed[k] for k in translate.used[before:] if k in found.fixed):
                if formula.derived and not other.derived:
                    cause = f"XPPAUT computes '!{formula.name}' before the run, when '{other.name}' has no value yet"
                    mend = f"Write !{other.name} too, or {formula.name} without the !."
                    raise StudyError(found.path, [Problem(formula.line, cause, mend)])
                if other.line > formula.line and not other.derived:
                    caution = (
                        f"Line {formula.line}: XPPAUT would take an old value of '{other.name}', which comes later."
                    )
                    translate.cautions[f"{caution} This study takes the present one."] = None
    definitions = {translate.names[key]: done[key] for key in found.fixed if key in done}
    return definitions, {key: name for key, name in initial.items() if key in frozen}


def _scalar(text: str) -> str:
    return text if re.fullmatch(r"-?[\w(].*", text) else json.dumps(text)


def _initial(found: Statements) -> dict[str, Fraction]:
    initial: dict[str, Fraction] = {}
    for key, (text, line) in found.initial.items():
        with found.at(line):
            if key not in found.equations:
                raise Invalid(f"'{key}' has an initial value, but no differential equation", "Remove the value.")
            initial[key] = value_of(text)
    return initial


def _runs(found: Statements) -> dict[str, _Run]:
    runs = {}
    for name, (text, line) in ({BASELINE: ("", 0)} | found.sets).items():
        with found.at(line):
            given = {key.lower(): value for key, value in assignments(text)}
            parameters, start = (
                {key: value_of(value) for key, value in given.items() if key in declared}
                for declared in (found.parameters, found.equations)
            )
            options = found.options.updated(",".join(f"{k}={v}" for k, v in given.items() if k not in found.spellings))
            if options.discrete != found.options.discrete:
                raise unsupported("both discrete time and continuous time", f"in the set {name}")
            options = replace(options, backward=options.backward and not options.discrete)
        runs[name] = _Run(parameters, start, options)
    return runs


def _scenarios(
    found: Statements, runs: Mapping[str, _Run], names: Mapping[str, str], frozen: Mapping[str, str]
) -> Iterator[str]:
    initial = _initial(found)
    for name, run in runs.items():
        changed = [f"{names[key]}: {exact_text(value)}" for key, value in run.parameters.items()]
        changed += [f"{frozen[key]}: {exact_text(value)}" for key, value in run.start.items() if key in frozen]
        start = [exact_text((initial | run.start).get(key, Fraction(0))) for key in found.equations]
        keys = [f"parameters: {{{', '.join(changed)}}}"] * bool(changed)
        keys += [f"variant: {_BACKWARD}"] * run.options.backward
        keys += [f"starts: [[{', '.join(start)}]]"] * bool(initial or run.start or frozen)
        keys += [f"duration: {exact_text(run.options.duration)}"] if run.options.duration else []
        yield from [f"  {name}:{'' if keys else ' {}'}", *(f"    {each}" for each in keys)]
