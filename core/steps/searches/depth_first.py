"""Depth-first search: go on for as long as there is a new vertex, and back up only at a dead end."""

from collections.abc import Iterator

from routescope.core.steps.board import Board
from routescope.core.steps.searches import telling as tell
from routescope.core.steps.step import Lesson, Step
from routescope.core.steps.subjects import StepGraph
from routescope.core.steps.tables import MOST_ROWS, QUEUE_HEAD, Row, Table, label_table

CODE = {
    "start": "visit(start), where visit(u) is:",
    "take": "  mark u as visited",
    "goal": "  if u is the goal, return its path",
    "edges": "  for each edge u → v",
    "test": "    if v has not been visited",
    "improve": "      parent[v] ← u, and visit(v)",
    "back": "  go back to parent[u]",
    "end": "nothing more can be reached",
}


def depth_first(graph: StepGraph, board: Board) -> Iterator[Step]:
    """The parents lead back to the start, so they do the work of the stack of calls."""
    visited, parent, _, finished = board.side()  # a visited vertex has its depth as a label
    name = graph.name
    if not board.is_resumed:
        text = (
            "The search follows the first edge that leads somewhere new, again and again. "
            "Weights play no part in it."
        )
        yield Step("start", text, phase="Begin")
    for root in [board.facts["next"], *graph.starts] if board.is_resumed else graph.starts:
        u = None if root in visited else root
        while u is not None:
            if u not in visited:
                came, board.facts["top"] = parent.get(u), u
                visited[u] = visited[came.tail] + 1 if came else 0
                text = (
                    f"{name(u)} is visited at once, before any other edge of {name(came.tail)}."
                    if came
                    else f"The search begins at {name(u)}."
                )
                yield Step(
                    "take",
                    text,
                    u,
                    ((came, "improved"),) if came else (),
                    turn=True,
                    phase="" if came else "Search",
                    asks="Which vertex is visited next?" * bool(came),
                )
                if u in graph.goals:
                    yield tell.arrive(
                        graph, board, u, f"{name(u)} is the goal. This is a way to it, but seldom the best."
                    )
                    return
                left = graph.edges_from(u)
            for edge in left:
                if edge.head not in visited:
                    parent[edge.head], u = edge, edge.head
                    break
                yield Step("test", f"{name(edge.head)} has been visited already.", u, ((edge, "rejected"),))
            else:
                came = parent.get(u)
                finished[u], board.facts["top"] = True, came.tail if came else None
                if came:
                    text = (
                        f"No edge from {name(u)} leads anywhere new. "
                        f"The search goes back to {name(came.tail)}."
                    )
                    yield Step("back", text, came.tail, ((came, "tried"),))
                    left = graph.edges_from(came.tail)
                    left = left[left.index(came) + 1 :]
                u = board.facts["top"]
    yield tell.exhausted(graph, board, "The search is back at the start, with no edge left.")


def tables(graph: StepGraph, board: Board, step: Step | None) -> list[Table]:
    rows, v = list[Row](), board.facts.get("top")
    while v is not None and len(rows) < (MOST_ROWS if graph.is_small else QUEUE_HEAD):
        rows.append(Row(v, (graph.name(v),), v))
        v = edge.tail if (edge := board.parents[0].get(v)) else None
    more = 0 if v is None else board.labels[0][v] + 1
    return [
        Table("Stack", ("",), "<", rows, more, is_queue=True),
        label_table(graph, board, step, "Visited", "depth"),
    ]


def why_not(graph: StepGraph, board: Board, v: int) -> str:
    if v in board.labels[0] or v in board.records.get("visited", ()):
        return f"{graph.name(v)} has been visited already."
    order = ", by name," if graph.ties_by_name else ""
    return f"The search follows the first edge{order} that leads somewhere new from the vertex that it is at."


LESSON = Lesson(
    "Depth-first",
    "Searches",
    CODE,
    depth_first,
    tables,
    label_name="the depth",
    key_name="",
    why_not=why_not,
    states=("On the stack", "Finished"),
    weighs=False,
)
