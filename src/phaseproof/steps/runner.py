"""Run one job, given its command line."""

import argparse
import gc
import json
import os
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from phaseproof.faults import Refused
from phaseproof.language.problems import StudyError
from phaseproof.pipeline.plan import RUN_VARIABLE, Job, Plan
from phaseproof.progress import SHOWN_BY_LOGGER
from phaseproof.reading.reader import read_studies
from phaseproof.reading.schema import WholeFile
from phaseproof.steps.execution import execute
from phaseproof.steps.heartbeat import start_heartbeat

# What each library imports only on first use. The server imports these too, or else every fork would.
_IMPORTED_LATE = {
    "sympy": (
        "sympy.tensor.tensor",
        "sympy.sets.setexpr",
        "sympy.printing.pycode",
        "sympy.printing.numpy",
        "sympy.assumptions.wrapper",
    ),
    "matplotlib": ("matplotlib.backends.backend_svg", "matplotlib.backends.backend_pdf", "fontTools.subset"),
}


class _WithoutPandas:
    """This import hook hides pandas. No step uses it, but pyarrow would import it, which outlasts most jobs."""

    def find_spec(self, name: str, path: object, target: object = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError(name)


sys.meta_path.insert(0, _WithoutPandas())


def _parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser()
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("digest")
    parser.add_argument("job", nargs="+", help="STEP [STUDY [NAME [PART]]]")
    return parser.parse_args(arguments)


def import_late_modules() -> None:
    for library in _IMPORTED_LATE.keys() & sys.modules.keys():
        for module in _IMPORTED_LATE[library]:
            with suppress(ImportError):  # another version of the library may lack it
                import_module(module)


def import_step(arguments: list[str]) -> None:
    """Import all that a job needs, and build the validator of study files, which forks then inherit."""
    gc.disable()  # imports make much to scan, and no garbage
    try:
        import_module(f"phaseproof.steps.{_parse(arguments).job[0]}")
        import_late_modules()
        WholeFile.model_rebuild()
    finally:
        gc.freeze()
        gc.enable()


def prepare_for_forks(arguments: list[str]) -> None:
    import_step(arguments)
    if saving := sys.modules.get("phaseproof.steps.saving"):
        saving.rehearse()


def run_job(arguments: list[str], terminal: int | None = None) -> int:
    """Run a job and return its exit status. `terminal` is a file descriptor on which to show progress."""
    options = _parse(arguments)
    job = Job(*options.job)
    start_heartbeat(" ".join(job.words), None if SHOWN_BY_LOGGER in os.environ else terminal)
    folder, *paths = map(Path, json.loads(os.environ[RUN_VARIABLE]))
    try:
        plan = Plan(read_studies(path for path in paths if job.study in ("", path.stem)), folder)
        if plan.digest(job) != options.digest:
            raise Refused("The study, its table or the code changed during the run. Run it again.")
        import_step(arguments)
        execute(plan, job, options.threads, logged=True)
    except (StudyError, Refused, OSError) as error:
        print(error, file=sys.stderr)
        return 1
    return 0
