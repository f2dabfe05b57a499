"""Time the simulation of each class of model beside its peer, at equal error, and leave all compiling out.

Each solver gets its cheapest setting that is accurate enough. The reference is the peer's own, far finer, so that we
are judged by it.
"""

import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import chdir
from functools import cache, partial
from importlib.util import find_spec
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from measuring import ROOT, in_turns, require, seconds
from scipy.fft import dct

from phaseproof.classes.caputo.scheme import PredictorCorrector
from phaseproof.classes.delays.integrator import MethodOfSteps
from phaseproof.classes.diffusion.patterns import evolved
from phaseproof.classes.discrete.iteration import iterated
from phaseproof.model.evaluation import Array
from phaseproof.model.system import System, build_system
from phaseproof.reading.reader import read_study

Solver = tuple[Callable[[Any], Array], Iterable[Any]]  # and its settings, the cheapest first


def example(name: str, sweep: str | None = None) -> System:
    study = read_study(ROOT / "config" / "examples" / f"{name}.yaml")
    return build_system(study.model(), study.file.sweeps[sweep].over if sweep else {})


def compare(work: str, exact: Array, allowed: float, solvers: Mapping[str, Solver]) -> None:
    """Print each solver's time and error. Ours comes first."""
    chosen = {}
    for name, (solve, settings) in solvers.items():
        errors = ((each, float(np.abs(solve(each) - exact).max())) for each in settings)
        chosen[name] = next((each for each in errors if each[1] <= allowed), None)
        require(chosen[name], f"{name} is never within {allowed} of the reference")
    times = in_turns({name: partial(seconds, partial(solvers[name][0], each[0])) for name, each in chosen.items()}, 5)
    print(work)
    for name, each in times.items():
        (setting, error), ratio = chosen[name], each / times["phaseproof"]
        print(f"  {name:24}{each * 1e3:9.2f} ms, error {error:.1e}, {ratio:7.1f} times ours, at {setting}", flush=True)


def fractional() -> None:
    from pycaputo.controller import make_fixed_controller
    from pycaputo.derivatives import CaputoDerivative
    from pycaputo.fode.caputo import PECE
    from pycaputo.stepping import evolve

    start, duration, order = np.array([2.0, 1.0]), 50.0, 0.9
    scheme = PredictorCorrector(example("fractional-prey"), np.ones(2), order)

    def rates(_: float, state: Array) -> Array:
        x, y = state
        return np.array([x * (1 - x / 4) - x * y / (1 + x), y * (x / (1 + x) - 0.5)])

    def theirs(steps: int) -> Array:
        control = make_fixed_controller(duration / steps, tfinal=duration)
        derivatives = (CaputoDerivative(order),) * 2
        method = PECE(ds=derivatives, control=control, source=rates, y0=(start,), corrector_iterations=2)
        *_, last = evolve(method, dtinit=duration / steps)
        return last.y

    counts = [round(100 * 2 ** (k / 2)) for k in range(16)]
    solvers: dict[str, Solver] = {
        "phaseproof": (lambda steps: scheme.with_stride(start[None], duration, steps, 1)[0, -1], counts),
        "pycaputo": (theirs, counts),
    }
    rough, fine = map(theirs, (8000, 16_000))
    compare("Fractional order, one solution", fine + (fine - rough) / 3, 1e-5, solvers)
    short, long = (seconds(partial(scheme.with_stride, start[None], 1e4, 1000, each)) for each in (100, 1000))
    print(f"  A million steps take {long:.2f} s, or {long / short:.1f} times as long as a tenth of them")


