import random
from dataclasses import replace
from itertools import pairwise

import highspy
import networkx as nx
import numpy as np
import pytest

from routescope import Network, load_map
from routescope.core.flights.example import EXAMPLE
from routescope.core.flights.io.demand import generated_demand
from routescope.core.flights.problem import build_problem
from routescope.core.flights.solvers.pooled import packing
from routescope.core.flights.solvers.pooled.kernels import layout
from routescope.core.flights.solvers.pooled.pooling import Pooling
from routescope.core.monitor import Monitor
from routescope.flights import Airline, Demand, plan_flights
from support.flight_cases import assert_is_legal, demand_of, network_of, random_case, twin_of


def optimum(airline, twin):
    """The least flight hours, by an integer program over every way within the detour."""
    model = highspy.Highs()
    model.silent()
    flights = {link: model.addIntegral(obj=twin.edges[link]["weight"]) for link in twin.edges}
    aboard = {link: [] for link in twin.edges}
    for row in airline.demand:
        ways = list(nx.all_simple_paths(twin, row.origin, row.destination))
        hours = [nx.path_weight(twin, way, "weight") for way in ways]
        riders = []
        for way in (
            way for way, own in zip(ways, hours, strict=True) if own <= min(hours) * airline.max_detour
        ):
            riders.append(model.addIntegral())
            for link in pairwise(way):
                aboard[link].append(riders[-1])
        model.addConstr(sum(riders) == row.passengers)
    for link, riders in aboard.items():
        model.addConstr(airline.seats * flights[link] - sum(riders) >= 0)
    for airport in twin:
        model.addConstr(
            sum(map(flights.get, twin.in_edges(airport))) == sum(map(flights.get, twin.out_edges(airport)))
        )
    model.run()
    return model.getObjectiveValue()


@pytest.mark.parametrize("seed", range(8))
def test_plans_are_legal_and_pooling_never_loses(seed):
    network, airline = random_case(seed)
    direct, pooled = (plan_flights(network, airline, method) for method in ("direct", "pooled"))
    for plan in (direct, pooled):
        assert_is_legal(plan, airline, twin_of(network.map))
    assert pooled.flight_hours <= direct.flight_hours + 1e-9
    assert direct.statistics.changes_per_passenger == 0 and direct.statistics.max_detour == pytest.approx(1)


def test_a_link_that_nobody_has_taken_yet_borrows_no_rides_from_another():
    """If it did, a walk round its rides would never return to where it began."""
    problem = build_problem(Network(load_map("us-airports")), EXAMPLE, Monitor())
    search = Pooling(problem, 0)
    for _ in range(10):
        search.anneal(0, 300_000, Monitor())
        cursors = search._state.arcs[:, layout.CURSOR]
        taken = np.flatnonzero(cursors >= 0)
        assert np.array_equal(search._state.rides[cursors[taken], layout.ARC], taken)


def test_pooling_finds_the_optimum_of_small_cases():
    gaps = []
    for seed in range(12):
        network, airline = random_case(seed, airports=6, pairs=6)
        gaps.append(plan_flights(network, airline).flight_hours / optimum(airline, twin_of(network.map)) - 1)
    assert min(gaps) > -1e-4 and max(gaps) < 0.03 and sum(gap < 1e-4 for gap in gaps) >= 10


def test_direct_flies_the_farthest_first_and_fills_seats_longest_ride_first():
    network = network_of("OPO-MAD MAD-FCO FCO-VIE")
    demand = demand_of("OPO-VIE-230 OPO-FCO-150 OPO-MAD-50 FCO-VIE-10 VIE-MAD-5")
    plan = plan_flights(network, Airline(demand, "OPO"), "direct")
    far = ("OPO", "MAD", "FCO", "VIE", "FCO", "MAD", "OPO")
    assert [each.stops for each in plan.rotations] == [far, far, ("OPO", "MAD", "OPO")]
    first, second, third = (plan.aboard(each.legs[0]) for each in plan.rotations)
    assert first == {("OPO", "VIE"): 200}
    assert second == {("OPO", "VIE"): 30, ("OPO", "FCO"): 150, ("OPO", "MAD"): 20}
    assert third == {("OPO", "MAD"): 30}
    own = plan.statistics
    assert (own.own_route_passengers, own.fill_in_passengers) == (260, 185)
    assert (own.flights, own.rotations, own.hub_rotations) == (14, 3, 3)
    assert own.own_route_per_flight == pytest.approx((230 * 3 + 30) / 14)
    assert own.fill_in_per_flight == pytest.approx((150 * 2 + 20 + 10 + 5 * 2) / 14)
    assert own.first_half_load_factor == pytest.approx((plan.rotations[0].load + plan.rotations[1].load) / 2)
    assert own.second_half_load_factor == pytest.approx(30 / 400)
    assert own.load_factor == pytest.approx(plan.bound / plan.flight_hours)


