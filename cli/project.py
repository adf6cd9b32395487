"""`routescope project`: a project without a window."""

from dataclasses import replace
from pathlib import Path

import click

from routescope.cli.options import FILE, export_flag, json_flag
from routescope.cli.running import check_export, export_report, print_json, print_table, run, say, warn
from routescope.core.errors import InputError
from routescope.core.monitor import Monitor
from routescope.core.planners import PLANNERS, find_planner
from routescope.core.project.document import ModeState
from routescope.core.project.linking import Linked, link
from routescope.core.project.migrations import VERSION
from routescope.core.project.plans import network_of, planned_state, report_plan
from routescope.core.project.storage import read_project, write_project


@click.command("project")
@click.argument("file", type=FILE)
@click.option("--save-as", "out", type=FILE, metavar="NEW", help="Write the project in the newest format.")
@click.option("--mode", type=click.Choice(["route", *PLANNERS]), help="Whose plan to export.")
@export_flag
@json_flag
def command(file: Path, out: Path | None, mode: str | None, export: Path | None, as_json: bool) -> None:
    """Open a project, check its plans against its map, convert it, or export a plan."""
    if (mode is None) != (export is None):
        raise click.UsageError("Give --mode and --export together.")
    check_export(export, *(find_planner(mode).writers if mode in PLANNERS else ()))
    project = read_project(file)
    linked = run(lambda monitor: link(project.document, file, monitor))
    warnings, modes = [*project.warnings, *linked.notes], linked.document.modes
    if out:
        if out.is_dir() or not out.resolve().parent.is_dir():
            raise InputError("there is no such folder to write in, or the name is a folder's.", out)
        warnings += write_project(out, replace(project, document=linked.document, recovers=None))
    if mode and export:
        _export(linked, mode, export)
    warn(warnings)
    if as_json:
        print_json({"version": VERSION, "warnings": warnings, "map": linked.document.map, "modes": modes})
        return
    say(f"{file.name}: a project on {linked.map.name}")
    print_table(("Mode", "Holds"), ((key, _summary(state)) for key, state in modes.items()))
    for written in filter(None, (out, export)):
        say(f"Wrote {written}")


def _summary(state: ModeState) -> str:
    if state.plan is None:
        return "nothing" if state.inputs is None else "inputs"
    return "inputs, and a plan that is out of date" if state.out_of_date else "inputs and a plan"


def _export(linked: Linked, mode: str, path: Path) -> None:
    document, map = linked.document, linked.map
    state = planned_state(document, mode)
    if mode in PLANNERS and (write := find_planner(mode).writers.get(path.suffix.lower())):
        write(path, state.inputs, state.plan, network_of(document, map), Monitor())
    else:
        export_report(path, run(lambda monitor: report_plan(document, mode, map, monitor)))
