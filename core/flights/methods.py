"""The table of methods."""

from routescope.core.flights.plan import Plan
from routescope.core.flights.problem import Problem
from routescope.core.flights.solvers.direct import solve_direct
from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort, Method


def _pooled(problem: Problem, effort: Effort, monitor: Monitor) -> Plan:
    if not len(problem.pairs.counts):
        return solve_direct(problem, effort, monitor)  # there is nobody to pool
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
        solve_direct,
    ),
}
