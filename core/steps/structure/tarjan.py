"""Tarjan's strong components, in one depth-first pass.

A vertex's index is its place in the order of visits. Its low link is the least index on the stack that it
is known to reach. A vertex that reaches nothing earlier than itself is the first of its component.
"""

from collections.abc import Iterator

from routescope.core.steps.board import Board
from routescope.core.steps.searches.depth_first import why_not
from routescope.core.steps.step import Edge, Lesson, Step
from routescope.core.steps.structure.telling import add_component, component_table, condense
from routescope.core.steps.subjects import StepGraph
from routescope.core.steps.tables import NOTHING, Row, Table, listed_vertices, stack_table

CODE = {
    "root": "for each u that has no index, visit(u):",
    "visit": "  index[u] ← low[u] ← the next number; push u",
    "edges": "  for each edge u → v",
    "child": "    if v is new, visit(v); low[u] ← min with low[v]",
    "stacked": "    if v is on the stack, low[u] ← min with index[v]",
    "done": "    otherwise v's component is complete",
    "test": "  if low[u] = index[u]",
    "pop": "    pop the stack down to u: one component",
    "condense": "join the components by the edges between them",
}


def tarjan(graph: StepGraph, board: Board) -> Iterator[Step]:
    index = board.record("index")
    low = board.labels[0]
    parent = board.parents[0]
    stack = board.record("stack")
    name = graph.name
    calls: list[tuple[int, Iterator[Edge]]] = []  # in place of recursion, which Python limits

    def visit(u: int, why: str) -> Step:
        index[u] = low[u] = len(index)
        stack.push(u)
        calls.append((u, iter(graph.edges_from(u))))
        text = f"{why} It gets index {index[u]}, which is also its low link for now, and goes on the stack."
        return Step("visit", text, u, turn=True, asks="Which vertex is visited next?" * (index[u] > 0))

    def lower(line: str, edge: Edge, number: int, why: str) -> Step:
        u, old = edge.tail, low[edge.tail]
        low[u] = min(old, number)
        outcome = f"falls from {old} to {number}" if number < old else f"stays {old}"
        text = f"{why} The low link of {name(u)} {outcome}."
        return Step(line, text, u, ((edge, "improved" if number < old else "tried"),))

    for root in graph.vertices:
        if root not in index:
            step = visit(root, f"{name(root)} is the first vertex without an index.")
            yield step._replace(phase=f"From {name(root)}")
        while calls:
            u, edges = calls[-1]
            if edge := next(edges, None):
                v = edge.head
                if v not in index:
                    parent[v] = edge
                    step = visit(v, f"The edge from {name(u)} leads to {name(v)}, which is new.")
                    yield step._replace(edges=((edge, "improved"),))
                elif v not in board.groups:
                    text = f"{name(v)} is on the stack, with index {index[v]}, so it leads back to {name(u)}."
                    yield lower("stacked", edge, index[v], text)
                else:
                    text = f"{name(v)} is in a component that is complete, so no way leads back from it."
                    yield Step("done", text, u, ((edge, "rejected"),))
                continue
            calls.pop()
            if low[u] == index[u]:
                members = [stack.pull()]
                while members[-1] != u:
                    members.append(stack.pull())
                number = add_component(board, members[::-1])
                text = (
                    f"{name(u)} is done, and its low link is its own index, {index[u]}: "
                    f"it reaches nothing earlier. Component {number} is {graph.listing(members[::-1])}."
                )
                yield Step("pop", text, u)
            else:
                text = (
                    f"{name(u)} is done. Its low link, {low[u]}, is below its index, {index[u]}: "
                    "it reaches something earlier, and stays on the stack."
                )
                yield Step("test", text, u)
            if calls:
                text = f"The search returns from {name(u)}, whose low link is {low[u]}."
                yield lower("child", parent[u], low[u], text)
    yield from condense(graph, board)


def tables(graph: StepGraph, board: Board, step: Step | None) -> list[Table]:
    components, index, low = component_table(graph, board, step), board.record("index"), board.labels[0]
    if "components" in board.facts:
        return [components]
    rows = [
        Row(v, (graph.name(v), str(index.get(v, NOTHING)), str(low.get(v, NOTHING))), v, board.groups.get(v))
        for v in listed_vertices(graph, index, step)
    ]
    return [
        stack_table(graph, board.record("stack"), "Stack"),
        Table("Vertex", ("", "index", "low"), "<>>", rows),
        components,
    ]


def label(graph: StepGraph, board: Board, v: int) -> str:
    has_label = v in board.labels[0] and "components" not in board.facts
    return f"{board.record('index')[v]} / {board.labels[0][v]}" if has_label else ""


LESSON = Lesson(
    "Tarjan",
    "Components",
    CODE,
    tarjan,
    tables,
    lambda graph: 3 * graph.size + graph.edge_count,
    label,
    "index / low link",
    why_not=why_not,
    states=("On the stack", "In a component"),
    weighs=False,
)
