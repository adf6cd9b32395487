"""Example graphs, random graphs, grids and mazes, and writing a graph. See docs/graphs.md.

Each is a `Map`, as `load_map` returns one: give it to `Network` for routes, or to `show` to look at it.
"""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from routescope.core.graph.grid import Grid
from routescope.core.graph.map import Map
from routescope.core.sketches import gallery, mazes, random_graphs, writing
from routescope.core.sketches.drawn import drawn_map, drawn_of
from routescope.core.sketches.layouts import laid_out
from routescope.core.sketches.sketch import sketch_of

__all__ = ["EXAMPLES", "example", "grid", "maze", "random_graph", "write_graph"]

EXAMPLES = {name: each.lesson for name, each in gallery.GALLERY.items()}  # what each shows


def example(name: str) -> Map:
    """A graph of the gallery.

    Args:
        name: A key of `EXAMPLES`, such as `"romania"`.

    Raises:
        InputError: There is no such example.
    """
    return drawn_map(gallery.find_example(name).sketch)


def random_graph(kind: str, size: int = 12, seed: int = 0) -> Map:
    """A generated graph with whole-number weights. Its vertices are A to Z, or numbers from 1 if it has more.

    Args:
        kind: `"planar"`, `"geometric"` or `"acyclic"`.
        size: How many vertices, from 2 to 300.
        seed: The same seed gives the same graph.

    Raises:
        InputError: The kind is unknown, or the size or the seed is out of range.
    """
    return drawn_map(random_graphs.random_graph(kind, size, seed))


def grid(rows: Iterable[str], diagonals: bool = True) -> Map:
    """A grid, on which a place is the cell `"COLUMN,ROW"`, from 0 at the top left.

    Args:
        rows: Text, in which `.` is open, `@` is a wall, and a digit from 2 to 9 is ground that costs so much.
        diagonals: Whether a cell has eight neighbours, and not four.

    Raises:
        InputError: A letter is unknown, the rows differ in length, or a side has more than 1,024 cells.
    """
    return drawn_map(Grid(tuple(rows.split() if isinstance(rows, str) else rows), diagonals))


def maze(kind: str, width: int = 41, height: int = 25, seed: int = 0, diagonals: bool = True) -> Map:
    """A generated grid. In a maze, every cell whose column and row are both even is open.

    Args:
        kind: A maze by `"backtracker"`, `"prim"` or `"division"`, or `"random"` walls.
        width: How many columns, at most 1,024.
        height: How many rows, at most 1,024.
        seed: The same seed gives the same walls.
        diagonals: Whether a cell has eight neighbours, and not four.

    Raises:
        InputError: The kind is unknown, or a side is out of range.
    """
    return drawn_map(mazes.generated(Grid(diagonals=diagonals).resized(width, height), kind, seed))


def write_graph(map: Map, path: str | PathLike[str], layout: str | None = None) -> None:
    """Write a graph of at most 500 vertices and 5,000 edges, or a grid, for another program.

    Args:
        map: The graph or the grid.
        path: Its suffix is the format: `.dot`, `.graphml`, `.csv`, `.txt` (GraphViewer) or `.tex` (TikZ),
            and for a grid `.map`. CSV and GraphViewer put the vertices in `NAME_nodes`, beside it.
        layout: Arrange the vertices first: `"spring"`, `"layered"`, `"circle"` or `"tree"`.

    Raises:
        InputError: The graph is empty or too large, an option is unknown, or the file cannot be written.
    """
    writing.write_graph(Path(path), laid_out(sketch_of(map), layout) if layout else drawn_of(map))
