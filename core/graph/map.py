"""A map as it was imported: immutable, and the same for every way of travelling."""

from bisect import bisect_left
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from routescope.core.errors import InputError
from routescope.core.graph.geometry import Space, curve_order, distance_m, great_circles
from routescope.core.graph.parts import (
    BACKWARD,
    FORWARD,
    Airport,
    Barrier,
    CarPark,
    Landmark,
    Links,
    Restriction,
)
from routescope.core.graph.pieces import Bends, Pieces
from routescope.core.graph.scenery import Scenery

MAX_LINKS = 5_000_000
_MOST_ABSTRACT = 300


@dataclass(frozen=True, eq=False, repr=False)
class Map:
    """A street map, an air network or a graph, as `load_map` and `from_networkx` make it. It never changes.

    Attributes:
        name: The title, usually that of the file.
        ids: The file's own id of each node. The order of the nodes is not the file's.
        x: Each node's longitude in degrees, or its x on a plane.
        y: Each node's latitude in degrees, or its y on a plane.
        credit: Whom to credit for the data.
        warnings: What was assumed or skipped in reading it, in sentences.
    """

    name: str
    space: Space
    ids: np.ndarray  # int64, or text
    x: np.ndarray  # float64
    y: np.ndarray
    links: Links
    bends: Bends | None = None  # where links are not straight
    street_names: tuple[str, ...] = ()
    airports: tuple[Airport, ...] = ()  # one for each node of an air map
    node_names: dict[int, str] = field(default_factory=dict)
    restrictions: tuple[Restriction, ...] = ()
    barriers: tuple[Barrier, ...] = ()
    car_parks: tuple[CarPark, ...] = ()
    landmarks: tuple[Landmark, ...] = ()
    scenery: Scenery = field(default_factory=Scenery.of)
    credit: str = ""
    warnings: tuple[str, ...] = ()
    knows_one_way: bool = True  # False where the format cannot say that a street is two-way
    is_laid_out: bool = False  # the file had no coordinates
    fingerprint: str = ""  # of the files that it was read from

    # Graphs and indexes that other modules derive from this map, and that should last as long as it does.
    derived: dict[Any, Any] = field(default_factory=dict, init=False)

    def __repr__(self) -> str:
        return f"<Map {self.name!r}: {len(self.ids):,} nodes>"

    @property
    def is_air(self) -> bool:
        return bool(self.airports)

    @property
    def is_geographic(self) -> bool:
        return self.space is Space.GLOBE

    @cached_property
    def is_abstract(self) -> bool:
        """Whether people read it vertex by vertex, as a textbook's graph, and not street by street."""
        has_words = bool(self.node_names) or self.ids.dtype.kind != "i"
        is_small = len(self.ids) <= _MOST_ABSTRACT and (has_words or not self.is_geographic)
        return (self.is_laid_out or is_small) and not (self.street_names or self.is_air)

    def node_id(self, node: int) -> str:
        """The id as printed: for an airport its IATA code, else its ICAO code, else its id."""
        airport = self.airports[node] if self.airports else None
        return (airport and (airport.iata or airport.icao)) or str(self.ids[node])

    def node_ids(self, nodes: np.ndarray) -> list[str]:
        if self.airports:
            return [self.node_id(node) for node in nodes.tolist()]
        return list(map(str, self.ids[nodes].tolist()))

    def find_node(self, text: str) -> int | None:
        """The node with this id or airport code."""
        if self.airports and (node := self._airport_codes.get(text.upper())) is not None:
            return node
        key: Any = text
        order, ordered_ids = self._id_order
        if self.ids.dtype.kind == "i":
            if not _is_integer(text):
                return None
            key, ordered_ids = (
                int(text),
                ordered_ids.data,
            )  # a memory view gives Python's own numbers, quickly
        position = bisect_left(ordered_ids, key)
        return order.item(position) if position < len(order) and ordered_ids[position] == key else None

    def street_name(self, link: int) -> str:
        index = self.links.name[link]
        return self.street_names[index] if index >= 0 else ""

    def link_ends(self, links: Any = slice(None)) -> np.ndarray:
        """Rows of (x, y, x, y)."""
        tails, heads = self.links.tails[links], self.links.heads[links]
        return self._points.take(np.column_stack([tails, heads]), axis=0).reshape(-1, 4)

    @cached_property
    def pieces(self) -> Pieces:
        if self.is_air:
            return Pieces(self.space, *great_circles(self.link_ends()))
        return Pieces.of(self.space, self.link_ends(), self.bends)

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """The least x and y, then the greatest."""
        return float(self.x.min()), float(self.y.min()), float(self.x.max()), float(self.y.max())

    @cached_property
    def has_opposite(self) -> np.ndarray:
        """For each link, whether another joins the same nodes the other way."""
        tails, heads = self.links.tails.astype(np.int64), self.links.heads.astype(np.int64)
        pairs = np.sort(tails << 32 | heads)
        opposite = heads << 32 | tails
        return pairs[np.minimum(pairs.searchsorted(opposite), len(pairs) - 1)] == opposite

    def two_way(self) -> "Map":
        """The same map with every link open in both directions."""
        access = self.links.access.copy()
        access[~self.has_opposite[:, None] & (access != 0)] |= FORWARD | BACKWARD
        return replace(self, links=replace(self.links, access=access), knows_one_way=True)

    @cached_property
    def _points(self) -> np.ndarray:
        return np.column_stack([self.x, self.y])

    @cached_property
    def _id_order(self) -> tuple[np.ndarray, Any]:
        order = np.argsort(self.ids)
        return order, self.ids[order]

    @cached_property
    def _airport_codes(self) -> dict[str, int]:
        icao = {airport.icao.upper(): node for node, airport in enumerate(self.airports) if airport.icao}
        return icao | {each.iata.upper(): node for node, each in enumerate(self.airports) if each.iata}


