"""Turn a place, as people write it, into a snapped point: a point on the network."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.graph.conditions import Conditions
from routescope.core.graph.geometry import distance_m
from routescope.core.graph.map import Map
from routescope.core.graph.parts import PRIVATE, PROFILES, PUSHED_BACKWARD, PUSHED_FORWARD, RoadClass
from routescope.core.graph.streets import links_at, middle_piece
from routescope.core.places.finding import find_place
from routescope.core.places.found import Found
from routescope.core.places.names import node_title
from routescope.core.places.written import coordinates_text

STREET_SNAP_LIMIT_M = 500.0
AIRPORT_SNAP_LIMIT_M = 300_000.0
PLANE_SNAP_LIMIT_SHARE = 0.1  # of the map's diagonal
# Within the limit, the main component wins over a nearer street that is cut off from it. Airports and the
# vertices of a plane lie far apart, and there it wins only by this share of the limit.
MAIN_PREFERENCE_SHARE = 0.3
NEAR_STREET_SHARE = 0.5  # of the limit: a nameless place is described by a street this close
AT_NODE_M = 0.02  # coordinates with seven decimals are this close to the node that they name

OWN_STREET_M = 300.0  # a house that is farther from the street of its address is reached by the nearest
OWN_STREET_SLACK_M = 60.0  # how far along that street one may have to stop, where the nearest part is closed
# Where one cannot stop, a road counts as twice as far away as it is, and this much more.
NO_STOPPING_M = 30.0
BRIDGE_M = 10.0
SECOND_CHOICE_M = 10.0  # added for a private road, and for a path on which a bike is pushed


@dataclass(frozen=True)
class SnappedPoint:
    """A point on the network: a node, or a fraction of the way along a link."""

    x: float
    y: float
    node: int = -1
    link: int = -1
    fraction: float = 0.0
    title: str = ""  # the name that it was asked for by
    note: str = ""  # what was assumed to find it


def describe(map: Map, snapped: SnappedPoint) -> str:
    """What to call a snapped point: by its name, its street, a street near it, its id or its coordinates."""
    name, is_near = name_of(map, snapped)
    if name:
        return f"Near {name}" if is_near else name
    if snapped.node >= 0:
        return map.label(snapped.node) if map.grid else f"Vertex {map.node_id(snapped.node)}"
    return f"{snapped.y:.5f}, {snapped.x:.5f}" if map.is_geographic else f"{snapped.x:.5g}, {snapped.y:.5g}"


def name_of(map: Map, snapped: SnappedPoint) -> tuple[str, bool]:
    """A snapped point's name, which may be empty, and whether it is only that of a street near it."""
    name = snapped.title or _own_name(map, snapped)
    return (name, False) if name else (street_near(map, snapped.x, snapped.y), True)


def _own_name(map: Map, snapped: SnappedPoint) -> str:
    if snapped.node < 0:
        return map.street_name(snapped.link)
    streets = (map.street_name(link) for link in links_at(map, snapped.node)) if map.street_names else ()
    return node_title(map, snapped.node) or next(filter(None, streets), "")


def street_near(map: Map, x: float, y: float) -> str:
    """The nearest street that has a name, if one is near."""
    if not map.street_names:
        return ""
    pieces, distances, _ = map.pieces.near(x, y, snap_limit_m(map) * NEAR_STREET_SHARE)
    links = map.pieces.links[pieces]
    named = map.links.name[links] >= 0
    return map.street_name(links[named][distances[named].argmin()]) if named.any() else ""


def snap_limit_m(map: Map) -> float:
    """The metres beyond which a point is off the map."""
    if map.is_geographic:
        return AIRPORT_SNAP_LIMIT_M if map.is_air else STREET_SNAP_LIMIT_M
    left, low, right, high = map.bounds
    return PLANE_SNAP_LIMIT_SHARE * float(np.hypot(right - left, high - low)) or 1.0


