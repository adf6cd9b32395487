"""How long an edge takes."""

import math
from dataclasses import dataclass, fields

import numpy as np

from routescope.core.errors import InputError
from routescope.core.graph.map import Map
from routescope.core.graph.parts import PROFILES, PUSHED_BACKWARD, PUSHED_FORWARD, RoadClass
from routescope.core.graph.rules.vehicle import ORDINARY_CAR, Vehicle


@dataclass(frozen=True)
class Speeds:
    """How fast each way of travelling is, in km/h, and the minutes that every flight takes besides.

    `drive_time_factor` multiplies all driving times: 1.2 suits a town or a van that is a fifth slower.
    `vehicle` is the size of what is driven, and the roads to avoid.
    Raises `InputError` for a speed or factor that is not positive, or minutes that are negative.
    """

    street_kmh: float = 30.0  # for a car, where the map gives no speed
    bike_kmh: float = 15.0
    foot_kmh: float = 5.0
    flight_kmh: float = 800.0
    flight_extra_min: float = 30.0  # added to every flight for taxiing, climb and descent
    drive_time_factor: float = 1.0
    vehicle: Vehicle = ORDINARY_CAR

    def __post_init__(self) -> None:
        for name in (each.name for each in fields(self) if each.name != "vehicle"):
            if not 0 <= (value := getattr(self, name)) < math.inf or (
                value == 0 and name != "flight_extra_min"
            ):
                raise InputError(f"{name} must be a positive number, not {value}.")

    def edge_seconds(self, map: Map, profile: str) -> np.ndarray:
        """The seconds that every edge takes, for "car", "bike" or "foot"."""
        links = map.links
        if map.is_air:
            return np.repeat(links.length_m * 3.6 / self.flight_kmh + self.flight_extra_min * 60, 2)
        on_ferry = links.road_class == RoadClass.FERRY
        kmh = self._driven_kmh(map) if profile == "car" else self._unpowered_kmh(map, profile)
        aboard = links.speed_kmh[on_ferry]
        kmh[on_ferry] = np.where(aboard > 0, aboard, kmh[on_ferry])
        return np.divide((links.length_m * 3.6)[:, None], kmh, out=kmh).ravel()

    def _driven_kmh(self, map: Map) -> np.ndarray:
        links, roads = map.links, map.roads
        kmh = np.where(links.speed_kmh > 0, links.speed_kmh, np.float64(self.street_kmh))
        if roads.kinds:
            kmh *= roads.column(links.kind, lambda kind: kind.pace)[:, None]
            np.minimum(kmh, roads.column(links.kind, lambda kind: kind.top_kmh)[:, None], out=kmh)
        return np.divide(kmh, self.drive_time_factor, out=kmh)

    def _unpowered_kmh(self, map: Map, profile: str) -> np.ndarray:
        links = map.links
        if profile == "foot":
            return np.full((len(links), 2), float(self.foot_kmh))
        is_pushed = links.access[:, [PROFILES.index("bike")]] & (PUSHED_FORWARD, PUSHED_BACKWARD) > 0
        ridden = float(self.bike_kmh) * map.roads.column(links.kind, lambda kind: kind.bike_pace)
        return np.where(is_pushed, float(self.foot_kmh), ridden[:, None])
