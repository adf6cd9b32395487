"""An algorithm's data as tables of text, and what a step changed in them."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

from routescope.core.steps.board import Board, Record
from routescope.core.steps.step import Step
from routescope.core.steps.subjects import StepGraph, Subject

MOST_ROWS = 60
QUEUE_HEAD = 10  # as much of a long queue or stack as is listed
_ALWAYS_LISTED = 12  # with more vertices than this, those without a label are left out
_MATRIX_WINDOW = 32, 26
NOTHING = "–"


class Row(NamedTuple):
    key: Hashable  # the same from step to step
    cells: tuple[str, ...]
    vertex: int | None = None  # which it selects
    group: int | None = None  # its colour
    old: tuple[str | None, ...] = ()  # for each cell that the step changed, what it was
    has_left: bool = False  # the step took it off a queue or a stack


class Table(NamedTuple):
    title: str
    header: tuple[str, ...]
    align: str  # for each column: < for names, > for numbers, | for a short word
    rows: list[Row]
    more: int = 0  # rows that are not listed
    is_queue: bool = False  # what leaves it shows once more, struck out
    cells: tuple[tuple[int, int], ...] | None = None  # of a matrix: the lit cell, then those that were read
    side: int | None = None  # of a search from both ends
    cross: tuple[int, int] | None = None  # the row and the column that are lit, if not the cell's
    links: tuple[tuple[int, int], ...] = ()  # arrows from row to row
    most_rows: int | None = None  # that it needs room for
    is_wide: bool = False  # it stands beside no other


def with_changes(table: Table, before: Table | None) -> Table:
    """The table, with what differs from the one before the step."""
    if before is None or before.header != table.header:
        return table
    old, rows = {row.key: row.cells for row in before.rows}, []
    for row in table.rows:
        if (was := old.pop(row.key, None)) is None:
            is_new = table.more == before.more or len(table.rows) > len(before.rows)  # or it only moved up
            row = row._replace(old=("",) * len(row.cells)) if is_new else row
        elif was != row.cells:
            row = row._replace(old=tuple(a if a != b else None for a, b in zip(was, row.cells, strict=True)))
        rows.append(row)
    if table.is_queue and len(rows) + table.more < len(before.rows) + before.more:
        rows[:0] = [row._replace(has_left=True) for row in before.rows if row.key in old]
    return table._replace(rows=rows)


def queue_table(
    subject: Subject,
    board: Board,
    columns: dict[str, Callable[[int], float]],
    title: str = "Queue",
    side: int = 0,
) -> Table:
    """In the order in which the vertices will leave it."""
    queue = board.queues[side]
    head = queue.head(MOST_ROWS if subject.size <= MOST_ROWS else QUEUE_HEAD)
    rows = [Row(v, (subject.name(v), *(subject.show(of(v)) for of in columns.values())), v) for v in head]
    more = len(queue) + queue.unlisted - len(rows)
    align, is_wide = "<" + ">" * len(columns), subject.has_long_names
    return Table(title, ("", *columns), align, rows, more, is_queue=True, is_wide=is_wide)


def stack_table(subject: Subject, stack: Record, title: str) -> Table:
    """With its top first."""
    top = stack.listed(MOST_ROWS if subject.size <= MOST_ROWS else QUEUE_HEAD)[::-1]
    rows = [Row(v, (subject.name(v),), v) for v in top]
    return Table(title, ("",), "<", rows, len(stack) - len(rows), is_queue=True)


def listed_vertices(graph: StepGraph, known: Record, step: Step | None, side: int = 0) -> list[int]:
    """All of a small graph, the `known` of a larger one, and on a city those around the step's vertex."""
    if graph.size <= _ALWAYS_LISTED or step is None:
        return graph.vertices
    if graph.size <= MOST_ROWS:
        return [v for v in graph.vertices if v in known]
    if step.vertex is None:
        return []
    near = [edge.head for edge, _ in step.edges[:1]]
    others = [edge.head for edge in graph.edges_from(step.vertex, side)]
    shown = others[:QUEUE_HEAD] if set(near) <= set(others[:QUEUE_HEAD]) else others[: QUEUE_HEAD - 1] + near
    return list(dict.fromkeys([step.vertex, *shown]))


def label_table(
    graph: StepGraph, board: Board, step: Step | None, title: str, name: str, side: int = 0
) -> Table:
    """Each vertex's label and parent."""
    labels, parents, rows = board.labels[side], board.parents[side], []
    for v in listed_vertices(graph, labels, step, side):
        label, edge = graph.show(labels.get(v, float("inf"))), parents.get(v)
        rows.append(Row(v, (graph.name(v), label, graph.name(edge.tail) if edge else NOTHING), v))
    table = Table(title, ("", name, "parent"), "<><", rows)
    return table if graph.size <= MOST_ROWS else table._replace(title="Nearby", most_rows=4)


def matrix_table(
    title: str,
    rows: Sequence[Any],
    columns: Sequence[Any],
    names: tuple[Callable[[Any], str], Callable[[Any], str]],
    text: Callable[[Any, Any], str],
    step: Step | None,
    has_vertex_rows: bool = True,
) -> Table:
    """`step.cells` are pairs of a row and a column. Of a large matrix, only their part is listed."""
    cells, whole = step.cells if step else (), len(rows)
    if step:
        rows, columns = (
            _around(keys, [cell[axis] for cell in cells], _MATRIX_WINDOW[axis])
            for axis, keys in enumerate((rows, columns))
        )
    listed = [
        Row(
            row, (names[0](row), *(text(row, column) for column in columns)), row if has_vertex_rows else None
        )
        for row in rows
    ]
    lit = tuple((rows.index(r), columns.index(c) + 1) for r, c in cells if r in rows and c in columns)
    header = "", *map(names[1], columns)
    return Table(title, header, "<" + ">" * len(columns), listed, whole - len(rows), cells=lit)


def _around(keys: Sequence[Any], wanted: list[Any], most: int) -> Sequence[Any]:
    if len(keys) <= most:
        return keys
    places = [keys.index(each) for each in wanted if each in keys] or [0]
    first = min(max(places[0] - most // 2, 0), len(keys) - most)
    return [keys[place] for place in sorted({*range(first, first + most), *places})]


def log_table(title: str, header: tuple[str, ...], align: str, log: Record, step: Step | None) -> Table:
    """A record that grows as a list of rows of text. Around a step, only its end is listed."""
    entries = log.listed(MOST_ROWS if step else None)
    first = len(log) - len(entries)
    return Table(title, header, align, [Row(n, cells) for n, cells in enumerate(entries, first)])


def ranking_table(subject: Subject, board: Board, step: Step | None, title: str, measure: str) -> Table:
    """The edges of the fact "ranking", which are judged in turn, with the "verdicts" so far."""
    edges, verdicts, rows = board.facts.get("ranking", ()), board.record("verdicts"), []
    first = max(len(verdicts) - MOST_ROWS // 2, 0) if step and len(edges) > MOST_ROWS else 0
    for place, edge in enumerate(edges[first : first + MOST_ROWS if step else None], first):
        ends = f"{subject.name(edge.tail)} – {subject.name(edge.head)}"
        rows.append(Row(place, (ends, subject.show(edge.weight), verdicts.get(place, "")), edge.head))
    return Table(title, ("", measure, "verdict"), "<>|", rows, len(edges) - first - len(rows))
