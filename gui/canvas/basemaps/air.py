"""An air network, on the flat map or on the globe."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property, partial

import numpy as np

from routescope.core.formats.maps.bundled import world
from routescope.core.graph.conditions import Conditions
from routescope.core.graph.geometry import great_circles
from routescope.core.graph.scenery import Feature
from routescope.core.kernel_loading import is_warming
from routescope.core.places.names import node_title
from routescope.gui.canvas.globe import RADIUS, Globe
from routescope.gui.canvas.layers import STATE_SYMBOLS, Layers, LegendEntry
from routescope.gui.canvas.projection import AnyProjection, Box, Viewport
from routescope.gui.canvas.shapes import (
    Areas,
    Dots,
    Geometry,
    Glow,
    Haze,
    Lines,
    Shape,
    Traffic,
    points,
    polyline,
)
from routescope.gui.canvas.tiles import cartography, raster
from routescope.gui.canvas.tiles.basemap import BaseMap
from routescope.gui.canvas.tiles.labels import Candidate, Label, LabelSource, around, shortened
from routescope.gui.canvas.tiles.render_index import sorted_scenery
from routescope.gui.theme import Theme, mix

# The atmosphere's opacity, at shares of the globe's radius.
_RIM = (
    (0.87, 0),
    (0.94, 0.08),
    (0.98, 0.25),
    (0.997, 0.65),
    (1.001, 1),
    (1.012, 0.5),
    (1.035, 0.16),
    (1.07, 0),
)
_NAMED_WITHIN = 0.95 * RADIUS  # nearer the rim, airports are too crowded
_MARKER_ROOM = 70, 26  # pixels to either side, and up and down, for a marker and its title
_MOST_ROUGH_LINKS, _MOST_ROUGH_AIRPORTS = 800, 600
_ROUGH_DEGREES = 0.25  # how far a rough coast may stray
_HUBS = 45
_MOST_LIT = 400  # closed or cut-off airports that glow
_MOST_NAMED = 80  # of those, that are named before any other


class AirMap(BaseMap):
    def __init__(
        self, conditions: Conditions, layers: Layers, theme: Theme, quiet: bool = False, plain: bool = False
    ) -> None:
        super().__init__(conditions, layers, theme, quiet, plain)
        self.is_globe = self.layers.globe
        self.dim_colour, self.dimming = theme.space, 0.4
        self.background = theme.space if self.is_globe else self._colours.water
        self._rough: tuple[float, list[Shape | Haze]] = 0.0, []

    def prepare(self) -> None:
        raster.warm_up(is_air=True, is_globe=self.is_globe)
        _ = self.render_index.home, self.render_index.drawn[0].projected(self.projection)
        for shape in self.rough_shapes(5.0) if self.is_globe else ():
            if not isinstance(shape, Haze):
                shape.outlines(Globe()) if isinstance(shape, Areas) else shape.geometry.projected(Globe())

    def whole(self, viewport: Viewport) -> Viewport:
        if not self.is_globe:
            return super().whole(viewport)
        globe = Globe.above(
            np.repeat(self.render_index.nodes.rows, self.render_index.degrees // 8 + 1, axis=0)
        )
        globe = Globe(globe.lon, float(np.clip(globe.lat, -35, 35)))
        return replace(viewport.fitted((-RADIUS, -RADIUS, RADIUS, RADIUS), 22), globe=globe)

    def vertex_radius(self, scale: float) -> float:
        return float(np.clip(1.5 * (scale / 4) ** 0.4 * (3000 / (len(self.map.ids) + 60)) ** 0.16, 1.0, 4.0))

    def airport_radii(self, scale: float, nodes: np.ndarray) -> np.ndarray:
        return self.vertex_radius(scale) * self._sizes[nodes]

    def wave_width(self, scale: float) -> float:
        return 1.1

    @cached_property
    def stranded(self) -> np.ndarray:
        """The airports that the closures have cut off."""
        nodes = self.nodes["cut_off"]
        return nodes[self.conditions.graph.components.labels[nodes] == 0] if len(nodes) else nodes

    def legend(self) -> list[LegendEntry]:
        entries = super().legend()
        if count := len(self.stranded):
            entries.insert(3, LegendEntry("Of those, by closures", self.colour("cut_off"), "ringed", count))
        return entries

    # Shapes.

    def rough_shapes(self, scale: float) -> list[Shape | Haze]:
        if self._rough[0] != scale:
            traffic = self._traffic(scale, *self._rough_links)
            opacity = min(traffic.opacity * traffic.weight * 0.45, 0.6)
            links = [Lines(traffic.geometry, mix(*traffic.colour, 0.25), 1.0, opacity)] * self.layers.edges
            scenery = self._globe(_rough_scenery(), is_rough=True)
            self._rough = (
                scale,
                [*scenery, *links, *self._closed_areas(), *map(self._busiest, self._vertices(scale))],
            )
        return self._rough[1]

    def _busiest(self, shape: Shape) -> Shape:
        """The dots of the working airports, without the smallest."""
        if not (
            isinstance(shape, Dots) and shape.sizes is not None and shape.geometry is self._places["working"]
        ):
            return shape
        places, kept = self._largest
        return replace(shape, geometry=places, sizes=shape.sizes[kept])

    @cached_property
    def _largest(self) -> tuple[Geometry, np.ndarray]:
        kept = np.sort(np.argsort(-self._sizes[self.nodes["working"]], kind="stable")[:_MOST_ROUGH_AIRPORTS])
        return points(self._places["working"].rows[kept]), kept

    def lit(self, node: int) -> tuple[Shape, ...]:
        """An airport, the open links that leave it, and where they lead."""
        graph, theme, places = self.conditions.graph, self.theme, self.render_index.nodes.rows
        edges = graph.plain.edges[graph.plain.leaving(node)]
        edges = edges[self.conditions.open_edges[edges]]
        colour = theme.highlight if theme.is_dark else mix(theme.highlight, theme.danger, 0.35)
        course = Geometry(great_circles(self.map.link_ends(edges >> 1))[0])
        return (
            Lines(course, colour, 1.0 if len(edges) > 40 else 1.5, 0.6 if len(edges) > 40 else 0.9),
            Dots(points(places[graph.edge_heads[edges]]), colour, 2.2),
            Dots(points(places[node]), colour, 5.5, outline=theme.halo),
        )

    def obstacles(self, scale: float) -> Iterator[Shape]:
        yield from self._closed_areas()
        yield from self._troubled(scale, "weather")

    def _scenery(self, scale: float) -> Iterator[Shape | Haze]:
        if self.is_globe:
            return self._globe(self.render_index.scenery)
        return cartography.scenery(self.render_index, self._colours, scale, self.layers.scenery)

    @property
    def _colours(self) -> Theme:
        """In the dark, land must be lighter than under streets, to be told from the sea."""
        theme = self.theme
        if not theme.is_dark:
            return theme
        return replace(theme, land=mix(theme.land, "#7085a8", 0.25), water=mix(theme.water, "#061a3a", 0.6))

    def _globe(self, scenery: dict[Feature, Areas], is_rough: bool = False) -> Iterator[Shape | Haze]:
        """The rim lies over the land, or in a rough frame under it, where it need not be painted again."""
        theme = self._colours
        edge = mix(theme.space, theme.atmosphere, 0.8)
        rim = Haze(tuple((at * RADIUS, edge, opacity) for at, opacity in _RIM))
        yield Haze(((0.0, theme.water, 1.0), (RADIUS, theme.water, 1.0)))
        yield from [rim] * is_rough
        yield Lines(_graticule(), mix(theme.water, theme.label, 0.2), 0.7)
        yield replace(scenery[Feature.LAND], colour=theme.land)
        if self.layers.scenery:
            yield from [
                replace(scenery[each], colour=theme.water) for each in scenery if each is Feature.WATER
            ]
            yield Lines(scenery[Feature.BORDER].geometry, mix(theme.country_border, theme.label, 0.08), 0.7)
        yield from [rim] * (not is_rough)

    def _links(self, scale: float) -> Sequence[Shape]:
        return [self._traffic(scale, *(self._rough_links if is_warming() else (self._open_course, 1.0)))]

    def _traffic(self, scale: float, course: Geometry, weight: float) -> Traffic:
        opacity = np.clip(8 / np.sqrt(len(self.map.links) // 2 + 1) * (scale / 4) ** 0.4, 0.07, 0.9)
        colours = self.theme.air_link, self.theme.air_link if self.quiet else self.theme.air_lane
        return Traffic(course, colours, float(opacity) * (0.25 if self.quiet else 1), weight)

    @cached_property
    def _open_links(self) -> np.ndarray:
        return self.render_index.is_drawn & self.conditions.open_links

    @cached_property
    def _open_course(self) -> Geometry:
        return (
            self.render_index.course(self._open_links)
            if self.conditions.closures
            else self.render_index.drawn[0]
        )

    @cached_property
    def _rough_links(self) -> tuple[Geometry, float]:
        """A sample, and how many links each stands for. It takes the same ones whatever is closed."""
        links = np.flatnonzero(self.render_index.is_drawn)
        sample = links[:: len(links) // _MOST_ROUGH_LINKS + 1]
        course = Geometry(great_circles(self.map.link_ends(sample[self._open_links[sample]]), 8.0)[0])
        return course, (len(links) / (len(sample) or 1)) ** 0.8

    @cached_property
    def _sizes(self) -> np.ndarray:
        return 0.6 + 1.6 * np.sqrt(self.render_index.degrees / max(self.render_index.degrees.max(), 40))

    def _vertices(self, scale: float) -> Iterator[Shape]:
        radius, layers, theme, nodes = (
            self.vertex_radius(scale),
            self.layers,
            self.theme,
            self.nodes["working"],
        )
        if layers.working:
            own = self.colour("working") if layers.classic else mix(theme.working, theme.air_lane, 0.45)
            yield Dots(
                self._places["working"],
                theme.series[0] if layers.components else own,
                radius,
                outline=theme.halo if radius > 2.2 and not self.quiet else None,
                opacity=0.4 if self.quiet else 1.0,
                sizes=self._sizes[nodes],
            )
        yield from self._troubled(scale, "cut_off")
        yield from self._troubled(scale, "weather")

    def _troubled(self, scale: float, role: str) -> Iterator[Shape]:
        """The fewer they are, the larger, so that they are seen at once on the whole world."""
        nodes, colour, places = self.nodes[role], self.colour(role), self._places[role]
        if not (len(nodes) and getattr(self.layers, role)):
            return
        radius = max(self.vertex_radius(scale) * 1.3, min(2.0 + 13 / np.sqrt(len(nodes)), 4.8))
        lit, sizes = places, np.ones(len(nodes))
        if role == "cut_off":  # those that always are matter less than those that a closure has cut off
            lit, sizes = self._stranded_places, np.where(np.isin(nodes, self.stranded), 1.15, 0.78)
        if 0 < len(lit) < _MOST_LIT:
            yield Glow(lit, colour, 3.6 * radius, np.full(len(lit), min(4 / np.sqrt(len(lit)), 0.8)))
        dots = Dots(places, colour, radius, STATE_SYMBOLS[role], self.halo, sizes=sizes)
        if role == "cut_off" and self.layers.components:
            dots = replace(dots, colour=self.theme.series, shades=self._component_shades[nodes])
        yield dots

    @cached_property
    def _stranded_places(self) -> Geometry:
        return points(self.render_index.nodes.rows[self.stranded])

    # Names.

    def own_labels(self, scale: float, projection: AnyProjection) -> list[LabelSource]:
        troubled = (self.nodes["weather"], "weather"), (self.stranded, "cut_off")
        urgent = [
            each for each in troubled if getattr(self.layers, each[1]) and 0 < len(each[0]) < _MOST_NAMED
        ]
        # The hubs come first, as names are placed one square of the map after another.
        others = np.setdiff1d(
            np.arange(len(self.map.ids)), np.concatenate([[], *(each for each, _ in urgent)])
        )
        others = others[np.argsort(-self.render_index.degrees[others], kind="stable")]
        tiers = [*urgent, (others[:4], ""), (others[4:_HUBS], ""), (others[_HUBS:], "")]
        return [partial(self._names, scale, projection, *tier) for tier in tiers if self.layers.names]

    def _names(
        self, scale: float, projection: AnyProjection, among: np.ndarray, role: str, box: Box
    ) -> Iterator[Candidate]:
        """Of the busiest airports in a box, among some. `role` is their state, if it is a trouble."""
        world, degrees = self.render_index.nodes.projected(projection), self.render_index.degrees
        nodes = world.inside(box)
        in_full = len(nodes) < 25 and scale > 24
        has_icons = self.layers.icons and len(nodes) < 8 and scale > 90 and not role
        most = int(np.clip(7 + scale * 0.8, 8, 40)) if len(self.map.ids) > 120 else 70
        nodes = np.intersect1d(nodes, among)
        if self.is_globe:
            nodes = nodes[np.hypot(*world.rows[nodes].T) < _NAMED_WITHIN]
        if self.clear_of:
            apart = np.abs(world.rows[nodes, None] - projection.to_world(np.array(self.clear_of)))
            nodes = nodes[~(apart * scale < _MARKER_ROOM).all(axis=2).any(axis=1)]
        colour = mix(self.colour(role), self.theme.text, 0.3) if role else self.theme.label
        nodes = nodes[np.argsort(-degrees[nodes], kind="stable")][:most]
        hubs = world.rows[self._sizes > 1.3] * scale  # a name should hide none of these
        for node, radius in zip(nodes.tolist(), self.airport_radii(scale, nodes).tolist(), strict=True):
            (x, y), gap = (world.rows[node] * scale).tolist(), max(radius, 4.5 * bool(role)) + 3
            text = shortened(node_title(self.map, node) if in_full else self.map.node_id(node))
            if has_icons and self.conditions.open_nodes[node]:
                yield (Label(x, y - gap - 9, "plane", self.theme.working, is_icon=True, node=node),)
            sides = around(Label(x, y, text, colour, 11, 600, node=node), gap)
            boxes = np.array([side.box() for side in sides])[:, None]
            covered = ((hubs > boxes[..., :2] - 1) & (hubs < boxes[..., 2:] + 1)).all(axis=2).sum(axis=1)
            yield tuple(sides[at] for at in np.argsort(covered, kind="stable"))


@cache
def _graticule() -> Geometry:
    along, up = np.linspace(-180, 180, 91), np.linspace(-80, 80, 41)
    lines = [np.column_stack([along, np.full(91, lat)]) for lat in range(-60, 61, 30)]
    lines += [np.column_stack([np.full(41, lon), up]) for lon in range(-180, 180, 30)]
    return Geometry(np.vstack([polyline(line).rows for line in lines]))


@cache
def _rough_scenery() -> dict[Feature, Areas]:
    """The world's land and borders with few corners, and without the smallest islands."""
    import shapely

    scenery = world()
    owners = np.repeat(np.arange(len(scenery.ring_starts) - 1), np.diff(scenery.ring_starts))
    lines = shapely.simplify(
        shapely.linestrings(scenery.points, indices=owners), _ROUGH_DEGREES, preserve_topology=False
    )
    lines[shapely.length(lines) < 8 * _ROUGH_DEGREES] = None
    corners, rings = shapely.get_coordinates(shapely.segmentize(lines, 4.0), return_index=True)
    starts = np.r_[0, np.cumsum(np.bincount(rings, minlength=len(lines)))]
    return sorted_scenery(replace(scenery, points=corners, ring_starts=starts))
