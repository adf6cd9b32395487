"""The method `pooled`: it shares out the time, and publishes the better plans as they come."""

from dataclasses import replace

import numpy as np

from routescope.core.flights.evaluator import evaluate
from routescope.core.flights.plan import Plan
from routescope.core.flights.problem import Problem
from routescope.core.flights.solvers.pooled import pooling, thinning
from routescope.core.flights.solvers.pooled.ledger import Pool
from routescope.core.flights.solvers.pooled.pooling import Pooling
from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort

_ROUNDS = 200
# A ride is a pair on one leg of its quickest journey. With no time limit, the effort follows their number.
_WORK_A_RIDE, _LEAST_WORK = 10_000, 1_000_000
_SMALL_WORK_A_RIDE, _MOST_SMALL_WORK = 60_000, 40_000_000  # a small demand can afford more
_RIDES_A_SECOND, _LEAST_S, _MOST_S = 3_000, 8.0, 45.0
_MOST_WORK_A_SECOND = 120_000_000  # beyond any computer
_MOST_OVERTIME = 50  # with a time limit, times the usual work
_JOINS_AT_ONCE, _SAVINGS_SHARE = 2_000, 0.15  # of the time at most
_FINISHING = 5  # the last plan, with its chart, takes this many times as long to make as the first
_PATIENCE = 0.03  # of the time passes before the pace is judged
_WORK_A_LOOK = 20  # times what it takes to make a legal pool of the search
_NEWS_SHARE = 0.04  # of the time may go to the plans that are shown meanwhile


class _Best:
    """The best pool so far. Its plan is made when it is asked for."""

    def __init__(self, problem: Problem, monitor: Monitor, pool: Pool) -> None:
        self._problem, self._monitor = problem, monitor
        self._pool, self._hours = pool, float(pool.flights @ problem.airways.hours)
        self._plan: Plan | None = None
        self._news_at_s = 0.0

    def consider(self, pool: Pool) -> None:
        if (hours := float(pool.flights @ self._problem.airways.hours)) < self._hours - 1e-9:
            self._pool, self._hours, self._plan = pool, hours, None
            self._monitor.offer(None, hours, self._problem.bound)

    def publish_if_due(self) -> None:
        if self._monitor.elapsed_s >= self._news_at_s:
            self.publish()

    def publish(self) -> Plan:
        problem, monitor = self._problem, self._monitor
        if self._plan is None:
            began = monitor.elapsed_s
            self._plan = evaluate(problem, thinning.thinned(problem, self._pool))
            monitor.offer(self._plan, self._hours, problem.bound)
            self._news_at_s = monitor.elapsed_s + (monitor.elapsed_s - began) / _NEWS_SHARE
        return self._plan

    def finish(self) -> Plan:
        plan = replace(self.publish(), trade_off=thinning.trade_off(self._problem, self._pool))
        self._monitor.offer(plan, self._hours, self._problem.bound)
        return plan


def solve_pooled(problem: Problem, effort: Effort, monitor: Monitor) -> Plan:
    monitor.report("Preparing the search")
    pooling.warm_up()
    thinning.warm_up()
    rides = len(problem.quickest.paths.steps)
    limit_s = effort.time_limit_s or float(np.clip(rides / _RIDES_A_SECOND, _LEAST_S, _MOST_S))
    work = max(_WORK_A_RIDE * rides, min(_SMALL_WORK_A_RIDE * rides, _MOST_SMALL_WORK), _LEAST_WORK)
    work *= _MOST_OVERTIME if effort.time_limit_s else 1
    work = min(work, max(int(limit_s * _MOST_WORK_A_SECOND), _ROUNDS))
    monitor.start_clock("Balancing the flights", limit_s)
    search = Pooling(problem, effort.seed)
    best = _Best(problem, monitor, search.start)
    began = monitor.elapsed_s
    first = best.publish()
    finishing_s = _FINISHING * (monitor.elapsed_s - began)
    if monitor.remaining_s > finishing_s and not first.optimal:
        _join(search, monitor)
        _anneal(search, best, monitor, work // _ROUNDS, finishing_s)
        best.consider(search.pool())
    return best.finish()


def _join(search: Pooling, monitor: Monitor) -> None:
    monitor.stage = "Joining thin routes"
    rows, stop_at_s = search.savings(), (1 - _SAVINGS_SHARE) * monitor.remaining_s
    for first in range(0, len(rows), _JOINS_AT_ONCE):
        search.join(rows[first : first + _JOINS_AT_ONCE])
        if monitor.remaining_s <= stop_at_s:
            break


def _anneal(search: Pooling, best: _Best, monitor: Monitor, work: int, finishing_s: float) -> None:
    """Each round does the full work if the time allows it, and then the seed alone decides the plan."""
    monitor.stage = "Improving the flights"
    worked, working_s, patience_s = 0, 0.0, _PATIENCE * monitor.remaining_s
    between_looks = min(search.look_work * _WORK_A_LOOK // work + 1, _ROUNDS // 5)
    for done in range(_ROUNDS):
        if (left_s := monitor.remaining_s - finishing_s) <= 0:
            return
        if done % between_looks == 0:
            best.consider(search.pool())
            best.publish_if_due()
        own = work
        if working_s > patience_s:
            own = min(work, int(worked / working_s * left_s / (_ROUNDS - done)))
        began = monitor.elapsed_s
        search.anneal(done / _ROUNDS, own, monitor)
        worked, working_s = worked + own, working_s + monitor.elapsed_s - began
