"""The table of methods, and their comparison over several seeds."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from statistics import fmean

from routescope.core.errors import InputError, NoAnswerError
from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort, Method, find_method
from routescope.core.trips.plan import Plan
from routescope.core.trips.problem import TripProblem
from routescope.core.trips.solvers.auto import solve_auto
from routescope.core.trips.solvers.grasp import solve_grasp
from routescope.core.trips.solvers.mip import solve_mip

METHODS: dict[str, Method[TripProblem, Plan]] = {
    "auto": Method(
        "Auto",
        "Exact dynamic programming over cities and time while it fits; beyond that, annealing on both cores.",
        solve_auto,
    ),
    "mip": Method(
        "MIP", "A time-expanded mixed-integer programme, solved by HiGHS. Exact, but slow.", solve_mip
    ),
    "grasp-1": Method(
        "GRASP I",
        "Draws each ticket from the cheapest α share of the valid ones, then swaps pairs of cities.",
        partial(solve_grasp, variant=1),
    ),
    "grasp-2": Method(
        "GRASP II",
        "Clusters the cities by their flights, and tries only swaps that bring a city next to its cluster.",
        partial(solve_grasp, variant=2),
    ),
    "grasp-3": Method(
        "GRASP III",
        "As GRASP II, and the construction finishes a cluster before it leaves it.",
        partial(solve_grasp, variant=3),
    ),
}


@dataclass(frozen=True)
class Trial:
    """One method's prices over several seeds. They are None where no run found a trip."""

    method: str
    runs: int
    best: float | None
    mean: float | None
    worst: float | None
    infeasible_share: float
    mean_s: float
    refusal: str = ""  # why the method would not run


def compare(
    problem: TripProblem, methods: Iterable[str], runs: int, effort: Effort, monitor: Monitor
) -> list[Trial]:
    """Run each method with `runs` seeds in a row. Cancelled, it returns the methods that are done."""
    trials: list[Trial] = []
    for name in methods:
        solve = find_method(METHODS, name).solve
        prices, seconds = [], []
        try:
            for number in range(runs):
                try:
                    plan = solve(problem, replace(effort, seed=(effort.seed + number) % 2**31), monitor)
                except NoAnswerError:
                    seconds.append(monitor.elapsed_s)
                    continue
                if monitor.cancelled:
                    return trials
                prices.append(plan.price)
                seconds.append(plan.seconds)
                if plan.optimal:  # another seed would prove the same price
                    prices += [plan.price] * (runs - number - 1)
                    break
        except InputError as error:
            trials.append(Trial(name, 0, None, None, None, 0.0, 0.0, str(error)))
            continue
        best, worst = min(prices, default=None), max(prices, default=None)
        mean = round(fmean(prices), 2) if prices else None
        trials.append(Trial(name, runs, best, mean, worst, 1 - len(prices) / runs, fmean(seconds)))
    return trials
