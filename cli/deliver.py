from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from routescope.cli.options import FILE, NetworkFlags, network_flags, planner_flags, table_flags
from routescope.cli.running import check_export, export_report, print_json, print_table, run, say, warn
from routescope.core.delivery.inputs import PRESETS, PRIORITIES, Deliveries
from routescope.core.delivery.io import report
from routescope.core.delivery.io.books import is_order_book, read_order_book
from routescope.core.delivery.io.columns import ORDERS, VANS
from routescope.core.delivery.io.courses import Courses
from routescope.core.delivery.io.exports import van_files
from routescope.core.delivery.io.generator import generate_day
from routescope.core.delivery.io.instances import read_vrplib
from routescope.core.delivery.plan import Plan
from routescope.core.delivery.planner import PLANNER
from routescope.core.errors import InputError
from routescope.core.formats.instances.vrplib import is_vrplib
from routescope.core.formats.tables import CellError, Schema, TableOptions, parse_cell, read_table
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.planning.methods import Effort

# --column serves both tables. These keys are the vans', and --sheet is the orders'.
_VAN_COLUMNS = ("van", "capacity", "minutes", "service_min")
_CLOCK_COLUMN = next(column for column in ORDERS.columns if column.key == "wished_s")


def _clock(context: click.Context, parameter: click.Parameter, text: str | None) -> int | None:
    try:
        return None if text is None else parse_cell(ORDERS, _CLOCK_COLUMN, text)
    except CellError as error:
        raise click.BadParameter(f"'{text}': {error}") from error


@click.command("deliver")
@click.argument("map")
@click.option("--orders", type=FILE, metavar="FILE", help="A table of orders, or an order book.")
@click.option("--generate", type=int, metavar="N", help="Generate this many orders, by --seed.")
@click.option("--vans", type=FILE, metavar="TABLE", help="Capacity and minutes per delivery of each van.")
@click.option("--depot", metavar="PLACE")
@click.option("--priority", type=click.Choice(list(PRIORITIES)), help="[default: vans]")
@click.option("--preset", type=click.Choice(list(PRESETS)), help="[default: fleet]")
@click.option("--opening", "opening_s", callback=_clock, metavar="H:MM", help="[default: 7:00]")
@click.option("--early", "early_min", type=float, metavar="MINUTES", help="Allowed early. [default: 5]")
@click.option("--late", "late_min", type=float, metavar="MINUTES", help="Allowed late. [default: 5]")
@click.option("--radius", "radius_m", type=float, metavar="METRES", help="Serve nobody farther away.")
@click.option("--split/--no-split", default=None, help="Whether vans may share an order. [default: split]")
@click.option("--hard-windows/--soft-windows", default=None, help="Whether lateness is forbidden.")
@click.option("--second-pass/--no-second-pass", default=None, help="Of knapsack and greedy. [default: on]")
@click.option("--per-van", is_flag=True, help="Export a file for each van.")
@network_flags(profile=True)
@table_flags
@planner_flags(PLANNER.methods)
def command(
    map: str,
    orders: Path | None,
    generate: int | None,
    vans: Path | None,
    per_van: bool,
    network_flags: NetworkFlags,
    table_options: TableOptions,
    method: str,
    effort: Effort,
    export: Path | None,
    as_json: bool,
    **settings: Any,
) -> None:
    """Plan the vans that deliver orders on MAP, or solve a VRPLIB file given in its place."""
    if per_van and not export:
        raise click.UsageError("--per-van needs --export.")
    if orders and generate is not None:
        raise click.UsageError("--generate takes the place of --orders.")
    check_export(export)
    network: Network | None = None
    if orders or generate is not None:
        network, inputs = street_day(map, orders, generate, network_flags, table_options, effort.seed)
    elif is_vrplib(Path(map)):
        inputs = read_vrplib(map)
    else:
        raise click.UsageError("Give --orders or --generate, or a VRPLIB file in place of the map.")
    if vans:
        inputs = replace(inputs, vans=_rows(vans, VANS, table_options, None))
    inputs = replace(inputs, **{key: value for key, value in settings.items() if value is not None})
    if not inputs.depot:
        raise click.UsageError("Give --depot: a table of orders does not say where the vans start.")
    plan = run(lambda monitor: PLANNER.plan(inputs, network, method, effort, monitor))
    warn(plan.notes)
    if export and per_van:
        for file, content in van_files(plan, Courses(network, inputs), export, Monitor()):
            export_report(file, content)
    elif export:
        export_report(export, PLANNER.report(inputs, plan, network, Monitor()))
    if as_json:
        print_json(plan.summary())
    else:
        _print(plan)


def street_day(
    map: str, orders: Path | None, generate: int | None, flags: NetworkFlags, options: TableOptions, seed: int
) -> tuple[Network, Deliveries]:
    book = read_order_book(orders) if orders and is_order_book(orders) else None
    if book and book.two_way:
        flags = replace(flags, two_way=True)
    network = run(lambda monitor: flags.open(map, monitor))
    warn([*network.warnings, *(book.warnings if book else ())])
    if book or orders is None:
        return network, book.inputs if book else generate_day(network, generate or 0, seed)
    near = network.map.bounds if network.map.is_geographic else None
    return network, Deliveries(orders=_rows(orders, ORDERS, options, near))


def _rows(path: Path, schema: Schema, options: TableOptions, near: Any) -> tuple[Any, ...]:
    own = tuple(pair for pair in options.columns if (pair[0] in _VAN_COLUMNS) == (schema is VANS))
    options = replace(options, columns=own, sheet=None if schema is VANS else options.sheet)
    table = read_table(path, schema, options, near)
    warn(table.warnings)
    if not table.rows:
        raise InputError(f"the table has no {schema.name}.", path)
    return table.rows


def _print(plan: Plan) -> None:
    say(report.headline(plan))
    say(report.verdict(plan))
    if plan.runs:
        say()
        print_table(report.VAN_HEADER, [report.van_row(plan, each) for each in plan.runs])
    for each in plan.runs:
        if plan.abstract:
            say(f"{each.name}: {' '.join(plan.clients[stop.order].key for stop in each.stops)}")
            continue
        say(f"\n{each.name}")
        rows = [report.stop_row(plan, number, stop) for number, stop in enumerate(each.stops, 1)]
        print_table(report.STOP_HEADER, rows)
    if plan.unserved:
        say("\nNot served")
        left = [(report.client_title(plan.clients[each.order]), each.reason) for each in plan.unserved]
        print_table(("Order", "Reason"), left)
