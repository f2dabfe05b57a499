"""Time a diagram of equilibria, and a branch of cycles, beside AUTO-07p at a tolerance of 1e-10.

AUTO is given an exact start, the Jacobian, and logarithms for the cycles. It runs with its default step size, and
also "tuned": with whichever step size is fastest among those that turn out to give the right answer.
"""

import math
import shutil
import tempfile
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import product
from pathlib import Path

import auto
from measuring import afresh, in_turns, paper, require, seconds

from phaseproof.bifurcation.cycles.curves import continue_from
from phaseproof.bifurcation.cycles.endings import Endings
from phaseproof.bifurcation.cycles.seeds import leaving_hopf
from phaseproof.bifurcation.diagram import equilibrium_diagram
from phaseproof.bifurcation.records import Diagram
from phaseproof.equilibria.finding import EquilibriumSet, find_equilibria
from phaseproof.flow.integration.flow import flow_of
from phaseproof.model.system import System, build_system
from phaseproof.steps.runner import import_late_modules
from phaseproof.study.fields import Range

CASES = {"fitri2024": ("beta", "0.5", "20", [0.3, 4]), "meladelvia2026": ("alpha", "0.01", "5", [5, 25])}
DEFAULT_STEP, STEPS, MESHES = 0.1, (0.05, 0.1, 0.2, 0.5, 1, 2), (10, 15, 20, 30, 50, 100)
ERROR = 1e-8  # of the period at the branch's end


class Case:
    def __init__(self, study: str, name: str, lower: str, upper: str, scale: list[float]) -> None:
        self.study, self.model, self.name, self.scale = study, paper(study).model(), name, scale
        self.extent = Range(Fraction(lower), Fraction(upper))
        self.lower, self.upper = self.extent.floats
        self.diagram = afresh(self.our_diagram)
        ends = (branch.samples[-1] for branch in self.diagram.branches)
        self.start = [*min(end.state for end in ends if end.value == self.upper and min(end.state) > 0), self.upper]

    def system(self) -> System:
        return build_system(self.model, {self.name: self.extent})

    def our_diagram(self) -> Diagram:
        return equilibrium_diagram(self.system())

    def our_period(self, system: System) -> float:
        """At the end of the branch from the Hopf point."""

        def equilibria_at(value: float) -> EquilibriumSet:
            return find_equilibria(system.at({self.name: Fraction(value)}))

        hopf = next(each for each in self.diagram.points if each.kind == "hopf")
        endings = Endings(self.name, self.upper - self.lower, self.diagram.points, equilibria_at)
        last = continue_from(leaving_hopf(flow_of(system, self.scale), hopf), endings, []).cycles[-1].cycle
        require(last.values == (self.upper,), "our branch ends early")
        return last.period


def compare_diagrams(case: Case, folder: Path) -> None:
    expected = sorted((each.kind.value, each.values[0]) for each in case.diagram.points if each.feasible)

    def agrees(step: float) -> bool:
        stop = {1: [case.lower, 1.001 * case.upper]}
        points = auto.run(folder, IPS=1, IRS=0, DS=-step / 10, DSMAX=step, UZSTOP=stop)
        found = sorted((each.kind, each.value) for each in points if each.kind != "end")
        return len(found) == len(expected) and all(
            a[0] == b[0] and math.isclose(a[1], b[1], rel_tol=1e-7) for a, b in zip(found, expected, strict=True)
        )

    def theirs(step: float) -> float:
        return seconds(partial(auto.build, folder)) + seconds(partial(agrees, step))

    afresh(lambda: auto.write_model(folder, case.system(), case.start))
    auto.build(folder)
    require(steps := list(filter(agrees, STEPS)), f"at no step size does AUTO find {expected}")
    timers = {"ours": lambda: afresh(lambda: seconds(case.our_diagram)), "AUTO, tuned": partial(theirs, max(steps))}
    timers |= {"AUTO, default step": partial(theirs, DEFAULT_STEP)} if DEFAULT_STEP in steps else {}
    show(f"{case.study}, equilibria with {len(expected)} special points", timers)


def compare_cycles(case: Case, folder: Path) -> None:
    afresh(lambda: auto.write_model(folder, case.system(), case.start, logarithms=True))
    auto.build(folder)
    hopf = auto.run(folder, IPS=1, IRS=0, DS=-0.01, DSMAX=DEFAULT_STEP, STOP=["HB1"])[-1]
    shutil.copy(folder / "fort.8", folder / "fort.3")
    period = case.our_period(system := case.system())  # which also loads the kernel
    given = {"IPS": 2, "IRS": hopf.label, "ICP": [1, 11], "DS": 0.01, "NMX": 2000, "UZSTOP": {1: case.upper}}

    def agrees(step: float, mesh: int) -> bool:
        ends = auto.run(folder, DSMAX=step, NTST=mesh, **given)
        return bool(ends) and ends[-1].kind == "end" and math.isclose(ends[-1].last, period, rel_tol=ERROR)

    runs = {each: partial(seconds, partial(agrees, *each)) for each in product(STEPS, MESHES) if agrees(*each)}
    usual = [each for each in runs if each[0] == DEFAULT_STEP]
    require(usual, f"with no mesh does AUTO reach the period {period}")
    timers = {
        "ours": partial(seconds, partial(case.our_period, system)),
        "AUTO, tuned": min(runs.values(), key=lambda timer: min(timer(), timer())),
        "AUTO, default step": runs[min(usual)],
    }
    show(f"{case.study}, cycles", timers)


def show(title: str, timers: dict[str, Callable[[], float]]) -> None:
    times = in_turns(timers)
    print(f"{title}: " + "; ".join(f"{name} {each:.3f} s ({each / times['ours']:.2f})" for name, each in times.items()))


def main() -> None:
    import_late_modules()  # as the process that jobs are forked from does
    if not (auto.OBJECTS and shutil.which("gfortran")):
        print("Debian's auto-07p and gfortran are not installed, so AUTO was not measured.")
        return
    cases = [Case(study, *rest) for study, rest in CASES.items()]
    for compare, case in product((compare_diagrams, compare_cycles), cases):
        with tempfile.TemporaryDirectory() as folder:
            compare(case, Path(folder))


if __name__ == "__main__":
    main()
