"""Cancels Python code that never asks whether it should stop, such as a student's endless loop."""

import ctypes
import threading
from collections.abc import Callable
from typing import TypeVar

from routescope.core.errors import CancelledError
from routescope.core.monitor import Monitor

Result = TypeVar("Result")
_POLL_S = 0.05


class _Interruption(BaseException):
    """Not an `Exception`, so that the code's own handlers let it pass."""


def interruptibly(work: Callable[[], Result], monitor: Monitor) -> Result:
    """Do the work on this thread, and raise `CancelledError` soon after the monitor is cancelled."""
    thread, done, lock = ctypes.c_ulong(threading.get_ident()), threading.Event(), threading.Lock()
    raise_in = ctypes.pythonapi.PyThreadState_SetAsyncExc

    def watch() -> None:
        while not done.wait(_POLL_S):
            with lock:
                if monitor.cancelled and not done.is_set():
                    raise_in(thread, ctypes.py_object(_Interruption))
                    return

    monitor.check()
    try:
        try:
            threading.Thread(target=watch, name="interrupter", daemon=True).start()
            return work()
        finally:
            # Past this lock nothing more is sent, and what was sent arrives within the outer `try`.
            with lock:
                done.set()
    except _Interruption:
        raise CancelledError from None
