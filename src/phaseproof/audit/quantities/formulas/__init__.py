"""These quantities are stated for all parameter values.

Each is tried at many values in ball arithmetic, and proved by algebra.
"""

from collections.abc import Iterator
from functools import partial
from typing import Annotated

from pydantic import BeforeValidator, PlainValidator

from phaseproof.audit.quantity import About, Key, Method, Quantity
from phaseproof.language.expressions import Expression, parse_expression
from phaseproof.language.problems import Invalid
from phaseproof.study.claims import INTERIOR, GeneralClaim
from phaseproof.study.fields import Condition, Formula, Text, Vector, text_of
from phaseproof.study.references import point_faults, unknown
from phaseproof.study.study import Study


def _place(value: object) -> str | tuple[Expression, ...]:
    if isinstance(value, str) and value.lower() == INTERIOR:
        return INTERIOR
    return tuple(parse_expression(text_of(each)) for each in (value if isinstance(value, list) else [value]))


def _pair(value: object) -> object:
    if not isinstance(value, list) or len(value) != 2:
        raise Invalid("an entry of the Jacobian needs two variables", "Write [x, y] for x's equation, by y.")
    return value


_Place = Annotated[str | tuple[Expression, ...], PlainValidator(_place, json_schema_input_type=str | list[str | float])]
_subject = partial(Key, needs=("formula",))
_SUBJECTS = (
    _subject(
        "jacobian",
        Annotated[tuple[Text, ...], BeforeValidator(_pair)],
        "`[x, y]`: the formula is the derivative of x's equation by y, everywhere or at the `equilibrium`.",
    ),
    _subject("nullcline", Text, "A variable whose rate is zero where the `coordinate` has the formula's value."),
    _subject(
        "coordinate",
        Text,
        "A variable. The formula, which may use the others, is its value at an interior equilibrium.",
    ),
    _subject(
        "threshold",
        Text,
        "A parameter. At the formula's value, the `equilibrium` has an eigenvalue on the imaginary axis, or "
        "on the edge of its class's stable region.",
    ),
)


def _method() -> Method:
    from phaseproof.audit.quantities.formulas.method import METHOD

    return METHOD


def _faults(study: Study, claim: GeneralClaim) -> Iterator[Invalid]:
    size, subjects = len(study.variables), [key.name for key in _SUBJECTS if getattr(claim, key.name)]
    if claim.formula is not None and subjects != ["nullcline", "coordinate"] and len(subjects) != 1:
        mend = "Give one of 'jacobian', 'coordinate' and 'threshold', or 'nullcline' with 'coordinate'."
        yield Invalid("it is not clear what the formula is for", mend, ("formula",))
    elif claim.nullcline and (not claim.coordinate or claim.equilibrium):
        mend = "Add 'coordinate', the variable that the formula gives, and name no equilibrium."
        yield Invalid("this nullcline is not given as one variable's formula", mend, ("nullcline",))
    for key in ("threshold", "stable_if", "unstable_if", "feasible_if"):
        if getattr(claim, key) and not (claim.point or (claim.interior and key != "feasible_if")):
            other = "" if key == "feasible_if" else ", or 'equilibrium: interior'"
            yield Invalid(f"'{key}' needs an equilibrium", f"Add one, such as 'equilibrium: [k, 0]'{other}.", (key,))
    for key in subjects:
        what, known = (
            ("parameter", study.file.model.parameters) if key == "threshold" else ("variable", study.variables)
        )
        names = claim.jacobian if key == "jacobian" else [getattr(claim, key)]
        yield from (unknown(what, name, known, (key,)) for name in names if name not in known)
    yield from point_faults(study, "equilibrium", claim.point)
    if claim.eigenvalues is not None and not 1 <= len(claim.eigenvalues) <= size:
        yield Invalid(f"{len(claim.eigenvalues)} eigenvalues are given", f"Give 1 to {size}.", ("eigenvalues",))
    if claim.characteristic is not None and len(claim.characteristic) != size + 1:
        yield Invalid(f"the polynomial is not of degree {size}", f"Give {size + 1} coefficients.", ("characteristic",))


_quantity = partial(Quantity, about=About.ALL_VALUES, method=_method, faults=_faults)

FORMULAS = (
    _quantity(
        "equilibrium",
        _Place,
        "A point in closed form, or `interior` for those with no variable at zero or on an edge of the domain. "
        "The other keys are about it.",
    ),
    _quantity("formula", Formula, "The expression for one of the four keys above.", context=_SUBJECTS),
    _quantity(
        "polynomial", Formula, "An expression that is zero at all the interior equilibria. Any factor is allowed."
    ),
    _quantity("eigenvalues", Vector[Formula], "Some or all of the eigenvalues."),
    _quantity("characteristic", Vector[Formula], "The characteristic polynomial, highest power first."),
    _quantity(
        "stable_if",
        Condition,
        "A sufficient condition for stability, such as `R0 < 1 and a > b`, or `always`.",
        subject="a condition for stability",
    ),
    _quantity(
        "unstable_if", Condition, "A sufficient condition for instability.", subject="a condition for instability"
    ),
    _quantity(
        "feasible_if",
        Condition,
        "A sufficient condition for the point to be real and in the domain.",
        subject="a condition for existence",
    ),
    _quantity("invariant", bool, "`true` or `false`: whether solutions stay in the domain.", subject="positivity"),
    _quantity("bounded", bool, "`true` or `false`: whether they stay bounded.", subject="boundedness"),
)
