import math
from pathlib import Path
from typing import Any, NamedTuple

import click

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
from routescope.core.formats.maps.graphs.movingai import is_scenarios, read_scenarios
from routescope.core.formats.tables import TableOptions, read_table
from routescope.core.graph.grid import cell_text
from routescope.core.monitor import Monitor
from routescope.core.paths.directions import directions
from routescope.core.paths.figures import work_text
from routescope.core.paths.io.pairs import PAIRS, Pair, unplaced_rows
from routescope.core.paths.io.report import pairs_report, route_report
from routescope.core.paths.network import Network
from routescope.core.paths.route import Route
from routescope.core.paths.searches.algorithms import ALGORITHMS
from routescope.core.paths.searches.estimates import ESTIMATES, MAX_FACTOR
from routescope.core.paths.sparing import sparing
from routescope.core.places.snapping import describe

_PUBLISHED_WITHIN = 1e-5  # the files give six digits


class Search(NamedTuple):
    network: Network
    algorithm: str
    by: str
    estimate: str
    factor: float

    @property
    def options(self) -> dict[str, Any]:
        return dict(zip(self._fields[1:], self[1:], strict=True))


@click.command("route")
@click.argument("map")
@click.option("--from", "start", metavar="PLACE")
@click.option("--to", "goal", metavar="PLACE")
@click.option("--via", multiple=True, metavar="PLACE", help="Pass these, in order.")
@click.option(
    "--pairs",
    type=FILE,
    metavar="TABLE",
    help="Route every row: from and to, or from_lat, from_lon… Or a grid's .scen file.",
)
@click.option("--algorithm", type=click.Choice(list(ALGORITHMS)), default="dijkstra", show_default=True)
@click.option(
    "--estimate",
    type=click.Choice(list(ESTIMATES)),
    default="auto",
    help="What steers A* and best-first. The default never overestimates.",
)
@click.option(
    "--factor",
    type=click.FloatRange(0, MAX_FACTOR),
    default=1.0,
    help="Multiply the estimate, for weighted A*.",
)
@by_flag
@skip_unplaced_flag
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
    estimate: str,
    factor: float,
    skip_unplaced: bool,
) -> None:
    """Find the route between two places, or for every row of a table."""
    if pairs and (start or goal or via or alternatives):
        raise click.UsageError("--pairs takes the place of --from, --to, --via and --alternatives.")
    if not pairs and (start is None or goal is None):
        raise click.UsageError("Give --from and --to, or --pairs.")
    if via and alternatives:
        raise click.UsageError("--alternatives needs a route without --via.")
    if (estimate != "auto" or factor != 1) and not ALGORITHMS[algorithm].is_steered:
        steered = ", ".join(name for name, each in ALGORITHMS.items() if each.is_steered)
        raise click.UsageError(f"--estimate and --factor need one of the algorithms {steered}.")
    check_export(export)
    network = run(
        lambda monitor: sparing(network_flags.open(map, monitor), filter(None, (start, *via, goal)))
    )
    warn(network.warnings)
    search = Search(network, algorithm, by, estimate, factor)
    if pairs:
        _route_pairs(search, pairs, table_options, export, as_json, skip_unplaced)
    else:
        _route_one(search, [start or "", *via, goal or ""], alternatives, export, as_json)


def _route_one(search: Search, places: list[str], most: int, export: Path | None, as_json: bool) -> None:
    network, map = search.network, search.network.map
    route = run(lambda monitor: network.route(places, **search.options, monitor=monitor))
    others = network.alternatives(route.points[0], route.points[1], search.by, most) if most else []
    method, notes = ALGORITHMS[search.algorithm], list(route.notes)
    if map.has_negative_weights and method.optimal and not method.takes_negative:
        # This raises if there is a negative cycle, and then no answer exists.
        best = run(lambda monitor: network.route(route.points, "bellman-ford", search.by, monitor=monitor))
        notes += [f"The best route has {best.totals_text(', ')}."] * (best.cost < route.cost - 1e-9)
    warn(notes)
    if export:
        export_report(export, route_report(route, others))
    if as_json:
        print_json(_summary(route) | ({"alternatives": [_summary(each) for each in others]} if most else {}))
        return
    say(f"{' → '.join(describe(map, point) for point in route.points)}: {route.totals_text(', ')}")
    caveat = "" if method.optimal else ", and does not look for the best route"
    say(f"{method.title} {work_text(route)}{caveat}.")
    for step in directions(route):
        has_amount = step.length_m or (map.is_unitless and not map.grid)
        say(f"  {step.text}, {map.weight_text(step.length_m)}" if has_amount else f"  {step.text}")
    for number, other in enumerate(others, 1):
        say(f"Alternative {number}: {other.totals_text(', ')}")


def _summary(route: Route) -> dict[str, Any]:
    return route.summary() | {
        "directions": [
            {
                "text": step.text,
                "length_m": step.length_m,
                "manoeuvre": step.manoeuvre,
            }
            for step in directions(route)
        ]
    }


def _read_pairs(
    network: Network, path: Path, options: TableOptions
) -> tuple[list[int], list[Pair], list[float]]:
    """The lines and the pairs, and the published costs if they are Moving AI's scenarios."""
    if is_scenarios(path):
        if network.map.grid is None:
            raise InputError("these scenarios are for a grid, and the map is none.", path)
        found = read_scenarios(path, network.map.grid)
        pairs = [Pair(cell_text(each.start), cell_text(each.goal)) for each in found]
        return [each.line for each in found], pairs, [each.cost for each in found]
    table = read_table(path, PAIRS, options, network.map.bounds if network.map.is_geographic else None)
    warn(table.warnings)
    return list(table.lines), list(table.rows), []


def _route_pairs(
    search: Search, path: Path, options: TableOptions, export: Path | None, as_json: bool, skip_unplaced: bool
) -> None:
    network = search.network
    lines, pairs, published = _read_pairs(network, path, options)

    def work(monitor: Monitor) -> list[Route | None]:
        ALGORITHMS[search.algorithm].prepare(network, search.by, monitor)  # its refusal is no row's fault
        routes, problems = [], []
        for index, (line, pair) in enumerate(zip(lines, pairs, strict=True)):
            monitor.report("Routing", index / len(pairs))
            try:
                routes.append(
                    network.route_or_none([pair.start, pair.goal], **search.options, monitor=monitor)
                )
            except InputError as error:
                problems.append((line, error.cause))
                routes.append(None)
        warn(unplaced_rows(str(path), problems, skip_unplaced))
        return routes

    routes = run(work)
    rows = list(zip(lines, pairs, routes, strict=True))
    warn(f"Line {line}: {note}" for line, _, route in rows if route for note in route.notes)
    if export:
        export_report(export, pairs_report(network.map, pairs, routes))
    if as_json:
        print_json({"routes": [_summary(route) if route else None for route in routes]})
        return
    shown = [
        (line, pair.start, pair.goal, route.totals_text(", ") if route else "no route")
        for line, pair, route in rows
    ]
    print_table(("Line", "From", "To", "Route"), shown)
    if published:
        agreed = sum(
            route is not None and math.isclose(route.length_m, cost, rel_tol=_PUBLISHED_WITHIN)
            for route, cost in zip(routes, published, strict=True)
        )
        say(f"{agreed:,} of {wording.count(len(routes), 'route')} have the published cost.")
