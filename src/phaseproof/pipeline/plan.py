"""The jobs that a set of studies needs, with each one's files and the digest of all that it depends on."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from phaseproof.pipeline.catalogue import STEPS, Scope
from phaseproof.pipeline.code import code_digest
from phaseproof.store.stamps import STAMP_PREFIX, stamp_of
from phaseproof.study.study import Study

RUN_VARIABLE = "PHASEPROOF_RUN"  # in the environment of a job: the results folder, then the study files, as JSON


@dataclass(frozen=True)
class Job:
    step: str
    study: str = ""
    name: str = ""  # of the scenario or sweep


class Plan:
    def __init__(self, studies: Mapping[str, Study], folder: Path) -> None:
        self.studies, self.folder = studies, folder
        self._digests: dict[Job, str] = {}
        self._outputs: dict[Job, dict[str, Path]] = {}

    def jobs(self, step: str, study: str = "") -> list[Job]:
        """Of one study, or of all."""
        scope = STEPS[step].scope
        if scope == Scope.RUN:
            return [Job(step)]
        chosen = [study] if study else self.studies
        return [Job(step, each, name) for each in chosen for name in scope.names(self.studies[each])]

    def upstream(self, job: Job) -> Iterator[Job]:
        step = STEPS[job.step]
        for needed in step.needs:
            alike = STEPS[needed].scope == step.scope
            yield from [Job(needed, job.study, job.name)] if alike else self.jobs(needed, job.study)

    def outputs(self, job: Job) -> dict[str, Path]:
        if job not in self._outputs:
            patterns = STEPS[job.step].outputs.items()
            self._outputs[job] = {
                key: self.folder / each.format(study=job.study, name=job.name) for key, each in patterns
            }
        return self._outputs[job]

    def digest(self, job: Job) -> str:
        """Of the settings and code that the job uses, and of the digests of the jobs before it."""
        if job not in self._digests:
            settings = STEPS[job.step].settings(self.studies[job.study], job.name) if job.study else None
            code = code_digest(f"phaseproof.steps.{job.step}")
            text = repr((job, settings, code, [self.digest(each) for each in self.upstream(job)]))
            self._digests[job] = STAMP_PREFIX + hashlib.sha256(text.encode()).hexdigest()[:32]
        return self._digests[job]

    def stale(self, job: Job) -> list[Path]:
        """Outputs that exist, but were not made from the present settings."""
        return [path for path in self.outputs(job).values() if path.exists() and stamp_of(path) != self.digest(job)]
