"""What an extract holds, gathered in one pass and then looked up by id."""

import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import NamedTuple

import numpy as np

from routescope.core.errors import InputError
from routescope.core.formats.maps.osm.stream import Tags, chunks, parse_tags
from routescope.core.graph.pieces import ranges
from routescope.core.messages import Message
from routescope.core.monitor import Monitor

MAX_NODES = 30_000_000
RELATION_TYPES = ("restriction", "multipolygon", "associatedStreet", "street")
_NODE = re.compile(r"\nn(-?\d+) v\d+ dV T\S* x(\S+) y(\S+)")
_TAGGED_NODE = re.compile(r"\nn(-?\d+) v\d+ dV T(\S+)")
_TELLING_TAG = re.compile(
    r",(?:name=|addr:housename=|barrier=|amenity=parking|traffic_calming=|max|(?:access|motorcar|motor_vehicle"
    r"|vehicle|bicycle|foot)=|highway=(?:traffic_signals|stop|give_way|mini_roundabout|motorway_junction))"
)
_WAY = re.compile(r"\nw(-?\d+) v\d+ dV T(\S*) N(\S*)")
_RELATION = re.compile(r"\nr(-?\d+) v\d+ dV T(\S*type=(?:{})\S*) M(\S*)".format("|".join(RELATION_TYPES)))
# Where the first key of a part is missing, the second stands in.
_ADDRESS_KEYS = (("street", "place"), ("housenumber", ""), ("city", "town"), ("postcode", ""))


class Member(NamedTuple):
    kind: str  # "n", "w" or "r"
    id: int
    role: str


class Relation(NamedTuple):
    id: int
    tags: Tags
    members: list[Member]
    packed: str


@dataclass(frozen=True, eq=False)
class Extract:
    """Nodes and ways are known by their row, in order of id. Tags stay packed until they are needed."""

    node_ids: np.ndarray
    points: np.ndarray  # (nodes, 2): longitude, latitude
    node_tags: dict[int, str]  # by row; only those that name a place, or matter to traffic
    way_ids: np.ndarray
    way_tags: list[str]
    way_starts: np.ndarray  # (ways + 1), into the next two
    way_node_ids: np.ndarray
    way_nodes: np.ndarray  # rows, or -1 for a node that the extract lacks
    relations: list[Relation]
    address_nodes: np.ndarray  # rows
    address_parts: np.ndarray  # of those nodes, as in `Addresses.parts`
    words: dict[str, int]  # the addresses' words, still escaped; it numbers a new one by itself

    def way(self, id: int) -> int | None:
        row = int(self.way_ids.searchsorted(id))
        return row if row < len(self.way_ids) and self.way_ids[row] == id else None

    def span(self, way: int) -> slice:
        return slice(self.way_starts[way], self.way_starts[way + 1])

    def line(self, way: int) -> np.ndarray:
        """The points of a way that the extract has."""
        nodes = self.way_nodes[self.span(way)]
        return self.points[nodes[nodes >= 0]]

    def middles(self, ways: np.ndarray) -> np.ndarray:
        """The middle of the box around each way; NaN if the extract has none of its nodes."""
        starts, stops = self.way_starts[ways], self.way_starts[ways + 1]
        nodes, found = self.way_nodes[ranges(starts, stops)], np.full((len(ways), 2), np.nan)
        points = np.where(nodes[:, None] >= 0, self.points[nodes], np.nan)
        firsts = (np.cumsum(stops - starts) - (stops - starts))[stops > starts]
        found[stops > starts] = (np.fmin.reduceat(points, firsts) + np.fmax.reduceat(points, firsts)) / 2
        return found


def address_parts(packed: list[str], words: dict[str, int]) -> np.ndarray:
    """The street, number, town and postcode in each of these packed tags, as numbers of `words`."""
    packed, parts = [f",{each}" for each in packed], np.zeros((len(packed), 4), np.int32)
    joined = "".join(packed)
    for column, keys in enumerate(_ADDRESS_KEYS):
        for mark in (f",addr:{key}=" for key in keys if f",addr:{key}=" in joined):
            found = [words[each.partition(mark)[2].partition(",")[0]] for each in packed]
            parts[:, column] = np.where(parts[:, column], parts[:, column], found)
    return parts


