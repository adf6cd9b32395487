"""What deserves a label at each scale, the most important first."""

import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from routescope.core import wording
from routescope.core.graph.parts import RoadClass
from routescope.core.kernel_loading import is_warming
from routescope.core.places.names import node_label
from routescope.gui.canvas.globe import Globe
from routescope.gui.canvas.projection import AnyProjection, Box
from routescope.gui.canvas.shapes import Geometry
from routescope.gui.canvas.tiles.basemap import BaseMap
from routescope.gui.canvas.tiles.labels import Candidate, Label, LabelPlacer, around, shortened, text_width

# Kind of place: its rank, the size of its name, and the metres in a pixel between which it is shown.
_SETTLEMENTS = {
    "city": (0, 15, 4, math.inf),
    "town": (1, 13, 3, 400),
    "village": (2, 12, 1.5, 70),
    "suburb": (3, 12, 1.2, 40),
    "quarter": (4, 11, 1, 12),
    "neighbourhood": (5, 11, 0.8, 8),
    "hamlet": (6, 11, 0.5, 20),
}
_SIGHTS_UNTIL_M = 0.45
_MOST_IN_CELL = 70
_MOST_PIECES_IN_CELL = 4000


def label_placer(basemap: BaseMap, scale: float, globe: Globe | None = None) -> LabelPlacer:
    projection = globe or basemap.projection
    usual = _MapLabels(basemap, scale, projection).sources() if basemap.has_map_labels else []
    sources = [*basemap.own_labels(scale, projection), *usual]
    return LabelPlacer(scale, sources, projection.wraps, basemap.occupied(scale, globe))


