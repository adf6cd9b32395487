"""Opens an extract whole, or says that an area must be cut out of it first."""

from pathlib import Path

from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE
from routescope.core.formats.maps.options import MapOptions
from routescope.core.formats.sniffing import opening_bytes
from routescope.core.graph.map import Map
from routescope.core.messages import Message, Remedy
from routescope.core.monitor import Monitor

LARGE_BYTES = 100 * MEGABYTE  # of PBF: about 12 million nodes, which take minutes and gigabytes
CUT = Remedy("extract", advice=" Cut an area out of it with the command routescope extract.")


def form_of(path: Path) -> str:
    """osmium's name for the format of an extract."""
    start, marks = opening_bytes(path), {b"\x1f\x8b": "osm.gz", b"BZh": "osm.bz2"}
    return (
        "pbf"
        if b"OSMHeader" in start[:32]
        else next((marks[each] for each in marks if start.startswith(each)), "osm")
    )


def is_large_extract(path: Path) -> bool:
    """Whether this is a PBF file of which most people want only a part."""
    return path.is_file() and form_of(path) == "pbf" and path.stat().st_size > LARGE_BYTES


def fits_whole(path: Path) -> bool:
    """Whether an extract is within the limit of bytes for its format."""
    return path.stat().st_size <= _limit_bytes(path)


def _limit_bytes(path: Path) -> int:
    from routescope.core.formats.maps.osm.stream import MAX_BYTES

    return MAX_BYTES[form_of(path)]


def find_files(path: Path, options: MapOptions) -> list[Path]:
    """Raises `InputError` for an extract that is past its limit, without reading it."""
    if not fits_whole(path):
        size, limit = path.stat().st_size / MEGABYTE, _limit_bytes(path) / MEGABYTE
        raise _too_large(f"the file has {size:,.0f} MB, and the limit is {limit:,.0f} MB.", path)
    return [path]


def read_osm(files: list[Path], options: MapOptions, monitor: Monitor) -> Map:
    from routescope.core.formats.maps import osm

    try:
        return osm.read_osm(files[0], monitor)
    except InputError as error:
        if error.code == "too-large":
            raise _too_large(error.cause, files[0]) from None
        raise


def _too_large(cause: str, path: Path) -> InputError:
    return InputError(Message("too-large", "{cause}{remedy}", CUT, cause=cause), path)
