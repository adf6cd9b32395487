"""Streets or airports under a script's colours, labels and paths."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from routescope.core.graph.conditions import Conditions
from routescope.core.graph.styling import Styling
from routescope.gui.canvas.basemaps.air import AirMap
from routescope.gui.canvas.basemaps.styles import Styles
from routescope.gui.canvas.layers import Layers, LegendEntry
from routescope.gui.canvas.projection import AnyProjection, Box
from routescope.gui.canvas.shapes import Arrows, Dots, Geometry, Lines, Shape, points
from routescope.gui.canvas.tiles import cartography
from routescope.gui.canvas.tiles.basemap import BaseMap
from routescope.gui.canvas.tiles.labels import Candidate, Label, LabelSource, around
from routescope.gui.theme import Theme, ink_on

_MOST_IN_CELL = 300


class StyledMap(BaseMap):
    def __init__(self, conditions: Conditions, layers: Layers, theme: Theme, styling: Styling) -> None:
        # The marks of cut-off vertices would vie with the script's colours, so they wait to be asked for.
        is_plain = not (conditions.closures or layers.components or layers.classic)
        super().__init__(conditions, layers, theme, plain=is_plain)
        self._styles = Styles(styling, theme, theme.land)
        pieces, labelled = self.map.pieces, np.array(list(styling.edge_labels), int)
        middles = pieces.ends[(pieces.starts[labelled] + pieces.starts[labelled + 1] - 1) // 2]
        names = styling.vertex_labels or {}
        self._texts = (
            (points(self.render_index.nodes.rows[list(names)]), list(names.values())),
            (points((middles[:, :2] + middles[:, 2:]) / 2), list(styling.edge_labels.values())),
        )

    def legend(self) -> list[LegendEntry]:
        states = [] if self.plain else [each for each in super().legend() if each.count]
        return [*states, *self._styles.legend()]

    def _coloured_radius(self, scale: float) -> float:
        """The fewer there are, the larger, so that they are found in a city."""
        return max(self.vertex_radius(scale), min(1.6 + 30 / np.sqrt(len(self._styles.vertices) + 1), 5.5))

    def _edges(self, scale: float) -> Iterator[Shape]:
        styles, pieces = self._styles, self.map.pieces
        yield from super()._edges(scale)
        if not styles.is_crowded:
            yield from self._paths()
        width = float(np.clip(cartography.street_width(self.render_index, scale) * 0.4, 0.8, 2.9))
        width += 0.5 if len(styles.links) > 2000 else 1.2
        for colour, links in styles.link_groups.items():
            course = Geometry(pieces.ends[pieces.of_links(links)])
            yield from [Lines(course, self.theme.muted, width + 1.8)] * (colour in styles.faint)
            yield Lines(course, colour, width)

    def _vertices(self, scale: float) -> Iterator[Shape]:
        styles, radius = self._styles, self._coloured_radius(scale)
        yield from super()._vertices(scale)
        for colour, nodes in styles.vertex_groups.items():
            outline = self.theme.text if colour in styles.faint else self.theme.land if radius > 2.2 else None
            yield Dots(points(self.render_index.nodes.rows[nodes]), colour, radius, outline=outline)
        if styles.is_crowded:
            yield from self._paths()

    def _paths(self) -> Iterator[Shape]:
        casing = self.theme.route_casing
        for course, vertices, colour, width in self._styles.paths(5.5):
            ends = np.r_[course.rows[:1, :2], course.rows[-1:, 2:]]
            ends = ends if len(ends) else self.render_index.nodes.rows[vertices]
            yield from (Lines(course, casing, width + 2.5), Lines(course, colour, width))
            yield Arrows(course, ink_on(colour), 2.0, 70)
            yield Dots(points(ends), colour, width / 2 + 3, outline=casing)

    def own_labels(self, scale: float, projection: AnyProjection) -> list[LabelSource]:
        given = [partial(self._labels, *each, scale, projection) for each in self._texts if self.layers.names]
        return [*given, *super().own_labels(scale, projection)]

    def _labels(
        self, places: Geometry, texts: list[str], scale: float, projection: AnyProjection, box: Box
    ) -> Iterator[Candidate]:
        world = places.projected(projection)
        inside, gap = world.inside(box), self._coloured_radius(scale) + 6
        for row in inside[:: len(inside) // _MOST_IN_CELL + 1].tolist():
            x, y = (world.rows[row] * scale).tolist()
            yield around(Label(x, y, texts[row], self.theme.text, 12), gap)


class StyledAirMap(StyledMap, AirMap):
    pass
