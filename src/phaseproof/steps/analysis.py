"""Derive the Jacobian, the equilibria, invariance and boundedness, for all parameter values."""

import time
from collections.abc import Iterator

from phaseproof.steps.task import Task
from phaseproof.tables import Row
from phaseproof.theory.derivation import parts_of
from phaseproof.theory.general import General
from phaseproof.theory.patience import patiently
from phaseproof.vocabulary import Completeness, Role, Topic, Unsolvable

SECONDS_EACH, SECONDS_FOR_EQUILIBRIA = 10, 30


def run(task: Task) -> None:
    try:
        task.write("analysis", list(_rows(General(task.study.model(), task.study.signed_parameters))))
    except Unsolvable as reason:
        task.write("analysis", [_failure(Topic.JACOBIAN, 0, reason)])


def _failure(topic: Topic, item: int, reason: Unsolvable) -> Row:
    about = {"topic": topic, "item": item, "role": Role.NOT_PROVED, "subject": "", "formula": ""}
    return about | {"completeness": Completeness.FAILED, "note": str(reason)}


def _rows(general: General) -> Iterator[Row]:
    deadline, count = time.monotonic() + SECONDS_FOR_EQUILIBRIA, 0
    for topic, about, work in parts_of(general):
        left = deadline - time.monotonic() if topic in (Topic.BOUNDARY, Topic.INTERIOR) else SECONDS_EACH
        try:
            items = patiently(work, min(SECONDS_EACH, left))
        except Unsolvable as reason:
            yield _failure(topic, count := count + 1, Unsolvable(f"{about} could not be derived. {reason}"))
            continue
        for lines in items:
            count += 1
            for line in lines:
                proved = None if line.role == Role.NOT_PROVED else Completeness.PROVED
                yield {"topic": topic, "item": count, "completeness": proved, "note": ""} | vars(line)
