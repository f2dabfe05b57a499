"""This module says why a key is unknown: it is misplaced, misspelt, another word for ours, or asks for what we lack."""

import re
from difflib import get_close_matches

from phaseproof.language.expressions import DECIMAL
from phaseproof.language.problems import Invalid, quoted, suggest
from phaseproof.reading.schema import FormulaClaim, NumericalClaim, WholeFile
from phaseproof.study.fields import UnknownKey
from phaseproof.study.schema import Batch, Scenario, Settings, Source, Sweep
from phaseproof.wording import listing

_MISSPELT = 0.85  # difflib's ratio from which a key is taken for a slip, whatever else it could be
_SYNONYMS = {
    r"(initial|init|ic)s?(_?(condition|value|state)s?)?|[xy]0": "starts",
    r"params?|pars?|constants|values": "parameters",
    r"odes?|system|rhs|dynamics|eqs?|eqns?": "equations",
    r"t_?(max|end|final|span)|total|time_?span": "duration",
    r"vary|ranges?": "over",
    r"bifurcations?|continuation": "sweeps",
    r"name": "title",
    r"description|comments?|notes": "note",
}
_ABSENT = {
    r"noise|stochastic|sde": "noise is not supported",
    r"controls?|optimal_control|objective|cost": "optimal control is not supported",
    r"impulses?|impulsive|events?|pulses?": "impulses are not supported",
    r"forcing|seasonal(ity)?": "explicit time is not supported",
    r"orders": "unequal orders are not supported",
    r"advection|taxis|chemotaxis": "advection is not supported",
}
_NOT_NEEDED = {
    r"delays?|lags?": "Write a lag into the equation, as in x(t - tau).",
    r"history": "A start is a constant history.",
    r"fractional|caputo": "For a Caputo derivative, give its 'order' under 'model'.",
    r"space|boundary_conditions": "Give 'diffusion' under 'model', and a 'length' for an interval with no flux.",
    r"discrete|map": "For a map, write 'time: discrete' under 'model'.",
    r"variables|vars|states|species|compartments": "The variables are the keys under 'equations'.",
    (
        r"solver|method|integrator|dt|step(_size)?|"
        r"[ra]?tol(erance)?|guess(es)?"
    ): "Methods, steps and guesses are chosen for you.",
}


def _homes(key: str) -> list[str]:
    sections: dict[str, object] = {
        "at the top level": WholeFile, "under 'model'": WholeFile.model_fields["model"].annotation,
        "in a scenario": Scenario, "in a sweep": Sweep, "in a batch": Batch, "in a claim": NumericalClaim,
        "in a claim with formulas": FormulaClaim, "under 'source'": Source, "under 'settings'": Settings,
    }  # fmt: skip
    homes = [place for place, section in sections.items() if key in getattr(section, "model_fields", ())]
    return [place for place in homes if not (place.endswith("formulas") and "in a claim" in homes)]


def _matched(table: dict[str, str], key: str) -> str:
    return next((value for pattern, value in table.items() if re.fullmatch(pattern, key)), "")


def explained(fault: UnknownKey) -> Invalid:
    key, cause, mend = fault.key, fault.cause, fault.mend
    numeric = isinstance(fault.value, str) and re.fullmatch(rf"[-+]?{DECIMAL}", fault.value)
    if near := get_close_matches(key, list(fault.known), 1, _MISSPELT):
        mend = f"Did you mean '{near[0]}'?" + f" '{key}' itself goes {''.join(_homes(key)[:1])}." * bool(_homes(key))
    elif homes := _homes(key):
        cause, where = f"{quoted(key)} does not belong here", listing(homes).replace(" and ", " or ")
        mend = f"It goes {where}. Move it, or check its indentation."
        if "in a claim" in homes[0] and "expect" in fault.known:
            mend = (
                f"It goes in a claim with {'formulas' if 'formulas' in homes[0] else 'printed numbers'}. "
                "Split this one."
            )
    elif absent := _matched(_ABSENT, key):
        cause, mend = f"{absent}, so {quoted(key)} has no meaning", "Remove it, to analyse the model without that."
    elif reason := _matched(_NOT_NEEDED, key):
        mend = f"Remove it. {reason}"
    elif ours := _matched(_SYNONYMS, key):
        mend = f"Did you mean '{ours}'?" + f" It goes {_homes(ours)[0]}." * (ours not in fault.known)
    elif fault.value is None:
        hint = "Inside braces, a point needs square brackets, and text with a comma needs quotes."
        mend = suggest(key, fault.known, hint)
    elif "parameters" in fault.known and isinstance(fault.value, str):
        hint = "A parameter's value belongs under 'parameters'."
        mend = suggest(
            key,
            fault.known,
            hint if numeric or "equations" not in fault.known else "An equation belongs under 'equations'.",
        )
    return Invalid(cause, mend, fault.keys)
