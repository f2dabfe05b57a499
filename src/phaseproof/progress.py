"""What a long computation is doing. It only leaves word here; a job's runner shows that now and then."""

_status = ["", ""]


def report_progress(text: str, detail: bool = False) -> None:
    """A detail is added to the last report that was none."""
    _status[:] = [_status[0], text] if detail else [text, ""]


def latest_progress() -> str:
    return ", ".join(filter(None, _status))
