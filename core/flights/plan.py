"""A plan: which flights to fly, and who is on them."""

from collections import Counter
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from msgspec import Struct, structs

from routescope.core.time_zones import clock_text

# A plan of the world holds some 400,000 small records, which are far quicker to make as structs.


class Leg(Struct, frozen=True, gc=False, omit_defaults=True):
    flight: int  # its number in the plan, from 0
    origin: str
    destination: str
    hours: float
    crew: str
    passengers: int
    revenue: float = 0.0  # its passengers' fares, each shared among a journey's legs by their hours


class Rotation(Struct, frozen=True, gc=False, omit_defaults=True):
    legs: tuple[Leg, ...]
    hours: float
    load: float  # the share of its seat-hours that is taken
    type: str = ""  # of the fleet, if there is one
    seats: int = 0  # of that type; `Plan.seats_of` also answers without a fleet
    cost: float = 0.0  # where the fleet has costs

    @property
    def stops(self) -> tuple[str, ...]:
        return (self.legs[0].origin, *(leg.destination for leg in self.legs))


class Journey(Struct, frozen=True, gc=False):
    """Passengers who take the same flights all the way."""

    origin: str
    destination: str
    count: int
    flights: tuple[int, ...]
    own_route: bool  # else they are fill-in


class Unserved(Struct, frozen=True, gc=False):
    origin: str
    destination: str
    count: int
    reason: str


class ClosedAirport(Struct, frozen=True, gc=False):
    airport: str
    reason: str


class TradeOff(Struct, frozen=True, gc=False):
    """What remains when the rotations below a minimum load are dropped."""

    min_load: float
    passengers: int
    flight_hours: float


class TimedFlight(Struct, frozen=True, gc=False):
    """When a leg is flown, every day. All times are minutes."""

    departure: int  # after midnight at its origin
    arrival: int  # after that same date's midnight at its destination, so perhaps on another day
    minutes: int  # from one to the other
    start: int  # its departure on the timetable's clock, within a day from `Timetable.day_start`
    aircraft: int  # its place in `Timetable.aircraft`
    next_flight: int  # of that aircraft, perhaps on a later day

    @property
    def times(self) -> str:
        """Local, as in "22:10–06:05+1"."""
        return f"{clock_text(self.departure)}–{clock_text(self.arrival)}"


class Aircraft(Struct, frozen=True, gc=False):
    """One aircraft's day. On the next it flies the day of `tomorrow`, which may be its own."""

    name: str
    type: str
    flights: tuple[int, ...]
    tomorrow: int


class Untimed(Struct, frozen=True, gc=False):
    """Passengers whose connection could not be timed. They have seats, but must wait too long for them."""

    origin: str
    destination: str
    count: int
    airport: str  # of their longest wait
    wait_min: int


@dataclass(frozen=True)
class Timetable:
    """A day that repeats."""

    flights: tuple[TimedFlight, ...]  # by `Leg.flight`
    aircraft: tuple[Aircraft, ...]
    untimed: tuple[Untimed, ...]
    bases: tuple[str, ...]  # from which crews can fly it: the hub, and more where that is not enough
    clock: str  # the airport whose time `TimedFlight.start` is in
    day_start: int  # minutes after midnight there
    date: str  # whose time zones hold

    @property
    def untimed_passengers(self) -> int:
        return sum(each.count for each in self.untimed)


@dataclass(frozen=True)
class Statistics:
    own_route_passengers: int
    fill_in_passengers: int
    unserved_passengers: int
    passengers_per_flight: float
    own_route_per_flight: float
    fill_in_per_flight: float
    passengers_per_flight_hour: float
    load_factor: float
    first_half_load_factor: float
    second_half_load_factor: float
    flights: int
    rotations: int
    hub_rotations: int | None
    crews: int
    changes_per_passenger: float
    mean_detour: float  # a journey's hours in the air over those of the quickest
    max_detour: float


