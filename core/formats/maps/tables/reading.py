"""Reads a map from a table of edges, and perhaps one of nodes."""

import re
from dataclasses import dataclass, replace
from operator import attrgetter, itemgetter
from pathlib import Path

import numpy as np

from routescope.core.errors import InputError
from routescope.core.formats.features.collection import objects
from routescope.core.formats.features.wkb import from_shapely
from routescope.core.formats.maps.attributes import parse_shapes
from routescope.core.formats.maps.fields import Fields, chosen_keys, explaining
from routescope.core.formats.maps.graphs.attributed_graph import (
    AttributedGraph,
    build_map,
    doubt_spellings,
    index_of,
)
from routescope.core.formats.maps.options import MapOptions
from routescope.core.formats.maps.schemas import EDGES, NODE_PROPERTIES, NODES
from routescope.core.formats.maps.tables.airports import holds_airports, read_air_tables
from routescope.core.formats.maps.tables.parts import (
    NEEDS,
    Part,
    choose,
    find_files,
    layout_of,
    parts_of,
    table_options,
)
from routescope.core.formats.tables import Reading, Schema, TableOptions, examine
from routescope.core.formats.tables.delimited import split_text
from routescope.core.formats.tables.grid import MAX_BYTES
from routescope.core.formats.tables.headers import HeaderMatcher, Slot
from routescope.core.formats.tables.vocabulary import is_among, unit_in
from routescope.core.graph.map import Map
from routescope.core.graph.provenance import Provenance
from routescope.core.messages import joined
from routescope.core.monitor import Monitor

__all__ = ["MAX_BYTES", "find_files", "read_pasted_edges", "read_tables"]
_FORMAT = "Tables"
_LISTED_ELSEWHERE = ("unused-columns", "rival-column")


@dataclass(frozen=True)
class _Line:
    geometry: str = ""


def read_tables(files: list[Path], options: MapOptions, monitor: Monitor) -> Map:
    parts = [part for file in files for part in parts_of(file, options)]
    node_part, edge_part = choose(parts, "nodes", None), choose(parts, "edges", None)
    name = re.sub(r"(?i)(edge|link|arc|aresta|route)s?\b", "", files[-1].stem.replace("_", " ")).strip(" -.")
    name, warnings = name or files[-1].resolve().parent.name, list[str]()
    if edge_part is None:  # its header says nothing, which the error will show
        opening = examine(files[-1], EDGES).grid
        node_part, edge_part = (
            None,
            Part("edges", files[-1], "", False, opening, table_options("edges", opening, options), None),
        )
    if node_part and holds_airports(node_part):
        return read_air_tables(name, node_part, edge_part, options, monitor)
    if edge_part.layout and Slot("tail") not in edge_part.layout.slots:
        return _read_lines(name, edge_part, options, monitor)
    nodes = examine(node_part.path, NODES, node_part.options, monitor=monitor) if node_part else None
    edges = examine(edge_part.path, EDGES, edge_part.options, monitor=monitor)
    if nodes and edges.error and edges.error.option == "decimal" and (mark := _decimal_mark(nodes)):
        edges = examine(edge_part.path, EDGES, replace(edge_part.options, decimal=mark), monitor=monitor)
    node_fields = _node_fields(nodes, node_part.options, options) if nodes and node_part else None
    edge_fields = _fields(edges, EDGES, edge_part.options, options)

    def provenance() -> Provenance:
        return Provenance(
            _FORMAT, node_fields.uses(NODE_PROPERTIES) if node_fields else (), edge_fields.uses(EDGES)
        )

    with explaining(provenance):
        for part, reading in ((node_part, nodes), (edge_part, edges)):
            if part and reading:
                told = (
                    each
                    for each in reading.whole_table().warnings
                    if getattr(each, "code", "") not in _LISTED_ELSEWHERE
                )
                warnings += [joined(f"{part.path.name}: ", each) for each in told]
        if node_part and len(files) > 1 and not (node_part.is_named and node_part.family == edge_part.family):
            warnings.append(
                f"The nodes are those of {node_part.path.name}, and the edges those of {edge_part.path.name}."
            )
        graph = _graph(node_fields, edge_fields, node_part.title if node_part else "", warnings)
    return build_map(name, graph, options, monitor)


def read_pasted_edges(text: str) -> AttributedGraph | None:
    """None unless the text begins with the header of a table of edges."""
    options = MapOptions()
    try:
        opening = split_text(
            text[:20_000].replace('"', ""), "", None, HeaderMatcher(EDGES, TableOptions()).score
        )
    except InputError:
        return None
    if not layout_of("edges", opening, options):
        return None
    chosen = table_options("edges", opening, options)
    reading = examine(text, EDGES, chosen)
    warnings = list(reading.whole_table().warnings)
    return _graph(None, _fields(reading, EDGES, chosen, options), "", warnings)


