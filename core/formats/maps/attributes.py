"""Reads the attributes of nodes and edges, as GraphML, GeoJSON and NetworkX give them."""

import ast
import math
import re
import statistics
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.formats.maps import street_attributes
from routescope.core.formats.maps.builder import FARTHEST, Street
from routescope.core.formats.tables.problems import quoted
from routescope.core.graph.parts import RoadClass

Attributes = dict[str, Any]
_METRE_KEYS = ("length_m", "length", "distance_m", "distance", "comprimento")
_UNITLESS_KEYS = ("weight", "cost", "peso", "custo")
LENGTH_KEYS = (*_METRE_KEYS, "length_km", "distance_km", "km", *_UNITLESS_KEYS)
_ONE_WAY_KEYS = ("oneway", "one_way", "one-way")
_SPEED_KEYS = ("speed_kmh", "speed_kph", "speed", "velocidade", "maxspeed")
# Spreadsheets and GIS programs have more words for a direction than OpenStreetMap does.
_AS_OSM_SAYS = {
    **dict.fromkeys(("1.0", "y", "sim", "s", "verdadeiro", "f", "ft", "forward"), "yes"),
    **dict.fromkeys(("0.0", "n", "não", "nao", "falso", "b", "both"), "no"),
    **dict.fromkeys(("-1.0", "t", "tf", "backward"), "-1"),
}
_WKT_LINE = re.compile(r"\s*LINESTRING\s*[ZM]*\s*\(([^()]*)\)\s*", re.IGNORECASE)
_LONGEST_LIST = 10_000


def tidy(attributes: Mapping[Any, Any]) -> Attributes:
    """Keys in lower case, and no empty values."""
    return {str(key).strip().lower(): value for key, value in attributes.items() if not _is_empty(value)}


def first_key(attributes: Attributes, keys: tuple[str, ...]) -> str | None:
    return next((key for key in keys if key in attributes), None)


def number(attributes: Attributes, key: str) -> float:
    with suppress(TypeError, ValueError, OverflowError):
        if abs(value := float(attributes[key])) < FARTHEST:
            return value
    raise InputError(f"{key} is {quoted(str(attributes[key]))}, where a number is needed.")


def text(attributes: Attributes, *keys: str) -> str:
    key = first_key(attributes, keys)
    joined = " / ".join(dict.fromkeys(_values(attributes[key]))) if key else ""
    return " ".join(joined.encode("utf-8", "replace").decode().replace("\0", "").split())


def course(geometry: Any) -> np.ndarray | None:
    """The points of a Shapely line, or of its well-known text."""
    if geometry is None:
        return None
    with suppress(ValueError, IndexError, AttributeError, NotImplementedError):
        found = _WKT_LINE.fullmatch(geometry) if isinstance(geometry, str) else None
        points = [point.split() for point in found[1].split(",")] if found else geometry.coords
        if (np.abs(line := np.array(points, float)[:, [0, 1]]) < FARTHEST).all():
            return line
    raise InputError(f"the geometry {quoted(str(geometry))} is not a LINESTRING.")


class StreetReader:
    """Turns edges' attributes into streets, and counts what it could not use."""

    def __init__(self, length_keys: tuple[str, ...] = LENGTH_KEYS) -> None:
        self._length_keys = length_keys
        self._weighted = False
        self._unread: dict[str, Counter[str]] = {}
        self._words = _AS_OSM_SAYS

    def survey(self, edges: Iterable[Attributes]) -> None:
        """Beside B for both, T and F say towards and from, as in GIS. Alone they are true and false."""
        words = {text(each, *_ONE_WAY_KEYS).lower() for each in edges}
        if words & {"t", "f"} and not words & {"b", "both", "ft", "tf"}:
            self._words = _AS_OSM_SAYS | {"t": "yes", "f": "no"}

    @property
    def warnings(self) -> list[str]:
        notes = ["The edges' weights were read as lengths in metres."] if self._weighted else []
        if self._words is not _AS_OSM_SAYS:
            notes.append("In oneway, T and F were read as true and false. For directions, write TF and FT.")
        for key, values in self._unread.items():
            edges, examples = (
                wording.count(values.total(), "edge"),
                wording.listing(list(map(quoted, values))),
            )
            notes.append(f"On {edges}, {key} was not understood and was left out: {examples}.")
        return notes

    def street(self, attributes: Attributes) -> Street:
        length = None
        if key := first_key(attributes, self._length_keys):
            self._weighted |= key in _UNITLESS_KEYS
            if (length := number(attributes, key)) < 0:
                raise InputError(f"{key} is {length:g}, and cannot be negative.")
            length *= 1000 if key.endswith("km") else 1
        highways = _values(attributes["highway"]) if "highway" in attributes else ()
        road_class = max(map(street_attributes.road_class_of, highways), default=RoadClass.STREET)
        name = text(attributes, "name", "nome", "street", "ref")
        return Street(length, self._speed(attributes, length), name, road_class)

    def direction(self, attributes: Attributes) -> int | None:
        """1 or -1 for a one-way street, 0 for a two-way one, and None where nothing is said."""
        if key := first_key(attributes, _ONE_WAY_KEYS):
            word = text(attributes, key).lower()
            if (direction := street_attributes.direction_of(self._words.get(word, word))) is not None:
                return direction
            self._unread.setdefault(key, Counter())[text(attributes, key)] += 1
        return 1 if attributes.get("junction") == "roundabout" else None

    def _speed(self, attributes: Attributes, length: float | None) -> float | None:
        if length and "travel_time" in attributes and (seconds := number(attributes, "travel_time")) > 1e-9:
            return round(3.6 * length / seconds, 6)
        if (key := first_key(attributes, _SPEED_KEYS)) is None:
            return None
        if speeds := [speed for speed in map(_speed_kmh, _values(attributes[key])) if speed]:
            return statistics.fmean(speeds)
        self._unread.setdefault(key, Counter())[text(attributes, key)] += 1
        return None


@lru_cache(maxsize=1024)
def _speed_kmh(value: str) -> float | None:
    speed: float | None
    try:
        speed = float(value)
    except ValueError:
        speed = street_attributes.speed_kmh(value)
    return speed if speed and 0 < speed < FARTHEST else None


def _values(value: Any) -> list[str]:
    """OSMnx lists the values of the streets that it has joined, and saves that list as Python writes it."""
    if isinstance(value, str) and value.startswith("[") and len(value) < _LONGEST_LIST:
        with suppress(ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
            value = ast.literal_eval(value)
    return [str(each) for each in value] if isinstance(value, list | tuple) else [str(value)]


def _is_empty(value: Any) -> bool:
    if isinstance(value, str):
        return value.strip() in ("", "nan")
    return value is None or (isinstance(value, float) and math.isnan(value))
