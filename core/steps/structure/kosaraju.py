"""Kosaraju's strong components: note a depth-first search's finishing order, then go against the arrows.

The vertex that finishes last lies in a component that no other leads to. With the arrows turned, nothing
leads out of that component, so a search from there finds exactly its members.
"""

from collections.abc import Iterator

from routescope.core.steps.board import Board
from routescope.core.steps.searches import depth_first
from routescope.core.steps.step import Lesson, Step
from routescope.core.steps.structure.telling import add_component, component_table, condense
from routescope.core.steps.subjects import StepGraph
from routescope.core.steps.tables import Table, stack_table

CODE = {
    "visit": "search depth-first from each unvisited vertex",
    "seen": "  pass over edges to visited vertices",
    "finish": "  when u has no edge left, push it on Finished",
    "reverse": "turn every edge round",
    "take": "while Finished is not empty, u ← its top",
    "skip": "  if u has a component, pass over it",
    "flood": "  else search from u among those that have none",
    "component": "  all that this reaches is one component",
    "condense": "join the components by the edges between them",
}


def kosaraju(graph: StepGraph, board: Board) -> Iterator[Step]:
    yield from find_finishing_order(graph, board)
    board.facts["reversed"] = True
    board.parents[0].become({})
    board.settled[0].become({})
    board.record("visited").become({})
    text = (
        "Every edge is turned round. The components stay the same, "
        "but the ways between them now lead in the other direction."
    )
    yield Step("reverse", text, phase="Second pass, against the arrows")
    yield from collect_components(graph, board)
    del board.facts["reversed"]
    yield from condense(graph, board)


def find_finishing_order(graph: StepGraph, board: Board) -> Iterator[Step]:
    name = graph.name
    visited = board.record("visited")
    finished = board.record("finished")
    path = board.record("path")
    for root in (v for v in graph.vertices if v not in visited):
        visited[root], calls = True, [iter(graph.edges_from(root))]
        path.push(root)
        is_first = len(visited) == 1
        text = f"{name(root)} is the first vertex that has not been visited. A search begins there."
        yield Step("visit", text, root, turn=True, phase="First pass" * is_first)
        while calls:
            u, edge = path[len(path) - 1], next(calls[-1], None)
            if edge is None:
                calls.pop()
                finished.push(path.pull())
                board.labels[0][u], board.settled[0][u] = len(finished), True
                yield Step("finish", f"{name(u)} has no edge left. It finishes as number {len(finished)}.", u)
            elif (v := edge.head) in visited:
                yield Step("seen", f"{name(v)} has been visited already.", u, ((edge, "rejected"),))
            else:
                visited[v], board.parents[0][v] = True, edge
                path.push(v)
                calls.append(iter(graph.edges_from(v)))
                text = f"The edge from {name(u)} leads to {name(v)}, which is new."
                yield Step(
                    "visit", text, v, ((edge, "improved"),), turn=True, asks="Which vertex is visited next?"
                )


def collect_components(graph: StepGraph, board: Board) -> Iterator[Step]:
    name, finished, group = graph.name, board.record("finished"), board.groups
    while finished:
        root, number = finished.pull(), len(board.record("components"))
        if root in group:
            yield Step("skip", f"{name(root)} is in component {group[root] + 1} already.", root)
            continue
        group[root], members = number, [root]
        text = (
            f"Of the vertices without a component, {name(root)} finished last. "
            f"It begins component {number + 1}."
        )
        yield Step("take", text, root, turn=True, asks="Which vertex begins the next component?")
        for u in members:  # which grows meanwhile
            for edge in graph.edges_from(u, side=1):
                if (v := edge.head) in group:
                    text = f"{name(v)} is in component {group[v] + 1} already."
                    yield Step("flood", text, u, ((edge, "rejected"),))
                else:
                    group[v], board.parents[0][v] = number, edge
                    members.append(v)
                    text = (
                        f"A turned edge leads from {name(u)} to {name(v)}. "
                        f"So {name(v)} and {name(root)} reach each other, and it joins the component."
                    )
                    yield Step("flood", text, v, ((edge, "improved"),))
        add_component(board, members)
        text = f"Nothing more can be reached. Component {number + 1} is {graph.listing(members)}."
        yield Step("component", text, root)


def tables(graph: StepGraph, board: Board, step: Step | None) -> list[Table]:
    finished = stack_table(graph, board.record("finished"), "Finished")
    if "components" in board.facts:
        return [component_table(graph, board, step)]
    if "reversed" in board.facts:
        return [finished, component_table(graph, board, step)]
    return [stack_table(graph, board.record("path"), "Search path"), finished]


def label(graph: StepGraph, board: Board, v: int) -> str:
    return "" if "components" in board.facts else str(board.labels[0].get(v, ""))


def why_not(graph: StepGraph, board: Board, v: int) -> str:
    if "reversed" not in board.facts:
        return depth_first.why_not(graph, board, v)
    return (
        f"{graph.name(v)} has its component already."
        if v in board.groups
        else "Another that has no component finished later."
    )


LESSON = Lesson(
    "Kosaraju",
    "Components",
    CODE,
    kosaraju,
    tables,
    lambda graph: 3 * graph.size + 2 * graph.edge_count,
    label,
    "the finishing order",
    why_not=why_not,
    states=("On the search path", "Finished"),
    trace="phases",
    weighs=False,
)
