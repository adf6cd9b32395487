"""How work learns that its time is up. `Monitor.start_clock` sets the deadline, and nothing else does."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from routescope.core.monitor import Monitor

_POLL_S = 0.02


class StoppedError(Exception):
    """Unwinds a search that was cancelled or is out of time. Its method catches it, and returns its best."""


def check_time(monitor: Monitor) -> None:
    if monitor.should_stop:
        raise StoppedError


@contextmanager
def alarm(monitor: Monitor) -> Iterator[np.ndarray]:
    """A flag for kernels, which cannot read a clock. It is raised when the work should stop."""
    stop, done = np.array([monitor.should_stop]), threading.Event()

    def watch() -> None:
        while not done.wait(_POLL_S):
            stop[0] = monitor.should_stop

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield stop
    finally:
        done.set()
        watcher.join()
