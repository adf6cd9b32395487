"""A new plan on both cores, or the repair of a plan that is kept."""

from routescope.core.delivery.changes.keeping import is_repair
from routescope.core.delivery.evaluator import evaluate
from routescope.core.delivery.plan import Plan
from routescope.core.delivery.problem import BREAK, RELOAD, Problem, Routes, Visit
from routescope.core.delivery.scheduling import schedule
from routescope.core.delivery.solvers.budget import Budget
from routescope.core.delivery.solvers.working_day.annealer import Annealer, compile_search
from routescope.core.delivery.solvers.working_day.breeding import breed, plans_afforded
from routescope.core.delivery.solvers.working_day.model import new_search, useful_vans
from routescope.core.delivery.solvers.working_day.stages import Ranked, Stages
from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort
from routescope.core.planning.workers import WORKERS, side_by_side

_POOLED_AT = 0.92  # of the budget: then both cores polish the better plan
_HARD_REPAIR_WORK = 2e8
_LEAST_WORK, _WORK_PER_PAIR, _MOST_WORK = 1.5e7, 2e5, 1.8e9


def solve_working_day(problem: Problem, effort: Effort, monitor: Monitor) -> Plan:
    monitor.report("Compiling the search")
    vans = useful_vans(problem)
    compile_search(shared := new_search(problem, vans))
    repairs = is_repair(problem.inputs)
    monitor.start_clock("Repairing the plan" if repairs else "Planning the vans", effort.time_limit_s)
    annealers = [Annealer(problem, shared, vans, WORKERS * effort.seed + core) for core in range(WORKERS)]
    budget = Budget(problem, effort, monitor, _work(problem.size))
    cores = [Stages(problem, each, budget, relaxes=core == 0) for core, each in enumerate(annealers)]
    first = side_by_side(Stages.construct, cores)[0]
    plan = budget.offer(first)
    if repairs:
        if not (unsettled := _unsettled(problem, first, plan)):
            return evaluate(problem, _restored(problem, first, plan))
        work = _repair_work(problem, first, len(unsettled), effort)
        budget.limit_work(min(work, _work(problem.size) if effort.time_limit_s is None else work))
        for annealer in annealers:
            annealer.centre_on(unsettled)

    def best() -> Ranked:
        return min((each.best for each in cores), key=lambda each: each.rank)

    side_by_side(Stages.meet_priorities, cores)
    work = sum(budget.expected_work * (1 - each.progress) for each in cores)
    if count := plans_afforded(problem, (start := best()).routes, work):
        routes = breed(problem, cores, start, count, effort.seed).routes
    else:
        side_by_side(lambda core: core.shorten(_POOLED_AT), cores)
        routes = best().routes
    if not monitor.should_stop:
        side_by_side(lambda core: core.polish(routes), cores)
        routes = best().routes
    if repairs:
        routes = _restored(problem, routes, plan)
        return plan if routes == first else evaluate(problem, routes)
    plan = budget.offer(routes)
    # Which plans were offered on the way depends on the clock, and a seed must give the same plan again.
    return plan if effort.time_limit_s is None and not monitor.cancelled else budget.incumbent.plan()


def _work(orders: int) -> float:
    return min(_LEAST_WORK + _WORK_PER_PAIR * orders**2, _MOST_WORK)


def _repair_work(problem: Problem, first: Routes, unsettled: int, effort: Effort) -> float:
    """Little, where the first try has served all orders and moved none."""
    placed = {(van, node) for van, visits in first.items() for node, _ in visits if node > 0}
    had = {(van, node) for van, visits in problem.kept.items() for node, _ in visits if node > 0}
    if had <= placed and len({node for _, node in placed}) == problem.size:
        return _work(problem.size - len({node for _, node in had})) / 3
    return max(4 * _work(unsettled), _HARD_REPAIR_WORK) * (1 if effort.time_limit_s is None else 10)


def _calls(visits: list[Visit]) -> list[Visit]:
    return [visit for visit in visits if visit != BREAK]


def _untouched(problem: Problem, routes: Routes, first: Plan) -> list[int]:
    """The vans that have the orders that they had, none of them edited, or late in the `first` repair."""
    edited = {each.van for each in problem.inputs.kept if each.is_changed}
    edited |= {route.van for route in first.runs if route.lateness_s}
    return [
        van
        for van, old in problem.kept.items()
        if van not in edited and {*old, BREAK, RELOAD} == {*routes.get(van, ()), BREAK, RELOAD}
    ]


def _unsettled(problem: Problem, routes: Routes, first: Plan) -> list[int]:
    """The orders that are left out, or in a route that has changed."""
    settled = {node for van in _untouched(problem, routes, first) for node, _ in routes.get(van, ())}
    return [node for node in problem.nodes if node not in settled]


def _restored(problem: Problem, routes: Routes, first: Plan) -> Routes:
    """A driver whose orders stay the same keeps their sequence too, though a better one was found."""
    changed = (
        van
        for van in _untouched(problem, routes, first)
        if _calls(routes.get(van, [])) != _calls(problem.kept[van])
    )
    return routes | {
        van: problem.kept[van] for van in changed if not schedule(problem, van, problem.kept[van])[1]
    }
