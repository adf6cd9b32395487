"""A map as plain arrays, for the cache and for the bundled maps."""

from dataclasses import fields
from typing import Any, get_type_hints

import msgspec
import numpy as np

from routescope.core.graph.addresses import Addresses
from routescope.core.graph.map import Map
from routescope.core.graph.parts import Links
from routescope.core.graph.pieces import Bends
from routescope.core.graph.scenery import Scenery
from routescope.core.messages import from_data, to_data

_COLUMNS = ("ids", "x", "y")
_GROUPS: dict[str, Any] = {"links": Links, "bends": Bends, "scenery": Scenery, "addresses": Addresses}
_FACTS = [each.name for each in fields(Map) if each.init and each.name not in (*_COLUMNS, *_GROUPS)]


def to_arrays(map: Map) -> dict[str, Any]:
    arrays = {name: getattr(map, name) for name in _COLUMNS}
    for group in _GROUPS:
        if (part := getattr(map, group, None)) is not None:
            arrays |= {f"{group}.{column.name}": getattr(part, column.name) for column in fields(part)}
    warnings = {"warnings": to_data(map.warnings)}
    facts = msgspec.json.encode({name: getattr(map, name) for name in _FACTS} | warnings)
    return arrays | {"facts": np.frombuffer(facts, np.uint8)}


def from_arrays(arrays: dict[str, np.ndarray]) -> Map:
    facts, types = msgspec.json.decode(arrays["facts"].tobytes()), get_type_hints(Map)
    values: dict[str, Any] = {name: arrays[name] for name in _COLUMNS}
    values["warnings"] = tuple(map(from_data, facts.pop("warnings", ())))
    values |= {name: msgspec.convert(value, types[name], str_keys=True) for name, value in facts.items()}
    arrays = {"links.kind": np.full(len(arrays["links.tails"]), -1, np.int32)} | arrays
    for group, kind in _GROUPS.items():
        names = [f"{group}.{column.name}" for column in fields(kind)]
        if names[0] in arrays:
            values[group] = kind(*(arrays[name] for name in names))
    return Map(**values)
