"""The map under its closures, as shapes for any scale. It is built off the GUI thread, and never changes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from routescope.core.graph.conditions import Conditions, VertexState
from routescope.gui.canvas.globe import Globe
from routescope.gui.canvas.layers import STATE_SYMBOLS, Layers, LegendEntry
from routescope.gui.canvas.projection import AnyProjection, Box, Viewport
from routescope.gui.canvas.shapes import Areas, Arrows, Dots, Geometry, Haze, Lines, Shape, points
from routescope.gui.canvas.tiles import cartography, raster
from routescope.gui.canvas.tiles.labels import LabelSource
from routescope.gui.canvas.tiles.render_index import RenderIndex
from routescope.gui.theme import CLASSIC, Theme, mix

Positions = tuple[tuple[float, float], ...]
_STATES = {"working": VertexState.WORKING, "cut_off": VertexState.CUT_OFF, "weather": VertexState.WEATHER}
_TITLES = {
    "working": ("Connected", "From each of these there is a way to every other, and back."),
    "weather": (
        "Closed by weather",
        "Nothing may pass these. They were closed by hand, by a storm or at random.",
    ),
    "cut_off": ("Cut off from the rest", "There is no way from the connected part to these, or none back."),
    "car_park": ("Car park", ""),
}


class BaseMap:
    """It draws streets. The other kinds of map, in `basemaps`, change what they must."""

    is_diagram = False  # if so, it has no scale bar on a plane
    is_globe = False
    is_small = False  # if so, it is always shown whole
    has_labels_on_top = False  # lines pass under them
    has_map_labels = True
    marks_searches = False  # a search shows in the vertices' own colours, and has no glow
    dimming = 0.62  # how far it steps back behind a search
    magnification = 1.0  # of a diagram and of marks, for a projector

    def __init__(
        self, conditions: Conditions, layers: Layers, theme: Theme, quiet: bool = False, plain: bool = False
    ) -> None:
        """A `quiet` map steps back behind a plan of many lines. A `plain` one marks nothing as cut off."""
        self.conditions, self.layers, self.theme, self.quiet = conditions, layers, theme, quiet
        self.map, self.plain = conditions.map, plain
        self.clear_of: Positions = ()  # near these, no airport is named
        # At a scale, the boxes that pins take, in pixels of the whole world. No label is put there.
        self.occupied: Callable[[float, Globe | None], Sequence[Box]] = lambda scale, globe: ()
        self.render_index = render_index = RenderIndex.of(self.map)
        self.projection = render_index.projection
        self.background = theme.water if render_index.shows_world else theme.land
        self.halo, self.dim_colour = (
            theme.halo,
            mix(theme.land, "#000000" if theme.is_dark else "#ffffff", 0.45),
        )
        states = np.full(len(self.map.ids), VertexState.WORKING) if plain else conditions.vertex_states
        self.nodes = {role: np.flatnonzero(states == state) for role, state in _STATES.items()}
        self.counts = {role: len(nodes) for role, nodes in self.nodes.items()}
        self.counts["car_park"] = len(render_index.car_parks)
        self._shapes: tuple[float, list[Shape | Haze]] = 0.0, []

    def prepare(self) -> None:
        """Work out what the first frame or the first click would wait for."""
        raster.warm_up()
        _ = self.render_index.home, self.render_index.pieces.projected(self.projection)

    def whole(self, viewport: Viewport) -> Viewport:
        """The view of that size in which it is first shown."""
        return viewport.fitted(self.render_index.home, 16)

    def colour(self, role: str) -> str:
        return CLASSIC[role] if self.layers.classic and role in CLASSIC else getattr(self.theme, role)

    def own_labels(self, scale: float, projection: AnyProjection) -> list[LabelSource]:
        """Labels that come before the map's."""
        return []

    def legend(self) -> list[LegendEntry]:
        """The kinds of vertices, with their counts."""
        entries = [
            LegendEntry(title, self.colour(role), STATE_SYMBOLS[role], self.counts[role], role, tip)
            for role, (title, tip) in _TITLES.items()
            if role != "car_park" or not self.map.is_air
        ]
        if self.conditions.closures and (closed := int(self.closed_links.sum())):
            entries.append(LegendEntry("Closed edge", self.theme.closed, "dashes", closed))
        if gaps := len(self._gaps):
            entries.append(LegendEntry("Lines that nearly meet", self.theme.warning, "hollow", gaps))
        return entries

    def shapes(self, scale: float) -> list[Shape | Haze]:
        known, shapes = self._shapes
        if known != scale:
            shapes = [
                *self._scenery(scale),
                *(self._edges(scale) if self.layers.edges else ()),
                *self._closures(scale),
                *self._vertices(scale),
            ]
            self._shapes = scale, shapes
        return shapes

    def rough_shapes(self, scale: float) -> list[Shape | Haze]:
        """With less detail, for a frame that cannot wait."""
        return self.shapes(scale)

    def obstacles(self, scale: float) -> Iterator[Shape]:
        """What stays bright while the map is dimmed, as it explains the search."""
        yield from self._closures(scale)

    def wave_width(self, scale: float) -> float:
        return min(max(cartography.street_width(self.render_index, scale) * 0.6, 1.5), 4.5)

    def _scenery(self, scale: float) -> Iterator[Shape | Haze]:
        return cartography.scenery(self.render_index, self.theme, scale, self.layers.scenery)

    def _links(self, scale: float) -> Sequence[Shape]:
        return cartography.streets(
            self.render_index, self.theme, scale, self.conditions.graph.profile == "car"
        )

    def _edges(self, scale: float) -> Iterator[Shape]:
        theme, width = self.theme, cartography.street_width(self.render_index, scale)
        inner = float(np.clip(width * 0.45, 0.7, 3.0))
        yield from self._links(scale)
        if self.layers.components:
            course, shades = self._component_edges
            yield Lines(course, theme.series, max(inner, 1.2), 0.15 if self.map.is_air else 1, shades=shades)
        elif self.layers.cut_off and self.counts["cut_off"]:
            faded = 0.68 if self._is_fragmented or self.quiet else 0.45
            yield Lines(self._cut_off_edges, mix(self.colour("cut_off"), theme.land, faded), inner)
        if self.layers.arrows:
            yield Arrows(self._directions, theme.label, float(np.clip(width * 0.3, 2.2, 3.6)))

    def _closed_areas(self) -> Iterator[Shape]:
        for area, inside in zip(self.conditions.closures.areas, self._areas, strict=True):
            colour = self.colour("weather") if area.kind == "storm" else self.theme.closed
            yield from (replace(inside, colour=colour), Lines(inside.geometry, colour, 1.6))

    def _closures(self, scale: float) -> Iterator[Shape]:
        if not self.conditions.closures:
            return
        theme, dash = self.theme, 7.0 * self.layers.dashed_closures
        yield from self._closed_areas()
        width = float(np.clip(cartography.street_width(self.render_index, scale) * 0.5, 2.0, 4.0))
        if not self.map.is_air and self.layers.weather:
            yield Lines(
                self._weather_edges, mix(self.colour("weather"), theme.land, 0.3), width * 0.7, dash=dash
            )
        if self.map.is_air and len(self.closed_edges) > 2000:
            yield Lines(self.closed_edges, theme.closed, 1.0, 0.1, dash)
        else:
            yield Lines(self.closed_edges, theme.halo, width + 1.5, 0.8)
            yield Lines(self.closed_edges, theme.closed, width, dash=dash * max(width / 2.5, 1))

    def vertex_radius(self, scale: float) -> float:
        """In pixels."""
        by_links = 0.42 * self.render_index.link_pixels(scale) ** 0.55
        return min(by_links, cartography.street_width(self.render_index, scale), 5.0)

    def _vertices(self, scale: float) -> Iterator[Shape]:
        radius, layers, halo = self.vertex_radius(scale), self.layers, self.theme.halo
        for role, nodes in self.nodes.items():
            if not getattr(layers, role) or not len(nodes):
                continue
            own, opacity = max(radius, 0.9), 1.0
            if role != "working":
                # The fewer there are, the larger, so that one closed vertex in a city is found at once.
                own = max(radius * 1.15, min(1.0 + 26 / np.sqrt(len(nodes)), 4.5))
                opacity = 0.35 if self.quiet and role == "cut_off" else 1.0
                if role == "cut_off" and self._is_fragmented:
                    opacity = float(np.clip(radius / 3.5, 0.3, 1))
            elif not (layers.classic or layers.components):
                opacity = min((radius - 0.7) / 1.6, 0.5 if self.quiet else 0.85)
            if opacity <= 0.05:
                continue
            by_component = layers.components and role != "weather"
            colour = self.theme.series if by_component else self.colour(role)
            shades = self._component_shades[nodes] if by_component else None
            outline = halo if own > 2.2 and opacity > 0.8 else None
            yield Dots(self._places[role], colour, own, STATE_SYMBOLS[role], outline, opacity, shades)
        yield Dots(self._gaps, self.theme.halo, 3.6, outline=self.theme.warning)
        if layers.car_park:
            own = float(np.clip(7 / self.render_index.pixel_m(scale) ** 0.4, 2.0, 4.0))
            outline, opacity = (None, 0.3) if self.quiet else (halo, 1.0)
            yield Dots(
                self.render_index.car_parks,
                self.theme.car_park,
                own,
                STATE_SYMBOLS["car_park"],
                outline,
                opacity,
            )

    @property
    def _is_fragmented(self) -> bool:
        """With so much cut off, its full colour would drown the results."""
        return self.counts["cut_off"] > 3000 and not (self.layers.classic or self.layers.components)

    @cached_property
    def _places(self) -> dict[str, Geometry]:
        return {role: points(self.render_index.nodes.rows[nodes]) for role, nodes in self.nodes.items()}

    @cached_property
    def _gaps(self) -> Geometry:
        return points([(gap.x, gap.y) for gap in self.map.provenance.gaps])

    @cached_property
    def _areas(self) -> list[Areas]:
        rings = [area.ring(self.map) for area in self.conditions.closures.areas]
        return [Areas.of([_in_steps(ring) if self.map.is_air else ring], "#000000", 0.14) for ring in rings]

    @cached_property
    def _at_weather(self) -> np.ndarray:
        closed, links = self.conditions.closed.nodes, self.map.links
        return closed[links.tails] | closed[links.heads]

    @cached_property
    def closed_links(self) -> np.ndarray:
        """Those closed for themselves: by works, or for being too long."""
        shut = self.conditions.graph.legal_links & ~self.conditions.open_links & ~self._at_weather
        return (self.conditions.closed.links if self.map.is_air else shut | self.conditions.closed.links) & (
            self.render_index.is_drawn
        )

    @cached_property
    def closed_edges(self) -> Geometry:
        return self.render_index.course(self.closed_links)

    @cached_property
    def _weather_edges(self) -> Geometry:
        return self.render_index.course(
            self._at_weather & self.conditions.graph.legal_links & self.render_index.is_drawn
        )

    @cached_property
    def _cut_off_edges(self) -> Geometry:
        return self.render_index.course(
            self.conditions.open_links & ~self.conditions.main_links & self.render_index.is_drawn
        )

    @cached_property
    def _directions(self) -> Geometry:
        """Every edge that has no opposite, in its direction."""
        legal = self.conditions.graph.legal_edges.reshape(-1, 2)
        one_way = (legal[:, 0] != legal[:, 1]) & ~self.map.has_opposite
        links = np.flatnonzero(one_way)
        return Geometry(self.map.pieces.of_edges(2 * links + legal[links, 1]))

    @cached_property
    def _component_shades(self) -> np.ndarray:
        """The main component has the first colour to itself."""
        labels = self.conditions.components.labels
        return np.where(labels > 0, (labels - 1) % (len(self.theme.series) - 1) + 1, 0).astype(np.uint8)

    @cached_property
    def _component_edges(self) -> tuple[Geometry, np.ndarray]:
        labels, links, pieces = self.conditions.components.labels, self.map.links, self.map.pieces
        inside = (
            self.conditions.open_links
            & (labels[links.tails] == labels[links.heads])
            & self.render_index.is_drawn
        )
        return self.render_index.course(inside), self._component_shades[
            links.tails[pieces.links[inside[pieces.links]]]
        ]


def _in_steps(ring: np.ndarray) -> np.ndarray:
    """With corners at most two degrees apart, so that its sides bend with the projection."""
    closed = np.vstack([ring, ring[:1]])
    counts = np.r_[0, np.cumsum(np.hypot(*np.diff(closed, axis=0).T) // 2 + 1)]
    return np.column_stack([np.interp(np.arange(counts[-1]), counts, each) for each in closed.T])
