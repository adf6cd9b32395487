import re
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import click

from routescope.cli.options import FILE, NetworkFlags, planner_flags, table_flags
from routescope.cli.running import check_export, export_report, print_json, print_table, run, say, warn
from routescope.core import wording
from routescope.core.formats.maps.bundled import BUNDLED_MAPS
from routescope.core.formats.tables import TableOptions, read_table
from routescope.core.planning.methods import Effort
from routescope.core.trips.inputs import VISITS, GeneratedFares, Traveller, Visit
from routescope.core.trips.io.calendar_file import CALENDAR_SUFFIX, write_calendar
from routescope.core.trips.io.report import headline, order_text, saving_text, stay_text, trip_report
from routescope.core.trips.io.sources import fares_for
from routescope.core.trips.methods import METHODS, Trial, compare
from routescope.core.trips.moments import spoken
from routescope.core.trips.plan import GENERATED_NOTE, Plan, money
from routescope.core.trips.planner import PLANNER
from routescope.core.trips.solvers.departure_days import with_prices_by_day

_VISIT = re.compile(
    r"(?P<place>[^:@]+):\s*(?P<days>\d{1,9})\s*(?:[-–]\s*(?P<most>\d{1,9})\s*)?(?P<pins>(?:@[^@]+){0,2})"
)


def _visit(text: str) -> Visit:
    if not (found := _VISIT.fullmatch(text.strip())):
        raise click.BadParameter(
            f"'{text}' is not of the form PLACE:DAYS, such as MAD:3 or MAD:2-5.", param_hint="--visit"
        )
    visit = Visit(
        found["place"].strip(), int(found["days"]), max_days=int(found["most"]) if found["most"] else None
    )
    for pin in map(str.strip, found["pins"].split("@")[1:]):
        if re.fullmatch(r"[0-9]{1,9}", pin):
            visit = replace(visit, position=int(pin))
        else:
            visit = replace(visit, date=pin.removeprefix("day").strip())
    return visit


def _rates(context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]) -> tuple[Any, ...]:
    rates = []
    for text in texts:
        if not (found := re.fullmatch(r"\s*([^=\s]+)\s*=\s*(\d*\.?\d+(?:[eE]-?\d+)?)\s*", text)):
            raise click.BadParameter(f"'{text}' is not of the form CURRENCY=RATE, such as GBP=1.17.")
        rates.append((found[1], float(found[2])))
    return tuple(rates)


def _setting(flag: str, name: str, metavar: str, help: str) -> Any:
    default = getattr(Traveller, name)
    return click.option(flag, name, default=default, show_default=bool(default), metavar=metavar, help=help)


