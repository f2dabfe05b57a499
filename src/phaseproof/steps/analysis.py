"""Derive the Jacobian, the equilibria and what holds for all solutions, for all parameter values."""

from collections.abc import Callable, Iterator
from functools import partial

from phaseproof.budget import Budget, limited
from phaseproof.faults import contained
from phaseproof.pipeline.settings import AnalysisSettings
from phaseproof.steps.task import Task
from phaseproof.tables import Row
from phaseproof.theory.derivation import Item, parts_of
from phaseproof.theory.general import General
from phaseproof.theory.global_dynamics.steps import Line
from phaseproof.theory.unasked import global_stability_items, reproduction_items
from phaseproof.vocabulary import Completeness, Role, Topic, Unavailable

WORK_EACH, WORK_FOR_EQUILIBRIA = 5e6, 15e6  # for one part of the analysis, and for all the faces of the domain


def run(task: Task[AnalysisSettings]) -> None:
    task.write(
        "analysis", contained(lambda: list(_rows(task.settings)), lambda why: [_failure(Topic.JACOBIAN, 0, why)])
    )


def _failure(topic: Topic, item: int, reason: str) -> Row:
    about = {"topic": topic, "item": item, "role": Role.NOT_PROVED, "subject": "", "formula": ""}
    return about | {"completeness": Completeness.FAILED, "note": reason}


def _rows(settings: AnalysisSettings) -> Iterator[Row]:
    count, shared, boundary = 0, Budget(WORK_FOR_EQUILIBRIA), list[Item]()
    parts = list(parts_of(General(settings.model, settings.signed)))
    parts += [(Topic.REPRODUCTION, "The reproduction number", reproduction_items)] * bool(settings.model.infected)
    if settings.model.is_a_flow:
        parts.append(
            (
                Topic.GLOBAL_STABILITY,
                "Global stability",
                partial(global_stability_items, equilibria=boundary, work=WORK_EACH),
            )
        )
    for topic, about, derive in parts:
        pool = shared if topic in (Topic.BOUNDARY, Topic.INTERIOR) else Budget(WORK_EACH)
        items, why_not = contained(partial(_derived, derive, settings, pool), lambda reason: ([], reason))
        boundary += items * (topic == Topic.BOUNDARY)
        if why_not:
            yield _failure(topic, count := count + 1, f"{about} could not be derived. {why_not}")
        for lines in items:
            count += 1
            for line in lines:
                proved = None if line.role == Role.NOT_PROVED else Completeness.PROVED
                yield {"topic": topic, "item": count, "completeness": proved} | vars(line)


def _derived(
    derive: Callable[[General], list[Item]], settings: AnalysisSettings, pool: Budget
) -> tuple[list[Item], str]:
    """Derive one part of the analysis, and charge its work to the pool.

    Each part starts from a fresh algebra, so that the functions met in one do not crowd out another's.
    """
    with limited(allowed := min(WORK_EACH, pool.left)) as budget:
        try:
            return derive(General(settings.model, settings.signed)), ""
        except Unavailable as reason:
            return [[Line(Role.NOT_PROVED, note=str(reason))]], ""
        finally:
            pool.left -= allowed - max(budget.left, 0)
