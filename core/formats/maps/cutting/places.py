"""Finds a named place among the nodes of a PBF file."""

from functools import partial
from typing import NamedTuple

import numpy as np

from routescope.core.formats.maps.cutting.blocks import Block, BlockFile
from routescope.core.formats.tables.vocabulary import fold

_GREATEST_FIRST = (
    "city",
    "town",
    "municipality",
    "borough",
    "suburb",
    "village",
    "quarter",
    "neighbourhood",
    "hamlet",
)
_NAME_KEYS = ("name", "alt_name", "official_name", "short_name", "int_name")


class NamedNode(NamedTuple):
    name: str
    kind: str  # such as "town"; empty for what is no settlement
    lat: float
    lon: float
    population: int


def find_named(blocks: BlockFile, name: str) -> list[NamedNode]:
    """The greatest first. A settlement may be named in any language or case, and anything else exactly."""
    found = [
        node
        for _, own in blocks.each(range(len(blocks)), partial(_named, name.strip()), f"Looking for {name}")
        for node in own
    ]

    def rank(node: NamedNode) -> tuple[int, bool, int]:
        size = (
            _GREATEST_FIRST.index(node.kind)
            if node.kind in _GREATEST_FIRST
            else len(_GREATEST_FIRST) + (not node.kind)
        )
        return size, fold(node.name) != fold(name), -node.population

    return sorted(found, key=rank)


def _named(name: str, block: Block) -> list[NamedNode]:
    place, exact = block.index_of(b"place"), block.index_of(name.encode(errors="replace"))
    if max(place, exact) < 0 or not len(block.nodes.ids):
        return []
    (owners, keys, values), (unit, first_lat, first_lon), found = block.node_tags, block.degrees, []
    for row in np.unique(owners[(keys == place) | (values == exact)]).tolist():
        own = slice(*owners.searchsorted([row, row + 1]))
        texts = (
            [block.string(each).decode(errors="replace") for each in column[own]] for column in (keys, values)
        )
        tags = dict(zip(*texts, strict=True))
        if any(
            fold(value) == fold(name) for key, value in tags.items() if key.partition(":")[0] in _NAME_KEYS
        ):
            lat, lon = (
                first_lat + unit * int(block.nodes.lat[row]),
                first_lon + unit * int(block.nodes.lon[row]),
            )
            people = int(text) if (text := tags.get("population", "")[:12]).isdecimal() else 0
            found.append(NamedNode(tags.get("name", name), tags.get("place", ""), lat, lon, people))
    return found
