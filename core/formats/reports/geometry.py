"""Writes tracks and waypoints as GeoJSON and GPX."""

import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import numpy as np

from routescope.core.formats.progress import watched
from routescope.core.formats.reports.report import Cell, Report, Track, Waypoint, plain_cell
from routescope.core.monitor import Monitor

_DECIMALS = 7  # of a degree: about a centimetre
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_geojson(path: Path, report: Report, monitor: Monitor) -> None:
    features = [
        _feature(track, _line_geometry(track, report.geographic)) for track in watched(report.tracks, monitor)
    ]
    for point in watched(report.waypoints, monitor):
        coordinates = position_of(point, report.geographic).tolist()
        features.append(_feature(point, {"type": "Point", "coordinates": coordinates}))
    collection: dict[str, Any] = {"type": "FeatureCollection", "name": plain_cell(report.title)}
    if report.credit:
        collection["attribution"] = plain_cell(report.credit)
    if not report.geographic:
        collection["crs"] = None  # which says that the coordinates are not degrees
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    listed = ", ".join(map(encode, watched(features, monitor)))
    path.write_text(f'{encode(collection)[:-1]}, "features": [{listed}]}}\n', encoding="utf-8")


def _feature(thing: Track | Waypoint, geometry: dict[str, Any] | None) -> dict[str, Any]:
    properties = {key: plain_cell(value) for key, value in {"name": thing.name, **thing.properties}.items()}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def _line_geometry(track: Track, geographic: bool) -> dict[str, Any] | None:
    lines = [line.tolist() for line in lines_of(track, geographic)]
    if len(lines) == 1:
        return {"type": "LineString", "coordinates": lines[0]}
    return {"type": "MultiLineString", "coordinates": lines} if lines else None


def position_of(point: Waypoint, geographic: bool) -> np.ndarray:
    """Its x and y; on the globe, with a longitude between -180 and 180."""
    position = np.array([[point.x, point.y]], float)
    return (_on_globe(position) if geographic else position)[0]


def as_xml_text(text: str) -> str:
    """With a space for each character that XML cannot hold."""
    return _NOT_XML.sub(" ", text)


def lines_of(track: Track, geographic: bool) -> Iterator[np.ndarray]:
    """Each of at least two points; on the globe, cut at the date line."""
    for given in track.lines:
        line = np.asarray(given, float).reshape(-1, 2)
        if len(line):
            line = line if len(line) > 1 else line[[0, 0]]  # a route from a place to itself
            yield from _cut_at_date_line(_on_globe(line)) if geographic else [line]


def _on_globe(points: np.ndarray) -> np.ndarray:
    lon = np.where(np.abs(points[:, 0]) > 180, (points[:, 0] + 180) % 360 - 180, points[:, 0])
    return np.column_stack([lon, points[:, 1]]).round(_DECIMALS)


def _cut_at_date_line(line: np.ndarray) -> Iterator[np.ndarray]:
    """Readers would draw a step from 179° to -179° the long way round."""
    start, opening = 0, np.zeros((0, 2))
    for step in np.flatnonzero(np.abs(np.diff(line[:, 0])) > 180).tolist():
        (lon, lat), (next_lon, next_lat) = line[step : step + 2]
        edge = np.copysign(180.0, lon)
        span = next_lon + 2 * edge - lon
        crossing = round(lat + (next_lat - lat) * ((edge - lon) / span if span else 0), _DECIMALS)
        yield np.vstack([opening, line[start : step + 1], [[edge, crossing]]])
        start, opening = step + 1, np.array([[-edge, crossing]])
    yield np.vstack([opening, line[start:]])


def write_gpx(path: Path, report: Report, monitor: Monitor) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.writelines(f"{line}\n" for line in _gpx(report, monitor))


def _gpx(report: Report, monitor: Monitor) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<gpx version="1.1" creator="Routescope" xmlns="http://www.topografix.com/GPX/1/1">'
    yield f"  <metadata>{_element('name', report.title)}{_element('desc', report.credit)}</metadata>"
    for point in watched(report.waypoints, monitor):
        position = _position(*position_of(point, geographic=True))
        yield f"  <wpt {position}>{_element('name', point.name)}{_description(point.properties)}</wpt>"
    for track in watched(report.tracks, monitor):
        yield f"  <trk>{_element('name', track.name)}{_description(track.properties)}"
        for line in lines_of(track, geographic=True):
            yield "    <trkseg>"
            yield from (f"      <trkpt {_position(lon, lat)}/>" for lon, lat in line.tolist())
            yield "    </trkseg>"
        yield "  </trk>"
    yield "</gpx>"


def _position(lon: float, lat: float) -> str:
    """GPX allows -180 but not 180."""
    return f'lat="{lat:.{_DECIMALS}f}" lon="{min(lon, 180 - 10**-_DECIMALS):.{_DECIMALS}f}"'


def _description(properties: Mapping[str, Cell]) -> str:
    cells = {key: plain_cell(value) for key, value in properties.items()}
    return _element("desc", "; ".join(f"{key}: {cell}" for key, cell in cells.items() if cell is not None))


def _element(tag: str, text: str) -> str:
    return f"<{tag}>{escape(as_xml_text(text))}</{tag}>" if text else ""
