"""Time a diagram of equilibria, and a branch of cycles, beside AUTO-07p at a tolerance of 1e-10.

AUTO is given every help: an exact start, the Jacobian, logarithms for the cycles, and whichever step size and mesh
are fastest among those that give the right answer.
"""

import math
import shutil
import tempfile
from fractions import Fraction
from itertools import product
from pathlib import Path

import auto
from measuring import paper, require, timed, timed_afresh

from phaseproof.bifurcation.cycle_ends import Endings
from phaseproof.bifurcation.cycle_seeds import leaving_hopf
from phaseproof.bifurcation.cycle_walks import walk_from
from phaseproof.bifurcation.diagram import equilibrium_diagram
from phaseproof.bifurcation.records import Diagram
from phaseproof.equilibria.census import find_equilibria
from phaseproof.flow.ensemble import flow_of
from phaseproof.model.system import System, build_system
from phaseproof.study.fields import Range

CASES = {"fitri2024": ("beta", "0.5", "20", [0.3, 4]), "meladelvia2026": ("alpha", "0.01", "5", [5, 25])}
STEPS, MESHES, ERROR = (0.05, 0.1, 0.2, 0.5, 1, 2), (10, 15, 20, 30, 50, 100, 200), 1e-8


def compare(folder: Path, study: str, name: str, lower: str, upper: str, scale: list[float]) -> None:
    model, extent = paper(study).model(), Range(Fraction(lower), Fraction(upper))

    def system() -> System:
        return build_system(model, {name: extent})

    def our_cycles(diagram: Diagram) -> tuple[float, int]:
        hopf, flow = next(each for each in diagram.points if each.kind == "hopf"), flow_of(system(), scale)
        endings = Endings(name, float(extent.upper - extent.lower), diagram.points, census_at)
        cycles = walk_from(leaving_hopf(flow, hopf), endings).cycles
        require(cycles[-1].cycle.values == extent.floats[1:], "our branch ends early")
        return cycles[-1].cycle.period, len(cycles)

    def census_at(value: float):
        return find_equilibria(system().at({name: Fraction(value)}))

    ours, diagram = timed_afresh(lambda: equilibrium_diagram(system()))
    timed_afresh(lambda: our_cycles(diagram), 1)  # which fills the cache on disk
    cached, (period, steps) = timed_afresh(lambda: our_cycles(diagram))
    _, loaded = timed_afresh(lambda: timed(lambda: our_cycles(diagram))[0], 1)

    expected = sorted((each.kind.value, each.values[0]) for each in diagram.points if each.feasible)
    interior = min(each.samples[-1].state for each in diagram.branches if each.upper >= extent.upper and inside(each))
    start, stop = [*interior, extent.floats[1]], {"UZSTOP": {1: [extent.floats[0], 1.001 * extent.floats[1]]}}

    def their_diagram(step: float) -> list[auto.Point]:
        return auto.run(folder, IPS=1, IRS=0, DS=-step / 10, DSMAX=step, **stop)[0]

    def agrees(points: list[auto.Point]) -> bool:
        found = sorted((each.kind, each.value) for each in points if each.kind != "end")
        return len(found) == len(expected) and all(
            a[0] == b[0] and math.isclose(a[1], b[1], rel_tol=1e-7) for a, b in zip(found, expected, strict=True)
        )

    auto.compile_model(folder, system(), start)
    compiling, _ = timed(lambda: auto.build(folder))
    times = [timed(lambda s=step: their_diagram(s))[0] for step in (0.01, 0.02, *STEPS) if agrees(their_diagram(step))]
    require(times, f"at no step size does AUTO find {expected}")
    theirs = compiling + min(times)
    print(f"{study}, equilibria: ours {ours:.3f} s, AUTO {theirs:.3f} s ({compiling:.3f} s to compile); ", end="")
    print(f"{theirs / ours:.2f} times as fast, with the same {len(expected)} special points")

    auto.compile_model(folder, system(), start, logarithms=True)
    points = auto.run(folder, IPS=1, IRS=0, DS=-0.01, DSMAX=0.1, STOP=["HB1"])[0]
    shutil.copy(folder / "fort.8", folder / "fort.3")
    given = {"IPS": 2, "IRS": points[-1].label, "ICP": [1, 11], "DS": 0.01, "UZSTOP": {1: extent.floats[1]}}
    runs = []
    for step, mesh in product(STEPS, MESHES):
        seconds, (ends, count) = timed(lambda s=step, m=mesh: auto.run(folder, DSMAX=s, NTST=m, NMX=600, **given), 1)
        if ends and ends[-1].kind == "end" and math.isclose(ends[-1].last, period, rel_tol=ERROR):
            runs.append((seconds, step, mesh, count))
    require(runs, f"with no mesh does AUTO reach the period {period}")
    _, step, mesh, count = min(runs)
    theirs, _ = timed(lambda: auto.run(folder, DSMAX=step, NTST=mesh, **given))
    print(f"{study}, cycles: ours {loaded:.3f} s for {steps} cycles ({cached:.3f} s with loading the kernel), ", end="")
    print(f"AUTO {theirs:.3f} s for {count} (DSMAX {step}, NTST {mesh}); {theirs / loaded:.2f} times as fast")


def inside(branch) -> bool:
    return all(x > 0 for x in branch.samples[-1].state)


def main() -> None:
    if not (auto.OBJECTS and shutil.which("gfortran")):
        raise SystemExit("This benchmark needs Debian's auto-07p and gfortran.")
    for study, case in CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            compare(Path(folder), study, *case)


if __name__ == "__main__":
    main()
