from dataclasses import replace
from pathlib import Path
from typing import Literal

import click

from routescope.cli.options import FILE, NetworkFlags, by_flag, json_flag, network_flags, table_flags
from routescope.cli.running import check_output, print_json, printable, run, say, warn
from routescope.core.errors import NoAnswerError
from routescope.core.formats.tables import TableOptions
from routescope.core.paths.searches.estimates import ESTIMATES
from routescope.core.paths.searches.own_runs import AlgorithmError
from routescope.core.steps.catalogue import LESSONS
from routescope.core.steps.own.scripts import load_algorithms
from routescope.core.steps.step import Unit
from routescope.core.steps.telling import find_lesson, tell_deliveries, tell_on_map, tell_tour
from routescope.core.steps.timeline import Timeline
from routescope.core.steps.writing import SLIDE_SUFFIXES, TABLE_SUFFIXES, summary, write_trace_table

_UNITS = {unit.name.lower(): unit for unit in Unit}
_GENERATED_ORDERS = 8


@click.command("explain", epilog=f"The algorithms are {', '.join(LESSONS)}.")
@click.argument("source", metavar="MAP")
@click.option("--algorithm", metavar="NAME", help="[default: dijkstra, or the one that --script adds]")
@click.option("--from", "start", metavar="PLACE", help="The start, the root of Prim's tree, or the depot.")
@click.option("--to", "goal", metavar="PLACE", help="The goal of a search.")
@by_flag
@click.option("--estimate", type=click.Choice(list(ESTIMATES)), default="auto", help="What steers A*.")
@click.option("--factor", default=1.0, metavar="N", help="Multiply the estimate, for weighted A*.")
@click.option("--places", type=FILE, metavar="TABLE", help="Those of a tour.  [default: every vertex]")
@click.option(
    "--orders", type=FILE, metavar="TABLE", help="For savings and knapsack.  [default: 8 generated]"
)
@click.option(
    "--capacity", type=click.IntRange(1), metavar="N", help="Of a van.  [default: half of the orders]"
)
@click.option("--script", type=FILE, metavar="FILE.py", help="Run this first, to add your own algorithm.")
@click.option(
    "--every", type=click.Choice(list(_UNITS)), default="line", show_default=True, help="What gets a slide."
)
@click.option(
    "--export",
    type=FILE,
    metavar="FILE",
    help="Slides (pdf, svg, png, gif) or the trace table (csv, md, tex).",
)
@json_flag
@network_flags(profile=True)
@table_flags
def command(
    source: str,
    algorithm: str | None,
    start: str | None,
    goal: str | None,
    by: Literal["length", "time"],
    estimate: str,
    factor: float,
    places: Path | None,
    orders: Path | None,
    capacity: int | None,
    script: Path | None,
    every: str,
    export: Path | None,
    as_json: bool,
    network_flags: NetworkFlags,
    table_options: TableOptions,
) -> None:
    """Tell an algorithm step by step, with the reason for each step.

    For a tour, MAP may be a TSPLIB file or a table of points, and for savings and knapsack a VRPLIB file.
    """
    if export:
        check_output(export, (*SLIDE_SUFFIXES, *TABLE_SUFFIXES))
    added = run(lambda monitor: load_algorithms(script, monitor)) if script else ["dijkstra"]
    name = algorithm or added[-1]
    family = lesson.family if (lesson := find_lesson(name)) else "Searches"
    given = {
        "--to": (goal, "Searches"),
        "--places": (places, "Tours"),
        "--orders": (orders, "Deliveries"),
        "--capacity": (capacity, "Deliveries"),
    }
    warn(
        f"{flag} plays no part in {name}." for flag, (value, own) in given.items() if value and own != family
    )
    if family == "Tours":
        timeline = _tour(source, name, places, start, by, network_flags, table_options)
    elif family == "Deliveries":
        timeline = _deliveries(source, name, orders, start, capacity, network_flags, table_options)
    else:
        network = run(lambda monitor: network_flags.open(source, monitor))
        warn(network.warnings)
        ends = start, goal if family == "Searches" else None
        timeline = run(
            lambda monitor: tell_on_map(network, name, *ends, by, monitor, estimate, factor).whole(monitor)
        )
    warn(timeline.subject.notes)
    if export:
        _export(export, timeline, _UNITS[every])
    _tell(timeline, as_json, is_brief=export is not None)


