"""Cuts a town out of a country's extract of OpenStreetMap."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from routescope.core import wording
from routescope.core.download.area import Box
from routescope.core.errors import InputError
from routescope.core.files import replacing
from routescope.core.monitor import Monitor

if TYPE_CHECKING:
    from routescope.core.formats.maps.cutting.blocks import BlockFile

DEFAULT_SIZE_KM, MAX_SIZE_KM = 10.0, 1_000.0


@dataclass(frozen=True)
class Cut:
    """What `extract` wrote. `box` is south, west, north and east, and `notes` say what was assumed."""

    file: Path
    box: tuple[float, float, float, float]
    nodes: int
    ways: int
    relations: int
    notes: tuple[str, ...] = ()


def extract(
    source: str | PathLike[str],
    out: str | PathLike[str],
    *,
    box: Sequence[float] | None = None,
    around: str | None = None,
    size_km: float = DEFAULT_SIZE_KM,
    monitor: Monitor | None = None,
) -> Cut:
    """Write an area of an OpenStreetMap file of any size as a file that `load_map` opens.

    Every way that has a node in the area is kept whole, with its turn restrictions, and so is every address.

    Args:
        source: The whole extract, as PBF or XML.
        out: The file to write, whose name ends in `.pbf`. It is replaced only once the new one is whole.
        box: South, west, north and east, in degrees.
        around: In place of `box`, the name of a place in the file, or `"lat,lon"`.
        size_km: The side of the square around that place.
        monitor: Gets the progress, and can cancel.

    Raises:
        InputError: The file is damaged, the place is not in it, or the area is empty or too large for a map.
        CancelledError: `monitor` was cancelled.
    """
    from routescope.core.formats.maps.cutting.area import cut
    from routescope.core.formats.maps.cutting.opening import open_blocks

    source, out = Path(source).expanduser(), Path(out).expanduser()
    _check(source, out, box, around, size_km)
    given = Box(*box) if box is not None else None
    with replacing(out) as scratch, open_blocks(source, monitor or Monitor()) as blocks:
        area, notes = (given, ()) if given else _around(blocks, (around or "").strip(), size_km)
        sides = area.south, area.west, area.north, area.east
        with scratch.open("wb") as file:
            counts = cut(blocks, sides, file)
    return Cut(out, sides, *counts, notes)


def _around(blocks: "BlockFile", place: str, size_km: float) -> tuple[Box, tuple[str, ...]]:
    """The square, and which of the places of that name is its centre."""
    from routescope.core.formats.maps.cutting.places import find_named
    from routescope.core.formats.tables.values.coordinates import parse_pair

    if centre := parse_pair(place):
        return Box.around(*centre, size_km, size_km), ()
    if not (found := find_named(blocks, place)):
        raise InputError(f"no place in this file is called '{place}'. Give its coordinates, as lat,lon.")
    rivals = [each for each in found if bool(each.kind) == bool(found[0].kind)]
    first, *others = (
        f"{each.name} ({each.kind or 'a point'} at {each.lat:.4f},{each.lon:.4f})" for each in rivals
    )
    note = f"The centre is {first}" + (f", and not {wording.listing(others, 3)}." if others else ".")
    return Box.around(found[0].lat, found[0].lon, size_km, size_km), (note,)


def _check(source: Path, out: Path, box: Sequence[float] | None, around: str | None, size_km: float) -> None:
    if (box is None) == (not (around or "").strip()) or (box is not None and len(box) != 4):
        raise InputError("Give either a box of four numbers, or a place to cut around.")
    if not 0 < size_km <= MAX_SIZE_KM:
        raise InputError(f"The size must be more than 0 km, and at most {MAX_SIZE_KM:,.0f} km.")
    if out.suffix.lower() != ".pbf":
        raise InputError("the name must end in .osm.pbf.", out)
    if out.exists() and source.exists() and out.samefile(source):
        raise InputError("this is the file to cut from. Write the area to another.", out)
