"""Times one method on one problem, without what happens only the first time."""

import math
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple

from numba.core import event

from routescope.core.errors import RoutescopeError
from routescope.core.monitor import Monitor

_POLL_S = 0.02
_MOST_COLD_RUNS = 4
# A short run is easily disturbed, so it is repeated and the least time counts.
_SHORT_S, _SHORT_RUNS = 0.05, 3


class Timing(NamedTuple):
    answer: float | RoutescopeError
    seconds: float
    was_stopped: bool


class _Stopwatch(Monitor):
    """Runs from the first time that a method starts its clock, or from the call if it never does."""

    def __init__(self) -> None:
        super().__init__()
        self._began, self._is_solving = time.perf_counter(), False

    def start_clock(self, stage: str, time_limit_s: float | None) -> None:
        super().start_clock(stage, time_limit_s)
        if not self._is_solving:
            self._began, self._is_solving = time.perf_counter(), True

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began


class _Compilations(event.Listener):
    """Numba takes its lock to compile a kernel, and to load one from the cache."""

    count = 0

    def on_start(self, event: Any) -> None:
        self.count += 1

    on_end = on_start


def time_run(
    run: Callable[[Monitor], float],
    most_s: float,
    worker: ThreadPoolExecutor,
    monitor: Monitor,
    on_one_core: bool,
) -> Timing:
    """A run during which anything was compiled or imported does not count, and is made again."""
    compilations, warm = _Compilations(), list[Timing]()
    with event.install_listener("numba:compiler_lock", compilations):
        for _ in range(_MOST_COLD_RUNS + _SHORT_RUNS):
            before = compilations.count, len(sys.modules)
            timing = _time_once(run, most_s, worker, monitor, on_one_core)
            if before == (compilations.count, len(sys.modules)):
                warm.append(timing)
                if timing.seconds > _SHORT_S or timing.was_stopped or len(warm) == _SHORT_RUNS:
                    break
    return min(warm, key=lambda each: (each.was_stopped, each.seconds), default=timing)


def _time_once(
    run: Callable[[Monitor], float],
    most_s: float,
    worker: ThreadPoolExecutor,
    monitor: Monitor,
    on_one_core: bool,
) -> Timing:
    watch = _Stopwatch()

    def timed() -> Timing:
        answer: float | RoutescopeError
        began = time.thread_time()
        try:
            answer = float(run(watch))
        except RoutescopeError as error:
            answer = error
        except MemoryError:
            answer = RoutescopeError("There is not enough memory for this.")
        seconds = watch.seconds
        if on_one_core and not watch.cancelled and sys.platform != "win32":  # where that clock is coarse
            seconds = min(seconds, time.thread_time() - began)
        if isinstance(answer, float) and not math.isfinite(answer):
            answer = RoutescopeError("Its answer has no finite cost.")
        return Timing(answer, seconds, watch.cancelled)

    future = worker.submit(timed)
    try:
        while not wait([future], _POLL_S).done:
            if monitor.cancelled or watch.seconds > most_s:
                watch.cancel()
    finally:
        watch.cancel()  # Ctrl+C in a script must not leave the run going
    monitor.check()
    return future.result()
