"""Seeded fares, and a brute force that shares no code with the planner."""

import random
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from itertools import permutations
from zoneinfo import ZoneInfo

from routescope.core.formats.tables import Table
from routescope.core.trips.inputs import Fare, Traveller, Visit
from routescope.core.trips.io.fare_table import fares_of_table

ZONES = {
    "LIS": "Europe/Lisbon",
    "LHR": "Europe/London",
    "LGW": "Europe/London",
    "JFK": "America/New_York",
    "HNL": "Pacific/Honolulu",
    "AKL": "Pacific/Auckland",
    "DEL": "Asia/Kolkata",
}
FIRST_DAY = date(2027, 3, 22)  # Europe's clocks change on the 28th

# Lisbon, then Madrid and Paris for two nights each: 30 + 40 + 50 this way round, and 200 the other.
SMALL_TABLE = """origin,destination,departure,arrival,price
LIS,MAD,2027-05-01 08:00,2027-05-01 10:20,30
MAD,CDG,2027-05-03 09:00,2027-05-03 11:05,40
CDG,LIS,2027-05-05 18:00,2027-05-05 19:35,50
LIS,CDG,2027-05-02 07:00,2027-05-02 10:30,80
CDG,MAD,2027-05-04 12:00,2027-05-04 14:05,70
MAD,LIS,2027-05-07 21:00,2027-05-07 21:20,50
"""

BOOKABLE_TABLE = """origin,destination,departure,arrival,price,currency,airline,flight,url
OPO,MAD,2027-05-03 06:30,2027-05-03 08:45,40,EUR,Iberia,IB101,https://example.org/a
MAD,OPO,2027-05-03 21:30,2027-05-03 21:45,45,EUR,Iberia,IB102,
MAD,LHR,2027-05-05 05:40,2027-05-05 07:00,35,EUR,Iberia,IB202,https://example.org/c
MAD,LHR,2027-05-06 23:50,2027-05-07 01:10,34,EUR,Iberia,IB206,file:///tickets/e
LHR,OPO,2027-05-07 19:00,2027-05-07 21:20,40,GBP,BA,BA502,https://example.org/f
LHR,OPO,2027-05-09 06:00,2027-05-09 08:20,40,GBP,BA,BA504,https://example.org/g
LHR,LIS,2027-05-07 19:00,2027-05-07 21:40,20,EUR,TAP,TP301,https://example.org/h
"""


def fares_of(rows):
    return fares_of_table(Table(tuple(rows), tuple(range(2, len(rows) + 2)), "fares.csv"))


def day(number):
    return (FIRST_DAY + timedelta(number)).isoformat()


def random_case(seed):
    """Rows of fares and inputs, with every option switched on now and then."""
    rng = random.Random(seed)
    timed, rows = seed % 4 != 0, []
    density = rng.choice([0.25, 0.5, 0.8])
    for origin, destination in permutations(ZONES, 2):
        for number in range(13):
            while rng.random() < density * 0.6:
                clock = time(rng.randrange(4, 24), rng.choice([0, 30]))
                leaving = datetime.combine(FIRST_DAY + timedelta(number), clock, ZoneInfo(ZONES[origin]))
                landing = leaving.astimezone(UTC) + timedelta(hours=rng.randint(1, 14))
                moments = leaving, landing.astimezone(ZoneInfo(ZONES[destination]))
                texts = (f"{each:%Y-%m-%dT%H:%M}" if timed else f"{each:%Y-%m-%d}" for each in moments)
                rows.append(Fare(origin, destination, rng.randint(0, 20_000) / 100, *texts))
    connections = rng.choice([0, 0, 1, 2])
    count = rng.randint(1, 2 if connections else 4)
    home, *places = rng.sample(["LIS", "LHR+LGW", "JFK", "HNL", "AKL", "DEL"], count + 1)
    pinned = rng.randrange(3 * count)
    visits = tuple(
        Visit(
            place,
            rng.randint(1, 2),
            rng.randint(1, count) if index == pinned else None,
            day(rng.randint(2, 8)) if rng.random() < 0.12 else "",
        )
        for index, place in enumerate(places)
    )
    first = rng.randint(0, 2)
    return rows, Traveller(
        home,
        visits,
        slack_days=rng.choice([0, 1, 1, 2]),
        full_days=timed and rng.random() < 0.3,
        leave_from=day(first),
        leave_until=day(first + rng.randint(0, 3)),
        return_by=rng.choice(["", day(rng.randint(7, 12))]),
        connections=connections,
        min_connection_min=rng.choice([0, 90, 240]),
        max_layover_h=rng.choice([6, 12]),
    )


