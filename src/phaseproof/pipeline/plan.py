"""The jobs that a set of studies needs, with each one's files and the digest of all that it depends on."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import astuple, dataclass
from pathlib import Path

from phaseproof.pipeline.catalogue import STEPS, Scope
from phaseproof.pipeline.code import code_digest
from phaseproof.pipeline.staging import Staged, staged
from phaseproof.store.stamps import STAMP_PREFIX, stamp_of
from phaseproof.study.study import Study

RUN_VARIABLE = "PHASEPROOF_RUN"  # in the environment of a job: the results folder, then the study files, as JSON


@dataclass(frozen=True)
class Job:
    step: str
    study: str = ""
    name: str = ""  # of the scenario, sweep or batch
    part: str = ""

    @property
    def words(self) -> list[str]:
        return [word for word in astuple(self) if word]


class Plan:
    def __init__(self, studies: Mapping[str, Study], folder: Path) -> None:
        self.studies, self.folder = studies, folder
        self._digests: dict[Job, str] = {}
        self._outputs: dict[Job, dict[str, Path]] = {}
        self._staged: dict[tuple[str, str], Staged] = {}

    def staged(self, study: str, batch: str) -> Staged:
        """Raises `StudyError`."""
        if (study, batch) not in self._staged:
            self._staged[study, batch] = staged(self.folder, self.studies[study], batch)
        return self._staged[study, batch]

    def with_tables(self) -> "Plan":
        """Read them now, so that a fault shows before any job starts."""
        for study in self.studies:
            self.jobs("batch_part", study)
        return self

    def parts(self, step: str, study: str, name: str) -> list[Job]:
        if not STEPS[step].in_parts:
            return [Job(step, study, name)]
        own, scope = self.studies[study], STEPS[step].scope
        if scope != Scope.BATCH:
            count = len(own.parts_of(own.scenarios[name] if scope == Scope.SCENARIO else own.file.sweeps[name]))
        else:
            batch = own.file.batches[name]
            count = len(self.staged(study, name).parts) if batch.table else -(-batch.size // batch.chunk)
        return [Job(step, study, name, str(part)) for part in range(count)]

    def jobs(self, step: str, study: str = "") -> list[Job]:
        """Of one study, or of all."""
        scope = STEPS[step].scope
        if scope == Scope.RUN:
            return [Job(step)]
        chosen = [study] if study else self.studies
        names = [(each, name) for each in chosen for name in scope.names(self.studies[each])]
        return [job for each, name in names for job in self.parts(step, each, name)]

    def upstream(self, job: Job) -> Iterator[Job]:
        step = STEPS[job.step]
        for needed in step.needs:
            alike = STEPS[needed].scope == step.scope
            yield from self.parts(needed, job.study, job.name) if alike else self.jobs(needed, job.study)

    def outputs(self, job: Job) -> dict[str, Path]:
        if job not in self._outputs:
            patterns = STEPS[job.step].outputs.items()
            self._outputs[job] = {
                key: self.folder / each.format(study=job.study, name=job.name, part=job.part) for key, each in patterns
            }
        return self._outputs[job]

    def digest(self, job: Job) -> str:
        """Of the settings and code that the job uses, and of the digests of the jobs before it."""
        if job not in self._digests:
            settings = STEPS[job.step].settings(self.studies[job.study], job.name) if job.study else None
            if job.step == "batch_part" and self.studies[job.study].file.batches[job.name].table:
                settings = settings, self.staged(job.study, job.name).parts[int(job.part)]
            code = code_digest(f"phaseproof.steps.{job.step}")
            text = repr((job, settings, code, [self.digest(each) for each in self.upstream(job)]))
            self._digests[job] = STAMP_PREFIX + hashlib.sha256(text.encode()).hexdigest()[:32]
        return self._digests[job]

    def is_done(self, job: Job) -> bool:
        return all(stamp_of(path) == self.digest(job) for path in self.outputs(job).values())

    def stale(self, job: Job) -> list[Path]:
        """Outputs that exist, but were not made from the present settings."""
        return [path for path in self.outputs(job).values() if path.exists() and stamp_of(path) != self.digest(job)]
