"""A finished round of errands, as plain data."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Visit:
    """The drive to a stop or to its car park, the walk there, and any walk back to the car.

    Times are in seconds after midnight, and None where the errands have no clock.
    """

    stop: int  # its row; the destination comes after the last row
    name: str
    car_park: int | None  # its row; None where the driver drives through
    parking: str | None  # its name
    drive_m: float
    drive_s: float
    walk_m: float
    price: float  # 0 where the car stays in the car park of the stop before
    price_is_assumed: bool
    walks_on: bool = False  # to the next stop, and not back to the car
    back_m: float = 0.0  # the part of `walk_m` that leads back to the car
    stay_s: float = 0.0  # in the car park, for this stop and those that follow from it; told with the price
    start_s: float | None = None
    end_s: float | None = None
    wait_s: float = 0.0  # at the door, until it opens
    idle_s: float = 0.0  # before parking: until the car park opens, or so as not to pay for waiting

    def summary(self) -> dict[str, Any]:
        keys = ("name", "parking", "drive_m", "walk_m", "price", "price_is_assumed", "walks_on", "stay_s")
        return {key: getattr(self, key) for key in (*keys, "start_s", "end_s", "wait_s", "idle_s")}


@dataclass(frozen=True)
class Plan:
    """`stops` are in visiting order. `optimal` says that no plan costs less, and `bound` is then its cost."""

    cost: float
    drive_m: float
    drive_s: float
    walk_m: float
    price: float
    stops: tuple[Visit, ...]
    destination: Visit
    optimal: bool = False
    bound: float | None = None
    notes: tuple[str, ...] = ()
    depart_s: float | None = None

    @property
    def visits(self) -> tuple[Visit, ...]:
        return (*self.stops, self.destination)

    def summary(self) -> dict[str, Any]:
        """The plan as plain data, as the command line prints it."""
        return {
            "cost": self.cost,
            "drive_m": self.drive_m,
            "drive_s": self.drive_s,
            "walk_m": self.walk_m,
            "price": self.price,
            "optimal": self.optimal,
            "depart_s": self.depart_s,
            "stops": [visit.summary() for visit in self.stops],
            "destination": self.destination.summary(),
            "notes": list(self.notes),
        }
