"""A day's plan: each van's route, and the orders that are not served."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from routescope.core import wording

CROWDED_OUT = "crowded-out"  # the code of an order that could be served, if it were not for the others


def clock(seconds: float) -> str:
    """`07:03`, or `01:15 +1` on the next day."""
    days, minutes = divmod(int((seconds + 30) // 60), 24 * 60)
    return f"{minutes // 60:02d}:{minutes % 60:02d}" + (f" +{days}" if days else "")


@dataclass(frozen=True)
class Client:
    """An order as it was understood. It has no position if its place is not on the map."""

    key: str  # the order's id, else its name
    name: str
    quantity: int
    position: tuple[float, float] | None = None
    wished_s: float | None = None
    ready_s: float | None = None
    due_s: float | None = None
    windows: tuple[tuple[float, float], ...] = ()  # where there are several
    collect: int = 0
    place: str = ""


class Units:
    """Words for a plan's figures. Those of a VRPLIB instance are `bare` numbers."""

    def __init__(self, bare: bool) -> None:
        self._bare = bare

    def clock(self, seconds: float | None) -> str:
        return "" if seconds is None else _number(seconds) if self._bare else clock(seconds)

    def span(self, event: "Stop | Break | Reload") -> str:
        return f"{self.clock(event.start_s)}–{self.clock(event.end_s)}"

    def duration(self, seconds: float) -> str:
        return _number(seconds) if self._bare else wording.duration(seconds)

    def rounded_up(self, seconds: float) -> str:
        """A duration that is surely enough."""
        return _number(math.ceil(seconds)) if self._bare else wording.duration(60 * math.ceil(seconds / 60))

    def lateness(self, seconds: float) -> str:
        return self.duration(seconds if self._bare else max(seconds, 1)) if seconds else ""

    def distance(self, metres: float) -> str:
        return _number(metres) if self._bare else wording.distance(metres)

    def window(self, client: Client) -> str:
        if client.windows:
            return "; ".join(f"{self.clock(opens)}–{self.clock(closes)}" for opens, closes in client.windows)
        opens, closes = self.clock(client.ready_s), self.clock(client.due_s)
        return (
            f"{opens}–{closes}"
            if opens and closes
            else f"by {closes}"
            if closes
            else opens and f"from {opens}"
        )


