"""OpenFlights' `airports.dat` and `routes.dat`."""

import csv
import io
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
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
Placed = tuple[Airport, tuple[float, float]]  # with its longitude and latitude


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
    airports: dict[str, Placed] = {}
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
    rows = [row for _, row in _rows(routes_file, _ROUTE_COLUMNS - 3, warnings)]
    routes = [
        (
            row[3] if row[3] in airports else by_code.get(row[2]),
            row[5] if row[5] in airports else by_code.get(row[4]),
        )
        for row in rows[bool(rows) and rows[0][0].lower() == "airline" :]
    ]
    map = make_air_map("OpenFlights", airports, routes, airports_file, routes_file, warnings)
    return replace(map, credit="OpenFlights (ODbL); its routes are historical")


def make_air_map(
    name: str,
    airports: dict[str, Placed],
    routes: list[tuple[str | None, str | None]],
    airports_file: Path,
    routes_file: Path,
    warnings: list[str],
) -> Map:
    """`airports` are by id, and each route has the ids of its ends, or None for one that is not known."""
    known = [(tail, head) for tail, head in routes if tail is not None and head is not None]
    pairs = dict.fromkeys(pair for pair in known if pair[0] != pair[1])
    if not pairs:
        raise InputError(f"no route joins two of the airports in {airports_file.name}.", routes_file)
    served = Counter(key for pair in pairs for key in pair)
    index = {key: number for number, key in enumerate(key for key in airports if key in served)}
    for number, what in (
        (
            len(routes) - len(known),
            f"of the {len(routes):,} routes, for an airport that is not in {airports_file.name}",
        ),
        (sum(tail == head for tail, head in known), "of the routes, for ending where they begin"),
        (
            len(airports) - len(index),
            f"of the {wording.count(len(airports), 'airport')}, for having no route",
        ),
    ):
        if number:
            warnings.append(f"Left out {number:,} {what}.")
    listed = _with_distinct_codes({key: airport for key, (airport, _) in airports.items()}, served, warnings)
    x, y = np.array([airports[key][1] for key in index]).T
    links = Links.directed(*np.array([(index[tail], index[head]) for tail, head in pairs]).T)
    own = tuple(listed[key] for key in index)
    return assemble(
        Map(name, Space.GLOBE, id_array(list(index)), x, y, links, airports=own, warnings=tuple(warnings))
    )


def _with_distinct_codes(
    airports: dict[str, Airport], served: Counter[str], warnings: list[str]
) -> dict[str, Airport]:
    """Of the airports that share a code, the one with the most links keeps it."""
    for kind in ("iata", "icao"):
        holders = defaultdict(list)
        for key, airport in airports.items():
            holders[getattr(airport, kind).upper()].append(key)
        for code, keys in holders.items():
            if not code or len(keys) == 1 or not any(served[key] for key in keys):
                continue
            keys.sort(key=lambda key: -served[key])
            airports |= {key: replace(airports[key], **{kind: ""}) for key in keys[1:]}
            names = [
                f"{each.name} ({each.icao or each.iata or key})" for key in keys for each in [airports[key]]
            ]
            warnings.append(
                f"{code} is the code of {len(keys)} airports. "
                f"It was taken to mean {names[0]}, and not {wording.listing(names[1:])}."
            )
    return airports
