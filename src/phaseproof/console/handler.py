"""This logger plugin for Snakemake turns its events into a tally, and passes on every warning and error."""

import logging
import os
import sys
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

from phaseproof.console.displays import LiveDisplay, PlainDisplay
from phaseproof.console.tally import RunningJob, Tally
from phaseproof.progress import SHOWN_BY_LOGGER
from phaseproof.wording import printable

_MOST_LOG_LINES = 25  # of a failed job
# With these Snakemake repeats that a job failed. They have no event of their own, so if it rewords one, that is shown.
_ECHOES = ("Exiting because a job execution failed", "At least one job did not complete successfully")
_COMMAND_FAILED = "returned non-zero exit status"


class LogHandler(LogHandlerBase):
    """Snakemake's remarks are shown only if no workflow is executed, as with `--unlock`. Its log file has them all."""

    writes_to_stream, writes_to_file, needs_rulegraph = True, False, False
    has_filter, has_formatter = True, False  # no filter at all, so that `--quiet` hides no error

    def __post_init__(self) -> None:
        self.remarks: list[str] | None = []
        self.tally, self.failed = Tally(0), set[int]()
        self.display: LiveDisplay | PlainDisplay | None = None
        os.environ[SHOWN_BY_LOGGER] = "1"

    def emit(self, record: logging.LogRecord) -> None:
        fields = vars(record)
        match fields.get("event"):
            case LogEvent.WORKFLOW_STARTED:
                self.remarks = None
            case LogEvent.RUN_INFO if not self.display and not self.common_settings.quiet:
                self.tally.total = fields["stats"]["total"]
                live = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
                colour = not self.common_settings.nocolor
                self.display = LiveDisplay(self.tally, colour) if live else PlainDisplay(self.tally)
            case LogEvent.JOB_INFO:
                title = " ".join([fields["rule_name"], *fields["wildcards"].values()])
                self.tally.running[fields["jobid"]] = RunningJob(title, next(map(Path, fields["log"]), None))
                self.failed.discard(fields["jobid"])
            case LogEvent.JOB_FINISHED:
                self.tally.running.pop(fields["job_id"], None)
                self.tally.done += 1
            case LogEvent.JOB_ERROR:
                self._job_failed(fields)
            case _ if record.levelno >= logging.WARNING:
                if not self._is_echo(record):
                    self._say(self.format(record))
            case _ if self.remarks is not None and not self.common_settings.quiet:
                self.remarks.append(self.format(record))

    def _is_echo(self, record: logging.LogRecord) -> bool:
        """Return whether an error only says that some job failed, which the job's own error says better."""
        text = record.getMessage()
        ours = _COMMAND_FAILED in text and "phaseproof.steps" in text
        return ours or (bool(self.failed) and any(echo in text for echo in _ECHOES))

    def _job_failed(self, fields: dict[str, Any]) -> None:
        """Show a failed job with the end of its log. A check that fails is no crash, and the closing lines list why."""
        if (number := fields["jobid"]) in self.failed:  # Snakemake repeats each at the end of the run
            return
        self.failed.add(number)
        job = self.tally.running.pop(number, RunningJob(fields["rule_name"], next(map(Path, fields["log"]), None)))
        lines = job.last_lines[-_MOST_LOG_LINES:]
        if fields["rule_name"] != "check" or len(lines) != 1:
            logs = f" Its log is {', '.join(str(Path(each).absolute()) for each in fields['log'])}" * bool(job.log)
            details = [*filter(None, [fields["rule_msg"]]), *lines]
            self._say("\n  ".join(map(printable, [f"The job '{job.title}' failed.{logs}", *details])))

    def _say(self, text: str) -> None:
        if self.display:
            self.display.say(text)
        else:
            print(text, file=sys.stderr, flush=True)

    def close(self) -> None:
        if self.display:
            self.display.close()
        for remark in self.remarks or ():
            print(remark, file=sys.stderr)
        self.display = self.remarks = None
        super().close()
