"""Open a map by name or path: recognise its format, and keep what was imported in the cache."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import Any

from routescope.core import cache, wording
from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE, check_readable
from routescope.core.folders import cache_folder
from routescope.core.formats.maps import stored_map
from routescope.core.formats.maps.bundled import BUNDLED_MAPS, load_bundled
from routescope.core.formats.maps.options import OR_PLANAR, Axes, MapOptions
from routescope.core.formats.sniffing import opening_bytes, opening_text
from routescope.core.graph.map import Map
from routescope.core.messages import Message
from routescope.core.monitor import Monitor

MAX_BYTES = 4_000 * MEGABYTE  # each reader has a lower limit of its own
MAP_SUFFIXES = (
    *(".pbf", ".osm", ".gz", ".bz2", ".xml", ".graphml", ".geojson", ".json"),
    *(".dat", ".txt", ".csv", ".tsv", ".xlsx"),
)
_FORMATS = "OpenStreetMap, GraphViewer, OpenFlights, GraphML, GeoJSON, or tables of nodes and edges"
Reader = Callable[[list[Path], MapOptions, Monitor], Map]
_FOLDERS = {"graphml": "graphs.", "graphviewer": "graphs.", "geojson": "gis."}


def load_map(
    source: str | PathLike[str], *, two_way: bool = False, axes: Axes = "auto", monitor: Monitor | None = None
) -> Map:
    """Open a map. `source` is the name of a bundled one, or a file or folder.

    `two_way` opens every edge in both directions. `axes` says what unlabelled coordinates are:
    `"latlon"` or `"lonlat"` in degrees, or `"planar"` in metres. `monitor` gets the progress.
    Raises `InputError` with the file, line and cause, and `CancelledError` if `monitor` is cancelled.
    """
    options = MapOptions(two_way, axes)
    if isinstance(source, str) and source in BUNDLED_MAPS:
        map = load_bundled(source)
    else:
        path = Path(source).expanduser()
        try:
            map = _load_files(path, options, monitor or Monitor())
        except OSError as error:
            raise InputError(f"it cannot be read ({error.strerror}).", path) from error
        except InputError as error:
            if error.file is None:
                raise InputError(error.cause, path, error.line) from error
            raise
    return map.two_way() if two_way else map


def keep_map(map: Map) -> tuple[Map, Path]:
    """Give a map that was made in memory a fingerprint, and a file in the cache that `load_map` opens."""
    key = cache.digest(*stored_map.to_arrays(map).values())
    map = replace(map, fingerprint=key)
    cache.store("maps", key, stored_map.to_arrays(map))
    return map, cache_folder("maps") / f"{key}.npz"


def _load_files(path: Path, options: MapOptions, monitor: Monitor) -> Map:
    if not path.exists():
        raise InputError(f"there is no such file or folder. The bundled maps are {', '.join(BUNDLED_MAPS)}.")
    if path.resolve().parent == cache_folder("maps").resolve() and (kept := _cached(path.stem)):
        return kept
    monitor.report(f"Opening {path.name}")
    read, files = _find_reader(path, options)
    content = hashlib.sha256()
    for each in files:
        check_readable(each, MAX_BYTES)
        with each.open("rb") as stream:
            content.update(hashlib.file_digest(stream, "sha256").digest())
    fingerprint = content.hexdigest()[:32]
    # A map's name and warnings come from the names of its files.
    names = [(each.resolve().parent.name, each.name) for each in files]
    key = hashlib.sha256(repr((fingerprint, names, options.axes, _reader_version())).encode()).hexdigest()[
        :32
    ]
    if (map := _cached(key)) is None:
        map = replace(read(files, options, monitor), fingerprint=fingerprint)
        cache.store("maps", key, stored_map.to_arrays(map))
    if path.is_file() and path not in files:
        said = "{read} was read in place of {given}, as planar files are often stretched{remedy}."
        instead = Message("other-file", said, OR_PLANAR, read=files[0].name, given=path.name)
        note = instead if map.is_geographic else f"{files[0].name} was read."
        map = replace(map, warnings=(*map.warnings, note))
    return map


def files_of(source: str) -> list[Path]:
    """Those that a map is read from; none where it is bundled or cannot be recognised."""
    with suppress(InputError, OSError):
        return [] if source in BUNDLED_MAPS else _find_reader(Path(source).expanduser(), MapOptions())[1]
    return []


def _find_reader(path: Path, options: MapOptions) -> tuple[Reader, list[Path]]:
    kind, file = _recognise_folder(path) if path.is_dir() else (_recognise(path), path)
    if kind is None:
        check_readable(path, MAX_BYTES)
        raise InputError(f"this is not a map in a format that Routescope reads: {_FORMATS}.")
    if kind == "osm":
        return _read_osm, [file]
    module: Any = import_module(f"routescope.core.formats.maps.{_FOLDERS.get(kind, '')}{kind}")
    files = module.find_files(path, options) if hasattr(module, "find_files") else [file]
    return getattr(module, f"read_{kind}"), files


def _cached(key: str) -> Map | None:
    stored = cache.load("maps", key)
    with suppress(KeyError, ValueError, TypeError):  # a sound archive, but not of a map
        return stored_map.from_arrays(stored) if stored else None
    return None


def _read_osm(files: list[Path], options: MapOptions, monitor: Monitor) -> Map:
    from routescope.core.formats.maps.osm import read_osm

    return read_osm(files[0], monitor)


def _reader_version() -> str:
    """Any change to the code that imports a map makes its cached copies stale."""
    core, state = Path(__file__).parents[2], hashlib.sha256()
    for source in sorted([*core.glob("formats/**/*.py"), *core.glob("graph/*.py")]):
        state.update(source.read_bytes())
    return state.hexdigest()


def _recognise(path: Path) -> str | None:
    """The module that reads a file, by its content or, failing that, its name."""
    from routescope.core.formats.maps import openflights
    from routescope.core.formats.maps.graphs import graphviewer

    start, text = opening_bytes(path), opening_text(path).lstrip()
    if "<graphml" in text:
        return "graphml"
    if b"OSMHeader" in start[:32] or "<osm" in text or start.startswith((b"\x1f\x8b", b"BZh")):
        return "osm"
    if text.startswith("{") and ('"type"' in text or '"features"' in text):
        return "geojson"
    if openflights.role(path):
        return "openflights"
    suffix = path.suffix.lower()
    has_header = suffix in (".csv", ".tsv", ".xlsx") and not text.partition("\n")[0].strip(",; \r").isdigit()
    if not has_header and graphviewer.role(path):
        return "graphviewer"
    by_suffix = {".pbf": "osm", ".osm": "osm", ".graphml": "graphml", ".geojson": "geojson"}
    return "map_tables" if has_header else by_suffix.get(suffix)


def _recognise_folder(folder: Path) -> tuple[str, Path]:
    files = [
        each for each in sorted(folder.iterdir()) if each.suffix.lower() in MAP_SUFFIXES and each.is_file()
    ]
    found = [(kind, each) for each in files if (kind := _recognise(each))]
    # Tables beside a map are more likely to be orders or stops than a second map.
    found = [each for each in found if each[0] != "map_tables"] or found
    if not found:
        raise InputError(f"the folder holds no map in a format that Routescope reads: {_FORMATS}.")
    kinds = {kind for kind, _ in found}
    if len(found) > 1 and (len(kinds) > 1 or kinds & {"osm", "graphml", "geojson"}):
        names = wording.listing([each.name for _, each in found])
        raise InputError(f"the folder holds several maps ({names}). Open one of the files.")
    return found[0]
