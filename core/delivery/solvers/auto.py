"""Our best: ruin and recreate on one core, and on the other the same or, where its model fits, PyVRP."""

import threading

from routescope.core.delivery.evaluator import evaluate, rank, routes_of
from routescope.core.delivery.plan import Plan
from routescope.core.delivery.problem import Problem, Routes
from routescope.core.delivery.solvers import with_pyvrp
from routescope.core.delivery.solvers.budget import Budget
from routescope.core.delivery.solvers.packing import pack
from routescope.core.delivery.solvers.ruin_and_recreate.annealer import (
    Annealer,
    compile_search,
    shared_model,
    useful_vans,
)
from routescope.core.delivery.solvers.ruin_and_recreate.stages import Stages
from routescope.core.delivery.solvers.working_day.solving import solve_working_day
from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort
from routescope.core.planning.workers import WORKERS, side_by_side

_POOLED_AT = 0.93  # of a time limit: then the search polishes the best plan of both cores


def solve_auto(problem: Problem, effort: Effort, monitor: Monitor) -> Plan:
    if not problem.is_plain:
        return solve_working_day(problem, effort, monitor)
    monitor.report("Compiling the search")
    compile_search()
    if has_pyvrp := with_pyvrp.is_installed():
        with_pyvrp.load()
    monitor.start_clock("Planning the vans", effort.time_limit_s)
    packing = pack(problem, monitor)
    whole_fleet = problem.punctual or packing.most_quantity < problem.quantity.sum()
    pieces = problem.size + len(packing.loads)
    vans = useful_vans(
        problem, pieces if whole_fleet else problem.fleet.index(_last(problem, packing.loads)) + 1
    )
    model = shared_model(problem, vans)
    annealers = [Annealer(problem, model, vans, WORKERS * effort.seed + core) for core in range(WORKERS)]
    annealers[0].start_from({})
    budget = Budget(problem, effort, monitor)
    finished = threading.Event()

    def lead(stages: Stages) -> Routes:
        stages.meet_priorities()
        if effort.time_limit_s is None:
            return stages.shorten(1.0)
        budget.offer(stages.shorten(_POOLED_AT))
        pooled = routes_of(problem, budget.incumbent.plan())
        return stages.polish(pooled if pooled.keys() <= set(vans) else annealers[0].best())

    def second(stages: Stages) -> Routes:
        if has_pyvrp and problem.by_distance and with_pyvrp.is_plain(problem, packing):
            return with_pyvrp.solve(problem, effort, budget, None, finished.is_set)
        routes = stages.meet_priorities()
        if has_pyvrp and with_pyvrp.can_improve(problem, routes):
            return with_pyvrp.solve(problem, effort, budget, routes, finished.is_set)
        return stages.shorten(1.0)

    def work(core: int) -> Plan:
        try:
            stages = Stages(problem, packing, annealers[core], budget)
            return evaluate(problem, second(stages) if core else lead(stages))
        finally:
            if core == 0 and effort.time_limit_s is not None:
                finished.set()

    plans = side_by_side(work, range(WORKERS))
    return budget.offer(routes_of(problem, min(plans, key=lambda plan: rank(problem, plan))))


def _last(problem: Problem, loads: Routes) -> int:
    return max(loads, key=problem.fleet.index)
