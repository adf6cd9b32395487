"""Reads a map from a table of nodes and a table of edges: two files, or two sheets of a workbook."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from pathlib import Path
from typing import NamedTuple

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.formats.maps.attributes import StreetReader, course, tidy
from routescope.core.formats.maps.builder import FARTHEST, MapBuilder
from routescope.core.formats.maps.gis.projections import DEGREES, Frame, choose_frame
from routescope.core.formats.maps.options import Axes, MapOptions
from routescope.core.formats.progress import watched
from routescope.core.formats.tables import (
    Column,
    Kind,
    Problem,
    Reading,
    Schema,
    TableError,
    TableOptions,
    examine,
)
from routescope.core.formats.tables.grid import Grid, as_text
from routescope.core.formats.tables.headers import HeaderMatcher, Slot
from routescope.core.formats.tables.reading import first_rows
from routescope.core.formats.tables.vocabulary import fold
from routescope.core.graph.map import Map
from routescope.core.messages import plain_text
from routescope.core.monitor import Monitor


@dataclass(frozen=True)
class NodeRow:
    id: str
    place: str
    name: str = ""


@dataclass(frozen=True)
class EdgeRow:
    tail: str
    head: str
    length_m: float | None = None
    speed_kmh: float | None = None
    maxspeed: str = ""
    oneway: str = ""
    two_way: bool | None = None
    name: str = ""
    highway: str = ""
    geometry: str = ""


def _end(key: str, names: str) -> Column:
    words = names.split()
    compounds = [f"{word} {suffix}" for word in words for suffix in ("id", "node", "node id")]
    return Column(key, Kind.TEXT, words[0], (*words, *compounds, *(f"node {word}" for word in words)))


def _check_ends(row: EdgeRow) -> tuple[str, str] | None:
    """Without a table of nodes, a rule or a row of units would otherwise become an edge."""
    dashed = [key for key in ("tail", "head") if not getattr(row, key).strip("-–—")]
    return (dashed[0], "a node's id is needed here.") if dashed else None


_LENGTH_NAMES = ("length", "weight", "cost", "peso", "custo", "km", "miles", "metres", "meters")
NODES = Schema(
    "nodes",
    NodeRow,
    (
        Column("id", Kind.TEXT, "Id", ("id", "node", "node id", "osmid", "vertex", "nó", "vértice", "code")),
        Column("place", Kind.PLACE, "Position"),
        Column("name", Kind.TEXT, "Name"),
    ),
)
EDGES = Schema(
    "edges",
    EdgeRow,
    (
        _end("tail", "from u source start origin origem node1"),
        _end("head", "to v target end destination destino node2"),
        Column("length_m", Kind.NUMBER, "Length", _LENGTH_NAMES, 0, FARTHEST),
        Column("speed_kmh", Kind.NUMBER, "Speed", ("speed", "speed kph"), 0, FARTHEST),
        Column("maxspeed", Kind.TEXT, "Speed limit"),
        Column("oneway", Kind.TEXT, "One-way", ("oneway", "sentido único", "mão única", "directed")),
        Column("two_way", Kind.YES_NO, "Two-way", ("two_way", "bidirectional", "dois sentidos", "mão dupla")),
        Column("name", Kind.TEXT, "Name", ("name", "street", "rua")),
        Column("highway", Kind.TEXT, "Highway"),
        Column("geometry", Kind.TEXT, "Geometry", ("geometry", "wkt", "geometria")),
    ),
    check=_check_ends,
)
# A node's place is never an address, only its two coordinates.
_OPTIONS = {"nodes": TableOptions(columns=(("place", ""), ("place_street", ""))), "edges": TableOptions()}
_NAMES = {"nodes": r"node|vert|\bnos\b", "edges": r"edge|link|arc|aresta"}
_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
_NEEDS = "A map needs nodes (id, and lat and lon or x and y) and edges (from and to)."


class _Part(NamedTuple):
    """A file or a sheet that holds nodes or edges."""

    role: str
    path: Path
    sheet: str
    is_named: bool  # after its role
    opening: Grid | None  # its first rows

    @property
    def options(self) -> TableOptions:
        return replace(_OPTIONS[self.role], sheet=self.sheet or None)


def find_files(path: Path, options: MapOptions) -> list[Path]:
    """The files of the map in a folder, or of the one that a file belongs to."""
    own = [] if path.is_dir() else list(_parts(path))
    if {part.role for part in own} == {"nodes", "edges"}:
        return [path]
    if path.is_file() and not own:
        list(first_rows(path, lambda _: 0))  # says so if the file cannot be read at all
        raise InputError(f"this table holds neither nodes nor edges. {_NEEDS}")
    folder = path if path.is_dir() else path.parent
    beside = [each for each in sorted(folder.iterdir()) if each.suffix.lower() in _SUFFIXES and each != path]
    parts = own + [part for each in beside if each.is_file() for part in _parts(each)]
    first = own[0] if own else _choose(parts, "edges", None)
    if first is None:
        raise InputError(f"the folder has no table of edges. {_NEEDS}")
    second = _choose(_companions(parts, first), "nodes" if first.role == "edges" else "edges", first)
    if second is None and first.role == "nodes":
        raise InputError(f"these are nodes, and no table of edges lies beside them. {_NEEDS}")
    chosen = sorted(filter(None, (first, second)), key=lambda part: part.role != "nodes")
    return list(dict.fromkeys(part.path for part in chosen))


def _companions(parts: list[_Part], first: _Part) -> list[_Part]:
    """Not what merely lies beside it: another whole map, or a list of places that its edges do not need."""
    others = [part for part in parts if part.role != first.role]
    if in_same_file := [part for part in others if part.path == first.path]:
        return in_same_file
    with_own_partner = {part.path for part in parts if part.role == first.role}
    others = [part for part in others if part.path not in with_own_partner]
    ends = _first_ends(first) if first.role == "edges" else None
    return others if ends is None else [part for part in others if part.is_named or _has(part, ends)]


def _first_ends(edges: _Part) -> set[str] | None:
    """Of the first edge, if the edges have lengths and so can do without nodes."""
    if (grid := edges.opening) is None:
        return None
    layout = HeaderMatcher(EDGES, _OPTIONS["edges"]).lay_out(grid, header_optional=False)
    ends = [layout.slots.get(Slot(key)) for key in ("tail", "head")]
    row = next((row for row in grid.rows[layout.start :] if any(map(as_text, row))), [])
    found = {_id(as_text(cell)) for index, cell in enumerate(row) if index in ends}
    return found if Slot("length_m") in layout.slots else None


def _has(nodes: _Part, ids: set[str]) -> bool:
    table = examine(nodes.path, NODES, nodes.options).table
    return table is not None and not ids.isdisjoint(_id(row.id) for row in table.rows)


def read_map_tables(files: list[Path], options: MapOptions, monitor: Monitor) -> Map:
    parts, builder = [part for file in files for part in _parts(file)], MapBuilder()
    node_part, edge_part = _choose(parts, "nodes", None), _choose(parts, "edges", None)
    assert edge_part is not None
    frame, decimal = None, None
    if node_part:
        nodes = _read(node_part, NODES, builder, monitor)
        frame, decimal = _add_nodes(builder, nodes, options.axes), _decimal_mark(nodes)
        if len(files) > 1 and not (node_part.is_named and edge_part.is_named):
            builder.warnings.append(
                f"The nodes are those of {node_part.path.name}, and the edges those of {edge_part.path.name}."
            )
    edges = _read(edge_part, EDGES, builder, monitor, decimal)
    columns = {slot.key for slot in edges.layout.slots} if edges.layout else set()
    if not node_part and "length_m" not in columns:
        raise InputError(f"these edges have no lengths, and no table of nodes lies beside them. {_NEEDS}")
    _add_edges(builder, edges, node_part, monitor)
    if not node_part:
        _doubt_spellings(builder)
    name = re.sub(rf"(?i)({_NAMES['edges']})s?\b", "", files[-1].stem.replace("_", " ")).strip(" -.")
    knows_one_way = not columns.isdisjoint({"oneway", "two_way"})
    return builder.build(name or files[-1].resolve().parent.name, frame, knows_one_way=knows_one_way)


def _parts(path: Path) -> Iterator[_Part]:
    """A table's header tells its role. Failing that its name does, so that its fault can be reported."""
    matchers = {schema.name: HeaderMatcher(schema, _OPTIONS[schema.name]) for schema in (EDGES, NODES)}
    grids: list[Grid | None]
    try:
        grids = list(first_rows(path, lambda rows: max(each.score(rows) for each in matchers.values())))
    except InputError:
        grids = []
    for grid in grids or [None]:
        sheet = grid.sheet if grid else ""
        words = fold(sheet if len(grids) > 1 else f"{sheet} {path.stem}").replace("_", " ")
        named = [role for role in matchers if re.search(rf"(?<![a-z])(?:{_NAMES[role]})", words)]
        if roles := [role for role, matcher in matchers.items() if grid and matcher.fits(grid)] or named:
            yield _Part(roles[0], path, sheet, roles[0] in named, grid)


