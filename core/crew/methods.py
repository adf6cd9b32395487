"""The table of methods."""

import math
from collections.abc import Callable

import numpy as np

from routescope.core.crew.plan import Plan
from routescope.core.crew.problem import Problem
from routescope.core.crew.solvers import enumeration
from routescope.core.crew.solvers.auto import PrimalHeuristics, solve_auto
from routescope.core.crew.solvers.branch_and_price.bounding import prove_root
from routescope.core.crew.solvers.branch_and_price.branching import Tree
from routescope.core.crew.solvers.branch_and_price.column_generation import choose_among
from routescope.core.crew.solvers.branch_and_price.diving import dive
from routescope.core.crew.solvers.genetic import evolve
from routescope.core.crew.solvers.lagrangian.search import solve_lagrangian
from routescope.core.crew.solvers.local_search import LocalSearch
from routescope.core.crew.solvers.pricing.connections import TOO_LARGE
from routescope.core.crew.solvers.search import CrewSearch, size_refusal
from routescope.core.errors import InputError
from routescope.core.monitor import Monitor
from routescope.core.planning.deadline import check_time
from routescope.core.planning.methods import Effort, Method

_LONGEST_PATIENCE = 300  # rounds of local search in a row without a better plan
_CHOICE_NODES = 1_000
_MOST_EXACT_TASKS = 500  # beyond this, branch-and-price proves no bound in minutes, and its plans are worse


def _column_generation(search: CrewSearch) -> None:
    tree, heuristics = Tree(search.covering), PrimalHeuristics(search.covering, search.rng)
    heuristics.start(tree.master)
    for _ in prove_root(tree):
        check_time(search.monitor)
    search.relaxation = tree.relaxation
    if not search.covering.is_solved:
        search.monitor.stage = "Choosing among the generated pairings"
        paths = [heuristics.master.paths, tree.master.paths]
        dive(tree.master, search.rng)
        choose_among(search.covering, np.concatenate([*paths, tree.master.paths]), _CHOICE_NODES)


def _local_search(search: CrewSearch) -> None:
    covering, freed = search.covering, search.problem.crews.freed
    local, failures = LocalSearch(covering, search.rng), 0
    while failures < min(5 * math.comb(max(len(covering.best), freed), freed), _LONGEST_PATIENCE):
        check_time(search.monitor)
        best = covering.best
        failures = failures + 1 if local.improve(best, freed) is best else 0


def _solver(improve: Callable[[CrewSearch], None]) -> Callable[[Problem, Effort, Monitor], Plan]:
    return lambda problem, effort, monitor: CrewSearch(problem, effort, monitor).solve(improve)


def _auto(problem: Problem, effort: Effort, monitor: Monitor) -> Plan:
    if len(problem.tasks) <= _MOST_EXACT_TASKS:
        try:
            return CrewSearch(problem, effort, monitor).solve(solve_auto)
        except InputError as error:
            if error.code != TOO_LARGE:
                raise
    return solve_lagrangian(problem, effort, monitor)


METHODS: dict[str, Method[Problem, Plan]] = {
    "auto": Method(
        "Auto",
        f"Up to {_MOST_EXACT_TASKS} legs, a search that can prove its plan the best. For more, Lagrangian.",
        _auto,
    ),
    "enumerate": Method(
        "Enumerate",
        "List every legal pairing, and choose among them exactly. For small timetables.",
        _solver(enumeration.solve_enumerated),
        enumeration.refusal,
    ),
    "column-generation": Method(
        "Column generation",
        "Generate only the pairings that can lower the bound, and choose among those.",
        _solver(_column_generation),
        size_refusal,
    ),
    "local-search": Method(
        "Local search",
        "Free a few pairings and plan their legs anew, again and again.",
        _solver(_local_search),
        size_refusal,
    ),
    "genetic": Method(
        "Genetic",
        "Breed plans, repair them greedily, and start from plans that local search has improved.",
        _solver(lambda search: evolve(search.covering, search.rng)),
        size_refusal,
    ),
    "lagrangian": Method(
        "Lagrangian",
        "Put a rough price on each leg, take the pairings that pay, and plan a few days at a time again. "
        "For a week or a month.",
        solve_lagrangian,
    ),
}
