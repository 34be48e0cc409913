"""Spreading work over cores."""

import os
from collections.abc import Callable, Sequence
from typing import TypeAlias, TypeVar

Item = TypeVar("Item")
Answer = TypeVar("Answer")
# Called with the steps done and the steps in all.
Progress: TypeAlias = Callable[[int, int], None]


def available_cores() -> int:
    """The cores open to this process, or the number in JOANINHA_THREADS."""
    setting = os.environ.get("JOANINHA_THREADS", "")
    if setting.isdecimal() and int(setting) > 0:
        return int(setting)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def for_each(
    job: Callable[[Item], Answer], items: Sequence[Item], progress: Progress | None = None
) -> list[Answer]:
    """`job` on every item, with the answers in the items' order."""
    answers: list[Answer] = []
    for item in items:
        if progress:
            progress(len(answers), len(items))
        answers.append(job(item))
    if progress:
        progress(len(answers), len(items))
    return answers
