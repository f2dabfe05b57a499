"""A display shows a run's tally: live on a terminal, and as a few plain lines elsewhere."""

import sys
import threading
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING

from phaseproof.console.tally import Tally
from phaseproof.wording import counted

if TYPE_CHECKING:
    from rich.console import RenderableType

_MOST_SHOWN = 6  # running jobs
_PLAIN_SECONDS = 30.0  # between the first plain lines
_PLAIN_GROWTH = 0.1  # later, this share of the time so far, so that a run of hours prints a page and no more


class PlainDisplay:
    """This display prints a line at the start, and then one now and again, to show that the run is alive."""

    def __init__(self, tally: Tally) -> None:
        self.tally, self.finished = tally, threading.Event()
        self.say(f"Running {counted(tally.total, 'job')}.")
        threading.Thread(target=self._report, daemon=True).start()

    def _report(self) -> None:
        started = time.monotonic()
        while not self.finished.wait(max(_PLAIN_SECONDS, _PLAIN_GROWTH * (time.monotonic() - started))):
            running = "".join(f" Running {job}" for job in self.tally.longest_running[:1])
            self.say(f"{self.tally.done} of {self.tally.total} jobs are done.{running}")

    def say(self, text: str) -> None:
        print(text, file=sys.stderr, flush=True)

    def close(self) -> None:
        self.finished.set()


class LiveDisplay:
    """This display redraws a bar and the running jobs in place, and leaves nothing behind."""

    def __init__(self, tally: Tally, colour: bool) -> None:
        # Every Snakemake in this environment imports its logger plugins, so rich is not imported at the top.
        from rich.console import Console, Group
        from rich.live import Live

        self.tally, self.started = tally, time.monotonic()
        self.console = Console(stderr=True, no_color=not colour or None, markup=False, emoji=False, highlight=False)
        self.live = Live(
            console=self.console, get_renderable=lambda: Group(*self._rows()), transient=True, redirect_stdout=False
        )
        self.live.start()

    def _rows(self) -> Iterator["RenderableType"]:
        from rich.progress_bar import ProgressBar
        from rich.table import Table
        from rich.text import Text

        tally, head = self.tally, Table.grid(padding=(0, 1))
        minutes, seconds = divmod(int(time.monotonic() - self.started), 60)
        counts = f"{tally.done} of {tally.total} jobs done, {tally.total - tally.done} left, {minutes}:{seconds:02}"
        head.add_row(ProgressBar(tally.total, tally.done, width=30), Text(counts))
        yield head
        jobs = tally.longest_running
        for line in [
            *map(str, jobs[:_MOST_SHOWN]),
            *[f"and {len(jobs) - _MOST_SHOWN} more"] * bool(jobs[_MOST_SHOWN:]),
        ]:
            yield Text(f"  {line}", style="dim", no_wrap=True, overflow="ellipsis")

    def say(self, text: str) -> None:
        self.console.print(text, soft_wrap=True)

    def close(self) -> None:
        self.live.stop()
