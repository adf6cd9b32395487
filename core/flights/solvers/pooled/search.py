"""The method `pooled`: it shares out the time, and publishes the better plans as they come."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from routescope.core.flights.plan import Plan
from routescope.core.flights.problem import Problem
from routescope.core.flights.schedule import LOAD_STEPS
from routescope.core.flights.solvers.finishing import draft_plan, finished_plan
from routescope.core.flights.solvers.pooled import pooling, thinning
from routescope.core.flights.solvers.pooled.packing import Pool
from routescope.core.flights.solvers.pooled.pooling import Pooling
from routescope.core.flights.solvers.timing import search as timing
from routescope.core.monitor import Monitor
from routescope.core.planning.incumbent import Incumbent
from routescope.core.planning.methods import Effort

_ROUNDS, _SPILLING_ROUNDS = 200, 30
_TIMING_SHARE = 0.35  # of the time is kept for a timetable
# A ride is a pair on one leg of its quickest journey. With no time limit, the effort follows their number.
_WORK_A_RIDE, _LEAST_WORK = 10_000, 1_000_000
_SMALL_WORK_A_RIDE, _MOST_SMALL_WORK = 60_000, 40_000_000  # a small demand can afford more
_RIDES_A_SECOND, _LEAST_S, _MOST_S = 3_000, 8.0, 45.0
_MOST_WORK_A_SECOND = 120_000_000  # beyond any computer
_FLEET_WORK = 2  # times as much, where there are types to choose
_MOST_OVERTIME = 50  # with a time limit, times the usual work
_JOINS_AT_ONCE, _SAVINGS_SHARE = 2_000, 0.15  # of the time at most
_FINISHING = 5  # the last plan, with its chart, takes this many times as long to make as the first
_PATIENCE = 0.03  # of the time passes before the pace is judged
_WORK_A_LOOK = 20  # times what it takes to make a legal pool of the search
_CUT_SHORT = "The time ran out before every minimum load was tried."


def solve_pooled(problem: Problem, effort: Effort, monitor: Monitor) -> Plan:
    monitor.report("Preparing the search")
    pooling.warm_up()
    thinning.warm_up()
    if is_timed := problem.airline.wants_timetable:
        timing.warm_up()
    rides = len(problem.quickest.paths.steps)
    limit_s = effort.time_limit_s or float(np.clip(rides / _RIDES_A_SECOND, _LEAST_S, _MOST_S))
    work = max(_WORK_A_RIDE * rides, min(_SMALL_WORK_A_RIDE * rides, _MOST_SMALL_WORK), _LEAST_WORK)
    work *= _FLEET_WORK if len(problem.fleet.names) > 1 else 1
    work *= _MOST_OVERTIME if effort.time_limit_s else 1
    work = min(work, max(int(limit_s * _MOST_WORK_A_SECOND), _ROUNDS))
    monitor.start_clock("Balancing the flights", limit_s)
    search = Pooling(problem, effort.seed)
    best = Incumbent[Pool, Plan](
        monitor, lambda pool: draft_plan(problem, thinning.thinned(problem, pool, monitor)), problem.bound
    )

    def offer(pool: Pool) -> None:
        cost = search.cost(pool)
        best.offer(pool, cost, round(cost, 7))

    monitor.report("Making a first plan")
    began = monitor.elapsed_s
    offer(search.start)
    finishing_s = _FINISHING * (monitor.elapsed_s - began) + is_timed * _TIMING_SHARE * limit_s
    if monitor.remaining_s > finishing_s and not best.plan().optimal:
        _join(search, monitor)
        rounds = _ROUNDS + _SPILLING_ROUNDS * problem.airline.drop_losses
        _anneal(search, offer, monitor, rounds, work // _ROUNDS, finishing_s)
        offer(search.pool())
    plan, monitor.stage = best.plan(), "Trying the minimum loads"
    assert best.solution
    chart = thinning.trade_off(problem, best.solution, monitor)
    if is_timed:
        plan = finished_plan(problem, thinning.thinned(problem, best.solution, monitor), effort.seed, monitor)
    plan = replace(plan, trade_off=chart, notes=plan.notes + (_CUT_SHORT,) * (len(chart) < len(LOAD_STEPS)))
    monitor.offer(plan, best.cost, problem.bound)
    return plan


def _join(search: Pooling, monitor: Monitor) -> None:
    monitor.stage = "Joining thin routes"
    rows, stop_at_s = search.savings(), (1 - _SAVINGS_SHARE) * monitor.remaining_s
    for first in range(0, len(rows), _JOINS_AT_ONCE):
        search.join(rows[first : first + _JOINS_AT_ONCE])
        if monitor.remaining_s <= stop_at_s:
            break


def _anneal(
    search: Pooling,
    offer: Callable[[Pool], None],
    monitor: Monitor,
    rounds: int,
    work: int,
    finishing_s: float,
) -> None:
    """Each round does the full work if the time allows it, and then the seed alone decides the plan."""
    monitor.stage = "Improving the flights"
    worked, working_s, patience_s = 0, 0.0, _PATIENCE * monitor.remaining_s
    between_looks = min(search.look_work * _WORK_A_LOOK // work + 1, _ROUNDS // 5)
    for done in range(rounds):
        if (left_s := monitor.remaining_s - finishing_s) <= 0:
            return
        if done % between_looks == 0:
            offer(search.pool())
        own = work
        if working_s > patience_s:
            own = min(work, int(worked / working_s * left_s / (rounds - done)))
        began = monitor.elapsed_s
        search.anneal(done / _ROUNDS, own, monitor)
        worked, working_s = worked + own, working_s + monitor.elapsed_s - began
