"""This module sorts the lines of an .ode file by what they declare. Formulas stay text."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path

from phaseproof.language.expressions import DECIMAL, decimal_value
from phaseproof.language.problems import Invalid, Problem, StudyError, quoted
from phaseproof.language.typography import plain
from phaseproof.xpp.options import Options, surprises

WORD = r"[A-Za-z_][A-Za-z0-9_]*"
_AUTONOMOUS = "phaseproof takes differential, delay and difference equations with no explicit time, noise or events."
# XPPAUT takes any abbreviation of a keyword. Those in the second table are refused for what they bring in.
_KEYWORDS = (
    "parameters",
    "params",
    "initial",
    "inits",
    "numbers",
    "auxiliary",
    "boundary",
    "bndry",
    "bdry",
    "set",
    "only",
)
_REFUSED = {
    "wiener": "noise", "markov": "noise, as a Markov process", "global": "events", "volterra": "integral equations",
    "table": "tables", "tabular": "tables", "special": "arrays", "solve": "algebraic equations",
    "export": "compiled code", "options": "another file",
}  # fmt: skip
_REFUSED_FORMS = {
    r"\bint\s*[{\[]": "integral equations",
    r"\[": "arrays",
    r"^0\s*=": "algebraic equations",
}
_BY_INITIAL = {"p": "parameters", "i": "initial"}  # XPPAUT looks no further, so that `parm` and `ic` are common
_NEXT_VALUE = re.compile(rf"({WORD})\s*\(\s*t\s*\+\s*1\s*\)(?=\s*=)", re.IGNORECASE)
_DISCRETE_SUFFIXES = (".dif", ".dis")


def unsupported(what: str, how: str = "") -> Invalid:
    return Invalid(f"this model has {what}{how and f' ({how})'}", _AUTONOMOUS)


@dataclass(frozen=True)
class Formula:
    name: str  # as first spelled
    text: str
    line: int
    arguments: tuple[str, ...] = ()
    derived: bool = False  # a `!` parameter, which XPPAUT computes once, before the run


@dataclass
class Statements:
    """This record holds what an .ode file declares. Names are keyed in lower case, since XPPAUT ignores case."""

    path: Path
    equations: dict[str, Formula] = field(default_factory=dict)
    fixed: dict[str, Formula] = field(default_factory=dict)
    functions: dict[str, Formula] = field(default_factory=dict)
    parameters: dict[str, Fraction] = field(default_factory=dict)
    spellings: dict[str, str] = field(default_factory=dict)
    initial: dict[str, tuple[str, int]] = field(default_factory=dict)  # each value's text and line
    histories: set[str] = field(default_factory=set)  # the variables whose x(0)= gives their past too
    sets: dict[str, tuple[str, int]] = field(default_factory=dict)
    options: Options = Options()
    cautions: list[str] = field(default_factory=list)
    ignored: list[int] = field(default_factory=list)

    @contextmanager
    def at(self, line: int | None) -> Iterator[None]:
        try:
            yield
        except Invalid as fault:
            raise StudyError(self.path, [Problem(line, fault.cause, fault.mend)]) from None

    def declare(self, name: str) -> str:
        if name.lower() in (*self.spellings, "t", "pi"):
            raise Invalid(
                f"the name '{name}' is taken", "Rename one. XPPAUT ignores letter case, and reserves t and pi."
            )
        self.spellings[name.lower()] = name
        return name.lower()


def read_statements(path: Path, text: str) -> Statements:
    found = Statements(path)
    lines = list(_lines(text, found.cautions))
    _read_options(found, [(number, line) for number, line in lines if line.startswith("@")])
    if path.suffix.lower() in _DISCRETE_SUFFIXES or any(_NEXT_VALUE.match(line) for _, line in lines):
        found.options = replace(found.options, discrete=True)  # XPPAUT does so whatever the method is
    lines = [(number, _NEXT_VALUE.sub(r"\1'", line, 1)) for number, line in lines if not line.startswith("@")]
    for number, line in lines:  # first, since these say more than any fault that they cause in other lines
        with found.at(number):
            _refuse_unsupported(line)
    for number, line in lines:
        with found.at(number):
            _read(found, plain(line.partition("#")[0].strip()), number)
    return found


def _read_options(found: Statements, lines: list[tuple[int, str]]) -> None:
    for number, line in lines:
        with found.at(number):
            found.options = found.options.updated(line)
            found.cautions += [f"Line {number}: {each}" for each in surprises(line)]


def _lines(text: str, cautions: list[str]) -> Iterator[tuple[int, str]]:
    joined, first, commented = "", 0, False
    for number, line in enumerate(map(str.strip, [*text.split("\n"), ""]), 1):
        remark = line.startswith(("#", '"')) and not line.lower().startswith("#include ")
        if commented and line and not remark:
            cautions.append(f"Line {number}: XPPAUT takes it for part of the comment above, and so does this study.")
        if commented or (remark and not joined):
            commented = line.endswith("\\")
            continue
        joined, first = joined + line.removesuffix("\\"), first if joined else number
        if re.fullmatch(r"(d|do|don|done)(\s*#.*|\s+\w[^=]*)?", joined, re.IGNORECASE):
            return
        if joined and not line.endswith("\\"):
            yield first, joined
            joined = ""


def _keyword(line: str) -> tuple[str, str]:
    """Return a line's keyword, spelled out, and the rest of it. Both are empty for an equation or a definition."""
    if not (match := re.match(r"([A-Za-z]+)\s+(?![\s=('/])(.*)", line)):
        return "", ""
    word = match[1].lower()
    spelled = (each for each in (*_KEYWORDS, *_REFUSED) if each.startswith(word))
    return next(spelled, _BY_INITIAL.get(word[0], word) if "=" in match[2] else word), match[2]


