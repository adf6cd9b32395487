"""Reads the lines of a GeoJSON file as streets, joined wherever they share a vertex."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE
from routescope.core.formats.maps.attributes import Attributes, StreetReader, text, tidy
from routescope.core.formats.maps.builder import FARTHEST, MapBuilder
from routescope.core.formats.maps.bundled import share_on_land
from routescope.core.formats.maps.gis.axes import fits_globe
from routescope.core.formats.maps.gis.projections import DEGREES, Frame, choose_frame
from routescope.core.formats.maps.options import Axes, MapOptions
from routescope.core.formats.progress import watched
from routescope.core.formats.text import read_text
from routescope.core.graph.geometry import Space, distance_m
from routescope.core.graph.map import Map
from routescope.core.graph.parts import Landmark
from routescope.core.messages import Message, Remedy
from routescope.core.monitor import Monitor

MAX_BYTES = 500 * MEGABYTE
_DECIMALS = 7  # vertices that agree this far are the same
_BETWEEN_OBJECTS = re.compile(r"[\s\x1e]*")


class _Shape(NamedTuple):
    feature: int  # its number, from 1
    properties: Attributes
    parts: list[np.ndarray]


def read_geojson(files: list[Path], options: MapOptions, monitor: Monitor) -> Map:
    source, warnings = read_text(files[0], MAX_BYTES)
    monitor.report("Reading GeoJSON")
    try:
        documents = list(_decode(source))
        lines, points, others = _sort_shapes(documents, monitor)
    except RecursionError:
        raise InputError("the JSON is nested too deeply to be a map.") from None
    if not lines:
        raise InputError("the file has no LineString or MultiLineString to make streets of.")
    builder = MapBuilder()
    builder.warnings += warnings
    if others:
        kinds = wording.listing([f"{count:,} × {kind}" for kind, count in others.items()])
        builder.warnings.append(f"What is not a line or a named point was left out: {kinds}.")
    vertices = np.concatenate([part for shape in lines for part in shape.parts])
    frame = _frame(documents[0], vertices, options.axes)
    _join(builder, lines, vertices, frame, monitor)
    landmarks = tuple(
        Landmark(text(shape.properties, "name", "nome"), "place", *frame.convert(shape.parts[0])[0].tolist())
        for shape in points
    )
    credit = text(tidy(documents[0]), "attribution", "copyright")
    return builder.build(files[0].stem, frame, landmarks=landmarks, credit=credit)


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


def _sort_shapes(
    documents: list[dict[str, Any]], monitor: Monitor
) -> tuple[list[_Shape], list[_Shape], Counter[str]]:
    """The lines, the named points, and a count of the rest."""
    features = [each for document in documents for each in _list(document.get("features", [document]))]
    lines, points, others = [], [], Counter[str]()
    for number, feature in enumerate(watched(features, monitor, "Reading GeoJSON"), 1):
        if not isinstance(feature, dict):
            raise InputError(f"feature {number} is not an object.")
        properties = tidy(given) if isinstance(given := feature.get("properties"), dict) else {}
        parts = []
        for kind, coordinates in _geometries(feature.get("geometry", feature)):
            if kind == "LineString" and len(line := _line(coordinates, number)) > 1:
                parts.append(line)
            elif kind == "Point" and text(properties, "name", "nome") and coordinates:
                points.append(_Shape(number, properties, [_line([coordinates], number)]))
            else:
                others["line without length" if kind == "LineString" else kind[:30]] += 1
        if parts:
            lines.append(_Shape(number, properties, parts))
    return lines, points, others


def _list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _geometries(geometry: Any) -> Iterator[tuple[str, Any]]:
    kind = str(geometry.get("type")) if isinstance(geometry, dict) else "feature without geometry"
    if kind == "GeometryCollection":
        for each in _list(geometry.get("geometries")):
            yield from _geometries(each)
    elif kind == "MultiLineString":
        yield from (("LineString", line) for line in _list(geometry.get("coordinates")))
    else:
        yield kind, geometry.get("coordinates") if isinstance(geometry, dict) else None


def _line(coordinates: Any, feature: int) -> np.ndarray:
    """Without heights, and without a vertex that repeats the one before it."""
    with suppress(TypeError, ValueError, KeyError, OverflowError):
        line = np.array([point[:2] for point in coordinates], float).reshape(len(coordinates), 2)
        if (np.abs(line) < FARTHEST).all():
            line = line.round(_DECIMALS) + 0.0  # the sum turns -0.0 into 0.0
            return np.concatenate([line[:1], line[1:][(line[1:] != line[:-1]).any(axis=1)]])
    raise InputError(f"the coordinates of feature {feature} are not pairs of numbers.")


def _frame(document: dict[str, Any], vertices: np.ndarray, axes: Axes) -> Frame:
    """The standard says degrees, longitude first. Older files name another system, or none, in `crs`."""
    if "crs" in document and (document["crs"] is not None or axes == "auto"):
        named = re.search(r"(?i)epsg\D{0,40}(?:[\d.]+[:/])?(\d{4,6})|crs:?84", crs := str(document["crs"]))
        known = named and (f"EPSG:{named[1]}" if named[1] else DEGREES)
        return choose_frame(vertices, known or (Space.PLANE if document["crs"] is None else crs), axes)
    first, second = vertices.T
    if axes == "auto" and not fits_globe(first, second) and not fits_globe(second, first):
        note = "The coordinates cannot be degrees, and were read as a plane whose unit is a metre."
        return Frame(Space.PLANE, warnings=(note,))
    frame = choose_frame(vertices, DEGREES, axes)
    if axes == "auto" and not share_on_land(first, second) and share_on_land(second, first) > 0.5:
        remedy = Remedy("axes", "latlon", " If that is meant, use {flag} latlon.")
        note = Message("at-sea", "The lines lie at sea, but on land with latitude first.{remedy}", remedy)
        return Frame(frame.space, warnings=(note,))
    return frame


def _join(
    builder: MapBuilder, lines: list[_Shape], vertices: np.ndarray, frame: Frame, monitor: Monitor
) -> None:
    """A node stands at each end and shared vertex. Nodes are numbered from 1 as the file reaches them."""
    keys = vertices[:, 0] + 1j * vertices[:, 1]
    _, which, uses = np.unique(keys, return_inverse=True, return_counts=True)
    is_shared, spots = (uses[which] > 1).tolist(), which.tolist()
    placed = frame.convert(vertices)
    along_m = np.r_[0, np.cumsum(distance_m(frame.space, *placed[:-1].T, *placed[1:].T))].tolist()
    # A plain `length` is as often in degrees or kilometres as in metres.
    streets, ids, start = StreetReader(("length_m",)), dict[int, str](), 0
    streets.survey(shape.properties for shape in lines)

    def node_at(vertex: int) -> str:
        if spots[vertex] not in ids:
            ids[spots[vertex]] = str(len(ids) + 1)
            builder.add_node(ids[spots[vertex]], *vertices[vertex].tolist())
        return ids[spots[vertex]]

    for shape in watched(lines, monitor, "Joining the lines"):
        try:
            street, direction = streets.street(shape.properties), streets.direction(shape.properties)
        except InputError as error:
            raise InputError(f"feature {shape.feature}: {error.cause}") from None
        spans: list[tuple[int, int]] = []
        for part in shape.parts:
            last = start + len(part) - 1
            spans += pairwise([start, *(at for at in range(start + 1, last) if is_shared[at]), last])
            start = last + 1
        whole_m = sum(along_m[last] - along_m[first] for first, last in spans)
        for first, last in spans:
            step, share = -1 if direction == -1 else 1, (along_m[last] - along_m[first]) / (whole_m or 1.0)
            piece = street._replace(length_m=street.length_m * share) if street.length_m else street
            tail, head = (node_at(first), node_at(last))[::step]
            builder.add_link(tail, head, not direction, piece, vertices[first : last + 1][::step])
    builder.warnings += streets.warnings
