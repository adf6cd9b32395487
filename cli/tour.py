from dataclasses import replace
from pathlib import Path
from typing import Literal

import click

from routescope.cli.options import FILE, NetworkFlags, by_flag, network_flags, planner_flags, table_flags
from routescope.cli.running import check_export, export_report, print_json, run, say, warn
from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.formats.instances.tsplib import is_tsplib
from routescope.core.formats.tables import TableOptions, read_table
from routescope.core.paths.io.pairs import refuse_rows
from routescope.core.paths.network import Network
from routescope.core.planning.methods import Effort
from routescope.core.tours.inputs import PLACES, TourInputs, TourPlace
from routescope.core.tours.io.points import read_points
from routescope.core.tours.io.report import TOUR_SUFFIX
from routescope.core.tours.measuring import locate_all
from routescope.core.tours.planner import PLANNER

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
_MOST_PRINTED = 200


@click.command("tour")
@click.argument("source", metavar="FILE_OR_MAP")
@click.option(
    "--places", type=FILE, metavar="TABLE", help="Those to visit on the map.  [default: every vertex]"
)
@click.option("--from", "start", metavar="PLACE", help="On a map: start here.  [default: the first place]")
@click.option("--to", "end", metavar="PLACE", help="On a map: end here, and do not return.")
@click.option("--open", "is_open", is_flag=True, help="End at the last place, and do not return.")
@by_flag
@planner_flags(PLANNER.methods)
@network_flags(profile=True)
@table_flags
def command(
    source: str,
    places: Path | None,
    start: str | None,
    end: str | None,
    is_open: bool,
    by: Literal["length", "time"],
    method: str,
    effort: Effort,
    export: Path | None,
    as_json: bool,
    network_flags: NetworkFlags,
    table_options: TableOptions,
) -> None:
    """Find the shortest tour through places.

    FILE_OR_MAP is a TSPLIB file, a table of points, or a map. On a map, each leg is a best route.
    """
    check_export(export, TOUR_SUFFIX)
    inputs, network = read_inputs(source, places, start, end, by, network_flags, table_options)
    inputs = replace(inputs, closed=not (is_open or end))
    plan = run(lambda monitor: PLANNER.plan(inputs, network, method, effort, monitor))
    warn(plan.notes)
    if export and export.suffix.lower() == TOUR_SUFFIX:
        run(lambda monitor: PLANNER.writers[TOUR_SUFFIX](export, inputs, plan, network, monitor))
    elif export:
        export_report(export, run(lambda monitor: PLANNER.report(inputs, plan, network, monitor)))
    if as_json:
        return print_json(plan.summary() | {"method": method})
    say(f"A tour of {wording.count(len(plan.order), 'place')}: {plan.spell(plan.cost)}. {plan.verdict}")
    order = [*plan.order, *plan.order[: plan.closed]]
    more = " → … (--json and --export give all)" * (len(order) > _MOST_PRINTED)
    return say(" → ".join(order[:_MOST_PRINTED]) + more)


def read_inputs(
    source: str,
    places: Path | None,
    start: str | None,
    end: str | None,
    by: Literal["length", "time"],
    flags: NetworkFlags,
    options: TableOptions,
) -> tuple[TourInputs, Network | None]:
    """Of the round trip. Bare points have no network."""
    inputs = TourInputs(by=by, profile=flags.profile)  # type: ignore[arg-type]
    network = _open(source, flags, options, needs_map=places is not None)
    if network is None:
        if start or end or by == "time" or flags != NetworkFlags():
            raise click.UsageError(f"{source} holds bare points, and these options need a map.")
        return replace(inputs, file=source, table_options=options), None
    warn(network.warnings)
    rows = _read_places(places, network, options) if places else ()
    if end and not (start or places):
        raise click.UsageError("--to needs --from, or --places.")
    return replace(inputs, places=_with_ends(rows, start, end), every_vertex=places is None), network


def _open(source: str, flags: NetworkFlags, options: TableOptions, needs_map: bool) -> Network | None:
    """None for bare points. A table holds those, or else the edges of a graph."""
    path, not_points = Path(source), None
    if not needs_map and is_tsplib(path):
        return None
    if not needs_map and path.suffix.lower() in _TABLES:
        try:
            run(lambda _: read_points(source, options))
            return None
        except InputError as error:
            not_points = error
    try:
        return run(lambda monitor: flags.open(source, monitor))
    except InputError as error:
        raise not_points or error from None


def _read_places(path: Path, network: Network, options: TableOptions) -> tuple[TourPlace, ...]:
    table = read_table(path, PLACES, options, network.map.bounds if network.map.is_geographic else None)
    warn(table.warnings)
    found = zip(table.lines, locate_all(TourInputs(table.rows), network), strict=True)
    refuse_rows(table.file, [(line, each.cause) for line, each in found if isinstance(each, InputError)])
    return table.rows


def _with_ends(rows: tuple[TourPlace, ...], start: str | None, end: str | None) -> tuple[TourPlace, ...]:
    """An end that is one of the rows, by its name or its place, is moved there."""
    first, last = (
        [next((row for row in rows if text in (row.name, row.place)), TourPlace(text))] if text else []
        for text in (start, end)
    )
    return (*first, *(row for row in rows if not any(row is own for own in first + last)), *last)
