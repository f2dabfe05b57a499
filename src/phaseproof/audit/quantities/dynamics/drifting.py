"""Keep verdicts from resting on an oscillation that has not stopped changing, as at a fractional order it may not."""

import math

import numpy as np

from phaseproof.audit.dynamics import Dynamics
from phaseproof.audit.rulings import Ruling
from phaseproof.flow.records import STILL_DRIFTING, Attractor
from phaseproof.language.numbers import Printed
from phaseproof.vocabulary import ClassKind, Verdict

_MAY_CREEP = 0.15  # in octaves: how far a period that still drifts is taken to be from its limit, at the most


def if_settled(ruling: Ruling, stated: Printed, period: float, note: str, dynamics: Dynamics) -> Ruling:
    """Withhold the ruling on a period that may yet change. At a fractional order it can double very late."""
    if not stated.value or not (STILL_DRIFTING in note or (dynamics.kind == ClassKind.CAPUTO and ruling.discrepant)):
        return ruling
    octaves = math.log2(abs(float(stated.value)) / period)
    if abs(octaves - min(max(round(octaves), -1), 1) * (dynamics.kind == ClassKind.CAPUTO)) > _MAY_CREEP:
        return ruling
    doubt = "A longer or a shorter run could give the printed period."
    return Ruling(Verdict.UNDECIDED, ruling.computed, f"{note} {doubt}")


def surely_distinct(attractors: list[Attractor], dynamics: Dynamics) -> list[Attractor]:
    """Leave out each fractional oscillation that overlaps an earlier one, since both may be stages of one approach."""

    def overlap(first: Attractor, second: Attractor) -> bool:
        if dynamics.kind != ClassKind.CAPUTO or not (first.lows and second.lows and first.highs and second.highs):
            return False
        return bool((np.maximum(first.lows, second.lows) <= np.minimum(first.highs, second.highs)).all())

    return [
        each for index, each in enumerate(attractors) if not any(overlap(each, other) for other in attractors[:index])
    ]
