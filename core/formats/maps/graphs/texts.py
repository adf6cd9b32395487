"""Tells which format a graph's text is in, and reads it, from a file or from the clipboard."""

import re
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE
from routescope.core.formats.maps.graphs.attributed_graph import AttributedGraph, build_map
from routescope.core.formats.maps.graphs.dimacs import PROBLEM_LINE
from routescope.core.formats.maps.graphs.plain import arrows, lists
from routescope.core.formats.maps.graphs.plain.literals import LITERAL, read_literal
from routescope.core.formats.maps.graphs.plain.matrices import read_matrix
from routescope.core.formats.maps.graphs.plain.matrix_shapes import find_matrix
from routescope.core.formats.maps.graphs.plain.rows import Rows, is_number, split_rows, without_comments
from routescope.core.formats.maps.options import MapOptions
from routescope.core.formats.sniffing import opening_bytes, opening_text
from routescope.core.formats.tables.workbook import Workbook, is_workbook
from routescope.core.formats.text import normalise_newlines, read_text
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor

MAX_BYTES = {
    "graphml": 1_000 * MEGABYTE,
    "gexf": 500 * MEGABYTE,
    "gml": 100 * MEGABYTE,
    "dot": 100 * MEGABYTE,
}
MAX_OTHER_BYTES = 100 * MEGABYTE
MAX_PASTED = 2_000_000  # characters
SUFFIXES = {
    **{".graphml": "graphml", ".gexf": "gexf", ".gml": "gml", ".dot": "dot", ".gv": "dot"},
    **{
        ".net": "pajek",
        ".paj": "pajek",
        ".gr": "dimacs",
        ".co": "dimacs",
        ".col": "dimacs",
        ".dimacs": "dimacs",
    },
}
LIST_SUFFIXES = (".edgelist", ".edges", ".el", ".ncol", ".lgl", ".adjlist", ".adj", ".mtx", ".in")
_COMMENTS = r"(?:\s|//[^\n]*|/\*.*?\*/|[#%][^\n]*)*+"
_OPENINGS = {
    "dot": re.compile(
        rf'{_COMMENTS}(?:strict\s+)?(?:di)?graph\b(?:\s+(?:"[^"]*"|[^\s{{\[=]+))?{_COMMENTS}\{{', re.I | re.S
    ),
    "gml": re.compile(rf'{_COMMENTS}(?:\w+\s+(?:"[^"]*"|[\d.]+)\s+)*+graph\s*\[', re.S),
    "pajek": re.compile(rf"{_COMMENTS}\*(?:vertices|network)\b", re.I),
}
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w.-]+)""", re.IGNORECASE)
_NEEDS = "Write an edge on each line, such as 'A B 4', or give a matrix."


def named_format(opening: str) -> str | None:
    """The format that a text's beginning declares, as the name of the module that parses it."""
    if xml := re.search(r"<(?:\w+:)?(graphml|gexf)\b", opening):
        return xml[1]
    if (problem := PROBLEM_LINE.search(opening)) and re.fullmatch(
        r"(?:\s|c[^\n]*)*+", opening[: problem.start()]
    ):
        return "dimacs"
    return next((name for name, pattern in _OPENINGS.items() if pattern.match(opening)), None)


def could_be_list(path: Path) -> bool:
    """Whether a file of text begins like a list or a matrix, and not like a letter."""
    text = without_comments(opening_text(path))[0]
    rows = [re.split(r"[\s,;|]+", line.strip(" \t\r,;")) for line in text.splitlines()[:50] if line.strip()]
    if not rows or re.search(r"[\x01-\x08\x0e-\x19]|<[a-z?!]|\x1a\n", text):
        return False
    is_terse = len(rows) > 1 and all(len(row) <= 2 or max(map(len, row)) <= 3 for row in rows)
    has_numbers = 2 * sum(
        any(map(is_number, row[-3:])) or row[-1][-1:] in "})-" or row[-1] == "inf" for row in rows
    ) >= len(rows)
    return is_terse or has_numbers or arrows.has_signs(text) or bool(LITERAL.match(text))


