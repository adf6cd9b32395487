from dataclasses import replace
from functools import partial
from pathlib import Path

import click

from routescope.cli.options import (
    FILE,
    Decorator,
    NetworkFlags,
    flag_group,
    network_flags,
    planner_flags,
    table_flags,
)
from routescope.cli.running import check_export, export_report, print_json, print_table, run, say, warn
from routescope.core import wording
from routescope.core.flights.inputs import MAX_SEATS, MIN_SEATS, Airline, Gravity, WeatherLimits
from routescope.core.flights.io.demand import read_demand
from routescope.core.flights.io.report import totals_text
from routescope.core.flights.io.statistics import change_text, statistics_of, unserved_by_reason
from routescope.core.flights.plan import Plan
from routescope.core.flights.planner import PLANNER
from routescope.core.formats.tables import TableOptions
from routescope.core.planning.methods import Effort

_MOST_REASONS = 10


def _number(flag: str, default: float, help: str, name: str = "") -> Decorator:
    return click.option(
        flag, *filter(None, [name]), default=default, show_default=True, metavar="N", help=help
    )


_weather_flags = flag_group(
    "weather_limits",
    WeatherLimits,
    {
        "wind_kt": _number("--max-wind-kt", WeatherLimits.wind_kt, "For --metar.", "wind_kt"),
        "gust_kt": _number("--max-gust-kt", WeatherLimits.gust_kt, "For --metar.", "gust_kt"),
        "visibility_m": _number(
            "--min-visibility-m", WeatherLimits.visibility_m, "For --metar.", "visibility_m"
        ),
        "ceiling_ft": _number("--min-ceiling-ft", WeatherLimits.ceiling_ft, "For --metar.", "ceiling_ft"),
        "close_in_thunderstorms": click.option(
            "--close-in-thunderstorms/--open-in-thunderstorms",
            default=True,
            show_default=True,
            help="For --metar.",
        ),
    },
)


@click.command("flights")
@click.argument("map")
@click.option(
    "--demand", type=FILE, metavar="TABLE", help="Origin, destination and passengers. Else it is generated."
)
@click.option("--hub", default="", metavar="PLACE", help="Generated demand is to and from here.")
@_number("--pairs", Gravity.pairs, "The most pairs of airports to generate.")
@_number("--mean-passengers", Gravity.mean_passengers, "Of a generated pair.")
@click.option("--demand-seed", type=int, metavar="N", help="For the generated demand.  [default: --seed]")
@_number("--seats", Airline.seats, f"From {MIN_SEATS} to {MAX_SEATS}.")
@click.option("--fuel-hours", type=float, metavar="H", help="[default: --max-leg-hours, or 10]")
@click.option("--shift-hours", type=float, metavar="H", help="Of a crew.  [default: --max-leg-hours, or 10]")
@_number("--max-detour", Airline.max_detour, "Times a passenger's quickest journey.")
@_number(
    "--min-load", Airline.min_load, "Drop the rotations that are less full than this share, from 0 to 1."
)
@click.option("--metar", type=FILE, metavar="FILE", help="Close airports by these weather reports.")
@_weather_flags
@click.option("--compare-seats", type=int, metavar="N", help="Put a plan with so many seats beside it.")
@click.option(
    "--compare-method", type=click.Choice(list(PLANNER.methods)), help="Put this method's plan beside it."
)
@click.option("--details", is_flag=True, help="Also print every flight, all crews and the minimum loads.")
@planner_flags(PLANNER.methods)
@network_flags(max_leg_hours=True)
@table_flags
def command(
    map: str,
    demand: Path | None,
    hub: str,
    pairs: int,
    mean_passengers: int,
    demand_seed: int | None,
    seats: int,
    fuel_hours: float | None,
    shift_hours: float | None,
    max_detour: float,
    min_load: float,
    metar: Path | None,
    weather_limits: WeatherLimits,
    compare_seats: int | None,
    compare_method: str | None,
    details: bool,
    method: str,
    effort: Effort,
    export: Path | None,
    as_json: bool,
    network_flags: NetworkFlags,
    table_options: TableOptions,
) -> None:
    """Plan an airline's flights and rotations, and who is on them."""
    check_export(export)
    network = run(lambda monitor: network_flags.open(map, monitor))
    airline = Airline(
        hub=hub,
        gravity=Gravity(pairs, mean_passengers, effort.seed if demand_seed is None else demand_seed),
        seats=seats,
        fuel_hours=(network_flags.max_leg_hours or Airline.fuel_hours) if fuel_hours is None else fuel_hours,
        shift_hours=(network_flags.max_leg_hours or Airline.shift_hours)
        if shift_hours is None
        else shift_hours,
        max_detour=max_detour,
        min_load=min_load,
        metar_file=str(metar or ""),
        weather_limits=weather_limits,
    )
    warn(network.warnings)
    if demand:
        table = read_demand(demand, network.map, table_options)
        warn(table.warnings)
        airline = replace(airline, demand=table.rows)
    asked = [(method, airline)]
    if compare_seats is not None or compare_method:
        asked.append(
            (
                compare_method or method,
                replace(airline, seats=seats if compare_seats is None else compare_seats),
            )
        )
    plans = [(name, run(partial(PLANNER.plan, own, network, name, effort))) for name, own in asked]
    plan = plans[0][1]
    warn(plan.notes)
    if export:
        export_report(export, run(partial(PLANNER.report, airline, plan, network)))
    if as_json:
        answer, *others = (own.summary() | {"method": name} for name, own in plans)
        print_json(answer | {"compared": others[0]} if others else answer)
        return
    say(f"{totals_text(plan)}." + " The demand is generated." * (demand is None))
    _print_statistics(plans)
    _print_remarks(plan, details)
    if details:
        _print_details(plan)


def _print_statistics(plans: list[tuple[str, Plan]]) -> None:
    rows = [
        (
            own[0].title,
            *(each.text for each in own),
            *(change_text(own[0].value, each.value) for each in own[1:]),
        )
        for own in zip(*(statistics_of(plan) for _, plan in plans), strict=True)
    ]
    say()
    print_table(("", *(name for name, _ in plans), *["Change"] * (len(plans) - 1)), rows)


def _print_remarks(plan: Plan, in_full: bool) -> None:
    if crews := [f"{airport} {count:,}" for airport, count in plan.crews.items()]:
        say(f"\nCrews needed: {wording.listing(crews, len(crews) if in_full else 12)}.")
    if closed := [each.airport for each in plan.closed]:
        say(f"\nClosed by weather: {wording.listing(closed, len(closed) if in_full else 12)}.")
    if reasons := unserved_by_reason(plan):
        shown = reasons if in_full else reasons[:_MOST_REASONS]
        rows = [(f"{count:,}", reason) for reason, count in shown]
        if rest := reasons[len(shown) :]:
            rows.append(
                (f"{sum(count for _, count in rest):,}", f"{len(rest):,} more, which --details lists")
            )
        say()
        print_table(("Unserved", "Reason"), rows)


def _print_details(plan: Plan) -> None:
    flights = [
        (number, leg.origin, leg.destination, wording.duration(3600 * leg.hours), leg.crew, leg.passengers)
        for number, rotation in enumerate(plan.rotations, 1)
        for leg in rotation.legs
    ]
    chart = [
        (f"{each.min_load:.0%}", f"{each.passengers:,}", f"{each.flight_hours:,.1f}")
        for each in plan.trade_off
    ]
    say()
    print_table(("Rotation", "From", "To", "Time", "Crew", "Passengers"), flights)
    say()
    print_table(("Minimum load", "Passengers", "Flight hours"), chart)
