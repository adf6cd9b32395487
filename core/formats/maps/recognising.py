"""Tells a map's format by its content or, failing that, by its name."""

from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.files import check_readable
from routescope.core.formats.features.reading import SIDECARS, format_of
from routescope.core.formats.maps import openflights
from routescope.core.formats.maps.graphs import graphviewer, movingai, texts
from routescope.core.formats.maps.options import MAP_SUFFIXES, MapOptions
from routescope.core.formats.maps.tables import parts
from routescope.core.formats.sniffing import opening_bytes, opening_text
from routescope.core.formats.tables.grid import as_text
from routescope.core.formats.tables.reading import first_rows
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor

Reader = Callable[[list[Path], MapOptions, Monitor], Map]
FORMATS = (
    "OpenStreetMap, GeoJSON, Shapefile, GeoPackage, FlatGeobuf, KML, GraphML, GEXF, GML, DOT, Pajek, DIMACS, "
    "GraphViewer, OpenFlights, Moving AI, a matrix, or a list or table of edges"
)
# Each has a function `read_KIND`, `MAX_BYTES` or `limit_bytes`, and `find_files` for several files.
_MODULES = {
    "osm": "cutting.whole",
    "lines": "gis.lines",
    "tables": "tables.reading",
    "openflights": "openflights",
    **{kind: f"graphs.{kind}" for kind in ("texts", "dimacs", "graphviewer", "movingai")},
}
_BY_SUFFIX = {".pbf": "osm", ".osm": "osm", ".map": "movingai"}
_GIS_SUFFIXES = (".gpkg", ".shp", ".fgb", ".kml", ".kmz")
_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")


def find_reader(path: Path, options: MapOptions) -> tuple[Reader, list[Path]] | None:
    """What reads the map in a file or folder, and from which files. None if it is in no known format.

    Raises `InputError` for a file that is past its format's limit, before any of it is read.
    """
    kind, file = _recognise_folder(path, options) if path.is_dir() else (_recognise(path, options), path)
    if kind is None:
        return None
    module: Any = import_module(f"{__package__}.{_MODULES[kind]}")
    given = path if kind in ("tables", "graphviewer", "openflights") else file
    files = module.find_files(given, options) if hasattr(module, "find_files") else [file]
    for each in files if kind != "osm" else ():
        check_readable(each, module.limit_bytes(each) if hasattr(module, "limit_bytes") else module.MAX_BYTES)
    return getattr(module, f"read_{kind}"), files


def _recognise(path: Path, options: MapOptions) -> str | None:
    start, text, suffix = opening_bytes(path), opening_text(path).lstrip(), path.suffix.lower()
    if named := texts.named_format(text):
        return "dimacs" if named == "dimacs" else "texts"
    if b"OSMHeader" in start[:32] or "<osm" in text or start.startswith((b"\x1f\x8b", b"BZh")):
        return "osm"
    is_node_link = (
        text.startswith("{") and '"nodes"' in text and '"features"' not in text and suffix != ".geojson"
    )
    if (format_of(path) and not is_node_link) or (suffix in SIDECARS and path.with_suffix(".shp").is_file()):
        return "lines"
    if suffix in _GIS_SUFFIXES and start:
        raise InputError(f"this is no {suffix} file, or its beginning is damaged.", path)
    if text.lower().startswith("type octile") or movingai.is_scenarios(path):
        return "movingai"
    if openflights.role(path):
        return "openflights"
    if graphviewer.is_graphviewer(path):
        return "graphviewer"
    if suffix in texts.SUFFIXES or suffix in texts.LIST_SUFFIXES or texts.LITERAL.match(text):
        return "dimacs" if texts.SUFFIXES.get(suffix) == "dimacs" else "texts"
    if suffix in parts.SUFFIXES and start:
        return _table_or_list(path, options)
    return _BY_SUFFIX.get(suffix) or ("texts" if texts.could_be_list(path) else None)


def _table_or_list(path: Path, options: MapOptions) -> str | None:
    """A table has a header. A matrix has names at most, and a list has neither."""
    found = [part for part in parts.parts_of(path, options) if part.layout]
    is_table = path.suffix.lower() in _TABLE_SUFFIXES
    if any(part.role == "edges" for part in found):
        return "tables"
    if not is_table:
        has_nodes = any(part.role == "nodes" and part.layout and len(part.layout.slots) > 1 for part in found)
        return "tables" if has_nodes else "texts" if texts.could_be_list(path) else None
    grid = next(first_rows(path, lambda _: 0), None)
    rows = [[as_text(cell) for cell in row] for row in grid.rows[:50]] if grid else []
    return "tables" if texts.has_header([row for row in rows if not row[0].startswith("#")]) else "texts"


def _recognise_folder(folder: Path, options: MapOptions) -> tuple[str, Path]:
    found = []
    for each in sorted(folder.iterdir()):
        is_part = each.suffix.lower() in (".co", ".scen") or each.name.startswith(".")
        if each.suffix.lower() in MAP_SUFFIXES and each.is_file() and not is_part:
            with suppress(InputError):
                found += [(kind, each)] if (kind := _recognise(each, options)) else []
    # Tables and lists beside a map are more likely to be orders, stops or notes than a second map.
    declared = [
        (kind, each)
        for kind, each in found
        if kind not in ("tables", "texts") or each.suffix.lower() not in parts.SUFFIXES
    ]
    found = declared or [each for each in found if each[0] == "tables"] or found
    if not found:
        raise InputError(f"the folder holds no map in a format that Routescope reads: {FORMATS}.")
    kinds = {kind for kind, _ in found}
    if len(found) > 1 and (len(kinds) > 1 or not kinds <= {"tables", "graphviewer", "openflights"}):
        names = wording.listing([each.name for _, each in found])
        raise InputError(f"the folder holds several maps ({names}). Open one of the files.")
    return found[0]
