"""Reads the graphs of the DIMACS challenges: arcs in a `.gr` file, and coordinates in a `.co` file."""

import re
from pathlib import Path

import numpy as np

from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE
from routescope.core.formats.maps.bundled import share_on_land
from routescope.core.formats.maps.fields import match_properties
from routescope.core.formats.maps.gis.axes import fits_globe
from routescope.core.formats.maps.graphs.attributed_graph import AttributedGraph, build_map
from routescope.core.formats.maps.options import MapOptions
from routescope.core.formats.maps.schemas import EDGES, NODE_PROPERTIES
from routescope.core.formats.sniffing import opening_text
from routescope.core.formats.tables.problems import quoted
from routescope.core.formats.text import read_text
from routescope.core.graph.map import MAX_LINKS, Map
from routescope.core.monitor import Monitor

MAX_BYTES = 250 * MEGABYTE
PROBLEM_LINE = re.compile(
    r"^[ \t]*p[ \t]+(?:aux[ \t]+sp[ \t]+(co)|[a-z]+)[ \t]+(\d{1,12})(?:[ \t]+(\d{1,12}))?\s*$", re.M
)
_LINES_AT_ONCE = 50_000
_MILLIONTHS = 1e6  # the road networks give degrees in these


def find_files(path: Path, options: MapOptions) -> list[Path]:
    """The arcs, and the coordinates of the same name. Those of `USA-road-t.NY` are `USA-road-d.NY`'s."""
    found = PROBLEM_LINE.search(opening_text(path))
    if path.suffix.lower() == ".co" or (found and found[1]):
        if not path.with_suffix(".gr").is_file():
            raise InputError(
                f"these are coordinates, and {path.with_suffix('.gr').name} does not lie beside them.", path
            )
        return [path.with_suffix(".gr"), path]
    beside = (each.with_suffix(".co") for each in (path, path.with_name(path.name.replace("-t.", "-d."))))
    return [path, *[each for each in beside if each.is_file()][:1]]


def read_dimacs(files: list[Path], options: MapOptions, monitor: Monitor) -> Map:
    _sizes(opening_text(files[0]), must_be_there=False)  # past the limit, it is refused before it is read
    text, warnings = read_text(files[0], MAX_BYTES)
    try:
        graph = parse_dimacs(text, options, monitor)
    except InputError as error:
        raise InputError(error.cause, files[0], error.line) from None
    graph.warnings += warnings
    if len(files) > 1:
        try:
            _place(graph, read_text(files[1], MAX_BYTES)[0], options, monitor)
        except InputError as error:
            raise InputError(error.cause, files[1], error.line) from None
    return build_map(files[0].stem, graph, options, monitor)


def parse_dimacs(text: str, options: MapOptions, monitor: Monitor) -> AttributedGraph:
    size, promised, problem_line = _sizes(text)
    rows, lines, letters = _rows(text, "ae", "'a from to weight'", size, 2, monitor)
    if len(rows) < promised and "e" not in letters:  # some files of undirected edges count each twice
        raise InputError(
            f"line {problem_line} promises {promised:,} arcs, but the file ends after {len(rows):,}.",
            line=lines[-1] if lines else problem_line,
        )
    warnings = [f"The file promises {promised:,} edges and has {len(rows):,}. All were read."] * (
        len(rows) != promised
    )
    weights = {"weight": rows[:, 2]} if rows.shape[1] > 2 else {}
    return AttributedGraph(
        "DIMACS",
        list(map(str, range(1, size + 1))),
        match_properties({}, size, NODE_PROPERTIES, options),
        rows[:, 0].astype(np.int32) - 1,
        rows[:, 1].astype(np.int32) - 1,
        "e" not in letters,
        match_properties(weights, len(rows), EDGES, options, lines),
        warnings=warnings,
    )


def _sizes(text: str, must_be_there: bool = True) -> tuple[int, int, int]:
    """The numbers of vertices and of edges, and the line that gives them."""
    if not (found := PROBLEM_LINE.search(text)):
        if must_be_there:
            raise InputError(
                "a DIMACS file needs a line such as 'p sp 6 8', with its numbers of vertices and arcs.",
                line=1,
            )
        return 0, 0, 0
    line = text.count("\n", 0, found.start(2)) + 1
    if max(int(found[2]), int(found[3] or 0)) > MAX_LINKS:
        raise InputError(
            f"the graph is too large: the limit is {MAX_LINKS:,} vertices, and as many arcs.", line=line
        )
    return int(found[2]), int(found[3] or 0), line


def _rows(
    text: str, kinds: str, form: str, size: int, ids: int, monitor: Monitor
) -> tuple[np.ndarray, list[int], set[str]]:
    """The numbers after the letters of `kinds`, their lines, and the letters. The first `ids` are ids."""
    source = list(map(str.strip, text.split("\n")))
    lines = [number for number, line in enumerate(source, 1) if line and line[0] not in "cpn#"]
    width = len(source[lines[0] - 1].split()) - 1 if lines and kinds != "v" else 3
    width = width if width in (2, 3) else 3

    def parse(batch: list[int]) -> np.ndarray | None:
        try:
            rows = np.loadtxt([source[at - 1][1:] or "?" for at in batch], comments=None, ndmin=2)
        except ValueError:
            return None
        is_sound = rows.shape[1] == width and all(source[at - 1][0] in kinds for at in batch)
        return rows if is_sound and np.isfinite(rows).all() and not (rows[:, :ids] % 1).any() else None

    parts = [np.zeros((0, width))]
    for start in range(0, len(lines), _LINES_AT_ONCE):
        monitor.report("Reading DIMACS", start / len(lines))
        if (rows := parse(batch := lines[start : start + _LINES_AT_ONCE])) is None:
            line = next(at for at in batch if parse([at]) is None)
            raise InputError(f"expected {form}, and found {quoted(source[line - 1])}.", line=line)
        parts.append(rows)
    rows = np.concatenate(parts)
    if len(strays := np.argwhere((rows[:, :ids] < 1) | (rows[:, :ids] > size))):
        raise InputError(
            f"there is no vertex {rows[tuple(strays[0])]:.0f}: they run from 1 to {size:,}.",
            line=lines[strays[0][0]],
        )
    return rows, lines, {source[at - 1][0] for at in lines}


def _place(graph: AttributedGraph, text: str, options: MapOptions, monitor: Monitor) -> None:
    rows, lines, _ = _rows(text, "v", "'v id x y'", len(graph.ids), 1, monitor)
    points = np.full((len(graph.ids), 2), np.nan)
    points[rows[:, 0].astype(int) - 1] = rows[:, 1:]
    if len(missing := np.flatnonzero(np.isnan(points[:, 0]))):
        raise InputError(f"vertex {missing[0] + 1} has no coordinates.", line=lines[-1] if lines else None)
    lon, lat = points.T / _MILLIONTHS
    columns = {"x": points[:, 0], "y": points[:, 1]}
    if (
        options.axes != "planar"
        and not options.crs
        and np.abs(lon).max() > 1
        and fits_globe(lon, lat)
        and share_on_land(lon, lat) > 0.5
    ):
        columns = {"lon": lon, "lat": lat}
        graph.warnings.append("The coordinates were read as millionths of a degree.")
    else:
        graph.about["crs"] = "plane"
    graph.nodes = match_properties(columns, len(points), NODE_PROPERTIES, options)
