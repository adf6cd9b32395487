"""What an extract holds, gathered in one pass and then looked up by id."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from routescope.core.errors import InputError
from routescope.core.formats.maps.osm.stream import Tags, chunks, parse_tags
from routescope.core.graph.pieces import ranges
from routescope.core.monitor import Monitor

MAX_NODES = 30_000_000
_NODE = re.compile(r"\nn(-?\d+) v\d+ dV T\S* x(\S+) y(\S+)")
_TAGGED_NODE = re.compile(r"\nn(-?\d+) v\d+ dV T(\S+)")
_TELLING_TAG = re.compile(r"(?:^|,)(?:name=|barrier=|amenity=parking)")
_WAY = re.compile(r"\nw(-?\d+) v\d+ dV T(\S*) N(\S*)")
_RELATION = re.compile(r"\nr(-?\d+) v\d+ dV T(\S*type=(?:restriction|multipolygon)\S*) M(\S*)")


class Member(NamedTuple):
    kind: str  # "n", "w" or "r"
    id: int
    role: str


class Relation(NamedTuple):
    id: int
    tags: Tags
    members: list[Member]


@dataclass(frozen=True, eq=False)
class Extract:
    """Nodes and ways are known by their row, in order of id. Tags stay packed until they are needed."""

    node_ids: np.ndarray
    points: np.ndarray  # (nodes, 2): longitude, latitude
    node_tags: dict[int, str]  # by row; only of named places, barriers and car parks
    way_ids: np.ndarray
    way_tags: list[str]
    way_starts: np.ndarray  # (ways + 1), into the next two
    way_node_ids: np.ndarray
    way_nodes: np.ndarray  # rows, or -1 for a node that the extract lacks
    relations: list[Relation]

    def way(self, id: int) -> int | None:
        row = int(self.way_ids.searchsorted(id))
        return row if row < len(self.way_ids) and self.way_ids[row] == id else None

    def span(self, way: int) -> slice:
        return slice(self.way_starts[way], self.way_starts[way + 1])

    def line(self, way: int) -> np.ndarray:
        """The points of a way that the extract has."""
        nodes = self.way_nodes[self.span(way)]
        return self.points[nodes[nodes >= 0]]


def read_extract(path: Path, monitor: Monitor) -> Extract:
    nodes, way_nodes = [np.zeros((0, 3))], [np.zeros(0, np.int64)]
    node_tags: dict[int, str] = {}
    way_ids: list[int] = []
    way_tags: list[str] = []
    way_sizes: list[int] = []
    relations: dict[int, Relation] = {}
    node_count = 0
    for text in chunks(path, monitor):
        nodes.append(np.array(_NODE.findall(text), np.float64).reshape(-1, 3))
        node_count += len(nodes[-1])
        if node_count > MAX_NODES:
            raise InputError(f"the extract has more than {MAX_NODES:,} nodes, which is the limit.", path)
        node_tags.update(
            (int(id), tags) for id, tags in _TAGGED_NODE.findall(text) if _TELLING_TAG.search(tags)
        )
        if ways := _WAY.findall(text):
            ids, tags, members = zip(*ways, strict=True)
            way_ids += map(int, ids)
            way_tags += tags
            way_sizes += (each.count("n") for each in members)
            way_nodes.append(np.array("".join(members).replace(",", "").split("n")[1:], np.int64))
        for id, packed, listed in _RELATION.findall(text):
            relations[int(id)] = Relation(int(id), parse_tags(packed), _members(listed))

    table = np.concatenate(nodes)
    nodes.clear()
    table = table[_latest(table[:, 0])]
    node_ids = table[:, 0].astype(np.int64)
    kept = _latest(np.array(way_ids, np.int64))
    starts = np.cumsum([0, *way_sizes])
    way_node_ids = np.concatenate(way_nodes)[ranges(starts[kept], starts[kept + 1])]
    tagged = _rows(node_ids, np.array(list(node_tags), np.int64)).tolist()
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