def test_thin_destinations_share_a_circular_route_unless_the_detour_forbids_it():
    network = network_of("OPO-AMS OPO-FRA AMS-FRA")
    airline = Airline(demand_of("OPO-AMS-40 AMS-OPO-40 OPO-FRA-40 FRA-OPO-40"), "OPO")
    (circle,) = plan_flights(network, airline).rotations
    assert circle.stops in (("OPO", "AMS", "FRA", "OPO"), ("OPO", "FRA", "AMS", "OPO"))
    assert [leg.passengers for leg in circle.legs] == [80, 80, 80]
    assert plan_flights(network, replace(airline, max_detour=1.1)).statistics.flights == 4


def test_those_who_change_aircraft_are_counted():
    """One aircraft can go on to only one of the two ends, and has to be back at the hub."""
    demand = demand_of("OPO-VIE-120 OPO-AMS-70 FRA-OPO-1")
    plan = plan_flights(network_of("OPO-FRA FRA-VIE FRA-AMS"), Airline(demand, "OPO"))
    assert plan.statistics.flights == 6
    assert plan.statistics.changes_per_passenger == pytest.approx(70 / 191)
    assert (plan.statistics.own_route_passengers, plan.statistics.fill_in_passengers) == (121, 70)


def test_full_aircraft_are_proven_optimal():
    plan = plan_flights(network_of("OPO-LIS"), Airline(demand_of("OPO-LIS-400 LIS-OPO-400")))
    assert plan.optimal and plan.statistics.flights == 4 and plan.statistics.load_factor == 1


@pytest.mark.parametrize("method", ["direct", "pooled"])
@pytest.mark.parametrize("seed", range(3))
def test_a_minimum_load_gives_the_plan_that_the_chart_promised(seed, method):
    network, airline = random_case(seed, pairs=25)
    whole = plan_flights(network, airline, method)
    assert (whole.trade_off[0].passengers, whole.trade_off[0].flight_hours) == pytest.approx(
        (whole.passengers, whole.flight_hours)
    )
    assert all(a.flight_hours >= b.flight_hours for a, b in pairwise(whole.trade_off))
    for point in whole.trade_off[8:17:4]:
        thin = replace(airline, min_load=point.min_load)
        plan = plan_flights(network, thin, method)
        assert_is_legal(plan, thin, twin_of(network.map))
        assert (plan.passengers, plan.flight_hours) == pytest.approx((point.passengers, point.flight_hours))


@pytest.mark.parametrize("method", ["direct", "pooled"])
def test_a_thin_rotation_is_dropped_and_its_passengers_are_listed(method):
    airline = Airline(demand_of("OPO-LIS-190 LIS-OPO-190 OPO-VIE-3"), min_load=0.5)
    plan = plan_flights(network_of("OPO-LIS OPO-VIE"), airline, method)
    (left,) = plan.unserved
    assert (plan.passengers, left.destination, left.count) == (380, "VIE", 3)
    assert "minimum load of 50%" in left.reason


@pytest.fixture(scope="module")
def states():
    network = Network(load_map("us-airports"))
    return network, replace(EXAMPLE, demand=generated_demand(network.map, EXAMPLE))


def test_the_seed_decides_the_plan_even_when_the_tables_are_packed_anew(monkeypatch):
    monkeypatch.setattr(packing, "_SPARE_GROUPS", 80)
    network, airline = random_case(3, airports=12, pairs=30)
    plan = plan_flights(network, airline, seed=5)
    assert plan == plan_flights(network, airline, seed=5)
    assert_is_legal(plan, airline, twin_of(network.map))


def test_cancelling_keeps_the_best_plan(states):
    class Impatient(Monitor):
        def offer(self, plan, cost, *more):
            super().offer(plan, cost, *more)
            if cost < self.history[0].cost:
                self.cancel()

    (network, airline), monitor = states, Impatient()
    plan = plan_flights(network, airline, time_limit_s=600, monitor=monitor)
    assert plan is monitor.best and plan.flight_hours < monitor.history[0].cost
    assert_is_legal(plan, airline, twin_of(network.map))


def test_no_time_at_all_still_gives_a_plan(states):
    network, airline = states
    assert_is_legal(plan_flights(network, airline, time_limit_s=1e-6), airline, twin_of(network.map))


def test_porto_serves_the_whole_world(data):
    network, rng = Network(load_map(data / "openflights")), random.Random(1)
    twin = twin_of(network.map)
    counts = {code: rng.randint(1, 85) for code in sorted(twin) if code != "OPO"}
    assert len(counts) == 3194
    rows = [Demand(*ends, count) for code, count in counts.items() for ends in (("OPO", code), (code, "OPO"))]
    airline = Airline(tuple(rows), "OPO")
    direct, pooled = plan_flights(network, airline, "direct"), plan_flights(network, airline, time_limit_s=2)
    for plan in (direct, pooled):
        assert_is_legal(plan, airline, twin)
    assert not pooled.unserved and pooled.flight_hours < 0.39 * direct.flight_hours
