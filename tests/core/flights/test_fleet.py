"""Types, fares and the timetable."""

from collections import Counter
from dataclasses import replace
from itertools import combinations

import pytest
from msgspec import structs

from routescope import InputError, Network, load_map
from routescope.core.flights.example import EXAMPLE_FLEET
from routescope.core.flights.io.traffic import link_rows
from routescope.core.flights.planner import PLANNER
from routescope.core.flights.solvers.timing.crew_tours import CrewLimits
from routescope.core.monitor import Monitor
from routescope.core.planning.planner import BrokenPlanError
from routescope.crew import Base, Crews, Rules, plan_crews, read_timetable
from routescope.flights import (
    AircraftType,
    Airline,
    Demand,
    Gravity,
    Timing,
    crews_for,
    plan_flights,
    read_fleet,
    write_timetable,
)
from support.flight_cases import (
    assert_is_legal,
    assert_timetable_holds,
    demand_of,
    network_of,
    random_fleet_case,
    twin_of,
)

STAR = network_of("OPO-LIS OPO-MAD OPO-VIE")
SMALL, LARGE = AircraftType("Small", 50, 2, 1000), AircraftType("Large", 200, 10, 3000)


@pytest.mark.parametrize("method", ["pooled", "direct"])
@pytest.mark.parametrize("seed", range(15))
def test_plans_keep_every_rule_of_the_fleet_and_the_timetable(seed, method):
    network, airline = random_fleet_case(seed)
    plan = plan_flights(network, airline, method)
    assert_is_legal(plan, airline, twin_of(network.map))
    assert_timetable_holds(plan, airline)
    used = Counter(each.type for each in plan.timetable.aircraft)
    assert all(used[each.type] <= (each.count or 99) for each in airline.fleet)
    assert (
        plan.cost == pytest.approx(sum(each.cost for each in plan.rotations)) and plan.cost >= plan.cost_bound
    )
    assert plan.revenue == pytest.approx(sum(leg.revenue for leg in plan.legs))
    for rotation in () if airline.has_counts or airline.min_load else plan.rotations:
        fitting = [
            each.cost_per_hour * rotation.hours
            for each in airline.fleet
            if all(leg.passengers <= each.seats and leg.hours <= each.fuel_hours for leg in rotation.legs)
        ]
        assert rotation.cost == pytest.approx(min(fitting))
    assert (
        PLANNER.evaluate(PLANNER.build_problem(airline, network, Monitor()), plan).timetable == plan.timetable
    )


def test_each_link_gets_the_type_that_suits_its_demand_and_its_length():
    demand = demand_of("OPO-LIS-240 LIS-OPO-240 OPO-MAD-40 MAD-OPO-40 OPO-VIE-10 VIE-OPO-10")
    plan = plan_flights(STAR, Airline(demand, "OPO", fleet=(SMALL, LARGE)))
    flown = sorted((each.stops[1], each.type, each.seats) for each in plan.rotations)
    assert flown == [("LIS", "Large", 200), ("LIS", "Small", 50), ("MAD", "Small", 50), ("VIE", "Large", 200)]
    assert plan.aircraft == 2


def test_a_range_may_be_in_kilometres():
    airline = Airline(demand_of("OPO-MAD-5 OPO-LIS-7"), fleet=(AircraftType("Short", 50, range_km=300),))
    assert plan_flights(STAR, airline).passengers == 7


def test_other_types_stand_in_for_one_that_is_short_and_only_then_are_passengers_left():
    airline = Airline(demand_of("OPO-LIS-3000 LIS-OPO-3000"), fleet=(SMALL, replace(LARGE, count=1)))
    plan = plan_flights(STAR, airline)
    assert plan.passengers == 6000 and [each.type for each in plan.timetable.aircraft].count("Large") == 1
    plan = plan_flights(STAR, replace(airline, fleet=airline.fleet[1:]))
    assert plan.aircraft == 1 and plan.passengers >= 2000 and "too few aircraft" in plan.unserved[0].reason


