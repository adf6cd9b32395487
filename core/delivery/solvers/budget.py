"""How long a search goes on, and how its plans reach the incumbent."""

import math
import threading
import time

from routescope.core.delivery.evaluator import evaluate, rank
from routescope.core.delivery.plan import Plan
from routescope.core.delivery.problem import Problem, Routes
from routescope.core.monitor import FRACTION, Monitor
from routescope.core.planning.incumbent import Incumbent
from routescope.core.planning.methods import Effort

_WORK_PER_S = 3e8  # about, as the kernels count it
_MOST_WORK = 1.2e9
_LARGEST_STEP = 3e6
_PATIENCE = 100  # a time limit is used up unless it is this many times what the size calls for
_PAUSE_S = 0.25
_ROUGH = 2.0  # times the cost of the best plan


class Budget:
    """Without a time limit the search does a set amount of work, so that a seed gives the same plan again."""

    def __init__(self, problem: Problem, effort: Effort, monitor: Monitor, work: float | None = None) -> None:
        """`work` is what the day calls for. By default it follows from the number of orders."""
        self._problem, self.monitor, self._limit_s = problem, monitor, effort.time_limit_s
        needed = work or 2e6 + 1e5 * problem.size**2
        self.limit_work(work or min(needed, _MOST_WORK) if self._limit_s is None else needed * _PATIENCE)
        self.incumbent = Incumbent[Plan, Plan](monitor, lambda plan: plan)
        self._next_offer: dict[int, float] = {}  # by thread

    def limit_work(self, work: float) -> None:
        """End after so much work, though there may be time left."""
        self._work = work
        self.expected_work = min(work, _WORK_PER_S * (self._limit_s or math.inf))
        self.step = min(_LARGEST_STEP, self.expected_work / 1000)

    def used(self, work: float) -> float:
        """The share of the budget that is gone after so much work."""
        if self.monitor.should_stop:
            return 1.0
        share = max(work / self._work, self.monitor.elapsed_s / self._limit_s if self._limit_s else 0.0)
        self.monitor.signal[FRACTION] = min(share, 1.0)
        return share

    @property
    def wants_news(self) -> bool:
        """Whether this thread's last offer was long enough ago."""
        return time.monotonic() >= self._next_offer.get(threading.get_ident(), 0.0)

    def offer(self, routes: Routes) -> Plan:
        """Returns the plan that the routes amount to, whether or not it is the best."""
        began, monitor = time.thread_time(), self.monitor
        plan = evaluate(self._problem, routes)
        cost = plan.cost if plan.abstract or self._problem.by_money else (plan.cost + plan.lateness_s) / 60
        if self.incumbent.offer(plan, cost, rank(self._problem, plan)):
            self.incumbent.plan()
            # The first rough plans would flatten the rest of the chart.
            monitor.history = [each for each in monitor.history if (each.cost or 0) <= _ROUGH * cost]
        # Judging a large plan takes a while, which must stay a small share of the search.
        pause = max(_PAUSE_S, 50 * (time.thread_time() - began))
        self._next_offer[threading.get_ident()] = time.monotonic() + pause
        return plan
