from pathlib import Path

import click

from routescope.cli.options import FILE, json_flag
from routescope.cli.running import print_json, run, say
from routescope.core.steps.own.checking import check_algorithm
from routescope.core.steps.own.scripts import load_algorithms


@click.command("check")
@click.argument("script", type=FILE, metavar="FILE.py")
@click.option("--algorithm", metavar="NAME", help="[default: the last that the script adds]")
@json_flag
def command(script: Path, algorithm: str | None, as_json: bool) -> None:
    """Run your own search on many small graphs, and show the smallest on which it is wrong.

    The exit status is 1 if there is one.
    """
    added = run(lambda monitor: load_algorithms(script, monitor))
    found = run(lambda monitor: check_algorithm(algorithm or added[-1], monitor=monitor))
    if as_json:
        keys = "passed", "graphs", "fault", "edges", "step", "step_text"
        print_json({key: getattr(found, key) for key in keys})
    else:
        say(str(found))
    if not found.passed:
        raise click.exceptions.Exit(1)
