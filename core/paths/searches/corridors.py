"""A* for mazes, where most cells lie in a corridor and need not wait in the queue."""

from typing import Any

import numpy as np

from routescope.core.compiled import allocation_free, early, inlined
from routescope.core.graph.grid import MAX_SIDE
from routescope.core.paths.query import Found, Query, Workspace, workspace
from routescope.core.paths.searches.classic import (
    MANHATTAN,
    OCTILE,
    Adjacency,
    Estimate,
    one_ended,
    path_found,
)
from routescope.core.paths.searches.heap import pop, push

_index: Any = np.uint32  # spares the check for a negative index
_MOST_WAYS = 2.25  # out of a cell, on average
_Gauge = tuple[float, float, float, float]  # the goal's x and y, the scale, and what a diagonal saves


@inlined
def _estimate(points: np.ndarray, state: int, gauge: _Gauge) -> float:
    dx, dy = abs(points[state, 0] - gauge[0]), abs(points[state, 1] - gauge[1])
    return gauge[2] * (dx + dy - gauge[3] * min(dx, dy))


@early
@allocation_free
def _search(
    graph: Adjacency, points: np.ndarray, gauge: _Gauge, start: int, goal: int, space: Workspace
) -> int:
    """Returns the number settled.

    A cell with one way on passes its cost along at once, and again if a better one comes from the other end.
    It counts as settled if the queue would have reached it before the goal.
    """
    offsets, heads, weights = graph
    costs, parents, settled, touched = space.costs[0], space.parents[0], space.settled[0], space.touched
    keys, items = space.heap_keys[0], space.heap_items[0]
    costs[start], parents[start], touched[1] = 0.0, -1, 2 * start
    size, written = push(keys, items, 0, 0.0, start), 1
    while size and not settled[goal]:
        state = _index(items[0])
        size = pop(keys, items, size)
        if settled[state]:
            continue
        settled[state] = True
        for first in range(_index(offsets[state]), _index(offsets[_index(state + 1)])):
            tail, arc, cost = state, _index(first), costs[state]
            while True:
                head, cost = _index(heads[arc]), cost + weights[arc]
                if cost >= costs[head] or settled[head]:
                    break
                is_new, onward = costs[head] == np.inf, _index(offsets[head])
                costs[head], parents[head] = cost, arc
                touched[_index(written + 1)] = 2 * head
                written += is_new
                if offsets[_index(head + 1)] != onward + 2 or head == goal:
                    size = push(keys, items, size, cost + _estimate(points, head, gauge), head)
                    break
                tail, arc = head, _index(onward + (heads[onward] == tail))
    touched[0], last_key, steps = written, costs[goal] * max(gauge[2], 1.0), 0
    for slot in range(1, written + 1):
        state = _index(touched[slot] >> 1)
        is_near = costs[state] + 2 * MAX_SIDE <= last_key  # whatever its estimate, which is slow to fetch
        steps += is_near or costs[state] + _estimate(points, state, gauge) <= last_key
    return steps


def astar(query: Query, estimate: Estimate) -> Found:
    """Along corridors in a maze, if it has a grid's own estimate and the order is not to be shown."""
    is_maze = len(query.arcs.heads) < _MOST_WAYS * query.arcs.state_count
    is_suited = is_maze and estimate.is_safe and estimate.metric in (MANHATTAN, OCTILE)
    ends = query.start.virtual_edges, query.goal.virtual_edges
    if query.in_order or not is_suited or not all(len(each) == 1 and each[0].edge < 0 for each in ends):
        return one_ended(query, estimate)
    space, start, goal = workspace(query), ends[0][0].state, ends[1][0].state
    saving = 2 - 2**0.5 if estimate.metric == OCTILE else 0.0
    gauge = float(estimate.goal[0]), float(estimate.goal[1]), estimate.scale, saving
    graph = query.arcs.offsets, query.arcs.heads, query.weights.arcs
    settled = _search(graph, estimate.points, gauge, start, goal, space)
    return path_found(query, space, goal if space.settled[0, goal] else -1, settled)