def _refuse_unsupported(line: str) -> None:
    if line.startswith("#"):
        raise unsupported("another file", "#include")
    if (keyword := _keyword(line)[0]) in _REFUSED:
        raise unsupported(_REFUSED[keyword], keyword)
    for form, what in _REFUSED_FORMS.items():
        if re.search(form, line.partition("#")[0], re.IGNORECASE):
            raise unsupported(what)


def _read(found: Statements, line: str, number: int) -> None:
    keyword, rest = _keyword(line)
    if keyword in ("parameters", "params", "numbers"):
        found.parameters |= {found.declare(name): value_of(text) for name, text in assignments(rest)}
    elif keyword in ("initial", "inits"):
        found.initial |= {name.lower(): (text, number) for name, text in assignments(rest)}
    elif keyword == "set" and (match := re.fullmatch(r"(\w+)\s*\{(.*)\}", rest)):
        found.sets[match[1]] = match[2], number
    elif keyword in _KEYWORDS:
        found.ignored.append(number)
    elif keyword:
        raise Invalid(f"{quoted(line.split()[0])} is no keyword of XPPAUT's", "Check its spelling, or remove the line.")
    else:
        _read_formula(found, line, number)


def _read_formula(found: Statements, line: str, number: int) -> None:
    left, equals, right = (
        re.sub(r"\s", "", part) if index < 2 else part for index, part in enumerate(line.partition("="))
    )
    match = re.fullmatch(rf"d({WORD})/dt|({WORD})'|!?({WORD})(?:\((0|{WORD}(?:,{WORD})*)\))?", left, re.IGNORECASE)
    if not match or not equals:
        mend = "Write x'=..., dx/dt=..., NAME=... or f(x)=..., or end the line before it with \\ to continue that."
        raise Invalid(f"{quoted(line)} is no statement of XPPAUT's", mend)
    name, arguments = match[1] or match[2] or match[3], match[4]
    if arguments == "0":
        found.initial[name.lower()] = right.strip(), number
        found.histories.add(name.lower())
        return
    table = found.functions if arguments else found.fixed if match[3] else found.equations
    dummies = tuple(arguments.lower().split(",")) if arguments else ()
    table[found.declare(name)] = Formula(name, right, number, dummies, derived=left.startswith("!"))


def assignments(text: str) -> Iterator[tuple[str, str]]:
    """Yield the names and values in text such as `a=1, b=2 c`. A name alone has the value zero."""
    for item in filter(None, re.split(r"[\s,;]+", "=".join(map(str.strip, text.split("="))))):
        name, equals, value = item.partition("=")
        if not re.fullmatch(WORD, name):
            mend = "Write decimals with a point." if name[:1].isdigit() else "Write NAME=VALUE."
            raise Invalid(f"{quoted(item)} is not a name with a value", mend)
        yield name, value if equals else "0"


def value_of(text: str) -> Fraction:
    if not re.fullmatch(rf"[+-]?{DECIMAL}", text):
        mend = "Give the number itself. XPPAUT would read only as far as the digits go, so that 1/2 is 1."
        raise Invalid(f"{quoted(text)} is not a number", mend)
    return decimal_value(text)