def read_extract(path: Path, monitor: Monitor) -> Extract:
    nodes, way_nodes = [np.zeros((0, 3))], [np.zeros(0, np.int64)]
    node_tags: dict[int, str] = {}
    way_ids: list[int] = []
    way_tags: list[str] = []
    way_sizes: list[int] = []
    relations: dict[int, Relation] = {}
    node_count = 0
    words: dict[str, int] = defaultdict(count(1).__next__, {"": 0})
    address_ids, addresses = [np.zeros(0, np.int64)], [address_parts([], words)]
    for text in chunks(path, monitor):
        nodes.append(np.array(_NODE.findall(text), np.float64).reshape(-1, 3))
        node_count += len(nodes[-1])
        if node_count > MAX_NODES:
            said = f"the extract has more than {MAX_NODES:,} nodes, which is the limit."
            raise InputError(Message("too-large", said), path)
        tagged_nodes = _TAGGED_NODE.findall(text)
        node_tags.update((int(id), tags) for id, tags in tagged_nodes if _TELLING_TAG.search(f",{tags}"))
        if houses := [each for each in tagged_nodes if "addr:housenumber=" in each[1]]:
            address_ids.append(np.array([id for id, _ in houses], np.int64))
            addresses.append(address_parts([tags for _, tags in houses], words))
        if ways := _WAY.findall(text):
            ids, tags, members = zip(*ways, strict=True)
            way_ids += map(int, ids)
            way_tags += tags
            way_sizes += (each.count("n") for each in members)
            way_nodes.append(np.array("".join(members).replace(",", "").split("n")[1:], np.int64))
        for id, packed, listed in _RELATION.findall(text):
            relations[int(id)] = Relation(int(id), parse_tags(packed), _members(listed), packed)

    table = np.concatenate(nodes)
    nodes.clear()
    table = table[_latest(table[:, 0])]
    node_ids = table[:, 0].astype(np.int64)
    kept = _latest(np.array(way_ids, np.int64))
    starts = np.cumsum([0, *way_sizes])
    way_node_ids = np.concatenate(way_nodes)[ranges(starts[kept], starts[kept + 1])]
    tagged = _rows(node_ids, np.array(list(node_tags), np.int64)).tolist()
    house_rows = _rows(node_ids, np.concatenate(address_ids))
    latest = _latest(house_rows)
    latest = latest[house_rows[latest] >= 0]
    return Extract(
        node_ids,
        np.ascontiguousarray(table[:, 1:]),
        {row: tags for row, tags in sorted(zip(tagged, node_tags.values(), strict=True)) if row >= 0},
        np.array(way_ids, np.int64)[kept],
        [way_tags[row] for row in kept.tolist()],
        np.r_[0, np.cumsum(np.diff(starts)[kept])],
        way_node_ids,
        _rows(node_ids, way_node_ids),
        [relations[id] for id in sorted(relations)],
        house_rows[latest],
        np.concatenate(addresses)[latest],
        words,
    )


def _members(listed: str) -> list[Member]:
    parts = (each.partition("@") for each in listed.split(",") if each)
    return [Member(name[0], int(name[1:]), role) for name, _, role in parts]


def _latest(ids: np.ndarray) -> np.ndarray:
    """The rows in order of id. Joined extracts repeat objects, and the last copy stands."""
    order = np.argsort(ids, kind="stable")
    return order[np.diff(ids[order], append=np.iinfo(np.int64).max) != 0]


def _rows(ordered_ids: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    if not len(ordered_ids):
        return np.full(len(wanted), -1)
    rows = np.minimum(ordered_ids.searchsorted(wanted), len(ordered_ids) - 1)
    return np.where(ordered_ids[rows] == wanted, rows, -1)
