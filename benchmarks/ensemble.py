"""Time the compiled integrator beside a loop over SciPy's `solve_ivp`, at equal error."""

import statistics
import time
from collections.abc import Callable
from dataclasses import replace
from math import exp
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp

from phaseproof.flow.ensemble import flow_of
from phaseproof.model.evaluation import Array
from phaseproof.model.system import build_system
from phaseproof.study.reader import read_study

STUDY = Path(__file__).parents[1] / "config" / "studies" / "meladelvia2026.yaml"
STARTS = np.log(np.meshgrid(np.linspace(0.05, 6, 64), np.linspace(0.05, 8, 64))).reshape(2, -1).T
SAMPLE = slice(None, None, 97)  # the starts that SciPy is given, and on which errors are measured
DURATION, ERROR = 100.0, 4e-6  # the median error at the end, in the logarithms


def velocity(_: float, point: Array) -> list[float]:
    prey, predator = exp(min(point[0], 50)), exp(min(point[1], 50))
    attack = (0.5 + 0.5 * predator) * 3 / (3.6 + prey * prey)
    return [9.03 * (1 - prey / 5) - attack * predator, 0.3 * attack * prey - 0.08]


def with_scipy(method: str, tolerance: float) -> Array:
    runs = (
        solve_ivp(velocity, (0, DURATION), start, method, rtol=tolerance, atol=tolerance) for start in STARTS[SAMPLE]
    )
    return np.array([run.y[:, -1] for run in runs])


def measured(solve: Callable[[float], Array], count: int, exact: Array) -> tuple[float, float]:
    """Seconds per trajectory and the error, at the loosest tolerance that is accurate enough."""
    for tolerance in 10 ** -np.arange(5, 12, 0.25):
        if (error := float(np.median(np.abs(solve(tolerance) - exact).max(axis=1)))) <= ERROR:
            break
    times = []
    for _ in range(5):
        start = time.perf_counter()
        solve(tolerance)
        times.append(time.perf_counter() - start)
    return statistics.median(times) / count, error


def main() -> None:
    study = read_study(STUDY)
    flow = flow_of(build_system(study.model(study.scenarios["alpha-3"])), [6, 8])
    exact = with_scipy("DOP853", 1e-13)

    def ours(threads: int) -> Callable[[float], Array]:
        return lambda tolerance: (
            replace(flow, tolerance=tolerance, threads=threads).advance(STARTS, DURATION, 10**6).points[SAMPLE]
        )

    results = {f"phaseproof, {n} thread(s)": measured(ours(n), len(STARTS), exact) for n in (1, 2)}
    for method in ("RK45", "DOP853", "LSODA"):
        results[f"solve_ivp, {method}"] = measured(lambda t, m=method: with_scipy(m, t), len(exact), exact)
    for name, (seconds, error) in results.items():
        ratio = seconds / results["phaseproof, 1 thread(s)"][0]
        print(
            f"{name:26}{seconds * 1e6:9.1f} µs per trajectory, error {error:.1e}, {ratio:7.1f} times one thread's time"
        )


if __name__ == "__main__":
    main()
