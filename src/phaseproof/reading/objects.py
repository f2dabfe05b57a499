"""This module takes a study, or new values for its parameters, from Python's own objects."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from phaseproof.language.numbers import read_number
from phaseproof.language.problems import Invalid, Problem, StudyError
from phaseproof.language.typography import other_spelling, plain
from phaseproof.reading.checks import model_faults, section_faults
from phaseproof.study.references import unknown
from phaseproof.study.study import Study


def as_text(content: object) -> object:
    """Return the content as a YAML file's is read: as dicts, lists and text. A float becomes its shortest decimal."""
    if isinstance(content, Mapping):
        return {str(key): as_text(value) for key, value in content.items()}
    if isinstance(content, Iterable) and not isinstance(content, str | bytes) and getattr(content, "shape", None) != ():
        return list(map(as_text, content))
    if isinstance(content, complex):
        return f"{content.real!r}{content.imag:+}i" if content.imag else repr(content.real)
    return None if content is None else str(content).strip()


def with_values(study: Study, values: Mapping[str, object]) -> Study:
    """Return the study with other values for the model's parameters. Raise `StudyError` if that makes it invalid."""
    parameters = dict(study.file.model.parameters)
    try:
        for key, value in values.items():
            if (name := key if key in parameters else other_spelling(key)) not in parameters:
                raise unknown("parameter", key, parameters, ())
            parameters[name] = read_number(plain(str(value)))
        model = study.file.model.model_copy(update={"parameters": parameters})
        changed = replace(study, file=study.file.model_copy(update={"model": model}))
        faults = model_faults(changed) or section_faults(changed)
    except Invalid as fault:
        faults = [fault]
    if faults:
        raise StudyError(Path(study.path.name), [Problem(None, each.cause, each.mend) for each in faults])
    return changed
