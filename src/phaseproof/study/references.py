"""Faults in what a part of a study refers to: names that are not declared, and points that do not fit."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from fractions import Fraction

from phaseproof.study.expressions import Expression, names_in
from phaseproof.study.problems import Invalid, KeyPath, quoted, suggest
from phaseproof.study.study import Study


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


def start_faults(study: Study, start: Sequence[Fraction], mend: str, keys: KeyPath) -> Iterator[Invalid]:
    if len(start) != len(study.variables):
        yield Invalid(f"a start has {len(start)} coordinate(s)", mend, keys)
    for name, interval, value in zip(study.variables, study.model().domain, start, strict=False):
        if value not in interval:
            mend = f"Move it, or widen the domain, as in 'domain: {{{name}: [-inf, inf]}}'."
            yield Invalid(f"this start has {name} = {float(value):g}, outside the domain", mend, keys)


def members(names: Iterable[str], known: Collection[str], what: str, place: KeyPath) -> Iterator[Invalid]:
    return (unknown(what, name, known, (*place, name)) for name in names if name not in known)


def unknown(what: str, name: str, known: Collection[str], keys: KeyPath) -> Invalid:
    mend = suggest(name, known) if known else f"The study declares no {what}; add it first."
    return Invalid(f"unknown {what} {quoted(name)}", mend, keys)