def has_header(cells: list[list[str]]) -> bool:
    """Whether the first rows of a CSV file or a sheet are those of a table, and not of a matrix or a list."""
    rows = [row for row in cells if sum(map(bool, row)) > 1]
    if len(rows) < 2:
        return not rows or not any(map(is_number, rows[0]))
    has_corner = not rows[0][0] and len({*rows[0][1:]} & {row[0] for row in rows}) > 1
    if has_corner or find_matrix(Rows(cells, [0] * len(cells), delimiter=",")):  # perhaps only its top
        return False
    later = {cell for row in rows[1:] for cell in row}
    return not any(map(is_number, rows[0])) and later.isdisjoint(filter(None, rows[0]))


def limit_bytes(path: Path) -> int:
    return MAX_BYTES.get(_format_of(path) or "", MAX_OTHER_BYTES)


def _format_of(path: Path) -> str | None:
    return named_format(opening_text(path)) or SUFFIXES.get(path.suffix.lower())


def read_texts(files: list[Path], options: MapOptions, monitor: Monitor) -> Map:
    path, suffix = files[0], files[0].suffix.lower()
    if is_workbook(path):
        book = Workbook(path)
        sheet = book.read(
            book.find_sheet(options.layer) if options.layer else (book.visible or book.sheets)[0]
        )
        map = build_map(path.stem, _of_rows(Rows.of_grid(sheet), options, monitor), options, monitor)
        return replace(map, provenance=replace(map.provenance, layer=sheet.sheet, layers=book.sheets))
    form, declared = _format_of(path), _DECLARED_ENCODING.match(opening_bytes(path))
    text, warnings = read_text(path, limit_bytes(path), declared[1].decode() if declared else None)
    graph = _parse(text, form or named_format(text[:MEGABYTE]), suffix, options, monitor)
    graph.warnings[:0] = warnings
    return build_map(path.stem, graph, options, monitor)


def read_pasted_graph(text: str) -> Map:
    """The graph in some text: a list of edges or neighbours, a matrix, a table, DOT and the like.

    What was assumed is in the map's `warnings`. Raises `InputError` with the line that cannot be read.
    """
    from routescope.core.formats.maps.tables.reading import read_pasted_edges

    if len(text) > MAX_PASTED:
        raise InputError(f"The text has {len(text):,} characters, and the limit is {MAX_PASTED:,}.")
    text, options, monitor = normalise_newlines(text).replace("\0", ""), MapOptions(), Monitor()
    text = re.sub(r"(?m)^```\w*$", "", text)  # as copied from Markdown
    form = named_format(text)
    graph = (None if form else read_pasted_edges(text)) or _parse(text, form, "", options, monitor)
    return build_map("Graph", graph, options, monitor)


def _parse(
    text: str, form: str | None, suffix: str, options: MapOptions, monitor: Monitor
) -> AttributedGraph:
    if form:
        module = import_module(f"{__package__}.{form}")
        return getattr(module, f"parse_{form}")(text, options, monitor)
    if suffix == ".lgl":
        return lists.read_lgl(text, options, monitor)
    text, comments = without_comments(text.replace("\xa0", " "))
    if LITERAL.match(text):
        found = read_literal(text, options)
        return _of_rows(found, options, monitor) if isinstance(found, Rows) else found
    if re.search(r"\S[ \t,;]+\{(?:'.*)?\}\s*$", text[:4000], re.MULTILINE) and not arrows.has_signs(text):
        return lists.read_attributed(text, options, monitor)
    rows = split_rows(text, comments)
    if arrows.has_signs(text) and not find_matrix(rows):
        return arrows.read_signed(text, options, monitor)
    is_adjacency = suffix == ".adjlist" or "# GMT " in comments  # as NetworkX heads its lists
    return _of_rows(rows, options, monitor, is_adjacency)


def _of_rows(
    rows: Rows, options: MapOptions, monitor: Monitor, is_adjacency: bool = False
) -> AttributedGraph:
    if not any(len(row) > 1 for row in rows.cells):
        raise InputError(f"there is no edge in this. {_NEEDS}", line=rows.lines[0] if rows.lines else None)
    if not is_adjacency and (matrix := find_matrix(rows)):
        graph = read_matrix(matrix, options, monitor)
    else:
        graph = lists.read_rows(rows, options, monitor, is_adjacency)
    graph.edges.may_group_by_points = rows.delimiter == ";"
    return graph
