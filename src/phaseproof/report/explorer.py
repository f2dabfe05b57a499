"""This module gathers what the live phase plane needs: each scenario's values and window, and the sliders' ranges."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from markupsafe import Markup

from phaseproof.report.symbols import in_plain_text
from phaseproof.store.results import Results
from phaseproof.study.study import Study

Fields = Mapping[str, Mapping[str, str]]  # by variant: its generated `code`, or else its `failure`


@dataclass(frozen=True)
class Explorer:
    data: dict[str, Any]  # it reaches the script as JSON, so that a study's text is never code
    code: Markup
    failures: list[str]


def explorer_of(study: Study, results: Results, fields: Fields, opening: str) -> Explorer:
    """Return the phase plane's data and code. It opens on the scenario of that name, if there is one."""
    codes = {name: each["code"] for name, each in fields.items() if "code" in each}
    scenarios = [
        _scenario(study, results, name) | {"field": list(codes).index(each.variant or "")}
        for name, each in study.scenarios.items()
        if (each.variant or "") in codes and results.rows("windows", scenario=name)
    ]
    data = {
        "variables": list(map(in_plain_text, study.variables)),
        "parameters": list(map(in_plain_text, study.file.model.parameters)),
        "domain": [[end if math.isfinite(end) else None for end in side.floats] for side in study.model().domain],
        "scenarios": scenarios,
        "opening": next((index for index, each in enumerate(scenarios) if each["name"] == opening), 0),
    }
    failures = dict.fromkeys(each["failure"] for each in fields.values() if "failure" in each)
    return Explorer(data, Markup(f"[{', '.join(codes.values())}]"), list(failures))


def _scenario(study: Study, results: Results, name: str) -> dict[str, Any]:
    values, paths = study.model(study.scenarios[name]).floats, results.groups("trajectories", "start", scenario=name)
    window = [[row["lower"], row["upper"]] for row in results.rows("windows", scenario=name)]
    starts = [[float(path[each][0]) for each in study.variables] for path in paths]
    duration = study.scenarios[name].duration or max((path["time"][-1] for path in paths), default=0) or 1
    return {
        "name": name,
        "values": list(values.values()),
        "sliders": [_slider(study, *each) for each in values.items()],
        "window": window,
        "start": starts[0] if starts else [(lower + upper) / 2 for lower, upper in window],
        "duration": float(duration),
        "equilibria": [
            {"state": [row[each] for each in study.variables], "stable": bool(row["attracting"])}
            for row in results.rows("equilibria", scenario=name, feasible=True)
        ],
    }


def _slider(study: Study, parameter: str, value: float) -> list[float]:
    """Return the range over which a parameter is swept, or else one from zero to twice its value."""
    swept = [
        end for each in study.file.sweeps.values() if parameter in each.over for end in each.over[parameter].floats
    ]
    ends = [*swept, value] if swept else [0, 2 * value or 1]
    return [min(ends), max(ends)]
