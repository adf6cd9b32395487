"""Reads GeoJSON. GDAL does too, but it cannot name the line of a fault, and passes over what is damaged."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from routescope.core.errors import InputError
from routescope.core.formats.features.collection import Features, as_columns, not_numbers
from routescope.core.formats.progress import watched
from routescope.core.formats.text import read_text
from routescope.core.monitor import Monitor

_BETWEEN_OBJECTS = re.compile(r"[\s\x1e]*")


def read_geojson(path: Path, limit_bytes: int, monitor: Monitor) -> Features:
    """Raises `InputError` for a file that is damaged, is no GeoJSON, or has more than `limit_bytes`."""
    source, warnings = read_text(path, limit_bytes)
    monitor.report("Reading GeoJSON")
    try:
        documents = list(_decode(source))
        features = _gather(documents, monitor)
    except RecursionError:
        raise InputError("the JSON is nested too deeply to be a map.") from None
    about = {str(key).lower(): value for key, value in documents[0].items()} if documents else {}
    features.credit = str(about.get("attribution") or about.get("copyright") or "")
    features.crs, features.warnings = _crs(about["crs"]) if "crs" in about else "", warnings
    return features


def _decode(source: str) -> Iterator[dict[str, Any]]:
    """One object, or one on each line."""
    decoder, position = json.JSONDecoder(), 0
    while (gap := _BETWEEN_OBJECTS.match(source, position)) and gap.end() < len(source):
        try:
            document, position = decoder.raw_decode(source, gap.end())
        except json.JSONDecodeError as error:
            cause = f"the JSON is damaged or cut short at column {error.colno} ({error.msg.lower()})."
            raise InputError(cause, line=error.lineno) from None
        except ValueError:
            raise InputError("the JSON holds a number with too many digits.") from None
        if not isinstance(document, dict) or document.get("type") == "Topology":
            raise InputError("this is JSON, but not GeoJSON.")
        yield document


def _gather(documents: list[dict[str, Any]], monitor: Monitor) -> Features:
    features = [each for document in documents for each in _list(document.get("features", [document]))]
    shapes: dict[str, list[tuple[int, np.ndarray]]] = {"LineString": [], "Point": []}
    properties, others = [], Counter[str]()
    for index, feature in enumerate(watched(features, monitor, "Reading GeoJSON")):
        if not isinstance(feature, dict):
            raise InputError(f"feature {index + 1} is not an object.")
        properties.append(_flat(feature.get("properties")))
        for kind, coordinates in _geometries(feature.get("geometry", feature)):
            if kind == "LineString" or (kind == "Point" and coordinates):
                shapes[kind].append((index, _pairs([coordinates] if kind == "Point" else coordinates, index)))
            else:
                others[kind[:30]] += 1
    lines, points = ([np.zeros((0, 2)), *(shape for _, shape in own)] for own in shapes.values())
    of_lines, of_points = (np.array([index for index, _ in own], np.int64) for own in shapes.values())
    starts = np.cumsum(list(map(len, lines)))
    return Features(
        as_columns(properties),
        np.concatenate(lines),
        starts,
        of_lines,
        np.concatenate(points),
        of_points,
        others,
    )


def _flat(properties: Any) -> dict[str, Any]:
    """Some converters of Overpass's answers keep OpenStreetMap's tags in an object of their own."""
    if not isinstance(properties, dict):
        return {}
    if isinstance(tags := properties.get("tags"), dict):
        return {key: value for key, value in properties.items() if key != "tags"} | tags
    return properties


def _list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _geometries(geometry: Any) -> Iterator[tuple[str, Any]]:
    kind = str(geometry.get("type")) if isinstance(geometry, dict) else "feature without geometry"
    if kind == "GeometryCollection":
        for each in _list(geometry.get("geometries")):
            yield from _geometries(each)
    elif kind in ("MultiLineString", "MultiPoint"):
        yield from ((kind.removeprefix("Multi"), part) for part in _list(geometry.get("coordinates")))
    else:
        yield kind, geometry.get("coordinates") if isinstance(geometry, dict) else None


def _pairs(coordinates: Any, feature: int) -> np.ndarray:
    with suppress(TypeError, ValueError, KeyError, OverflowError):
        return np.array([point[:2] for point in coordinates], float).reshape(len(coordinates), 2)
    raise not_numbers(feature)


def _crs(member: Any) -> str:
    """The standard has dropped this member, but older files and many portals name their system in it."""
    if member is None:
        return "plane"
    if named := re.search(r"(?i)(epsg|esri)\D{0,40}(?:[\d.]+[:/])?(\d{4,6})|crs:?84", str(member)):
        return f"{named[1].upper()}:{named[2]}" if named[1] else "EPSG:4326"
    inner = member.get("properties") if isinstance(member, dict) else None
    return str(inner.get("name", member) if isinstance(inner, dict) else member)
