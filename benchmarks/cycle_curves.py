"""Check the curves of cycles in meladelvia2026's two-parameter diagram against AUTO-07p.

At several of a curve's points, AUTO follows cycles in alpha from the Hopf point, with b fixed. Its fold, or the alpha
at which its period passes 5,000, must be that point's.
"""

import math
import shutil
import tempfile
from fractions import Fraction
from pathlib import Path

import auto
from measuring import ROOT, paper, require

import phaseproof
from phaseproof.bifurcation.diagram import equilibrium_diagram
from phaseproof.model.system import build_system
from phaseproof.study.fields import Range

POINTS, AGREEMENT = 4, 1e-5


def theirs(folder: Path, kind: str, b: float) -> list[float]:
    model = paper("meladelvia2026").model().with_values({"b": Fraction(f"{b:.12g}")})
    system, found = build_system(model, {"alpha": Range(Fraction(1, 1000), Fraction(200))}), []
    for hopf in (each for each in equilibrium_diagram(system).points if each.kind == "hopf" and each.feasible):
        auto.write_model(folder, system, [*hopf.state, hopf.values[0] * (1 - 1e-6)], logarithms=True)
        auto.build(folder)
        for step in (1e-4, -1e-4):
            if starts := [p for p in auto.run(folder, IPS=1, IRS=0, DS=step, DSMAX=1e-3, NMX=9) if p.kind == "hopf"]:
                shutil.copy(folder / "fort.8", folder / "fort.3")
                given = {"IPS": 2, "IRS": starts[0].label, "ICP": [1, 11], "DS": 0.01, "DSMAX": 20, "NTST": 300}
                points = auto.run(folder, NMX=3000, UZSTOP={1: [1e-3, 200], 11: 5000}, **given)
                found += [each.value for each in points if each.kind == ("end" if kind == "homoclinic" else kind)]
    return found


def main() -> None:
    if not (auto.OBJECTS and shutil.which("gfortran")):
        print("Debian's auto-07p and gfortran are not installed, so the curves were not checked.")
        return
    curves = phaseproof.load(ROOT / "config" / "studies" / "meladelvia2026.yaml").table("curves")
    for (kind, _), curve in curves.query("kind in ('cycle_fold', 'homoclinic')").groupby(["kind", "curve"]):
        for index in range(1, POINTS + 1):
            alpha, b = curve[["alpha", "b"]].iloc[index * len(curve) // (POINTS + 1)]
            with tempfile.TemporaryDirectory() as folder:
                gap = min((abs(each / alpha - 1) for each in theirs(Path(folder), kind, b)), default=math.inf)
            print(f"{kind} at b = {b:.6g}: alpha = {alpha:.9g}, and AUTO differs by {gap:.1e}", flush=True)
            require(gap < AGREEMENT, "AUTO does not find this point")


if __name__ == "__main__":
    main()
