"""Prim's minimum spanning tree: grow one tree, always by the lightest edge that leaves it."""

from collections.abc import Iterator
from math import inf

from routescope.core import wording
from routescope.core.steps.board import Board
from routescope.core.steps.searches.telling import take
from routescope.core.steps.step import Edge, Lesson, Step
from routescope.core.steps.subjects import StepGraph
from routescope.core.steps.tables import Table, log_table, queue_table

CODE = {
    "start": "key[root] ← 0, and queue the root",
    "loop": "while the queue is not empty",
    "take": "  u ← take the least key; its edge joins the tree",
    "edges": "  for each edge u – v, of weight w",
    "test": "    if v is outside the tree and w < key[v]",
    "improve": "      key[v] ← w, parent[v] ← u, queue v",
    "end": "the edges form the lightest spanning tree",
}


def prim(graph: StepGraph, board: Board) -> Iterator[Step]:
    key, parent, queue, inside = board.side()
    name, show = graph.name, graph.show
    for root in (v for v in (*graph.starts, *graph.vertices) if v not in inside):
        key[root] = queue[root] = 0.0
        text = (
            f"No edge leads on from the tree, so another begins at {name(root)}."
            if inside
            else (
                f"The tree begins at {name(root)}. A vertex's key is the lightest edge between it and the "
                "tree."
            )
        )
        yield Step("start", text, root, phase=f"From {name(root)}")
        while queue:
            u = queue.take()
            inside[u], why = True, f"{name(u)} is the root, and needs no edge."
            if edge := parent.get(u):
                keep(graph, board, edge)
                why = (
                    f"{name(edge.tail)} – {name(u)}, of weight {show(key[u])}, "
                    f"is the lightest edge that leaves the tree, so {name(u)} joins."
                )
            yield take(graph, board, u, key[u], why)._replace(
                phase="", asks="Which vertex joins the tree next?" * bool(edge)
            )
            for edge in graph.edges_from(u):
                v, w = edge.head, edge.weight
                old = key.get(v, inf)
                if v in inside:
                    yield Step("test", f"{name(v)} is in the tree already.", u, ((edge, "rejected"),))
                elif w < old:
                    key[v], parent[v], queue[v] = w, edge, w
                    verdict = (
                        "the first between it and the tree"
                        if old == inf
                        else f"lighter than its key of {show(old)}"
                    )
                    text = f"The edge to {name(v)} weighs {show(w)}, and is {verdict}."
                    yield Step("improve", text, u, ((edge, "improved"),))
                else:
                    text = (
                        f"The edge to {name(v)} weighs {show(w)}, "
                        f"which is no less than its key of {show(old)}."
                    )
                    yield Step("test", text, u, ((edge, "rejected"),))
    yield spanned(graph, board)


def keep(graph: StepGraph, board: Board, edge: Edge) -> None:
    board.edges[edge], board.facts["cost"] = "path", board.facts.get("cost", 0.0) + edge.weight
    ends = f"{graph.name(edge.tail)} – {graph.name(edge.head)}"
    board.record("tree").push((ends, graph.show(edge.weight), graph.show(board.facts["cost"])))


def spanned(graph: StepGraph, board: Board) -> Step:
    board.facts["cost"] = cost = board.facts.get("cost", 0.0)
    edges, trees = wording.count(len(board.edges), "edge"), graph.size - len(board.edges)
    text = f"The {edges} join every vertex, and weigh {graph.amount(cost)}. No spanning tree is lighter."
    if trees > 1:
        text = (
            f"The graph is in {trees:,} parts, so this is a forest of as many trees. "
            f"Its {edges} weigh {graph.amount(cost)}."
        )
    return Step("end", text, phase="Result")


def tables(graph: StepGraph, board: Board, step: Step | None) -> list[Table]:
    return [
        queue_table(graph, board, {"key": board.queues[0].__getitem__}),
        log_table("Tree", ("", "w", "total"), "<>>", board.record("tree"), step),
    ]


LESSON = Lesson(
    "Prim",
    "Trees",
    CODE,
    prim,
    tables,
    lambda graph: 2 * graph.size + 2 * graph.edge_count,
    label_name="the key, which is the lightest edge to the tree",
    key_name="key",
    states=("In the queue", "In the tree"),
)
