"""The one way in which a mode draws on the map."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from routescope.gui.canvas.layers import LegendEntry
from routescope.gui.canvas.marks import EdgeMark, VertexMark
from routescope.gui.canvas.overlays.markers import Marker
from routescope.gui.canvas.shapes import Shape
from routescope.gui.canvas.tiles.basemap import BaseMap
from routescope.gui.canvas.tiles.tile import Picture
from routescope.gui.canvas.tiles.wave import WaveState

__all__ = ["Drawing", "LegendEntry"]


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

    def picture(self, basemap: BaseMap) -> Picture:
        return Picture(basemap, self.search, tuple(self.shapes))

    def extent(self) -> np.ndarray:
        """Rows of (x, y) that span the shapes and the markers."""
        corners = [(marker.x, marker.y) for marker in self.markers]
        for rows in (shape.geometry.rows.reshape(-1, 2) for shape in self.shapes if len(shape.geometry)):
            corners += [rows.min(axis=0), rows.max(axis=0)]
        return np.array(corners, float).reshape(-1, 2)
