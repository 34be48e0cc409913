"""Timing and printing that the comparisons share."""

import time
from collections.abc import Callable
from importlib.util import find_spec


def best_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def is_installed(name: str) -> bool:
    if find_spec(name) is None:
        print(f"  {name:<12}skipped: not installed")
    return find_spec(name) is not None


def show(name: str, seconds: float, ours: float, note: str = "") -> None:
    print(f"  {name:<12}{seconds:9.4f} s {seconds / ours:9.1f} times ours   {note}", flush=True)
