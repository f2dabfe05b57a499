"""Drive AUTO-07p, as Debian installs it, without its Python layer, which would only add to its time."""

import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import sympy

from phaseproof.model.system import System

OBJECTS = sorted(Path("/usr/lib/auto-07p/lib").glob("*.o"))
_CONSTANTS = {
    "NDIM": 2, "ICP": [1], "ILP": 1, "ISP": 2, "ISW": 1, "NTST": 20, "NCOL": 4, "IAD": 3, "IADS": 1, "NMX": 20000,
    "NPR": 20000, "MXBF": 0, "IID": 0, "ITMX": 20, "ITNW": 7, "NWTN": 3, "JAC": 1, "DSMIN": 1e-9,
    "EPSL": 1e-10, "EPSU": 1e-10, "EPSS": 1e-8,
}  # fmt: skip
_KINDS = {1: "transcritical", 2: "fold", 3: "hopf", 4: "end", 5: "cycle_fold"}


@dataclass(frozen=True)
class Point:
    kind: str
    label: int
    value: float
    last: float  # the period, on a branch of cycles


def write_model(folder: Path, system: System, start: Sequence[float], logarithms: bool = False) -> None:
    """For a planar system with one free parameter. `start` is an equilibrium, and then the parameter's value."""
    u, v, p = names = sympy.symbols("u v p")
    states = [sympy.exp(u), sympy.exp(v)] if logarithms else [u, v]
    given = dict(zip(system.symbols, [*states, p], strict=True))
    pairs = zip(system.pieces[0].rates, system.states, strict=True)
    rates = sympy.Matrix([(sympy.factor(rate / x) if logarithms else rate).subs(given) for rate, x in pairs])
    places = ["f(1)", "f(2)", "dfdu(1,1)", "dfdu(1,2)", "dfdp(1,1)", "dfdu(2,1)", "dfdu(2,2)", "dfdp(2,1)"]
    shared, results = sympy.cse([*rates, *rates.jacobian(names)], sympy.numbered_symbols("t"))
    lines = [
        sympy.fcode(sympy.nfloat(value, 17), assign_to=str(place), source_format="free")
        for place, value in [*shared, *zip(places, results, strict=True)]
    ]
    lines.insert(len(shared) + 2, "if (ijac == 0) return")
    first = [*(sympy.log(x) if logarithms else x for x in start[:2]), start[2]]
    numbers = [f"{float(x):.16e}".replace("e", "d") for x in first]
    head = ["implicit double precision (a-h,o-z)", "dimension w(2), par(*), f(2), dfdu(2,2), dfdp(2,*), icp(*)"]
    text = [
        *["subroutine func(ndim, w, icp, par, ijac, f, dfdu, dfdp)", *head, "u = w(1); v = w(2); p = par(1)"],
        *[*lines, "end", "subroutine stpnt(ndim, w, par, t)", "double precision w(2), par(*), t"],
        "w(1) = {}; w(2) = {}; par(1) = {}".format(*numbers),
        *["end", *(f"subroutine {name}\nend" for name in ("bcnd", "icnd", "fopt", "pvls"))],
    ]
    (folder / "model.f90").write_text("\n".join(text) + "\n")


def build(folder: Path) -> None:
    subprocess.run(["gfortran", "-O2", "-fopenmp", "model.f90", *OBJECTS, "-o", "model"], cwd=folder, check=True)


def run(folder: Path, **constants: object) -> list[Point]:
    """The special points."""
    (folder / "fort.2").write_text("".join(f"{key}={value}\n" for key, value in (_CONSTANTS | constants).items()))
    subprocess.run(["./model"], cwd=folder, env={"OMP_NUM_THREADS": "1"}, check=True, capture_output=True)
    rows = [row for line in (folder / "fort.7").read_text().splitlines() if (row := line.split())[0] != "0"]
    special = [(_KINDS.get(abs(int(row[2])) % 10), row) for row in rows]
    return [Point(kind, int(row[3]), float(row[4]), float(row[-1])) for kind, row in special if kind]
