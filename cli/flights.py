import re
from collections.abc import Sequence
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
from routescope.core import wording
from routescope.core.errors import NoAnswerError
from routescope.core.flights.inputs import (
    CREW_FLIGHT_HOURS,
    MAX_SEATS,
    MIN_SEATS,
    Airline,
    Gravity,
    Timing,
    WeatherLimits,
)
from routescope.core.flights.io.demand import read_demand
from routescope.core.flights.io.fleet_table import read_fleet
from routescope.core.flights.io.report import totals_text
from routescope.core.flights.io.statistics import change_text, statistics_side_by_side, unserved_by_reason
from routescope.core.flights.io.traffic import link_money, link_rows, link_traffic
from routescope.core.flights.plan import Leg, Plan
from routescope.core.flights.planner import PLANNER
from routescope.core.formats.reports.writing import TABLE_SUFFIXES
from routescope.core.formats.tables import TableOptions
from routescope.core.planning.methods import Effort

_MOST_ROWS = 10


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


def _timing(
    curfew: str, turnaround: int, min_connection: int, max_connection: int, date: str | None
) -> Timing:
    found = re.fullmatch(r"(\d\d?):([0-5]\d)-(\d\d?):([0-5]\d)", "0:00-0:00" if curfew == "none" else curfew)
    if found is None:
        raise click.BadParameter(
            f"'{curfew}' is not a curfew such as 23:00-06:00, or none.", param_hint="--curfew"
        )
    start, end = (3600 * int(found[group]) + 60 * int(found[group + 1]) for group in (1, 3))
    return Timing(turnaround, min_connection, max_connection, start, end, date)


_timing_flags = flag_group(
    "timing",
    _timing,
    {
        "turnaround": _number(
            "--turnaround", Timing.turnaround_min, "An aircraft's least minutes on the ground."
        ),
        "min_connection": _number(
            "--min-connection", Timing.min_connection_min, "A passenger's, in minutes."
        ),
        "max_connection": _number(
            "--max-connection", Timing.max_connection_min, "A passenger's, in minutes."
        ),
        "curfew": click.option(
            "--curfew",
            default="23:00-06:00",
            show_default=True,
            metavar="H:MM-H:MM|none",
            help="In local time.",
        ),
        "date": click.option("--date", metavar="YYYY-MM-DD", help="Whose time zones hold.  [default: today]"),
    },
)


@click.command("flights")
@click.argument("map")
@click.option(
    "--demand", type=FILE, metavar="TABLE", help="From, to, passengers and fare. Else it is generated."
)
@click.option("--hub", default="", metavar="PLACE", help="Generated demand is to and from here.")
@_number("--pairs", Gravity.pairs, "The most pairs of airports to generate.")
@_number("--mean-passengers", Gravity.mean_passengers, "Of a generated pair.")
@click.option("--demand-seed", type=int, metavar="N", help="For the generated demand.  [default: --seed]")
@click.option("--fare-per-km", type=float, metavar="PRICE", help="For the generated demand.")
@_number("--seats", Airline.seats, f"From {MIN_SEATS} to {MAX_SEATS}.")
@click.option("--fuel-hours", type=float, metavar="H", help="[default: --max-leg-hours, or 10]")
@click.option(
    "--shift-hours",
    type=float,
    metavar="H",
    help=f"A crew's longest flight.  [default: --max-leg-hours, or 10; with --timetable {CREW_FLIGHT_HOURS}]",
)
@click.option("--fleet", type=FILE, metavar="TABLE", help="Type, seats, fuel_hours, cost_per_hour and count.")
@click.option("--drop-losses", is_flag=True, help="Leave out what costs more than its fares bring.")
@click.option(
    "--timetable", "out", type=FILE, metavar="FILE", help="Time the flights, and write them for `crew`."
)
@_timing_flags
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
    fare_per_km: float | None,
    seats: int,
    fuel_hours: float | None,
    shift_hours: float | None,
    fleet: Path | None,
    drop_losses: bool,
    out: Path | None,
    timing: Timing,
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
    """Plan an airline's flights and who is on them, and perhaps their types and times."""
    check_export(export)
    if out:
        check_output(out, TABLE_SUFFIXES)
    usual_shift = network_flags.max_leg_hours or (CREW_FLIGHT_HOURS if out else Airline.shift_hours)
    network = run(lambda monitor: network_flags.open(map, monitor))
    airline = Airline(
        hub=hub,
        gravity=Gravity(
            pairs, mean_passengers, effort.seed if demand_seed is None else demand_seed, fare_per_km
        ),
        seats=seats,
        fuel_hours=(network_flags.max_leg_hours or Airline.fuel_hours) if fuel_hours is None else fuel_hours,
        shift_hours=usual_shift if shift_hours is None else shift_hours,
        max_detour=max_detour,
        min_load=min_load,
        metar_file=str(metar or ""),
        weather_limits=weather_limits,
        drop_losses=drop_losses,
        timed=out is not None,
        timing=timing,
    )
    warn(network.warnings)
    if demand:
        table = read_demand(demand, network.map, table_options)
        warn(table.warnings)
        airline = replace(airline, demand=table.rows)
    if fleet:
        types = read_fleet(fleet, table_options)
        warn(types.warnings)
        airline = replace(airline, fleet=types.rows)
    asked = [(method, airline)]
    if compare_seats is not None:
        asked.append(
            (compare_method or method, replace(airline, seats=compare_seats, fleet=(), drop_losses=False))
        )
    elif compare_method:
        asked.append((compare_method, airline))
    plans = [(name, run(partial(PLANNER.plan, own, network, name, effort))) for name, own in asked]
    plan = plans[0][1]
    warn(plan.notes)
    if export:
        export_report(export, run(partial(PLANNER.report, airline, plan, network)))
    advice = _write_timetable(out, plan) if out else ""
    if as_json:
        answer, *others = (
            own.summary() | {"method": name, "links": [] if own.revenue is None else link_rows(own)}
            for name, own in plans
        )
        print_json(answer | {"compared": others[0]} if others else answer)
        return
    say(f"{totals_text(plan)}." + " The demand is generated." * (demand is None))
    _print_statistics(plans)
    _print_remarks(plan, details)
    if details:
        _print_details(plan)
    if advice:
        say(f"\n{advice}")


