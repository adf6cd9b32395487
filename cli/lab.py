from dataclasses import asdict
from pathlib import Path

import click

from routescope.cli.options import FILE, NetworkFlags, export_flag, json_flag, network_flags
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
from routescope.core.errors import CancelledError, NoAnswerError
from routescope.core.formats.maps.bundled import DEFAULT_MAP
from routescope.core.lab.jobs import JOBS, find_experiment
from routescope.core.lab.report import (
    caption,
    growth_text,
    lab_report,
    meanings,
    measure_headers,
    measure_text,
)
from routescope.core.lab.results import Results
from routescope.core.lab.running import conduct
from routescope.core.lab.setup import Setup, parse_sizes
from routescope.core.steps.own.scripts import run_script

CHART_SUFFIXES = (".png", ".svg", ".pdf")


@click.command("lab")
@click.argument("job", type=click.Choice(list(JOBS)))
@click.argument("map", required=False)
@click.option("--methods", metavar="A,B,…", default="", help="By default, all of the job's.")
@click.option("--sizes", metavar="SIZES", help="Such as 4,6,8 or 10-50+10 or 10-160x2.")
@click.option("--seeds", default=Setup.seeds, show_default=True, help="How many problems of each size.")
@click.option("--time-limit", type=float, metavar="SECONDS", help="For each run, which may use all of it.")
@click.option(
    "--give-up",
    default=Setup.give_up_s,
    show_default=True,
    metavar="SECONDS",
    help="Stop a run this long after its time limit, or else its start.",
)
@click.option("--script", type=FILE, metavar="FILE.py", help="Run this first, to add your own algorithms.")
@click.option("--chart", type=FILE, metavar="FILE", help="Draw the charts, as PNG, SVG or PDF.")
@export_flag
@json_flag
@network_flags(profile=True)
def command(
    job: str,
    map: str | None,
    methods: str,
    sizes: str | None,
    seeds: int,
    time_limit: float | None,
    give_up: float,
    script: Path | None,
    chart: Path | None,
    export: Path | None,
    as_json: bool,
    network_flags: NetworkFlags,
) -> None:
    """Time a job's methods over growing sizes, on problems generated on MAP, or on a map of its own."""
    check_export(export)
    if chart:
        check_output(chart, CHART_SUFFIXES)
    if script:
        run(lambda monitor: run_script(script, monitor))
    names = tuple(methods.replace(",", " ").split())
    setup = Setup(job, names, () if sizes is None else parse_sizes(sizes), seeds, time_limit, give_up)
    methods_run, network = setup.completed().methods, None
    source = map or ("us-airports" if find_experiment(job).needs == "air" else DEFAULT_MAP)
    if map or job != "route" or network_flags != NetworkFlags():
        network = run(lambda monitor: network_flags.open(source, monitor))
        warn(network.warnings)
    results = run(lambda monitor: conduct(setup, network, monitor))
    if not results.runs:
        raise CancelledError
    if all(each.outcome == "skipped" for each in results.runs):
        raise NoAnswerError(f"No problem could be generated. {results.runs[0].reason}")
    warn(filter(None, [results.note]))
    # Printed first, so that an export that fails does not lose minutes of measuring.
    if not as_json:
        _print_results(results)
    if export:
        export_report(export, lab_report(results))
    if chart:
        _draw(chart, results)
    if as_json:
        growth = {method: results.growth(method) for method in methods_run}
        steps = {method: results.growth(method, "steps") for method in methods_run}
        runs = [asdict(each) for each in results.runs]
        print_json(
            {
                "job": job,
                "complete": results.is_complete,
                "runs": runs,
                "growth": growth,
                "steps_growth": steps,
            }
        )


def _draw(path: Path, results: Results) -> None:
    from routescope.gui.system_libraries import require_libraries

    require_libraries(x11=False)
    from routescope.gui.lab.picture import write_charts

    write_charts(path, results)


def _print_results(results: Results) -> None:
    say(caption(results))
    say(meanings(results))
    rows = [
        (
            results.title_of(point.method),
            f"{point.size:,}",
            *(measure_text(point, measure) for measure in results.labels),
            point.remark,
        )
        for point in results.points
    ]
    print_table(("Method", results.size_label, *measure_headers(results), ""), rows)
    counts_steps = "steps" in results.labels
    growths = [
        (
            results.title_of(each),
            growth_text(results, each) or "–",
            *[growth_text(results, each, "steps") or "–"] * counts_steps,
            results.doubt(each),
        )
        for each in results.setup.methods
    ]
    say()
    print_table(("Method", "Time grows as", *["Steps grow as"] * counts_steps, ""), growths)
