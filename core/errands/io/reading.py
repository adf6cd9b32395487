"""Read tables of stops and car parks, and check their places against the map."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import TypeVar

from routescope.core.errands.clock import earlier_stops
from routescope.core.errands.inputs import CAR_PARKS, MAX_STOPS, STOPS, CarPark, Stop
from routescope.core.errands.networks import DriveWalkNetworks
from routescope.core.errors import InputError
from routescope.core.formats.tables import Table, TableOptions, read_table
from routescope.core.graph.map import Map
from routescope.core.paths.io.pairs import refuse_rows

Row = TypeVar("Row", Stop, CarPark)


def read_stops(path: str | PathLike[str], networks: DriveWalkNetworks, options: TableOptions) -> Table[Stop]:
    table = read_table(Path(path), STOPS, options, _near(networks.map))
    if len(table.rows) > MAX_STOPS:
        raise InputError(f"there are {len(table.rows):,} stops, and the limit is {MAX_STOPS}.", path)
    rows = table.rows
    return _checked(
        table, lambda at: (networks.locate(rows[at].place, rows[at].park), earlier_stops(rows, at))
    )


def read_car_parks(
    path: str | PathLike[str], networks: DriveWalkNetworks, options: TableOptions
) -> Table[CarPark]:
    table = read_table(Path(path), CAR_PARKS, options, _near(networks.map))
    return _checked(table, lambda at: networks.locate(table.rows[at].place, False))


def _near(map: Map) -> tuple[float, float, float, float] | None:
    return map.bounds if map.is_geographic else None


def _checked(table: Table[Row], check: Callable[[int], object]) -> Table[Row]:
    faults = []
    for at, line in enumerate(table.lines):
        try:
            check(at)
        except InputError as error:
            faults.append((line, error.cause))
    refuse_rows(table.file, faults)
    return table
