"""Faults that show only between the sections of a study: unknown names, wrong lengths, clashes."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from graphlib import CycleError

from phaseproof.study.claims import Claim
from phaseproof.study.expressions import Expression, names_in
from phaseproof.study.numbers import constant_value
from phaseproof.study.problems import Invalid, KeyPath, quoted, suggest
from phaseproof.study.schema import Scenario, Setting, Sweep, Variant
from phaseproof.study.study import Study
from phaseproof.tables import RESERVED_NAMES, range_columns
from phaseproof.vocabulary import BifurcationKind

MAX_VARIABLES = 6
MAX_STARTS = 100
MAX_GRID = 4_000_000


def faults_in(study: Study) -> list[Invalid]:
    """Scenarios, sweeps and claims are checked only once the model that they rest on is sound."""
    faults = list(_declarations(study))
    faults = faults or [fault for name in (None, *study.file.model.variants) for fault in _reading(study, name)]
    faults = faults or list(_values(study, Setting(), ("model",)))
    if faults:
        return faults
    for name, scenario in study.file.scenarios.items():
        faults += _scenario(study, scenario, ("scenarios", name))
    for name, sweep in study.file.sweeps.items():
        faults += _sweep(study, sweep, ("sweeps", name))
    faults += _distinct_files(study.file.scenarios, "scenarios")
    faults += _distinct_files(study.file.sweeps, "sweeps")
    for name, claim in study.file.claims.items():
        faults += _claim(study, claim, ("claims", name))
    return faults


def _declarations(study: Study) -> Iterator[Invalid]:
    model = study.file.model
    if not 1 <= len(model.equations) <= MAX_VARIABLES:
        yield Invalid(
            f"the model has {len(model.equations)} equations",
            f"Give 1 to {MAX_VARIABLES}.",
            ("model", "equations"),
        )
    seen: dict[str, str] = {}
    reserved = RESERVED_NAMES | {column for name in model.equations for column in range_columns(name)}
    for section in ("equations", "parameters", "definitions"):
        for name in getattr(model, section):
            keys = ("model", section, name)
            if name in seen:
                yield Invalid(f"'{name}' is already declared under '{seen[name]}'", "Rename one.", keys)
            elif section != "definitions" and name in reserved:
                cause = f"'{name}' clashes with a fixed column of the result tables"
                yield Invalid(cause, f"Rename it, for example to '{name}_'.", keys)
            seen[name] = section
    yield from _members(model.labels, seen, "name", ("model", "labels"))
    yield from _members(model.domain, model.equations, "variable", ("model", "domain"))
    for name, variant in model.variants.items():
        place = ("model", "variants", name)
        yield from _members(variant.equations, model.equations, "variable", (*place, "equations"))
        for defined in variant.definitions:
            if seen.get(defined, "definitions") != "definitions":
                cause = f"'{defined}' is already declared under '{seen[defined]}'"
                yield Invalid(cause, "Rename the definition.", (*place, "definitions", defined))


def _reading(study: Study, variant: str | None) -> Iterator[Invalid]:
    """Check the names in the plain model, or in one variant."""
    model = study.file.model
    own: Variant = model.variants[variant] if variant else Variant.model_construct(**dict(model))
    place: KeyPath = ("model", "variants", variant) if variant else ("model",)
    known = [*model.equations, *model.parameters, *(model.definitions | own.definitions)]
    for section, formulas in (("equations", own.equations), ("definitions", own.definitions)):
        for name, formula in formulas.items():
            yield from unknown_names(formula, known, (*place, section, name))
    try:
        study.model(Setting(variant=variant))
    except CycleError as error:
        loop = error.args[1]
        cause = f"a definition depends on itself: {' -> '.join(loop)}"
        yield Invalid(cause, "Break the loop.", (*place, "definitions", loop[0]))


def unknown_names(formula: Expression, known: Collection[str], keys: KeyPath) -> Iterator[Invalid]:
    for name in names_in(formula):
        if name in known or name == "pi":
            continue
        splits = [(name[:cut], name[cut:]) for cut in range(1, len(name))]
        products = [f"{left}*{right}" for left, right in splits if left in known and right in known]
        if name == "t":
            mend = "Equations may not depend on time. If t is a parameter, declare it under 'parameters'."
        elif "²" in name or "³" in name:
            mend = f"Write {name.replace('²', '^2').replace('³', '^3')}."
        elif products:
            mend = f"Did you mean {products[0]}?"
        else:
            mend = suggest(name, known, "Declare it under 'parameters'.")
        yield Invalid(f"unknown name {quoted(name)}", mend, keys)


def _values(study: Study, setting: Setting, place: KeyPath, free: Collection[str] = ()) -> Iterator[Invalid]:
    """Check that the equations can be evaluated with these parameter values."""
    model = study.model(setting)
    known = {name: value for name, value in model.parameters.items() if name not in free}
    for section, formulas in (("definitions", model.definitions), ("equations", model.equations)):
        for name, formula in formulas.items():
            try:
                value = constant_value(formula, known)
            except Invalid as fault:
                keys = (*place, section, name) if place == ("model",) else (*place, "parameters")
                yield Invalid(f"{fault.cause} in the formula for '{name}'", fault.mend, keys)
                return
            if section == "definitions" and value is not None:
                known[name] = value


def _setting(study: Study, setting: Setting, place: KeyPath, free: Collection[str] = ()) -> list[Invalid]:
    model = study.file.model
    faults = list(_members(setting.parameters, model.parameters, "parameter", (*place, "parameters")))
    if setting.variant and setting.variant not in model.variants:
        faults.append(_unknown("variant", setting.variant, model.variants, (*place, "variant")))
    return faults or list(_values(study, setting, place, free))


def _scenario(study: Study, scenario: Scenario, place: KeyPath) -> Iterator[Invalid]:
    yield from _setting(study, scenario, place)
    yield from _members(scenario.window, study.variables, "variable", (*place, "window"))
    domain = dict(zip(study.variables, study.model().domain, strict=True))
    for name, extent in scenario.window.items():
        lower, upper = domain[name].floats if name in domain else extent.floats
        if float(extent.upper) <= lower or float(extent.lower) >= upper:
            yield Invalid(f"the window of '{name}' misses the domain", "Move it.", (*place, "window", name))
    if len(scenario.starts or ()) > MAX_STARTS:
        yield Invalid("there are too many starts", f"Give at most {MAX_STARTS}.", (*place, "starts"))
    for index, start in enumerate(scenario.starts or ()):
        mend = f"Give a list of starts, each with one number per variable: [[{', '.join(domain)}], ...]."
        yield from _start(study, start, mend, (*place, "starts", index))
    yield from _grid(study, scenario, study.variables, (*place, "grid"))


def _start(study: Study, start: Sequence[Fraction], mend: str, keys: KeyPath) -> Iterator[Invalid]:
    if len(start) != len(study.variables):
        yield Invalid(f"a start has {len(start)} coordinate(s)", mend, keys)
    for name, interval, value in zip(study.variables, study.model().domain, start, strict=False):
        if value not in interval:
            mend = f"Move it, or widen the domain, as in 'domain: {{{name}: [-inf, inf]}}'."
            yield Invalid(f"this start has {name} = {float(value):g}, outside the domain", mend, keys)


def _grid(study: Study, setting: Scenario | Sweep, axes: Collection[str], keys: KeyPath) -> Iterator[Invalid]:
    grid = study.grid_of(setting)
    if len(grid) != len(axes):
        yield Invalid(f"the grid has {len(grid)} numbers", f"Give one, or one for each of {', '.join(axes)}.", keys)
    elif min(grid) < 2 or math.prod(grid) > MAX_GRID:
        mend = f"Give at least 2 along each axis, and at most {MAX_GRID:,} in all."
        yield Invalid(f"the grid has {' × '.join(map(str, grid))} points", mend, keys)


def _sweep(study: Study, sweep: Sweep, place: KeyPath) -> Iterator[Invalid]:
    yield from _setting(study, sweep, place, sweep.over)
    yield from _members(sweep.over, study.file.model.parameters, "parameter", (*place, "over"))
    if len(sweep.over) not in (1, 2):
        yield Invalid(f"this sweep is over {len(sweep.over)} parameters", "Give one or two.", (*place, "over"))
    for name in sweep.over.keys() & study.file.model.parameters.keys() - _used_names(study, sweep):
        yield Invalid(f"no equation uses '{name}'", "Sweep another parameter.", (*place, "over", name))
    for name in sweep.over.keys() & sweep.parameters.keys():
        yield Invalid(f"'{name}' is both swept and fixed", "Remove one.", (*place, "parameters", name))
    if sweep.is_map:
        yield from _grid(study, sweep, sweep.over, (*place, "grid"))
    for key in ("grid", "logarithmic"):
        if getattr(sweep, key) and not sweep.is_map:
            mend = "Remove it: a sweep over one parameter chooses its own values."
            yield Invalid(f"'{key}' needs two parameters", mend, (*place, key))
    for name in sweep.logarithmic if sweep.is_map else ():
        if name not in sweep.over:
            yield _unknown("swept parameter", name, sweep.over, (*place, "logarithmic"))
        elif sweep.over[name].lower <= 0:
            yield Invalid(f"the range of '{name}' is not positive", "Start it above zero.", (*place, "logarithmic"))


def _used_names(study: Study, setting: Setting) -> set[str]:
    model = study.model(setting if setting.variant in study.file.model.variants else None)
    used = {name for formula in model.equations.values() for name in names_in(formula)}
    for name, formula in reversed(model.definitions.items()):
        used |= set(names_in(formula)) if name in used else set()
    return used


def _claim(study: Study, claim: Claim, place: KeyPath) -> Iterator[Invalid]:
    sweeps, size = study.file.sweeps, len(study.variables)
    if claim.sweep and claim.sweep not in sweeps:
        yield _unknown("sweep", claim.sweep, sweeps, (*place, "sweep"))
    elif claim.scenario and claim.scenario not in study.scenarios:
        yield _unknown("scenario", claim.scenario, study.scenarios, (*place, "scenario"))
    elif not claim.sweep and not study.scenario_of(claim):
        yield Invalid("this claim names no scenario", f"Add one of: {', '.join(study.scenarios)}.", place)
    elif claim.sweep:
        yield from _sweep_claim(claim, sweeps[claim.sweep], place)
    if claim.start is not None:
        mend = f"Give one number per variable, in brackets: [{', '.join(study.variables)}]."
        yield from _start(study, claim.start, mend, (*place, "start"))
    for key in ("equilibrium", "state", "ends_at"):
        if (point := getattr(claim, key)) is not None:
            yield from _length(study, point, f"'{key}'", (*place, key))
    if claim.eigenvalues is not None and not 1 <= len(claim.eigenvalues) <= size:
        cause = f"{len(claim.eigenvalues)} eigenvalues are given for {size} variable(s)"
        yield Invalid(cause, f"Give 1 to {size}; a±bi counts as two.", (*place, "eigenvalues"))
    if claim.characteristic is not None and (
        len(claim.characteristic) != size + 1 or not claim.characteristic[0].value
    ):
        mend = f"Give {size + 1} coefficients, starting with the leading 1."
        yield Invalid(f"the polynomial is not of degree {size}", mend, (*place, "characteristic"))


def _sweep_claim(claim: Claim, sweep: Sweep, place: KeyPath) -> Iterator[Invalid]:
    extent, kind = next(iter(sweep.over.values()), None), BifurcationKind(claim.bifurcation or "degenerate")
    if claim.between and sweep.is_map:
        yield Invalid("'between' needs a sweep over one parameter", "Add such a sweep.", (*place, "between"))
    elif (
        claim.between and extent and not extent.lower <= claim.between[0].value < claim.between[1].value <= extent.upper
    ):
        yield Invalid("'between' reaches beyond the sweep", "Widen the sweep's range.", (*place, "between"))
    if kind != BifurcationKind.DEGENERATE and kind.of_codimension_two != sweep.is_map:
        cause = f"a {kind.in_words} point needs a sweep over {'one parameter' if sweep.is_map else 'two parameters'}"
        yield Invalid(cause, "Add such a sweep, and name it here.", (*place, "bifurcation"))
    elif claim.at is not None and len(claim.at) != len(sweep.over):
        yield Invalid(f"'at' has {len(claim.at)} value(s)", f"Give [{', '.join(sweep.over)}].", (*place, "at"))


def _length(study: Study, point: Collection[object], what: str, keys: KeyPath) -> Iterator[Invalid]:
    if len(point) != len(study.variables):
        mend = f"Give one number per variable, in brackets: [{', '.join(study.variables)}]."
        yield Invalid(f"{what} has {len(point)} coordinate(s)", mend, keys)


def _distinct_files(named: Mapping[str, object], section: str) -> Iterator[Invalid]:
    seen: dict[str, str] = {}
    for name in named:
        if (twin := seen.setdefault(name.casefold(), name)) != name:
            mend = "Rename one: on some systems they would share a folder."
            yield Invalid(f"'{name}' and '{twin}' differ only in letter case", mend, (section, name))


def _members(names: Iterable[str], known: Collection[str], what: str, place: KeyPath) -> Iterator[Invalid]:
    return (_unknown(what, name, known, (*place, name)) for name in names if name not in known)


def _unknown(what: str, name: str, known: Collection[str], keys: KeyPath) -> Invalid:
    mend = suggest(name, known) if known else f"The study declares no {what}; add it first."
    return Invalid(f"unknown {what} {quoted(name)}", mend, keys)
