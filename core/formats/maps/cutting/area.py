"""Copies what lies in a box: whole ways with all their nodes, and the relations that concern them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import BinaryIO, NamedTuple

import numpy as np

from routescope.core.errors import InputError
from routescope.core.formats.maps.cutting.blocks import NODES, RELATIONS, WAYS, Block, BlockFile, file_header
from routescope.core.formats.maps.osm.extract import MAX_NODES

Sides = tuple[float, float, float, float]  # south, west, north, east, in degrees
_SIEVE = 1 << 24
_MOST_COMPLETED = 20  # members of a multipolygon: a building or a square, and not a forest
_NOTHING = np.zeros(0, np.int64)


class Counts(NamedTuple):
    nodes: int
    ways: int
    relations: int


class _Ids:
    """A set that is quick to ask about millions of ids, few of which it has."""

    def __init__(self, parts: Iterable[np.ndarray]) -> None:
        ids = np.concatenate([_NOTHING, *parts])
        ids.sort()
        self.ids = ids[np.r_[True, ids[1:] != ids[:-1]][: len(ids)]]
        self._sieve = np.zeros(_SIEVE, bool)
        self._sieve[self.ids & (_SIEVE - 1)] = True

    def has(self, ids: np.ndarray) -> np.ndarray:
        found = self._sieve.take(ids & (_SIEVE - 1))
        if len(rows := np.flatnonzero(found)):
            found[rows] = self.ids.take(self.ids.searchsorted(ids[rows]), mode="clip") == ids[rows]
        return found

    def blocks_with_any(self, spans: dict[int, tuple[int, int]]) -> list[int]:
        """`spans` has the least and the greatest id of each block."""
        low, high = np.array(list(spans.values()), np.int64).reshape(-1, 2).T
        return np.array(list(spans), int)[
            self.ids.searchsorted(low) < self.ids.searchsorted(high, "right")
        ].tolist()


@dataclass
class _Found:
    """In one block. The ids are by kind: NODES, WAYS or RELATIONS."""

    ids: dict[int, np.ndarray] = field(default_factory=dict)
    spans: dict[int, tuple[int, int]] = field(default_factory=dict)
    way_nodes: np.ndarray = field(default_factory=_NOTHING.copy)


def cut(blocks: BlockFile, box: Sides, out: BinaryIO) -> Counts:
    """Raises `InputError` if the box holds no way, or more nodes than a map may have."""
    spans: dict[int, dict[int, tuple[int, int]]] = {NODES: {}, WAYS: {}, RELATIONS: {}}
    inside: dict[int, np.ndarray] = {}
    ways: dict[int, _Found] = {}

    def scan(numbers: range | list[int], nodes: _Ids | None, stage: str) -> int:
        """Returns the block at which it stopped: without `nodes`, the first that has anything else."""
        count = 0
        for number, found in blocks.each(numbers, partial(_look, box, nodes), stage):
            if nodes is None and found.spans.keys() - {NODES}:
                return number
            for kind, span in found.spans.items():
                spans[kind][number] = span
            inside[number], ways[number] = found.ids.get(NODES, _NOTHING), found
            if (count := count + len(inside[number])) > MAX_NODES:
                raise InputError(
                    f"the box holds more than {MAX_NODES:,} nodes, a map's limit. Take a smaller one."
                )
        return len(blocks)

    first_of_ways = scan(range(len(blocks)), None, "Finding the nodes in the box")
    scan(range(first_of_ways, len(blocks)), _Ids(inside.values()), "Finding their ways")
    if any(len(ids) for number, ids in inside.items() if number >= first_of_ways):  # the file is not sorted
        scan(list(spans[WAYS]), _Ids(inside.values()), "Finding their ways")
    kept_ways = _Ids(found.ids.get(WAYS, _NOTHING) for found in ways.values())
    if not len(kept_ways.ids):
        raise InputError("no street of this file lies in the box. Its sides are south, west, north and east.")
    nodes = _Ids([*inside.values(), *(found.way_nodes for found in ways.values())])
    related = [
        each
        for _, each in blocks.each(
            list(spans[RELATIONS]), partial(_relations, nodes, kept_ways), "Finding the turn restrictions"
        )
    ]
    lacking = _Ids(ways for _, ways in related)
    further = blocks.each(
        lacking.blocks_with_any(spans[WAYS]), partial(_nodes_of, lacking), "Completing the turn restrictions"
    )
    kept = {
        NODES: _Ids([nodes.ids, *(ids for _, ids in further)]),
        WAYS: _Ids([kept_ways.ids, lacking.ids]),
        RELATIONS: _Ids(ids for ids, _ in related),
    }
    out.write(file_header(*box))
    counts = dict.fromkeys(kept, 0)
    for (kind, ids), name in zip(kept.items(), Counts._fields, strict=True):
        for _, (content, count) in blocks.each(
            ids.blocks_with_any(spans[kind]), partial(_copy, kind, ids), f"Writing the {name}"
        ):
            out.write(content)
            counts[kind] += count
    return Counts(*counts.values())


def _look(box: Sides, nodes: _Ids | None, block: Block) -> _Found:
    """The nodes in the box, and the ways that have any of `nodes`."""
    found, (ids, lat, lon) = _Found(), block.nodes
    if len(ids):
        unit, first_lat, first_lon = block.degrees
        south, west, north, east = (
            round((side - first) / unit) for side, first in zip(box, (first_lat, first_lon) * 2, strict=True)
        )
        rows = np.flatnonzero((lat >= south) & (lat <= north))
        found.ids[NODES] = ids[rows[(lon[rows] >= west) & (lon[rows] <= east)]]
        found.spans[NODES] = int(ids.min()), int(ids.max())
    for kind in (WAYS, RELATIONS):
        if len(items := block.items(kind)):
            ids = block.values(items, 1)[0]
            found.spans[kind] = int(ids.min()), int(ids.max())
            if kind == WAYS and nodes:
                members, starts = block.values(items, 8, are_steps=True)
                is_kept = np.zeros(len(items), bool)
                is_kept[starts.searchsorted(np.flatnonzero(nodes.has(members)), "right") - 1] = True
                found.ids[WAYS] = ids[is_kept]
                if len(found.ids[WAYS]):
                    own = members[np.repeat(is_kept, np.diff(starts))]
                    found.way_nodes = own[~nodes.has(own)]
    return found


def _relations(nodes: _Ids, ways: _Ids, block: Block) -> tuple[np.ndarray, np.ndarray]:
    """Those to keep, and the ways without which they would mean something else."""
    items = block.items(RELATIONS)
    ids, (members, starts), (kinds, _) = (
        block.values(items, 1)[0],
        block.values(items, 9, True),
        block.values(items, 10),
    )
    (keys, tag_starts), (values, _) = block.values(items, 2), block.values(items, 3)
    is_there = ((kinds == 0) & nodes.has(members)) | ((kinds == 1) & ways.has(members))
    kept, lacking, type_key = [], [_NOTHING], block.index_of(b"type")
    rows, counts = np.unique(starts.searchsorted(np.flatnonzero(is_there), "right") - 1, return_counts=True)
    for row, count in zip(rows.tolist(), counts.tolist(), strict=True):
        own, tags = slice(*starts[row : row + 2]), slice(*tag_starts[row : row + 2])
        kind = b"".join(map(block.string, values[tags][keys[tags] == type_key]))
        if (is_turn := kind.startswith(b"restriction")) and count < 2:
            continue  # its junction is not in the cut
        kept.append(ids[row])
        if is_turn or (kind == b"multipolygon" and len(members[own]) <= _MOST_COMPLETED):
            lacking.append(members[own][(kinds[own] == 1) & ~is_there[own]])
    return np.array(kept, np.int64), np.concatenate(lacking)


def _nodes_of(ways: _Ids, block: Block) -> np.ndarray:
    items = block.items(WAYS)
    return block.values(items[ways.has(block.values(items, 1)[0])], 8, are_steps=True)[0].copy()


def _copy(kind: int, ids: _Ids, block: Block) -> tuple[bytes, int]:
    items = block.items(kind)
    kept = ids.has(block.nodes.ids if kind == NODES else block.values(items, 1)[0])
    if not kept.any():
        return b"", 0
    return block.with_nodes(kept) if kind == NODES else block.with_items(items[kept]), int(kept.sum())
