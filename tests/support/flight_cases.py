"""Small air maps, and a judge of flight plans that shares no code with the planner."""

import math
import random
from collections import Counter
from itertools import pairwise

import networkx as nx
import pytest

from routescope import Network
from routescope.core.airports import air_map
from routescope.flights import Airline, Demand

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
    assert [leg.flight for leg in legs] == list(range(len(legs)))
    hours = [twin[leg.origin][leg.destination]["weight"] for leg in legs]
    assert plan.flight_hours == pytest.approx(sum(hours))
    for rotation in plan.rotations:
        assert all(a.destination == b.origin for a, b in pairwise([*rotation.legs, rotation.legs[0]]))
        assert all(a.crew != b.crew for a, b in pairwise(rotation.legs))
        taken = sum(leg.passengers * hours[leg.flight] for leg in rotation.legs)
        assert taken / airline.seats / rotation.hours >= airline.min_load - 1e-6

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
        bound += journey.count * quickest / airline.seats
    assert all(leg.passengers == aboard[leg.flight] <= airline.seats for leg in legs)
    assert plan.passengers == accounted.total()
    assert plan.bound == pytest.approx(bound) and bound <= plan.flight_hours * (1 + 1e-6)

    for left in plan.unserved:
        assert airline.min_load or left.origin not in twin or left.destination not in twin
        accounted[left.origin, left.destination] += left.count
    wanted = Counter()
    for row in airline.demand:
        wanted[row.origin, row.destination] += row.passengers
    assert +accounted == +wanted