def _number(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").rstrip(".")


def money(value: float) -> str:
    """It has no currency: that is whatever the rates are in."""
    return f"{value:,.2f}" if value < 10_000 else f"{value:,.0f}"


@dataclass(frozen=True)
class Stop:
    order: int  # its row, from 0
    quantity: int
    arrival_s: float
    start_s: float
    end_s: float
    lateness_s: float
    trip: int = 0
    load: int | None = None  # the count on board afterwards


@dataclass(frozen=True)
class Break:
    start_s: float
    end_s: float


@dataclass(frozen=True)
class Reload:
    """A van that arrives before the next trip's orders are ready waits for them."""

    arrival_s: float
    start_s: float
    end_s: float


@dataclass(frozen=True)
class VanRoute:
    """One van's day. `peak_load` is the most that is on board: the count, the weight and the volume."""

    van: int  # its row, from 0
    name: str
    capacity: int
    departure_s: float
    return_s: float
    length_m: float
    stops: tuple[Stop, ...]
    breaks: tuple[Break, ...] = ()
    reloads: tuple[Reload, ...] = ()
    cost: float = 0.0  # money, with the price of its lateness
    peak_load: tuple[float, ...] = ()

    @property
    def calls(self) -> list[Stop | Reload]:
        """Its stops and reloads, in order."""
        calls: list[Stop | Reload] = []
        trip = 0
        for stop in self.stops:
            calls += [*self.reloads[trip : stop.trip], stop]
            trip = stop.trip
        return calls

    @property
    def events(self) -> list[Stop | Break | Reload]:
        """Its stops, breaks and reloads, in order."""
        calls: list[Stop | Break | Reload] = [*self.calls]
        for each in reversed(self.breaks):
            calls.insert(sum(call.start_s < each.end_s - 1e-4 for call in calls), each)
        return calls

    @property
    def waiting_s(self) -> float:
        """At doors and for orders to be ready, apart from breaks."""
        return sum(map(self.wait_at, self.calls))

    def wait_at(self, call: Stop | Reload) -> float:
        rests = (each for each in self.breaks if call.arrival_s - 1e-4 <= each.start_s < call.start_s - 1e-4)
        return max(call.start_s - call.arrival_s - sum(each.end_s - each.start_s for each in rests), 0.0)

    @property
    def delivered(self) -> int:
        return sum(stop.quantity for stop in self.stops)

    @property
    def left_over(self) -> int:
        return self.capacity * (1 + len(self.reloads)) - self.delivered

    @property
    def duration_s(self) -> float:
        return self.return_s - self.departure_s

    @property
    def lateness_s(self) -> float:
        return sum((stop.lateness_s for stop in self.stops), 0.0)


@dataclass(frozen=True)
class Unserved:
    """`code` names the reason, `rule` what is in the way, and `remedy` the least change to serve it."""

    order: int  # its row, from 0
    reason: str
    code: str = ""
    remedy: str = ""
    rule: str = ""


@dataclass(frozen=True)
class Move:
    """An order that has left the van that had it. `to_van` is empty if it is no longer served."""

    order: int
    from_van: str
    to_van: str


@dataclass(frozen=True)
class Concern:
    """Something legal that a dispatcher would not want. `remedy` is a key of `advice.REMEDIES`."""

    code: str
    text: str
    remedy: str


@dataclass(frozen=True)
class Plan:
    """The runs of the vans that are used. `clients` has an entry for each row of the orders.

    `cost` is the total duration in seconds; with the priority `cost` it is money, and for a VRPLIB instance
    that instance's cost. `fewest_vans` is a bound: no fewer can hold what this plan delivers.
    """

    runs: tuple[VanRoute, ...]
    unserved: tuple[Unserved, ...]
    clients: tuple[Client, ...]
    depot: tuple[float, float]
    cost: float
    fewest_vans: int
    optimal: bool = False
    abstract: bool = False  # a VRPLIB instance: times and lengths have no unit
    best_known: float | None = None
    notes: tuple[str, ...] = ()
    moved: tuple[Move, ...] = ()  # from the routes that were to be kept
    warnings: tuple[Concern, ...] = ()
    shows_money: bool = False  # whether cost is the aim, or the user gave rates

    @property
    def money(self) -> float:
        return sum((route.cost for route in self.runs), 0.0)

    @property
    def delivered(self) -> int:
        return sum(route.delivered for route in self.runs)

    @property
    def lateness_s(self) -> float:
        return sum((route.lateness_s for route in self.runs), 0.0)

    @property
    def duration_s(self) -> float:
        return sum((route.duration_s for route in self.runs), 0.0)

    @property
    def longest_day_s(self) -> float:
        return max((route.duration_s for route in self.runs), default=0.0)

    @property
    def length_m(self) -> float:
        return sum((route.length_m for route in self.runs), 0.0)

    @property
    def gap(self) -> float | None:
        """How far the cost is above the best known, as a share of it."""
        return self.cost / self.best_known - 1 if self.best_known and not self.unserved else None

    def summary(self) -> dict[str, Any]:
        """The plan as plain data, as the command line prints it."""
        return {
            "lateness_s": self.lateness_s,
            "duration_s": self.duration_s,
            "length_m": self.length_m,
            "cost": self.cost,
            "money": self.money,
            "best_known": self.best_known,
            "gap": self.gap,
            "optimal": self.optimal,
            "delivered": self.delivered,
            "fewest_vans": self.fewest_vans,
            "vans": [self._route_summary(route) for route in self.runs],
            "unserved": [
                {
                    **self._naming(each.order),
                    "reason": each.reason,
                    "code": each.code,
                    "rule": each.rule or each.code,
                    "remedy": each.remedy,
                }
                for each in self.unserved
            ],
            "warnings": [*self.notes, *(each.text for each in self.warnings)],
            "moved": [
                {**self._naming(each.order), "from": each.from_van, "to": each.to_van or None}
                for each in self.moved
            ],
        }

    def _naming(self, order: int) -> dict[str, Any]:
        return {"order": self.clients[order].key, "name": self.clients[order].name, "row": order}

    def _route_summary(self, route: VanRoute) -> dict[str, Any]:
        stops = [
            {
                **self._naming(stop.order),
                "quantity": stop.quantity,
                "arrival_s": stop.arrival_s,
                "start_s": stop.start_s,
                "end_s": stop.end_s,
                "lateness_s": stop.lateness_s,
                "trip": stop.trip,
                "collected": self.clients[stop.order].collect,
                "load": stop.load,
                "place": self.clients[stop.order].place,
            }
            for stop in route.stops
        ]
        return {
            "van": route.van,
            "name": route.name,
            "departure_s": route.departure_s,
            "return_s": route.return_s,
            "length_m": route.length_m,
            "lateness_s": route.lateness_s,
            "delivered": route.delivered,
            "left_over": route.left_over,
            "stops": stops,
            "cost": route.cost,
            "duration_s": route.duration_s,
            "waiting_s": route.waiting_s,
            "peak_load": dict(zip(("count", "weight", "volume"), route.peak_load, strict=False)),
            "breaks": list(map(asdict, route.breaks)),
            "reloads": list(map(asdict, route.reloads)),
        }
