"""The inside of a worker process: take a task from the pipe, run it, send back what came of it."""

import contextlib
import os
import signal
import traceback
from collections.abc import Callable
from typing import Any, Literal, Protocol, TypeAlias

from joaninha.core import limits
from joaninha.core.errors import JoaninhaError
from joaninha.core.parallel.lifeline import end_with
from joaninha.web import settings
from joaninha.web.refusals import RefusalError, refusal_of

Report: TypeAlias = tuple[Literal["ready", "progress", "answer", "refusal", "fault"], Any]


class Pipe(Protocol):
    def send(self, obj: Any) -> None: ...
    def recv(self) -> Any: ...
    def poll(self, timeout: float) -> bool: ...
    def close(self) -> None: ...


_server: Pipe | None = None


def report_progress(done: int, total: int) -> None:
    if _server is not None:
        _server.send(("progress", (done, total)))


def work(server: Pipe, parent: int, warm_up: Callable[[], object], niceness: int) -> None:
    global _server
    end_with(parent)
    _confine(niceness)
    warm_up()
    _server = server
    # A closed pipe means that the server has gone.
    with contextlib.suppress(EOFError, OSError):
        server.send(("ready", None))
        while True:
            server.send(_outcome(server.recv()))


def _confine(niceness: int) -> None:
    """One core, and the reader's limits lowered to those of a shared server."""
    from threadpoolctl import threadpool_limits

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.environ.update(JOANINHA_THREADS="1", OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    threadpool_limits(1)
    if hasattr(os, "nice"):
        os.nice(niceness)
    limits.MAX_UNPACKED_BYTES = settings.MAX_UNPACKED_BYTES
    limits.MAX_ROWS = settings.MAX_ROWS
    limits.MAX_COLUMNS = settings.MAX_COLUMNS
    limits.MAX_CELLS = settings.MAX_CELLS


def _outcome(task: Callable[[], object]) -> Report:
    try:
        return "answer", task()
    except RefusalError as refusal:
        return "refusal", refusal
    except JoaninhaError as error:
        return "refusal", refusal_of(error)
    except Exception:
        return "fault", traceback.format_exc()
