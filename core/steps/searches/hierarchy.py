"""A contraction hierarchy: take the vertices out in turn, keep distances by shortcuts, and search upward."""

import heapq
from collections.abc import Callable, Iterator
from math import inf

import numpy as np

from routescope.core import wording
from routescope.core.paths.searches.hierarchy import Upward, unpack
from routescope.core.steps.board import Board
from routescope.core.steps.searches import bidirectional
from routescope.core.steps.searches import telling as tell
from routescope.core.steps.step import Edge, Lesson, Role, Step, plain_label
from routescope.core.steps.subjects import StepGraph
from routescope.core.steps.tables import Table, log_table

CODE = {
    "contract": "for each vertex x, the least important first",
    "pair": "  for each two edges u → x → v",
    "witness": "    search for a way from u to v that avoids x",
    "shortcut": "    if none is as short, add a shortcut u → v",
    "remove": "  take x out of the graph",
    "start": "search from both ends, and only upward:",
    "take": "  u ← take the least d, while it is below best",
    "meet": "  if u's two labels beat best, best ← their sum",
    "test": "  unless u is cheaper to reach from above,",
    "improve": "    relax its edges to more important vertices",
    "goal": "unpack the shortcuts of the best meeting's path",
}
MOST_CONTRACTED = 100  # vertices; of a larger graph only the searches are told
Upwards = Callable[[int, int], list[Edge]]  # a vertex and a side: the edges to more important vertices


def hierarchy(graph: StepGraph, board: Board) -> Iterator[Step]:
    """The order of importance is the kernel's, which rates a vertex by the shortcuts that it needs."""
    prepared = graph.hierarchy
    assert prepared is not None
    if graph.size <= MOST_CONTRACTED:
        up: list[dict[int, list[Edge]]] = [{}, {}]
        parts: dict[tuple[int, int], list[Edge]] = {}  # the graph's own edges, for each edge or shortcut
        yield from contract(graph, board, sorted(graph.vertices, key=prepared.ranks.item), up, parts)
        yield from climb(graph, board, lambda v, side: up[side][v], lambda edge: parts[edge.tail, edge.head])
    else:
        text = (
            f"All {graph.size:,} vertices were contracted beforehand, which is too much to tell. "
            "Watch that on a small graph."
        )
        yield Step("contract", text, phase="Contract")
        yield from climb(graph, board, *_read(graph, prepared))


def contract(
    graph: StepGraph,
    board: Board,
    order: list[int],
    up: list[dict[int, list[Edge]]],
    parts: dict[tuple[int, int], list[Edge]],
) -> Iterator[Step]:
    name, show = graph.name, graph.show
    out: dict[int, dict[int, Edge]] = {v: {} for v in order}  # the graph that is left
    for u in order:
        for edge in sorted(graph.edges_from(u), key=lambda each: each.weight):
            if edge.head != u and edge.head not in out[u]:
                out[u][edge.head], parts[u, edge.head] = edge, [edge]
    for rank, x in enumerate(order, 1):
        ins = [out[u][x] for u in graph.vertices if x in out.get(u, ())]
        outs = sorted(out[x].values(), key=lambda edge: graph.rank(edge.head))
        board.record("rank")[x] = rank
        text = (
            f"{name(x)} gets rank {rank}: of those left, it is rated the cheapest to take out. "
            f"It has {wording.count(len(ins), 'edge')} in and {len(outs)} out."
        )
        yield Step("contract", text, x, turn=True, phase="Contract" * (rank == 1))
        for first, second in ((a, b) for a in ins for b in outs if a.tail != b.head):
            u, v, cost = first.tail, second.head, first.weight + second.weight
            through: tuple[tuple[Edge, Role], ...] = ((first, "tried"), (second, "tried"))
            text = f"{graph.chain([u, x, v])} costs {show(cost)}. Is there a way as short without {name(x)}?"
            yield Step("pair", text, x, through)
            length, way = witness(out, u, v, x)
            found = f"{graph.chain([u, *(edge.head for edge in way)])} costs {show(length)}"
            if length <= cost:
                text = f"Yes: {found}. That is a witness, so no shortcut is needed."
                yield Step("witness", text, x, tuple((edge, "improved") for edge in way))
                continue
            text = (
                f"No: the best other way, {found}."
                if way
                else f"No: the search finds no other way from {name(u)} to {name(v)}."
            )
            yield Step("witness", text, x, tuple((edge, "rejected") for edge in way))
            out[u][v], parts[u, v] = Edge(u, v, cost), parts[u, x] + parts[x, v]
            board.edges[out[u][v]] = "shortcut"
            board.record("shortcuts").push((graph.chain([u, v]), show(cost), name(x)))
            text = (
                f"A shortcut {graph.chain([u, v])} of {show(cost)} keeps that distance once {name(x)} "
                "is gone."
            )
            yield Step("shortcut", text, x, ((out[u][v], "improved"),))
        up[0][x], up[1][x] = outs, [edge._replace(tail=x, head=edge.tail) for edge in ins]
        del out[x]
        for edge in ins:
            del out[edge.tail][x]
        board.settled[0][x] = True
        text = f"{name(x)} is taken out. Among the {len(out)} that are left, every distance is as it was."
        yield Step("remove", text)
    board.settled[0].become({})


