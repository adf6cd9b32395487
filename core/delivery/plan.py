"""A day's plan: each van's route, and the orders that are not served."""

from dataclasses import dataclass
from typing import Any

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


@dataclass(frozen=True)
class Stop:
    order: int  # its row, from 0
    quantity: int
    arrival_s: float
    start_s: float
    end_s: float
    lateness_s: float


@dataclass(frozen=True)
class VanRoute:
    """One van's day."""

    van: int  # its row, from 0
    name: str
    capacity: int
    departure_s: float
    return_s: float
    length_m: float
    stops: tuple[Stop, ...]

    @property
    def delivered(self) -> int:
        return sum(stop.quantity for stop in self.stops)

    @property
    def left_over(self) -> int:
        return self.capacity - self.delivered

    @property
    def duration_s(self) -> float:
        return self.return_s - self.departure_s

    @property
    def lateness_s(self) -> float:
        return sum((stop.lateness_s for stop in self.stops), 0.0)


@dataclass(frozen=True)
class Unserved:
    """`code` is one of `off-map`, `beyond-radius`, `cut-off`, `too-large`, `window` and `crowded-out`."""

    order: int  # its row, from 0
    reason: str
    code: str = ""


@dataclass(frozen=True)
class Plan:
    """The runs of the vans that are used. `clients` has an entry for each row of the orders.

    `cost` is the total duration, or for a VRPLIB instance the total distance. `fewest_vans` is a bound:
    no fewer can hold what this plan delivers.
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
            "best_known": self.best_known,
            "gap": self.gap,
            "optimal": self.optimal,
            "delivered": self.delivered,
            "fewest_vans": self.fewest_vans,
            "vans": [self._route_summary(route) for route in self.runs],
            "unserved": [
                {**self._naming(each.order), "reason": each.reason, "code": each.code}
                for each in self.unserved
            ],
            "warnings": list(self.notes),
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
                "lateness_s": stop.lateness_s,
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
        }
