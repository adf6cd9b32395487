import math
from dataclasses import replace
from pathlib import Path

import click
import numpy as np

from routescope.cli.options import (
    FILE,
    NetworkFlags,
    by_flag,
    export_flag,
    json_flag,
    network_flags,
    skip_unplaced_flag,
    table_flags,
)
from routescope.cli.running import check_export, export_report, print_json, print_table, run, say, warn
from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.formats.tables import Table, TableOptions, read_table
from routescope.core.monitor import Monitor
from routescope.core.paths.io.pairs import PLACES, NamedPlace, unplaced_rows
from routescope.core.paths.io.report import finite_rows, matrix_report
from routescope.core.paths.matrix import Matrix, check_size
from routescope.core.paths.network import Network
from routescope.core.places.snapping import SnappedPoint, gather, locate

_MOST_PRINTED = 12
Spots = list[SnappedPoint | None]


@click.command("matrix")
@click.argument("map")
@click.option(
    "--places", "--origins", type=FILE, required=True, metavar="TABLE", help="The rows: name and place."
)
@click.option(
    "--destinations", type=FILE, metavar="TABLE", help="The columns, if they are not the same places."
)
@by_flag
@skip_unplaced_flag
@network_flags(profile=True, max_leg_hours=True)
@table_flags
@export_flag
@json_flag
def command(
    map: str,
    places: Path,
    destinations: Path | None,
    by: str,
    skip_unplaced: bool,
    network_flags: NetworkFlags,
    table_options: TableOptions,
    export: Path | None,
    as_json: bool,
) -> None:
    """Find the length and duration of the best route between all places of a table."""
    check_export(export)
    network = run(lambda monitor: network_flags.open(map, monitor))
    warn(network.warnings)
    bounds = network.map.bounds if network.map.is_geographic else None
    tables = [read_table(path, PLACES, table_options, bounds) for path in (places, destinations) if path]
    row_names, names = ([row.name or row.place for row in tables[at].rows] for at in (0, -1))
    check_size(len(row_names), len(names))
    spots = _locate(network, tables, skip_unplaced)
    starts, goals = spots[: len(row_names)], spots[len(spots) - len(names) :]
    matrix = run(lambda monitor: _matrix(network, starts, goals, by, monitor))
    if export:
        export_report(export, matrix_report(network.map, row_names, names, matrix, by))
    if as_json:
        figures = {"length_m": finite_rows(matrix.length_m), "duration_s": finite_rows(matrix.duration_s)}
        print_json({"origins": row_names, "destinations": names, **figures})
        return
    values, words = (
        (matrix.length_m, wording.distance) if by == "length" else (matrix.duration_s, wording.duration)
    )
    corner = values[:_MOST_PRINTED, :_MOST_PRINTED].tolist()
    cells = [[words(value) if math.isfinite(value) else "–" for value in row] for row in corner]
    print_table(
        ("", *names[:_MOST_PRINTED]), [(name, *row) for name, row in zip(row_names, cells, strict=False)]
    )
    if max(values.shape) > _MOST_PRINTED:
        say(f"This is a corner of {len(starts):,} × {len(goals):,}. --export and --json give all of it.")


def _matrix(network: Network, starts: Spots, goals: Spots, by: str, monitor: Monitor) -> Matrix:
    """A place that is not on the map has no route to or from it."""
    rows, columns = ([at for at, spot in enumerate(spots) if spot] for spots in (starts, goals))
    if not (rows and columns):
        raise InputError(f"None of the {'destinations' if rows else 'places'} is on the map.")
    matrix = network.matrix(list(filter(None, starts)), list(filter(None, goals)), by, monitor=monitor)
    if all(starts) and all(goals):
        return matrix
    length_m, duration_s = np.full((2, len(starts), len(goals)), np.inf)
    length_m[np.ix_(rows, columns)], duration_s[np.ix_(rows, columns)] = matrix.length_m, matrix.duration_s
    return replace(matrix, length_m=length_m, duration_s=duration_s)


def _locate(network: Network, tables: list[Table[NamedPlace]], skip_unplaced: bool) -> Spots:
    """The spots of all the tables' rows, in order."""
    rows = [
        (table, line, row.place)
        for table in tables
        for line, row in zip(table.lines, table.rows, strict=True)
    ]
    nearest, problems = {}, []
    for at, (table, line, place) in enumerate(rows):
        try:
            nearest[at] = locate(network.conditions, place, prefer_main=False)
        except InputError as error:
            problems.append((table, line, error.cause))
    for table in tables:
        warn(
            unplaced_rows(
                table.file, [(line, cause) for own, line, cause in problems if own is table], skip_unplaced
            )
        )
        warn(table.warnings)
    found = (
        gather(network.conditions, [rows[at][2] for at in nearest], list(nearest.values())) if nearest else []
    )
    spots = dict(zip(nearest, found, strict=True))
    warn(f"{rows[at][0].file}, line {rows[at][1]}: {spot.note}" for at, spot in spots.items() if spot.note)
    return [spots.get(at) for at in range(len(rows))]
