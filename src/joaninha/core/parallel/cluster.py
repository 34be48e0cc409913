"""Running jobs on a Dask cluster, with a warning and then an error if it stops responding."""

import asyncio
import logging
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager, suppress
from typing import Any

from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Message

SECONDS_TO_ANSWER = 10.0
SECONDS_BEFORE_TELLING = 5.0
SECONDS_OF_PATIENCE = 60.0
SECONDS_BETWEEN_LOOKS = 1.0

_DASK_LOGS = ("distributed", "distributed.client", "tornado", "tornado.application")
_log = logging.getLogger("joaninha")


class ClusterError(JoaninhaError):
    """The cluster did not finish the work."""


class Cluster(Executor):
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self.threads = 0
        self._heartbeats: set[float] = set()
        self._last_heard = time.monotonic()
        self._warned = False

    def submit(self, job: Callable[..., Any], /, *values: Any, **named: Any) -> Future[Any]:
        # Dask's own executor fails if a worker is lost just as its answer is being fetched.
        remote = self._client.submit(job, *values, pure=False, **named)

        async def answer() -> Any:
            found = await remote
            self._last_heard = time.monotonic()
            return found

        return asyncio.run_coroutine_threadsafe(answer(), self._client.loop.asyncio_loop)

    def wait_for_a_worker(self) -> None:
        self.check_health()
        while not self.threads:
            time.sleep(SECONDS_BETWEEN_LOOKS)
            self.check_health()

    def check_health(self) -> None:
        """Call this while waiting. It warns if the cluster is silent, and later raises."""
        if self._client.status != "running":
            raise _scheduler_lost(self._address)
        workers = self._workers()
        self.threads = sum(worker["nthreads"] for worker in workers or ())
        # A worker whose machine is cut off stays on the list for minutes, but its heartbeat stops.
        heartbeats = {worker["last_seen"] for worker in workers or ()}
        if heartbeats - self._heartbeats:
            self._heartbeats, self._last_heard = heartbeats, time.monotonic()
            if self._warned:
                self._warned = False
                _log.warning(Message("The cluster is at work again."))
        silence = time.monotonic() - self._last_heard
        missing = Message("its scheduler") if workers is None else Message("a worker")
        facts = {"address": self._address, "missing": missing, "seconds": SECONDS_OF_PATIENCE}
        if silence > SECONDS_BEFORE_TELLING and not self._warned:
            self._warned = True
            _log.warning(
                Message(
                    "The cluster at {address} is silent. Waiting up to {seconds} seconds for "
                    "{missing}.",
                    **facts,
                )
            )
        if silence > SECONDS_OF_PATIENCE:
            raise ClusterError(
                "The cluster at {address} gave no sign of {missing} for {seconds} seconds. Start "
                "it again, or run without {@scheduler}.",
                **facts,
            )

    def _workers(self) -> list[dict[str, Any]] | None:
        """The scheduler's list of workers, or None if the scheduler does not answer."""
        try:
            scheduler = self._client.scheduler
            found = self._client.sync(scheduler.identity, callback_timeout=SECONDS_TO_ANSWER)
        except (OSError, RuntimeError, AttributeError):  # A closed client raises the last two.
            return None
        return list(found["workers"].values())


@contextmanager
def connected(address: str) -> Iterator[Cluster]:
    """The cluster at `address`, once it has a worker. Its failures become `ClusterError`s."""
    try:
        from distributed import Client, KilledWorker
        from distributed.comm import CommClosedError
    except ImportError:
        raise JoaninhaError(
            "{@scheduler} needs Dask. Install joaninha with its extra: joaninha[cluster]"
        ) from None
    client = None
    with _silence_dask_logs():
        try:
            client = Client(address, timeout=SECONDS_TO_ANSWER, set_as_default=False)
            cluster = Cluster(client, address)
            cluster.wait_for_a_worker()
            yield cluster
        except JoaninhaError:
            raise
        except Exception as error:
            if client and (client.status != "running" or isinstance(error, CommClosedError)):
                raise _scheduler_lost(address) from None
            if isinstance(
                error, OSError | ValueError | ImportError | CancelledError | KilledWorker
            ):
                raise ClusterError(
                    "The cluster at {address} did not do the work ({reason}). Check its address "
                    "and its workers.",
                    address=address,
                    reason=str(error)[:200] or type(error).__name__,
                ) from None
            raise
        finally:
            if client is not None:
                with suppress(OSError):
                    client.close(timeout=SECONDS_BETWEEN_LOOKS * 2)


def _scheduler_lost(address: str) -> ClusterError:
    return ClusterError(
        "The connection to the scheduler at {address} was lost. Start it again, or run without "
        "{@scheduler}.",
        address=address,
    )


@contextmanager
def _silence_dask_logs() -> Iterator[None]:
    """Dask logs each failure several times, and we report it once as a `ClusterError`."""
    levels = {log: log.level for log in map(logging.getLogger, _DASK_LOGS)}
    for log in levels:
        log.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for log, level in levels.items():
            log.setLevel(level)