def richer_case(seed):
    """The same with nights to pay for, ranges of days, day trips, another end and two currencies."""
    (rows, inputs), rng = random_case(seed), random.Random(-seed)
    rows = [replace(row, currency=rng.choice(["EUR", "EUR", "GBP"])) for row in rows]
    visits = []
    for visit in inputs.visits:
        days = rng.randint(0 if "T" in rows[0].departure else 1, 2)
        most, night = rng.choice([None, days, days + 3]), rng.choice([None, 0, 12.5, 90])
        visits.append(replace(visit, days=days, max_days=most, night=night))
    taken = "+".join([inputs.home, *(visit.place for visit in visits)])
    end = rng.choice(["", rng.choice([code for code in ZONES if code not in taken])])
    return rows, replace(inputs, visits=tuple(visits), night=rng.choice([0, 40]), end=end, rates={"GBP": 2})


def _moment(text):
    return datetime.fromisoformat(text if "T" in text else f"{text}T12:00")


def _connects(before, after, inputs):
    landing, leaving = _moment(before.arrival), _moment(after.departure)
    if "T" not in before.arrival:
        return (leaving - landing).days == 1
    zone = ZoneInfo(ZONES[after.origin])
    wait_s = leaving.replace(tzinfo=zone).timestamp() - landing.replace(tzinfo=zone).timestamp()
    return inputs.min_connection_min * 60 <= wait_s <= inputs.max_layover_h * 3600


def _ways(rows, inputs, place):
    """Every way out of a place, as (where it ends, departure, arrival, cents)."""
    own = place.split("+")
    journeys = found = [[row] for row in rows if row.origin in own]
    for _ in range(inputs.connections):
        journeys = [
            [*journey, row]
            for journey in journeys
            if journey[-1].destination not in own
            for row in rows
            if row.origin == journey[-1].destination and _connects(journey[-1], row, inputs)
        ]
        found = found + journeys
    return [
        (
            each[-1].destination,
            _moment(each[0].departure),
            _moment(each[-1].arrival),
            sum(round(row.price * 100) * dict(inputs.rates).get(row.currency, 1) for row in each),
        )
        for each in found
    ]


def _stay_is_legal(visit, arrival, departure, inputs):
    days = (
        (departure - arrival) / timedelta(1) if inputs.full_days else (departure.date() - arrival.date()).days
    )
    most = visit.days and visit.days + inputs.slack_days if visit.max_days is None else visit.max_days
    return (
        (visit.days <= days <= most if most else 0 <= days < 1)
        and departure - arrival >= timedelta(minutes=max(inputs.min_connection_min, 1))
        and (not visit.date or str(arrival.date()) <= visit.date <= str(departure.date()))
    )


def brute_force(rows, inputs):
    """The lowest price of each order of the places that can be flown."""
    ways = {place: _ways(rows, inputs, place) for place in (inputs.home, *(v.place for v in inputs.visits))}
    prices = {}
    for order in permutations(inputs.visits):
        if any(visit.position not in (None, position) for position, visit in enumerate(order, 1)):
            continue
        places = [*(visit.place for visit in order), inputs.end or inputs.home]
        reached = [
            (arrival, cents)
            for end, departure, arrival, cents in ways[inputs.home]
            if end in places[0].split("+")
            and inputs.leave_from <= str(departure.date()) <= inputs.leave_until
        ]
        for visit, onward in zip(order, places[1:], strict=True):
            night = round(100 * (inputs.night if visit.night is None else visit.night))
            reached = [
                (arrival, cents + min(paid))
                for end, departure, arrival, cents in ways[visit.place]
                if end in onward.split("+")
                and (
                    paid := [
                        sum_ + night * (departure.date() - landed.date()).days
                        for landed, sum_ in reached
                        if _stay_is_legal(visit, landed, departure, inputs)
                    ]
                )
            ]
        if home := [
            cents for arrival, cents in reached if str(arrival.date()) <= (inputs.return_by or "9999")
        ]:
            prices[tuple(places[:-1])] = min(home) / 100
    return prices


def planted_challenge(cities, others, seed):
    """A challenge file with one sure trip, and `others` more flights from each city on each day."""
    rng = random.Random(seed)
    codes = [f"Q{number:03d}" for number in range(cities)]
    ring = [codes[0], *rng.sample(codes[1:], cities - 1), codes[0]]
    flights = {(ring[number], ring[number + 1], number) for number in range(cities)}
    for number in range(cities):
        for origin in codes:
            flights |= {
                (origin, end, number) for end in codes if end != origin and rng.random() < others / cities
            }
    return "\n".join(
        [codes[0], *(f"{a} {b} {number} {rng.randint(20, 400)}" for a, b, number in sorted(flights))]
    )
