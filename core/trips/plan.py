"""A finished trip, as plain data. Moments are text on their airport's clock: see `moments.moment_text`."""

import re
from dataclasses import dataclass
from typing import Any

from routescope.core.airports import KnownAirport
from routescope.core.trips.moments import is_day_number

GENERATED_NOTE = "These fares are generated. They are not real prices or flights."


def money(price: float, currency: str = "") -> str:
    return f"{price:,.2f}".removesuffix(".00") + f" {currency}" * bool(currency)


def _number(price: float | None) -> float | None:
    return int(price) if price is not None and price == int(price) else price


def _moment(text: str) -> str | int:
    return int(text) if is_day_number(text) else text


@dataclass(frozen=True)
class Flight:
    origin: str
    destination: str
    departure: str
    arrival: str
    price: float
    minutes: int | None = None  # in the air, where both times and zones are known
    airline: str = ""
    flight: str = ""  # its number
    url: str = ""  # as the fares give it. Only `link` may be opened
    mode: str = ""  # such as "train"; a flight if empty
    quoted: float | None = None  # the price in `currency`, where that is not the plan's
    currency: str = ""

    @property
    def link(self) -> str:
        """The `url`, if it is http or https."""
        return (
            self.url
            if re.fullmatch(r"(?i)https?://[^\s/\\?#]\S*", self.url) and self.url.isprintable()
            else ""
        )

    @property
    def service(self) -> str:
        """Such as "Iberia IB101". A number that begins with its airline's code stands alone."""
        if self.flight.startswith(self.airline):
            return self.flight
        return f"{self.airline} {self.flight}".strip()

    def summary(self) -> dict[str, Any]:
        """What the fares do not tell of is left out."""
        booking = {key: getattr(self, key) or None for key in ("airline", "flight", "url")}
        return {
            "from": self.origin,
            "to": self.destination,
            "departure": _moment(self.departure),
            "arrival": _moment(self.arrival),
            "price": _number(self.price),
            **(booking if any(booking.values()) else {}),
            **({"mode": self.mode} if self.mode else {}),
            **({} if self.quoted is None else {"quoted": _number(self.quoted), "currency": self.currency}),
        }


@dataclass(frozen=True)
class Leg:
    """The flights to a city, and the stay there. The last leg leads to the end, and has no nights."""

    flights: tuple[Flight, ...]
    place: str  # as it was typed
    city: str
    nights: int
    lodging: float = 0.0  # the price of those nights

    @property
    def price(self) -> float:
        return round(sum(flight.price for flight in self.flights), 2)

    @property
    def departure(self) -> str:
        return self.flights[0].departure

    @property
    def arrival(self) -> str:
        return self.flights[-1].arrival

    @property
    def codes(self) -> list[str]:
        return [self.flights[0].origin, *(flight.destination for flight in self.flights)]


@dataclass(frozen=True)
class Trip:
    """`price` is that of the tickets. The `total`, by which trips are ranked, has the `lodging` too."""

    price: float
    legs: tuple[Leg, ...]
    start: str = ""  # the city of home, where the trip ends in another

    @property
    def lodging(self) -> float:
        return round(sum(leg.lodging for leg in self.legs), 2)

    @property
    def total(self) -> float:
        return round(self.price + self.lodging, 2)

    @property
    def flights(self) -> list[Flight]:
        return [flight for leg in self.legs for flight in leg.flights]

    @property
    def cities(self) -> list[str]:
        return [leg.city for leg in self.legs[:-1]]

    @property
    def home(self) -> str:
        return self.start or self.legs[-1].city

    def summary(self) -> dict[str, Any]:
        return {
            "price": _number(self.price),
            "lodging": _number(self.lodging),
            "total": _number(self.total),
            "flights": [flight.summary() for flight in self.flights],
            "stays": [
                {"place": leg.place, "city": leg.city, "nights": leg.nights}
                | ({"lodging": _number(leg.lodging)} if self.lodging else {})
                for leg in self.legs[:-1]
            ],
        }


@dataclass(frozen=True)
class DayPrice:
    """The cheapest trip found that leaves home on this day."""

    day: str
    price: float | None
    optimal: bool


@dataclass(frozen=True)
class Plan:
    """`bound`, `typed_price` and the prices `by_day` are totals: of tickets and lodging."""

    trips: tuple[Trip, ...]  # up to five, cheapest first, each in another order
    optimal: bool = False
    bound: float | None = None
    typed_price: float | None = None  # of the cities in the order typed; None if that cannot be flown
    method: str = "auto"
    seconds: float = 0.0
    generated: bool = False
    airports: tuple[KnownAirport, ...] = ()
    not_drawn: tuple[str, ...] = ()  # codes without a known position
    by_day: tuple[DayPrice, ...] = ()
    unpriced_days: int = 0  # that `by_day` lacks, for want of time
    notes: tuple[str, ...] = ()
    currency: str = ""  # where the fares name it

    @property
    def price(self) -> float:
        return self.trips[0].price

    @property
    def lodging(self) -> float:
        return self.trips[0].lodging

    @property
    def total(self) -> float:
        return self.trips[0].total

    @property
    def flights(self) -> list[Flight]:
        return self.trips[0].flights

    @property
    def dated(self) -> bool:
        """False where the fares number their days."""
        return not is_day_number(self.flights[0].departure)

    @property
    def saving(self) -> float | None:
        return None if self.typed_price is None else round(self.typed_price - self.total, 2)

    @property
    def verdict(self) -> str:
        if self.optimal:
            return "proven cheapest"
        return "the best found" + (f"; no trip is below {money(self.bound)}" if self.bound else "")

    def summary(self) -> dict[str, Any]:
        by_day = [
            {"departure": _moment(each.day), "price": _number(each.price), "optimal": each.optimal}
            for each in self.by_day
        ]
        return self.trips[0].summary() | {
            "optimal": self.optimal,
            "lower_bound": _number(self.bound),
            "typed_order_price": _number(self.typed_price),
            "saving": _number(self.saving),
            "alternatives": [trip.summary() for trip in self.trips[1:]],
            "by_day": by_day,
            "unpriced_days": self.unpriced_days,
            "not_drawn": list(self.not_drawn),
            "currency": self.currency or None,
            "notes": list(self.notes),
            "generated": self.generated,
            "method": self.method,
            "solving_s": self.seconds,
        }