def _write_timetable(path: Path, plan: Plan) -> str:
    """Returns what to do next."""
    from routescope.core.crewing import rules_for, write_timetable

    if plan.timetable is None or not plan.rotations:
        raise NoAnswerError(
            plan.notes[-1] if plan.rotations else "Nobody can be carried, so there is no timetable."
        )
    write_timetable(path, plan)
    bases = " ".join(f"--base {code}" for code in plan.timetable.bases)
    options = f"{bases} --rules {rules_for(plan.timetable)} --date {plan.timetable.date}"
    return f'Wrote the timetable. To plan its crews: routescope crew "{path}" {options}'


def _print_statistics(plans: list[tuple[str, Plan]]) -> None:
    rows = [
        (
            own[0].title,
            *(each.text for each in own),
            *(change_text(own[0].value, each.value) for each in own[1:]),
        )
        for own in statistics_side_by_side([plan for _, plan in plans])
    ]
    say()
    print_table(("", *(name for name, _ in plans), *["Change"] * (len(plans) - 1)), rows)


def _print_remarks(plan: Plan, in_full: bool) -> None:
    if plan.revenue is not None and plan.rotations:
        _print_links(plan, in_full)
    if plan.timetable and (untimed := plan.timetable.untimed):
        waits = [
            (
                f"{each.count:,}",
                each.origin,
                each.destination,
                each.airport,
                wording.duration(60 * each.wait_min),
            )
            for each in untimed
        ]
        _print_some(("Untimed passengers", "From", "To", "Connect at", "Wait"), waits, in_full)
    if not plan.timetable and (crews := [f"{airport} {count:,}" for airport, count in plan.crews.items()]):
        say(f"\nCrews needed: {wording.listing(crews, len(crews) if in_full else 12)}.")
    if closed := [each.airport for each in plan.closed]:
        say(f"\nClosed by weather: {wording.listing(closed, len(closed) if in_full else 12)}.")
    if reasons := unserved_by_reason(plan):
        shown = reasons if in_full else reasons[:_MOST_ROWS]
        rows = [(f"{count:,}", reason) for reason, count in shown]
        if rest := reasons[len(shown) :]:
            rows.append(
                (f"{sum(count for _, count in rest):,}", f"{len(rest):,} more, which --details lists")
            )
        say()
        print_table(("Unserved", "Reason"), rows)


def _print_some(header: tuple[str, ...], rows: Sequence[Sequence[object]], in_full: bool) -> None:
    say()
    print_table(header, rows if in_full else rows[:_MOST_ROWS])
    if not in_full and len(rows) > _MOST_ROWS:
        say(f"And {len(rows) - _MOST_ROWS:,} more, which --details lists.")


def _print_links(plan: Plan, in_full: bool) -> None:
    links = sorted(link_traffic(plan), key=lambda link: link.revenue - link.cost)
    rows = [
        (
            "–".join(link.ends),
            link.flights,
            f"{link.load:.0%}",
            *(f"{each:,.0f}" for each in link_money(plan, link).values()),
        )
        for link in links
    ]
    _print_some(
        ("Link, worst first", "Flights", "Load", *map(str.capitalize, link_money(plan, links[0]))),
        rows,
        in_full,
    )


def _print_details(plan: Plan) -> None:
    def flown_by(leg: Leg) -> str:
        if plan.timetable is None:
            return leg.crew
        timed = plan.timetable.flights[leg.flight]
        return f"{timed.times} {plan.timetable.aircraft[timed.aircraft].name}"

    flights = [
        (
            number,
            leg.origin,
            leg.destination,
            wording.duration(3600 * leg.hours),
            flown_by(leg),
            leg.passengers,
        )
        for number, rotation in enumerate(plan.rotations, 1)
        for leg in rotation.legs
    ]
    chart = [
        (f"{each.min_load:.0%}", f"{each.passengers:,}", f"{each.flight_hours:,.1f}")
        for each in plan.trade_off
    ]
    say()
    print_table(
        (
            "Rotation",
            "From",
            "To",
            "Time",
            "Local times and aircraft" if plan.timetable else "Crew",
            "Passengers",
        ),
        flights,
    )
    say()
    print_table(("Minimum load", "Passengers", "Flight hours"), chart)
