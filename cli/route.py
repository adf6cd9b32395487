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
from routescope.core.formats.tables import TableOptions, read_table
from routescope.core.monitor import Monitor
from routescope.core.paths.directions import directions
from routescope.core.paths.io.pairs import PAIRS, refuse_rows
from routescope.core.paths.io.report import pairs_report, route_report
from routescope.core.paths.network import Network
from routescope.core.paths.route import Route
from routescope.core.paths.searches.algorithms import ALGORITHMS
from routescope.core.places.snapping import describe


@click.command("route")
@click.argument("map")
@click.option("--from", "start", metavar="PLACE")
@click.option("--to", "goal", metavar="PLACE")
@click.option("--via", multiple=True, metavar="PLACE", help="Pass these, in order.")
@click.option(
    "--pairs", type=FILE, metavar="TABLE", help="Route every row: from and to, or from_lat, from_lon…"
)
@click.option("--algorithm", type=click.Choice(list(ALGORITHMS)), default="dijkstra", show_default=True)
@by_flag
@click.option(
    "--alternatives", type=click.IntRange(0, 3), default=0, help="Also find up to this many others."
)
@network_flags(profile=True, max_leg_hours=True)
@table_flags
@export_flag
@json_flag
def command(
    map: str,
    start: str | None,
    goal: str | None,
    via: tuple[str, ...],
    pairs: Path | None,
    algorithm: str,
    by: str,
    alternatives: int,
    network_flags: NetworkFlags,
    table_options: TableOptions,
    export: Path | None,
    as_json: bool,
) -> None:
    """Find the route between two places, or for every row of a table."""
    if pairs and (start or goal or via or alternatives):
        raise click.UsageError("--pairs takes the place of --from, --to, --via and --alternatives.")
    if not pairs and (start is None or goal is None):
        raise click.UsageError("Give --from and --to, or --pairs.")
    if via and alternatives:
        raise click.UsageError("--alternatives needs a route without --via.")
    check_export(export)
    network = run(lambda monitor: network_flags.open(map, monitor))
    warn(network.warnings)
    if pairs:
        _route_pairs(network, pairs, table_options, algorithm, by, export, as_json)
    else:
        _route_one(network, [start or "", *via, goal or ""], algorithm, by, alternatives, export, as_json)


def _route_one(
    network: Network,
    places: list[str],
    algorithm: str,
    by: str,
    most: int,
    export: Path | None,
    as_json: bool,
) -> None:
    route = run(lambda monitor: network.route(places, algorithm, by, monitor=monitor))
    others = network.alternatives(route.points[0], route.points[1], by, most) if most else []
    warn(route.notes)
    if export:
        export_report(export, route_report(route, others))
    if as_json:
        print_json(route.summary() | ({"alternatives": [each.summary() for each in others]} if most else {}))
        return
    say(f"{' → '.join(describe(network.map, point) for point in route.points)}: {_totals(route)}")
    method = ALGORITHMS[algorithm]
    caveat = "" if method.optimal else ", and does not look for the best route"
    say(f"{method.title} settled {wording.count(route.settled, 'vertex', 'vertices')}{caveat}.")
    for step in directions(route):
        say(f"  {step.text}, {wording.distance(step.length_m)}" if step.length_m else f"  {step.text}")
    for number, other in enumerate(others, 1):
        say(f"Alternative {number}: {_totals(other)}")


def _totals(route: Route) -> str:
    return f"{wording.distance(route.length_m)}, {wording.duration(route.duration_s)}"


def _route_pairs(
    network: Network,
    path: Path,
    options: TableOptions,
    algorithm: str,
    by: str,
    export: Path | None,
    as_json: bool,
) -> None:
    table = read_table(path, PAIRS, options, network.map.bounds if network.map.is_geographic else None)
    warn(table.warnings)

    def work(monitor: Monitor) -> list[Route | None]:
        ALGORITHMS[algorithm].prepare(network, by, monitor)  # its refusal is no row's fault
        routes, problems = [], []
        for index, (line, pair) in enumerate(zip(table.lines, table.rows, strict=True)):
            monitor.report("Routing", index / len(table.rows))
            try:
                routes.append(network.route_or_none([pair.start, pair.goal], algorithm, by, monitor=monitor))
            except InputError as error:
                problems.append((line, error.cause))
        refuse_rows(table.file, problems)
        return routes

    routes = run(work)
    rows = list(zip(table.lines, table.rows, routes, strict=True))
    warn(f"Line {line}: {note}" for line, _, route in rows if route for note in route.notes)
    if export:
        export_report(export, pairs_report(network.map, table.rows, routes))
    if as_json:
        print_json({"routes": [route.summary() if route else None for route in routes]})
        return
    shown = [
        (line, pair.start, pair.goal, _totals(route) if route else "no route") for line, pair, route in rows
    ]
    print_table(("Line", "From", "To", "Route"), shown)
