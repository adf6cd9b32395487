"""Open a map by name or path, and keep what was imported in the cache."""

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache as remembered
from os import PathLike
from pathlib import Path

from routescope.core import cache
from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE, check_readable
from routescope.core.folders import cache_folder
from routescope.core.formats.maps import stored_map
from routescope.core.formats.maps.bundled import BUNDLED_MAPS, load_bundled
from routescope.core.formats.maps.options import MAP_SUFFIXES, OR_PLANAR, Axes, MapOptions
from routescope.core.formats.understood import LOG, map_in_words
from routescope.core.graph.map import Map
from routescope.core.messages import Message
from routescope.core.monitor import Monitor

__all__ = ["MAP_SUFFIXES", "files_of", "keep_map", "load_map", "open_map"]
MAX_BYTES = 4_000 * MEGABYTE  # each reader has a lower limit of its own


def load_map(
    source: str | PathLike[str],
    *,
    two_way: bool = False,
    axes: Axes = "auto",
    monitor: Monitor | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    crs: str = "",
    layer: str = "",
    join_m: float = 0.0,
) -> Map:
    """Open a map. Its `provenance` says what became of each of the file's columns or properties.

    Args:
        source: The name of a bundled map, or a file or folder.
        two_way: Open every edge in both directions.
        axes: What unlabelled coordinates are: `"latlon"` or `"lonlat"` in degrees, or `"planar"` in metres.
        monitor: Gets the progress, and can cancel.
        columns: The header of a column or property by what it holds, such as `{"oneway": "DIR"}`. A key may
            name a unit, as `"length_ft"` does. An empty header leaves the key without a column.
        decimal: `"."` or `","`, where the numbers could have either mark.
        crs: The coordinate system, such as `"EPSG:2263"`, where the file names none or a wrong one.
        layer: The layer of a GIS file, by name or by number from 1.
        join_m: Join the end of a line to another line that it misses by less than this many metres.

    Raises:
        InputError: With the file, the line and the cause.
        CancelledError: `monitor` was cancelled.
    """
    options = MapOptions(two_way, axes, tuple((columns or {}).items()), decimal, crs, layer, join_m)
    map = open_map(source, options, monitor)
    if options.columns:
        from routescope.core.formats.maps.fields import check_choices

        check_choices(map.provenance, options.columns, source)
    return map


def open_map(source: str | PathLike[str], options: MapOptions, monitor: Monitor | None = None) -> Map:
    """As `load_map`, but a choice of a column that the map lacks is passed over."""
    if isinstance(source, str) and source in BUNDLED_MAPS:
        map = load_bundled(source)
    else:
        path = Path(source).expanduser()
        try:
            map = _load_files(path, options, monitor or Monitor())
        except OSError as error:
            raise InputError(f"it cannot be read ({error.strerror}).", path) from error
        except InputError as error:
            if error.file:
                raise
            named = InputError(error.cause, path, error.line)
            vars(named)["provenance"] = getattr(error, "provenance", None)
            raise named from error
        if understood := map_in_words(map.provenance):
            LOG.info("Read %s: %s", path.name, understood)
    if idle := _idle_options(map, options):
        map = replace(map, warnings=(*map.warnings, *idle))
    return map.two_way() if options.two_way else map


def keep_map(map: Map) -> tuple[Map, Path]:
    """Give a map that was made in memory a fingerprint, and a file in the cache that `load_map` opens."""
    key = cache.digest(*stored_map.to_arrays(map).values())
    map = replace(map, fingerprint=key)
    cache.store("maps", key, stored_map.to_arrays(map))
    return map, cache_folder("maps") / f"{key}.npz"


def files_of(source: str) -> list[Path]:
    """Those that a map is read from; none where it is bundled or cannot be recognised."""
    if source in BUNDLED_MAPS:
        return []
    from routescope.core.formats.maps.recognising import find_reader

    with suppress(InputError, OSError):
        return found[1] if (found := find_reader(Path(source).expanduser(), MapOptions())) else []
    return []


def _load_files(path: Path, options: MapOptions, monitor: Monitor) -> Map:
    from routescope.core.formats.maps.recognising import FORMATS, find_reader

    if not path.exists():
        raise InputError(f"there is no such file or folder. The bundled maps are {', '.join(BUNDLED_MAPS)}.")
    if path.resolve().parent == cache_folder("maps").resolve() and (kept := _cached(path.stem)):
        return kept
    monitor.report(f"Opening {path.name}")
    if (found := find_reader(path, options)) is None:
        check_readable(path, MAX_BYTES)
        raise InputError(f"this is not a map in a format that Routescope reads: {FORMATS}.")
    read, files = found
    content = hashlib.sha256()
    for each in files:
        check_readable(each, MAX_BYTES)
        with each.open("rb") as stream:
            content.update(hashlib.file_digest(stream, "sha256").digest())
    # A map's name and warnings come from the names of its files.
    names = [(each.resolve().parent.name, each.name) for each in files]
    state = content.hexdigest(), names, replace(options, two_way=False), _reader_version()
    key = hashlib.sha256(repr(state).encode()).hexdigest()[:32]
    if (map := _cached(key)) is None:
        map = read(files, options, monitor)
        if map.provenance.format and any(
            choices := (options.columns, options.decimal, options.crs, options.layer, options.join_m)
        ):
            content.update(repr(choices).encode())  # read another way, it is another map
        map = replace(map, fingerprint=content.hexdigest()[:32])
        cache.store("maps", key, stored_map.to_arrays(map))
    if path.is_file() and path not in files:
        said = "{read} was read in place of {given}, as planar files are often stretched{remedy}."
        instead = Message("other-file", said, OR_PLANAR, read=files[0].name, given=path.name)
        note = instead if map.is_geographic else f"{files[0].name} was read."
        map = replace(map, warnings=(*map.warnings, note))
    return map


def _idle_options(map: Map, options: MapOptions) -> list[str]:
    known = map.provenance
    idle = (
        (
            options.join_m and not known.is_lines,
            "Nothing was joined, as this map is not made of a GIS file's lines.",
        ),
        (options.crs and not known.crs, "The coordinate system that was named does not apply to this map."),
        (options.layer and not (known.layers or known.layer), "This map has no layers to choose from."),
    )
    return [said for is_idle, said in idle if is_idle]


def _cached(key: str) -> Map | None:
    stored = cache.load("maps", key)
    with suppress(KeyError, ValueError, TypeError):  # a sound archive, but not of a map
        return stored_map.from_arrays(stored) if stored else None
    return None


@remembered
def _reader_version() -> str:
    """Any change to the code that imports a map makes its cached copies stale."""
    core, state = Path(__file__).parents[2], hashlib.sha256()
    for source in sorted([*core.glob("formats/**/*.py"), *core.glob("graph/**/*.py")]):
        state.update(source.read_bytes())
    return state.hexdigest()
