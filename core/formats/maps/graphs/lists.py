"""Reads lists of edges and of neighbours, as books, judges and libraries write them."""

import re
from dataclasses import replace
from itertools import islice

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.formats.maps.graphs.attributed_graph import AttributedGraph
from routescope.core.formats.maps.graphs.literals import parse_literal
from routescope.core.formats.maps.graphs.rows import Edges, Rows, is_number
from routescope.core.formats.maps.options import MapOptions
from routescope.core.formats.progress import watched
from routescope.core.formats.tables.problems import quoted
from routescope.core.graph.map import MAX_LINKS
from routescope.core.monitor import Monitor

_NUMBER = r"[-+−]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
_ARROW = re.compile(r"\s*(<->|↔|-+>|→|=>|--|—|–|(?<=\s)-(?=\s)|:)\s*|(?<=^\w)(-)(?=\w)|(?<=^\w\w)(-)(?=\w)")
_WEIGHTED = re.compile(rf"(.+?)\s*(?:[(\[]\s*(?:\w+\s*[=:]\s*)?({_NUMBER})\s*[)\]]|[:=/]\s*({_NUMBER}))")
_NEIGHBOUR = re.compile(rf"[(\[]\s*([^,()\[\]]+?)\s*,\s*({_NUMBER})\s*[)\]]")
_ATTRIBUTES = re.compile(r"(.*?)\s*(\{.*\})\s*")
_UNDIRECTED = ("<->", "↔", "--", "—", "–", "-")
_ONE_WAY = "Each line was read as an edge from its first vertex to its second."


def has_signs(text: str) -> bool:
    """Whether most lines are such as `A -> B 4` or `A: B, C`."""
    lines = list(islice(filter(str.strip, text[:20_000].split("\n")), 50))
    found = [
        line
        for line in lines
        if (sign := _ARROW.search(line.strip()))
        and not re.search(r"[{\t,;]|\S\s+\S+\s+\S+\s", line.strip()[: sign.start()])
    ]
    is_minus = any(
        re.fullmatch(rf"(?:\S+\s+)*{_NUMBER}(?:\s+\S+)*", line.strip())
        and re.search(r"(?:^|\s)[-–—]+(?:\s|$)", line)
        and len(line.split()) > 2
        and len(line.split()) != 3 + (line.split()[1] in _UNDIRECTED)
        for line in lines
    )
    return 2 * len(found) > len(lines) and not is_minus


def read_signed(text: str, options: MapOptions, monitor: Monitor) -> AttributedGraph:
    """Lines in which a colon, an arrow or a dash follows a vertex."""
    edges, directed = Edges(), list[bool]()
    for line, raw in enumerate(watched(text.split("\n"), monitor, "Reading the list"), 1):
        if not (raw := raw.strip().rstrip(";,")):
            continue
        if not (sign := _ARROW.search(raw)):
            if len(raw.split()) > 1:
                raise InputError(
                    f"expected a line such as 'A -> B 4' or 'A: B, C', and found {quoted(raw)}.", line=line
                )
            edges.node(_bare(raw))
            continue
        tail, mark, rest = _bare(raw[: sign.start()]), sign[0].strip(), raw[sign.end() :]
        edges.node(tail)
        is_chain = mark != ":" and re.search("->|→|--", rest)
        for head, weight in _neighbours(rest, is_arrow=mark != ":", is_chain=bool(is_chain)):
            edges.add(tail, head, weight, line)
            directed.append(mark not in _UNDIRECTED)
            tail = head if is_chain else tail
    return edges.graph("A list", directed, options)


def _neighbours(text: str, is_arrow: bool, is_chain: bool) -> list[tuple[str, str | None]]:
    if pairs := _NEIGHBOUR.findall(text):
        return [(_bare(head), weight) for head, weight in pairs]
    text = text[1:-1] if text[:1] + text[-1:] in ("[]", "{}") else text
    if (
        is_arrow
        and not is_chain
        and (one := re.fullmatch(rf"([^,;]*?[^\s,;:=])(?:\s+|,\s*(?=[-+.]|\d*\.))({_NUMBER})", text))
        and len(text.split()) < 3 + (not is_number(one[1].split()[0])) * 3
    ):
        return [(_bare(one[1]), one[2])]
    parts = re.split(r"[,;]|-+>|→|--", text)
    if len(parts) == 1 and not (
        is_arrow and _WEIGHTED.fullmatch(text) and len(re.findall("[(:=]", text)) == 1
    ):
        parts = re.findall(r'(?:"[^"]*"|[^\s(\[:=]+)(?:\s*(?:[(\[][^)\]]*[)\]]|[:=]\s*\S+))?', text)
    found: list[tuple[str, str | None]] = []
    for part in filter(None, map(str.strip, parts)):
        if weighted := _WEIGHTED.fullmatch(part) or re.fullmatch(rf"(.+?)\s+({_NUMBER})()", part):
            found.append((_bare(weighted[1]), weighted[2] or weighted[3]))
        elif is_number(part) and found and found[-1][1] is None and not is_number(found[-1][0]):
            found[-1] = found[-1][0], part
        elif part.lower() not in ("-", "∅", "none", "null", "nil"):
            found.append((_bare(part), None))
    return found


def _bare(name: str) -> str:
    return name.strip().strip("\"'")


