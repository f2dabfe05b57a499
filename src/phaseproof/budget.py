"""Budgets limit work, not time, so that whether a computation finishes does not depend on the machine.

Each costly operation is charged beforehand, from the size of its operands. A unit is roughly a microsecond.
"""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from phaseproof.vocabulary import Unsolvable

# This is only a backstop against a hang in a library: every budget runs out long before this, on a slow machine too.
BACKSTOP_SECONDS = 300


class OutOfWork(Unsolvable):
    """The budget of work is spent."""


class _Alarm(BaseException):
    """The backstop's timer raises this. It is not an `Exception`, so that no library swallows it."""


@dataclass
class Budget:
    left: float


_BUDGETS: ContextVar[tuple[Budget, ...]] = ContextVar("budgets", default=())
_METERS: ContextVar[tuple[Budget, ...]] = ContextVar("meters", default=())


def spend(work: float) -> None:
    """Charge every budget in force, and raise `OutOfWork` if one cannot pay. Outside any budget, work is free."""
    budgets = _BUDGETS.get()
    for budget in budgets:
        budget.left -= work
    for meter in _METERS.get():
        meter.left -= work
    if budgets and not has_work_left():
        raise OutOfWork("The algebra outgrew its budget of work.")


def has_work_left() -> bool:
    return all(budget.left >= 0 for budget in _BUDGETS.get())


@contextmanager
def metered() -> Iterator[Budget]:
    """Count the block's work, downwards from zero, without limiting it."""
    token = _METERS.set((*_METERS.get(), meter := Budget(0)))
    try:
        yield meter
    finally:
        _METERS.reset(token)


@contextmanager
def limited(work: float, alone: bool = False) -> Iterator[Budget]:
    """Let the block spend so much work. It raises `Unsolvable` if it needs more, or is stopped by the backstop.

    Unless it runs `alone`, the budgets round it are charged too.
    """
    outer, budget = _BUDGETS.get(), Budget(work)
    timed = not outer and threading.current_thread() is threading.main_thread()
    token = _BUDGETS.set((budget,) if alone else (*outer, budget))
    try:
        with _backstop(timed):
            yield budget
    finally:
        _BUDGETS.reset(token)


@contextmanager
def _backstop(wanted: bool) -> Iterator[None]:
    def ring(*_: object) -> None:
        raise _Alarm

    if not wanted or signal.getitimer(signal.ITIMER_REAL)[0]:  # the caller's own timer is left alone
        yield
        return
    earlier = signal.signal(signal.SIGALRM, ring)
    try:
        signal.setitimer(signal.ITIMER_REAL, BACKSTOP_SECONDS)
        yield
    except _Alarm:
        raise Unsolvable(
            f"It was stopped by the clock after {BACKSTOP_SECONDS:g} s, so a faster machine might finish it."
        ) from None
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, earlier)
