"""A graph as a textbook draws it: round vertices with names, arrowheads, and weights on the edges."""

from collections.abc import Iterator
from functools import cached_property, partial

import numpy as np

from routescope.core.graph.conditions import Conditions, VertexState
from routescope.core.graph.styling import Styling
from routescope.gui.canvas.basemaps.lettering import Lettering, pin_lean
from routescope.gui.canvas.basemaps.styles import Styles
from routescope.gui.canvas.layers import Layers, LegendEntry
from routescope.gui.canvas.projection import AnyProjection, Viewport, bounds_of
from routescope.gui.canvas.shapes import Arrowheads, Arrows, Dots, Geometry, Lines, Shape, Symbol, points
from routescope.gui.canvas.tiles.basemap import BaseMap
from routescope.gui.canvas.tiles.labels import LabelSource
from routescope.gui.theme import Theme, ink_on, mix

_MOST_SMALL = 80  # vertices
MOST_MARKED = 400
_MOST_TURNABLE = 1500  # links, whose arrowheads are drawn anew when they are turned round
PIN_SIZE = 0.8
_SAMPLE = 60
_LARGEST_RADIUS = 17.0


class Diagram(BaseMap):
    is_diagram = has_labels_on_top = True
    has_map_labels = False

    def __init__(
        self,
        conditions: Conditions,
        layers: Layers,
        theme: Theme,
        styling: Styling | None,
        magnification: float,
    ) -> None:
        map, is_asked = conditions.map, bool(conditions.closures or layers.components or layers.classic)
        # In a textbook's directed graph much is cut off, and rightly so. In a town it is news.
        is_town = not (map.has_plain_weights or map.is_laid_out or map.is_drawn or styling)
        super().__init__(conditions, layers, theme, plain=not (is_asked or is_town))
        self.magnification, self._shows_cut_off = magnification, is_town or layers.classic
        self.is_small, self.marks_searches = len(map.ids) <= _MOST_SMALL, len(map.ids) <= MOST_MARKED
        self.dimming = 0.0 if self.marks_searches else 0.5
        if not map.is_geographic:
            self.background = self.halo = self.dim_colour = theme.land if theme.is_dark else theme.surface
        self.styles = Styles(styling or Styling(), theme, self.halo)
        self._edge_colour = mix(theme.muted, self.halo, 0.2)
        self._letterings: dict[float, Lettering] = {}

    def prepare(self) -> None:
        super().prepare()
        _ = self._spacing, self._fills, self.arrowheads(False)

    def whole(self, viewport: Viewport) -> Viewport:
        return viewport.fitted(bounds_of(self.projection.gathered(self.extent)), self.margin)

    @cached_property
    def extent(self) -> np.ndarray:
        """Rows of (x, y) that span it, with its loops. A sheet that is nearly blank has room to draw on."""
        places = self.render_index.nodes.sample(2000)
        if not len(places):
            return np.reshape(self.map.bounds, (2, 2))
        places = np.vstack([places, self.render_index.pieces.sample(2000)])
        return places if len(self.map.ids) > 1 else np.vstack([places - (9, 6), places + np.array((9, 6))])

    @property
    def margin(self) -> float:
        """The pixels around it that names, labels and pins need."""
        return (58 if self.marks_searches else 20) * self.magnification**0.6

    def legend(self) -> list[LegendEntry]:
        titles = (
            {"weather": "Closed", "cut_off": "Cut off from the rest"}
            if self._shows_cut_off
            else {"weather": "Closed"}
        )
        states = [
            LegendEntry(title, self.colour(role), Symbol.CIRCLE, self.counts[role], role)
            for role, title in titles.items()
            if self.counts[role]
        ]
        return [*states, *(each for each in super().legend() if not each.layer), *self.styles.legend()]

    # Sizes, in pixels.

    @cached_property
    def _spacing(self) -> float:
        """How far it usually is from a vertex to the nearest other."""
        places = self.render_index.nodes.projected(self.projection).rows @ (1, 1j)
        distances = (np.abs(places - place) for place in places[:: len(places) // _SAMPLE + 1])
        nearest = sorted(each[each > 0].min(initial=np.inf) for each in distances) or [np.inf]
        usual = float(nearest[len(nearest) // 2])
        return min(usual, max(1.15 * nearest[0], 0.8 * usual)) if self.is_small else usual

    def vertex_radius(self, scale: float) -> float:
        largest = (9.0 if self.map.is_geographic else _LARGEST_RADIUS) * self.magnification
        room = self._spacing * scale
        radius = min(0.225 * room + min(room / 30, 2), largest)
        return max(round(radius * 2) / 2, 0.9)

    def edge_width(self, scale: float) -> float:
        return float(np.clip(self.vertex_radius(scale) / 9, 0.6, 1.6 * self.magnification))

    def wave_width(self, scale: float) -> float:
        return 2.2 * self.edge_width(scale) + 0.4

    # Vertices.

    @cached_property
    def _fills(self) -> tuple[tuple[str, ...], np.ndarray]:
        """Colours, and for each vertex one of them. The first stands for that of a plain vertex."""
        layers, shades = self.layers, np.zeros(len(self.map.ids), np.uint8)
        colours = ["", self.colour("cut_off"), self.colour("weather"), self.colour("working")]
        if not self.plain:
            states = self.conditions.vertex_states
            shades[:] = 3 * layers.classic
            shades[(states == VertexState.CUT_OFF) & (self._shows_cut_off and layers.cut_off)] = 1
            if layers.components:
                shades = self._component_shades + len(colours)
            shades[(states == VertexState.WEATHER) & layers.weather] = 2
        return (*colours, *self.theme.series), shades

    def fill(self, node: int) -> str:
        """The vertex's own colour, if it has one."""
        colours, shades = self._fills
        return self.styles.vertices.get(node) or colours[shades[node]]

    @property
    def paper(self) -> str:
        """The colour of a plain vertex."""
        return self.theme.hover if self.theme.is_dark else self.theme.panel

    def rim(self, fill: str) -> str:
        if fill in self.styles.faint or fill in ("", self.paper):
            return self.theme.text if fill in self.styles.faint else self.theme.muted
        return mix(fill, self.theme.text, 0.3)

    def lean_at(self, x: float, y: float) -> float:
        """That of a pin at a place, in degrees clockwise."""
        if not self.marks_searches:
            return 0.0
        nodes = np.flatnonzero((self.map.x == x) & (self.map.y == y))
        return pin_lean(self, int(nodes[0])) if len(nodes) else 0.0

    def _vertices(self, scale: float) -> Iterator[Shape]:
        """Large ones are painted again with their names, over whatever passes them."""
        radius, (colours, shades), places = self.vertex_radius(scale), self._fills, self.render_index.nodes
        outline = self.halo if 2.2 < radius < 7 else None
        yield Dots(places, (self.theme.working, *colours[1:]), radius, outline=outline, shades=shades)
        radius = max(radius, min(1.6 + 30 / np.sqrt(len(self.styles.vertices) + 1), 5.5))
        for colour, nodes in self.styles.vertex_groups.items():
            rim = self.theme.text if colour in self.styles.faint and radius < 7 else outline
            yield Dots(points(places.rows[nodes]), colour, radius, outline=rim)
        if self.styles.is_crowded and radius <= 5.5:
            yield from self._paths(scale)

    # Edges.

    def heads(self, edges: np.ndarray, colour: str, size: float = 1.0) -> Arrowheads:
        pieces = self.map.pieces
        starts = np.r_[0, np.cumsum(np.diff(pieces.starts)[edges >> 1])]
        return Arrowheads(Geometry(pieces.of_edges(edges)), starts, colour, self.vertex_radius, size)

    @cached_property
    def is_one_way(self) -> np.ndarray:
        """By link."""
        legal = self.conditions.graph.legal_edges
        return legal[::2] != legal[1::2]

    def _arrowheads(self, turned: bool) -> list[Shape]:
        links = np.flatnonzero(self.is_one_way)
        edges = 2 * links + (self.conditions.graph.legal_edges[2 * links + 1] ^ turned)
        coloured = [(edges[np.isin(links, own)], colour) for colour, own in self.styles.link_groups.items()]
        shapes = [self.heads(edges, self._edge_colour), *(self.heads(*each, 1.1) for each in coloured)]
        return [each for each in shapes if len(each.geometry) and self.layers.edges]

    @cached_property
    def _both_ways(self) -> tuple[list[Shape], list[Shape]]:
        if len(self.map.links) > _MOST_TURNABLE:
            return [], []
        return self._arrowheads(False), self._arrowheads(True)

    @cached_property
    def _fixed_arrowheads(self) -> list[Shape]:
        return self._arrowheads(False) if len(self.map.links) > _MOST_TURNABLE else []

    def arrowheads(self, turned: bool) -> list[Shape]:
        """They lie over a search, and so are no part of the base map, unless there are very many."""
        return self._both_ways[turned]

    @cached_property
    def _courses(self) -> dict[str, Geometry]:
        """By the script's colour; the links without one have none."""
        pieces, plain = self.map.pieces, self.conditions.graph.legal_links.copy()
        plain[list(self.styles.links)] = False
        groups = {"": np.flatnonzero(plain), **self.styles.link_groups}
        return {colour: Geometry(pieces.ends[pieces.of_links(links)]) for colour, links in groups.items()}

    def _edges(self, scale: float) -> Iterator[Shape]:
        width = self.edge_width(scale)
        bold = 1.3 * width + (0.5 if len(self.styles.links) > 2000 else 1.2)
        yield from self._paths(scale)
        for colour, course in self._courses.items():
            yield from [Lines(course, self.theme.muted, bold + 1.8)] * (colour in self.styles.faint)
            yield Lines(course, colour or self._edge_colour, bold if colour else width)
        if self.layers.components:
            course, shades = self._component_edges
            yield Lines(course, self.theme.series, 1.5 * width, shades=shades)
        if self.vertex_radius(scale) >= 3.5:
            yield from self._fixed_arrowheads

    def _paths(self, scale: float) -> Iterator[Shape]:
        radius, places = self.vertex_radius(scale), self.render_index.nodes.rows
        narrowest = max(radius * (0.6 if len(self.styles.styling.paths) == 1 else 0.45), 5.5)
        for course, vertices, colour, width in self.styles.paths(narrowest):
            band = mix(colour, self.halo, 0.25)
            yield Lines(course, band, width)
            if radius > 3.5:
                yield Dots(points(places[vertices]), band, radius + 3.5 + (width - narrowest) / 2)
            else:
                yield Arrows(course, ink_on(band), 2.0, 70)
                yield Dots(points(places[vertices[:1] + vertices[-1:]]), band, width / 2 + 3)

    # Names and weights.

    def lettering(self, scale: float) -> Lettering:
        if (known := self._letterings.get(scale)) is None:
            known = Lettering(self, scale, self.styles.styling, self._spacing * scale)
            self._letterings = {scale: known}
        return known

    def own_labels(self, scale: float, projection: AnyProjection) -> list[LabelSource]:
        lettering = self.lettering(scale)
        discs = partial(lettering.discs, self._look)
        return [discs, lettering.names, *[lettering.weights] * self.layers.edges, lettering.estimates]

    def _look(self, node: int) -> tuple[str, str]:
        fill = self.fill(node) or self.paper
        return fill, self.rim(fill)
