"""Trips.

Times are wall clock with the kernels compiled, and run from the loaded fares to the plan with its five
cheapest orders. The generated trips are between hubs of `us-airports`, with 21 days on which to leave. The
trips on real prices take their cities from the challenge file of 70. A challenge file's own trip has 30 s, or
less if it is proven; its peer is the lowest price that contestants published, and was not run here. The
methods are compared on the example, with 5 seeds, α = 0.9, 100 iterations and at most 10 s a run.
"""

import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from harness import Figure, data, median_seconds
from routescope import load_map
from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort
from routescope.core.trips.example import example_inputs, generate_trip
from routescope.core.trips.io.sources import fares_for
from routescope.core.trips.methods import compare
from routescope.core.trips.problem import build_problem
from routescope.trips import METHODS, Fares, Traveller, Visit, plan_trip, read_fares

OPTIMA = {5: 1950, 10: 5375, 15: 4281, 20: 6053}
PUBLISHED = {30: 7629, 40: 7660, 70: 11863, 100: 13445}
SEEDS = range(10)
Case = tuple[Fares, Traveller]


def challenge(cities: int) -> Fares:
    return read_fares(data("fares", f"data_{cities}.txt.zip"))


def generated_case(cities: int, days: int, seed: int) -> Case:
    map = load_map("us-airports")
    inputs = generate_trip(map, cities, seed, days)
    return fares_for(inputs, map, Monitor()), inputs


def real_case(fares: Fares, cities: int, days: int, seed: int) -> Case:
    random = np.random.default_rng(seed)
    home, *places = random.choice(fares.codes, cities + 1, replace=False).tolist()
    stays = 1 + random.multinomial(days - cities, np.full(cities, 1 / cities))
    return fares, Traveller(home, tuple(map(Visit, places, stays.tolist())), leave_until="20")


def proofs(what: str, cases: list[Case], limit_s: float | None) -> Figure:
    times, proven = [], 0
    for fares, inputs in cases:
        began = time.perf_counter()
        proven += plan_trip(fares, inputs).optimal
        times.append(time.perf_counter() - began)
    spread = f"median {statistics.median(times):.2f} s, slowest {max(times):.2f} s"
    text = f"{proven} of {len(cases)} proven; {spread}"
    met = proven == len(cases) and max(times) <= (limit_s or np.inf)
    return Figure(what, text, target=f"{limit_s:g} s" if limit_s else "proven", met=met)


def comparison() -> Iterator[Figure]:
    map = load_map("us-airports")
    inputs = example_inputs(map)
    problem = build_problem(fares_for(inputs, map, Monitor()), inputs)
    for name, method in METHODS.items():
        (trial,) = compare(problem, [name], 1 if name == "mip" else 5, Effort(0, 10), Monitor())
        prices = f"best {trial.best:g}, mean {trial.mean:g}, worst {trial.worst:g}"
        text = f"{prices}; {trial.infeasible_share:.0%} without a trip; {trial.mean_s:.2f} s a run"
        yield Figure(f"The example's 7 cities, {method.title}" + ", one seed" * (name == "mip"), text)


def mip_limit() -> Figure:
    """The whole command, beside the same with no time to solve."""
    visits = [f"--visit={each.place}:{each.days}" for each in example_inputs(load_map("us-airports")).visits]
    command = [
        sys.executable,
        "-m",
        "routescope",
        "trip",
        "us-airports",
        "--home=BOS",
        "--method=mip",
        *visits,
    ]
    start_s, whole_s = median_seconds(
        *(
            partial(subprocess.run, [*command, f"--time-limit={limit}"], capture_output=True)
            for limit in (0.001, 2)
        ),
        rounds=1,
    )
    text = f"{whole_s:.1f} s, of which {start_s:.1f} s to start and to generate the fares"
    return Figure("The command with `--method mip --time-limit 2`", text)


def figures() -> Iterator[Figure]:
    (load_s,), largest = median_seconds(lambda: challenge(100), rounds=3), challenge(100)
    yield Figure(f"Load {len(largest):,} fares, zipped", f"{load_s:.2f} s", target="2 s", met=load_s <= 2)

    plan_trip(challenge(20))  # compiles
    for cities, optimum in OPTIMA.items():
        plan = plan_trip(challenge(cities))
        text = f"{plan.price:,.0f}, {plan.verdict}, {plan.seconds:.2f} s"
        met = plan.optimal and plan.price == optimum
        yield Figure(f"Challenge, {cities} cities", text, target=f"{optimum:,}", met=met)

    real = challenge(70)
    for cities, days, limit_s in ((13, 35, 2), (14, 42, None)):
        what = f"{cities} cities, {days} days of stay, a day's slack"
        yield proofs(
            f"{what}, generated fares", [generated_case(cities, days, seed) for seed in SEEDS], limit_s
        )
        yield proofs(f"{what}, real prices", [real_case(real, cities, days, seed) for seed in SEEDS], limit_s)
    strict = [real_case(real, 20, 45, seed) for seed in SEEDS[:5]]
    strict = [(fares, replace(inputs, slack_days=0)) for fares, inputs in strict]
    yield proofs("20 cities, 45 days of stay, no slack, real prices", strict, None)

    for cities, published in PUBLISHED.items():
        plan, allowed = plan_trip(challenge(cities), time_limit_s=30), 0.01 if cities > 40 else 0
        text = f"{plan.price:,.0f} ({plan.price / published - 1:+.2%}), {plan.verdict}, {plan.seconds:.1f} s"
        target, met = "within 1%" if allowed else "reach it", plan.price <= (1 + allowed) * published
        yield Figure(f"Challenge, {cities} cities", text, f"{published:,} published", target, met)
    yield from comparison()
    yield mip_limit()
