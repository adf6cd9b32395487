"""From a map's coordinates to a flat world, whose y grows downwards, and from there to pixels."""

import math
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from routescope.core.graph.geometry import METRES_PER_DEGREE, Space, longitude_span, wrapped
from routescope.core.graph.map import Map
from routescope.gui.canvas.globe import Globe

Box = tuple[float, float, float, float]  # left, top, right, bottom
_MERCATOR_LIMIT = 85.0
_MOST_TURNS = 24


class Projection(Enum):
    """On a geographic map a unit of the world is a degree of longitude, and the world repeats every 360."""

    MERCATOR = auto()  # keeps the shape of streets
    MILLER = auto()  # shows the poles, over which flights pass
    PLANE = auto()
    SCREEN = auto()

    @classmethod
    def of(cls, map: Map) -> "Projection":
        if map.is_geographic:
            return cls.MILLER if map.is_air else cls.MERCATOR
        return cls.SCREEN if map.space is Space.SCREEN else cls.PLANE

    @property
    def _squeeze(self) -> float | None:
        return 1.0 if self is Projection.MERCATOR else 0.8 if self is Projection.MILLER else None

    @property
    def wraps(self) -> bool:
        return self is Projection.MERCATOR or self is Projection.MILLER

    def world_y(self, y: Any) -> Any:
        if (squeeze := self._squeeze) is None:
            return y if self is Projection.SCREEN else -y
        angle = np.minimum(np.maximum(y * squeeze, -_MERCATOR_LIMIT), _MERCATOR_LIMIT)
        return np.arcsinh(np.tan(np.radians(angle))) * (-180 / np.pi / squeeze)

    def map_y(self, y: float) -> float:
        if (squeeze := self._squeeze) is None:
            return y if self is Projection.SCREEN else -y
        latitude = (
            math.degrees(math.atan(math.sinh(math.radians(-min(max(y, -400), 400) * squeeze)))) / squeeze
        )
        return min(max(latitude, -90.0), 90.0)

    def to_world(self, rows: np.ndarray) -> np.ndarray:
        """Project rows of (x, y) or of (x, y, x, y)."""
        world = np.array(rows, np.float64, order="C")
        world[:, 1::2] = self.world_y(world[:, 1::2])
        return world

    def to_map(self, x: float, y: float) -> tuple[float, float]:
        return float(wrapped(x)) if self.wraps else x, self.map_y(y)

    def gathered(self, rows: np.ndarray) -> np.ndarray:
        """Project points, such that those on both sides of the date line stay together."""
        world = self.to_world(np.reshape(rows, (-1, 2)))
        if self.wraps and len(world) and np.ptp(world[:, 0]) > 180:
            world[:, 0] = nearest_turn(world[:, 0], sum(longitude_span(world[:, 0])) / 2)
        return world

    def metres_per_unit(self, world_y: float) -> float:
        """Measured from west to east."""
        if self._squeeze is None:
            return 1.0
        return METRES_PER_DEGREE * max(math.cos(math.radians(self.map_y(world_y))), 0.01)


AnyProjection = Projection | Globe


class Frame(NamedTuple):
    """A rectangle of device pixels: a tile, or a whole exported image."""

    left: float
    top: float
    width: int
    height: int
    zoom: float  # device pixels for a unit of the world
    ratio: float  # device pixels for a logical pixel
    globe: Globe | None = None  # in place of the map's own projection

    @property
    def scale(self) -> float:
        return self.zoom / self.ratio

    def box(self, margin: float = 0.0) -> Box:
        """The part of the world that it shows, and `margin` logical pixels more."""
        left, top, zoom, more = self.left, self.top, self.zoom, margin * self.ratio
        right, bottom = left + self.width + more, top + self.height + more
        return (left - more) / zoom, (top - more) / zoom, right / zoom, bottom / zoom

    def views(self, projection: AnyProjection, bounds: Box, margin: float = 0.0) -> list["Frame"]:
        """Itself, moved by whole turns of the world, wherever it comes within `margin` pixels of a box."""
        box = self.box(margin)
        if bounds[1] > box[3] or bounds[3] < box[1]:
            return []
        if (box[2] - bounds[0] < 360 > bounds[2] - box[0]) or not projection.wraps:
            return [self] if bounds[0] <= box[2] and bounds[2] >= box[0] else []
        turns = range(math.ceil((box[0] - bounds[2]) / 360), math.floor((box[2] - bounds[0]) / 360) + 1)
        return [
            self._replace(left=self.left - turn * 360 * self.zoom) if turn else self
            for turn in turns[:_MOST_TURNS]
        ]