def witness(out: dict[int, dict[int, Edge]], start: int, goal: int, avoided: int) -> tuple[float, list[Edge]]:
    """Dijkstra's algorithm around the avoided vertex: the cost and the edges of the best way."""
    queue, done = [(0.0, start, list[Edge]())], {avoided}
    while queue:
        cost, u, way = heapq.heappop(queue)
        if u == goal:
            return cost, way
        if u not in done:
            done.add(u)
            for edge in out[u].values():
                heapq.heappush(queue, (cost + edge.weight, edge.head, [*way, edge]))
    return inf, []


def climb(
    graph: StepGraph, board: Board, upwards: Upwards, unpacked: Callable[[Edge], list[Edge]]
) -> Iterator[Step]:
    name, show, facts = graph.name, graph.show, board.facts
    facts["searching"] = True
    for side in (0, 1):
        for step in tell.begin(
            graph, board, lambda v, cost: cost, side, "This search only climbs, to vertices of higher rank."
        ):
            yield step._replace(phase=step.phase and "Search upward")
    while waiting := [(queue[queue.first()], side) for side, queue in enumerate(board.queues) if queue]:
        least, side = min(waiting)
        if least >= facts.get("best", inf):
            text = (
                f"The least d left is {show(least)}, which cannot beat the best meeting, "
                f"{show(facts['best'])}."
            )
            yield Step("take", text)
            break
        d, parent, queue, settled = board.side(side)
        u = queue.take()
        settled[u] = True
        text = (
            f"{name(u)} has the least d of both queues, {show(least)}, "
            f"on the {bidirectional.SIDES[side]} side."
        )
        yield Step(
            "take", text, u, side=side, turn=True, asks="Which vertex leaves a queue next?" * (u in parent)
        )
        yield from bidirectional.meet(graph, board, u, side)
        if above := next((e for e in upwards(u, 1 - side) if d.get(e.head, inf) + e.weight < least), None):
            text = (
                f"Down from {name(above.head)}, {name(u)} costs only {show(d[above.head] + above.weight)}. "
                "No best path climbs through it, so its edges are skipped."
            )
            yield Step("test", text, u, ((above, "tried"),), side)
            continue
        for edge in upwards(u, side):
            v, way = edge.head, least + edge.weight
            if way < (old := d.get(v, inf)):
                d[v], parent[v], queue[v] = way, edge, way
                yield tell.better(graph, board, edge, old, side)
            else:
                yield tell.no_better(graph, board, edge, side)._replace(line="improve")
    if "best" not in facts:
        facts["failure"] = "The two upward searches never met, so there is no route."
        yield Step("goal", facts["failure"], phase="Result")
        return
    first, packed = bidirectional.joined(board)
    why = (
        f"The best meeting is at {name(facts['meeting'])}. "
        f"With its {wording.count(sum(edge.id < 0 for edge in packed), 'shortcut')} unpacked,"
    )
    yield tell.found(graph, board, first, [part for edge in packed for part in unpacked(edge)], why)


def _read(graph: StepGraph, prepared: Upward) -> tuple[Upwards, Callable[[Edge], list[Edge]]]:
    """The edges and shortcuts of the compiled hierarchy."""
    arcs, rows = graph.arcs, {}

    def upwards(v: int, side: int) -> list[Edge]:
        edges, slot = [], 2 * prepared.ranks.item(v) + side
        for row in range(*prepared.offsets[slot : slot + 2].tolist()):
            upper, (arc, second, _) = prepared.states.item(prepared.uppers[row]), prepared.parts[row].tolist()
            edges.append(
                Edge(v, upper, prepared.weights.item(row), arcs.edges.item(arc) if second < 0 else -1)
            )
            rows[(upper, v) if side else (v, upper)] = row
        return edges

    def unpacked(edge: Edge) -> list[Edge]:
        own = unpack(prepared.parts, np.array([rows[edge.tail, edge.head]], np.int32))
        columns = (column[own].tolist() for column in (arcs.tails, arcs.heads, graph.weights, arcs.edges))
        return [Edge(*each) for each in zip(*columns, strict=True)]

    return upwards, unpacked


def tables(graph: StepGraph, board: Board, step: Step | None) -> list[Table]:
    if "searching" in board.facts and step:
        return bidirectional.tables(graph, board, step)
    return [log_table("Shortcuts", ("", "cost", "skips"), "<><", board.record("shortcuts"), step)]


def label(graph: StepGraph, board: Board, v: int) -> str:
    rank = board.record("rank").get(v)
    return " · ".join(filter(None, [rank and f"rank {rank}", plain_label(graph, board, v)]))


def most_steps(graph: StepGraph) -> float:
    return 4 * graph.edge_count**2 / max(graph.size, 1) if graph.size <= MOST_CONTRACTED else 0


LESSON = Lesson(
    "Contraction hierarchy",
    "Searches",
    CODE,
    hierarchy,
    tables,
    most_steps,
    label,
    "from the start | to the goal",
    trace="last table",
)
