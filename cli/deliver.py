from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from routescope.cli.options import FILE, NetworkFlags, network_flags, planner_flags, table_flags
from routescope.cli.running import (
    check_export,
    check_output,
    export_report,
    print_json,
    print_table,
    run,
    say,
    warn,
)
from routescope.core.delivery.advice import as_message
from routescope.core.delivery.inputs import PRESETS, PRIORITIES, Deliveries
from routescope.core.delivery.io import report
from routescope.core.delivery.io.books import is_order_book, read_order_book
from routescope.core.delivery.io.columns import ORDERS, VANS
from routescope.core.delivery.io.courses import Courses
from routescope.core.delivery.io.exports import Exporter
from routescope.core.delivery.io.generator import generate_day
from routescope.core.delivery.io.instances import read_vrplib
from routescope.core.delivery.io.phone_page import PAGE_SUFFIX
from routescope.core.delivery.io.run_sheets import client_title
from routescope.core.delivery.io.saved_plans import keep_plan
from routescope.core.delivery.plan import Plan, Stop
from routescope.core.delivery.planner import PLANNER
from routescope.core.errors import InputError
from routescope.core.formats.instances.vrplib import is_vrplib
from routescope.core.formats.tables import CellError, Schema, TableOptions, parse_cell, read_table
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.planning.methods import Effort

# --column serves both tables: `orders.KEY` and `vans.KEY` say which. Without that, these keys are the vans'.
_VAN_COLUMNS = {"van", "minutes", "service_min"} | (
    {name for column in VANS.columns for name in (column.key, column.header.replace(" ", "_"))}
    - {name for column in ORDERS.columns for name in (column.key, *column.synonyms)}
)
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
@click.option(
    "--vans", type=FILE, metavar="TABLE", help="Each van's capacity, and its shift, breaks and costs."
)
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
@click.option("--use-all-vans", is_flag=True, default=None, help="Share the work among all vans.")
@click.option("--one-stop-per-address", is_flag=True, default=None, help="Park once for an address's orders.")
@click.option("--most-customers", is_flag=True, default=None, help="Serve most orders, not most quantity.")
@click.option("--margin", "margin_min", type=float, metavar="MINUTES", help="Close every window sooner.")
@click.option("--max-hours", type=float, metavar="HOURS", help="The longest day of vans that give none.")
@click.option("--late-cost", type=float, metavar="PRICE", help="Of a late stop, and of each minute late.")
@click.option("--keep", type=FILE, metavar="PLAN.json", help="Repair the plan that --json printed.")
@click.option("--lock", multiple=True, metavar="VAN", help="With --keep: leave this van's route as it is.")
@click.option(
    "--expected-times",
    type=click.Path(path_type=Path),
    metavar="TABLE",
    help="Write the times to tell the customers.",
)
@click.option("--per-van", is_flag=True, help="Export a file for each van.")
@network_flags(profile=True)
@table_flags
@planner_flags(PLANNER.methods)
def command(
    map: str,
    orders: Path | None,
    generate: int | None,
    vans: Path | None,
    keep: Path | None,
    lock: tuple[str, ...],
    expected_times: Path | None,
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
    if lock and not keep:
        raise click.UsageError("--lock needs --keep.")
    check_export(export, PAGE_SUFFIX)
    if expected_times:
        check_output(expected_times, (".csv", ".tsv", ".xlsx", ".pdf"))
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
    if not inputs.home:
        raise click.UsageError("Give --depot: a table of orders does not say where the vans start.")
    if keep:
        inputs = keep_plan(inputs, keep, lock)
    plan = run(lambda monitor: PLANNER.plan(inputs, network, method, effort, monitor))
    warn([*plan.notes, *(as_message(each) for each in plan.warnings)])
    if export or expected_times:
        exporter = Exporter(plan, Courses(network, inputs), Monitor())
        for file, van in (
            () if export is None else exporter.van_files(export) if per_van else [(export, None)]
        ):
            exporter.write(file, van, export_report)
        if expected_times:
            export_report(expected_times, exporter.expected_times())
    if as_json:
        print_json(plan.summary())
    else:
        _print(plan, is_repair=keep is not None)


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
    own = tuple(
        (name, header)
        for key, header in options.columns
        for table, _, name in [key.rpartition(".")]
        if (table == VANS.name or (not table and name in _VAN_COLUMNS)) == (schema is VANS)
    )
    options = replace(options, columns=own, sheet=None if schema is VANS else options.sheet)
    table = read_table(path, schema, options, near)
    warn(table.warnings)
    if not table.rows:
        raise InputError(f"the table has no {schema.name}.", path)
    return table.rows


def _print(plan: Plan, is_repair: bool) -> None:
    say(report.headline(plan))
    say(report.verdict(plan))
    if is_repair:
        say(report.moves_line(plan))
    if plan.moved:
        say()
        print_table(report.MOVE_HEADER, report.move_rows(plan))
    if plan.runs:
        say()
        print_table(*report.van_table(plan, plan.runs))
    for each in plan.runs:
        if plan.abstract:
            calls = (plan.clients[call.order].key if isinstance(call, Stop) else "|" for call in each.calls)
            say(f"{each.name}: {' '.join(calls)}")
            continue
        say(f"\n{each.name}")
        print_table(report.STOP_HEADER, report.run_rows(plan, each))
    if plan.unserved:
        say("\nNot served")
        left = [(client_title(plan.clients[each.order]), each.reason, each.remedy) for each in plan.unserved]
        print_table(("Order", "Reason", "Remedy"), left)