@dataclass(frozen=True)
class Viewport:
    """What a canvas shows: the world's point at its centre, and logical pixels for a unit.

    A `globe` stays in the middle, and is turned where a flat map would be moved.
    """

    x: float = 0.0
    y: float = 0.0
    scale: float = 1.0
    width: int = 1
    height: int = 1
    globe: Globe | None = None

    def to_screen(self, x: Any, y: Any) -> tuple[Any, Any]:
        return (x - self.x) * self.scale + self.width / 2, (y - self.y) * self.scale + self.height / 2

    def to_world(self, x: float, y: float) -> tuple[float, float]:
        return self.x + (x - self.width / 2) / self.scale, self.y + (y - self.height / 2) / self.scale

    def panned(self, right: float, down: float) -> "Viewport":
        if globe := self.globe:
            parallel = max(math.cos(math.radians(globe.lat)), 0.4)
            return replace(self, globe=globe.turned(-right / self.scale / parallel, down / self.scale))
        return replace(self, x=self.x - right / self.scale, y=self.y - down / self.scale)

    def zoomed(self, scale: float, x: float, y: float) -> "Viewport":
        """At another scale, with the same point under the pixel (x, y)."""
        if globe := self.globe:
            zoomed, held = replace(self, scale=scale), globe.to_map(*self.to_world(x, y))
            for _ in range(4):  # near a pole no turn with north up would do it
                if held and abs(held[1]) < 75 and (under := globe.to_map(*zoomed.to_world(x, y))):
                    globe = globe.turned(held[0] - under[0], held[1] - under[1])
            return replace(zoomed, globe=globe)
        shift = 1 / self.scale - 1 / scale
        centre_x, centre_y = self.x + (x - self.width / 2) * shift, self.y + (y - self.height / 2) * shift
        return replace(self, x=centre_x, y=centre_y, scale=scale)

    def fitted(self, box: Box, margin: float) -> "Viewport":
        left, top, right, bottom = box
        room = (max(size - 2 * margin, size / 2) for size in (self.width, self.height))
        scale = min(
            each / max(span, 1e-12) for each, span in zip(room, (right - left, bottom - top), strict=True)
        )
        return replace(self, x=(left + right) / 2, y=(top + bottom) / 2, scale=scale)

    def towards(self, target: "Viewport", share: float) -> "Viewport":
        """Part of the way, such that the point which both show at the same pixel stays there."""
        scale = self.scale * (target.scale / self.scale) ** share
        if not math.isclose(self.scale, target.scale):
            share = (1 / scale - 1 / self.scale) / (1 / target.scale - 1 / self.scale)
        if (start := self.globe) and (end := target.globe):
            turned = start.turned(wrapped(end.lon - start.lon) * share, (end.lat - start.lat) * share)
            return replace(self, scale=scale, globe=turned)
        x, y = self.x + (target.x - self.x) * share, self.y + (target.y - self.y) * share
        return replace(self, x=x, y=y, scale=scale)

    def frame(self, ratio: float) -> Frame:
        width, height, zoom = (
            math.ceil(self.width * ratio),
            math.ceil(self.height * ratio),
            self.scale * ratio,
        )
        left, top = round(self.x * zoom - width / 2), round(self.y * zoom - height / 2)
        return Frame(left, top, width, height, zoom, ratio, self.globe)

    def pixels(self, projection: Projection, rows: np.ndarray) -> np.ndarray:
        """Where rows of the map's (x, y) are on the screen; where the world repeats, nearest the middle."""
        x, y = (self.globe or projection).to_world(rows).T
        if projection.wraps and not self.globe:
            x = nearest_turn(x, self.x)
        return np.column_stack(self.to_screen(x, y))

    def centre(self, projection: Projection) -> tuple[float, float]:
        """In the map's coordinates."""
        return (self.globe.lon, self.globe.lat) if self.globe else projection.to_map(self.x, self.y)

    def centred(self, projection: Projection, x: float, y: float) -> "Viewport":
        """On a point of the map."""
        if self.globe:
            return replace(self, globe=Globe().turned(x, y))
        x = float(nearest_turn(x, self.x)) if projection.wraps else x
        return replace(self, x=x, y=float(projection.world_y(y)))


def nearest_turn(lon: Any, near: float) -> Any:
    """A longitude, moved by whole turns to lie as near as it can to another."""
    return lon - 360 * np.round((lon - near) / 360)


def bounds_of(rows: np.ndarray) -> Box:
    """Of rows of (x, y) or of (x, y, x, y)."""
    if not len(rows):
        return math.inf, math.inf, -math.inf, -math.inf
    x, y = rows[:, 0::2], rows[:, 1::2]
    return float(x.min()), float(y.min()), float(x.max()), float(y.max())


def overlap(one: Box, other: Box, margin: float = 0.0) -> bool:
    across = one[0] - margin <= other[2] and one[2] + margin >= other[0]
    return across and one[1] - margin <= other[3] and one[3] + margin >= other[1]
