"""These checks find the faults that show only between a study's sections: unknown names, wrong lengths and clashes."""

import math
from collections.abc import Collection, Iterator, Mapping
from functools import reduce
from graphlib import CycleError
from itertools import islice

from phaseproof.language.expressions import Name, names_within, walk
from phaseproof.language.limits import Size, size_of
from phaseproof.language.numbers import constant_value
from phaseproof.language.problems import Invalid, KeyPath
from phaseproof.reading.claim_checks import claim_faults
from phaseproof.reading.class_checks import class_faults, formula_faults, value_faults
from phaseproof.reading.totals import conservation_faults, declaration_faults
from phaseproof.study.fields import Range
from phaseproof.study.references import members, shadowed_constants, start_faults, unknown, unknown_names
from phaseproof.study.schema import Batch, Scenario, Setting, Sweep, Variant
from phaseproof.study.study import MAX_PARTS, Study
from phaseproof.tables import RESERVED_NAMES, range_columns

MAX_VARIABLES = 20
MAX_STARTS = 100
MAX_ENTRIES = 200  # of parameters, definitions, variants, scenarios, sweeps or batches
MAX_WORK = 100_000
MAX_GRID = 4_000_000
MAX_SETS, MAX_CHUNK = 10**9, 10**6
_MOST_NAME_FAULTS = 20  # unknown names and circular definitions that are reported at once


def model_faults(study: Study) -> list[Invalid]:
    """Return the faults of a study's model. Its other sections can be checked only once that is sound."""
    faults = (
        list(_counts(study))
        or list(class_faults(study))
        or [*_declarations(study), *shadowed_constants(study), *declaration_faults(study)]
    )
    readings = (fault for name in (None, *study.file.model.variants) for fault in _reading(study, name))
    faults = faults or list(islice(readings, _MOST_NAME_FAULTS))
    faults = faults or list(_values(study, Setting(), ("model",)))
    for name in () if faults else study.file.model.variants:
        faults += _values(study, Setting(variant=name), ("model", "variants", name))
    return faults or list(conservation_faults(study, Setting()))


def section_faults(study: Study) -> list[Invalid]:
    faults: list[Invalid] = []
    for name, scenario in study.file.scenarios.items():
        faults += _scenario(study, scenario, ("scenarios", name))
    for name, sweep in study.file.sweeps.items():
        faults += _sweep(study, sweep, ("sweeps", name))
    for name, batch in study.file.batches.items():
        faults += _batch(study, batch, ("batches", name))
    for section in ("scenarios", "sweeps", "batches"):
        faults += _distinct_files(getattr(study.file, section), section)
    for name, claim in study.file.claims.items():
        faults += claim_faults(study, claim, ("claims", name))
    return faults


def _counts(study: Study) -> Iterator[Invalid]:
    for keys in [
        ("model", "parameters"),
        ("model", "definitions"),
        ("model", "variants"),
        ("scenarios",),
        ("sweeps",),
        ("batches",),
    ]:
        if len(reduce(getattr, keys, study.file)) > MAX_ENTRIES:  # type: ignore[arg-type]
            yield Invalid(f"there are more than {MAX_ENTRIES} {keys[-1]}", "Split the study.", keys)
    file, model = study.file, study.file.model
    terms = sum(1 for formula in (*model.equations.values(), *model.definitions.values()) for _ in walk(formula))
    if terms * (len(file.scenarios) + len(file.sweeps) + len(file.batches) + len(model.variants)) > MAX_WORK:
        cause = f"the model has {terms:,} terms, too many for so many scenarios, sweeps, batches and variants"
        yield Invalid(cause, f"Split the study, so that the product stays within {MAX_WORK:,}.", ("model",))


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
    yield from members(model.labels, seen, "name", ("model", "labels"))
    yield from members(model.domain, model.equations, "variable", ("model", "domain"))
    yield from (
        unknown("variable", x, model.equations, ("model", "infected"))
        for x in model.infected
        if x not in model.equations
    )
    for name, formula in model.new_infections.items():
        if name not in model.infected:
            yield Invalid(
                f"'{name}' is not an infected compartment",
                "List it under 'infected'.",
                ("model", "new_infections", name),
            )
        yield from unknown_names(formula, seen, ("model", "new_infections", name))
    for name, variant in model.variants.items():
        place = ("model", "variants", name)
        yield from members(variant.equations, model.equations, "variable", (*place, "equations"))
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
    else:
        yield from formula_faults(study, variant)