def _choose(parts: list[_Part], role: str, partner: _Part | None) -> _Part | None:
    """Orders have ids and coordinates too, so a table that is named after its role and its partner wins."""

    def merit(part: _Part) -> tuple[bool, bool, float]:
        likeness = SequenceMatcher(None, part.path.name, partner.path.name).ratio() if partner else 0.0
        return partner is not None and part.path == partner.path, part.is_named, likeness

    rivals = [part for part in parts if part.role == role]
    best = [part for part in rivals if merit(part) == max(map(merit, rivals))]
    if len(best) > 1:
        names = wording.listing([f"{part.path.name} {part.sheet}".strip() for part in best])
        raise InputError(f"several tables could hold the {role} ({names}). Open one, or keep only one.")
    return best[0] if best else None


def _read(
    part: _Part, schema: Schema, builder: MapBuilder, monitor: Monitor, decimal: str | None = None
) -> Reading:
    reading = examine(part.path, schema, part.options, monitor=monitor)
    if reading.error and reading.error.option == "decimal" and decimal:
        reading = examine(part.path, schema, replace(part.options, decimal=decimal), monitor=monitor)
    # The flags for tables do not reach those of a map.
    if error := reading.error:
        if reading.table:
            raise TableError.of(
                (each._replace(cause=plain_text(each.cause)) for each in error.problems), str(part.path)
            )
        advice = {"decimal": " Write it with two or four decimals.", "columns": f" {_NEEDS}"}
        raise InputError(plain_text(error.cause) + advice.get(error.option or "", ""), part.path, error.line)
    builder.warnings += [f"{part.path.name}: {plain_text(each)}" for each in reading.whole_table().warnings]
    return reading