def read_attributed(text: str, options: MapOptions, monitor: Monitor) -> AttributedGraph:
    """NetworkX's `a b {'weight': 4}`, or its lines of `a 2` each followed by as many of `b {...}`."""
    edges, tail = Edges(), ""
    for line, raw in enumerate(watched(text.split("\n"), monitor, "Reading the edges"), 1):
        found = _ATTRIBUTES.fullmatch(raw)
        ends = re.split(r"[\s,;]+", (found[1] if found else raw).strip(" \t,;"))
        if not found and len(ends) == 2 and ends[1].isdigit():
            edges.node(tail := ends[0])
        elif (
            found and len(ends) == 2 - bool(tail) and isinstance(attributes := parse_literal(found[2]), dict)
        ):
            edges.add(tail or ends[0], ends[-1], attributes, line)
        elif raw.strip():
            raise InputError(
                f"expected a line such as a b {{'weight': 4}}, and found {quoted(raw)}.", line=line
            )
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


def read_rows(
    rows: Rows, options: MapOptions, monitor: Monitor, is_adjacency: bool = False
) -> AttributedGraph:
    """Rows of two vertices and perhaps a weight, or of a vertex and its neighbours."""
    cells = [
        row if row[-1] else row[: max((at + 1 for at, cell in enumerate(row) if cell), default=0)]
        for row in rows.cells
    ]
    rows, edges = replace(rows, cells=cells), Edges()
    is_directed = not re.search(r"(?i)undirected|\bsym\b|\bsymmetric", rows.comments)
    if is_adjacency or _lists_neighbours(cells):
        for row in cells:
            edges.node(row[0])
        for row, line in zip(watched(cells, monitor, "Reading the list"), rows.lines, strict=True):
            for head in filter(None, row[1:]):
                edges.add(row[0], head, None, line)
        said = "Each line was read as a vertex, and then the vertices that its edges lead to."
        return edges.graph(
            "An adjacency list", is_directed, options, warnings=[said], knows_one_way=not is_directed
        )
    rows, warnings = _after_counts(rows, edges)
    width = len(rows.cells[0]) if rows.cells else 0
    for row, line in zip(watched(rows.cells, monitor, "Reading the edges"), rows.lines, strict=True):
        if len(row) > max(width, 3) or (
            len(row) < 2 and (row[0].isdigit() or line == rows.lines[-1]) and width > 1
        ):
            raise InputError(
                f"expected two vertices and perhaps a weight, and found {quoted(' '.join(row))}.", line=line
            )
        if len(row) == 1:
            edges.node(row[0])
        elif width > 3:
            edges.add(
                row[0],
                row[1],
                {"weight" if at == 3 else f"column {at}": cell for at, cell in enumerate(row[2:], 3)},
                line,
            )
        else:
            edges.add(row[0], row[1], row[2] if len(row) > 2 else None, line)
    warnings += [_ONE_WAY if is_directed else "The edges were read as undirected, as a comment says."]
    return edges.graph("An edge list", is_directed, options, warnings=warnings, knows_one_way=not is_directed)


def _lists_neighbours(cells: list[list[str]]) -> bool:
    heads, widths = {row[0] for row in cells}, set(map(len, cells))
    if len(heads) < len(cells) or max(widths) < 3:
        return False
    later = [cell for row in cells for cell in row[2:]]
    is_closed = {cell for row in cells for cell in row} <= heads
    if any(map(is_number, later[:50])):
        return is_closed and (len(set(map(len, cells[1:]))) > 1 or max(widths) > 3)
    return is_closed or all(len(cell) <= 2 for cell in later)


def _after_counts(rows: Rows, edges: Edges) -> tuple[Rows, list[str]]:
    """The first line or two may count the vertices, the edges, or both."""
    cells = rows.cells
    taken = 2 if len(cells) > 1 and len(cells[0]) == len(cells[1]) == 1 else 1
    words, rest = [word for row in cells[:taken] for word in row], cells[taken:]
    if (
        len(words) == 3
        and words[0] == words[1]
        and words[2] == str(len(rest))
        and "MatrixMarket" in rows.comments
    ):
        words = words[1:]
    if len(words) > 2 or not all(word.isascii() and word.isdigit() and len(word) < 13 for word in words):
        return rows, []
    counts, ids = list(map(int, words)), {id for row in rest for id in row[:2]}
    numbers = [int(id) for id in ids if id.isascii() and id.isdigit() and len(id) < 13]
    could_be_edge = len(cells[0]) == 2 and (not rest or len(rest[0]) == 2)
    if could_be_edge and not (
        counts[1] == len(rest) > 0 and max(len(ids), *numbers, 0) <= counts[0] and "0" not in words
    ):
        return rows, []
    if max(counts) > MAX_LINKS:
        raise InputError(
            f"the graph is too large: the limit is {MAX_LINKS:,} vertices, and as many edges.",
            line=rows.lines[0],
        )
    if len(counts) == 2 and counts[1] > len(rest):
        promised = wording.count(counts[1], "edge")
        cause = f"line {rows.lines[taken - 1]} promises {promised}, but the file ends after {len(rest):,}."
        raise InputError(cause, line=rows.lines[-1])
    what = "the numbers of vertices and edges" if len(counts) == 2 else "a count"
    warnings = [f"The first line was read as {what}, and not as an edge."] if could_be_edge else []
    if len(counts) == 2 and counts[1] < len(rest):
        warnings.append(
            f"The file promises {wording.count(counts[1], 'edge')} and has {len(rest):,}. All were read."
        )
    if len(numbers) == len(ids) and (len(counts) == 2 or counts[0] != len(rest)):
        first = 0 if 0 in numbers else 1
        for id in range(first, first + counts[0]) if max(numbers, default=0) < first + counts[0] else ():
            edges.node(str(id))
    return rows.after(taken), warnings
