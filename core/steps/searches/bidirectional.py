"""Dijkstra's algorithm from both ends in turn. The first meeting is only a candidate."""

from collections.abc import Callable, Iterator
from math import inf

from routescope.core.steps.board import Board
from routescope.core.steps.searches import telling as tell
from routescope.core.steps.step import Edge, Lesson, Step
from routescope.core.steps.subjects import StepGraph
from routescope.core.steps.tables import Row, Table, queue_table

CODE = {
    "start": "queue the start forward and the goal backward",
    "loop": "while the two least keys add up to less than best",
    "take": "  u ← take the least key, from each side in turn",
    "edges": "  for each edge of u on that side, to v, weight w",
    "test": "    if v is not settled and d[u] + w < d[v]",
    "improve": "      d[v] ← d[u] + w, parent[v] ← u, queue v",
    "meet": "      if v's two labels beat best, best ← their sum",
    "goal": "return the path through the best meeting",
    "end": "without a meeting there is no path",
}
SIDES = "forward", "backward"


def bidirectional(
    graph: StepGraph, board: Board, pull: Callable[[int, int], float] = lambda v, side: 0.0
) -> Iterator[Step]:
    """A vertex's key is its label plus its `pull`, which Dijkstra does without."""
    name, show, facts = graph.name, graph.show, board.facts
    for side, how in enumerate(
        ("One search spreads from it.", "The other spreads from it, against the arrows.")
    ):
        yield from tell.begin(graph, board, lambda v, cost, side=side: cost + pull(v, side), side, how)  # type: ignore[misc]
    for v in () if board.is_resumed else graph.starts:
        yield from meet(graph, board, v, 0)
    side = facts.get("side", 0)
    while all(board.queues):
        least = [queue[queue.first()] for queue in board.queues]
        if "best" in facts:
            total = f"The least keys are {show(least[0])} and {show(least[1])}, together {show(sum(least))}."
            if sum(least) >= facts["best"]:
                text = (
                    f"{total} No path that is still to be found can beat {show(facts['best'])}, "
                    "so the search may stop."
                )
                yield Step("loop", text)
                break
            text = (
                f"{total} That is less than the best meeting, {show(facts['best'])}, "
                "so a better path may still be found. The search may not stop yet."
            )
            yield Step("loop", text)
        d, parent, queue, settled = board.side(side)
        u = queue.take()
        settled[u] = True
        yield tell.take(
            graph,
            board,
            u,
            least[side],
            f"It is the {SIDES[side]} side's turn. {name(u)} has its least key, {show(least[side])}, "
            "and is settled.",
            side,
        )
        for edge in graph.edges_from(u, side):
            v, way = edge.head, d[u] + edge.weight
            old = d.get(v, inf)
            if v not in settled and way < old:
                d[v], parent[v], queue[v] = way, edge, way + pull(v, side)
                yield tell.better(graph, board, edge, old, side)
                yield from meet(graph, board, v, side)
            else:
                yield tell.no_better(graph, board, edge, side)
        side = 1 - side
    else:
        empty = int(bool(board.queues[0]))
        if "best" not in facts:
            yield tell.exhausted(graph, board, f"The {SIDES[empty]} queue is empty.", empty)
            return
        yield Step("loop", f"The {SIDES[empty]} queue is empty, so no better meeting can come.")
    yield tell.found(graph, board, *joined(board), f"The halves join at {name(facts['meeting'])}:")


def meet(graph: StepGraph, board: Board, v: int, side: int) -> Iterator[Step]:
    """If both sides have reached `v`, there is a path through it."""
    if v in board.labels[0] and v in board.labels[1]:
        there, onward, best = board.labels[0][v], board.labels[1][v], board.facts.get("best", inf)
        text = (
            f"Both sides have reached {graph.name(v)}: {graph.show(there)} + {graph.show(onward)} = "
            f"{graph.show(there + onward)}."
        )
        if there + onward < best:
            board.facts["best"], board.facts["meeting"] = there + onward, v
            verdict = (
                "This first meeting is only a candidate."
                if best == inf
                else f"That beats {graph.show(best)}, and is the best meeting so far."
            )
        else:
            verdict = f"The best meeting stays at {graph.show(best)}."
        yield Step("meet", f"{text} {verdict}", v, side=side)


def joined(board: Board) -> tuple[int, list[Edge]]:
    """The first vertex and the edges of the path through the best meeting."""
    meeting = board.facts["meeting"]
    there, onward = (tell.climb(board, meeting, side) for side in (0, 1))
    turned = [edge._replace(tail=edge.head, head=edge.tail) for edge in reversed(onward)]
    return there[0].tail if there else meeting, there + turned


def meeting_table(graph: StepGraph, board: Board) -> Table:
    v, rows = board.facts.get("meeting"), []
    if v is not None:
        costs = board.labels[0][v], board.labels[1][v], board.facts["best"]
        rows = [Row("best", (graph.name(v), *map(graph.show, costs)), v)]
    return Table("Best meeting", ("", "forward", "backward", "best"), "<>>>", rows, most_rows=1, is_wide=True)


def tables(graph: StepGraph, board: Board, step: Step | None) -> list[Table]:
    def of(side: int) -> Table:
        key = board.queues[side].__getitem__
        columns = {"d": board.labels[side].__getitem__, "key": key} if graph.estimates else {"key = d": key}
        return queue_table(graph, board, columns, SIDES[side].capitalize(), side)._replace(
            side=side, is_wide=False
        )

    return [meeting_table(graph, board), of(0), of(1)]


LESSON = Lesson(
    "Bidirectional Dijkstra",
    "Searches",
    CODE,
    bidirectional,
    tables,
    lambda graph: 4 * graph.size + 2 * graph.edge_count,
    label_name="from the start | to the goal",
    key_name="key",
)