def _decimal_mark(nodes: Reading) -> str | None:
    """The mark of the coordinates, which the lengths will share."""
    assert nodes.grid and nodes.layout
    sections = [index for slot, index in nodes.layout.slots.items() if slot.part]
    sample = "".join(
        str(row[at : at + 1]) for row in nodes.grid.rows[nodes.layout.start :][:100] for at in sections
    )
    marks = set(re.findall(r"\d([.,])\d", sample))
    return marks.pop() if len(marks) == 1 else None


def _add_nodes(builder: MapBuilder, reading: Reading[NodeRow], axes: Axes) -> Frame:
    table, problems = reading.whole_table(), []
    assert reading.layout
    in_degrees = {Slot("place", "lat"), Slot("place", "lon")} <= reading.layout.slots.keys()
    for row, line in zip(table.rows, table.lines, strict=True):
        first, second = map(float, row.place.split(","))
        try:
            builder.add_node(_id(row.id), *((second, first) if in_degrees else (first, second)), row.name)
        except InputError as error:
            problems.append(Problem(line, "", "", error.cause))
    if problems:
        raise TableError.of(problems, table.file)
    if not table.rows:
        raise InputError("the table has no nodes.", table.file)
    if not in_degrees:
        return choose_frame(builder.points, "", axes)
    return choose_frame(builder.points, DEGREES, "planar" if axes == "planar" else "auto")


def _add_edges(builder: MapBuilder, reading: Reading[EdgeRow], nodes: _Part | None, monitor: Monitor) -> None:
    table, streets, problems = reading.whole_table(), StreetReader(), []
    streets.survey({"oneway": word} for word in {row.oneway for row in table.rows})
    for row, line in zip(watched(table.rows, monitor, "Joining the edges"), table.lines, strict=True):
        attributes = tidy(vars(row))
        direction = streets.direction(attributes)
        ends = (_id(row.tail), _id(row.head))[:: -1 if direction == -1 else 1]
        try:
            for id in ends:
                if id in builder.index:
                    continue
                if nodes:
                    raise InputError(f"there is no node '{id}' in {nodes.sheet or nodes.path.name}.")
                builder.add_node(id)
            two_way = direction == 0 or (direction is None and bool(row.two_way))
            builder.add_link(
                ends[0], ends[1], two_way, streets.street(attributes), course(row.geometry or None)
            )
        except InputError as error:
            problems.append(Problem(line, "", "", error.cause))
    if problems:
        raise TableError.of(problems, table.file)
    builder.warnings += streets.warnings


def _doubt_spellings(builder: MapBuilder) -> None:
    """With no table of nodes to check them against, a slip of the pen makes a node."""
    first: dict[str, str] = {}
    twins = [f"{known} and {id}" for id in builder.index if (known := first.setdefault(fold(id), id)) != id]
    if twins:
        builder.warnings.append(f"These are spelt almost alike, and are two nodes: {wording.listing(twins)}.")


def _id(text: str) -> str:
    """An id that has been through a column of floats is 123.0."""
    return text[:-2] if text.endswith(".0") and text[:-2].isdigit() else text
