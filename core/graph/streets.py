"""Which links make up one street."""

import numpy as np

from routescope.core.graph.geometry import Space, cartesian, distance_m
from routescope.core.graph.map import Map

# Links of one name that lie this close are one street, across squares and between carriageways.
STREET_GAP_M = 150.0
_SIDE = 1 << 20  # cubes along each axis
_STRIDES = np.array([_SIDE**2, _SIDE, 1])
_AROUND = (np.indices((3, 3, 3)).reshape(3, -1).T - 1)[14:] @ _STRIDES  # one of each two opposite neighbours


def streets_named(map: Map, name: int) -> list[np.ndarray]:
    """The separate streets that bear a name, each as its links, longest first."""
    return separate_streets(map, np.flatnonzero(map.links.name == name))


def separate_streets(map: Map, links: np.ndarray) -> list[np.ndarray]:
    streets = (links[rows] for rows in clusters(map.space, map.link_ends(links), STREET_GAP_M))
    return sorted(streets, key=lambda own: -map.links.length_m[own].sum())


def clusters(space: Space, ends: np.ndarray, gap_m: float) -> list[np.ndarray]:
    """Rows of (x, y, x, y) in groups that hang together: their ends lie in touching cubes of side `gap_m`."""
    if not len(ends):
        return []
    cubes = (cartesian(space, *ends.reshape(-1, 2).T) // gap_m).astype(np.int64)
    cubes -= cubes.min(axis=0)
    if cubes.max() <= 1:
        return [np.arange(len(ends))]
    cells, cell_of = np.unique(np.minimum(cubes, _SIDE - 2) @ _STRIDES, return_inverse=True)
    around = cells[:, None] + _AROUND
    others = cells.searchsorted(around).clip(max=len(cells) - 1)
    touching = cells[others] == around
    ones, others = np.r_[np.nonzero(touching)[0], cell_of[::2]], np.r_[others[touching], cell_of[1::2]]
    leaders = np.arange(len(cells))
    while (apart := leaders[ones] != leaders[others]).any():
        low, high = np.sort([leaders[ones[apart]], leaders[others[apart]]], axis=0)
        leaders[high] = low
        while (leaders != leaders[leaders]).any():
            leaders = leaders[leaders]
    groups = leaders[cell_of[::2]]
    order = np.argsort(groups, kind="stable")
    return sorted(np.split(order, np.flatnonzero(np.diff(groups[order])) + 1), key=lambda rows: rows[0])


def middle_piece(map: Map, links: np.ndarray) -> int:
    """The piece of these links that is nearest to their centre."""
    pieces = map.pieces.of_links(links)
    middles = map.pieces.ends[pieces].reshape(-1, 2, 2).mean(axis=1)
    return int(pieces[np.argmin(distance_m(map.space, *middles.T, *middles.mean(axis=0)))])


def street_of(map: Map, link: int) -> np.ndarray:
    """The links of the street that `link` is in. Without a name, it runs from junction to junction."""
    if map.links.name[link] >= 0:
        return next(own for own in streets_named(map, map.links.name[link]) if link in own)
    tails, heads = map.links.tails, map.links.heads
    street = set(links_between(map, tails[link], heads[link]).tolist())
    todo, seen = [tails[link], heads[link]], set()
    while todo and not map.is_air:
        node = todo.pop()
        seen.add(node)
        touching = links_at(map, node)
        neighbours = {*tails[touching], *heads[touching]} - {node}
        if len(neighbours) == 2 and (map.links.name[touching] < 0).all():
            street.update(touching.tolist())
            todo.extend(neighbours - seen)
    return np.array(sorted(street))


def links_at(map: Map, node: int) -> np.ndarray:
    """The links that begin or end at a node."""
    if "links by head" not in map.derived:
        order = np.argsort(map.links.heads, kind="stable")
        map.derived["links by head"] = order, map.links.heads[order]
    order, heads = map.derived["links by head"]
    span = np.array([node, node + 1], np.int32)
    return np.r_[np.arange(*map.links.tails.searchsorted(span)), order[slice(*heads.searchsorted(span))]]


def links_between(map: Map, one: int, other: int) -> np.ndarray:
    """The links that join two nodes, in either direction."""
    found: list[int] = []
    for tail, head in {(one, other), (other, one)}:
        first, stop = map.links.tails.searchsorted(np.array([tail, tail + 1], np.int32))
        found.extend(first + np.flatnonzero(map.links.heads[first:stop] == head))
    return np.array(sorted(found), np.int64)
