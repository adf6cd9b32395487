"""The one way in which a mode draws on the map."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from routescope.gui.canvas.basemaps.diagram import PIN_SIZE, Diagram
from routescope.gui.canvas.layers import LegendEntry
from routescope.gui.canvas.marking import Stamp, Tag, mark_shapes, placed_marks, search_marks
from routescope.gui.canvas.marks import EdgeMark, VertexMark
from routescope.gui.canvas.overlays.markers import Marker, MarkerSet
from routescope.gui.canvas.projection import Viewport
from routescope.gui.canvas.shapes import Shape
from routescope.gui.canvas.tiles.basemap import BaseMap
from routescope.gui.canvas.tiles.tile import Picture
from routescope.gui.canvas.tiles.wave import WaveState

__all__ = ["Drawing", "LegendEntry", "marker_set"]
_MOST_FIXTURES = 60


@dataclass(frozen=True)
class Drawing:
    """In an animation, pass the same lists again for what stands still: only what is new is painted."""

    shapes: Sequence[Shape] = ()
    markers: Sequence[Marker] = ()
    vehicles: Sequence[Marker] = ()  # on top of the markers
    search: WaveState | None = None
    legend: Sequence[LegendEntry] = ()
    caption: str = ""  # in a corner, to tell the panes of a race apart
    vertices: Sequence[VertexMark] = ()
    edges: Sequence[EdgeMark] = ()  # under the shapes
    dimmed: bool = False  # the map steps back, as it does by itself while a search spreads
    reversed: bool = False  # every arrow of a diagram is turned round

    def picture(self, basemap: BaseMap, marked: Sequence[Shape] | None = None) -> Picture:
        """`marked` is what `mark_shapes` gave for it, if that was kept."""
        if marked is None:
            marked = mark_shapes(basemap, self.vertices, self.edges, self.reversed)
        dimmed = self.dimmed or (self.search is not None and self.search.is_spreading)
        return Picture(basemap, self.search, (*marked, *self.shapes), dimmed and basemap.dimming > 0)

    def placed_marks(self, basemap: BaseMap, viewport: Viewport) -> list[tuple[Stamp | Tag, float, float]]:
        marks = {mark.node: mark for mark in (*search_marks(basemap, self.search), *self.vertices)}
        return placed_marks(basemap, viewport, list(marks.values()), self.markers)

    def fixtures(self) -> tuple[Marker, ...]:
        """The markers that the map's labels should keep clear of."""
        required = [each for each in self.markers if not each.optional]
        required = (
            required if len(required) <= _MOST_FIXTURES else [each for each in required if each.kind == "pin"]
        )
        return tuple(
            Marker(each.x, each.y, each.kind, "", each.text, each.icon) for each in required[:_MOST_FIXTURES]
        )

    def extent(self) -> np.ndarray:
        """Rows of (x, y) that span the shapes and the markers."""
        places = np.array([(marker.x, marker.y) for marker in self.markers], float).reshape(-1, 2)
        return np.vstack([places, *(shape.geometry.sample() for shape in self.shapes)])


def marker_set(basemap: BaseMap, markers: Sequence[Marker]) -> MarkerSet:
    """On a diagram they stand on the rims of their vertices, and pins lean away from the edges."""
    if not isinstance(basemap, Diagram):
        return MarkerSet(markers, basemap.projection)
    leaning = [
        replace(each, heading=basemap.lean_at(each.x, each.y), size=PIN_SIZE) if each.kind == "pin" else each
        for each in markers
    ]
    return MarkerSet(leaning, basemap.projection, basemap.vertex_radius)