@dataclass(frozen=True, repr=False)
class Plan:
    flight_hours: float
    bound: float  # the carried passengers' quickest hours, over the most seats
    optimal: bool
    passengers: int  # who are carried
    seats: int  # of the largest type
    hub: str | None
    statistics: Statistics
    rotations: tuple[Rotation, ...]
    journeys: tuple[Journey, ...]
    unserved: tuple[Unserved, ...]
    crews: dict[str, int]  # needed at each airport
    closed: tuple[ClosedAirport, ...] = ()
    trade_off: tuple[TradeOff, ...] = ()
    notes: tuple[str, ...] = ()
    operating_cost: float | None = None  # where the fleet has costs
    cost_bound: float | None = None  # no plan carries these passengers for less
    revenue: float | None = None  # where the demand has fares
    timetable: Timetable | None = None

    def __repr__(self) -> str:
        return f"<Plan: {self.passengers:,} passengers in {self.flight_hours:,.1f} flight hours>"

    @property
    def cost(self) -> float:
        """What the methods lower: money where the fleet has costs, and else flight hours."""
        return self.flight_hours if self.operating_cost is None else self.operating_cost

    @property
    def margin(self) -> float | None:
        """The revenue less the cost, where both are known."""
        return (
            None
            if self.revenue is None or self.operating_cost is None
            else self.revenue - self.operating_cost
        )

    @property
    def aircraft(self) -> int | None:
        """How many fly the timetable, if there is one."""
        return len(self.timetable.aircraft) if self.timetable else None

    @property
    def has_fleet(self) -> bool:
        return bool(self.rotations and self.rotations[0].type)

    @cached_property
    def legs(self) -> tuple[Leg, ...]:
        """By their numbers."""
        return tuple(leg for rotation in self.rotations for leg in rotation.legs)

    def seats_of(self, rotation: Rotation) -> int:
        return rotation.seats or self.seats

    @cached_property
    def _journeys_by_flight(self) -> list[list[Journey]]:
        by_flight: list[list[Journey]] = [[] for _ in range(self.statistics.flights)]
        for journey in self.journeys:
            for flight in journey.flights:
                by_flight[flight].append(journey)
        return by_flight

    def aboard(self, leg: Leg) -> dict[tuple[str, str], int]:
        """The passengers on a leg by origin and destination, the most first."""
        counts: Counter[tuple[str, str]] = Counter()
        for journey in self._journeys_by_flight[leg.flight]:
            counts[journey.origin, journey.destination] += journey.count
        return dict(counts.most_common())

    def summary(self) -> dict[str, Any]:
        """What the command prints as JSON."""
        return {
            "flight_hours": self.flight_hours,
            "lower_bound_hours": self.bound,
            "optimal": self.optimal,
            "passengers": self.passengers,
            "seats": self.seats,
            "hub": self.hub,
            "cost": self.cost,
            "cost_bound": self.cost_bound,
            "revenue": self.revenue,
            "margin": self.margin,
            "aircraft": self.aircraft,
            "untimed": [structs.asdict(each) for each in self.timetable.untimed] if self.timetable else [],
            "bases": self.timetable.bases if self.timetable else [],
            "statistics": asdict(self.statistics),
            "crews": self.crews,
            "closed": [structs.asdict(each) for each in self.closed],
            "unserved": [structs.asdict(each) for each in self.unserved],
            "trade_off": [structs.asdict(each) for each in self.trade_off],
            "rotations": [
                {
                    "hours": each.hours,
                    "load": each.load,
                    "type": each.type or None,
                    "seats": self.seats_of(each),
                    "legs": [self._leg_summary(leg) for leg in each.legs],
                }
                for each in self.rotations
            ],
        }

    def _leg_summary(self, leg: Leg) -> dict[str, Any]:
        passengers = [
            {"origin": origin, "destination": destination, "count": count}
            for (origin, destination), count in self.aboard(leg).items()
        ]
        ends = {"from": leg.origin, "to": leg.destination}
        summary = ends | {"hours": leg.hours, "crew": leg.crew, "passengers": passengers}
        if self.timetable is None:
            return summary
        timed = self.timetable.flights[leg.flight]
        times = {"departure": clock_text(timed.departure), "arrival": clock_text(timed.arrival)}
        return summary | times | {"aircraft": self.timetable.aircraft[timed.aircraft].name}
