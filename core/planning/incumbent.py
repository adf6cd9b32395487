"""The best solution that any thread has found, and its publication as a plan."""

import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any, Generic, TypeVar

from routescope.core.monitor import Monitor

Solution = TypeVar("Solution")
Plan = TypeVar("Plan")

_PAUSE_S = 0.25
_SHARE = 0.03  # of the time may go to the plans that are shown meanwhile


class Incumbent(Generic[Solution, Plan]):
    """Every better solution moves the convergence chart.

    Making its plan can take long, so that happens only now and then, and whenever `plan` is called.
    """

    def __init__(
        self, monitor: Monitor, make_plan: Callable[[Solution], Plan], bound: float | None = None
    ) -> None:
        self.solution: Solution | None = None
        self.cost: float | None = None
        self.bound = bound
        self._monitor, self._make_plan = monitor, make_plan
        self._rank: Any = None
        self._plan: Plan | None = None
        self._due_at = 0.0
        self._lock = threading.RLock()

    @property
    def is_due(self) -> bool:
        """Whether the last plan was made long enough ago."""
        return time.monotonic() >= self._due_at

    def offer(self, solution: Solution, cost: float, rank: Any = None) -> bool:
        """Keep the solution if it is the best so far, and say whether it is.

        `cost` is what the chart shows. `rank` decides where one number does not; less is better.
        The solution must not change afterwards, as its plan may be made when the chart is scrubbed.
        """
        rank = cost if rank is None else rank
        with self._lock:
            if is_better := self._rank is None or bool(rank < self._rank):
                self.solution, self.cost, self._rank, self._plan = solution, cost, rank, None
            if self._plan is None and self.is_due:
                self.plan()
            elif is_better:
                self._monitor.offer(None, cost, self.bound)
                self._monitor.keep_plan(partial(self._make_plan, solution))
        return is_better

    def prove(self, bound: float | None) -> None:
        """A new lower bound. The plan is made again, as it may state its bound."""
        with self._lock:
            self.bound, self._plan = bound, None
            if self.solution is not None and self.is_due:
                self.plan()
            else:
                self._monitor.offer(None, self.cost, bound)

    def plan(self) -> Plan:
        """Publish the best solution's plan, and return it. There must have been an offer."""
        with self._lock:
            if self._plan is None:
                assert self.solution is not None
                began = time.thread_time()
                self._plan = self._make_plan(self.solution)
                self._due_at = time.monotonic() + max(_PAUSE_S, (time.thread_time() - began) / _SHARE)
                self._monitor.offer(self._plan, self.cost, self.bound)
            return self._plan
