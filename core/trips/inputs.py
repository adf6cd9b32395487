"""All that a traveller enters, as plain data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar

from routescope.core.errors import InputError
from routescope.core.formats.tables.options import TableOptions
from routescope.core.formats.tables.schema import Column, Kind, Schema
from routescope.core.trips.moments import LAST_NUMBERED_DAY, is_day_number, parse_day

MAX_CITIES = 400
MAX_DAYS = 366
MAX_CONNECTIONS = 2
MAX_PRICE = 1e9
MAX_NIGHT = 1e8
RATES = 1e-7, 1e7
DEFAULT_SLACK_DAYS = 1


def _check_whole(what: str, value: int, least: int, most: int) -> None:
    if not (least <= value <= most and value == int(value)):
        raise InputError(f"{what} must be a whole number from {least:,} to {most:,}, not {value}.")


def _check_price(what: str, value: float) -> None:
    if not 0 <= value <= MAX_NIGHT:
        raise InputError(f"{what} must be a number from 0 to {MAX_NIGHT:,.0f}, not {value}.")


def _check_date(what: str, text: str) -> None:
    if is_day_number(text):
        raise InputError(f"{what} is '{text}', which is no date. Write it as 2027-03-01.")
    parse_day(text, what)


@dataclass(frozen=True)
class Visit:
    """A city to see. `place` is an airport, a city's name, or several airports: "LHR+LGW".

    The stay lasts from `days` to `max_days`. Without `max_days` it may take the trip's slack too, except that
    0 days is a day trip. `night` is the price of a night there, in place of the trip's.
    """

    place: str
    days: int = 2
    position: int | None = None  # 1 pins it as the first city after home
    date: str = ""  # a day on which to be there
    max_days: int | None = None
    night: float | None = None

    def __post_init__(self) -> None:
        if not self.place.strip():
            raise InputError("A city to visit needs a name or an airport code.")
        _check_whole(f"The days in {self.place}", self.days, 0, MAX_DAYS)
        if self.max_days is not None:
            _check_whole(f"The most days in {self.place}", self.max_days, self.days, MAX_DAYS)
        _check_price(f"The price of a night in {self.place}", self.night or 0)
        if self.position is not None:
            _check_whole(f"The position of {self.place}", self.position, 1, MAX_CITIES)
        if self.date:
            parse_day(self.date, f"The date of {self.place}")


@dataclass(frozen=True)
class GeneratedFares:
    """Made-up fares on the links of an air map. The same seed gives the same fares."""

    MOST_DAYS: ClassVar[int] = 2 * MAX_DAYS

    seed: int = 1
    first_day: str = "2027-05-01"
    days: int = 90

    def __post_init__(self) -> None:
        _check_whole("The seed of the generated fares", self.seed, 0, 2**31 - 1)
        _check_whole("The days of generated fares", self.days, 2, self.MOST_DAYS)
        _check_date("The first day of the generated fares", self.first_day)


@dataclass(frozen=True)
class Traveller:
    """Days are written "2027-03-01", or "12" where the fares number their days. An empty day sets no limit.

    With a challenge file and no visits, the trip is the file's own: every city, one flight a day.
    """

    home: str = ""
    visits: tuple[Visit, ...] = ()
    fares_file: str = ""
    table_options: TableOptions = field(default_factory=TableOptions)
    generated: GeneratedFares | None = None  # used where there is no file
    day_zero: str = ""  # the date of day 0, for fares that number their days
    slack_days: int | None = None  # None is one day, or none in a challenge file's own trip
    full_days: bool = False  # a day of stay is 24 hours, and not a night
    leave_from: str = ""
    leave_until: str = ""
    return_by: str = ""
    connections: int = 0  # the most changes of plane between two cities
    min_connection_min: int = 90
    max_layover_h: int = 24
    alpha: float = 0.9  # the GRASPs draw from this share of the valid tickets, cheapest first
    iterations: int = 100
    night: float = 0.0  # the price of a night, in any city that has none of its own
    end: str = ""  # where the trip ends, if not at home
    rates: tuple[tuple[str, float], ...] = ()  # (("GBP", 1.17),): a pound is 1.17 of the plan's currency

    def __post_init__(self) -> None:
        _check_price("The price of a night", self.night)
        pairs = self.rates.items() if isinstance(self.rates, Mapping) else self.rates
        object.__setattr__(self, "rates", tuple((name.strip().upper(), rate) for name, rate in pairs))
        for name, rate in self.rates:
            if not RATES[0] <= rate <= RATES[1]:
                raise InputError(
                    f"The rate of {name} must be from {RATES[0]:.7f} to {RATES[1]:,.0f}, not {rate}."
                )
            if dict(self.rates)[name] != rate:
                raise InputError(f"{name} has two different rates.")
        if len(self.visits) > MAX_CITIES:
            raise InputError(f"A trip has at most {MAX_CITIES} cities, not {len(self.visits):,}.")
        if self.slack_days is not None:
            _check_whole("The slack in days", self.slack_days, 0, MAX_DAYS)
        _check_whole("The number of connections", self.connections, 0, MAX_CONNECTIONS)
        _check_whole("The shortest connection in minutes", self.min_connection_min, 0, 720)
        _check_whole("The longest layover in hours", self.max_layover_h, 1, 48)
        _check_whole("The number of iterations", self.iterations, 1, 1_000_000)
        if not 0 <= self.alpha <= 1:
            raise InputError(f"Alpha is a share from 0 to 1, not {self.alpha}.")
        if self.day_zero:
            _check_date("Day 0", self.day_zero)
        for what, text in self.limits.items():
            if text:
                parse_day(text, what)

    @property
    def limits(self) -> dict[str, str]:
        return {
            "The first day to leave": self.leave_from,
            "The last day to leave": self.leave_until,
            "The latest return": self.return_by,
        }


@dataclass(frozen=True)
class Fare:
    """A row of a fares table. Times are on the clock of their own airport."""

    origin: str
    destination: str
    price: float
    departure: str = ""
    arrival: str = ""  # the day of departure if empty; a time alone is the next such time
    day: int | None = None  # in place of a date
    departure_time: int | None = None  # seconds after midnight, where dates and times have a column each
    arrival_time: int | None = None
    currency: str = ""
    airline: str = ""  # or whoever runs the train or the bus
    flight: str = ""
    url: str = ""
    mode: str = ""  # such as "train"; a flight if empty


def _check_fare(fare: Fare) -> tuple[str, str] | None:
    if not fare.departure and fare.day is None:
        return "departure", "a fare needs a departure: a date, with or without a time, or a day number."
    return None


FARES = Schema(
    "fares",
    Fare,
    (
        Column("origin", Kind.TEXT, "Origin", ("origin", "from", "source", "origem", "de")),
        Column("destination", Kind.TEXT, "Destination", ("destination", "to", "dest", "destino", "para")),
        Column(
            "departure",
            Kind.MOMENT,
            "Departure",
            ("departure", "depart", "departs", "dep", "departure date", "partida", "saída"),
            airport="origin",
        ),
        Column(
            "arrival",
            Kind.MOMENT,
            "Arrival",
            ("arrival", "arrive", "arrives", "arr", "arrival date", "chegada"),
            airport="destination",
        ),
        Column(
            "price", Kind.NUMBER, "Price", ("price", "fare", "cost", "preço", "tarifa", "valor"), 0, MAX_PRICE
        ),
        Column("day", Kind.INTEGER, "Day", ("day", "dia"), 0, LAST_NUMBERED_DAY),
        Column(
            "departure_time", Kind.CLOCK, "Departure time", ("departure time", "dep time", "time", "hora")
        ),
        Column("arrival_time", Kind.CLOCK, "Arrival time", ("arrival time", "arr time")),
        Column("currency", Kind.TEXT, "Currency", ("currency", "moeda")),
        Column("airline", Kind.TEXT, "Airline", ("airline", "operator", "company"), rare=True),
        Column("flight", Kind.TEXT, "Flight", ("flight", "train", "train number", "service"), rare=True),
        Column(
            "url", Kind.TEXT, "Link", ("url", "link", "booking link", "deep link", "booking url"), rare=True
        ),
        Column("mode", Kind.TEXT, "Mode", ("mode", "transport", "vehicle type"), rare=True),
    ),
    (
        Fare("OPO", "MAD", 39.99, "2027-05-03T06:30", "2027-05-03T08:45"),
        Fare("MAD", "OPO", 45.5, "2027-05-05T19:10", "2027-05-05T19:25"),
    ),
    _check_fare,
)

VISITS = Schema(
    "cities",
    Visit,
    (
        Column("place", Kind.TEXT, "City", ("city", "airport", "code", "cidade", "aeroporto")),
        Column(
            "days",
            Kind.INTEGER,
            "Days",
            ("days", "nights", "stay", "min days", "dias", "noites"),
            0,
            MAX_DAYS,
        ),
        Column("max_days", Kind.INTEGER, "Most days", ("max_days", "max nights", "most nights"), 0, MAX_DAYS),
        Column(
            "night",
            Kind.NUMBER,
            "Price of a night",
            ("night", "night price", "price per night", "per night", "hotel", "lodging"),
            0,
            MAX_NIGHT,
        ),
        Column("position", Kind.INTEGER, "Position", ("position", "posição"), 1, MAX_CITIES),
        Column("date", Kind.MOMENT, "Date", ("date", "data")),
    ),
    (Visit("MAD", 3), Visit("LHR+LGW", 4, position=1)),
)
