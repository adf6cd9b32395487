"""All that the user enters about an airline."""

import math
from dataclasses import dataclass
from numbers import Integral

from routescope.core.errors import InputError
from routescope.core.formats.tables.schema import Column, Kind, Schema

MIN_SEATS, MAX_SEATS = 20, 850
MAX_PAIRS = 250_000
MAX_PASSENGERS = 10_000_000  # in one row
MAX_DETOUR = 10


def _check_range(what: str, value: float, least: float, most: float) -> None:
    if not least <= value <= most:
        raise InputError(f"{what} must be from {least:,} to {most:,}, not {value:,}.")


@dataclass(frozen=True)
class Demand:
    """Passengers who want to fly one way."""

    origin: str
    destination: str
    passengers: int


@dataclass(frozen=True)
class Gravity:
    """Generated demand, which grows with the two airports' links and falls with their distance."""

    pairs: int = 10_000  # at most; out and back count as two
    mean_passengers: int = 40  # of a pair
    seed: int = 0

    def __post_init__(self) -> None:
        _check_range("The number of pairs", self.pairs, 2, MAX_PAIRS)
        _check_range("The mean number of passengers", self.mean_passengers, 1, 10_000)
        _check_range("The seed", self.seed, 0, 2**31 - 1)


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

    @property
    def max_leg_hours(self) -> float:
        return min(self.fuel_hours, self.shift_hours)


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
    ),
    (Demand("ORD", "LAX", 320), Demand("LAX", "ORD", 295)),
)
