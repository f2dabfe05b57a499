"""Iterate a map in exact fractions, to see whether a start lands on a fixed point or a periodic orbit."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from operator import add

from flint import fmpq

from phaseproof.balls.evaluation import LocalField, scalar_of
from phaseproof.balls.scalars import NoValue, Unsure
from phaseproof.flow.records import Attractor
from phaseproof.study.study import Model
from phaseproof.vocabulary import AttractorKind
from phaseproof.wording import counted

_MOST_STEPS, _MOST_BITS = 2000, 4000


def exact_end(model: Model, start: Sequence[Fraction]) -> Attractor | None:
    """Return the orbit that a start reaches after finitely many steps, or None if the fractions show none."""
    field, seen = LocalField(model, list(map(scalar_of, start))), dict[tuple[fmpq, ...], int]()
    with suppress(NoValue, Unsure):
        for step in range(_MOST_STEPS):
            state = tuple(x for x in field.state if isinstance(x, fmpq) and x.height_bits() < _MOST_BITS)
            if len(state) < len(start) or not all(margin >= 0 for margin in field.margins()):
                return None
            if (first := seen.setdefault(state, step)) < step:
                note = f"In exact fractions, it is there after {counted(first, 'step')}."
                if step - first > 1:
                    return Attractor(AttractorKind.CYCLE, period=step - first, note=note)
                return Attractor(AttractorKind.EQUILIBRIUM, None, tuple(map(float, state)), note=note)
            field = field.at(list(map(add, state, field.rates)))
    return None
