"""The steps that the searches have in common."""

from collections.abc import Callable, Iterator
from math import inf

from routescope.core import wording
from routescope.core.steps.board import Board
from routescope.core.steps.step import Edge, Step
from routescope.core.steps.subjects import StepGraph


def begin(
    graph: StepGraph, board: Board, key: Callable[[int, float], float], side: int = 0, more: str = ""
) -> Iterator[Step]:
    """Label the start, or for side 1 the goal, and queue it. `key` takes a vertex and its label."""
    if board.is_resumed:
        return
    d, _, queue, _ = board.side(side)
    end, phase = ("start", "goal")[side], "" if side else "Begin"
    for v, cost in (graph.starts, graph.goals)[side].items():
        d[v], queue[v] = cost, key(v, cost)
        text = f"{graph.name(v)} is the {end}, so it is 0 and waits in the queue. {more}"
        if cost:
            text = (
                f"The {end} lies along a street, {graph.amount(cost)} from {graph.name(v)}, "
                "which joins the queue."
            )
        yield Step("start", text.strip(), v, side=side, phase=phase)
        phase = ""


def take(graph: StepGraph, board: Board, u: int, key: float, text: str, side: int = 0) -> Step:
    """`u` has left the queue, where it had this key."""
    queue = board.queues[side]
    if queue and queue[other := queue.first()] == key:
        rule = ", and comes first by name" if graph.ties_by_name else "; either could go first"
        text += f" It ties with {graph.name(other)}{rule}."
    is_first = not board.is_resumed and len(board.settled[0]) + len(board.settled[1]) == 1
    asks = "" if is_first else f"Which vertex leaves the {'backward ' * side}queue next?"
    return Step("take", text, u, side=side, turn=True, phase="Search" * is_first, asks=asks)


def arithmetic(graph: StepGraph, board: Board, edge: Edge, side: int = 0) -> str:
    label = board.labels[side][edge.tail]
    return f"{graph.name(edge.tail)} is {graph.show(label)} and the edge is {graph.show(edge.weight)}."


def better(graph: StepGraph, board: Board, edge: Edge, old: float, side: int = 0, more: str = "") -> Step:
    way, v = graph.show(board.labels[side][edge.tail] + edge.weight), graph.name(edge.head)
    verdict = f"{way} is less than the {graph.show(old)} that {v} had, and replaces it."
    if old == inf:
        verdict = f"{way} is the first way found {'from' if side else 'to'} {v}."
    text = f"{arithmetic(graph, board, edge, side)} {verdict} {more}".strip()
    return Step("improve", text, edge.tail, ((edge, "improved"),), side)


def no_better(graph: StepGraph, board: Board, edge: Edge, side: int = 0) -> Step:
    d, v = board.labels[side], graph.name(edge.head)
    way, has = d[edge.tail] + edge.weight, d.get(edge.head, inf)
    verdict = f"{graph.show(way)} is no better than the {graph.show(has)} that {v} has, so nothing changes."
    if way < has - 1e-9 * abs(has):
        cause = "a negative edge" if graph.map.has_negative_weights else "an estimate that falls too steeply"
        verdict = (
            f"{graph.show(way)} would beat the {graph.show(has)} of {v}, but {v} is settled and is not "
            f"looked at again. This is how {cause} misleads the search."
        )
    text = f"{arithmetic(graph, board, edge, side)} {verdict}"
    return Step("test", text, edge.tail, ((edge, "rejected"),), side)


def climb(board: Board, vertex: int, side: int = 0) -> list[Edge]:
    """The edges between a search's own end and a vertex, as it walked them."""
    edges, passed = [], set()
    while vertex not in passed and (edge := board.parents[side].get(vertex)):  # a negative cycle has no end
        edges.append(edge)
        passed.add(vertex)
        vertex = edge.tail
    return edges[::-1]


def found(
    graph: StepGraph, board: Board, first: int, edges: list[Edge], why: str, line: str = "goal"
) -> Step:
    """The path from the vertex `first`."""
    path = [first, *(edge.head for edge in edges)]
    cost = graph.starts[first] + sum(edge.weight for edge in edges) + graph.goals[path[-1]]
    board.facts["cost"], board.facts["path"] = cost, tuple(path)
    for edge in edges:
        board.edges[edge] = "path"
    text = f"{why} {graph.chain(path)} costs {graph.amount(cost)}."
    return Step(line, text, path[-1], phase="Result")


def arrive(graph: StepGraph, board: Board, goal: int, why: str = "") -> Step:
    edges, name = climb(board, goal), graph.name(goal)
    why = why or ("That is the goal." if goal == graph.goal_vertex else f"{name} is the goal.")
    return found(graph, board, edges[0].tail if edges else goal, edges, f"{why} The parents give the path:")


def exhausted(graph: StepGraph, board: Board, why: str = "The queue is empty.", side: int = 0) -> Step:
    """The search has nowhere left to go."""
    count = wording.count(len(board.labels[side]), "vertex", "vertices")
    if board.queues[0] and not graph.goals:
        text = f"All that is left in the queue is beyond the limit, {graph.amount(graph.limit)}."
        return Step("end", text, phase="Result")
    if not graph.goals:
        text = f"{why} The parents form a tree of the {count} that can be reached."
        return Step("end", text, phase="Result")
    extent = f"The goal can be reached from only {count}" if side else f"The start leads to only {count}"
    board.facts["failure"] = failure = f"{extent}, so there is no route."
    text = f"{why} {failure} The two lie in different strong components."
    return Step("end", text, side=side, phase="Result")
