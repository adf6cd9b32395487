"""OpenFlights' `airports.dat` and `routes.dat`."""

import csv
import io
import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE
from routescope.core.formats.maps.options import MapOptions
from routescope.core.formats.sniffing import opening_text
from routescope.core.formats.text import read_text
from routescope.core.graph.geometry import Space
from routescope.core.graph.map import Map, assemble, id_array
from routescope.core.graph.parts import Airport, Links
from routescope.core.monitor import Monitor

MAX_BYTES = 100 * MEGABYTE
_AIRPORT_COLUMNS, _ROUTE_COLUMNS = 8, 9
_NULL = "\\N"


def role(path: Path) -> str | None:
    """Whether a file holds airports or routes, by its name or else by its first row."""
    if path.suffix.lower() == ".dat":
        for word in ("airports", "routes"):
            if word in path.stem.lower():
                return word
    row = next(csv.reader(opening_text(path).splitlines()[:1]), [])
    if len(row) >= 11 and row[0].isdigit() and _position(row):
        return "airports"
    return "routes" if len(row) == _ROUTE_COLUMNS and row[7].isdigit() and row[2].isupper() else None


def find_files(path: Path, options: MapOptions) -> list[Path]:
    folder = path if path.is_dir() else path.parent
    files = [
        each for each in sorted(folder.iterdir()) if each.suffix.lower() in (".dat", path.suffix.lower())
    ]
    found = []
    for kind in ("airports", "routes"):
        own = [each for each in files if each.is_file() and role(each) == kind]
        own = [path] if path in own else [each for each in own if each.stem.lower() == kind] or own
        if len(own) != 1:
            cause = "there is none" if not own else f"there are {len(own)}"
            raise InputError(f"an OpenFlights map needs one {kind}.dat, and {cause} in {folder}.", path)
        found.append(own[0])
    return found


def _position(row: list[str]) -> tuple[float, float] | None:
    try:
        lat, lon = (float(cell.replace(",", ".")) for cell in row[6:8])
    except ValueError:
        return None
    return (lon, lat) if math.isfinite(lat + lon) and abs(lat) <= 90 and abs(lon) <= 180 else None


def _rows(path: Path, least_columns: int, warnings: list[str]) -> Iterator[tuple[int, list[str]]]:
    text, noticed = read_text(path, MAX_BYTES)
    warnings += noticed
    first_line = text.lstrip()[:2000].partition("\n")[0]
    reader = csv.reader(io.StringIO(text), delimiter=max(",;\t", key=first_line.count), skipinitialspace=True)
    width = 0
    try:
        for cells in reader:
            row = ["" if cell.strip() == _NULL else cell.strip() for cell in cells]
            if not any(row):
                continue
            # The last line of a file that was cut short has fewer columns than the first.
            ends_file = not text.endswith("\n") and len(row) < width and reader.line_num > text.count("\n")
            if len(row) < least_columns or ends_file:
                cause = f"expected {width or least_columns} columns, and found {len(row)}."
                cause += " The file seems to be cut short." * (reader.line_num >= text.count("\n"))
                raise InputError(cause, path, reader.line_num)
            width = width or len(row)
            yield reader.line_num, row
    except csv.Error as error:
        raise InputError(f"this is not a table ({error}).", path, reader.line_num) from error


def read_openflights(files: list[Path], options: MapOptions, monitor: Monitor) -> Map:
    airports_file, routes_file = files
    warnings: list[str] = []
    monitor.report(f"Reading {airports_file.name}")
    airports: dict[str, tuple[Airport, tuple[float, float]]] = {}
    for line, row in _rows(airports_file, _AIRPORT_COLUMNS, warnings):
        if not airports and row[6].lower().startswith("lat"):
            continue  # a header, which some copies add
        if (position := _position(row)) is None:
            raise InputError(f"'{row[6]}, {row[7]}' is not a latitude and a longitude.", airports_file, line)
        if row[0] in airports:
            raise InputError(f"there is already an airport with the id '{row[0]}'.", airports_file, line)
        airports[row[0]] = Airport(row[4], row[5], row[1], row[2], row[3]), position
    by_code = {airport.iata: key for key, (airport, _) in airports.items() if airport.iata}

    monitor.report(f"Reading {routes_file.name}")
    pairs: dict[tuple[str, str], None] = {}
    rows = unmatched = loops = 0
    for _, row in _rows(routes_file, _ROUTE_COLUMNS - 3, warnings):
        if not rows and row[0].lower() == "airline":
            continue
        rows += 1
        tail, head = (row[at + 1] if row[at + 1] in airports else by_code.get(row[at]) for at in (2, 4))
        if tail is None or head is None:
            unmatched += 1
        elif tail == head:
            loops += 1
        else:
            pairs[tail, head] = None
    if not pairs:
        raise InputError(f"no route joins two of the airports in {airports_file.name}.", routes_file)

    served = {key for pair in pairs for key in pair}
    index = {key: number for number, key in enumerate(key for key in airports if key in served)}
    for number, what in (
        (unmatched, f"of the {rows:,} routes, for an airport that is not in {airports_file.name}"),
        (loops, "of the routes, for ending where they begin"),
        (
            len(airports) - len(index),
            f"of the {wording.count(len(airports), 'airport')}, for having no route",
        ),
    ):
        if number:
            warnings.append(f"Left out {number:,} {what}.")
    x, y = np.array([airports[key][1] for key in index]).T
    links = Links.directed(*np.array([(index[tail], index[head]) for tail, head in pairs]).T)
    draft = Map(
        "OpenFlights",
        Space.GLOBE,
        id_array(list(index)),
        x,
        y,
        links,
        airports=tuple(airports[key][0] for key in index),
        credit="OpenFlights (ODbL); its routes are historical",
        warnings=tuple(warnings),
    )
    return assemble(draft)
