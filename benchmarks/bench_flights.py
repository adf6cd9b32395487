"""Flights.

Generated demand on OpenFlights, with 200 seats, legs of at most 10 hours and detours of at most 1.5×. The hub
is OPO, with 1 to 85 passengers to each of the other 3,194 airports and as many back, drawn with three seeds.
The world has 100,000 pairs: once from the gravity model, and once between airports drawn evenly, with 1 to 50
passengers each. Times run from the loaded map to the evaluated plan, with the kernels compiled. The peer is
plain pooling: everybody takes the quickest journey, and HiGHS balances the flights that this needs. The bound
takes every seat to be filled, which no flight to a small airport can be.
"""

import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from harness import Figure, data
from routescope import Network, load_map
from routescope.core.flights.problem import build_problem
from routescope.core.flights.solvers.pooled.pooling import Pooling
from routescope.core.monitor import Monitor
from routescope.flights import Airline, Demand, Gravity, Plan, plan_flights

HUB, PAIRS, LONG_S = "OPO", 100_000, 45


class Measurement(NamedTuple):
    plan: Plan
    seconds: float


def timed(network: Network, airline: Airline, method: str, time_limit_s: float | None = None) -> Measurement:
    began = time.perf_counter()
    plan = plan_flights(network, airline, method, time_limit_s=time_limit_s)
    return Measurement(plan, time.perf_counter() - began)


def plain_hours(network: Network, airline: Airline) -> float:
    problem = build_problem(network, airline, Monitor())
    return float(Pooling(problem, 0).start.flights @ problem.airways.hours)


def hub_airline(codes: list[str], seed: int) -> Airline:
    others = [code for code in codes if code != HUB]
    counts = np.random.default_rng(seed).integers(1, 86, len(others)).tolist()
    rows = zip(others, counts, strict=True)
    return Airline(tuple(Demand(*ends, n) for code, n in rows for ends in ((HUB, code), (code, HUB))), HUB)


def even_airline(codes: list[str]) -> Airline:
    rng = np.random.default_rng(0)
    origins, steps = np.divmod(
        rng.choice(len(codes) * (len(codes) - 1), PAIRS, replace=False), len(codes) - 1
    )
    rows = zip(origins, (origins + 1 + steps) % len(codes), rng.integers(1, 51, PAIRS).tolist(), strict=True)
    return Airline(tuple(Demand(codes[origin], codes[destination], n) for origin, destination, n in rows))


def hub_figures(network: Network, codes: list[str]) -> Iterator[Figure]:
    airlines = [hub_airline(codes, seed) for seed in range(3)]
    direct, pooled = ([timed(network, each, method) for each in airlines] for method in ("direct", "pooled"))
    baselines = np.array([run.plan.flight_hours for run in direct])

    def shares(hours: list[float]) -> str:
        return ", ".join(f"{share:.1%}" for share in hours / baselines)

    slowest = max(run.seconds for run in direct)
    ours = f"{slowest:.2f} s at most; {baselines.mean():,.0f} flight hours"
    yield Figure("Hub, `direct`", ours, "", "2 s", slowest < 2)
    hours, slowest = [run.plan.flight_hours for run in pooled], max(run.seconds for run in pooled)
    yield Figure(
        "Hub, `pooled`: its share of those hours",
        f"{shares(hours)}; {slowest:.1f} s at most",
        shares([plain_hours(network, each) for each in airlines]),
        "36% within 10 s",
        bool((hours / baselines).max() <= 0.36 and slowest <= 10),
    )
    longer = timed(network, airlines[0], "pooled", LONG_S).plan
    yield Figure(f"The first of them, given {LONG_S} s", f"{longer.flight_hours / baselines[0]:.1%}")
    yield Figure("Hub, the lower bound", shares([run.plan.bound for run in pooled]))


def world_figure(network: Network, name: str, airline: Airline) -> Figure:
    plan, seconds = timed(network, airline, "pooled")
    filled = round(plan.statistics.flights * plan.statistics.passengers_per_flight / plan.seats)
    ratio = plan.flight_hours / plan.bound
    return Figure(
        f"World, {name}: {plan.passengers:,} passengers, who fill {filled:,} flights",
        f"{ratio:.3f}× the bound in {seconds:.0f} s",
        f"{plain_hours(network, airline) / plan.bound:.3f}×",
        "1.3× within 60 s, from 50,000 flights",
        ratio <= 1.3 and seconds <= 60 and filled >= 50_000,
    )


def figures() -> Iterator[Figure]:
    network = Network(load_map(data("openflights")))
    plan_flights(network, Airline(gravity=Gravity(pairs=10)))
    empty = build_problem(network, Airline(()), Monitor())
    codes = sorted(empty.codes[node] for node in np.flatnonzero(empty.airways.usable))
    yield from hub_figures(network, codes)
    yield world_figure(network, "gravity", Airline(gravity=Gravity(PAIRS, mean_passengers=48)))
    yield world_figure(network, "even", even_airline(codes))
