"""Writes tracks and waypoints as KML, for Google Earth, and as a GeoPackage, for a GIS."""

import shutil
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

import numpy as np

from routescope.core.formats.progress import watched
from routescope.core.formats.reports.geometry import as_xml_text, lines_of, position_of
from routescope.core.formats.reports.report import Cell, Report, Track, Waypoint, plain_cell
from routescope.core.monitor import Monitor

_ROUTE_STYLE = '<Style id="route"><LineStyle><color>ffeb6325</color><width>4</width></LineStyle></Style>'


def write_kml(path: Path, report: Report, monitor: Monitor) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.writelines(f"{line}\n" for line in _kml(report, monitor))


def _kml(report: Report, monitor: Monitor) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<kml xmlns="http://www.opengis.net/kml/2.2"><Document>'
    # A description is HTML inside XML, so its text is escaped twice.
    yield f"<name>{_text(report.title)}</name><description>{escape(_text(report.credit))}</description>"
    yield _ROUTE_STYLE
    for track in watched(report.tracks, monitor):
        lines = [
            f"<LineString><tessellate>1</tessellate>{_coordinates(line)}</LineString>"
            for line in lines_of(track, True)
        ]
        shape = f"<MultiGeometry>{''.join(lines)}</MultiGeometry>" if len(lines) > 1 else "".join(lines)
        yield _placemark(track, "<styleUrl>#route</styleUrl>", shape)
    for point in watched(report.waypoints, monitor):
        yield _placemark(point, "", f"<Point>{_coordinates(position_of(point, True)[None])}</Point>")
    yield "</Document></kml>"


def _placemark(thing: Track | Waypoint, style: str, shape: str) -> str:
    cells = {key: plain_cell(value) for key, value in thing.properties.items()}
    data = [
        f"<Data name={quoteattr(as_xml_text(key))}><value>{_text(str(cell))}</value></Data>"
        for key, cell in cells.items()
        if cell is not None
    ]
    about = f"<name>{_text(thing.name)}</name>{style}<ExtendedData>{''.join(data)}</ExtendedData>"
    return f"<Placemark>{about}{shape}</Placemark>"


def _coordinates(points: np.ndarray) -> str:
    return f"<coordinates>{' '.join(f'{lon:.7f},{lat:.7f}' for lon, lat in points.tolist())}</coordinates>"


def _text(text: str) -> str:
    return escape(as_xml_text(text))


def write_geopackage(path: Path, report: Report, monitor: Monitor) -> None:
    """The layers are `routes` and `places`."""
    import pyogrio
    import shapely

    lines = [
        shapely.MultiLineString(list(lines_of(each, report.geographic)))
        for each in watched(report.tracks, monitor)
    ]
    points = [
        shapely.Point(position_of(each, report.geographic)) for each in watched(report.waypoints, monitor)
    ]
    layers = (
        ("routes", "MultiLineString", report.tracks, lines),
        ("places", "Point", report.waypoints, points),
    )
    about = {"TITLE": str(plain_cell(report.title)), "CREDIT": str(plain_cell(report.credit))}
    # GDAL reads some signs in a path as its own, and wants a file that does not exist yet.
    with (
        tempfile.TemporaryDirectory() as folder,
        warnings.catch_warnings(action="ignore", category=UserWarning),
    ):
        for layer, kind, things, shapes in layers:
            if things:
                monitor.check()
                names, columns, masks = zip(*_columns(things), strict=True)
                pyogrio.raw.write(
                    Path(folder) / "export.gpkg",
                    shapely.to_wkb(shapes),
                    list(columns),
                    list(names),
                    field_mask=list(masks),
                    layer=layer,
                    driver="GPKG",
                    geometry_type=kind,
                    crs="EPSG:4326" if report.geographic else None,
                    layer_metadata=about,
                )
        shutil.copyfile(Path(folder) / "export.gpkg", path)


def _columns(things: Sequence[Track | Waypoint]) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    """Each one's name, its values, and which of them are missing. A column with any text is all text."""
    rows = [{"name": thing.name, **thing.properties} for thing in things]
    taken = {"fid", "geom", ""}  # SQLite tells no cases apart
    for key in dict.fromkeys(key for row in rows for key in row):
        name = as_xml_text(key).strip()
        while name.lower() in taken:
            name += "_"
        taken.add(name.lower())
        cells: list[Cell] = [plain_cell(row.get(key)) for row in rows]
        if all(isinstance(cell, int | float | None) and abs(cell or 0) < 2**63 for cell in cells):
            values = np.array([False if cell is None else cell for cell in cells])
        else:
            values = np.array([str(cell).replace("\0", " ") for cell in cells], object)
        yield name, values, np.array([cell is None for cell in cells])
