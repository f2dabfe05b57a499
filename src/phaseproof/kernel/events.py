"""This module compiles the search for an event within one step, such as a crossing or a variable's extreme.

The method is the Illinois variant of regula falsi. Each trial integrates from the step's start, by a compiled
integrator that is given by its address.
"""

from typing import Any

from llvmlite import ir

from phaseproof.kernel.lanes import DOUBLE, INTEGER, Code, Lanes, total
from phaseproof.kernel.machine import load_shared
from phaseproof.kernel.stepping import Layout, Limit, Stop

_ITERATIONS = 30
_WHOLE_SPAN = 1e100  # as the first step's distance, this makes it try the whole span at once
INTEGRATOR, SHARE = (
    len(Limit),
    len(Limit) + 1,
)  # further limits: its address, and the share of the test's change allowed


def event_locator(layout: Layout) -> Any:
    """Return a compiled `function(table, constants, limits, tests)` that moves each lane to its test's zero.

    The test must change sign within the lane's duration. `tests` has shape (blocks, 2·size + 1, WIDTH): the factors on
    the state, those on the velocity, and the constant that is subtracted. A lane that cannot be integrated keeps the
    reason as its stop.
    """
    return load_shared(_source, "locate", layout)


def _source(layout: Layout) -> str:
    code, size = Code(module := ir.Module(), "locate", 4), layout.size
    (table, constants, limits, tests), builder = code.function.args, code.builder
    integrator, share = code.function_at(limits, INTEGRATOR), code.spread(code.scalar(limits, SHARE))
    single = builder.alloca(DOUBLE, len(Limit))
    for place in Limit:
        value = DOUBLE(1.0) if place == Limit.BLOCKS else code.scalar(limits, place)
        builder.store(value, builder.gep(single, [INTEGER(place)]))
    near, far, low, high, going, failure = code.cells(code.scratch(6), 6)
    with code.repeat(code.count(limits, Limit.BLOCKS)) as index:
        rows = layout.cells(code, own := code.offset(table, index, layout.height))
        *factors, level = (cell.get() for cell in code.cells(code.offset(tests, index, 2 * size + 1), 2 * size + 1))
        start, span = [cell.get() for cell in rows["point"]], rows["duration"][0].get()

        def test_at(time: Lanes | float) -> Lanes:
            for cell, value in zip(rows["point"], start, strict=True):
                cell.set(value)
            for name, setting in (("duration", time), ("time", 0.0), ("step", _WHOLE_SPAN), ("stiffness", 0.0)):
                rows[name][0].set(setting)
            builder.call(integrator, [own, constants, single, own])
            failure.update(abs(stop := rows["stop"][0].get()) > Stop.TIME, stop)
            values = [cell.get() for cell in (*rows["point"][:size], *rows["velocity"][:size])]
            return total([a * b for a, b in zip(factors, values, strict=True)]) - level

        failure.set(Stop.TIME)
        for cell, time in ((near, code.lift(0)), (far, span)):
            cell.set(time)
            (low if cell is near else high).set(test_at(time))
        small = share * abs(high.get() - low.get())
        going.set((abs(high.get()) > small).choose(1, 0))
        with code.repeat(INTEGER(_ITERATIONS), while_any=going):
            active, last, before = going.get() > 0, high.get(), far.get()
            part = (last / (last - low.get())).at_least(0).at_most(1)
            far.update(active, before - (before - near.get()) * part)
            high.set(test_at(far.get()))
            flipped = high.get() * last < 0
            near.update(flipped, before)
            low.set(flipped.choose(last, low.get() * 0.5))
            going.set((active & (abs(high.get()) > small) & ~(abs(failure.get()) > 0)).choose(1, 0))
        rows["stop"][0].set(failure.get())
    builder.ret_void()
    return str(module)
