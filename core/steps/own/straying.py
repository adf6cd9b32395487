"""The first step at which a user's search leaves the built-in one."""

from copy import copy
from math import inf, isclose
from typing import NamedTuple

import numpy as np

from routescope.core.paths.searches.own_runs import Run
from routescope.core.steps.board import Board
from routescope.core.steps.searches import astar, dijkstra
from routescope.core.steps.step import Edge
from routescope.core.steps.subjects import StepGraph


class Stray(NamedTuple):
    call: int  # of the run; their number if it is the function's end
    text: str


class _Turn(NamedTuple):
    vertex: int
    label: float
    parent: Edge | None
    gives: dict[int, float]  # the labels that it lowers


def first_stray(run: Run, graph: StepGraph) -> Stray | None:
    """Beside A* if it has asked for estimates, and else Dijkstra. They break ties as it did.

    Its labels may mean something else, so they count only if those of its first turn are the same.
    """
    calls = [
        (number, call)
        for number, call in enumerate(run.calls)
        if call.vertex is not None and call.vertex < graph.goal_vertex
    ]
    if graph.map.has_negative_weights or any(call.backward for _, call in calls):
        return None
    order = list(dict.fromkeys(call.vertex for _, call in calls if call.kind == "settle"))
    graph = copy(graph)
    graph.break_ties_as(np.array(order, int), np.zeros(len(order)))
    title, name, show = "A*" if run.has_estimated else "Dijkstra", graph.name, graph.show
    turns, done = _turns(graph, run.has_estimated, len(order) + 1), list[int]()
    given, compares_labels = dict[int, float](), True

    def missed() -> str:
        """What the built-in search did in the turn that has just ended, and this one did not."""
        nonlocal compares_labels
        turn = turns[len(done) - 1]
        lacking = [v for v, label in turn.gives.items() if not isclose(given.get(v, inf), label)]
        compares_labels &= len(done) > 1 or not lacking
        if not (lacking and compares_labels):
            return ""
        return (
            f"It has left {title}, which by now has given {name(lacking[0])} the label "
            f"{show(turn.gives[lacking[0]])}, by the edge from {name(turn.vertex)}."
        )

    for number, call in calls:
        v = call.vertex or 0
        if call.kind == "label" and done:
            turn, given[v] = turns[len(done) - 1], call.value
            if (
                compares_labels
                and len(done) > 1
                and v != turn.vertex
                and not isclose(turn.gives.get(v, -inf), call.value)
            ):
                own = f"gives it {show(turn.gives[v])}" if v in turn.gives else "does not change it"
                return Stray(number, f"Here it leaves {title}, which {own}.")
        elif call.kind == "settle" and v not in done:
            if len(done) == len(turns):
                break
            turn, parent = turns[len(done)], call.parent
            if text := done and missed():
                return Stray(number, text)
            if v != turn.vertex:
                return Stray(
                    number,
                    f"Here it leaves {title}, which settles {name(turn.vertex)} next, at {show(turn.label)}.",
                )
            if turn.parent and parent in done and not _is_as_good(graph, turns[done.index(parent)], turn):
                return Stray(
                    number,
                    f"Here it leaves {title}, which reaches {name(v)} from {name(turn.parent.tail)}, "
                    f"for {show(turn.label)}.",
                )
            done.append(v)
    if len(done) < len(turns) and not (run.traceback or run.is_cut_short):
        return Stray(
            len(run.calls),
            f"It has stopped, where {title} goes on to settle {name(turns[len(done)].vertex)}.",
        )
    return None


def _is_as_good(graph: StepGraph, parent: _Turn, turn: _Turn) -> bool:
    edges = graph.edges_from(parent.vertex)
    return any(edge.head == turn.vertex and isclose(parent.label + edge.weight, turn.label) for edge in edges)


def _turns(graph: StepGraph, is_steered: bool, most: int) -> list[_Turn]:
    board, turns = Board(graph.rank), list[_Turn]()
    for step in (astar.astar if is_steered else dijkstra.dijkstra)(graph, board):
        changes = board.flush()
        if step.turn and step.vertex is not None:
            if len(turns) == most:
                break
            turns.append(
                _Turn(step.vertex, board.labels[0][step.vertex], board.parents[0].get(step.vertex), {})
            )
        elif turns:
            turns[-1].gives.update(
                {change.key: change.new for change in changes if change.record == "label 0"}
            )
    return turns
