"""The map under its closures, as shapes for any scale. It is built off the GUI thread, and never changes."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from routescope.core.graph.conditions import Conditions, VertexState
from routescope.core.graph.parts import RoadClass
from routescope.gui.canvas.layers import STATE_SYMBOLS, Layers, LegendEntry
from routescope.gui.canvas.shapes import Areas, Arrows, Dots, Geometry, Lines, Shape, points
from routescope.gui.canvas.tiles import cartography
from routescope.gui.canvas.tiles.labels import LabelSource
from routescope.gui.canvas.tiles.render_index import RenderIndex
from routescope.gui.theme import CLASSIC, Theme, mix

Positions = tuple[tuple[float, float], ...]
_STATES = {"working": VertexState.WORKING, "cut_off": VertexState.CUT_OFF, "weather": VertexState.WEATHER}


class BaseMap:
    is_diagram = False  # if so, it has no scale bar on a plane

    def __init__(
        self, conditions: Conditions, layers: Layers, theme: Theme, quiet: bool = False, plain: bool = False
    ) -> None:
        """A `quiet` map steps back behind a plan of many lines. A `plain` one marks nothing as cut off."""
        self.conditions, self.layers, self.theme, self.quiet = conditions, layers, theme, quiet
        self.map = conditions.map
        self.clear_of: Positions = ()  # near these, no airport is named
        self.render_index = render_index = RenderIndex.of(self.map)
        self.projection = render_index.projection
        self.background = theme.water if render_index.shows_world else theme.land
        states = np.full(len(self.map.ids), VertexState.WORKING) if plain else conditions.vertex_states
        self.nodes = {role: np.flatnonzero(states == state) for role, state in _STATES.items()}
        self.counts = {role: len(nodes) for role, nodes in self.nodes.items()}
        self.counts["car_park"] = len(render_index.car_parks)
        self._shapes: tuple[float, list[Shape]] = 0.0, []

    @property
    def has_labels_on_top(self) -> bool:
        return self.is_diagram or self.map.is_abstract

    def prepare(self) -> None:
        _ = self.render_index.home, self.render_index.pieces.projected(self.projection)

    def colour(self, role: str) -> str:
        return CLASSIC[role] if self.layers.classic and role in CLASSIC else getattr(self.theme, role)

    def own_labels(self, scale: float) -> list[LabelSource]:
        """For a subclass: labels that come before the map's."""
        return []

    def legend(self, states: list[LegendEntry]) -> list[LegendEntry]:
        return states

    def shapes(self, scale: float) -> list[Shape]:
        known, shapes = self._shapes
        if known != scale:
            shapes = [
                *cartography.scenery(self.render_index, self.theme, scale, self.layers.scenery),
                *(self._edges(scale) if self.layers.edges else ()),
                *self._closures(scale),
                *self._vertices(scale),
            ]
            self._shapes = scale, shapes
        return shapes

    def _edges(self, scale: float) -> Iterator[Shape]:
        theme, width = self.theme, cartography.street_width(self.render_index, scale)
        inner = float(np.clip(width * 0.45, 0.7, 3.0))
        if self.map.is_air:
            opacity = cartography.air_link_opacity(len(self.map.links) // 2, scale) * (
                0.4 if self.quiet else 1
            )
            yield Lines(self._open_air_links, theme.air_link, 1.0, opacity)
        else:
            yield from cartography.streets(
                self.render_index, theme, scale, self.conditions.graph.profile == "car"
            )
        if self.layers.components:
            course, shades = self._component_edges
            yield Lines(
                course,
                self._component_colours,
                max(inner, 1.2),
                0.15 if self.map.is_air else 1,
                shades=shades,
            )
        elif self.layers.cut_off and self.counts["cut_off"]:
            faded = 0.68 if self._is_fragmented or self.quiet else 0.45
            yield Lines(self._cut_off_edges, mix(self.colour("cut_off"), theme.land, faded), inner)
        if self.layers.arrows:
            yield Arrows(self._directions, theme.label, float(np.clip(width * 0.3, 2.2, 3.6)))

    def _closures(self, scale: float) -> Iterator[Shape]:
        theme, dash = self.theme, 7.0 * self.layers.dashed_closures
        for area in self.conditions.closures.areas:
            colour = self.colour("weather") if area.kind == "storm" else theme.closed
            inside = Areas.of([area.outline], colour, 0.14)
            yield from (inside, Lines(inside.geometry, colour, 1.6))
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
        if self.map.is_air:
            return float(
                np.clip(1.5 * (scale / 4) ** 0.4 * (3000 / (len(self.map.ids) + 60)) ** 0.16, 1.0, 4.0)
            )
        return min(
            0.42 * self.render_index.link_pixels(scale) ** 0.55,
            cartography.street_width(self.render_index, scale),
            5.0,
        )

    def _vertices(self, scale: float) -> Iterator[Shape]:
        radius, layers, halo = self.vertex_radius(scale), self.layers, self.theme.halo
        for role, nodes in self.nodes.items():
            if not getattr(layers, role) or not len(nodes):
                continue
            own, opacity = max(radius, 0.9), 1.0
            if role != "working":
                # The fewer there are, the larger, so that one closed vertex in a city is found at once.
                own = max(radius * 1.15, min(1.0 + 26 / np.sqrt(len(nodes)), 4.5))
                opacity = 0.35 if self.quiet and role == "cut_off" and not self.map.is_air else 1.0
                if role == "cut_off" and self._is_fragmented:
                    opacity = float(np.clip(radius / 3.5, 0.3, 1))
            elif not (layers.classic or layers.components or self.map.is_air):
                opacity = min((radius - 0.7) / 1.6, 0.5 if self.quiet else 0.85)
            elif self.quiet and self.map.is_air:
                opacity = 0.55
            if opacity <= 0.05:
                continue
            sizes = self._airport_sizes[nodes] if self.map.is_air and role == "working" else None
            by_component = layers.components and role != "weather"
            colour = self._component_colours if by_component else self.colour(role)
            shades = self._component_shades[nodes] if by_component else None
            outline = halo if own > 2.2 and opacity > 0.8 else None
            yield Dots(self._places[role], colour, own, STATE_SYMBOLS[role], outline, opacity, shades, sizes)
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
    def _airport_sizes(self) -> np.ndarray:
        return 0.7 + 1.1 * np.sqrt(self.render_index.degrees / max(self.render_index.degrees.max(), 20))

    @cached_property
    def _open_air_links(self) -> Geometry:
        if not self.conditions.closures:
            return self.render_index.roads.get(RoadClass.STREET) or self.render_index.course(
                self.render_index.is_drawn
            )
        return self.render_index.course(self.render_index.is_drawn & self.conditions.open_links)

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

    @property
    def _component_colours(self) -> tuple[str, ...]:
        return self.theme.series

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
