"""joaninha beside its peers, at equal accuracy and on one thread each.

The peers come with: pip install ".[benchmark]"
"""

import argparse
import os
import platform
from contextlib import suppress
from importlib import import_module
from pathlib import Path

PARTS = ("ensemble", "least_squares", "posterior", "schedule", "process")


def processor() -> str:
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        return next(line.split(": ")[1] for line in lines if line.startswith("model name"))
    return platform.processor()


def keep_to_one_core() -> None:
    os.environ |= dict.fromkeys(
        ("JOANINHA_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1"
    )
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=PARTS, help=f"any of {', '.join(PARTS)}")
    parser.add_argument("--all-cores", action="store_true", help="some peers still use only one")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"unknown: {', '.join(unknown)}. Choose from {', '.join(PARTS)}.")
    if not arguments.all_cores:
        keep_to_one_core()
    system = f"{platform.system()}, Python {platform.python_version()}"
    used = "all" if arguments.all_cores else "one"
    print(f"{processor()}, {os.cpu_count()} cores ({used} used), {system}")
    for part in arguments.parts:
        module = import_module(part)
        print(f"\n{module.__doc__.splitlines()[0]}")
        module.run()
