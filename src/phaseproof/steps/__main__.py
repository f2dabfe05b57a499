"""Run one job. The workflow calls this; it is not a public command."""

import argparse
import gc
import sys
from importlib import import_module
from pathlib import Path

from phaseproof.pipeline.plan import Job, Plan
from phaseproof.study.problems import StudyError
from phaseproof.study.reader import read_studies


class _WithoutPandas:
    """No step uses pandas, but pyarrow imports it if it can, which takes longer than most jobs do."""

    def find_spec(self, name: str, path: object, target: object = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError(name)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--study", type=Path, action="append", required=True)
    
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("digest")
    parser.add_argument("job", nargs="+", help="STEP [STUDY [NAME]]")
    arguments = parser.parse_args()
    job = Job(*arguments.job)
    try:
        plan = Plan(read_studies(path for path in arguments.study if job.study in ("", path.stem)), arguments.out)
    except StudyError as error:
        sys.exit(str(error))
    if plan.digest(job) != arguments.digest:
        sys.exit("The study or the code changed during the run. Run it again.")
    sys.meta_path.insert(0, _WithoutPandas())
    gc.disable()  # the imports make much to scan, and no garbage
    step, task = (import_module(f"phaseproof.steps.{name}") for name in (job.step, "task"))
    gc.freeze()
    gc.enable()
    step.run(task.Task(plan, job, arguments.threads))


if __name__ == "__main__":
    main()
