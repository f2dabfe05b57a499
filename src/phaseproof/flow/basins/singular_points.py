"""This module decides whether a 0/0 point attracts, from where the starts beside it end."""

from dataclasses import replace

import numpy as np

from phaseproof.flow.basins.mapper import UNRESOLVED, AttractorMapper, Labels
from phaseproof.flow.framing import starts_beside
from phaseproof.vocabulary import SingularityKind


def judge_singularities(mapper: AttractorMapper, labels: Labels) -> None:
    """Mark each 0/0 point as attracting if all the starts beside it end there, and as not if no start does.

    One that attracts only a sector stays undecided, since authors differ on whether that counts.
    """
    for point in (each for each in mapper.equilibrium_set.singularities if each.kind == SingularityKind.UNDEFINED):
        label = next(i for i, each in enumerate(mapper.attractors) if each.state == point.state)
        if (found := mapper.attractors[label]).attracting is None and label not in mapper.leaky:
            ends = mapper.settle(starts_beside(mapper.flow.system, [point] * 4, mapper.flow.scale))
            if (ends == label).all():
                note = f"{found.note} Every start that was tried beside it ends there."
                mapper.attractors[label] = replace(found, attracting=True, note=note)
            elif label not in mapper.reached and not np.isin([UNRESOLVED], ends)[0] and label not in labels:
                mapper.attractors[label] = replace(found, attracting=False)
