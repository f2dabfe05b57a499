"""This module lets a job recall what its last run computed, so that an edit does not prove everything again.

Only functions of their key alone are recalled, and each is charged the work that it cost. So the results are those of a
run from cold.
"""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from phaseproof.budget import has_work_left, metered, spend

T = TypeVar("T")
Entries = dict[str, Any]  # as JSON
_STORES: ContextVar[tuple[Entries, Entries] | None] = ContextVar("stores", default=None)


@contextmanager
def recalling(earlier: Entries) -> Iterator[Entries]:
    """Let the block recall those entries. Yield the entries that it uses or adds, which are the ones to keep."""
    token = _STORES.set((earlier, kept := dict[str, Any]()))
    try:
        yield kept
    finally:
        _STORES.reset(token)


def recalled(key: object, compute: Callable[[], T], restore: Callable[[Any], T] = lambda value: value) -> T:
    """Return what `compute` returns, which must depend on the key's `repr` alone. `restore` makes it from its JSON."""
    if (stores := _STORES.get()) is None:
        return compute()
    (earlier, kept), name = stores, hashlib.sha256(repr(key).encode()).hexdigest()[:32]
    if entry := kept.get(name) or earlier.get(name):
        kept[name] = entry
        spend(entry[1])
        return restore(entry[0])
    with metered() as meter:
        found = compute()
    if has_work_left():  # or else it may have been cut short from outside
        kept[name] = found, -meter.left
    return found
