"""These quantities say where solutions go: a scenario's attractors and cycles, and the limit of one start."""

from collections.abc import Iterator
from functools import partial
from typing import Annotated

from phaseproof.audit.quantity import About, Key, Method, Quantity
from phaseproof.language.problems import Invalid
from phaseproof.study.claims import CHAOS, INTERIOR, Claim, PrintedPoint
from phaseproof.study.fields import Count, Exact, Published, Vector, word
from phaseproof.study.references import point_faults, point_mend, start_faults
from phaseproof.study.schema import Setting
from phaseproof.study.study import Study
from phaseproof.vocabulary import AttractorKind

_End = Annotated[
    str, word(*(each for each in AttractorKind if each != AttractorKind.UNRESOLVED), CHAOS, limit_cycle="cycle")
]
_START = Key("start", Vector[Exact], "The point from which a solution sets out.", ("ends_at", "ends_on", "period"))


def _method() -> Method:
    from phaseproof.audit.quantities.dynamics.method import METHOD

    return METHOD


def _faults(study: Study, claim: Claim) -> Iterator[Invalid]:
    if claim.start is not None:
        values = Setting.model_construct(parameters=study.scenarios[str(study.scenario_of(claim))].parameters)
        yield from start_faults(study, values, claim.start, point_mend(study), ("start",))
    yield from point_faults(study, "ends_at", None if claim.ends_at == INTERIOR else claim.ends_at)


_quantity = partial(Quantity, about=About.SCENARIO, method=_method, faults=_faults)
_of_a_start = partial(_quantity, needs=("start",), context=(_START,), subject="where a start ends")

DYNAMICS = (
    _quantity(
        "attractors", Count, "How many there are, of any kind.", subject="the number of attractors", along_a_sweep=True
    ),
    _quantity("bistable", bool, "`true` or `false`: whether there are at least two attractors.", subject="bistability"),
    _quantity("chaotic", bool, "`true` or `false`: whether there is a chaotic attractor.", subject="chaos"),
    _quantity("cycles", Count, "How many limit cycles there are.", subject="the number of cycles", along_a_sweep=True),
    _quantity(
        "stable_cycles", Count, "How many of these are stable.", subject="the number of cycles", along_a_sweep=True
    ),
    _quantity(
        "cycle",
        Annotated[str, word("stable", "unstable")],
        "That there is a `stable` or an `unstable` cycle.",
        subject="the existence of a cycle",
    ),
    _quantity(
        "period",
        Published,
        "A cycle's period. With `start`, it is that of the cycle reached, and can then be contradicted.",
        subject="a period",
    ),
    _of_a_start("ends_at", PrintedPoint, "The equilibrium that the solution from `start` tends to, or `interior`."),
    _of_a_start(
        "ends_on",
        _End,
        "How it ends: `equilibrium`, `cycle`, `aperiodic`, `chaos` (no torus), `heteroclinic` (a loop "
        "of saddles), `unbounded` or `left-domain`.",
    ),
)
