"""Breadth-first search: visit everything one edge away, then two, and so on."""

from collections.abc import Iterator
from itertools import count

from routescope.core import wording
from routescope.core.steps.board import Board
from routescope.core.steps.searches import telling as tell
from routescope.core.steps.step import Lesson, Step
from routescope.core.steps.subjects import StepGraph
from routescope.core.steps.tables import Table, label_table, queue_table

CODE = {
    "start": "level[start] ← 0, and queue the start",
    "loop": "while the queue is not empty",
    "take": "  u ← take the vertex that has waited longest",
    "goal": "  if u is the goal, return its path",
    "edges": "  for each edge u → v",
    "test": "    if v has not been seen",
    "improve": "      level[v] ← level[u] + 1, parent[v] ← u",
    "improve, continued": "      put v at the back of the queue",
    "end": "nothing more can be reached",
}


def breadth_first(graph: StepGraph, board: Board) -> Iterator[Step]:
    level, parent, queue, visited = board.side()
    name, ticket, reached = graph.name, count(graph.goal_vertex), -1  # a ticket is a place in the queue
    for v in () if board.is_resumed else graph.starts:
        level[v], queue[v] = 0, next(ticket)
        text = f"The search begins at {name(v)}, on level 0. Weights play no part in it."
        yield Step("start", text, v, phase="Begin")
    while queue:
        u = queue.take()
        visited[u] = True
        phase = f"Level {level[u]}" if level[u] > reached and not board.is_resumed else ""
        why = (
            f"{name(u)} is at the front of the queue. It is {wording.count(level[u], 'edge')} from the start."
        )
        reached = level[u]
        yield Step(
            "take", why, u, turn=True, phase=phase, asks="Which vertex leaves the queue next?" * (reached > 0)
        )
        if u in graph.goals:
            yield tell.arrive(graph, board, u, f"{name(u)} is the goal, and no path to it has fewer edges.")
            return
        for edge in graph.edges_from(u):
            v = edge.head
            if v not in level:
                level[v], parent[v], queue[v] = level[u] + 1, edge, next(ticket)
                text = (
                    f"{name(v)} is new. It is one edge beyond {name(u)}, on level {level[v]}, "
                    "and goes to the back of the queue."
                )
                yield Step("improve", text, u, ((edge, "improved"),))
            else:
                text = f"{name(v)} has been seen already, on level {level[v]}, so nothing changes."
                yield Step("test", text, u, ((edge, "rejected"),))
    yield tell.exhausted(graph, board)


def tables(graph: StepGraph, board: Board, step: Step | None) -> list[Table]:
    return [
        queue_table(graph, board, {"level": board.labels[0].__getitem__}),
        label_table(graph, board, step, "Levels", "level"),
    ]


LESSON = Lesson(
    "Breadth-first",
    "Searches",
    CODE,
    breadth_first,
    tables,
    label_name="edges from the start",
    key_name="",
    states=("In the queue", "Visited"),
    weighs=False,
)
