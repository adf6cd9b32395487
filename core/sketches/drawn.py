"""The map of a graph or a grid that lives in the project."""

import hashlib
from dataclasses import replace

import msgspec

from routescope.core.graph.grid import Grid
from routescope.core.graph.map import Map, grid_map
from routescope.core.sketches.sketch import Sketch, sketch_map, sketch_of


def fingerprint_of(drawn: Sketch | Grid) -> str:
    return hashlib.sha256(msgspec.json.encode(drawn)).hexdigest()[:32]


def drawn_of(map: Map) -> Sketch | Grid:
    """Raises `InputError` if it is a graph that is too large."""
    return map.grid or sketch_of(map)


def drawn_map(drawn: Sketch | Grid) -> Map:
    map = grid_map(drawn) if isinstance(drawn, Grid) else sketch_map(drawn)
    return replace(map, fingerprint=fingerprint_of(drawn), is_drawn=True)
