"""All that the user enters about an airline."""

import datetime as dt
import math
from collections import Counter
from dataclasses import dataclass
from numbers import Integral

from routescope.core.errors import InputError
from routescope.core.formats.tables.schema import Column, Kind, Schema

MIN_SEATS, MAX_SEATS = 20, 850
MAX_PAIRS = 250_000
MAX_PASSENGERS = 10_000_000  # in one row
MAX_DETOUR = 10
MAX_TYPES = 20
MAX_MONEY = 10**12
MAX_CURFEW_H = 11  # under half a day, so that some time suits both ends of any flight
CREW_FLIGHT_HOURS = 9.5  # the longest flight of an ordinary crew, under the default rules of Crews
_DAY_S = 86_400


def _check_range(what: str, value: float, least: float, most: float) -> None:
    if not least <= value <= most:
        raise InputError(f"{what} must be from {least:,} to {most:,}, not {value:,}.")


@dataclass(frozen=True)
class Demand:
    """Passengers who want to fly one way, and perhaps the fare that each pays."""

    origin: str
    destination: str
    passengers: int
    fare: float | None = None


@dataclass(frozen=True)
class AircraftType:
    """A row of a fleet.

    Attributes:
        type: Its name, such as "A320".
        seats: From 20 to 850.
        fuel_hours, range_km: Its longest flight. With neither, it is the airline's `fuel_hours`.
        cost_per_hour: Of flight, in the currency of the fares. Give it for all types or for none.
        count: How many the airline has, if that is a limit.
    """

    type: str
    seats: int
    fuel_hours: float | None = None
    cost_per_hour: float | None = None
    count: int | None = None
    range_km: float | None = None


@dataclass(frozen=True)
class Timing:
    """The rules of a daily timetable. A value that is out of range raises `InputError`.

    Attributes:
        turnaround_min: An aircraft's least time on the ground.
        min_connection_min, max_connection_min: A passenger's time between two flights.
        curfew_start_s, curfew_end_s: Seconds after local midnight, between which nothing takes off or lands.
            Equal times mean no curfew.
        date: In ISO form: the day whose time zones hold; else today.
    """

    turnaround_min: int = 45
    min_connection_min: int = 45
    max_connection_min: int = 360
    curfew_start_s: int = 23 * 3600
    curfew_end_s: int = 6 * 3600
    date: str | None = None

    def __post_init__(self) -> None:
        _check_range("The minutes of a turnaround", self.turnaround_min, 5, 600)
        _check_range("The minutes of the shortest connection", self.min_connection_min, 0, 600)
        least = self.min_connection_min + 5
        _check_range("The minutes of the longest connection", self.max_connection_min, least, 1440)
        for seconds in (self.curfew_start_s, self.curfew_end_s):
            _check_range("The seconds after midnight of a curfew's ends", seconds, 0, _DAY_S)
        _check_range("The hours of the curfew", round(self.curfew_min / 60, 2), 0, MAX_CURFEW_H)
        try:
            if self.date and not 1900 <= dt.date.fromisoformat(self.date).year <= 2200:
                raise ValueError
        except ValueError:
            raise InputError(f"The date must be one such as 2026-03-01, not '{self.date}'.") from None

    @property
    def curfew_min(self) -> float:
        """How long it lasts."""
        return (self.curfew_end_s - self.curfew_start_s) % _DAY_S / 60


@dataclass(frozen=True)
class Gravity:
    """Generated demand, which grows with the two airports' links and falls with their distance."""

    pairs: int = 10_000  # at most; out and back count as two
    mean_passengers: int = 40  # of a pair
    seed: int = 0
    fare_per_km: float | None = None  # of the great circle, which counts as 500 km at least

    def __post_init__(self) -> None:
        _check_range("The number of pairs", self.pairs, 2, MAX_PAIRS)
        _check_range("The mean number of passengers", self.mean_passengers, 1, 10_000)
        _check_range("The seed", self.seed, 0, 2**31 - 1)
        _check_range("The fare for a kilometre", self.fare_per_km or 0, 0, 1_000_000)


@dataclass(frozen=True)
class WeatherLimits:
    """An airport closes when its report is worse than one of these."""

    wind_kt: float = 35.0
    gust_kt: float = 45.0
    visibility_m: float = 550.0
    ceiling_ft: float = 200.0
    close_in_thunderstorms: bool = True

    def __post_init__(self) -> None:
        for what in ("wind_kt", "gust_kt", "visibility_m", "ceiling_ft"):
            _check_range(f"The limit on the {what.partition('_')[0]}", getattr(self, what), 0, 100_000)


