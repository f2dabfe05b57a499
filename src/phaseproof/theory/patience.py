"""A limit on the time that algebra may take. FLINT cannot be interrupted, so the work is done in a fork."""

import os
import pickle
import signal
import traceback
from collections.abc import Callable
from typing import TypeVar

from phaseproof.algebra.polynomials import TooLarge
from phaseproof.model.rational import NotRational
from phaseproof.vocabulary import Unsolvable

T = TypeVar("T")
SECONDS = 20


def patiently(work: Callable[[], T], seconds: float = SECONDS) -> T:
    """Raises `Unsolvable` if the work takes longer, outgrows a budget of size, or breaks down."""
    reading, writing = os.pipe()
    if (child := os.fork()) == 0:
        try:
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.setitimer(signal.ITIMER_REAL, max(seconds, 1e-3))
            with os.fdopen(writing, "wb") as pipe:
                pipe.write(pickle.dumps(_outcome(work)))
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        message = pipe.read()
    if os.waitpid(child, 0)[1] or not message:
        raise Unsolvable("The algebra ran out of time.")
    if isinstance(outcome := pickle.loads(message), Unsolvable):
        raise outcome
    return outcome


def _outcome(work: Callable[[], T]) -> T | Unsolvable:
    try:
        return work()
    except Unsolvable as reason:
        return reason
    except TooLarge:
        return Unsolvable("The algebra outgrew its budget.")
    except NotRational:
        return Unsolvable("A formula divides by zero.")
    except Exception as fault:
        traceback.print_exc()
        return Unsolvable(f"The algebra broke down ({fault!r}).")
