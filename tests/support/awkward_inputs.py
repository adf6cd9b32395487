"""Tiny inputs at the edge of what each planner accepts: nothing to do, no room, no way, all in one place."""

from routescope.core.crew.costs import COSTS
from routescope.core.delivery.inputs import PRESETS, PRIORITIES
from routescope.core.errands.inputs import PRESETS as WEIGHTS
from routescope.core.tours.inputs import TourInputs, TourPlace
from routescope.crew import Base, Crews, Rules
from routescope.delivery import Deliveries, Order, Van
from routescope.errands import CarPark, Errands, Stop
from routescope.flights import Airline, Demand, Gravity
from routescope.trips import GeneratedFares, Traveller, Visit
from support.crew_cases import legs_of

STREETS = ("60.1699,24.9490", "60.1699,24.9490", "60.1676,24.9525", "Unioninkatu", "60.1720,24.9400")
AIRPORTS = ("ORD", "ORD", "ATL", "DEN", "LAX", "HNL", "ADK", "GUM")
LEGS = (
    "GRU GIG 08:00 09:00 1",
    "GIG GRU 09:30 10:30 1",
    "GIG GRU 23:30 00:30 2",
    "GIG POA 10:00 12:00 2",
    "POA GRU 07:00 09:00 1",
    "GRU QQQ 08:00 20:00 1",
    "GRU GRU 12:00 13:00 1",
)


def some(rng, make, most=4):
    return tuple(make() for _ in range(rng.choice([1, 1, 2, 2, most, 0])))


def place(rng, places):
    return "Nowhere" if rng.random() < 0.03 else rng.choice(places)


def errands(rng):
    def car_park():
        capacity = rng.choice([None, 0, 1, 50])
        free = rng.choice([None, 0, capacity, capacity])
        prices = rng.choice([None, 0, 1e9]), rng.choice([0, 2]), rng.choice([None, None, 0, 1e9])
        return CarPark(place(rng, STREETS), "", capacity, free, *prices, rng.choice([None, None, 0, 30]))

    def stop():
        hours = rng.choice([(None, None), (None, None), (0, 0), (86_399, 60), (None, 0), (32_400, 32_460)])
        after = rng.choice(["", "", "", "", "1", "2"])
        return Stop(place(rng, STREETS), "", rng.random() < 0.5, rng.choice([0, 0, 5, 1440]), *hours, after)

    return Errands(
        place(rng, STREETS),
        place(rng, STREETS),
        some(rng, stop),
        rng.choice([None, some(rng, car_park)]),
        rng.choice(list(WEIGHTS.values())),
        rng.choice([0, 500, 5000, 1e9]),
        park_at_destination=rng.random() < 0.3,
        keep_order=rng.random() < 0.3,
        walk_between=rng.random() < 0.5,
        depart_s=rng.choice([None, None, 0, 86_399]),
    )


def delivery(rng):
    def order():
        wished = rng.choice([None, 0, 7 * 3600, 86_399])
        return Order(place(rng, STREETS), rng.choice([0, 1, 5, 10**9]), wished_s=wished)

    return Deliveries(
        place(rng, STREETS),
        some(rng, order),
        some(rng, lambda: Van(rng.choice([0, 1, 5, 10**9]), rng.choice([0, 2, 1440])), 7),
        opening_s=rng.choice([0, 7 * 3600, 86_399]),
        late_min=rng.choice([0, 5, 1440]),
        radius_m=rng.choice([None, None, 0, 300]),
        priority=rng.choice(list(PRIORITIES)),
        preset=rng.choice(["fleet", *PRESETS]),
        split=rng.random() < 0.6,
        hard_windows=rng.random() < 0.3,
        second_pass=rng.random() < 0.6,
    )


def flights(rng):
    rows = some(rng, lambda: Demand(place(rng, AIRPORTS), place(rng, AIRPORTS), rng.choice([0, 1, 20, 900])))
    return Airline(
        rng.choice([None, rows, rows]),
        rng.choice(["", place(rng, AIRPORTS)]),
        Gravity(rng.choice([2, 3, 8]), rng.choice([1, 400])),
        seats=rng.choice([20, 850]),
        fuel_hours=rng.choice([0.1, 0.7, 2, 10, 10, 99]),
        max_detour=rng.choice([1, 1.5, 10]),
        min_load=rng.choice([0, 0, 0.5, 1]),
    )


def crew(rng):
    def base():
        hours = rng.choice([(None, None), (None, None), (0, 0), (None, 5), (900, None)])
        return Base(rng.choice(["GRU", "GRU", "GRU+GIG", "POA", "ZZZ"]), *hours)

    rules = Rules(
        max_duty_min=rng.choice([1, 660, 660, 1440]),
        max_landings=rng.choice([1, 6, 12]),
        max_days=rng.choice([1, 6, 14]),
        hourly_rate=rng.choice([0, 100]),
        deadhead_penalty=rng.choice([None, 0]),
        one_clock=rng.random() < 0.5,
    )
    legs = legs_of(*rng.choices(LEGS[: rng.choice([2, 5, 6, 7])], k=rng.choice([1, 2, 3, 6])))
    return Crews(legs, some(rng, base, 1), rules, rng.choice(list(COSTS)), rng.random() < 0.6, rounds=0)


def trips(rng):
    def seldom(usual, *others):
        """Most of these leave no trip at all."""
        return rng.choice(others) if rng.random() < 0.12 else usual

    def visit(code):
        pins = seldom(None, 1, 9), seldom("", "2027-05-03", "2020-01-01")
        return Visit(code, seldom(1, 0, 2, 366), *pins, seldom(None, 366), seldom(None, 0, 1e8))

    home, *others = rng.sample(seldom(AIRPORTS[1:5], AIRPORTS), rng.choice([2, 2, 3, 4]))
    return Traveller(
        home,
        tuple(map(visit, others)),
        generated=GeneratedFares(days=seldom(8, 2, 3)),
        slack_days=rng.choice([None, 0, 366]),
        full_days=rng.random() < 0.3,
        leave_until=seldom("", "2027-05-01", "2020-01-01"),
        return_by=seldom("", "2027-05-02", "2099-01-01"),
        connections=rng.choice([0, 0, 1]),
        alpha=rng.choice([0, 1]),
        iterations=rng.choice([1, 5]),
        night=rng.choice([0, 0.01]),
        end=seldom("", *AIRPORTS),
    )


def tours(rng):
    places = some(rng, lambda: TourPlace(place(rng, STREETS)), 10)
    return TourInputs(places, closed=rng.random() < 0.5, by=rng.choice(["length", "time"]))


MAKERS = {maker.__name__: maker for maker in (errands, delivery, flights, crew, trips, tours)}