def locate(
    conditions: Conditions, place: str, prefer_main: bool = True, to_stop: bool = True
) -> SnappedPoint:
    """Snap a node id, an airport code, `lat,lon` (`x,y` on a plane), an address or a name to the network.

    `prefer_main` and `to_stop` are as in `snap`. Raises `InputError` if the place is unknown, ambiguous, or
    too far from any open street or airport.
    """
    if (node := conditions.map.find_node(place.strip())) is not None:
        return at_node(conditions, node)
    found = find_place(conditions.map, place)
    if found.node >= 0:
        snapped = at_node(conditions, found.node)
    elif found.match == "street" and found.links is not None:
        snapped = _on_street(conditions, found.links, prefer_main)
    else:
        own = _at_the_door(conditions, found, prefer_main)
        snapped = own or snap(conditions, found.x, found.y, prefer_main, to_stop)
    if not (found.title or found.note):
        return snapped
    return replace(snapped, title=found.title, note=f"{found.note} {snapped.note}".strip())


def gather(
    conditions: Conditions, places: Sequence[object], nearest: Sequence[SnappedPoint]
) -> list[SnappedPoint]:
    """The nearest points if they are in one component; else those beside the main one move onto it."""
    graph, labels = conditions.graph, conditions.graph.components.labels

    def component(snapped: SnappedPoint) -> int:
        if snapped.node >= 0:
            return int(labels[snapped.node])
        tail, head = labels[graph.edge_tails[2 * snapped.link]], labels[graph.edge_heads[2 * snapped.link]]
        return int(tail) if tail == head else -1

    found = [component(snapped) for snapped in nearest]
    if len(set(found)) == 1 and found[0] >= 0:
        return list(nearest)
    return [
        snapped if label == 0 or isinstance(place, SnappedPoint) else locate(conditions, str(place))
        for place, snapped, label in zip(places, nearest, found, strict=True)
    ]


def _at_the_door(conditions: Conditions, found: Found, prefer_main: bool) -> SnappedPoint | None:
    """The nearest point of the address's own street, and not of the alley behind the house."""
    pieces = conditions.map.pieces
    if found.links is None:
        return None
    for radius in (OWN_STREET_M / 3, OWN_STREET_M):
        near, distances, fractions = pieces.near(found.x, found.y, radius)
        links = pieces.links[near]
        if not (is_own := np.isin(links, found.links)).any():
            continue
        usable = (
            is_own
            & conditions.open_links[links]
            & (distances <= distances[is_own].min() + OWN_STREET_SLACK_M)
        )
        usable &= conditions.graph.main_links[links] | (not prefer_main)
        if usable.any():
            best = np.where(usable, _felt_distances(conditions, links, distances), np.inf).argmin()
            return _on_piece(conditions, near[best], float(fractions[best]))
    return None


def _on_street(conditions: Conditions, street: np.ndarray, prefer_main: bool) -> SnappedPoint:
    """The middle of a street, or of the part of it that can be used."""
    map, name = conditions.map, conditions.map.street_name(street[0])
    links = _narrowed(street, conditions.graph.legal_links, conditions.graph.main_links)
    piece, note = middle_piece(map, links), ""
    links = _narrowed(links, conditions.open_links, conditions.main_links if prefer_main else None)
    if map.pieces.links[piece] not in links:
        piece = middle_piece(map, links)
        note = f"The middle of {name} is closed or cut off: another part of it is used."
    x, y, fraction = map.pieces.point_on(piece, 0.5)
    link = int(map.pieces.links[piece])
    if conditions.graph.legal_links[link]:
        return SnappedPoint(x, y, link=link, fraction=fraction, note=note)
    note = f"{name} is not open by {conditions.graph.profile}: the nearest street is used."
    return replace(snap(conditions, x, y, prefer_main), note=note)


def _narrowed(links: np.ndarray, *wishes: np.ndarray | None) -> np.ndarray:
    """Each wish holds if any link meets it."""
    for wish in wishes:
        links = links[wish[links]] if wish is not None and wish[links].any() else links
    return links


def at_node(conditions: Conditions, node: int) -> SnappedPoint:
    return SnappedPoint(float(conditions.map.x[node]), float(conditions.map.y[node]), node=node)


