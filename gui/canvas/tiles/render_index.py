"""All of a map that never changes, sorted and indexed for drawing."""

from functools import cache, cached_property

import numpy as np

from routescope.core.formats.maps.bundled import WORLD_CREDIT, world
from routescope.core.graph.geometry import distance_m
from routescope.core.graph.map import Map
from routescope.core.graph.parts import RoadClass
from routescope.core.graph.pieces import ranges
from routescope.core.graph.scenery import Feature, Scenery
from routescope.gui.canvas.projection import Box, Projection, bounds_of
from routescope.gui.canvas.shapes import Areas, Geometry, points

# A street map this many degrees wide is shown over the world's land, whose coast is too coarse for less.
_WIDE_DEGREES = 3.0
_WHOLE_WORLD_DEGREES = 335.0
WORLD_BOX = -184.0, -92.0, 188.0, 62.0  # parted at the Bering Strait, and without the poles
_DISTRICT_M = 2500.0
_USUAL_LINK_M = 60.0
_LONG_LINK_M = 400.0


class RenderIndex:
    def __init__(self, map: Map) -> None:
        self.map = map
        self.projection = Projection.of(map)
        self.nodes = points(np.column_stack([map.x, map.y]))
        self.car_parks = points([(each.x, each.y) for each in map.car_parks])
        self.landmarks = points([(each.x, each.y) for each in map.landmarks])
        self.bounds = self._bounds()
        left, top, right, bottom = self.bounds
        self.shows_world = map.is_air or (map.is_geographic and right - left > _WIDE_DEGREES)
        self.is_global = map.is_air and right - left > _WHOLE_WORLD_DEGREES
        self.credit = " · ".join(filter(None, [map.credit, WORLD_CREDIT * self.shows_world]))
        self.scenery = (_world_scenery() if self.shows_world else {}) | sorted_scenery(map.scenery)

        self.metres_per_unit = self.projection.metres_per_unit((top + bottom) / 2)
        some = slice(None, None, len(map.links) // 5000 + 1)
        lengths = map.links.length_m[some]
        if map.has_plain_weights or not map.is_geographic:
            lengths = distance_m(map.space, *map.link_ends(some).T)
        lengths = lengths[lengths > 0]
        spacing = max(right - left, bottom - top) * self.metres_per_unit / np.sqrt(len(map.ids) or 1) / 2
        self.link_m = float(np.median(lengths) if len(lengths) else spacing) or 1.0
        # Plane maps and sparse networks have no real widths, and are drawn as if their links were streets.
        is_abstract = not map.is_geographic or self.link_m > _LONG_LINK_M
        self._enlargement = min(self.link_m, 2 * spacing or 1.0) / _USUAL_LINK_M if is_abstract else 1.0

    @classmethod
    def of(cls, map: Map) -> "RenderIndex":
        if cls not in map.derived:
            map.derived[cls] = cls(map)
        return map.derived[cls]

    @cached_property
    def is_drawn(self) -> np.ndarray:
        """Many maps list a two-way street once in each direction, and one of the two is enough to draw."""
        map = self.map
        straight = True if map.bends is None else np.diff(map.bends.starts) == 0
        if map.is_abstract and not map.grid:  # its opposite edges may curve apart
            straight = (np.diff(map.pieces.starts) == 1) & (not map.has_plain_weights)
        return ~(map.has_opposite & straight & (map.links.tails > map.links.heads))

    @cached_property
    def roads(self) -> dict[RoadClass, Geometry]:
        classes = self.map.links.road_class
        return {
            RoadClass(each): self.course(self.is_drawn & (classes == each))
            for each in np.flatnonzero(np.bincount(classes)).tolist()
        }

    def _bounds(self) -> Box:
        if self.map.grid or not len(self.map.ids):
            return bounds_of(self.projection.to_world(np.array([self.map.bounds])))
        left, top, right, bottom = bounds_of(self.projection.gathered(self.nodes.rows))
        least = 6.0 if self.map.is_air else 1e-3 if self.map.is_geographic else 0.0
        more = max(least - max(right - left, bottom - top), 0) / 2 or float(left == right and top == bottom)
        return left - more, top - more, right + more, bottom + more

    @cached_property
    def home(self) -> Box:
        """What to show at first. A few far islands or a long ferry should not make all else tiny."""
        rows = self.projection.gathered(self.nodes.rows)
        if self.is_global:
            return WORLD_BOX
        if len(rows) < 200:
            left, top, right, bottom = self.bounds
            if self.map.is_air and len(self.map.links):  # a great circle may bow out past its airports
                arcs = self.pieces.projected(self.projection).bounds
                top, bottom = min(top, arcs[1]), max(bottom, arcs[3])
            room = 0.05 * max(right - left, bottom - top)  # for the outermost names
            return left - room, top - room, right + room, bottom + room
        share = 0.04 if self.map.is_air else 0.002
        weights = (
            np.repeat(np.arange(len(rows)), self.degrees) if self.map.is_air and self.degrees.any() else None
        )
        sample = rows[:: len(rows) // 5000 + 1] if weights is None else rows[weights]
        low, high = np.quantile(sample, [share, 1 - share], axis=0)
        more = (high - low) * 0.25
        left, top, right, bottom = bounds_of(rows[((rows >= low - more) & (rows <= high + more)).all(axis=1)])
        if Feature.BUILDING in self.scenery and (bottom - top) * self.metres_per_unit < _DISTRICT_M:
            # A district is better seen filling the window than as a strip in it.
            spare = max(bottom - top - (right - left) * 0.55, 0) / 2
            top, bottom = top + spare * 1.3, bottom - spare * 0.7
        return left, top, right, bottom

    @cached_property
    def degrees(self) -> np.ndarray:
        links = self.map.links
        return np.bincount(np.r_[links.tails, links.heads], minlength=len(self.map.ids))

    @cached_property
    def pieces(self) -> Geometry:
        return Geometry(self.map.pieces.ends)

    @cached_property
    def drawn(self) -> tuple[Geometry, np.ndarray]:
        """The pieces of the links that are drawn, and the link of each."""
        rows = np.flatnonzero(self.is_drawn.take(self.map.pieces.links))
        return Geometry(self.map.pieces.ends.take(rows, axis=0)), self.map.pieces.links.take(rows)

    def course(self, chosen: np.ndarray) -> Geometry:
        """The pieces of the links that a mask chooses."""
        return Geometry(self.map.pieces.ends.compress(chosen.take(self.map.pieces.links), axis=0))

    def pixel_m(self, scale: float) -> float:
        """The metres in a pixel, which decide how wide streets are and how much is shown."""
        return self.metres_per_unit / scale / self._enlargement

    def link_pixels(self, scale: float) -> float:
        """How long a usual link is on the screen."""
        return self.link_m * scale / self.metres_per_unit


@cache
def _world_scenery() -> dict[Feature, Areas]:
    return sorted_scenery(world())


def sorted_scenery(scenery: Scenery) -> dict[Feature, Areas]:
    """The sides of each kind of feature. Lines come in the same form, and only their geometry is used."""
    found = {}
    for feature in np.unique(scenery.features).tolist():
        shapes = np.flatnonzero(scenery.features == feature)
        first, stop = scenery.shape_starts[shapes], scenery.shape_starts[shapes + 1]
        rings = ranges(first, stop)
        sizes = np.maximum(scenery.ring_starts[rings + 1] - scenery.ring_starts[rings] - 1, 0)
        tails = ranges(scenery.ring_starts[rings], scenery.ring_starts[rings] + sizes)
        starts = np.unique(np.r_[0, np.cumsum(sizes)][np.r_[0, np.cumsum(stop - first)]])
        sides = Geometry(np.hstack([scenery.points[tails], scenery.points[tails + 1]]))
        found[Feature(feature)] = Areas(sides, starts, "#000000")
    return found
