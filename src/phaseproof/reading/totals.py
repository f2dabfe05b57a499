"""Check a study's conserved totals, and take the variables that they fix out of its points."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeVar

from phaseproof.language.expressions import Expression, Name, Number, names_within
from phaseproof.language.numbers import Printed
from phaseproof.language.problems import Invalid, KeyPath
from phaseproof.language.unparsing import as_typed
from phaseproof.study.claims import Claim
from phaseproof.study.fields import Section
from phaseproof.study.references import unknown_names
from phaseproof.study.schema import Setting
from phaseproof.study.study import Model, Study
from phaseproof.wording import number

S = TypeVar("S", bound=Section)
_PLACE = ("model", "conserved")
_ROUNDING = 1e-9  # relative, of a sum in floating point
_CANCELLED = 1e-4  # of a variable: what its next value less itself is worth, when it comes to rounding
_STEP = 1e-30  # the imaginary step of a derivative
_SHARES = (0.13, 0.07, 0.29)  # of a total, in the states at which it is checked to be conserved


def declaration_faults(study: Study) -> Iterator[Invalid]:
    model = study.file.model
    for total in model.conserved:
        for side in (total.left, total.value):
            yield from unknown_names(side, [*model.equations, *model.parameters, *model.definitions], _PLACE)
        if not total.is_linear_in(model.equations):
            yield Invalid("this is not a sum of variables with a fixed value", "Write it like S + I + R = N.", _PLACE)
            return
    if len(model.eliminated) < len(model.conserved):
        mend = "Each needs a variable that is not infected, and is in no other total."
        yield Invalid("no variable can be made to follow from this total", mend, _PLACE)


def _evaluation(model: Model, state: dict[str, Any]) -> Any:
    from phaseproof.model.arrays import ArrayEvaluation  # only such a study pays for importing NumPy

    plain = ArrayEvaluation({}, {})
    values = {name: plain(Number(value)) for name, value in model.parameters.items()}
    return ArrayEvaluation(
        model.definitions, values | {name: x + plain(Number(Fraction(0))) for name, x in state.items()}
    )


def conservation_faults(study: Study, setting: Setting) -> Iterator[Invalid]:
    """Yield a fault for each total that the equations do not keep, at a few states that have it."""
    section, model = study.file.model, study.model(setting)
    typed = section.equations | (section.variants[setting.variant].equations if setting.variant else {})
    rates = study.model_class.stationary(typed)
    for total, (name, formula) in zip(section.conserved, section.eliminated.items(), strict=True):
        size = _evaluation(model, {})(total.value) / len(rates)
        cancelled = _CANCELLED * study.model_class.shift * abs(size)
        for share in _SHARES:
            state = {x: size * share * (1 + index) ** 0.5 for index, x in enumerate(model.variables)}
            here = _evaluation(model, state)
            terms = [
                _evaluation(model, state | {x: state[x] + 1j * _STEP})(formula).imag / _STEP * here(rates[x])
                for x in state
            ]
            if abs(sum(terms) - here(rates[name])) > _ROUNDING * (sum(map(abs, terms)) + cancelled):
                cause = f"the equations do not keep {as_typed(total.left)} at {as_typed(total.value)}"
                yield Invalid(cause, "Check their terms, or remove this total.", _PLACE)
                break


def with_short_points(study: Study) -> tuple[Study, list[Invalid]]:
    """Return the study with those coordinates dropped that its totals fix, and a fault for each that is off them."""
    file, faults = study.file, list[Invalid]()

    def shortened(section: S, setting: Setting, place: KeyPath, keys: Sequence[str], names: dict[str, Expression]) -> S:
        def short(point: Any, key: str) -> Any:
            if not isinstance(point, tuple) or len(point) != len(file.model.equations):
                return point
            whole, model = dict(zip(file.model.equations, point, strict=True)), study.model(setting)
            faults.extend(_misfits(replace(model, definitions=model.definitions | names), whole, (*place, key)))
            return tuple(whole[name] for name in study.variables)

        values = {key: value for key in keys if (value := getattr(section, key, None))}
        changes = {
            key: tuple(short(x, key) for x in v) if key == "starts" else short(v, key) for key, v in values.items()
        }
        return section.model_copy(update=changes)

    def setting_of(claim: Any) -> Setting:
        if isinstance(claim, Claim) and claim.sweep in file.sweeps:
            sweep = file.sweeps[claim.sweep]
            return sweep.model_copy(
                update={
                    "parameters": sweep.parameters
                    | {x: at.value for x, at in zip(sweep.over, claim.at or (), strict=False)}
                }
            )
        return study.scenarios.get(study.scenario_of(claim) or "", Setting())

    settings = [*file.scenarios.values(), *file.sweeps.values()]
    if not file.model.conserved or any(each.variant not in (None, *file.model.variants) for each in settings):
        return study, []
    keys = ("start", "equilibrium", "ends_at", "state")
    scenarios = {
        name: shortened(each, each, ("scenarios", name), ["starts"], {}) for name, each in file.scenarios.items()
    }
    claims = {
        name: shortened(each, setting_of(each), ("claims", name), keys, each.definitions or {})
        for name, each in file.claims.items()
    }
    return replace(study, file=file.model_copy(update={"scenarios": scenarios, "claims": claims})), faults


def _misfits(model: Model, point: dict[str, Any], keys: KeyPath) -> Iterator[Invalid]:
    """Yield a fault if a dropped coordinate differs from what the others leave, by more than their digits allow."""
    known = {*model.parameters, *model.definitions, "pi"} - point.keys()
    formulas = {
        name: Number(x.value if isinstance(x, Printed) else x) if isinstance(x, Printed | Fraction) else x
        for name, x in point.items()
    }
    if names_within(formulas.values(), model.definitions) - known:
        return  # it has a free variable, or a name that is reported as unknown
    values = {name: _evaluation(model, {})(each) for name, each in formulas.items()}
    slack = sum(float(each.unit) for each in point.values() if isinstance(each, Printed))
    for name in (each for each in point if each not in model.variables):
        left = _evaluation(model, {x: values[x] for x in model.variables})(Name(name))
        if abs(left - values[name]) > slack + _ROUNDING * sum(map(abs, values.values())):
            cause = f"this point has {name} = {number(values[name], 6)}, but its total leaves {number(left, 6)}"
            yield Invalid(cause, f"Correct it, or leave {name} out of the point so that the rest is judged.", keys)
