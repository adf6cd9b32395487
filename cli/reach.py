from pathlib import Path

import click

from routescope.cli.options import NetworkFlags, export_flag, json_flag, network_flags
from routescope.cli.running import check_export, export_report, print_json, print_table, run, warn
from routescope.core.paths.io.report import tree_report
from routescope.core.paths.reach import reach_bands
from routescope.core.places.snapping import locate


@click.command("reach")
@click.argument("map")
@click.option("--from", "start", required=True, metavar="PLACE")
@click.option("--minutes", type=float, required=True)
@click.option("--bands", type=click.IntRange(1, 12), default=3, show_default=True)
@network_flags(profile=True, max_leg_hours=True)
@export_flag
@json_flag
def command(
    map: str,
    start: str,
    minutes: float,
    bands: int,
    network_flags: NetworkFlags,
    export: Path | None,
    as_json: bool,
) -> None:
    """Find what lies within some minutes of a place, in bands."""
    check_export(export)
    network = run(lambda monitor: network_flags.open(map, monitor))
    point = locate(network.conditions, start)
    warn([*network.warnings, *filter(None, [point.note])])
    tree, found = run(lambda monitor: reach_bands(network.conditions, point, minutes, bands))
    if export:
        export_report(export, tree_report(tree, "time", found))
    if as_json:
        keys = ("limit_s", "vertices", "area_m2")
        print_json({"bands": [{key: getattr(band, key) for key in keys} for band in found]})
        return
    header = ("Within", "Airports") if network.map.is_air else ("Within", "Vertices", "Area")
    rows = [
        (f"{round(b.limit_s / 60, 1):g} min", f"{b.vertices:,}", f"{b.area_m2 / 1e6:,.2f} km²") for b in found
    ]
    print_table(header, [row[: len(header)] for row in rows])
