"""A*: Dijkstra's algorithm, drawn towards the goal by an estimate h of what is left."""

from collections.abc import Iterator
from math import inf

from routescope.core.steps.board import Board
from routescope.core.steps.searches import telling as tell
from routescope.core.steps.step import Lesson, Step, distance_label
from routescope.core.steps.subjects import StepGraph
from routescope.core.steps.tables import Table, label_table, queue_table

CODE = {
    "start": "g[start] ← 0, and queue the start",
    "loop": "while the queue is not empty",
    "take": "  u ← take the vertex with the least f = g + h",
    "goal": "  if u is the goal, return its path",
    "edges": "  for each edge u → v, of weight w",
    "test": "    if v is not settled and g[u] + w < g[v]",
    "improve": "      g[v] ← g[u] + w, parent[v] ← u, queue v",
    "end": "nothing more can be reached",
}


def astar(graph: StepGraph, board: Board) -> Iterator[Step]:
    g, parent, queue, settled = board.side()
    h = graph.h

    def f(v: int) -> str:
        return f"{graph.show(g[v])} + {graph.show(h(v))} = {graph.show(g[v] + h(v))}"

    meaning = f"g is the cost so far, and h estimates the rest ({graph.estimate_name})."
    yield from tell.begin(graph, board, lambda v, cost: cost + h(v), more=meaning)
    while queue:
        u = queue.take()
        settled[u] = True
        why = f"{graph.name(u)} has the least f in the queue, {f(u)}: the way through it looks best."
        yield tell.take(graph, board, u, g[u] + h(u), why)
        if u in graph.goals:
            yield tell.arrive(graph, board, u)
            return
        for edge in graph.edges_from(u):
            v, way = edge.head, g[u] + edge.weight
            old = g.get(v, inf)
            if v not in settled and way < old:
                g[v], parent[v], queue[v] = way, edge, way + h(v)
                yield tell.better(graph, board, edge, old, more=f"Its f is {f(v)}.")
            else:
                yield tell.no_better(graph, board, edge)
    yield tell.exhausted(graph, board)


def tables(graph: StepGraph, board: Board, step: Step | None) -> list[Table]:
    columns = {"g": board.labels[0].__getitem__, "h": graph.h, "f": board.queues[0].__getitem__}
    return [queue_table(graph, board, columns), label_table(graph, board, step, "Distances", "g")]


LESSON = Lesson(
    "A*",
    "Searches",
    CODE,
    astar,
    tables,
    label=distance_label,
    label_name="g, the cost from the start",
    key_name="f",
)