@dataclass(frozen=True)
class Airline:
    """An airline's demand, aircraft and limits. A value that is out of range raises `InputError`.

    Without `demand`, `gravity` generates it: to and from the `hub`, or else between all airports. No flight
    takes longer than `fuel_hours` or `shift_hours`. The reports in `metar_file` close the airports whose
    weather is worse than the `weather_limits`.

    A `fleet` takes the place of `seats`, and the plan then has the least cost in place of the fewest hours.
    With `drop_losses`, it leaves out what costs more than its fares bring. An airline that is `timed`, or has
    a fleet, also gets a daily timetable under the rules of `timing`.
    """

    demand: tuple[Demand, ...] | None = None
    hub: str = ""
    gravity: Gravity = Gravity()
    seats: int = 200
    fuel_hours: float = 10.0
    shift_hours: float = 10.0
    max_detour: float = 1.5  # times a passenger's quickest journey
    min_load: float = 0.0  # a rotation that fills less than this share of its seat-hours is dropped
    metar_file: str = ""
    weather_limits: WeatherLimits = WeatherLimits()
    fleet: tuple[AircraftType, ...] = ()
    drop_losses: bool = False
    timed: bool = False
    timing: Timing = Timing()

    def __post_init__(self) -> None:
        _check_range("The number of seats", self.seats, MIN_SEATS, MAX_SEATS)
        if not isinstance(self.seats, Integral):
            raise InputError(f"The number of seats must be a whole number, not {self.seats}.")
        _check_range("The limit on detours", self.max_detour, 1, MAX_DETOUR)
        _check_range("The minimum load", self.min_load, 0, 1)
        for what, hours in (("fuel", self.fuel_hours), ("a crew's shift", self.shift_hours)):
            if not 0 < hours < math.inf:
                raise InputError(f"The hours of {what} must be a positive number, not {hours:g}.")
        if self.demand and len(self.demand) > MAX_PAIRS:
            raise InputError(f"The demand has {len(self.demand):,} rows, and the limit is {MAX_PAIRS:,}.")
        for own in self.fleet:
            if fault := type_fault(own):
                raise InputError(f"The type '{own.type}': {fault[1]}")

    @property
    def max_leg_hours(self) -> float:
        return min(self.fuel_hours, self.shift_hours)

    @property
    def wants_timetable(self) -> bool:
        return self.timed or bool(self.fleet)

    @property
    def has_fares(self) -> bool:
        if self.demand is None:
            return bool(self.gravity.fare_per_km)
        return any(row.fare is not None for row in self.demand)

    @property
    def has_costs(self) -> bool:
        return any(own.cost_per_hour is not None for own in self.fleet)

    @property
    def has_counts(self) -> bool:
        return any(own.count for own in self.fleet)

    @property
    def may_leave_passengers(self) -> bool:
        """Even where there is a way for them."""
        return bool(self.min_load) or self.drop_losses or self.has_counts


def type_fault(own: AircraftType) -> tuple[str, str] | None:
    """The field to blame, and the cause."""
    if not own.type.strip():
        return "type", "a type needs a name."
    if not (isinstance(own.seats, Integral) and MIN_SEATS <= own.seats <= MAX_SEATS):
        return "seats", f"the seats must be a whole number from {MIN_SEATS} to {MAX_SEATS}, not {own.seats}."
    if own.count is not None and not (isinstance(own.count, Integral) and own.count >= 0):
        return "count", f"the count must be a whole number, not {own.count}."
    for key in ("fuel_hours", "range_km", "cost_per_hour"):
        if (value := getattr(own, key)) is not None and not 0 < value <= MAX_MONEY:
            return key, f"{key} must be a positive number, not {value:g}."
    return None


def fleet_fault(fleet: tuple[AircraftType, ...]) -> tuple[int, str] | None:
    """What is wrong across rows: the row to blame, from 0, and the cause."""
    names, is_priced = Counter[str](), any(own.cost_per_hour is not None for own in fleet)
    for row, own in enumerate(fleet):
        names[name := own.type.strip().upper()] += 1
        if names[name] > 1:
            return row, f"the type {own.type} is listed twice."
        if is_priced and own.cost_per_hour is None:
            return row, f"{own.type} has no cost_per_hour. Give one for every type, or for none."
        if row == MAX_TYPES:
            return row, f"a fleet has at most {MAX_TYPES} types."
    return (0, "every type has a count of 0.") if fleet and all(own.count == 0 for own in fleet) else None


DEMAND = Schema(
    "demand",
    Demand,
    (
        Column("origin", Kind.PLACE, "Origin", ("origin", "from", "source", "orig", "origem", "de")),
        Column("destination", Kind.PLACE, "Destination", ("destination", "to", "dest", "destino", "para")),
        Column(
            "passengers",
            Kind.INTEGER,
            "Passengers",
            ("passengers", "pax", "count", "demand", "travellers", "passageiros", "procura", "demanda"),
            0,
            MAX_PASSENGERS,
        ),
        Column(
            "fare", Kind.NUMBER, "Fare", ("fare", "average fare", "ticket price"), 0, MAX_MONEY, rare=True
        ),
    ),
    (Demand("ORD", "LAX", 320), Demand("LAX", "ORD", 295)),
)

FLEET = Schema(
    "fleet",
    AircraftType,
    (
        Column(
            "type",
            Kind.TEXT,
            "Type",
            ("type", "aircraft type", "model", "equipment"),
            weak=("aircraft", "name"),
        ),
        Column(
            "seats", Kind.INTEGER, "Seats", ("seats", "capacity", "passengers", "pax"), MIN_SEATS, MAX_SEATS
        ),
        Column(
            "fuel_hours",
            Kind.NUMBER,
            "Fuel hours",
            ("fuel_hours", "range hours", "endurance"),
            0,
            48,
            unit="h",
        ),
        Column("range_km", Kind.NUMBER, "Range km", ("range_km", "range"), 50, 40_000, unit="km"),
        Column(
            "cost_per_hour",
            Kind.NUMBER,
            "Cost per hour",
            ("cost_per_hour", "hourly cost", "cost per flight hour", "cost per block hour"),
            0,
            MAX_MONEY,
            weak=("cost",),
        ),
        Column(
            "count",
            Kind.INTEGER,
            "Count",
            ("count", "how many", "available", "quantity"),
            0,
            weak=("number",),
        ),
    ),
    (AircraftType("E175", 76, 4, 3_400), AircraftType("A320", 180, 7, 5_600, 12)),
    type_fault,
)
