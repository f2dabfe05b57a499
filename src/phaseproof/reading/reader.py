"""Read a study file, or say line by line what is wrong with it."""

from collections.abc import Iterable
from pathlib import Path

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from phaseproof.classes.registry import class_of
from phaseproof.language.decoding import read_text
from phaseproof.language.problems import Invalid, Problem, StudyError
from phaseproof.reading.checks import model_faults, section_faults
from phaseproof.reading.document import Document, read_document
from phaseproof.reading.schema import CLAIM_TAGS, WholeFile
from phaseproof.reading.tidying import tidied
from phaseproof.reading.totals import with_short_points
from phaseproof.reading.unknown_keys import explained
from phaseproof.study.fields import UnknownKey, file_name
from phaseproof.study.study import Study

_WANTED = {
    "dict_type": ("keys with values", "Write it like {a: 1, b: 2}, with a colon, not =, and a space after it."),
    "model_type": ("keys with values", "Write KEY: VALUE pairs, indented below it or in braces."),
    "tuple_type": ("a list", "Write it like [1, 2]."),
    "bool_parsing": ("true or false", "Write true or false."),
    "bool_type": ("true or false", "Write true or false."),
}


def read_study(path: Path) -> Study:
    """Read and check a study file. Raise `StudyError`, which lists every fault that can be seen so far."""
    return study_from(path, read_text(path))


def study_from(path: Path, text: str) -> Study:
    return study_of(path, read_document(path, text))


def study_of(path: Path, document: Document) -> Study:
    lined, document = bool(document.lines), tidied(path, document)
    try:
        file = WholeFile.model_validate(document.content)
        study = Study(path, file, class_of(file.model))
        if not (faults := model_faults(study)):
            study, faults = with_short_points(study)
            faults += section_faults(study)
    except ValidationError as error:
        faults = [_fault(details) for details in error.errors()]
    if faults:
        raise StudyError(path, [_problem(fault, document if lined else None) for fault in faults])
    return study


def _problem(fault: Invalid, document: Document | None) -> Problem:
    """Return a fault with its line. Where the study came from no text, its keys stand for that."""
    if document:
        return Problem(document.line_of(fault.keys), fault.cause, fault.mend)
    return Problem(None, ": ".join(filter(None, [".".join(map(str, fault.keys)), fault.cause])), fault.mend)


def read_studies(paths: Iterable[Path]) -> dict[str, Study]:
    """Return the studies by name. A name becomes a folder of the results, so it must be usable and unique."""
    studies: dict[str, Study] = {}
    for path in paths:
        study = read_study(path)
        try:
            file_name(study.name)
        except Invalid as fault:
            raise StudyError(path, [Problem(None, fault.cause, f"Rename the file. {fault.mend}")]) from None
        twin = next((s for s in studies.values() if s.name.casefold() == study.name.casefold()), None)
        if twin and twin.path.resolve() != path.resolve():
            cause = f"its results would overwrite those of {twin.path}"
            raise StudyError(path, [Problem(None, cause, "Rename one of the two files.")])
        studies[study.name] = study
    return studies


def _fault(details: ErrorDetails) -> Invalid:
    keys = tuple(key for key in details["loc"] if key not in ("[key]", *CLAIM_TAGS))
    raised = details.get("ctx", {}).get("error")
    if isinstance(raised, Invalid):
        raised = explained(raised) if isinstance(raised, UnknownKey) else raised
        return Invalid(raised.cause, raised.mend, keys + raised.keys)
    subject = f"'{'.'.join(map(str, keys))}'" if keys else "the study"
    if details["type"] == "missing":
        hint = " Write 'parameters: {}' if there are none." if keys[-1] == "parameters" else ""
        return Invalid(f"{subject} is missing", f"Add it.{hint}", keys)
    if details["type"] in _WANTED:
        wanted, mend = _WANTED[details["type"]]
        return Invalid(f"{subject} must be {wanted}", mend, keys)
    return Invalid(f"{subject} is invalid", f"{details['msg']}.", keys)
