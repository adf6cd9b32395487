"""What can be drawn on the map, as plain data. Places are in the map's coordinates, sizes in pixels."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from routescope.core.graph.geometry import EARTH_RADIUS_M, cut_at_date_line, great_circles
from routescope.core.graph.pieces import ranges
from routescope.gui import theme
from routescope.gui.canvas.geometry import Geometry, Projected
from routescope.gui.canvas.globe import Globe, facing_rings, unit_vectors
from routescope.gui.canvas.projection import AnyProjection, Box


class Symbol(IntEnum):
    CIRCLE = 0
    DIAMOND = 1
    TRIANGLE = 2
    SQUARE = 3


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
    drawn: float = 1.0  # the share of the whole length, on the flat map, that shows

    @cached_property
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

    @cached_property
    def reach(self) -> float:
        return 1.6 * self.radius * (1 if self.sizes is None else float(self.sizes.max(initial=0))) + 3


class Outlines(NamedTuple):
    """Areas in the world: their sides, where each one's begin, and a box around each."""

    sides: np.ndarray
    starts: np.ndarray
    boxes: np.ndarray

    @classmethod
    def of(cls, sides: np.ndarray, starts: np.ndarray) -> "Outlines":
        x, y = sides[:, :2].T
        limits = [pick.reduceat(v, starts[:-1]) for pick in (np.minimum, np.maximum) for v in (x, y)]
        return cls(sides, starts, np.column_stack(limits))


