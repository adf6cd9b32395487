"""The table of methods."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from routescope.core.errands.evaluator import Calls, ScheduleError, evaluate
from routescope.core.errands.plan import Plan
from routescope.core.errands.problem import Problem
from routescope.core.errands.solvers import exact
from routescope.core.errands.solvers.costs import WARM_UP, Costs
from routescope.core.errands.solvers.local_search import LocalSearch, in_given_order
from routescope.core.errands.solvers.scheduled import methods as scheduled
from routescope.core.errands.solvers.scheduled.exact import ALWAYS_STOPS
from routescope.core.errands.solvers.two_step import two_step_calls
from routescope.core.monitor import Monitor
from routescope.core.planning.deadline import alarm
from routescope.core.planning.incumbent import Incumbent
from routescope.core.planning.methods import Effort, Method
from routescope.core.tours.orderings import ORDERINGS, Ordering


def _auto(problem: Problem, effort: Effort, monitor: Monitor) -> Plan:
    if problem.needs_schedule:
        return _scheduled(problem, effort, monitor, proves=True)
    costs = Costs.of(problem)
    if problem.errands.keep_order or not exact.is_within_reach(costs):
        return _local_search(problem, effort, monitor)
    monitor.report("Preparing the search")
    exact.best_calls(WARM_UP, monitor)
    if exact.is_instant(costs):
        monitor.start_clock("Choosing the order and the car parks", effort.time_limit_s)
        fallback: Calls = ()
    else:
        fallback = _search(problem, effort, monitor, thorough=False)
        monitor.stage = "Proving the best plan"
    best = exact.best_calls(costs, monitor)
    return _finish(problem, best or fallback, monitor, optimal=best is not None)


def _local_search(problem: Problem, effort: Effort, monitor: Monitor) -> Plan:
    if problem.needs_schedule:
        return _scheduled(problem, effort, monitor, proves=False)
    if not problem.errands.keep_order:
        return _finish(problem, _search(problem, effort, monitor, thorough=True), monitor)
    in_given_order(WARM_UP)
    monitor.start_clock("Choosing the car parks", effort.time_limit_s)
    return _finish(problem, in_given_order(Costs.of(problem)), monitor, optimal=True)


def _scheduled(problem: Problem, effort: Effort, monitor: Monitor, proves: bool) -> Plan:
    calls, optimal = scheduled.solve(problem, effort, monitor, proves)
    return _finish(problem, calls, monitor, optimal)


def _search(problem: Problem, effort: Effort, monitor: Monitor, thorough: bool) -> Calls:
    monitor.report("Preparing the search")
    _warm_up_search()
    monitor.start_clock("Improving the order and the car parks", effort.time_limit_s)
    return _anneal(Costs.of(problem), effort.seed, monitor, partial(evaluate, problem), thorough)


def _anneal(
    costs: Costs, seed: int, monitor: Monitor, make_plan: Callable[..., Plan], thorough: bool
) -> Calls:
    with alarm(monitor) as stop:
        search = LocalSearch(costs, seed, monitor, Incumbent(monitor, make_plan), stop)
        search.run(thorough)
    return search.calls


def _two_step(ordering: Ordering, problem: Problem, effort: Effort, monitor: Monitor) -> Plan:
    monitor.report("Preparing the search")
    ordering.warm_up()
    monitor.start_clock("Ordering the stops", effort.time_limit_s)
    calls, note = two_step_calls(problem, ordering, monitor)
    try:
        plan = _finish(problem, calls, monitor)
    except ScheduleError as error:
        plan = _finish(problem, scheduled.parked_anew(problem, calls, monitor), monitor)
        note = f"{note} The car parks were chosen again, because with the first ones {error}.".strip()
    return replace(plan, notes=(*plan.notes, note)) if note else plan


def _refusal(ordering: Ordering, problem: Problem) -> str:
    if problem.errands.keep_order:
        return ""
    if problem.pairs or any(each.closes_s < math.inf for each in problem.hours):
        return f"{ordering.title} orders by distance alone, and these stops have closing times or an order."
    return ordering.refusal(problem.stop_count)


@cache
def _warm_up_search() -> None:
    _anneal(WARM_UP, 0, Monitor(), evaluate, thorough=False)  # it has no route, so no plan is made


def _finish(problem: Problem, calls: Calls, monitor: Monitor, optimal: bool = False) -> Plan:
    plan = evaluate(problem, calls, optimal)
    monitor.offer(plan, plan.cost, plan.bound)
    return plan


METHODS: dict[str, Method[Problem, Plan]] = {
    "auto": Method(
        "Auto",
        f"The order and the car parks together: exact up to {ALWAYS_STOPS} stops at least, "
        "and by local search beyond.",
        _auto,
    ),
    "local-search": Method(
        "Local search", "The order and the car parks together, by simulated annealing.", _local_search
    ),
    **{
        name: Method(
            each.title,
            f"Car parks first, then the order. {each.explanation}",
            partial(_two_step, each),
            partial(_refusal, each),
        )
        for name, each in ORDERINGS.items()
    },
}