def _values(
    study: Study, setting: Setting, place: KeyPath, free: Mapping[str, Range] | None = None
) -> Iterator[Invalid]:
    """Check that the equations can be evaluated with these parameter values, and stay within the limits."""
    model, free = study.model(setting), free or {}
    known = {name: value for name, value in model.parameters.items() if name not in free}
    sizes = {name: Size(value=value) for name, value in model.floats.items()}
    sizes |= {name: Size(value=max(extent.floats, key=abs)) for name, extent in free.items()}
    for section, formulas in (("definitions", model.definitions), ("equations", model.equations)):
        for name, formula in formulas.items():
            try:
                size, value = size_of(formula, sizes), constant_value(formula, known)
            except Invalid as fault:
                keys = (*place, section, name) if place == ("model",) else (*place, "parameters")
                yield Invalid(f"{fault.cause} in the formula for '{name}'", fault.mend, keys)
                return
            if section == "definitions":
                sizes[name] = size
                known |= {} if value is None else {name: value}
    yield from value_faults(study, setting, place, free)


def _setting(study: Study, setting: Setting, place: KeyPath, free: Mapping[str, Range] | None = None) -> list[Invalid]:
    model = study.file.model
    faults = list(members(setting.parameters, model.parameters, "parameter", (*place, "parameters")))
    if setting.variant and setting.variant not in model.variants:
        faults.append(unknown("variant", setting.variant, model.variants, (*place, "variant")))
    return faults or list(_values(study, setting, place, free)) or list(conservation_faults(study, setting))


def _scenario(study: Study, scenario: Scenario, place: KeyPath) -> Iterator[Invalid]:
    yield from (unsound := _setting(study, scenario, place))
    yield from members(scenario.window, study.variables, "variable", (*place, "window"))
    domain = dict(zip(study.variables, study.model().domain, strict=True))
    for name, extent in scenario.window.items():
        lower, upper = domain[name].floats if name in domain else extent.floats
        if float(extent.upper) <= lower or float(extent.lower) >= upper:
            yield Invalid(f"the window of '{name}' misses the domain", "Move it.", (*place, "window", name))
    if len(scenario.starts or ()) > MAX_STARTS:
        yield Invalid("there are too many starts", f"Give at most {MAX_STARTS}.", (*place, "starts"))
    for index, start in enumerate(scenario.starts or ()):
        mend = f"Give a list of starts, each with one number per variable: [[{', '.join(domain)}], ...]."
        yield from start_faults(study, None if unsound else scenario, start, mend, (*place, "starts", index))
    yield from _grid(study, scenario, study.variables, (*place, "grid"))


def _grid(study: Study, setting: Scenario | Sweep, axes: Collection[str], keys: KeyPath) -> Iterator[Invalid]:
    grid = study.grid_of(setting)
    if setting.grid and len(grid) != len(axes):
        yield Invalid(f"the grid has {len(grid)} numbers", f"Give one, or one for each of {', '.join(axes)}.", keys)
    elif min(grid) < 2 or math.prod(grid) > MAX_GRID:
        mend = f"Give at least 2 along each axis, and at most {MAX_GRID:,} in all."
        yield Invalid(f"the grid has {' × '.join(map(str, grid))} points", mend, keys)


