"""Single attributes of nodes and edges, as GraphML, GeoJSON and NetworkX give them."""

import ast
import math
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from routescope.core.errors import InputError
from routescope.core.formats.tables.problems import quoted
from routescope.core.graph.map import FARTHEST

Attributes = dict[str, Any]
SEPARATOR = " / "
_WKT_LINE = re.compile(r"\s*LINESTRING\s*[ZM]*\s*\(([^()]*)\)\s*", re.IGNORECASE)
_LONGEST_LIST = 10_000


def tidy(attributes: Mapping[Any, Any]) -> Attributes:
    """Keys as text, and no empty values."""
    return {str(key).strip(): value for key, value in attributes.items() if not is_empty(value)}


def text(attributes: Attributes, *keys: str) -> str:
    """The first of these attributes that there is, in any letter case."""
    found = {key.lower(): value for key, value in attributes.items()}
    return as_words(next((found[key] for key in keys if key in found), None))


def as_words(value: Any) -> str:
    """A value as one line of text.

    OSMnx lists the values of the streets that it has joined, and saves that list as Python writes it.
    """
    if is_empty(value):
        return ""
    if isinstance(value, str) and value.startswith("[") and len(value) < _LONGEST_LIST:
        with suppress(ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
            value = ast.literal_eval(value)
    if isinstance(value, list | tuple | np.ndarray):
        value = SEPARATOR.join(dict.fromkeys(map(str, value)))
    elif isinstance(value, float) and value.is_integer():
        value = int(value)
    return " ".join(str(value).encode("utf-8", "replace").decode().replace("\0", "").split())


def is_empty(value: Any) -> bool:
    if isinstance(value, str):
        return value.strip() in ("", "nan")
    return value is None or (isinstance(value, float) and math.isnan(value))


def course(geometry: Any) -> np.ndarray:
    """The points of a Shapely line, of its well-known text, or of the hexadecimal that PostGIS writes."""
    if is_empty(geometry):
        return np.zeros((0, 2))
    with suppress(ValueError, IndexError, AttributeError, NotImplementedError):
        if found := isinstance(geometry, str) and _WKT_LINE.fullmatch(geometry):
            points = [point.split() for point in found[1].split(",")]
        else:
            shape = parse_shapes([geometry])[0] if isinstance(geometry, str) else geometry
            (line,) = getattr(shape, "geoms", [shape])
            points = line.coords
        if len(points) > 1 and (np.abs(array := np.array(points, float)[:, [0, 1]]) < FARTHEST).all():
            return array
    raise InputError(f"the geometry {quoted(str(geometry))} is not a LINESTRING.")


def parse_shapes(texts: list[str]) -> np.ndarray:
    """Shapely's geometries of well-known text or hexadecimal; None for what is neither."""
    import shapely

    plain = [re.sub(r"(?i)^SRID=\d+;", "", each.strip()) or None for each in texts]
    is_hexadecimal = next(filter(None, plain), "").startswith("0")
    return (shapely.from_wkb if is_hexadecimal else shapely.from_wkt)(plain, on_invalid="ignore")
