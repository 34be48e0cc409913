"""joaninha beside its peers, at equal accuracy and on one thread each.

Usage: python benchmarks/speed [ensemble] [least_squares] [posterior] [schedule] [process]
The peers come with: pip install ".[benchmark]"
"""

import os
import platform
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path

PARTS = ("ensemble", "least_squares", "posterior", "schedule", "process")


def processor() -> str:
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        return next(line.split(": ")[1] for line in lines if line.startswith("model name"))
    return platform.processor()


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"Unknown: {', '.join(unknown)}. Choose from {', '.join(PARTS)}.")
    system = f"{platform.system()}, Python {platform.python_version()}"
    print(f"{processor()}, {os.cpu_count()} cores, {system}")
    os.environ |= dict.fromkeys(
        ("JOANINHA_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1"
    )
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    for part in sys.argv[1:] or PARTS:
        module = import_module(part)
        print(f"\n{module.__doc__.splitlines()[0]}")
        module.run()
