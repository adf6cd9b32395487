"""Floyd–Warshall: admit the vertices one at a time as stopovers between all pairs."""

from collections.abc import Iterator
from math import inf

from routescope.core.steps.board import Board
from routescope.core.steps.searches import telling as tell
from routescope.core.steps.searches.bellman_ford import negative_cycle
from routescope.core.steps.step import Edge, Lesson, Step
from routescope.core.steps.subjects import StepGraph
from routescope.core.steps.tables import Table, matrix_table

CODE = {
    "start": "D[i, j] ← the weight of i → j, or ∞; D[i, i] ← 0",
    "pivot": "for each stopover k",
    "row": "  for each row i and column j",
    "test": "    if D[i, k] + D[k, j] < D[i, j]",
    "improve": "      D[i, j] ← D[i, k] + D[k, j]",
    "cycle": "      if D[i, i] < 0, a cycle is negative",
    "goal": "any route is now a look-up in D",
}


def floyd_warshall(graph: StepGraph, board: Board) -> Iterator[Step]:
    table, last_edge = board.record("D"), dict[tuple[int, int], Edge]()
    name, show, vertices = graph.name, graph.show, graph.vertices
    start = next(iter(graph.starts), None)  # its row stands on the graph

    def write(i: int, j: int, cost: float, edge: Edge) -> None:
        table[i, j], last_edge[i, j] = cost, edge
        if i == start:
            board.labels[0][j] = cost + graph.starts[i]

    def path(i: int, j: int) -> list[Edge]:
        edges: list[Edge] = []
        while j != i and len(edges) < graph.size:
            edges.append(last_edge[i, j])
            j = edges[-1].tail
        return edges[::-1]

    for i in vertices:
        write(i, i, 0.0, Edge(i, i, 0.0))
        for edge in graph.edges_from(i):
            if edge.head == i and edge.weight < 0:
                yield negative_cycle(
                    graph, board, [edge], f"{name(i)} has a loop that costs less than nothing."
                )
                return
            if edge.weight < table.get((i, edge.head), inf):
                write(i, edge.head, edge.weight, edge)
    said = (
        "The table begins with the single edges. "
        "D[i, j] is the best way from row i to column j that is known so far."
    )
    yield Step("start", said, phase="Begin")
    for k in vertices:
        said = (
            f"From now on, paths may also pass through {name(k)}. "
            "Its own row and column cannot change in this round."
        )
        yield Step("pivot", said, k, phase=f"Through {name(k)}", cells=((k, k),))
        for i in (each for each in vertices if each != k):
            if (i, k) not in table:
                said = f"No way from {name(i)} to {name(k)} is known, so nothing in its row can change."
                yield Step("row", said, k, turn=True, cells=((i, k),))
                continue
            for place, j in enumerate(each for each in vertices if each != k):
                there, onward, old = table[i, k], table.get((k, j), inf), table.get((i, j), inf)
                text = f"{name(i)} to {name(k)} is {show(there)}, and on to {name(j)} is {show(onward)}."
                is_better = there + onward < old - graph.rounding
                ways = path(i, k) + path(k, j) if onward < inf else []
                edges = tuple((edge, "improved" if is_better else "rejected") for edge in ways)
                step = Step("test", text, k, edges, turn=not place, cells=((i, j), (i, k), (k, j)))  # type: ignore[arg-type]
                if is_better and i == j:
                    table[i, i] = there + onward
                    yield negative_cycle(graph, board, ways, text)._replace(cells=step.cells)
                    return
                if is_better:
                    write(i, j, there + onward, last_edge[k, j])
                    verdict = "is the first way found" if old == inf else f"beats {show(old)}"
                    yield step._replace(line="improve", text=f"{text} {show(there + onward)} {verdict}.")
                elif onward == inf:
                    yield step._replace(
                        text=(
                            f"No way on from {name(k)} to {name(j)} is known, "
                            f"so {name(i)} to {name(j)} stays {show(old)}."
                        )
                    )
                else:
                    yield step._replace(text=f"{text} {show(there + onward)} is no better than {show(old)}.")
        board.settled[0][k] = True
    costs = {
        (i, j): a + table[i, j] + b
        for i, a in graph.starts.items()
        for j, b in graph.goals.items()
        if (i, j) in table
    }
    if costs:
        i, j = min(costs, key=costs.__getitem__)
        yield tell.found(graph, board, i, path(i, j), "The table is complete.")._replace(cells=((i, j),))
    elif graph.goals:
        yield tell.exhausted(graph, board, "The table is complete, and the goal's cell is ∞.")._replace(
            line="goal"
        )
    else:
        said = "The table is complete: it holds the cost of the best way between every two vertices."
        yield Step("goal", said, phase="Result")


def tables(graph: StepGraph, board: Board, step: Step | None) -> list[Table]:
    table, vertices = board.record("D"), graph.vertices
    names = graph.name, graph.name
    matrix = matrix_table(
        "D", vertices, vertices, names, lambda i, j: graph.show(table.get((i, j), inf)), step
    )
    stopover = step.vertex if step and step.line != "goal" else None
    listed = [row.vertex for row in matrix.rows]
    if stopover is None or stopover not in listed or graph.name(stopover) not in matrix.header[1:]:
        return [matrix]
    return [matrix._replace(cross=(listed.index(stopover), matrix.header.index(graph.name(stopover), 1)))]


LESSON = Lesson(
    "Floyd–Warshall",
    "Searches",
    CODE,
    floyd_warshall,
    tables,
    lambda graph: graph.size**3,
    label_name="the start's row of D",
    states=("Has a label", "May be a stopover"),
    trace="tables",
)
