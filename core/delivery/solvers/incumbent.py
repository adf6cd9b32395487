"""The best plan that any core has found."""

import threading
import time

from routescope.core.delivery.evaluator import evaluate, rank
from routescope.core.delivery.plan import Plan
from routescope.core.delivery.problem import Problem, Routes
from routescope.core.monitor import Monitor

_PAUSE_S = 0.25
_ROUGH = 2.0  # times the cost of the best plan


class Incumbent:
    """Publishes plans as they improve, with duration plus lateness in minutes or with VRPLIB's cost."""

    def __init__(self, problem: Problem, monitor: Monitor) -> None:
        self._problem, self._monitor = problem, monitor
        self._lock = threading.Lock()
        self._next_offer: dict[int, float] = {}
        self.plan = evaluate(problem, {})

    @property
    def wants_news(self) -> bool:
        """Whether this thread's last offer was long enough ago."""
        return time.monotonic() >= self._next_offer.get(threading.get_ident(), 0.0)

    def offer(self, routes: Routes) -> Plan:
        """Returns the plan that the routes amount to, whether or not it is the best."""
        began = time.thread_time()
        plan = evaluate(self._problem, routes)
        with self._lock:
            if not self._monitor.history or rank(self._problem, plan) < rank(self._problem, self.plan):
                self.plan = plan
                self._publish(plan)
        # Judging a large plan takes a while, which must stay a small share of the search.
        pause = max(_PAUSE_S, 50 * (time.thread_time() - began))
        self._next_offer[threading.get_ident()] = time.monotonic() + pause
        return plan

    def _publish(self, plan: Plan) -> None:
        monitor, cost = self._monitor, plan.cost if plan.abstract else (plan.cost + plan.lateness_s) / 60
        # The first rough plans would flatten the rest of the chart.
        monitor.history = [each for each in monitor.history if (each.cost or 0) <= _ROUGH * cost]
        monitor.offer(plan, cost)
