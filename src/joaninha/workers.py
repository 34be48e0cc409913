"""How many cores a computation may use."""

import os


def available_cores() -> int:
    """The cores open to this process, or the number in JOANINHA_THREADS."""
    setting = os.environ.get("JOANINHA_THREADS", "")
    if setting.isdecimal() and int(setting) > 0:
        return int(setting)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