@dataclass(frozen=True)
class Areas:
    """Area `a` is bounded by the segments from `starts[a]` to `starts[a + 1]`, by the even-odd rule."""

    geometry: Geometry
    starts: np.ndarray
    colour: str
    opacity: float = 1.0
    reach = 2.0
    memo: dict[object, Any] = field(default_factory=dict)  # shared by all copies in other colours

    @classmethod
    def of(cls, rings: Sequence[Any], colour: str, opacity: float = 1.0) -> "Areas":
        """One area from rings of (x, y), which need not be closed."""
        sides = [np.hstack([ring, np.roll(ring, -1, axis=0)]) for ring in map(np.asarray, rings)]
        rows = np.concatenate([np.zeros((0, 4)), *sides])
        return cls(Geometry(rows), np.array([0, len(rows)] if len(rows) else [0]), colour, opacity)

    def outlines(self, projection: AnyProjection) -> Outlines:
        key = Globe if isinstance(projection, Globe) else projection
        known = self.memo.get(key)
        if known is None or known[0] != projection:
            if isinstance(projection, Globe):
                corners, rings, senses = self._rings()
                sides, firsts = facing_rings(corners, rings, senses, projection.axes)
                starts = np.unique(firsts[rings.searchsorted(self.starts)])
            else:
                sides, starts = self.geometry.projected(projection).rows, self.starts.astype(np.int64)
            known = self.memo[key] = projection, Outlines.of(sides, starts)
        return known[1]

    def _rings(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The corners on the globe, where each ring begins, and the sign of each ring's area."""
        if "rings" not in self.memo:
            rows = self.geometry.rows
            breaks = 1 + np.flatnonzero((rows[1:, :2] != rows[:-1, 2:]).any(axis=1))
            rings = np.union1d(breaks, self.starts).astype(np.int64)
            areas = np.add.reduceat(rows[:, 0] * rows[:, 3] - rows[:, 2] * rows[:, 1], rings[:-1])
            self.memo["rings"] = unit_vectors(rows[:, :2]), rings, np.sign(areas)
        return self.memo["rings"]


@dataclass(frozen=True)
class Traffic:
    """Hairlines that add up: one is faint and of the first colour, and many together near the second."""

    geometry: Geometry
    colour: tuple[str, str]
    opacity: float  # of one alone
    weight: float = 1.0  # how many lines each stands for
    reach = 2.0


@dataclass(frozen=True)
class Glow:
    """Soft light around points. Each has its own strength, from 0 to 1."""

    geometry: Geometry
    colour: str | tuple[str, ...]
    reach: float
    strengths: np.ndarray
    shades: np.ndarray | None = None


@dataclass(frozen=True)
class Cells:
    """Squares of one unit around points, as the cells of a grid."""

    geometry: Geometry
    colour: str | tuple[str, ...]
    opacity: float = 1.0
    shades: np.ndarray | None = None


@dataclass(frozen=True)
class Arrowheads:
    """Edge `e` has the segments from `starts[e]` to `starts[e + 1]`. Its head touches the rim of a vertex."""

    geometry: Geometry
    starts: np.ndarray
    colour: str
    radius: Callable[[float], float]  # of a vertex, at a scale
    size: float = 1.0
    reach = 16.0

    def outlines(self, projection: AnyProjection, scale: float, box: Box) -> Outlines:
        world, radius = self.geometry.projected(projection), self.radius(scale)
        gap, length = (radius + 0.8) / scale, (4 + 0.48 * radius) * self.size / scale
        x, y = world.rows[self.starts[1:] - 1, 2:].T
        more = gap + length
        near = (x > box[0] - more) & (x < box[2] + more) & (y > box[1] - more) & (y < box[3] + more)
        begins, ends = world.along[self.starts[:-1][near]], world.along[self.starts[1:][near]]
        ends = ends[(ends - begins > 2 * gap + length / 2) & (radius >= 3.5)]
        tips, backs = (np.column_stack(world.at(ends - each)[1:]) for each in (gap, gap + length))
        across = (tips - backs)[:, ::-1] * (0.4, -0.4)
        left, right, notch = backs + across, backs - across, 0.82 * backs + 0.18 * tips
        sides = np.hstack([tips, left, left, notch, notch, right, right, tips]).reshape(-1, 4)
        return Outlines.of(sides, np.arange(0, len(sides) + 1, 4))


@dataclass(frozen=True)
class Haze:
    """Rings of colour around the world's origin. A stop is a radius, a colour and its opacity."""

    stops: tuple[tuple[float, str, float], ...]


Shape = Lines | Arrows | Dots | Areas | Traffic | Glow | Cells | Arrowheads


def reach_of(shape: Shape, scale: float) -> float:
    """How many pixels a shape covers around its geometry."""
    return scale / 2 + 1 if isinstance(shape, Cells) else shape.reach


def cased_line(
    course: Geometry, colour: str, width: float = 5.5, drawn: float = 1.0, arrows: bool = True
) -> list[Shape]:
    """A route: a line with a casing and direction marks."""
    shapes: list[Shape] = [
        Lines(course, theme.current().route_casing, width + 3, drawn=drawn),
        Lines(course, colour, width, drawn=drawn),
    ]
    return [*shapes, Arrows(course, theme.ink_on(colour), width * 0.36, 70, drawn)] if arrows else shapes


def chevrons(arrows: Arrows, projected: Projected, scale: float, box: Box, stop_at: float) -> np.ndarray:
    """The segments of the arrows near a box, in the world, up to a distance along."""
    near, rows = projected.near(box), projected.rows
    if arrows.spacing:
        step, along = arrows.spacing / scale, projected.along
        first, stop = (np.ceil(along[each] / step - 0.5).astype(np.int64) for each in (near, near + 1))
        distances = (ranges(first, stop) + 0.5) * step
        near, x, y = projected.at(distances[distances < min(stop_at, along[-1])])
    else:
        near = near[np.hypot(*(rows[near, 2:] - rows[near, :2]).T) * scale > 7 * arrows.size]
        x, y = (rows[near, :2] * 0.42 + rows[near, 2:] * 0.58).T
    step_x, step_y = (rows[near, 2:] - rows[near, :2]).T
    size = arrows.size / scale / np.maximum(np.hypot(step_x, step_y), 1e-300)
    dx, dy = step_x * size, step_y * size
    tip_x, tip_y, back_x, back_y = x + dx / 2, y + dy / 2, x - dx / 2, y - dy / 2
    wings = [back_x - dy, back_y + dx, tip_x, tip_y, tip_x, tip_y, back_x + dy, back_y - dx]
    return np.column_stack(wings).reshape(-1, 4)
