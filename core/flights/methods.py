"""The table of methods."""

from dataclasses import replace

from routescope.core.flights.airways import Quickest
from routescope.core.flights.evaluator import evaluate
from routescope.core.flights.plan import Plan
from routescope.core.flights.problem import Problem
from routescope.core.flights.solvers.direct import direct_schedule, drop_thin_rotations
from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort, Method


def _direct(problem: Problem, effort: Effort, monitor: Monitor) -> Plan:
    monitor.start_clock("Finding the ways back", None)
    ways_back = Quickest(problem.airways, problem.pairs.destinations, problem.pairs.origins, monitor)
    monitor.report("Boarding the passengers")
    schedule, chart = drop_thin_rotations(problem, direct_schedule(problem, ways_back, monitor))
    plan = replace(evaluate(problem, schedule), trade_off=chart)
    monitor.offer(plan, plan.cost, plan.bound)
    return plan


def _pooled(problem: Problem, effort: Effort, monitor: Monitor) -> Plan:
    if not len(problem.pairs.counts):
        return _direct(problem, effort, monitor)  # there is nobody to pool
    from routescope.core.flights.solvers.pooled.search import solve_pooled  # its solver is slow to import

    return solve_pooled(problem, effort, monitor)


METHODS: dict[str, Method[Problem, Plan]] = {
    "auto": Method("Auto", "Pooled, which needs the fewest flight hours.", _pooled),
    "pooled": Method(
        "Pooled", "Passengers share legs and may change aircraft, within the limit on detours.", _pooled
    ),
    "direct": Method(
        "Direct",
        "The baseline: each pair is flown out and back, and spare seats are filled on the way.",
        _direct,
    ),
}
