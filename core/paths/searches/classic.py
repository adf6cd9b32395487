"""The classic searches: Dijkstra and A* from one end or from both, breadth-first and depth-first."""

from typing import Any, NamedTuple

import numpy as np

from routescope.core.compiled import allocation_free, early, inlined, inner
from routescope.core.paths.query import NOWHERE, Found, Query, Steps, Workspace, workspace
from routescope.core.paths.searches.heap import pop, push

Adjacency = tuple[np.ndarray, np.ndarray, np.ndarray]  # offsets, neighbours, weights
VirtualEdges = tuple[np.ndarray, np.ndarray, np.ndarray]  # states, costs, position
_index: Any = np.uint32  # spares the check for a negative index


Gauge = tuple[int, np.ndarray, float]  # an estimate's metric, points and scale
STRAIGHT, MANHATTAN, OCTILE, TABLE = range(4)


@inlined
def _estimate(gauge: Gauge, state: int, aim: np.ndarray) -> float:
    metric, points, scale = gauge
    if scale == 0:
        return 0.0
    if metric == TABLE:
        most = 0.0
        for column in range(len(aim)):
            most = max(most, points[state, column] - aim[column])
        return scale * most
    dx, dy, dz = abs(points[state, 0] - aim[0]), abs(points[state, 1] - aim[1]), points[state, 2] - aim[2]
    if metric == STRAIGHT:
        return scale * np.sqrt(dx * dx + dy * dy + dz * dz)
    return scale * (dx + dy if metric == MANHATTAN else max(dx, dy) + (np.sqrt(2.0) - 1) * min(dx, dy))


@early
@allocation_free
def _estimate_all(gauge: Gauge, aim: np.ndarray, values: np.ndarray) -> None:
    for state in range(len(values)):
        values[state] = _estimate(gauge, _index(state), aim)


class Estimate(NamedTuple):
    """`scale` times the distance, in a `metric`, from a state's row of `points` to an end's own."""

    name: str
    metric: int
    points: np.ndarray
    scale: float
    start: np.ndarray
    goal: np.ndarray
    is_safe: bool  # it is known to fall along no arc by more than the arc costs

    def values(self, query: Query, towards_start: bool = False) -> np.ndarray:
        """By state."""
        values = np.empty(query.arcs.state_count)
        _estimate_all(self[1:4], self.start if towards_start else self.goal, values)
        return values


NO_ESTIMATE = Estimate("none", STRAIGHT, np.zeros((0, 3)), 0.0, np.zeros(3), np.zeros(3), True)


@inner
def _break_tie(
    keys: np.ndarray, items: np.ndarray, size: int, ranks: np.ndarray, settled: np.ndarray
) -> None:
    """Of the least keys, bring that of the least rank to the top of the heap."""
    for slot in range(1, size):
        is_tied = keys[slot] == keys[0] and not settled[items[slot]]
        if is_tied and ranks[items[slot]] < ranks[items[0]]:
            items[0], items[slot] = items[slot], items[0]


@inner
def _touch(touched: np.ndarray, side: int, state: int) -> None:
    touched[0] += 1
    touched[_index(touched[0])] = 2 * state + side


@early
@allocation_free
def _from_one_end(
    graph: Adjacency,
    start: VirtualEdges,
    goal: VirtualEdges,
    gauge: Gauge,
    ranks: np.ndarray,
    bound: float,
    space: Workspace,
    unqueued: np.ndarray,
    greedy: bool,
) -> tuple[int, int]:
    """A*, or without an estimate Dijkstra. Returns the last state and the number settled.

    A `greedy` search is ordered by the estimate alone, and keeps the first way that it finds to a state.

    A state with one way in has its final cost once the state before it has, so it can do without the
    queue: `unqueued` marks these, or is empty. They are settled early, so `space.order` is then not sorted,
    and those that the queue would never have reached are left out of the count.
    """
    offsets, heads, weights = graph
    costs, parents, settled, order = space.costs[0], space.parents[0], space.settled[0], space.order
    keys, items, exits, aim = space.heap_keys[0], space.heap_items[0], space.costs[1], goal[2]
    is_exit, settled_keys, touched = space.settled[1], space.heap_keys[1], space.touched
    for way in range(len(goal[0])):
        state = goal[0][way]
        exits[state], is_exit[state] = min(exits[state], goal[1][way]), True
        _touch(touched, 1, state)
    size = steps = scanned = 0
    for way in range(len(start[0])):
        state, cost = start[0][way], start[1][way]
        if cost < costs[state]:
            costs[state], parents[state] = cost, -1
            _touch(touched, 0, state)
            key = _estimate(gauge, _index(state), aim)
            size = push(keys, items, size, key if greedy else cost + key, state)
    best, last, is_steered = bound, -1, greedy or gauge[2] > 0
    while scanned < steps or (size and keys[0] < best):
        if scanned == steps:
            if len(ranks):
                _break_tie(keys, items, size, ranks, settled)
            state, key = items[0], keys[0]
            size = pop(keys, items, size)
            if settled[state]:
                continue
            settled[state], order[steps], settled_keys[steps] = True, state, key
            steps += 1
        tail = _index(order[_index(scanned)])
        scanned += 1
        reached = costs[tail]
        if is_exit[tail] and reached + exits[tail] < best:
            best, last = reached + exits[tail], tail
            if greedy or (exits[tail] == 0 and not len(unqueued)):
                break
        for arc in range(_index(offsets[tail]), _index(offsets[_index(tail + 1)])):
            head, key = _index(heads[arc]), reached + weights[arc]
            if key < costs[head] and not settled[head] and not (greedy and costs[head] < np.inf):
                costs[head], parents[head] = key, arc
                _touch(touched, 0, head)
                if is_steered:
                    key = _estimate(gauge, head, aim) + (0.0 if greedy else key)
                if len(unqueued) and unqueued[head] and key < best:
                    settled[head], order[_index(steps)], settled_keys[_index(steps)] = True, head, key
                    steps += 1
                else:
                    size = push(keys, items, size, key, head)
    for step in range(steps if len(unqueued) else 0):
        steps -= settled_keys[step] > best
    return last, steps


