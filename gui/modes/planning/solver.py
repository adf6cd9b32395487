"""A planner's solves: the one that runs, its best plan so far, and the last that failed."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from routescope.core.errors import RoutescopeError
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.planning.methods import Effort
from routescope.gui.shell.jobs import JobRunner

_NEWS_EVERY_S = 0.4


class Question(NamedTuple):
    inputs: Any
    method: str
    effort: Effort
    basis: object  # the map, closures and speeds, where the plan depends on them


@dataclass(eq=False)
class Attempt:
    question: Question
    network: Network
    monitor: Monitor = field(default_factory=Monitor)
    plan: Any = None
    error: RoutescopeError | None = None
    is_overtaken: bool = False  # a newer one was asked for while it ran


class Solver:
    """`progressed` is called now and then while an attempt runs, and `ended` at its plan or its error."""

    def __init__(
        self,
        jobs: JobRunner,
        lane: str,
        progressed: Callable[[Attempt], object],
        ended: Callable[[Attempt], object],
    ) -> None:
        self._jobs, self._lane, self._progressed, self._ended = jobs, lane, progressed, ended
        self.running: Attempt | None = None
        self._failed: Attempt | None = None
        self._overtaken: list[Monitor] = []
        self._last_news = 0.0
        jobs.ticked.connect(self._tell_progress)

    def start(
        self, question: Question, network: Network, solve: Callable[[Monitor], Any], patient: bool
    ) -> None:
        """A `patient` attempt lets the running one finish, and that ends as overtaken."""
        self._overtaken = [*self._overtaken, self.running.monitor] if patient and self.running else []
        self.running, self._failed = (attempt := Attempt(question, network)), None
        done, failed = partial(self._end, attempt), partial(self._end, attempt, None)
        attempt.monitor = self._jobs.start(self._lane, solve, done, failed, "Planning", patient)

    def lose_patience(self) -> None:
        """Wait no longer for an attempt that has been overtaken."""
        while self._overtaken:
            self._overtaken.pop().cancel()

    def stop(self) -> None:
        """Have the attempt end with the best that it has."""
        self._jobs.cancel(self._lane)

    def abandon(self) -> None:
        self._jobs.drop(self._lane)
        self.running = self._failed = None

    def failure_of(self, question: Question) -> RoutescopeError | None:
        return self._failed.error if self._failed and self._failed.question == question else None

    def has_taken_on(self, question: Question) -> bool:
        """Whether it is being solved, or has just failed and would fail again."""
        attempt = self.running or self._failed
        return attempt is not None and attempt.question == question

    def _end(self, attempt: Attempt, plan: Any, error: RoutescopeError | None = None) -> None:
        attempt.plan, attempt.error, attempt.is_overtaken = plan, error, attempt is not self.running
        if not attempt.is_overtaken:
            self.running, self._failed = None, attempt if error else None
        self._ended(attempt)

    def _tell_progress(self) -> None:
        if self.running and time.monotonic() - self._last_news > _NEWS_EVERY_S:
            self._last_news = time.monotonic()
            self._progressed(self.running)