@pytest.mark.parametrize("method", ["pooled", "direct"])
def test_what_loses_money_is_shown_by_link_and_may_be_left_out(method):
    demand = Demand("OPO", "LIS", 200, 90), Demand("LIS", "OPO", 100, 80), Demand("OPO", "VIE", 5, 300)
    airline = Airline(demand, fleet=(LARGE,))
    whole = plan_flights(STAR, airline, method)
    lisbon, vienna = link_rows(whole)
    assert (whole.revenue, lisbon["revenue"], vienna["revenue"]) == (27_500, 26_000, 1_500)
    assert vienna["margin"] == pytest.approx(
        1_500 - 3000 * 2 * max(leg.hours for leg in whole.legs), abs=0.01
    )
    lean = plan_flights(STAR, replace(airline, drop_losses=True), method)
    assert lean.margin == pytest.approx(lisbon["margin"], abs=0.01)
    assert [(each.count, each.reason) for each in lean.unserved] == [(5, "flying them would lose money")]


def test_a_stop_that_loses_money_is_cut_from_a_rotation_that_pays():
    network = network_of("OPO-AMS OPO-FRA AMS-FRA")
    demand = Demand("OPO", "AMS", 150, 200), Demand("AMS", "OPO", 150, 200), Demand("OPO", "FRA", 3, 50)
    airline = Airline(demand, "OPO", max_detour=2, fleet=(LARGE,))
    assert len(plan_flights(network, airline).rotations[0].legs) == 3
    assert plan_flights(network, replace(airline, drop_losses=True)).rotations[0].stops == (
        "OPO",
        "AMS",
        "OPO",
    )


@pytest.mark.parametrize("seed", [3, 11, 15])
def test_no_set_of_rotations_that_is_left_in_loses_money(seed):
    network, airline = random_fleet_case(seed)
    plan = plan_flights(network, airline)
    revenue = Counter()
    for row in airline.demand:
        revenue[row.origin, row.destination] += row.passengers * row.fare
    fare = {
        ends: total / sum(r.passengers for r in airline.demand if (r.origin, r.destination) == ends)
        for ends, total in revenue.items()
    }
    assert plan.rotations
    for rotations in (each for size in (1, 2, 3) for each in combinations(plan.rotations, size)):
        flights = {leg.flight for rotation in rotations for leg in rotation.legs}
        lost = sum(
            each.count * fare[each.origin, each.destination]
            for each in plan.journeys
            if flights & set(each.flights)
        )
        assert lost >= sum(each.cost for each in rotations) - 1e-6


def test_connections_are_timed_where_they_can_be_and_listed_where_not():
    airline = Airline(demand_of("LIS-VIE-90 VIE-MAD-60 MAD-LIS-30"), timed=True)
    plan = plan_flights(STAR, airline)
    assert (plan.aircraft, plan.timetable.untimed) == (1, ())
    # Round a short ring, one of three connections has to wait for the next day.
    airline = Airline(demand_of("OPO-MAD-90 LIS-OPO-7 MAD-LIS-60"), timed=True)
    plan = plan_flights(network_of(one_way="OPO-LIS LIS-MAD MAD-OPO"), airline)
    (late,) = plan.timetable.untimed
    assert (late.origin, late.airport, late.count, plan.passengers) == ("LIS", "MAD", 7, 157)
    assert_timetable_holds(plan, airline)


