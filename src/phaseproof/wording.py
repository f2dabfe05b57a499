"""These functions write numbers and lists, for the tables of verdicts and the report alike."""

from collections.abc import Iterable, Sequence

DIGITS = 8


def number(value: float, digits: int = DIGITS) -> str:
    return f"{value + 0.0:.{digits}g}".replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")


def point(values: Iterable[float], digits: int = DIGITS) -> str:
    return bracketed([number(value, digits) for value in values])


def bracketed(texts: Sequence[str]) -> str:
    return texts[0] if len(texts) == 1 else f"({', '.join(texts)})"


def eigenvalues(values: Sequence[complex], digits: int = DIGITS) -> str:
    """Return a list of eigenvalues as text, with each conjugate pair written once."""
    if any(value != value for value in values):
        return "not defined"
    parts = []
    for value in values:
        paired = value.imag != 0 and value.conjugate() in values
        if not value.imag:
            parts.append(number(value.real, digits))
        elif not paired or value.imag > 0:
            sign = "±" if paired else "+" if value.imag > 0 else "-"
            parts.append(f"{number(value.real, digits)} {sign} {number(abs(value.imag), digits)}i")
    return ", ".join(parts)


def eigenvalues_are(values: Sequence[complex], noun: str = "eigenvalue") -> str:
    return f"the {noun}{'s are' if len(values) > 1 else ' is'} {eigenvalues(values, 6)}"


def listing(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def percentage(share: float) -> str:
    """Return a share as a percentage, with enough digits, up to seven, to tell it from 0 and from 100."""
    digits = next((d for d in range(2, 7) if not share < 1 <= float(f"{share:.{d}g}")), 7)
    return f"{float(f'{100 * share:.{digits}g}'):g} %"


def attractor_words(kind: str, state: Sequence[float] | None, period: float | None, digits: int) -> str:
    if kind == "equilibrium":
        return point(state, digits) if state else "a set of equilibria"
    if kind == "cycle":
        return f"a cycle of period {number(period, digits)}" if period else "a family of closed orbits"
    words = {"aperiodic": "an aperiodic attractor", "heteroclinic": "a loop of saddles"}
    return (words | {"left-domain": "leaves the domain"}).get(kind, kind)


def counted(count: int, noun: str) -> str:
    plural = noun.removesuffix("um") + "a" if noun.endswith("um") else noun + "s"
    return f"{count} {noun if count == 1 else plural}"


def printable(text: str) -> str:
    """Replace unprintable characters by spaces. XML cannot hold most of them, and a terminal would obey some."""
    return "".join(character if character.isprintable() else " " for character in text)


def shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[: longest - 3].rpartition(" ")[0] + " ..."
