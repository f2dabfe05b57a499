"""This module decides how a study's names are printed: `beta` as β, and `y_c` or `b1` with a subscript."""

import re
import unicodedata

_GREEK_NAMES = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon
phi chi psi omega"""
GREEK = {
    spelling: unicodedata.lookup(f"GREEK {case} LETTER {name.upper().replace('LAMBDA', 'LAMDA')}")
    for name in _GREEK_NAMES.split()
    for spelling, case in ((name, "SMALL"), (name.capitalize(), "CAPITAL"))
}


def split_name(name: str) -> tuple[str, str]:
    """Split a name into its base and its subscript, with names of Greek letters replaced by the letters."""
    match = re.fullmatch(r"([^\W_]+?)(?:_([^\W_]+)|([0-9]+))?", name)
    base, subscript = (match[1], match[2] or match[3] or "") if match else (name, "")
    return GREEK.get(base, base), GREEK.get(subscript, subscript)


def in_plain_text(name: str) -> str:
    """Return a name with its Greek letter, but otherwise as it was typed."""
    return re.sub(r"^[^\W\d_]+", lambda stem: GREEK.get(stem[0], stem[0]), name)
