from dataclasses import replace

import numpy as np
import pytest

from routescope import InputError, Network, load_map
from routescope.core.flights.airways import Paths
from routescope.core.flights.crews import assign_crews
from routescope.core.flights.evaluator import check
from routescope.core.flights.io.demand import generated_demand
from routescope.core.flights.planner import PLANNER
from routescope.core.flights.problem import build_problem
from routescope.core.flights.solvers.direct import direct_schedule
from routescope.core.monitor import Monitor
from routescope.core.planning.planner import BrokenPlanError
from routescope.flights import Airline, Demand, Gravity, plan_flights, read_demand
from support import grid_map
from support.flight_cases import assert_is_legal, demand_of, network_of, twin_of

NETWORK = network_of("OPO-LIS OPO-MAD LIS-MAD MAD-FCO FCO-VIE LIS-GIG", one_way="OPO-DUB")


@pytest.mark.parametrize("method", ["direct", "pooled"])
def test_the_unserved_are_listed_with_the_reason(method):
    airline = Airline(demand_of("OPO-LIS-1 OPO-FCO-2 VIE-OPO-3 OPO-GIG-4 OPO-DUB-5"))
    plan = plan_flights(NETWORK.closing("FCO"), airline, method)
    assert {each.count: each.reason for each in plan.unserved} == {
        2: "FCO is closed by weather",
        3: "VIE is cut off from the main network",
        4: "GIG is cut off from the main network with legs of at most 10 h",
        5: "DUB is cut off from the main network",
    }
    assert_is_legal(plan, airline, twin_of(NETWORK.map, closed=["FCO"]))


@pytest.mark.parametrize(("fuel", "shift", "carried"), [(12, 12, 4), (12, 10, 0), (10, 12, 0), (0.1, 0.1, 0)])
def test_a_link_must_fit_both_the_fuel_and_the_shift(fuel, shift, carried):
    """Lisbon to Rio takes 10.1 hours."""
    plan = plan_flights(NETWORK, Airline(demand_of("OPO-GIG-4"), fuel_hours=fuel, shift_hours=shift))
    assert (plan.passengers, plan.statistics.unserved_passengers) == (carried, 4 - carried)


def test_the_crew_that_has_waited_longest_takes_over():
    crews, needed = assign_crews([("A", "B"), ("B", "A"), ("A", "C"), ("C", "A"), ("A", "B"), ("B", "A")])
    assert crews == ["A-1", "B-1", "A-2", "C-1", "B-1", "A-1"]
    assert needed == {"A": 2, "B": 1, "C": 1}


def test_the_evaluator_refuses_every_kind_of_broken_plan():
    problem = build_problem(NETWORK, Airline(demand_of("OPO-FCO-150 LIS-OPO-30")), Monitor())
    good = direct_schedule(problem, Monitor())
    check(problem, good)
    journeys, counts, (offsets, flights) = good.journeys, good.journeys.counts, good.journeys.paths

    def under(**changes):
        return replace(problem, airline=replace(problem.airline, **changes))

    roundabout = Paths(np.array([0, 6, 7]), np.array([0, 1, 2, 3, 0, 1, 4]))
    for fault, own, broken in (
        ("too long", under(fuel_hours=2), good),
        ("overfull", under(seats=149), good),
        ("minimum load", under(min_load=0.2), good),
        (
            "does not close",
            problem,
            good._replace(rotations=Paths(np.array([0, 3, 6]), good.rotations.steps)),
        ),
        ("left behind", problem, good._replace(journeys=journeys._replace(counts=counts - 1))),
        ("than want to", problem, good._replace(journeys=journeys._replace(counts=counts + 1))),
        ("origin", problem, good._replace(journeys=journeys._replace(paths=Paths(offsets, flights + 1)))),
        (
            "destination",
            problem,
            good._replace(
                journeys=journeys._replace(paths=Paths(offsets, flights * 2 % 4 + flights // 4 * 4))
            ),
        ),
        ("detour", problem, good._replace(journeys=journeys._replace(paths=roundabout))),
    ):
        with pytest.raises(BrokenPlanError, match=fault):
            check(own, broken)


def test_generated_demand_follows_its_seed_its_size_and_the_airports_links():
    map, gravity = load_map("us-airports"), Gravity(pairs=2000, mean_passengers=30, seed=4)
    rows = generated_demand(map, Airline(gravity=gravity))
    assert rows == generated_demand(map, Airline(gravity=gravity))
    assert rows != generated_demand(map, Airline(gravity=replace(gravity, seed=5)))
    assert len(rows) == 2000 and sum(row.passengers for row in rows) == 60_000
    of_hub = generated_demand(map, Airline(hub="ord", gravity=gravity))
    assert len(of_hub) == 2 * (len(map.ids) - 1) and all(
        "ORD" in (row.origin, row.destination) for row in of_hub
    )
    to = {row.destination: row.passengers for row in of_hub}
    assert to["ATL"] > 5 * to["ADK"]


def test_a_table_is_read_in_any_case_and_its_rows_add_up(tmp_path):
    path = tmp_path / "demand.csv"
    path.write_text("From;To;Pax\nopo;LIS;120\nOPO;lis;90\nLIS;MAD;0\n")
    assert plan_flights(NETWORK, Airline(read_demand(path, NETWORK)), "direct").passengers == 210


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("OPO,XXX,1", "XXX"),
        ("OPO,BAR,1", "BAR"),
        ("OPO,opo,1", "both OPO"),
        ("OPO,LIS,-1", "-1"),
        ("OPO,LIS,1.5", "1.5"),
    ],
)
def test_a_bad_row_is_named_by_its_line(tmp_path, row, cause):
    path = tmp_path / "demand.csv"
    path.write_text(f"origin,destination,passengers\nOPO,LIS,5\n{row}\n")
    with pytest.raises(InputError, match=f"demand.csv, line 3.*{cause}"):
        read_demand(path, NETWORK)


@pytest.mark.parametrize(
    "setting",
    [
        {"seats": 19},
        {"seats": 851},
        {"seats": 200.5},
        {"max_detour": 0.9},
        {"min_load": 2},
        {"fuel_hours": float("nan")},
    ],
)
def test_impossible_settings_are_refused(setting):
    with pytest.raises(InputError, match="must be"):
        Airline(**setting)


def test_what_cannot_be_planned_says_why():
    with pytest.raises(InputError, match="need an air map"):
        plan_flights(Network(grid_map(3)), Airline())
    with pytest.raises(InputError, match="The hub: .*XXX"):
        plan_flights(NETWORK, Airline(hub="XXX"))
    with pytest.raises(InputError, match="would fill 1,000,000 flights"):
        plan_flights(NETWORK, Airline((Demand("OPO", "FCO", 10_000_000),), seats=20))


def test_a_plan_is_judged_again_on_a_changed_map():
    airline = Airline((Demand("OPO", "FCO", 250), Demand("LIS", "OPO", 30)))
    plan = plan_flights(NETWORK, airline)

    def judge(network, airline=airline):
        return PLANNER.evaluate(PLANNER.build_problem(airline, network, Monitor()), plan)

    assert judge(NETWORK) == plan
    with pytest.raises(BrokenPlanError, match="no open link"):
        judge(NETWORK.closing("FCO"))
    with pytest.raises(BrokenPlanError, match="left behind"):
        judge(NETWORK, Airline((*airline.demand, Demand("OPO", "FCO", 1))))
    report = PLANNER.report(airline, plan, Network(load_map("us-airports")), Monitor())
    assert len(report.sheets[0].rows) == plan.statistics.flights and not report.tracks