class _MapLabels:
    """Each source takes a box of the world, and yields the candidates that belong to it."""

    def __init__(self, basemap: BaseMap, scale: float, projection: AnyProjection) -> None:
        self.basemap, self.scale = basemap, scale
        self.render_index, self.map, self.theme = basemap.render_index, basemap.map, basemap.theme
        self.projection = projection
        self.pixel_m = self.render_index.pixel_m(scale)
        self.gap = basemap.vertex_radius(scale) * (1.6 if self.map.is_air else 1) + 3

    def sources(self) -> list[Callable[[Box], Iterable[Candidate]]]:
        layers, map, is_loud = self.basemap.layers, self.map, not self.basemap.quiet
        wanted = (
            (
                self._works,
                layers.icons and self.basemap.conditions.closures and len(self.basemap.closed_edges),
            ),
            (self._weather, layers.icons and layers.weather and self.basemap.counts["weather"]),
            (self._node_ids, layers.node_ids),
            (self._weights, layers.weights),
            (self._named_nodes, layers.names and map.node_names),
            (self._settlements, layers.names and map.landmarks and (is_loud or self.pixel_m > 8)),
            (
                self._car_parks,
                is_loud and layers.icons and layers.car_park and map.car_parks and self.pixel_m < 3,
            ),
            (self._streets, layers.names and map.street_names and self.pixel_m < 25 and not is_warming()),
            (self._sights, layers.names and map.landmarks and self.pixel_m < _SIGHTS_UNTIL_M),
        )
        return [source for source, is_wanted in wanted if is_wanted]

    def _inside(self, geometry: Geometry, box: Box) -> np.ndarray:
        return geometry.projected(self.projection).inside(box)

    def _at(self, geometry: Geometry, rows: np.ndarray) -> Iterator[tuple[int, float, float]]:
        pixels = geometry.projected(self.projection).rows[rows, :2] * self.scale
        return zip(rows.tolist(), *pixels.T.tolist(), strict=True)

    def _works(self, box: Box) -> Iterator[Candidate]:
        course = self.basemap.closed_edges
        rows = self._inside(course, box)
        rows = rows[len(rows) // 2 :][:1]
        for x1, y1, x2, y2 in (course.projected(self.projection).rows[rows] * self.scale).tolist():
            share = min(0.5, 100 / (math.hypot(x2 - x1, y2 - y1) + 1))
            x, y = x1 + share * (x2 - x1), y1 + share * (y2 - y1)
            yield (Label(x, y, "traffic-cone", self.theme.closed, is_icon=True, spaced=True),)

    def _weather(self, box: Box) -> Iterator[Candidate]:
        nodes = self._inside(self.render_index.nodes, box)
        nodes = nodes[self.basemap.conditions.closed.nodes[nodes]]
        for _, x, y in self._at(self.render_index.nodes, nodes) if len(nodes) <= 6 else ():
            yield (
                Label(x, y - self.gap - 11, "cloud-lightning", self.basemap.colour("weather"), is_icon=True),
            )

    def _node_ids(self, box: Box) -> Iterator[Candidate]:
        nodes = self._inside(self.render_index.nodes, box)
        nodes = nodes[self.basemap.conditions.graph.has_node[nodes]]
        for node, x, y in self._at(self.render_index.nodes, nodes[:: len(nodes) // 150 + 1]):
            yield around(Label(x, y, shortened(self.map.node_id(node)), self.theme.text, 10), self.gap)

    def _weights(self, box: Box) -> Iterator[Candidate]:
        pieces, world = self.map.pieces, self.render_index.pieces.projected(self.projection)
        rows = world.near(box)
        links = pieces.links[rows]
        x, y = (world.rows[rows, :2] + world.rows[rows, 2:]).T / 2
        chosen = (
            rows == (pieces.starts[links] + pieces.starts[links + 1] - 1) // 2
        ) & self.render_index.is_drawn[links]
        chosen &= (x >= box[0]) & (x < box[2]) & (y >= box[1]) & (y < box[3])
        chosen &= self.basemap.conditions.graph.legal_links[links]
        steps = np.hypot(*(world.rows[rows, 2:] - world.rows[rows, :2]).T) * np.diff(pieces.starts)[links]
        longest = np.flatnonzero(chosen & (steps * self.scale > 30))
        for index in longest[np.argsort(-steps[longest])][: 2 * _MOST_IN_CELL].tolist():
            length = self.map.links.length_m[links[index]]
            text = wording.distance(length) if self.map.is_geographic else f"{length:.4g}"
            yield (Label(x[index] * self.scale, y[index] * self.scale, text, self.theme.accent_text, 10),)

    def _named_nodes(self, box: Box) -> Iterator[Candidate]:
        names, inside = self.map.node_names, self._inside(self.render_index.nodes, box)[:2000].tolist()
        nodes = [node for node in inside if node in names]
        for node, x, y in self._at(self.render_index.nodes, np.array(nodes[:_MOST_IN_CELL], int)):
            yield around(
                Label(x, y, shortened(node_label(self.map, node)), self.theme.text, 12), self.gap + 2
            )

    def _settlements(self, box: Box) -> Iterator[Candidate]:
        found = []
        for index, x, y in self._at(
            self.render_index.landmarks, self._inside(self.render_index.landmarks, box)
        ):
            landmark = self.map.landmarks[index]
            rank, size, nearest, farthest = _SETTLEMENTS.get(landmark.kind, (0, 0, 0, 0))
            if nearest < self.pixel_m < farthest:
                colour = self.theme.text if rank < 2 else self.theme.label
                found.append((rank, Label(x, y, shortened(landmark.name), colour, size, 600)))
        return ((label,) for _, label in sorted(found)[:_MOST_IN_CELL])

    def _sights(self, box: Box) -> Iterator[Candidate]:
        rows = self._inside(self.render_index.landmarks, box)
        for index, x, y in self._at(self.render_index.landmarks, rows[:: len(rows) // 6 + 1]):
            if self.map.landmarks[index].kind not in _SETTLEMENTS:
                yield (Label(x, y, shortened(self.map.landmarks[index].name), self.theme.muted, 10, 400),)

    def _car_parks(self, box: Box) -> Iterator[Candidate]:
        for _, x, y in self._at(
            self.render_index.car_parks, self._inside(self.render_index.car_parks, box)[:_MOST_IN_CELL]
        ):
            yield (Label(x, y, "P", self.theme.car_park, is_icon=True),)

    def _streets(self, box: Box) -> Iterator[Candidate]:
        """Names go on runs that are straight to within a few pixels."""
        import shapely

        world, links = self.render_index.pieces.projected(self.projection), self.map.links
        more = 130 / self.scale
        rows = world.near((box[0] - more, box[1] - more, box[2] + more, box[3] + more))
        own = self.map.pieces.links[rows]
        least = (
            RoadClass.PATH
            if self.pixel_m < 1.5
            else RoadClass.STREET
            if self.pixel_m < 5
            else RoadClass.TERTIARY
        )
        rows = rows[
            (links.name[own] >= 0) & (links.road_class[own] >= least) & self.render_index.is_drawn[own]
        ]
        if not len(rows):
            return
        rows = rows[np.argsort(-links.road_class[self.map.pieces.links[rows]].astype(int), kind="stable")]
        rows = rows[:_MOST_PIECES_IN_CELL]
        own = self.map.pieces.links[rows]
        names, first, street = np.unique(links.name[own], return_index=True, return_inverse=True)
        order = np.argsort(street, kind="stable")
        lines = shapely.linestrings((world.rows[rows[order]] * self.scale).reshape(-1, 2, 2))
        merged = shapely.line_merge(shapely.multilinestrings(lines, indices=street[order]))
        parts, part_street = shapely.get_parts(
            shapely.simplify(merged, 3.0, preserve_topology=False), return_index=True
        )
        corners, part = shapely.get_coordinates(parts, return_index=True)
        starts = np.flatnonzero(part[1:] == part[:-1])
        lengths = np.hypot(*(corners[starts + 1] - corners[starts]).T)
        ranks = lengths + 25.0 * links.road_class[own[first]][part_street[part[starts]]]
        for run in np.argsort(-ranks)[lengths[np.argsort(-ranks)] > 30][: 2 * _MOST_IN_CELL].tolist():
            name = shortened(self.map.street_names[names[part_street[part[starts[run]]]]])
            (x1, y1), (x2, y2) = corners[starts[run] : starts[run] + 2].tolist()
            yield self._along(name, x1, y1, x2, y2, box)

    def _along(self, name: str, x1: float, y1: float, x2: float, y2: float, box: Box) -> Candidate:
        size = 11 if self.pixel_m < 1.3 else 10
        spare = 1 - text_width(name, size) * 0.9 / math.hypot(x2 - x1, y2 - y1)
        angle = math.atan((y2 - y1) / (x2 - x1)) if x2 != x1 else -math.pi / 2
        shares = (0.5 + spare * shift for shift in (0, -0.2, 0.2, -0.45, 0.45)) if spare > 0 else ()
        places = ((x1 + share * (x2 - x1), y1 + share * (y2 - y1)) for share in shares)
        colour = self.theme.faint if self.basemap.quiet else self.theme.label
        return tuple(
            Label(x, y, name, colour, size, 500, angle, spaced=True)
            for x, y in places
            if box[0] <= x / self.scale < box[2] and box[1] <= y / self.scale < box[3]
        )
