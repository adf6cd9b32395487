"""All that the user enters about a round of errands."""

import math
from dataclasses import dataclass

from routescope.core.errors import InputError
from routescope.core.formats.tables.schema import Column, Kind, Schema

MAX_STOPS = 250
MAX_PLACES = 1_000_000  # in one car park
MAX_PRICE = 1e9
DAY_S = 86_400
MAX_MINUTES = 1_440  # at one stop
MAX_STAY_MIN = 366 * MAX_MINUTES
_SUM_TOLERANCE = 0.0101  # so that thirds may be written 0.33


@dataclass(frozen=True)
class Stop:
    """Somewhere to go. With `park` the driver parks nearby and walks; without, they drive through.

    The visit takes `minutes`, and lies wholly between `opens_s` and `closes_s`, in seconds after midnight.
    `after` names a stop that must come earlier, or several with ";" between them.
    """

    place: str
    name: str = ""
    park: bool = True
    minutes: float = 0.0
    opens_s: int | None = None
    closes_s: int | None = None
    after: str = ""


@dataclass(frozen=True)
class CarPark:
    """A stay costs `base_price + surge × occupied share`, and `price_per_hour` for as long as it lasts.

    Of the first four numbers, one left as None is assumed, and marked so. A stay lasts at most
    `max_stay_min`, and lies between `opens_s` and `closes_s`, in seconds after midnight.
    """

    place: str
    name: str = ""
    capacity: int | None = None
    free: int | None = None
    base_price: float | None = None
    surge: float | None = None
    price_per_hour: float | None = None
    max_stay_min: float | None = None
    opens_s: int | None = None
    closes_s: int | None = None
    note: str = ""  # told with any plan that uses it


@dataclass(frozen=True)
class Weights:
    """What a kilometre driven, a kilometre walked and a unit of money count for. They sum to 1."""

    drive: float = 1 / 3
    walk: float = 1 / 3
    price: float = 1 / 3

    def __post_init__(self) -> None:
        shares = (self.drive, self.walk, self.price)
        written = ", ".join(f"{share:g}" for share in shares)
        if not all(0 <= share <= 1 for share in shares) or abs(sum(shares) - 1) > _SUM_TOLERANCE:
            raise InputError(
                f"The weights must be from 0 to 1 and sum to 1, as 0.5, 0.3, 0.2 do. These are {written}."
            )


PRESETS = {
    "Balanced": Weights(),
    "Least driving": Weights(1, 0, 0),
    "Least walking": Weights(0, 1, 0),
    "Cheapest": Weights(0, 0, 1),
}


@dataclass(frozen=True)
class Errands:
    """A drive from `start` to `destination` by way of `stops`. Without `car_parks`, the map's are used.

    With `walk_between`, the driver walks from stop to stop while the car stays, and `max_walk_m` is how far
    a stop may be from the car. `depart_s` is the time of leaving, in seconds after midnight.
    """

    start: str = ""
    destination: str = ""
    stops: tuple[Stop, ...] = ()
    car_parks: tuple[CarPark, ...] | None = None
    weights: Weights = Weights()
    max_walk_m: float = 500.0  # one way
    park_at_destination: bool = False
    keep_order: bool = False
    walk_between: bool = False
    depart_s: int | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.max_walk_m < math.inf:
            raise InputError(
                f"The longest walk must be a number of metres from 0 up, not {self.max_walk_m:g}."
            )
        if len(self.stops) > MAX_STOPS:
            raise InputError(f"There are {len(self.stops):,} stops, and the limit is {MAX_STOPS}.")
        if self.depart_s is not None and not 0 <= self.depart_s <= DAY_S:
            raise InputError(f"The time of leaving must be from 0 to {DAY_S:,} seconds, not {self.depart_s}.")
        for stop in self.stops:
            if fault := _out_of_range(stop, minutes=MAX_MINUTES, **_HOURS):
                raise InputError(f"The stop {stop.name or stop.place}: {fault[1]}")
        for car_park in self.car_parks or ():
            if fault := car_park_fault(car_park):
                raise InputError(f"The car park {car_park.name or car_park.place}: {fault[1]}")

    @property
    def targets(self) -> tuple[Stop, ...]:
        """The stops, and then the destination as one more."""
        return (*self.stops, Stop(self.destination, park=self.park_at_destination))

    @property
    def has_clock(self) -> bool:
        """Whether any time was given, so that the plan has times too."""
        places: tuple[Stop | CarPark, ...] = (*self.stops, *(self.car_parks or ()))
        has_hours = any((each.opens_s, each.closes_s) != (None, None) for each in places)
        return self.depart_s is not None or has_hours or any(stop.minutes for stop in self.stops)


