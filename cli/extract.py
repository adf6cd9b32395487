from pathlib import Path

import click

from routescope.cli.download import parse_box
from routescope.cli.options import FILE, json_flag
from routescope.cli.running import print_json, run, say
from routescope.core import wording
from routescope.core.download.area import Box
from routescope.core.download.extracting import DEFAULT_SIZE_KM, extract


@click.command("extract")
@click.argument("file", type=FILE)
@click.option("--box", callback=parse_box, metavar="S,W,N,E", help="Take this area.")
@click.option(
    "--around", metavar="PLACE", help="Take a square around a place in the file, or around lat,lon."
)
@click.option(
    "--size", type=float, metavar="KM", help=f"The side of that square.  [default: {DEFAULT_SIZE_KM:g}]"
)
@click.option("--out", type=FILE, required=True, metavar="FILE", help="The .osm.pbf file to write.")
@json_flag
def command(
    file: Path, box: Box | None, around: str | None, size: float | None, out: Path, as_json: bool
) -> None:
    """Cut an area out of an OpenStreetMap file of any size, such as a country's."""
    if (box is None) == (around is None) or (box and size is not None):
        raise click.UsageError("Give either --box, or --around with --size.")
    sides = (box.south, box.west, box.north, box.east) if box else None
    size_km = DEFAULT_SIZE_KM if size is None else size
    cut = run(lambda monitor: extract(file, out, box=sides, around=around, size_km=size_km, monitor=monitor))
    if as_json:
        print_json(vars(cut) | {"file": str(out)})
        return
    say(
        " ".join(
            [
                f"Wrote {out}: {wording.count(cut.nodes, 'node')} and {wording.count(cut.ways, 'way')}.",
                *cut.notes,
            ]
        )
    )
