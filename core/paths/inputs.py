"""What the Route mode keeps in a project."""

from dataclasses import dataclass
from typing import Literal

from routescope.core.errors import InputError


@dataclass(frozen=True)
class Point:
    place: str = ""  # empty until it is chosen
    name: str = ""


@dataclass(frozen=True)
class RouteInputs:
    points: tuple[Point, ...] = (Point(), Point())  # the start, any via points, the end
    question: Literal["route", "all", "reach"] = "route"
    algorithm: str = "dijkstra"
    by: Literal["length", "time"] = "length"
    profile: Literal["car", "bike", "foot"] = "car"
    alternatives: bool = False
    reach_min: float = 3.0
    bands: int = 3
    compared: tuple[str, ...] = ("dijkstra", "bidirectional-dijkstra", "astar", "bidirectional-astar")
    estimate: str = "auto"  # for the searches that are steered
    factor: float = 1.0
    by_flights: bool = False  # on an air map, the way to all is coloured by the number of flights

    def __post_init__(self) -> None:
        if len(self.points) < 2:
            raise InputError("A route needs a start and an end.")
        if not (self.reach_min > 0 and 1 <= self.bands <= 12):
            raise InputError("Reach needs a positive number of minutes, and 1 to 12 bands.")


@dataclass(frozen=True)
class RouteRecord:
    length_m: float
    duration_s: float
    nodes: tuple[str, ...]