def test_the_evaluator_refuses_every_kind_of_broken_timetable():
    airline = Airline(demand_of("OPO-LIS-40 OPO-VIE-150"), fleet=(SMALL, LARGE))
    plan = plan_flights(STAR, airline)
    out, back = (leg.flight for leg in plan.rotations[0].legs)
    other = plan.rotations[1].legs

    def retimed(**changes):
        flights = list(plan.timetable.flights)
        for field, values in changes.items():
            for flight, value in values.items():
                flights[flight] = structs.replace(flights[flight], **{field: value})
        return replace(plan, timetable=replace(plan.timetable, flights=tuple(flights)))

    def retyped(type):
        return replace(plan, rotations=tuple(structs.replace(each, type=type) for each in plan.rotations))

    for fault, broken, fleet in (
        ("leaves in the curfew", retimed(departure={out: 300}), airline.fleet),
        ("lands in the curfew", retimed(departure={out: 21 * 60}), airline.fleet),
        ("one aircraft", retimed(next_flight={out: out}), airline.fleet),
        ("has not landed", retimed(next_flight={out: out, back: back}), airline.fleet),
        (
            "changes its type",
            retimed(next_flight={back: other[0].flight, other[1].flight: out}),
            airline.fleet,
        ),
        ("needs 2 of Large", retimed(departure={out: 600, back: 660}), (SMALL, replace(LARGE, count=1))),
        ("too long", retyped("Small"), airline.fleet),
        ("not in the fleet", retyped("Other"), airline.fleet),
        ("overfull", plan, (replace(SMALL, seats=39), LARGE)),
    ):
        with pytest.raises(BrokenPlanError, match=fault):
            PLANNER.evaluate(PLANNER.build_problem(replace(airline, fleet=fleet), STAR, Monitor()), broken)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("A320,180,7,5600\na320,150,7,5000", "line 3.*twice"),
        ("A320,180,7,5600\nE175,76,4,", "line 3.*no cost_per_hour"),
        ("A320,9,7,5600", "line 2"),
        ("A320,180,0,5600", "line 2.*positive"),
        ("", "no types"),
    ],
)
def test_a_bad_fleet_is_named_by_its_line(tmp_path, rows, cause):
    (path := tmp_path / "fleet.csv").write_text(f"type,seats,fuel_hours,cost_per_hour\n{rows}\n")
    with pytest.raises(InputError, match=cause):
        read_fleet(path)


def test_what_cannot_be_asked_is_refused():
    with pytest.raises(InputError, match="give the demand fares"):
        plan_flights(STAR, Airline(demand_of("OPO-LIS-5"), drop_losses=True))
    with pytest.raises(InputError, match="hours of the curfew"):
        Timing(curfew_start_s=18 * 3600)
    with pytest.raises(InputError, match="no timetable"):
        crews_for(plan_flights(STAR, Airline(demand_of("OPO-LIS-5"))))


def test_the_timing_knows_the_default_rules_of_crews():
    rules, briefings = Rules(), Rules().briefing_base_min + Rules().debriefing_min
    stops = rules.min_connection_min, rules.max_connection_min, rules.min_rest_min + rules.around_rest_min
    duty = rules.max_duty_min - briefings, rules.max_flight_min, rules.max_changes + 1
    assert CrewLimits() == (*stops, *duty, briefings, rules.max_days)


@pytest.mark.parametrize(
    ("map", "hub"), [("us-airports", "ORD"), ("world-airports", "OPO"), ("us-airports", "")]
)
def test_every_flight_of_a_timetable_gets_a_crew(map, hub, tmp_path):
    airline = Airline(hub=hub, gravity=Gravity(40, 100, 1), shift_hours=9.5, fleet=EXAMPLE_FLEET)
    plan = plan_flights(Network(load_map(map)), airline)
    write_timetable(tmp_path / "legs.csv", plan)
    crews = crews_for(plan)
    assert crews == Crews(read_timetable(tmp_path / "legs.csv"), crews.bases, cost="us-pay", date=crews.date)
    assert not hub or crews.bases == (Base(hub),)
    pairings = plan_crews(crews, "lagrangian", time_limit_s=0.5)
    assert not pairings.uncovered
    timed = sum(plan.timetable.flights[each.leg].minutes for own in pairings.pairings for each in own.legs)
    assert timed == sum(each.flight_min for each in pairings.pairings)
