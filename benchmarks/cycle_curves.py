"""Check the curves of cycles in meladelvia2026's two-parameter diagram against AUTO-07p.

At several of a curve's points, SciPy finds a stable cycle at a nearby alpha, and AUTO follows it with b fixed. Its
fold, or the alpha at which its period passes 1,000, must be that point's. Along part of the loop's curve, AUTO does not
reach that period, or reaches it on the curve's other arm. So each loop is also checked by SciPy alone: the saddle's
unstable manifold must have one fate just below the point's alpha, and another just above.
"""

import shutil
import tempfile
from fractions import Fraction
from itertools import product
from pathlib import Path

import auto
import numpy as np
import sympy
from measuring import ROOT, paper, require
from scipy.integrate import solve_ivp
from scipy.optimize import approx_fprime, brentq

import phaseproof
from phaseproof.model.evaluation import on_floats
from phaseproof.model.system import System, build_system
from phaseproof.study.fields import Range

POINTS, AGREEMENT, SAME_ARM = 4, 1e-5, 0.05


def cycle_at(system: System, alpha: float, start: tuple[float, float]) -> np.ndarray | None:
    """Return one turn of the cycle that a start ends on, as rows of the time and the logarithms."""
    rates = on_floats(system.symbols, [sympy.factor(f / x) for f, x in zip(system.rates, system.states, strict=True)])

    def velocity(_: float, z: np.ndarray) -> list[float]:
        return rates(*np.exp(z), alpha)

    found = solve_ivp(velocity, (0, 2000), start, "LSODA", rtol=1e-10, atol=1e-10, dense_output=True).sol
    heights = found(times := np.linspace(1000, 2000, 200_001))[0]
    rising = np.flatnonzero(np.diff(np.sign(heights - heights.mean())) > 0)
    if np.ptp(heights) < 0.01 or len(rising) < 3:
        return None
    first, last = (brentq(lambda t: found(t)[0] - heights.mean(), times[i], times[i + 1]) for i in rising[-2:])
    times = np.linspace(first, last, 2000)
    return np.c_[times - first, found(times).T]


def theirs(folder: Path, kind: str, alpha: float, b: float) -> list[float]:
    model = paper("meladelvia2026").model().with_values({"b": Fraction(f"{b:.12g}")})
    system, found = build_system(model, {"alpha": Range(Fraction(1, 1000), Fraction(200))}), []
    for nearby, start in product((1.05 * alpha, alpha / 1.05, 3 * alpha), ((1, 3), (-9, 2))):
        if not found and (turn := cycle_at(system, nearby, start)) is not None:
            np.savetxt(folder / "cycle.dat", turn)
            auto.write_model(folder, system, [1, 1, nearby], logarithms=True)
            auto.build(folder)
            given = {"IPS": 2, "IRS": 0, "dat": "'cycle'", "ICP": [1, 11], "DSMAX": 50, "NTST": 200, "NMX": 400}
            for step in (0.01, -0.01):
                points = auto.run(
                    folder, DS=step, UZSTOP={1: [alpha / 1.1, 1.1 * max(alpha, nearby)], 11: 1000}, **given
                )
                found += [
                    each.value for each in points if (each.last > 999 if kind == "homoclinic" else each.kind == kind)
                ]
    return found


def predator_dies(alpha: float, b: float) -> bool:
    """Tell whether the upper branch of the interior saddle's unstable manifold ends on the prey alone."""
    r, capacity, eta, a, c, m = 9.03, 5, 0.5, 0.5, 0.3, 0.08

    def velocity(_: float, z: np.ndarray) -> np.ndarray:
        prey, predator = np.exp(z)
        attack = (eta + a * predator) * alpha / (b + prey**2)
        return np.array([r * (1 - prey / capacity) - attack * predator, c * attack * prey - m])

    n = np.polynomial.Polynomial([0, 1])
    p = c * r * n * (1 - n / capacity) / m
    roots = (c * (eta + a * p) * alpha * n - m * (b + n**2)).roots()
    largest = max(each.real for each in roots if each.imag == 0 and 0 < each.real < capacity)
    saddle = np.log([largest, p(largest)])
    values, vectors = np.linalg.eig(approx_fprime(saddle, lambda z: velocity(0, z)))
    unstable = vectors[:, values.argmax()]
    start = saddle + 1e-6 * np.sign(unstable[1]) * unstable
    return bool(solve_ivp(velocity, (0, 3000), start, "LSODA", rtol=1e-11, atol=1e-11, max_step=2).y[1, -1] < -20)


def main() -> None:
    if not (auto.OBJECTS and shutil.which("gfortran")):
        print("Debian's auto-07p and gfortran are not installed, so the curves were not checked.")
        return
    curves = phaseproof.load(ROOT / "config" / "studies" / "meladelvia2026.yaml").table("curves")
    for (kind, _), curve in curves.query("kind in ('cycle_fold', 'homoclinic')").groupby(["kind", "curve"]):
        for index in range(1, POINTS + 1):
            alpha, b = curve[["alpha", "b"]].iloc[index * len(curve) // (POINTS + 1)]
            with tempfile.TemporaryDirectory() as folder:
                gaps = [abs(each / alpha - 1) for each in theirs(Path(folder), kind, alpha, b)]
            gaps = [gap for gap in gaps if gap < SAME_ARM]
            found = f"AUTO differs by {min(gaps):.1e}" if gaps else "AUTO does not reach it"
            print(f"{kind} at b = {b:.6g}: alpha = {alpha:.9g}, and {found}", flush=True)
            require(min(gaps) < AGREEMENT if gaps else kind == "homoclinic", "AUTO does not find this point")
            if kind == "homoclinic":
                below, above = (predator_dies(alpha * (1 + side * AGREEMENT), b) for side in (-1, 1))
                require(below != above, "the unstable manifold has one fate on both sides")


if __name__ == "__main__":
    main()
