"""Tells a file of features by its content, and reads it."""

import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath

from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE, check_readable
from routescope.core.formats.features.collection import Features, Wanted
from routescope.core.formats.sniffing import opening_bytes, opening_text
from routescope.core.monitor import Monitor

MAX_BYTES = {"GeoJSON": 500 * MEGABYTE, "KML": 250 * MEGABYTE, "GPX": 250 * MEGABYTE}
MAX_BINARY_BYTES = 2_000 * MEGABYTE  # of the other formats, and of all that an archive holds
FEATURE_SUFFIXES = (".geojson", ".json", ".gpkg", ".shp", ".zip", ".fgb", ".kml", ".kmz", ".gpx")
SIDECARS = (".dbf", ".shx", ".prj", ".cpg")  # of a Shapefile
_PACKED = (".shp", ".kml", ".gpkg", ".fgb")
_MARKS = {b"SQLite format 3\0": "GeoPackage", b"\0\0\x27\x0a": "Shapefile", b"fgb\x03": "FlatGeobuf"}
_SUFFIXES = {"GeoPackage": ".gpkg", "Shapefile": ".shp", "FlatGeobuf": ".fgb", "KML": ".kml", "GPX": ".gpx"}
_ROOT_ELEMENT = re.compile(r"(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*>)*+<(?:\w+:)?(kml|gpx)\b", re.DOTALL)


def format_of(path: Path) -> str | None:
    """The name of a file's format, or "archive". GDAL is shown only what is recognised here.

    It would otherwise also open formats that point to other files, or to the network.
    """
    start, text = opening_bytes(path), opening_text(path).lstrip(" \t\r\n\x1e")
    if start.startswith(b"PK\x03\x04"):
        with (
            suppress(zipfile.BadZipFile, OSError, ValueError, RuntimeError),
            zipfile.ZipFile(path) as archive,
        ):
            return "archive" if any(name.lower().endswith(_PACKED) for name in archive.namelist()) else None
    if text.startswith("{") and ('"type"' in text or '"features"' in text):
        return "GeoJSON"
    if root := _ROOT_ELEMENT.match(text):
        return root[1].upper()
    by_suffix = "GeoJSON" if path.suffix.lower() == ".geojson" else None
    return next((name for mark, name in _MARKS.items() if start.startswith(mark)), by_suffix)


def is_feature_file(path: Path) -> bool:
    """Whether `read_features` is the reader for this file."""
    return format_of(path) is not None


def limit_bytes(path: Path) -> int:
    """That of a file's format."""
    return MAX_BYTES.get(format_of(path) or "", MAX_BINARY_BYTES)


def sidecars_of(path: Path) -> list[Path]:
    """The files that belong to a Shapefile, and lie beside it."""
    if path.suffix.lower() != ".shp":
        return []
    beside = (path.with_suffix(spell(suffix)) for suffix in SIDECARS for spell in (str.lower, str.upper))
    return list({each.suffix.lower(): each for each in beside if each.is_file()}.values())


def read_features(
    path: Path, wanted: Wanted, layer: str, monitor: Monitor, most_bytes: int = MAX_BINARY_BYTES
) -> Features:
    """Read the `layer` of this name, or else the one that best gives the shapes that are `wanted`.

    Raises `InputError` for a file that is damaged, or is over its format's limit or `most_bytes`.
    """
    form = format_of(path) or ""
    limit = min(most_bytes, limit_bytes(path))
    try:
        check_readable(path, limit)
        if form == "GeoJSON":
            from routescope.core.formats.features.geojson import read_geojson

            return read_geojson(path, limit, monitor)
        from routescope.core.formats.features.layers import read_layers

        with _plain_files(path, form, limit, monitor) as files:
            return read_layers(files, wanted, layer, monitor)
    except InputError as error:
        raise InputError(error.cause, path, error.line) from None


@contextmanager
def _plain_files(path: Path, form: str, limit: int, monitor: Monitor) -> Iterator[dict[Path, str]]:
    """The files to show GDAL, with their formats. It trusts suffixes, and reads "!" as leaving an archive."""
    if path.suffix.lower() == _SUFFIXES.get(form) and "!" not in str(path.resolve()):
        yield {path.resolve(): form}
        return
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if form == "archive":
            _unpack(path, folder, limit, monitor)
        else:
            for each, suffix in (
                (path, _SUFFIXES[form]),
                *((side, side.suffix) for side in sidecars_of(path)),
            ):
                shutil.copyfile(each, folder / (path.stem.replace("!", "_") + suffix))
        found = {each: format_of(each) or "" for each in sorted(folder.iterdir())}
        if not (found := {each: own for each, own in found.items() if each.suffix == _SUFFIXES.get(own)}):
            raise InputError("the files in the archive are damaged, or are not what their names say.")
        for each, own in found.items():
            check_readable(each, MAX_BYTES.get(own, limit))
        yield found


def _unpack(path: Path, folder: Path, limit: int, monitor: Monitor) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            names = {each: PurePosixPath(each.filename.replace("\\", "/")) for each in archive.infolist()}
            # The Finder adds hidden files of its own.
            members = [
                each
                for each, name in names.items()
                if name.suffix.lower() in (*_PACKED, *SIDECARS) and name.name[0] != "."
            ]
            if (size := sum(each.file_size for each in members)) > limit:
                cause = f"unpacked, it has {size / MEGABYTE:,.0f} MB, and the limit is "
                raise InputError(f"{cause}{limit / MEGABYTE:,.0f} MB.")
            for member in members:
                monitor.report(f"Unpacking {path.name}")
                name = names[member]
                are_twins = any(
                    other.name == name.name and other != name for other in map(names.get, members) if other
                )
                stem = re.sub(r"[^\w .-]", "_", f"{name.parent}_{name.stem}" if are_twins else name.stem)
                with (
                    archive.open(member) as packed,
                    (folder / (stem + name.suffix.lower())).open("wb") as plain,
                ):
                    shutil.copyfileobj(packed, plain)
    except (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError, NotImplementedError):
        raise InputError("the archive is damaged, or locked with a password.") from None
