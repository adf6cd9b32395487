"""What is under the pointer, and what to say about it."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from routescope.core import wording
from routescope.core.graph.conditions import VertexState
from routescope.core.graph.parts import BACKWARD, FORWARD, PROFILES, CarPark
from routescope.core.places.names import node_title
from routescope.gui.canvas.projection import Projection
from routescope.gui.canvas.shapes import Geometry
from routescope.gui.canvas.tiles.basemap import BaseMap

REACH_PIXELS = 9.0
_STATES = {
    VertexState.WORKING: "Working",
    VertexState.WEATHER: "Closed by weather",
    VertexState.CUT_OFF: "Cut off from the main component",
}


@dataclass(frozen=True)
class Pick:
    """A point in the map's coordinates, with what is drawn there. An index is -1 where there is nothing."""

    x: float
    y: float
    scale: float
    projection: Projection
    key: Hashable = None  # of a marker
    node: int = -1
    on_node: bool = False  # not merely near it, but on its symbol
    link: int = -1
    car_park: int = -1
    shift: bool = False

    def nearest(self, geometry: Geometry, pixels: float = REACH_PIXELS) -> int:
        """The row of a geometry, points or segments, that is nearest and within reach; else -1."""
        return self.nearest_with_distance(geometry, pixels)[0]

    def nearest_with_distance(
        self, geometry: Geometry, pixels: float = REACH_PIXELS, allowed: np.ndarray | None = None
    ) -> tuple[int, float]:
        projected, reach = geometry.projected(self.projection), pixels / self.scale
        x, y = self.x, float(self.projection.world_y(self.y))
        near = projected.near((x - reach, y - reach, x + reach, y + reach))
        near = near if allowed is None else near[allowed[near]]
        if not len(near):
            return -1, np.inf
        tails = projected.rows[near, :2] - (x, y)
        steps = projected.rows[near, -2:] - projected.rows[near, :2]
        share = np.clip(-(tails * steps).sum(axis=1) / np.maximum((steps * steps).sum(axis=1), 1e-300), 0, 1)
        distances = np.hypot(*(tails + share[:, None] * steps).T) * self.scale
        best = int(distances.argmin())
        return (int(near[best]), float(distances[best])) if distances[best] <= pixels else (-1, np.inf)


def pick_at(
    basemap: BaseMap, x: float, y: float, scale: float, key: Hashable = None, shift: bool = False
) -> Pick:
    """`x` and `y` are in the world."""
    render_index, map, projection = basemap.render_index, basemap.map, basemap.projection
    point = Pick(x, projection.map_y(y), scale, projection)
    node, distance = point.nearest_with_distance(
        render_index.nodes, allowed=basemap.conditions.graph.has_node
    )
    radius = basemap.vertex_radius(scale)
    stands_out = node >= 0 and (radius > 2.2 or basemap.conditions.vertex_states[node] == VertexState.WEATHER)
    on_node = node >= 0 and (map.is_air or (stands_out and distance <= max(radius, 3) + 2))
    piece = point.nearest(render_index.pieces)
    link = int(map.pieces.links[piece]) if piece >= 0 else -1
    car_park = point.nearest(render_index.car_parks, 7) if basemap.layers.car_park else -1
    return Pick(point.x, point.y, scale, projection, key, node, bool(on_node), link, car_park, shift)


def details(basemap: BaseMap, pick: Pick) -> str:
    """A title, and lines under it."""
    if pick.car_park >= 0:
        return _car_park(basemap.map.car_parks[pick.car_park])
    if pick.on_node:
        return _node(basemap, pick.node)
    # Among thousands of air links, the one under the pointer is there by chance.
    is_telling = len(basemap.map.links) < 2000 or not basemap.map.is_air
    return _link(basemap, pick.link) if pick.link >= 0 and is_telling else ""


def _car_park(car_park: CarPark) -> str:
    facts = [
        "Public" if car_park.public else "Not public",
        *([wording.count(car_park.capacity, "place")] if car_park.capacity is not None else []),
        *([] if car_park.fee is None else ["for a fee" if car_park.fee else "free"]),
    ]
    return f"{car_park.name or 'Car park'}\n{' · '.join(facts)}"


def _node(basemap: BaseMap, node: int) -> str:
    map, conditions = basemap.map, basemap.conditions
    state = _STATES[conditions.vertex_states[node]]
    if conditions.vertex_states[node] == VertexState.CUT_OFF:
        state += f", in one of {int(conditions.components.sizes[conditions.components.labels[node]]):,}"
    leaving = wording.count(len(conditions.graph.plain.leaving(node)), "link" if map.is_air else "edge")
    if map.is_air:
        airport = map.airports[node]
        where = ", ".join(filter(None, [airport.city, airport.country]))
        return "\n".join(
            filter(None, [f"{map.node_id(node)} {airport.name}", where, f"{state} · {leaving} out"])
        )
    title = " · ".join(filter(None, [node_title(map, node), f"Vertex {map.node_id(node)}"]))
    position = (
        f"{map.y[node]:.6f}, {map.x[node]:.6f}" if map.is_geographic else f"{map.x[node]:g}, {map.y[node]:g}"
    )
    return f"{title}\n{state} · {leaving} out\n{position}"


def _link(basemap: BaseMap, link: int) -> str:
    map, conditions = basemap.map, basemap.conditions
    profile = conditions.graph.profile
    access = int(map.links.access[link, PROFILES.index(profile)]) & (FORWARD | BACKWARD)
    ends = [map.node_id(map.links.tails[link]), map.node_id(map.links.heads[link])]
    two_way = access == FORWARD | BACKWARD or map.has_opposite[link]
    joined = (" ↔ " if two_way or not access else " → ").join(ends[::-1] if access == BACKWARD else ends)
    facts = [wording.distance(map.links.length_m[link])]
    if access:
        facts += [wording.duration(conditions.edge_seconds[2 * link]), "two-way" if two_way else "one-way"]
        facts += ["closed"] * (not conditions.open_links[link])
    else:
        facts.append(f"not open by {profile}")
    return f"{map.street_name(link) or joined}\n{' · '.join(facts)}"
