"""A vehicle's size and the roads that its driver avoids, and what those rule out."""

import math
from dataclasses import dataclass

import numpy as np

from routescope.core.errors import InputError
from routescope.core.graph.map import Map
from routescope.core.graph.parts import RoadClass
from routescope.core.graph.roads import Limits, RoadKind, RoadPoint

AVOIDABLE = ("tolls", "motorways", "ferries")


@dataclass(frozen=True)
class Vehicle:
    """What is driven, in metres and tonnes. The defaults are those of an ordinary car.

    Roads with a lower limit are closed to it, and so are those in `avoid`: any of `"tolls"`, `"motorways"`
    and `"ferries"`. Bikes and walkers heed only `"ferries"`.
    Raises `InputError` for a size that is not positive, or anything else to avoid.
    """

    height_m: float = 1.8
    width_m: float = 1.8
    length_m: float = 4.8
    weight_t: float = 2.0
    avoid: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name in Limits._fields:
            if not 0 < (value := getattr(self, name)) < math.inf:
                raise InputError(f"A vehicle's {name[:-2]} must be a positive number, not {value}.")
        avoid = (self.avoid,) if isinstance(self.avoid, str) else tuple(self.avoid)
        if unknown := [each for each in avoid if each not in AVOIDABLE]:
            raise InputError(f"'{unknown[0]}' cannot be avoided. Choose from {', '.join(AVOIDABLE)}.")
        object.__setattr__(self, "avoid", tuple(each for each in AVOIDABLE if each in avoid))

    def fits(self, limits: Limits) -> bool:
        sizes = self.height_m, self.width_m, self.length_m, self.weight_t
        return all(limit is None or size <= limit for size, limit in zip(sizes, limits, strict=True))

    def barred_links(self, map: Map, profile: str) -> np.ndarray:
        """For each link, whether it is too small for the vehicle or is avoided."""
        classes = map.links.road_class

        def is_barred(kind: RoadKind) -> bool:
            is_avoided = (kind.is_toll and "tolls" in self.avoid) or (
                kind.is_motorway and "motorways" in self.avoid
            )
            return is_avoided or not self.fits(kind.limits)

        barred = np.zeros(len(classes), bool)
        if profile == "car" and map.roads.kinds:
            barred = map.roads.column(map.links.kind, is_barred)
        elif profile == "car" and "motorways" in self.avoid:
            barred = classes == RoadClass.MOTORWAY
        return barred | (classes == RoadClass.FERRY) if "ferries" in self.avoid else barred

    def is_stopped_at(self, point: RoadPoint) -> bool:
        return not self.fits(point.limits) or (point.control == "toll booth" and "tolls" in self.avoid)


ORDINARY_CAR = Vehicle()


def road_points(map: Map) -> dict[int, RoadPoint]:
    """The map's signals, gates and signs, by node."""
    if "road points" not in map.derived:
        found = ((map.find_node(str(point.id)), point) for point in map.roads.points)
        map.derived["road points"] = {node: point for node, point in found if node is not None}
    return map.derived["road points"]
