"""Bellman–Ford: try every edge, round after round. Negative weights do not mislead it."""

from collections.abc import Iterator
from itertools import count
from math import inf

from routescope.core import wording
from routescope.core.steps.board import Board
from routescope.core.steps.searches import telling as tell
from routescope.core.steps.step import Edge, Lesson, Step, distance_label
from routescope.core.steps.subjects import StepGraph
from routescope.core.steps.tables import Table, label_table, log_table

CODE = {
    "start": "d[start] ← 0",
    "round": "repeat, for at most n rounds",
    "edges": "  for each edge u → v, of weight w",
    "test": "    if d[u] + w < d[v]",
    "improve": "      d[v] ← d[u] + w, parent[v] ← u",
    "stable": "  if nothing has changed, stop",
    "cycle": "if round n changed a label, a cycle is negative",
    "goal": "return the goal's path",
}


def bellman_ford(graph: StepGraph, board: Board) -> Iterator[Step]:
    d, parent, _, settled = board.side()
    name, rounds = graph.name, board.record("rounds")
    for v, cost in graph.starts.items():
        d[v] = cost
        text = (
            f"{name(v)} is {graph.show(cost)}, and all others are ∞. There is no queue: "
            "every round tries all the edges."
        )
        yield Step("start", text, v, phase="Begin")
    for number in count(1):
        text = (
            f"Round {number}. After it, every path of up to {wording.count(number, 'edge')} has been tried."
        )
        yield Step("round", text, phase=f"Round {number}")
        changed = []
        for u in graph.vertices:
            edges = graph.edges_from(u)
            if edges and u not in d:
                text = f"{name(u)} is still ∞, so its edges cannot improve anything."
                yield Step("edges", text, u, turn=True)
                continue
            for edge in edges:
                v, way = edge.head, d[u] + edge.weight
                old = d.get(v, inf)
                if way < old - graph.rounding:
                    step = tell.better(graph, board, edge, old)
                    d[v], parent[v] = way, edge
                    changed.append(v)
                    step = step._replace(asks="Which vertex's label falls next?", answers=(v,))
                else:
                    step = tell.no_better(graph, board, edge)
                yield step._replace(turn=edge is edges[0])
        rounds.push((str(number), graph.listing(list(dict.fromkeys(changed)), 3)))
        if not changed:
            break
        if number >= graph.size:
            yield negative_cycle(
                graph,
                board,
                _cycle_before(graph, board, changed[-1]),
                f"Round {number} still changed a label, though no path needs so many edges.",
            )
            return
        text = f"Round {number} lowered {wording.count(len(set(changed)), 'label')}, so another must follow."
        yield Step("stable", text)
    settled.become(dict.fromkeys(d, True))
    yield Step("stable", f"Round {number} changed nothing, so no later round could. Every label is final.")
    if reached := [v for v in graph.goals if v in d]:
        yield tell.arrive(graph, board, min(reached, key=lambda v: d[v] + graph.goals[v]))
    else:
        yield tell.exhausted(graph, board, "The labels are complete.")._replace(line="goal")


def _cycle_before(graph: StepGraph, board: Board, v: int) -> list[Edge]:
    """Going back n parents from a vertex that changed in round n ends on the cycle."""
    parent = board.parents[0]
    for _ in range(graph.size):
        v = parent[v].tail
    cycle = [parent[v]]
    while cycle[-1].tail != v:
        cycle.append(parent[cycle[-1].tail])
    return cycle[::-1]


def negative_cycle(graph: StepGraph, board: Board, cycle: list[Edge], why: str) -> Step:
    first = min(range(len(cycle)), key=lambda place: graph.rank(cycle[place].tail))
    vertices = [edge.tail for edge in (*cycle[first:], *cycle[: first + 1])]
    for edge in cycle:
        board.edges[edge] = "path"
    weight = graph.show(sum(edge.weight for edge in cycle))
    board.facts["failure"] = failure = (
        f"{graph.chain(vertices, 60)} is a negative cycle, of weight {weight}. "
        "Each lap makes a path cheaper, so there is no best one."
    )
    return Step("cycle", f"{why} {failure}", phase="Result")


def tables(graph: StepGraph, board: Board, step: Step | None) -> list[Table]:
    return [
        label_table(graph, board, step, "Distances", "d"),
        log_table("Round", ("", "lowered"), "<<", board.record("rounds"), step),
    ]


def most_steps(graph: StepGraph) -> float:
    """A road map needs about as many rounds as there are vertices along its side."""
    return min(graph.size, graph.size**0.5 + 8) * (graph.edge_count + graph.size)


LESSON = Lesson(
    "Bellman–Ford",
    "Searches",
    CODE,
    bellman_ford,
    tables,
    most_steps,
    label=distance_label,
    label_name="d, the cost from the start",
    states=("Has a label", "Final"),
    why_not=lambda graph, board, v: (
        "The edges are tried in the order of their first vertex, and an earlier one lowers another label."
    ),
    trace="phases",
)
