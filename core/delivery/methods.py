"""The table of delivery methods."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from routescope.core.delivery.advice import advised
from routescope.core.delivery.evaluator import evaluate, routes_of
from routescope.core.delivery.plan import Plan
from routescope.core.delivery.problem import Problem, Routes
from routescope.core.delivery.solvers import constructions, gvns, savings, with_pyvrp
from routescope.core.delivery.solvers.auto import solve_auto
from routescope.core.delivery.solvers.budget import Budget
from routescope.core.delivery.solvers.constructions import Rule, fill_vans
from routescope.core.delivery.solvers.packing import pack
from routescope.core.delivery.solvers.repair import place_leftovers
from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort, Method

Solver = Callable[[Problem, Effort, Monitor], Plan]


def _direct(build: Callable[[Problem, Monitor], Routes]) -> Solver:
    def solve(problem: Problem, effort: Effort, monitor: Monitor) -> Plan:
        monitor.start_clock("Filling the vans", effort.time_limit_s)
        return Budget(problem, effort, monitor).offer(build(problem, monitor))

    return solve


def _van_by_van(rule: Rule, *, has_second_pass: bool = False) -> Solver:
    def build(problem: Problem, monitor: Monitor) -> Routes:
        routes = fill_vans(problem, rule, monitor)
        if not has_second_pass or monitor.should_stop:
            return place_leftovers(problem, routes, monitor)
        return constructions.second_pass(problem, routes, monitor) if problem.inputs.second_pass else routes

    return _direct(build)


def _gvns(problem: Problem, effort: Effort, monitor: Monitor) -> Plan:
    monitor.report("Compiling the search")
    gvns.compile_search(problem)
    monitor.start_clock("Planning the vans", effort.time_limit_s)
    budget = Budget(problem, effort, monitor)
    budget.offer(savings.parallel(problem, monitor))
    if not (problem.inputs.hard_windows or monitor.should_stop):
        budget.offer(pack(problem, monitor).loads)
    if not monitor.should_stop and (start := routes_of(problem, budget.incumbent.plan())):
        budget.offer(gvns.improve(problem, start, effort.seed, budget))
    return budget.incumbent.plan()


def _pyvrp(problem: Problem, effort: Effort, monitor: Monitor) -> Plan:
    with_pyvrp.load()
    monitor.start_clock("Planning the vans", effort.time_limit_s)
    budget = Budget(problem, effort, monitor)
    budget.offer(place_leftovers(problem, with_pyvrp.solve(problem, effort, budget), monitor))
    return budget.incumbent.plan()


def _refusal(title: str, solver: Solver, problem: Problem) -> str:
    if solver is _pyvrp and not with_pyvrp.is_installed():
        return "PyVRP is not installed. The method Auto does without it."
    if not problem.rules:
        return ""
    *others, last = problem.rules
    return f"{title} cannot honour {', '.join(others)}{' or ' * bool(others)}{last}. The method Auto can."


def _method(title: str, explanation: str, solver: Solver) -> Method[Problem, Plan]:
    def solve(problem: Problem, effort: Effort, monitor: Monitor) -> Plan:
        # Where every order was set aside, the plan is the list of reasons.
        return advised(problem, solver(problem, effort, monitor) if problem.size else evaluate(problem, {}))

    method = Method(title, explanation, solve)
    return method if solver is solve_auto else replace(method, refusal=partial(_refusal, title, solver))


METHODS = {
    "auto": _method(
        "Auto", "Our best, and the one that honours every rule: ruin and recreate on both cores.", solve_auto
    ),
    "nearest-neighbour": _method(
        "Nearest neighbour",
        "Each van goes on to the nearest client whose order still fits.",
        _van_by_van(constructions.nearest_neighbour),
    ),
    "by-time": _method(
        "By time",
        "In order of wished time, also serving a client passed on the way whose window is open.",
        _van_by_van(constructions.by_time),
    ),
    "knapsack": _method(
        "Knapsack",
        "Fills the largest van first by dynamic programming. An order is worth its quantity plus 10.",
        _van_by_van(constructions.knapsack, has_second_pass=True),
    ),
    "greedy": _method(
        "Greedy",
        "Fills each van with the clients that score best on quantity, nearness and distance in time.",
        _van_by_van(constructions.greedy, has_second_pass=True),
    ),
    "savings": _method(
        "Savings",
        "Clarke–Wright: joins routes where that saves most, all at once.",
        _direct(savings.parallel),
    ),
    "savings-sequential": _method(
        "Savings, sequential", "Clarke–Wright, one route at a time.", _direct(savings.sequential)
    ),
    "gvns": _method(
        "GVNS",
        "General variable neighbourhood search: shakes the plan, then mends it with local moves.",
        _gvns,
    ),
    "pyvrp": _method(
        "PyVRP", "PyVRP alone, with windows as hard. What it leaves out is added where it fits.", _pyvrp
    ),
}
