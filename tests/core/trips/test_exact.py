from dataclasses import replace

import msgspec
import pytest

from routescope import NoAnswerError
from routescope.core.monitor import Monitor
from routescope.core.trips.evaluator import violations
from routescope.core.trips.inputs import Fare
from routescope.core.trips.problem import build_problem
from routescope.core.trips.solvers import auto
from routescope.core.trips.solvers.departure_days import with_prices_by_day
from routescope.core.trips.solvers.dynamic.programme import Outcome
from routescope.trips import Plan, Traveller, Visit, plan_trip, read_fares
from support.trip_cases import brute_force, day, fares_of, random_case


@pytest.mark.parametrize("seed", range(60))
def test_the_five_cheapest_orders_equal_brute_force(seed):
    rows, inputs = random_case(seed)
    prices = brute_force(rows, inputs)
    if not prices:
        with pytest.raises(NoAnswerError, match="There is no trip"):
            plan_trip(fares_of(rows), inputs)
        return
    plan = plan_trip(fares_of(rows), inputs)
    assert plan.optimal
    assert plan.bound == plan.price
    assert [trip.price for trip in plan.trips] == sorted(prices.values())[:5]
    assert all(trip.price == prices[tuple(leg.place for leg in trip.legs[:-1])] for trip in plan.trips)
    if all(visit.position is None for visit in inputs.visits):
        assert plan.typed_price == prices.get(tuple(visit.place for visit in inputs.visits))


def test_a_proof_day_by_day_equals_brute_force(monkeypatch):
    """With no width for a first trip or a whole proof, only the proof of each day of departure is left."""
    search = auto.search
    monkeypatch.setattr(auto, "_QUICK_WIDTH", 1)
    monkeypatch.setattr(
        auto, "search", lambda *given, **more: search(*given, **more) if more else Outcome([], False)
    )
    cases = [(*case, prices) for case in map(random_case, range(30)) if (prices := brute_force(*case))]
    assert len(cases) > 10
    for rows, inputs, prices in cases:
        plan = plan_trip(fares_of(rows), inputs)
        assert (plan.price, plan.optimal) == (min(prices.values()), True)


@pytest.mark.parametrize("seed", range(100, 120))
def test_the_mip_equals_brute_force(seed):
    rows, inputs = random_case(seed)
    if prices := brute_force(rows, inputs):
        plan = plan_trip(fares_of(rows), inputs, "mip")
        assert (plan.price, plan.optimal) == (min(prices.values()), True)
    else:
        with pytest.raises(NoAnswerError, match="There is no trip"):
            plan_trip(fares_of(rows), inputs, "mip")


@pytest.mark.parametrize("seed", range(200, 212))
def test_each_day_of_departure_has_its_own_optimum(seed):
    rows, inputs = random_case(seed)
    visits = tuple(Visit(visit.place, visit.days) for visit in inputs.visits[:3])
    inputs = replace(
        inputs,
        visits=visits,
        slack_days=2,
        leave_from=day(0),
        leave_until=day(4),
        return_by="",
        connections=0,
    )
    expected = {
        day(number): min(prices.values())
        for number in range(5)
        if (prices := brute_force(rows, replace(inputs, leave_from=day(number), leave_until=day(number))))
    }
    if not expected:
        with pytest.raises(NoAnswerError):
            plan_trip(fares_of(rows), inputs, by_day=True)
        return
    plan = plan_trip(fares_of(rows), inputs, by_day=True)
    assert plan.unpriced_days == 0
    assert {each.day: each.price for each in plan.by_day if each.price is not None} == expected
    assert all(each.optimal for each in plan.by_day)
    assert msgspec.json.decode(msgspec.json.encode(plan), type=Plan) == plan


@pytest.mark.parametrize(("cities", "price"), [(5, 1950), (10, 5375), (15, 4281), (20, 6053)])
def test_the_published_optima(data, cities, price):
    plan = plan_trip(read_fares(data / "fares" / f"data_{cities}.txt.zip"))
    assert (plan.price, plan.optimal) == (price, True)
    assert [flight.departure for flight in plan.flights] == [str(number) for number in range(cities)]


def test_a_cancelled_pricing_of_days_keeps_the_plan():
    fares = fares_of([Fare("LIS", "JFK", 1, day(0)), Fare("JFK", "LIS", 2, day(2))])
    inputs, monitor = Traveller("LIS", (Visit("JFK"),)), Monitor()
    plan = plan_trip(fares, inputs)
    monitor.cancel()
    assert with_prices_by_day(build_problem(fares, inputs), plan, monitor) == plan


@pytest.mark.parametrize(
    ("tickets", "changes", "fault"),
    [
        ([[0], [1]], {}, None),
        ([[0], [2]], {}, "lasts 5 days"),
        ([[0]], {}, "home to home"),
        ([[0], [1]], {"leave_from": day(1)}, "outside the window"),
        ([[0], [1]], {"return_by": day(1)}, "too late"),
        ([[0], [1]], {"visits": (Visit("JFK", date=day(4)),)}, "on its date"),
        ([[0], [1]], {"visits": (Visit("JFK"), Visit("LHR"))}, "every city"),
        ([[0], [3, 4]], {}, "too many connections"),
        ([[0], [3, 4]], {"connections": 1}, "cannot be made"),
    ],
)
def test_the_evaluator_finds_each_kind_of_fault(tickets, changes, fault):
    flights = [("LIS", "JFK", 0), ("JFK", "LIS", 2), ("JFK", "LIS", 5), ("JFK", "LHR", 2), ("LHR", "LIS", 2)]
    fares = fares_of([Fare(origin, destination, 1, day(number)) for origin, destination, number in flights])
    problem = build_problem(fares, replace(Traveller("LIS", (Visit("JFK"),)), **changes))
    found = violations(problem, tickets)
    assert fault in found[0] if fault else not found
