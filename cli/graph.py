"""`routescope graph`: write an example, a generated graph or grid, or any small graph, in another format."""

from pathlib import Path

import click

from routescope.cli.options import FILE, json_flag
from routescope.cli.running import check_output, print_json, run, say, warn
from routescope.core.errors import InputError
from routescope.core.formats.maps.opening import load_map
from routescope.core.graph.grid import MAX_SIDE, Grid, cell_text
from routescope.core.monitor import Monitor
from routescope.core.project.document import Document, Project
from routescope.core.project.linking import link
from routescope.core.project.redrawing import begun
from routescope.core.project.storage import SUFFIX, is_project, read_project, write_project
from routescope.core.sketches.drawn import drawn_of
from routescope.core.sketches.editing import far_ends
from routescope.core.sketches.gallery import GALLERY
from routescope.core.sketches.layouts import LAYOUTS, laid_out
from routescope.core.sketches.mazes import MAZES, generated, nearest_open
from routescope.core.sketches.random_graphs import KINDS, random_graph
from routescope.core.sketches.sketch import Sketch
from routescope.core.sketches.writing import GRAPH_SUFFIXES, GRID_SUFFIX, write_graph

_HELP = f"""Write a small graph or a grid for another program, or as a project.

SOURCE is a map, a project, an example ({", ".join(GALLERY)}), a kind of random graph ({", ".join(KINDS)}),
or a kind of maze ({", ".join(MAZES)}).
"""


@click.command("graph", help=_HELP)
@click.argument("source")
@click.option("--out", type=FILE, required=True, metavar="FILE", help="The suffix decides the format.")
@click.option("--layout", type=click.Choice(list(LAYOUTS)), help="Arrange the vertices anew.")
@click.option(
    "--size", type=click.IntRange(2, MAX_SIDE), help="A random graph's vertices (12), or a maze's side (41)."
)
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True)
@json_flag
def command(source: str, out: Path, layout: str | None, size: int | None, seed: int, as_json: bool) -> None:
    if (size or seed) and source not in (*KINDS, *MAZES):
        raise click.UsageError("--size and --seed are for a random graph or a maze.")
    check_output(out, (*GRAPH_SUFFIXES, GRID_SUFFIX, SUFFIX))
    drawn, warnings = run(lambda monitor: _read(source, size, seed, monitor))
    start, goal, algorithm = GALLERY[source][2:5] if source in GALLERY else (*_ends(drawn), "")
    if layout and isinstance(drawn, Grid):
        raise InputError("A grid has no layout.")
    if layout and isinstance(drawn, Sketch):
        drawn = laid_out(drawn, layout, start)
    if out.suffix.lower() == SUFFIX:
        write_project(out, Project(begun(Document(), drawn, start, goal, algorithm)))
    else:
        write_graph(out, drawn)
    warn(warnings)
    if as_json:
        print_json({"file": str(out)})
    else:
        say(f"Wrote {out}")


def _read(
    source: str, size: int | None, seed: int, monitor: Monitor
) -> tuple[Sketch | Grid, tuple[str, ...]]:
    if source in GALLERY:
        return GALLERY[source].captioned, ()
    if source in KINDS:
        return random_graph(source, size or 12, seed), ()
    if source in MAZES:
        return generated(Grid().resized(size or 41, size or 41), source, seed), ()
    if is_project(path := Path(source)):
        linked = link(read_project(path).document, path, monitor)
        return linked.document.map.drawn or drawn_of(linked.map), linked.notes
    map = load_map(source, monitor=monitor)
    return drawn_of(map), map.warnings


def _ends(drawn: Sketch | Grid) -> tuple[str, str]:
    if isinstance(drawn, Sketch):
        return far_ends(drawn)
    start, goal = (nearest_open(drawn, corner) for corner in ((0, 0), (drawn.width - 1, drawn.height - 1)))
    return (cell_text(start), cell_text(goal)) if start and goal else ("", "")