def _fields(reading: Reading, schema: Schema, chosen: TableOptions, options: MapOptions) -> Fields:
    """As much as was read, also of a table that has a fault."""
    layout, table = reading.layout, reading.table if not reading.error else None
    if not (layout and reading.grid):
        return Fields(0, {})
    rows = (
        reading.data.rows
        if table and reading.data
        else [
            [*row, *layout.header][: len(layout.header)]
            for row in reading.grid.rows[layout.start :][:20]
            if len(row) >= len(layout.header)
        ]
    )
    names = [
        name if name and layout.header.count(name) == 1 else f"#{at + 1}"
        for at, name in enumerate(layout.header)
    ]
    shown = [at for at, name in enumerate(layout.header) if name or at in layout.slots.values()]
    fields = Fields(
        len(rows), {names[at]: objects(map(itemgetter(at), rows)) for at in shown}, decimal=options.decimal
    )
    fields.chosen, fields.guessed = (
        chosen_keys(schema, chosen.columns, options),
        {slot.key for slot in layout.guessed},
    )
    for slot, at in layout.slots.items():
        fields.headers[key := slot.part or slot.key] = names[at]
        if key not in ("h", "tail", "head") and (unit := layout.units.get(slot) or unit_in(names[at])):
            fields.units[key] = unit
        if table and not slot.part:
            fields.parsed[key] = objects(map(attrgetter(key), table.rows))
    if "length" in fields and "length" not in fields.units:
        units = (
            unit_in(f"length {re.sub(r'[^A-Za-z]', '', cell)}")
            for cell in fields.sample(fields.headers["length"])
        )
        fields.units |= {"length": unit} if (unit := next(filter(None, units), "")) else {}
    fields.deny(options)
    fields.lines, fields.file = (table.lines, table.file) if table else ([], None)
    return fields


def _node_fields(reading: Reading, chosen: TableOptions, options: MapOptions) -> Fields:
    fields = _fields(reading, NODES, chosen, options)
    if reading.table and not reading.error:
        keys = ("lat", "lon") if "lat" in fields and "lon" in fields else ("x", "y")
        pairs = [row.place.split(",") if row.place else ["nan"] * 2 for row in reading.table.rows]
        fields.parsed |= dict(zip(keys, np.array(pairs, float).reshape(-1, 2).T, strict=True))
        fields.drop(*({"x", "y"} - set(keys)))
    return fields


def _decimal_mark(nodes: Reading) -> str | None:
    """The mark of the coordinates, which the lengths will share."""
    if not (nodes.data and nodes.layout):
        return None
    sections = [index for slot, index in nodes.layout.slots.items() if slot.part]
    marks = set(
        re.findall(r"\d([.,])\d", " ".join(str(row[at]) for row in nodes.data.rows[:100] for at in sections))
    )
    return marks.pop() if len(marks) == 1 else None


def _graph(nodes: Fields | None, edges: Fields, nodes_title: str, warnings: list[str]) -> AttributedGraph:
    ends = np.column_stack([edges["tail"], edges["head"]]).ravel().tolist()
    if nodes is None:
        ids = list(dict.fromkeys(ends))
        nodes = Fields(len(ids), {}, lines=[None] * len(ids))
        warnings += doubt_spellings(ids)
    elif not nodes.size or not ("id" in nodes or "node_name" in nodes):
        raise InputError(f"the table has no nodes with ids. {NEEDS}", nodes.file)
    else:
        ids = nodes["id" if "id" in nodes else "node_name"].tolist()
        if "" in ids:
            nodes.refuse((row, "a node needs an id.") for row, id in enumerate(ids) if not id)
    index = index_of(ids, nodes)
    if floats := {
        id: index[id[:-2]] for id in set(ends) - index.keys() if id.endswith(".0") and id[:-2] in index
    }:
        warnings.append(
            f"There is no node '{min(floats)}', so ids such as this were read without their '.0'."
        )
        index |= floats
    if strays := {
        at // 2: f"there is no node '{id}' in {nodes_title}." for at, id in enumerate(ends) if id not in index
    }:
        edges.refuse(strays.items())
    tails, heads = np.fromiter(map(index.__getitem__, ends), np.int32).reshape(-1, 2).T
    graph = AttributedGraph(
        _FORMAT, ids, nodes, tails, heads, True, edges, warnings=warnings, knows_one_way=False
    )
    if not nodes.columns and "geometry" not in edges:
        _place_by_ends(graph)
    return graph


def _place_by_ends(graph: AttributedGraph) -> None:
    """pgRouting's edges have the coordinates of their ends."""
    found = [
        [each for each in graph.edges.spare if is_among(each, name)] for name in ("x1", "y1", "x2", "y2")
    ]
    if not all(found):
        return
    for key, (first,), (second,) in zip(
        "xy", (each[:1] for each in found[:2]), (each[:1] for each in found[2:]), strict=True
    ):
        values = np.empty(len(graph.ids))
        for header, ends in ((second, graph.heads), (first, graph.tails)):
            values[ends] = replace(graph.edges, headers={key: header}).numbers(key)
            graph.edges.roles[header] = key
        graph.nodes.columns[key], graph.nodes.headers[key] = values, key


def _read_lines(name: str, part: Part, options: MapOptions, monitor: Monitor) -> Map:
    """A GIS saves lines as a table of well-known text, with no nodes."""
    from routescope.core.formats.maps.gis.lines import map_of_lines

    schema = Schema("lines", _Line, EDGES.columns[-1:])
    own = tuple(pair for pair in part.options.columns if pair[0] == "geometry")
    reading = examine(part.path, schema, replace(part.options, columns=own), monitor=monitor)
    texts, fields = (
        [row.geometry for row in reading.whole_table().rows],
        _fields(reading, schema, replace(part.options, columns=own), options),
    )
    shapes = parse_shapes(texts)
    if faults := [
        (row, "the geometry cannot be read.")
        for row, text in enumerate(texts)
        if text and shapes[row] is None
    ]:
        fields.refuse(faults)
    features = from_shapely(shapes, {header: fields.columns[header] for header in fields.spare})
    return map_of_lines(name, _FORMAT, features, options, monitor)
