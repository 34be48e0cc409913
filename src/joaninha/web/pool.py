"""A fixed number of worker processes behind a short queue, which clients share fairly.

Processes, because a fit must not hold up the pages, and because work that runs past its time can
then be stopped. `ProcessPoolExecutor` can neither stop one job nor pass on its progress.
"""

import logging
import multiprocessing
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, Generic, TypeVar

from joaninha.core.messages import Message
from joaninha.web import worker
from joaninha.web.fair_queue import FairQueue, current_client
from joaninha.web.refusals import RefusalError

Answer = TypeVar("Answer")

_GLANCE_SECONDS = 0.1
_log = logging.getLogger(__name__)


class Job(Generic[Answer]):
    """`outcome` ends as the task's answer or as a `RefusalError`, never as an exception."""

    def __init__(self, task: Callable[[], Answer]) -> None:
        self.task: Callable[[], Answer] | None = task
        self.outcome: Future[Answer | RefusalError] = Future()
        self.progress = (0, 0)
        self.abandoned = False

    def finish(self, outcome: Answer | RefusalError) -> None:
        # The task holds the upload, which must not outlive the work.
        self.task = None
        self.outcome.set_result(outcome)


class Pool:
    def __init__(
        self,
        workers: int,
        *,
        most_waiting: int,
        seconds: float,
        warm_up: Callable[[], object],
        niceness: int = 0,
    ) -> None:
        self._capacity, self._seconds = workers + most_waiting, seconds
        self._waiting: FairQueue[Job[Any]] = FairQueue()
        self._running = 0
        self._changed = threading.Condition()
        self._closed = False
        self._threads = [
            threading.Thread(target=self._serve, args=(_Process(warm_up, niceness),), daemon=True)
            for _ in range(workers)
        ]

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            while self._waiting:
                self._waiting.take().finish(_stopped())
            self._changed.notify_all()
        for thread in self._threads:
            thread.join()

    def submit(self, task: Callable[[], Answer]) -> Job[Answer]:
        """Queue a task that can be pickled, or refuse it at once with a 429.

        In a full queue, a client that holds more than its share loses its last place to this one.
        """
        client = current_client.get()
        with self._changed:
            if self._closed:
                raise _busy()
            if len(self._waiting) + self._running >= self._capacity:
                if (displaced := self._waiting.give_way_to(client)) is None:
                    raise _busy()
                displaced.finish(_busy())
            job = Job(task)
            self._waiting.add(job, client)
            self._changed.notify()
        return job

    def abandon(self, job: Job[Any]) -> None:
        """Free the place of a job whose answer nobody awaits."""
        with self._changed:
            job.abandoned = True
            if self._waiting.remove(job):
                job.finish(_stopped())

    def place_in_queue(self, job: Job[Any]) -> int:
        """1 for the next to start, and 0 for a job that has started."""
        with self._changed:
            return self._waiting.place_of(job)

    def _serve(self, process: "_Process") -> None:
        process.start()
        while job := self._next_job():
            try:
                outcome = self._run(job, process)
            except Exception:
                _log.exception("A worker process was lost.")
                process.restart()
                outcome = fault()
            with self._changed:
                self._running -= 1
            job.finish(outcome)
            del job, outcome
        process.stop()

    def _next_job(self) -> Job[Any] | None:
        with self._changed:
            self._changed.wait_for(lambda: self._waiting or self._closed)
            if self._closed:
                return None
            self._running += 1
            return self._waiting.take()

    def _run(self, job: Job[Any], process: "_Process") -> object:
        # Warming up compiles the solver, and is not counted against the job's time.
        while not process.is_ready():
            if self._closed:
                return _stopped()
        process.pipe.send(job.task)
        started = time.monotonic()
        while not self._closed:
            if process.pipe.poll(_GLANCE_SECONDS):
                kind, content = process.pipe.recv()
                if kind == "fault":
                    _log.error("A request failed.\n%s", content)
                    return fault()
                if kind != "progress":
                    return content
                job.progress = content
            spent = time.monotonic() - started
            # A new process takes seconds to start, so short work is left to finish.
            if job.abandoned and spent > 5:
                process.restart()
                break
            if spent > self._seconds:
                process.restart()
                return _too_long(self._seconds)
        return _stopped()


class _Process:
    pipe: worker.Pipe

    def __init__(self, warm_up: Callable[[], object], niceness: int) -> None:
        self._arguments = (os.getpid(), warm_up, niceness)

    def start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self._ready = False
        self._process = context.Process(
            target=worker.work, args=(far_end, *self._arguments), daemon=True
        )
        self._process.start()
        far_end.close()

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()

    def restart(self) -> None:
        self.stop()
        self.start()

    def is_ready(self) -> bool:
        if self._ready and not self._process.is_alive():
            self.restart()
        if not self._ready and self.pipe.poll(_GLANCE_SECONDS):
            self._ready = self.pipe.recv()[0] == "ready"
        return self._ready


def fault() -> RefusalError:
    message = Message(
        "Something went wrong on the server. Try again; if it happens again, tell whoever runs it."
    )
    return RefusalError(message, status=500)


def _busy() -> RefusalError:
    message = Message("The server is busy with other requests. Try again in a moment.")
    return RefusalError(message, status=429)


def _stopped() -> RefusalError:
    return RefusalError(Message("The work was stopped before its end. Ask again."), status=503)


def _too_long(seconds: float) -> RefusalError:
    return RefusalError(
        Message(
            "This needs more than the {seconds} seconds that the server gives one request. Ask "
            "for less at a time, or use the joaninha command, which has no such limit.",
            seconds=seconds,
        )
    )
