from dataclasses import replace
from pathlib import Path

import click

from routescope.cli.options import FILE, NetworkFlags, network_flags, planner_flags, table_flags
from routescope.cli.running import check_export, export_report, print_json, print_table, run, say, warn
from routescope.core import wording
from routescope.core.errands.clock import clock_text
from routescope.core.errands.inputs import PRESETS, STOPS, Errands, Weights
from routescope.core.errands.io.car_parks import map_car_parks
from routescope.core.errands.io.reading import read_car_parks, read_stops
from routescope.core.errands.io.report import remarks_of, times_text, totals_text
from routescope.core.errands.measuring import measurer_of
from routescope.core.errands.plan import Plan, Visit
from routescope.core.errands.planner import PLANNER
from routescope.core.formats.tables import CellError, TableOptions, parse_cell
from routescope.core.planning.methods import Effort

_PRESETS = {title.lower().replace(" ", "-"): weights for title, weights in PRESETS.items()}


def _weights(context: click.Context, parameter: click.Parameter, text: str) -> Weights:
    if text in _PRESETS:
        return _PRESETS[text]
    try:
        drive, walk, price = map(float, text.split(","))
    except ValueError:
        raise click.BadParameter(
            f"'{text}' is neither three numbers, such as 0.5,0.3,0.2, nor one of {', '.join(_PRESETS)}."
        ) from None
    return Weights(drive, walk, price)


def _clock(context: click.Context, parameter: click.Parameter, text: str | None) -> int | None:
    column = next(each for each in STOPS.columns if each.key == "opens_s")
    try:
        return None if text is None else parse_cell(STOPS, column, text)
    except CellError as error:
        raise click.BadParameter(f"'{text}': {error}") from error


@click.command("errands")
@click.argument("map")
@click.option("--from", "start", metavar="PLACE", required=True)
@click.option("--to", "destination", metavar="PLACE", required=True)
@click.option(
    "--stops", type=FILE, metavar="TABLE", help="Name, place, park, minutes, opens, closes and after."
)
@click.option(
    "--parkings",
    type=FILE,
    metavar="TABLE",
    help="Name, place, capacity, free, base_price, surge and price_per_hour. They replace the map's.",
)
@click.option("--with-map-parkings", is_flag=True, help="Use the map's car parks beside those of --parkings.")
@click.option(
    "--weights",
    default="balanced",
    show_default=True,
    callback=_weights,
    metavar="DRIVE,WALK,PRICE",
    help=f"Three numbers that sum to 1, or one of {', '.join(_PRESETS)}.",
)
@click.option(
    "--max-walk", default=Errands.max_walk_m, show_default=True, metavar="METRES", help="From the car."
)
@click.option("--park-at-destination", is_flag=True, help="Park near the destination, too.")
@click.option("--keep-order", is_flag=True, help="Visit the stops in the order of the table.")
@click.option("--walk-between", is_flag=True, help="Walk from stop to stop while the car stays.")
@click.option("--depart", callback=_clock, metavar="H:MM", help="The time of leaving.")
@planner_flags(PLANNER.methods)
@network_flags()
@table_flags
def command(
    map: str,
    start: str,
    destination: str,
    stops: Path | None,
    parkings: Path | None,
    with_map_parkings: bool,
    weights: Weights,
    max_walk: float,
    park_at_destination: bool,
    keep_order: bool,
    walk_between: bool,
    depart: int | None,
    method: str,
    effort: Effort,
    export: Path | None,
    as_json: bool,
    network_flags: NetworkFlags,
    table_options: TableOptions,
) -> None:
    """Plan a drive with stops: their order, and where to park for each."""
    check_export(export)
    errands = Errands(
        start, destination, (), None, weights, max_walk, park_at_destination, keep_order, walk_between, depart
    )
    network = run(lambda monitor: network_flags.open(map, monitor))
    networks = measurer_of(network).networks
    warn(network.warnings)
    if stops:
        stop_table = read_stops(stops, networks, table_options)
        warn(stop_table.warnings)
        errands = replace(errands, stops=stop_table.rows)
    if parkings:
        car_park_table = read_car_parks(parkings, networks, table_options)
        warn(car_park_table.warnings)
        errands = replace(errands, car_parks=car_park_table.rows)
        if with_map_parkings:
            errands = replace(
                errands, car_parks=car_park_table.rows + map_car_parks(networks.map, errands.has_clock)
            )
    plan = run(lambda monitor: PLANNER.plan(errands, network, method, effort, monitor))
    warn(plan.notes)
    if export:
        export_report(export, run(lambda monitor: PLANNER.report(errands, plan, network, monitor)))
    if as_json:
        print_json(plan.summary() | {"method": method})
    else:
        _print_plan(plan)


def _print_plan(plan: Plan) -> None:
    proof = "proven optimal" if plan.optimal else "not proven optimal"
    say(f"{totals_text(plan)}. The cost is {plan.cost:,.3f}, {proof}.")
    header, rows = ["", "Stop", "Car park", "Drive", "Walk", "Price"], []
    for number, visit in enumerate(plan.visits, 1):
        times = [clock_text(each) for each in (visit.start_s, visit.end_s) if each is not None]
        rows.append((number if visit is not plan.destination else "End", *_cells(visit), *times))
    if plan.depart_s is not None:
        say(times_text(plan))
        header += ["From", "Until"]
    if any(remarks := [" ".join(remarks_of(visit)) for visit in plan.visits]):
        header, rows = [*header, ""], [(*row, remark) for row, remark in zip(rows, remarks, strict=True)]
    print_table(header, rows)


def _cells(visit: Visit) -> tuple[str, ...]:
    if visit.parking is None:
        return visit.name, "", wording.distance(visit.drive_m), "", ""
    walk, price = wording.distance(visit.walk_m), f"{visit.price:,.2f}"
    return visit.name, visit.parking, wording.distance(visit.drive_m), walk, price
