"""Deliveries: working days, beside VROOM.

Generated days on Coquimbo's streets, with two shifts of 8.5 hours, a break of 30 minutes after at most 4.5
hours, orders that need cold or a lift, and one or two hard windows an order. A van costs 40, and 0.50 a
kilometre. Hours are free, since VROOM cannot price waiting. VROOM (pyvroom) runs at its default exploration
level, 5, on two threads and with a timeout of 90 s. It has our matrices, in whole seconds and metres. Its
break must begin between 3.5 and 4.5 hours into the shift, which is its nearest form of our rule, and even a
short day takes one. Then `auto` gets the time that VROOM took to solve, but at most 30 s. Both plans are
priced from the same distances.
On 1,000 orders VROOM reaches that timeout, and might do better without it.

The last row times the whole call, with its places and matrices and without a time limit: planning 500
orders, and then fitting in one more with `keep_plan` (the median of five such orders).
"""

import random
import statistics
import time
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta

import numpy as np
import vroom

from harness import Figure, seconds
from routescope import Network, load_map
from routescope.core.delivery.preparing import build_problem
from routescope.core.monitor import Monitor
from routescope.delivery import Deliveries, Van, generate_day, keep_plan, plan_deliveries

FIXED_COST, COST_PER_KM = 40, 0.5
SKILLS = {"cold": 1, "lift": 2}
HOUR = 3600
MOST_S, VROOM_MOST_S = 30, 90


def working_day(network: Network, size: int) -> Deliveries:
    day, rng, orders = generate_day(network, size, seed=size), random.Random(size), []
    for order in day.orders:
        opens = rng.randint(7, 15)
        later = f"{opens + 4}:00-{opens + 5}:00" if opens < 13 and rng.random() < 0.6 else ""
        needs, minutes = rng.choice(("", "", "", "", "cold", "lift")), rng.randint(4, 12)
        times = {"wished_s": None, "from_s": opens * HOUR, "until_s": (opens + rng.randint(1, 2)) * HOUR}
        orders.append(replace(order, **times, more_windows=later, needs=needs, service_min=minutes))
    van = Van(
        240,
        break_min=30,
        break_after_hours=4.5,
        fixed_cost=FIXED_COST,
        cost_per_km=COST_PER_KM,
        cost_per_hour=0,
    )
    vans = tuple(
        replace(
            van, shift_start_s=start, shift_end_s=start + 8.5 * HOUR, has=("", "cold", "cold, lift")[row % 3]
        )
        for row in range(size // 25)
        for start in [(7, 9)[row % 2] * HOUR]
    )
    return Deliveries(
        day.depot, tuple(orders), vans, priority="cost", split=False, hard_windows=True, most_customers=True
    )


def with_vroom(network: Network, day: Deliveries) -> tuple[int, float, float]:
    """The orders that it serves, their cost, and its seconds."""
    problem, model = build_problem(day, network, Monitor()), vroom.Input()
    model.set_durations_matrix("car", problem.travel.round().astype(np.uint32))
    model.set_distances_matrix("car", problem.length.round().astype(np.uint32))
    for row, van in enumerate(day.vans):
        opens, closes = int(van.shift_start_s or 0), int(van.shift_end_s or 0)
        rest = vroom.Break(row, [vroom.TimeWindow(closes - 5 * HOUR, opens + int(4.5 * HOUR))], 1800)
        model.add_vehicle(
            vroom.Vehicle(
                *(row, 0, 0),
                capacity=[van.capacity],
                skills={SKILLS[each] for each in SKILLS if each in van.has},
                time_window=vroom.TimeWindow(opens, closes),
                breaks=[rest],
                costs=vroom.VehicleCosts(1000 * FIXED_COST, 0, round(1000 * COST_PER_KM)),
            )
        )
    for node in problem.nodes:
        order = day.orders[problem.rows[node]]
        windows = [vroom.TimeWindow(int(opens), int(closes)) for opens, closes in problem.windows[node]]
        skills = {SKILLS[order.needs]} if order.needs else set()
        model.add_job(
            vroom.Job(
                node,
                node,
                0,
                int(problem.service[node]),
                vroom.Amount([order.quantity]),
                skills=skills,
                time_windows=windows,
            )
        )
    began = time.perf_counter()
    solution = model.solve(exploration_level=5, nb_threads=2, timeout=timedelta(seconds=VROOM_MOST_S))
    took, steps = time.perf_counter() - began, solution.routes
    ways = [[0, *own["location_index"], 0] for _, own in steps[steps["type"] == "job"].groupby("vehicle_id")]
    cost = sum(FIXED_COST + COST_PER_KM * problem.length[way[:-1], way[1:]].sum() / 1000 for way in ways)
    return sum(len(way) - 2 for way in ways), cost, took


def one_more_order(network: Network) -> Figure:
    day, times = working_day(network, 505), []
    first = replace(day, orders=day.orders[:500])
    began = time.perf_counter()
    plan = plan_deliveries(network, first)
    planning = time.perf_counter() - began
    for order in day.orders[500:]:
        later, plans = replace(day, orders=(*first.orders, order)), []
        times.append(seconds(lambda: plans.append(plan_deliveries(network, keep_plan(later, plan)))))  # noqa: B023
        assert len(plans[0].unserved) <= len(plan.unserved)
    repair = statistics.median(times)
    ours = f"{repair:.2f} s, 1/{planning / repair:.0f} of planning them ({planning:.1f} s)"
    return Figure("One order added to 500", ours, "", "within a twentieth", 20 * repair <= planning)


def figures() -> Iterator[Figure]:
    network = Network(load_map("coquimbo"))
    plan_deliveries(network, working_day(network, 25))
    for size in (200, 1000):
        served, cost, took = with_vroom(network, day := working_day(network, size))
        plan = plan_deliveries(network, day, time_limit_s=min(took, MOST_S))
        ours = size - len(plan.unserved)
        yield Figure(
            f"{size:,} orders",
            f"{ours:,} served, cost {plan.money:,.2f}, in {min(took, MOST_S):.0f} s",
            f"VROOM: {served:,} served, cost {cost:,.2f}, in {took:.0f} s",
            "as many, at no more cost",
            ours >= served and plan.money <= cost,
        )
    yield one_more_order(network)
