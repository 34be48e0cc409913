"""Spreading independent jobs over this machine's cores or over a Dask cluster."""

import os
import pickle
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import islice
from typing import Any, TypeAlias, TypeVar

from joaninha.core import limits
from joaninha.core.errors import JoaninhaError
from joaninha.core.files import PathLike
from joaninha.core.messages import Parameter
from joaninha.core.parallel import cluster
from joaninha.core.parallel.lifeline import end_with

Item = TypeVar("Item")
Answer = TypeVar("Answer")
# Called with the steps done and the steps in all.
Progress: TypeAlias = Callable[[int, int], None]

# With less work left than this, in seconds, starting processes costs more than it saves.
_WORTH_PROCESSES = 4.0
_JOBS_AHEAD = 4
_one_of_many = ContextVar("one_of_many", default=False)


def available_cores() -> int:
    """The cores open to this process, or the number in JOANINHA_THREADS; 1 inside a worker."""
    if _one_of_many.get():
        return 1
    setting = os.environ.get("JOANINHA_THREADS", "")
    if setting.isdecimal() and int(setting) > 0:
        return int(setting)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class JobExecutor:
    """Who does the jobs: `workers` processes (by default, as many as pay), or a `scheduler`'s.

    Finished jobs are kept in the file `resume`, and are not done again.
    """

    progress: Progress | None = None
    workers: int | None = None
    scheduler: str | None = None
    resume: PathLike | None = None

    def __post_init__(self) -> None:
        if self.workers is not None:
            limits.require_between(Parameter("workers"), self.workers, 1, limits.MAX_WORKERS)

    def map(self, job: Callable[[Item], Answer], items: Sequence[Item]) -> list[Answer]:
        """`job` on every item, with the answers in the items' order. Both must be picklable."""
        answers: dict[int, Answer] = {}
        try:
            self._fill(answers, job, items)
        except cluster.ClusterError as error:
            if answers and (file := self.resume or _rescued(answers, job, items)):
                raise cluster.ClusterError(
                    "{failure} What is finished ({done} of {total}) is kept: go on with {@resume} "
                    "{file}",
                    failure=error.message,
                    done=len(answers),
                    total=len(items),
                    file=str(file),
                ) from None
            raise
        return [answers[index] for index in range(len(items))]

    def _fill(
        self, answers: dict[int, Answer], job: Callable[[Item], Answer], items: Sequence[Item]
    ) -> None:
        with ExitStack() as stack:
            kept = None
            if self.resume is not None:
                from joaninha.core.parallel.checkpoint import Checkpoint

                kept = stack.enter_context(Checkpoint(self.resume, job, items))
                answers |= kept.finished()
            self._report(len(answers), len(items))
            left = [(index, item) for index, item in enumerate(items) if index not in answers]
            for index, answer in self._answers(job, left, stack):
                answers[index] = answer
                if kept:
                    kept.keep(index, answer)
                self._report(len(answers), len(items))

    def _report(self, done: int, total: int) -> None:
        if self.progress:
            self.progress(done, total)

    def _answers(
        self, job: Callable[[Item], Answer], left: list[tuple[int, Item]], stack: ExitStack
    ) -> Iterator[tuple[int, Answer]]:
        if self.scheduler is not None and left:
            remote = stack.enter_context(cluster.connected(self.scheduler))
            yield from _spread(job, left, remote, max(remote.threads, 2), remote.look)
            return
        size = self.workers or available_cores()
        # Jobs start here, which also compiles each model once before any process needs it.
        for position, (index, item) in enumerate(left):
            started = time.perf_counter()
            yield index, _run(job, item, one_of_many=self.workers is not None or len(left) > 1)
            rest = len(left) - position - 1
            long = self.workers or (time.perf_counter() - started) * rest > _WORTH_PROCESSES
            if min(size, rest) > 1 and long:
                pool = stack.enter_context(_processes(min(size, rest)))
                yield from _spread(job, left[position + 1 :], pool, size)
                return


def for_each(
    job: Callable[[Item], Answer], items: Sequence[Item], progress: Progress | None = None
) -> list[Answer]:
    return JobExecutor(progress).map(job, items)


def _rescued(answers: Mapping[int, object], job: object, items: Sequence[object]) -> str | None:
    """A new file to resume from, for a run that was given none."""
    from joaninha.core.parallel.checkpoint import Checkpoint

    with suppress(OSError, JoaninhaError):
        descriptor, file = tempfile.mkstemp(prefix="joaninha-", suffix=".resume")
        os.close(descriptor)
        with Checkpoint(file, job, items) as kept:
            for index, answer in answers.items():
                kept.keep(index, answer)
        return file
    return None


def _run(job: Callable[[Item], Answer], item: Item, *, one_of_many: bool) -> Answer:
    """With one BLAS thread everywhere, so that the place of a job cannot change its rounding."""
    token = _one_of_many.set(one_of_many or _one_of_many.get())
    try:
        with _thread_pools().limit(limits=1, user_api="blas"):
            return job(item)
    finally:
        _one_of_many.reset(token)


@cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def _run_packed(packed_job: bytes, item: object) -> object:
    return _run(_unpacked(packed_job), item, one_of_many=True)


# A worker keeps its job between items, and with it whatever the job has worked out.
_unpacked = lru_cache(maxsize=1)(pickle.loads)


def _spread(
    job: Callable[[Item], Answer],
    left: list[tuple[int, Item]],
    executor: Executor,
    size: int,
    while_waiting: Callable[[], None] | None = None,
) -> Iterator[tuple[int, Answer]]:
    """Only a few jobs are out at a time, so that memory does not grow with their number."""
    # Workers do not run the caller's script, so what it defines must travel by value.
    import cloudpickle

    packed, waiting = cloudpickle.dumps(job), iter(left)
    running: dict[Future[Any], int] = {}
    try:
        while True:
            for index, item in islice(waiting, _JOBS_AHEAD * size - len(running)):
                running[executor.submit(_run_packed, packed, item)] = index
            if not running:
                return
            done = wait(running, cluster.SECONDS_BETWEEN_LOOKS, FIRST_COMPLETED).done
            if while_waiting and not done:
                while_waiting()
            # Answers come before failures, so that they are kept.
            for future in sorted(done, key=lambda one: one.cancelled() or bool(one.exception())):
                yield running.pop(future), future.result()
    except BrokenExecutor:
        raise JoaninhaError(
            "A worker process was stopped, perhaps for lack of memory. Run again with fewer "
            "{@workers}, and with {@resume} to keep what is done."
        ) from None


@contextmanager
def _processes(size: int) -> Iterator[Executor]:
    """Fresh interpreters which, unlike the standard library's, do not run the user's script."""
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(
        size,
        initializer=end_with,
        initargs=(os.getpid(),),
        env=dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
    )
    try:
        yield pool
    finally:
        pool.shutdown(kill_workers=True)
