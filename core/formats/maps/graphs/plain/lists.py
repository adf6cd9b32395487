"""Reads lists of edges and of neighbours, as books, judges and libraries write them."""

import re
from dataclasses import replace

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.formats.maps.graphs.attributed_graph import AttributedGraph
from routescope.core.formats.maps.graphs.plain.literals import parse_literal
from routescope.core.formats.maps.graphs.plain.rows import Edges, Rows, is_number
from routescope.core.formats.maps.options import MapOptions
from routescope.core.formats.progress import watched
from routescope.core.formats.tables.problems import quoted
from routescope.core.graph.map import MAX_LINKS
from routescope.core.monitor import Monitor

_ONE_WAY = "Each line was read as an edge from its first vertex to its second."
_UNDIRECTED = re.compile(r"undirected|\bsym\b|\bsymmetric", re.IGNORECASE)
_WHOLE = re.compile(r"[0-9]{1,12}")


def read_attributed(text: str, options: MapOptions, monitor: Monitor) -> AttributedGraph:
    """NetworkX's `a b {'weight': 4}`, or its lines of `a 2` each followed by as many of `b {...}`."""
    edges, tail = Edges(), ""
    for line, raw in enumerate(watched(text.split("\n"), monitor, "Reading the edges"), 1):
        names, brace, rest = raw.partition("{")
        ends, attributes = re.findall(r"[^\s,;]+", names), parse_literal(brace + rest) if brace else None
        if not brace and len(ends) == 2 and ends[1].isdigit():
            edges.node(tail := ends[0])
        elif isinstance(attributes, dict) and len(ends) == (1 if tail else 2):
            edges.add(tail or ends[0], ends[-1], attributes, line)
        elif raw.strip():
            raise InputError(f"expected a b {{'weight': 4}}, and found {quoted(raw)}.", line=line)
    return edges.graph("An edge list", True, options, warnings=[_ONE_WAY], knows_one_way=False)


def read_lgl(text: str, options: MapOptions, monitor: Monitor) -> AttributedGraph:
    """igraph's format, in which `# a` heads the neighbours of a, each perhaps with a weight."""
    edges, tail = Edges(), ""
    for line, words in enumerate(map(str.split, watched(text.split("\n"), monitor, "Reading LGL")), 1):
        if len(words) > 2:
            raise InputError("expected '# vertex', or a neighbour and perhaps its weight.", line=line)
        if words[:1] == ["#"]:
            edges.node(tail := words[-1])
        elif words:
            edges.add(tail, words[0], "".join(words[1:]), line)
    return edges.graph("LGL", False, options)


def read_rows(rows: Rows, options: MapOptions, monitor: Monitor, is_adjacency: bool) -> AttributedGraph:
    """Rows of two vertices and perhaps a weight, or of a vertex and its neighbours."""
    rows, edges = replace(rows, cells=list(map(_trimmed, rows.cells))), Edges()
    is_directed = not _UNDIRECTED.search(rows.comments)
    if is_adjacency or _lists_neighbours(rows.cells):
        form = "An adjacency list"
        warnings = ["Each line was read as a vertex, and then the vertices that its edges lead to."]
        _add_neighbours(rows, edges, monitor)
    else:
        form, (rows, warnings) = "An edge list", _after_counts(rows, edges)
        warnings.append(_ONE_WAY if is_directed else "The edges were read as undirected, as a comment says.")
        _add_edges(rows, edges, monitor)
    return edges.graph(form, is_directed, options, warnings=warnings, knows_one_way=not is_directed)


def _trimmed(row: list[str]) -> list[str]:
    while len(row) > 1 and not row[-1]:
        row.pop()
    return row


def _lists_neighbours(cells: list[list[str]]) -> bool:
    """No vertex heads two rows, and what follows the second cell are vertices and not weights."""
    heads = {row[0] for row in cells}
    if len(heads) < len(cells) or max(map(len, cells)) < 3:
        return False
    later = [cell for row in cells for cell in row[2:]]
    all_have_rows = {cell for row in cells for cell in row} <= heads
    if any(map(is_number, later[:50])):
        return all_have_rows and {len(row) for row in cells[1:]} != {3}
    return all_have_rows or all(len(cell) <= 2 for cell in later)


def _add_neighbours(rows: Rows, edges: Edges, monitor: Monitor) -> None:
    for row in rows.cells:
        edges.node(row[0])
    for row, line in zip(watched(rows.cells, monitor, "Reading the list"), rows.lines, strict=True):
        for head in filter(None, row[1:]):
            edges.add(row[0], head, None, line)


def _add_edges(rows: Rows, edges: Edges, monitor: Monitor) -> None:
    width = len(rows.cells[0]) if rows.cells else 0
    headers = ["weight", *(f"column {number}" for number in range(4, width + 1))]
    for row, line in zip(watched(rows.cells, monitor, "Reading the edges"), rows.lines, strict=True):
        # A name alone is a vertex without edges, unless it is more likely what is left of an edge.
        is_cut = len(row) == 1 and width > 1 and (row[0].isdigit() or line == rows.lines[-1])
        if is_cut or len(row) > max(width, 3):
            found = quoted(" ".join(row))
            raise InputError(f"expected two vertices and perhaps a weight, and found {found}.", line=line)
        if len(row) == 1:
            edges.node(row[0])
        elif width > 3:
            edges.add(row[0], row[1], dict(zip(headers, row[2:], strict=False)), line)
        else:
            edges.add(row[0], row[1], row[2] if len(row) > 2 else None, line)


def _after_counts(rows: Rows, edges: Edges) -> tuple[Rows, list[str]]:
    """The first line or two may count the vertices, the edges, or both. Counted vertices go into `edges`."""
    taken = 2 if [len(row) for row in rows.cells[:2]] == [1, 1] else 1
    words, rest = [word for row in rows.cells[:taken] for word in row], rows.cells[taken:]
    words = words[1:] if "MatrixMarket" in rows.comments else words  # which counts rows and columns
    if len(words) > 2 or not all(map(_WHOLE.fullmatch, words)) or not words:
        return rows, []
    size, promised = int(words[0]), int(words[1]) if len(words) == 2 else len(rest)
    ids = {id for row in rest for id in row[:2]}
    numbers = [int(id) for id in ids if _WHOLE.fullmatch(id)]
    warnings = []
    if len(rows.cells[0]) == 2 and (not rest or len(rest[0]) == 2):  # it looks like the edges after it
        if not rest or promised != len(rest) or max(len(ids), *numbers, 1) > size:
            return rows, []
        warnings.append("The first line was read as the numbers of vertices and edges, and not as an edge.")
    if max(size, promised) > MAX_LINKS:
        cause = f"the graph is too large: the limit is {MAX_LINKS:,} vertices, and as many edges."
        raise InputError(cause, line=rows.lines[0])
    promise = f"promises {wording.count(promised, 'edge')}"
    if promised > len(rest):
        cause = f"line {rows.lines[taken - 1]} {promise}, but the file ends after {len(rest):,}."
        raise InputError(cause, line=rows.lines[-1])
    if promised < len(rest):
        warnings.append(f"The file {promise} and has {len(rest):,}. All were read.")
    first, counts_vertices = int(0 not in numbers), len(words) == 2 or size != len(rest)
    if counts_vertices and len(numbers) == len(ids) and max(numbers, default=0) < first + size:
        for id in range(first, first + size):
            edges.node(str(id))
    return rows.after(taken), warnings
