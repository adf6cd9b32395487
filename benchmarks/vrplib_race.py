"""`auto` against PyVRP alone on VRPLIB instances."""

import math
import multiprocessing
import time
from collections.abc import Iterator, Sequence

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from harness import Figure, data
from routescope.delivery import plan_deliveries, read_vrplib

# For each of our roundings, PyVRP's name for it and its units to one of ours.
ROUNDINGS = {"nearest": ("round", 1), "tenths": ("dimacs", 10), "exact": ("exact", 1000)}
BARRED = 10**8  # its reader bars a client with far larger numbers, on which its search never returns
GRACE_S = 15


def pyvrp_alone(name: str, rounding: str, seconds: float, seed: int) -> float:
    """With its own reader and default settings. Infinite if it finds no legal plan."""
    function, units = ROUNDINGS[rounding]
    problem = pyvrp.read(data("vrplib", f"{name}.vrp"), round_func=function)
    problem = problem.replace(
        distance_matrices=[np.minimum(each, BARRED) for each in problem.distance_matrices()],
        duration_matrices=[np.minimum(each, BARRED) for each in problem.duration_matrices()],
    )
    best = pyvrp.solve(problem, MaxRuntime(seconds), seed, collect_stats=False).best
    if not best.is_feasible():
        return math.inf
    # Its reader scales the cost of a unit of distance, as it does the distances.
    rates = [each.unit_distance_cost for each in problem.vehicle_types()]
    scale = units if min(rates) >= units else 1
    return sum(route.distance() * rates[route.vehicle_type()] for route in best.routes()) / units / scale


def best_of_two(name: str, rounding: str, seconds: float) -> float:
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        runs = [pool.apply_async(pyvrp_alone, (name, rounding, seconds, seed)) for seed in range(2)]
        deadline = time.monotonic() + seconds + GRACE_S
        for run in runs:
            run.wait(max(deadline - time.monotonic(), 0))
        return min((run.get() for run in runs if run.ready()), default=math.inf)


def race(names: Sequence[str], target_gap: float | None = None, seconds: float = 60) -> Iterator[Figure]:
    for name in names:
        inputs = read_vrplib(data("vrplib", f"{name}.vrp"))
        assert inputs.instance
        peer = best_of_two(name, inputs.instance.rounding, seconds)
        plan = plan_deliveries(None, inputs, time_limit_s=seconds)
        best = plan.best_known
        assert best is not None
        assert not plan.unserved
        ours, theirs = (
            f"{cost:,.1f}".removesuffix(".0") + f" (+{abs(cost / best - 1):.2%})"
            if cost < math.inf
            else "no plan"
            for cost in (plan.cost, peer)
        )
        if target_gap is None:
            yield Figure(name, ours, f"PyVRP: {theirs}")
        else:
            # PyVRP rounds each leg to a thousandth.
            met = plan.cost <= min(best * (1 + target_gap), peer * (1 + 5e-6))
            yield Figure(name, ours, f"PyVRP: {theirs}", f"within {target_gap:.0%}, and no worse", met)
