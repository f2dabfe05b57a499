"""What the benchmarks share."""

import multiprocessing
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from phaseproof.study.reader import read_study
from phaseproof.study.study import Study

ROOT = Path(__file__).parents[1]
T = TypeVar("T")


def paper(name: str) -> Study:
    return read_study(ROOT / "config" / "studies" / f"{name}.yaml")


def timed(work: Callable[[], T], repeats: int = 5) -> tuple[float, T]:
    """The median in seconds, and the result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return statistics.median(times), result


def timed_afresh(work: Callable[[], T], repeats: int = 5) -> tuple[float, T]:
    """Each time in a fork, so that imports are done, and nothing is remembered from the time before."""
    context, runs = multiprocessing.get_context("fork"), []
    for _ in range(repeats):
        reading, writing = context.Pipe(duplex=False)
        process = context.Process(target=lambda: writing.send(timed(work, 1)))  # noqa: B023
        process.start()
        writing.close()
        runs.append(reading.recv())
        process.join()
    return statistics.median(seconds for seconds, _ in runs), runs[-1][1]


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise SystemExit(f"The answers differ: {otherwise}")
