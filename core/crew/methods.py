"""The table of methods."""

import math
from collections.abc import Callable

import numpy as np

from routescope.core.crew.plan import Plan
from routescope.core.crew.problem import Problem
from routescope.core.crew.solvers import enumeration
from routescope.core.crew.solvers.auto import Improver, solve_auto
from routescope.core.crew.solvers.branch_and_price.bounding import prove_root
from routescope.core.crew.solvers.branch_and_price.branching import Tree
from routescope.core.crew.solvers.branch_and_price.column_generation import choose_among
from routescope.core.crew.solvers.branch_and_price.diving import dive
from routescope.core.crew.solvers.genetic import evolve
from routescope.core.crew.solvers.local_search import LocalSearch
from routescope.core.crew.solvers.pricing.pricer import check_time
from routescope.core.crew.solvers.search import CrewSearch
from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort, Method

_LONGEST_PATIENCE = 300  # rounds of local search in a row without a better plan
_CHOICE_NODES = 1_000


def _column_generation(run: CrewSearch) -> None:
    tree, improver = Tree(run.cover), Improver(run.cover, run.rng)
    improver.start(tree.master)
    for _ in prove_root(tree):
        check_time(run.monitor)
    run.relaxation = tree.relaxation
    if not run.cover.is_solved:
        run.monitor.stage = "Choosing among the generated pairings"
        paths = [improver.master.paths, tree.master.paths]
        dive(tree.master, run.rng)
        choose_among(run.cover, np.concatenate([*paths, tree.master.paths]), _CHOICE_NODES)


def _enumerate(run: CrewSearch) -> None:
    cover, monitor = run.cover, run.monitor
    monitor.stage = "Counting the legal pairings"
    run.legal_pairings = enumeration.count_pairings(cover)
    monitor.stage = f"Choosing among {run.legal_pairings:,} legal pairings"
    paths = enumeration.list_pairings(cover, run.legal_pairings)
    run.relaxation, reduced = enumeration.relax(cover, paths)
    enumeration.choose(cover, paths, run.relaxation, reduced)


def _local_search(run: CrewSearch) -> None:
    cover, freed = run.cover, run.problem.crews.freed
    search, failures = LocalSearch(cover, run.rng), 0
    while failures < min(5 * math.comb(max(len(cover.best), freed), freed), _LONGEST_PATIENCE):
        check_time(run.monitor)
        best = cover.best
        failures = failures + 1 if search.improve(best, freed) is best else 0


def _method(title: str, explanation: str, method: Callable[[CrewSearch], None]) -> Method[Problem, Plan]:
    def solve(problem: Problem, effort: Effort, monitor: Monitor) -> Plan:
        return CrewSearch(problem, effort, monitor).solve(method)

    return Method(title, explanation, solve)


METHODS = {
    "auto": _method(
        "Auto",
        "Branch-and-price, with diving and local search for early plans. Proves how good they are.",
        solve_auto,
    ),
    "enumerate": _method(
        "Enumerate",
        "List every legal pairing, and choose among them exactly. For small timetables.",
        _enumerate,
    ),
    "column-generation": _method(
        "Column generation",
        "Generate only the pairings that can lower the bound, and choose among those.",
        _column_generation,
    ),
    "local-search": _method(
        "Local search", "Free a few pairings and plan their legs anew, again and again.", _local_search
    ),
    "genetic": _method(
        "Genetic",
        "Breed plans, repair them greedily, and start from plans that local search has improved.",
        lambda run: evolve(run.cover, run.rng),
    ),
}
