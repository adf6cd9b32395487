import math
from pathlib import Path

import click

from routescope.cli.options import (
    FILE,
    NetworkFlags,
    by_flag,
    export_flag,
    json_flag,
    network_flags,
    table_flags,
)
from routescope.cli.running import check_export, export_report, print_json, print_table, run, say, warn
from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.formats.tables import Table, TableOptions, read_table
from routescope.core.paths.io.pairs import PLACES, NamedPlace, refuse_rows
from routescope.core.paths.io.report import finite_rows, matrix_report
from routescope.core.paths.matrix import check_size
from routescope.core.paths.network import Network
from routescope.core.places.snapping import SnappedPoint, gather, locate

_MOST_PRINTED = 12


@click.command("matrix")
@click.argument("map")
@click.option(
    "--places", "--origins", type=FILE, required=True, metavar="TABLE", help="The rows: name and place."
)
@click.option(
    "--destinations", type=FILE, metavar="TABLE", help="The columns, if they are not the same places."
)
@by_flag
@network_flags(profile=True, max_leg_hours=True)
@table_flags
@export_flag
@json_flag
def command(
    map: str,
    places: Path,
    destinations: Path | None,
    by: str,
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
    spots = _locate(network, tables)
    starts, goals = spots[: len(row_names)], spots[len(spots) - len(names) :]
    matrix = run(lambda monitor: network.matrix(starts, goals, by, monitor=monitor))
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


def _locate(network: Network, tables: list[Table[NamedPlace]]) -> list[SnappedPoint]:
    """The spots of all the tables' rows, in order."""
    nearest = []
    for table in tables:
        problems = []
        for line, row in zip(table.lines, table.rows, strict=True):
            try:
                nearest.append(locate(network.conditions, row.place, prefer_main=False))
            except InputError as error:
                problems.append((line, error.cause))
        refuse_rows(table.file, problems)
        warn(table.warnings)
    spots = gather(network.conditions, [row.place for table in tables for row in table.rows], nearest)
    lines = [f"{table.file}, line {line}" for table in tables for line in table.lines]
    warn(f"{line}: {spot.note}" for line, spot in zip(lines, spots, strict=True) if spot.note)
    return spots
