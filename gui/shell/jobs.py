"""The one job runner: work leaves the GUI thread, and its result comes back to it."""

import threading
from collections.abc import Callable, Container
from dataclasses import dataclass, field
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from routescope.core.errors import CancelledError, RoutescopeError
from routescope.core.monitor import Monitor

Result = TypeVar("Result")
_POLL_MS = 100
# A worker that runs Python holds up the window for this long at a time; the default is 5 ms.
SWITCH_INTERVAL_S = 0.0005


@dataclass(eq=False)
class Job:
    lane: str
    title: str
    work: Callable[[Monitor], Any]
    done: Callable[[Any], object]
    failed: Callable[[RoutescopeError], object] | None
    monitor: Monitor = field(default_factory=Monitor)
    wanted: bool = True
    thread: threading.Thread | None = None


class JobRunner(QObject):
    """Runs one job at a time in each lane. A new job cancels the last of its lane, and drops its result."""

    ticked = Signal()  # a few times a second while there is work, and when a job ends
    _ended = Signal(object, object, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._running: dict[str, Job] = {}
        self._waiting: dict[str, Job] = {}
        self._closed = False
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self.ticked)
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def start(
        self,
        lane: str,
        work: Callable[[Monitor], Result],
        done: Callable[[Result], object],
        failed: Callable[[RoutescopeError], object] | None = None,
        title: str = "",
        patient: bool = False,
    ) -> Monitor:
        """`done` or `failed` is called on the GUI thread; `failed` also gets a `CancelledError`.

        A job with a `title` shows its progress. A `patient` one lets the running job finish and deliver,
        so that results keep coming while something is dragged.
        """
        job = Job(lane, title, work, done, failed)
        if self._closed:
            return job.monitor
        if not patient:
            self.drop(lane)
        if lane in self._running:
            self._waiting[lane] = job
        else:
            self._launch(job)
        return job.monitor

    def drop(self, lane: str) -> None:
        """Stop a lane's work, and hear no more of it."""
        self._waiting.pop(lane, None)
        if job := self._running.get(lane):
            job.wanted = False
            job.monitor.cancel()

    def cancel(self, lane: str | None = None) -> None:
        """Ask the work of a lane, or all that shows progress, to stop and deliver what it has."""
        for job in (*self._running.values(), *self._waiting.values()):
            if job.lane == lane or (lane is None and job.title):
                job.monitor.cancel()

    def is_busy(self, lane: str | None = None) -> bool:
        if lane is None:
            return bool(self._running)
        return lane in self._waiting or (lane in self._running and self._running[lane].wanted)

    @property
    def shown(self) -> Job | None:
        """The newest job that shows its progress."""
        jobs = (*self._running.values(), *self._waiting.values())
        return next((job for job in reversed(jobs) if job.title and job.wanted), None)

    def close(self, wait_for: Container[str] | None = None) -> None:
        """Cancel everything, and wait for the lanes in `wait_for`, or for all."""
        self._closed = True
        self._timer.stop()
        for lane in self._running:
            self.drop(lane)
        for job in self._running.values():
            if job.thread and (wait_for is None or job.lane in wait_for):
                job.thread.join()
        self._running = {
            lane: job for lane, job in self._running.items() if job.thread and job.thread.is_alive()
        }

    def _launch(self, job: Job) -> None:
        self._running[job.lane] = job
        job.thread = threading.Thread(target=self._work, args=(job,), name=f"job {job.lane}")
        job.thread.start()
        if not self._timer.isActive():
            self._timer.start()

    def _work(self, job: Job) -> None:
        outcome: tuple[Any, Exception | None]
        try:
            job.monitor.check()
            outcome = job.work(job.monitor), None
        except MemoryError:
            outcome = None, RoutescopeError("There is not enough memory for this.")
        except Exception as error:
            outcome = None, error
        if not self._closed:  # else the runner may be gone
            self._ended.emit(job, *outcome)

    def _deliver(self, job: Job, result: Any, error: Exception | None) -> None:
        if self._closed:
            return
        del self._running[job.lane]
        if following := self._waiting.pop(job.lane, None):
            self._launch(following)
        try:
            if job.wanted:
                self._report(job, result, error)
        finally:
            if not self._running:
                self._timer.stop()
            self.ticked.emit()

    @staticmethod
    def _report(job: Job, result: Any, error: Exception | None) -> None:
        if error is None:
            job.done(result)
        elif isinstance(error, RoutescopeError) and job.failed:
            job.failed(error)
        elif not isinstance(error, CancelledError):
            # Whoever waits must hear that the work is over, and the fault must still be seen.
            if job.failed:
                job.failed(RoutescopeError("This failed unexpectedly."))
            raise error
