"""Time all equilibria and their stability for a million parameter sets, beside SciPy's `fsolve` from 25 starts."""

from collections.abc import Callable
from itertools import product

import numpy as np
from measuring import afresh, in_turns, paper, require, seconds
from scipy.optimize import fsolve
from scipy.stats import qmc
from sympy import Matrix, lambdify

from phaseproof.batch.records import STABILITIES
from phaseproof.batch.solving import BLOCK, BatchSolver
from phaseproof.model.evaluation import Array
from phaseproof.model.system import build_system
from phaseproof.study.fields import Range
from phaseproof.study.study import Model
from phaseproof.vocabulary import Stability

SETS, SHARED, EXACT = 10**6, 1000, 200  # how many we solve, and of those, how many `fsolve` and the exact solver do
WINDOWS = {"fitri2024": (0.4, 5), "meladelvia2026": (6, 8)}  # which hold the starts

Found = list[tuple[Array, bool]]  # each state, and whether it is stable


def drawn(model: Model, count: int) -> Array:
    """Every parameter between half and twice its value. Shape (parameters, sets)."""
    shares = qmc.LatinHypercube(len(model.floats), seed=0).random(count)
    return np.ascontiguousarray((list(model.floats.values()) * 4 ** (shares - 0.5)).T)


def with_fsolve(model: Model, window: tuple[float, float]) -> Callable[[Array], list[Found]]:
    system = build_system(model, {name: Range(value / 2, value * 2) for name, value in model.parameters.items()})
    rates, arguments = Matrix(system.pieces[0].rates), [system.states, *system.parameters]
    velocity = lambdify(arguments, list(rates), "math", cse=True)
    jacobian = lambdify(arguments, rates.jacobian(system.states).tolist(), "math", cse=True)
    starts = list(product(*(np.linspace(0, side, 5) for side in window)))

    def solve(own: tuple[float, ...]) -> Found:
        found: Found = []
        for start in starts:
            state, _, flag, _ = fsolve(velocity, start, own, xtol=1e-10, full_output=True)
            if flag == 1 and state.min() > -1e-9 and all(np.abs(state - x).max() > 1e-6 for x, _ in found):
                found.append((state, bool(np.linalg.eigvals(jacobian(state, *own)).real.max() < 0)))
        return found

    return lambda values: [solve(tuple(own)) for own in values.T.tolist()]


def among(some: Found, others: Found) -> bool:
    return all(any(np.allclose(x, y, rtol=1e-6, atol=1e-8) and a == b for y, b in others) for x, a in some)


def compare(name: str, window: tuple[float, float]) -> None:
    model = paper(name).model()
    names, values = list(model.parameters), drawn(model, SETS)

    def solve_all() -> int:
        solver = BatchSolver(model, names, values)
        return sum(len(solver.solve(values[:, first : first + BLOCK]).singly) for first in range(0, SETS, BLOCK))

    peer, shared = with_fsolve(model, window), values[:, :SHARED]
    timers = {"ours": lambda: afresh(lambda: seconds(solve_all)), "theirs": lambda: seconds(lambda: peer(shared))}
    (ours, theirs), doubtful, answers = in_turns(timers, 5).values(), solve_all(), peer(shared)
    solver, missed = BatchSolver(model, names, values), 0
    found = solver.solve(shared).equilibria
    stable = found.stability == STABILITIES.index(Stability.STABLE)
    for index, answer in enumerate(answers):
        own = list(zip(found.states.T[found.sets == index], stable[found.sets == index], strict=True))
        require(among(answer, own), f"at set {index}, fsolve finds {answer}, and we find {own}")
        missed += len(answer) < len(own)
        if index < EXACT:
            exact = [
                (each.state, each.stability == Stability.STABLE) for each in solver.singly(values[:, index]).feasible
            ]
            require(len(exact) == len(own) and among(exact, own), f"at set {index}, the exact solver finds {exact}")
    ours, theirs = ours / SETS, theirs / SHARED
    print(f"{name}: ours {ours * 1e6:.2f} µs per set, elimination included, with {doubtful} solved exactly; ", end="")
    print(
        f"fsolve {theirs * 1e6:.0f} µs, {theirs / ours:.0f} times ours. It misses some in {missed / SHARED:.1%} of sets"
    )


if __name__ == "__main__":
    for case in WINDOWS.items():
        compare(*case)
