"""Time and peak memory for ten times the fields, and for ten times the visits in one field.

Usage: python benchmarks/many_fields.py [advise] [forecast] [backtest]
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
from prior_fields import draw_fields

FLAGS = {"advise": ["--threshold", "100"], "forecast": ["--threshold", "100"], "backtest": []}


def measure(command: str, fields: int, visits: int) -> tuple[float, float]:
    """Seconds, and the greatest resident megabytes of any one process."""
    rows = [
        f"F{field.field},{day:g},{pest:.2f},{enemy:.2f}"
        for field in draw_fields(fields, visits, np.random.default_rng(1))[0]
        for day, pest, enemy in zip(field.days, field.pest, field.enemy, strict=True)
    ]
    with tempfile.TemporaryDirectory() as folder:
        counts = Path(folder) / "counts.csv"
        counts.write_text("\n".join(["field,day,pest,enemy", *rows]))
        words = [sys.executable, "-m", "joaninha", command, counts, *FLAGS[command], "--json"]
        started, peak = time.perf_counter(), 0
        run = psutil.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while run.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, *(one.memory_info().rss for one in [run, *run.children()]))
            time.sleep(0.05)
        if run.returncode:
            sys.exit(f"{command} failed on {fields} fields of {visits} visits")
        return time.perf_counter() - started, peak / 2**20


if __name__ == "__main__":
    measure("advise", 1, 5)
    for command in sys.argv[1:] or FLAGS:
        for name, sizes in (
            ("100 and 1,000 fields of 5 visits", [(100, 5), (1000, 5)]),
            ("20 and 200 visits of one field", [(1, 20), (1, 200)]),
        ):
            (short, small), (long, large) = (measure(command, *size) for size in sizes)
            print(
                f"{command}, {name}: {short:.1f} and {long:.1f} s ({long / short:.1f} times), "
                f"{small:.0f} and {large:.0f} MB ({large / small:.2f} times)",
                flush=True,
            )