def delayed() -> None:
    from jitcdde import jitcdde, t, y

    start, duration, samples = 0.5, 200.0, 200
    ours, peer = (
        MethodOfSteps(example("hutchinson"), np.ones(1)),
        jitcdde([1.8 * y(0) * (1 - y(0, t - 1))], verbose=False),
    )
    with TemporaryDirectory() as folder, chdir(folder):  # or its setuptools would read our pyproject.toml
        peer.compile_C()

    def theirs(tolerance: float) -> Array:
        peer.purge_past()
        peer.constant_past([start])
        peer.set_integration_parameters(atol=tolerance, rtol=tolerance, first_step=1e-3, min_step=1e-14)
        peer.adjust_diff(1e-9)
        return np.array([peer.integrate(time)[0] for time in np.linspace(0, duration, samples + 1)[1:]])

    solvers: dict[str, Solver] = {
        "phaseproof": (
            lambda level: ours.solve(np.array([[start]]), duration, samples, level, 1e6)[0, 1:, 0],
            range(3),
        ),
        "jitcdde": (theirs, 10 ** -np.arange(4, 12, 0.5)),
    }
    compare("A delay, one solution", theirs(1e-13), 1e-5, solvers)


def diffusive() -> None:
    import pde

    length, duration, system = 40.0, 40.0, example("schnakenberg")

    def first(cells: int) -> Array:
        return np.array([1, 0.9]) + 0.05 * np.cos(7 * np.pi * (np.arange(cells) + 0.5) / cells)[:, None]

    def modes(states: Array) -> Array:
        """Return the first coefficients of the cosine series, which do not depend on the cells."""
        return np.asarray(dct(states, axis=0))[:32] / len(states)

    def ours(setting: tuple[int, float]) -> Array:
        times = np.array([0, duration])
        return modes(evolved(system, np.diag([1.0, 12]), length, first(setting[0]), times, setting[1])[-1])

    @cache
    def prepared(solver: str, cells: int) -> tuple[Any, Any]:
        grid = pde.CartesianGrid([[0, length]], cells)
        state = pde.FieldCollection([pde.ScalarField(grid, each) for each in first(cells).T])
        equations = pde.PDE({"u": "laplace(u) + 0.1 - u + u**2*v", "v": "12*laplace(v) + 0.9 - u**2*v"})
        if solver == "Euler":
            step = duration / np.ceil(duration * 26 * (cells / length) ** 2)  # just within the limit of stability
            return state, pde.EulerSolver(equations, backend="numba", adaptive=False).make_stepper(state, step)
        own = pde.ScipySolver(equations, backend="numba", method="LSODA", rtol=1e-7, atol=1e-7)
        return state, own.make_stepper(state)

    def theirs(solver: str, cells: int) -> Array:
        state, stepper = prepared(solver, cells)
        stepper(state := state.copy(), 0.0, duration)
        return modes(state.data.T)

    sizes = [round(32 * 2 ** (k / 2)) for k in range(11)]
    solvers: dict[str, Solver] = {
        "phaseproof": (ours, [(cells, 1e-7) for cells in sizes]),
        "py-pde, Euler": (partial(theirs, "Euler"), sizes),
        "py-pde, LSODA": (partial(theirs, "LSODA"), sizes),
    }
    rough, fine = (theirs("LSODA", cells) for cells in (256, 512))
    compare("Diffusion, one pattern", fine + (fine - rough) / 3, 1e-3, solvers)


def discrete() -> None:
    values, steps, system = np.linspace(1.5, 2.6, 800), 5000, example("discrete-prey", "fecundity")

    def theirs(_: None) -> Array:
        x, y = np.full((2, len(values)), 0.3)
        for _step in range(steps):
            x, y = values * x * (1 - x) - x * y, x * y / 0.31
        return np.c_[x, y]

    points = np.c_[np.full((len(values), 2), 0.3), values]
    solvers: dict[str, Solver] = {
        "phaseproof": (lambda _: iterated(system, points, 1, steps).samples[:, 0], [None]),
        "NumPy, all values at once": (theirs, [None]),
    }
    compare("Discrete time, 800 values", theirs(None), 1e-12, solvers)


def main() -> None:
    warnings.simplefilter("ignore")
    for peer, measure in {"pycaputo": fractional, "jitcdde": delayed, "pde": diffusive, "numpy": discrete}.items():
        if find_spec(peer):
            measure()
        else:
            print(f"{peer} is not installed, so it was not measured.")


if __name__ == "__main__":
    main()
