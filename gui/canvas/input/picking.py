"""What is under the pointer, and what to say about it."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from routescope.core import wording
from routescope.core.graph.conditions import VertexState
from routescope.core.graph.geometry import wrapped
from routescope.core.graph.parts import BACKWARD, FORWARD, PROFILES, CarPark
from routescope.core.paths.hops import hops_from
from routescope.core.places.names import node_title
from routescope.gui.canvas.basemaps.air import AirMap
from routescope.gui.canvas.projection import AnyProjection, Viewport
from routescope.gui.canvas.shapes import Geometry
from routescope.gui.canvas.tiles.basemap import BaseMap

REACH_PIXELS = 9.0
_MOST_NAMED = 6
_STATES = {
    VertexState.WORKING: "Connected",
    VertexState.WEATHER: "Closed by weather",
    VertexState.CUT_OFF: "Cut off from the rest",
}


@dataclass(frozen=True)
class Pick:
    """A point in the map's coordinates, with what is drawn there. An index is -1 where there is nothing."""

    x: float
    y: float
    scale: float
    projection: AnyProjection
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
        x, y = self.projection.to_world(np.array([(self.x, self.y)]))[0].tolist()
        near = projected.near((x - reach, y - reach, x + reach, y + reach))
        if is_at_date_line := self.projection.wraps and abs(x) + reach > 180:
            beyond = x - math.copysign(360, x)
            near = np.r_[near, projected.near((beyond - reach, y - reach, beyond + reach, y + reach))]
        near = near if allowed is None else near[allowed[near]]
        if not len(near):
            return -1, np.inf
        tails = projected.rows[near, :2] - (x, y)
        if is_at_date_line:
            tails[:, 0] = wrapped(tails[:, 0])
        steps = projected.rows[near, -2:] - projected.rows[near, :2]
        share = np.clip(-(tails * steps).sum(axis=1) / np.maximum((steps * steps).sum(axis=1), 1e-300), 0, 1)
        distances = np.hypot(*(tails + share[:, None] * steps).T) * self.scale
        best = int(distances.argmin())
        return (int(near[best]), float(distances[best])) if distances[best] <= pixels else (-1, np.inf)


def pick_at(
    basemap: BaseMap, viewport: Viewport, at: tuple[float, float], named: Sequence[int] = ()
) -> Pick | None:
    """What is at a pixel; None beside the globe. Of airports that lie close, a `named` one wins."""
    render_index, map, scale = basemap.render_index, basemap.map, viewport.scale
    projection = viewport.globe or basemap.projection
    if (place := projection.to_map(*viewport.to_world(*at))) is None:
        return None
    point = Pick(*place, scale, projection)
    if map.grid:
        cell = map.find_node(f"{round(point.x)},{round(point.y)}")
        return point if cell is None else replace(point, node=cell, on_node=True)
    radius = basemap.vertex_radius(scale)
    reach = max(REACH_PIXELS, radius + 3)
    node, distance = point.nearest_with_distance(render_index.nodes, reach, basemap.conditions.graph.has_node)
    if isinstance(basemap, AirMap) and node >= 0:
        node = _airport(basemap, viewport, at, named)
    stands_out = node >= 0 and (radius > 2.2 or basemap.conditions.vertex_states[node] == VertexState.WEATHER)
    on_node = node >= 0 and (map.is_air or (stands_out and distance <= max(radius, 3) + 2))
    pieces, links = render_index.drawn if map.is_air else (render_index.pieces, map.pieces.links)
    link = int(links[piece]) if (piece := point.nearest(pieces)) >= 0 else -1
    car_park = point.nearest(render_index.car_parks, 7) if basemap.layers.car_park else -1
    return replace(point, node=node, on_node=bool(on_node), link=link, car_park=car_park)