def _tour(
    source: str,
    name: str,
    places: Path | None,
    start: str | None,
    by: Literal["length", "time"],
    flags: NetworkFlags,
    options: TableOptions,
) -> Timeline:
    from routescope.cli.tour import read_inputs
    from routescope.core.tours.measuring import build_problem

    inputs, network = read_inputs(source, places, start, None, by, flags, options)
    return run(lambda monitor: tell_tour(build_problem(inputs, network, monitor), name, monitor))


def _deliveries(
    source: str,
    name: str,
    orders: Path | None,
    depot: str | None,
    capacity: int | None,
    flags: NetworkFlags,
    options: TableOptions,
) -> Timeline:
    from routescope.cli.deliver import street_day
    from routescope.core.delivery.inputs import Van
    from routescope.core.delivery.io.instances import read_vrplib
    from routescope.core.delivery.planner import PLANNER
    from routescope.core.formats.instances.vrplib import is_vrplib

    network = None
    if not orders and is_vrplib(Path(source)):
        inputs = read_vrplib(source)
    else:
        network, inputs = street_day(source, orders, None if orders else _GENERATED_ORDERS, flags, options, 0)
        warn([f"There is no table of --orders, so {_GENERATED_ORDERS} are generated."] * (not orders))
        loads = [order.quantity for order in inputs.orders]
        capacity = capacity or (None if orders and inputs.vans else max(*loads, -(-sum(loads) // 2), 1))
        inputs = replace(inputs, depot=depot or inputs.depot)
    if capacity:
        inputs = replace(inputs, vans=(Van(capacity),) * len(inputs.orders))
    if not inputs.depot:
        raise click.UsageError("Give the depot as --from.")
    return run(
        lambda monitor: tell_deliveries(
            PLANNER.build_problem(inputs, network, monitor), name, network, monitor
        )
    )


def _export(path: Path, timeline: Timeline, unit: Unit) -> None:
    if path.suffix.lower() in TABLE_SUFFIXES:
        run(lambda monitor: write_trace_table(path, timeline, monitor))
        return
    from routescope.gui.system_libraries import require_libraries

    require_libraries(x11=False)
    from routescope.gui.application import ensure_application
    from routescope.gui.steps.slides import write_slides

    ensure_application()
    run(lambda monitor: write_slides(path, timeline, unit, monitor))


def _tell(timeline: Timeline, as_json: bool, is_brief: bool) -> None:
    """The steps of a search that fails are told too, before the command does."""
    told, lesson = summary(timeline), timeline.lesson
    failure, fault = (timeline.board.facts.get(key) for key in ("failure", "fault"))
    is_broken = bool(fault) and told["cost"] is None
    warn([fault] if fault and not is_broken else [])
    if as_json:
        error = {"error": str(failure or fault)} if failure or is_broken else {}
        print_json(told | error)
        if error:
            click.echo(printable(error["error"]), err=True)
            raise click.exceptions.Exit(2 if is_broken else 1)
        return
    if not is_brief:
        say(
            lesson.title
            + f" (costs are in {timeline.subject.unit})" * bool(timeline.subject.unit and lesson.weighs)
        )
        for number, line in enumerate(told["pseudocode"], lesson.first_line):
            say(f"{number:3}  {line}")
        for number, step in enumerate(told["steps"], 1):
            heading = f"\n{step['phase']}\n" if step["phase"] else ""
            say(f"{heading}{number:4}. line {step['line'] + lesson.first_line}: {step['text']}")
    elif not (failure or is_broken):
        say(f"{len(told['steps']):,} steps. {told['steps'][-1]['text']}")
    if failure or is_broken:
        raise NoAnswerError(failure) if failure else AlgorithmError(str(fault))
