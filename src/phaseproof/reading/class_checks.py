"""These checks find the faults in what a class of model adds to the equations: its order, lags or diffusion."""

from collections.abc import Iterator, Mapping
from itertools import islice, product

from phaseproof.classes.registry import mixture_faults
from phaseproof.language.expressions import lags_in, names_in, names_within
from phaseproof.language.limits import size_of, sizes_of
from phaseproof.language.problems import Invalid, KeyPath
from phaseproof.study.fields import Range
from phaseproof.study.model_class import Analysis
from phaseproof.study.references import unknown_names
from phaseproof.study.schema import Setting
from phaseproof.study.study import Model, Study

_MOST_CORNERS = 64  # of a batch's ranges; a set that is invalid all the same fails by itself


def class_faults(study: Study) -> Iterator[Invalid]:
    """Yield the faults that do not depend on any value."""
    section = study.file.model
    yield from mixture_faults(section)
    if section.conserved and Analysis.TOTALS not in study.model_class.analyses:
        mend = "Remove it, and put in the formula of one variable by hand."
        yield Invalid(f"a conserved total is not supported in {study.model_class.name}", mend, ("model", "conserved"))


def formula_faults(study: Study, variant: str | None) -> Iterator[Invalid]:
    """Yield a fault for each delayed name that is no variable, and each of the class's formulas that is no constant."""
    model = study.model(Setting(variant=variant))
    declared = [*model.variables, *model.parameters, *model.definitions]
    for name, formula in model.lagged.items():
        keys: KeyPath = ("model", "equations" if name in model.variables else "definitions", name)
        for delayed in (names_in(each.arguments[0])[0] for each in lags_in(formula)):
            if "t" in declared:
                mend = f"To multiply, write {delayed}*(...). For a lag, rename your own t."
                yield Invalid(f"'{delayed}' is taken at another time, but t is declared", mend, keys)
            elif delayed not in model.variables:
                yield Invalid(f"'{delayed}' is delayed, but is no variable", "Delay each variable in it instead.", keys)
    for keys, formula in model.model_class.formulas(model).items():
        yield from unknown_names(formula, declared, ("model", *keys))
        if moving := names_within([formula], model.definitions) & set(model.variables):
            cause = f"an order, a lag or a diffusion coefficient depends on the variable '{min(moving)}'"
            yield Invalid(cause, "Only constant ones are supported.", ("model", *keys))


def value_faults(study: Study, setting: Setting, place: KeyPath, free: Mapping[str, Range]) -> Iterator[Invalid]:
    """Yield the first fault of the class's values, in a setting or at a corner of its ranges."""
    model = study.model(Setting.model_construct(variant=setting.variant, parameters=setting.parameters))
    for corner in islice(product(*(each.floats for each in free.values())), _MOST_CORNERS):
        for fault in _faults_at(model, model.floats | dict(zip(free, corner, strict=True))):
            own = place == ("model",)
            keys = (*place, *fault.keys) if own else (*place, "over" if free else "parameters")
            yield Invalid(fault.cause, fault.mend, keys)
            return


def _faults_at(model: Model, parameters: Mapping[str, float]) -> list[Invalid]:
    if not (formulas := model.model_class.formulas(model)):
        return list(model.model_class.faults(model, {}))
    try:
        sizes = sizes_of(parameters, model.definitions)
        values = {keys: size_of(formula, sizes).value for keys, formula in formulas.items()}
    except Invalid as fault:
        return [fault]
    missing = [Invalid("this has no real value", "Change it.", keys) for keys, each in values.items() if each is None]
    return missing or list(model.model_class.faults(model, {keys: each or 0 for keys, each in values.items()}))
