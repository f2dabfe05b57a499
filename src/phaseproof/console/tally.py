"""A `Tally` holds how far a run is: which jobs are running, and how many are done."""

import os
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from phaseproof.wording import printable

_TAIL = 4000  # bytes at the end of a job's log, which hold its last lines


@dataclass(frozen=True)
class RunningJob:
    title: str  # its step, its study and its scenario, sweep or batch
    log: Path | None
    started: float = field(default_factory=time.monotonic)

    @property
    def last_lines(self) -> list[str]:
        with suppress(OSError), (self.log or Path(os.devnull)).open("rb") as file:
            file.seek(max(0, file.seek(0, os.SEEK_END) - _TAIL))
            return file.read().decode(errors="replace").splitlines()
        return []

    def __str__(self) -> str:
        """Return the title, the time so far, and whatever the job's heartbeat last added to those in its log."""
        beats = [
            line.removeprefix(self.title).split(": ", 2) for line in self.last_lines if line.startswith(self.title)
        ]
        detail = beats[-1][2:] if beats else []
        return printable(": ".join([self.title, f"{time.monotonic() - self.started:.0f} s", *detail]))


@dataclass
class Tally:
    total: int
    done: int = 0
    running: dict[int, RunningJob] = field(default_factory=dict)  # by Snakemake's number

    @property
    def longest_running(self) -> list[RunningJob]:
        return list(self.running.copy().values())  # another thread changes it
