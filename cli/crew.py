from dataclasses import replace
from pathlib import Path

import click

from routescope.cli.options import FILE, planner_flags, table_flags
from routescope.cli.running import check_export, export_report, print_json, print_table, run, say, warn
from routescope.core.crew.costs import COSTS
from routescope.core.crew.example import EXAMPLE_DATE, EXAMPLE_FILE, EXAMPLE_NAME
from routescope.core.crew.inputs import FREED, Base, Crews
from routescope.core.crew.io import texts
from routescope.core.crew.io.kept_file import itineraries, read_kept
from routescope.core.crew.io.reading import problem_of_table, read_legs
from routescope.core.crew.io.rules_file import read_rules, write_rules
from routescope.core.crew.kept import holding
from routescope.core.crew.plan import Plan
from routescope.core.crew.planner import PLANNER
from routescope.core.crew.problem import Problem
from routescope.core.formats.tables import TableOptions
from routescope.core.planning.methods import Effort


def _bases(context: click.Context, parameter: click.Parameter, written: tuple[str, ...]) -> tuple[Base, ...]:
    bases = []
    for text in written:
        airports, colon, hours = text.partition(":")
        try:
            least, most = (
                float(each) if each.strip() else None for each in (hours.split("-") if colon else "  ")
            )
        except ValueError:
            raise click.BadParameter(
                f"'{text}' is not a base such as GRU+CGH, or with its hours GRU:40-90, GRU:40- or GRU:-90."
            ) from None
        bases.append(Base(airports, least, most))
    return tuple(bases)


@click.command("crew")
@click.argument("timetable")
@click.option(
    "--base",
    "bases",
    multiple=True,
    callback=_bases,
    metavar="AIRPORTS[:LEAST-MOST]",
    help="A base's airports, as in GRU+CGH, and perhaps its hours of duty. Give it once for each base.",
)
@click.option(
    "--rules",
    default="brazil",
    show_default=True,
    metavar="brazil|thesis|long-haul|FILE",
    help="Typical limits of 2012, those of a study of Gol, or the first with augmented crews.",
)
@click.option("--save-rules", type=FILE, metavar="FILE", help="Write the rules to a TOML file, to edit.")
@click.option("--cost", type=click.Choice(list(COSTS)), default=Crews.cost, show_default=True)
@click.option("--no-deadheads", is_flag=True, help="Put only one crew on a leg.")
@click.option("--dated", is_flag=True, help="Fly each leg once, on its date, and not daily.")
@click.option("--from", "from_date", metavar="YYYY-MM-DD", help="Unroll repeating legs from this date…")
@click.option("--to", "to_date", metavar="YYYY-MM-DD", help="…to this one, which is included.")
@click.option("--keep", type=FILE, metavar="PLAN.json", help="Keep the pairings of a --json that still hold.")
@click.option("--lock", multiple=True, type=int, metavar="N", help="With --keep: only this pairing, from 1.")
@click.option("--date", metavar="YYYY-MM-DD", help="Whose time zones hold for times with no date.")
@click.option(
    "--freed",
    default=Crews.freed,
    show_default=True,
    metavar="K",
    help=f"The pairings that a round of local search frees, {FREED[0]} to {FREED[-1]}.",
)
@click.option(
    "--rounds",
    default=Crews.rounds,
    show_default=True,
    metavar="L",
    help="Rounds of local search on each first individual of the genetic algorithm.",
)
@planner_flags(PLANNER.methods)
@table_flags
def command(
    timetable: str,
    bases: tuple[Base, ...],
    rules: str,
    save_rules: Path | None,
    cost: str,
    no_deadheads: bool,
    dated: bool,
    from_date: str | None,
    to_date: str | None,
    keep: Path | None,
    lock: tuple[int, ...],
    date: str | None,
    freed: int,
    rounds: int,
    method: str,
    effort: Effort,
    export: Path | None,
    as_json: bool,
    table_options: TableOptions,
) -> None:
    """Cover a timetable with legal crew pairings, at least cost.

    TIMETABLE is gol-26, or a table of flight, from, to, departure, arrival and aircraft, in local times.
    It may also have days (of the week) and type (of aircraft).
    """
    check_export(export)
    if lock and not keep:
        raise click.UsageError("--lock needs the plan that its pairings are in: give --keep too.")
    crews = Crews((), bases, read_rules(rules), cost, not no_deadheads, dated, date, freed, rounds)
    crews = replace(crews, from_date=from_date, to_date=to_date, kept=read_kept(keep, lock) if keep else ())
    if save_rules:
        write_rules(save_rules, crews.rules)
    path = Path(timetable)
    if timetable == EXAMPLE_NAME and not path.exists():
        path, crews = EXAMPLE_FILE, replace(crews, date=date or EXAMPLE_DATE)
    table = read_legs(path, table_options, dated)
    problem = problem_of_table(table, crews)
    warn((*table.warnings, *problem.notes, *holding(problem).notes))
    plan = run(lambda monitor: PLANNER.solve(problem, method, effort, monitor))
    warn(
        f"Line {table.lines[each.leg]}, {table.rows[each.leg].title}, has no crew. "
        + texts.uncovered_text(problem, each)
        for each in plan.uncovered
    )
    if export:
        export_report(export, run(lambda monitor: PLANNER.report(problem.crews, plan, None, monitor)))
    if as_json:
        print_json(plan.summary() | {"method": method, "itineraries": itineraries(problem, plan)})
    else:
        _print_plan(problem, plan)


def _print_plan(problem: Problem, plan: Plan) -> None:
    bases, timetable = problem.crews.bases, problem.timetable
    say(texts.totals_text(problem, plan))
    if plan.legal_pairings is not None:
        say(f"Legal pairings: {plan.legal_pairings:,}.")
    if plan.kept:
        say(f"Kept from the earlier plan: {plan.kept:,}.")
    has_crews = any(map(texts.crew_text, plan.pairings))
    rows = [
        (
            number,
            bases[pairing.base].name,
            *[texts.crew_text(pairing)] * has_crews,
            texts.leaves_text(timetable, pairing.legs[0]),
            *map(texts.span_text, (pairing.flight_min, pairing.duty_min)),
            problem.cost.text(pairing.cost),
            texts.itinerary_text(timetable, pairing),
        )
        for number, pairing in enumerate(plan.pairings, 1)
    ]
    itinerary = f"Itinerary ({texts.signs_text(problem.crews.rules)})"
    print_table(("", "Base", *["Crew"] * has_crews, "Leaves", "Flight", "Duty", "Cost", itinerary), rows)
    hours = (f"{base.name} {own:,.1f}" for base, own in zip(bases, plan.base_hours, strict=True))
    say(f"Hours of duty: {', '.join(hours)}.")
