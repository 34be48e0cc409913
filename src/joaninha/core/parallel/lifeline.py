"""Make a worker process exit when its parent does, even if the parent is killed."""

import os
import signal
import sys
import threading
import time

_SET_PARENT_DEATH_SIGNAL = 1
_POLL_SECONDS = 0.5


def end_with(parent: int) -> None:
    """Call this first in a worker, with the process id of its parent."""
    if sys.platform == "linux":
        import ctypes

        # The watcher thread cannot run while compiled code holds the GIL, but a signal still works.
        # Linux sends it when the thread that started the worker ends, so keep that thread alive.
        ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
    threading.Thread(target=_watch, args=(parent,), daemon=True).start()


def _watch(parent: int) -> None:
    try:
        if sys.platform == "win32":
            import _winapi

            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent)
            _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
        else:
            while os.getppid() == parent:
                time.sleep(_POLL_SECONDS)
    finally:
        os._exit(1)
