"""This module picks out the special points of a sweep at which something stable begins or ends."""

import numpy as np

from phaseproof.store.results import Results
from phaseproof.tables import Row
from phaseproof.vocabulary import Stability

_SAME_VALUE = 1e-7  # relative


def at_stable_ends(results: Results, sweep: str, parameter: str) -> list[Row]:
    ends = [
        each[parameter][end]
        for table in ("branches", "cycle_branches")
        for each in results.groups(table, "branch", sweep=sweep)
        if each["stability"][middle := len(each[parameter]) // 2] == Stability.STABLE
        and ("feasible" not in each or each["feasible"][middle])
        for end in (0, -1)
    ]
    rows = results.rows("bifurcations", sweep=sweep, feasible=True)
    return [row for row in rows if np.isclose(ends, row[parameter], rtol=_SAME_VALUE, atol=0).any()]