def snap(
    conditions: Conditions, x: float, y: float, prefer_main: bool = True, to_stop: bool = True
) -> SnappedPoint:
    """The nearest point on an open edge, or the nearest open airport.

    On the globe, `x` is the longitude and `y` the latitude. Raises `InputError` beyond `snap_limit_m`.
    With `to_stop`, an ordinary street wins over a tunnel, motorway, bridge or ferry that is a little nearer.
    With `prefer_main`, a street of the main component wins over a nearer one that is cut off from it.
    The main component is that of the map with nothing closed: a place that a closure cuts off stays cut off.
    """
    map, graph, limit = conditions.map, conditions.graph, snap_limit_m(conditions.map)
    share = 1.0 if map.is_geographic and not map.is_air else MAIN_PREFERENCE_SHARE
    slack = limit * share if prefer_main else 0.0
    if map.is_air:
        distances = distance_m(map.space, map.x, map.y, x, y)
        nodes = np.flatnonzero(distances <= limit)
        if (is_open := conditions.open_nodes[nodes]).any():
            best, aim = _choose(distances[nodes], is_open, graph.components.labels[nodes] == 0, slack)
            return _moved(at_node(conditions, int(nodes[best])), distances[nodes[best]], aim)
    # Most points are beside a street, and a small circle is quick to search.
    for radius in () if map.is_air else (limit / 10, limit):
        pieces, distances, fractions = map.pieces.near(x, y, radius)
        links = map.pieces.links[pieces]
        is_open, main = conditions.open_links[links], graph.main_links[links]
        felt = _felt_distances(conditions, links, distances) if to_stop else distances
        if to_stop and felt is not distances:  # the very coordinates of a node mean that node
            felt = np.where((distances <= AT_NODE_M) & np.isin(fractions.round(2), (0, 1)), distances, felt)
        is_good = (is_open & main if prefer_main else is_open) & (felt <= radius)
        if (is_good if radius < limit else is_open).any():
            best, aim = _choose(np.where(graph.legal_links[links], felt, np.inf), is_open, main, slack)
            if not aim and (graph.barred_links[links] & (felt < felt[best] - NO_STOPPING_M)).any():
                aim = "off a road that the vehicle may not use, or avoids"
            return _moved(_on_piece(conditions, pieces[best], float(fractions[best])), distances[best], aim)
    thing = "airport" if map.is_air else "street"
    raise InputError(
        f"{coordinates_text(map, x, y)} is more than {wording.distance(limit)} from any open {thing}."
    )


def _choose(distances: np.ndarray, is_open: np.ndarray, main: np.ndarray, slack: float) -> tuple[int, str]:
    best = int(np.where(is_open, distances - main * (slack + 1e-9), np.inf).argmin())
    nearest = int(distances.argmin())
    if distances[best] <= distances[nearest] + 1e-6:
        return best, ""
    return best, "to reach the main component" if is_open[nearest] else "to avoid a closure"


def _moved(snapped: SnappedPoint, metres: float, aim: str) -> SnappedPoint:
    return replace(snapped, note=f"A point was moved {wording.distance(metres)}, {aim}.") if aim else snapped


def _felt_distances(conditions: Conditions, links: np.ndarray, distances: np.ndarray) -> np.ndarray:
    """The distances to some links, made longer where it is hard to stop."""
    map, graph = conditions.map, conditions.graph
    if not map.is_geographic or map.is_abstract:
        return distances
    key = "no stopping", graph.profile
    if key not in map.derived:
        bridge_m = 0.0 if graph.profile == "foot" else BRIDGE_M
        map.derived[key] = map.roads.column(
            np.r_[: len(map.roads.kinds), -1],
            lambda kind: NO_STOPPING_M if kind.is_tunnel or kind.is_motorway else bridge_m * kind.is_bridge,
        )
    extra = map.derived[key][map.links.kind[links]]
    extra[map.links.road_class[links] == RoadClass.FERRY] = NO_STOPPING_M
    access, pushed = map.links.access[links, PROFILES.index(graph.profile)], PUSHED_FORWARD | PUSHED_BACKWARD
    is_second_choice = (access & PRIVATE > 0) | (access & pushed == pushed)
    return distances * (1 + (extra > 0)) + extra + SECOND_CHOICE_M * is_second_choice


def _on_piece(conditions: Conditions, piece: int, piece_fraction: float) -> SnappedPoint:
    map = conditions.map
    x, y, fraction = map.pieces.point_on(piece, piece_fraction)
    link = int(map.pieces.links[piece])
    node = int((map.links.tails if fraction < 0.5 else map.links.heads)[link])
    tolerance = AT_NODE_M if map.is_geographic else 1e-9 * map.links.length_m[link]
    if min(fraction, 1 - fraction) * map.links.length_m[link] <= tolerance:
        return at_node(conditions, node)
    return SnappedPoint(x, y, link=link, fraction=fraction)
