"""A worker process ends with the process that started it, however that one ends."""

import os
import signal
import sys
import threading
import time

_SET_PARENT_DEATH_SIGNAL = 1
_GLANCE_SECONDS = 0.5


def end_with(parent: int) -> None:
    """Call this first in a worker, with the process id of its parent."""
    if sys.platform == "linux":
        import ctypes

        # The kernel's way reaches compiled code too, which lets no other thread run. It follows the
        # thread that started the worker, so that thread must stay as long as the worker is needed.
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
                time.sleep(_GLANCE_SECONDS)
    finally:
        os._exit(1)