def _ranges(study: Study, setting: Sweep | Batch, place: KeyPath) -> Iterator[Invalid]:
    yield from _setting(study, setting, place, setting.over)
    yield from members(setting.over, study.file.model.parameters, "parameter", (*place, "over"))
    for name in setting.over.keys() & study.file.model.parameters.keys() - _used_names(study, setting):
        yield Invalid(f"no equation uses '{name}'", "Vary another parameter.", (*place, "over", name))
    for name in setting.over.keys() & setting.parameters.keys():
        yield Invalid(f"'{name}' is both varied and fixed", "Remove one.", (*place, "parameters", name))
    for name in setting.logarithmic:
        if name not in setting.over:
            yield unknown("varied parameter", name, setting.over, (*place, "logarithmic"))
        elif setting.over[name].lower <= 0:
            yield Invalid(f"the range of '{name}' is not positive", "Start it above zero.", (*place, "logarithmic"))


def _sweep(study: Study, sweep: Sweep, place: KeyPath) -> Iterator[Invalid]:
    yield from _ranges(study, sweep, place)
    if len(sweep.over) not in (1, 2):
        mend = "Give one or two. For more, use a batch."
        yield Invalid(f"this sweep is over {len(sweep.over)} parameters", mend, (*place, "over"))
    if sweep.has_two_parameters:
        yield from _grid(study, sweep, sweep.over, (*place, "grid"))
    for key in ("grid", "logarithmic"):
        if getattr(sweep, key) and not sweep.has_two_parameters:
            mend = "Remove it: a sweep over one parameter chooses its own values."
            yield Invalid(f"'{key}' needs two parameters", mend, (*place, key))


def _batch(study: Study, batch: Batch, place: KeyPath) -> Iterator[Invalid]:
    kinds = {"table": ["sheet", "ignore", "decimal"], "samples": ["over", "logarithmic", "seed"]}
    kinds["grid"] = ["over", "logarithmic"]
    chosen = [kind for kind in kinds if getattr(batch, kind)]
    if len(chosen) != 1 or not (batch.table or batch.over):
        mend = "Give 'table', or else 'over' with one of 'samples' and 'grid'."
        yield Invalid("it is not clear which parameter sets this batch has", mend, place)
        return
    for key in sorted(batch.model_fields_set - {*chosen, *kinds[chosen[0]], "chunk", *Setting.model_fields}):
        yield Invalid(f"'{key}' does not go with '{chosen[0]}'", "Remove it.", (*place, key))
    yield from _ranges(study, batch, place)
    if batch.grid and (len(batch.shape) != len(batch.over) or min(batch.shape) < 2):
        mend = f"Give one number, or one for each of {', '.join(batch.over)}. Each is at least 2."
        yield Invalid("the grid does not fit the parameters", mend, (*place, "grid"))
    if not 1 <= batch.chunk <= MAX_CHUNK:
        yield Invalid(
            f"a chunk of {batch.chunk:,} sets is not possible", f"Give 1 to {MAX_CHUNK:,}.", (*place, "chunk")
        )
    elif batch.size > min(MAX_SETS, MAX_PARTS * batch.chunk):
        mend = f"Keep to {MAX_SETS:,} sets, in at most {MAX_PARTS:,} chunks."
        yield Invalid("this batch has too many sets", mend, (*place, chosen[0]))


def _used_names(study: Study, setting: Setting) -> set[str]:
    model = study.model(Setting(variant=setting.variant if setting.variant in study.file.model.variants else None))
    formulas = [*model.equations.values(), *map(Name, model.eliminated), *model.model_class.formulas(model).values()]
    return names_within(formulas, model.definitions)


def _distinct_files(named: Mapping[str, object], section: str) -> Iterator[Invalid]:
    seen: dict[str, str] = {}
    for name in named:
        if (twin := seen.setdefault(name.casefold(), name)) != name:
            mend = "Rename one: on some systems they would share a folder."
            yield Invalid(f"'{name}' and '{twin}' differ only in letter case", mend, (section, name))
