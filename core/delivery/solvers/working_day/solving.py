"""A new plan on both cores, or the repair of a plan that is kept."""

from routescope.core.delivery.changes.keeping import is_repair
from routescope.core.delivery.evaluator import evaluate, rank
from routescope.core.delivery.plan import Plan
from routescope.core.delivery.problem import BREAK, Problem, Routes, Visit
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
        placed = {(van, node) for van, visits in first.items() for node, _ in visits}
        had = {(van, node) for van, visits in problem.kept.items() for node, _ in visits if node > 0}
        new = problem.size - len({node for _, node in had})
        is_smooth = had <= placed and not any(annealers[0].missing)
        budget.limit_work(
            min(_work(new) / 2 if is_smooth else 4 * _work(len(unsettled)), _work(problem.size))
        )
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
    last = budget.offer(routes)
    if repairs and (restored := _restored(problem, routes, plan)) != routes:
        return evaluate(problem, restored)
    return min(last, budget.incumbent.plan(), key=lambda each: rank(problem, each))


def _work(orders: int) -> float:
    return min(_LEAST_WORK + _WORK_PER_PAIR * orders**2, _MOST_WORK)


def _calls(visits: list[Visit]) -> list[Visit]:
    return sorted(visit for visit in visits if visit != BREAK and visit[0])


def _untouched(problem: Problem, routes: Routes, first: Plan) -> list[int]:
    """The vans that have the orders that they had, none of them edited, or late in the `first` repair."""
    edited = {each.van for each in problem.inputs.kept if each.is_changed}
    edited |= {route.van for route in first.runs if route.lateness_s}
    return [
        van
        for van, old in problem.kept.items()
        if van not in edited and _calls(old) == _calls(routes.get(van, []))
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
        if van in routes and routes[van] != problem.kept[van]
    )
    return routes | {
        van: problem.kept[van] for van in changed if not schedule(problem, van, problem.kept[van])[1]
    }
