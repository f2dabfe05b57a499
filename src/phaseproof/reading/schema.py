"""This module builds the study file's whole schema, by adding the keys of every registered quantity to the claims."""

import json
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Annotated, Any, TypeVar

from pydantic import Discriminator, Field, Tag, create_model, model_validator

from phaseproof.audit.quantity import About, Key
from phaseproof.audit.registry import quantities_for, stated_by
from phaseproof.classes.registry import CLASSES
from phaseproof.language.expressions import NAME
from phaseproof.language.problems import Invalid, suggest
from phaseproof.study.claims import INTERIOR, Claim, GeneralClaim, Statement
from phaseproof.study.schema import ModelSection, StudyFile

S = TypeVar("S", bound=Statement)
CLAIM_TAGS = ("[numbers]", "[formulas]")  # Pydantic puts them among the keys of a fault's place


def keys_for(general: bool) -> dict[str, Key]:
    """Return, by name, each quantity of one kind of claim, after the keys that say what it is about."""
    found: dict[str, Key] = {}
    for key in (key for each in quantities_for(general).values() for key in (*each.context, each)):
        shared = found.get(key.name, key)  # a key that several quantities use is at home with any of them
        found[key.name] = replace(shared, needs=tuple(dict.fromkeys((*shared.needs, *key.needs))))
    return found


def _keys_fit_together(claim: S) -> S:
    general = isinstance(claim, GeneralClaim)
    needs = {name: key.needs for name, key in keys_for(general).items()} | ({} if general else {"between": ("sweep",)})
    if not general and claim.scenario and claim.sweep:
        raise Invalid("a claim names both a scenario and a sweep", "Split it in two.", ("sweep",))
    for name, needed in needs.items():
        if needed and getattr(claim, name) is not None and all(getattr(claim, other) is None for other in needed):
            raise Invalid(f"'{name}' needs '{needed[0]}'", f"Add '{needed[0]}' to this claim.", (name,))
    for each in stated_by(claim) if not general and claim.sweep else ():
        if not (each.along_a_sweep if claim.between else each.about == About.SWEEP):
            mend = "Add 'between', or name a scenario." if each.along_a_sweep else "Split the claim."
            mend = "Write 'attractors: 2', with 'between'." if each.name == "bistable" else mend
            raise Invalid(f"'{each.name}' does not fit this claim about a sweep", mend, (each.name,))
    if not claim.quantities:
        raise Invalid("this claim states nothing", "Add a quantity, such as 'equilibrium' or 'equilibria'.")
    for name in claim.expect:
        if name not in claim.quantities:
            raise Invalid(f"the claim states no '{name}'", suggest(name, claim.quantities), ("expect", name))
    return claim


def _with_quantities(base: type[S]) -> type[S]:
    quantities = quantities_for(base is GeneralClaim)
    fields: dict[str, Any] = {
        name: (key.field | None, Field(None, title=getattr(key, "subject", "") or name, description=key.states))
        for name, key in keys_for(base is GeneralClaim).items()
    }
    checks: dict[str, Any] = {"_keys_fit_together": model_validator(mode="after")(_keys_fit_together)}
    whole = create_model(base.__name__, __base__=base, __doc__=base.__doc__, __validators__=checks, **fields)
    whole.judged_keys = tuple(quantities)
    return whole


NumericalClaim, FormulaClaim = _with_quantities(Claim), _with_quantities(GeneralClaim)
_ONLY_NUMERICAL = NumericalClaim.model_fields.keys() - FormulaClaim.model_fields.keys()
_ASSUMPTIONS = {"given", "definitions"}  # they make a formula too, unless a printed number needs them
_ONLY_FORMULAS = keys_for(True).keys() - NumericalClaim.model_fields.keys()


def _items(value: object) -> Iterable[object]:
    return value.values() if isinstance(value, dict) else value if isinstance(value, list) else [value]


def is_general(content: object) -> bool:
    """Tell a claim with formulas by a key of its own, or by a name where a number would be.

    A lone i or j is the imaginary unit. A constant such as `pi` or `sqrt(2)` makes a formula too, unless the claim has
    what only one about numbers can have. So does `interior`, unless it has that or decimals.
    """
    if not isinstance(content, dict):
        return isinstance(content, GeneralClaim)
    values = [
        content.get(key)
        for key in ("equilibrium", "eigenvalues", "characteristic", "reproduction_number", "sensitivity")
    ]
    texts = [str(each) for value in values if value for each in _items(value)]
    numerical = {key for key, value in content.items() if value is not None} & _ONLY_NUMERICAL
    decimals = any(re.search(r"\d\.\d" + r"\d" * (not content.get("scenario")), text) for text in texts)
    texts = [text for text in texts if not (text.lower() == INTERIOR and (numerical or decimals))]
    names = {name for text in texts for name in re.findall(rf"(?<![\w.]){NAME}", text)} - {"i", "I", "j"}
    called = {name for text in texts for name in re.findall(rf"({NAME})\s*\(", text)}
    paired = any(re.search(r"±|\+/-|[\d)]\s*[iIj]$", text) for text in texts)
    idle = {key for key in content.keys() & _ASSUMPTIONS if not content.keys() & set(keys_for(False)[key].needs)}
    return bool(
        content.keys() & _ONLY_FORMULAS or idle or names - called - {"pi"} or (names and not (numerical or paired))
    )


_AnyClaim: Any = Annotated[
    Annotated[NumericalClaim, Tag(CLAIM_TAGS[0])] | Annotated[FormulaClaim, Tag(CLAIM_TAGS[1])],
    Discriminator(lambda content: CLAIM_TAGS[is_general(content)]),
]
_CLASS_KEYS: dict[str, Any] = {
    name: (field | None, Field(None, description=words))
    for each in CLASSES
    for name, (field, words) in each.keys.items()
}
WholeFile = create_model(
    "StudyFile",
    __base__=StudyFile,
    __doc__=StudyFile.__doc__,
    model=(create_model("ModelSection", __base__=ModelSection, **_CLASS_KEYS), ...),
    claims=(dict[str, _AnyClaim], {}),
)


def json_schema() -> str:
    """Return the schema for editors that check YAML as it is typed."""
    text = json.dumps(WholeFile.model_json_schema(), indent=2, ensure_ascii=False)
    return text.replace('"oneOf"', '"anyOf"') + "\n"  # a claim's keys may fit both kinds
