"""Run local jobs in forks of one process that has the libraries imported already.

Importing SymPy, SciPy or Matplotlib takes a job one to two seconds, and its own work usually less. So a
job's process hands its arguments and its log to this server, and only waits. Wherever there is no server,
as on a cluster or on macOS, the job does the work itself, with the same result.
"""

import fcntl
import json
import os
import select
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

ADDRESS = "PHASEPROOF_SERVER"
TERMINAL = 3  # the descriptor on which a rule passes Snakemake's own error stream
# A fork may inherit a lock that another thread holds, and wait for it for ever. Importing NumPy or SciPy starts the
# threads of their linear algebra, and importing pyarrow starts one for its allocator, jemalloc, unless these are set.
_ONE_THREAD = {
    **{f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")},
    "JE_ARROW_MALLOC_CONF": "background_thread:false",
}
_THREAD_PATIENCE = 1.0  # seconds for a thread that an import started to end; if it stays, jobs do their own work
_servers: list[object] = []  # one at most
_BACKLOG = 512  # connections that may wait for the server to accept them


def start_server() -> None:
    """Start the fork server, on Linux only. It watches a pipe from this process, and so ends whenever that does."""
    if sys.platform != "linux" or _servers:  # elsewhere, system libraries do not survive a fork
        return
    folder = tempfile.mkdtemp(prefix="phaseproof-")  # only this user may enter it
    with socket.socket(socket.AF_UNIX) as listener:
        try:
            listener.bind(f"{folder}/socket")
        except OSError:
            Path(folder).rmdir()
            return
        listener.listen(_BACKLOG)
        command = [sys.executable, "-P", "-m", "phaseproof.steps", "--serve", str(listener.fileno())]
        _servers.append(
            subprocess.Popen(command, stdin=os.pipe()[0], pass_fds=[listener.fileno()], env=os.environ | _ONE_THREAD)
        )
    os.environ[ADDRESS] = f"{folder}/socket"


def has_terminal() -> bool:
    """Return whether the descriptor `TERMINAL` is open for writing. Call this before a new file can take its number."""
    try:
        return fcntl.fcntl(TERMINAL, fcntl.F_GETFL) & os.O_ACCMODE != os.O_RDONLY
    except OSError:
        return False


def delegate(arguments: Sequence[str], terminal: bool = False) -> int | None:
    """Have the server run a job. Return its exit status, or None if there is no server."""
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(os.environ[ADDRESS])
            socket.send_fds(connection, [b"j"], [1, 2, TERMINAL] if terminal else [1, 2])
            connection.sendall(json.dumps(list(arguments)).encode() + b"\n")
            if not connection.recv(1):
                return None
        except (KeyError, OSError):
            return None
        status = connection.recv(1)
    if not status:
        print("The job was killed, perhaps for want of memory.", file=sys.stderr)
    return status[0] if status else 1


def serve(
    descriptor: int,
    prepare: Callable[[list[str]], object],
    run: Callable[[list[str], int | None], int],
    ahead: Sequence[str] = (),
) -> None:
    """Accept jobs on a listening socket until standard input closes.

    `prepare` does a job's imports here, so that later forks inherit them. `run` does its work in a fork. While no job
    waits, the steps in `ahead` are prepared.
    """
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    listener = socket.socket(fileno=descriptor)
    address = Path(listener.getsockname())
    pending = list(ahead)
    while sys.stdin not in (ready := select.select([sys.stdin, listener], [], [], 0 if pending else None)[0]):
        if not ready:
            with suppress(Exception):  # the job then meets the same fault itself
                prepare(["", pending.pop(0)])
            continue
        with listener.accept()[0] as connection:
            logs = socket.recv_fds(connection, 1, 3)[1]
            try:
                with connection.makefile() as request:
                    arguments = json.loads(request.readline())
                prepare(arguments)
                for thread in threading.enumerate()[1:]:  # such as Matplotlib's timer, after it has listed the fonts
                    thread.join(_THREAD_PATIENCE)
                if threading.active_count() == 1 and os.fork() == 0:
                    listener.close()
                    _work(connection, logs, lambda: run(arguments, logs[2] if logs[2:] else None))  # noqa: B023
            except Exception:  # the job then meets the same fault itself, and logs it
                continue
            finally:
                for log in logs:
                    os.close(log)
    address.unlink()
    address.parent.rmdir()


def _work(connection: socket.socket, logs: list[int], run: Callable[[], int]) -> None:
    status = 1
    try:
        for number in (signal.SIGCHLD, signal.SIGINT):
            signal.signal(number, signal.SIG_DFL)
        os.dup2(logs[0], 1)
        os.dup2(logs[1], 2)
        connection.sendall(b"s")
        # If the job's own process is killed, so is this one.
        threading.Thread(target=lambda: (connection.recv(1), os._exit(1)), daemon=True).start()
        status = run()
    except BaseException:
        traceback.print_exc()
    finally:
        try:
            sys.stdout.flush()
            sys.stderr.flush()
            connection.sendall(bytes([status]))
        finally:
            os._exit(0)