@early
@allocation_free
def _from_both_ends(
    graphs: tuple[Adjacency, Adjacency],
    ends: tuple[VirtualEdges, VirtualEdges],
    gauge: Gauge,
    ranks: np.ndarray,
    bound: float,
    space: Workspace,
    sizes: np.ndarray,
) -> tuple[int, int]:
    """Bidirectional A* or Dijkstra. Returns the meeting state and the number settled.

    Each side is steered by half the difference of the two estimates, so both see the same edge costs.
    The first meeting is only a candidate: the search ends when the frontiers together cannot beat it.
    """
    costs, parents, settled = space.costs, space.parents, space.settled
    best, meeting, steps = bound, -1, 0
    for side in range(2):
        states, way_costs, home = ends[side]
        for way in range(len(states)):
            state, cost = states[way], way_costs[way]
            if cost < costs[side, state]:
                costs[side, state], parents[side, state] = cost, -1
                _touch(space.touched, side, state)
                pull = (
                    _estimate(gauge, _index(state), ends[1 - side][2]) - _estimate(gauge, _index(state), home)
                ) / 2
                sizes[side] = push(
                    space.heap_keys[side], space.heap_items[side], sizes[side], cost + pull, state
                )
                if cost + costs[1 - side, state] < best:
                    best, meeting = cost + costs[1 - side, state], state
    side = 0
    while sizes[0] and sizes[1] and space.heap_keys[0, 0] + space.heap_keys[1, 0] < best:
        keys, items = space.heap_keys[side], space.heap_items[side]
        if len(ranks):
            _break_tie(keys, items, sizes[side], ranks, settled[side])
        state, size = items[0], sizes[side]
        settled[side, state], space.order[steps], space.sides[steps] = True, state, side
        steps += 1
        offsets, heads, weights = graphs[side]
        home, aim = ends[side][2], ends[1 - side][2]
        size = pop(keys, items, size)
        for arc in range(offsets[state], offsets[state + 1]):
            head, cost = _index(heads[arc]), costs[side, state] + weights[arc]
            if cost < costs[side, head] and not settled[side, head]:
                costs[side, head], parents[side, head] = cost, arc
                _touch(space.touched, side, head)
                if cost + costs[1 - side, head] < best:
                    best, meeting = cost + costs[1 - side, head], head
                if gauge[2] > 0:
                    cost += (_estimate(gauge, head, aim) - _estimate(gauge, head, home)) / 2
                size = push(keys, items, size, cost, head)
        # An outdated entry must neither use up a turn nor delay the end.
        while size and settled[side, items[0]]:
            size = pop(keys, items, size)
        sizes[side], side = size, 1 - side
    return meeting, steps


@early
@allocation_free
def _breadth_first(
    graph: Adjacency, starts: np.ndarray, goals: np.ndarray, space: Workspace
) -> tuple[int, int]:
    offsets, heads, weights = graph
    parents, seen, is_goal, queue = space.parents[0], space.settled[0], space.settled[1], space.order
    for state in goals:
        is_goal[state] = True
    size = steps = 0
    for state in starts:
        if not seen[state]:
            seen[state], parents[state], queue[size] = True, -1, state
            size += 1
    while steps < size:
        state = queue[steps]
        steps += 1
        if is_goal[state]:
            return state, steps
        for arc in range(offsets[state], offsets[state + 1]):
            head = _index(heads[arc])
            if weights[arc] < np.inf and not seen[head]:
                seen[head], parents[head], queue[size] = True, arc, head
                size += 1
    return -1, steps


@early
@allocation_free
def _depth_first(
    graph: Adjacency, starts: np.ndarray, goals: np.ndarray, space: Workspace
) -> tuple[int, int]:
    offsets, heads, weights = graph
    parents, seen, is_goal, stack = space.parents[0], space.settled[0], space.settled[1], space.heap_items[0]
    for state in goals:
        is_goal[state] = True
    size = steps = 0
    for state in starts[::-1]:
        parents[state], stack[size] = -1, state
        size += 1
    while size:
        size -= 1
        state = stack[size]
        if seen[state]:
            continue
        seen[state], space.order[steps] = True, state
        steps += 1
        if is_goal[state]:
            return state, steps
        # Pushed last to first, so that they are tried in the order that recursion would take.
        for arc in range(offsets[state + 1] - 1, offsets[state] - 1, -1):
            head = _index(heads[arc])
            if weights[arc] < np.inf and not seen[head]:
                parents[head], stack[size] = arc, head
                size += 1
    return -1, steps


