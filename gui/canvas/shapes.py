"""What can be drawn on the map, as plain data. Places are in the map's coordinates, sizes in pixels."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np

from routescope.core.graph.geometry import EARTH_RADIUS_M, cut_at_date_line, great_circles
from routescope.core.graph.pieces import BLOCK, block_boxes, ranges
from routescope.gui import theme
from routescope.gui.canvas.projection import Box, Projection, bounds_of


class Symbol(IntEnum):
    CIRCLE = 0
    DIAMOND = 1
    TRIANGLE = 2
    SQUARE = 3


class Projected:
    """Rows in the world's coordinates, with an index."""

    def __init__(self, rows: np.ndarray, within: Box | None = None) -> None:
        """Rows that are drawn only once are not worth an index. Give a box that they lie `within`."""
        self.rows = rows
        if within:
            self.boxes, self.bounds = np.full((-(-len(rows) // BLOCK), 4), within), within
        else:
            self.boxes = block_boxes(rows if rows.shape[1] == 4 else np.hstack([rows, rows]))
            self.bounds = bounds_of(self.boxes)

    @cached_property
    def along(self) -> np.ndarray:
        """How far along all the segments each begins, and then their whole length."""
        return np.r_[0.0, np.cumsum(np.hypot(*(self.rows[:, 2:] - self.rows[:, :2]).T))]

    def near(self, box: Box) -> np.ndarray:
        """The rows that may touch a box."""
        left, top, right, bottom = self.boxes.T
        hit = np.flatnonzero((left <= box[2]) & (right >= box[0]) & (top <= box[3]) & (bottom >= box[1]))
        return ranges(hit * BLOCK, np.minimum((hit + 1) * BLOCK, len(self.rows)))

    def inside(self, box: Box) -> np.ndarray:
        """The rows whose first point is in a box."""
        near = self.near(box)
        x, y = self.rows[near, :2].T
        return near[(x >= box[0]) & (x < box[2]) & (y >= box[1]) & (y < box[3])]

    def at(self, distances: Any) -> tuple[Any, Any, Any]:
        """The segment at a distance along, and the x and y there."""
        along, rows = self.along, self.rows
        row = np.minimum(along.searchsorted(distances, "right") - 1, len(rows) - 1)
        share = (distances - along[row]) / np.maximum(along[row + 1] - along[row], 1e-300)
        x1, y1, x2, y2 = rows[row].T
        return row, x1 + share * (x2 - x1), y1 + share * (y2 - y1)


class Geometry:
    """Points, as rows of (x, y), or segments, as rows of (x, y, x, y). Keep one to project it only once."""

    def __init__(self, rows: Any, columns: int = 4) -> None:
        rows = np.asarray(rows, np.float64)
        self.rows: np.ndarray = rows if rows.ndim == 2 else rows.reshape(-1, columns)
        self._projected: dict[Projection, Projected] = {}

    def __len__(self) -> int:
        return len(self.rows)

    def projected(self, projection: Projection) -> Projected:
        if projection not in self._projected:
            self._projected[projection] = Projected(projection.to_world(self.rows))
        return self._projected[projection]

    def some(self, indices: np.ndarray, projection: Projection) -> "Geometry":
        """A few of the rows, to be drawn once. They need not be projected again."""
        whole, part = self.projected(projection), Geometry(self.rows[indices])
        part._projected[projection] = Projected(whole.rows[indices], whole.bounds)
        return part


def points(rows: Any) -> Geometry:
    return Geometry(rows, 2)


def polyline(line: Any) -> Geometry:
    """The segments through rows of (x, y)."""
    corners = np.asarray(line, float).reshape(-1, 2)
    return Geometry(np.hstack([corners[:-1], corners[1:]]))


def arcs(ends: Any) -> tuple[Geometry, np.ndarray]:
    """Great circles between rows of (lon, lat, lon, lat), and the row that each segment belongs to."""
    segments, owners = great_circles(np.asarray(ends, float).reshape(-1, 4))
    return Geometry(segments), owners


def circle(x: float, y: float, radius: float, on_globe: bool) -> Geometry:
    """The segments around a point, at a distance in metres as the crow flies."""
    bearing = np.linspace(0, 2 * np.pi, 181)
    if not on_globe:
        return polyline(np.column_stack([x + radius * np.sin(bearing), y + radius * np.cos(bearing)]))
    angle, start = radius / EARTH_RADIUS_M, np.radians(y)
    lat = np.arcsin(np.sin(start) * np.cos(angle) + np.cos(start) * np.sin(angle) * np.cos(bearing))
    east = np.arctan2(
        np.sin(bearing) * np.sin(angle) * np.cos(start), np.cos(angle) - np.sin(start) * np.sin(lat)
    )
    ring = np.column_stack([(x + np.degrees(east) + 180) % 360 - 180, np.degrees(lat)])
    return Geometry(cut_at_date_line(polyline(ring).rows)[0])


@dataclass(frozen=True)
class Lines:
    """With several colours, `shades` picks one for each segment. `widths` multiplies each one's width."""

    geometry: Geometry
    colour: str | tuple[str, ...]
    width: float = 2.0
    opacity: float = 1.0
    dash: float = 0.0  # the length of a dash and its gap
    shades: np.ndarray | None = None
    widths: np.ndarray | None = None
    drawn: float = 1.0  # the share of the whole length that shows

    @property
    def reach(self) -> float:
        return self.width * (1 if self.widths is None else float(self.widths.max(initial=0))) / 2 + 2


@dataclass(frozen=True)
class Arrows:
    """Chevrons every `spacing` pixels along a line, or with no spacing one on each segment that has room."""

    geometry: Geometry
    colour: str
    size: float = 2.6
    spacing: float = 0.0
    drawn: float = 1.0
    width = 1.3

    @property
    def reach(self) -> float:
        return 2 * self.size + 2


@dataclass(frozen=True)
class Dots:
    geometry: Geometry
    colour: str | tuple[str, ...]
    radius: float = 3.0
    symbol: Symbol = Symbol.CIRCLE
    outline: str | None = None
    opacity: float = 1.0
    shades: np.ndarray | None = None
    sizes: np.ndarray | None = None  # multiplies each one's radius

    @property
    def outline_width(self) -> float:
        return min(self.radius * 0.35, 1.3)

    @property
    def reach(self) -> float:
        return 1.6 * self.radius * (1 if self.sizes is None else float(self.sizes.max(initial=0))) + 3


@dataclass(frozen=True)
class Areas:
    """Area `a` is bounded by the segments from `starts[a]` to `starts[a + 1]`, by the even-odd rule."""

    geometry: Geometry
    starts: np.ndarray
    colour: str
    opacity: float = 1.0
    reach = 2.0
    # Shared by all copies in other colours.
    boxes: dict[Projection, np.ndarray] = field(default_factory=dict)

    @classmethod
    def of(cls, rings: Sequence[Any], colour: str, opacity: float = 1.0) -> "Areas":
        """One area from rings of (x, y), which need not be closed."""
        sides = [np.hstack([ring, np.roll(ring, -1, axis=0)]) for ring in map(np.asarray, rings)]
        rows = np.concatenate([np.zeros((0, 4)), *sides])
        return cls(Geometry(rows), np.array([0, len(rows)] if len(rows) else [0]), colour, opacity)

    def area_boxes(self, projection: Projection) -> np.ndarray:
        if projection not in self.boxes:
            x, y = self.geometry.projected(projection).rows[:, :2].T
            sides = [pick.reduceat(v, self.starts[:-1]) for pick in (np.minimum, np.maximum) for v in (x, y)]
            self.boxes[projection] = np.column_stack(sides)
        return self.boxes[projection]


Shape = Lines | Arrows | Dots | Areas


def cased_line(
    course: Geometry, colour: str, width: float = 5.5, drawn: float = 1.0, arrows: bool = True
) -> list[Shape]:
    """A route: a line with a casing and direction marks."""
    shapes: list[Shape] = [
        Lines(course, theme.current().route_casing, width + 3, drawn=drawn),
        Lines(course, colour, width, drawn=drawn),
    ]
    return [*shapes, Arrows(course, theme.ink_on(colour), width * 0.36, 70, drawn)] if arrows else shapes


def chevrons(arrows: Arrows, projected: Projected, scale: float, box: Box) -> np.ndarray:
    """The segments of the arrows near a box, in the world."""
    near, rows = projected.near(box), projected.rows
    if arrows.spacing:
        step, along = arrows.spacing / scale, projected.along
        first, stop = (np.ceil(along[each] / step - 0.5).astype(np.int64) for each in (near, near + 1))
        distances = (ranges(first, stop) + 0.5) * step
        near, x, y = projected.at(distances[distances < along[-1] * arrows.drawn])
    else:
        near = near[np.hypot(*(rows[near, 2:] - rows[near, :2]).T) * scale > 7 * arrows.size]
        x, y = (rows[near, :2] * 0.42 + rows[near, 2:] * 0.58).T
    step_x, step_y = (rows[near, 2:] - rows[near, :2]).T
    size = arrows.size / scale / np.maximum(np.hypot(step_x, step_y), 1e-300)
    dx, dy = step_x * size, step_y * size
    tip_x, tip_y, back_x, back_y = x + dx / 2, y + dy / 2, x - dx / 2, y - dy / 2
    wings = [back_x - dy, back_y + dx, tip_x, tip_y, tip_x, tip_y, back_x + dy, back_y - dx]
    return np.column_stack(wings).reshape(-1, 4)