@click.command("trip")
@click.argument("source", metavar="FARES")
@_setting("--home", "home", "PLACE", "An airport, a city, or several airports: LHR+LGW.")
@_setting("--end", "end", "PLACE", "Where the trip ends, if not at home.")
@click.option(
    "--visit",
    multiple=True,
    metavar="PLACE:DAYS",
    help="A city and its days: MAD:3, MAD:2-5, or MAD:0 for a day trip. MAD:3@1 pins it as the first, and "
    "MAD:3@2027-05-10 or MAD:3@day9 to a date.",
)
@click.option(
    "--cities", type=FILE, metavar="TABLE", help="More to visit: city, days, max_days, night, position, date."
)
@_setting("--night", "night", "PRICE", "The price of a night, in any city that has none of its own.")
@click.option(
    "--rate",
    "rates",
    multiple=True,
    callback=_rates,
    metavar="GBP=1.17",
    help="What a currency of the fares is worth.",
)
@click.option(
    "--slack", "slack_days", type=int, metavar="DAYS", help="How much longer a stay may be.  [default: 1]"
)
@click.option("--full-days", is_flag=True, help="Count a stay in 24 hours, and not in nights.")
@_setting("--leave-from", "leave_from", "DATE", "The first day to leave home.")
@_setting("--leave-until", "leave_until", "DATE", "The last day to leave home.")
@_setting("--return-by", "return_by", "DATE", "The last day to land at home.")
@_setting("--connections", "connections", "N", "The most changes of plane between two cities, up to 2.")
@_setting("--min-connection", "min_connection_min", "MINUTES", "The least time to change planes.")
@_setting("--max-layover", "max_layover_h", "HOURS", "The most time to change planes.")
@_setting("--day-zero", "day_zero", "DATE", "The date of day 0, for fares that number their days.")
@click.option(
    "--generate", type=int, metavar="SEED", help="FARES is an air map: generate fares on its links."
)
@click.option("--close", multiple=True, metavar="AIRPORT", help="Generate no fares to or from this airport.")
@click.option("--by-day", is_flag=True, help="Also price each day of departure.")
@click.option(
    "--compare", "runs", type=click.IntRange(1, 1000), metavar="SEEDS", help="Also compare all methods."
)
@_setting("--alpha", "alpha", "SHARE", "The GRASPs draw from this share of the tickets.")
@_setting("--iterations", "iterations", "N", "Of the GRASPs.")
@planner_flags(METHODS)
@table_flags
def command(
    source: str,
    visit: tuple[str, ...],
    cities: Path | None,
    generate: int | None,
    close: tuple[str, ...],
    by_day: bool,
    runs: int | None,
    method: str,
    effort: Effort,
    export: Path | None,
    as_json: bool,
    table_options: TableOptions,
    **settings: Any,
) -> None:
    """Find the cheapest order and tickets to visit several cities.

    FARES is a table of origin, destination, departure, arrival and price; a challenge file, which needs no
    options; or us-airports or world-airports, for generated fares.
    """
    check_export(export, CALENDAR_SUFFIX)
    visits = tuple(map(_visit, visit))
    if cities:
        table = read_table(cities, VISITS, replace(table_options, columns=(), sheet=None))
        warn(table.warnings)
        visits += table.rows
    inputs, network = Traveller(visits=visits, **settings), None
    if generate is not None or (source in BUNDLED_MAPS and not Path(source).exists()):
        network = run(lambda monitor: NetworkFlags(close=close).open(source, monitor))
        warn(network.warnings)
        inputs = replace(
            inputs, generated=GeneratedFares(GeneratedFares.seed if generate is None else generate)
        )
        warn([GENERATED_NOTE])
    elif close:
        raise click.UsageError("--close applies to generated fares, and FARES is a file.")
    else:
        inputs = replace(inputs, fares_file=source, table_options=table_options)
    fares = run(lambda monitor: fares_for(inputs, network, monitor))
    warn(fares.warnings)
    problem = run(lambda monitor: PLANNER.build_problem(inputs, fares, monitor))
    plan = run(lambda monitor: PLANNER.solve(problem, method, effort, monitor))
    if by_day:
        plan = run(lambda monitor: with_prices_by_day(problem, plan, monitor, effort.time_limit_s))
    trials = run(lambda monitor: list(compare(problem, METHODS, runs, effort, monitor))) if runs else []
    if export and export.suffix.lower() == CALENDAR_SUFFIX:
        warn(f"{note} Give --day-zero for another date." for note in write_calendar(export, plan))
    elif export:
        export_report(export, trip_report(plan))
    if as_json:
        print_json(plan.summary() | ({"comparison": list(map(asdict, trials))} if runs else {}))
    else:
        _print_plan(plan)
        _print_trials(trials)


def _print_plan(plan: Plan) -> None:
    say(f"{headline(plan)} {saving_text(plan)}")
    rows, is_bookable = [], any(each.service or each.link for each in plan.flights)
    for number, leg in enumerate(plan.trips[0].legs, 1):
        last = f"{leg.city}, the end" if plan.trips[0].start else "Home"
        stay = last if leg is plan.trips[0].legs[-1] else f"{leg.city}, {stay_text(leg)}"
        for flight in leg.flights:
            times = spoken(flight.departure, year=True), spoken(flight.arrival)
            then = stay if flight is leg.flights[-1] else "Change" + " planes" * (not flight.mode)
            booking = (flight.service, flight.link) * is_bookable
            rows.append(
                (number, flight.origin, flight.destination, *times, money(flight.price), then, *booking)
            )
    print_table(("", "From", "To", "Leaves", "Lands", "Price", "Then", *("By", "Link") * is_bookable), rows)
    if len(plan.trips) > 1:
        say()
        print_table(
            ("Price", "Other orders"), [(money(trip.total), order_text(trip)) for trip in plan.trips[1:]]
        )
    if plan.by_day:
        say()
        days = [
            (spoken(day.day), _price(day.price), "" if day.optimal else "not proven") for day in plan.by_day
        ]
        print_table(("Leaving on", "Price", ""), days)
    if plan.unpriced_days:
        say(f"{wording.count(plan.unpriced_days, 'day')} of departure could not be priced in time.")
    if plan.not_drawn:
        say(f"Planned, but without a known position: {', '.join(plan.not_drawn)}.")
    for note in plan.notes:
        say(note)


def _price(price: float | None) -> str:
    return "–" if price is None else money(price)


def _print_trials(trials: list[Trial]) -> None:
    if not trials:
        return
    say()
    rows = [
        (
            each.method,
            *map(_price, (each.best, each.mean, each.worst)),
            f"{each.infeasible_share:.0%}",
            wording.elapsed(each.mean_s),
        )
        for each in trials
        if not each.refusal
    ]
    print_table(("Method", "Best", "Mean", "Worst", "No trip", "Time"), rows)
    warn(each.refusal for each in trials if each.refusal)
