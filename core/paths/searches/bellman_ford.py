"""Shortest paths where weights may be negative."""

import numpy as np

from routescope.core.compiled import allocation_free, early
from routescope.core.monitor import Monitor
from routescope.core.paths.query import Found, Query, Steps
from routescope.core.paths.searches.classic import NO_ARCS, Adjacency, Tree, climb

_VISITS_AT_ONCE = 2_000_000  # between two looks at the monitor, and two searches for a cycle
_MOST_RECORDED = 200_000  # steps; a longer search is replayed by each state's last one


class NegativeCycle(Exception):
    """The arcs of a cycle that can be reached and costs less than nothing, in their order."""

    def __init__(self, arcs: np.ndarray, steps: Steps | None) -> None:
        self.arcs, self.steps = arcs, steps


@early
@allocation_free
def _relax(
    graph: Adjacency,
    order: np.ndarray,
    labels: tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray],
    log: np.ndarray,
    steps: int,
    rounds: int,
) -> tuple[int, bool]:
    """Some rounds over the states in `order`. Returns the steps so far, and whether anything is pending.

    A step relaxes the arcs out of a state. One whose cost has not changed since its last step is passed over.
    """
    offsets, heads, weights = graph
    costs, parents, pending, last_step = labels
    for _ in range(rounds):
        before = steps
        for tail in order:
            if not pending[tail]:
                continue
            pending[tail], last_step[tail] = False, steps
            if steps < len(log):
                log[steps, 0], log[steps, 1] = tail, parents[tail]
            steps += 1
            for arc in range(offsets[tail], offsets[tail + 1]):
                head, cost = heads[arc], costs[tail] + weights[arc]
                # Rounding alone must not count as a gain, or a cycle of zero cost would seem negative.
                if cost + 1e-13 * (abs(costs[tail]) + abs(weights[arc])) < costs[head]:
                    costs[head], parents[head], pending[head] = cost, arc, True
        if steps == before:
            return steps, False
    return steps, True


def _cycle(parents: np.ndarray, tails: np.ndarray) -> np.ndarray:
    """The arcs of a cycle among the parents, if there is one. Any such cycle is negative."""
    size = len(parents)
    above = np.append(np.where(parents >= 0, tails[parents], size), size)
    for _ in range(size.bit_length()):  # each doubles the climb, which ends past a root or within a cycle
        above = above[above]
    if (first := above.min()) == size:
        return NO_ARCS
    arcs = [parents[first]]
    while tails[arcs[-1]] != first:
        arcs.append(parents[tails[arcs[-1]]])
    return np.array(arcs[::-1], np.int32)


def _from_start(query: Query, monitor: Monitor) -> tuple[Tree, int, Steps | None]:
    arcs, size = query.arcs, query.arcs.state_count
    costs, parents = np.full(size, np.inf), np.full(size, -1, np.int32)
    np.minimum.at(costs, query.start.states, query.start.costs)
    labels = costs, parents, np.isfinite(costs), np.zeros(size, np.int64)
    order = (np.argsort(query.ranks) if len(query.ranks) else np.arange(size)).astype(np.int32)
    log = np.empty((_MOST_RECORDED if query.record else 0, 2), np.int32)
    graph, rounds = (arcs.offsets, arcs.heads, query.weights.arcs), max(min(_VISITS_AT_ONCE // size, size), 1)
    count, is_pending, cycle = 0, True, NO_ARCS
    may_cycle = query.weights.arcs.min(initial=0) < 0
    while is_pending and not len(cycle):
        monitor.check()
        count, is_pending = _relax(graph, order, labels, log, count, rounds)
        cycle = _cycle(parents, arcs.tails) if is_pending and may_cycle else NO_ARCS
    reached = np.flatnonzero(np.isfinite(costs))
    reached = reached[np.argsort(labels[3][reached], kind="stable")].astype(np.int32)
    states, parent_arcs = log[:count].T if count <= len(log) else (reached, parents[reached])
    steps = Steps.of(states, np.zeros(len(states), np.uint8), parent_arcs, False) if query.record else None
    if len(cycle):
        raise NegativeCycle(cycle, steps)
    return Tree(reached[np.argsort(costs[reached], kind="stable")], costs, parents), count, steps


def negative_tree(query: Query, monitor: Monitor) -> Tree:
    """From the start to all. Raises `NegativeCycle`."""
    return _from_start(query, monitor)[0]


def bellman_ford(monitor: Monitor, query: Query) -> Found:
    """Raises `NegativeCycle` if one can be reached from the start."""
    tree, count, steps = _from_start(query, monitor)
    totals = tree.costs[query.goal.states] + query.goal.costs
    if not (totals < query.bound).any():
        return Found(-1, NO_ARCS, count, steps)
    root, arcs = climb(tree.parents, query.arcs.tails, int(query.goal.states[totals.argmin()]))
    return Found(root, arcs[::-1].copy(), count, steps)
