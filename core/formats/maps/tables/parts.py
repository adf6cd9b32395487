"""Finds the tables that make up one map: two files, two sheets of a workbook, or the edges alone."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from pathlib import Path

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.formats.maps.fields import choices_for
from routescope.core.formats.maps.options import MapOptions
from routescope.core.formats.maps.schemas import EDGES, NODES
from routescope.core.formats.tables import Schema, TableOptions, examine
from routescope.core.formats.tables.grid import Grid, as_text
from routescope.core.formats.tables.headers import HEADER_SEARCH_ROWS, HeaderMatcher, Layout, Slot
from routescope.core.formats.tables.reading import first_rows
from routescope.core.formats.tables.vocabulary import fold, is_among, is_weak

NEEDS = "A map needs edges (from and to), and may have nodes (id, and lat and lon or x and y)."
SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
_NAMES = {
    "nodes": r"nod[eo]|vert|nos\b|knoten|noeud|sommet|airport|aeroport",
    "edges": r"edge|link|arc|aresta|arista|kante|route|rota|ways?\b",
}
_SCHEMAS: dict[str, Schema] = {"edges": EDGES, "nodes": NODES}
# A node's place is never an address, only its two coordinates.
_NO_ADDRESS = ("place", ""), ("place_street", "")


@dataclass(frozen=True)
class Part:
    """A file or a sheet that holds nodes or edges."""

    role: str
    path: Path
    sheet: str
    is_named: bool  # after its role
    opening: Grid | None  # its first rows
    options: TableOptions
    layout: Layout | None  # None if only its name tells its role

    @property
    def title(self) -> str:
        return self.sheet or self.path.name

    @property
    def family(self) -> str:
        """Its name without the role, which it shares with its companion."""
        words = re.findall(r"[^\W_]+", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", self.path.stem)))
        return " ".join(
            word for word in words if not re.match("|".join((*_NAMES.values(), "(?:list|table)$")), word)
        )


def table_options(role: str, grid: Grid | None, options: MapOptions) -> TableOptions:
    """How to read a table of nodes or of edges that begins with these rows."""
    schema, rows = _SCHEMAS[role], grid.rows[:HEADER_SEARCH_ROWS] if grid else []
    headers = max(
        ([as_text(cell) for cell in row] for row in rows),
        default=[],
        key=lambda row: len(choices_for(schema, row, options)),
    )
    columns = _NO_ADDRESS * (role == "nodes") + choices_for(schema, headers, options)
    return TableOptions(columns=columns, decimal=options.decimal, sheet=(grid and grid.sheet) or None)


def layout_of(role: str, grid: Grid | None, options: MapOptions) -> Layout | None:
    """None unless the table's header is one of nodes, or of edges."""
    if not grid or not grid.rows:
        return None
    layout = HeaderMatcher(_SCHEMAS[role], table_options(role, grid, options)).lay_out(
        grid, header_optional=False
    )
    keys = {slot.key for slot in layout.slots}
    if role == "edges":
        below = {as_text(cell) for row in grid.rows[layout.start :] for cell in row}
        if max(map(len, layout.header)) == 1 and (layout.start > 1 or below & {*layout.header} - {""}):
            return None  # a textbook's graph may have an edge from u to v
        return (
            layout if {"tail", "head"} <= keys or ("geometry" in keys and _has_lines(grid, layout)) else None
        )
    has_codes = any(is_among(name, "iata, iata code, icao, icao code, ident") for name in layout.header)
    return (
        layout
        if ("id" in keys or "node_name" in keys or has_codes) and (len(keys) > 1 or "id" in keys)
        else None
    )


def _has_lines(grid: Grid, layout: Layout) -> bool:
    at = layout.slots[Slot("geometry")]
    return any(
        re.search(r"(?i)linestring|^0[01]0[25]", str(cell))
        for row in grid.rows[layout.start :]
        for cell in row[at:]
    )


def parts_of(path: Path, options: MapOptions) -> Iterator[Part]:
    """A table's header tells its role. Failing that its name does, so that its fault can be reported."""
    matchers = [HeaderMatcher(schema, TableOptions()) for schema in _SCHEMAS.values()]
    grids: list[Grid | None]
    try:
        grids = list(first_rows(path, lambda rows: max(each.score(rows) for each in matchers)))
    except InputError:
        grids = []
    for grid in grids or [None]:
        sheet = grid.sheet if grid else ""
        words = fold(sheet if len(grids) > 1 else f"{sheet} {path.stem}").replace("_", " ")
        named = [role for role in _SCHEMAS if re.search(rf"(?<![a-z])(?:{_NAMES[role]})", words)]
        layouts = {role: layout for role in _SCHEMAS if (layout := layout_of(role, grid, options))}
        roles = named[:1] if named[:1] == ["edges"] and "nodes" not in named else list(layouts) or named
        for role in roles[:1]:
            yield Part(
                role, path, sheet, role in named, grid, table_options(role, grid, options), layouts.get(role)
            )