def _airport(basemap: AirMap, viewport: Viewport, at: tuple[float, float], named: Sequence[int]) -> int:
    """The one that is seen there: a large dot hides a small one, and a name or a closure stands out."""
    distances = np.hypot(*(viewport.pixels(basemap.projection, basemap.render_index.nodes.rows) - at).T)
    nodes = np.flatnonzero(distances <= distances.min() + REACH_PIXELS)
    is_marked = np.isin(nodes, named) | basemap.conditions.closed.nodes[nodes]
    return int(
        nodes[(distances[nodes] - basemap.airport_radii(viewport.scale, nodes) - 4 * is_marked).argmin()]
    )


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
        state += f", in a group of {int(conditions.components.sizes[conditions.components.labels[node]]):,}"
    leaving = wording.count(len(conditions.graph.plain.leaving(node)), "link" if map.is_air else "edge")
    if map.is_air:
        airport = map.airports[node]
        where = ", ".join(filter(None, [airport.city, airport.country]))
        lines = (
            f"{map.node_id(node)} {airport.name}",
            where,
            f"{state} · {leaving} out",
            _flights(basemap, node),
        )
        return "\n".join(filter(None, lines))
    if map.is_unitless:
        is_closed = conditions.vertex_states[node] == VertexState.WEATHER
        if map.grid:
            return f"Cell {map.node_id(node)}\nCosts {map.grid.costs[int(map.y[node]), int(map.x[node])]:g}"
        estimate = [f"h = {map.weight_text(map.estimates[node])}"] if node in map.estimates else []
        return (
            f"{map.label(node)}\n{' · '.join([*['Closed'] * bool(is_closed), f'{leaving} out', *estimate])}"
        )
    title = " · ".join(filter(None, [node_title(map, node), f"Vertex {map.node_id(node)}"]))
    position = (
        f"{map.y[node]:.6f}, {map.x[node]:.6f}" if map.is_geographic else f"{map.x[node]:g}, {map.y[node]:g}"
    )
    return f"{title}\n{state} · {leaving} out\n{position}"


def stranded_text(basemap: AirMap) -> str:
    """The airports that the closures cut off, the busiest first."""
    nodes = basemap.stranded[np.argsort(-basemap.render_index.degrees[basemap.stranded], kind="stable")]
    names = basemap.map.node_ids(nodes[:_MOST_NAMED])
    rest = f" and {len(nodes) - len(names):,} more" if len(nodes) > len(names) else ""
    return f"The closures cut off {wording.count(len(nodes), 'airport')}\n{', '.join(names)}{rest}"


def _flights(basemap: BaseMap, node: int) -> str:
    if isinstance(basemap, AirMap) and basemap.conditions.closed.nodes[node] and len(basemap.stranded):
        return stranded_text(basemap).replace("\n", ": ")
    counts = np.bincount(hops_from(basemap.conditions, node, 3).hops + 1, minlength=5)[2:].tolist()
    if not counts[0]:
        return ""
    return f"{wording.count(counts[0], 'place')} one flight away, {counts[1]:,} two, and {counts[2]:,} three"


def _link(basemap: BaseMap, link: int) -> str:
    map, conditions = basemap.map, basemap.conditions
    profile = conditions.graph.profile
    access = int(map.links.access[link, PROFILES.index(profile)]) & (FORWARD | BACKWARD)
    name = map.label if map.is_abstract else map.node_id
    ends = [name(map.links.tails[link]), name(map.links.heads[link])]
    two_way = access == FORWARD | BACKWARD or (map.has_opposite[link] and not map.is_abstract)
    joined = (" ↔ " if two_way or not access else " → ").join(ends[::-1] if access == BACKWARD else ends)
    if map.is_unitless:
        weight = map.weight_text(float(map.links.length_m[link]))
        return f"{joined}\nWeight {weight}{'' if conditions.open_links[link] else ' · closed'}"
    facts = [wording.distance(map.links.length_m[link])]
    if access:
        facts += [wording.duration(conditions.edge_seconds[2 * link]), "two-way" if two_way else "one-way"]
        facts += ["closed"] * (not conditions.open_links[link])
    else:
        facts.append(f"not open by {profile}")
    return f"{map.street_name(link) or joined}\n{' · '.join(facts)}"