def id_array(ids: list[str]) -> np.ndarray:
    """Ids as integers where that changes none of them, else as text."""
    if all(_is_integer(each) and str(int(each)) == each for each in ids):
        return np.array([int(each) for each in ids], np.int64)
    return np.array(ids, np.str_)


def _is_integer(text: str) -> bool:
    return text.isascii() and text.removeprefix("-").isdigit() and len(text) <= 18


def assemble(draft: Map) -> Map:
    """Finish a reader's map: measure its links, and renumber it so that neighbours are close in memory.

    Searches run about twice as fast in that order, and the spatial index relies on it.
    """
    if len(draft.links) > MAX_LINKS:
        raise InputError(f"the map has {len(draft.links):,} links, and the limit is {MAX_LINKS:,}.")
    order = curve_order(draft.x, draft.y)
    renumbered = np.empty(len(order), np.int32)
    renumbered[order] = np.arange(len(order))
    pieces = Pieces.of(draft.space, draft.link_ends(), draft.bends)
    measured = np.bincount(pieces.links, distance_m(draft.space, *pieces.ends.T), len(draft.links))
    links = replace(
        draft.links,
        tails=renumbered[draft.links.tails],
        heads=renumbered[draft.links.heads],
        length_m=np.where(np.isnan(draft.links.length_m), measured, draft.links.length_m),
    )
    link_order = np.argsort(links.tails, kind="stable")
    return replace(
        draft,
        ids=draft.ids[order],
        x=draft.x[order],
        y=draft.y[order],
        links=links.take(link_order),
        bends=draft.bends and draft.bends.take(link_order),
        airports=tuple(draft.airports[node] for node in order) if draft.airports else (),
        node_names={int(renumbered[node]): name for node, name in draft.node_names.items()},
        restrictions=tuple(
            replace(each, nodes=tuple(renumbered[list(each.nodes)].tolist())) for each in draft.restrictions
        ),
        barriers=tuple(replace(each, node=int(renumbered[each.node])) for each in draft.barriers),
    )
