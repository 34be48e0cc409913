"""Run a job on every field of a sheet, so that one bad field does not stop the others."""

from collections.abc import Callable
from functools import partial

import numpy as np

from joaninha.core.errors import JoaninhaError
from joaninha.core.messages import Notice
from joaninha.core.parallel.workers import Answer, JobExecutor
from joaninha.data.counts import Counts, FieldCounts

# What a field's own records can cause. Any other exception is a fault in the program.
FAILURES = (JoaninhaError, ArithmeticError, np.linalg.LinAlgError)


def each_field(
    job: Callable[[FieldCounts], Answer],
    instead: Callable[[FieldCounts, Notice], Answer],
    sheet: Counts,
    executor: JobExecutor,
    *,
    refuse_lone_field: bool = True,
) -> tuple[Answer, ...]:
    """`instead` makes the answer of a field that fails, unless it is the only one: that raises."""
    if refuse_lone_field and len(sheet.fields) == 1:
        return tuple(executor.map(job, sheet.fields))
    return tuple(executor.map(partial(_guarded, job, instead), sheet.fields))


def _guarded(
    job: Callable[[FieldCounts], Answer],
    instead: Callable[[FieldCounts, Notice], Answer],
    counts: FieldCounts,
) -> Answer:
    try:
        return job(counts)
    except FAILURES as error:
        return instead(counts, failure_notice(error))


def failure_notice(error: Exception) -> Notice:
    """What to tell the user about one of the `FAILURES`."""
    if isinstance(error, JoaninhaError):
        return Notice("field-failed", error.message.template, **error.message.values)
    return Notice(
        "field-failed", "The calculation broke down on these counts. Check them for a slip."
    )
