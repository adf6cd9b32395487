"""A* from both ends.

If each side used its own estimate, the two would see different lengths for one edge, and could not tell
when to stop. So both are steered by half the difference of the two estimates. At any vertex the two pulls
cancel, and the rule for stopping is that of Dijkstra from both ends.
"""

from collections.abc import Iterator
from dataclasses import replace

from routescope.core.steps.board import Board
from routescope.core.steps.searches import bidirectional
from routescope.core.steps.step import Step
from routescope.core.steps.subjects import StepGraph

CODE = {"key": "key ← d + (h to the far end − h to its own) / 2", **bidirectional.CODE}


def pull(graph: StepGraph, v: int, side: int) -> float:
    return (graph.h(v, side) - graph.h(v, 1 - side)) / 2


def bidirectional_astar(graph: StepGraph, board: Board) -> Iterator[Step]:
    if not board.is_resumed:
        text = (
            "Each side is drawn towards the other end by half the difference of two estimates "
            f"({graph.estimate_name}). "
            "At any vertex the two pulls cancel, so two keys add up to the cost of a path."
        )
        yield Step("key", text, phase="The keys")
    yield from bidirectional.bidirectional(graph, board, lambda v, side: pull(graph, v, side))


LESSON = replace(bidirectional.LESSON, title="Bidirectional A*", code=CODE, run=bidirectional_astar)