@early
@allocation_free
def _climb(parents: np.ndarray, origins: np.ndarray, state: int, arcs: np.ndarray) -> tuple[int, int]:
    size = 0
    while parents[state] >= 0:
        arcs[size] = parents[state]
        state = origins[parents[state]]
        size += 1
    return state, size


def climb(parents: np.ndarray, origins: np.ndarray, state: int) -> tuple[int, np.ndarray]:
    """Follow parent arcs from a state. Returns the root, and the arcs in the order of the climb."""
    arcs = np.empty(len(parents), np.int32)
    root, size = _climb(parents, origins, state, arcs)
    return root, arcs[:size].copy()


NO_ARCS = np.zeros(0, np.int32)
_ALL_QUEUED = np.zeros(0, bool)


def _forward(query: Query) -> Adjacency:
    return query.arcs.offsets, query.arcs.heads, query.weights.arcs


def _backward(query: Query) -> Adjacency:
    return *query.arcs.reverse[:2], query.weights.reverse_arcs


def path_found(query: Query, space: Workspace, last: int, settled: int) -> Found:
    states = space.order[:settled]
    steps = Steps.of(states, np.zeros(settled, np.uint8), space.parents[0, states]) if query.record else None
    if last < 0:
        return Found(-1, NO_ARCS, settled, steps)
    root, arcs = climb(space.parents[0], query.arcs.tails, last)
    return Found(root, arcs[::-1].copy(), settled, steps)


def one_ended(query: Query, estimate: Estimate = NO_ESTIMATE, greedy: bool = False) -> Found:
    may_skip = not (query.in_order or greedy) and estimate.is_safe and estimate.metric == STRAIGHT
    space, unqueued = workspace(query), query.arcs.has_one_way_in if may_skip else _ALL_QUEUED
    ends = query.start[1:], (query.goal.states, query.goal.costs, estimate.goal)
    outcome = _from_one_end(
        _forward(query), *ends, estimate[1:4], query.ranks, query.bound, space, unqueued, greedy
    )
    return path_found(query, space, *outcome)


def two_ended(query: Query, estimate: Estimate = NO_ESTIMATE) -> Found:
    space, graphs = workspace(query), (_forward(query), _backward(query))
    ends = (*query.start[1:3], estimate.start), (*query.goal[1:3], estimate.goal)
    heap_sizes = np.zeros(2, np.int64)
    meeting, settled = _from_both_ends(
        graphs, ends, estimate[1:4], query.ranks, query.bound, space, heap_sizes
    )
    states, sides = space.order[:settled], space.sides[:settled]
    # The backward side knows arcs by their place in the reversed graph.
    labelled = np.append(states[sides == 1], meeting) if meeting >= 0 else states[sides == 1]
    slots = space.parents[1, labelled]
    space.parents[1, labelled[slots >= 0]] = query.arcs.reverse[2][slots[slots >= 0]]
    steps = Steps.of(states, sides, space.parents[sides, states]) if query.record else None
    if meeting < 0:
        return Found(-1, NO_ARCS, settled, steps)
    root, first_half = climb(space.parents[0], query.arcs.tails, meeting)
    _, second_half = climb(space.parents[1], query.arcs.heads, meeting)
    return Found(root, np.concatenate([first_half[::-1], second_half]), settled, steps)


def blind(query: Query, deep: bool) -> Found:
    space = workspace(query)
    search = _depth_first if deep else _breadth_first
    # A way along one edge passes no vertex, which no search that ignores costs can better.
    starts = query.start.states if query.bound == np.inf else NO_ARCS
    try:
        return path_found(query, space, *search(_forward(query), starts, query.goal.states, space))
    finally:
        space.settled.fill(False)  # quicker than listing what was touched, as no costs were


class Tree(NamedTuple):
    """Shortest paths between one end and every state within a bound."""

    order: np.ndarray  # the states reached, nearest first
    costs: np.ndarray  # by state; infinite where not reached
    parents: np.ndarray  # by state: the arc towards the end, or -1


def grow_tree(query: Query, backward: bool = False) -> Tree:
    """Dijkstra to all: from the query's start, or backward from its goal."""
    space = workspace(query)
    graph, end = (_backward(query), query.goal) if backward else (_forward(query), query.start)
    _, settled = _from_one_end(
        graph, end[1:], NOWHERE[1:], NO_ESTIMATE[1:4], query.ranks, query.bound, space, _ALL_QUEUED, False
    )
    parents = np.where(space.settled[0], space.parents[0], np.int32(-1))
    if backward:
        parents[parents >= 0] = query.arcs.reverse[2][parents[parents >= 0]]
    return Tree(space.order[:settled].copy(), np.where(space.settled[0], space.costs[0], np.inf), parents)
