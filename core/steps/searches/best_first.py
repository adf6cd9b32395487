"""Greedy best-first search: always go on from the vertex that looks nearest to the goal."""

from collections.abc import Iterator

from routescope.core.steps.board import Board
from routescope.core.steps.searches import telling as tell
from routescope.core.steps.step import Lesson, Step
from routescope.core.steps.subjects import StepGraph
from routescope.core.steps.tables import Table, label_table, queue_table

CODE = {
    "start": "queue the start",
    "loop": "while the queue is not empty",
    "take": "  u ← take the vertex with the least h",
    "goal": "  if u is the goal, return its path",
    "edges": "  for each edge u → v",
    "test": "    if v has not been seen",
    "improve": "      parent[v] ← u, and queue v",
    "end": "nothing more can be reached",
}


def best_first(graph: StepGraph, board: Board) -> Iterator[Step]:
    g, parent, queue, settled = board.side()
    name, show, h = graph.name, graph.show, graph.h
    meaning = f"Only h, the estimate of what is left ({graph.estimate_name}), orders the queue."
    yield from tell.begin(graph, board, lambda v, cost: h(v), more=meaning)
    while queue:
        u = queue.take()
        settled[u] = True
        why = (
            f"{name(u)} looks nearest to the goal: its h is {show(h(u))}. "
            f"The {show(g[u])} spent on the way to it does not count."
        )
        yield tell.take(graph, board, u, h(u), why)
        if u in graph.goals:
            yield tell.arrive(
                graph, board, u, f"{name(u)} is the goal, though a shorter way may have been passed by."
            )
            return
        for edge in graph.edges_from(u):
            v = edge.head
            if v not in g:
                g[v], parent[v], queue[v] = g[u] + edge.weight, edge, h(v)
                said = f"{name(v)} is new, and joins the queue with h = {show(h(v))}."
                yield Step("improve", said, u, ((edge, "improved"),))
            else:
                text = f"{name(v)} has been seen, and keeps its parent."
                if (way := g[u] + edge.weight) < g[v]:
                    text += (
                        f" This way would cost {show(way)} and not {show(g[v])}, "
                        "but costs are never compared."
                    )
                yield Step("test", text, u, ((edge, "rejected"),))
    yield tell.exhausted(graph, board)


def tables(graph: StepGraph, board: Board, step: Step | None) -> list[Table]:
    return [queue_table(graph, board, {"h": graph.h}), label_table(graph, board, step, "Costs so far", "g")]


LESSON = Lesson(
    "Best-first",
    "Searches",
    CODE,
    best_first,
    tables,
    label_name="g, the cost from the start",
    key_name="h",
    states=("In the queue", "Visited"),
)
