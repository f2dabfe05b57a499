"""A long computation records its progress here, and the job's heartbeat prints the latest report now and then."""

SHOWN_BY_LOGGER = "PHASEPROOF_LOGGER"  # in the environment: the run shows progress itself, from the jobs' logs

_status = ["", ""]


def report_progress(text: str, detail: bool = False) -> None:
    """Record what the computation is doing. A detail is shown after the last report that was not a detail."""
    _status[:] = [_status[0], text] if detail else [text, ""]


def latest_progress() -> str:
    return ", ".join(filter(None, _status))