_HOURS = {"opens_s": 2 * DAY_S, "closes_s": 2 * DAY_S}


def _out_of_range(row: Stop | CarPark, **limits: float) -> tuple[str, str] | None:
    for key, most in limits.items():
        value = getattr(row, key)
        if value is not None and not 0 <= value <= most:
            return key, f"{key.replace('_', ' ')} must be from 0 to {most:,.0f}, not {value}."
    return None


def car_park_fault(car_park: CarPark) -> tuple[str, str] | None:
    """The field that is wrong, and why."""
    prices = dict.fromkeys(("base_price", "surge", "price_per_hour"), MAX_PRICE)
    if fault := _out_of_range(
        car_park, capacity=MAX_PLACES, free=MAX_PLACES, max_stay_min=MAX_STAY_MIN, **prices, **_HOURS
    ):
        return fault
    if car_park.free is not None and car_park.capacity is not None and car_park.free > car_park.capacity:
        return "free", f"{car_park.free:,} places are free, but the capacity is {car_park.capacity:,}."
    return None


_PLACE = Column("place", Kind.PLACE, "Place", ("place", "node", "address", "location", "local", "morada"))
_OPENING_HOURS = (
    Column(
        "opens_s",
        Kind.CLOCK,
        "Opens",
        ("opens", "open", "opening", "opening time", "opening hours", "hours", "earliest"),
        span=("opens_s", "closes_s"),
        rare=True,
    ),
    Column(
        "closes_s", Kind.CLOCK, "Closes", ("closes", "close", "closing", "closing time", "until"), rare=True
    ),
)

_PARKS = (
    *((word, True) for word in ("park", "parking", "stop", "estacionar")),
    *((word, False) for word in ("drive-through", "drive through", "drive-thru", "drive", "passar")),
)
STOPS = Schema(
    "stops",
    Stop,
    (
        Column("name", Kind.TEXT, "Name", ("name", "stop", "errand", "nome", "paragem", "parada")),
        _PLACE,
        Column(
            "park", Kind.YES_NO, "Park", ("park", "parking", "needs parking", "estacionar"), answers=_PARKS
        ),
        Column(
            "minutes",
            Kind.NUMBER,
            "Minutes",
            ("minutes", "duration", "stay"),
            0,
            MAX_MINUTES,
            unit="min",
            rare=True,
        ),
        *_OPENING_HOURS,
        Column("after", Kind.TEXT, "After", ("after", "after stop", "follows", "depois de"), rare=True),
    ),
    (Stop("60.1676,24.9525", "Market Square"), Stop("Unioninkatu", "Post box", park=False)),
)

CAR_PARKS = Schema(
    "car parks",
    CarPark,
    (
        Column(
            "name", Kind.TEXT, "Name", ("name", "car park", "parking", "nome", "parque", "estacionamento")
        ),
        _PLACE,
        Column(
            "capacity",
            Kind.INTEGER,
            "Capacity",
            ("capacity", "spaces", "capacidade", "lotação"),
            0,
            MAX_PLACES,
        ),
        Column(
            "free",
            Kind.INTEGER,
            "Free places",
            ("free", "free spaces", "available", "livres", "lugares livres", "vagas"),
            0,
            MAX_PLACES,
        ),
        Column(
            "base_price",
            Kind.NUMBER,
            "Base price",
            ("base_price", "price", "preço", "preço base"),
            0,
            MAX_PRICE,
        ),
        Column("surge", Kind.NUMBER, "Surge", ("surge", "surcharge", "sobretaxa", "acréscimo"), 0, MAX_PRICE),
        Column(
            "price_per_hour",
            Kind.NUMBER,
            "Price per hour",
            ("price_per_hour", "hourly price", "hourly rate", "per hour", "price an hour", "preço por hora"),
            0,
            MAX_PRICE,
            rare=True,
        ),
        Column(
            "max_stay_min",
            Kind.NUMBER,
            "Longest stay (min)",
            ("max_stay", "maxstay", "longest stay", "max minutes"),
            0,
            MAX_STAY_MIN,
            unit="min",
            rare=True,
        ),
        *_OPENING_HOURS,
        Column("note", Kind.TEXT, "Note", ("note",), rare=True),
    ),
    (CarPark("60.1699,24.9490", "Kluuvi", 700, 120, 3.0, 2.0),),
    car_park_fault,
)
