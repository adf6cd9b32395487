"""A map as it was imported: immutable, and the same for every way of travelling."""

import re
from bisect import bisect_left
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.graph.addresses import Addresses, Locality
from routescope.core.graph.curves import curves
from routescope.core.graph.geometry import Space, curve_order, date_line_twins, distance_m, great_circles
from routescope.core.graph.grid import Grid, cell_text, cell_texts, parse_cell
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
from routescope.core.graph.provenance import Provenance
from routescope.core.graph.roads import Roads
from routescope.core.graph.scenery import Scenery

MAX_LINKS = 5_000_000
FARTHEST = 1e12  # of coordinates and lengths; sums of greater ones lose whole metres
LONGEST_ID = 200  # every id takes the room of the longest
_MOST_ABSTRACT = 300
_MOST_RANKED = 2_000
_MOST_IN_ROWS = 20_000  # cells; so few are numbered row by row, which breaks ties as people expect
_BLANK_SHEET = 0.0, 0.0, 30.0, 20.0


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
    is_laid_out: bool = False  # the positions are made up
    fingerprint: str = ""  # of the files that it was read from
    roads: Roads = field(default_factory=Roads)  # empty unless it comes from OpenStreetMap
    addresses: Addresses | None = None
    localities: tuple[Locality, ...] = ()
    has_plain_weights: bool = False  # `links.length_m` holds numbers without a unit, which may be negative
    is_weighted: bool = True  # False where no edge was given a weight, and each counts 1
    estimates: dict[int, float] = field(default_factory=dict)  # the column h, for A*
    grid: Grid | None = None  # its open cells are the nodes
    is_drawn: bool = False  # it lives in the project, and every edit makes a new map
    provenance: Provenance = field(default_factory=Provenance)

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
        is_diagram = (self.is_laid_out or is_small) and not (self.street_names or self.is_air)
        return is_diagram or self.has_plain_weights

    def is_edit_of(self, other: "Map") -> bool:
        """Whether an edit or an undo may have made this map of the other, so that the view should stay."""
        return (self.is_drawn or other.is_drawn) and (self.name, self.space) == (other.name, other.space)

    @property
    def is_unitless(self) -> bool:
        """Whether costs are plain numbers, as an abstract graph has unless the globe or its file says so."""
        has_metres = self.is_geographic or self.provenance.has_metres
        return self.has_plain_weights or (self.is_abstract and not has_metres)

    def weight_text(self, weight: float) -> str:
        """An edge's weight, or a sum of them, as people read it: a plain number, or a distance."""
        if not self.is_unitless:
            return wording.distance(weight)
        return wording.number(weight, 12 if self.has_plain_weights and not self.grid else 2)

    @cached_property
    def has_negative_weights(self) -> bool:
        return bool((self.links.length_m < 0).any())

    @cached_property
    def name_ranks(self) -> np.ndarray:
        """Each node's place in the order of the labels, by which a small graph's searches break ties.

        Numbers within a label count as numbers, so v2 precedes v10. It is empty for any other map.
        """

        def key(node: int) -> list[Any]:
            parts = re.split(r"([0-9]{1,18})", self.label(node).casefold())
            return [[int(part) if n % 2 else part for n, part in enumerate(parts)], self.label(node)]

        is_ranked = self.is_abstract and len(self.ids) <= _MOST_RANKED and not self.grid
        return np.argsort(sorted(range(len(self.ids) if is_ranked else 0), key=key)).astype(np.int32)

    def label(self, node: int) -> str:
        """The node's name, or else its id."""
        return self.node_names.get(node) or self.node_id(node)

    def node_id(self, node: int) -> str:
        """The id as printed: for an airport its IATA code, else its ICAO code, else its id."""
        if self.grid:
            return cell_text((int(self.x[node]), int(self.y[node])))
        airport = self.airports[node] if self.airports else None
        return (airport and (airport.iata or airport.icao)) or str(self.ids[node])

    def node_ids(self, nodes: np.ndarray) -> list[str]:
        if self.grid:
            return cell_texts(self.x[nodes].astype(int), self.y[nodes].astype(int))
        if self.airports:
            return [self.node_id(node) for node in nodes.tolist()]
        return list(map(str, self.ids[nodes].tolist()))

    def find_node(self, text: str) -> int | None:
        """The node with this id or airport code, or on a grid the open cell `COLUMN,ROW`."""
        if self.grid:
            if (cell := parse_cell(text)) is None or not self.grid.is_open(cell):
                return None
            text = str(cell[1] * self.grid.width + cell[0])
        if self.airports and (node := self._airport_codes.get(text.upper())) is not None:
            return node
        key: Any = text
        order, ordered_ids = self._id_order
        if self.ids.dtype.kind == "i":
            if not _is_integer(text := text.removesuffix(".0")):  # as a column of floats writes an id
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
        bends = self.bends
        if bends is None and self.is_abstract and not self.grid:
            is_town = not (self.has_plain_weights or self.is_laid_out or self.is_drawn)
            bends = curves(self.x, self.y, self.links.tails, self.links.heads, is_town)
        return Pieces.of(self.space, self.link_ends(), bends)

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """The least x and y, then the greatest."""
        if self.grid:
            return -0.5, -0.5, self.grid.width - 0.5, self.grid.height - 0.5
        if not len(self.ids):
            return _BLANK_SHEET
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


def grid_map(grid: Grid) -> Map:
    """The open cells as nodes, at x = column and y = row. Their ids count all cells, row by row."""
    ids = np.flatnonzero(np.isfinite(grid.costs))
    if len(ids) > _MOST_IN_ROWS:  # searches run far quicker where neighbours are close in memory
        ids = ids[curve_order(*np.divmod(ids, grid.width)[::-1])]
    nodes = np.empty(grid.width * grid.height, np.int32)
    nodes[ids] = np.arange(len(ids))
    moves, costs = zip(*grid.moves(), strict=True)
    weights = np.stack([each.take(ids) for each in costs], axis=1).ravel()
    possible = np.flatnonzero(np.isfinite(weights))
    tails, kinds = np.divmod(possible, len(moves))
    steps = np.array([down * grid.width + across for across, down in moves])
    links = replace(Links.directed(tails, nodes[ids[tails] + steps[kinds]]), length_m=weights[possible])
    links.access[:] = FORWARD | BACKWARD
    y, x = np.divmod(ids.astype(float), grid.width)
    return Map(grid.name, Space.SCREEN, ids, x, y, links, has_plain_weights=True, grid=grid)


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
    # Files cut their streets at the date line, which leaves two nodes at one place.
    west, east = date_line_twins(draft.x, draft.y) if draft.is_geographic else (order[:0], order[:0])
    order = order[~np.isin(order, west)] if len(west) else order
    renumbered[order] = np.arange(len(order))
    renumbered[west] = renumbered[east]
    # Not cut at the date line, as the two halves of a long link would lie off its great circle.
    pieces = Pieces.of(Space.PLANE, draft.link_ends(), draft.bends)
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
        estimates={int(renumbered[node]): h for node, h in draft.estimates.items()},
        restrictions=tuple(
            replace(each, nodes=tuple(renumbered[list(each.nodes)].tolist())) for each in draft.restrictions
        ),
        barriers=tuple(replace(each, node=int(renumbered[each.node])) for each in draft.barriers),
    )
