"""An airline from demand to crews.

Generated demand between a hub and 100 destinations, 120 passengers each way on average, with flights of at
most 9.5 hours. The three types have 76, 180 and 290 seats, and made-up costs of 3,400, 5,600 and 9,800 an
hour. All can fly every link, so that each alone carries everybody too. The peer for the cost is the cheapest
of the three alone, planned without a timetable. The peer for the time is the plan with 200 seats and no
timetable. Times are medians of three turns, from the loaded map, with the kernels compiled. Crews are planned
from the written timetable for 3 seconds, with the hub as their base and the default rules and cost.
"""

import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from harness import Figure, median_seconds
from routescope import Network, load_map
from routescope.core.flights.example import EXAMPLE_FLEET
from routescope.crew import Base, Crews, plan_crews, read_timetable
from routescope.flights import Airline, Gravity, Plan, Timing, plan_flights, write_timetable

DATE = "2026-01-15"
FLEET = tuple(replace(each, fuel_hours=10) for each in EXAMPLE_FLEET)


def without_crew(plan: Plan, hub: str) -> int:
    with tempfile.TemporaryDirectory() as folder:
        write_timetable(path := Path(folder, "timetable.csv"), plan)
        return len(plan_crews(Crews(read_timetable(path), (Base(hub),), date=DATE), time_limit_s=3).uncovered)


def hub_figures(network: Network, hub: str) -> Iterator[Figure]:
    plain = Airline(hub=hub, gravity=Gravity(200, 120, 1), shift_hours=9.5, timing=Timing(date=DATE))
    mixed = replace(plain, fleet=FLEET)
    plan = plan_flights(network, mixed)
    assert plan.timetable
    alone = min(
        plan_flights(network, replace(plain, seats=each.seats)).flight_hours * (each.cost_per_hour or 0)
        for each in FLEET
    )
    ours = f"{plan.cost:,.0f}, {1 - plan.cost / alone:.1%} less"
    yield Figure(f"{hub}: the cost", ours, f"{alone:,.0f}", "Less than any one type", plan.cost < alone)
    new_s, old_s = median_seconds(
        *(partial(plan_flights, network, each) for each in (mixed, plain)), rounds=3
    )
    yield Figure(
        f"{hub}: the time",
        f"{new_s:.2f} s, {new_s / old_s:.1f}×",
        f"{old_s:.2f} s",
        "At most 3×",
        new_s <= 3 * old_s,
    )
    bare = without_crew(plan, hub)
    yield Figure(f"{hub}: flights without a crew", f"{bare} of {len(plan.legs)}", "", "None", not bare)
    busy_days = sum(each.minutes + 45 for each in plan.timetable.flights) / (17.75 * 60)
    yield Figure(
        f"{hub}: aircraft", f"{plan.aircraft}", f"{busy_days:.0f}, if each were busy from 06:00 to 23:00"
    )
    yield Figure(
        f"{hub}: passengers who wait too long",
        f"{plan.timetable.untimed_passengers:,} of {plan.passengers:,}",
    )


def figures() -> Iterator[Figure]:
    for map, hub in (("us-airports", "ORD"), ("world-airports", "FRA")):
        yield from hub_figures(Network(load_map(map)), hub)
