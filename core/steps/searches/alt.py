"""ALT: A*, with estimates from landmarks and the triangle inequality."""

from collections.abc import Iterator
from dataclasses import replace

from routescope.core.steps.board import Board
from routescope.core.steps.searches import astar
from routescope.core.steps.step import Step
from routescope.core.steps.subjects import StepGraph

_LANDMARK_COLOUR = 5
CODE = {
    "landmark": "measure all distances from and to landmarks L",
    "bound": "h[v] ← the largest d(v, L) − d(goal, L)",
    "bound, continued": "    or d(L, goal) − d(L, v)",
    **astar.CODE,
}


def alt(graph: StepGraph, board: Board) -> Iterator[Step]:
    if not board.is_resumed:
        for number, landmark in enumerate(graph.landmarks):
            board.groups[landmark] = _LANDMARK_COLOUR
            text = (
                f"{graph.name(landmark)} is a landmark. Its distances from and to every vertex are "
                "measured once, for all routes."
            )
            yield Step("landmark", text, landmark, phase="" if number else "Landmarks")
        for v in list(graph.starts)[:1]:
            text = (
                "A detour is never shorter, so two vertices are at least as far apart as their "
                "distances to a "
                f"landmark differ. For {graph.name(v)} and the goal the largest difference is "
                f"{graph.show(graph.h(v))}."
            )
            yield Step("bound", text, v)
    yield from astar.astar(graph, board)


LESSON = replace(astar.LESSON, title="ALT (landmarks)", code=CODE, run=alt)