def find_files(path: Path, options: MapOptions) -> list[Path]:
    """The files of the map in a folder, or of the one that a file belongs to: the nodes', then the edges'."""
    own = [] if path.is_dir() else list(parts_of(path, options))
    if {part.role for part in own} == {"nodes", "edges"}:
        return [path]
    if path.is_file() and not own:
        return [path]  # whose reader says what it lacks
    folder = path if path.is_dir() else path.parent
    beside = [each for each in sorted(folder.iterdir()) if each.suffix.lower() in SUFFIXES and each != path]
    parts = own + [part for each in beside if each.is_file() for part in parts_of(each, options)]
    first = own[0] if own else choose(parts, "edges", None)
    if first is None:
        raise InputError(f"the folder has no table of edges. {NEEDS}")
    second = choose(_companions(parts, first), "nodes" if first.role == "edges" else "edges", first)
    if second is None and first.role == "nodes":
        if not first.is_named and not any(
            slot.key == "place" for slot in (first.layout.slots if first.layout else ())
        ):
            return [path]
        raise InputError(
            f"these are nodes, and no table of edges that belongs to them lies beside them. {NEEDS}"
        )
    chosen = sorted(filter(None, (first, second)), key=lambda part: part.role != "nodes")
    return list(dict.fromkeys(part.path for part in chosen))


def _companions(parts: list[Part], first: Part) -> list[Part]:
    """A table belongs to another only if it is named so, or if the nodes have all the edges' ids."""
    others = [part for part in parts if part.role != first.role]
    if in_same_file := [part for part in others if part.path == first.path]:
        return in_same_file
    with_own_partner = {part.path for part in parts if part.role == first.role}
    others = [part for part in others if part.path not in with_own_partner]
    pairs = [(part, *((part, first) if first.role == "edges" else (first, part))) for part in others]
    # A plain `nodes.csv` goes with any edges, unless there is a plain `edges.csv`.
    plain = {""} - {part.family for part in parts if part.role == "edges"}
    named = [part for part, nodes, edges in pairs if nodes.is_named and nodes.family == edges.family]
    named = named or [
        part for part, nodes, _ in pairs if nodes.is_named and nodes.family in plain and part is nodes
    ]
    return named or [part for part, nodes, edges in pairs if _has_all_ids(nodes, edges)]


def _has_all_ids(nodes: Part, edges: Part) -> bool:
    if not (nodes.layout and edges.layout):
        return False
    at = nodes.layout.slots.get(Slot("id"))
    if at is not None and is_weak(header := nodes.layout.header[at]) and header.lower() != "id":
        return False  # it numbers the rows of some other list
    if not (nodes.is_named or any(slot.key in ("place", "h") for slot in nodes.layout.slots)):
        return False
    if (known := examine(nodes.path, NODES, nodes.options).table) is None or not known.rows:
        return False
    ids = {row.id or row.node_name for row in known.rows}
    columns = [at for slot, at in edges.layout.slots.items() if slot.key in ("tail", "head")]
    if not columns or not (data := examine(edges.path, EDGES, edges.options).data):
        return False
    ends = {as_text(row[at]) for row in data.rows for at in columns}
    # A table of airports has its codes under other headers, and lacks some of any list of routes.
    return ends <= ids or (nodes.is_named and edges.is_named and "airport" in nodes.path.stem.lower())


def choose(parts: list[Part], role: str, partner: Part | None) -> Part | None:
    """Orders have ids and coordinates too, so a table that is named after its role and its partner wins."""

    def merit(part: Part) -> tuple[bool, bool, bool, float]:
        likeness = SequenceMatcher(None, part.path.name, partner.path.name).ratio() if partner else 0.0
        return partner is not None and part.path == partner.path, part.is_named, bool(part.layout), likeness

    rivals = [part for part in parts if part.role == role]
    best = [part for part in rivals if merit(part) == max(map(merit, rivals))]
    if len(best) > 1:
        names = wording.listing([f"{part.path.name} {part.sheet}".strip() for part in best])
        raise InputError(f"several tables could hold the {role} ({names}). Open one, or keep only one.")
    return best[0] if best else None
