"""Write the equations of each variant as JavaScript, with every parameter free, for the page's live phase plane."""

import json
from fractions import Fraction
from functools import partial

from phaseproof.budget import limited
from phaseproof.faults import contained
from phaseproof.model.javascript import as_javascript
from phaseproof.model.system import build_system
from phaseproof.steps.task import Task
from phaseproof.store.stamps import write_text
from phaseproof.study.fields import Range
from phaseproof.study.model_class import Analysis
from phaseproof.study.study import Model

_WORK = 5e6


def run(task: Task[dict[str, Model]]) -> None:
    fields = {
        name: contained(partial(_field, model), lambda why: {"failure": why}) for name, model in task.settings.items()
    }
    write_text(task.outputs["fields"], json.dumps({"settings": task.stamp, "fields": fields}))


def _field(model: Model) -> dict[str, str]:
    model.model_class.require(Analysis.PHASE_PLANE)
    with limited(_WORK):
        return {
            "code": as_javascript(build_system(model, dict.fromkeys(model.parameters, Range(Fraction(0), Fraction(1)))))
        }
