"""Turn a place, as people write it, into a snapped point: a point on the network."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.graph.conditions import Conditions
from routescope.core.graph.geometry import distance_m
from routescope.core.graph.map import Map
from routescope.core.graph.streets import links_at, streets_named
from routescope.core.places.names import Match, NameIndex, node_title

STREET_SNAP_LIMIT_M = 500.0
AIRPORT_SNAP_LIMIT_M = 300_000.0
PLANE_SNAP_LIMIT_SHARE = 0.1  # of the map's diagonal
# Within the limit, the main component wins over a nearer street that is cut off from it. Airports and the
# vertices of a plane lie far apart, and there it wins only by this share of the limit.
MAIN_PREFERENCE_SHARE = 0.3
NEAR_STREET_SHARE = 0.5  # of the limit: a nameless place is described by a street this close
AT_NODE_M = 0.02  # coordinates with seven decimals are this close to the node that they name

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_COORDINATES = re.compile(rf"\(?\s*({_NUMBER})\s*[,;\s]\s*({_NUMBER})\s*\)?")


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


def coordinates_text(map: Map, x: float, y: float) -> str:
    """A point written as a place: `lat,lon`, or `x,y` on a plane."""
    return f"{y:.7f},{x:.7f}" if map.is_geographic else f"{x:.10g},{y:.10g}"


def describe(map: Map, snapped: SnappedPoint) -> str:
    """What to call a snapped point: by its name, its street, a street near it, its id or its coordinates."""
    name, is_near = name_of(map, snapped)
    if name:
        return f"Near {name}" if is_near else name
    if snapped.node >= 0:
        return f"Vertex {map.node_id(snapped.node)}"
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


def locate(conditions: Conditions, place: str, prefer_main: bool = True) -> SnappedPoint:
    """Snap a node id, an airport code, `lat,lon` in degrees (`x,y` on a plane) or a name to the network.

    With `prefer_main`, a street of the main component wins over a nearer one that is cut off from it.
    Raises `InputError` if the place is unknown, ambiguous, or too far from any open street or airport.
    """
    map, text = conditions.map, place.strip()
    if (node := map.find_node(text)) is not None:
        return at_node(conditions, node)
    if map.grid:
        raise InputError(map.grid.refusal(text))
    if found := _COORDINATES.fullmatch(text):
        first, second = float(found[1]), float(found[2])
        if not map.is_geographic:
            return snap(conditions, first, second, prefer_main)
        if abs(first) > 90 or abs(second) > 180:
            raise InputError(f"'{text}' is not a latitude and a longitude, in that order.")
        return snap(conditions, second, first, prefer_main)
    match = find_name(map, text)
    snapped = locate_match(conditions, match, prefer_main)
    return snapped if match.exact else replace(snapped, note=f"'{text}' was taken to mean {match.title}.")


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


def find_name(map: Map, text: str) -> Match:
    """The one street, place or vertex that a name means. Raises `InputError` for none, or for several."""
    matches = NameIndex.of(map).search(text, limit=50)
    exact = [match for match in matches if match.exact]
    # A stop or a shop is often named after its street.
    matches = [match for match in exact if match.kind == exact[0].kind] or matches
    if not matches or (text.isdigit() and not exact):
        raise InputError(f"'{text}' is no id, code or name on the map {map.name}.")
    if len(matches) > 1:
        choices = wording.listing([f"{match.title} ({match.detail})" for match in matches])
        raise InputError(f"'{text}' could be {choices}. Give the full name, a code, or coordinates.")
    return matches[0]


def locate_match(conditions: Conditions, match: Match, prefer_main: bool = True) -> SnappedPoint:
    map = conditions.map
    if match.kind == "node":
        return at_node(conditions, match.index)
    if match.kind == "street":
        return replace(_on_street(conditions, match, prefer_main), title=match.title)
    point = (map.landmarks if match.kind == "landmark" else map.car_parks)[match.index]
    return replace(snap(conditions, point.x, point.y, prefer_main), title=match.title)


def _on_street(conditions: Conditions, match: Match, prefer_main: bool) -> SnappedPoint:
    """The middle of a street, or of the part of it that can be used."""
    map = conditions.map
    streets = streets_named(map, match.index)
    if not streets:
        raise InputError(f"No part of {match.title} is on the map {map.name}.")
    links = _narrowed(streets[0], conditions.graph.legal_links, conditions.graph.main_links)
    piece, note = _middle_piece(map, links), ""
    links = _narrowed(links, conditions.open_links, conditions.main_links if prefer_main else None)
    if map.pieces.links[piece] not in links:
        piece = _middle_piece(map, links)
        note = f"The middle of {match.title} is closed or cut off: another part of it is used."
    x, y, fraction = map.pieces.point_on(piece, 0.5)
    link = int(map.pieces.links[piece])
    if conditions.graph.legal_links[link]:
        snapped = SnappedPoint(x, y, link=link, fraction=fraction, note=note)
    else:
        note = f"{match.title} is not open by {conditions.graph.profile}: the nearest street is used."
        snapped = replace(snap(conditions, x, y, prefer_main), note=note)
    if len(streets) > 1:
        note = f"{len(streets)} streets are named {match.title}: the longest is used. {snapped.note}"
        return replace(snapped, note=note.strip())
    return snapped


def _narrowed(links: np.ndarray, *wishes: np.ndarray | None) -> np.ndarray:
    """Each wish holds if any link meets it."""
    for wish in wishes:
        links = links[wish[links]] if wish is not None and wish[links].any() else links
    return links


def _middle_piece(map: Map, links: np.ndarray) -> int:
    pieces = map.pieces.of_links(links)
    middles = map.pieces.ends[pieces].reshape(-1, 2, 2).mean(axis=1)
    return int(pieces[np.argmin(distance_m(map.space, *middles.T, *middles.mean(axis=0)))])


def at_node(conditions: Conditions, node: int) -> SnappedPoint:
    return SnappedPoint(float(conditions.map.x[node]), float(conditions.map.y[node]), node=node)


def snap(conditions: Conditions, x: float, y: float, prefer_main: bool = True) -> SnappedPoint:
    """The nearest point on an open edge, or the nearest open airport.

    On the globe, `x` is the longitude and `y` the latitude. Raises `InputError` beyond `snap_limit_m`.
    The main component is that of the map with nothing closed: a place that a closure cuts off stays cut off.
    """
    map, graph, limit = conditions.map, conditions.graph, snap_limit_m(conditions.map)
    share = 1.0 if map.is_geographic and not map.is_air else MAIN_PREFERENCE_SHARE
    slack = limit * share if prefer_main else 0.0
    if map.is_air:
        distances = distance_m(map.space, map.x, map.y, x, y)
        nodes = np.flatnonzero(distances <= limit)
        if (is_open := conditions.open_nodes[nodes]).any():
            best, note = _choose(distances[nodes], is_open, graph.components.labels[nodes] == 0, slack)
            return replace(at_node(conditions, int(nodes[best])), note=note)
    # Most points are beside a street, and a small circle is quick to search.
    for radius in () if map.is_air else (limit / 10, limit):
        pieces, distances, fractions = map.pieces.near(x, y, radius)
        links = map.pieces.links[pieces]
        is_open, main = conditions.open_links[links], graph.main_links[links]
        if (is_open & main if prefer_main and radius < limit else is_open).any():
            best, note = _choose(np.where(graph.legal_links[links], distances, np.inf), is_open, main, slack)
            snapped = _on_piece(conditions, pieces[best], float(fractions[best]))
            return replace(snapped, note=note) if note else snapped
    thing = "airport" if map.is_air else "street"
    raise InputError(
        f"{coordinates_text(map, x, y)} is more than {wording.distance(limit)} from any open {thing}."
    )


def _choose(distances: np.ndarray, is_open: np.ndarray, main: np.ndarray, slack: float) -> tuple[int, str]:
    best = int(np.where(is_open, distances - main * (slack + 1e-9), np.inf).argmin())
    nearest = int(distances.argmin())
    if distances[best] <= distances[nearest] + 1e-6:
        return best, ""
    aim = "to reach the main component" if is_open[nearest] else "to avoid a closure"
    return best, f"A point was moved {wording.distance(distances[best])}, {aim}."


def _on_piece(conditions: Conditions, piece: int, piece_fraction: float) -> SnappedPoint:
    map = conditions.map
    x, y, fraction = map.pieces.point_on(piece, piece_fraction)
    link = int(map.pieces.links[piece])
    node = int((map.links.tails if fraction < 0.5 else map.links.heads)[link])
    tolerance = AT_NODE_M if map.is_geographic else 1e-9 * map.links.length_m[link]
    if min(fraction, 1 - fraction) * map.links.length_m[link] <= tolerance:
        return at_node(conditions, node)
    return SnappedPoint(x, y, link=link, fraction=fraction)
