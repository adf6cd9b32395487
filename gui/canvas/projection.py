"""From a map's coordinates to a flat world, whose y grows downwards, and from there to pixels."""

import math
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from routescope.core.graph.geometry import METRES_PER_DEGREE, Space
from routescope.core.graph.map import Map

Box = tuple[float, float, float, float]  # left, top, right, bottom
_MERCATOR_LIMIT = 85.0


class Projection(Enum):
    """On the globe, a unit of the world is a degree of longitude."""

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

    def box(self, rows: np.ndarray) -> Box:
        return bounds_of(self.to_world(rows))

    def metres_per_unit(self, world_y: float) -> float:
        """Measured from west to east."""
        if self._squeeze is None:
            return 1.0
        return METRES_PER_DEGREE * max(math.cos(math.radians(self.map_y(world_y))), 0.01)


class Frame(NamedTuple):
    """A rectangle of device pixels: a tile, or a whole exported image."""

    left: float
    top: float
    width: int
    height: int
    zoom: float  # device pixels for a unit of the world
    ratio: float  # device pixels for a logical pixel

    @property
    def scale(self) -> float:
        return self.zoom / self.ratio

    def box(self, margin: float = 0.0) -> Box:
        """The part of the world that it shows, and `margin` logical pixels more."""
        left, top, zoom, more = self.left, self.top, self.zoom, margin * self.ratio
        right, bottom = left + self.width + more, top + self.height + more
        return (left - more) / zoom, (top - more) / zoom, right / zoom, bottom / zoom


@dataclass(frozen=True)
class Viewport:
    """What a canvas shows: the world's point at its centre, and logical pixels for a unit."""

    x: float = 0.0
    y: float = 0.0
    scale: float = 1.0
    width: int = 1
    height: int = 1

    def to_screen(self, x: Any, y: Any) -> tuple[Any, Any]:
        return (x - self.x) * self.scale + self.width / 2, (y - self.y) * self.scale + self.height / 2

    def to_world(self, x: float, y: float) -> tuple[float, float]:
        return self.x + (x - self.width / 2) / self.scale, self.y + (y - self.height / 2) / self.scale

    def panned(self, right: float, down: float) -> "Viewport":
        return replace(self, x=self.x - right / self.scale, y=self.y - down / self.scale)

    def zoomed(self, scale: float, x: float, y: float) -> "Viewport":
        """At another scale, with the same point under the pixel (x, y)."""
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
        x, y = self.x + (target.x - self.x) * share, self.y + (target.y - self.y) * share
        return replace(self, x=x, y=y, scale=scale)

    def frame(self, ratio: float) -> Frame:
        width, height, zoom = (
            math.ceil(self.width * ratio),
            math.ceil(self.height * ratio),
            self.scale * ratio,
        )
        return Frame(
            round(self.x * zoom - width / 2), round(self.y * zoom - height / 2), width, height, zoom, ratio
        )


def bounds_of(rows: np.ndarray) -> Box:
    """Of rows of (x, y) or of (x, y, x, y)."""
    if not len(rows):
        return math.inf, math.inf, -math.inf, -math.inf
    x, y = rows[:, 0::2], rows[:, 1::2]
    return float(x.min()), float(y.min()), float(x.max()), float(y.max())


def overlap(one: Box, other: Box, margin: float = 0.0) -> bool:
    across = one[0] - margin <= other[2] and one[2] + margin >= other[0]
    return across and one[1] - margin <= other[3] and one[3] + margin >= other[1]
