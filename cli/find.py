from collections import Counter
from dataclasses import replace
from pathlib import Path

import click

from routescope.cli.options import FILE, export_flag, json_flag, table_flags
from routescope.cli.running import check_export, export_report, print_json, print_table, run, say, warn
from routescope.core.errors import NoAnswerError
from routescope.core.formats.maps.opening import load_map
from routescope.core.formats.reports.report import Cell, Report, Sheet, Waypoint
from routescope.core.formats.tables import TableOptions, read_table
from routescope.core.graph.map import Map
from routescope.core.paths.io.pairs import PLACES, NamedPlace
from routescope.core.places.checking import Checked, check_places
from routescope.core.places.written import as_typed, coordinates_text

_ANY_ROWS = replace(
    PLACES, columns=tuple(replace(each, may_be_empty=each.key == "place") for each in PLACES.columns)
)


@click.command("find")
@click.argument("map")
@click.argument("text", nargs=-1)
@click.option("--places", type=FILE, metavar="TABLE", help="Find the place or address of every row.")
@table_flags
@export_flag
@json_flag
def command(
    map: str,
    text: tuple[str, ...],
    places: Path | None,
    table_options: TableOptions,
    export: Path | None,
    as_json: bool,
) -> None:
    """Find an address, a junction or a named place on the map. Nothing is sent anywhere."""
    if bool(text) == bool(places):
        raise click.UsageError("Give either the TEXT to find, or --places.")
    check_export(export)
    opened = run(lambda monitor: load_map(map, monitor=monitor))
    rows, sources = [NamedPlace(" ".join(text))], [""]
    if places:
        table = read_table(places, _ANY_ROWS, table_options, opened.bounds if opened.is_geographic else None)
        rows, sources = list(table.rows), [f"{table.file}, line {line}: " for line in table.lines]
        warn(table.warnings)
    results = run(lambda monitor: check_places(opened, [row.place for row in rows], monitor))
    failure = "" if places else results[0].problem
    if failure and not as_json:
        raise NoAnswerError(failure)
    warn(source + each.remark for source, each in zip(sources, results, strict=True) if each.remark)
    if export and not failure:
        export_report(export, _report(opened, rows, results))
    if as_json:
        answer = {
            "places": [each.found and each.found.summary() for each in results],
            "candidates": [[found.summary() for found in each.candidates] for each in results],
        }
        print_json(answer | {"error": failure} if failure else answer)
    else:
        _print(opened, results)
    if failure:
        raise click.exceptions.Exit(1)


def _kind(checked: Checked) -> str:
    return checked.found.match if checked.found else "ambiguous" if checked.candidates else "not found"


def _print(map: Map, results: list[Checked]) -> None:
    def cells(each: Checked) -> tuple[str, ...]:
        found = each.found
        where = (found.label, coordinates_text(map, found.x, found.y)) if found else ("", "")
        return as_typed(each.place), _kind(each), *where

    print_table(("Place", "Match", "Found as", "At"), [cells(each) for each in results])
    if len(results) > 1:
        say(
            ", ".join(
                f"{kind}: {count:,}" for kind, count in Counter(_kind(each) for each in results).most_common()
            )
        )


def _report(map: Map, rows: list[NamedPlace], results: list[Checked]) -> Report:
    lines: list[tuple[Cell, ...]] = []
    waypoints = []
    for row, each in zip(rows, results, strict=True):
        typed, found = as_typed(row.place), each.found
        where = (found.y, found.x, found.label) if found else (None, None, None)
        lines.append((row.name, typed, *where, _kind(each), each.remark))
        if found:
            facts = {"address": typed, "match": found.match}
            waypoints.append(Waypoint(row.name or typed, found.x, found.y, facts))
    axes = ("lat", "lon") if map.is_geographic else ("y", "x")
    sheet = Sheet("Places", ("name", "address", *axes, "found_as", "match", "note"), lines)
    return Report("Places", (sheet,), (), waypoints, map.is_geographic, map.credit)
