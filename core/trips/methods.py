"""The table of methods, and their comparison over several seeds."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from statistics import fmean

from routescope.core.errors import CancelledError, InputError
from routescope.core.monitor import Monitor
from routescope.core.planning import comparison
from routescope.core.planning.methods import Effort, Method
from routescope.core.trips.plan import Plan
from routescope.core.trips.problem import TripProblem
from routescope.core.trips.solvers.auto import solve_auto
from routescope.core.trips.solvers.grasp import solve_grasp
from routescope.core.trips.solvers.mip import mip_refusal, solve_mip

METHODS: dict[str, Method[TripProblem, Plan]] = {
    "auto": Method(
        "Auto",
        "Exact dynamic programming over cities and time while it fits; beyond that, annealing on both cores.",
        solve_auto,
    ),
    "mip": Method(
        "MIP",
        "A time-expanded mixed-integer programme, solved by HiGHS. Exact, but slow.",
        solve_mip,
        mip_refusal,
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
) -> Iterator[Trial]:
    """Run each method with `runs` seeds in a row. Cancelled, it ends after the methods that are done."""
    for name in methods:
        # After a proof, another seed would prove the same price.
        seeded = comparison.compare(
            METHODS, problem, effort, monitor, [name], runs, lambda plan: plan.optimal
        )
        try:
            outcomes = list(seeded)
        except CancelledError:
            return
        if monitor.cancelled:
            return
        if isinstance(error := outcomes[-1].error, InputError):
            yield Trial(name, 0, None, None, None, 0.0, 0.0, str(error))
            continue
        prices = [each.plan.total for each in outcomes if each.plan]
        prices += prices[-1:] * (runs - len(outcomes))
        best, worst = min(prices, default=None), max(prices, default=None)
        mean, mean_s = round(fmean(prices), 2) if prices else None, fmean(each.seconds for each in outcomes)
        yield Trial(name, runs, best, mean, worst, 1 - len(prices) / runs, mean_s)
