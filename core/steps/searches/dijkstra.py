"""Dijkstra's algorithm: settle the vertices in the order of their distance from the start."""

from collections.abc import Iterator
from math import inf

from routescope.core.steps.board import Board
from routescope.core.steps.searches import telling as tell
from routescope.core.steps.step import Lesson, Step, distance_label
from routescope.core.steps.subjects import StepGraph
from routescope.core.steps.tables import Table, label_table, queue_table

CODE = {
    "start": "d[start] ← 0, and queue the start",
    "loop": "while the queue is not empty",
    "take": "  u ← take the vertex with the least d",
    "goal": "  if u is the goal, return its path",
    "edges": "  for each edge u → v, of weight w",
    "test": "    if v is not settled and d[u] + w < d[v]",
    "improve": "      d[v] ← d[u] + w, parent[v] ← u, queue v",
    "end": "nothing more can be reached",
}
_WITHOUT = "No other way to it can be shorter", ""
_WITH_NEGATIVE_EDGES = (
    "Dijkstra assumes that no way to it is shorter",
    "That is the goal, but a negative edge beyond a vertex in the queue may hide a cheaper way.",
)


def dijkstra(graph: StepGraph, board: Board) -> Iterator[Step]:
    d, parent, queue, settled = board.side()
    hope, doubt = _WITH_NEGATIVE_EDGES if graph.map.has_negative_weights else _WITHOUT
    yield from tell.begin(graph, board, lambda v, cost: cost, more="All others are ∞ so far.")
    while queue and queue[queue.first()] <= graph.limit:
        u = queue.take()
        settled[u] = True
        why = f"{graph.name(u)} has the least d in the queue, {graph.show(d[u])}. {hope}, so it is settled."
        yield tell.take(graph, board, u, d[u], why)
        if u in graph.goals:
            yield tell.arrive(graph, board, u, doubt if queue else "")
            return
        for edge in graph.edges_from(u):
            v, way = edge.head, d[u] + edge.weight
            old = d.get(v, inf)
            if v not in settled and way < old:
                d[v], parent[v], queue[v] = way, edge, way
                yield tell.better(graph, board, edge, old)
            else:
                yield tell.no_better(graph, board, edge)
    yield tell.exhausted(graph, board)


def tables(graph: StepGraph, board: Board, step: Step | None) -> list[Table]:
    return [
        queue_table(graph, board, {"d": board.queues[0].__getitem__}),
        label_table(graph, board, step, "Distances", "d"),
    ]


LESSON = Lesson(
    "Dijkstra",
    "Searches",
    CODE,
    dijkstra,
    tables,
    label=distance_label,
    label_name="d, the cost from the start",
)
