"""Signs of life during long work, even while its only step is still running."""

import sys
import threading
import time
from datetime import timedelta
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, Progress, TimeElapsedColumn, TimeRemainingColumn

from joaninha.core.messages import Message
from joaninha.report.translation import Translator

SECONDS_BEFORE_BAR = 2.0
SECONDS_BEFORE_LINE = 10.0
SECONDS_BETWEEN_LINES = 30.0


class ProgressDisplay:
    """A bar with a clock on a terminal; in a log or a pipe, a line now and then."""

    def __init__(self, label: Message, tr: Translator) -> None:
        self._label, self._tr = label, tr
        self._done = self._total = 0
        self._bar = Progress(
            tr(label),
            BarColumn(),
            "{task.fields[steps]}",
            TimeElapsedColumn(),
            TimeRemainingColumn(),
            console=Console(stderr=True),
            redirect_stdout=False,
        )
        self._task = self._bar.add_task("", total=None, steps="")
        self._ended = threading.Event()
        self._clock = threading.Thread(target=self._keep_time, daemon=True)

    def __enter__(self) -> Self:
        self._clock.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        self._clock.join()
        if self._bar.live.is_started:
            self._bar.stop()

    def advance(self, done: int, total: int) -> None:
        self._done, self._total = done, total
        # With no total, the bar of a single step pulses where it would stand still at zero.
        length = total if total > 1 or done else None
        self._bar.update(self._task, completed=done, total=length, steps=f"{done}/{total}")
        if total > 1:
            self._bar.start()

    def _keep_time(self) -> None:
        if self._bar.console.is_interactive:
            if not self._ended.wait(SECONDS_BEFORE_BAR):
                self._bar.start()
            return
        started, pause = time.monotonic(), SECONDS_BEFORE_LINE
        while not self._ended.wait(pause):
            spent = timedelta(seconds=round(time.monotonic() - started))
            print(self._tr(self._line(str(spent))), file=sys.stderr, flush=True)
            pause = SECONDS_BETWEEN_LINES

    def _line(self, spent: str) -> Message:
        if not self._total:
            return Message("Still working, after {time}.", time=spent)
        return Message(
            "Still working, after {time}. {label}: {done} of {total} done.",
            time=spent,
            label=self._label,
            done=self._done,
            total=self._total,
        )
