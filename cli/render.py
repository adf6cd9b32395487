import re
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import click

from routescope.cli.options import FILE, NetworkFlags, by_flag, json_flag, network_flags
from routescope.cli.running import check_output, print_json, run, say, warn
from routescope.core.errors import InputError
from routescope.core.formats.maps.bundled import BUNDLED_MAPS
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor
from routescope.core.paths.inputs import Point, RouteInputs
from routescope.core.paths.network import Network
from routescope.core.paths.searches.algorithms import ALGORITHMS
from routescope.core.paths.sparing import sparing
from routescope.core.project.document import Document, MapReference, ModeState, Project
from routescope.core.project.linking import link
from routescope.core.project.storage import is_project, read_project

_SUFFIXES = (".png", ".svg", ".pdf", ".gif", ".webp")
_SIDES = range(200, 4001)


def _size(context: click.Context, parameter: click.Parameter, text: str) -> tuple[int, int]:
    found = re.fullmatch(r"(\d{1,9})[x×X](\d{1,9})", text)
    if not found or any(int(side) not in _SIDES for side in found.groups()):
        raise click.BadParameter(f"give WIDTHxHEIGHT, each from {_SIDES[0]} to {_SIDES[-1]}.")
    return int(found[1]), int(found[2])


@click.command("render")
@click.argument("source", metavar="MAP or PROJECT")
@click.option(
    "--out", type=FILE, required=True, metavar="FILE", help="png, svg or pdf; gif or webp to animate."
)
@click.option("--from", "start", metavar="PLACE")
@click.option("--to", "goal", metavar="PLACE")
@click.option("--via", multiple=True, metavar="PLACE", help="Pass these, in order.")
@click.option("--algorithm", type=click.Choice(list(ALGORITHMS)), default="dijkstra", show_default=True)
@by_flag
@click.option(
    "--size", default="1200x800", show_default=True, callback=_size, help="A PNG has twice the pixels."
)
@click.option("--theme", type=click.Choice(["light", "dark"]), default="light", show_default=True)
@click.option("--globe", is_flag=True, help="Draw an air map as a globe.")
@network_flags(profile=True, max_leg_hours=True)
@json_flag
def command(
    source: str,
    out: Path,
    start: str | None,
    goal: str | None,
    via: tuple[str, ...],
    algorithm: str,
    by: Literal["length", "time"],
    size: tuple[int, int],
    theme: str,
    globe: bool,
    network_flags: NetworkFlags,
    as_json: bool,
) -> None:
    """Draw a map, a route on it, or a project as it was saved."""
    from routescope.gui.system_libraries import require_libraries

    if (start is None) != (goal is None) or (via and start is None):
        raise click.UsageError("A route needs both --from and --to.")
    check_output(out, _SUFFIXES)
    require_libraries(x11=False)
    from routescope.gui.shell.rendering import render

    def prepare(monitor: Monitor) -> tuple[Project, Map]:
        project, map = _open(source, network_flags, monitor)
        if globe and not map.is_air and project.mode == "route":
            raise InputError(f"Only an air map can be drawn as a globe, and {map.name} is none.")
        project = replace(project, layers=project.layers | {"globe": True}) if globe else project
        if start is None or goal is None:
            return project, map
        document, places = project.document, (start, *via, goal)
        profile: Any = network_flags.profile
        network = sparing(Network(map, profile, document.closures, document.speeds), places)
        warn(network.route(places, algorithm, by, monitor=monitor).notes)  # or it fails, with the reason
        inputs = RouteInputs(tuple(Point(place) for place in places), "route", algorithm, by, profile)
        return Project(document.with_mode("route", ModeState(inputs)), layers=project.layers), map

    project, map = run(prepare)
    warn(render(project, map, out, size, theme))
    if as_json:
        print_json({"file": str(out)})
    else:
        say(f"Wrote {out}")


def _open(source: str, flags: NetworkFlags, monitor: Monitor) -> tuple[Project, Map]:
    if source in BUNDLED_MAPS or not is_project(path := Path(source)):
        network = flags.open(source, monitor)
        warn(network.warnings if source not in BUNDLED_MAPS else ())
        route = ModeState(RouteInputs(profile=flags.profile))  # type: ignore[arg-type]
        reference = MapReference(source, network.map.fingerprint, **vars(flags.map_options))
        return Project(
            Document(reference, network.conditions.closures, network.conditions.speeds, {"route": route})
        ), network.map
    if replace(flags, profile=NetworkFlags.profile) != NetworkFlags():
        raise click.UsageError("A project has its own map options, closures and speeds.")
    project = read_project(path)
    linked = link(project.document, path, monitor)
    warn([*project.warnings, *linked.notes])
    return replace(project, document=linked.document), linked.map
