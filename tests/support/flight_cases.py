"""Small air maps, and a judge of flight plans that shares no code with the planner."""

import datetime as dt
import math
import random
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from zoneinfo import ZoneInfo

import networkx as nx
import pytest

from routescope import Network
from routescope.core.airports import air_map, find_airport
from routescope.flights import AircraftType, Airline, Demand, Timing

EUROPE = ["OPO", "LIS", "MAD", "BCN", "CDG", "LHR", "FRA", "FCO", "AMS", "ZRH", "VIE", "DUB"]


def network_of(both_ways="", one_way=""):
    """Links are written as OPO-LIS."""
    two, one = ([tuple(link.split("-")) for link in text.split()] for text in (both_ways, one_way))
    return Network(air_map("test", [*two, *(link[::-1] for link in two), *one]))


def demand_of(text):
    """Rows are written as OPO-LIS-120."""
    rows = (row.split("-") for row in text.split())
    return tuple(Demand(origin, destination, int(count)) for origin, destination, count in rows)


def random_case(seed, airports=8, pairs=12):
    """A one-way ring with chords, so that the way back is seldom the way out."""
    rng = random.Random(seed)
    codes = rng.sample(EUROPE, airports)
    links = [*pairwise([*codes, codes[0]]), *(tuple(rng.sample(codes, 2)) for _ in range(2 * airports))]
    seats = rng.choice([20, 200, 850])
    demand = tuple(
        Demand(*rng.sample(codes, 2), rng.randint(1, rng.choice([9, seats, 3 * seats]))) for _ in range(pairs)
    )
    hub, detour = rng.choice(["", codes[0]]), rng.choice([1, 1.2, 1.5, 3])
    return Network(air_map("test", links)), Airline(demand, hub, seats=seats, max_detour=detour)


def twin_of(map, max_hours=10, closed=()):
    """The largest strong component, with each link's hours as its weight."""
    twin = nx.DiGraph()
    for tail, head in zip(map.links.tails.tolist(), map.links.heads.tolist(), strict=True):
        lon1, lat1, lon2, lat2 = (
            math.radians(each[node]) for node in (tail, head) for each in (map.x, map.y)
        )
        half = (
            math.sin((lat2 - lat1) / 2) ** 2
            + math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
        )
        if (hours := 2 * 6371.0088 * math.asin(math.sqrt(half)) / 800 + 0.5) <= max_hours:
            twin.add_edge(map.node_id(tail), map.node_id(head), weight=hours)
    twin.remove_nodes_from(closed)
    return twin.subgraph(max(nx.strongly_connected_components(twin), key=len)).copy()


def assert_is_legal(plan, airline, twin):
    legs = [leg for rotation in plan.rotations for leg in rotation.legs]
    fleet = {
        each.type: each for each in airline.fleet or [AircraftType("", airline.seats, airline.fuel_hours)]
    }
    assert [leg.flight for leg in legs] == list(range(len(legs)))
    hours = [twin[leg.origin][leg.destination]["weight"] for leg in legs]
    assert plan.flight_hours == pytest.approx(sum(hours))
    for rotation in plan.rotations:
        assert all(a.destination == b.origin for a, b in pairwise([*rotation.legs, rotation.legs[0]]))
        assert all(a.crew != b.crew for a, b in pairwise(rotation.legs))
        taken = sum(leg.passengers * hours[leg.flight] for leg in rotation.legs)
        own = fleet[rotation.type]
        assert taken / own.seats / rotation.hours >= airline.min_load - 1e-6
        assert all(leg.passengers <= own.seats and leg.hours <= own.fuel_hours for leg in rotation.legs)
        assert rotation.cost == pytest.approx(rotation.hours * (own.cost_per_hour or 0))

    aboard, accounted, bound, times = Counter(), Counter(), 0, {}
    for journey in plan.journeys:
        own, ends = [legs[flight] for flight in journey.flights], (journey.origin, journey.destination)
        assert [journey.origin, *(leg.destination for leg in own)] == [*(leg.origin for leg in own), ends[1]]
        if ends[1] == airline.hub:
            times[None] = times.get(None) or nx.shortest_path_length(twin, target=ends[1], weight="weight")
            quickest = times[None][ends[0]]
        else:
            times[ends[0]] = times.get(ends[0]) or nx.shortest_path_length(twin, ends[0], weight="weight")
            quickest = times[ends[0]][ends[1]]
        assert sum(hours[flight] for flight in journey.flights) <= quickest * airline.max_detour * (1 + 1e-6)
        for flight in journey.flights:
            aboard[flight] += journey.count
        accounted[ends] += journey.count
        bound += journey.count * quickest / max(each.seats for each in fleet.values())
    assert all(leg.passengers == aboard[leg.flight] for leg in legs)
    assert plan.passengers == accounted.total()
    assert plan.bound == pytest.approx(bound) and bound <= plan.flight_hours * (1 + 1e-6)

    for left in plan.unserved:
        assert airline.may_leave_passengers or left.origin not in twin or left.destination not in twin
        accounted[left.origin, left.destination] += left.count
    wanted = Counter()
    for row in airline.demand:
        wanted[row.origin, row.destination] += row.passengers
    assert +accounted == +wanted


