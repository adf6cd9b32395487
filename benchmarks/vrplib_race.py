"""`auto` against PyVRP alone on VRPLIB instances."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor

import pyvrp
from pyvrp.stop import MaxRuntime

from harness import Figure, data
from routescope.delivery import plan_deliveries, read_vrplib

SECONDS = 60


def pyvrp_alone(name: str, seed: int) -> float:
    """With its own reader and default settings. Infinite if it finds no legal plan."""
    path = data("vrplib", f"{name}.vrp")
    timed = "TIME_WINDOW_SECTION" in path.read_text()
    problem = pyvrp.read(path, round_func="dimacs" if timed else "round")
    return pyvrp.solve(problem, MaxRuntime(SECONDS), seed, collect_stats=False).cost() / (10 if timed else 1)


def race(names: Sequence[str], target_gap: float | None = None) -> Iterator[Figure]:
    for name in names:
        with ProcessPoolExecutor(2) as pool:
            peer = min(pool.map(pyvrp_alone, [name] * 2, range(2)))
        plan = plan_deliveries(None, read_vrplib(data("vrplib", f"{name}.vrp")), time_limit_s=SECONDS)
        best = plan.best_known
        assert best is not None
        assert not plan.unserved
        ours, theirs = (
            f"{cost:,.1f}".removesuffix(".0") + f" (+{cost / best - 1:.2%})" for cost in (plan.cost, peer)
        )
        if target_gap is None:
            yield Figure(name, ours, f"PyVRP: {theirs}")
        else:
            met = plan.cost <= min(best * (1 + target_gap), peer)
            yield Figure(name, ours, f"PyVRP: {theirs}", f"within {target_gap:.0%}, and no worse", met)
