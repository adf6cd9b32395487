"""How long an edge takes."""

import math
from dataclasses import asdict, dataclass

import numpy as np

from routescope.core.errors import InputError
from routescope.core.graph.map import Map
from routescope.core.graph.parts import RoadClass


@dataclass(frozen=True)
class Speeds:
    """How fast each way of travelling is, in km/h, and the minutes that every flight takes besides.

    Raises `InputError` for a speed that is not positive, or minutes that are negative.
    """

    street_kmh: float = 30.0  # for a car, where the map gives no speed
    bike_kmh: float = 15.0
    foot_kmh: float = 5.0
    flight_kmh: float = 800.0
    flight_extra_min: float = 30.0  # added to every flight for taxiing, climb and descent

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            if not 0 <= value < math.inf or (value == 0 and name.endswith("_kmh")):
                raise InputError(f"{name} must be a positive number, not {value}.")

    def edge_seconds(self, map: Map, profile: str) -> np.ndarray:
        """The seconds that every edge takes, for "car", "bike" or "foot"."""
        links = map.links
        if map.is_air:
            return np.repeat(links.length_m * 3.6 / self.flight_kmh + self.flight_extra_min * 60, 2)
        posted = links.speed_kmh > 0
        if profile != "car":
            posted &= (links.road_class == RoadClass.FERRY)[:, None]
        own = {"car": self.street_kmh, "bike": self.bike_kmh, "foot": self.foot_kmh}[profile]
        kmh = np.where(posted, links.speed_kmh, np.float64(own))
        return np.divide((links.length_m * 3.6)[:, None], kmh, out=kmh).ravel()