def random_fleet_case(seed):
    """`random_case` with two or three types, fares, and random rules for the timetable."""
    (network, airline), rng = random_case(seed, pairs=16), random.Random(seed)
    fleet = [
        AircraftType("Long", 180, 10, 6000),
        AircraftType("Short", 60, 2, 2500),
        AircraftType("Big", 400, 3, 9000),
    ]
    fleet = [
        replace(each, count=rng.choice([None, 1, 3]) if seed % 3 == 1 else None)
        for each in fleet[: 2 + seed % 2]
    ]
    demand = tuple(
        Demand(row.origin, row.destination, rng.randint(1, 300), rng.randint(20, 250))
        for row in airline.demand
    )
    curfew = rng.choice([(23 * 3600, 6 * 3600), (0, 0), (20 * 3600 + 120, 7 * 3600), (3600, 5 * 3600)])
    timing = Timing(
        rng.choice([25, 45, 62]), rng.choice([30, 90]), rng.choice([120, 360]), *curfew, "2026-07-01"
    )
    return network, replace(
        airline,
        demand=demand,
        fleet=tuple(fleet),
        timing=timing,
        drop_losses=seed % 4 == 3,
        min_load=0.4 * (seed % 5 == 4),
    )


def assert_timetable_holds(plan, airline):
    """By the calendar: it follows each aircraft into its next day, and each passenger through their stops."""
    timetable, timing, legs = plan.timetable, airline.timing, plan.legs
    midnight = dt.datetime.fromisoformat(timetable.date)

    def moment(code, minutes):
        zone = ZoneInfo(find_airport(code).zone)
        local = midnight + dt.timedelta(minutes=minutes)
        second, start, end = 60 * (minutes % 1440), timing.curfew_start_s, timing.curfew_end_s
        assert not (start <= second < end if start <= end else second >= start or second < end)
        return round(local.replace(tzinfo=zone).timestamp() / 60)

    leaves = [moment(leg.origin, timetable.flights[leg.flight].departure) for leg in legs]
    lands = [moment(leg.destination, timetable.flights[leg.flight].arrival) for leg in legs]
    assert all(-1e-6 < lands[leg.flight] - leaves[leg.flight] - 60 * leg.hours < 5 for leg in legs)
    types = [rotation.type for rotation in plan.rotations for _ in rotation.legs]
    assert sorted(flight for each in timetable.aircraft for flight in each.flights) == list(range(len(legs)))
    assert sorted(each.tomorrow for each in timetable.aircraft) == list(range(plan.aircraft))
    for today in timetable.aircraft:
        flown, own = [], today
        for day in range(3):
            flown += [(flight, 1440 * day + timetable.flights[flight].start) for flight in own.flights]
            own = timetable.aircraft[own.tomorrow]
        for (one, start), (other, later) in pairwise(flown):
            assert legs[one].destination == legs[other].origin and types[one] == types[other] == today.type
            assert (later - start - leaves[other] + leaves[one]) % 1440 == 0
            assert later - start - (lands[one] - leaves[one]) >= timing.turnaround_min

    # No chaining of these times needs fewer aircraft: an assignment of each flight's next, at least time.
    turn, choices = -(-timing.turnaround_min // 5) * 5, nx.DiGraph()
    for one in legs:
        choices.add_node(("landed", one.flight), demand=-1)
        choices.add_node(("leaves", one.flight), demand=1)
        for other in legs:
            if other.origin == one.destination and types[one.flight] == types[other.flight]:
                ground = turn + (leaves[other.flight] - lands[one.flight] - turn) % 1440
                choices.add_edge(("landed", one.flight), ("leaves", other.flight), weight=ground)
    assert not legs or 1440 * plan.aircraft == nx.min_cost_flow_cost(choices) + sum(lands) - sum(leaves)

    late = 0
    for journey in plan.journeys:
        waits = []
        for one, other in pairwise(journey.flights):
            stays = timetable.flights[one].next_flight == other
            least = min(timing.min_connection_min, timing.turnaround_min if stays else 1440)
            waits.append(least + (leaves[other] - lands[one] - least) % 1440)
        late += journey.count * (max(waits, default=0) > timing.max_connection_min)
    assert late == timetable.untimed_passengers
