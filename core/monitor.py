"""How long work reports progress and learns that it should stop."""

import math
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from routescope.core.errors import CancelledError

# Slots of `Monitor.signal`.
CANCELLED = 0
FRACTION = 1
_MOST_PLANS = 120  # that the history keeps


class Milestone(NamedTuple):
    """A point of a convergence chart."""

    seconds: float
    cost: float | None
    bound: float | None


class BestPlan(Milestone):
    """One at which a better plan was found. `make` gives that plan, unless it has been forgotten."""

    make: Callable[[], Any] | None = None


class Monitor:
    """Shared by a piece of work and whoever waits for it, on any thread.

    The watcher polls `stage`, `fraction`, `best` and `history`, so the work may report as often as it likes.
    """

    def __init__(self) -> None:
        self.stage = ""
        # An array, so that compiled loops can read and write it without the interpreter.
        self.signal = np.array([0.0, -1.0])
        self.best: Any = None
        self.history: list[Milestone] = []
        self._plans: list[BestPlan] = []
        self._started = time.monotonic()
        self._deadline = math.inf

    @property
    def fraction(self) -> float | None:
        """The share of the stage that is done, or of the time limit that is used; None if unknown."""
        fraction = float(self.signal[FRACTION])
        if fraction >= 0:
            return fraction
        if self._started < self._deadline < math.inf:
            return min(self.elapsed_s / (self._deadline - self._started), 1.0)
        return None

    @property
    def cancelled(self) -> bool:
        return bool(self.signal[CANCELLED])

    def cancel(self) -> None:
        self.signal[CANCELLED] = 1.0

    def check(self) -> None:
        """Raise `CancelledError` if the work should stop."""
        if self.cancelled:
            raise CancelledError

    def report(self, stage: str, fraction: float | None = None) -> None:
        """Say what is going on, and stop here if the work was cancelled."""
        self.stage = stage
        self.signal[FRACTION] = -1.0 if fraction is None else fraction
        self.check()

    def start_clock(self, stage: str, time_limit_s: float | None) -> None:
        """Solving begins. Reading, matrices and compiling come before this, and are not counted."""
        self.report(stage)
        self.history = []
        self._started = time.monotonic()
        self._deadline = math.inf if time_limit_s is None else self._started + time_limit_s

    @property
    def elapsed_s(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining_s(self) -> float:
        return 0.0 if self.cancelled else max(self._deadline - time.monotonic(), 0.0)

    @property
    def should_stop(self) -> bool:
        """Whether a solver should now return its best plan: it was cancelled, or its time is up."""
        return self.remaining_s <= 0

    def offer(self, plan: Any, cost: float | None, bound: float | None = None) -> None:
        """Publish a better plan or bound. With `plan` None, only the chart moves."""
        self.history.append(Milestone(self.elapsed_s, cost, bound))
        if plan is not None:
            self.best = plan
            self.keep_plan(lambda: plan)

    def keep_plan(self, make: Callable[[], Any]) -> None:
        """`make` gives the plan of the last offer, should anybody want to look back at it."""
        if not self.history:
            return
        self.history[-1] = found = BestPlan(*self.history[-1])
        found.make = make
        self._plans.append(found)
        if len(self._plans) > _MOST_PLANS:  # forget the one whose neighbours differ least
            costs = [each.cost or 0.0 for each in self._plans]
            least = min(range(1, _MOST_PLANS), key=lambda n: abs(costs[n - 1] - costs[n + 1]))
            self._plans.pop(least).make = None
